//! What a lowering keeps while it goes through draws.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::algebra::{Exact, Scalar};
use crate::evaluation::{Evaluated, MadeDraw, OutcomeCount, Sequence};
use crate::language::typed::Draw;

/// The members that have a positive weight, with that weight.
pub type MemberPool = [(i64, Scalar)];

/// An entry that is to be drawn.
#[derive(Clone)]
pub struct Undrawn {
    pub(super) sequence: Sequence,
    pub(super) index: i64,
    /// Without replacement, it may still hold members that are drawn.
    pub(super) pool: Rc<MemberPool>,
    /// Whether the sequence's law is not random, is the same at each index, and, without
    /// replacement, weighs its members alike. The joint law of its entries is then the same in
    /// every order, so any entry can be drawn next, and those that nothing reads need not be.
    pub(super) is_exchangeable: bool,
}

impl Undrawn {
    /// The members that it can be after these draws, with their weights.
    pub(super) fn members(&self, drawn: &[MadeDraw]) -> Vec<(i64, Scalar)> {
        let is_gone = |made: &&MadeDraw| {
            !self.sequence.draw.with_replacement && made.sequence == self.sequence
        };
        let gone = drawn
            .iter()
            .filter(is_gone)
            .map(|made| made.value)
            .collect_vec();
        self.pool
            .iter()
            .filter(|(member, _)| !gone.contains(member))
            .cloned()
            .collect()
    }
}

/// A moment for each value of its conditions.
pub type ClassMoments = BTreeMap<Vec<Exact>, Evaluated<Scalar>>;

/// What a lowering keeps about draws. The entries that are drawn are in its bindings.
#[derive(Default)]
pub struct DrawMemory {
    /// The entry that the last `Beyond::Undrawn` was for.
    pub undrawn: Option<Undrawn>,
    /// The pools of the exchangeable sequences.
    pub(super) pools: FxHashMap<Sequence, Rc<MemberPool>>,
    /// Moments given some values, by the moment's form and the values of its names.
    pub(super) classes: FxHashMap<(u32, Vec<i64>), Rc<ClassMoments>>,
    pub(super) listing: DrawListing,
}

/// How far the innermost pass over outcomes has come.
#[derive(Default)]
pub struct DrawListing {
    /// The draw of each entry that is drawn, and how many members it had to choose from.
    pub(super) path: Vec<(Arc<Draw>, usize)>,
    pub(super) count: OutcomeCount,
}

impl DrawMemory {
    /// A law may read moments, and a proof's assumptions decide the signs of its weights.
    pub fn forget_design(&mut self) {
        self.pools.clear();
        self.classes.clear();
    }
}
