//! Typed formulas to lowered values.

use std::rc::Rc;

use super::Engine;
use super::atoms::RandomPoly;
use super::value::{Hazard, Value};
use crate::algebra::{Exact, Scalar};
use crate::evaluation::{self, Beyond, Cause, Outcome};
use crate::language::syntax::Relation;
use crate::language::typed::{Node, Op, Type};

/// A definition with fewer operations is quicker to evaluate again than to look up.
const WORTH_REMEMBERING: usize = 12;

impl Engine<'_> {
    pub(super) fn lower(&mut self, node: &Node) -> Outcome<Value> {
        self.meter.charge(1)?;
        let remembered = match node.op {
            Op::Moment(..) | Op::Assignments | Op::Observed | Op::Count => true,
            // A value for each unit is seldom asked for twice, and there are many.
            _ => {
                (matches!(node.op, Op::Fold(_))
                    || (node.call.is_some() && node.parts >= WORTH_REMEMBERING))
                    && node.free.iter().all(|variable| variable.ty != Type::Unit)
            }
        };
        if !remembered {
            return self.apply(node);
        }
        self.remember(node, 0, node.free.iter(), |this| this.apply(node))
    }

    /// Lowers a formula that only some assignments reach, so that being undefined is a hazard.
    pub(super) fn guarded(&mut self, node: &Node) -> Outcome<Value> {
        self.lower(node).or_else(|stop| {
            Ok(Value::new(
                RandomPoly::ZERO,
                vec![Hazard::new(RandomPoly::one(), stop)?],
            ))
        })
    }

    /// `truth` and `next`, where `next` is evaluated only if `truth` may hold.
    pub(super) fn and_then(&mut self, truth: &Value, next: &Node, negated: bool) -> Outcome<Value> {
        let next = match truth.settled()? {
            Some(false) => return Ok(truth.clone()),
            Some(true) => self.lower(next)?,
            None => self.guarded(next)?,
        };
        let next = if negated { self.not(&next)? } else { next };
        if truth.settled()?.is_some() {
            Ok(next)
        } else {
            self.only_if(truth, &next)
        }
    }

    /// A number that is the same on every assignment.
    pub(super) fn number(&mut self, node: &Node) -> Outcome<Exact> {
        Ok(self.scalar(node)?.known()?.clone())
    }

    /// The index of a unit, an arm or a set.
    pub(super) fn index(&mut self, node: &Node) -> Outcome<i64> {
        match node.op {
            Op::Variable => Ok(self.bindings.get(&node.free[0])),
            _ => Ok(self
                .number(node)?
                .to_i64()
                .expect("units, arms and sets are small indices")),
        }
    }

    fn apply(&mut self, node: &Node) -> Outcome<Value> {
        let (table, args) = (self.table, &node.args);
        Ok(match &node.op {
            Op::Number(value) => Value::known(value),
            Op::Truth(value) => Value::known(*value),
            Op::Variable => Value::known(self.bindings.get(&node.free[0])),
            Op::UnitCount => Value::known(table.units()),
            Op::ArmCount => Value::known(table.arms()),
            Op::BlockCount => Value::known(table.blocks.len()),
            Op::Units => Value::known(evaluation::all_units(table)),
            Op::Arm => {
                let number = self
                    .number(&args[0])?
                    .to_i64()
                    .filter(|number| (1..=table.arms() as i64).contains(number));
                Value::known(
                    number.ok_or_else(|| self.bindings.undefined(node, Cause::NoSuchArm))? - 1,
                )
            }
            Op::Size => Value::known(self.members(&args[0])?.len()),
            Op::BlockOf => Value::known(table.block_of[self.index(&args[0])? as usize]),
            Op::Position => {
                let unit = self.index(&args[0])? as usize;
                Value::known(self.order.position(unit, table))
            }
            Op::Potential => {
                let (unit, arm) = (self.index(&args[0])?, self.index(&args[1])?);
                Value::Fixed(self.outcome(unit as usize, arm as usize))
            }
            Op::Assigned => {
                let (unit, arm) = (self.index(&args[0])?, self.index(&args[1])?);
                self.assigned(unit as usize, arm as usize)?
            }
            Op::Response => {
                let unit = self.index(&args[0])?;
                self.response(unit as usize)?
            }
            Op::Count => {
                let (units, arm) = (self.members(&args[0])?, self.index(&args[1])?);
                let indicators = (0..units.len()).map(|index| {
                    self.assigned(units.get(index, &self.order) as usize, arm as usize)
                });
                let indicators = indicators.collect::<Outcome<_>>()?;
                self.sum_of(indicators)?
            }
            Op::Arithmetic(function) => match args.as_slice() {
                [a, b] => {
                    let values = [self.lower(a)?, self.lower(b)?];
                    self.arithmetic(*function, &values.each_ref(), node)?
                }
                _ => {
                    let value = self.lower(&args[0])?;
                    self.arithmetic(*function, &[&value], node)?
                }
            },
            Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff | Op::If => self.logic(node)?,
            Op::Chain(relations) => {
                let lines: Vec<Value> = args
                    .iter()
                    .map(|line| self.lower(line))
                    .collect::<Outcome<_>>()?;
                let mut all = self.compare(relations[0], &lines[0], &lines[1])?;
                for (&relation, sides) in relations.iter().zip(lines.windows(2)).skip(1) {
                    let link = self.compare(relation, &sides[0], &sides[1])?;
                    all = self.multiply(&all, &link)?;
                }
                all
            }
            Op::Fold(fold) => self.fold(*fold, node)?,
            Op::Moment(moment, condition) => self.moment(*moment, *condition, node)?,
            Op::Assignments => Value::known(self.count_assignments()?),
            Op::Observed => {
                let treatment = Rc::from(evaluation::treatment(table)?);
                self.reading_at(Some(treatment), |this| this.lower(&args[0]))?
            }
            Op::Parameter(_) | Op::Arms | Op::Blocks | Op::Range => {
                unreachable!("types keep these out of values")
            }
        })
    }

    fn logic(&mut self, node: &Node) -> Outcome<Value> {
        let (args, first) = (&node.args, self.lower(&node.args[0])?);
        match node.op {
            Op::Not => self.not(&first),
            Op::And => self.and_then(&first, &args[1], false),
            Op::Or | Op::Implies => {
                let undecided = if node.op == Op::Or {
                    self.not(&first)?
                } else {
                    first
                };
                let fails = self.and_then(&undecided, &args[1], true)?;
                self.not(&fails)
            }
            Op::Iff => {
                let second = self.lower(&args[1])?;
                self.compare(Relation::Equal, &first, &second)
            }
            _ => match first.settled()? {
                Some(met) => self.lower(&args[if met { 1 } else { 2 }]),
                None if matches!(node.ty, Type::Number | Type::Truth) => {
                    let branches = [self.guarded(&args[1])?, self.guarded(&args[2])?];
                    self.select(&first, &branches[0], &branches[1])
                }
                None => Err(Beyond::Lowering.into()),
            },
        }
    }

    fn outcome(&self, unit: usize, arm: usize) -> Scalar {
        let cell = unit * self.table.arms() + arm;
        self.unknowns.map_or_else(
            || Scalar::Known((&self.table.outcomes[cell]).into()),
            |unknowns| unknowns[cell].clone(),
        )
    }

    fn assigned(&mut self, unit: usize, arm: usize) -> Outcome<Value> {
        if let Some(at) = &self.at {
            return Ok(Value::known(at[unit] == arm));
        }
        self.prepare()?;
        self.meter.charge(3)?;
        Ok(Value::new(
            self.space.assigned(self.space.layout.member_of[unit], arm),
            Vec::new(),
        ))
    }

    fn response(&mut self, unit: usize) -> Outcome<Value> {
        if let Some(at) = &self.at {
            return Ok(Value::Fixed(self.outcome(unit, at[unit])));
        }
        let outcomes: Vec<Scalar> = (0..self.table.arms())
            .map(|arm| self.outcome(unit, arm))
            .collect();
        if outcomes.iter().all(|outcome| *outcome == outcomes[0]) {
            return Ok(Value::Fixed(outcomes[0].clone()));
        }
        let mut response = Value::known(0i64);
        for (arm, outcome) in outcomes.into_iter().enumerate() {
            let indicator = self.assigned(unit, arm)?;
            let term = self.multiply(&indicator, &Value::Fixed(outcome))?;
            response = self.add(&response, &term)?;
        }
        Ok(response)
    }
}
