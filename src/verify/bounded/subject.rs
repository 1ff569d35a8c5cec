//! A claim that is being proved, with how it is to be proved.

use super::shape::Shape;
use super::symmetry::Shortcuts;
use crate::algebra::Exact;
use crate::engine::with_evaluator;
use crate::evaluation::{Evaluated, Options};
use crate::language::Claim;
use crate::table::Table;
use crate::verify::cases::{Findings, Judge, Thoroughness, Treatment};

#[derive(Clone)]
pub struct Subject<'a> {
    pub claim: &'a Claim,
    pub options: Options,
    pub shortcuts: Shortcuts,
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
            treatment: Treatment::Drawn,
            thoroughness: Thoroughness::EveryStep,
        }
    }

    /// The claim's cases at one point of a shape.
    pub fn findings_at(&self, shape: &Shape, point: &[Exact]) -> Evaluated<Findings> {
        let table = shape.table(point);
        with_evaluator(&table, &self.claim.design, &self.options, |evaluator| {
            self.judge(&table).findings(evaluator)
        })
    }
}
