//! What the stages share: a design laid out in groups, and polynomials in atoms on it.

mod atoms;
mod frequencies;
mod grain;
mod layout;
pub mod numbers;
mod patterns;
mod pointwise;
mod tabulate;
mod totals;
mod workspace;

pub use atoms::{Atom, Function, RandomPoly, Reach, Space};
pub use frequencies::Frequencies;
pub use grain::{Grain, at_first_grain};
pub use layout::Layout;
pub use patterns::{Patterns, whole_weights};
pub use tabulate::Cases;
pub use workspace::{Parts, Terms, Workspace};
