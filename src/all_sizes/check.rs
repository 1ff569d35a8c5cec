//! Showing that a condition is defined, and that it is true.

use itertools::Itertools;

use super::assume::Said;
use super::index::{Index, Sort};
use super::obstacle::{Reached, Why};
use super::prover::{Entity, Naming, Prover};
use super::symbolic::Symbolic;
use super::symbols::Primitive;
use crate::algebra::{Poly, Relation, Signs};
use crate::language::Clause;
use crate::language::typed::{Arithmetic, Fold, Formula, Moment, Node, Op, Traits, Type, Variable};

/// The work of going into one part of a claim. An `or` may go into its parts many times.
const STEP: u64 = 20;

type Visit<'v, 'c> = &'v mut dyn FnMut(&Prover<'c>, &Naming) -> Reached<()>;

impl<'c> Prover<'c> {
    /// Visits each way that a name can be bound: to an arm, block or unit that has a name, or to another.
    fn each_binding(
        &self,
        name: &Variable,
        domain: &Node,
        naming: &Naming,
        visit: Visit<'_, 'c>,
    ) -> Reached<()> {
        self.meter().charge(STEP)?;
        let values = match self.members_of(domain, naming)? {
            Some((Sort::Arm, _)) => {
                (0..self.named_arms).try_for_each(|arm| {
                    visit(self, &naming.with(name, Entity::Index(Index::arm(arm))))
                })?;
                let naming = naming.with(name, Entity::Index(Index::arm(self.named_arms)));
                return self
                    .with_another_arm()?
                    .map_or(Ok(()), |prover| visit(&prover, &naming));
            }
            Some((sort, set)) => {
                let mut members = vec![set];
                for level in self.levels_in(set).filter(|&level| level <= sort) {
                    let inside = |set| {
                        self.named_members(level, set, &naming.indices())
                            .into_iter()
                            .chain([self.attempt.symbols.newly_named(level, set)])
                    };
                    members = members.into_iter().flat_map(inside).collect();
                }
                members.into_iter().map(Entity::Index).collect()
            }
            None => match self.listed(domain, naming) {
                Ok(values) => values,
                Err(obstacle) => {
                    let whole = self.attempt.symbols.newly_whole(&name.name);
                    let within = self
                        .within_range(whole, domain, naming)
                        .map_err(|_| obstacle.at(domain))?;
                    return within.map_or(Ok(()), |prover| {
                        visit(&prover, &naming.with(name, Entity::Whole(whole)))
                    });
                }
            },
        };
        values
            .into_iter()
            .try_for_each(|value| visit(self, &naming.with(name, value)))
    }

    /// The same for a name of the claim's own, which its design may read.
    pub(super) fn each_case(
        &self,
        name: &Variable,
        domain: &Node,
        naming: &Naming,
        visit: Visit<'_, 'c>,
    ) -> Reached<()> {
        self.each_binding(name, domain, naming, &mut |prover, naming| match self
            .attempt
            .claim
            .design
            .depends_on(name)
        {
            true => visit(
                &Self {
                    design_naming: naming.clone(),
                    ..prover.fork()
                },
                naming,
            ),
            false => visit(prover, naming),
        })
    }

    /// What is known once a natural number is in a range, whose ends must be integers and whose first is not negative.
    fn within_range(&self, whole: u32, range: &Node, naming: &Naming) -> Reached<Option<Self>> {
        if range.op == Op::Naturals {
            let gap = self.subtract(self.bare(whole), &Symbolic::one())?;
            return self
                .fork()
                .unless_contradicted(|prover| prover.learn_fact(&gap, Signs::NOT_NEGATIVE));
        }
        if range.op != Op::Range {
            return Err(Why::NoRule.into());
        }
        let (first, last) = (
            self.number(&range.args[0], naming)?,
            self.number(&range.args[1], naming)?,
        );
        if range.is_random()
            || !self.is_whole_number(&first)
            || !self.is_whole_number(&last)
            || self.signs_of(&first)?.negative
        {
            return Err(Why::NoRule.into());
        }
        let gaps = [
            self.subtract(self.bare(whole), &first)?,
            self.subtract(last, &self.bare(whole))?,
        ];
        self.fork().unless_contradicted(|prover| {
            gaps.iter()
                .try_for_each(|gap| prover.learn_fact(gap, Signs::NOT_NEGATIVE))
        })
    }

    fn with_another_arm(&self) -> Reached<Option<Self>> {
        Self {
            named_arms: self.named_arms + 1,
            ..self.fork()
        }
        .unless_contradicted(Self::learn_sizes)
    }

    fn unless_contradicted(
        mut self,
        learn: impl FnOnce(&mut Self) -> Reached<()>,
    ) -> Reached<Option<Self>> {
        match learn(&mut self) {
            Err(obstacle) if obstacle.why == Why::NeverMet => Ok(None),
            result => result.map(|()| Some(self)),
        }
    }

