//! Binding names; and `prod`, `min`, `max`, `all` and `any`.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::domain::Domain;
use super::lowerer::Lowerer;
use super::value::{Hazard, Lowered, hazards_of};
use crate::evaluation::{Cause, Evaluated, integer_range};
use crate::language::typed::{Arithmetic, Fold, Node, Op, Type};

impl Lowerer<'_> {
    pub(super) fn members(&mut self, domain: &Node) -> Evaluated<Domain> {
        Ok(match domain.ty {
            Type::Arms => Domain::Integers(0..self.table.arms() as i64),
            Type::Blocks if domain.op == Op::Clusters => {
                let set = self.index(&domain.args[0])?;
                Domain::Listed(self.table.clusters_in(set))
            }
            Type::Blocks => Domain::Integers(0..self.table.blocks.len() as i64),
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
    fn for_each(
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
            Fold::Product => {
                let mut product = Lowered::known(1i64);
                self.for_each_term(node, |this, kept, term| {
                    let factor = this.select(&kept, &term, &Lowered::known(1i64))?;
                    product = this.multiply(&product, &factor)?;
                    Ok(())
                })?;
                Ok(product)
            }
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
