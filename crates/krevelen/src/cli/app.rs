//! `krevelen app`

use std::path::PathBuf;

use super::console::Console;
use crate::app::Server;
use crate::error::Result;

/// Do all this in your browser, on this machine alone
#[derive(clap::Args)]
#[command(after_help = "Nothing leaves this machine. Stop the app with Quit in its page, or with Ctrl-C here.")]
pub(super) struct Arguments {
    /// Only print the address
    #[arg(long)]
    no_open: bool,
    /// The port on 127.0.0.1 [default: a free one]
    #[arg(long, value_name = "PORT")]
    port: Option<u16>,
    /// Each start keeps its files and results in a new folder within this one [default: krevelen-work, in your home folder]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let home = self.output.unwrap_or_else(|| std::env::home_dir().unwrap_or_default().join("krevelen-work"));
        let server = Server::bind(self.port.unwrap_or(0), home.clone())?;
        console.note("krevelen is running at this address, which is yours alone:");
        console.text(server.address())?;
        console.note(format!(
            "Your files and results are kept in {}.\nIf you close the tab, the work goes on, and that address leads back to it. Stop with Quit in the page, or Ctrl-C here.",
            home.display()
        ));
        if !self.no_open
            && let Err(error) = server.open_in_browser()
        {
            console.warn(format!("no browser could be opened ({error}); paste the address into one"));
        }
        server.serve()
    }
}
