//! The table of potential outcomes, and reading one.

mod array;
mod assemble;
mod cautions;
mod columns;
mod contents;
mod data;
mod delimited;
mod error;
mod frame;
mod grid;
mod header;

#[cfg(feature = "python")]
mod in_memory;
mod labels;
mod listed;
mod names;
mod numbers;
mod options;
mod read;
mod reshape;
mod sets;
mod spelling;
#[cfg(test)]
mod tests;
mod workbook;
mod write;

pub use array::{Axis, AxisKind, DataArray};
pub use contents::{ListedDesign, Nesting, Origin, Table};
pub use error::{TableError, TableFault};
#[cfg(feature = "python")]
pub use in_memory::Field;
pub use options::{DecimalMark, DeclaredColumns, TableOptions};
