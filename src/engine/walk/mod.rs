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
use rustc_hash::FxHashMap;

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
/// Joint patterns that settle the values are looked for if that takes at most so many values of atoms.
const SEARCHED_VALUES: u64 = 1_000_000;
/// A walk this short is not worth the search.
const FEW_ASSIGNMENTS: u32 = 10_000;
/// Assignments of a short program that make a step of work.
const ASSIGNMENTS_PER_STEP: u64 = 8;

pub struct Walk<'a> {
    space: &'a Space,
    options: &'a Options,
    polys: &'a [RandomPoly],
    /// Every variable in them, parts first.
    variables: BTreeSet<u32>,
    groups: Vec<usize>,
    /// The cohorts whose members matter; of the others, only the counts do.
    cohorts: BTreeSet<usize>,
    /// By number, the joint patterns that settle the polynomials, with their values. Those are not gone through.
    settled: FxHashMap<u64, Vec<Exact>>,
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
        let mut walk = Self {
            space,
            options,
            polys,
            variables,
            groups: groups.into_iter().collect(),
            cohorts,
            settled: FxHashMap::default(),
            count,
        };
        let is_long = walk.count > FEW_ASSIGNMENTS.into() || options.preferred.is_some();
        let is_by_pattern =
            |&variable: &u32| matches!(space.atom(variable), Some(Atom::ByPattern { .. }));
        if is_long
            && walk.patterns().saturating_mul(walk.variables.len() as u64) <= SEARCHED_VALUES
            && walk.variables.iter().any(is_by_pattern)
            && !walk.cohorts.is_empty()
        {
            walk.find_settled();
        }
        walk
    }

    /// The number of joint patterns.
    fn patterns(&self) -> u64 {
        let sizes = (self.groups.iter())
            .map(|&group| self.space.layout.groups[group].patterns.list.len() as u64);
        sizes.fold(1, u64::saturating_mul)
    }

    /// Each group's pattern, in a joint pattern.
    fn chosen(&self, mut number: u64) -> BTreeMap<usize, usize> {
        let choose = |&group: &usize| {
            let choices = self.space.layout.groups[group].patterns.list.len() as u64;
            let pattern = (number % choices) as usize;
            number /= choices;
            (group, pattern)
        };
        self.groups.iter().map(choose).collect()
    }

    /// The ways to assign, in a joint pattern, the cohorts whose members matter.
    fn ways(&self, chosen: &BTreeMap<usize, usize>) -> BigUint {
        let layout = &self.space.layout;
        let of_cohort = |&cohort: &usize| {
            multinomial(layout.counts(cohort, chosen[&layout.cohorts[cohort].group]))
        };
        self.cohorts.iter().map(of_cohort).product()
    }

    /// A weight or a condition that allows few arm sizes leaves few assignments to go through.
    fn find_settled(&mut self) {
        let mut open = Vec::new();
        for number in 0..self.patterns() {
            let chosen = self.chosen(number);
            match self
                .space
                .settled_by(&|group| chosen[&group], &self.variables, self.polys)
            {
                Some(values) => drop(self.settled.insert(number, values)),
                None => open.push(number),
            }
        }
        if !self.settled.is_empty() {
            let ways = open
                .into_iter()
                .map(|number| self.ways(&self.chosen(number)));
            self.count = ways.sum::<BigUint>() + self.settled.len();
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
        let patterns = self.patterns();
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
        let parts = self
            .variables
            .iter()
            .filter_map(|&variable| self.space.atom(variable))
            .flat_map(Atom::parts);
        let terms: u64 = parts.chain(self.polys).map(RandomPoly::weight).sum();
        let compiling = 200 + 20 * self.variables.len() as u64 + 4 * terms;
        let compiled = patterns - self.settled.len() as u64;
        meter.charge_pass(count / ASSIGNMENTS_PER_STEP + compiled.saturating_mul(compiling))?;
        self.options.progress.record(Method::Walk);
        if !self.settled.is_empty() {
            self.options.progress.record(Method::Skipping);
        }
        let progress = self.options.progress.assignments.begin(count);
        // A pattern that can fill memory with its values is enough work for all cores alone.
        let round = if count / patterns > 50_000 && goal == Goal::Values {
            1
        } else {
            PATTERNS_PER_ROUND
        };
        for first in (0..patterns).step_by(round as usize) {
            let numbers = (first..patterns.min(first + round)).collect_vec();
            let fork = meter.forks();
            let results: Vec<_> = numbers
                .into_par_iter()
                .map(|number| self.pattern(number, goal, &progress, &fork()))
                .collect();
            for result in results {
                let (weight, gathered, steps) = result?;
                meter.charge_pass(steps)?;
                take(weight, gathered)?;
            }
        }
        Ok(())
    }

    /// The weight of each assignment visited, the results, and the steps that a long program added.
    fn pattern(
        &self,
        number: u64,
        goal: Goal,
        progress: &Stretch,
        meter: &Meter,
    ) -> Evaluated<(BigUint, Gathered, u64)> {
        let layout = &self.space.layout;
        let (chosen, mut weight) = (self.chosen(number), BigUint::one());
        let mut members = Roster::new(layout.arms);
        for (&index, &pattern) in &chosen {
            let group = &layout.groups[index];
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
        if let Some(values) = self.settled.get(&number) {
            progress.advance(1);
            return Ok((weight * self.ways(&chosen), Gathered::once(values), 0));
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
        let added = |assignments: u64| assignments.saturating_mul(cost - 1) / ASSIGNMENTS_PER_STEP;
        if cost > 1 {
            meter.afford_pass(added(u64::try_from(self.ways(&chosen)).unwrap_or(u64::MAX)))?;
        }
        let is_interrupted = &|| self.options.progress.is_interrupted();
        let gathered = match program.bits {
            ..=63 => members.walk::<i64>(&program, goal, progress, is_interrupted),
            64..=127 => members.walk::<i128>(&program, goal, progress, is_interrupted),
            _ => members.walk::<BigInt>(&program, goal, progress, is_interrupted),
        }?;
        let steps = added(gathered.visited);
        Ok((weight, gathered, steps))
    }
}
