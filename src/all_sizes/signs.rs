//! The signs that a ratio of figures can have, on the tables that meet the assumptions.

use itertools::Itertools;

use super::naturals::{SignFact, SignProblem};
use super::obstacle::Reached;
use super::prover::Prover;
use super::symbolic::Symbolic;
use super::symbols::{Meaning, Owner};
use crate::algebra::{Exact, Poly, Ratio, Signs};

impl Prover<'_> {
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
            // A sum or a mean has the sign of its terms. No block or table is empty.
            let (own, known) = (self.symbol(symbol), Poly::variable(symbol));
            let mut signs = match &own.meaning {
                _ if !factor.variables().contains(&symbol) => Signs::ANY,
                Meaning::Sum { weight, .. } | Meaning::Mean(weight) => self.signs(weight)?,
                _ => Signs::ANY,
            };
            signs = signs.plus(signs);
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
        let signs = if signs == Signs::NONE {
            Signs::ANY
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
            let fact = Symbolic::ratio(Ratio::whole(fact.clone()));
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
        let general = owners.filter(|owner| owner.is_general());
        general
            .max_by_key(|owner| owner.is_unit())
            .unwrap_or(Owner::TABLE)
    }
}
