//! What an explanation's isotopologues say of it: each line that shows raises its weight, and each that is missing
//! lowers it.

use super::factor::{Factor, rough};
use super::overlap::{Load, Overlap};
use crate::assign::claims::Claims;
use crate::assign::classes::Classes;
use crate::assign::contest::{Belief, Candidate, Contest, Link, NONE, Remainder};
use crate::assign::patterns::Pattern;
use crate::chem::Isotopologue;

/// Isotopologues are not looked up for a formula that is this far behind its best rival, unless they are striking.
/// A giant has more lines to turn the odds with, so for each unit of giantness a formula may be e times further behind.
const HOPELESS: f64 = 1e-4;
const HOPELESS_IF_STRIKING: f64 = 1e-7;

/// What a peak tells the peaks that claim it.
pub struct Replies<'a> {
    pub claims: &'a Claims,
    /// For each peak, the weight of all explanations but isotopologues.
    pub own_weights: &'a [f64],
}

/// The weight that a peak's formulae are measured against.
pub fn bar(contest: &Contest) -> f64 {
    let weights = contest.candidates.iter().map(|candidate| candidate.belief.weight);
    weights.fold(contest.unknown.weight, f64::max).max(contest.isotopologue * HOPELESS)
}

/// The share of that below which a formula with this pattern is hopeless, unless its peak is a giant.
pub fn margin(pattern: &Pattern) -> f64 {
    if pattern.is_striking { HOPELESS_IF_STRIKING } else { HOPELESS }
}

/// Gives each explanation of a peak the factor of its isotopologues.
pub fn weigh(overlap: &Overlap, classes: &Classes, at: usize, contest: &mut Contest, replies: &Replies) {
    let (signal, cleaned) = (&overlap.cleaned.signals[at], overlap.cleaned);
    let bar = bar(contest) * (-signal.giantness()).exp();
    let Contest { candidates, unknown, links, remainder, .. } = contest;
    let carbons = signal.mz / classes.mass_per_carbon;
    ensure_links(unknown, links, |links| Link::of_unknown(carbons, classes.has_double_charges, signal, cleaned, links));
    unknown.earlier_isotopes = unknown.isotopes;
    unknown.isotopes = judge(overlap, at, remainder, &mut links[unknown.link_range()], replies);

    for Candidate { belief, found, class, .. } in candidates {
        let pattern = &classes.list[*class as usize].pattern;
        belief.earlier_isotopes = belief.isotopes;
        belief.is_hopeless = belief.weight < bar * margin(pattern);
        if belief.is_hopeless {
            belief.isotopes = unknown.isotopes.min(1.0);
            continue;
        }
        ensure_links(belief, links, |links| pattern.link(found, signal, cleaned, links));
        belief.isotopes = judge(overlap, at, remainder, &mut links[belief.link_range()], replies);
    }
    links.shrink_to_fit();
}

/// The product of the links' factors. Each is how much likelier its target, or the lack of one, is with the line.
pub fn judge(overlap: &Overlap, at: usize, remainder: &Remainder, links: &mut [Link], replies: &Replies) -> f64 {
    let (parent, mut product) = (&overlap.parent(at, remainder), 1.0);
    for link in links {
        let (line, target) = (overlap.predict(at, parent, link), link.target as usize);
        let visibility = overlap.visibility(target, &line);
        let mut leading = 0.0;
        if visibility.merged {
            let claims = replies.claims.on(target);
            let rivals: f64 = claims.iter().filter(|claim| claim.parent != at as u32).map(|claim| claim.weight).sum();
            leading = (overlap.leading_density(target, &line, &Load::of(claims, at as u32))
                / (replies.own_weights[target] + rivals))
                .min(1e6);
        }
        (link.leading, link.missing, link.factor) =
            (leading as f32, visibility.missing as f32, (visibility.minor + leading) as f32);
        product *= f64::from(link.factor);
    }
    product.clamp(1e-60, 1e60)
}

