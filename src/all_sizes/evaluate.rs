//! A formula's closed form. That of a truth value is 1 where it is true, and else 0.

use super::covered::{Counts, CoveredDesign};
use super::index::{Index, Sort};
use super::obstacle::{Obstacle, Reached, Why};
use super::prover::{Entity, Naming, Prover, Workings};
use super::symbolic::Symbolic;
use super::symbols::{Meaning, Primitive};
use crate::algebra::{Exact, Relation};
use crate::design::DesignKind;
use crate::language::typed::{Arithmetic, Formula, Node, Op, Traits, Type};

type Alternative<'b> = &'b dyn Fn(&Naming) -> Reached<Symbolic>;

/// The largest exponent, and the most factors in `binom` or `factorial`.
const FACTORS: i64 = 64;

impl Prover<'_> {
    pub fn number(&self, node: &Node, naming: &Naming) -> Reached<Symbolic> {
        if naming.guard.is_some() && !node.has(Traits::PARTIAL) {
            return self.number(
                node,
                &Naming {
                    guard: None,
                    ..naming.clone()
                },
            );
        }
        if let Some(naming) = self.forgetting_unread(node, naming) {
            return self.number(node, &naming);
        }
        let values: Option<_> = node.free.iter().map(|name| naming.find(name)).collect();
        let values = values.ok_or(Why::Design(
            "a moment that is read before the names of its design are bound",
        ))?;
        self.recalled(
            Workings::Formula(node.form, values, naming.guard.clone(), naming.supposed.clone()),
            || {
                let value = self
                    .over_an_entry(node, naming)
                    .and_then(|value| value.map_or_else(|| self.apply(node, naming), Ok))
                    .map_err(|obstacle| obstacle.at(node))?;
                let is_opaque = |letter| {
                    matches!(&self.symbol(letter).meaning, Meaning::Of(_, value) if !self.reads_a_place(value))
                };
                if value.letters().any(is_opaque) {
                    self.attempt
                        .first_opaque
                        .borrow_mut()
                        .get_or_insert_with(|| Obstacle::from(Why::NoRule).at(node));
                }
                Ok(value)
            },
        )
    }

    pub(super) fn integer(&self, node: &Node, naming: &Naming) -> Reached<i64> {
        let value = self.number(node, naming)?;
        let reads_arms = value
            .symbols()
            .any(|symbol| self.bare(symbol) == Symbolic::ratio(self.arms()));
        let why = if reads_arms {
            Why::EveryArm
        } else {
            Why::NoRule
        };
        value
            .as_constant()
            .and_then(|value| value.to_i64())
            .ok_or_else(|| Obstacle::from(why).at(node))
    }

    /// An arm, a set or a unit.
    pub(super) fn index(&self, node: &Node, naming: &Naming) -> Reached<Index> {
        let within = |sort| Reached::Ok(self.index(&node.args[0], naming)?.within(sort));
        let index = match &node.op {
            Op::Variable => naming.find(&node.free[0]).and_then(Entity::index),
            Op::Units => Some(Index::TABLE),
            Op::Drawn(_) => naming.supposed_at(node),
            Op::With => Some(self.index(&node.args[1], &self.passing(node, naming)?)?),
            Op::BlockOf => within(Sort::Block)?,
            Op::ClusterOf => within(Sort::Cluster)?,
            Op::Arm => {
                match usize::try_from(self.integer(&node.args[0], naming)?.saturating_sub(1)) {
                    Ok(arm) if arm < self.numbered_arms() => Some(Index::arm(arm)),
                    _ => return Err(Why::EveryArm.into()),
                }
            }
            Op::If => {
                let holds = self.integer(&node.args[0], naming)?;
                Some(self.index(&node.args[if holds == 1 { 1 } else { 2 }], naming)?)
            }
            _ => None,
        };
        index.ok_or(Why::NoRule.into())
    }

    fn apply(&self, node: &Node, naming: &Naming) -> Reached<Symbolic> {
        let args = &node.args;
        let number = |at: usize| self.number(&args[at], naming);
        let index = |at: usize| self.index(&args[at], naming);
        let branch = |at: usize| move |naming: &Naming| self.number(&args[at], naming);
        let constant = |truth: bool| move |_: &Naming| Ok(Symbolic::ratio(truth));
        match &node.op {
            Op::Number(value) => Ok(Symbolic::ratio(Exact::from(value))),
            Op::Truth(truth) => Ok(Symbolic::ratio(*truth)),
            Op::HasOutcome => index(0).map(|_| Symbolic::one()),
            Op::Variable => match naming.get(&node.free[0]) {
                Entity::Integer(value) => Ok(Symbolic::ratio(value)),
                Entity::Whole(symbol) => self.valued(symbol),
                Entity::Index(place) if place.is_place() => Ok(self.place_number(place)),
                Entity::Index(_) => Err(Why::NoRule.into()),
            },
            Op::Real(place) => self.quantity(Primitive::Real(*place), &[]),
            Op::ArmCount => self.size(Sort::Arm, Index::TABLE),
            Op::UnitCount => self.size(Sort::Unit, Index::TABLE),
            Op::BlockCount => self.size(Sort::Block, Index::TABLE),
            Op::Size => match self.members_of(&args[0], naming)? {
                Some((sort, set)) => self.size(sort, set),
                None => Ok(Symbolic::ratio(self.listed(&args[0], naming)?.len())),
            },
            Op::Position if self.levels().contains(&Sort::Block) => {
                self.quantity(Primitive::Position, &[index(0)?])
            }
            Op::Potential => self.outcome(index(0)?, index(1)?),
            Op::Datum(quantity) => self.datum(quantity, node, naming),
            Op::Assigned => self.assigned(index(0)?, index(1)?),
            Op::Response => {
                let unit = index(0)?;
                self.over_arms(&[], &naming.indices(), &|arm| {
                    self.multiply(&self.assigned(unit, arm)?, &self.outcome(unit, arm)?)
                })
            }
            Op::Count => {
                let arm = index(1)?;
                self.over_members(Sort::Unit, index(0)?, &[], &naming.indices(), &|unit| {
                    self.assigned(unit, arm)
                })
            }
            Op::Arithmetic(function) => self.arithmetic(*function, node, naming),
            Op::Not => self.opposite(&number(0)?),
            Op::And => self.choose(&number(0)?, naming, &branch(1), &constant(false)),
            Op::Or => self.choose(&number(0)?, naming, &constant(true), &branch(1)),
            Op::Implies => self.choose(&number(0)?, naming, &branch(1), &constant(true)),
            Op::Iff => self.compared(&self.subtract(number(0)?, &number(1)?)?, Relation::Equal),
            Op::If => self.choose(&number(0)?, naming, &branch(1), &branch(2)),
            Op::Chain(relations) => {
                let link = |(&relation, sides): (_, &[_])| {
                    self.compared(&self.gap(sides, naming)?, relation)
                };
                self.multiply_all(relations.iter().zip(args.windows(2)).map(link))
            }
            Op::Fold(fold) => self.fold(*fold, node, naming),
            Op::Moment(moment, condition) => self.moment(*moment, *condition, node, naming),
            Op::With => self.number(&args[1], &self.passing(node, naming)?),
            Op::Under(kind) => self.under_design(*kind, node, naming),
            Op::Entry | Op::Pick | Op::Length | Op::Determinant => self.entry(node, naming),
            _ => Err(Why::NoRule.into()),
        }
    }

    fn under_design(&self, kind: DesignKind, node: &Node, naming: &Naming) -> Reached<Symbolic> {
        let (own, design) = (
            CoveredDesign::of_claim(self.attempt.claim)?,
            CoveredDesign::new(kind, self.attempt.claim)?,
        );
        // Only the claim's own design says what sizes `fixed` has.
        let has_sizes = design.counts() != Counts::Fixed
            || (own.counts() == Counts::Fixed && own.refines(design));
        if node.has(Traits::RANDOM | Traits::DRAWS) || !kind.is_plain() || !has_sizes {
            return Err(Why::NoRule.into());
        }
        self.off_event().under(design).number(
            &node.args[0],
            &Naming {
                guard: None,
                ..naming.clone()
            },
        )
    }

    /// The first side less the second. For arms, units and sets it is 0 if they are the same, and else 1.
    pub(super) fn gap(&self, sides: &[Formula], naming: &Naming) -> Reached<Symbolic> {
        if matches!(sides[0].ty, Type::Number | Type::Truth) {
            return self.subtract(
                self.number(&sides[0], naming)?,
                &self.number(&sides[1], naming)?,
            );
        }
        // A block may be the whole table, and a cluster a whole block.
        match (
            self.index(&sides[0], naming)?,
            self.index(&sides[1], naming)?,
        ) {
            (a, b) if a == b || a.differs_from(b) => Ok(Symbolic::ratio(a != b)),
            _ => Err(Why::Undecided.into()),
        }
    }

    /// A branch is evaluated unless it is never taken.
    pub(super) fn choose(
        &self,
        condition: &Symbolic,
        naming: &Naming,
        then: Alternative,
        otherwise: Alternative,
    ) -> Reached<Symbolic> {
        let branches = [
            (condition.clone(), then),
            (self.opposite(condition)?, otherwise),
        ];
        self.add_all(
            branches
                .into_iter()
                .filter(|(weight, _)| !weight.is_zero())
                .map(|(weight, branch)| {
                    self.multiply(&weight, &branch(&self.guarded(naming, &weight)?)?)
                }),
        )
    }

    /// For what is reached only where an indicator is 1.
    pub(super) fn guarded(&self, naming: &Naming, indicator: &Symbolic) -> Reached<Naming> {
        let guard = self.multiply(indicator, naming.guard.as_ref().unwrap_or(&Symbolic::one()))?;
        Ok(Naming {
            guard: Some(guard).filter(|guard| !guard.is_one()),
            ..naming.clone()
        })
    }

    fn arithmetic(&self, function: Arithmetic, node: &Node, naming: &Naming) -> Reached<Symbolic> {
        let last = &node.args[node.args.len() - 1];
        let (a, b) = (
            self.number(&node.args[0], naming)?,
            self.number(last, naming)?,
        );
        let factors = || match self.integer(last, naming)? {
            count if (-FACTORS..=FACTORS).contains(&count) => {
                Ok((count < 0, count.unsigned_abs() as usize))
            }
            _ => Reached::Err(Why::TooLarge.into()),
        };
        let is_below = |a: &Symbolic, b: &Symbolic| {
            self.compared(&self.subtract(a.clone(), b)?, Relation::Less)
        };
        let either = |truth: Symbolic, a: &Symbolic, b: &Symbolic| {
            self.add(
                b.clone(),
                self.multiply(&truth, &self.subtract(a.clone(), b)?)?,
            )
        };
        match function {
            Arithmetic::Negate => Ok(a.negated()),
            Arithmetic::Add => self.add(a, b),
            Arithmetic::Subtract => self.subtract(a, &b),
            Arithmetic::Multiply => self.multiply(&a, &b),
            Arithmetic::Divide => self.divided_by(a, last, naming),
            Arithmetic::Power => {
                let (is_negative, count) = factors()?;
                let base = if is_negative {
                    self.divide_where(&Symbolic::one(), &a, naming.guard.as_ref())?
                } else {
                    a
                };
                self.multiply_all((0..count).map(|_| Ok(base.clone())))
            }
            Arithmetic::Abs => either(is_below(&a, &Symbolic::default())?, &a.negated(), &a),
            Arithmetic::Min => either(is_below(&a, &b)?, &a, &b),
            Arithmetic::Max => either(is_below(&a, &b)?, &b, &a),
            Arithmetic::Plain(_) => Err(Why::NoRule.into()),
            Arithmetic::Floor => self.floor(&a),
            Arithmetic::Mod => {
                let whole = self.multiply(&b, &self.floor(&self.divide(&a, &b)?)?)?;
                self.subtract(a, &whole)
            }
            Arithmetic::Factorial | Arithmetic::Binom => match (function, factors()?) {
                (Arithmetic::Binom, (true, _)) => Ok(Symbolic::default()),
                (Arithmetic::Binom, (false, count)) => {
                    self.divide(&self.falling(&a, count)?, &self.falling(&b, count)?)
                }
                (_, (false, count)) => self.falling(&a, count),
                (_, (true, _)) => Err(Why::NoRule.into()),
            },
        }
    }

    /// Factor by factor, as the divisor is written.
    fn divided_by(&self, top: Symbolic, divisor: &Node, naming: &Naming) -> Reached<Symbolic> {
        match divisor.op {
            Op::Arithmetic(Arithmetic::Multiply) => divisor
                .args
                .iter()
                .try_fold(top, |top, factor| self.divided_by(top, factor, naming)),
            _ => self.divide_where(&top, &self.number(divisor, naming)?, naming.guard.as_ref()),
        }
    }
}
