//! Distributions and means of polynomials that moments cannot give: by convolution, or by a walk.

use std::collections::BTreeSet;

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::Zero;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::atoms::{Atom, RandomPoly};
use super::expectation::Means;
use super::pointwise::value_of;
use super::walk::Walk;
use crate::algebra::{Exact, Poly, Scalar};
use crate::evaluation::{Beyond, Limit, Meter, Outcome};

/// Distinct values, ascending, with weights that their probabilities are proportional to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Distribution {
    pub points: Vec<(Exact, BigUint)>,
}

impl Distribution {
    /// Equal values are merged.
    pub fn new(mut points: Vec<(Exact, BigUint)>) -> Self {
        points.par_sort_unstable_by(|a, b| a.0.cmp(&b.0));
        points.dedup_by(|later, kept| {
            let equal = later.0 == kept.0;
            if equal {
                kept.1 += &later.1;
            }
            equal
        });
        Self { points }
    }

    pub fn total(&self) -> BigUint {
        self.points.iter().map(|(_, weight)| weight).sum()
    }

    fn mean(&self, meter: &Meter) -> Outcome<Exact> {
        let terms = self
            .points
            .iter()
            .map(|(value, weight)| value * &weight.clone().into());
        Ok(&sum_of_fractions(terms, meter)? / &self.total().into())
    }

    /// Takes this much probability off the value 0, where the excluded assignments were sent.
    pub fn without_zeros(mut self, excluded: &Exact) -> Self {
        // The weights may cover fewer groups than the exclusion does, and then need a finer unit.
        let (weight, unit) = (excluded * &self.total().into()).parts();
        for (value, own) in &mut self.points {
            *own *= unit.magnitude();
            if value.is_zero() {
                *own -= weight.magnitude();
            }
        }
        self.points.retain(|(_, weight)| !weight.is_zero());
        self
    }
}

/// Adds many numbers. Only a denominator that keeps growing is charged, since that alone is unbounded.
pub fn sum_of_fractions(terms: impl Iterator<Item = Exact>, meter: &Meter) -> Outcome<Exact> {
    let mut sum = Scalar::ZERO;
    for term in terms {
        let so_far = sum.known()?;
        meter.charge(so_far.weight().saturating_sub(4 * term.weight()))?;
        sum = Scalar::Known(so_far + &term).within_size()?;
    }
    sum.known().cloned()
}

impl Means<'_> {
    pub fn of_opaque(self, polys: &[RandomPoly]) -> Outcome<Vec<Exact>> {
        let walk = self.walk(polys)?;
        match self.through_one_sum(polys, &walk)? {
            Some(distributions) => distributions
                .iter()
                .map(|distribution| distribution.mean(self.meter))
                .collect(),
            None => walk.means(self.meter),
        }
    }

    pub fn distribution(self, poly: &RandomPoly) -> Outcome<Distribution> {
        let polys = std::slice::from_ref(poly);
        let walk = self.walk(polys)?;
        match self.through_one_sum(polys, &walk)? {
            Some(mut distributions) => Ok(distributions.remove(0)),
            None => walk.distribution(self.meter),
        }
    }

    fn walk<'p>(self, polys: &'p [RandomPoly]) -> Outcome<Walk<'p>>
    where
        Self: 'p,
    {
        if polys.iter().any(|poly| self.space.facts(poly).symbolic) {
            return Err(Beyond::Grain.into());
        }
        Ok(Walk::new(self.space, self.options, polys))
    }

    /// The distributions, if all are functions of one sum whose convolution beats the walk.
    fn through_one_sum(
        self,
        polys: &[RandomPoly],
        walk: &Walk,
    ) -> Outcome<Option<Vec<Distribution>>> {
        let Some((sum, between)) = self.bottleneck(polys) else {
            return Ok(None);
        };
        self.meter.charge(1_200)?;
        let walkable = Limit::on_assignments(&walk.count, self.options.assignment_limit()).ok();
        let Some(distribution) = self.convolved(sum, walkable)? else {
            let allowed = self.options.assignment_limit();
            return if walkable.is_some() {
                Ok(None)
            } else {
                Err(Limit::Convolution {
                    needed: walk.count.clone(),
                    allowed,
                }
                .into())
            };
        };
        let space = self.space;
        let at = |value: &Exact| {
            let mut known = FxHashMap::from_iter([(sum, value.clone())]);
            between
                .iter()
                .for_each(|&variable| space.derive(variable, &mut known));
            polys
                .iter()
                .map(|poly| value_of(poly, &known))
                .collect_vec()
        };
        let images: Vec<Vec<Exact>> = distribution
            .points
            .par_iter()
            .map(|(value, _)| at(value))
            .collect();
        let image = |index: usize| {
            images
                .iter()
                .zip(&distribution.points)
                .map(|(image, (_, weight))| (image[index].clone(), weight.clone()))
                .collect()
        };
        Ok(Some(
            (0..polys.len())
                .map(|index| Distribution::new(image(index)))
                .collect(),
        ))
    }

    /// The innermost sum that all the randomness passes through, and the atoms built on it, in order.
    fn bottleneck(self, polys: &[RandomPoly]) -> Option<(u32, Vec<u32>)> {
        let mut frontier: BTreeSet<u32> = polys.iter().flat_map(Poly::variables).collect();
        let (mut opened, mut found) = (Vec::new(), None);
        // An atom's parts have lower numbers, so the highest is never part of another on the frontier.
        while let Some(variable) = frontier.pop_last() {
            if frontier.is_empty() && self.can_convolve(variable) {
                found = Some((variable, opened.iter().rev().copied().collect()));
            }
            let parts = self.space.atom(variable).map_or(&[][..], Atom::parts);
            if parts.is_empty() {
                break;
            }
            frontier.extend(parts.iter().flat_map(Poly::variables));
            opened.push(variable);
        }
        found
    }
}
