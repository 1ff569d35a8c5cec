//! What a job may spend: steps of work, sizes of results, and stack.

pub mod caps;
mod limit;
mod meter;
mod stack;

pub use limit::Limit;
pub use meter::Meter;
pub use stack::{STACK_BYTES, on_deep_stack};
