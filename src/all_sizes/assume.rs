//! What follows from a condition that is taken to be true. To learn nothing is always sound.

use super::index::{Index, Renaming, Sort};
use super::obstacle::{Reached, Why};
use super::prover::{Averaging, Entity, Naming, Prover};
use super::symbolic::Symbolic;
use crate::algebra::Relation;
use crate::language::typed::{Condition, Fold, Formula, Moment, Node, Op};

/// What is said of a condition.
#[derive(Clone, Copy, PartialEq)]
pub enum Said {
    /// True on every assignment.
    Always,
    /// True, or false, on the assignment at hand.
    Here(bool),
}

/// A relation of `gap` to 0, on every assignment and for all values of the indices that stand for each.
#[derive(Clone, PartialEq)]
pub struct Consequence {
    pub gap: Symbolic,
    pub relation: Relation,
}

type Consequences = Reached<Vec<Consequence>>;

impl Prover<'_> {
    /// What is known once the condition is so; `None` if it cannot be. It must be defined.
    pub(super) fn supposing(
        &self,
        condition: &Node,
        said: Said,
        naming: &Naming,
    ) -> Reached<Option<Self>> {
        let mut learner = self.fork();
        let parts = match said {
            Said::Here(false) => vec![condition],
            Said::Here(true) | Said::Always => condition.conjuncts(),
        };
        for part in parts {
            for consequence in learner.consequences(part, said, naming)? {
                // The rules for draws use nothing that is assumed of their outcomes.
                if learner.reads_draws(&consequence.gap) {
                    continue;
                }
                match learner.learn(&consequence) {
                    Err(obstacle) if obstacle.why == Why::NeverMet => return Ok(None),
                    Err(obstacle) if obstacle.why == Why::TooLarge => return Err(obstacle),
                    Ok(()) | Err(_) => {}
                }
            }
        }
        Ok(Some(learner))
    }

    fn consequences(&self, node: &Node, said: Said, naming: &Naming) -> Consequences {
        let is_denied = said == Said::Here(false);
        let of = |gap: Symbolic, relation| {
            let always_holds = said == Said::Always || !self.is_random(&gap);
            Vec::from_iter(always_holds.then_some(Consequence { gap, relation }))
        };
        let found = match (&node.op, is_denied) {
            (Op::And, false) | (Op::Or, true) => joined(
                node.args
                    .iter()
                    .map(|side| self.consequences(side, said, naming)),
            ),
            (Op::Not, _) => self.consequences(&node.args[0], Said::Here(is_denied), naming),
            (Op::Fold(Fold::All), false) | (Op::Fold(Fold::Any), true) => {
                self.consequences_of_all(node, said, naming)
            }
            (Op::Chain(relations), _) if !is_denied || relations.len() == 1 => joined(
                relations
                    .iter()
                    .zip(node.args.windows(2))
                    .map(|(&relation, sides)| {
                        let relation = if is_denied {
                            relation.negated()
                        } else {
                            relation
                        };
                        let mut found = of(self.gap(sides, naming)?, relation);
                        if relation == Relation::Equal {
                            found.extend(self.of_every_assignment(sides, naming)?);
                        }
                        Ok(found)
                    }),
            ),
            _ => self.number(node, naming).and_then(|truth| {
                Ok(of(
                    self.subtract(truth, &Symbolic::ratio(!is_denied))?,
                    Relation::Equal,
                ))
            }),
        };
        match found {
            Err(obstacle) if obstacle.why != Why::TooLarge => Ok(Vec::new()),
            found => found,
        }
    }

    /// From `Var(x) == 0`, x is its mean on every assignment. From `Pr(event) == 1`, the event holds on each.
    fn of_every_assignment(&self, sides: &[Formula], naming: &Naming) -> Consequences {
        for [moment, other] in [[&sides[0], &sides[1]], [&sides[1], &sides[0]]]
            .into_iter()
            .filter(|_| self.event.is_none())
        {
            match moment.op {
                Op::Moment(Moment::Variance, Condition::None)
                    if self.number(other, naming)?.is_zero() =>
                {
                    let value = self.number(&moment.args[0], naming)?;
                    let gap =
                        self.subtract(value.clone(), &self.mean(&value, Averaging::Assignments)?)?;
                    return Ok(vec![Consequence {
                        gap,
                        relation: Relation::Equal,
                    }]);
                }
                Op::Moment(Moment::Probability, Condition::None)
                    if self.number(other, naming)?.is_one() =>
                {
                    return self.consequences(&moment.args[0], Said::Always, naming);
                }
                _ => {}
            }
        }
        Ok(Vec::new())
    }

    fn consequences_of_all(&self, node: &Node, said: Said, naming: &Naming) -> Consequences {
        let (domains, filter, body) = node.fold_parts();
        let at = |naming: &Naming, value| {
            let naming = naming.with(&node.binds[0], value);
            match self.number(filter, &naming) {
                Ok(passes) if passes.is_one() => self.consequences(body, said, &naming),
                Err(obstacle) if obstacle.why == Why::TooLarge => Err(obstacle),
                Ok(_) | Err(_) => Ok(Vec::new()),
            }
        };
        let Some((sort, set)) = self.members_of(&domains[0], naming)? else {
            return joined(
                self.listed(&domains[0], naming)?
                    .into_iter()
                    .map(|value| at(naming, value)),
            );
        };
        // With the label of the unnamed member taken in every case, the labels inside them all agree.
        let levels = self
            .levels_in(set)
            .filter(|&level| level <= sort && sort != Sort::Arm)
            .chain((sort == Sort::Arm).then_some(sort));
        let taken = naming.indices();
        let reserved = levels.fold(set, |set, level| self.another(level, set, &taken));
        let inner = naming.with(&node.binds[0], Entity::Index(reserved));
        self.of_each_member(set, reserved, &self.named_in(node, naming), &|member| {
            at(&inner, Entity::Index(member))
        })
    }

    /// What follows for each member in a set, level by level down to the sort of `unnamed`, whose labels are
    /// used. What follows for a member with no name is said of each only if it also holds at those that have one.
    fn of_each_member(
        &self,
        set: Index,
        unnamed: Index,
        named: &[Index],
        at: &dyn Fn(Index) -> Consequences,
    ) -> Consequences {
        let Some(pattern) = unnamed
            .lineage()
            .filter(|part| part.sort() > set.sort())
            .last()
        else {
            return at(set);
        };
        let member =
            Renaming(pattern.parent().lineage().zip(set.lineage()).collect()).apply(pattern);
        let others = self.named_members(pattern.sort().ok_or(Why::NoRule)?, set, named);
        let of_others: Vec<_> = others
            .iter()
            .map(|&other| self.of_each_member(other, unnamed, named, at))
            .collect::<Reached<_>>()?;
        let mut found = Vec::new();
        for Consequence { gap, relation } in self.of_each_member(member, unnamed, named, at)? {
            let holds_at = |(&other, known): (&Index, &Vec<Consequence>)| {
                self.moved(&gap, member, other).is_ok_and(|gap| {
                    self.signs_of(&gap)
                        .is_ok_and(|signs| signs.decides(relation) == Some(true))
                        || known.contains(&Consequence { gap, relation })
                })
            };
            if others.iter().zip(&of_others).all(holds_at) {
                found.push(Consequence {
                    gap: self.renamed(&gap, &Renaming::of(member, member.generalised()))?,
                    relation,
                });
            }
        }
        found.extend(of_others.into_iter().flatten());
        Ok(found)
    }
}

fn joined(lists: impl Iterator<Item = Consequences>) -> Consequences {
    Ok(lists.collect::<Reached<Vec<_>>>()?.concat())
}
