//! A space with a budget, and going through its groups in parallel.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigUint;

use super::atoms::{RandomPoly, Reach, Space};
use crate::algebra::{Monomial, Poly, Scalar};
use crate::budget::{Limit, Meter, caps};
use crate::evaluation::{Evaluated, Options, in_order_until};

/// Groups handed to one parallel task.
const GROUPS_PER_TASK: usize = 16;

pub type Terms = Vec<(Monomial, Scalar)>;

/// A sum over groups, as each group's part.
pub type Parts = BTreeMap<usize, RandomPoly>;

/// What every stage after lowering works with.
#[derive(Clone, Copy)]
pub struct Workspace<'a> {
    pub space: &'a Space,
    pub options: &'a Options,
    pub meter: &'a Meter,
}

impl Workspace<'_> {
    /// Runs `job` on each item. Tasks are cut by count alone, so the work charged, and so any
    /// refusal, is the same on any number of threads.
    pub fn in_parallel<I: Sync, T: Send>(
        self,
        items: &[I],
        job: impl Fn(Workspace, &I) -> Evaluated<T> + Sync,
    ) -> Evaluated<Vec<T>> {
        if items.len() <= GROUPS_PER_TASK {
            return items.iter().map(|item| job(self, item)).collect();
        }
        let (space, options) = (self.space, self.options);
        let mut results = Vec::with_capacity(items.len());
        // Rounds keep a runaway job from spending the whole budget in every task.
        for round in items.chunks(64 * GROUPS_PER_TASK) {
            let fork = self.meter.forks();
            let task = |items: &&[I]| {
                let meter = fork();
                let own = Workspace {
                    space,
                    options,
                    meter: &meter,
                };
                let done: Evaluated<Vec<T>> = items.iter().map(|item| job(own, item)).collect();
                done.map(|done| (done, meter))
            };
            let tasks = round.chunks(GROUPS_PER_TASK).collect_vec();
            for outcome in in_order_until(&tasks, usize::MAX, task, Result::is_err) {
                let (done, meter) = outcome?;
                self.meter.add_work_between(&fork(), &meter)?;
                results.extend(done);
            }
        }
        Ok(results)
    }

    /// A `--max-assignments` below the default also applies where assignments are only counted.
    pub fn respect_lowered_limit(self, assignments: &BigUint) -> Evaluated<()> {
        let allowed = self.options.assignment_limit();
        if allowed < caps::ASSIGNMENTS && *assignments > allowed.into() {
            // The largest group's count is the one that would let the whole job through.
            let largest = self
                .space
                .layout
                .groups
                .iter()
                .map(|group| &group.patterns.assignments)
                .max();
            return Err(Limit::Assignments {
                needed: largest.unwrap_or(assignments).clone(),
                allowed,
            }
            .into());
        }
        Ok(())
    }

    /// Sorts terms that each lie within one group; constants are dropped.
    pub fn parts(self, terms: impl IntoIterator<Item = (Monomial, Scalar)>) -> Parts {
        let mut parts: BTreeMap<usize, Terms> = BTreeMap::new();
        for term in terms {
            if let Reach::Group(group) = self.space.facts_of(&term.0).reach {
                // Most parts are short, and there may be very many.
                parts
                    .entry(group)
                    .or_insert_with(|| Terms::with_capacity(2))
                    .push(term);
            }
        }
        parts
            .into_iter()
            .map(|(group, terms)| (group, Poly::from_terms(terms)))
            .collect()
    }
}
