//! What an explanation's isotopologues say of it: each line that shows raises its weight, and each that is missing
//! lowers it.

use super::classes::Classes;
use super::factor::{Factor, rough};
use super::overlap::{Load, Overlap};
use crate::assign::claims::{Claims, Predicted};
use crate::assign::contest::{Belief, Candidate, Contest, Link, NONE};
use crate::chem::Isotopologue;

/// Isotopologues are not looked up for a formula that is this far behind its best rival, unless they are striking.
/// A giant has more lines to turn the odds with, so for each unit of giantness a formula may be e times further behind.
const HOPELESS: f64 = 1e-4;
const HOPELESS_IF_STRIKING: f64 = 1e-7;

/// What a peak tells the peaks that claim it.
pub struct Replies<'a> {
    pub claims: &'a Claims,
    /// For each peak, the weight of all explanations but isotopologues.
    pub own_weights: Vec<f64>,
}

/// Gives each explanation of a peak the factor of its isotopologues.
pub fn weigh(overlap: &Overlap, classes: &Classes, at: usize, contest: &mut Contest, replies: &Replies) {
    let Contest { candidates, unknown, links, remainder, .. } = contest;
    let (signal, cleaned, parent) = (&overlap.cleaned.signals[at], overlap.cleaned, overlap.parent(at, remainder));
    let carbons = signal.mz / classes.mass_per_carbon;
    ensure_links(unknown, links, |links| Link::of_unknown(carbons, signal, cleaned, links));
    unknown.earlier_isotopes = unknown.isotopes;
    unknown.isotopes = judge(overlap, at, &parent, &mut links[unknown.link_range()], replies);

    let best = candidates.iter().map(|candidate| candidate.belief.weight).fold(unknown.weight, f64::max);
    let bar = best.max(contest.isotopologue * HOPELESS);
    for Candidate { belief, found, class, .. } in candidates {
        let pattern = &classes.list[*class as usize].pattern;
        belief.earlier_isotopes = belief.isotopes;
        belief.is_hopeless = belief.weight
            < bar * if pattern.is_striking { HOPELESS_IF_STRIKING } else { HOPELESS } * (-signal.giantness()).exp();
        if belief.is_hopeless {
            belief.isotopes = unknown.isotopes.min(1.0);
            continue;
        }
        ensure_links(belief, links, |links| pattern.link(found, signal, cleaned, links));
        belief.isotopes = judge(overlap, at, &parent, &mut links[belief.link_range()], replies);
    }
}

/// The product of the links' factors. Each is how much likelier its target, or the lack of one, is with the line.
fn judge(overlap: &Overlap, at: usize, parent: &Predicted, links: &mut [Link], replies: &Replies) -> f64 {
    let mut product = 1.0;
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

/// One factor for each of a candidate's lines that matters, and one for the rest and for what a compound outside the
/// search gains from the same peaks.
pub fn factors(
    overlap: &Overlap,
    classes: &Classes,
    at: usize,
    contest: &Contest,
    candidate: &Candidate,
) -> Vec<Factor> {
    let (parent, pattern) = (overlap.parent(at, &contest.remainder), &classes.list[candidate.class as usize].pattern);
    let of_link = |link: &Link| {
        let line = overlap.predict(at, &parent, link);
        let seen = match overlap.visibility(link.target as usize, &line).merged {
            true => format!("seen {}", rough(overlap.cleaned.signals[link.target as usize].height)),
            false if link.shadow > 0 => "not seen beside a taller peak".into(),
            false => "not seen".into(),
        };
        let label = Isotopologue::label(&pattern.isotopes(link.line));
        let words =
            format!("{label} at {:.5}: expected {}, {seen}", candidate.found.mz + link.shift, rough(line.height));
        Factor { name: "isotopologue", value: link.factor.into(), words }
    };
    let links = if candidate.belief.is_hopeless { &[] } else { &contest.links[candidate.belief.link_range()] };
    let mut factors: Vec<Factor> =
        links.iter().filter(|link| !(0.7..1.5).contains(&link.factor)).map(of_link).collect();
    let told: f64 = factors.iter().map(|factor| factor.value).product();
    let words = match candidate.belief.is_hopeless {
        true => "not looked up for a formula so far behind".into(),
        false => "its weaker lines, and what any compound would gain from these peaks".into(),
    };
    factors.push(Factor {
        name: "other lines",
        value: candidate.belief.isotopes / told / contest.unknown.isotopes,
        words,
    });
    factors
}

fn ensure_links(belief: &mut Belief, links: &mut Vec<Link>, add: impl FnOnce(&mut Vec<Link>)) {
    if belief.links.0 == NONE {
        let first = links.len() as u32;
        add(links);
        belief.links = (first, links.len() as u32);
    }
}
