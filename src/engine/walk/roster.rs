//! Going through the assignments of one joint pattern.
//!
//! The last members' columns are tabulated once, for every way to assign them. Each assignment of
//! the first members then adds its offsets to a whole table, which makes flat batches.

use std::ops::Range;

use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::lanes::Lane;
use super::program::{self, BATCH, Batch, Instruction, Lanes, Program};
use super::sinks::{Gathered, Goal, Sink};
use crate::budget::Limit;
use crate::design::multinomial;
use crate::engine::space::Patterns;
use crate::evaluation::{Evaluated, Stretch};

/// The most entries in the tables, over all columns, so that they stay in the second-level cache.
const TABLE_ENTRIES: usize = 100_000;
/// The most members that the tables cover.
const TABLE_MEMBERS: usize = 64;
/// A walk is cut into this many tasks, each of at least so many assignments.
const TASKS: u64 = 1024;
const TASK_ASSIGNMENTS: u64 = 20_000;

/// How many more members of the current cohort each arm must get.
type Left = SmallVec<[usize; 4]>;

struct Segment {
    /// The layout's number for its first member.
    first_member: usize,
    /// Its members' places in the walk.
    places: Range<usize>,
    counts: Left,
}

/// The members that a walk assigns, cohort after cohort.
pub struct Roster {
    arms: usize,
    cohorts: Vec<Segment>,
}

/// Columns for every assignment of the members from some place on.
#[derive(Clone)]
struct Tails<L> {
    rows: usize,
    columns: Vec<Vec<L>>,
}

/// An assignment of the members before `place`.
#[derive(Clone)]
struct Head<L> {
    cohort: usize,
    place: usize,
    left: Left,
    offsets: Vec<L>,
}

/// A walk in one integer type.
struct Run<'a, L> {
    members: &'a Roster,
    /// For each place and arm, a weight in each column. A cohort's commonest arm has zeros.
    weights: Vec<Vec<L>>,
    /// Where heads end and tails begin.
    split: usize,
    tails: FxHashMap<Left, Tails<L>>,
}

impl Segment {
    fn commonest_arm(&self) -> usize {
        self.counts.iter().position_max().unwrap_or(0)
    }
}

impl Roster {
    pub fn new(arms: usize) -> Self {
        Self {
            arms,
            cohorts: Vec::new(),
        }
    }

    /// Cells are added in the layout's order.
    pub fn add(&mut self, members: Range<usize>, counts: &[usize]) {
        let places = self.len()..self.len() + members.len();
        self.cohorts.push(Segment {
            first_member: members.start,
            places,
            counts: counts.into(),
        });
    }

    pub fn len(&self) -> usize {
        self.cohorts.last().map_or(0, |cohort| cohort.places.end)
    }

    pub fn place_of(&self, member: usize) -> usize {
        let cohort = &self.cohorts[self
            .cohorts
            .partition_point(|cohort| cohort.first_member <= member)
            - 1];
        cohort.places.start + member - cohort.first_member
    }

    pub fn walk<L: Lane>(
        &self,
        program: &Program,
        goal: Goal,
        progress: &Stretch,
        is_interrupted: &(dyn Fn() -> bool + Sync),
    ) -> Evaluated<Gathered> {
        let count = self
            .cohorts
            .iter()
            .map(|cohort| u64::try_from(multinomial(&cohort.counts)).unwrap_or(u64::MAX))
            .fold(1, u64::saturating_mul);
        let (run, first) = Run::<L>::new(self, &program.columns, count);
        let mut heads = std::collections::VecDeque::from([first]);
        let mut tasks = Vec::new();
        while ((heads.len() + tasks.len()) as u64) < TASKS.min(count / TASK_ASSIGNMENTS)
            && let Some(head) = heads.pop_front()
        {
            if head.place == run.split {
                tasks.push(head)
            } else {
                run.extend(head, |next| heads.push_back(next))
            }
        }
        tasks.extend(heads);
        // Each thread keeps one sink and takes tasks in turn, so memory does not grow with their number.
        let next_task = std::sync::atomic::AtomicUsize::new(0);
        let worker = |_| {
            // Its own copy, so that no other thread writes to the cache lines that it is read from.
            let instructions: Vec<Instruction<L>> = program
                .instructions
                .iter()
                .map(|step| step.map(L::from_big, |register| register))
                .collect();
            let mut sink = Sink::new(goal, &program.outputs);
            let mut registers =
                vec![Lanes(std::array::from_fn(|_| L::from(0))); instructions.len()];
            while let Some(head) =
                tasks.get(next_task.fetch_add(1, std::sync::atomic::Ordering::Relaxed))
            {
                let before = sink.visited;
                run.complete(head.clone(), |offsets, tails| {
                    if is_interrupted() {
                        return Err(Limit::Interrupted.into());
                    }
                    (0..tails.rows).step_by(BATCH).try_for_each(|start| {
                        let batch = Batch {
                            offsets,
                            tails: &tails.columns,
                            rows: start..tails.rows.min(start + BATCH),
                        };
                        program::run(&instructions, &batch, &mut registers);
                        sink.take(&registers, batch.rows.len())
                    })
                })?;
                progress.advance(sink.visited - before);
            }
            Ok(sink)
        };
        let workers = (0..rayon::current_num_threads().min(tasks.len()))
            .into_par_iter()
            .map(worker);
        workers
            .try_reduce(|| Sink::new(goal, &program.outputs), Sink::merge)
            .map(Sink::finish)
    }
}

