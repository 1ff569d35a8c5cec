//! Counting the values of a sum over a cohort's members, among assignments with given arm sizes.

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use num_traits::{ToPrimitive, Zero};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::counting::{Counting, Runs, Tallies, by_run, words};
use super::histogram::{self, Dense, Histogram, Shifted, Sparse};
use super::packing::Packing;
use crate::design::multinomial;
use crate::evaluation::Method;

/// So many members, each of which adds this under each arm.
type MemberKind<'a> = (usize, &'a Vec<BigInt>);

/// Partial sums, by how many members each arm has so far.
type Layer<H> = Vec<(Vec<usize>, H)>;

pub fn of_cohort(
    packing: &Packing,
    counts: &[usize],
    counting: Counting,
    runs: Runs,
) -> Option<Tallies> {
    // In ascending order the partial sums stay narrow for longest.
    let members = packing
        .shifts
        .iter()
        .sorted()
        .map(|own| (1, own))
        .collect_vec();
    // The largest kind comes last, where it has only one way to fill the arms.
    let kinds = members
        .iter()
        .map(|(_, own)| *own)
        .dedup_with_count()
        .sorted_by_key(|(size, _)| *size)
        .collect_vec();
    let fillings = counts
        .iter()
        .sorted()
        .rev()
        .skip(1)
        .fold(1u128, |ways, &count| ways.saturating_mul(count as u128 + 1));
    let (slots, steps) = (packing.slots(), members.len() as u128);
    let most_states = slots
        .to_u128()
        .unwrap_or(u128::MAX)
        .saturating_mul(fillings);
    let ways = |(size, _): &MemberKind| {
        multinomial(&[*size, counts.len() - 1])
            .to_u128()
            .unwrap_or(u128::MAX)
    };
    // Bounds on the updates that take in some kinds, and on the states that result.
    let bounds = |kinds: &[MemberKind]| {
        kinds
            .iter()
            .fold((0u128, 1u128), |(updates, states), kind| {
                let own = states.saturating_mul(ways(kind));
                (updates.saturating_add(own), own.min(most_states))
            })
    };
    let dense_slots = Counting::dense_slots(&slots, packing.is_one_sum());
    let dense = dense_slots.and_then(|slots| {
        let held = fillings.saturating_mul(slots * words(multinomial(counts).bits())) / 2;
        let added = held
            .saturating_add(fillings.saturating_mul(200))
            .saturating_mul(steps)
            / 2;
        counting.dense_cost(Method::Convolution, added, held)
    });
    let (updates, states) = bounds(&kinds[..kinds.len() - 1]);
    let sparse = counting.sparse_cost(Method::MergedStates, updates.saturating_add(states));
    let in_halves = |middle: usize| {
        let (before, after) = (bounds(&kinds[..middle]), bounds(&kinds[middle + 1..]));
        // Looking a state up is quicker than making one.
        let updates = before
            .0
            .saturating_add(after.0)
            .saturating_add(before.1.saturating_mul(ways(&kinds[middle])) / 2);
        // Finding the runs takes a look at every value.
        let updates = updates.saturating_add(4 * dense_slots?);
        Some((
            counting
                .sparse_cost(Method::Halves, updates)
                .filter(|_| updates <= counting.entries.into())?,
            middle,
        ))
    };
    let halves = (0..kinds.len()).filter_map(in_halves).min();
    if let Some((cost, middle)) = halves
        && [dense, sparse]
            .into_iter()
            .flatten()
            .all(|other| cost < other)
        && let Some(starts) = runs()
    {
        counting.options.progress.record(Method::Halves);
        return by_halves(&kinds, middle, counts, &starts, counting);
    }
    let densely = || {
        counting.spend_words(dense?);
        layer::<Dense>(&members, counts, counting)?
            .pop()?
            .1
            .into_points()
    };
    if dense.is_some_and(|dense| sparse.is_none_or(|sparse| dense <= sparse)) {
        return densely();
    }
    sparse?;
    counting.options.progress.record(Method::MergedStates);
    let merged = match slots.to_u128() {
        Some(_) => layer::<Sparse<u128>>(&kinds, counts, counting)
            .and_then(|mut last| last.pop()?.1.into_points()),
        None => layer::<Sparse<BigInt>>(&kinds, counts, counting)
            .and_then(|mut last| last.pop()?.1.into_points()),
    };
    merged.or_else(densely)
}

