//! The compiled walk: every assignment of the groups that a polynomial reads, in batches of integers.
//!
//! Each joint pattern is compiled on its own, since counts are then constants.

mod compile;
mod lanes;
mod program;
mod roster;
mod sinks;

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use num_traits::One;
use rayon::prelude::*;

use self::roster::Roster;
use self::sinks::{Gathered, Goal};
use super::space::{Atom, Frequencies, Function, RandomPoly, Reach, Space};
use crate::algebra::{Exact, sum_of_fractions};
use crate::budget::{Limit, Meter, caps};
use crate::design::multinomial;
use crate::evaluation::{Beyond, Evaluated, Method, Options, Stretch};

pub use self::roster::count_by_listing;

/// A Bernoulli design with more joint patterns than this is quicker to walk as one group.
const POOL_ABOVE: u64 = 256;
/// Joint patterns whose results are held at once.
const PATTERNS_PER_ROUND: u64 = 64;

pub struct Walk<'a> {
    space: &'a Space,
    options: &'a Options,
    polys: &'a [RandomPoly],
    /// Every variable in them, parts first.
    variables: BTreeSet<u32>,
    groups: Vec<usize>,
    /// The cohorts whose members matter; of the others, only the counts do.
    cohorts: BTreeSet<usize>,
    /// The assignments that it would visit.
    pub count: BigUint,
}

impl<'a> Walk<'a> {
    pub fn new(space: &'a Space, options: &'a Options, polys: &'a [RandomPoly]) -> Self {
        let (layout, variables) = (&space.layout, space.variables_in(polys));
        let (mut groups, mut cohorts) = (BTreeSet::new(), BTreeSet::new());
        for &variable in &variables {
            if let Reach::Group(group) = space.facts_of(&[variable]).reach {
                groups.insert(group);
            }
            cohorts.extend(match space.atom(variable) {
                Some(Atom::Total { cohort, .. }) => Some(*cohort),
                _ => space
                    .as_indicator(variable)
                    .map(|(member, _)| layout.cohort_of[member]),
            });
        }
        let visited = |&group: &usize| {
            let group = &layout.groups[group];
            match cohorts.range(group.cohorts.clone()).next() {
                Some(_) => group.patterns.assignments.clone(),
                None => group.patterns.list.len().into(),
            }
        };
        let count = groups
            .iter()
            .map(visited)
            .tree_reduce(|a, b| a * b)
            .unwrap_or(BigUint::one());
        Self {
            space,
            options,
            polys,
            variables,
            groups: groups.into_iter().collect(),
            cohorts,
            count,
        }
    }

    pub fn can_compile(&self) -> bool {
        !self.variables.iter().any(|&variable| {
            matches!(
                self.space.atom(variable),
                Some(Atom::Opaque(Function::Other(_), _))
            )
        })
    }

    pub fn means(&self, meter: &Meter) -> Evaluated<Vec<Exact>> {
        let (mut sums, mut total) = (vec![Exact::ZERO; self.polys.len()], BigUint::ZERO);
        self.run(Goal::Sums, meter, |weight, gathered| {
            total += &weight * gathered.visited;
            let weight = Exact::from(weight);
            for (sum, terms) in sums.iter_mut().zip(gathered.terms) {
                let own = sum_of_fractions(terms.into_iter(), meter)?;
                *sum = sum_of_fractions([sum.clone(), &own * &weight].into_iter(), meter)?;
            }
            Ok(())
        })?;
        let total = Exact::from(total);
        Ok(sums.iter().map(|sum| sum / &total).collect())
    }

    /// The distribution of the one polynomial.
    pub fn distribution(&self, meter: &Meter) -> Evaluated<Frequencies> {
        let mut points = Vec::new();
        let merge = |points: Vec<_>| {
            Some(Frequencies::new(points))
                .filter(|merged| merged.points.len() <= caps::SUPPORT)
                .ok_or(Limit::Support)
        };
        self.run(Goal::Values, meter, |weight, gathered| {
            points.extend(
                gathered
                    .values
                    .into_iter()
                    .map(|(value, count)| (value, &weight * count)),
            );
            if points.len() > 2 * caps::SUPPORT {
                points = merge(std::mem::take(&mut points))?.points;
            }
            Ok(())
        })?;
        Ok(merge(points)?)
    }