    /// Visits each case of a fold's one name that passes its filter.
    fn each_term(&self, node: &Node, naming: &Naming, visit: Visit<'_, 'c>) -> Reached<()> {
        self.each_binding(
            &node.binds[0],
            &node.args[0],
            naming,
            &mut |prover, naming| {
                prover.wherever(node.fold_parts().1, true, naming, &mut |prover| {
                    visit(prover, naming)
                })
            },
        )
    }

    /// Goes on where a condition has this value, once it is shown to have one.
    fn wherever(
        &self,
        condition: &Node,
        truth: bool,
        naming: &Naming,
        then: &mut dyn FnMut(&Self) -> Reached<()>,
    ) -> Reached<()> {
        if condition.op == Op::Truth(truth) {
            return then(self);
        }
        self.show_defined(condition, naming)?;
        self.supposing(condition, Said::Here(truth), naming)?
            .map_or(Ok(()), |prover| then(&prover))
    }

    /// Shows a claim's clauses and chances defined even on the tables that its design does not apply to, since a case
    /// reads its clauses before it asks for the design. `rest` is what is left of the clause before `next`.
    pub(super) fn show_clauses_defined(
        &self,
        rest: &[&Node],
        next: usize,
        naming: &Naming,
    ) -> Reached<()> {
        match (rest.split_first(), self.attempt.claim.clauses.get(next)) {
            // Its value here is that under another design, so nothing is learnt from it.
            (Some((condition, rest)), _) if condition.has(Traits::DESIGN) => {
                self.show_chances_valid()?;
                self.show_defined(condition, naming)?;
                self.show_clauses_defined(rest, next, naming)
            }
            (Some((condition, rest)), _) => self.wherever(condition, true, naming, &mut |prover| {
                prover.show_clauses_defined(rest, next, naming)
            }),
            (None, Some(Clause::For(name, domain))) => {
                if domain.has(Traits::DESIGN) {
                    self.show_chances_valid()?;
                }
                self.each_case(name, domain, naming, &mut |prover, naming| {
                    prover.show_clauses_defined(&[], next + 1, naming)
                })
            }
            (None, Some(Clause::Assume(condition))) if !condition.is_random() => {
                self.show_clauses_defined(&condition.conjuncts(), next + 1, naming)
            }
            // A random clause asks for the design before anything else.
            (None, Some(Clause::Assume(_)) | None) => self.show_chances_valid(),
        }
    }

    pub(super) fn show_defined(&self, node: &Node, naming: &Naming) -> Reached<()> {
        self.meter().charge(STEP)?;
        let args = &node.args;
        match node.op {
            _ if !node.has(Traits::PARTIAL | Traits::DESIGN) => Ok(()),
            Op::And | Op::Or | Op::Implies => {
                let is_or = node.op == Op::Or;
                let second = &mut |prover: &Self| prover.show_defined(&args[1], naming);
                match self.wherever(&args[0], !is_or, naming, second) {
                    // An `or` whose first side is true never reaches its second, as in the guard of a square root.
                    Err(_) if is_or && self.show_true(&args[0], naming).is_ok() => Ok(()),
                    shown => shown,
                }
            }
            Op::Not | Op::Iff | Op::Chain(_) => args
                .iter()
                .try_for_each(|side| self.show_defined(side, naming)),
            Op::Fold(Fold::All | Fold::Any) => {
                self.each_term(node, naming, &mut |prover, naming| {
                    prover.show_defined(node.fold_parts().2, naming)
                })
            }
            _ if matches!(node.ty, Type::Number | Type::Truth) => {
                self.number(node, naming).map(drop)
            }
            _ => self.index(node, naming).map(drop),
        }
        .map_err(|obstacle| obstacle.at(node))
    }

    /// On every assignment.
    pub(super) fn show_true(&self, node: &Node, naming: &Naming) -> Reached<()> {
        self.meter().charge(STEP)?;
        let args = &node.args;
        let follows = |from: usize, truth: bool| {
            self.wherever(&args[from], truth, naming, &mut |prover| {
                prover.show_true(&args[1 - from], naming)
            })
        };
        match &node.op {
            Op::And => args
                .iter()
                .try_for_each(|side| self.show_true(side, naming)),
            Op::Or => follows(0, false).or_else(|_| self.show_true(&args[0], naming)),
            Op::Implies => follows(0, true),
            Op::Iff => follows(0, true).and_then(|()| follows(1, true)),
            Op::Fold(Fold::All) => self.each_term(node, naming, &mut |prover, naming| {
                prover.show_true(node.fold_parts().2, naming)
            }),
            Op::Chain(relations) => (relations.iter().zip(args.windows(2)))
                .try_for_each(|(&relation, sides)| self.show_relation(sides, relation, naming)),
            _ => match self.number(node, naming)? == Symbolic::one() {
                true => Ok(()),
                false => Err(Why::NotShown.into()),
            },
        }
        .map_err(|obstacle| obstacle.at(node))
    }

