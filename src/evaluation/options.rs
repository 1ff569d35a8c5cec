//! How a job runs. No option changes a value.

use std::sync::Arc;

use super::progress::{Method, Progress};
use crate::budget::{Meter, caps};
use crate::language::Claim;
use crate::table::Table;

/// Settings shared by every command.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// Which evaluator answers `check`, `eval` and `dist`.
    pub engine: Engine,
    /// Worker threads; one a core by default.
    pub threads: Option<usize>,
    /// The most assignments that one pass may list.
    pub max_assignments: Option<u64>,
    /// The most steps of arithmetic for one claim on one table, apart from passes over assignments.
    pub max_work: Option<u64>,
    /// Where a claim's `naturals` stop, outside a proof for all sizes.
    pub max_natural: Option<u32>,
    /// The part of the claims that `check`, `prove` and `repair` decide; all of them by default.
    pub shard: Option<Shard>,
    /// Counters that another thread can read while the job runs.
    pub progress: Arc<Progress>,
    /// For work that may be given up: the most steps on one table, passes included.
    pub(crate) budget: Option<u64>,
    /// Whether a proof may skip what symmetry or the size assumptions make needless.
    pub(crate) avoids_shortcuts: bool,
    /// Whether a proof goes through the assignments to clear weights and random divisors that hold unknowns.
    pub(crate) clears_by_listing: bool,
    /// A method that is used wherever it can be, whatever it costs.
    pub(crate) preferred: Option<Method>,
}

impl Options {
    /// For tests, and no part of the stable interface: makes a proof take no shortcut.
    #[doc(hidden)]
    pub fn without_shortcuts(self) -> Self {
        Self {
            avoids_shortcuts: true,
            ..self
        }
    }

    /// For tests, and no part of the stable interface: makes small jobs use a method meant for large ones.
    #[doc(hidden)]
    pub fn preferring(self, method: Method) -> Self {
        Self {
            preferred: Some(method),
            ..self
        }
    }

    /// The same options for work that is given up after so many steps on one table.
    pub(crate) fn within_budget(&self, steps: u64) -> Self {
        Self {
            budget: Some(steps),
            ..self.clone()
        }
    }

    /// Where `naturals` stop.
    pub(crate) fn last_natural(&self) -> u32 {
        self.max_natural.unwrap_or(caps::NATURAL)
    }

    /// The same, if the claim runs over them.
    pub(crate) fn last_natural_in(&self, claim: &Claim) -> Option<u32> {
        claim.runs_over_naturals().then(|| self.last_natural())
    }

    /// The most assignments, or outcomes of draws, at which a formula is evaluated afresh.
    pub(crate) fn listing_limit(&self) -> u64 {
        self.max_assignments.unwrap_or(caps::REFERENCE_ASSIGNMENTS)
    }

    pub(crate) fn assignment_limit(&self) -> u64 {
        self.max_assignments.unwrap_or(caps::ASSIGNMENTS)
    }

    /// The budget for one value, or one claim, on this table.
    pub(crate) fn meter(&self, table: &Table) -> Meter {
        let for_size = caps::WORK_PER_OUTCOME * (table.units() * table.arms()) as u64;
        Meter::allowing(self.max_work.unwrap_or(caps::WORK + for_size))
            .at_most(self.budget.unwrap_or(u64::MAX))
            .until(&self.progress.interrupted)
    }
}

/// An evaluator.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Engine {
    /// The fastest exact method for each formula
    #[default]
    Auto,
    /// Every whole-table assignment, in big rationals
    Reference,
}

/// One of several parts of a run. It is written, and parsed, as `2/5`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    /// Claims are dealt out in turn, which spreads costly neighbours over the shards.
    pub(crate) fn has(self, place: usize) -> bool {
        place % self.count + 1 == self.number
    }
}

impl std::str::FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parsed = || {
            let (number, count) = text.split_once('/')?;
            Some(Self {
                number: number.trim().parse().ok()?,
                count: count.trim().parse().ok()?,
            })
        };
        parsed()
            .filter(|shard| (1..=shard.count).contains(&shard.number))
            .ok_or("write K/N, with K from 1 to N, such as 2/5")
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}/{}", self.number, self.count)
    }
}
