//! The signs that a ratio of scalars can have, on the tables that meet the assumptions.

use itertools::Itertools;

use super::naturals::{SignFact, SignProblem, SignSet};
use super::obstacle::Reached;
use super::prover::Prover;
use super::symbolic::Symbolic;
use super::symbols::{Meaning, Members, Owner};
use crate::algebra::{Exact, Poly, Ratio};

impl Prover<'_> {
    pub fn signs(&self, ratio: &Ratio) -> Reached<SignSet> {
        if let Some(number) = ratio.as_constant() {
            return Ok(SignSet::of(&number));
        }
        let (content, factors) = ratio.top().factored(self.meter())?;
        let mut signs = SignSet::of(&content);
        for (count, factor) in factors.iter().dedup_with_count() {
            let own = self.factor_signs(factor)?;
            signs = signs.times(if count % 2 == 0 { own.squared() } else { own });
        }
        if signs.zero && factors.len() > 1 {
            // A fact may be about the product.
            let (content, whole) = ratio.top().primitive();
            signs = signs.and(SignSet::of(&content).times(self.factor_signs(&whole)?));
        }
        Ok(signs.times(self.bottom_signs(ratio)?))
    }

    pub(super) fn bottom_signs(&self, ratio: &Ratio) -> Reached<SignSet> {
        let odd = ratio
            .bottom()
            .iter()
            .dedup_with_count()
            .filter(|(count, _)| count % 2 == 1);
        odd.into_iter()
            .try_fold(SignSet::POSITIVE, |signs, (_, factor)| {
                Ok(signs.times(SignSet {
                    zero: false,
                    ..self.factor_signs(factor)?
                }))
            })
    }

    pub(super) fn factor_signs(&self, factor: &Poly<Exact>) -> Reached<SignSet> {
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
            // A sum or a mean has the sign of its terms. No block or table is empty.
            let (own, known) = (self.symbol(symbol), Poly::variable(symbol));
            let mut signs = match &own.meaning {
                _ if !factor.variables().contains(&symbol) => SignSet::ANY,
                Meaning::Sum { weight, .. } | Meaning::Mean(weight) => self.signs(weight)?,
                _ => SignSet::ANY,
            };
            signs = signs.plus(signs);
            for (fact, fact_signs) in &facts {
                if let Some((slope, constant)) = known.as_multiple_plus_constant(fact) {
                    signs = signs.and(
                        SignSet::of(&slope)
                            .times(*fact_signs)
                            .plus(SignSet::of(&constant)),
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
            if let Meaning::Remainder(members) = symbol.meaning {
                let size = self.symbol_for(Meaning::Size(members), symbol.owner);
                let remainder = self.symbol_for(symbol.meaning.clone(), symbol.owner);
                let whole = Poly::variable(size)
                    .times(self.arms().top())
                    .plus(&Poly::variable(remainder));
                problem = problem.with(size, &whole)?;
            }
        }
        let signs = problem.signs()?;
        // Facts that contradict each other must not make a zero look like a divisor.
        let signs = if signs == SignSet::new(false, false, false) {
            SignSet::ANY
        } else {
            signs
        };
        self.memory.signs.borrow_mut().insert(factor.clone(), signs);
        Ok(signs)
    }

    pub(super) fn is_natural(&self, symbol: u32) -> bool {
        use Meaning::{Arms, Drawn, Fixed, Remainder, Size};
        matches!(
            self.symbol(symbol).meaning,
            Arms | Size(_) | Remainder(_) | Fixed(..) | Drawn(..)
        )
    }

    /// The facts about the owners of a polynomial's symbols, and about the table.
    fn facts_bearing_on(&self, poly: &Poly<Exact>) -> Reached<Vec<SignFact>> {
        let owners = poly.variables().map(|symbol| self.symbol(symbol).owner);
        let owners = owners
            .flat_map(|owner| [owner, owner.set()])
            .chain([Owner::TABLE])
            .unique()
            .collect_vec();
        let mut found = Vec::new();
        for (fact, signs) in &self.facts {
            let fact = Symbolic::scalar(Ratio::whole(fact.clone()));
            let general = self.most_general_owner(&fact);
            for &owner in owners
                .iter()
                .filter(|owner| owner.patterns().contains(&general))
            {
                let own = self.moved(&fact, general, owner)?.coefficient(&[]);
                // Remainders and arm sizes that are not asked about only add cases.
                let bears = |symbol| match self.symbol(symbol).meaning {
                    Meaning::Remainder(_) => poly.variables().contains(&symbol),
                    _ => owners.contains(&self.symbol(symbol).owner),
                };
                found.extend(
                    own.variables()
                        .all(bears)
                        .then(|| (own.top().clone(), *signs)),
                );
            }
        }
        Ok(found)
    }

    /// What a value is written for: each unit of some set, each block, or else just the table.
    pub(super) fn most_general_owner(&self, value: &Symbolic) -> Owner {
        let owners = value.symbols().map(|symbol| self.symbol(symbol).owner);
        let general = owners.filter(|owner| owner.generality() != [false; 2]);
        general
            .max_by_key(|owner| owner.is_unit())
            .unwrap_or(Owner::TABLE)
    }
}

impl Owner {
    /// The owners whose facts and values hold of this one, the nearest first.
    pub(super) fn patterns(self) -> Vec<Self> {
        let in_a_block = self.set() != Self::TABLE;
        match self.is_unit() {
            true => [self, self.each(Members::Units), Self::EACH_UNIT]
                .into_iter()
                .chain(in_a_block.then(|| Self::EACH_BLOCK.each(Members::Units)))
                .unique()
                .collect(),
            false => [self]
                .into_iter()
                .chain(in_a_block.then_some(Self::EACH_BLOCK))
                .unique()
                .collect(),
        }
    }
}
