//! Claims to verdicts: on one table, or on every table in a scope.

mod cases;
mod check;
pub(crate) mod prove;
mod witness;

pub(crate) use cases::{Thoroughness, bind_all, judge};
pub use check::check;

pub use prove::{Scope, prove};
