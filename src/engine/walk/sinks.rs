//! What a walk keeps of its batches.

use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::lanes::Lane;
use super::program::{self, Lanes, Output};
use crate::algebra::Exact;
use crate::budget::{Limit, caps};
use crate::evaluation::Evaluated;

/// A sum with more distinct denominators than this is past the limit on a number's size, or on work.
const DENOMINATORS: usize = 200_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// The sum of each output over the assignments.
    Sums,
    /// How often the one output takes each value.
    Values,
}

/// The results of one joint pattern.
pub struct Gathered {
    pub visited: u64,
    /// For each output, fractions that add up to its sum, in an order that no thread affects.
    pub terms: Vec<Vec<Exact>>,
    /// A value may occur more than once.
    pub values: Vec<(Exact, u64)>,
}

impl Gathered {
    /// Those of one assignment, on which the outputs have these values.
    pub fn once(outputs: &[Exact]) -> Self {
        Self {
            visited: 1,
            terms: outputs.iter().map(|value| vec![value.clone()]).collect(),
            values: vec![(outputs[0].clone(), 1)],
        }
    }
}

pub struct Sink<L> {
    goal: Goal,
    outputs: Vec<Output>,
    pub visited: u64,
    /// For each output without a bottom, the sum of its tops.
    whole: Vec<BigInt>,
    /// For each output with one, the sum of the tops over each bottom.
    by_bottom: Vec<FxHashMap<L, BigInt>>,
    /// By top and bottom, unreduced.
    counts: FxHashMap<(L, L), u64>,
}

impl<L: Lane> Sink<L> {
    pub fn new(goal: Goal, outputs: &[Output]) -> Self {
        let (whole, by_bottom) = (
            vec![BigInt::ZERO; outputs.len()],
            vec![FxHashMap::default(); outputs.len()],
        );
        Self {
            goal,
            outputs: outputs.to_vec(),
            visited: 0,
            whole,
            by_bottom,
            counts: FxHashMap::default(),
        }
    }

    pub fn take(&mut self, registers: &[Lanes<L>], lanes: usize) -> Evaluated<()> {
        self.visited += lanes as u64;
        for (index, output) in self.outputs.iter().enumerate() {
            let tops = &registers[output.top].0[..lanes];
            match (self.goal, output.bottom.map(|bottom| &registers[bottom].0)) {
                (Goal::Sums, None) => program::total(tops).add_to(&mut self.whole[index]),
                (Goal::Sums, Some(bottoms)) => {
                    for (top, bottom) in tops
                        .iter()
                        .zip(bottoms)
                        .filter(|(top, _)| **top != L::from(0))
                    {
                        top.clone()
                            .add_to(self.by_bottom[index].entry(bottom.clone()).or_default());
                    }
                }
                (Goal::Values, bottoms) => {
                    for (lane, top) in tops.iter().enumerate() {
                        let bottom = bottoms.map_or(L::from(1), |bottoms| bottoms[lane].clone());
                        *self.counts.entry((top.clone(), bottom)).or_default() += 1;
                    }
                }
            }
        }
        self.within_limits()
    }

    fn within_limits(&self) -> Evaluated<()> {
        if self.counts.len() > caps::SUPPORT {
            return Err(Limit::Support.into());
        }
        if self.by_bottom.iter().any(|sums| sums.len() > DENOMINATORS) {
            return Err(Limit::NumberSize.into());
        }
        Ok(())
    }

    pub fn merge(mut self, mut other: Self) -> Evaluated<Self> {
        if self.visited < other.visited {
            std::mem::swap(&mut self, &mut other);
        }
        self.visited += other.visited;
        self.whole
            .iter_mut()
            .zip(other.whole)
            .for_each(|(sum, part)| *sum += part);
        for (sums, parts) in self.by_bottom.iter_mut().zip(other.by_bottom) {
            parts
                .into_iter()
                .for_each(|(bottom, part)| *sums.entry(bottom).or_default() += part);
        }
        other
            .counts
            .into_iter()
            .for_each(|(value, count)| *self.counts.entry(value).or_default() += count);
        self.within_limits().map(|()| self)
    }

    pub fn finish(self) -> Gathered {
        let value = |output: &Output, top: BigInt, bottom: L| {
            &output.scale * &Exact::ratio(top, bottom.into())
        };
        let terms = (self.outputs.iter().zip(self.whole).zip(self.by_bottom))
            .map(|((output, whole), by_bottom)| {
                let sums = by_bottom.into_iter().sorted().chain([(L::from(1), whole)]);
                sums.map(|(bottom, top)| value(output, top, bottom))
                    .collect()
            })
            .collect();
        let values = self
            .counts
            .into_iter()
            .map(|((top, bottom), count)| (value(&self.outputs[0], top.into(), bottom), count));
        Gathered {
            visited: self.visited,
            terms,
            values: values.collect(),
        }
    }
}
