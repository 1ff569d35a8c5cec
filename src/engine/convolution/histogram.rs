//! Counts of non-negative integers, and the one operation that a convolution needs on them.

use std::borrow::Cow;
use std::hash::Hash;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, ToPrimitive};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::budget::caps;

/// Words of the result that one task fills; they stay in cache while every part is added.
const WORDS_PER_TASK: usize = 2048;

/// A histogram with `shift` added to its values and its counts multiplied.
pub struct Shifted<'a, H> {
    pub of: &'a H,
    pub shift: &'a BigInt,
    pub times: &'a BigUint,
}

pub trait Histogram: Sized + Send + Sync {
    /// The value 0, once.
    fn only_zero() -> Self;
    /// The sum of the parts, of which there is at least one; `None` if it has too many entries.
    fn mix(parts: &[Shifted<Self>]) -> Option<Self>;
    /// What using it as a part costs, beyond any estimate made beforehand.
    fn entries(&self) -> u64;
    /// The values that occur, with their counts, unless there are too many.
    fn into_points(self) -> Option<Vec<(BigInt, BigUint)>>;
}

/// `None` if together they have too many entries.
pub fn mix_each<K: Send, H: Histogram>(mixtures: Vec<(K, Vec<Shifted<H>>)>) -> Option<Vec<(K, H)>> {
    let held = AtomicU64::new(0);
    let mix = |(key, parts): (K, Vec<Shifted<H>>)| {
        let mixed = H::mix(&parts)?;
        (held.fetch_add(mixed.entries(), Relaxed) + mixed.entries() <= caps::SUPPORT as u64)
            .then_some((key, mixed))
    };
    mixtures.into_par_iter().map(mix).collect()
}

/// A value of a sparse histogram: `u128` where the largest fits, and else `BigInt`.
pub trait Packed: Clone + Default + Eq + Hash + Send + Sync + Into<BigInt> {
    /// What an entry costs, in entries of machine words.
    const COST: u64;
    fn of(value: &BigInt) -> Self;
    fn plus(&self, other: &Self) -> Self;
}

impl Packed for u128 {
    const COST: u64 = 1;

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn of(value: &BigInt) -> Self {
        value.to_u128().expect("the span was checked to fit")
    }
}

impl Packed for BigInt {
    const COST: u64 = 3;

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn of(value: &BigInt) -> Self {
        value.clone()
    }
}

/// For values far apart.
pub struct Sparse<K>(pub FxHashMap<K, BigUint>);

impl<K: Packed> Histogram for Sparse<K> {
    fn only_zero() -> Self {
        Self(FxHashMap::from_iter([(K::default(), BigUint::one())]))
    }

    fn mix(parts: &[Shifted<Self>]) -> Option<Self> {
        let mut counts: FxHashMap<K, BigUint> = FxHashMap::default();
        for part in parts {
            let shift = K::of(part.shift);
            for (value, count) in &part.of.0 {
                let sum = counts.entry(value.plus(&shift)).or_default();
                if part.times.is_one() {
                    *sum += count
                } else {
                    *sum += count * part.times
                }
                if counts.len() > caps::SUPPORT {
                    return None;
                }
            }
        }
        Some(Self(counts))
    }

    fn entries(&self) -> u64 {
        let longest = self
            .0
            .values()
            .take(8)
            .map(BigUint::bits)
            .max()
            .unwrap_or(0);
        self.0.len() as u64 * (K::COST + longest / 1024)
    }

    fn into_points(self) -> Option<Vec<(BigInt, BigUint)>> {
        (self.0.len() <= caps::SUPPORT).then(|| {
            self.0
                .into_iter()
                .map(|(value, count)| (value.into(), count))
                .collect()
        })
    }
}

/// A slot for every value from `first` on. Each slot is wide enough for the total of all counts, so
/// no carry ever leaves one, and the slots can be added as if they were one long integer.
pub struct Dense {
    first: usize,
    /// Words in a slot, least significant first.
    width: usize,
    words: Vec<u64>,
    total: BigUint,
}

