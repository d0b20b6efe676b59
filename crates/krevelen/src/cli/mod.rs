//! The command line: arguments, progress and exit status. One file a command.

#[cfg(feature = "app")]
mod app;
mod assign;
mod compare;
mod console;
mod describe;
mod explain;
mod flags;
mod isobars;
mod mara_table;
mod peaks;
mod plot;
mod reference;
mod search;
mod simulate;
mod study;

use std::ffi::OsString;
use std::io::IsTerminal;

use clap::{CommandFactory, Parser, Subcommand};

use console::Console;

/// Molecular formulae from ultrahigh-resolution mass spectra of complex mixtures, with an error rate that holds.
#[derive(Parser)]
#[command(name = "krevelen", version, max_term_width = 110)]
#[command(
    after_help = "Start with:\n  krevelen app\nor, at the prompt:\n  krevelen simulate -o river.csv\n  krevelen assign river.csv"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print only warnings and errors on standard error
    #[arg(short, long, global = true)]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    #[cfg(feature = "app")]
    App(app::Arguments),
    Assign(assign::Arguments),
    Peaks(peaks::Arguments),
    Search(search::Arguments),
    Explain(explain::Arguments),
    Compare(compare::Arguments),
    Isobars(isobars::Arguments),
    Describe(describe::Arguments),
    Plot(plot::Arguments),
    Study(study::Arguments),
    MaraTable(mara_table::Arguments),
    Simulate(simulate::Arguments),
    Config(reference::Config),
    Completions(reference::Completions),
    Man(reference::Man),
}

/// Runs a command line, the program's name first, and returns the exit status: 0 if done, 1 if an input could not be
/// processed, 2 for wrong usage.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let mut arguments: Vec<OsString> = arguments.into_iter().collect();
    // A double click gives no arguments, and a window that closes when the program ends.
    if cfg!(all(windows, feature = "app")) && arguments.len() == 1 && std::io::stdin().is_terminal() {
        eprintln!("Opening the app. krevelen --help lists the other commands.");
        arguments.push("app".into());
    }
    let cli = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(refusal) => {
            let _ = refusal.print();
            return refusal.exit_code() as u8;
        }
    };
    krevelen_io::silence_caught_panics();
    let console = Console::new(cli.quiet);
    let outcome = match cli.command {
        #[cfg(feature = "app")]
        Command::App(arguments) => arguments.run(&console),
        Command::Assign(arguments) => arguments.run(&console),
        Command::Peaks(arguments) => arguments.run(&console),
        Command::Search(arguments) => arguments.run(&console),
        Command::Explain(arguments) => arguments.run(&console),
        Command::Compare(arguments) => arguments.run(&console),
        Command::Isobars(arguments) => arguments.run(&console),
        Command::Describe(arguments) => arguments.run(&console),
        Command::Plot(arguments) => arguments.run(&console),
        Command::Study(arguments) => arguments.run(&console),
        Command::Config(arguments) => arguments.run(&console),
        Command::Completions(arguments) => arguments.run(Cli::command(), &console),
        Command::Man(arguments) => arguments.run(Cli::command(), &console),
        Command::MaraTable(arguments) => arguments.run(&console),
        Command::Simulate(arguments) => arguments.run(&console),
    };
    if let Err(error) = outcome {
        console.error(&error);
    }
    console.status()
}
