//! What the stages share: a design laid out in groups, and polynomials in atoms on it.

mod atoms;
mod frequencies;
mod grain;
mod layout;
pub mod numbers;
mod patterns;
mod pointwise;
mod ruled_out;
mod tabulate;
mod totals;
mod whole;
mod workspace;

pub use atoms::{Atom, Function, RandomPoly, Reach, Space};
pub use frequencies::Frequencies;
pub use grain::{Grain, at_first_grain};
pub use layout::Layout;
pub use patterns::Patterns;
pub use tabulate::Cases;
pub use totals::PRODUCT_TERMS;
pub use whole::{measure_of, running_measures, whole_weights};
pub use workspace::{Parts, Terms, Workspace};
