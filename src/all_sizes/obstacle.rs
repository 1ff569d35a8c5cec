//! What stood in the way of a proof for all sizes.

use std::fmt;

use crate::budget::Limit;
use crate::input::text::shortened;
use crate::language::syntax::Expr;
use crate::language::typed::Node;

pub type Reached<T> = Result<T, Obstacle>;

#[derive(Debug, Clone)]
pub struct Obstacle {
    pub why: Why,
    /// The innermost part of the claim that met it.
    site: Option<Expr>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Why {
    NoRule,
    /// What it is about the design, or a draw.
    Design(&'static str),
    Chance,
    Weights,
    NoEntry,
    MayBeZero,
    MayBeImpossible,
    SmallGroup,
    Undecided,
    EveryArm,
    TiedToArms,
    NotShown,
    NeverMet,
    TooLarge,
}

impl From<Why> for Obstacle {
    fn from(why: Why) -> Self {
        Self { why, site: None }
    }
}

impl From<Limit> for Obstacle {
    fn from(_: Limit) -> Self {
        Why::TooLarge.into()
    }
}

impl Obstacle {
    pub fn at(mut self, node: &Node) -> Self {
        self.site.get_or_insert_with(|| node.written().clone());
        self
    }

    /// The same part, with another reason.
    pub fn because(self, why: Why) -> Self {
        Self { why, ..self }
    }

    /// What a claim's author could change, where that is plain.
    pub fn remedy(&self) -> Option<&'static str> {
        match self.why {
            Why::MayBeZero => Some("assume that the divisor is positive, or not zero"),
            Why::MayBeImpossible => Some("assume that the event's `Pr` is positive"),
            Why::Chance => Some("assume that it lies between 0 and 1"),
            Why::Weights => Some("assume that every weight is positive"),
            Why::NoEntry => Some("assume that there are no more draws than members"),
            Why::SmallGroup => Some("assume a least size for the groups"),
            Why::EveryArm | Why::TiedToArms => Some("assume a number of arms, as in `r == 2`"),
            Why::NoRule
            | Why::Design(_)
            | Why::Undecided
            | Why::NotShown
            | Why::NeverMet
            | Why::TooLarge => None,
        }
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let part = match &self.site {
            Some(site) => format!("`{}`", shortened(&site.text(), 60)),
            None => "the claim".to_owned(),
        };
        match self.why {
            Why::NoRule => write!(out, "{part} has no closed form"),
            Why::Design(what) if self.site.is_some() => {
                write!(out, "there is no closed form for {what}: {part}")
            }
            Why::Design(what) => write!(out, "there is no closed form for {what}"),
            Why::Chance => write!(out, "the assumptions do not show that {part} is a chance"),
            Why::Weights => write!(
                out,
                "the assumptions do not show that {part} has weights to draw by"
            ),
            Why::NoEntry => write!(out, "the assumptions do not show that {part} can be drawn"),
            Why::TiedToArms => write!(
                out,
                "{part} needs the number of arms, and that bounds the number of units"
            ),
            Why::MayBeZero => write!(
                out,
                "the assumptions do not show that {part} has no zero divisor"
            ),
            Why::MayBeImpossible => write!(
                out,
                "the assumptions do not show that the condition of {part} can be met"
            ),
            Why::SmallGroup => write!(
                out,
                "the closed form of {part} needs larger groups than are assumed"
            ),
            Why::Undecided => write!(out, "the assumptions do not settle {part}"),
            Why::EveryArm => write!(out, "{part} needs the number of arms"),
            Why::NotShown => write!(out, "no rule shows {part} for every size"),
            Why::NeverMet => write!(out, "no case meets the assumptions"),
            Why::TooLarge => write!(
                out,
                "the closed form of {part} is over the limit on its size"
            ),
        }
    }
}
