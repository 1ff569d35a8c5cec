//! Describing a failing case, and having the reference evaluator replay it.

use num_rational::BigRational;
use num_traits::Zero;

use super::cases::{Bound, Failure, bind, bind_all};
use super::radical::exact_value;
use crate::algebra::Exact;
use crate::design::{Assignment, Plan};
use crate::evaluation::{Evaluated, Evaluator, MadeDraw, Options, Stop};
use crate::language::typed::{Arithmetic, Fold, Node, Op, Type};
use crate::language::{Claim, Clause};
use crate::reference::Reference;
use crate::results::{Binding, Error, Replay, Side, Term, Undefined, Value, Witness};
use crate::table::Table;

/// The most terms shown for a side.
const TERMS: usize = 6;

/// A witness, and what is needed to find it again.
pub struct Described {
    pub witness: Witness,
    failure: Failure,
    at: Option<Assignment>,
    drawn: Vec<MadeDraw>,
}

pub fn describe(
    claim: &Claim,
    table: &Table,
    evaluator: &mut dyn Evaluator,
    failure: &Failure,
) -> Evaluated<Described> {
    bind_all(claim, evaluator, &failure.bound);
    let step = failure
        .step
        .map(|step| &claim.steps[step])
        .filter(|_| failure.undefined.is_none());
    let at = step
        .filter(|step| step.is_random())
        .map(|step| evaluator.counter_assignment(step))
        .transpose()?;
    let drawn = evaluator.bindings().drawn.clone();
    let mut witness = Describer {
        table,
        evaluator,
        at: at.as_deref(),
    }
    .witness(failure, step.map(|step| &**step))?;
    witness.draws = Binding::of_draws(&drawn, table);
    let reals = claim.reals.iter().zip(&table.reals);
    witness.bindings.extend(reals.map(|(name, value)| Binding {
        name: name.to_string(),
        label: value.to_string(),
        noun: "",
    }));
    Ok(Described {
        witness,
        failure: failure.clone(),
        at,
        drawn,
    })
}

impl Described {
    /// Confirms the case from scratch. The inner error is a limit that kept it from finishing.
    pub fn replay(
        &mut self,
        claim: &Claim,
        table: &Table,
        options: &Options,
    ) -> Result<Result<(), Stop>, Error> {
        let mut reference = Reference::for_replay(table, &claim.design, options);
        match self.recurs(claim, table, &mut reference) {
            Ok(true) => {
                self.witness.replay = Some(if reference.is_by_block() {
                    Replay::BlockByBlock
                } else {
                    Replay::WholeTable
                });
                Ok(Ok(()))
            }
            Err(stop @ Stop::Limit(_)) => Ok(Err(stop)),
            _ => Err(Error::Internal(format!(
                "the engine and the reference evaluator disagree on claim `{}`; please report this with the claim file and the table",
                claim.name()
            ))),
        }
    }

    fn recurs(&self, claim: &Claim, table: &Table, reference: &mut Reference) -> Evaluated<bool> {
        let holds = match self.reach_case(claim, reference) {
            Ok(false) => return Ok(false),
            Ok(true) => self.failure.step.map_or(Ok(true), |step| match &self.at {
                Some(at) => Ok(!reference.can_make(at, &self.drawn, &claim.steps[step])?
                    || !reference.value(&claim.steps[step], Some(at))?.is_zero()),
                None => reference.always(&claim.steps[step]),
            }),
            Err(stop) => Err(stop),
        };
        match (
            holds,
            self.failure
                .step
                .filter(|_| self.failure.undefined.is_none()),
        ) {
            (Err(Stop::Undefined(_)), false_step) => Ok(false_step.is_none()),
            (Ok(false), Some(step)) => {
                let mut describer = Describer {
                    table,
                    evaluator: reference,
                    at: self.at.as_deref(),
                };
                Ok(describer
                    .witness(&self.failure, Some(&claim.steps[step]))?
                    .sides
                    == self.witness.sides)
            }
            (other, _) => other.map(|_| false),
        }
    }

    /// Whether the witness's bindings are in their domains and meet the assumptions.
    fn reach_case(&self, claim: &Claim, reference: &mut Reference) -> Evaluated<bool> {
        let mut bound = self.failure.bound.iter();
        for clause in &claim.clauses {
            let reached = match clause {
                Clause::Assume(condition) => reference.always(condition)?,
                Clause::For(_, domain) => {
                    let values = reference.domain(domain)?;
                    let next = bound.next().filter(|(_, value)| values.contains(value));
                    next.map(|(variable, value)| bind(claim, reference, variable, *value))
                        .is_some()
                }
            };
            if !reached {
                return Ok(false);
            }
        }
        reference.require_design().map(|()| true)
    }
}

