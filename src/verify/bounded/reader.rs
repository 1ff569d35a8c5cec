//! A condition with unknown outcomes, read as logic over polynomial comparisons.

use itertools::Itertools;

use crate::algebra::{Coefficient, Relation, Scalar, Statement};
use crate::engine::Lowerer;
use crate::evaluation::{Beyond, Evaluated, Evaluator, Stop};
use crate::language::typed::{Fold, Node, Op, Traits};

/// Reads conditions as statements.
pub struct Reader<'e, 'a> {
    engine: &'e mut Lowerer<'a>,
    /// The traits by which a formula depends on the unknowns.
    unknown: Traits,
    /// If reading fails: what holds on the tables that reach the part which could not be read.
    pub guards: Vec<Statement>,
}

impl<'e, 'a> Reader<'e, 'a> {
    pub fn new(engine: &'e mut Lowerer<'a>, unknown: Traits) -> Self {
        Self {
            engine,
            unknown,
            guards: Vec::new(),
        }
    }

    /// The condition must not be random, unless the engine is reading at one assignment.
    pub fn read(&mut self, condition: &Node) -> Evaluated<Statement> {
        let args = &condition.args;
        let statement = match &condition.op {
            _ if !condition.has(self.unknown) => self.settled(condition)?,
            Op::Not => self.read(&args[0])?.negated(),
            Op::And | Op::Or | Op::Implies => {
                let first = self.read(&args[0])?;
                match condition.op {
                    Op::And => self.and(first, &args[1], false)?,
                    Op::Or => self.and(first.negated(), &args[1], true)?.negated(),
                    _ => self.and(first, &args[1], true)?.negated(),
                }
            }
            Op::Iff => match (self.read(&args[0]), self.read(&args[1])) {
                (Ok(a), Ok(b)) => Statement::all(vec![
                    Statement::any(vec![a.negated(), b.clone()]),
                    Statement::any(vec![a, b.negated()]),
                ]),
                (Ok(read), Err(stop)) | (Err(stop), Ok(read)) => {
                    self.guards.push(read);
                    return Err(stop);
                }
                (Err(stop), Err(_)) => return Err(stop),
            },
            Op::If => {
                let test = self.read(&args[0])?;
                let failures = [
                    self.and(test.clone(), &args[1], true)?,
                    self.and(test.negated(), &args[2], true)?,
                ];
                Statement::any(failures.into()).negated()
            }
            Op::Chain(relations) => {
                let lines: Vec<Scalar> = args
                    .iter()
                    .map(|line| self.engine.scalar(line))
                    .try_collect()?;
                let link = |(&relation, sides): (&Relation, &[Scalar])| {
                    self.engine
                        .statement(&sides[0].plus(&sides[1].negated()), relation)
                };
                Statement::all(
                    relations
                        .iter()
                        .zip(lines.windows(2))
                        .map(link)
                        .try_collect()?,
                )
            }
            Op::Fold(Fold::All) => self.never(condition, true)?,
            Op::Fold(Fold::Any) => self.never(condition, false)?.negated(),
            _ => self.settled(condition)?,
        };
        self.engine.meter().charge(statement.weight())?;
        Ok(statement)
    }

    fn settled(&mut self, condition: &Node) -> Evaluated<Statement> {
        Ok(Statement::Settled(
            !self.engine.scalar(condition)?.known()?.is_zero(),
        ))
    }

    /// `first` and `next`, or its negation, where `next` is reached only if `first` holds.
    fn and(&mut self, first: Statement, next: &Node, negated: bool) -> Evaluated<Statement> {
        if matches!(first, Statement::Settled(false)) {
            return Ok(first);
        }
        match self.read(next) {
            Ok(next) => Ok(Statement::all(vec![
                first,
                if negated { next.negated() } else { next },
            ])),
            Err(stop) => Err(self.behind(first, stop)),
        }
    }

    /// That a fold's body is never true, or with `negated` never false.
    fn never(&mut self, fold: &Node, negated: bool) -> Evaluated<Statement> {
        let (domains, filter, body) = fold.fold_parts();
        let mut parts = Vec::new();
        for value in self.engine.domain(&domains[0])? {
            self.engine.bindings().set(&fold.binds[0], value);
            match self
                .read(filter)
                .and_then(|kept| self.and(kept, body, negated))
            {
                Ok(Statement::Settled(true)) => return Ok(Statement::Settled(false)),
                Ok(found) => parts.push(found.negated()),
                Err(stop) => return Err(self.behind(Statement::all(parts), stop)),
            }
        }
        Ok(Statement::all(parts))
    }

    /// Whether something undefined is reached behind a guard on the outcomes, only tables can settle.
    fn behind(&mut self, guard: Statement, stop: Stop) -> Stop {
        if matches!(guard, Statement::Settled(true)) {
            return stop;
        }
        self.guards.push(guard);
        if matches!(stop, Stop::Undefined(_)) {
            Beyond::Algebra.into()
        } else {
            stop
        }
    }
}
