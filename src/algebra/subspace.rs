//! The tables that satisfy some linear equations.

use super::exact::Exact;
use super::poly::Poly;
use super::quadratic::{Least, least};
use super::relation::Relation;
use super::statement::Statement;
use crate::budget::{Limit, Meter};

/// An affine subspace: some outcomes are free, and each of the others is a linear function of those.
#[derive(Debug, Clone, PartialEq)]
pub struct Subspace {
    solved: Vec<Option<Poly<Exact>>>,
}

/// The part of a subspace where a statement holds.
pub enum Solutions {
    Empty,
    Affine(Subspace),
    /// Not known to be either.
    Other,
}

impl Subspace {
    pub fn whole(dimension: usize) -> Self {
        Self {
            solved: vec![None; dimension],
        }
    }

    pub fn dimension(&self) -> usize {
        self.solved.len()
    }

    pub fn is_whole(&self) -> bool {
        self.solved.iter().all(Option::is_none)
    }

    /// A polynomial in the free outcomes that agrees with this one throughout the subspace.
    pub fn restricted(&self, poly: &Poly<Exact>, meter: &Meter) -> Result<Poly<Exact>, Limit> {
        if poly
            .variables()
            .all(|variable| self.solved[variable as usize].is_none())
        {
            return Ok(poly.clone());
        }
        poly.substituted(meter, |variable| {
            Ok(self.solved[variable as usize]
                .clone()
                .unwrap_or_else(|| Poly::variable(variable)))
        })
    }

    /// The point of the subspace with the same free outcomes.
    pub fn projected(&self, point: &[Exact]) -> Vec<Exact> {
        self.solved
            .iter()
            .zip(point)
            .map(|(solved, own)| {
                solved
                    .as_ref()
                    .map_or_else(|| own.clone(), |form| form.at(point))
            })
            .collect()
    }

    pub fn origin(&self) -> Vec<Exact> {
        self.projected(&vec![Exact::ZERO; self.dimension()])
    }

    pub fn solutions_of(self, statement: &Statement, meter: &Meter) -> Result<Solutions, Limit> {
        match statement {
            Statement::Settled(true) => Ok(Solutions::Affine(self)),
            Statement::Settled(false) => Ok(Solutions::Empty),
            Statement::Any(_) => Ok(Solutions::Other),
            Statement::All(parts) => self.solutions_of_all(parts, meter),
            Statement::Sign(poly, relation) => {
                match Statement::sign(self.restricted(poly, meter)?, *relation) {
                    Statement::Sign(poly, Relation::Equal) if poly.degree() == 1 => {
                        self.solving(&poly, meter).map(Solutions::Affine)
                    }
                    Statement::Sign(poly, relation) if poly.degree() == 2 => {
                        self.solutions_at_extreme(&poly, relation, meter)
                    }
                    Statement::Sign(..) => Ok(Solutions::Other),
                    settled => self.solutions_of(&settled, meter),
                }
            }
        }
    }

    fn solutions_of_all(mut self, parts: &[Statement], meter: &Meter) -> Result<Solutions, Limit> {
        for part in parts {
            match self.solutions_of(part, meter)? {
                Solutions::Affine(narrower) => self = narrower,
                other => return Ok(other),
            }
        }
        Ok(Solutions::Affine(self))
    }

    /// A sum of squares is zero, or at most zero, exactly where each of them is zero.
    fn solutions_at_extreme(
        self,
        poly: &Poly<Exact>,
        relation: Relation,
        meter: &Meter,
    ) -> Result<Solutions, Limit> {
        for (poly, relation) in [
            (poly.clone(), relation),
            (poly.negated(), relation.mirrored()),
        ] {
            if matches!(relation, Relation::Equal | Relation::AtMost)
                && let Least::Attained { value, forms, .. } = least(&poly, self.dimension(), meter)?
                && value.sign().is_ge()
            {
                let equations = forms
                    .into_iter()
                    .chain([Poly::constant(value)])
                    .map(|form| Statement::sign(form, Relation::Equal));
                return self.solutions_of_all(&equations.collect::<Vec<_>>(), meter);
            }
        }
        Ok(Solutions::Other)
    }

    /// Adds the equation `form == 0`, which is linear in the free outcomes and not constant.
    pub fn solving(mut self, form: &Poly<Exact>, meter: &Meter) -> Result<Self, Limit> {
        let (monomial, coefficient) = &form.terms()[form.terms().len() - 1];
        let mut step = Self::whole(self.dimension());
        let solution = Poly::variable(monomial[0]).minus(&form.scaled(&coefficient.recip()));
        step.solved[monomial[0] as usize] = Some(solution.clone());
        for solved in self.solved.iter_mut().flatten() {
            *solved = step.restricted(solved, meter)?;
        }
        self.solved[monomial[0] as usize] = Some(solution);
        Ok(self)
    }
}
