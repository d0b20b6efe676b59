//! The `krevelen` command.

fn main() -> std::process::ExitCode {
    // On Windows it falls to a program to expand `*.csv`.
    krevelen::cli::run(wild::args_os()).into()
}