/// One factor for each of a candidate's lines that matters, and one for the rest. Each is over what a compound outside
/// the search gains from the same peak.
pub fn factors(
    overlap: &Overlap,
    classes: &Classes,
    at: usize,
    contest: &Contest,
    candidate: &Candidate,
) -> Vec<Factor> {
    let (parent, pattern) = (overlap.parent(at, &contest.remainder), &classes.list[candidate.class as usize].pattern);
    let mut of_unknown = contest.links[contest.unknown.link_range()].to_vec();
    let of_link = |link: &Link| {
        let is_same = |other: &mut Link| match link.target {
            NONE => other.target == NONE && other.line == link.line,
            target => other.target == target,
        };
        let of_any: f64 = of_unknown.extract_if(.., is_same).map(|other| f64::from(other.factor)).product();
        let line = overlap.predict(at, &parent, link);
        let seen = match overlap.visibility(link.target as usize, &line).merged {
            true => format!("seen {}", rough(overlap.cleaned.signals[link.target as usize].height)),
            false if link.shadow > 0 => "not seen beside a taller peak".into(),
            false => "not seen".into(),
        };
        let label = Isotopologue::label(&pattern.isotopes(link.line));
        let (mz, value) = (candidate.found.mz + link.shift, f64::from(link.factor) / of_any);
        let is_usual = of_any > 1.5 && (0.3..3.0).contains(&value);
        let remark = if is_usual { ", as with any compound of this mass" } else { "" };
        let words = format!("{label} at {mz:.5}: expected {}, {seen}{remark}", rough(line.height));
        Factor { name: "isotopologue", value, words }
    };
    let links = if candidate.belief.is_hopeless { &[] } else { &contest.links[candidate.belief.link_range()] };
    let mut factors: Vec<Factor> =
        links.iter().filter(|link| !(0.7..1.5).contains(&link.factor)).map(of_link).collect();
    let told: f64 = factors.iter().map(|factor| factor.value).product();
    let (name, words) = match candidate.belief.is_hopeless {
        true => ("no credit", "its isotopologues were not looked up, since it is far behind without them"),
        false => ("other lines", "its weakest lines, and any peak nearby that another compound would explain better"),
    };
    factors.push(Factor {
        name,
        value: candidate.belief.isotopes / told / contest.unknown.isotopes,
        words: words.into(),
    });
    factors
}

fn ensure_links(belief: &mut Belief, links: &mut Vec<Link>, add: impl FnOnce(&mut Vec<Link>)) {
    if belief.links.0 == NONE {
        let first = links.len() as u32;
        // Growing by steps takes longer than making the links. What is left over is given back.
        if links.capacity() == links.len() {
            links.reserve(24);
        }
        add(links);
        belief.links = (first, links.len() as u32);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::assign::evidence::by_hand;
    use crate::assign::evidence::isotope_ratios::Ratios;
    use crate::recognise::SampleKind;

    /// The factor of C10H14O3S at a height of 100, given further peaks of (shift, height).
    fn factor_with(lines: &[(f64, f64)]) -> f64 {
        let search = by_hand::search("C1-20,H2-40,O0-12,S0-1");
        let candidate = by_hand::candidate(&search, "C10H14O3S");
        let peaks = [(0.0, 100.0)].iter().chain(lines).map(|(shift, height)| (candidate.found.mz + shift, *height));
        let cleaned = by_hand::cleaned(&peaks.collect::<Vec<_>>());
        let mut contests = [by_hand::contest(candidate, 1.0, 100.0)];
        let classes = Classes::new(&mut contests, &cleaned, &search, (SampleKind::OrganicMatter, 1.0));
        let overlap =
            Overlap { cleaned: &cleaned, positions: &by_hand::positions(&cleaned), ratios: &Ratios::new(true) };
        let replies = Replies { claims: &Claims::none(3), own_weights: &[1.0; 3] };
        weigh(&overlap, &classes, 0, &mut contests[0], &replies);
        contests[0].candidates[0].belief.isotopes
    }

    #[test]
    fn a_line_speaks_for_a_formula_only_at_its_place_and_height() {
        // Ten carbons give 10.8% at 1.003355 Da, and one sulfur 4.5% at 1.995796 Da.
        let (carbon, sulfur) = ((1.003_355, 10.8), (1.995_796, 4.5));
        let with_both = factor_with(&[carbon, sulfur]);
        assert!(with_both > 1e3 && factor_with(&[]) < 1e-2);
        for wrong in [&[carbon][..], &[carbon, (1.998, 4.5)], &[(carbon.0, 3.0), sulfur]] {
            assert!(with_both > 100.0 * factor_with(wrong), "{wrong:?}");
        }
    }
}
