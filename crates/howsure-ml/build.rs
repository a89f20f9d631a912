//! Links the system's LAPACK where there is one; otherwise the embedded solver is used.

use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::{env, fs};

/// Each library that may hold LAPACK, as `rustc -l` takes it.
const LIBRARIES: [&str; 3] = ["dylib=lapack", "dylib=openblas", "framework=Accelerate"];

const PROBE: &str = r#"
extern "C" { fn dgelsd_(); fn dgesdd_(); }
fn main() { std::hint::black_box([dgelsd_ as *const (), dgesdd_ as *const ()]); }
"#;

fn main() {
    println!("cargo::rustc-check-cfg=cfg(lapack)");
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=HOWSURE_LAPACK");
    let required = match env::var("HOWSURE_LAPACK").unwrap_or_default().as_str() {
        _ if env::var_os("CARGO_FEATURE_EMBEDDED").is_some() => return,
        "0" => return,
        "1" => true,
        "" => false,
        other => return println!("cargo::error=HOWSURE_LAPACK is {other:?}; set it to 0 or 1, or unset it"),
    };
    match LIBRARIES.into_iter().find(|library| works(library).unwrap_or(false)) {
        Some(library) => println!("cargo::rustc-link-lib={library}\ncargo::rustc-cfg=lapack"),
        None if required => println!(
            "cargo::error=HOWSURE_LAPACK is 1, but no LAPACK could be linked; install one (liblapack-dev \
             on Debian), or unset HOWSURE_LAPACK to use the embedded solver"
        ),
        None => {}
    }
}

/// Whether a program that needs LAPACK links with `library` and, unless cross-compiling, starts.
fn works(library: &str) -> Option<bool> {
    let out = PathBuf::from(env::var_os("OUT_DIR")?);
    let (source, program) = (out.join("probe.rs"), out.join("probe.exe"));
    fs::write(&source, PROBE).ok()?;
    let target = env::var("TARGET").ok()?;
    let flags = env::var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default();
    let mut rustc = Command::new(env::var_os("RUSTC")?);
    rustc.args(["--cap-lints=allow", "--target", &target, "-l", library, "-o"]).args([&program, &source]);
    rustc.args(flags.split('\x1f').filter(|flag| !flag.is_empty()));
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    let native = env::var("HOST").ok()? == target;
    Some(succeeds(&mut rustc) && (!native || succeeds(&mut Command::new(program))))
}

fn succeeds(command: &mut Command) -> bool {
    command.stdout(Stdio::null()).stderr(Stdio::null()).status().is_ok_and(|status| status.success())
}