struct Describer<'a> {
    table: &'a Table,
    evaluator: &'a mut dyn Evaluator,
    at: Option<&'a [usize]>,
}

impl Describer<'_> {
    fn witness(&mut self, failure: &Failure, false_step: Option<&Node>) -> Evaluated<Witness> {
        let mut bound = failure.bound.clone();
        let mut sides = Vec::new();
        if let Some(step) = false_step {
            let core = self.false_core(step, &mut bound)?;
            let has_sides = matches!(core.op, Op::Chain(_) | Op::Iff)
                && matches!(core.args[0].ty, Type::Number | Type::Truth);
            sides = match has_sides {
                true => core
                    .args
                    .iter()
                    .map(|side| self.side(side))
                    .collect::<Evaluated<_>>()?,
                false => vec![self.side(core)?],
            };
        }
        let mut values: Vec<Value> = sides.iter().map(|side| side.value.clone()).collect();
        if values
            .iter()
            .any(|value| matches!(value, Value::Radical(_)))
        {
            values.clear();
        }
        let difference = match values.as_slice() {
            [Value::Number(left), Value::Number(right)] => {
                Some((&(&Exact::from(left) - &Exact::from(right))).into())
            }
            _ => None,
        };
        Ok(Witness {
            bindings: Binding::all(&bound, self.table),
            step: failure.step.map(|step| step + 1),
            assignment: self
                .at
                .filter(|at| at.first().is_some_and(|&arm| arm != Plan::UNASSIGNED))
                .map(|at| {
                    at.iter()
                        .map(|&arm| self.table.arm_labels[arm].clone())
                        .collect()
                }),
            undefined: failure
                .undefined
                .as_ref()
                .map(|undefined| Undefined::new(undefined, self.table)),
            values,
            difference,
            sides,
            ..Witness::default()
        })
    }

    fn number(&mut self, node: &Node) -> Evaluated<BigRational> {
        self.evaluator.value(node, self.at)
    }

    /// The part of a false condition that makes it false, with any names that it binds on the way.
    fn false_core<'n>(&mut self, condition: &'n Node, bound: &mut Bound) -> Evaluated<&'n Node> {
        let condition = condition.as_written();
        match (&condition.op, condition.args.as_slice()) {
            (Op::And, [first, _]) if self.number(first)?.is_zero() => self.false_core(first, bound),
            (Op::And | Op::Implies, [_, second]) => self.false_core(second, bound),
            (Op::Fold(Fold::All), [domain, filter, body]) if !domain.is_random() => {
                for value in self.evaluator.domain(domain)? {
                    self.evaluator.bindings().set(&condition.binds[0], value);
                    if !self.number(filter)?.is_zero() && self.number(body)?.is_zero() {
                        bound.push((condition.binds[0].clone(), value));
                        return self.false_core(body, bound);
                    }
                }
                Ok(condition)
            }
            _ => Ok(condition),
        }
    }

    fn side(&mut self, side: &Node) -> Evaluated<Side> {
        let value = exact_value(self.evaluator, self.table, side, self.at)?;
        let mut terms = Vec::new();
        for part in main_parts(side.as_written()) {
            terms.push(Term {
                text: part.written().text(),
                formula: part.written().clone(),
                value: exact_value(self.evaluator, self.table, part, self.at)?,
            });
        }
        Ok(Side {
            text: side.written().text(),
            formula: side.written().clone(),
            value,
            terms,
        })
    }
}

/// The terms of a sum, the factors of a product or the sides of a comparison, leaving out plain numbers.
fn main_parts(side: &Node) -> Vec<&Node> {
    use Arithmetic::{Add, Divide, Multiply, Subtract};
    fn operands<'n>(node: &'n Node, joined_by: [Arithmetic; 2], found: &mut Vec<&'n Node>) {
        for operand in &node.args {
            match operand.op {
                Op::Arithmetic(function)
                    if joined_by.contains(&function) && operand.call.is_none() =>
                {
                    operands(operand, joined_by, found)
                }
                Op::Number(_) => {}
                _ => found.push(operand),
            }
        }
    }
    let mut found = Vec::new();
    match side.op {
        Op::Arithmetic(Add | Subtract) => operands(side, [Add, Subtract], &mut found),
        Op::Arithmetic(Multiply | Divide) => operands(side, [Multiply, Divide], &mut found),
        Op::Chain(_) if side.args[0].ty == Type::Number => {
            found.extend(side.args.iter().map(|line| &**line))
        }
        _ => {}
    }
    found.truncate(TERMS);
    found
}
