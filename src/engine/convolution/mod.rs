//! The distribution of any function of a few sums: member by member within a group, then group by group.
//!
//! Equal partial sums are merged at every step, so the work follows the number of distinct states
//! and not the number of assignments. Each way of counting has an estimate of its cost, and the lowest wins.

mod circuit;
mod cohort;
mod counting;
mod histogram;
mod independent;
mod linear;
mod packing;
mod residues;
mod transform;

use std::sync::atomic::AtomicU64;

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rayon::prelude::*;

use self::circuit::{Circuit, Summed};
use self::cohort::of_cohort;
use self::counting::{Counting, Runs, Tallies, WORDS_PER_STEP};
use self::independent::of_independent;
use self::packing::{Packing, Summands};
use super::space::{Atom, RandomPoly, Reach, Workspace};
use super::walk::Walk;
use crate::algebra::Exact;
use crate::budget::{Limit, caps};
use crate::evaluation::{Evaluated, Method, Stop};

/// A group is walked for its part of a sum only up to this size, if the whole can be walked instead.
const WALKED_PART: u64 = 1_000_000;
/// The most sums that are followed together.
const SUMS: usize = 128;
/// The most runs that are counted one by one, and the values that are tried to see if there are more.
const RUNS: usize = 8;
const SAMPLES: usize = 64;

/// The values of some polynomials in each state, with weights that its probability is proportional to.
pub type States = Vec<(Vec<Exact>, BigUint)>;

/// Finds joint distributions.
#[derive(Clone, Copy)]
pub struct Convolution<'a>(pub Workspace<'a>);

