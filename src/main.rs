//! The `glasshouse` command.

fn main() -> std::process::ExitCode {
    glasshouse::main()
}
