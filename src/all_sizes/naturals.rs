//! The signs that a polynomial can have, given polynomial facts about its variables.

use itertools::Itertools;

use crate::algebra::{Exact, Poly, Signs};
use crate::budget::{Limit, Meter};

/// Splits into cases along one branch, and changes of variable along one.
const SPLITS: usize = 4;
const CHANGES: usize = 40;

/// A polynomial, and the signs that it can have. It is never known to be negative, but negated instead.
pub type SignFact = (Poly<Exact>, Signs);

/// A polynomial whose sign is wanted, in one case of its variables.
#[derive(Clone)]
pub struct SignProblem<'a> {
    pub target: Poly<Exact>,
    pub facts: Vec<SignFact>,
    /// The variables that are natural numbers. A change of variable keeps them so.
    pub naturals: &'a [u32],
    /// The signs of the others.
    pub reals: &'a [(u32, Signs)],
    pub meter: &'a Meter,
}

impl SignProblem<'_> {
    /// From the signs of the terms alone.
    fn plain_signs(&self, poly: &Poly<Exact>) -> Signs {
        let power = |(count, variable): (usize, &u32)| {
            let real = self.reals.iter().find(|(real, _)| real == variable);
            let signs = real.map_or(Signs::NOT_NEGATIVE, |(_, signs)| *signs);
            signs.pow(count)
        };
        let terms = poly.terms().iter().map(|(variables, coefficient)| {
            variables
                .iter()
                .dedup_with_count()
                .map(power)
                .fold(Signs::only(coefficient.sign()), Signs::times)
        });
        terms.fold(Signs::only(Exact::ZERO.sign()), Signs::plus)
    }

    /// Also from writing a polynomial as multiples of up to so many facts, and terms of plain sign.
    fn evident_signs(&self, poly: &Poly<Exact>, facts: usize) -> Result<Signs, Limit> {
        let mut signs = self.plain_signs(poly);
        for (fact, known) in self.facts.iter().filter(|_| facts > 0) {
            for (variables, coefficient) in fact.terms() {
                let own = poly.terms().iter().find(|(own, _)| own == variables);
                if let Some((_, own)) = own.filter(|_| signs.zero) {
                    self.meter.charge(poly.weight() + fact.weight())?;
                    let multiple = own / coefficient;
                    let rest =
                        self.evident_signs(&poly.minus(&fact.scaled(&multiple)), facts - 1)?;
                    signs =
                        signs.intersection(Signs::only(multiple.sign()).times(*known).plus(rest));
                }
            }
        }
        Ok(signs)
    }

    /// Whether a fact cannot hold, or the sum of two bounds on one variable.
    fn is_impossible(&self) -> bool {
        let cannot_hold = |fact: &Poly<Exact>, known: Signs| {
            self.plain_signs(fact).intersection(known) == Signs::NONE
        };
        let mut pairs = self
            .facts
            .iter()
            .filter(|(fact, _)| fact.variables().count() == 1)
            .array_combinations();
        self.facts
            .iter()
            .any(|(fact, known)| cannot_hold(fact, *known))
            || pairs.any(|[a, b]| cannot_hold(&a.0.plus(&b.0), a.1.plus(b.1)))
    }

    /// The same problem, with `image` for a variable.
    pub fn with(&self, variable: u32, image: &Poly<Exact>) -> Result<Self, Limit> {
        let changed = |poly: &Poly<Exact>| match poly.variables().contains(&variable) {
            true => Ok(poly
                .with_ratio_for(variable, image, &Poly::one(), self.meter)?
                .0),
            false => Ok::<_, Limit>(poly.clone()),
        };
        let facts = self
            .facts
            .iter()
            .map(|(fact, known)| Ok((changed(fact)?, *known)));
        Ok(Self {
            target: changed(&self.target)?,
            facts: facts.collect::<Result<_, Limit>>()?,
            ..*self
        })
    }

    /// From a fact `v - g >= 0` on natural numbers: v, and `v + g`, which leaves a natural number in v's place.
    fn lower_bound(&self) -> Option<(u32, Poly<Exact>)> {
        let bound = |(fact, known): &SignFact| {
            let positive = fact
                .terms()
                .iter()
                .filter(|(_, coefficient)| coefficient.sign().is_gt());
            let (variables, coefficient) = positive.exactly_one().ok()?;
            let &[variable] = variables.as_slice() else {
                return None;
            };
            let bound = Poly::variable(variable).minus(fact);
            let is_whole = fact
                .variables()
                .all(|variable| self.naturals.contains(&variable))
                && fact
                    .terms()
                    .iter()
                    .all(|(_, coefficient)| coefficient.is_integer());
            (!known.negative
                && is_whole
                && coefficient.is_one()
                && !bound.is_zero()
                && !bound.variables().contains(&variable))
            .then(|| (variable, bound.plus(&Poly::variable(variable))))
        };
        self.facts
            .iter()
            .filter_map(bound)
            .max_by_key(|(_, image)| image.terms().len())
    }

    pub fn signs(self) -> Result<Signs, Limit> {
        self.signs_within(SPLITS, CHANGES)
    }

    fn signs_within(mut self, splits: usize, changes: usize) -> Result<Signs, Limit> {
        if self.is_impossible() {
            return Ok(Signs::NONE);
        }
        // A change of variable takes in any number of facts about natural numbers, but none about the others.
        let has_reals = splits == SPLITS
            && changes == CHANGES
            && self
                .target
                .variables()
                .any(|variable| !self.naturals.contains(&variable));
        let evident = self.evident_signs(&self.target, if has_reals { 2 } else { 1 })?;
        if !evident.zero || self.target.is_zero() || changes == 0 {
            return Ok(evident);
        }
        let mut facts = std::mem::take(&mut self.facts);
        facts.retain(|(fact, known)| !self.plain_signs(fact).is_within(*known));
        self.facts = facts;
        if let Some((variable, image)) = self.lower_bound() {
            return Ok(evident.intersection(
                self.with(variable, &image)?
                    .signs_within(splits, changes - 1)?,
            ));
        }
        // A natural number is 0, or 1 more than another. Where a fact rules 0 out, that is no split.
        let successor =
            |variable| self.with(variable, &Poly::variable(variable).plus(&Poly::one()));
        for &variable in self.naturals {
            if self.with(variable, &Poly::ZERO)?.is_impossible() {
                return Ok(
                    evident.intersection(successor(variable)?.signs_within(splits, changes - 1)?)
                );
            }
        }
        let in_facts = self.facts.iter().flat_map(|(fact, _)| fact.variables());
        let open = in_facts.chain(self.target.variables()).unique();
        let open = open.filter(|variable| {
            self.naturals.contains(variable) && self.target.variables().contains(variable)
        });
        let open = open.collect_vec();
        if splits == 0 || open.is_empty() {
            return Ok(evident);
        }
        let variable = open[(SPLITS - splits) % open.len()];
        let at_zero = self
            .with(variable, &Poly::ZERO)?
            .signs_within(splits - 1, changes - 1)?;
        if evident.is_within(at_zero) {
            return Ok(evident);
        }
        Ok(evident.intersection(
            at_zero.union(successor(variable)?.signs_within(splits - 1, changes - 1)?),
        ))
    }
}
