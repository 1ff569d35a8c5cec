//! A design applied to a table: its randomized groups, and their assignments.

mod count;
mod enumerate;
mod plan;

pub use count::multinomial;
pub use plan::{Group, Plan, Rule, arm_sizes_fit, unused_arm_sizes};

/// Each unit's arm.
pub type Assignment = Vec<usize>;

/// How the members of one group are assigned.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Scheme {
    #[default]
    Balanced,
    Fixed,
    Bernoulli,
}

impl Scheme {
    pub const ALL: [Self; 3] = [Self::Balanced, Self::Fixed, Self::Bernoulli];

    pub fn word(self) -> &'static str {
        match self {
            Self::Balanced => "balanced",
            Self::Fixed => "fixed",
            Self::Bernoulli => "bernoulli",
        }
    }
}

/// What the groups and their members are.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Level {
    #[default]
    Blocked,
    Complete,
    Clustered,
}

impl Level {
    pub const ALL: [Self; 3] = [Self::Blocked, Self::Complete, Self::Clustered];

    pub fn word(self) -> &'static str {
        match self {
            Self::Blocked => "blocked",
            Self::Complete => "complete",
            Self::Clustered => "clustered",
        }
    }
}