impl Dense {
    fn slots(&self) -> usize {
        self.words.len() / self.width
    }

    /// One more than the largest value.
    pub fn end(&self) -> usize {
        self.first + self.slots()
    }

    pub fn total(&self) -> &BigUint {
        &self.total
    }

    /// The words of each value's count, from the value 0 on.
    pub fn every_count(&self) -> impl Iterator<Item = &[u64]> {
        std::iter::repeat_n(&[][..], self.first).chain(self.words.chunks(self.width))
    }

    fn widened(&self, width: usize) -> Cow<'_, [u64]> {
        if width == self.width {
            return Cow::Borrowed(&self.words);
        }
        let mut words = vec![0; self.slots() * width];
        for (wide, narrow) in words.chunks_mut(width).zip(self.words.chunks(self.width)) {
            wide[..self.width].copy_from_slice(narrow);
        }
        Cow::Owned(words)
    }
}

impl Histogram for Dense {
    fn only_zero() -> Self {
        Self {
            first: 0,
            width: 1,
            words: vec![1],
            total: BigUint::one(),
        }
    }

    fn mix(parts: &[Shifted<Self>]) -> Option<Self> {
        let start = |part: &Shifted<Self>| {
            part.of.first
                + part
                    .shift
                    .to_usize()
                    .expect("the span was checked to be small")
        };
        let total: BigUint = parts.iter().map(|part| &part.of.total * part.times).sum();
        let width = total.iter_u64_digits().len();
        let first = parts.iter().map(start).min().unwrap_or(0);
        let end = parts
            .iter()
            .map(|part| start(part) + part.of.slots())
            .max()
            .unwrap_or(0);
        let sources = parts
            .chunk_by(|a, b| std::ptr::eq(a.of, b.of))
            .map(|run| (run[0].of.widened(width), run))
            .collect_vec();
        let mut words = vec![0; (end - first) * width];
        let task_words = WORDS_PER_TASK.div_ceil(width) * width;
        words
            .par_chunks_mut(task_words)
            .enumerate()
            .with_min_len(4)
            .for_each(|(task, target)| {
                let target_start = task * task_words;
                for (source, run) in &sources {
                    for part in *run {
                        let source_start = (start(part) - first) * width;
                        let from = target_start.max(source_start);
                        let to = (target_start + target.len()).min(source_start + source.len());
                        for (place, digit) in part
                            .times
                            .iter_u64_digits()
                            .enumerate()
                            .filter(|_| from < to)
                        {
                            // The words that this shift drops from the last slot are zero, as the product fits.
                            add_multiple(
                                &mut target[from - target_start + place..to - target_start],
                                &source[from - source_start..],
                                digit,
                            );
                        }
                    }
                }
            });
        Some(Self {
            first,
            width,
            words,
            total,
        })
    }

    fn entries(&self) -> u64 {
        0
    }

    fn into_points(self) -> Option<Vec<(BigInt, BigUint)>> {
        let occupied = || {
            (self.first..)
                .zip(self.words.chunks(self.width))
                .filter(|(_, slot)| slot.iter().any(|&word| word != 0))
        };
        let count = |slot: &[u64]| {
            BigUint::new(
                slot.iter()
                    .flat_map(|&word| [word as u32, (word >> 32) as u32])
                    .collect(),
            )
        };
        (occupied().count() <= caps::SUPPORT).then(|| {
            occupied()
                .map(|(value, slot)| (value.into(), count(slot)))
                .collect()
        })
    }
}

fn add_multiple(target: &mut [u64], source: &[u64], factor: u64) {
    let mut carry = 0u64;
    for (target, &source) in target.iter_mut().zip(source) {
        // Three words of this kind always fit in two.
        let partial = u128::from(source)
            .wrapping_mul(factor.into())
            .wrapping_add((*target).into());
        let sum = partial.wrapping_add(carry.into());
        (*target, carry) = (sum as u64, (sum >> 64) as u64);
    }
}
