//! Polynomials in atoms as functions of a few sums.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::linear::as_linear;
use crate::algebra::{Exact, Monomial, Poly, Scalar};
use crate::engine::space::{Atom, Function, RandomPoly, Reach, Terms, Workspace};
use crate::evaluation::Evaluated;

/// What the sums run over.
#[derive(Clone, Copy)]
pub enum Summed {
    /// The members of one cohort, in one of its group's patterns. A term is a total or an indicator.
    Members { cohort: usize, pattern: usize },
    /// The groups. A term is anything within one.
    Groups,
}

/// Each makes one value, from earlier ones.
enum Gate {
    Sum(usize),
    Polynomial(Poly<Exact>),
    Function(Function, Vec<u32>),
}

#[derive(Default)]
pub struct Circuit {
    pub sums: Vec<RandomPoly>,
    gates: Vec<Gate>,
    outputs: Vec<u32>,
    of_sum: FxHashMap<RandomPoly, u32>,
    of_atom: FxHashMap<u32, u32>,
}

impl Circuit {
    pub fn new(work: Workspace, polys: &[RandomPoly], summed: Summed) -> Evaluated<Self> {
        let mut circuit = Self::default();
        circuit.outputs = polys
            .iter()
            .map(|poly| circuit.poly(work, poly, summed))
            .try_collect()?;
        Ok(circuit)
    }

    /// About the steps for one value.
    pub fn size(&self) -> u64 {
        let of_gate = |gate: &Gate| match gate {
            Gate::Polynomial(poly) => 1 + poly.weight() / 4,
            Gate::Sum(_) | Gate::Function(..) => 1,
        };
        self.gates.iter().map(of_gate).sum()
    }

    /// The polynomials' values, from those of the sums.
    pub fn at(&self, sums: &[Exact]) -> Evaluated<Vec<Exact>> {
        let mut values: Vec<Exact> = Vec::with_capacity(self.gates.len());
        for gate in &self.gates {
            values.push(match gate {
                Gate::Sum(sum) => sums[*sum].clone(),
                Gate::Polynomial(poly) => poly.at(&values),
                Gate::Function(function, args) => function
                    .of(&[args[0], args[args.len() - 1]].map(|arg| values[arg as usize].clone()))?,
            });
        }
        Ok(self
            .outputs
            .iter()
            .map(|&output| values[output as usize].clone())
            .collect())
    }

    fn push(&mut self, gate: Gate) -> u32 {
        self.gates.push(gate);
        self.gates.len() as u32 - 1
    }

    fn sum(&mut self, terms: Terms) -> u32 {
        let sum = RandomPoly::from_terms(terms);
        if let Some(&gate) = self.of_sum.get(&sum) {
            return gate;
        }
        self.sums.push(sum.clone());
        let gate = self.push(Gate::Sum(self.sums.len() - 1));
        *self.of_sum.entry(sum).or_insert(gate)
    }

    fn atom(&mut self, work: Workspace, variable: u32, summed: Summed) -> Evaluated<u32> {
        if let Some(&gate) = self.of_atom.get(&variable) {
            return Ok(gate);
        }
        let parts = work.space.atom(variable).map_or(&[][..], Atom::parts);
        let parts: Vec<u32> = parts
            .iter()
            .map(|part| self.poly(work, part, summed))
            .try_collect()?;
        let gate = match work.space.atom(variable) {
            Some(Atom::Opaque(function, _)) => self.push(Gate::Function(*function, parts)),
            _ => parts[0],
        };
        Ok(*self.of_atom.entry(variable).or_insert(gate))
    }

    /// Terms that multiply one summand by the same other values are one sum times those.
    fn poly(&mut self, work: Workspace, poly: &RandomPoly, summed: Summed) -> Evaluated<u32> {
        let (space, linear) = (
            work.space,
            match summed {
                Summed::Members { cohort, pattern } => as_linear(work, poly, cohort, pattern)?,
                Summed::Groups => None,
            },
        );
        let (mut terms, mut shared) = (Vec::new(), BTreeMap::<Monomial, Terms>::new());
        // A bracketed sum that stands alone is one sum with the summands beside it.
        let opened =
            |(monomial, coefficient): &(Monomial, Scalar)| match (summed, monomial.as_slice()) {
                (Summed::Groups, &[variable]) => match space.atom(variable) {
                    Some(Atom::Sum(inner)) => inner.scaled(coefficient).into_terms(),
                    _ => vec![(monomial.clone(), coefficient.clone())],
                },
                _ => vec![(monomial.clone(), coefficient.clone())],
            };
        for (monomial, coefficient) in linear
            .as_ref()
            .unwrap_or(poly)
            .terms()
            .iter()
            .flat_map(opened)
        {
            let (mut coefficient, mut others) = (coefficient.known()?.clone(), Monomial::new());
            let mut summands = BTreeMap::<usize, Monomial>::new();
            for (at, &variable) in monomial.iter().enumerate() {
                match (
                    summed,
                    space.atom(variable),
                    space.facts_of(&[variable]).reach,
                ) {
                    (Summed::Groups, _, Reach::Group(group)) => {
                        summands.entry(group).or_default().push(variable)
                    }
                    (Summed::Members { .. }, None | Some(Atom::Total { .. }), _) => {
                        summands.entry(at).or_default().push(variable)
                    }
                    (Summed::Members { pattern, .. }, Some(Atom::ByPattern { values, .. }), _) => {
                        coefficient = &coefficient * &values[pattern]
                    }
                    _ => others.push(self.atom(work, variable, summed)?),
                }
            }
            others.sort_unstable();
            match summands.into_values().exactly_one() {
                Ok(summand) => shared
                    .entry(others)
                    .or_default()
                    .push((summand, coefficient.into())),
                Err(summands) => {
                    others.extend(
                        summands.map(|summand| self.sum(vec![(summand, Exact::ONE.into())])),
                    );
                    terms.push((others, coefficient));
                }
            }
        }
        for (mut others, summands) in shared {
            others.push(self.sum(summands));
            terms.push((others, Exact::ONE));
        }
        terms
            .iter_mut()
            .for_each(|(gates, _)| gates.sort_unstable());
        Ok(self.push(Gate::Polynomial(Poly::from_terms(terms))))
    }
}
