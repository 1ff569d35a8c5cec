//! Exact arithmetic: fast rationals, polynomials over them, and deciding their signs. It knows no formula.

mod decide;
mod division;
mod exact;
mod factor;
mod gcd;
mod poly;
mod quadratic;
mod quadric;
mod ratio;
mod reciprocals;
mod region;
mod relation;
mod scalar;
mod signs;
mod statement;
mod subspace;
#[cfg(test)]
mod tests;

pub use decide::{Decision, Leads, decide};
pub use exact::Exact;
pub use poly::{Coefficient, Monomial, Poly, merged, without};
pub use ratio::Ratio;
pub use reciprocals::Reciprocals;
pub use region::Region;
pub use relation::Relation;
pub use scalar::{NotANumber, Scalar, sum_of_fractions};
pub use signs::Signs;
pub use statement::Statement;
pub use subspace::{Solutions, Subspace};