/// The number of a group's assignments, found by going through them.
pub fn count_by_listing(patterns: &Patterns, arms: usize) -> u64 {
    let mut count = 0;
    for pattern in &patterns.list {
        let mut members = Roster::new(arms);
        for counts in pattern.counts.chunks(arms) {
            members.add(
                members.len()..members.len() + counts.iter().sum::<usize>(),
                counts,
            );
        }
        let (run, first) = Run::<i64>::new(&members, &[], u64::MAX);
        let listed = run.complete(first, |_, tails| {
            count += tails.rows as u64;
            Ok(())
        });
        listed.expect("counting cannot fail");
    }
    count
}

impl<'a, L: Lane> Run<'a, L> {
    /// Also returns the head that assigns no member.
    fn new(members: &'a Roster, columns: &[program::Column], count: u64) -> (Self, Head<L>) {
        let mut offsets = columns
            .iter()
            .map(|column| L::from_big(&column.constant))
            .collect_vec();
        let mut weights = Vec::with_capacity(members.len() * members.arms);
        for cohort in &members.cohorts {
            for place in cohort.places.clone() {
                let own = |arm: usize| {
                    columns
                        .iter()
                        .map(|column| L::from_big(&column.weights[place * members.arms + arm]))
                        .collect_vec()
                };
                let common = own(cohort.commonest_arm());
                add(&mut offsets, &common);
                let removed = common
                    .iter()
                    .map(|weight| weight.times(&L::from(-1)))
                    .collect_vec();
                weights.extend((0..members.arms).map(own).update(|own| add(own, &removed)));
            }
        }
        let nothing_left: Left = smallvec![0; members.arms];
        let tails = FxHashMap::from_iter([(
            nothing_left.clone(),
            Tails {
                rows: 1,
                columns: vec![vec![L::from(0)]; columns.len()],
            },
        )]);
        let mut run = Self {
            members,
            weights,
            split: members.len(),
            tails,
        };
        // Building a table is not worth more than a small share of the walk.
        let rows = (TABLE_ENTRIES / columns.len().max(1))
            .max(2 * BATCH)
            .min((count / 16).max(2 * BATCH as u64) as usize);
        run.tabulate(rows);
        let left = members
            .cohorts
            .first()
            .map_or(nothing_left, |cohort| cohort.counts.clone());
        (
            run,
            Head {
                cohort: 0,
                place: 0,
                left,
                offsets,
            },
        )
    }

    /// Moves the split back one member at a time, while the tables have at most so many rows.
    fn tabulate(&mut self, most_rows: usize) {
        let (members, arms) = (self.members, self.members.arms);
        let places = members.cohorts.iter().rev().flat_map(|cohort| {
            cohort
                .places
                .clone()
                .rev()
                .map(move |place| (cohort, place))
        });
        for (cohort, place) in places.take(TABLE_MEMBERS) {
            let mut ways = Vec::new();
            for (left, tails) in &self.tails {
                // After a cohort's last member come all assignments of the later cohorts.
                let left = if place + 1 == cohort.places.end {
                    smallvec![0; arms]
                } else {
                    left.clone()
                };
                ways.extend(
                    (0..arms)
                        .filter(|&arm| left[arm] < cohort.counts[arm])
                        .map(|arm| (left.clone(), arm, tails)),
                );
            }
            if ways.iter().map(|(_, _, tails)| tails.rows).sum::<usize>() > most_rows {
                return;
            }
            let mut longer: FxHashMap<Left, Tails<L>> = FxHashMap::default();
            for (mut left, arm, tails) in ways {
                left[arm] += 1;
                let table = longer.entry(left).or_insert_with(|| Tails {
                    rows: 0,
                    columns: vec![Vec::new(); tails.columns.len()],
                });
                table.rows += tails.rows;
                for ((column, shorter), weight) in table
                    .columns
                    .iter_mut()
                    .zip(&tails.columns)
                    .zip(&self.weights[place * arms + arm])
                {
                    column.extend(shorter.iter().map(|tail| tail.plus(weight)));
                }
            }
            (self.tails, self.split) = (longer, place);
        }
    }

    /// Gives the next member each arm that it can get. The head must be short of the split.
    fn extend(&self, head: Head<L>, mut visit: impl FnMut(Head<L>)) {
        let (cohort, arms) = (&self.members.cohorts[head.cohort], self.members.arms);
        let common = cohort.commonest_arm();
        // Once only the commonest arm is left, its zero weights let the rest of the cohort be skipped.
        let only_common = head.left[common] == cohort.places.end - head.place;
        let stride = if only_common {
            cohort.places.end.min(self.split) - head.place
        } else {
            1
        };
        for arm in (0..arms).filter(|&arm| head.left[arm] > 0) {
            let mut next = head.clone();
            add(&mut next.offsets, &self.weights[head.place * arms + arm]);
            next.left[arm] -= stride;
            next.place += stride;
            if let Some(following) = self
                .members
                .cohorts
                .get(head.cohort + 1)
                .filter(|_| next.place == cohort.places.end)
            {
                (next.cohort, next.left) = (head.cohort + 1, following.counts.clone());
            }
            visit(next);
        }
    }

    /// Visits every way to extend a head to the split, with the table that completes it.
    fn complete(
        &self,
        head: Head<L>,
        mut visit: impl FnMut(&[L], &Tails<L>) -> Evaluated<()>,
    ) -> Evaluated<()> {
        let mut open = vec![head];
        while let Some(head) = open.pop() {
            if head.place == self.split {
                visit(&head.offsets, &self.tails[&head.left])?;
            } else {
                self.extend(head, |next| open.push(next));
            }
        }
        Ok(())
    }
}

fn add<L: Lane>(sums: &mut [L], terms: &[L]) {
    sums.iter_mut()
        .zip(terms)
        .for_each(|(sum, term)| *sum = sum.plus(term));
}
