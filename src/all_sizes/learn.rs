//! Keeping a consequence: an inequality as a fact about signs, and an equation as a symbol's value.

use itertools::Itertools;

use super::assume::Consequence;
use super::index::{Index, Sort};
use super::obstacle::{Reached, Why};
use super::prover::Prover;
use super::symbolic::Symbolic;
use super::symbols::{Meaning, Primitive, SymbolRole};
use crate::algebra::{Poly, Ratio, Relation, Signs};

/// How many equations may be drawn from one another in a row.
const STEPS: usize = 12;

impl Prover<'_> {
    /// Fails with [`Why::NeverMet`] at a contradiction.
    pub(super) fn learn(&mut self, consequence: &Consequence) -> Reached<()> {
        let mut gap = self.updated(&consequence.gap)?;
        // Some assignment gives an arm no extra member.
        if let Ok(only) = gap
            .symbols()
            .filter(|&symbol| self.symbol(symbol).is_random())
            .unique()
            .exactly_one()
            .map_err(drop)
            && matches!(
                self.symbol(only).primitive_parts(),
                Some((Primitive::Extra, _))
            )
            && self.attempt.claim.design.given.is_none()
        {
            gap = self.at_truth(&gap, only, false)?;
        }
        match consequence.relation {
            Relation::Equal => self.learn_zero(&gap, STEPS),
            relation => self.learn_fact(&gap, Signs::of(relation)),
        }
    }

    pub(super) fn learn_fact(&mut self, value: &Symbolic, signs: Signs) -> Reached<()> {
        let ratio = value.flattened(self.meter())?;
        let (content, top) = ratio.top().primitive();
        let mut signs = signs
            .times(self.bottom_signs(&ratio)?)
            .times(Signs::only(content.sign()));
        if ratio.is_zero() && !signs.zero {
            return Err(Why::NeverMet.into());
        }
        let is_about_arms = top
            .variables()
            .all(|symbol| self.bare(symbol) == Symbolic::ratio(self.arms()));
        if is_about_arms || (signs.negative && signs.positive && value.as_ratio().is_some()) {
            signs = signs.intersection(self.signs(&Ratio::whole(top.clone()))?);
        }
        if signs == Signs::NONE {
            return Err(Why::NeverMet.into());
        }
        let (mut fact, mut signs) = if signs.positive {
            (top, signs)
        } else {
            (top.negated(), signs.negated())
        };
        if signs == Signs::POSITIVE
            && self.is_whole_number(&Symbolic::ratio(Ratio::whole(fact.clone())))
        {
            (fact, signs) = (fact.minus(&Poly::one()), Signs::NOT_NEGATIVE);
        }
        if fact.degree() > 0 && !self.facts.contains(&(fact.clone(), signs)) {
            self.facts.push((fact, signs));
            self.memory = Default::default();
        }
        Ok(())
    }

    fn learn_zero(&mut self, value: &Symbolic, steps: usize) -> Reached<()> {
        let Some(steps) = steps.checked_sub(1) else {
            return Ok(());
        };
        if let Some(constant) = value.as_constant() {
            return constant.is_zero().then_some(()).ok_or(Why::NeverMet.into());
        }
        if let Some(ratio) = value.as_ratio() {
            if ratio.top().degree() == 0 {
                return Err(Why::NeverMet.into());
            }
            // A number of arms has an attempt of its own, and this one goes on with the others.
            if let Some((_, constant)) = self.arms().top().as_multiple_plus_constant(ratio.top()) {
                self.attempt.asked_arms.borrow_mut().push(constant);
                return Err(Why::NeverMet.into());
            }
        }
        if let Some(name) = self.exchanged_data(value) {
            self.symmetric.push(name);
            self.memory = Default::default();
            return Ok(());
        }
        // Squares that add up to zero are each zero.
        for value in [value, &value.negated()]
            .into_iter()
            .filter(|value| value.as_ratio().is_none())
        {
            if let Some(squares) = self.squares(value)? {
                return squares.iter().try_for_each(|square| {
                    match self.signs(&square.weight)?.zero {
                        true => Ok(()),
                        false => self.learn_zero(&self.updated(&square.root)?, steps),
                    }
                });
            }
        }
        let general = self
            .indices_of(value)
            .into_iter()
            .filter(|index| index.is_each())
            .collect_vec();
        let has_all = |&symbol: &u32| {
            general
                .iter()
                .all(|index| self.symbol(symbol).free.contains(index))
        };
        match general.last() {
            // Where each equals each other, each equals their mean.
            Some(&last) if !value.symbols().any(|symbol| has_all(&symbol)) => {
                self.learn_zero(&self.sum(last, value)?, steps)
            }
            _ => {
                // What is said of each arm's size says something of their total, which has a symbol of its own.
                let totals: Vec<_> = general
                    .iter()
                    .filter(|index| index.sort() == Some(Sort::Arm) && value.as_ratio().is_some())
                    .map(|&arm| self.sum(arm, value))
                    .try_collect()?;
                self.solve(
                    value,
                    &value.symbols().unique().filter(has_all).collect_vec(),
                )?;
                let is_plain = |total: &&Symbolic| {
                    total
                        .symbols()
                        .all(|symbol| self.symbol(symbol).primitive_parts().is_some())
                };
                let totals = totals.iter().filter(is_plain).collect_vec();
                totals
                    .into_iter()
                    .try_for_each(|total| self.learn_zero(&self.updated(total)?, steps))
            }
        }
    }

    /// The name of A, if a value is `A[k, l] - A[l, k]` for every k and l.
    fn exchanged_data(&self, value: &Symbolic) -> Option<std::sync::Arc<str>> {
        let (first, second) = value.symbols().unique().collect_tuple()?;
        let known = self.symbol(first);
        let (primitive @ Primitive::Datum { name, integers, .. }, &[k, l]) =
            known.primitive_parts()?
        else {
            return None;
        };
        let are_any = k.sort() == l.sort()
            && k.lineage()
                .zip(l.lineage())
                .all(|(k, l)| k != l && k.is_each() && l.is_each());
        let difference = self.subtract(self.bare(first), &self.bare(second)).ok()?;
        let is_exchange = self.symbol(second).primitive_parts() == Some((primitive, &[l, k]))
            && [&difference, &difference.negated()].contains(&value);
        (are_any && is_exchange && integers.len() == 2).then(|| name.clone())
    }

    /// Gives one of these symbols the value that makes an equation true, if it is linear in one.
    fn solve(&mut self, equation: &Symbolic, candidates: &[u32]) -> Reached<()> {
        let top = equation.flattened(self.meter())?.top().clone();
        let rank = |&symbol: &u32| {
            let known = self.symbol(symbol);
            let is_size = matches!(known.primitive_parts(), Some((Primitive::Size(_), _)));
            std::cmp::Reverse((
                known
                    .free
                    .iter()
                    .rev()
                    .filter(|index| index.sort() != Some(Sort::Arm))
                    .copied()
                    .collect::<Vec<Index>>(),
                !is_size,
                symbol,
            ))
        };
        for symbol in candidates.iter().copied().sorted_by_key(rank) {
            let (rest, degree) =
                top.with_ratio_for(symbol, &Poly::ZERO, &Poly::one(), self.meter())?;
            let slope = self.unflattened(
                &top.with_ratio_for(symbol, &Poly::one(), &Poly::one(), self.meter())?
                    .0
                    .minus(&rest),
            )?;
            let rest = self.unflattened(&rest)?;
            // A figure's value must be able to stand in its place.
            let fits = self.symbol(symbol).role != SymbolRole::Figure || rest.as_ratio().is_some();
            let is_steady =
                !self.is_random(&rest) && !self.is_random(&slope) && slope.as_ratio().is_some();
            if degree == 1
                && fits
                && is_steady
                && self.bare(symbol) != Symbolic::ratio(self.arms())
                && !self.signs_of(&slope)?.zero
            {
                return self.give_value(symbol, self.divide(&rest.negated(), &slope)?);
            }
        }
        Ok(())
    }

    /// With what its symbols have been found to be since it was made.
    fn updated(&self, value: &Symbolic) -> Reached<Symbolic> {
        self.substituted(value, |symbol| match &self.symbol(symbol).meaning {
            Meaning::Primitive(primitive, indices) => {
                self.quantity(primitive.clone(), indices).map(Some)
            }
            _ => self.valued(symbol).map(Some),
        })
    }

    fn give_value(&mut self, symbol: u32, value: Symbolic) -> Reached<()> {
        let image = |other| Ok((other == symbol).then(|| value.clone()));
        let earlier = self
            .values
            .iter()
            .map(|(known, own)| Ok((*known, self.substituted(own, image)?)));
        self.values = earlier.collect::<Reached<_>>()?;
        self.values.push((symbol, value));
        self.memory = Default::default();
        // What was known of the symbol is now known of its value.
        for (fact, signs) in self.facts.clone() {
            let fact = self.unflattened(&fact)?;
            let updated = self.updated(&fact)?;
            if updated != fact {
                self.learn_fact(&updated, signs)?;
            }
        }
        self.learn_sizes()
    }
}
