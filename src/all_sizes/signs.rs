//! The signs that a closed form can have, on the tables that meet the assumptions.

use itertools::Itertools;

use super::functions::INDICATORS;
use super::index::{Index, Renaming, Sort};
use super::naturals::{SignFact, SignProblem};
use super::obstacle::Reached;
use super::prover::Prover;
use super::symbolic::Symbolic;
use super::symbols::{Meaning, Piecewise, Primitive, SymbolRole};
use crate::algebra::{Exact, Poly, Ratio, Signs};

impl Prover<'_> {
    /// From its terms, from facts about its letters, at each 0 and 1 of its indicators, and from inside its sums.
    pub fn signs_of(&self, value: &Symbolic) -> Reached<Signs> {
        if let Some(ratio) = value.as_ratio() {
            return self.signs(&ratio);
        }
        let mut signs = Signs::only(Exact::ZERO.sign());
        for (letters, weight) in value.terms() {
            let mut powers = letters.iter().dedup_with_count();
            let own = powers.try_fold(Signs::POSITIVE, |own, (power, &letter)| {
                Reached::Ok(own.times(self.factor_signs(&Poly::variable(letter))?.pow(power)))
            })?;
            signs = signs.plus(if own == Signs::ANY {
                own
            } else {
                own.times(self.signs(weight)?)
            });
            if signs == Signs::ANY {
                break;
            }
        }
        let is_letter = |symbol| self.symbol(symbol).role != SymbolRole::Figure;
        if signs.zero
            && self
                .facts
                .iter()
                .any(|(fact, _)| fact.variables().any(is_letter))
        {
            let whole = value.flattened(self.meter())?;
            let (content, top) = whole.top().primitive();
            signs = signs.intersection(
                Signs::only(content.sign())
                    .times(self.factor_signs(&top)?)
                    .times(self.bottom_signs(&whole)?),
            );
        }
        let indicators = value
            .letters()
            .unique()
            .filter(|&letter| self.is_indicator(letter))
            .collect_vec();
        let finer = match indicators.first() {
            _ if !signs.zero || indicators.len() > INDICATORS => Signs::ANY,
            Some(&letter) => match self.signs_of(&self.at_truth(value, letter, false)?)? {
                Signs::ANY => Signs::ANY,
                without => without.union(self.signs_of(&self.at_truth(value, letter, true)?)?),
            },
            None => self.deeper(|| self.signs_inside_sums(value))?,
        };
        Ok(possible(signs.intersection(finer)))
    }

    /// Sums over one set are one sum, which has the signs of its terms, since no set is empty.
    fn signs_inside_sums(&self, value: &Symbolic) -> Reached<Signs> {
        let Some((sort, set)) = value.letters().find_map(|letter| self.range_of(letter)) else {
            return Ok(Signs::ANY);
        };
        let (member, mut term) = (set.each(sort, &self.indices_of(value)), Symbolic::default());
        for (letters, weight) in value.terms() {
            let own = match letters[..] {
                [] if sort == Sort::Place => None,
                [] => Some(self.divide(&Symbolic::one(), &self.size(sort, set)?)?),
                [letter] => self.summand(letter, member)?,
                _ => None,
            };
            let Some(own) = own else {
                return Ok(Signs::ANY);
            };
            term = self.add(term, self.multiply(&own, &Symbolic::ratio(weight.clone()))?)?;
        }
        // Where each equals their mean, a sum is in its own term.
        if term
            .letters()
            .any(|letter| value.letters().contains(&letter))
        {
            return Ok(Signs::ANY);
        }
        let signs = self.signs_of(&term)?;
        let signs = signs.plus(signs);
        if !signs.zero
            || signs.negative == signs.positive
            || sort != self.design.members()
            || !self.is_random(&term)
        {
            return Ok(signs);
        }
        // Terms of one sign do not add up to zero if those of an arm are not zero, and that arm is never empty.
        let arms = (0..self.named_arms).map(Index::arm).chain(
            self.indices_of(value)
                .into_iter()
                .filter(|index| index.sort() == Some(Sort::Arm)),
        );
        for arm in arms.unique() {
            let gets = self.assigned(member, arm)?;
            let if_it_gets = self.add(self.multiply(&gets, &term)?, self.opposite(&gets)?)?;
            let count = self.count(sort, set, arm)?;
            if let Some(count) = count
                && !self.signs_of(&count)?.zero
                && !self.signs_of(&if_it_gets)?.zero
            {
                return Ok(Signs {
                    zero: false,
                    ..signs
                });
            }
        }
        Ok(signs)
    }

    /// Means on one event are likewise one mean.
    fn signs_inside_means(&self, poly: &Poly<Exact>) -> Reached<Signs> {
        let (mut events, mut terms) = (Vec::new(), Vec::new());
        for (symbols, number) in poly.terms() {
            let own = match (
                symbols.len(),
                symbols
                    .first()
                    .map(|&symbol| self.symbol(symbol).meaning.clone()),
            ) {
                (0, _) => Symbolic::one(),
                (1, Some(Meaning::Mean { term, event })) => {
                    events.push(event);
                    term
                }
                _ => return Ok(Signs::ANY),
            };
            terms.push((own, Symbolic::ratio(number.clone())));
        }
        match events
            .iter()
            .all_equal_value()
            .ok()
            .and_then(|event| self.inside_mean(event))
        {
            Some(prover) => prover
                .signs_of(
                    &prover.add_all(
                        terms
                            .iter()
                            .map(|(term, number)| prover.multiply(term, number)),
                    )?,
                )
                .map(|signs| signs.plus(signs)),
            None => Ok(Signs::ANY),
        }
    }

    /// From what it means.
    fn symbol_signs(&self, symbol: u32) -> Reached<Signs> {
        let known = self.symbol(symbol);
        match &known.meaning {
            _ if known.role == SymbolRole::Indicator => Ok(Signs::NOT_NEGATIVE),
            Meaning::Of(Piecewise::Fraction, _) => Ok(Signs::NOT_NEGATIVE),
            Meaning::Of(_, value) => self.signs_of(value),
            Meaning::Mean { .. } => self.signs_inside_means(&Poly::variable(symbol)),
            Meaning::Sum(..) => self.signs_inside_sums(&Symbolic::term(&[symbol], 1i64)),
            Meaning::Primitive(..) => Ok(Signs::ANY),
        }
    }

    pub(super) fn is_surely_defined(&self, value: &Symbolic) -> Reached<bool> {
        let weights = value
            .terms()
            .values()
            .map(|weight| self.has_sure_divisors(weight));
        weights.process_results(|mut all| all.all(|is_sure| is_sure))
    }

    pub fn has_sure_divisors(&self, ratio: &Ratio) -> Reached<bool> {
        let signs = ratio
            .bottom()
            .iter()
            .dedup()
            .map(|factor| self.factor_signs(factor));
        signs.process_results(|mut signs| signs.all(|signs| !signs.zero))
    }

    pub fn signs(&self, ratio: &Ratio) -> Reached<Signs> {
        if let Some(number) = ratio.as_constant() {
            return Ok(Signs::only(number.sign()));
        }
        let (content, factors) = ratio.top().factored(self.meter())?;
        let mut signs = Signs::only(content.sign());
        for (count, factor) in factors.iter().dedup_with_count() {
            let own = self.factor_signs(factor)?;
            signs = signs.times(own.pow(count));
        }
        if signs.zero && factors.len() > 1 {
            // A fact may be about the product.
            let (content, whole) = ratio.top().primitive();
            signs =
                signs.intersection(Signs::only(content.sign()).times(self.factor_signs(&whole)?));
        }
        Ok(signs.times(self.bottom_signs(ratio)?))
    }

    pub(super) fn bottom_signs(&self, ratio: &Ratio) -> Reached<Signs> {
        let odd = ratio
            .bottom()
            .iter()
            .dedup_with_count()
            .filter(|(count, _)| count % 2 == 1);
        odd.into_iter()
            .try_fold(Signs::POSITIVE, |signs, (_, factor)| {
                Ok(signs.times(Signs {
                    zero: false,
                    ..self.factor_signs(factor)?
                }))
            })
    }

    pub(super) fn factor_signs(&self, factor: &Poly<Exact>) -> Reached<Signs> {
        if let Some(signs) = self.memory.signs.borrow().get(factor) {
            return Ok(*signs);
        }
        let facts = self.facts_bearing_on(factor)?;
        let variables = facts
            .iter()
            .flat_map(|(fact, _)| fact.variables())
            .chain(factor.variables());
        let (naturals, reals): (Vec<_>, Vec<_>) = variables
            .unique()
            .partition(|&symbol| self.is_natural(symbol));
        let real_signs = |symbol| {
            let known = Poly::variable(symbol);
            let mut signs = if factor.variables().contains(&symbol) {
                self.deeper(|| self.symbol_signs(symbol))?
            } else {
                Signs::ANY
            };
            for (fact, fact_signs) in &facts {
                if let Some((slope, constant)) = known.as_multiple_plus_constant(fact) {
                    signs = signs.intersection(
                        Signs::only(slope.sign())
                            .times(*fact_signs)
                            .plus(Signs::only(constant.sign())),
                    );
                }
            }
            Ok((symbol, signs))
        };
        let reals = reals
            .into_iter()
            .map(real_signs)
            .collect::<Reached<Vec<_>>>()?;
        let mut problem = SignProblem {
            target: factor.clone(),
            facts,
            naturals: &naturals,
            reals: &reals,
            meter: self.meter(),
        };
        // A size is q r + z, and its symbol now stands for q.
        for symbol in factor
            .variables()
            .unique()
            .map(|symbol| self.symbol(symbol))
        {
            if let Some((&Primitive::Remainder(members), set)) = symbol.primitive_parts() {
                let (size, remainder) = (
                    self.primitive(Primitive::Size(members), set),
                    self.primitive(Primitive::Remainder(members), set),
                );
                let whole = Poly::variable(size)
                    .times(self.arms().top())
                    .plus(&Poly::variable(remainder));
                problem = problem.with(size, &whole)?;
            }
        }
        let mut signs = problem.signs()?;
        if signs.zero && factor.terms().len() > 1 {
            signs = signs.intersection(self.deeper(|| self.signs_inside_means(factor))?);
        }
        let signs = possible(signs);
        self.memory.signs.borrow_mut().insert(factor.clone(), signs);
        Ok(signs)
    }

    fn is_natural(&self, symbol: u32) -> bool {
        use Primitive::{Datum, Drawn, Fixed, Position, Remainder, Size, Whole};
        match self.symbol(symbol).primitive_parts() {
            Some((Size(_) | Remainder(_) | Fixed(_) | Drawn(_) | Position | Whole(..), _)) => true,
            Some((
                Datum {
                    name,
                    role: SymbolRole::Figure,
                    ..
                },
                _,
            )) => self.counts_something(name),
            _ => false,
        }
    }

    /// Whether it is an integer on every table.
    pub(super) fn is_whole_number(&self, value: &Symbolic) -> bool {
        value.as_ratio().is_some_and(|ratio| {
            ratio.bottom().is_empty()
                && ratio.variables().all(|symbol| self.is_natural(symbol))
                && ratio
                    .top()
                    .terms()
                    .iter()
                    .all(|(_, number)| number.is_integer())
        })
    }

    /// The facts about the indices of a polynomial's symbols, about the named arms, and about the table.
    fn facts_bearing_on(&self, poly: &Poly<Exact>) -> Reached<Vec<SignFact>> {
        let of_poly = |poly: &Poly<Exact>| Symbolic::ratio(Ratio::whole(poly.clone()));
        let indices = self
            .indices_of(&of_poly(poly))
            .into_iter()
            .chain((0..self.named_arms).map(Index::arm))
            .unique()
            .collect_vec();
        // Remainders and letters that are not asked about only add cases.
        let bears = |symbol| match self.symbol(symbol) {
            known
                if known.role != SymbolRole::Figure
                    || matches!(known.primitive_parts(), Some((Primitive::Remainder(_), _))) =>
            {
                poly.variables().contains(&symbol)
            }
            known => known
                .free
                .iter()
                .all(|index| indices.contains(index) || index.sort() == Some(Sort::Arm)),
        };
        let mut found = Vec::new();
        for (fact, signs) in &self.facts {
            let fact = of_poly(fact);
            for renaming in Renaming::instances(&self.indices_of(&fact), &indices, self.meter())? {
                let own = self.renamed(&fact, &renaming)?.coefficient(&[]);
                found.extend(
                    own.variables()
                        .all(bears)
                        .then(|| (own.top().clone(), *signs)),
                );
            }
        }
        let is_fraction = |&symbol: &u32| {
            matches!(
                self.symbol(symbol).meaning,
                Meaning::Of(Piecewise::Fraction, _)
            )
        };
        found.extend(
            poly.variables()
                .unique()
                .filter(is_fraction)
                .map(|fraction| {
                    (
                        Poly::one().minus(&Poly::variable(fraction)),
                        Signs::POSITIVE,
                    )
                }),
        );
        for place in indices.into_iter().filter(|index| index.is_place()) {
            let number = Poly::variable(self.primitive(Primitive::Position, &[place]));
            found.push((number.minus(&Poly::one()), Signs::NOT_NEGATIVE));
        }
        Ok(found)
    }
}

/// Facts that contradict each other must not make a zero look like a divisor.
fn possible(signs: Signs) -> Signs {
    if signs == Signs::NONE {
        Signs::ANY
    } else {
        signs
    }
}
