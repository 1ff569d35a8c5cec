//! `sum`, `prod`, `min`, `max`, `all` and `any`.

use std::ops::{ControlFlow, Range};
use std::rc::Rc;

use super::Engine;
use super::atoms::RandomPoly;
use super::value::{Hazard, Value, hazards_of};
use crate::Table;
use crate::algebra::Scalar;
use crate::evaluation::{self, Cause, Outcome, Stop};
use crate::language::syntax::Relation;
use crate::language::typed::{Arithmetic, Fold, Node, Op, Type, Variable};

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

    pub fn get(&self, index: usize, order: &UnitOrder) -> i64 {
        match self {
            Members::Integers(range) => range.start + index as i64,
            Members::Units(places) => order.units[places.start + index] as i64,
        }
    }
}

/// A sum's body as a product. Each factor is a path of argument numbers from the body, with whether
/// it divides; paths, unlike nodes, serve every sum of the same form.
pub struct Factors {
    constant: Vec<(Vec<usize>, bool)>,
    varying: Vec<(Vec<usize>, bool)>,
    /// For a filter `l != k`, which of its sides is `k`.
    excluded: Option<usize>,
    /// Which of the sum's free names the domain or the varying factors use.
    relevant: Vec<bool>,
}

impl Factors {
    /// `None` if the sum is best taken term by term.
    fn of(sum: &Node) -> Option<Self> {
        let ((domains, filter, body), name) = (sum.fold_parts(), &sum.binds[0]);
        let excluded = match &filter.op {
            Op::Truth(true) => None,
            Op::Chain(relations) if *relations == [Relation::Unequal] && name.ty == Type::Unit => {
                let is_name = |side: &Node| side.op == Op::Variable && side.depends_on(name);
                let is_other = |side: &Node| side.op == Op::Variable && !side.depends_on(name);
                Some((0..2).find(|&side| {
                    is_other(&filter.args[side]) && is_name(&filter.args[1 - side])
                })?)
            }
            _ => return None,
        };
        let mut factors = Self {
            constant: Vec::new(),
            varying: Vec::new(),
            excluded,
            relevant: Vec::new(),
        };
        factors.split(body, name, Vec::new(), false);
        let used = |free: &Variable| {
            domains[0].depends_on(free)
                || factors
                    .varying
                    .iter()
                    .any(|(path, _)| follow(body, path).depends_on(free))
        };
        factors.relevant = sum.free.iter().map(used).collect();
        (excluded.is_some() || !factors.constant.is_empty()).then_some(factors)
    }

    /// A divisor stays whole: turning `a / (b / c)` into `a * c / b` would lose the case `c == 0`.
    fn split(&mut self, node: &Node, name: &Variable, path: Vec<usize>, divides: bool) {
        let step = |argument| [&path[..], &[argument]].concat();
        match node.op {
            _ if !node.depends_on(name) => self.constant.push((path, divides)),
            Op::Arithmetic(function @ (Arithmetic::Multiply | Arithmetic::Divide)) if !divides => {
                self.split(&node.args[0], name, step(0), false);
                self.split(&node.args[1], name, step(1), function == Arithmetic::Divide);
            }
            _ => self.varying.push((path, divides)),
        }
    }
}

fn follow<'n>(node: &'n Node, path: &[usize]) -> &'n Node {
    path.iter()
        .fold(node, |node, &argument| &node.args[argument])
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
    fn for_each_term(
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

    fn sum(&mut self, node: &Node) -> Outcome<Value> {
        let factors = self
            .factors
            .entry(node.form)
            .or_insert_with(|| Factors::of(node).map(Rc::new))
            .clone();
        if let Some(factors) = factors {
            // The shortcut also evaluates the excluded term, so it is kept only if all is defined.
            match self.factored_sum(node, &factors) {
                Ok(sum) if factors.excluded.is_none() || sum.hazards().is_empty() => {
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
    fn factored_sum(&mut self, node: &Node, factors: &Factors) -> Outcome<Value> {
        let ((domains, filter, body), name) = (node.fold_parts(), &node.binds[0]);
        let members = self.members(&domains[0])?;
        let excluded = factors.excluded.map(|side| self.index(&filter.args[side])).transpose()?.filter(
            |&unit| matches!(&members, Members::Units(places) if places.contains(&self.order.place_of[unit as usize])),
        );
        if members.len() == usize::from(excluded.is_some()) {
            return Ok(Value::known(0i64));
        }
        let relevant = node
            .free
            .iter()
            .zip(&factors.relevant)
            .filter(|(_, relevant)| **relevant);
        let key = (
            node.form,
            true,
            relevant
                .map(|(variable, _)| self.bindings.get(variable))
                .collect(),
        );
        let mut sum = self.remember(key, node.is_random(), |this| {
            let mut terms = Vec::with_capacity(members.len());
            for index in 0..members.len() {
                this.bindings.set(name, members.get(index, &this.order));
                terms.push(this.product_of(body, &factors.varying)?);
            }
            this.sum_of(terms)
        })?;
        if let Some(unit) = excluded {
            self.bindings.set(name, unit);
            let own = self.product_of(body, &factors.varying)?;
            sum = self.subtract(&sum, &own)?;
        }
        let constant = self.product_of(body, &factors.constant)?;
        self.multiply(&constant, &sum)
    }

    fn product_of(&mut self, body: &Node, factors: &[(Vec<usize>, bool)]) -> Outcome<Value> {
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
        Ok(product.unwrap_or(Value::known(1i64)))
    }

    pub(super) fn sum_of(&mut self, values: Vec<Value>) -> Outcome<Value> {
        let fixed = values.iter().filter_map(|value| {
            if let Value::Fixed(fixed) = value {
                Some(fixed)
            } else {
                None
            }
        });
        let fixed = Scalar::total(fixed, &self.meter)?;
        if values.iter().all(|value| matches!(value, Value::Fixed(_))) {
            return Ok(Value::Fixed(fixed));
        }
        let (mut terms, mut hazards) = (RandomPoly::constant(fixed).into_terms(), Vec::new());
        for value in &values {
            if let Value::Random(random) = value {
                self.meter
                    .charge(2 * random.poly.weight() + random.hazards.len() as u64)?;
                terms.extend_from_slice(random.poly.terms());
                hazards.extend_from_slice(&random.hazards);
            }
        }
        Ok(Value::new(
            self.space.gathered(RandomPoly::from_terms(terms)),
            hazards,
        ))
    }
}
