//! Why an evaluation gave no value.

use std::fmt;
use std::sync::Arc;

use num_bigint::BigUint;

use crate::language::typed::Variable;
use crate::language::{LanguageError, Site};
use crate::limits;
use crate::text::grouped;

#[derive(Debug, Clone)]
pub enum Stop {
    Undefined(Arc<Undefined>),
    Limit(Arc<Limit>),
    /// The design, or `observed`, has no meaning on this table.
    Inapplicable(Arc<str>),
    Invalid(Arc<LanguageError>),
    Beyond(Beyond),
}

impl Stop {
    pub fn nothing_given() -> Self {
        Stop::Inapplicable("no assignment meets the `given` clause".into())
    }
}

/// The method in use cannot answer, and another should be tried.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Beyond {
    /// The value is not a polynomial in the unknown outcomes.
    Algebra,
    /// It would be, with the assignments split into finer patterns.
    Grain,
    /// The engine has no form for this random formula; the reference evaluator does.
    Lowering,
    /// A pass over some of the blocks met this unit of another.
    Unassigned(usize),
}

impl From<Beyond> for Stop {
    fn from(beyond: Beyond) -> Self {
        Stop::Beyond(beyond)
    }
}

/// An operation without a value, and the names bound around it.
#[derive(Debug)]
pub struct Undefined {
    pub cause: Cause,
    pub site: Site,
    pub bindings: Vec<(Variable, i64)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Cause {
    #[error("division by zero")]
    DivisionByZero,
    #[error("conditioning on an impossible event")]
    ImpossibleEvent,
    #[error("no such arm")]
    NoSuchArm,
    #[error("`min` or `max` of nothing")]
    Empty,
    #[error("a fraction where a whole number is needed")]
    NotWhole,
    #[error("the factorial of a negative number")]
    NegativeFactorial,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Limit {
    Assignments {
        needed: BigUint,
        allowed: u64,
    },
    /// As `Assignments`, after a convolution was found too large.
    Convolution {
        needed: BigUint,
        allowed: u64,
    },
    /// So many assignments, each of which costs as much as `weight` simple ones.
    Costly {
        assignments: u64,
        weight: u64,
    },
    Work {
        allowed: u64,
    },
    NumberSize,
    Range,
    Factorial,
    Degree,
    Terms,
    Patterns,
    JointPatterns,
    WalkWeights,
    Support,
    Shapes,
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Stop::Limit(limit.into())
    }
}

impl Limit {
    /// Fails if `needed` assignments are more than `allowed`.
    pub fn on_assignments(needed: &BigUint, allowed: u64) -> Result<u64, Limit> {
        let within = u64::try_from(needed)
            .ok()
            .filter(|&needed| needed <= allowed);
        within.ok_or_else(|| Limit::Assignments {
            needed: needed.clone(),
            allowed,
        })
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (what, limit, noun) = match self {
            Limit::Assignments { needed, allowed } | Limit::Convolution { needed, allowed } => {
                if matches!(self, Limit::Convolution { .. }) {
                    write!(
                        out,
                        "the support of this sum would not fit in a convolution (rounded outcomes, or a higher --max-work, may help), and listing it "
                    )?;
                }
                // The count is unbroken so that it can be pasted after the flag.
                let needed = if needed.bits() <= 128 {
                    needed.to_string()
                } else {
                    grouped(needed)
                };
                return write!(
                    out,
                    "needs {needed} assignments, over the limit of {allowed}; raise it with --max-assignments"
                );
            }
            Limit::Costly {
                assignments,
                weight,
            } => {
                let needed = assignments.saturating_mul(*weight);
                return write!(
                    out,
                    "needs {assignments} assignments, each as costly as {weight} simple ones; allow that with --max-assignments {needed}"
                );
            }
            Limit::Work { allowed } => {
                return write!(
                    out,
                    "needs more than the limit of {allowed} steps of work; raise it with --max-work"
                );
            }
            Limit::NumberSize => (
                "a number is too large: it has",
                limits::NUMBER_BITS,
                "binary digits",
            ),
            Limit::Range => (
                "a range lies beyond ±2^63 or has",
                limits::RANGE as u64,
                "integers",
            ),
            Limit::Factorial => ("`factorial` or `binom` has", limits::FACTORIAL, "factors"),
            Limit::Degree => (
                "a polynomial has a term with",
                limits::DEGREE as u64,
                "factors",
            ),
            Limit::Terms => ("a polynomial has", limits::TERMS as u64, "terms"),
            Limit::Patterns => (
                "a group has",
                limits::PATTERNS as u64,
                "patterns of arm sizes",
            ),
            Limit::JointPatterns => (
                "the blocks together have",
                limits::JOINT_PATTERNS,
                "patterns of arm sizes",
            ),
            Limit::WalkWeights => (
                "going through the assignments needs",
                limits::WALK_WEIGHTS as u64,
                "weights",
            ),
            Limit::Support => (
                "the support would not fit: it has",
                limits::SUPPORT as u64,
                "distinct values",
            ),
            Limit::Shapes => (
                "lower --max-units or --max-arms: the scope has",
                limits::SHAPES as u64,
                "shapes",
            ),
        };
        write!(out, "{what} more than {} {noun}, the limit", grouped(limit))
    }
}

impl Limit {
    /// Whether another way of going through the assignments might stay within it.
    pub fn is_on_assignments(&self) -> bool {
        matches!(
            self,
            Limit::Assignments { .. }
                | Limit::Convolution { .. }
                | Limit::Costly { .. }
                | Limit::JointPatterns
        )
    }
}
