//! The command line, used as a chemist would.

mod assign;
mod contaminants;
mod designs;
mod docs;
mod elements;
mod figures;
mod findings;
mod formats;
mod inputs;
mod ions;
mod lookup;
mod models;
mod options;
mod promises;
mod prompt;
mod runs;
mod simulate;
mod study;
mod suspects;
mod transients;
mod whole;

use std::collections::HashMap;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

type Row = HashMap<String, String>;

struct Run {
    status: i32,
    out: String,
    err: String,
}

/// An empty folder to work in.
struct Desk(tempfile::TempDir);

fn rows(text: &str) -> Vec<Row> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

fn column(rows: &[Row], name: &str) -> Vec<String> {
    rows.iter().map(|row| row[name].clone()).collect()
}

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With a small simulated spectrum, `river.csv`.
    fn with_river() -> Self {
        let desk = Self::new();
        desk.ok("simulate --compounds 900 -o river.csv");
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    fn list(&self, folder: &str) -> Vec<String> {
        let mut names: Vec<String> = self
            .path(folder)
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    fn feed(&self, line: &str, input: &str) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_krevelen"));
        command
            .args(line.split_whitespace())
            .current_dir(self.0.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }

    fn run(&self, line: &str) -> Run {
        self.feed(line, "")
    }

    #[track_caller]
    fn ok(&self, line: &str) -> Run {
        let run = self.run(line);
        assert_eq!(run.status, 0, "{line}: {}", run.err);
        run
    }

    #[track_caller]
    fn table(&self, line: &str) -> Vec<Row> {
        rows(&self.ok(line).out)
    }

    #[track_caller]
    fn fails(&self, line: &str, status: i32, words: &str) {
        let run = self.run(line);
        assert!(run.status == status && run.err.contains(words), "{line}: status {}, {}", run.status, run.err);
    }
}
