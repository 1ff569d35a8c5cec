//! Counting the values of a sum of independent parts.

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;
use rayon::prelude::*;

use super::counting::{Counting, Runs, Tallies, words};
use super::histogram::{Dense, Histogram, Shifted, Sparse};
use super::transform::Transform;
use crate::evaluation::Method;

/// `slots` bounds the sum.
pub fn of_independent(
    mut parts: Vec<Tallies>,
    slots: &BigInt,
    is_one_sum: bool,
    counting: Counting,
    runs: Runs,
) -> Option<Tallies> {
    let options = counting.options;
    let reach = |part: &Tallies| {
        part.iter()
            .map(|(value, _)| value)
            .max()
            .cloned()
            .unwrap_or_default()
    };
    let bits = |part: &Tallies| part.iter().map(|(_, count)| count).sum::<BigUint>().bits();
    parts.sort_by_cached_key(reach);
    let most = slots.to_u128().unwrap_or(u128::MAX);
    let (mut added, mut so_far, mut all_bits, mut updates, mut states) =
        (0u128, 1u128, 0, 0u128, 1u128);
    for part in &parts {
        all_bits += bits(part);
        added = added.saturating_add(
            so_far.saturating_mul(words(all_bits) * part.len() as u128 * words(bits(part))),
        );
        so_far = so_far.saturating_add(reach(part).to_u128().unwrap_or(most));
        states = states.saturating_mul(part.len() as u128);
        (updates, states) = (updates.saturating_add(states), states.min(most));
    }
    let dense_slots = Counting::dense_slots(slots, is_one_sum);
    let dense = dense_slots
        .and_then(|slots| counting.dense_cost(Method::Convolution, added, slots * words(all_bits)));
    let sparse = counting.sparse_cost(Method::MergedStates, updates);
    let is_cheapest = |cost: u128| {
        [dense, sparse]
            .into_iter()
            .flatten()
            .all(|other| cost <= other)
    };
    if let Some(slots) = dense_slots
        && let cost = Transform::cost(slots, all_bits, parts.len())
        && counting
            .dense_cost(Method::Transform, cost, 32 * slots)
            .is_some_and(is_cheapest)
        && let starts = runs()
        && (starts.is_some()
            || counting
                .dense_cost(Method::Transform, cost, slots * words(all_bits))
                .is_some())
    {
        // Parts whose counts together fit in a word are quicker to add up directly.
        let mut room = 0;
        let leaves = parts.chunk_by(|earlier, _| {
            room = if room >= 56 { 0 } else { room } + bits(earlier);
            room < 56
        });
        let leaves: Option<Vec<Dense>> = leaves
            .collect_vec()
            .into_par_iter()
            .map(|run| added_up(run, counting, false))
            .collect();
        let leaves = leaves?;
        if let Some(transform) = Transform::new(&leaves) {
            options.progress.record(Method::Transform);
            counting.spend_words(cost.min(counting.words.into()));
            return transform.tallies(starts.as_deref(), options);
        }
    }
    let densely = || {
        counting.spend_words(dense?);
        added_up::<Dense>(&parts, counting, true)?.into_points()
    };
    if dense.is_some_and(is_cheapest) {
        return densely();
    }
    sparse?;
    options.progress.record(Method::MergedStates);
    let merged = match slots.to_u128() {
        Some(_) => {
            added_up::<Sparse<u128>>(&parts, counting, true).and_then(Histogram::into_points)
        }
        None => added_up::<Sparse<BigInt>>(&parts, counting, true).and_then(Histogram::into_points),
    };
    merged.or_else(densely)
}

/// One part after another; `None` past the budget of entries.
fn added_up<H: Histogram>(parts: &[Tallies], counting: Counting, is_shown: bool) -> Option<H> {
    let (mut entries, shown) = (counting.entries, is_shown.then_some(counting.options));
    // A step's cost grows about as the square of the number of parts already taken in.
    let progress = shown.map(|options| {
        options
            .progress
            .convolution
            .begin((1..=parts.len() as u64).map(|done| done * done).sum())
    });
    let mut sum = H::only_zero();
    for (done, part) in (1u64..).zip(parts) {
        if shown.is_some_and(|options| options.progress.is_interrupted()) {
            return None;
        }
        counting.spend_entries(
            &mut entries,
            sum.entries().saturating_mul(part.len() as u64),
        )?;
        sum = H::mix(
            &part
                .iter()
                .map(|(shift, times)| Shifted {
                    of: &sum,
                    shift,
                    times,
                })
                .collect_vec(),
        )?;
        progress
            .iter()
            .for_each(|progress| progress.advance(done * done));
    }
    Some(sum)
}
