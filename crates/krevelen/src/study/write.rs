//! From the matrix to the study's files. All are written under temporary names first.

use std::path::Path;

use krevelen_core::study::{self, Distance, Exclusion, REACTIONS, Reaction, Unit};
use krevelen_io::{Format, Staged, Table};

use super::findings::Findings;
use super::folder::FILES;
use super::matrix::Matrix;
use super::options::StudyOptions;
use super::ordinations::{Ordinations, cluster_table};
use super::reactions::Treatment;
use super::summary::{Failure, GroupRecord, SampleRecord, Steps, StudySummary};
use super::{formularity, lost, quality};
use crate::draw::report::study as page;
use crate::error::Result;
use crate::settings::Settings;

/// Samples in one group of rows of the long table.
const SAMPLES_PER_PART: usize = 16;

struct Folder<'a> {
    path: &'a Path,
    /// What each table starts with.
    mark: &'static [u8],
    staged: Staged,
    files: Vec<String>,
}

impl Folder<'_> {
    fn add(&mut self, name: &str, fill: impl FnOnce(&mut dyn std::io::Write) -> std::io::Result<()>) -> Result<()> {
        self.files.push(name.into());
        let mark = if name.ends_with(".csv") { self.mark } else { &[] };
        Ok(self.staged.add(&self.path.join(name), |out| out.write_all(mark).and_then(|()| fill(out)))?)
    }

    fn table(&mut self, name: &str, table: &Table) -> Result<()> {
        self.add(name, |out| table.write(Format::Csv, out))
    }
}

/// Writes one of several tables that follow each other in a file.
fn write_part(table: &Table, is_first: bool, out: &mut dyn std::io::Write) -> std::io::Result<()> {
    if is_first { table.write(Format::Csv, out) } else { table.write_rows(Format::Csv, out) }
}

impl Matrix {
    fn steps(&self) -> Steps {
        let listed = self.alignment.list.len();
        let excluded = |why: Exclusion| (0..listed).filter(|ion| self.exclusion(*ion) == Some(why)).count();
        let samples = self.members.iter().zip(&self.measured).filter(|(_, sample)| !sample.is_blank);
        let lost = samples.flat_map(|(member, _)| &member.gathered.lost);
        let [removed_by_rivals, removed_by_error_rate] = lost::count(lost, (0..listed).map(|ion| self.species(ion)));
        Steps {
            proposed: listed + removed_by_rivals + removed_by_error_rate,
            removed_by_rivals,
            removed_by_error_rate,
            removed_by_blanks: excluded(Exclusion::Blank),
            removed_by_presence: excluded(Exclusion::Presence),
            removed_by_cv: excluded(Exclusion::Variation),
            removed_by_filter: excluded(Exclusion::Filter),
            below_common_limit: self.preparation.below_limit,
            kept: self.kept_ions().count(),
            distinct_formulae: self.distinct_formulae(self.kept_ions()),
            gaps_filled: self
                .compared
                .iter()
                .flat_map(|one| self.kept_cells(*one))
                .filter(|cell| cell.0.is_filled)
                .count(),
        }
    }

    /// The summary, as far as the alignment settles it.
    pub fn summary(
        &self,
        settings: &Settings,
        study: StudyOptions,
        failures: Vec<Failure>,
        warnings: Vec<String>,
    ) -> StudySummary {
        let list = &self.alignment.list;
        StudySummary {
            format_version: crate::stored::FORMAT_VERSION,
            program: env!("CARGO_PKG_NAME").into(),
            version: env!("CARGO_PKG_VERSION").into(),
            settings: Settings { threads: None, no_report: None, format: None, excel: None, ..settings.clone() },
            study,
            warnings,
            failures,
            samples: Vec::new(),
            formulae: self.steps(),
            error_rate: self
                .fdr
                .filter(|_| !list.is_empty())
                .map(|_| list.iter().map(|entry| 1.0 - entry.1).sum::<f64>() / list.len() as f64),
            ordination_shares: Vec::new(),
            groups: Vec::new(),
            shared_by_all_groups: None,
            permanova: None,
            comparisons: Vec::new(),
            files: Vec::new(),
            dispersion: None,
            pca_shares: Vec::new(),
            nmds_stress: None,
            gradients: Vec::new(),
            terms: Vec::new(),
            replicates: self.replicates(),
            median_cv_qc: study::median(self.kept.iter().filter_map(|row| self.cvs[*row])),
            drift: self.preparation.drift,
        }
    }

