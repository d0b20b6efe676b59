//! Which column holds what: by its name where that tells, and else by its numbers.

use krevelen_core::nearest_word;

use super::Layout;
use super::names::{Name, Role};
use super::unnamed::{likeliest_mz, only_mz};
use super::values::{Choice, LIKE_HEIGHTS, Numbers, among};
use crate::error::quoted;
use crate::options::ReadOptions;
use crate::scans::{Shape, is_profile};
use crate::{Notation, Row};

/// Features whose times reach this, in no stated unit, have them in seconds.
const LONGEST_RUN_MINUTES: f64 = 180.0;

impl Layout {
    pub(super) fn choose(&mut self, names: &[Name], data: &[&Row], options: &ReadOptions) -> Choice<()> {
        let neutral = names.iter().position(Name::is_neutral_mass);
        let mz = match (&options.mz_column, &Name::best(names, Role::Mz)[..]) {
            (Some(wish), _) => by_wish("--mz-column", wish, names, self.width)?,
            (None, [column]) => measured_beside(*column, names, data),
            (None, []) => self.unnamed_mz(names, data).or_else(|cause| neutral.ok_or(cause))?,
            (None, several) => {
                let several = among(names, several.iter().copied());
                return Err(format!("several columns may be the m/z{several}; choose one with --mz-column"));
            }
        };
        self.is_neutral = names.get(mz).is_some_and(Name::is_neutral_mass);
        self.warnings.extend(names.get(mz).filter(|name| name.has(&["pepmass"])).map(|name| {
            format!(
                "{} is taken for the ion's m/z. Some exports put the neutral mass there; then give --ions M",
                quoted(&name.text)
            )
        }));
        self.choose_beside(mz, names, data, options)
    }

    fn unnamed_mz(&self, names: &[Name], data: &[&Row]) -> Choice<usize> {
        let is_plain_pair = self.width == 2 && !names.iter().any(|name| name.has(&["mz", "mass"]));
        likeliest_mz(data).filter(|_| names.is_empty() || is_plain_pair).map_or_else(|| only_mz(names, data), Ok)
    }

    /// Chooses the columns that go with an m/z column.
    pub(super) fn choose_beside(
        &mut self,
        mz: usize,
        names: &[Name],
        data: &[&Row],
        options: &ReadOptions,
    ) -> Choice<()> {
        let wish = options.intensity_column.as_deref();
        let wished = wish.map(|wish| all_by_wish(wish, names, self.width)).transpose()?;
        let intensity = wished.as_ref().map(|columns| columns[0]);
        self.mz = mz;
        self.names_mz = options.mz_column.is_some() || self.is_neutral || !Name::best(names, Role::Mz).is_empty();
        self.told_by_values.extend((!self.names_mz).then_some(mz));
        self.notation = Notation::of(data.iter().map(|row| row.cell(self.mz)));
        self.choose_optional(names, data, intensity);
        let columns = match wished {
            Some(columns) => columns,
            None if names.is_empty() => vec![self.likeliest_heights(data)?],
            None => self.intensity_columns(names, data)?,
        };
        // A sample may be called Time, or R.
        let unless_sample = |role: Option<usize>| role.filter(|column| !columns.contains(column));
        self.time = self.time.filter(|time| !columns.contains(&time.0));
        for role in [&mut self.scan, &mut self.level, &mut self.polarity, &mut self.charge, &mut self.resolving_power] {
            *role = unless_sample(*role);
        }
        if let [column] = columns[..] {
            self.tell_quality(names, data, column);
        }
        let is_wide = columns.len() > 1;
        if intensity.is_none() {
            let left_out = self.like_heights(names, data, columns[0]).into_iter().filter(|column| {
                !columns.contains(column)
                    && !self.told_by_values.contains(column)
                    && !self.left_out.contains_key(column)
            });
            let left_out = among(names, left_out).replacen(" among", "", 1);
            self.warnings.extend((!left_out.is_empty()).then(|| format!("columns that look like intensities were left out:{left_out}; if one is a sample, take it with --intensity-column")));
        }
        // Two columns leave little doubt.
        if !self.told_by_values.is_empty() && names.iter().filter(|name| !name.text.is_empty()).count() > 2 {
            let told = among(names, self.told_by_values.iter().copied()).replacen(" among", "", 1);
            let told = if told.is_empty() { format!(" column {}", mz + 1) } else { told };
            self.warnings.push(format!("columns whose names are not known were told by their values:{told}; check them with krevelen peaks, and correct them with --mz-column and --intensity-column"));
        }
        self.intensities =
            columns.into_iter().map(|column| (column, is_wide.then(|| sample_name(names, column)))).collect();
        let has = |name: &str| names.iter().any(|known| known.text == name);
        let is_negative = |column: usize| {
            data.iter().all(|row| self.notation.parse(row.cell(column)).is_some_and(|charge| charge < 0.0))
        };
        self.has_negative_charges = self.charge.is_some_and(is_negative);
        let has_quality = self.resolving_power.or(self.width_at_half_height).or(self.sn).is_some();
        let point =
            |row: &&Row| self.notation.parse(row.cell(mz)).zip(self.notation.parse(row.cell(self.intensities[0].0)));
        // Rows that each have another time are features, however evenly their m/z lie.
        let times: std::collections::HashSet<&str> =
            self.time.iter().flat_map(|time| data.iter().map(|row| row.cell(time.0))).collect();
        self.is_profile = !has_quality
            && 2 * times.len() <= data.len()
            && is_profile(&data.iter().filter_map(point).collect::<Vec<_>>(), Shape::Unstated);
        self.has_gaps = !self.is_profile && (is_wide || has("El_comp"));
        self.repeats_peaks = names.iter().any(|name| name.has(&["formula", "composition"])) && !has("mz_calibrated");
        if is_wide {
            (self.sn, self.sample) = (None, None);
        }
        if has("mz_calibrated") && has("runner_up") {
            // Our own table has a row for each peak, and its times are minutes.
            (self.timing.is_of_features, self.timing.seconds_from) = (true, None);
            self.own_ions = self.names.iter().position(|name| name == "ion");
        }
        Ok(())
    }

