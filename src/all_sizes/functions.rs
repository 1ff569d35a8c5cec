//! Comparing, dividing and rounding. What the known signs do not settle becomes a symbol for a [`Piecewise`].

use itertools::Itertools;

use super::index::Sort;
use super::obstacle::{Reached, Why};
use super::prover::Prover;
use super::symbolic::Symbolic;
use super::symbols::{Meaning, Piecewise, Primitive};
use crate::algebra::{Exact, Monomial, Poly, Ratio, Relation, Signs, without};

/// The most indicators whose cases are gone through.
pub const INDICATORS: usize = 10;

impl Prover<'_> {
    pub(super) fn function(&self, function: Piecewise, value: &Symbolic) -> Reached<Symbolic> {
        match function {
            Piecewise::Inverse => self.inverse(value),
            Piecewise::IsZero => self.compared(value, Relation::Equal),
            Piecewise::IsPositive => self.compared(value, Relation::Greater),
            Piecewise::Reaches => self.reaches(value),
            Piecewise::Fraction => self.subtract(value.clone(), &self.floor(value)?),
        }
    }

    /// A function of a value, from its results at each 0 and 1 of the value's indicators.
    fn by_cases(
        &self,
        value: &Symbolic,
        function: &dyn Fn(&Symbolic) -> Reached<Symbolic>,
    ) -> Reached<Symbolic> {
        let indicators = value
            .letters()
            .unique()
            .filter(|&letter| self.is_indicator(letter))
            .collect_vec();
        let Some(&letter) = indicators
            .first()
            .filter(|_| indicators.len() <= INDICATORS)
        else {
            return function(value);
        };
        let at = |truth| self.by_cases(&self.at_truth(value, letter, truth)?, function);
        let without = at(false)?;
        let change = self.subtract(at(true)?, &without)?;
        self.add(without, self.multiply(&self.bare(letter), &change)?)
    }

    /// Whether `gap` has a relation to 0.
    pub(super) fn compared(&self, gap: &Symbolic, relation: Relation) -> Reached<Symbolic> {
        let settled = |gap: &Symbolic| {
            Reached::Ok(self.signs_of(gap)?.decides(relation).map(Symbolic::ratio))
        };
        if let Some(truth) = settled(gap)? {
            return Ok(truth);
        }
        self.by_cases(gap, &|gap| {
            if let Some(truth) = settled(gap)? {
                return Ok(truth);
            }
            let whole = gap.flattened(self.meter())?;
            // The denominator is not zero, so the sign is that of the numerator times those factors whose sign is open.
            let (mut rest, mut known) = (Poly::one(), Signs::POSITIVE);
            let (content, tops) = whole.top().factored(self.meter())?;
            let bottoms = whole.bottom().iter().map(|factor| (&**factor, false));
            let mut is_not_zero = Symbolic::one();
            for (factor, may_be_zero) in tops.iter().map(|factor| (factor, true)).chain(bottoms) {
                let signs = self.factor_signs(factor)?;
                let signs = Signs {
                    zero: signs.zero && may_be_zero,
                    ..signs
                };
                if signs.zero {
                    is_not_zero = self.multiply(
                        &is_not_zero,
                        &self.opposite(&self.applied(Piecewise::IsZero, factor)?.1)?,
                    )?;
                }
                match (signs.negative, signs.positive) {
                    (true, true) => rest = rest.product(factor, self.meter())?,
                    (true, false) => known = known.negated(),
                    (false, _) => {}
                }
            }
            let (scale, is_positive) = match rest.degree() {
                0 => (Exact::ONE, Symbolic::one()),
                _ => self.applied(Piecewise::IsPositive, &rest)?,
            };
            let is_turned = (&content * &scale).sign().is_lt() != known.negative;
            let along = self.multiply(&is_not_zero, &is_positive)?;
            let against = self.subtract(is_not_zero.clone(), &along)?;
            let (positive, negative) = if is_turned {
                (against, along)
            } else {
                (along, against)
            };
            let wanted = Signs::of(relation);
            let cases = [
                (wanted.negative, negative),
                (wanted.zero, self.opposite(&is_not_zero)?),
                (wanted.positive, positive),
            ];
            self.add_all(
                cases
                    .into_iter()
                    .filter(|(is_wanted, _)| *is_wanted)
                    .map(|(_, case)| Ok(case)),
            )
        })
    }

    /// A number c, and the symbol for a function of `poly / c`. Multiples of one polynomial get one symbol.
    fn applied(&self, function: Piecewise, poly: &Poly<Exact>) -> Reached<(Exact, Symbolic)> {
        let (mut scale, mut poly) = poly.primitive();
        if self
            .pivot(&poly)
            .is_some_and(|(_, slope)| slope.sign().is_lt())
        {
            (scale, poly) = (-&scale, poly.negated());
        }
        Ok((
            scale,
            self.valued(self.symbol_for(Meaning::Of(function, self.unflattened(&poly)?)))?,
        ))
    }

    /// The last of a polynomial's symbols in one fixed order, with its coefficient, if it occurs only as a term of its own.
    fn pivot(&self, poly: &Poly<Exact>) -> Option<(u32, Exact)> {
        let rank = |&symbol: &u32| {
            (
                self.symbol(symbol).is_random(),
                self.symbol(symbol).free.len(),
                symbol,
            )
        };
        let last = poly.variables().max_by_key(rank)?;
        let (symbols, slope) = poly
            .terms()
            .iter()
            .filter(|(symbols, _)| symbols.contains(&last))
            .exactly_one()
            .ok()?;
        (symbols.len() == 1).then(|| (last, slope.clone()))
    }

    /// `1 / value`, or 0 where that is 0.
    fn inverse(&self, value: &Symbolic) -> Reached<Symbolic> {
        self.by_cases(value, &|value| {
            let whole = value.flattened(self.meter())?;
            if whole.is_zero() {
                return Ok(Symbolic::default());
            }
            if value.as_ratio().is_some() && !self.signs(&whole)?.zero {
                return Ok(Symbolic::ratio(whole.reciprocal(self.meter())?));
            }
            let (content, tops) = whole.top().factored(self.meter())?;
            let inverses = tops
                .iter()
                .map(|factor| match self.unflattened(factor)?.as_ratio() {
                    Some(ratio) if !self.factor_signs(factor)?.zero => {
                        Ok(Symbolic::ratio(ratio.reciprocal(self.meter())?))
                    }
                    _ => {
                        let (scale, inverse) = self.applied(Piecewise::Inverse, factor)?;
                        self.multiply(&inverse, &Symbolic::ratio(scale.recip()))
                    }
                });
            let bottoms = whole.bottom().iter().map(|factor| self.unflattened(factor));
            self.multiply_all(
                bottoms
                    .chain(inverses)
                    .chain([Ok(Symbolic::ratio(content.recip()))]),
            )
        })
    }

    /// The divisor must be shown not to be zero wherever the guard is 1.
    pub(super) fn divide_where(
        &self,
        top: &Symbolic,
        bottom: &Symbolic,
        guard: Option<&Symbolic>,
    ) -> Reached<Symbolic> {
        let is_safe = !self.signs_of(bottom)?.zero
            || match guard {
                Some(guard) => self
                    .multiply(guard, &self.compared(bottom, Relation::Equal)?)?
                    .is_zero(),
                None => false,
            };
        if !is_safe {
            // No assumption would show it of a sum over draws.
            let why = if self.reads_draws(bottom) {
                Why::NoRule
            } else {
                Why::MayBeZero
            };
            return Err(why.into());
        }
        self.multiply(top, &self.inverse(bottom)?)
    }

    pub fn divide(&self, top: &Symbolic, bottom: &Symbolic) -> Reached<Symbolic> {
        self.divide_where(top, bottom, None)
    }

    /// Uses x · IsZero(x) = 0 and x · Inverse(x) = 1 - IsZero(x), to rid a term of the pivot of x.
    /// That leaves only symbols that come before the pivot, so the rewriting ends.
    pub(super) fn with_functions_cancelled(
        &self,
        letters: &Monomial,
        weight: &Ratio,
    ) -> Reached<Option<Symbolic>> {
        for &letter in letters {
            let symbol = self.symbol(letter);
            let Meaning::Of(function @ (Piecewise::Inverse | Piecewise::IsZero), x) =
                &symbol.meaning
            else {
                continue;
            };
            let flat = x.flattened(self.meter())?;
            let Some((pivot, slope)) = self.pivot(flat.top()).filter(|_| flat.bottom().is_empty())
            else {
                continue;
            };
            // The term is `letter * (free + pivot * multiple)`.
            let others = without(letters, &[letter]);
            let (free, multiple) = if others.contains(&pivot) {
                (
                    Symbolic::default(),
                    Symbolic::term(&without(&others, &[pivot]), weight.clone()),
                )
            } else if weight.top().variables().contains(&pivot) {
                let (with, free): (Vec<_>, _) = weight
                    .top()
                    .terms()
                    .iter()
                    .cloned()
                    .partition(|(symbols, _)| symbols.contains(&pivot));
                let with = with
                    .into_iter()
                    .map(|(symbols, number)| (without(&symbols, &[pivot]), number))
                    .collect();
                let part = |terms| {
                    Reached::Ok(Symbolic::term(
                        &others,
                        Ratio::new(
                            Poly::from_terms(terms),
                            weight.bottom().to_vec(),
                            self.meter(),
                        )?,
                    ))
                };
                (part(free)?, part(with)?)
            } else {
                continue;
            };
            let times_x = match function {
                Piecewise::Inverse => self.compared(x, Relation::Unequal)?,
                _ => Symbolic::default(),
            };
            let rest = self.unflattened(&flat.top().minus(&Poly::term(&[pivot], slope.clone())))?;
            let times_pivot = self.subtract(times_x, &self.multiply(&rest, &self.bare(letter))?)?;
            let cancelled = self.multiply_all([
                Ok(times_pivot),
                Ok(Symbolic::ratio(slope.recip())),
                Ok(multiple),
            ])?;
            return self
                .add(self.multiply(&free, &self.bare(letter))?, cancelled)
                .map(Some);
        }
        Ok(None)
    }

    pub(super) fn floor(&self, value: &Symbolic) -> Reached<Symbolic> {
        let ratio = value.as_ratio().ok_or(Why::NoRule)?;
        if let Some(number) = ratio.as_constant() {
            return Ok(Symbolic::ratio(number.floor()));
        }
        if self.is_whole_number(value) {
            return Ok(value.clone());
        }
        let size = self.multiply(value, &Symbolic::ratio(self.arms()))?;
        for symbol in size.symbols().map(|symbol| self.symbol(symbol)) {
            if let Some((&Primitive::Size(members), &[set])) = symbol.primitive_parts()
                && members != Sort::Arm
                && self.size(members, set)? == size
            {
                return self.quotient(members, set);
            }
        }
        let fraction =
            self.valued(self.symbol_for(Meaning::Of(Piecewise::Fraction, value.clone())))?;
        self.subtract(value.clone(), &fraction)
    }
}
