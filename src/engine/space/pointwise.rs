//! The value of a lowered polynomial at one point. It must hold no unknown outcomes.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::atoms::{Atom, RandomPoly, Reach, Space};
use crate::algebra::Exact;
use crate::evaluation::Evaluated;

/// A group is searched for two different values only if its members can get arms in at most so many ways.
const SEARCHED: usize = 256;

/// `known` has the value of each of the polynomial's variables.
fn value_of(poly: &RandomPoly, known: &FxHashMap<u32, Exact>) -> Evaluated<Exact> {
    poly.terms()
        .iter()
        .try_fold(Exact::ZERO, |sum, (monomial, coefficient)| {
            Ok(&sum
                + &monomial
                    .iter()
                    .fold(coefficient.known()?.clone(), |product, variable| {
                        &product * &known[variable]
                    }))
        })
}

impl Space {
    /// The assignment must be one of the design's.
    pub fn value_at(&self, poly: &RandomPoly, assignment: &[usize]) -> Evaluated<Exact> {
        let arms = self.layout.arms_of_members(assignment);
        let pattern_of = |group| {
            self.layout
                .pattern_of(group, &arms)
                .expect("the design's assignments have its patterns")
        };
        self.value_where(poly, &|member| arms[member], &pattern_of)
    }

    fn value_where(
        &self,
        poly: &RandomPoly,
        arm_of: &dyn Fn(usize) -> usize,
        pattern_of: &dyn Fn(usize) -> usize,
    ) -> Evaluated<Exact> {
        let mut known = FxHashMap::default();
        for variable in self.variables_in([poly]) {
            let value = match self.atom(variable) {
                Some(Atom::Sum(poly)) => value_of(poly, &known)?,
                Some(Atom::Opaque(function, args)) => function.of(&args
                    .iter()
                    .map(|arg| value_of(arg, &known))
                    .collect::<Evaluated<Vec<_>>>()?)?,
                Some(Atom::ByPattern { group, values }) => values[pattern_of(*group)].clone(),
                Some(Atom::Total { .. }) | None => {
                    let present = self
                        .weights_of(variable)
                        .into_iter()
                        .filter(|&(member, arm, _)| arm_of(member) == arm);
                    present.fold(Exact::ZERO, |sum, (.., weight)| &sum + &weight)
                }
            };
            known.insert(variable, value);
        }
        value_of(poly, &known)
    }

    /// The polynomials' values, if these patterns of the groups settle them whichever members get
    /// the arms, as they do a multiple of a number that is then 0. `variables` are theirs, parts first.
    pub fn settled_by(
        &self,
        pattern_of: &dyn Fn(usize) -> usize,
        variables: &BTreeSet<u32>,
        polys: &[RandomPoly],
    ) -> Option<Vec<Exact>> {
        let mut known = FxHashMap::default();
        let settled = |poly: &RandomPoly, known: &FxHashMap<u32, Exact>| {
            let mut sum = Exact::ZERO;
            for (monomial, coefficient) in poly.terms() {
                let mut factors = monomial.iter().map(|variable| known.get(variable));
                if !factors.clone().flatten().any(Exact::is_zero) {
                    let first = coefficient.known().ok()?.clone();
                    sum = &sum
                        + &factors.try_fold(first, |product, factor| Some(&product * factor?))?;
                }
            }
            Some(sum)
        };
        for &variable in variables {
            let value = match self.atom(variable) {
                Some(Atom::ByPattern { group, values }) => Some(values[pattern_of(*group)].clone()),
                Some(Atom::Sum(poly)) => settled(poly, &known),
                Some(Atom::Opaque(function, args)) => {
                    let args: Option<Vec<_>> =
                        args.iter().map(|arg| settled(arg, &known)).collect();
                    args.and_then(|args| function.of(&args).ok())
                }
                Some(Atom::Total { .. }) | None => None,
            };
            known.extend(value.map(|value| (variable, value)));
        }
        polys.iter().map(|poly| settled(poly, &known)).collect()
    }

    /// Its value, if it reads one small group among several and is the same on all that group's assignments.
    pub(super) fn constant_in_its_group(&self, poly: &RandomPoly) -> Option<Exact> {
        let (layout, Reach::Group(group)) = (&self.layout, self.facts(poly).reach) else {
            return None;
        };
        let (members, patterns) = (
            &layout.cohorts[layout.groups[group].cohorts.start].members,
            &layout.groups[group].patterns.list,
        );
        let ways = layout
            .arms
            .checked_pow(members.len().try_into().ok()?)
            .filter(|&ways| ways <= SEARCHED && layout.groups.len() > 1)?;
        // A way's digits are the members' arms.
        let values = (0..ways).filter_map(|way| {
            let arm_of = |member: usize| {
                way / layout.arms.pow((member - members.start) as u32) % layout.arms
            };
            let counts = (0..layout.arms).map(|arm| {
                members
                    .clone()
                    .filter(|&member| arm_of(member) == arm)
                    .count()
            });
            let pattern = patterns
                .iter()
                .position(|pattern| pattern.counts.iter().copied().eq(counts.clone()))?;
            Some(self.value_where(poly, &arm_of, &|_| pattern).ok())
        });
        values.into_iter().all_equal_value().ok()?
    }
}
