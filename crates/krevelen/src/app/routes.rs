//! The routes: the page's own files, uploads, requests, and the files of the results.

use std::sync::Arc;

use axum::body::{Body, Bytes};
use axum::extract::rejection::BytesRejection;
use axum::extract::{DefaultBodyLimit, Path, State};
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::http::{StatusCode, Uri};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::{get, post, put};
use axum::{Router, middleware};
use serde_json::json;
use tokio_util::io::ReaderStream;

use super::guard::{self, Guard};
use super::requests::{Reply, Request};
use super::upload;
use super::work::App;
use crate::error::Result;

/// The most bytes in a request other than an upload.
const MAX_REQUEST_BYTES: usize = 8 << 20;
const PAGE_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; \
    connect-src 'self'; frame-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'";
/// A report may come from a folder that someone sent, so it runs without the page's origin and can reach nothing.
const REPORT_POLICY: &str = "sandbox allow-scripts allow-downloads; default-src 'none'; script-src 'unsafe-inline'; \
    style-src 'unsafe-inline'; img-src data: blob:; frame-ancestors 'self'; base-uri 'none'; form-action 'none'";

macro_rules! page_files {
    ($($name:literal),+) => { [$(($name, include_str!(concat!("page/", $name)))),+] };
}
const PAGE_FILES: &[(&str, &str)] = &page_files!(
    "index.html",
    "app.css",
    "icon.svg",
    "main.js",
    "compare.js",
    "dom.js",
    "drop.js",
    "form.js",
    "lookup.js",
    "messages.js",
    "pattern.js",
    "peak.js",
    "report.js",
    "server.js",
    "settings.js",
    "sheet.js",
    "spectra.js",
    "study.js",
    "take-away.js",
    "works.js"
);

pub(super) fn router(app: Arc<App>, guard: Guard) -> Router {
    Router::new()
        .route("/{secret}", get(|uri: Uri| async move { Redirect::to(&format!("{}/", uri.path())) }))
        .route("/{secret}/", get(page))
        .route("/{secret}/page/{name}", get(|Path((_, name)): Path<(String, String)>| async move { page_file(&name) }))
        .route("/{secret}/ask", post(ask).layer(DefaultBodyLimit::max(MAX_REQUEST_BYTES)))
        .route("/{secret}/upload/{drop}/{*path}", put(receive))
        .route("/{secret}/file/{*path}", get(file))
        .layer(middleware::from_fn_with_state(guard, guard::check))
        .with_state(app)
}

async fn page(State(app): State<Arc<App>>) -> Response {
    app.work().signpost = None;
    page_file("index.html")
}

fn page_file(name: &str) -> Response {
    let Some((_, text)) = PAGE_FILES.iter().find(|file| file.0 == name) else {
        return StatusCode::NOT_FOUND.into_response();
    };
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript",
    };
    ([(CONTENT_TYPE, kind), (CONTENT_SECURITY_POLICY, PAGE_POLICY)], *text).into_response()
}

/// A fault of the user's input is an answer like any other, which the page shows.
fn respond(reply: Result<Reply>) -> Response {
    match reply.unwrap_or_else(|error| Reply::Json(json!({ "error": error.to_string() }).to_string())) {
        Reply::Json(value) => ([(CONTENT_TYPE, "application/json")], value).into_response(),
        Reply::Bytes(bytes) => bytes.into_response(),
    }
}

async fn ask(State(app): State<Arc<App>>, body: std::result::Result<Bytes, BytesRejection>) -> Response {
    let Ok(body) = body else {
        let refusal = format!("a request may hold at most {} MB", MAX_REQUEST_BYTES >> 20);
        return (StatusCode::PAYLOAD_TOO_LARGE, refusal).into_response();
    };
    let request: Request = match serde_json::from_slice(&body) {
        Ok(request) => request,
        Err(error) => return (StatusCode::BAD_REQUEST, error.to_string()).into_response(),
    };
    match tokio::task::spawn_blocking(move || request.answer(&app)).await {
        Ok(reply) => respond(reply),
        Err(error) => (StatusCode::INTERNAL_SERVER_ERROR, error.to_string()).into_response(),
    }
}

async fn receive(
    State(app): State<Arc<App>>,
    Path((_, drop, path)): Path<(String, u64, String)>,
    body: Body,
) -> Response {
    respond(upload::receive(&app, drop, &path, body).await.map(|()| Reply::Json("{}".into())))
}

/// Only a file that the work lists is served, so a path cannot lead anywhere else.
async fn file(State(app): State<Arc<App>>, Path((_, path)): Path<(String, String)>) -> Response {
    let listed = app.work().files().find(|file| *file == std::path::Path::new(&path)).map(std::path::Path::to_path_buf);
    let opened = match listed {
        Some(listed) => tokio::fs::File::open(listed).await.ok(),
        None => None,
    };
    let Some(opened) = opened else { return (StatusCode::NOT_FOUND, "There is no such result.").into_response() };
    let body = Body::from_stream(ReaderStream::with_capacity(opened, 1 << 18));
    if path.ends_with(".html") {
        ([(CONTENT_TYPE, "text/html; charset=utf-8"), (CONTENT_SECURITY_POLICY, REPORT_POLICY)], body).into_response()
    } else {
        ([(CONTENT_TYPE, "application/octet-stream"), (CONTENT_DISPOSITION, "attachment")], body).into_response()
    }
}
