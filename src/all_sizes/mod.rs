//! Proofs for every size at once.
//!
//! A formula is evaluated once, with the numbers of units, blocks and arms as symbols. Two things
//! hold of every value that is made, on every table that meets the assumptions so far:
//!
//! 1. it equals the formula that it came from, when each symbol is given its [`Meaning`];
//! 2. none of its denominators is zero.
//!
//! So a difference of zero is a proof. Anything else proves nothing, and is an [`Obstacle`].

mod arithmetic;
mod assume;
mod cases;
mod check;
mod covered;
mod evaluate;
mod folds;
mod means;
mod naturals;
mod obstacle;
mod prover;
mod signs;
mod sizes;
mod squares;
mod sums;
mod symbolic;
mod symbols;

pub use cases::{ArmsCovered, for_each_case, prove_for_all_sizes};
pub use obstacle::{Obstacle, Reached, Why};
pub use prover::{Entity, Naming, Prover};
pub use symbolic::Symbolic;
pub use symbols::{Index, Meaning, Members, Owner};
