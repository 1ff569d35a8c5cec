//! A design applied to a table: its randomized groups, and their assignments.

mod arm_sizes;
mod count;
mod enumerate;
mod plan;
mod scheme;
mod symmetry;

pub use count::multinomial;
pub use plan::{
    Assignment, Group, Parameters, Plan, Rule, arm_sizes_fit, memberships, unused_flags,
};
pub use scheme::{Argument, Brackets, DesignKind, Level, Scheme};
pub use symmetry::Symmetries;