    /// Hands over each joint pattern's results, with the weight of each assignment visited in it.
    fn run(
        &self,
        goal: Goal,
        meter: &Meter,
        mut take: impl FnMut(BigUint, Gathered) -> Evaluated<()>,
    ) -> Evaluated<()> {
        let layout = &self.space.layout;
        let sizes = self
            .groups
            .iter()
            .map(|&group| layout.groups[group].patterns.list.len() as u64);
        let patterns = sizes.fold(1u64, u64::saturating_mul);
        if patterns > POOL_ABOVE && layout.can_pool {
            return Err(Beyond::Grain.into());
        }
        let count = Limit::on_assignments(&self.count, self.options.assignment_limit())?;
        if patterns > caps::JOINT_PATTERNS {
            return Err(Limit::JointPatterns.into());
        }
        let members: usize = self
            .cohorts
            .iter()
            .map(|&cohort| layout.cohorts[cohort].members.len())
            .sum();
        if self.variables.len().saturating_mul(members * layout.arms) > caps::WALK_WEIGHTS {
            return Err(Limit::WalkWeights.into());
        }
        meter.charge(1_000 + 20 * self.variables.len() as u64)?;
        meter.charge_pass(count / 8 + patterns * (200 + 20 * self.variables.len() as u64))?;
        self.options.progress.record(Method::Walk);
        let progress = self.options.progress.assignments.begin(count);
        // A pattern that can fill memory with its values is enough work for all cores alone.
        let round = if count / patterns > 50_000 && goal == Goal::Values {
            1
        } else {
            PATTERNS_PER_ROUND
        };
        for first in (0..patterns).step_by(round as usize) {
            let numbers = (first..patterns.min(first + round)).collect_vec();
            let results: Vec<_> = numbers
                .into_par_iter()
                .map(|number| self.pattern(number, goal, &progress))
                .collect();
            for result in results {
                let (weight, gathered) = result?;
                take(weight, gathered)?;
            }
        }
        Ok(())
    }

    fn pattern(
        &self,
        mut number: u64,
        goal: Goal,
        progress: &Stretch,
    ) -> Evaluated<(BigUint, Gathered)> {
        let layout = &self.space.layout;
        let (mut chosen, mut weight) = (BTreeMap::new(), BigUint::one());
        let mut members = Roster::new(layout.arms);
        for &index in &self.groups {
            let group = &layout.groups[index];
            let choices = group.patterns.list.len() as u64;
            let pattern = (number % choices) as usize;
            number /= choices;
            chosen.insert(index, pattern);
            weight *= &group.patterns.list[pattern].weight;
            for cohort in group.cohorts.clone() {
                if self.cohorts.contains(&cohort) {
                    members.add(
                        layout.cohorts[cohort].members.clone(),
                        layout.counts(cohort, pattern),
                    );
                } else {
                    weight *= multinomial(layout.counts(cohort, pattern));
                }
            }
        }
        let program = compile::compile(self.space, &self.variables, self.polys, &chosen, &members)?;
        let (assignments, cost) = (
            u64::try_from(&self.count).unwrap_or(u64::MAX),
            program.cost(),
        );
        if assignments.saturating_mul(cost) > self.options.assignment_limit().max(caps::ASSIGNMENTS)
        {
            return Err(Limit::Costly {
                assignments,
                weight: cost,
            }
            .into());
        }
        let is_interrupted = &|| self.options.progress.is_interrupted();
        let gathered = match program.bits {
            ..=63 => members.walk::<i64>(&program, goal, progress, is_interrupted),
            64..=127 => members.walk::<i128>(&program, goal, progress, is_interrupted),
            _ => members.walk::<BigInt>(&program, goal, progress, is_interrupted),
        };
        Ok((weight, gathered?))
    }
}