    /// Writes the tables of formulae, which need no comparison.
    fn write_formulae(&self, folder: &mut Folder, settings: &Settings, summary: &mut StudySummary) -> Result<()> {
        folder.table("formulae.csv", &self.formula_table(settings)?)?;
        folder.table("normalised.csv", &self.normalised_table())?;
        let all: Vec<usize> = (0..self.members.len()).collect();
        folder.add("long.parquet", |out| {
            krevelen_io::write_parquet(all.chunks(SAMPLES_PER_PART).map(|part| self.long_table(part)), out)
        })?;
        match super::over_time::tolerance(&self.members) {
            Ok(_) => folder.table("by_time.csv", &self.time_table())?,
            Err(why) => summary.warnings.extend(why.map(|why| format!("{why}, so the samples are compared as wholes"))),
        }
        let [counts, edges] = self.network_tables();
        folder.table("transformations.csv", &counts)?;
        folder.table("edges.csv", &edges)?;
        let (report, metadata, left_out) = formularity::tables(self);
        summary.warnings.extend((left_out > 0).then(|| {
            format!("Report.csv lacks {left_out} formulae with atoms that Formularity's layout has no column for")
        }));
        folder.table("Report.csv", &report)?;
        folder.table("Report_metadata.csv", &metadata)
    }

    /// Counts what each group holds, and compares the groups.
    fn write_groups(&self, folder: &mut Folder, findings: &mut Findings, summary: &mut StudySummary) -> Result<()> {
        let levels = &findings.levels;
        let holders: Vec<usize> =
            (0..self.kept.len()).map(|row| levels.iter().filter(|group| group[row].is_present).count()).collect();
        for ((name, samples), levels) in self.groups.iter().zip(levels) {
            let held = || levels.iter().zip(&holders).filter(|(level, _)| level.is_present);
            let samples = samples.iter().map(|one| self.name(*one).into()).collect();
            summary.groups.push(GroupRecord {
                name: name.clone(),
                samples,
                formulae: held().count(),
                unique: held().filter(|held| *held.1 == 1).count(),
            });
        }
        if levels.len() < 2 {
            return Ok(());
        }
        summary.shared_by_all_groups = Some(holders.iter().filter(|count| **count == levels.len()).count());
        let contrasts = self.contrasts();
        let outcomes: Vec<_> = contrasts.iter().map(|contrast| self.fates(levels, *contrast)).collect();
        let units = self.options.units.clone().unwrap_or_else(|| Unit::all(&REACTIONS));
        let (reactions, mut treatments) =
            (if self.has_reference() { Reaction::all(&units) } else { Vec::new() }, Vec::new());
        folder.add("comparisons.csv", |out| {
            for (contrast, outcome) in contrasts.iter().zip(&outcomes) {
                let compared = self.compare(levels, *contrast, outcome);
                write_part(&compared.table, summary.comparisons.is_empty(), out)?;
                let sides = [&levels[contrast.0][..], &levels[contrast.1]];
                treatments
                    .extend(self.has_reference().then(|| Treatment::of(self, &compared, sides, (&units, &reactions))));
                summary.comparisons.push(compared.record.clone());
                summary.warnings.extend(compared.warning.clone());
                findings.comparisons.extend((contrast.0 < page::MOST_GROUPS).then_some(compared));
            }
            Ok(())
        })?;
        findings.byproducts = treatments.iter().map(Treatment::byproduct_table).collect();
        if !treatments.is_empty() {
            let numbered = || treatments.iter().enumerate();
            folder.add("reactions.csv", |out| numbered().try_for_each(|(at, own)| own.write_pairs(at == 0, out)))?;
            folder.add("reaction_counts.csv", |out| {
                numbered().try_for_each(|(at, own)| write_part(&own.count_table(), at == 0, out))
            })?;
            let mut tables = findings.byproducts.iter().enumerate();
            folder.add("byproducts.csv", |out| tables.try_for_each(|(at, own)| write_part(own, at == 0, out)))?;
        }
        findings.fate_counts = self.fate_count_table(&outcomes);
        folder.add("fates.csv", |out| self.write_fates(&outcomes, out))?;
        folder.table("fate_counts.csv", &findings.fate_counts)?;
        let has_heights = self.options.normalise != krevelen_core::study::Normalisation::Presence;
        if has_heights && summary.comparisons.iter().all(|comparison| comparison.tested == 0) {
            let needed = if self.is_paired() { "three pairs" } else { "three samples in each group" };
            summary
                .warnings
                .push(format!("no formula has a p-value: a test needs intensities that vary over {needed}"));
        }
        Ok(())
    }

