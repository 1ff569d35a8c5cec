//! Proofs for every real table of bounded size.
//!
//! Each [`Shape`] is decided on its own, with the outcomes as unknowns ([`symbolic`]); what
//! algebra leaves open is searched ([`search`]).

mod counterexample;
mod failure_map;
mod reader;
mod search;
mod shapes;
mod shrink;
mod sweep;
mod symbolic;
mod verdict;

pub use counterexample::discrepancies;
pub use search::random_outcomes;
pub use shapes::Shape;
pub use sweep::{Finding, ShapeResult, Sweep};
pub use verdict::report_on;
