//! The commands that make each result again. They come from its own record, and not from the settings now in force.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::choices::Typed;
use super::records::{Part, RESULTS, STUDY, Studied};
use super::work::Work;
use crate::settings::Settings;
use crate::settings::declared::Declares;
use crate::study::options::StudyOptions;

pub(super) const SCRIPT: &str = if cfg!(windows) { "commands.bat" } else { "commands.sh" };
/// Where the samples of a study are made again, if the work's own are no longer those.
const OF_STUDY: &str = "results-of-study";
/// Windows takes 8,191 letters in a line, so a command names at most so many inputs.
const MOST_INPUTS: usize = 40;

/// A path with forward slashes, which every system takes.
pub(super) fn slashed(path: &Path) -> String {
    path.components().map(|part| part.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/")
}

/// A word for `cmd`, in which nothing within quotation marks is special but `%` and the marks themselves.
fn quoted_for_cmd(word: &str) -> String {
    if word.chars().all(|letter| letter.is_ascii_alphanumeric() || "-_./=".contains(letter)) {
        return word.into();
    }
    let doubled = |part: &str| format!("{part}{}", &part[part.trim_end_matches('\\').len()..]);
    let parts: Vec<String> = word.replace(['\r', '\n'], " ").replace('%', "%%").split('"').map(doubled).collect();
    format!("\"{}\"", parts.join("\"\""))
}

fn line(words: &[String]) -> String {
    let quoted = |word: &String| match cfg!(windows) {
        true => quoted_for_cmd(word),
        false => shlex::try_quote(word).map(String::from).unwrap_or_default(),
    };
    let end = if cfg!(windows) { " || exit /b 1\r\n" } else { "\n" };
    format!("krevelen {}{end}", words.iter().map(quoted).collect::<Vec<_>>().join(" "))
}

fn flags<T: Declares>(typed: &Typed) -> Vec<String> {
    let flag = |option: &crate::settings::declared::Declared| match (option.shape, typed.get(option.name)?.as_str()) {
        ("", "true") => Some(vec![format!("--{}", option.name)]),
        ("", _) => None,
        (_, value) if value.starts_with('-') => Some(vec![format!("--{}={value}", option.name)]),
        (_, value) => Some(vec![format!("--{}", option.name), value.into()]),
    };
    T::DECLARED.iter().filter_map(flag).flatten().collect()
}

/// One command for the inputs of each set of settings.
fn assign<'a>(inputs: impl Iterator<Item = (&'a PathBuf, &'a Typed)>, folder: &str) -> String {
    let mut by_settings: BTreeMap<&Typed, Vec<String>> = BTreeMap::new();
    for (source, used) in inputs {
        let (sources, source) = (by_settings.entry(used).or_default(), slashed(source));
        sources.extend((!sources.contains(&source)).then_some(source));
    }
    let command = |(used, sources): (&Typed, &[String])| {
        line(&[&["assign".into()], sources, &flags::<Settings>(used), &["-o".into(), folder.into()]].concat())
    };
    by_settings
        .iter()
        .flat_map(|(used, sources)| sources.chunks(MOST_INPUTS).map(move |part| (*used, part)))
        .map(command)
        .collect()
}

fn study(work: &Work, Studied { recipe, .. }: &Studied) -> String {
    let is_shown = |part: &Part| {
        let mut samples = work.samples().map(|(input, sample)| (&input.source, sample));
        part.assigned_from.as_ref().is_none_or(|(from, used)| {
            samples.any(|(source, own)| source == from && own.used == *used && own.files[0] == part.table)
        })
    };
    let others = recipe.parts.iter().filter(|part| !is_shown(part)).filter_map(|part| part.assigned_from.as_ref());
    let table = |part: &Part| match is_shown(part) {
        true => slashed(&part.table),
        false => slashed(&Path::new(OF_STUDY).join(part.table.file_name().unwrap_or_default())),
    };
    let mut tables: Vec<String> = recipe.parts.iter().map(table).collect();
    // The folder says the same more briefly, if the commands leave nothing else in it.
    let is_whole =
        work.saved.plan.inputs.iter().all(|input| input.left_out.is_empty()) && work.samples().count() == tables.len();
    if is_whole && tables.iter().all(|table| table.starts_with(&format!("{RESULTS}/"))) {
        tables = vec![RESULTS.into()];
    }
    let sheet = recipe.sheet_file().map_or(Vec::new(), |file| vec!["--metadata".into(), slashed(&file)]);
    let words = [
        vec!["study".into()],
        tables,
        sheet,
        flags::<StudyOptions>(&recipe.options),
        flags::<Settings>(&recipe.settings),
        vec!["-o".into(), STUDY.into()],
    ];
    assign(others.map(|(source, used)| (source, used)), OF_STUDY) + &line(&words.concat())
}

/// The commands that write the same files, if they are run in the work's folder. Earlier results have none.
pub(super) fn commands(work: &Work) -> String {
    let assigned =
        work.samples().filter(|(input, _)| !input.is_earlier).map(|(input, sample)| (&input.source, &sample.used));
    let own_study = work.saved.study.as_ref().filter(|study| !study.is_earlier);
    assign(assigned, RESULTS) + &own_study.map(|own| study(work, own)).unwrap_or_default()
}

/// Those as a script that runs in its own folder, and stops at the first error.
pub(super) fn script(work: &Work) -> String {
    let start = if cfg!(windows) {
        "@chcp 65001 > nul\r\n@cd /d \"%~dp0\"\r\n"
    } else {
        "#!/bin/sh\nset -e\ncd \"$(dirname \"$0\")\"\n"
    };
    format!("{start}{}", commands(work))
}

#[cfg(test)]
mod tests {
    #[test]
    fn words_stay_text_for_cmd() {
        let words = ["--fdr", "N>0", "[M-H]-,[M+Cl]-", "50% & \"more\"", r"a b\"].map(super::quoted_for_cmd);
        assert_eq!(words, ["--fdr", r#""N>0""#, r#""[M-H]-,[M+Cl]-""#, r#""50%% & ""more""""#, r#""a b\\""#]);
    }
}
