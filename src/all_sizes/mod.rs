//! Proofs for every size at once.
//!
//! A formula is evaluated once, with the numbers of units, clusters, blocks, arms and draws as symbols. Two
//! things hold of every value that is made, on every table that meets the assumptions so far:
//!
//! 1. it equals the formula that it came from, when each symbol is given its [`Meaning`], wherever
//!    that formula is reached and its named and unnamed indices differ;
//! 2. none of its denominators is zero, even where those indices coincide.
//!
//! So a difference of zero is a proof. Anything else proves nothing, and is an [`Obstacle`].

mod arithmetic;
mod assume;
mod cases;
mod chances;
mod check;
mod covered;
mod draws;
mod evaluate;
mod folds;
mod functions;
mod index;
mod learn;
mod linear;
mod means;
mod moments;
mod naturals;
mod obstacle;
mod places;
mod prover;
mod renaming;
mod signs;
mod sizes;
mod squares;
mod sums;
mod symbolic;
mod symbols;
mod unknowns;
mod urns;

pub use cases::{ArmsCovered, for_each_case, prove_for_all_sizes};
pub use index::{Index, Renaming, Sort};
pub use obstacle::{Obstacle, Reached, Why};
pub use prover::{Entity, Naming, Prover};
pub use symbolic::Symbolic;
pub use symbols::{Meaning, Piecewise, Primitive, SymbolRole};
