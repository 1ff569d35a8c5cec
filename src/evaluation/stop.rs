//! Why an evaluation gave no value.

use std::sync::Arc;

use super::draws::MadeDraw;
use crate::algebra::{NotANumber, Scalar};
use crate::budget::Limit;
use crate::input::text::shortened;
use crate::language::LanguageError;
use crate::language::syntax::Expr;
use crate::language::typed::{Node, Variable};

/// A value, or the reason why there is none.
pub type Evaluated<T> = Result<T, Stop>;

#[derive(Debug, Clone)]
pub enum Stop {
    Undefined(Arc<UndefinedAt>),
    Limit(Arc<Limit>),
    /// The design has no assignment on this table, so the case does not apply.
    Inapplicable(Arc<str>),
    /// The formula reads something that the table lacks, so the case cannot be judged.
    Missing(Arc<str>),
    Invalid(Arc<LanguageError>),
    Beyond(Beyond),
}

impl Stop {
    /// Bad input that shows only once a formula is evaluated.
    pub fn invalid(formula: &Node, message: impl Into<String>) -> Self {
        Stop::Invalid(formula.written().error(message).into())
    }

    /// A design after `under` that does not apply leaves the case unjudged, and not excluded.
    pub fn of_other_design(self) -> Self {
        match self {
            Stop::Inapplicable(why) => Stop::Missing(why),
            other => other,
        }
    }

    /// An entry's law reads that entry or a later one.
    pub fn circle(entry: &Node) -> Self {
        let name = &entry.entry_parts().draw.name;
        Self::invalid(
            entry,
            format!(
                "the draw `{name}` reads an entry that is not before the one being drawn, which is a circle"
            ),
        )
    }

    pub fn no_weight(weight: &Node) -> Self {
        Self::invalid(weight, "this weight is 0 on every assignment")
    }

    pub fn negative_weight(weight: &Node) -> Self {
        Self::invalid(weight, "this weight is negative on some assignment")
    }

    /// A value that exists, but that no evaluator can hold.
    pub fn irrational(formula: &Node) -> Self {
        Limit::Irrational(Some(shortened(&formula.site.text(), 80))).into()
    }

    pub fn is_irrational(&self) -> bool {
        matches!(self, Stop::Limit(limit) if matches!(**limit, Limit::Irrational(_)))
    }

    /// Names the formula in a stop for an irrational value that has no name yet.
    pub fn in_formula(self, formula: &Node) -> Self {
        match &self {
            Stop::Limit(limit) if **limit == Limit::Irrational(None) => Self::irrational(formula),
            _ => self,
        }
    }

    pub fn nothing_given() -> Self {
        Stop::Inapplicable("no assignment meets the `given` clause".into())
    }
}

/// The method in use cannot answer, and another should be tried.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Beyond {
    /// The value is not a polynomial in the unknown outcomes.
    Algebra,
    /// The same, because it is divided by this.
    Divisor(Scalar),
    /// The same, because which assignments the design's weight allows may depend on the unknowns.
    Weight,
    /// The same, for the members that a draw can give.
    DrawWeight,
    /// It would be, with the assignments split into finer patterns.
    Grain,
    /// The engine has no form for this random formula; the reference evaluator does.
    Lowering,
    /// A pass over some of the blocks met this unit of another.
    Unassigned(usize),
    /// The formula read an entry of a draw that is not yet made.
    Undrawn,
}

impl From<Beyond> for Stop {
    fn from(beyond: Beyond) -> Self {
        Stop::Beyond(beyond)
    }
}

/// An operation without a value, and the names bound around it.
#[derive(Debug)]
pub struct UndefinedAt {
    pub cause: Cause,
    pub site: Expr,
    pub bindings: Vec<(Variable, i64)>,
    /// The draws so far, if the operation is random.
    pub drawn: Vec<MadeDraw>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Cause {
    #[error("division by zero")]
    DivisionByZero,
    #[error("conditioning on an impossible event")]
    ImpossibleEvent,
    #[error("no such arm")]
    NoSuchArm,
    #[error("no such entry")]
    NoSuchEntry,
    #[error("a unit with no outcome")]
    NoOutcome,
    #[error("`min` or `max` of nothing")]
    Empty,
    #[error("a fraction where a whole number is needed")]
    NotWhole,
    #[error("a draw with nothing left to draw")]
    NothingToDraw,
    #[error("a draw with a negative weight")]
    NegativeWeight,
    #[error("a draw whose weights are all zero")]
    ZeroWeights,
    /// It holds the function's name in words.
    #[error("the {0} of a negative number")]
    OfNegative(&'static str),
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Stop::Limit(limit.into())
    }
}

impl From<NotANumber> for Stop {
    fn from(_: NotANumber) -> Self {
        Stop::Beyond(Beyond::Algebra)
    }
}
