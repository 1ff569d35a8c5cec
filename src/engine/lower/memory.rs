//! Values already lowered, so that a formula inside a sum is not lowered again for every term.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::value::Lowered;

/// A formula's form, which part of it is meant, and the values of the names that this uses.
pub type Key = (u32, u32, SmallVec<[i64; 3]>);

/// A table for the values that name no block, then one for each block: small tables stay in cache.
#[derive(Default)]
pub struct Memory(pub Vec<FxHashMap<Key, Lowered>>);

impl Memory {
    pub fn clear(&mut self) {
        self.0.clear();
    }
}
