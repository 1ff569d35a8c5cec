//! Distributions and means of polynomials that moments cannot give: by convolution, or by a walk.

use std::collections::BTreeSet;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Moments;
use crate::algebra::{Exact, Poly};
use crate::budget::Limit;
use crate::engine::convolution::Convolution;
use crate::engine::space::{Atom, Frequencies, RandomPoly, value_of};
use crate::engine::walk::Walk;
use crate::evaluation::{Beyond, Evaluated, Method};

impl Moments<'_> {
    pub fn of_opaque(self, polys: &[RandomPoly]) -> Evaluated<Vec<Exact>> {
        if self.space.layout.has_unknown_chances {
            return Err(Beyond::Grain.into());
        }
        let walk = self.walk(polys)?;
        match self.through_one_sum(polys, &walk)? {
            Some(distributions) => distributions
                .iter()
                .map(|distribution| distribution.mean(self.meter))
                .collect(),
            None => walk.means(self.meter),
        }
    }

    pub fn distribution(self, poly: &RandomPoly) -> Evaluated<Frequencies> {
        let polys = std::slice::from_ref(poly);
        let walk = self.walk(polys)?;
        match self.through_one_sum(polys, &walk)? {
            Some(mut distributions) => Ok(distributions.remove(0)),
            None => walk.distribution(self.meter),
        }
    }

    fn walk<'p>(self, polys: &'p [RandomPoly]) -> Evaluated<Walk<'p>>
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
    ) -> Evaluated<Option<Vec<Frequencies>>> {
        let Some((sum, between)) = self.bottleneck(polys) else {
            return Ok(None);
        };
        self.meter.charge(1_200)?;
        let walkable = Limit::on_assignments(&walk.count, self.options.assignment_limit()).ok();
        let Some(distribution) = Convolution(*self).convolved(sum, walkable)? else {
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
        self.options.progress.record(Method::Convolution);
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
                .map(|index| Frequencies::new(image(index)))
                .collect(),
        ))
    }

    /// The innermost sum that all the randomness passes through, and the atoms built on it, in order.
    fn bottleneck(self, polys: &[RandomPoly]) -> Option<(u32, Vec<u32>)> {
        let mut frontier: BTreeSet<u32> = polys.iter().flat_map(Poly::variables).collect();
        let (mut opened, mut found) = (Vec::new(), None);
        // An atom's parts have lower numbers, so the highest is never part of another on the frontier.
        while let Some(variable) = frontier.pop_last() {
            if frontier.is_empty() && Convolution(*self).can_convolve(variable) {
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
