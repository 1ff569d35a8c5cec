//! The engine's exact arithmetic: fast rationals, and polynomials over them.

mod exact;
mod gcd;
mod poly;
mod scalar;

pub use exact::Exact;
pub use gcd::gcd;
pub use poly::{Coefficient, Monomial, Poly, merged};
pub use scalar::Scalar;

#[cfg(test)]
mod tests;