    pub(super) fn choose_optional(&mut self, names: &[Name], data: &[&Row], intensity: Option<usize>) {
        let mz = self.mz;
        let first =
            |role: Role| Name::best(names, role).into_iter().find(|column| Some(*column) != intensity && *column != mz);
        (self.sn, self.resolving_power, self.width_at_half_height) =
            (first(Role::Sn), first(Role::ResolvingPower), first(Role::Width));
        (self.polarity, self.level, self.charge) = (first(Role::Polarity), first(Role::Level), first(Role::Charge));
        let is_numeric = |column: &usize| Notation::is_number(data[0].cell(*column));
        let per_minute = |column: usize| match &names[column] {
            name if name.has(&["s", "sec", "seconds"]) => 60.0,
            name if name.has(&["h", "hours"]) => 1.0 / 60.0,
            _ => 1.0,
        };
        self.scan = first(Role::Scan).filter(is_numeric);
        self.time = first(Role::Time).filter(is_numeric).map(|column| (column, per_minute(column)));
        let states_unit = |column: usize| per_minute(column) != 1.0 || names[column].has(&["min", "minutes"]);
        self.timing.seconds_from = self.time.filter(|time| !states_unit(time.0)).map(|_| LONGEST_RUN_MINUTES);
        // A "sample" column of numbers that all differ is an intensity or a row number.
        let repeats = |column: &usize| {
            let distinct: std::collections::HashSet<&str> = data.iter().map(|row| row.cell(*column)).collect();
            data.len() < 3 || !is_numeric(column) || 3 * distinct.len() <= 2 * data.len()
        };
        let has_intensity = intensity.is_some() || !Name::best(names, Role::Intensity).is_empty();
        self.sample = first(Role::Sample).or(first(Role::Origin).filter(|_| has_intensity)).filter(repeats);
    }

    /// The columns that no name explains, and whose numbers are of the size of those in `reference`.
    fn like_heights(&self, names: &[Name], data: &[&Row], reference: usize) -> Vec<usize> {
        let typical = |column: usize| self.numbers(data, column).sizes().map(|sizes| sizes.0);
        let Some(usual) = typical(reference).filter(|usual| *usual > 1000.0) else { return Vec::new() };
        let is_open =
            |column: &usize| ![Some(self.mz), self.sample].contains(&Some(*column)) && names[*column].is_unknown();
        let is_alike = |column: &usize| {
            typical(*column).is_some_and(|own| own > 1000.0 && (own / usual).ln().abs() < LIKE_HEIGHTS.ln())
        };
        (0..names.len()).filter(is_open).filter(is_alike).collect()
    }

