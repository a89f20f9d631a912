//! `cargo xtask test` and `cargo xtask lint`.

use anyhow::Result;

use crate::shell::{cargo, run};

pub(crate) fn test() -> Result<()> {
    run(&mut cargo("test --workspace"))
}

pub(crate) fn lint() -> Result<()> {
    run(&mut cargo("fmt --all --check"))?;
    run(&mut cargo("clippy --workspace --all-targets -- -D warnings"))?;
    run(cargo("doc --workspace --no-deps").env("RUSTDOCFLAGS", "-D warnings"))
}
