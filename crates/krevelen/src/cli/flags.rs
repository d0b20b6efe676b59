//! The flags of declared options, and `--config`.

use std::marker::PhantomData;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::error::Result;
use crate::settings::Settings;
use crate::settings::declared::{Declared, Declares};

/// Every group.
pub(super) const ALL: u16 = u16::MAX;

/// The flags of the options of `T` in some groups, as they were typed.
#[derive(Debug, Clone)]
pub(super) struct Given<T, const GROUPS: u16 = ALL>(Vec<(&'static str, String)>, PhantomData<T>);

/// The flags of the settings in some groups.
#[derive(Args)]
#[command(about = None, long_about = None)]
pub(super) struct Flags<const GROUPS: u16> {
    /// Settings from a TOML file, or from an earlier run's summary; flags beat them
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    #[command(flatten)]
    given: Given<Settings, GROUPS>,
}

impl<const GROUPS: u16> Flags<GROUPS> {
    /// Flags beat the config file. This also sets the number of threads.
    pub fn settings(&self) -> Result<Settings> {
        let settings =
            self.given.over(self.config.as_deref().map_or_else(|| Ok(Settings::default()), Settings::from_file)?)?;
        settings.check()?;
        if let Some(threads) = settings.threads {
            // A pool that already exists, as within Python, serves as well.
            let _ = rayon::ThreadPoolBuilder::new().num_threads(threads as usize).build_global();
        }
        Ok(settings)
    }
}

impl<T: Declares, const GROUPS: u16> Given<T, GROUPS> {
    fn declared() -> impl Iterator<Item = &'static Declared> {
        T::DECLARED.iter().filter(|option| option.group & GROUPS != 0)
    }

    pub fn over(&self, mut options: T) -> Result<T> {
        self.0.iter().try_for_each(|(name, value)| options.set_from_text(name, value))?;
        Ok(options)
    }
}

impl<T: Declares, const GROUPS: u16> Args for Given<T, GROUPS> {
    fn augment_args(command: Command) -> Command {
        let flag = |option: &Declared| {
            let flag = Arg::new(option.name)
                .long(option.name)
                .help(option.help.trim().replace('`', ""))
                .help_heading(option.heading());
            let flag = flag.aliases(
                [("colour", "color"), ("normalise", "normalize")]
                    .iter()
                    .filter(|names| names.0 == option.name)
                    .map(|names| names.1),
            );
            match option.shape {
                "" => flag.action(ArgAction::SetTrue).overrides_with(option.name),
                "CONDITION" => flag.value_name("CONDITION").action(ArgAction::Append),
                shape => {
                    let flag = flag.value_name(shape).overrides_with(option.name);
                    flag.allow_hyphen_values(matches!(shape, "RANGE" | "Z")).allow_negative_numbers(true)
                }
            }
        };
        command.args(Self::declared().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<T: Declares, const GROUPS: u16> FromArgMatches for Given<T, GROUPS> {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let value = |option: &Declared| match option.shape {
            "" => matches.get_flag(option.name).then(|| "true".to_string()),
            _ => {
                matches.get_many::<String>(option.name).map(|values| values.cloned().collect::<Vec<_>>().join(" and "))
            }
        };
        Ok(Self(Self::declared().filter_map(|option| Some((option.name, value(option)?))).collect(), PhantomData))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> std::result::Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}
