//! The app: a page on this machine's loopback address, and the work behind it.
//!
//! The routes are private to the page, and may change in any release. Each calls what the command line calls.

mod assigning;
mod changes;
mod choices;
mod commands;
mod figures;
mod guard;
mod inputs;
mod lookup;
mod pack;
mod peak;
mod plan;
mod records;
mod requests;
mod routes;
mod sorting;
mod state;
mod store;
mod studying;
mod upload;
mod work;

use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::sync::Arc;

use crate::error::{Error, Result};
use guard::Guard;
use work::App;

/// A server that has its port, and does not answer yet.
pub(crate) struct Server {
    listener: TcpListener,
    guard: Guard,
    app: Arc<App>,
}

impl Server {
    /// Port 0 is any free one. The work goes into a new folder within `home`, once there is any.
    pub fn bind(port: u16, home: PathBuf) -> Result<Self> {
        let refused = |error: std::io::Error| match error.kind() {
            std::io::ErrorKind::AddrInUse => {
                Error::System(format!("port {port} is in use; choose another, or leave out --port to take a free one"))
            }
            _ => Error::System(format!("cannot listen on 127.0.0.1:{port}: {error}")),
        };
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(refused)?;
        listener.set_nonblocking(true).map_err(refused)?;
        let guard = Guard::new(listener.local_addr().map_err(refused)?.port())?;
        let home = std::path::absolute(&home).map_err(|error| store::refused(&home, &error))?;
        Ok(Self { listener, guard, app: Arc::new(App::new(home)) })
    }

    /// The page's address, with the secret.
    pub fn address(&self) -> String {
        self.guard.address()
    }

    /// Opens the page in the user's browser. Every user of a machine can read a command's arguments, so the browser is
    /// given a private file that leads on to the address.
    pub fn open_in_browser(&self) -> Result<()> {
        let home = &self.app.home;
        let written = || {
            std::fs::create_dir_all(home)?;
            let file = tempfile::Builder::new().prefix("open-").suffix(".html").tempfile_in(home)?;
            std::fs::write(&file, format!(r#"<meta http-equiv="refresh" content="0; url={}">"#, self.address()))?;
            open::that_detached(file.path())?;
            Ok(file)
        };
        self.app.work().signpost = Some(written().map_err(|error| store::refused(home, &error))?);
        Ok(())
    }

    /// Answers until the page says to quit.
    pub fn serve(self) -> Result<()> {
        let failed = |error: std::io::Error| Error::System(format!("the app stopped: {error}"));
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(failed)?;
        let (app, closing, router) = (self.app.clone(), self.app.clone(), routes::router(self.app, self.guard));
        let served = runtime.block_on(async {
            let listener = tokio::net::TcpListener::from_std(self.listener)?;
            axum::serve(listener, router).with_graceful_shutdown(async move { app.quit.notified().await }).await
        });
        runtime.shutdown_background();
        closing.work().leave();
        served.map_err(failed)
    }
}
