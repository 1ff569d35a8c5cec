//! Polynomials in totals that are linear after all, as a count of pairs can be.

use itertools::Itertools;

use crate::algebra::{Exact, Poly};
use crate::budget::Limit;
use crate::engine::space::{Atom, RandomPoly, Workspace};
use crate::evaluation::{Evaluated, numbering};

/// The most kinds of member, and the most totals, for which this is tried.
const KINDS: usize = 16;
const TOTALS: usize = 64;

/// A sum of indicators that a quadratic equals in one pattern, if there is one.
///
/// Members with the same weights are of one kind. The totals are written in how many of each kind get each
/// arm, leaving out the first arm and the first kind, whose numbers follow from the others.
pub fn as_linear(
    work: Workspace,
    poly: &RandomPoly,
    cohort: usize,
    pattern: usize,
) -> Evaluated<Option<RandomPoly>> {
    let (space, layout) = (work.space, &work.space.layout);
    if space.facts(poly).opaque || space.degree(poly) != 2 {
        return Ok(None);
    }
    let (members, arms) = (layout.cohorts[cohort].members.clone(), layout.arms);
    let is_total =
        |&variable: &u32| matches!(space.atom(variable), None | Some(Atom::Total { .. }));
    let totals = space
        .variables_in([poly])
        .into_iter()
        .filter(is_total)
        .collect_vec();
    if totals.len() > TOTALS || members.len() <= KINDS / 4 {
        return Ok(None);
    }
    let mut weights = vec![vec![Exact::ZERO; totals.len() * arms]; members.len()];
    for (at, &total) in totals.iter().enumerate() {
        for (member, arm, weight) in space.weights_of(total) {
            weights[member - members.start][at * arms + arm] = weight;
        }
    }
    let (kind_of, kinds) = (
        weights.iter().map(numbering()).collect_vec(),
        weights.iter().unique().collect_vec(),
    );
    if kinds.len() > KINDS {
        return Ok(None);
    }
    let sizes = kind_of.iter().counts();
    let in_counts = |at: usize| {
        let weight =
            |kind: usize, arm: usize| &kinds[kind][at * arms + arm] - &kinds[kind][at * arms];
        let in_first_arm =
            (0..kinds.len()).map(|kind| &kinds[kind][at * arms] * &sizes[&kind].into());
        let of_first_kind =
            (1..arms).map(|arm| &weight(0, arm) * &layout.counts(cohort, pattern)[arm].into());
        let free = (1..kinds.len()).cartesian_product(1..arms);
        let free = free.map(|(kind, arm)| {
            Poly::term(
                &[(kind * arms + arm) as u32],
                &weight(kind, arm) - &weight(0, arm),
            )
        });
        in_first_arm
            .chain(of_first_kind)
            .map(Poly::constant)
            .chain(free)
            .fold(Poly::ZERO, |sum, term| sum.plus(&term))
    };
    let counted = opened(work, poly, pattern, &|variable| {
        totals
            .iter()
            .position(|&total| total == variable)
            .map(in_counts)
    })?;
    if counted.degree() > 1 {
        return Ok(None);
    }
    let terms = counted.terms().iter().flat_map(|(count, coefficient)| {
        let of_count = |(member, &kind): (usize, &usize)| {
            let count = *count.first()? as usize;
            (count / arms == kind).then(|| [space.indicator(member, count % arms)][..].into())
        };
        let indicators = members
            .clone()
            .zip(&kind_of)
            .filter_map(of_count)
            .chain(count.is_empty().then(Default::default));
        indicators
            .map(|indicator| (indicator, coefficient.clone().into()))
            .collect_vec()
    });
    Ok(Some(RandomPoly::from_terms(terms.collect())))
}

fn opened(
    work: Workspace,
    poly: &RandomPoly,
    pattern: usize,
    of_total: &dyn Fn(u32) -> Option<Poly<Exact>>,
) -> Result<Poly<Exact>, Limit> {
    let known = poly.terms().iter().filter_map(|(monomial, coefficient)| {
        Some((monomial.clone(), coefficient.known().ok()?.clone()))
    });
    Poly::from_terms(known.collect()).substituted(work.meter, |variable| {
        match work.space.atom(variable) {
            Some(Atom::Sum(inner)) => opened(work, inner, pattern, of_total),
            Some(Atom::ByPattern { values, .. }) => Ok(Poly::constant(values[pattern].clone())),
            _ => Ok(of_total(variable).expect("every total was listed")),
        }
    })
}
