//! Binding names; and `prod`, `min`, `max`, `all` and `any`.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::domain::Domain;
use super::lowerer::Lowerer;
use super::value::{Hazard, Lowered, hazards_of};
use crate::engine::space::{Cases, PRODUCT_TERMS};
use crate::evaluation::{Cause, Evaluated, integer_range};
use crate::language::typed::{Arithmetic, Fold, Node, Op, Type};

/// A product with more terms than this is left in brackets, if a walk would be quicker than their moments.
const WALKED_PRODUCT: usize = 256;
/// The moment of one term costs about as much as a walk through so many assignments.
const ASSIGNMENTS_PER_TERM: usize = 200;

impl Lowerer<'_> {
    pub(super) fn members(&mut self, domain: &Node) -> Evaluated<Domain> {
        Ok(match domain.ty {
            Type::Arms => Domain::Integers(0..self.table.arms() as i64),
            Type::Blocks if domain.op == Op::Clusters => {
                let set = self.index(&domain.args[0])?;
                Domain::Listed(self.table.clusters_in(set))
            }
            Type::Blocks => Domain::Integers(0..self.table.blocks.len() as i64),
            Type::Naturals => Domain::Integers(integer_range(
                Some(1),
                Some(self.options.last_natural().into()),
            )?),
            Type::Range => {
                let (first, last) = (self.number(&domain.args[0])?, self.number(&domain.args[1])?);
                if !(first.is_integer() && last.is_integer()) {
                    return Err(self.bindings.undefined(domain, Cause::NotWhole));
                }
                Domain::Integers(integer_range(first.to_i64(), last.to_i64())?)
            }
            _ => {
                let set = self.index(domain)?;
                match self.table.units_in(set) {
                    None => Domain::Units(0..self.table.units()),
                    Some(units) if set < self.table.blocks.len() as i64 => {
                        let first = self.order.place_of[units[0]];
                        Domain::Units(first..first + units.len())
                    }
                    Some(units) => Domain::Listed(units.iter().map(|&unit| unit as i64).collect()),
                }
            }
        })
    }

    /// Binds a fold's names from `depth` on in every way, until `visit` breaks.
    pub(super) fn for_each(
        &mut self,
        node: &Node,
        depth: usize,
        visit: &mut dyn FnMut(&mut Self) -> Evaluated<ControlFlow<()>>,
    ) -> Evaluated<ControlFlow<()>> {
        let Some(name) = node.binds.get(depth) else {
            return visit(self);
        };
        let members = self.members(&node.args[depth])?;
        for index in 0..members.len() {
            self.meter.charge(1)?;
            self.bindings.set(name, members.get(index, &self.order));
            if self.for_each(node, depth + 1, visit)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Calls `take` with the filter's value and the body's, wherever the filter may hold.
    pub(super) fn for_each_term(
        &mut self,
        node: &Node,
        mut take: impl FnMut(&mut Self, Lowered, Lowered) -> Evaluated<()>,
    ) -> Evaluated<()> {
        let (_, filter, body) = node.fold_parts();
        let visit = &mut |this: &mut Self| {
            let kept = this.lower(filter)?;
            let term = match kept.settled()? {
                Some(false) => return Ok(ControlFlow::Continue(())),
                Some(true) => this.lower(body)?,
                None => this.guarded(body)?,
            };
            take(this, kept, term).map(ControlFlow::Continue)
        };
        self.for_each(node, 0, visit).map(drop)
    }

    pub(super) fn fold(&mut self, fold: Fold, node: &Node) -> Evaluated<Lowered> {
        match fold {
            Fold::Sum => self.sum(node),
            Fold::Product => self.product(node),
            Fold::Min => self.extreme(Arithmetic::Min, node),
            Fold::Max => self.extreme(Arithmetic::Max, node),
            Fold::Nth => self.nth(node),
            Fold::All => self.none(node, true),
            Fold::Any => {
                let none = self.none(node, false)?;
                self.not(&none)
            }
        }
    }

    fn product(&mut self, node: &Node) -> Evaluated<Lowered> {
        // Factors that each read another member's arm have no like terms, so their lengths multiply.
        let (mut product, mut by_member) = (Lowered::known(1i64), BTreeMap::new());
        self.for_each_term(node, |this, kept, term| {
            let factor = this.select(&kept, &term, &Lowered::known(1i64))?;
            let so_far = match this.space.cases_of(&[&factor.poly()]) {
                Some(Cases::Arms(member)) => {
                    by_member.entry(member).or_insert(Lowered::known(1i64))
                }
                _ => &mut product,
            };
            *so_far = this.multiply(so_far, &factor)?;
            Ok(())
        })?;
        let lengths = by_member.values().map(|factor| factor.poly().terms().len());
        let terms = lengths.fold(1, usize::saturating_mul);
        // A walk cannot hold unknowns.
        let is_walked = terms > PRODUCT_TERMS
            || (terms > WALKED_PRODUCT
                && self.symbols.is_none()
                && self.space.layout.assignments() <= (terms * ASSIGNMENTS_PER_TERM).into());
        for mut factor in by_member.into_values() {
            if is_walked {
                factor = self.enclosed(&factor)?;
            }
            product = self.multiply(&product, &factor)?;
        }
        Ok(product)
    }

    /// Whether the body is never true, or with `negated` never false. It stops at the first that is.
    fn none(&mut self, node: &Node, negated: bool) -> Evaluated<Lowered> {
        let (_, filter, body) = node.fold_parts();
        let mut so_far = Lowered::known(true);
        let visit = &mut |this: &mut Self| {
            let reached = so_far.settled()?.is_some();
            let kept = if reached {
                this.lower(filter)?
            } else {
                this.guarded(filter)?
            };
            let found = match this.and_then(&kept, body, negated) {
                Err(stop) if !reached => Lowered::undefined_where_reached(stop)?,
                found => found?,
            };
            let passes = this.not(&found)?;
            so_far = if reached {
                passes
            } else {
                this.only_if(&so_far, &passes)?
            };
            Ok(if so_far.settled()? == Some(false) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        };
        self.for_each(node, 0, visit).map(drop)?;
        Ok(so_far)
    }

    fn extreme(&mut self, function: Arithmetic, node: &Node) -> Evaluated<Lowered> {
        let (mut best, mut empty) = (Lowered::known(0i64), Lowered::known(true));
        let mut seen = FxHashSet::default();
        self.for_each_term(node, |this, kept, term| {
            // Units with equal outcomes often give one term many times.
            if let (Some(true), Lowered::Random(random)) = (kept.settled()?, &term)
                && random.hazards.is_empty()
                && !seen.insert(random.poly.clone())
            {
                return Ok(());
            }
            let candidate = match empty.settled()? {
                Some(true) => term,
                _ => {
                    let better = this.arithmetic(function, &[&best, &term], node)?;
                    this.select(&empty, &term, &better)?
                }
            };
            let chosen = this.select(&kept, &candidate, &best)?;
            // Left open, the choice would double in length with each term.
            best = if kept.settled()?.is_some() {
                chosen
            } else {
                this.enclosed(&chosen)?
            };
            let skipped = this.not(&kept)?;
            empty = this.multiply(&empty, &skipped)?;
            Ok(())
        })?;
        let undefined = self.bindings.undefined(node, Cause::Empty);
        if empty.settled()? == Some(true) {
            return Err(undefined);
        }
        let mut hazards = hazards_of(&[&best, &empty]);
        hazards.push(Hazard::new(empty.poly().into_owned(), undefined)?);
        Ok(Lowered::new(best.poly().into_owned(), hazards))
    }
}
