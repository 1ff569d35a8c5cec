//! The table of potential outcomes, and reading one.

mod assemble;
mod columns;
mod contents;
mod delimited;
mod error;
mod frame;
mod grid;
mod header;
mod labels;
mod names;
mod numbers;
mod options;
mod read;
mod spelling;
#[cfg(test)]
mod tests;
mod workbook;
mod write;

pub use contents::{Origin, Table};
pub use error::{TableError, TableFault};
pub use options::{DecimalMark, TableOptions};
