//! A condition with unknown outcomes, as logic over polynomial comparisons.

use crate::algebra::{Exact, Poly};
use crate::engine::Engine;
use crate::evaluation::{Beyond, Evaluator, Outcome, Stop};
use crate::language::syntax::Relation;
use crate::language::typed::{Fold, Node, Op, Traits};

#[derive(Debug, Clone)]
pub enum Statement {
    Settled(bool),
    /// The polynomial, which is not constant, stands in this relation to zero.
    Sign(Poly<Exact>, Relation),
    All(Vec<Statement>),
    Any(Vec<Statement>),
}

impl Statement {
    pub fn sign(poly: Poly<Exact>, relation: Relation) -> Self {
        match poly.as_constant() {
            Some(constant) => Statement::Settled(relation.accepts(constant.sign())),
            None => Statement::Sign(poly, relation),
        }
    }

    pub fn all(parts: Vec<Self>) -> Self {
        Self::joined(parts, true)
    }

    pub fn any(parts: Vec<Self>) -> Self {
        Self::joined(parts, false)
    }

    /// Flattens, and drops what is settled. `all` is also the value of the empty case.
    fn joined(parts: Vec<Self>, all: bool) -> Self {
        let mut open = Vec::new();
        for part in parts {
            match (part, all) {
                (Statement::Settled(value), _) if value == all => {}
                (Statement::Settled(value), _) => return Statement::Settled(value),
                (Statement::All(inner), true) | (Statement::Any(inner), false) => {
                    open.extend(inner)
                }
                (part, _) => open.push(part),
            }
        }
        match open.len() {
            0 => Statement::Settled(all),
            1 => open.remove(0),
            _ if all => Statement::All(open),
            _ => Statement::Any(open),
        }
    }

    pub fn negated(&self) -> Self {
        match self {
            Statement::Settled(value) => Statement::Settled(!value),
            Statement::Sign(poly, relation) => Statement::Sign(poly.clone(), relation.negated()),
            Statement::All(parts) => Statement::Any(parts.iter().map(Self::negated).collect()),
            Statement::Any(parts) => Statement::All(parts.iter().map(Self::negated).collect()),
        }
    }

    pub fn holds_at(&self, point: &[Exact]) -> bool {
        match self {
            Statement::Settled(value) => *value,
            Statement::Sign(poly, relation) => relation.accepts(poly.at(point).sign()),
            Statement::All(parts) => parts.iter().all(|part| part.holds_at(point)),
            Statement::Any(parts) => parts.iter().any(|part| part.holds_at(point)),
        }
    }

    pub fn weight(&self) -> u64 {
        match self {
            Statement::Settled(_) => 1,
            Statement::Sign(poly, _) => 1 + poly.weight(),
            Statement::All(parts) | Statement::Any(parts) => parts.iter().map(Self::weight).sum(),
        }
    }

    /// The condition must not be random, unless the engine is reading at one assignment.
    pub fn of(condition: &Node, engine: &mut Engine) -> Outcome<Self> {
        let args = &condition.args;
        let statement = match &condition.op {
            _ if !condition.has(Traits::OUTCOMES) => {
                Statement::Settled(!engine.scalar(condition)?.known()?.is_zero())
            }
            Op::Not => Self::of(&args[0], engine)?.negated(),
            Op::And => Self::of(&args[0], engine)?.and(&args[1], false, engine)?,
            Op::Or => Self::of(&args[0], engine)?
                .negated()
                .and(&args[1], true, engine)?
                .negated(),
            Op::Implies => Self::of(&args[0], engine)?
                .and(&args[1], true, engine)?
                .negated(),
            Op::Iff => {
                let (a, b) = (Self::of(&args[0], engine)?, Self::of(&args[1], engine)?);
                Self::all(vec![
                    Self::any(vec![a.negated(), b.clone()]),
                    Self::any(vec![a, b.negated()]),
                ])
            }
            Op::If => {
                let test = Self::of(&args[0], engine)?;
                let failures = [
                    test.clone().and(&args[1], true, engine)?,
                    test.negated().and(&args[2], true, engine)?,
                ];
                Self::any(failures.into()).negated()
            }
            Op::Chain(relations) => {
                let lines = args
                    .iter()
                    .map(|line| Ok(engine.scalar(line)?.to_poly()))
                    .collect::<Outcome<Vec<_>>>()?;
                let links = relations.iter().zip(lines.windows(2));
                Self::all(
                    links
                        .map(|(&relation, sides)| Self::sign(sides[0].minus(&sides[1]), relation))
                        .collect(),
                )
            }
            Op::Fold(Fold::All) => Self::never(condition, true, engine)?,
            Op::Fold(Fold::Any) => Self::never(condition, false, engine)?.negated(),
            _ => Statement::Settled(!engine.scalar(condition)?.known()?.is_zero()),
        };
        engine.meter().charge(statement.weight())?;
        Ok(statement)
    }

    /// This and `next`, or its negation, where `next` is reached only if this holds.
    fn and(self, next: &Node, negated: bool, engine: &mut Engine) -> Outcome<Self> {
        let next = match self {
            Statement::Settled(false) => return Ok(self),
            Statement::Settled(true) => Self::of(next, engine)?,
            _ => Self::of(next, engine).map_err(perhaps_unreached)?,
        };
        Ok(Self::all(vec![
            self,
            if negated { next.negated() } else { next },
        ]))
    }

    /// That a fold's body is never true, or with `negated` never false.
    fn never(fold: &Node, negated: bool, engine: &mut Engine) -> Outcome<Self> {
        let (domains, filter, body) = fold.fold_parts();
        let mut parts = Vec::new();
        for value in engine.domain(&domains[0])? {
            engine.bindings().set(&fold.binds[0], value);
            match Self::of(filter, engine).and_then(|kept| kept.and(body, negated, engine)) {
                Ok(Statement::Settled(true)) => return Ok(Statement::Settled(false)),
                Ok(Statement::Settled(false)) => {}
                Ok(found) => parts.push(found.negated()),
                Err(stop) => {
                    return Err(if parts.is_empty() {
                        stop
                    } else {
                        perhaps_unreached(stop)
                    });
                }
            }
        }
        Ok(Self::all(parts))
    }
}

/// Whether something undefined is reached here depends on the outcomes, so tables must settle it.
pub fn perhaps_unreached(stop: Stop) -> Stop {
    if matches!(stop, Stop::Undefined(_)) {
        Beyond::Algebra.into()
    } else {
        stop
    }
}