/// Every way to share `size` members among arms that have this much room.
fn sharings(size: usize, room: &[usize]) -> Vec<Vec<usize>> {
    let Some((&last, earlier)) = room.split_last() else {
        return vec![Vec::new()];
    };
    let least = size.saturating_sub(earlier.iter().sum());
    let with_last = |own| {
        sharings(size - own, earlier)
            .into_iter()
            .update(move |sharing| sharing.push(own))
    };
    (least..=size.min(last)).flat_map(with_last).collect()
}

fn shift_of(sharing: &[usize], shifts: &[BigInt]) -> BigInt {
    sharing
        .iter()
        .zip(shifts)
        .map(|(count, shift)| shift * count)
        .sum()
}

/// `None` past the budget of entries.
fn layer<H: Histogram>(
    kinds: &[MemberKind],
    counts: &[usize],
    counting: Counting,
) -> Option<Layer<H>> {
    let mut entries = counting.entries;
    let mut layer = vec![(vec![0; counts.len()], H::only_zero())];
    for &(size, shifts) in kinds {
        if counting.options.progress.is_interrupted() {
            return None;
        }
        let mut moves = Vec::new();
        for (filled, histogram) in &layer {
            let own = sharings(
                size,
                &counts
                    .iter()
                    .zip(filled)
                    .map(|(count, filled)| count - filled)
                    .collect_vec(),
            );
            counting.spend_entries(
                &mut entries,
                histogram.entries().saturating_mul(own.len() as u64),
            )?;
            moves.push(own);
        }
        let effects: FxHashMap<_, _> = (moves.iter().flatten().unique())
            .map(|sharing| (sharing, (shift_of(sharing, shifts), multinomial(sharing))))
            .collect();
        let mut sources: FxHashMap<Vec<usize>, Vec<Shifted<H>>> = FxHashMap::default();
        for ((filled, of), own) in layer.iter().zip(&moves) {
            for sharing in own {
                let (shift, times) = &effects[sharing];
                sources
                    .entry(filled.iter().zip(sharing).map(|(a, b)| a + b).collect())
                    .or_default()
                    .push(Shifted { of, shift, times });
            }
        }
        layer = histogram::mix_each(sources.into_iter().collect())?;
    }
    Some(layer)
}

/// Only how many sums lie below each run. For each state of the kinds up to the middle one, that is
/// looked up among the running totals of the later kinds, so the last states are never made.
fn by_halves(
    kinds: &[MemberKind],
    middle: usize,
    counts: &[usize],
    starts: &[usize],
    counting: Counting,
) -> Option<Tallies> {
    let sorted = |kinds| {
        let each = layer::<Sparse<u128>>(kinds, counts, counting)?.into_iter();
        Some(
            each.map(|(filled, sums)| {
                (
                    filled,
                    sums.0
                        .into_iter()
                        .sorted_by_key(|(sum, _)| *sum)
                        .collect_vec(),
                )
            })
            .collect::<FxHashMap<_, _>>(),
        )
    };
    let (before, mut after) = (sorted(&kinds[..middle])?, sorted(&kinds[middle + 1..])?);
    for sums in after.values_mut() {
        (1..sums.len()).for_each(|at| sums[at].1 = &sums[at].1 + &sums[at - 1].1);
    }
    let (size, shifts) = kinds[middle];
    let below = |start: usize| {
        let own = before.par_iter().map(|(filled, earlier)| {
            let room = counts
                .iter()
                .zip(filled)
                .map(|(count, filled)| count - filled)
                .collect_vec();
            let with = |sharing: Vec<usize>| {
                let later = after.get(
                    &room
                        .iter()
                        .zip(&sharing)
                        .map(|(room, own)| room - own)
                        .collect_vec(),
                )?;
                let left = (start as u128).checked_sub(shift_of(&sharing, shifts).to_u128()?)?;
                let mut ways = BigUint::zero();
                for (sum, count) in earlier.iter().take_while(|(sum, _)| *sum < left) {
                    let fitting = later.partition_point(|(other, _)| sum + other < left);
                    ways += fitting
                        .checked_sub(1)
                        .map_or(BigUint::ZERO, |last| count * &later[last].1);
                }
                Some((sharing, ways))
            };
            sharings(size, &room)
                .into_iter()
                .filter_map(with)
                .collect_vec()
        });
        let mut by_sharing: FxHashMap<Vec<usize>, BigUint> = FxHashMap::default();
        own.flatten_iter()
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|(sharing, ways)| *by_sharing.entry(sharing).or_default() += ways);
        by_sharing
            .into_iter()
            .map(|(sharing, ways)| ways * multinomial(&sharing))
            .sum()
    };
    Some(by_run(
        starts,
        starts[1..].iter().map(|&start| below(start)).collect(),
        multinomial(counts),
    ))
}
