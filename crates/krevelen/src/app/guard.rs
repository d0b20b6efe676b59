//! Who gets an answer: only a page that knows the secret and came from this server.

use axum::extract::{Request, State};
use axum::http::header::{CACHE_CONTROL, HOST, ORIGIN, REFERRER_POLICY, X_CONTENT_TYPE_OPTIONS};
use axum::http::{HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use subtle::ConstantTimeEq;

use crate::error::{Error, Result};

#[derive(Clone)]
pub(super) struct Guard {
    port: u16,
    /// The first part of every path. A cookie would also be sent to other ports of this machine.
    secret: String,
}

impl Guard {
    pub fn new(port: u16) -> Result<Self> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).map_err(|error| Error::System(format!("no random numbers: {error}")))?;
        Ok(Self { port, secret: format!("{:032x}", u128::from_le_bytes(bytes)) })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.secret)
    }

    /// Whether a host and port are ours. Another name could be a site that has pointed itself at this machine.
    fn is_own(&self, authority: &str) -> bool {
        let (host, port) = authority.split_once(':').unwrap_or((authority, "80"));
        ["127.0.0.1", "localhost"].contains(&host) && port.parse() == Ok(self.port)
    }

    fn refusal(&self, request: &Request) -> Option<&'static str> {
        let header = |name| request.headers().get(name).map(|value: &HeaderValue| value.to_str().unwrap_or_default());
        let is_own_page = |origin: &str| origin.strip_prefix("http://").is_some_and(|rest| self.is_own(rest));
        let given = request.uri().path().split('/').nth(1).unwrap_or_default();
        if !header(HOST).is_some_and(|host| self.is_own(host)) {
            Some("krevelen answers only at 127.0.0.1.")
        } else if !header(ORIGIN).is_none_or(is_own_page) {
            Some("krevelen answers only its own page.")
        } else if !bool::from(given.as_bytes().ct_eq(self.secret.as_bytes())) {
            Some("This address lacks the secret. Use the whole address that krevelen app printed when it last started.")
        } else {
            None
        }
    }
}

pub(super) async fn check(State(guard): State<Guard>, request: Request, next: Next) -> Response {
    let mut response = match guard.refusal(&request) {
        Some(refusal) => (StatusCode::FORBIDDEN, refusal).into_response(),
        None => next.run(request).await,
    };
    for (name, value) in
        [(CACHE_CONTROL, "no-store"), (REFERRER_POLICY, "same-origin"), (X_CONTENT_TYPE_OPTIONS, "nosniff")]
    {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}
