//! A design applied to a table: its randomized groups, and their assignments.

mod count;
mod enumerate;
mod plan;
mod scheme;
mod symmetry;

pub use count::multinomial;
pub use plan::{Assignment, Plan, Rule, arm_sizes_fit, unused_arm_sizes};
pub use scheme::{Level, Scheme};
pub use symmetry::Symmetries;
