//! `sum`, in time that grows with the number of units even when it runs over pairs of them.

use std::rc::Rc;

use super::domain::Domain;
use super::factored::{Factored, Path, follow};
use super::lowerer::Lowerer;
use super::value::Lowered;
use crate::algebra::Scalar;
use crate::engine::space::RandomPoly;
use crate::evaluation::{Evaluated, Stop};
use crate::language::typed::{Node, Type};

/// Among more terms than this, adding like ones is metered: their denominator may keep growing.
const LONG_LIST: usize = 1_000;

impl Lowerer<'_> {
    pub(super) fn sum(&mut self, node: &Node) -> Evaluated<Lowered> {
        let has_unknowns = self.symbols.is_some();
        let factored = self
            .factored
            .entry(node.form)
            .or_insert_with(|| Factored::of(node, has_unknowns).map(Rc::new))
            .clone();
        if let Some(factored) = factored {
            // The shortcut also evaluates the excluded term, so it is kept only if all is defined.
            match self.factored_sum(node, &factored) {
                Ok(sum) if factored.excluded.is_none() || sum.hazards().is_empty() => {
                    return Ok(sum);
                }
                Ok(_) | Err(Stop::Undefined(_)) => {}
                Err(stop) => return Err(stop),
            }
        }
        let mut terms = Vec::new();
        self.for_each_term(node, |this, kept, term| {
            terms.push(if kept.settled()?.is_some() {
                term
            } else {
                this.only_if(&kept, &term)?
            });
            Ok(())
        })?;
        self.sum_of(terms)
    }

    /// Constant factors move outside, and a sum over `l != k` is the whole sum less its term for `k`.
    fn factored_sum(&mut self, node: &Node, factored: &Factored) -> Evaluated<Lowered> {
        let ((domains, filter, body), name) = (node.fold_parts(), &node.binds[0]);
        let members = self.members(&domains[0])?;
        let excluded = factored
            .excluded
            .map(|side| self.index(&filter.args[side]))
            .transpose()?;
        let excluded = excluded.filter(|&unit| members.has_unit(unit as usize, &self.order));
        let mut total = Lowered::known(0i64);
        if members.len() == usize::from(excluded.is_some()) {
            return Ok(total);
        }
        for (index, (product, relevant)) in factored.products.iter().enumerate() {
            let names = node
                .free
                .iter()
                .zip(relevant)
                .filter(|(_, relevant)| **relevant)
                .map(|(name, _)| name);
            let whole = |this: &mut Self| this.sum_of_products(node, &members, &product.varying);
            let mut sum = match node.free.iter().any(|free| free.ty == Type::Unit) {
                true => self.remember(node, Some(index as u8), names, whole)?,
                false => whole(self)?,
            };
            if let Some(unit) = excluded {
                self.bindings.set(name, unit);
                let own = self.product_of(body, &product.varying)?;
                sum = self.subtract(&sum, &own)?;
            }
            // A constant divisor is reported with the division that it is written in, which uses the name.
            self.bindings.set(name, members.get(0, &self.order));
            let constant = self.product_of(body, &product.constant)?;
            let term = self.multiply(&constant, &sum)?;
            total = match (index, product.negated) {
                (0, false) => term,
                (_, false) => self.add(&total, &term)?,
                (_, true) => self.subtract(&total, &term)?,
            };
        }
        Ok(total)
    }

    fn sum_of_products(
        &mut self,
        node: &Node,
        members: &Domain,
        factors: &[(Path, bool)],
    ) -> Evaluated<Lowered> {
        let mut terms = Vec::with_capacity(members.len());
        for index in 0..members.len() {
            self.bindings
                .set(&node.binds[0], members.get(index, &self.order));
            terms.push(self.product_of(node.fold_parts().2, factors)?);
        }
        self.sum_of(terms)
    }

    fn product_of(&mut self, body: &Node, factors: &[(Path, bool)]) -> Evaluated<Lowered> {
        self.meter.charge(1)?;
        let mut product = None;
        for (path, divides) in factors {
            let mut factor = self.lower(follow(body, path))?;
            if *divides {
                factor = self.reciprocal(&factor, follow(body, &path[..path.len() - 1]))?;
            }
            product = Some(match product {
                Some(product) => self.multiply(&product, &factor)?,
                None => factor,
            });
        }
        Ok(product.unwrap_or(Lowered::known(1i64)))
    }

    pub(super) fn sum_of(&mut self, values: Vec<Lowered>) -> Evaluated<Lowered> {
        let fixed = values.iter().filter_map(|value| {
            if let Lowered::Fixed(fixed) = value {
                Some(fixed)
            } else {
                None
            }
        });
        let fixed = Scalar::total(fixed, &self.meter)?;
        if values
            .iter()
            .all(|value| matches!(value, Lowered::Fixed(_)))
        {
            return Ok(Lowered::Fixed(fixed));
        }
        let (mut terms, mut hazards) = (RandomPoly::constant(fixed).into_terms(), Vec::new());
        for value in &values {
            if let Lowered::Random(random) = value {
                self.meter
                    .charge(2 * random.poly.weight() + random.hazards.len() as u64)?;
                terms.extend_from_slice(random.poly.terms());
                hazards.extend_from_slice(&random.hazards);
            }
        }
        if terms.len() > LONG_LIST {
            terms.sort_by(|a, b| a.0.cmp(&b.0));
            let merged = terms.chunk_by(|a, b| a.0 == b.0).map(|like| match like {
                [only] => Ok(only.clone()),
                _ => Scalar::total(like.iter().map(|(_, own)| own), &self.meter)
                    .map(|total| (like[0].0.clone(), total)),
            });
            terms = merged.collect::<Result<_, _>>()?;
        }
        Ok(Lowered::new(
            self.space.gathered(RandomPoly::from_terms(terms)),
            hazards,
        ))
    }
}
