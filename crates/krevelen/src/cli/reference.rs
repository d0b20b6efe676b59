//! `krevelen completions`, `man` and `config`: all three are made from the definition of the arguments.

use clap_complete::Shell;

use super::console::Console;
use crate::error::Result;
use crate::settings::Settings;
use crate::settings::declared::Declares;
use crate::study::options::StudyOptions;

/// Print the completions for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  krevelen completions bash > ~/.local/share/bash-completion/completions/krevelen")]
pub(super) struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(self, mut whole: clap::Command, console: &Console) -> Result<()> {
        // The generator would panic on a broken pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut whole, "krevelen", &mut script);
        console.out(|out| out.write_all(&script)).map(drop)
    }
}

/// Print the man page
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  krevelen man > krevelen.1\n  krevelen man assign | man -l -")]
pub(super) struct Man {
    /// The command whose page to print
    command: Option<String>,
}

impl Man {
    pub fn run(self, whole: clap::Command, console: &Console) -> Result<()> {
        let mut whole = whole.disable_help_subcommand(true);
        whole.build();
        let unknown = |name: &str| {
            krevelen_core::Error::unknown(
                "command",
                name,
                &whole.get_subcommands().map(clap::Command::get_name).collect::<Vec<_>>(),
            )
        };
        let page =
            self.command.map_or(Ok(&whole), |name| whole.find_subcommand(&name).ok_or_else(|| unknown(&name)))?;
        console.out(|out| clap_mangen::Man::new(page.clone()).render(out)).map(drop)
    }
}

/// Print a config file with every setting and its default
#[derive(clap::Args)]
#[command(after_help = "Example:\n  krevelen config > lab.toml\n  krevelen assign river.csv --config lab.toml")]
pub(super) struct Config {}

impl Config {
    pub fn run(self, console: &Console) -> Result<()> {
        let version = crate::stored::FORMAT_VERSION;
        console.text(format!(
            "# Settings for krevelen --config. Flags beat them, and \"auto\" leaves a choice to krevelen.\nformat_version = {version}\n{}\n[study]{}",
            commented::<Settings>(),
            commented::<StudyOptions>().trim_end()
        ))
    }
}

/// Each option under its help. Its value is its default, if that is one word and the same in every case.
fn commented<T: Declares>() -> String {
    let (mut text, mut last_heading) = (String::new(), "");
    for option in T::DECLARED {
        if std::mem::replace(&mut last_heading, option.heading()) != last_heading {
            text += &format!("\n## {last_heading}\n");
        }
        let help = option.help.trim().replace('`', "");
        let default = help.split_once("Default: ").map(|(_, default)| default.trim_end_matches('.'));
        let value = match default.filter(|word| !word.contains(' ') && !["all", "recognised"].contains(word)) {
            _ if option.shape.is_empty() => "false".into(),
            Some(number) if number.parse::<f64>().is_ok() => number.into(),
            word => format!("{:?}", word.unwrap_or("auto")),
        };
        text += &format!(
            "\n# {}\n{} = {value}\n",
            help.replace(" Default: ", "\n# Default: "),
            option.name.replace('-', "_")
        );
    }
    text
}
