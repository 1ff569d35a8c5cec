//! Tables to try where algebra does not decide: structured ones, then seeded random ones.

use fastrand::Rng;
use itertools::Itertools;

use super::setting::Setting;
use crate::algebra::{Exact, Leads};
use crate::evaluation::{Unknown, Unknowns};
use crate::table::AxisKind;

/// A shape with at most so many unknowns is cheap, and gets more tables.
const SMALL_SHAPE: usize = 16;
/// Random tables of each kind, for a small shape and for a larger one.
const ROUNDS: [usize; 2] = [16, 2];

/// The same tables on every run, simplest first.
pub fn tables(setting: &Setting, seed: u64, leads: &Leads) -> Vec<Vec<Exact>> {
    let (mut random, unknowns) = (Rng::with_seed(seed), &*setting.unknowns);
    let mut tables = structured(setting, &mut random);
    for _ in 0..ROUNDS[usize::from(unknowns.len() > SMALL_SHAPE)] {
        tables.extend(drawn(unknowns, &mut random));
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
    let stride = 2 * leads.regions.len().max(1) - 1;
    let bounded = leads
        .regions
        .iter()
        .flat_map(|region| region.all_moved(tables.iter().chain(&leads.points).step_by(stride)))
        .collect_vec();
    tables
        .into_iter()
        .chain(leads.points.iter().cloned())
        .chain(moved)
        .chain(bounded)
        .unique()
        .collect()
}

/// So many of those tables, spread over their kinds.
pub fn some_tables(setting: &Setting, seed: u64, leads: &Leads, count: usize) -> Vec<Vec<Exact>> {
    let mut tables = tables(setting, seed, leads);
    // The last are those that were moved to meet the assumptions.
    if !leads.subspaces.is_empty() || !leads.regions.is_empty() {
        tables.drain(..tables.len() / 2);
    }
    let stride = tables.len().div_ceil(count).max(1);
    tables.into_iter().rev().step_by(stride).collect()
}

fn structured(setting: &Setting, random: &mut Rng) -> Vec<Vec<Exact>> {
    let (unknowns, units) = (&setting.unknowns, setting.template.units());
    let block_of = setting
        .template
        .block_of
        .iter()
        .map(|&block| block as i64)
        .collect_vec();
    // A pattern in the outcomes goes with covariates and parameters that have none.
    let mut others = Rng::with_seed(random.get_seed());
    let mut by_outcome = |outcome: &dyn Fn(usize, i64) -> i64| {
        let value = |meaning: &Unknown| match *meaning {
            Unknown::Outcome { unit, arm } => outcome(unit, arm as i64).into(),
            _ => others.i64(-9..=9).into(),
        };
        unknowns.meanings().iter().map(value).collect_vec()
    };
    let zeros = vec![Exact::ZERO; unknowns.len()];
    let mut tables = vec![zeros.clone()];
    let is_in_later_row = |&(kind, unit): &(AxisKind, usize)| {
        kind == AxisKind::Units && unit > 0 && block_of[unit] == block_of[unit - 1]
    };
    for variable in (0..unknowns.len()).filter(|&variable| unknowns.range(variable).is_none()) {
        if unknowns.len() <= SMALL_SHAPE || !unknowns.places(variable).iter().any(is_in_later_row) {
            for value in [1i64, -1] {
                let mut single = zeros.clone();
                single[variable] = value.into();
                tables.push(single);
            }
        }
    }
    // Ties: throughout, within arms, and within blocks.
    tables.extend([
        by_outcome(&|_, _| 1),
        by_outcome(&|_, _| -1),
        by_outcome(&|_, arm| arm),
        by_outcome(&|unit, _| block_of[unit]),
    ]);
    let ranks = (1..=units as i64).collect_vec();
    for base in [ranks, (0..units).map(|_| random.i64(-9..=9)).collect()] {
        tables.extend([
            // No effect, a constant one, one for each block, a proportional one, and an opposite one.
            by_outcome(&|unit, _| base[unit]),
            by_outcome(&|unit, arm| base[unit] + arm),
            by_outcome(&|unit, arm| base[unit] + arm * (block_of[unit] + 1)),
            by_outcome(&|unit, arm| base[unit] * (arm + 1)),
            by_outcome(&|unit, arm| base[unit] * (1 - 2 * (arm % 2))),
        ]);
    }
    tables
}

/// One table of each kind: binary, sparse, small, positive, wide, of mixed sizes, and fractional.
fn drawn(unknowns: &Unknowns, random: &mut Rng) -> [Vec<Exact>; 7] {
    let kinds: [fn(&mut Rng) -> Exact; 7] = [
        |random| random.i64(0..=1).into(),
        |random| {
            if random.u8(..4) == 0 {
                random.i64(-5..=5).into()
            } else {
                Exact::ZERO
            }
        },
        |random| random.i64(-3..=3).into(),
        |random| random.i64(1..=12).into(),
        |random| random.i64(-100..=100).into(),
        |random| (random.i64(-9..=9) * 10i64.pow(random.u32(..7))).into(),
        |random| &Exact::from(random.i64(-12..=12)) / &12i64.into(),
    ];
    kinds.map(|kind| (0..unknowns.len()).map(|_| kind(random)).collect())
}
