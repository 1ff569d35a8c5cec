//! Values that one claim finds, and later claims on the same table reuse.

use super::lowerer::Lowerer;
use super::memory::Key;
use super::value::Lowered;
use crate::algebra::Scalar;
use crate::design::{Level, Scheme};

/// Numbers that name no block, such as an estimator's variance, which later claims often repeat.
#[derive(Default)]
pub struct SharedValues {
    design: (Scheme, Level),
    values: Vec<(Key, Scalar)>,
}

impl SharedValues {
    /// Handing on more values than this would cost more than it saves.
    const MOST: usize = 10_000;

    /// Runs `job` with the values known to the engine, if they are of its design, and keeps its own.
    pub fn reuse_in<T>(&mut self, mut engine: Lowerer, job: impl FnOnce(&mut Lowerer) -> T) -> T {
        let design = engine.design;
        if design.chance.is_some() || design.given.is_some() {
            return job(&mut engine);
        }
        let values = std::mem::take(&mut self.values);
        if std::mem::replace(&mut self.design, (design.scheme, design.level)) == self.design {
            engine.memo.0.push(
                values
                    .into_iter()
                    .map(|(key, value)| (key, Lowered::Fixed(value)))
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
            if let Lowered::Fixed(value) = value {
                Some((key, value))
            } else {
                None
            }
        };
        self.values = known.into_iter().flatten().filter_map(fixed).collect();
        result
    }
}