    /// Compares the samples, completes the summary and writes every file.
    pub fn write(&self, path: &Path, settings: &Settings, summary: &mut StudySummary) -> Result<()> {
        let model = self.factors.model.as_ref().filter(|_| self.why_nothing_is_compared().is_none());
        let fitted = model.map(|model| self.fitted(model, &mut summary.warnings)).transpose();
        let fitted = fitted.map_err(|error| error.about("--model"))?;
        summary.warnings.extend(self.unequal_limits(fitted.as_ref()));
        let (mut folder, mut distances) = (
            Folder { path, mark: settings.mark(Format::Csv), staged: Staged::default(), files: Vec::new() },
            Default::default(),
        );
        for distance in Distance::ALL {
            let between = self.distances(*distance);
            folder.table(&format!("{distance}.csv"), &self.distance_table(&between))?;
            if *distance == Distance::BrayCurtis {
                summary.warnings.splice(0..0, self.injections_counted_apart(&between));
            }
            distances = if *distance == self.options.distance { between } else { distances };
        }
        let (qualities, ordinations, compositions) =
            (quality::judge(self, &distances), Ordinations::of(self, &distances), self.compositions(settings)?);
        summary.warnings.extend(quality::warnings(self, &qualities));
        ordinations.record(summary);
        for (one, (member, quality)) in self.members.iter().zip(&qualities).enumerate() {
            let (input, flags) =
                (member.gathered.summary.input.clone(), quality.flags.iter().map(|flag| flag.to_string()).collect());
            summary.samples.push(SampleRecord {
                name: self.name(one).into(),
                input,
                is_blank: self.measured[one].is_blank,
                flags,
                is_control: member.is_control,
                injections: match &member.injections[..] {
                    [only] if only.name == self.name(one) => Vec::new(),
                    all => all.iter().map(|own| own.name.clone()).collect(),
                },
            });
        }
        let samples = self.sample_table(&qualities, &compositions, &ordinations);
        let names: Vec<&str> = self.compared.iter().map(|one| self.name(*one)).collect();
        let of_injections = self.injection_compositions(settings)?;
        let (classes, clusters) =
            (self.class_table(&compositions, &of_injections), cluster_table(&study::cluster(&distances), &names));
        for (name, table) in [("samples.csv", &samples), ("classes.csv", &classes), ("clusters.csv", &clusters)] {
            folder.table(name, table)?;
        }
        self.write_formulae(&mut folder, settings, summary)?;
        let mut findings = Findings {
            samples,
            classes,
            clusters,
            means: (!self.groups.is_empty()).then(|| self.mean_table(&compositions)),
            loadings: ordinations.loading_table(self),
            injections: self.preparation.lists_injections.then(|| self.injection_table(of_injections)),
            levels: self.levels(),
            gradients: self.gradients(&mut summary.warnings),
            ..Findings::default()
        };
        self.write_groups(&mut folder, &mut findings, summary)?;
        if self.groups.len() >= 2 {
            let design = self.design();
            summary.permanova = Some(study::permanova_of(&distances, &design, self.options.seed.into()));
            summary.dispersion = Some(study::dispersion(&distances, &design));
        }
        if let Some(modelled) = fitted.map(|fitted| self.modelled(&fitted, &distances, &compositions)) {
            modelled.formulae.iter().try_for_each(|table| folder.table("formula_terms.csv", table))?;
            (summary.terms, findings.terms) = (modelled.records, Some(modelled.terms));
        }
        let Findings { means, loadings, terms, injections, .. } = &findings;
        for (name, table) in
            [("means.csv", means), ("loadings.csv", loadings), ("terms.csv", terms), ("injections.csv", injections)]
        {
            table.iter().try_for_each(|table| folder.table(name, table))?;
        }
        summary.gradients = findings.gradients.iter().map(|one| one.record.clone()).collect();
        if !findings.gradients.is_empty() {
            let mut parts = findings.gradients.iter().enumerate();
            folder
                .add("correlations.csv", |out| parts.try_for_each(|(at, one)| write_part(&one.table, at == 0, out)))?;
        }
        if settings.no_report != Some(true) {
            let page = page::html(self, summary, &findings, settings)?;
            folder.add("study.html", |out| out.write_all(page.as_bytes()))?;
        }
        summary.files = folder.files.clone();
        folder.add("study.json", |out| writeln!(out, "{}", crate::stored::to_json(summary)))?;
        let earlier = crate::stored::from_json::<StudySummary>(&path.join("study.json"))
            .map(|earlier| earlier.files)
            .unwrap_or_default();
        // What an earlier run wrote and this one does not would pass for part of it.
        for stale in FILES.iter().filter(|name| earlier.iter().any(|file| file == **name)) {
            folder.staged.remove(&path.join(stale));
        }
        Ok(folder.staged.commit().map(drop)?)
    }
}