    /// One column, or one for each sample of a wide table.
    fn intensity_columns(&mut self, names: &[Name], data: &[&Row]) -> Choice<Vec<usize>> {
        // In Formularity's report, all that follows `Candidates` is a sample, whatever its name.
        let formularity = names
            .iter()
            .position(|name| name.text == "Candidates")
            .filter(|last| last + 1 < names.len() && names.iter().any(|name| name.text == "El_comp"));
        // A maximum or a mean of heights, and a sample that is called I, do not name the heights of the table.
        let heights = |column: usize| self.numbers(data, column).typical();
        let is_among_samples = |column: usize| {
            let is_like = |at: &usize| (heights(*at) / heights(column)).ln().abs() < LIKE_HEIGHTS.sqrt().ln();
            let like = (0..names.len()).filter(|at| ![self.mz, column].contains(at) && !names[*at].is_quality());
            let like = like
                .filter(|at| names[*at].measure().is_none() && !self.numbers(data, *at).is_smooth())
                .filter(is_like);
            like.take(2).count() == 2
        };
        let is_no_heading =
            |at: usize| (names[at].text == "I" || names[at].statistic().is_some()) && is_among_samples(at);
        let open: Vec<Name> = (0..names.len())
            .map(|at| if at == self.mz || is_no_heading(at) { Name::new("") } else { names[at].clone() })
            .collect();
        let named = Name::best(&open, Role::Intensity);
        let is_one_list = named.len() == 1 && !names[named[0]].says_more_than_height();
        let mut columns: Vec<usize> = match (formularity, &named[..]) {
            (Some(last), _) => (last + 1..names.len()).filter(|column| !names[*column].text.is_empty()).collect(),
            (None, []) => self.unnamed_intensities(names, data)?,
            (None, [first, ..]) if names[*first].says_more_than_height() => {
                let mut all = [named.clone(), self.like_heights(names, data, *first)].concat();
                all.sort_unstable();
                all
            }
            (None, [only]) if names[*only].is_relative() => {
                let absolute = self.absolute_heights(names, data, *only);
                self.told_by_values.extend(absolute);
                vec![absolute.unwrap_or(*only)]
            }
            (None, [_]) => named.clone(),
            (None, _) => Vec::new(),
        };
        if columns.is_empty() && named.is_empty() {
            columns = self.block_of_heights(names, data);
        }
        let was_told = columns.iter().any(|column| self.told_by_values.contains(column));
        if formularity.is_none() && !is_one_list && !columns.is_empty() && (self.names_mz || !was_told) {
            columns = self.decide_samples(columns, names, data);
        }
        self.told_by_values.retain(|column| columns.len() == 1 || !columns.contains(column));
        let texts: std::collections::HashSet<&str> =
            columns.iter().map(|column| names[*column].text.as_str()).collect();
        match (&columns[..], &named[..]) {
            ([], []) => Err(format!(
                "no column holds an intensity{}; if one does, name it with --intensity-column",
                among(names, 0..names.len())
            )),
            _ if columns.is_empty() || texts.len() < columns.len() => {
                let several = if columns.is_empty() { named } else { columns };
                Err(format!(
                    "several columns may be the intensity{}; choose one with --intensity-column",
                    among(names, several.into_iter())
                ))
            }
            _ => Ok(columns),
        }
    }

    /// Where no name says "height": the heights of one list, or the samples of a wide table.
    fn unnamed_intensities(&mut self, names: &[Name], data: &[&Row]) -> Choice<Vec<usize>> {
        let samples = self.unnamed_samples(names, data);
        if samples.len() == 1 && (self.names_mz || self.width == 2) {
            let had_rivals = self.open_columns(names, data).len() > 1;
            self.told_by_values.extend(had_rivals.then_some(samples[0]));
            return Ok(samples);
        }
        if let Some(column) = self.only_heights(names, data) {
            self.told_by_values.push(column);
            return Ok(vec![column]);
        }
        // Where not even the m/z has a known name, several columns may as well be a height and an area.
        let mz = self.numbers(data, self.mz);
        let is_sample = |column: &usize| self.numbers(data, *column).is_like_heights();
        let lacks_peaks = |column: &usize| self.numbers(data, *column).has_gaps(&mz);
        let are_samples = samples.iter().all(is_sample) && (samples.len() == 1 || samples.iter().any(lacks_peaks));
        if self.names_mz || samples.is_empty() || are_samples {
            return Ok(samples);
        }
        Err(format!(
            "no name says which is the intensity{}; choose one with --intensity-column, or take each as a sample with --mz-column {}",
            among(names, samples.into_iter()),
            self.mz + 1
        ))
    }