impl<'a> std::ops::Deref for Convolution<'a> {
    type Target = Workspace<'a>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl Convolution<'_> {
    /// `None` if it would not fit, or would cost more than walking this many assignments.
    pub fn states(self, polys: &[RandomPoly], walkable: Option<u64>) -> Evaluated<Option<States>> {
        let (options, most_entries) = (self.options, self.meter.allowed());
        if walkable.is_some() && options.preferred == Some(Method::Walk) {
            return Ok(None);
        }
        let spent = &AtomicU64::default();
        let counting = match walkable.filter(|_| options.preferred.is_none()) {
            Some(count) => Counting {
                options,
                words: count.min(self.meter.left_in_all()).saturating_add(20_000),
                entries: (count / 200 + 200).min(most_entries),
                can_walk: true,
                spent,
            },
            None => Counting {
                options,
                words: options
                    .assignment_limit()
                    .max(caps::ASSIGNMENTS)
                    .min(self.meter.left_in_all())
                    .saturating_mul(WORDS_PER_STEP),
                entries: most_entries,
                can_walk: false,
                spent,
            },
        };
        let facts = polys
            .iter()
            .map(|poly| self.space.facts(poly))
            .reduce(|a, b| a.and(b));
        match facts.map(|facts| facts.reach) {
            Some(Reach::Group(group)) => self.within(group, polys, counting),
            Some(Reach::Wide) => self.across(polys, counting),
            _ => Ok(None),
        }
    }

    fn within(
        self,
        group: usize,
        polys: &[RandomPoly],
        counting: Counting,
    ) -> Evaluated<Option<States>> {
        let (layout, mut states) = (&self.space.layout, States::new());
        let (patterns, cohort) = (
            &layout.groups[group].patterns,
            layout.groups[group].cohorts.start,
        );
        if layout.groups[group].cohorts.len() > 1 {
            return Ok(None);
        }
        let reads_members =
            |variable| !matches!(self.space.atom(variable), Some(Atom::ByPattern { .. }));
        if polys
            .iter()
            .flat_map(RandomPoly::variables)
            .any(reads_members)
        {
            self.respect_lowered_limit(&patterns.assignments)?;
        }
        let (members, shares) = (
            layout.cohorts[cohort].members.clone(),
            patterns.list.len() as u64,
        );
        let counting = Counting {
            words: counting.words / shares,
            entries: counting.entries / shares,
            ..counting
        };
        for (pattern, own) in patterns.list.iter().enumerate() {
            let circuit = Circuit::new(*self, polys, Summed::Members { cohort, pattern })?;
            if circuit.sums.len() > SUMS {
                return Ok(None);
            }
            self.meter.charge(
                (members.len() * layout.arms * circuit.sums.len()) as u64 + circuit.size(),
            )?;
            let summands = |sum: &RandomPoly| {
                let mut weights = vec![vec![Exact::ZERO; layout.arms]; members.len()];
                for (total, coefficient) in sum.terms() {
                    for (member, arm, weight) in self.space.weights_of(total[0]) {
                        let entry = &mut weights[member - members.start][arm];
                        *entry = &*entry + &(coefficient.known()? * &weight);
                    }
                }
                Evaluated::Ok(weights)
            };
            let sums = circuit.sums.iter().map(summands).try_collect()?;
            let Some(packing) =
                Packing::new(sums, &vec![layout.arms; members.len()], Some(&own.counts))
            else {
                return Ok(None);
            };
            let Some(found) = self.evaluated(&circuit, &packing, counting, |counting, runs| {
                of_cohort(&packing, &own.counts, counting, runs)
            })?
            else {
                return Ok(None);
            };
            states.extend(
                found
                    .into_iter()
                    .map(|(values, count)| (values, count * &own.weight)),
            );
            if states.len() > 4 * caps::SUPPORT {
                return Ok(None);
            }
        }
        Ok(Some(states))
    }

    fn across(self, polys: &[RandomPoly], counting: Counting) -> Evaluated<Option<States>> {
        let circuit = Circuit::new(*self, polys, Summed::Groups)?;
        if circuit.sums.len() > SUMS {
            return Ok(None);
        }
        let parts = circuit
            .sums
            .iter()
            .map(|sum| self.parts(sum.terms().iter().cloned()))
            .collect_vec();
        let groups = parts
            .iter()
            .flat_map(|parts| parts.keys().copied())
            .sorted()
            .dedup()
            .collect_vec();
        let own = self.in_parallel(&groups, |this, group| {
            let polys = parts
                .iter()
                .map(|parts| parts.get(group).cloned().unwrap_or(RandomPoly::ZERO))
                .collect_vec();
            let states = Convolution(this).of_group(*group, &polys, counting)?;
            let merged = states.into_iter().into_grouping_map().sum();
            Ok(merged.into_iter().sorted().collect_vec())
        });
        let own: Vec<States> = match own {
            Err(Stop::Limit(limit)) if *limit == Limit::Support => return Ok(None),
            own => own?,
        };
        let summands = |sum: usize| -> Summands {
            own.iter()
                .map(|states| {
                    states
                        .iter()
                        .map(|(values, _)| values[sum].clone())
                        .collect()
                })
                .collect()
        };
        let Some(packing) = Packing::new(
            (0..parts.len()).map(summands).collect(),
            &own.iter().map(Vec::len).collect_vec(),
            None,
        ) else {
            return Ok(None);
        };
        let tallies = packing.shifts.iter().zip(own).map(|(shifts, states)| {
            shifts
                .iter()
                .cloned()
                .zip(states.into_iter().map(|(_, count)| count))
                .collect()
        });
        self.evaluated(&circuit, &packing, counting, |counting, runs| {
            of_independent(
                tallies.collect(),
                &packing.slots(),
                packing.is_one_sum(),
                counting,
                runs,
            )
        })
    }

    /// A group's parts of the sums. One part alone can also be walked.
    fn of_group(self, group: usize, polys: &[RandomPoly], counting: Counting) -> Evaluated<States> {
        if let Some(states) = self.within(group, polys, counting)? {
            return Ok(states);
        }
        let walk = Walk::new(self.space, self.options, polys);
        let most = if counting.can_walk {
            WALKED_PART
        } else {
            10 * caps::SUPPORT as u64
        };
        if polys.len() > 1 || walk.count > most.into() || !walk.can_compile() {
            return Err(Limit::Support.into());
        }
        Ok(walk
            .distribution(self.meter)?
            .points
            .into_iter()
            .map(|(value, count)| (vec![value], count))
            .collect())
    }

    /// The circuit's values in each state that `count` finds.
    fn evaluated(
        self,
        circuit: &Circuit,
        packing: &Packing,
        counting: Counting,
        count: impl FnOnce(Counting, Runs) -> Option<Tallies>,
    ) -> Evaluated<Option<States>> {
        let at = |packed: usize| circuit.at(&packing.unpacked(packed.into())).ok();
        let runs = || {
            let slots = packing.slots().to_usize()?;
            let changes = |values: &mut dyn Iterator<Item = usize>| {
                let found: Option<Vec<_>> = values
                    .map(|value| Some((value, at(value)?)))
                    .dedup_by(|a, b| a.as_ref().zip(b.as_ref()).is_some_and(|(a, b)| a.1 == b.1))
                    .take(RUNS + 1)
                    .collect();
                found.filter(|found| found.len() <= RUNS)
            };
            changes(&mut (0..slots).step_by(slots.div_ceil(SAMPLES)))?;
            let chunks = (0..slots).step_by(4096).collect_vec().into_par_iter();
            let found: Option<Vec<_>> = chunks
                .map(|first| changes(&mut (first..slots.min(first + 4096))))
                .collect();
            let starts = found?
                .into_iter()
                .flatten()
                .dedup_by(|a, b| a.1 == b.1)
                .map(|(start, _)| start)
                .collect_vec();
            (starts.len() <= RUNS).then_some(starts)
        };
        // Groups are counted in parallel, and each charges its own meter.
        let spent = AtomicU64::default();
        let tallies = count(
            Counting {
                spent: &spent,
                ..counting
            },
            &runs,
        );
        self.meter.charge_pass(spent.into_inner())?;
        let Some(tallies) = tallies else {
            return Ok(None);
        };
        self.meter
            .charge_pass(tallies.len() as u64 * circuit.size() / 4)?;
        self.options.progress.record(Method::Convolution);
        let state = |(packed, count)| Ok((circuit.at(&packing.unpacked(packed))?, count));
        let states: Vec<Evaluated<_>> = tallies
            .into_par_iter()
            .with_min_len(256)
            .map(state)
            .collect();
        states.into_iter().collect::<Evaluated<_>>().map(Some)
    }
}
