//! Telling when two formulas are the same.

use rustc_hash::FxHashMap;

use crate::language::typed::{Formula, Op, Type, Variable};

/// Numbers formulas so that two get one number exactly when they differ only in variable names.
#[derive(Debug, Clone, Default)]
pub struct Forms {
    numbers: FxHashMap<(Op, Type, Vec<u32>), u32>,
    /// Nodes made so far, which bounds the time and memory that a file can take.
    pub made: usize,
}

impl Forms {
    /// Each argument contributes its form, and which of the `variables` its own are. The first
    /// `free` of those are free in the node, and it binds the rest.
    pub fn number(
        &mut self,
        op: &Op,
        ty: Type,
        args: &[Formula],
        variables: &[&Variable],
        free: usize,
    ) -> u32 {
        let mut key = vec![free as u32];
        for arg in args {
            key.push(arg.form);
            key.extend(arg.free.iter().filter_map(|free| {
                variables
                    .iter()
                    .position(|variable| variable.slot == free.slot)
                    .map(|place| place as u32)
            }));
        }
        let next = self.numbers.len() as u32;
        *self.numbers.entry((op.clone(), ty, key)).or_insert(next)
    }
}
