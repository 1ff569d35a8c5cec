//! Learning from a condition that is taken to be true. To learn nothing is always sound.

use itertools::Itertools;

use super::obstacle::{Reached, Why};
use super::prover::{Entity, Naming, Prover, Said};
use super::symbolic::Symbolic;
use super::symbols::{Meaning, Members, Owner};
use crate::algebra::{Exact, Poly, Ratio, Relation, Signs};
use crate::language::typed::{Fold, Node, Op, Type};

impl<'c> Prover<'c> {
    /// What is known once the condition is so; `None` if it cannot be. It must be defined.
    pub(super) fn supposing(
        &self,
        condition: &'c Node,
        said: Said,
        naming: &Naming,
    ) -> Reached<Option<Self>> {
        let mut learner = self.fork();
        match learner.learn(condition, said, naming) {
            Err(obstacle) if obstacle.why == Why::NeverMet => Ok(None),
            result => result.map(|()| Some(learner)),
        }
    }

    /// Fails with [`Why::NeverMet`] at a contradiction.
    pub(super) fn learn(&mut self, node: &'c Node, said: Said, naming: &Naming) -> Reached<()> {
        let result = match (&node.op, said) {
            (Op::And, Said::Always | Said::Here(true)) | (Op::Or, Said::Here(false)) => node
                .args
                .iter()
                .try_for_each(|side| self.learn(side, said, naming)),
            (Op::Not, _) => {
                self.learn(&node.args[0], Said::Here(said == Said::Here(false)), naming)
            }
            (Op::Fold(Fold::All), Said::Always | Said::Here(true))
            | (Op::Fold(Fold::Any), Said::Here(false)) => self.learn_of_all(node, said, naming),
            (Op::Chain(relations), _) if said != Said::Here(false) || relations.len() == 1 => {
                relations
                    .iter()
                    .zip(node.args.windows(2))
                    .try_for_each(|(&relation, sides)| {
                        let relation = if said == Said::Here(false) {
                            relation.negated()
                        } else {
                            relation
                        };
                        self.learn_relation(self.gap(sides, naming)?, relation, said)
                    })
            }
            _ => self.number(node, naming).and_then(|truth| {
                let gap = self.subtract(truth, &Symbolic::ratio(said != Said::Here(false)))?;
                self.learn_relation(gap, Relation::Equal, said)
            }),
        };
        match result {
            Err(obstacle) if ![Why::NeverMet, Why::TooLarge].contains(&obstacle.why) => Ok(()),
            result => result,
        }
    }

    /// The body is read for each named arm, and for the block or unit that stands for each.
    fn learn_of_all(&mut self, node: &'c Node, said: Said, naming: &Naming) -> Reached<()> {
        let (domains, filter, body) = node.fold_parts();
        let domain = &domains[0];
        // A body that names a block or a unit may be otherwise at that one, so nothing is learnt of each.
        let has_none = |types: &[Type]| !node.free.iter().any(|name| types.contains(&name.ty));
        let each_unit = |set: Owner| vec![Entity::Owner(set.each(Members::Units))];
        let values = match (&domain.op, domain.ty) {
            (Op::Arms, _) => {
                if !self
                    .about_arms
                    .iter()
                    .any(|(known, own, _)| std::ptr::eq(*known, node) && own.bound == naming.bound)
                {
                    self.about_arms.push((node, naming.clone(), said));
                }
                (0..self.named_arms).map(Entity::Arm).collect()
            }
            (Op::Blocks, _) if has_none(&[Type::Unit, Type::Set]) => {
                vec![Entity::Owner(Owner::EACH_BLOCK)]
            }
            (_, Type::Set) if has_none(&[Type::Unit]) => match self.owner(domain, naming)? {
                Owner::TABLE if self.attempt.has_blocks && !has_none(&[Type::Set]) => Vec::new(),
                Owner::TABLE if self.attempt.has_blocks => each_unit(Owner::EACH_BLOCK),
                set => each_unit(set),
            },
            _ => self.listed(domain, naming)?,
        };
        for naming in values
            .into_iter()
            .map(|value| naming.with(&node.binds[0], value))
        {
            if self.number(filter, &naming)? == Symbolic::ratio(1i64) {
                self.learn(body, said, &naming)?;
            }
        }
        Ok(())
    }

    fn learn_relation(&mut self, mut gap: Symbolic, relation: Relation, said: Said) -> Reached<()> {
        let random = gap
            .symbols()
            .filter(|&symbol| self.symbol(symbol).is_random())
            .unique()
            .collect_vec();
        match (&random[..], said) {
            ([], _) => {}
            // Some assignment gives an arm no extra member.
            (&[only], Said::Always)
                if matches!(self.symbol(only).meaning, Meaning::Extra(_))
                    && self.attempt.claim.design.given.is_none() =>
            {
                gap =
                    self.substituted(&gap, |letter| Ok((letter == only).then(Symbolic::default)))?;
            }
            (_, Said::Always) if relation != Relation::Equal => {}
            _ => return Ok(()),
        }
        match gap.as_ratio() {
            _ if relation == Relation::Equal => self.learn_zero(&gap),
            Some(gap) => self.learn_fact(&gap, Signs::of(relation)),
            None => Ok(()),
        }
    }

