//! How a job runs. No option changes an answer.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::limits;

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
    /// Counters that another thread can read while the job runs.
    pub progress: Arc<Progress>,
}

impl Options {
    pub(crate) fn assignment_limit(&self) -> u64 {
        self.max_assignments.unwrap_or(limits::ASSIGNMENTS)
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

/// How far a job has come.
#[derive(Debug, Default)]
pub struct Progress {
    pub(crate) tasks: Counter,
    pub(crate) assignments: Counter,
}

impl Progress {
    /// Claims, shapes or candidate repairs: how many are done, and how many are known.
    pub fn tasks(&self) -> (u64, u64) {
        self.tasks.read()
    }

    /// Assignments in the passes now running: how many are done, and how many there are.
    pub fn assignments(&self) -> (u64, u64) {
        self.assignments.read()
    }
}

#[derive(Debug, Default)]
pub(crate) struct Counter {
    done: AtomicU64,
    total: AtomicU64,
}

impl Counter {
    /// Adds a stretch of work, which leaves the counter again when it is dropped.
    pub fn begin(&self, total: u64) -> Stretch<'_> {
        self.total.fetch_add(total, Ordering::Relaxed);
        Stretch { counter: self, done: AtomicU64::new(0), total }
    }

    fn read(&self) -> (u64, u64) {
        (self.done.load(Ordering::Relaxed), self.total.load(Ordering::Relaxed))
    }
}

pub(crate) struct Stretch<'a> {
    counter: &'a Counter,
    done: AtomicU64,
    total: u64,
}

impl Stretch<'_> {
    pub fn advance(&self, steps: u64) {
        self.done.fetch_add(steps, Ordering::Relaxed);
        self.counter.done.fetch_add(steps, Ordering::Relaxed);
    }
}

impl Drop for Stretch<'_> {
    fn drop(&mut self) {
        self.counter.done.fetch_sub(*self.done.get_mut(), Ordering::Relaxed);
        self.counter.total.fetch_sub(self.total, Ordering::Relaxed);
    }
}