    /// The samples of a wide table. A column of far smaller numbers, or of negative ones, describes the peaks.
    fn unnamed_samples(&self, names: &[Name], data: &[&Row]) -> Vec<usize> {
        let open = (0..names.len())
            .filter(|column| names[*column].may_be_sample() && ![Some(self.mz), self.sample].contains(&Some(*column)));
        let sized = open
            .filter(|column| self.numbers(data, *column).values().next().is_some())
            .map(|column| (column, self.numbers(data, column).sizes()));
        let sized: Vec<(usize, Option<(f64, f64)>)> = sized.collect();
        let largest = sized.iter().filter_map(|column| column.1).map(|sizes| sizes.0).fold(0.0, f64::max);
        let is_sample =
            |sizes: Option<(f64, f64)>| sizes.is_none_or(|(_, most)| most > 1000.0 || most * LIKE_HEIGHTS > largest);
        sized.into_iter().filter(|column| is_sample(column.1)).map(|column| column.0).collect()
    }
}

/// The column that a flag names, or numbers from 1.
fn by_wish(flag: &str, wish: &str, names: &[Name], width: usize) -> Choice<usize> {
    let exact = names.iter().position(|name| name.text == wish);
    let named = exact.or(names.iter().position(|name| name.text.to_lowercase() == wish.trim().to_lowercase()));
    let numbered = wish
        .parse::<usize>()
        .ok()
        .filter(|number| (1..=width.max(names.len())).contains(number))
        .map(|number| number - 1);
    named.or(numbered).ok_or_else(|| match nearest_word(wish, names.iter().map(|name| name.text.as_str())) {
        Some(near) => format!("{flag}: there is no column {}; did you mean {}?", quoted(wish), quoted(near)),
        None => format!("{flag}: there is no column {}{}", quoted(wish), among(names, 0..names.len())),
    })
}

/// The columns that `--intensity-column` names: one, or a list of names, numbers and patterns with `*`.
fn all_by_wish(wish: &str, names: &[Name], width: usize) -> Choice<Vec<usize>> {
    let one = |wish: &str| by_wish("--intensity-column", wish, names, width);
    if let Ok(column) = one(wish) {
        return Ok(vec![column]);
    }
    let mut columns = Vec::new();
    for part in wish.split(',').map(str::trim) {
        let before = columns.len();
        columns.extend((0..names.len()).filter(|at| part.contains('*') && fits(&names[*at].text, part)));
        if columns.len() == before {
            columns.push(one(part)?);
        }
    }
    columns.sort_unstable();
    columns.dedup();
    let distinct: std::collections::HashSet<String> = columns.iter().map(|at| sample_name(names, *at)).collect();
    match distinct.len() == columns.len() {
        true => Ok(columns),
        false => Err(format!(
            "--intensity-column: some names come twice{}; give their numbers",
            among(names, columns.into_iter())
        )),
    }
}

/// Whether a name fits a pattern in which `*` stands for any text, in either case.
fn fits(name: &str, pattern: &str) -> bool {
    let (name, pattern) = (name.to_lowercase(), pattern.to_lowercase());
    let parts: Vec<&str> = pattern.split('*').collect();
    let inner = name.strip_prefix(parts[0]).and_then(|rest| rest.strip_suffix(parts[parts.len() - 1]));
    let after = |rest: Option<&str>| {
        parts[1..parts.len() - 1].iter().try_fold(rest?, |rest, part| Some(rest.split_once(part)?.1)).map(drop)
    };
    after(inner).is_some()
}

fn sample_name(names: &[Name], column: usize) -> String {
    names
        .get(column)
        .map(|name| name.text.clone())
        .filter(|name| !name.is_empty())
        .unwrap_or(format!("column {}", column + 1))
}

/// A column that is only called "observed" or the like, and has the same masses, shows that `mz` is calculated.
fn measured_beside(mz: usize, names: &[Name], data: &[&Row]) -> usize {
    let is_it =
        |at: &usize| names[*at].is_only_measured() && Numbers::of(data, *at).is_within_error_of(&Numbers::of(data, mz));
    (0..names.len()).filter(|_| !names[mz].is_measured()).find(is_it).unwrap_or(mz)
}
