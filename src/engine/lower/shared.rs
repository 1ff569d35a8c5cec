//! Values that one job finds, and later jobs on the same blocks and outcomes reuse.

use super::lowerer::Lowerer;
use super::memory::Memory;
use crate::design::{Assignment, DesignKind};

/// Values that are not random, such as an estimator's variance.
#[derive(Default)]
pub struct SharedValues {
    /// The design that they were found under, if it is one that its words and the table settle.
    design: Option<(DesignKind, Option<Assignment>)>,
    memory: Memory,
}

impl SharedValues {
    /// Handing on more values than this would cost more than it saves.
    const MOST: usize = 10_000;
    /// In a larger table, the values of single blocks take too much memory to keep.
    const MOST_BLOCKS: usize = 64;

    /// Runs `job` on a lowering that knows those of the values which hold for it, and keeps what it finds.
    pub fn reuse_in<'a, T>(
        &mut self,
        mut lowerer: Lowerer<'a>,
        job: impl FnOnce(&mut Lowerer<'a>) -> T,
    ) -> T {
        let design = (lowerer.design.is_plain())
            .then(|| (lowerer.design.kind, lowerer.table.treatment.clone()));
        if design.is_none() || design != self.design {
            self.memory.forget_design();
        }
        lowerer.memo = std::mem::take(&mut self.memory);
        let result = job(&mut lowerer);
        (self.design, self.memory) = (design, lowerer.memo);
        if lowerer
            .symbols
            .is_some_and(|symbols| !symbols.assumes_nothing())
        {
            self.memory.clear();
        }
        if lowerer.table.blocks.len() > Self::MOST_BLOCKS {
            self.memory.forget_blocks(Self::MOST);
        }
        self.memory.forget_atoms();
        result
    }
}
