//! What each design treats alike.
//!
//! A proof's shortcuts are sound only if these are true. So the matches are exhaustive: a new
//! design does not compile until its symmetries are declared.
#![deny(clippy::wildcard_enum_match_arm)]

use super::scheme::{Level, Scheme};

/// The changes to a table that leave a design's distribution of assignments as it is.
#[derive(Debug, Clone, Copy)]
pub struct Symmetries {
    /// Exchanging two units of a block.
    pub units: bool,
    /// Exchanging two arms.
    pub arms: bool,
    /// Exchanging two blocks of one size, while the arm sizes stay where they are.
    pub blocks: bool,
    /// Putting the blocks in another order, each taking its arm sizes along.
    pub block_order: bool,
    /// Dividing the units into other blocks.
    pub blocking: bool,
    /// Removing every block but one, for the assignments of that one.
    pub other_blocks: bool,
}

impl Symmetries {
    /// `has_chance` is whether the scheme is given a probability, as in `bernoulli(p)`.
    pub fn of(scheme: Scheme, level: Level, has_chance: bool) -> Self {
        let (units, block_order, arms, needs_arm_sizes) = match scheme {
            Scheme::Balanced | Scheme::Bernoulli => (true, true, !has_chance, false),
            Scheme::Fixed => (true, true, false, true),
        };
        let (blocks, blocking, other_blocks) = match level {
            Level::Blocked => (!needs_arm_sizes, false, !needs_arm_sizes),
            Level::Complete => (true, true, false),
            Level::Clustered => (true, false, false),
        };
        Self {
            units,
            arms,
            blocks,
            block_order,
            blocking,
            other_blocks,
        }
    }
}
