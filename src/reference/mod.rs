//! The trusted evaluator: the language's definition, run on every assignment in `BigRational`.
//!
//! It is meant to be read in one sitting, and shares no enumeration or arithmetic with the engine.

mod arithmetic;
mod by_block;
mod draws;
mod entries;
mod moments;
mod numbers;
mod sums;

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use self::numbers::{compare, truth, whole};
use self::sums::Classes;
use crate::budget::{Limit, Meter, caps};
use crate::design::{Assignment, Plan};
use crate::evaluation::{
    Beyond, Bindings, Cause, Evaluated, Evaluator, MadeDraw, Options, Sequence, Stop,
    integer_range, observed_assignment,
};
use crate::language::Design;
use crate::language::typed::{Arithmetic, Fold, Node, Op, Type};
use crate::table::Table;

/// The work charged for one operation, in the engine's cheaper steps.
pub(super) const STEP: u64 = 10;

/// A formula's address, whether it is read inside `given`, and the values of its free names.
type Occurrence = (*const Node, bool, Vec<i64>);

/// An entry that is to be drawn, and each member that it can be, with its chance.
struct Lottery {
    sequence: Sequence,
    index: i64,
    members: Vec<(i64, BigRational)>,
}

/// Truth values are 1 and 0, and units, arms and sets are their indices: types are already checked.
pub struct Reference<'a> {
    table: &'a Table,
    design: &'a Design,
    options: &'a Options,
    bindings: Bindings,
    meter: Meter,
    plan: Option<Rc<Plan>>,
    /// Whether the design has an assignment, once that is known.
    applies: Option<Evaluated<()>>,
    /// Moments inside `given` are over the unrestricted design.
    inside_given: bool,
    /// Lists only the blocks that a formula reads. See `by_block`.
    by_block: bool,
    /// Values that are not random, so that they are not found again for every assignment.
    known: HashMap<Occurrence, BigRational>,
    conditionals: HashMap<Occurrence, Rc<Classes>>,
    /// The entry that the last [`Beyond::Undrawn`] was for.
    lottery: Option<Lottery>,
}

impl<'a> Reference<'a> {
    pub fn new(table: &'a Table, design: &'a Design, options: &'a Options) -> Self {
        Self {
            table,
            design,
            options,
            bindings: Bindings::default(),
            meter: options.meter(table),
            plan: None,
            applies: None,
            inside_given: false,
            by_block: false,
            known: HashMap::new(),
            conditionals: HashMap::new(),
            lottery: None,
        }
    }

    fn occurrence(&self, node: &Node) -> Occurrence {
        (
            node,
            self.inside_given,
            node.free
                .iter()
                .map(|name| self.bindings.get(name))
                .collect(),
        )
    }

    /// The value at one assignment, which is empty if the formula is not random.
    fn eval(&mut self, node: &Node, at: &[usize]) -> Evaluated<BigRational> {
        self.meter.charge(STEP)?;
        let costly = matches!(
            node.op,
            Op::Fold(_) | Op::Moment(..) | Op::Assignments | Op::Under(_) | Op::Determinant
        ) || node.call.is_some();
        if node.is_random() || !costly {
            return self.apply(node, at);
        }
        let occurrence = self.occurrence(node);
        if let Some(value) = self.known.get(&occurrence) {
            return Ok(value.clone());
        }
        let value = self.apply(node, at)?;
        self.known.insert(occurrence, value.clone());
        Ok(value)
    }

    fn holds(&mut self, node: &Node, at: &[usize]) -> Evaluated<bool> {
        Ok(!self.eval(node, at)?.is_zero())
    }

    fn index(&mut self, node: &Node, at: &[usize]) -> Evaluated<usize> {
        if node.op == Op::Variable {
            return Ok(self.bindings.get(&node.free[0]) as usize);
        }
        Ok(self
            .eval(node, at)?
            .numer()
            .to_usize()
            .expect("units and arms are small indices"))
    }

    fn set(&mut self, node: &Node, at: &[usize]) -> Evaluated<i64> {
        Ok(self
            .eval(node, at)?
            .numer()
            .to_i64()
            .expect("sets have small numbers"))
    }

