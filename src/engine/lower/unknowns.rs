//! Unknowns in a lowering: reading them, dividing by them, and their signs.

use std::rc::Rc;
use std::sync::Arc;

use super::lowerer::Lowerer;
use super::symbols::Symbols;
use crate::algebra::{Coefficient, Exact, Poly, Region, Relation, Scalar, Statement};
use crate::evaluation::{Beyond, Cause, Evaluated, Evaluator, Unknowns};
use crate::language::typed::Node;

impl Lowerer<'_> {
    /// Leaves open those unknowns that are not `pinned`. The table must have the numbers of those that are.
    pub fn with_unknowns(
        mut self,
        unknowns: &Arc<Unknowns>,
        pinned: &[Option<Exact>],
    ) -> Evaluated<Self> {
        if pinned.iter().any(Option::is_none) {
            let everywhere = Rc::new(Region::whole(pinned.len()));
            self.symbols = Some(Symbols::new(
                Arc::clone(unknowns),
                pinned.to_vec(),
                everywhere,
                &self.meter,
            )?);
        }
        Ok(self)
    }

    /// From now on, values need hold only in this region. Those found for another are forgotten.
    pub fn assume(&mut self, region: &Rc<Region>) -> Evaluated<()> {
        if let Some(symbols) = self
            .symbols
            .as_mut()
            .filter(|symbols| symbols.region != *region)
        {
            self.meter.charge(symbols.values.len() as u64)?;
            *symbols = symbols.within(region, &self.meter)?;
            self.memo.clear();
            self.forget_design();
        }
        Ok(())
    }

    /// The value of the unknown that `find` names, if there is such.
    pub(super) fn unknown(&self, find: impl FnOnce(&Symbols) -> Option<usize>) -> Option<Scalar> {
        let symbols = self.symbols.as_ref()?;
        Some(symbols.values[find(symbols)?].clone())
    }

    pub(super) fn outcome(&self, unit: usize, arm: usize) -> Scalar {
        let unknown = self.unknown(|symbols| {
            symbols
                .unknowns
                .outcome(unit, arm)
                .filter(|_| !symbols.has_own_outcomes)
        });
        unknown.unwrap_or_else(|| Scalar::Known((&self.table.outcomes_of(unit)[arm]).into()))
    }

    /// Whether a value is zero for all values of the unknowns.
    pub(super) fn vanishes(&self, value: &Scalar) -> Evaluated<bool> {
        match (value, &self.symbols) {
            (Scalar::Unknown(poly), Some(symbols)) => {
                Ok(symbols.reciprocals.vanishes(poly, &self.meter)?)
            }
            _ => Ok(value.is_zero()),
        }
    }

    /// A value as a polynomial, with what cancels easily cancelled.
    pub(super) fn reduced(&self, value: &Scalar) -> Evaluated<Poly<Exact>> {
        Ok(match &self.symbols {
            Some(symbols) => symbols.reciprocals.reduced(value.to_poly(), &self.meter)?,
            None => value.to_poly(),
        })
    }

    /// That a value stands in a relation to zero. It is settled if the assumptions give its sign.
    pub fn statement(&self, value: &Scalar, relation: Relation) -> Evaluated<Statement> {
        let mut poly = value.to_poly();
        if let Some(symbols) = &self.symbols {
            if !symbols.reciprocals.is_empty() {
                poly = symbols.reciprocals.with_same_sign(&poly, &self.meter)?;
            }
            if symbols.region.has_facts()
                && let Some(holds) = symbols
                    .region
                    .signs_of(&poly, &self.meter)?
                    .decides(relation)
            {
                return Ok(Statement::Settled(holds));
            }
        }
        Ok(Statement::sign(poly, relation))
    }

    /// One over a value; `None` unless it is never zero, by the assumptions or by the caller's word.
    pub(super) fn inverse(
        &mut self,
        value: &Scalar,
        is_never_zero: bool,
    ) -> Evaluated<Option<Scalar>> {
        Ok(match (value, &mut self.symbols) {
            (
                Scalar::Unknown(poly),
                Some(Symbols {
                    reciprocals,
                    region,
                    ..
                }),
            ) => reciprocals
                .inverse(poly, region, is_never_zero, &self.meter)?
                .map(Scalar::from),
            _ => value
                .known()
                .ok()
                .filter(|number| !number.is_zero())
                .map(|number| number.recip().into()),
        })
    }

    /// The same for a divisor as it is written, which may be zero.
    pub(super) fn unknown_reciprocal(
        &mut self,
        divisor: &Scalar,
        node: &Node,
    ) -> Evaluated<Scalar> {
        if let Some(inverse) = self.inverse(divisor, false)? {
            return Ok(inverse);
        }
        Err(match self.statement(divisor, Relation::Equal)? {
            Statement::Settled(true) => self.bindings.undefined(node, Cause::DivisionByZero),
            Statement::Sign(poly, _) => Beyond::Divisor(poly.into()).into(),
            _ => Beyond::Algebra.into(),
        })
    }
}
