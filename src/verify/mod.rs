//! Claims to verdicts: on one table, or on every table in a scope.

pub mod bounded;
mod cases;
mod check;
mod data;
mod radical;
mod witness;

pub use cases::{Findings, Judge, Thoroughness, Treatment, bind_all, note_on_naturals};
pub use check::check_claim;
pub use data::TableWithData;
