//! The registry of what a proof does not know. Nothing else assumes how unknowns are numbered.

use itertools::Itertools;

use crate::algebra::{Exact, Poly, Scalar};

/// What one variable of a proof's polynomials stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unknown {
    /// `y[k, s]`
    Outcome { unit: usize, arm: usize },
}

impl Unknown {
    /// The unit that it belongs to, if any.
    pub fn unit(self) -> Option<usize> {
        match self {
            Unknown::Outcome { unit, .. } => Some(unit),
        }
    }

    /// The arm that it belongs to, if any.
    pub fn arm(self) -> Option<usize> {
        match self {
            Unknown::Outcome { arm, .. } => Some(arm),
        }
    }
}

/// Every unknown of one shape. A point gives each a number, in this order.
#[derive(Debug, Clone)]
pub struct Unknowns {
    meanings: Vec<Unknown>,
    /// Each one's own variable, or the number that it is pinned to.
    values: Vec<Scalar>,
    arms: usize,
}

impl Unknowns {
    pub fn new(units: usize, arms: usize) -> Self {
        let outcomes = (0..units).cartesian_product(0..arms);
        let meanings = outcomes
            .map(|(unit, arm)| Unknown::Outcome { unit, arm })
            .collect_vec();
        let values = (0..meanings.len() as u32).map(|variable| Poly::variable(variable).into());
        Self {
            values: values.collect(),
            meanings,
            arms,
        }
    }

    /// The same unknowns, each with its number at a point.
    pub fn pinned(&self, point: &[Exact]) -> Self {
        Self {
            values: point.iter().cloned().map(Scalar::Known).collect(),
            meanings: self.meanings.clone(),
            ..*self
        }
    }

    pub fn meanings(&self) -> &[Unknown] {
        &self.meanings
    }

    pub fn len(&self) -> usize {
        self.meanings.len()
    }

    pub fn origin(&self) -> Vec<Exact> {
        vec![Exact::ZERO; self.len()]
    }

    /// A point, with the numbers of pinned unknowns written over it.
    pub fn completed(&self, mut point: Vec<Exact>) -> Vec<Exact> {
        for (coordinate, value) in point.iter_mut().zip(&self.values) {
            if let Scalar::Known(number) = value {
                *coordinate = number.clone();
            }
        }
        point
    }

    /// A point of the unknowns of one block, as a point of these with that block at `first_unit` and zeros elsewhere.
    pub fn embedded(&self, block: &Self, point: &[Exact], first_unit: usize) -> Vec<Exact> {
        let mut whole = self.origin();
        for (&Unknown::Outcome { unit, arm }, value) in block.meanings.iter().zip(point) {
            whole[self.variable_of_outcome(first_unit + unit, arm)] = value.clone();
        }
        whole
    }

    pub fn variable_of_outcome(&self, unit: usize, arm: usize) -> usize {
        unit * self.arms + arm
    }

    pub fn outcome(&self, unit: usize, arm: usize) -> &Scalar {
        &self.values[self.variable_of_outcome(unit, arm)]
    }
}

impl std::fmt::Display for Unknown {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Unknown::Outcome { unit, arm } => write!(out, "y[{}, {}]", unit + 1, arm + 1),
        }
    }
}
