//! Values already lowered, so that a formula inside a sum is not lowered again for every term.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Engine;
use super::value::Value;
use crate::algebra::Scalar;
use crate::design::{Level, Scheme};
use crate::evaluation::Outcome;
use crate::language::typed::{Node, Type, Variable};

/// A formula's form, which part of it is meant, and the values of the names that this uses.
type Key = (u32, u32, SmallVec<[i64; 3]>);

/// A table for the values that name no block, then one for each block: small tables stay in cache.
#[derive(Default)]
pub struct Memory(Vec<FxHashMap<Key, Value>>);

impl Memory {
    pub fn clear(&mut self) {
        self.0.clear();
    }
}

/// Numbers that name no block, such as an estimator's variance, which later claims often repeat.
#[derive(Default)]
pub struct Carried {
    design: (Scheme, Level),
    values: Vec<(Key, Scalar)>,
}

impl Carried {
    /// Handing on more values than this would cost more than it saves.
    const MOST: usize = 10_000;

    /// Runs `job` with the values known to the engine, if they are of its design, and keeps its own.
    pub fn lend<T>(&mut self, mut engine: Engine, job: impl FnOnce(&mut Engine) -> T) -> T {
        let design = engine.design;
        if design.chance.is_some() || design.given.is_some() {
            return job(&mut engine);
        }
        let values = std::mem::take(&mut self.values);
        if std::mem::replace(&mut self.design, (design.scheme, design.level)) == self.design {
            engine.memo.0.push(
                values
                    .into_iter()
                    .map(|(key, value)| (key, Value::Fixed(value)))
                    .collect(),
            );
        }
        let result = job(&mut engine);
        let known = engine
            .memo
            .0
            .into_iter()
            .next()
            .filter(|values| values.len() <= Self::MOST);
        let fixed = |(key, value)| {
            if let Value::Fixed(value) = value {
                Some((key, value))
            } else {
                None
            }
        };
        self.values = known.into_iter().flatten().filter_map(fixed).collect();
        result
    }
}

impl Engine<'_> {
    /// The value of `part` of a node, or of all of it for part 0, which depends on `names` alone.
    pub(super) fn remember<'n>(
        &mut self,
        node: &Node,
        part: usize,
        names: impl Iterator<Item = &'n Variable>,
        find: impl FnOnce(&mut Self) -> Outcome<Value>,
    ) -> Outcome<Value> {
        let (mut key, mut home): (Key, usize) = ((node.form, part as u32, SmallVec::new()), 0);
        for name in names {
            let value = self.bindings.get(name);
            key.2.push(value);
            match name.ty {
                Type::Set => home = (value + 1) as usize,
                Type::Unit => home = self.table.block_of[value as usize] + 1,
                _ => {}
            }
        }
        let at_one = node.is_random() && self.at.is_some();
        let memory = if at_one { &self.memo_at } else { &self.memo };
        if let Some(value) = memory.0.get(home).and_then(|values| values.get(&key)) {
            return Ok(value.clone());
        }
        self.meter.charge(8)?;
        let value = find(self)?;
        let Memory(homes) = if at_one {
            &mut self.memo_at
        } else {
            &mut self.memo
        };
        if homes.len() <= home {
            homes.resize_with(home + 1, FxHashMap::default);
        }
        homes[home].insert(key, value.clone());
        Ok(value)
    }
}