    fn show_relation(&self, sides: &[Formula], relation: Relation, naming: &Naming) -> Reached<()> {
        let gap = self.gap(sides, naming)?;
        let is_positive = |gap: &Symbolic, strictly: bool| {
            let squares = self.squares(gap)?;
            let constants = squares
                .iter()
                .flatten()
                .filter(|square| square.root == Symbolic::one());
            let signs: Vec<Signs> = constants
                .map(|square| self.signs(&square.weight))
                .try_collect()?;
            Reached::Ok(squares.is_some() && (!strictly || signs.contains(&Signs::POSITIVE)))
        };
        let is_evident = |high: usize| {
            Reached::Ok(
                self.number(&sides[1 - high], naming)?.is_zero()
                    && self.is_evidently_not_negative(&sides[high], naming),
            )
        };
        let is_shown = match relation {
            Relation::Equal => self.is_always_zero(&gap)?,
            Relation::AtLeast => is_evident(0)? || is_positive(&gap, false)?,
            Relation::AtMost => is_evident(1)? || is_positive(&gap.negated(), false)?,
            Relation::Greater => is_positive(&gap, true)?,
            Relation::Less => is_positive(&gap.negated(), true)?,
            Relation::Unequal => is_positive(&gap, true)? || is_positive(&gap.negated(), true)?,
        };
        if is_shown || self.signs_of(&gap)?.decides(relation) == Some(true) {
            Ok(())
        } else {
            Err(Why::NotShown.into())
        }
    }

    /// From how it is written, in squares, sums, products and means. It must be defined.
    fn is_evidently_not_negative(&self, node: &Node, naming: &Naming) -> bool {
        let args = &node.args;
        let is_written_so = match node.op {
            Op::Arithmetic(Arithmetic::Power) => self
                .integer(&args[1], naming)
                .is_ok_and(|exponent| exponent % 2 == 0),
            Op::Arithmetic(Arithmetic::Add | Arithmetic::Multiply | Arithmetic::Divide) => args
                .iter()
                .all(|arg| self.is_evidently_not_negative(arg, naming)),
            Op::Moment(Moment::Variance | Moment::Probability, _) | Op::Assigned | Op::Count => {
                true
            }
            Op::Moment(Moment::Mean, _) => self.is_evidently_not_negative(&args[0], naming),
            Op::Fold(Fold::Sum) => {
                let body = node.fold_parts().2;
                let term = &mut |prover: &Self, naming: &Naming| {
                    prover
                        .is_evidently_not_negative(body, naming)
                        .then_some(())
                        .ok_or(Why::NotShown.into())
                };
                self.each_term(node, naming, term).is_ok()
            }
            _ => false,
        };
        is_written_so || {
            let value = self.number(node, naming);
            let by_signs =
                |value: &Symbolic| self.signs_of(value).is_ok_and(|signs| !signs.negative);
            value.is_ok_and(|value| by_signs(&value) || matches!(self.squares(&value), Ok(Some(_))))
        }
    }

    /// With a known number of arms: a member gets one of them, the extra members add up to the remainder, and
    /// that has only so many values.
    fn is_always_zero(&self, value: &Symbolic) -> Reached<bool> {
        let Some(arms) = self.attempt.arms.filter(|_| !value.is_zero()) else {
            return Ok(value.is_zero());
        };
        let value = self.substituted(value, |letter| {
            let symbol = self.symbol(letter);
            let (primitive, owner, total) = match symbol.primitive_parts() {
                Some((_, &[_, arm])) if arm != Index::arm(0) => return Ok(None),
                Some((primitive @ Primitive::Assigned, &[member, _])) => {
                    (primitive, member, Symbolic::one())
                }
                Some((primitive @ Primitive::Extra, &[group, _])) => (
                    primitive,
                    group,
                    self.remainder(self.design.members(), group)?,
                ),
                _ => return Ok(None),
            };
            let others =
                (1..arms).map(|arm| self.quantity(primitive.clone(), &[owner, Index::arm(arm)]));
            self.subtract(total, &self.add_all(others)?).map(Some)
        })?;
        let mut open = value
            .terms()
            .values()
            .map(|coefficient| coefficient.top().clone())
            .collect_vec();
        while let Some(poly) = open.pop() {
            match poly.variables().find(|&symbol| {
                matches!(
                    self.symbol(symbol).primitive_parts(),
                    Some((Primitive::Remainder(_), _))
                )
            }) {
                Some(remainder) => {
                    for value in 0..arms {
                        open.push(
                            poly.with_ratio_for(
                                remainder,
                                &Poly::constant(value.into()),
                                &Poly::one(),
                                self.meter(),
                            )?
                            .0,
                        );
                    }
                }
                None if poly.is_zero() => {}
                None => return Ok(false),
            }
        }
        Ok(true)
    }
}
