//! The arms that a condition rules out for single members.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::atoms::{Atom, Function, RandomPoly, Space};
use super::tabulate::Cases;
use crate::algebra::Exact;

/// A constant, plus what each member adds under each arm.
struct MemberSum {
    constant: Exact,
    members: BTreeMap<usize, Vec<Exact>>,
}

impl Space {
    /// Some members, each with an arm, such that a truth value is false wherever one has its arm.
    pub fn ruled_out_by(&self, truth: &RandomPoly) -> Vec<(usize, usize)> {
        if let Some(cases @ Cases::Arms(member)) = self.cases_of(&[truth]) {
            let values = self.in_each_case(truth, cases);
            let arms = values.iter().positions(Exact::is_zero);
            return arms.map(|arm| (member, arm)).collect();
        }
        self.ruled_out_by_test(truth).unwrap_or_default()
    }

    /// A sum lies between those of its members' least and greatest parts, which one member's arm narrows.
    fn ruled_out_by_test(&self, truth: &RandomPoly) -> Option<Vec<(usize, usize)>> {
        let variable = truth.variables().next()?;
        let Some(Atom::Opaque(Function::Test(relation), args)) = self.atom(variable) else {
            return None;
        };
        (*truth == RandomPoly::variable(variable)).then_some(())?;
        let mut sum = MemberSum {
            constant: Exact::ZERO,
            members: BTreeMap::new(),
        };
        self.add_to(&mut sum, &args[0], &Exact::ONE)?;
        let (mut least, mut most) = (sum.constant.clone(), sum.constant);
        for parts in sum.members.values() {
            (least, most) = (&least + parts.iter().min()?, &most + parts.iter().max()?);
            // Nothing here counts work, so it leaves long denominators alone.
            (least.bits().max(most.bits()) <= 64).then_some(())?;
        }
        let mut ruled_out = Vec::new();
        for (&member, parts) in &sum.members {
            let of_others = [&least - parts.iter().min()?, &most - parts.iter().max()?];
            for (arm, part) in parts.iter().enumerate() {
                let signs = (&of_others[0] + part).sign()..=(&of_others[1] + part).sign();
                let mut possible = [-1, 0, 1].map(|number| number.cmp(&0)).into_iter();
                if !possible.any(|sign| signs.contains(&sign) && relation.accepts(sign)) {
                    ruled_out.push((member, arm));
                }
            }
        }
        Some(ruled_out)
    }

    /// Adds a multiple of a polynomial; `None` unless that is a sum over members.
    fn add_to(&self, sum: &mut MemberSum, poly: &RandomPoly, times: &Exact) -> Option<()> {
        for (monomial, coefficient) in poly.terms() {
            let times = times * coefficient.known().ok()?;
            let Some(&variable) = monomial.iter().at_most_one().ok()? else {
                sum.constant = &sum.constant + &times;
                continue;
            };
            match self.atom(variable) {
                Some(Atom::Sum(inner)) => self.add_to(sum, inner, &times)?,
                None | Some(Atom::Total { .. }) => {
                    for (member, arm, weight) in self.weights_of(variable) {
                        let zeros = || vec![Exact::ZERO; self.layout.arms];
                        let part = &mut sum.members.entry(member).or_insert_with(zeros)[arm];
                        *part = &*part + &(&times * &weight);
                    }
                }
                Some(Atom::ByPattern { .. } | Atom::Opaque(..)) => return None,
            }
        }
        Some(())
    }
}
