//! The tables that a proof is asked to cover.

use schemars::JsonSchema;
use serde::Serialize;

use super::error::Error;
use crate::input::limits;

/// The tables that a proof covers: from 2 arms, in every blocking that gives each randomized group
/// at least as many members as arms, and with all real outcomes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Scope {
    /// The most units.
    pub max_units: usize,
    /// The most arms.
    pub max_arms: usize,
}

impl Scope {
    /// Up to so many units and arms.
    pub const fn new(max_units: usize, max_arms: usize) -> Self {
        Self {
            max_units,
            max_arms,
        }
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
        Self::new(12, 4)
    }
}
