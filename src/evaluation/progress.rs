//! Counters that another thread can read while a job runs.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

/// How far a job has come.
#[derive(Debug, Default)]
pub struct Progress {
    pub(crate) claims: Counter,
    pub(crate) shapes: Counter,
    pub(crate) assignments: Counter,
    pub(crate) convolution: Counter,
    pub(crate) interrupted: Arc<AtomicBool>,
    methods: [AtomicBool; Method::ALL.len()],
}

/// For tests, and no part of the stable interface: a way in which a value was found.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Method {
    /// Moments, by counting assignments.
    Moments,
    /// The joint distribution of some sums, by any of the next three methods or by dense histograms.
    Convolution,
    /// Sparse histograms, with equal members counted together.
    MergedStates,
    /// Two such halves, of which only the wanted tails are joined.
    Halves,
    /// Number-theoretic transforms.
    Transform,
    /// A compiled pass over assignments.
    Walk,
    /// A list of the assignments that meet `given`.
    Listing,
    /// A formula with no lowered form, worked out at each assignment in turn.
    Tabulation,
    /// The reference evaluator, answering in the engine's place.
    Reference,
    /// A layout without the arms that `given` rules out for single members.
    Narrowing,
    /// A walk that leaves out the patterns which settle its values.
    Skipping,
    /// A proof under `any` that lists only the designs with few assignments.
    SmallDesigns,
    /// A pass over the draws, and over the assignments with them.
    Draws,
}

impl Method {
    const ALL: [Self; 13] = [
        Self::Moments,
        Self::Convolution,
        Self::MergedStates,
        Self::Halves,
        Self::Transform,
        Self::Walk,
        Self::Listing,
        Self::Tabulation,
        Self::Reference,
        Self::Narrowing,
        Self::Skipping,
        Self::SmallDesigns,
        Self::Draws,
    ];
}

impl Progress {
    /// Makes the job give up soon. Whatever it has not decided is then `incomplete`.
    pub fn interrupt(&self) {
        self.interrupted.store(true, Ordering::Relaxed);
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    pub(crate) fn record(&self, method: Method) {
        // Reading first keeps threads from contending for the flag.
        if !self.methods[method as usize].load(Ordering::Relaxed) {
            self.methods[method as usize].store(true, Ordering::Relaxed);
        }
    }

    /// For tests, and no part of the stable interface: the methods that have run.
    #[doc(hidden)]
    pub fn methods(&self) -> Vec<Method> {
        let has_run = |method: &Method| self.methods[*method as usize].load(Ordering::Relaxed);
        Method::ALL.into_iter().filter(has_run).collect()
    }

    /// The counters that are now in use, from the whole job inwards: what each counts, how much of
    /// that is done, and how much there is.
    pub fn counters(&self) -> Vec<(&'static str, u64, u64)> {
        [
            ("claims", &self.claims),
            ("shapes", &self.shapes),
            ("assignments", &self.assignments),
            ("convolution", &self.convolution),
        ]
        .map(|(name, counter)| {
            (
                name,
                counter.done.load(Ordering::Relaxed),
                counter.total.load(Ordering::Relaxed),
            )
        })
        .into_iter()
        .filter(|&(.., total)| total > 0)
        .collect()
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
        Stretch {
            counter: self,
            done: AtomicU64::new(0),
            total,
        }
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
        self.counter
            .done
            .fetch_sub(*self.done.get_mut(), Ordering::Relaxed);
        self.counter.total.fetch_sub(self.total, Ordering::Relaxed);
    }
}
