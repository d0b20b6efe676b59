//! No files of any crate import each other in a loop, so each can be read and tested without those above it.
//!
//! An import through a re-export counts against the file that defines the name. Re-exports themselves do not count,
//! and neither do a file's own tests.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The source of each module, by its path, such as `crate::assign::contest`.
type Sources = BTreeMap<String, String>;

fn read_sources(folder: &Path, module: &str, sources: &mut Sources) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let name = if ["mod", "lib"].contains(&stem) { module.into() } else { format!("{module}::{stem}") };
        if path.is_dir() {
            read_sources(&path, &name, sources);
        } else if path.extension().is_some_and(|extension| extension == "rs") && !["tests", "main"].contains(&stem) {
            sources.insert(name, std::fs::read_to_string(&path).unwrap());
        }
    }
}

/// The paths in a tree such as `a::{b, c::{self, d as e}}`, each with the name that it is given.
fn expand(tree: &str) -> Vec<(String, String)> {
    let (mut prefixes, mut paths) = (vec![String::new()], Vec::new());
    for piece in format!("{tree},").split_inclusive(['{', '}', ',']) {
        let (text, mark) = piece.split_at(piece.len() - 1);
        let path = format!("{}{}", prefixes[prefixes.len() - 1], text.trim());
        if mark == "{" {
            prefixes.push(path);
            continue;
        }
        if !text.trim().is_empty() {
            let (path, alias) = path.split_once(" as ").unwrap_or((&path, &path));
            let name = alias.trim_end_matches("::self").rsplit("::").next().unwrap();
            paths.push((name.into(), path.into()));
        }
        if mark == "}" {
            prefixes.pop();
        }
    }
    paths
}

#[derive(Default)]
struct Module {
    /// The path of each name that a `use` brings in.
    names: BTreeMap<String, String>,
    /// The paths that it imports or spells out in its code.
    imports: Vec<String>,
}

fn parse(source: &str) -> Module {
    let lines: Vec<&str> = source.lines().map(|line| line.split("//").next().unwrap().trim()).collect();
    let mut lines = lines.into_iter().take_while(|line| !line.ends_with("mod tests {"));
    let mut module = Module::default();
    while let Some(line) = lines.next() {
        let declaration = line.split_once("use ").filter(|(before, _)| {
            before.is_empty() || *before == "pub " || before.starts_with("pub(") && before.ends_with(") ")
        });
        let Some((visibility, start)) = declaration else {
            let words = line.split(|letter: char| !letter.is_alphanumeric() && !"_:".contains(letter));
            module.imports.extend(words.filter(|word| word.contains("::")).map(String::from));
            continue;
        };
        let mut tree = start.to_string();
        while !tree.ends_with(';') {
            tree += lines.next().unwrap();
        }
        for (name, path) in expand(tree.trim_end_matches(';')) {
            assert!(name != "*" || path != "super::*", "`use super::*` hides what a file imports");
            module.imports.extend(visibility.is_empty().then(|| path.clone()));
            module.names.insert(name, path);
        }
    }
    module
}

/// The module that defines what `path` names in the module `from`. Another crate's name stays in `from`.
fn resolve(modules: &BTreeMap<String, Module>, from: &str, path: &str) -> String {
    let (first, rest) = path.split_once("::").unwrap_or((path, ""));
    let child = format!("{from}::{first}");
    match first {
        "crate" => resolve(modules, "crate", rest),
        "self" => resolve(modules, from, rest),
        // In lib.rs, `super` comes from a module within that file.
        "super" => from.rsplit_once("::").map_or(from.into(), |(parent, _)| resolve(modules, parent, rest)),
        _ if modules.contains_key(&child) => resolve(modules, &child, rest),
        _ => match modules[from].names.get(first).filter(|target| target.split("::").next() != Some(first)) {
            Some(target) => resolve(modules, from, &format!("{target}::{rest}")),
            None => from.into(),
        },
    }
}

/// The modules of one loop among a crate's files, each importing the next; empty if there is none.
fn find_loop(sources: &Sources) -> Vec<String> {
    let modules: BTreeMap<String, Module> = sources.iter().map(|(name, text)| (name.clone(), parse(text))).collect();
    let mut graph: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for (name, module) in &modules {
        let targets = module.imports.iter().map(|path| resolve(&modules, name, path));
        graph.insert(name.clone(), targets.filter(|target| target != name).collect());
    }
    // A module that imports none of those that are left is in no loop.
    while let Some(leaf) = graph.keys().find(|name| !graph[*name].iter().any(|target| graph.contains_key(target))) {
        graph.remove(&leaf.clone());
    }
    let (mut walk, mut next) = (Vec::new(), graph.keys().next());
    while let Some(name) = next {
        if let Some(start) = walk.iter().position(|seen| seen == name) {
            return walk.split_off(start);
        }
        walk.push(name.clone());
        next = graph[name].iter().find(|target| graph.contains_key(*target));
    }
    walk
}

#[test]
fn no_files_import_each_other_in_a_loop() {
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("").read_dir().unwrap();
    let folders: Vec<_> = crates.map(|entry| entry.unwrap().path().join("src")).filter(|src| src.is_dir()).collect();
    assert!(!folders.is_empty());
    for folder in folders {
        let mut sources = Sources::new();
        read_sources(&folder, "crate", &mut sources);
        assert_eq!(find_loop(&sources), [""; 0], "in {folder:?}, each imports the next, and the last the first");
    }
}

#[test]
fn a_loop_is_found_however_it_is_spelt() {
    let with_curve = |curve: &str| {
        let sources = [
            ("crate", "pub mod assign;\npub mod calibrate;"),
            ("crate::assign", "mod model;\npub use model::Model;"),
            ("crate::assign::model", "use crate::calibrate::Curve;\npub struct Model(Curve);"),
            ("crate::calibrate", "mod curve;\npub(crate) use curve::Curve;"),
            ("crate::calibrate::curve", curve),
        ];
        find_loop(&sources.into_iter().map(|(name, text)| (name.into(), text.into())).collect())
    };
    for curve in [
        "use crate::assign::Model;",
        "use crate::{\n    Error,\n    assign::{self, model::Model as Fitted},\n};",
        "fn fit(model: &super::super::assign::Model) {}",
        "use crate::assign;\nfn fit(model: &assign::Model) {}",
    ] {
        assert_eq!(with_curve(curve), ["crate::assign::model", "crate::calibrate::curve"], "{curve}");
    }
    for curve in [
        "use std::fmt::{self, Debug};",
        "/// See [`crate::assign::Model`].",
        "pub use crate::assign::Model;",
        "#[cfg(test)]\nmod tests {\n    use crate::assign::Model;\n}",
    ] {
        assert_eq!(with_curve(curve), [""; 0], "{curve}");
    }
}
