//! Tables to try where algebra does not decide: structured ones, then seeded random ones.

use fastrand::Rng;
use itertools::Itertools;

use super::shape::Shape;
use crate::algebra::{Exact, Leads};
use crate::evaluation::Unknown;

/// A shape with at most so many unknowns is cheap, and gets more tables.
const SMALL_SHAPE: usize = 16;
/// Random tables of each kind, for a small shape and for a larger one.
const ROUNDS: [usize; 2] = [16, 2];

/// The same tables on every run, simplest first.
pub fn tables(shape: &Shape, leads: &Leads) -> Vec<Vec<Exact>> {
    let mut random = Rng::with_seed(shape.seed());
    let mut tables = structured(shape, &mut random);
    for _ in 0..ROUNDS[usize::from(shape.unknowns().len() > SMALL_SHAPE)] {
        tables.extend(drawn(shape, &mut random));
    }
    // Linear assumptions are all but never met by chance, so some tables are moved onto them.
    let stride = 2 * leads.subspaces.len().max(1) - 1;
    let moved = leads
        .subspaces
        .iter()
        .flat_map(|subspace| {
            tables
                .iter()
                .step_by(stride)
                .map(|table| subspace.projected(table))
        })
        .collect_vec();
    tables
        .into_iter()
        .chain(leads.points.iter().cloned())
        .chain(moved)
        .unique()
        .collect()
}

/// Outcomes with no structure, on which a false identity is all but sure to show.
pub fn random_point(shape: &Shape, seed: u64) -> Vec<Exact> {
    let mut random = Rng::with_seed(seed);
    (0..shape.unknowns().len())
        .map(|_| random.i64(-30..=50).into())
        .collect()
}

fn by_outcome(shape: &Shape, mut outcome: impl FnMut(usize, i64) -> i64) -> Vec<Exact> {
    let value = |&Unknown::Outcome { unit, arm }| outcome(unit, arm as i64).into();
    shape.unknowns().meanings().iter().map(value).collect()
}

fn structured(shape: &Shape, random: &mut Rng) -> Vec<Vec<Exact>> {
    let block_of = shape
        .block_sizes
        .iter()
        .zip(0i64..)
        .flat_map(|(&size, block)| vec![block; size])
        .collect_vec();
    let mut tables = vec![by_outcome(shape, |_, _| 0)];
    let starts_block = |unit: usize| unit == 0 || block_of[unit] != block_of[unit - 1];
    let unknowns = shape.unknowns();
    for (variable, &Unknown::Outcome { unit, .. }) in unknowns.meanings().iter().enumerate() {
        if unknowns.len() <= SMALL_SHAPE || starts_block(unit) {
            for value in [1i64, -1] {
                let mut single = unknowns.origin();
                single[variable] = value.into();
                tables.push(single);
            }
        }
    }
    // Ties: throughout, within arms, and within blocks.
    tables.extend([
        by_outcome(shape, |_, _| 1),
        by_outcome(shape, |_, _| -1),
        by_outcome(shape, |_, arm| arm),
        by_outcome(shape, |unit, _| block_of[unit]),
    ]);
    let ranks = (1..=shape.units() as i64).collect_vec();
    for base in [
        ranks,
        (0..shape.units()).map(|_| random.i64(-9..=9)).collect(),
    ] {
        tables.extend([
            // No effect, a constant one, one for each block, a proportional one, and an opposite one.
            by_outcome(shape, |unit, _| base[unit]),
            by_outcome(shape, |unit, arm| base[unit] + arm),
            by_outcome(shape, |unit, arm| base[unit] + arm * (block_of[unit] + 1)),
            by_outcome(shape, |unit, arm| base[unit] * (arm + 1)),
            by_outcome(shape, |unit, arm| base[unit] * (1 - 2 * (arm % 2))),
        ]);
    }
    tables
}

/// One table of each kind: binary, sparse, small, positive, wide, of mixed sizes, and fractional.
fn drawn(shape: &Shape, random: &mut Rng) -> [Vec<Exact>; 7] {
    [
        by_outcome(shape, |_, _| random.i64(0..=1)),
        by_outcome(shape, |_, _| {
            if random.u8(..4) == 0 {
                random.i64(-5..=5)
            } else {
                0
            }
        }),
        by_outcome(shape, |_, _| random.i64(-3..=3)),
        by_outcome(shape, |_, _| random.i64(1..=12)),
        by_outcome(shape, |_, _| random.i64(-100..=100)),
        by_outcome(shape, |_, _| {
            random.i64(-9..=9) * 10i64.pow(random.u32(..7))
        }),
        (0..shape.unknowns().len())
            .map(|_| &Exact::from(random.i64(-12..=12)) / &12i64.into())
            .collect(),
    ]
}
