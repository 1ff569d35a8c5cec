//! Exact verifier for the formulas of randomized experiments.

mod encoding;
mod limits;
mod literal;
mod table;

pub use table::{DecimalMark, Origin, Table, TableError, TableFault, TableOptions};
