//! What the ways of counting a packed sum's values share: a budget, and runs of values that need not be told apart.

use std::sync::atomic::{AtomicU64, Ordering};

use num_bigint::{BigInt, BigUint};
use num_traits::{ToPrimitive, Zero};

use crate::budget::caps;
use crate::evaluation::{Method, Options};

/// Values with how often each occurs. Where runs were given, a run's first value stands for all of it.
pub type Tallies = Vec<(BigInt, BigUint)>;

/// An update of a sparse histogram costs about as much as adding so many machine words.
pub const WORDS_PER_ENTRY: u128 = 100;

/// Additions of a machine word that make a step of work.
pub const WORDS_PER_STEP: u64 = 10;

#[derive(Clone, Copy)]
pub struct Counting<'a> {
    pub options: &'a Options,
    /// Additions of one machine word, for a dense method.
    pub words: u64,
    /// Updates of one entry, for a sparse one.
    pub entries: u64,
    /// Whether there is a walk to fall back on. If not, a sparse method is tried whatever its estimate.
    pub can_walk: bool,
    /// The steps of work done so far, even by a method that gave up.
    pub spent: &'a AtomicU64,
}

/// The first values of the runs on which the answer is constant, if those are few. The first is 0.
pub type Runs<'a> = &'a dyn Fn() -> Option<Vec<usize>>;

impl Counting<'_> {
    /// Takes so many updates from the `entries` left; `None` if they do not fit.
    pub fn spend_entries(&self, entries: &mut u64, updates: u64) -> Option<()> {
        *entries = entries.checked_sub(updates)?;
        self.spent.fetch_add(updates, Ordering::Relaxed);
        Some(())
    }

    /// Records the cost of a dense method, which is within `self.words`.
    pub fn spend_words(&self, words: u128) {
        self.spent
            .fetch_add(words as u64 / WORDS_PER_STEP, Ordering::Relaxed);
    }

    /// The number of slots, if a dense method could hold them.
    pub fn dense_slots(slots: &BigInt, is_one_sum: bool) -> Option<u128> {
        slots
            .to_u128()
            .filter(|&slots| is_one_sum && slots <= 4 * caps::SUPPORT as u128)
    }

    /// The cost of a method that adds and holds so many words, if it fits.
    pub fn dense_cost(&self, method: Method, added: u128, held: u128) -> Option<u128> {
        let fits = added <= self.words.into()
            && held.saturating_mul(2 * 8) <= caps::CONVOLUTION_BYTES.into();
        if self.options.preferred == Some(method) {
            Some(0)
        } else {
            fits.then_some(added)
        }
    }

    /// The same for a method that updates at most so many entries.
    pub fn sparse_cost(&self, method: Method, updates: u128) -> Option<u128> {
        let fits = !self.can_walk || updates <= self.entries.into();
        if self.options.preferred == Some(method) {
            Some(0)
        } else {
            fits.then(|| updates.saturating_mul(WORDS_PER_ENTRY))
        }
    }
}

pub fn words(bits: u64) -> u128 {
    bits.div_ceil(64).into()
}

/// From how many values lie below each run but the first, and how many there are in all.
pub fn by_run(starts: &[usize], mut below: Vec<BigUint>, total: BigUint) -> Tallies {
    below.insert(0, BigUint::ZERO);
    below.push(total);
    let runs = starts
        .iter()
        .zip(below.windows(2))
        .map(|(&start, ends)| (start.into(), &ends[1] - &ends[0]));
    runs.filter(|(_, count)| !count.is_zero()).collect()
}
