//! The least value of a polynomial of degree at most 2, by completing squares.

use itertools::Itertools;

use super::exact::Exact;
use super::poly::{Monomial, Poly};
use crate::budget::{Limit, Meter};

pub enum Least {
    /// The polynomial is `value` plus positive multiples of the squares of these linear forms.
    /// They all vanish at `point`.
    Attained {
        value: Exact,
        forms: Vec<Poly<Exact>>,
        point: Vec<Exact>,
    },
    /// It has no lower bound, and is negative at this point.
    Unbounded(Vec<Exact>),
}

/// Points have `dimension` coordinates.
pub fn least(poly: &Poly<Exact>, dimension: usize, meter: &Meter) -> Result<Least, Limit> {
    let variables = poly.variables().sorted().dedup().collect_vec();
    // The symmetric matrix of the form in the variables and a last coordinate that is always 1.
    // Only entries on and above the diagonal are kept.
    let last = variables.len();
    let mut matrix = vec![vec![Exact::ZERO; last + 1]; last + 1];
    let half = Exact::from(2i64).recip();
    for (monomial, coefficient) in poly.terms() {
        let place = |factor: usize| {
            monomial.get(factor).map_or(last, |variable| {
                variables.partition_point(|other| other < variable)
            })
        };
        let (row, column) = (place(0), place(1));
        matrix[row][column] = if row == column {
            coefficient.clone()
        } else {
            coefficient * &half
        };
    }
    let mut pivots = Vec::new();
    let mut point = vec![Exact::ZERO; last + 1];
    point[last] = Exact::ONE;
    let spread = |point: &mut [Exact], pivots: &[usize], matrix: &[Vec<Exact>]| {
        // Each completed square is made zero, from the last back to the first.
        for &pivot in pivots.iter().rev() {
            let rest = (pivot + 1..=last).fold(Exact::ZERO, |sum, column| {
                &sum + &(&matrix[pivot][column] * &point[column])
            });
            point[pivot] = -&(&rest / &matrix[pivot][pivot]);
        }
        let mut whole = vec![Exact::ZERO; dimension];
        variables
            .iter()
            .zip(point)
            .for_each(|(&variable, value)| whole[variable as usize] = value.clone());
        whole
    };
    for pivot in 0..last {
        let (done, rest) = matrix.split_at_mut(pivot + 1);
        let row = &done[pivot];
        let others = (pivot + 1..=last)
            .filter(|&column| !row[column].is_zero())
            .collect_vec();
        if row[pivot].sign().is_gt() {
            meter.charge(
                others
                    .iter()
                    .map(|&column| row[column].weight())
                    .sum::<u64>()
                    .pow(2),
            )?;
            for (index, &first) in others.iter().enumerate() {
                let (factor, target) = (&row[first] / &row[pivot], &mut rest[first - pivot - 1]);
                others[index..].iter().for_each(|&second| {
                    target[second] = &target[second] - &(&factor * &row[second])
                });
            }
            pivots.push(pivot);
        } else if row[pivot].sign().is_lt() || !others.is_empty() {
            // What is left falls without bound along this variable: through its square, or through
            // its product with another coordinate, which is set to 1.
            let partner = others.last().copied().unwrap_or(last);
            point[partner] = Exact::ONE;
            point[pivot] = Exact::from(if row[partner].sign().is_gt() {
                -1i64
            } else {
                1
            });
            loop {
                meter.charge(poly.weight() * point[pivot].weight())?;
                let whole = spread(&mut point, &pivots, &matrix);
                if poly.at(&whole).sign().is_lt() {
                    return Ok(Least::Unbounded(whole));
                }
                point[pivot] = &point[pivot] + &point[pivot];
            }
        }
    }
    let form = |&pivot: &usize| {
        let term = |column: usize| {
            (
                variables
                    .get(column)
                    .copied()
                    .into_iter()
                    .collect::<Monomial>(),
                matrix[pivot][column].clone(),
            )
        };
        Poly::from_terms((pivot..=last).map(term).collect())
    };
    Ok(Least::Attained {
        value: matrix[last][last].clone(),
        forms: pivots.iter().map(form).collect(),
        point: spread(&mut point, &pivots, &matrix),
    })
}
