//! Formulas that read draws. They are read at one outcome at a time, as far as need be.
//!
//! A formula is evaluated until it reads an entry that is not drawn. `outcomes` then goes through
//! that entry's members. Two methods list less: `means` counts the moments of a polynomial in
//! small parts, and `tally` finds the distribution of sums.

mod answers;
mod lottery;
mod means;
mod outcomes;
mod parts;
mod tally;

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::answers::ClassMoments;
use self::lottery::{Pool, Undrawn};
use crate::evaluation::{OutcomeCount, Sequence};
use crate::language::draw::Draw;

/// What a lowering keeps about draws. The entries that are drawn are in its bindings.
#[derive(Default)]
pub struct DrawMemory {
    /// The entry that the last `Beyond::Undrawn` was for.
    pub undrawn: Option<Undrawn>,
    /// The pools of the exchangeable sequences.
    pools: FxHashMap<Sequence, Rc<Pool>>,
    /// Moments given some values, by the moment's form and the values of its names.
    classes: FxHashMap<(u32, Vec<i64>), Rc<ClassMoments>>,
    listing: Listing,
}

/// How far the innermost pass over outcomes has come.
#[derive(Default)]
struct Listing {
    /// The draw of each entry that is drawn, and how many members it had to choose from.
    path: Vec<(Arc<Draw>, usize)>,
    count: OutcomeCount,
}

impl DrawMemory {
    /// A law may read moments, and a proof's assumptions decide the signs of its weights.
    pub fn forget_design(&mut self) {
        self.pools.clear();
        self.classes.clear();
    }
}
