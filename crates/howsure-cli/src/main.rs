//! The `howsure` command.

fn main() -> std::process::ExitCode {
    howsure_cli::main()
}
