//! The tables that a proof is asked to cover.

use schemars::JsonSchema;
use serde::Serialize;

use super::error::Error;
use crate::input::limits;

/// The tables that a proof is to cover: from 2 arms, in every blocking that gives each randomized
/// group at least as many members as arms, and with all real outcomes.
///
/// The default scope is the least that is covered: a larger counterexample still refutes a claim.
/// Any other is a fence, and such a counterexample is only noted. Scopes compare by their maxima.
#[derive(Debug, Clone, Copy, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Scope {
    /// The most units.
    pub max_units: usize,
    /// The most arms.
    pub max_arms: usize,
    #[serde(skip)]
    was_stated: bool,
}

impl PartialEq for Scope {
    fn eq(&self, other: &Self) -> bool {
        (self.max_units, self.max_arms) == (other.max_units, other.max_arms)
    }
}

impl Scope {
    /// Up to so many units and arms, and no further.
    pub const fn new(max_units: usize, max_arms: usize) -> Self {
        Self {
            max_units,
            max_arms,
            was_stated: true,
        }
    }

    /// Whether larger tables are kept out of the verdict.
    pub(crate) fn is_fence(self) -> bool {
        self.was_stated || self != Self::default()
    }

    pub(crate) fn has(self, units: usize, arms: usize) -> bool {
        units <= self.max_units && arms <= self.max_arms
    }

    pub(crate) fn validate(self) -> Result<(), Error> {
        for (flag, value) in [
            ("--max-units", self.max_units),
            ("--max-arms", self.max_arms),
        ] {
            if !(2..=limits::SCOPE_UNITS).contains(&value) {
                return Err(Error::Usage(format!(
                    "{flag} must be from 2 to {}, the limit",
                    limits::SCOPE_UNITS
                )));
            }
        }
        Ok(())
    }
}

impl Default for Scope {
    /// 12 units and 4 arms.
    fn default() -> Self {
        Self {
            was_stated: false,
            ..Self::new(12, 4)
        }
    }
}

/// What a proof or a search really covered.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Coverage {
    /// Whether it holds for any number of units and blocks, of any sizes that apply.
    pub all_sizes: bool,
    /// Whether it holds for every number of arms that the assumptions allow.
    pub all_arms: bool,
    /// The most units in a shape that met the assumptions.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_units: Option<usize>,
    /// The most arms in such a shape.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_arms: Option<usize>,
    /// The most blocks in such a shape.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_blocks: Option<usize>,
    /// Where the claim's `naturals` stopped, unless it holds for all sizes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_natural: Option<u32>,
    /// Whether a budget of work set those maxima. More arms may then have fewer units: see the claim's `grid`.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[schemars(default)]
    pub limited_by_work: bool,
    /// What kept it from all sizes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub why: Option<String>,
    /// The tables that are left out by convention, such as those with "fewer units than arms".
    #[schemars(default)]
    pub leaves_out: Vec<String>,
}

/// What else a claim that passed was held against.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct CrossChecks {
    /// Tables on which the reference evaluator confirmed a proof, with no shortcut.
    pub reference_tables: usize,
    /// Shapes beyond the scope that met the assumptions, and were tried.
    pub larger_shapes: usize,
}
