//! A claim that is being proved, with how it is to be proved.

use super::symmetry::Shortcuts;
use crate::evaluation::Options;
use crate::language::Claim;
use crate::table::Table;
use crate::verify::cases::{Judge, Thoroughness, Treatment};

#[derive(Clone)]
pub struct Subject<'a> {
    pub claim: &'a Claim,
    pub options: Options,
    pub shortcuts: Shortcuts,
    pub treatment: Treatment,
}

impl<'a> Subject<'a> {
    pub fn new(claim: &'a Claim, options: &Options) -> Self {
        let shortcuts = if options.avoids_shortcuts {
            Shortcuts::default()
        } else {
            Shortcuts::sound_for(claim)
        };
        Self {
            claim,
            options: options.clone(),
            shortcuts,
            treatment: Treatment::Drawn,
        }
    }

    /// The same, for work that is given up after so many steps on one table.
    pub fn within_budget(&self, steps: u64) -> Self {
        Self {
            options: self.options.within_budget(steps),
            ..*self
        }
    }

    pub fn judge<'t>(&'t self, table: &'t Table) -> Judge<'t> {
        Judge {
            claim: self.claim,
            table,
            treatment: self.treatment,
            thoroughness: Thoroughness::EveryStep,
        }
    }
}
