//! The `howsure` command.

use std::process::ExitCode;

#[cfg(fuzzing)]
pub mod fuzz;
#[allow(dead_code, unused_imports)]
mod table;

/// Runs the command with the process's arguments.
pub fn main() -> ExitCode {
    ExitCode::SUCCESS
}
