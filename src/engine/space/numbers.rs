//! The language's functions, on known numbers.

use itertools::Itertools;

use crate::algebra::{Exact, Scalar};
use crate::budget::{Limit, Meter, caps};
use crate::evaluation::{Cause, Evaluated};
use crate::language::typed::{Arithmetic, PlainFunction};

/// The value, or why there is none; the outer error is a limit. A function of one number is given it twice.
pub fn apply(
    function: Arithmetic,
    a: &Exact,
    b: &Exact,
    meter: &Meter,
) -> Evaluated<Result<Exact, Cause>> {
    meter.charge(a.weight() * b.weight())?;
    let value = match function {
        Arithmetic::Divide | Arithmetic::Mod if b.is_zero() => {
            return Ok(Err(Cause::DivisionByZero));
        }
        Arithmetic::Power | Arithmetic::Binom | Arithmetic::Factorial if !b.is_integer() => {
            return Ok(Err(Cause::NotWhole));
        }
        Arithmetic::Power if a.is_zero() && b.sign().is_lt() => {
            return Ok(Err(Cause::DivisionByZero));
        }
        Arithmetic::Factorial if a.sign().is_lt() => {
            return Ok(Err(Cause::OfNegative("factorial")));
        }
        Arithmetic::Negate => -a,
        Arithmetic::Add => a + b,
        Arithmetic::Subtract => a - b,
        Arithmetic::Multiply => a * b,
        Arithmetic::Divide => a / b,
        Arithmetic::Abs => a.abs(),
        Arithmetic::Floor => a.floor(),
        Arithmetic::Mod => a - &(b * &(a / b).floor()),
        Arithmetic::Min => a.min(b).clone(),
        Arithmetic::Max => a.max(b).clone(),
        Arithmetic::Power => power(a, b, meter)?,
        Arithmetic::Factorial => falling(a, a, meter)?,
        Arithmetic::Binom => binomial(a, b, meter)?,
        Arithmetic::Plain(PlainFunction::SquareRoot) if a.sign().is_lt() => {
            return Ok(Err(Cause::OfNegative("square root")));
        }
        Arithmetic::Plain(PlainFunction::SquareRoot) => square_root(a)?,
    };
    if value.bits() > caps::NUMBER_BITS {
        Err(Limit::NumberSize.into())
    } else {
        Ok(Ok(value))
    }
}

/// The root of p/q is that of pq, over q.
fn square_root(square: &Exact) -> Result<Exact, Limit> {
    let (top, bottom) = square.parts();
    let product = top * &bottom;
    let root = product.sqrt();
    match &root * &root == product {
        true => Ok(Exact::ratio(root, bottom)),
        false => Err(Limit::Irrational(None)),
    }
}

fn power(base: &Exact, exponent: &Exact, meter: &Meter) -> Evaluated<Exact> {
    if base.bits() <= 1 && !exponent.is_zero() {
        let is_even = (exponent / &2i64.into()).is_integer();
        return Ok(if is_even { base.abs() } else { base.clone() });
    }
    let times = exponent
        .abs()
        .to_i64()
        .and_then(|times| u32::try_from(times).ok());
    let times = (times
        .filter(|&times| u64::from(times) * base.bits().saturating_sub(1) <= caps::NUMBER_BITS))
    .ok_or(Limit::NumberSize)?;
    meter.charge((u64::from(times) * base.bits() / 1024).pow(2))?;
    Ok(if exponent.sign().is_lt() {
        base.recip().pow(times)
    } else {
        base.pow(times)
    })
}

fn binomial(top: &Exact, chosen: &Exact, meter: &Meter) -> Evaluated<Exact> {
    let counts_subsets = top.is_integer() && top.sign().is_ge();
    if chosen.sign().is_lt() || (counts_subsets && chosen > top) {
        return Ok(Exact::ZERO);
    }
    let chosen = if counts_subsets {
        chosen.clone().min(top - chosen)
    } else {
        chosen.clone()
    };
    let (ordered, orders) = (
        falling(top, &chosen, meter)?,
        falling(&chosen, &chosen, meter)?,
    );
    meter.charge(ordered.weight() * orders.weight() / 2)?;
    Ok(&ordered / &orders)
}

/// `top (top − 1) …` to `factors` factors.
fn falling(top: &Exact, factors: &Exact, meter: &Meter) -> Evaluated<Exact> {
    let factors = factors
        .to_i64()
        .filter(|&factors| factors as u64 <= caps::FACTORIAL)
        .ok_or(Limit::Factorial)?;
    meter.charge(factors as u64 * top.weight())?;
    let terms = (0..factors).map(|index| Ok(Scalar::Known(top - &index.into())));
    let product = terms.tree_reduce(|a: Result<Scalar, Limit>, b| a?.product(&b?, meter));
    Ok(product.unwrap_or(Ok(Scalar::ONE))?.known()?.clone())
}

/// By Bareiss's elimination, in which each division is exact. The cells go row by row.
pub fn determinant(mut cells: Vec<Exact>, side: usize, meter: &Meter) -> Evaluated<Exact> {
    let (mut previous, mut is_negated) = (Exact::ONE, false);
    for step in 0..side {
        let Some(row) = (step..side).find(|row| !cells[row * side + step].is_zero()) else {
            return Ok(Exact::ZERO);
        };
        (0..side).for_each(|column| cells.swap(row * side + column, step * side + column));
        is_negated ^= row != step;
        let pivot = cells[step * side + step].clone();
        if pivot.bits() > caps::NUMBER_BITS {
            return Err(Limit::NumberSize.into());
        }
        meter.charge((3 * ((side - step) as u64 * pivot.weight()).pow(2)).max(1))?;
        for (row, column) in (step + 1..side).cartesian_product(step + 1..side) {
            let crossed = &cells[row * side + step] * &cells[step * side + column];
            cells[row * side + column] =
                &(&(&cells[row * side + column] * &pivot) - &crossed) / &previous;
        }
        previous = pivot;
    }
    Ok(if is_negated { -&previous } else { previous })
}
