//! The `howsure` command.

mod memory;

fn main() -> std::process::ExitCode {
    howsure_cli::main()
}
