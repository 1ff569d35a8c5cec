//! The language's functions of numbers.

use num_rational::BigRational;
use num_traits::{One, Pow, Signed, ToPrimitive, Zero};

use super::numbers::{bits, compare, whole};
use super::{Reference, STEP};
use crate::budget::{Limit, caps};
use crate::evaluation::{Cause, Evaluated, Stop};
use crate::language::typed::{Arithmetic, Node, PlainFunction};

impl Reference<'_> {
    pub(super) fn arithmetic(
        &self,
        function: Arithmetic,
        args: &[BigRational],
        node: &Node,
    ) -> Evaluated<BigRational> {
        // Reducing a fraction takes time in the square of its length.
        self.meter
            .charge(args.iter().map(bits).sum::<u64>().pow(2) / 4096)?;
        let undefined = |cause| Err(self.bindings.undefined(node, cause));
        let (a, b) = (&args[0], &args[args.len() - 1]);
        let value = match function {
            Arithmetic::Divide | Arithmetic::Mod if b.is_zero() => {
                return undefined(Cause::DivisionByZero);
            }
            Arithmetic::Power | Arithmetic::Binom | Arithmetic::Factorial if !b.is_integer() => {
                return undefined(Cause::NotWhole);
            }
            Arithmetic::Power if a.is_zero() && b.is_negative() => {
                return undefined(Cause::DivisionByZero);
            }
            Arithmetic::Factorial if a.is_negative() => {
                return undefined(Cause::OfNegative("factorial"));
            }
            Arithmetic::Negate => -a,
            Arithmetic::Add => a + b,
            Arithmetic::Subtract => a - b,
            Arithmetic::Multiply => a * b,
            Arithmetic::Divide => a / b,
            Arithmetic::Abs => a.abs(),
            Arithmetic::Floor => a.floor(),
            Arithmetic::Mod => a - b * (a / b).floor(),
            Arithmetic::Min => std::cmp::min_by(a, b, |a, b| compare(a, b)).clone(),
            Arithmetic::Max => std::cmp::max_by(a, b, |a, b| compare(a, b)).clone(),
            Arithmetic::Power => {
                if b.numer().abs() * bits(a).saturating_sub(1) > caps::NUMBER_BITS.into() {
                    return Err(Limit::NumberSize.into());
                }
                Pow::pow(a, b.numer())
            }
            Arithmetic::Factorial => self.falling(a, a, false)?,
            Arithmetic::Binom if b.is_negative() => BigRational::zero(),
            Arithmetic::Binom if a.is_integer() && !a.is_negative() && b > a => BigRational::zero(),
            Arithmetic::Binom => self.falling(a, b, true)?,
            Arithmetic::Plain(PlainFunction::SquareRoot) if a.is_negative() => {
                return undefined(Cause::OfNegative("square root"));
            }
            Arithmetic::Plain(PlainFunction::SquareRoot) => {
                let root = BigRational::new(a.numer().sqrt(), a.denom().sqrt());
                if &root * &root != *a {
                    return Err(Stop::irrational(node));
                }
                root
            }
        };
        if bits(&value) > caps::NUMBER_BITS {
            Err(Limit::NumberSize.into())
        } else {
            Ok(value)
        }
    }

    /// `top (top − 1) …` to `factors` factors, over `factors!` if `divided`.
    fn falling(
        &self,
        top: &BigRational,
        factors: &BigRational,
        divided: bool,
    ) -> Evaluated<BigRational> {
        let factors = factors
            .numer()
            .to_u64()
            .filter(|&factors| factors <= caps::FACTORIAL);
        let mut product = BigRational::one();
        for index in 0..factors.ok_or(Limit::Factorial)? {
            self.meter
                .charge(STEP + (bits(&product) + bits(top)).pow(2) / 4096)?;
            product *= (top - whole(index)) / whole(if divided { index + 1 } else { 1 });
        }
        Ok(product)
    }
}
