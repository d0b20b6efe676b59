//! A paragraph for a paper, which says what one run did, and the references for that.

use krevelen_core::calibrate::Verdict;
use krevelen_core::chem::{Ion, Polarity};
use krevelen_core::descriptors::Boundary;
use krevelen_core::search::Range;

use crate::results::summary::{BeyondBounds, Summary};
use crate::settings::values::Calibrate;
use crate::words::grouped;

const PERDUE: &str = "Perdue, E. M. and Green, N. W. (2015). Isobaric molecular formulae of C, H, and O: a view from the negative quadrants of van Krevelen space. Anal. Chem. 87, 5079.";
const KOCH: &str = "Koch, B. P. and Dittmar, T. (2006). From mass to structure: an aromaticity index for high-resolution mass data of natural organic matter. Rapid Commun. Mass Spectrom. 20, 926. Erratum (2016) 30, 250.";
const NAGY: &str = "Nagy, T., Kuki, Á., Nagy, M., Zsuga, M. and Kéki, S. (2019). Mass-remainder analysis (MARA): an improved method for elemental composition assignment in petroleomics. Anal. Chem. 91, 6479.";
const CHEN: &str = "Chen, H., Wu, J., Li, Y., Zhang, Y., Zhang, Q. and Yang, X. (2023). From mass to structure: modified van Krevelen diagram and adjusted indexes for high-resolution mass data of organic matter. Preprint.";

/// What was searched, as a clause.
fn searched(summary: &Summary) -> String {
    let settings = &summary.settings;
    let ranges = [
        ("DBE", settings.dbe),
        ("H/C", settings.h_c),
        ("O/C", settings.o_c),
        ("N/C", settings.n_c),
        ("DBE − O", settings.dbe_o),
    ];
    let range = |(name, range): (&str, Option<Range>)| {
        range.filter(|range| *range != Range::ANY).map(|range| format!("{name} {} to {}", range.min, range.max))
    };
    let boundary = settings.boundary.flatten().map(|boundary| match boundary {
        Boundary::Fossil => "DBE at most 0.9 (C + N)".into(),
        other => format!("the {other} limit on DBE"),
    });
    let heteroatoms = settings.max_heteroatoms.flatten().map(|most| format!("at most {most} heteroatoms"));
    let elements = settings.elements.iter().map(|elements| elements.to_string().replace(',', ", "));
    let bounds: Vec<String> =
        elements.chain(ranges.into_iter().filter_map(range)).chain(boundary).chain(heteroatoms).collect();
    let ions: Vec<&str> = settings.ions.iter().flatten().map(Ion::name).collect();
    format!("as {} within {}", ions.join(", "), bounds.join("; "))
}

/// What was done to a transient or a run before its peaks were assigned.
fn preparation(summary: &Summary) -> Vec<String> {
    let (settings, mut sentences) = (&summary.settings, Vec::new());
    sentences.extend(summary.transient.as_ref().map(|transient| {
        let (window, phase) = match transient.coherence {
            Some(coherence) => ("half Hann", format!(", with a quadratic phase function fitted to the peaks (coherence {coherence:.2})")),
            None => ("Hann", String::new()),
        };
        format!(
            "Transients of {:.2} s ({} points) were apodised with a {window} window, zero-filled once and transformed in {} mode{phase}.",
            transient.seconds,
            grouped(transient.points),
            transient.transform
        )
    }));
    sentences.extend(settings.background.as_ref().map(|scans| format!("Scans {scans} were subtracted as background.")));
    sentences.extend(summary.times.map(|_| {
        let rows = match settings.segment {
            Some(minutes) => format!("The run was cut into segments of {minutes} min. Peaks of one m/z in different segments"),
            None => "Features of one m/z".into(),
        };
        format!("{rows} were assigned together, and isotopologues and adducts counted only where they eluted with their parent.")
    }));
    sentences
}

