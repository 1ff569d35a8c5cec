//! Claims to verdicts: on one table, or on every table in a scope.

pub mod bounded;
mod cases;
mod check;
mod witness;

pub use cases::{Thoroughness, bind_all, judge};
pub use check::check_claim;
