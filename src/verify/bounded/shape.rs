//! A shape: everything about a table but its outcomes.

use std::fmt;

use itertools::Itertools;

use crate::algebra::Exact;
use crate::design::{Assignment, Level};
use crate::evaluation::Unknowns;
use crate::input::text::counted;
use crate::table::Table;

#[derive(Debug, Clone)]
pub struct Shape {
    pub arms: usize,
    pub block_sizes: Vec<usize>,
    /// It gives a `fixed` design its arm sizes, and `observed` its assignment.
    pub treatment: Option<Assignment>,
}

impl Shape {
    pub fn units(&self) -> usize {
        self.block_sizes.iter().sum()
    }

    pub fn unknowns(&self) -> Unknowns {
        Unknowns::new(self.units(), self.arms)
    }

    /// The table at a point of its unknowns.
    pub fn table(&self, point: &[Exact]) -> Table {
        let unknowns = self.unknowns();
        let outcome = |(unit, arm)| (&point[unknowns.variable_of_outcome(unit, arm)]).into();
        let outcomes = (0..self.units())
            .cartesian_product(0..self.arms)
            .map(outcome);
        Table {
            treatment: self.treatment.clone(),
            ..Table::numbered(&self.block_sizes, self.arms, outcomes.collect())
        }
    }

    pub fn zero_table(&self) -> Table {
        self.table(&self.unknowns().origin())
    }

    /// The number of members in each randomized group.
    pub fn group_sizes(&self, level: Level) -> Vec<usize> {
        match level {
            Level::Blocked => self.block_sizes.clone(),
            Level::Complete => vec![self.units()],
            Level::Clustered => vec![self.block_sizes.len()],
        }
    }

    /// The same shape with a treatment column, given as each member's arm, group after group.
    pub fn assigned(&self, level: Level, members: Vec<usize>) -> Self {
        let treatment = match level {
            Level::Blocked | Level::Complete => members,
            Level::Clustered => members
                .into_iter()
                .zip(&self.block_sizes)
                .flat_map(|(arm, &size)| vec![arm; size])
                .collect(),
        };
        Self {
            treatment: Some(treatment),
            ..self.clone()
        }
    }

    /// Whether some group's members cannot be shared equally among the arms.
    pub fn has_remainder(&self, level: Level) -> bool {
        self.group_sizes(level)
            .iter()
            .any(|size| size % self.arms != 0)
    }

    /// A seed that depends on the shape alone, so that every run tries the same tables.
    pub fn seed(&self) -> u64 {
        (self.block_sizes.iter()).fold(self.arms as u64, |seed, &size| {
            seed.wrapping_mul(67).wrapping_add(size as u64)
        })
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}, {} arms", counted(self.units(), "unit"), self.arms)?;
        if self.block_sizes.len() > 1 {
            write!(out, ", blocks of {}", self.block_sizes.iter().join(" + "))?;
        }
        match &self.treatment {
            Some(arms) => write!(
                out,
                ", treatment {}",
                arms.iter().map(|arm| arm + 1).join(" ")
            ),
            None => Ok(()),
        }
    }
}
