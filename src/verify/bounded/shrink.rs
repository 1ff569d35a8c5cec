//! Making a counterexample easy to read: whole numbers, as many zeros as possible, and small.

use itertools::Itertools;

use crate::algebra::Exact;
use crate::evaluation::Unknowns;
use crate::table::AxisKind;

/// The values tried in a table with so many unknowns that are not zero.
const SMALL_VALUES: [&[i64]; 5] = [&[], &[1, -1, 2, -2, 3, -3], &[1, -1, 2, -2], &[1, -1], &[1]];
/// The largest entry tried when a counterexample is rounded to small whole numbers.
const ROUNDED_UP_TO: i64 = 40;
/// Unknowns that are changed one at a time, times all unknowns. Each change is a whole table in memory.
const NEIGHBOUR_ENTRIES: usize = 200_000;

type Guess = Vec<Exact>;

/// Lower is easier to read.
pub fn complexity(point: &[Exact]) -> (usize, usize, Exact, usize) {
    let count = |counts: fn(&Exact) -> bool| point.iter().filter(|value| counts(value)).count();
    let size = point
        .iter()
        .fold(Exact::ZERO, |sum, value| &sum + &value.abs());
    (
        count(|value| !value.is_integer()),
        count(|value| !value.is_zero()),
        size,
        count(|value| value.sign().is_lt()),
    )
}

/// A simple table that still `fails`, found in about twice so many `attempts`.
pub fn shrunk(
    start: Guess,
    unknowns: &Unknowns,
    attempts: usize,
    mut fails: impl FnMut(&[Exact]) -> bool,
) -> Guess {
    let mut fails = |point: &[Exact]| unknowns.admits(point) && fails(point);
    let sparsest = sparse(start.len())
        .take(attempts)
        .find(|point| fails(point));
    let mut best = sparsest
        .into_iter()
        .chain([start])
        .min_by_key(|point| complexity(point))
        .expect("the start is a candidate");
    let mut left = attempts;
    loop {
        let bar = complexity(&best);
        let simpler = neighbours(&best, unknowns)
            .into_iter()
            .filter(|point| complexity(point) < bar);
        match simpler
            .take(left)
            .inspect(|_| left -= 1)
            .find(|point| fails(point))
        {
            Some(point) => best = point,
            None => return best,
        }
    }
}

/// Tables of small whole numbers, those with the most zeros first.
fn sparse(unknowns: usize) -> impl Iterator<Item = Guess> {
    SMALL_VALUES
        .iter()
        .enumerate()
        .flat_map(move |(filled, values)| {
            let fillings = (0..filled)
                .map(|_| values.iter().copied())
                .multi_cartesian_product();
            let fillings = fillings.sorted_by_key(|filling| {
                filling
                    .iter()
                    .map(|value| 2 * value.abs() + i64::from(*value < 0))
                    .sum::<i64>()
            });
            fillings
                .cartesian_product((0..unknowns).combinations(filled))
                .map(move |(filling, places)| {
                    let mut point = vec![Exact::ZERO; unknowns];
                    places
                        .into_iter()
                        .zip(filling)
                        .for_each(|(place, value)| point[place] = value.into());
                    point
                })
        })
}

/// Changes that may simplify a table, boldest first.
fn neighbours(point: &[Exact], unknowns: &Unknowns) -> Vec<Guess> {
    let changed = |change: &dyn Fn(usize, &Exact) -> Exact| {
        point
            .iter()
            .enumerate()
            .map(|(variable, value)| change(variable, value))
            .collect_vec()
    };
    let half = Exact::from(2i64).recip();
    let rounded = |value: &Exact| (value + &half).floor();
    let largest = point
        .iter()
        .map(Exact::abs)
        .max()
        .filter(|largest| !largest.is_zero())
        .unwrap_or(Exact::ONE);
    let mut found = Vec::new();
    let sizes = (1..=ROUNDED_UP_TO)
        .map(Exact::from)
        .chain((2..20).map(|power| Exact::from(10i64).pow(power)));
    found.extend(
        sizes
            .map(|size| &size / &largest)
            .map(|scale| changed(&|_, value| rounded(&(value * &scale)))),
    );
    let measure = Exact::measure_of(point);
    found.extend([
        changed(&|_, value| value / &measure),
        changed(&|_, value| -value),
    ]);
    for (pivot, level) in point
        .iter()
        .enumerate()
        .filter(|(_, level)| !level.is_zero())
        .take(NEIGHBOUR_ENTRIES / point.len().max(1))
    {
        let place = |variable: usize, axis: AxisKind| {
            unknowns
                .places(variable)
                .into_iter()
                .find(|(kind, _)| *kind == axis)
        };
        let shares = |other: usize, axis: AxisKind| {
            other == pivot || place(pivot, axis).is_some_and(|own| place(other, axis) == Some(own))
        };
        let (in_arm, in_unit) = (
            |other| shares(other, AxisKind::Arms),
            |other| shares(other, AxisKind::Units),
        );
        let only_pivot = |new: Exact| {
            changed(&|variable, value| {
                if variable == pivot {
                    new.clone()
                } else {
                    value.clone()
                }
            })
        };
        let towards_zero = Exact::from(level.sign() as i64);
        found.extend([
            changed(&|variable, value| {
                if in_arm(variable) {
                    Exact::ZERO
                } else {
                    value.clone()
                }
            }),
            changed(&|variable, value| {
                if in_unit(variable) {
                    Exact::ZERO
                } else {
                    value.clone()
                }
            }),
            changed(&|variable, value| {
                if in_arm(variable) {
                    value - level
                } else {
                    value.clone()
                }
            }),
            changed(&|variable, value| {
                if in_unit(variable) {
                    value - level
                } else {
                    value.clone()
                }
            }),
        ]);
        found.extend(
            [
                Exact::ZERO,
                Exact::ONE,
                level.floor(),
                rounded(level),
                rounded(&(level * &half)),
                level - &towards_zero,
            ]
            .map(only_pivot),
        );
    }
    found.into_iter().unique().collect()
}
