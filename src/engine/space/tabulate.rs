//! A value that depends only on one member's arm, or one group's pattern, has few cases. Any
//! function of it can be worked out case by case and stay a polynomial.

use itertools::Itertools;

use super::atoms::{Atom, RandomPoly, Space};
use crate::algebra::{Exact, Monomial, Scalar};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cases {
    /// The arms that a member can get.
    Arms(usize),
    /// The patterns of a group.
    Patterns(usize),
}

impl Space {
    /// The cases that settle all of these polynomials to numbers, if there are such.
    pub fn cases_of(&self, polys: &[&RandomPoly]) -> Option<Cases> {
        let cases = |variable| match (self.as_indicator(variable), self.atom(variable)) {
            (Some((member, _)), _) => Some(Cases::Arms(member)),
            (_, Some(Atom::ByPattern { group, .. })) => Some(Cases::Patterns(*group)),
            _ => None,
        };
        let known = polys
            .iter()
            .flat_map(|poly| poly.terms())
            .all(|(_, coefficient)| coefficient.is_known());
        polys
            .iter()
            .flat_map(|poly| poly.variables())
            .map(cases)
            .all_equal_value()
            .ok()?
            .filter(|_| known)
    }

    /// `cases` must settle the polynomial.
    pub fn in_each_case(&self, poly: &RandomPoly, cases: Cases) -> Vec<Exact> {
        let count = match cases {
            Cases::Arms(_) => self.layout.arms,
            Cases::Patterns(group) => self.layout.groups[group].patterns.list.len(),
        };
        let factor = |variable, case: usize| match self.atom(variable) {
            Some(Atom::ByPattern { values, .. }) => values[case].clone(),
            _ => (variable as usize % self.layout.arms == case).into(),
        };
        let term = |(monomial, coefficient): &(Monomial, Scalar), case| {
            let coefficient = coefficient
                .known()
                .expect("`cases_of` found no unknowns")
                .clone();
            monomial.iter().fold(coefficient, |product, &variable| {
                &product * &factor(variable, case)
            })
        };
        (0..count)
            .map(|case| {
                poly.terms()
                    .iter()
                    .fold(Exact::ZERO, |sum, each| &sum + &term(each, case))
            })
            .collect()
    }

    /// The polynomial that takes these values.
    pub fn with_values(&mut self, cases: Cases, values: Vec<Exact>) -> RandomPoly {
        match cases {
            _ if values.iter().all_equal() => RandomPoly::constant(values[0].clone().into()),
            Cases::Patterns(group) => {
                RandomPoly::variable(self.intern(Atom::ByPattern { group, values }))
            }
            Cases::Arms(member) => {
                let open = || (0..values.len()).filter(|&arm| self.layout.is_open(member, arm));
                if let Ok(value) = open().map(|arm| &values[arm]).all_equal_value() {
                    return RandomPoly::constant(value.clone().into());
                }
                let term = |arm: usize| {
                    let indicator = Monomial::from_slice(&[self.indicator(member, arm)]);
                    (indicator, values[arm].clone().into())
                };
                RandomPoly::from_terms(open().map(term).collect())
            }
        }
    }
}
