//! Exact arithmetic: fast rationals, polynomials over them, and deciding their signs. It knows no formula.

mod decide;
mod exact;
mod gcd;
mod poly;
mod quadratic;
mod relation;
mod scalar;
mod statement;
mod subspace;
#[cfg(test)]
mod tests;

pub use decide::{Decision, Leads, decide};
pub use exact::Exact;
pub use poly::{Coefficient, Monomial, Poly, merged};
pub use relation::Relation;
pub use scalar::{NotANumber, Scalar, sum_of_fractions};
pub use statement::Statement;
pub use subspace::{Solutions, Subspace};
