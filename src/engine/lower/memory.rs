//! Values already lowered, so that a formula inside a sum is not lowered again for every term.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::value::Lowered;

/// Blocks whose values are kept at once. Sums go block by block, so an old block is seldom asked for.
const BLOCKS_KEPT: usize = 1 << 14;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Key {
    pub form: u32,
    /// Which product of a factored sum is meant, if not the whole formula.
    pub product: Option<u8>,
    pub reads_design: bool,
    /// The values of the names that it uses.
    pub names: SmallVec<[i64; 3]>,
}

type Values = FxHashMap<Key, Lowered>;

/// Values that name a block, or a unit of it, are kept by block: small tables stay in cache.
#[derive(Default)]
pub struct Memory {
    of_table: Values,
    /// Each with the block that it now serves.
    by_block: Vec<(usize, Values)>,
}

impl Memory {
    pub fn clear(&mut self) {
        *self = Self::default();
    }

    pub fn get(&self, block: Option<usize>, key: &Key) -> Option<&Lowered> {
        let Some(block) = block else {
            return self.of_table.get(key);
        };
        let (owner, values) = self.by_block.get(block % BLOCKS_KEPT)?;
        values.get(key).filter(|_| *owner == block)
    }

    pub fn insert(&mut self, block: Option<usize>, key: Key, value: Lowered) {
        let Some(block) = block else {
            return drop(self.of_table.insert(key, value));
        };
        let slot = block % BLOCKS_KEPT;
        if self.by_block.len() <= slot {
            self.by_block.resize_with(slot + 1, Default::default);
        }
        let (owner, values) = &mut self.by_block[slot];
        if std::mem::replace(owner, block) != block {
            values.clear();
        }
        values.insert(key, value);
    }

    /// Keeps what another design on the same table could use.
    pub fn forget_design(&mut self) {
        self.retain(|key, _| !key.reads_design);
    }

    /// Keeps what another lowering of the same design could use: its atoms would be numbered anew.
    pub fn forget_atoms(&mut self) {
        self.retain(|_, value| matches!(value, Lowered::Fixed(_)));
    }

    /// Keeps the values that name no block, unless there are more than `most`.
    pub fn forget_blocks(&mut self, most: usize) {
        self.by_block.clear();
        if self.of_table.len() > most {
            self.clear();
        }
    }

    fn retain(&mut self, keep: impl Fn(&Key, &Lowered) -> bool) {
        let by_block = self.by_block.iter_mut().map(|(_, values)| values);
        for values in by_block.chain([&mut self.of_table]) {
            values.retain(|key, value| keep(key, value));
        }
    }
}
