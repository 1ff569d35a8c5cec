//! What kept the algebra from deciding a shape.

use std::fmt;

use crate::budget::Limit;
use crate::input::text::shortened;
use crate::language::syntax::Expr;

#[derive(Debug, Clone)]
pub struct Undecided {
    pub hindrance: Hindrance,
    /// The part of the claim that is in the way, unless that is the design.
    pub part: Option<Expr>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Hindrance {
    NotPolynomial,
    Divisor,
    /// The design's weight may be negative, or zero for only some values of the unknowns.
    Weight,
    /// Only some values of the unknowns reach something undefined.
    MayBeUndefined,
    /// A comparison, other than an equation, that is not quadratic.
    Degree,
    /// Alternatives of which none is always true.
    Alternatives,
    /// The claim is false without an assumption that the algebra cannot use, or no table is known to meet that.
    Assumption,
    /// Which members a draw can give may depend on the unknowns.
    DrawWeight,
    /// The algebra would need more assignments listed than its limit allows.
    Listing,
}

impl fmt::Display for Undecided {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let part = match &self.part {
            Some(site) => format!("`{}`", shortened(&site.text(), 60)),
            None => "the design".to_owned(),
        };
        let range = "unknowns with a range, as in `outcomes in 0..1`, are decided value by value";
        match self.hindrance {
            Hindrance::NotPolynomial => write!(
                out,
                "the algebra cannot write {part} as a polynomial in the unknowns; {range}"
            ),
            Hindrance::Divisor => write!(
                out,
                "the assumptions do not show that {part} has no zero divisor; assume that the divisor is positive, or not zero"
            ),
            Hindrance::Weight => write!(
                out,
                "the assumptions do not show on which assignments the design's weight is positive, and that it is 0 on the others; assume that what it is made of is positive"
            ),
            Hindrance::DrawWeight => write!(
                out,
                "the assumptions do not show that each weight of {part} is positive; assume that what it is made of is positive"
            ),
            Hindrance::MayBeUndefined => write!(
                out,
                "the algebra cannot tell whether any table reaches {part}, which is undefined"
            ),
            Hindrance::Degree => write!(
                out,
                "the algebra finds the sign of a polynomial up to degree 2, and cannot settle {part}; an identity that writes its gap as squares can be proved"
            ),
            Hindrance::Alternatives => write!(
                out,
                "{part} turns on a condition that is not a linear equation; {range}"
            ),
            Hindrance::Assumption => write!(
                out,
                "the claim rests on {part}, and the algebra can assume only linear equations; {range}"
            ),
            Hindrance::Listing => write!(out, "the algebra {}", Limit::Listed),
        }
    }
}
