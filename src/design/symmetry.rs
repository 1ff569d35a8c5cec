//! What each design treats alike.
//!
//! A proof's shortcuts are sound only if these are true. So the matches are exhaustive: a new
//! design does not compile until its symmetries are declared.
#![deny(clippy::wildcard_enum_match_arm)]

use super::scheme::{Argument, DesignKind, Level, Scheme};

/// The changes to a table that leave a design's distribution of assignments as it is.
#[derive(Debug, Clone, Copy)]
pub struct Symmetries {
    /// Exchanging two units of a block, or of a cluster where those are nested.
    pub units: bool,
    /// Exchanging two arms.
    pub arms: bool,
    /// Exchanging two blocks of one size and nesting, while the arm sizes stay where they are.
    pub blocks: bool,
    /// Putting the blocks in another order, each taking its arm sizes along.
    pub block_order: bool,
    /// Dividing the units into other blocks.
    pub blocking: bool,
    /// The same, where clusters are nested in the blocks and stay whole.
    pub nested_blocking: bool,
    /// Removing every block but one, for the assignments of that one.
    pub other_blocks: bool,
}

impl Symmetries {
    /// What a formula in the design breaks is not counted here: it shows in that formula's traits.
    pub fn of(kind: DesignKind) -> Self {
        let (units, block_order, arms, needs_arm_sizes) = match kind.scheme {
            // Chances are given arm by arm.
            Scheme::Balanced | Scheme::Bernoulli => {
                (true, true, kind.argument == Argument::None, false)
            }
            Scheme::Fixed => (true, true, false, true),
            Scheme::Weighted => (true, true, true, false),
            // One list has no symmetry, but a proof ranges over every list.
            Scheme::Listed => (true, true, true, false),
        };
        // Members that are each drawn on their own have the same chances in any groups. `blocking` does not
        // use that, since it would change the `cases` and `grid` that the released versions report.
        let each_alone = kind.scheme.has_independent_members();
        let (blocks, blocking, nested_blocking, other_blocks) = match kind.grouping() {
            Level::Blocked => (!needs_arm_sizes, false, each_alone, !needs_arm_sizes),
            Level::Complete => (true, true, true, false),
            Level::Clustered => (true, false, true, false),
            Level::ClusteredWithinBlocks => (!needs_arm_sizes, false, each_alone, false),
        };
        Self {
            units,
            arms,
            blocks,
            block_order,
            blocking,
            nested_blocking,
            other_blocks,
        }
    }

    /// What two designs both treat alike.
    pub fn and(self, other: Self) -> Self {
        Self {
            units: self.units && other.units,
            arms: self.arms && other.arms,
            blocks: self.blocks && other.blocks,
            block_order: self.block_order && other.block_order,
            blocking: self.blocking && other.blocking,
            nested_blocking: self.nested_blocking && other.nested_blocking,
            other_blocks: self.other_blocks && other.other_blocks,
        }
    }
}
