//! The reference evaluator's answers, fast.
//!
//! A random formula is [lowered](lower) to a polynomial in a few atoms, chiefly arm totals. Its
//! [`moments`] then come from counting assignments block by block; anything else goes to a
//! [`convolution`] or a compiled [`walk`]. With unknown outcomes, the same code yields the
//! polynomials that proofs compare.

mod convolution;
mod dispatch;
mod lower;
mod moments;
mod space;
mod walk;

pub use dispatch::{with_evaluator, with_shared_values};
pub use lower::{Lowerer, SharedValues};
pub use space::{Grain, Layout, at_first_grain};
