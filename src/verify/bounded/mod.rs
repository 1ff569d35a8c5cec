//! Proofs for every real table of bounded size.
//!
//! Each [`Shape`] in scope is decided on its own, with the outcomes as unknowns ([`symbolic`]); what
//! algebra leaves open is searched ([`search`]). A proof then gets a [`second_opinion`], and
//! [`larger`] shapes are tried.

mod assumed;
mod batch;
mod candidates;
mod conventions;
mod counterexample;
mod degree;
mod failure_map;
mod finite;
mod fitting;
mod larger;
mod on_table;
mod one_shape;
mod partitions;
mod reader;
mod search;
mod second_opinion;
mod setting;
mod shape;
mod shapes;
mod shrink;
mod sizes;
mod sketch;
mod subject;
mod sweep;
mod symbolic;
mod symmetry;
mod undecided;
mod verdict;

pub use conventions::left_out;
pub use counterexample::discrepancies;
pub use finite::drawn_point;
pub use on_table::check_for_all_reals;
pub use one_shape::{ShapeResult, ShapeVerdict};
pub use setting::Setting;
pub use shape::Shape;
pub use subject::Subject;
pub use sweep::Sweep;
pub use verdict::BoundedProof;
