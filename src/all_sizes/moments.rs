//! `E`, `Var`, `Cov` and `Pr`, with their conditions.

use std::rc::Rc;

use itertools::Itertools;

use super::assume::Said;
use super::covered::Counts;
use super::index::{Index, Sort};
use super::obstacle::{Reached, Why};
use super::prover::{Averaging, Event, Naming, Prover};
use super::symbolic::Symbolic;
use super::symbols::Primitive;
use crate::algebra::Signs;
use crate::language::typed::{Condition, Moment, Node, Op, Traits, Type};

impl Prover<'_> {
    /// What is known on every assignment, and not only on the event at hand.
    pub(super) fn off_event(&self) -> &Self {
        self.event.as_ref().map_or(self, |event| &event.outside)
    }

    /// The prover that may look inside the symbol of a mean on an event. That mean is over the claim's
    /// own design, and what is known on the event at hand says nothing of a mean on another.
    pub(super) fn inside_mean(&self, event: &Symbolic) -> Option<&Self> {
        let is_at_hand = self
            .event
            .as_ref()
            .is_some_and(|own| own.indicator == *event);
        self.is_own_design
            .then(|| if is_at_hand { self } else { self.off_event() })
    }

    pub(super) fn moment(
        &self,
        moment: Moment,
        condition: Condition,
        node: &Node,
        naming: &Naming,
    ) -> Reached<Symbolic> {
        if self.event.is_some() {
            return self.off_event().number(
                node,
                &Naming {
                    guard: None,
                    ..naming.clone()
                },
            );
        }
        self.require_design()?;
        // A moment reads every assignment, and not only those on which it is reached.
        let naming = &Naming {
            guard: naming.guard.clone().filter(|guard| !self.is_random(guard)),
            ..naming.clone()
        };
        let (own, given) = node.args.split_at(moment.arity());
        let of = |prover: &Self, naming: &Naming, mean: &dyn Fn(&Symbolic) -> Reached<Symbolic>| {
            let (first, last) = (
                prover.number(&own[0], naming)?,
                prover.number(&own[own.len() - 1], naming)?,
            );
            match moment {
                Moment::Mean | Moment::Probability => mean(&first),
                Moment::Variance | Moment::Covariance => prover.subtract(
                    mean(&prover.multiply(&first, &last)?)?,
                    &prover.multiply(&mean(&first)?, &mean(&last)?)?,
                ),
            }
        };
        let mean = |value: &Symbolic| self.mean(value, Averaging::Assignments);
        match condition {
            Condition::None => of(self, naming, &mean),
            Condition::Values => {
                let revealed: Vec<_> = given
                    .iter()
                    .map(|value| self.revealed_count(&self.number(value, naming)?))
                    .try_collect()?;
                of(self, naming, &|value| self.mean_given(value, &revealed))
            }
            Condition::Event => {
                let event = self.number(&given[0], naming)?;
                if let Some(within) = self.on_event(&given[0], naming)? {
                    let unguarded = Naming {
                        guard: None,
                        ..naming.clone()
                    };
                    let value = of(&within, &unguarded, &|value| {
                        within.mean(value, Averaging::Assignments)
                    })?;
                    return self
                        .is_surely_defined(&value)?
                        .then_some(value)
                        .ok_or(Why::MayBeZero.into());
                }
                let chance = mean(&event)?;
                of(self, &self.guarded(naming, &event)?, &|value| {
                    self.divide_where(
                        &mean(&self.multiply(value, &event)?)?,
                        &chance,
                        naming.guard.as_ref(),
                    )
                })
            }
        }
    }

    /// For an event on the arms' sizes, a prover that takes it as a claim's `given` is taken. It must have a chance.
    fn on_event(&self, condition: &Node, naming: &Naming) -> Reached<Option<Self>> {
        if !self.design.is_open() || condition.has(Traits::MEMBERS | Traits::CLUSTERS) {
            return Ok(None);
        }
        let naming = &Naming {
            guard: None,
            ..naming.clone()
        };
        let indicator = self.number(condition, naming)?;
        // What is shown of a member with no name must hold of all, so the event may not tell it from another.
        let named = self
            .named_in(condition, naming)
            .into_iter()
            .unique()
            .collect_vec();
        let has_rival = |index: &Index| {
            index.sort() == Some(Sort::Arm) || named.iter().any(|other| other.differs_from(*index))
        };
        let reads_members = indicator
            .symbols()
            .any(|symbol| self.symbol(symbol).reads_members);
        if !self.is_random(&indicator)
            || reads_members
            || named
                .iter()
                .any(|index| !index.is_named() && has_rival(index))
        {
            return Ok(None);
        }
        if self.signs_of(&self.mean(&indicator, Averaging::Assignments)?)? != Signs::POSITIVE
            && !self.is_possible_with_coins(condition, naming)
        {
            return Err(Why::MayBeImpossible.into());
        }
        let event = Event {
            indicator,
            outside: self.clone(),
            indices: naming.indices(),
        };
        let within = Self {
            event: Some(Rc::new(event)),
            ..self.fork()
        };
        let within = within
            .supposing(condition, Said::Always, naming)?
            .ok_or(Why::MayBeImpossible)?;
        Ok(Some(Self {
            bases: Rc::clone(&self.bases),
            ..within
        }))
    }

    /// Coins that are not sure can make any assignment. So an event has a chance if it holds on each balanced
    /// one, or on each with some size of one of two arms. The sizes tried are near those that it compares with.
    fn is_possible_with_coins(&self, condition: &Node, naming: &Naming) -> bool {
        let (design, strata) = (
            &self.attempt.claim.design,
            self.design.stratified(self.levels()),
        );
        let may_make_any = matches!(self.design.counts(), Counts::Independent(_))
            && design.given.is_none()
            && design
                .argument
                .iter()
                .all(|chance| !chance.ty.has_entries());
        let holds = |prover: &Self| {
            prover
                .number(condition, naming)
                .is_ok_and(|truth| truth.is_one())
        };
        if !may_make_any || condition.has_own_moment() {
            return false;
        }
        let mut bounds = Vec::new();
        condition.visit(&mut |node| {
            if matches!(node.op, Op::Chain(_)) {
                bounds.extend(
                    node.args
                        .iter()
                        .filter(|side| !side.is_random() && side.ty == Type::Number)
                        .filter_map(|side| self.number(side, naming).ok()),
                );
            }
            true
        });
        let mut sizes = bounds
            .iter()
            .cartesian_product([0, 1, -1i64])
            .cartesian_product(0..2);
        holds(&self.under(strata.balanced()))
            || sizes.any(|((bound, more), arm)| {
                let count = self.add(bound.clone(), Symbolic::ratio(more));
                count
                    .and_then(|count| self.with_count(Index::arm(arm), count))
                    .is_ok_and(|prover| holds(&prover))
            })
    }

    /// On the assignments that give one of two arms so many members of every stratum. There must be such.
    fn with_count(&self, arm: Index, count: Symbolic) -> Reached<Self> {
        let (members, strata) = (self.design.members(), self.design.stratified(self.levels()));
        let set = if strata.has_group(members, Index::TABLE) {
            Index::TABLE
        } else {
            Index::TABLE.each(Sort::Block, &[])
        };
        let room = self.subtract(self.size(members, set)?, &count)?;
        if self.attempt.arms != Some(2)
            || !self.is_whole_number(&count)
            || self.signs_of(&count)?.negative
            || self.signs_of(&room)?.negative
        {
            return Err(Why::MayBeImpossible.into());
        }
        let first = if arm == Index::arm(0) { count } else { room };
        let mut prover = self.under(self.design);
        prover.values.push((
            self.primitive(Primitive::Drawn(members), &[set, Index::arm(0)]),
            first,
        ));
        Ok(prover)
    }

    /// Given all the counts, the mean may read only those that the conditions reveal.
    fn mean_given(&self, value: &Symbolic, revealed: &[Option<u32>]) -> Reached<Symbolic> {
        if self.has_chances() {
            return Err(Why::NoRule.into());
        }
        let mean = self.mean(value, Averaging::GivenCounts)?;
        let is_known = mean
            .symbols()
            .all(|symbol| !self.symbol(symbol).is_random() || revealed.contains(&Some(symbol)));
        is_known.then_some(mean).ok_or(Why::NoRule.into())
    }

    /// The random symbol that a condition reveals: it must be plus or minus a count, and what is not random.
    fn revealed_count(&self, condition: &Symbolic) -> Reached<Option<u32>> {
        let Some(count) = condition
            .symbols()
            .find(|&symbol| self.symbol(symbol).is_random())
        else {
            return Ok(None);
        };
        for rest in [
            self.subtract(condition.clone(), &self.bare(count))?,
            self.add(condition.clone(), self.bare(count))?,
        ] {
            if !self.symbol(count).reads_members && !self.is_random(&rest) {
                return Ok(Some(count));
            }
        }
        Err(Why::NoRule.into())
    }
}
