//! The table of potential outcomes, and reading one.

mod format;
mod meaning;
mod model;
mod population;
mod read;
#[cfg(test)]
mod tests;

#[cfg(feature = "python")]
pub use format::in_memory::Field;
pub use model::array::{Axis, AxisKind, DataArray};
pub use model::contents::{ListedDesign, Nesting, Origin, Table};
pub use model::error::{TableError, TableFault};
pub use model::options::{ArmsNeeded, DecimalMark, DeclaredColumns, TableOptions};
