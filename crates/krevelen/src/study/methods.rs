//! A study's paragraph for a paper, and the references for that.

use krevelen_core::study::{Distance, Normalisation, PERMUTATIONS};

use super::matrix::Matrix;
use super::summary::StudySummary;
use crate::draw::report::methods;
use crate::results::summary::Summary;
use crate::words::grouped;

const PERMANOVA: &str = "Anderson, M. J. (2001). A new method for non-parametric multivariate analysis of variance. Austral Ecology 26, 32.";
const DISPERSION: &str =
    "Anderson, M. J. (2006). Distance-based tests for homogeneity of multivariate dispersions. Biometrics 62, 245.";
const BY_TERM: &str = "McArdle, B. H. and Anderson, M. J. (2001). Fitting multivariate models to community data: a comment on distance-based redundancy analysis. Ecology 82, 290.";
const CORRECTION: &str = "Benjamini, Y. and Hochberg, Y. (1995). Controlling the false discovery rate: a practical and powerful approach to multiple testing. J. R. Stat. Soc. B 57, 289.";

/// One sample's summary, with the polarities, ions and elements of all. The flag says whether any of them differed.
pub(crate) fn common_summary(matrix: &Matrix) -> (Summary, bool) {
    let of = |one: &usize| &matrix.members[*one].gathered.summary;
    let with_halogens = matrix.compared.iter().map(of).find(|summary| summary.composition.halogens.is_some());
    let first = with_halogens.unwrap_or(of(matrix.compared.first().unwrap_or(&0)));
    let (mut common, mut differs) = (first.clone(), false);
    for own in matrix.compared.iter().map(|one| &of(one).settings) {
        let all = &mut common.settings;
        differs |= own.ions != first.settings.ions || own.elements != first.settings.elements;
        all.mode = all.mode.filter(|mode| own.mode == Some(*mode));
        all.preset = all.preset.filter(|preset| own.preset == Some(*preset));
        if let Some(ions) = &mut all.ions {
            let more: Vec<_> = own.ions.iter().flatten().filter(|ion| !ions.contains(ion)).cloned().collect();
            ions.extend(more);
        }
        all.elements = all.elements.take().zip(own.elements.as_ref()).map(|(all, own)| all.widened_by(own));
        let bounds = [&mut all.dbe, &mut all.h_c, &mut all.o_c, &mut all.n_c, &mut all.dbe_o];
        for (all, own) in bounds.into_iter().zip([own.dbe, own.h_c, own.o_c, own.n_c, own.dbe_o]) {
            *all = all
                .zip(own)
                .map(|(all, own)| krevelen_core::search::Range::new(all.min.min(own.min), all.max.max(own.max)));
        }
        all.boundary = all.boundary.filter(|boundary| own.boundary == Some(*boundary));
    }
    (common, differs)
}

/// The paragraph and its references.
pub(crate) fn paragraph(matrix: &Matrix, summary: &StudySummary) -> (String, Vec<&'static str>) {
    let (common, differs) = common_summary(matrix);
    let (mut text, mut references) = methods(&common, false);
    if matrix.options.keep_formulae {
        text = format!(
            "Molecular formulae were taken as given in the input tables, and compared with krevelen {}. Aromaticity indices follow Koch and Dittmar (2006, with the erratum of 2016).",
            summary.version
        );
        references.retain(|reference| reference.starts_with("Koch"));
        if common.settings.excludes_contaminants() {
            text += " Formulae of common contaminants that stood out from their neighbours in any sample were excluded from all samples.";
        }
    } else if differs {
        text += " The ions and ranges above are the widest over all samples; each sample was searched within its own.";
    }
    for (_, sentence) in alignment(matrix, summary).into_iter().chain(tests(matrix, summary)).filter(|one| one.0) {
        text += &format!(" {sentence}");
    }
    let cited =
        [("(Anderson 2001", PERMANOVA), ("McArdle", BY_TERM), ("Anderson 2006", DISPERSION), ("Benjamini", CORRECTION)];
    references.extend(cited.into_iter().filter(|(name, _)| text.contains(name)).map(|(_, reference)| reference));
    references.sort_unstable();
    (text, references)
}

/// Sentences, each with whether it applies.
type Sentences = Vec<(bool, String)>;