    pub(super) fn learn_fact(&mut self, ratio: &Ratio, signs: Signs) -> Reached<()> {
        let (content, top) = ratio.top().primitive();
        let mut signs = signs
            .times(self.bottom_signs(ratio)?)
            .times(Signs::only(content.sign()));
        let is_about_arms = top
            .variables()
            .all(|symbol| self.symbol(symbol).meaning == Meaning::Arms);
        if is_about_arms || (signs.negative && signs.positive) {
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
        if signs == Signs::POSITIVE && fact.variables().all(|symbol| self.is_natural(symbol)) {
            (fact, signs) = (fact.minus(&Poly::one()), Signs::NOT_NEGATIVE);
        }
        if fact.degree() > 0 && !self.facts.contains(&(fact.clone(), signs)) {
            self.facts.push((fact, signs));
            self.memory = Default::default();
        }
        Ok(())
    }

    fn learn_zero(&mut self, value: &Symbolic) -> Reached<()> {
        if let Some(ratio) = value.as_ratio() {
            return self.learn_ratio_zero(ratio.top());
        }
        // Squares that add up to zero are each zero.
        for value in [value, &value.negated()] {
            if let Some(squares) = self.squares(value)? {
                return squares.iter().try_for_each(|square| {
                    match self.signs(&square.weight)?.zero {
                        true => Ok(()),
                        false => self.learn_zero(&self.updated(&square.root)?),
                    }
                });
            }
        }
        for letter in self.solvable(value, value.letters()) {
            let coefficient = value.coefficient(&[letter]);
            let rest = self.subtract(Symbolic::term(&[letter], coefficient.clone()), value)?;
            if !rest.letters().contains(&letter) && !self.signs(&coefficient)?.zero {
                return self.give_value(letter, self.divide(&rest, &Symbolic::ratio(coefficient))?);
            }
        }
        Ok(())
    }

    fn learn_ratio_zero(&mut self, poly: &Poly<Exact>) -> Reached<()> {
        if let Some(constant) = poly.as_constant() {
            return if constant.is_zero() {
                Ok(())
            } else {
                Err(Why::NeverMet.into())
            };
        }
        // A number of arms has an attempt of its own, and this one goes on with the others.
        if let Some((_, constant)) = self.arms().top().as_multiple_plus_constant(poly) {
            self.attempt.asked_arms.borrow_mut().push(constant);
            return Err(Why::NeverMet.into());
        }
        let whole = |poly| Symbolic::ratio(Ratio::whole(poly));
        for symbol in self.solvable(&whole(poly.clone()), poly.variables()) {
            let (rest, degree) =
                poly.with_ratio_for(symbol, &Poly::ZERO, &Poly::one(), self.meter())?;
            let slope = poly
                .with_ratio_for(symbol, &Poly::one(), &Poly::one(), self.meter())?
                .0
                .minus(&rest);
            if degree == 1
                && self.symbol(symbol).meaning != Meaning::Arms
                && !self.signs(&Ratio::whole(slope.clone()))?.zero
            {
                self.give_value(symbol, self.divide(&whole(rest.negated()), &whole(slope))?)?;
                return self.learn_sizes();
            }
        }
        Ok(())
    }

    /// The symbols that an equation may be solved for, the best first. One that holds of each block or
    /// unit can give a value only to a quantity of each.
    fn solvable(&self, equation: &Symbolic, symbols: impl Iterator<Item = u32>) -> Vec<u32> {
        let general = self.most_general_owner(equation);
        let rank = |&symbol: &u32| {
            let known = self.symbol(symbol);
            std::cmp::Reverse((
                known.owner,
                !matches!(known.meaning, Meaning::Size(_)),
                symbol,
            ))
        };
        let symbols = symbols
            .unique()
            .filter(|&symbol| general == Owner::TABLE || self.symbol(symbol).owner == general);
        symbols.sorted_by_key(rank).collect()
    }

    /// With the values that its letters have been given since it was made.
    fn updated(&self, value: &Symbolic) -> Reached<Symbolic> {
        self.substituted(value, |letter| {
            let symbol = self.symbol(letter);
            self.quantity(symbol.meaning.clone(), symbol.owner)
                .map(Some)
        })
    }

    fn give_value(&mut self, symbol: u32, value: Symbolic) -> Reached<()> {
        let image = |letter| Ok((letter == symbol).then(|| value.clone()));
        let earlier = self
            .values
            .iter()
            .map(|(&known, own)| Ok((known, self.substituted(own, image)?)));
        self.values = earlier.collect::<Reached<_>>()?;
        self.values.insert(symbol, value);
        self.memory = Default::default();
        Ok(())
    }
}
