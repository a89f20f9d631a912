//! The project's own tasks. Run `cargo xtask --help`.

mod checks;
#[allow(dead_code, unused_imports)]
mod plot;
mod shell;
#[allow(dead_code)]
mod table;

use std::process::ExitCode;

use clap::Parser;

/// The project's own tasks.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run the Rust and the Python tests, in a virtual environment of their own
    Test,
    /// Run rustfmt, clippy, rustdoc, ruff and mypy, with warnings denied
    Lint,
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Test => checks::test(),
        Task::Lint => checks::lint(),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