fn alignment(matrix: &Matrix, summary: &StudySummary) -> Sentences {
    let (options, filters) = (&matrix.options, matrix.options.filters);
    let has_blanks = matrix.measured.iter().any(|sample| sample.is_blank);
    let [ions, formulae] = [summary.formulae.kept, summary.formulae.distinct_formulae].map(grouped);
    let scaled = match options.normalise {
        Normalisation::Presence => "reduced to presence".into(),
        Normalisation::None => "not normalised".into(),
        other => format!("normalised to each sample's {other}"),
    };
    let distance = if options.distance == Distance::Jaccard { "Jaccard" } else { "Bray–Curtis" };
    let stress =
        summary.nmds_stress.map(|stress| format!(", non-metric multidimensional scaling (stress {stress:.3})"));
    vec![
        (true, "Samples were aligned by formula and ion.".into()),
        (
            matrix.members.iter().any(|member| member.gathered.summary.lent.is_some()),
            "Each spectrum was assigned alone, and again with the formulae of the other samples as further evidence, without regard to groups. The same error rate was held for the formulae so gained and for the joint list."
                .into(),
        ),
        (options.only.is_some(), format!("Only samples with {} were compared.", options.only.as_deref().unwrap_or_default())),
        (options.common_limit, "All spectra were cut at the detection limit of the least sensitive sample, taken along m/z and relative to each one's tallest ions.".into()),
        (options.correct_drift, "Drift was corrected for each ion by a line, or from eight controls on a parabola, through the logarithms of its intensities in the quality controls against the order of injection.".into()),
        (summary.replicates.is_some(), "Technical replicates were averaged into one sample, which held the ions that more than half of them held.".into()),
        (!options.join.is_empty(), "The two polarities of each sample were normalised apart, and given equal weight.".into()),
        (options.sum_ions, "The intensities of each formula's ions were then added.".into()),
        (
            has_blanks && filters.blank_ratio > 0.0,
            format!("Formulae below {} times their intensity in the blanks were left out.", filters.blank_ratio),
        ),
        (
            filters.min_presence > 0.0,
            format!(
                "A formula had to be present in {:.0}% of the samples of some group.",
                100.0 * filters.min_presence
            ),
        ),
        (options.max_cv.is_some(), format!("Formulae were left out if most quality controls lacked them, or their coefficient of variation there exceeded {}%.", options.max_cv.unwrap_or_default())),
        (options.filter.is_some(), format!("Only formulae with {} were kept.", options.filter.as_deref().unwrap_or_default())),
        (
            true,
            format!(
                "{ions} ions of {formulae} distinct neutral formulae were kept, and their intensities were {scaled}. Means and shares were weighted by {}.", options.weighting
            ),
        ),
        (
            matrix.compared.len() > 1,
            format!(
                "Samples were compared by their {distance} distances, with principal coordinates{} and average linkage, and by the principal components of the centred intensities.",
                stress.unwrap_or_default()
            ),
        ),
    ]
}

fn tests(matrix: &Matrix, summary: &StudySummary) -> Sentences {
    let (of_heights, of_presence) = match (matrix.is_paired(), matrix.has_replicates_in_pairs()) {
        (false, _) => ("Welch's t-test", "Fisher's exact test"),
        (true, false) => ("the paired t-test", "McNemar's exact test"),
        (true, true) => (
            "a linear model with a term for blocks, in which replicates count as independent",
            "the exact Cochran–Mantel–Haenszel test",
        ),
    };
    let permanova = summary.permanova.as_ref().filter(|test| test.p_value.is_some());
    let within = if matrix.is_paired() { " within pairs" } else { "" };
    let any = |test: fn(&super::summary::Comparison) -> bool| summary.comparisons.iter().any(test);
    let absence = if matrix.options.keep_formulae { "a sample's table lacked it" } else { "no peak was measured" };
    let is_correlated = summary.gradients.iter().any(|gradient| gradient.tested > 0);
    vec![
        (matrix.is_paired(), format!("Samples were paired by {}.", matrix.options.pair.join(" and "))),
        (permanova.is_some(), format!("Groups were tested by PERMANOVA (Anderson 2001) with {} permutations{within}.", permanova.map_or(0, |test| test.permutations))),
        (summary.dispersion.as_ref().is_some_and(|test| test.p_value.is_some()), "The groups' dispersion was tested by an analysis of variance of the distances to the group centroids (Anderson 2006), with F corrected for the correlation among those distances.".into()),
        (any(|one| one.tested > 0), format!("The logarithms of each formula's intensities, and the samples' weighted means, indices and class shares, were tested by {of_heights}.")),
        (any(|one| one.tested_for_presence > 0), format!("Presence was tested by {of_presence}.")),
        (any(|one| one.fates.is_some()), format!("A formula counted as lost or new only where {absence} although it would have stood 3^(1/n) times above the detection limit, for n samples on each side. That limit was the 5th percentile of the heights of the sample's formulae at similar m/z.")),
        (!summary.terms.is_empty(), format!("The model {} was tested with type II sums of squares{within}: for the composition by PERMANOVA (McArdle and Anderson 2001) with {PERMUTATIONS} permutations of the reduced model's residuals, and by linear models for the samples' means, indices and class shares{}.", matrix.options.model.as_deref().unwrap_or_default(), if summary.terms.iter().any(|term| term.tested > 0) { " and for the logarithms of each formula's intensities, in the samples that held it" } else { "" })),
        (!summary.gradients.is_empty(), format!("Intensities were correlated with {} by Spearman's rho, with absence as the lowest rank.", summary.gradients.iter().map(|one| format!("{}{}", one.variable, if one.is_by_pair { " (as means of pairs)" } else { "" })).collect::<Vec<_>>().join(", "))),
        (matrix.is_paired() && summary.gradients.iter().any(|one| one.tested > 0 && !one.is_by_pair), "Where a variable differed within pairs, the number of samples in its test was divided by the design effect of the pairs.".into()),
        (is_correlated || !summary.terms.is_empty() || any(|one| one.tested + one.tested_for_presence > 0), "The p-values were adjusted after Benjamini and Hochberg (1995), and those up to 0.05 were taken as significant.".into()),
    ]
}
