//! Typed formulas to lowered values.

use std::rc::Rc;

use smallvec::SmallVec;

use super::lowerer::Lowerer;
use super::memory::Key;
use super::value::Lowered;
use crate::algebra::{Exact, Relation, Scalar};
use crate::evaluation::{Beyond, Cause, Evaluated, Stop, observed_assignment};
use crate::language::typed::{Node, Op, Traits, Type, Variable};

/// A definition with fewer operations is quicker to evaluate again than to look up.
const WORTH_REMEMBERING: usize = 12;

impl Lowerer<'_> {
    pub(super) fn lower(&mut self, node: &Node) -> Evaluated<Lowered> {
        self.meter.charge(1)?;
        let remembered = match node.op {
            Op::Moment(..)
            | Op::Assignments
            | Op::Observed
            | Op::Count
            | Op::Under(_)
            | Op::Determinant => true,
            // A value for each unit is seldom asked for twice, and there are many.
            _ => {
                (matches!(node.op, Op::Fold(_))
                    || (node.call.is_some() && node.parts >= WORTH_REMEMBERING))
                    && node.free.iter().all(|variable| variable.ty != Type::Unit)
            }
        };
        if !remembered {
            return self.apply_somehow(node);
        }
        self.remember(node, None, node.free.iter(), |this| {
            this.apply_somehow(node)
        })
    }

    /// The value of a node, or of one `product` in its body, which depends on `names` alone.
    pub(super) fn remember<'n>(
        &mut self,
        node: &Node,
        product: Option<u8>,
        names: impl Iterator<Item = &'n Variable>,
        find: impl FnOnce(&mut Self) -> Evaluated<Lowered>,
    ) -> Evaluated<Lowered> {
        let mut key = Key {
            form: node.form,
            product,
            reads_design: node.has(Traits::DESIGN),
            names: SmallVec::new(),
        };
        let mut block = None;
        for name in names {
            let value = self.bindings.get(name);
            key.names.push(value);
            match name.ty {
                Type::Set => block = self.table.block_around(value),
                Type::Unit => block = Some(self.table.block_of[value as usize]),
                _ => {}
            }
        }
        let at_one = node.is_random() && self.at.is_some();
        let memory = if at_one { &self.memo_at } else { &self.memo };
        if let Some(value) = memory.get(block, &key) {
            return Ok(value.clone());
        }
        self.meter.charge(8)?;
        let value = find(self)?;
        let memory = if at_one {
            &mut self.memo_at
        } else {
            &mut self.memo
        };
        memory.insert(block, key, value.clone());
        Ok(value)
    }

    /// Lowers a formula that only some assignments reach, so that being undefined is a hazard.
    pub(super) fn guarded(&mut self, node: &Node) -> Evaluated<Lowered> {
        self.lower(node).or_else(Lowered::undefined_where_reached)
    }

    /// `truth` and `next`, where `next` is evaluated only if `truth` may hold.
    pub(super) fn and_then(
        &mut self,
        truth: &Lowered,
        next: &Node,
        negated: bool,
    ) -> Evaluated<Lowered> {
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
    pub(super) fn number(&mut self, node: &Node) -> Evaluated<Exact> {
        Ok(self.scalar(node)?.known()?.clone())
    }

    /// The index of a unit, an arm or a set.
    pub(super) fn index(&mut self, node: &Node) -> Evaluated<i64> {
        match node.op {
            Op::Variable => Ok(self.bindings.get(&node.free[0])),
            _ => Ok(self
                .number(node)?
                .to_i64()
                .expect("units, arms and sets are small indices")),
        }
    }

    /// A random number or truth value with no lowered form is worked out at each assignment in turn.
    fn apply_somehow(&mut self, node: &Node) -> Evaluated<Lowered> {
        let lowered = match self.apply(node) {
            Err(Stop::Beyond(Beyond::Lowering))
                if node.is_random()
                    && self.at.is_none()
                    && matches!(node.ty, Type::Number | Type::Truth) =>
            {
                self.at_each_assignment(node)
            }
            lowered => lowered,
        };
        self.beyond_at = match lowered {
            Err(Stop::Beyond(_)) => {
                (self.beyond_at.take()).or_else(|| Some(node.written().clone()))
            }
            _ => None,
        };
        lowered
    }

    fn apply(&mut self, node: &Node) -> Evaluated<Lowered> {
        let (table, args) = (self.table, &node.args);
        Ok(match &node.op {
            Op::Number(value) => Lowered::known(value),
            Op::Truth(value) => Lowered::known(*value),
            Op::Variable => Lowered::known(self.bindings.get(&node.free[0])),
            Op::UnitCount => Lowered::known(table.units()),
            Op::ArmCount => Lowered::known(table.arms()),
            Op::BlockCount => Lowered::known(table.blocks.len()),
            Op::Units => Lowered::known(table.set_of_all()),
            Op::Arm => {
                let number = self
                    .number(&args[0])?
                    .to_i64()
                    .filter(|number| (1..=table.arms() as i64).contains(number));
                Lowered::known(
                    number.ok_or_else(|| self.bindings.undefined(node, Cause::NoSuchArm))? - 1,
                )
            }
            Op::Size => Lowered::known(self.members(&args[0])?.len()),
            Op::BlockOf => Lowered::known(table.block_of[self.index(&args[0])? as usize]),
            Op::ClusterOf => Lowered::known(
                table.set_of_cluster(table.cluster_of(self.index(&args[0])? as usize)),
            ),
            Op::Position => {
                let unit = self.index(&args[0])? as usize;
                Lowered::known(self.order.position(unit, table))
            }
            Op::HasOutcome => Lowered::known(table.has_outcome(self.index(&args[0])? as usize)),
            Op::Potential | Op::Response
                if !table.missing.is_empty()
                    && !table.has_outcome(self.index(&args[0])? as usize) =>
            {
                return Err(self.bindings.undefined(node, Cause::NoOutcome));
            }
            Op::Potential => {
                let (unit, arm) = (self.index(&args[0])?, self.index(&args[1])?);
                Lowered::Fixed(self.outcome(unit as usize, arm as usize))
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
                let indicators = indicators.collect::<Evaluated<_>>()?;
                self.sum_of(indicators)?
            }
            Op::Arithmetic(function) => match args.as_slice() {
                [a, b] => {
                    let values = [self.lower(a)?, self.lower(b)?];
                    self.arithmetic(*function, &values.each_ref(), node)?
                }
                [a] => {
                    let value = self.lower(a)?;
                    self.arithmetic(*function, &[&value], node)?
                }
                _ => return Err(Beyond::Lowering.into()),
            },
            Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff | Op::If => self.logic(node)?,
            Op::Chain(relations) => {
                let lines: Vec<Lowered> = args
                    .iter()
                    .map(|line| self.lower(line))
                    .collect::<Evaluated<_>>()?;
                let mut all = self.compare(relations[0], &lines[0], &lines[1])?;
                for (&relation, sides) in relations.iter().zip(lines.windows(2)).skip(1) {
                    let link = self.compare(relation, &sides[0], &sides[1])?;
                    all = self.multiply(&all, &link)?;
                }
                all
            }
            Op::Fold(fold) => self.fold(*fold, node)?,
            Op::Moment(moment, condition) if self.needs_draws(args.iter().map(|arg| &**arg)) => {
                self.moment_over_draws(*moment, *condition, node)?
            }
            Op::Moment(moment, condition) => self.moment(*moment, *condition, node)?,
            Op::Assignments => Lowered::known(self.count_assignments()?),
            Op::Observed => {
                let treatment = Rc::from(observed_assignment(table)?);
                self.reading_at(Some(treatment), |this| this.lower(&args[0]))?
            }
            Op::Real(place) => {
                let unknown = self.unknown(|symbols| Some(symbols.unknowns.real(*place)));
                Lowered::Fixed(unknown.unwrap_or_else(|| Exact::from(&table.reals[*place]).into()))
            }
            Op::Datum(quantity) => self.datum(quantity, node, SmallVec::new())?,
            Op::Under(kind) => self.under(*kind, node)?,
            Op::Revealed => self.revealed(node)?,
            Op::Entry => self.entry(node)?,
            Op::Pick => {
                let place = self.index(&args[0])?;
                self.lower(&args[place as usize])?
            }
            Op::Length => self.length(node)?,
            Op::Drawn(_) | Op::Earlier(_) => self.drawn(node)?,
            Op::With => {
                let member = self.index(&args[0])?;
                self.bindings.set(&node.binds[0], member);
                self.lower(&args[1])?
            }
            Op::Determinant => self.determinant(node)?,
            Op::Parameter(_)
            | Op::Pending
            | Op::Vector
            | Op::Arms
            | Op::Blocks
            | Op::Clusters
            | Op::Range
            | Op::Naturals
            | Op::Reals => {
                unreachable!("types keep these out of values")
            }
        })
    }

    fn logic(&mut self, node: &Node) -> Evaluated<Lowered> {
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

    fn assigned(&mut self, unit: usize, arm: usize) -> Evaluated<Lowered> {
        if let Some(at) = &self.at {
            return Ok(Lowered::known(at[unit] == arm));
        }
        self.prepare()?;
        self.meter.charge(3)?;
        Ok(Lowered::new(
            self.space.assigned(self.space.layout.member_of[unit], arm),
            Vec::new(),
        ))
    }

    fn response(&mut self, unit: usize) -> Evaluated<Lowered> {
        if let Some(at) = &self.at {
            return Ok(Lowered::Fixed(self.outcome(unit, at[unit])));
        }
        let outcomes: Vec<Scalar> = (0..self.table.arms())
            .map(|arm| self.outcome(unit, arm))
            .collect();
        if outcomes.iter().all(|outcome| *outcome == outcomes[0]) {
            return Ok(Lowered::Fixed(outcomes[0].clone()));
        }
        let mut response = Lowered::known(0i64);
        for (arm, outcome) in outcomes.into_iter().enumerate() {
            let indicator = self.assigned(unit, arm)?;
            let term = self.multiply(&indicator, &Lowered::Fixed(outcome))?;
            response = self.add(&response, &term)?;
        }
        Ok(response)
    }
}
