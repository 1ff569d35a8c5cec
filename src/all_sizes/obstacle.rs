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
    Design,
    MayBeZero,
    SmallGroup,
    Undecided,
    EveryArm,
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
}

impl fmt::Display for Obstacle {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let part = match &self.site {
            Some(site) => format!("`{}`", shortened(&site.text(), 60)),
            None => "the claim".to_owned(),
        };
        match self.why {
            Why::NoRule => write!(out, "{part} has no closed form"),
            Why::Design => write!(out, "the design has no closed form"),
            Why::MayBeZero => write!(
                out,
                "the assumptions do not show that {part} has no zero divisor"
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