/// The sentences on one run's own figures are left out unless `of_this_run`.
pub(crate) fn methods(summary: &Summary, of_this_run: bool) -> (String, Vec<&'static str>) {
    let (settings, calibration) = (&summary.settings, &summary.calibration);
    let mode = match settings.mode {
        Some(Polarity::Positive) => "in positive mode",
        Some(_) => "in negative mode",
        None if settings.ions.iter().flatten().all(|ion| ion.charge() == 0) => "to neutral masses",
        None => "in negative and positive mode",
    };
    let source = if matches!(settings.calibrate, Some(Calibrate::File(_))) {
        "a list of calibrants"
    } else {
        "the spectrum's own formulae"
    };
    let mut sentences = vec![format!("Molecular formulae were assigned {mode} with krevelen {}.", summary.version)];
    sentences.extend(preparation(summary));
    sentences.push(match (calibration.verdict, calibration.error_before_ppm.zip(calibration.error_after_ppm)) {
        (Verdict::Skipped, _) => "The m/z were not recalibrated.".into(),
        _ if !of_this_run => format!("Each spectrum was recalibrated on {source}."),
        (Verdict::Good, Some((before, after))) => format!(
            "The m/z were recalibrated on {source} ({} peaks), which brought the median error from {before:.2} to {after:.3} ppm (cross-validated).",
            grouped(calibration.calibrants)
        ),
        (verdict, _) => format!("Recalibration on {source} was judged {verdict}."),
    });
    let mut references = Vec::new();
    if summary.mara.is_some() {
        let second = settings
            .overlap_width
            .filter(|width| *width > 0.0)
            .map(|width| format!(", with a second pass at {width} peak widths"));
        sentences.push(format!(
            "Peaks were matched by mass-remainder analysis (Nagy et al. 2019) at {} ppm{}, {}.",
            settings.ppm.unwrap_or_default(),
            second.unwrap_or_default(),
            searched(summary)
        ));
    } else {
        references.push(PERDUE);
        let evidence = if summary.instrument.has_isotopologues {
            "mass error, neighbouring formulae, other ions and isotopologues"
        } else {
            "mass error, neighbouring formulae and other ions"
        };
        sentences.push(format!(
            "Candidates were found by low-mass moieties (Perdue and Green 2015), {}.",
            searched(summary)
        ));
        sentences.extend(match summary.beyond_bounds {
            _ if !of_this_run => Some("Tall peaks that had no formula there, and listed compounds, were searched beyond these bounds.".into()),
            Some(BeyondBounds { formulae, h_c, o_c }) => Some(format!(
                "Tall peaks that had no formula there, and listed compounds, were searched beyond these bounds. That gave {} of the formulae, so that in all H/C ran from {} to {} and O/C from {} to {}.",
                grouped(formulae), h_c.0, h_c.1, o_c.0, o_c.1
            )),
            None => None,
        });
        sentences.push(format!(
            "Each candidate was given a probability from its {evidence}, and formulae were accepted at an estimated false discovery rate of {}%, checked with decoy peaks and decoy families.",
            (settings.fdr.unwrap_or_default() * 1e8).round() / 1e6
        ));
    }
    if of_this_run {
        let [peaks, assigned, isotopologues] =
            [summary.counts.peaks, summary.counts.assigned, summary.counts.isotopologue].map(grouped);
        let formulae = grouped(summary.counts.distinct_formulae);
        let explained = summary.intensity_explained_percent;
        sentences.push(format!("Of {peaks} peaks, {assigned} were assigned, as ions of {formulae} distinct neutral formulae, and {isotopologues} were their isotopologues, together {explained:.1}% of the intensity."));
        let ions: Vec<&str> = summary.composition.classes_by_ion.keys().map(String::as_str).collect();
        if let Some(largest) = summary.largest_error_ppm {
            let corrected = summary.largest_error_corrected_ppm.filter(|corrected| *corrected < 0.9 * largest);
            let corrected = corrected
                .map(|ppm| format!(", or {ppm:.2} ppm once the pull of overlapping isotopologues is taken out"));
            sentences.push(format!(
                "The ions found were {}, and the largest error accepted was {largest:.2} ppm{}.",
                ions.join(", "),
                corrected.unwrap_or_default()
            ));
        }
    }
    sentences.extend(super::named::methods(summary, of_this_run));
    sentences.push("Means and shares count each neutral formula once, with the intensities of its ions added.".into());
    let halogens = summary.composition.halogens.map(|_| ", with halogens counted like hydrogen (Chen et al. 2023)");
    sentences.push(format!(
        "Intensities were corrected for overlapping isotopologues (Nagy et al. 2019), and aromaticity indices follow Koch and Dittmar (2006, with the erratum of 2016){}.",
        halogens.unwrap_or_default()
    ));
    references.extend([NAGY, KOCH].into_iter().chain(halogens.map(|_| CHEN)));
    references.sort_unstable();
    (sentences.join(" "), references)
}
