//! What names run over; and `prod`, `min`, `max`, `all` and `any`.

use std::ops::{ControlFlow, Range};

use super::Engine;
use super::atoms::RandomPoly;
use super::value::{Hazard, Value, hazards_of};
use crate::Table;
use crate::evaluation::{self, Cause, Outcome};
use crate::language::typed::{Arithmetic, Fold, Node, Type};

/// The units block by block, so that every set of units is a run of them.
pub struct UnitOrder {
    units: Vec<usize>,
    place_of: Vec<usize>,
}

impl UnitOrder {
    pub fn new(table: &Table) -> Self {
        let units = table.blocks.concat();
        let mut place_of = vec![0; units.len()];
        units
            .iter()
            .enumerate()
            .for_each(|(place, &unit)| place_of[unit] = place);
        Self { units, place_of }
    }

    /// A unit's place in its block, from 1.
    pub fn position(&self, unit: usize, table: &Table) -> usize {
        1 + self.place_of[unit] - self.place_of[table.blocks[table.block_of[unit]][0]]
    }
}

/// What a name runs over.
pub enum Members {
    Integers(Range<i64>),
    /// Places in the [`UnitOrder`].
    Units(Range<usize>),
}

impl Members {
    pub fn len(&self) -> usize {
        match self {
            Members::Integers(range) => (range.end - range.start) as usize,
            Members::Units(places) => places.len(),
        }
    }

    pub fn has_unit(&self, unit: usize, order: &UnitOrder) -> bool {
        matches!(self, Members::Units(places) if places.contains(&order.place_of[unit]))
    }

    pub fn get(&self, index: usize, order: &UnitOrder) -> i64 {
        match self {
            Members::Integers(range) => range.start + index as i64,
            Members::Units(places) => order.units[places.start + index] as i64,
        }
    }
}

impl Engine<'_> {
    pub(super) fn members(&mut self, domain: &Node) -> Outcome<Members> {
        Ok(match domain.ty {
            Type::Arms => Members::Integers(0..self.table.arms() as i64),
            Type::Blocks => Members::Integers(0..self.table.blocks.len() as i64),
            Type::Range => {
                let (first, last) = (self.number(&domain.args[0])?, self.number(&domain.args[1])?);
                if !(first.is_integer() && last.is_integer()) {
                    return Err(self.bindings.undefined(domain, Cause::NotWhole));
                }
                Members::Integers(evaluation::range(first.to_i64(), last.to_i64())?)
            }
            _ => Members::Units(match usize::try_from(self.index(domain)?) {
                Ok(block) => {
                    let units = &self.table.blocks[block];
                    self.order.place_of[units[0]]..self.order.place_of[units[0]] + units.len()
                }
                Err(_) => 0..self.table.units(),
            }),
        })
    }

    /// Binds a fold's names from `depth` on in every way, until `visit` breaks.
    fn for_each(
        &mut self,
        node: &Node,
        depth: usize,
        visit: &mut dyn FnMut(&mut Self) -> Outcome<ControlFlow<()>>,
    ) -> Outcome<ControlFlow<()>> {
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
        mut take: impl FnMut(&mut Self, Value, Value) -> Outcome<()>,
    ) -> Outcome<()> {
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

    pub(super) fn fold(&mut self, fold: Fold, node: &Node) -> Outcome<Value> {
        match fold {
            Fold::Sum => self.sum(node),
            Fold::Product => {
                let mut product = Value::known(1i64);
                self.for_each_term(node, |this, kept, term| {
                    let factor = this.select(&kept, &term, &Value::known(1i64))?;
                    product = this.multiply(&product, &factor)?;
                    Ok(())
                })?;
                Ok(product)
            }
            Fold::Min => self.extreme(Arithmetic::Min, node),
            Fold::Max => self.extreme(Arithmetic::Max, node),
            Fold::All => self.none(node, true),
            Fold::Any => {
                let none = self.none(node, false)?;
                self.not(&none)
            }
        }
    }

    /// Whether the body is never true, or with `negated` never false. It stops at the first that is.
    fn none(&mut self, node: &Node, negated: bool) -> Outcome<Value> {
        let (_, filter, body) = node.fold_parts();
        let mut so_far = Value::known(true);
        let visit = &mut |this: &mut Self| {
            let reached = so_far.settled()?.is_some();
            let kept = if reached {
                this.lower(filter)?
            } else {
                this.guarded(filter)?
            };
            let found = match this.and_then(&kept, body, negated) {
                Err(stop) if !reached => Value::new(
                    RandomPoly::ZERO,
                    vec![Hazard::new(RandomPoly::one(), stop)?],
                ),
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

    fn extreme(&mut self, function: Arithmetic, node: &Node) -> Outcome<Value> {
        let (mut best, mut empty) = (Value::known(0i64), Value::known(true));
        self.for_each_term(node, |this, kept, term| {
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
        Ok(Value::new(best.poly().into_owned(), hazards))
    }
}
