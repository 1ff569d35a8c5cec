//! The value of a lowered polynomial at one point. It must hold no unknown outcomes.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::atoms::{Atom, RandomPoly, Space};
use crate::algebra::Exact;

/// `known` has the value of each of the polynomial's variables.
pub fn value_of(poly: &RandomPoly, known: &FxHashMap<u32, Exact>) -> Exact {
    poly.terms()
        .iter()
        .fold(Exact::ZERO, |sum, (monomial, coefficient)| {
            let coefficient = coefficient
                .known()
                .expect("callers rule out unknown outcomes")
                .clone();
            &sum + &monomial
                .iter()
                .fold(coefficient, |product, variable| &product * &known[variable])
        })
}

impl Space {
    /// Works out a bracketed sum or an opaque function from the values of its parts.
    pub fn derive(&self, variable: u32, known: &mut FxHashMap<u32, Exact>) {
        let value = match self.atom(variable) {
            Some(Atom::Opaque(function, args)) => {
                function.of(&args.iter().map(|arg| value_of(arg, known)).collect_vec())
            }
            Some(Atom::Sum(poly)) => value_of(poly, known),
            _ => unreachable!("totals, indicators and numbers by pattern have no parts"),
        };
        known.insert(variable, value);
    }

    /// The assignment must be one of the design's.
    pub fn value_at(&self, poly: &RandomPoly, assignment: &[usize]) -> Exact {
        let layout = &self.layout;
        let arm_of = layout.arms_of_members(assignment);
        let mut known = FxHashMap::default();
        for variable in self.variables_in([poly]) {
            match self.atom(variable) {
                Some(Atom::Sum(_) | Atom::Opaque(..)) => self.derive(variable, &mut known),
                Some(Atom::ByPattern { group, values }) => {
                    let pattern = layout.pattern_of(*group, &arm_of);
                    known.insert(
                        variable,
                        values[pattern.expect("the design's assignments have its patterns")]
                            .clone(),
                    );
                }
                Some(Atom::Total { .. }) | None => {
                    let present = self
                        .weights_of(variable)
                        .into_iter()
                        .filter(|&(member, arm, _)| arm_of[member] == arm);
                    known.insert(
                        variable,
                        present.fold(Exact::ZERO, |sum, (.., weight)| &sum + &weight),
                    );
                }
            }
        }
        value_of(poly, &known)
    }
}
