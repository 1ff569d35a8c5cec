//! A claim that is being proved, with how it is to be proved.

use super::symmetry::Shortcuts;
use crate::evaluation::Options;
use crate::language::typed::{Arithmetic, Formula, Op, Traits};
use crate::language::{Claim, Design};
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

    /// The same, for going through the assignments to clear weights and random divisors that hold
    /// real unknowns. `None` if the claim has no such.
    pub fn clearing_by_listing(&self) -> Option<Self> {
        let claim = self.claim;
        let is_real = |formula: &Formula| formula.is_random_in_reals(claim.outcome_range.is_none());
        let mut found = claim.design.weight().is_some_and(is_real);
        for formula in claim.formulas().chain(claim.design.formulas()) {
            formula.visit(&mut |node| {
                found |= match node.op {
                    Op::Arithmetic(Arithmetic::Divide) => is_real(&node.args[1]),
                    Op::Arithmetic(Arithmetic::Power) => {
                        node.own_traits().any_of(Traits::PARTIAL) && is_real(&node.args[0])
                    }
                    Op::Under(kind) => Design::under(kind, node).weight().is_some_and(is_real),
                    _ => false,
                };
                !found && node.has(Traits::OUTCOMES)
            });
        }
        // Draws are always gone through, so only a design can need this.
        (found && !claim.design.is_absent).then(|| Self {
            options: Options {
                clears_by_listing: true,
                ..self.options.clone()
            },
            ..*self
        })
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