    fn apply(&mut self, node: &Node, at: &[usize]) -> Evaluated<BigRational> {
        let (table, args) = (self.table, &node.args);
        let outcome = |unit: usize, arm: usize| table.outcomes_of(unit)[arm].clone();
        let arm_of = |unit: usize| match at[unit] {
            Plan::UNASSIGNED => Err(Beyond::Unassigned(unit)),
            arm => Ok(arm),
        };
        Ok(match &node.op {
            Op::Number(value) => value.clone(),
            Op::Truth(value) => truth(*value),
            Op::Variable => whole(self.bindings.get(&node.free[0])),
            Op::UnitCount => whole(table.units()),
            Op::ArmCount => whole(table.arms()),
            Op::BlockCount => whole(table.blocks.len()),
            Op::Units => whole(table.set_of_all()),
            Op::Arm => {
                let number = self.eval(&args[0], at)?;
                let arm = (0..table.arms()).find(|arm| whole(arm + 1) == number);
                whole(arm.ok_or_else(|| self.bindings.undefined(node, Cause::NoSuchArm))?)
            }
            Op::Size => whole(self.members(&args[0], at)?.len()),
            Op::BlockOf => whole(table.block_of[self.index(&args[0], at)?]),
            Op::ClusterOf => {
                whole(table.set_of_cluster(table.cluster_of(self.index(&args[0], at)?)))
            }
            Op::Position => {
                let unit = self.index(&args[0], at)?;
                whole(
                    table.blocks[table.block_of[unit]]
                        .iter()
                        .filter(|&&other| other <= unit)
                        .count(),
                )
            }
            Op::HasOutcome => truth(table.has_outcome(self.index(&args[0], at)?)),
            Op::Potential | Op::Response
                if !table.missing.is_empty() && !table.has_outcome(self.index(&args[0], at)?) =>
            {
                return Err(self.bindings.undefined(node, Cause::NoOutcome));
            }
            Op::Potential => outcome(self.index(&args[0], at)?, self.index(&args[1], at)?),
            Op::Assigned => truth(arm_of(self.index(&args[0], at)?)? == self.index(&args[1], at)?),
            Op::Response => {
                let unit = self.index(&args[0], at)?;
                outcome(unit, arm_of(unit)?)
            }
            Op::Count => {
                let (units, arm) = (self.members(&args[0], at)?, self.index(&args[1], at)?);
                let arms: Vec<usize> = units
                    .into_iter()
                    .map(|unit| arm_of(unit as usize))
                    .collect::<Result<_, _>>()?;
                whole(arms.into_iter().filter(|&other| other == arm).count())
            }
            Op::Arithmetic(function) => {
                let values = self.all(args, at)?;
                self.arithmetic(*function, &values, node)?
            }
            Op::Not => truth(!self.holds(&args[0], at)?),
            Op::And => truth(self.holds(&args[0], at)? && self.holds(&args[1], at)?),
            Op::Or => truth(self.holds(&args[0], at)? || self.holds(&args[1], at)?),
            Op::Implies => truth(!self.holds(&args[0], at)? || self.holds(&args[1], at)?),
            Op::Iff => truth(self.holds(&args[0], at)? == self.holds(&args[1], at)?),
            Op::If => {
                let branch = if self.holds(&args[0], at)? { 1 } else { 2 };
                self.eval(&args[branch], at)?
            }
            Op::Chain(relations) => {
                let values = self.all(args, at)?;
                let mut links = relations.iter().zip(values.windows(2));
                truth(
                    links.all(|(relation, sides)| relation.accepts(compare(&sides[0], &sides[1]))),
                )
            }
            Op::Fold(Fold::Nth) => self.nth(node, at)?,
            Op::Fold(fold) => {
                let mut total = match fold {
                    Fold::Sum | Fold::Any => Some(BigRational::zero()),
                    Fold::Product | Fold::All => Some(BigRational::one()),
                    Fold::Min | Fold::Max | Fold::Nth => None,
                };
                let function = match fold {
                    Fold::Sum => Arithmetic::Add,
                    Fold::Product => Arithmetic::Multiply,
                    Fold::Min | Fold::All | Fold::Nth => Arithmetic::Min,
                    Fold::Max | Fold::Any => Arithmetic::Max,
                };
                self.for_each_term(node, 0, at, &mut |this, term| {
                    let is_decisive = (*fold, term.is_zero()) == (Fold::All, true)
                        || (*fold, term.is_zero()) == (Fold::Any, false);
                    total = Some(match total.take() {
                        Some(so_far) => this.arithmetic(function, &[so_far, term], node)?,
                        None => term,
                    });
                    Ok(!is_decisive)
                })?;
                total.ok_or_else(|| self.bindings.undefined(node, Cause::Empty))?
            }
            Op::Moment(moment, condition) => self.moment(*moment, *condition, node, at)?,
            Op::Assignments if self.design.reads_draws() => {
                whole(self.weights_of_assignments()?.len())
            }
            Op::Assignments => {
                whole(self.over_assignments(|_, count: &mut u64, _, _| {
                    *count += 1;
                    Ok(())
                })?) * self.count_unlisted()?
            }
            Op::Observed => self.eval(&args[0], observed_assignment(table)?)?,
            Op::Real(place) => table.reals[*place].clone(),
            Op::Datum(quantity) => self.datum(quantity, node, at)?,
            Op::Under(kind) => self
                .elsewhere(table, &Design::under(*kind, node), &args[0], at)
                .map_err(Stop::of_other_design)?,
            Op::Revealed => {
                let outcomes: Vec<_> = (0..table.units())
                    .map(|unit| arm_of(unit).map(|arm| outcome(unit, arm)))
                    .try_collect()?;
                let design = Design {
                    given: self.design.given.clone().filter(|_| !self.inside_given),
                    ..self.design.clone()
                };
                self.elsewhere(&table.revealed(at, outcomes), &design, &args[0], at)?
            }
            Op::Entry => self.entry(node, at)?,
            Op::Pick => {
                let place = self.index(&args[0], at)?;
                self.eval(&args[place], at)?
            }
            Op::Length => self.length(node, at)?,
            Op::Drawn(_) | Op::Earlier(_) => self.drawn(node, at)?,
            Op::With => {
                let member = self.set(&args[0], at)?;
                self.bindings.set(&node.binds[0], member);
                self.eval(&args[1], at)?
            }
            Op::Determinant => self.determinant(node, at)?,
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

    /// A formula's value on another table or under another design, with the same names bound.
    fn elsewhere(
        &mut self,
        table: &Table,
        design: &Design,
        formula: &Node,
        at: &[usize],
    ) -> Evaluated<BigRational> {
        let fork = self.meter.forks();
        let by_block = self.by_block && !formula.is_random();
        let mut other = Reference {
            bindings: self.bindings.clone(),
            meter: fork(),
            by_block,
            ..Reference::new(table, design, self.options)
        };
        let value = other.eval(formula, at);
        self.lottery = other.lottery;
        self.meter.add_work_between(&fork(), &other.meter)?;
        value
    }

    fn all(&mut self, nodes: &[std::sync::Arc<Node>], at: &[usize]) -> Evaluated<Vec<BigRational>> {
        nodes.iter().map(|node| self.eval(node, at)).collect()
    }

    /// What a name runs over. `units` goes block by block.
    fn members(&mut self, domain: &Node, at: &[usize]) -> Evaluated<Vec<i64>> {
        let members: Vec<i64> = match domain.ty {
            Type::Arms => (0..self.table.arms() as i64).collect(),
            Type::Blocks if domain.op == Op::Clusters => {
                self.table.clusters_in(self.set(&domain.args[0], at)?)
            }
            Type::Blocks => (0..self.table.blocks.len() as i64).collect(),
            Type::Naturals => {
                integer_range(Some(1), Some(self.options.last_natural().into()))?.collect()
            }
            Type::Range => {
                let ends = self.all(&domain.args, at)?;
                if !ends.iter().all(BigRational::is_integer) {
                    return Err(self.bindings.undefined(domain, Cause::NotWhole));
                }
                integer_range(ends[0].numer().to_i64(), ends[1].numer().to_i64())?.collect()
            }
            _ => match self.table.units_in(self.set(domain, at)?) {
                Some(units) => units.iter().map(|&unit| unit as i64).collect(),
                None => self
                    .table
                    .blocks
                    .iter()
                    .flatten()
                    .map(|&unit| unit as i64)
                    .collect(),
            },
        };
        self.meter.charge(members.len() as u64 / 8)?;
        Ok(members)
    }

    /// Binds the fold's names from `depth` on, and hands each term to `take` for as long as that returns true.
    fn for_each_term(
        &mut self,
        node: &Node,
        depth: usize,
        at: &[usize],
        take: &mut dyn FnMut(&Self, BigRational) -> Evaluated<bool>,
    ) -> Evaluated<bool> {
        let (domains, filter, body) = node.fold_parts();
        let Some(domain) = domains.get(depth) else {
            if !self.holds(filter, at)? {
                return Ok(true);
            }
            let term = self.eval(body, at)?;
            return take(self, term);
        };
        for member in self.members(domain, at)? {
            self.bindings.set(&node.binds[depth], member);
            if !self.for_each_term(node, depth + 1, at, take)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The first assignment on which a condition is false, and the draws with it.
    fn first_false(&mut self, condition: &Node) -> Evaluated<Option<(Assignment, Vec<MadeDraw>)>> {
        type Found = (Option<(Assignment, Vec<MadeDraw>)>, Option<Stop>);
        let found =
            self.over_assignments(|this, (first_false, undefined): &mut Found, at, _| {
                if first_false.is_none() {
                    match this.holds(condition, at) {
                        Ok(holds) => {
                            *first_false =
                                (!holds).then(|| (at.to_vec(), this.bindings.drawn.clone()))
                        }
                        Err(stop @ Stop::Undefined(_)) => {
                            *undefined = undefined.take().or(Some(stop))
                        }
                        Err(stop) => return Err(stop),
                    }
                }
                Ok(())
            })?;
        match found {
            (None, Some(undefined)) => Err(undefined),
            (first_false, _) => Ok(first_false),
        }
    }
}

impl Evaluator for Reference<'_> {
    fn bindings(&mut self) -> &mut Bindings {
        &mut self.bindings
    }

    fn meter(&self) -> &Meter {
        &self.meter
    }

    fn forget_design(&mut self) {
        (self.plan, self.applies) = (None, None);
        self.known.clear();
        self.conditionals.clear();
    }

    fn require_design(&mut self) -> Evaluated<()> {
        let applies = match (
            self.applies.take(),
            self.design.is_restricted() || self.design.follows_draws(),
        ) {
            (Some(known), _) => known,
            (None, true) => self.over_assignments(|_, (), _, _| Ok(())),
            (None, false) => self.plan().map(drop),
        };
        self.applies.insert(applies).clone()
    }

    fn is_given(&mut self, assignment: &[usize]) -> Evaluated<bool> {
        if self.design.reads_draws() {
            return Ok(self.weights_of_assignments()?.contains_key(assignment));
        }
        Ok(self.plan()?.allows(assignment) && !self.restriction_at(assignment)?.is_zero())
    }

    fn domain(&mut self, domain: &Node) -> Evaluated<Vec<i64>> {
        self.members(domain, &[])
    }

    fn value(&mut self, formula: &Node, at: Option<&[usize]>) -> Evaluated<BigRational> {
        self.eval(formula, at.unwrap_or_default())
    }

    fn always(&mut self, condition: &Node) -> Evaluated<bool> {
        if condition.is_random() {
            Ok(self.first_false(condition)?.is_none())
        } else {
            self.holds(condition, &[])
        }
    }

    fn counter_assignment(&mut self, condition: &Node) -> Evaluated<Assignment> {
        let found = self.first_false(condition)?;
        let (assignment, drawn) =
            found.expect("asked only for a condition that is false somewhere");
        self.bindings.drawn = drawn;
        Ok(assignment)
    }

    fn distribution(&mut self, formula: &Node) -> Evaluated<Vec<(BigRational, BigRational)>> {
        let weights =
            self.over_assignments(|this, weights: &mut BTreeMap<_, BigRational>, at, weight| {
                *weights.entry(this.eval(formula, at)?).or_default() += weight;
                if weights.len() > caps::SUPPORT {
                    Err(Limit::Support.into())
                } else {
                    Ok(())
                }
            })?;
        Ok(weights.into_iter().collect())
    }
}
