//! A formula as a polynomial in parts that read entries which are not drawn.
//!
//! Only operations that evaluate all their operands are opened, and no monomial is ever dropped,
//! though its coefficient be 0. So the formula is undefined exactly where one of the parts is.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::state::Undrawn;
use crate::algebra::{Coefficient, Scalar};
use crate::engine::lower::Lowerer;
use crate::engine::lower::value::Lowered;
use crate::evaluation::{Beyond, Evaluated, Stop};
use crate::language::typed::{Arithmetic, Fold, Node, Op, Variable};

/// A product with more terms than this is not multiplied out.
const MOST_TERMS: usize = 4_000_000;
/// Nor is a higher power.
const HIGHEST_POWER: i64 = 8;

/// The numbers of some parts, ascending.
pub type Factors = SmallVec<[u32; 4]>;

/// It always has a term without factors, so that a product keeps every part.
pub type Expansion = BTreeMap<Factors, Scalar>;

/// Which value of its node a part is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum PartRole {
    Value,
    /// One term of the sum, which is 0 unless the sum's filter holds.
    Term,
    /// One over the divisor of the quotient.
    Reciprocal,
}

#[derive(Clone)]
pub struct Part<'n> {
    pub node: &'n Node,
    pub role: PartRole,
    /// The values of its [`Self::names`].
    pub values: SmallVec<[i64; 4]>,
}

impl<'n> Part<'n> {
    pub fn names(&self) -> impl Iterator<Item = &'n Variable> + use<'n> {
        let own = self
            .node
            .binds
            .iter()
            .take(usize::from(self.role == PartRole::Term));
        self.node.free.iter().chain(own)
    }

    /// The formulas that it evaluates.
    pub fn formulas(&self) -> Vec<&'n Node> {
        match self.role {
            PartRole::Value => vec![self.node],
            PartRole::Term | PartRole::Reciprocal => {
                self.node.args[1..].iter().map(|arg| &**arg).collect()
            }
        }
    }

    /// Whether it hides a fold over draws. A sum whose domain is still to be drawn hides nothing.
    pub fn is_opaque(&self) -> bool {
        let is_waiting = self.role == PartRole::Value && self.node.op == Op::Fold(Fold::Sum);
        !is_waiting && self.formulas().into_iter().any(has_random_fold)
    }
}

fn has_random_fold(formula: &Node) -> bool {
    let is_wanted =
        |node: &Node| matches!(node.op, Op::Fold(_) | Op::Determinant) && node.varies_with_draws();
    formula.random_part(is_wanted).is_some()
}

/// The parts of some expansions, each with the first entry that it waits for.
#[derive(Default)]
pub struct PartList<'n> {
    pub list: Vec<(Part<'n>, Undrawn)>,
    numbers: FxHashMap<(u32, PartRole, SmallVec<[i64; 4]>), u32>,
}

pub fn constant(value: Scalar) -> Expansion {
    Expansion::from([(Factors::new(), value)])
}

impl Lowerer<'_> {
    pub(super) fn bind_part(&mut self, part: &Part) {
        for (name, &value) in part.names().zip(&part.values) {
            self.bindings.set(name, value);
        }
    }

    pub(super) fn value_of_part(&mut self, part: &Part) -> Evaluated<Scalar> {
        self.bind_part(part);
        let args = &part.node.args;
        match part.role {
            PartRole::Value => self.scalar(part.node),
            PartRole::Term if self.number(&args[1])?.is_zero() => Ok(Scalar::ZERO),
            PartRole::Term => self.scalar(&args[2]),
            PartRole::Reciprocal => {
                let divisor = self.lower(&args[1])?;
                match self.reciprocal(&divisor, part.node)? {
                    Lowered::Fixed(value) => Ok(value),
                    Lowered::Random(_) => Err(Beyond::Lowering.into()),
                }
            }
        }
    }

    /// A node's value in this role if the draws settle it, and otherwise a part.
    fn leaf<'n>(
        &mut self,
        node: &'n Node,
        role: PartRole,
        parts: &mut PartList<'n>,
    ) -> Evaluated<Expansion> {
        let mut part = Part {
            node,
            role,
            values: SmallVec::new(),
        };
        part.values = part.names().map(|name| self.bindings.get(name)).collect();
        let key = (node.form, role, part.values.clone());
        if !parts.numbers.contains_key(&key) {
            match self.value_of_part(&part) {
                Err(Stop::Beyond(Beyond::Undrawn)) => {
                    parts.numbers.insert(key.clone(), parts.list.len() as u32);
                    parts.list.push((part, self.undrawn()));
                }
                value => return value.map(constant),
            }
        }
        Ok(Expansion::from([
            (Factors::new(), Scalar::ZERO),
            (smallvec![parts.numbers[&key]], Scalar::ONE),
        ]))
    }

    pub(super) fn expansion_of_part<'n>(
        &mut self,
        part: &Part<'n>,
        parts: &mut PartList<'n>,
    ) -> Evaluated<Expansion> {
        self.bind_part(part);
        match part.role {
            PartRole::Value => self.expansion(part.node, parts),
            PartRole::Term => self.term(part.node, parts),
            PartRole::Reciprocal => self.leaf(part.node, part.role, parts),
        }
    }

    pub(super) fn expansion<'n>(
        &mut self,
        node: &'n Node,
        parts: &mut PartList<'n>,
    ) -> Evaluated<Expansion> {
        if !node.is_random() {
            return self.scalar(node).map(constant);
        }
        match self.opened(node, parts) {
            Ok(Some(expansion)) => Ok(expansion),
            Ok(None) | Err(Stop::Beyond(Beyond::Undrawn)) => {
                self.leaf(node, PartRole::Value, parts)
            }
            Err(stop) => Err(stop),
        }
    }

    fn opened<'n>(
        &mut self,
        node: &'n Node,
        parts: &mut PartList<'n>,
    ) -> Evaluated<Option<Expansion>> {
        use Arithmetic::{Add, Divide, Multiply, Negate, Power, Subtract};
        Ok(match (&node.op, node.args.as_slice()) {
            (Op::Arithmetic(Negate), [inner]) => Some(negated(self.expansion(inner, parts)?)),
            (Op::Arithmetic(sign @ (Add | Subtract)), [a, b]) => {
                let (mut sum, b) = (self.expansion(a, parts)?, self.expansion(b, parts)?);
                self.add_to(&mut sum, if *sign == Add { b } else { negated(b) })?;
                Some(sum)
            }
            (Op::Arithmetic(Multiply), [a, b]) => {
                let (a, b) = (self.expansion(a, parts)?, self.expansion(b, parts)?);
                self.multiplied(&a, &b)?
            }
            (Op::Arithmetic(Divide), [a, b]) if !has_random_fold(b) => {
                let (a, b) = (
                    self.expansion(a, parts)?,
                    self.leaf(node, PartRole::Reciprocal, parts)?,
                );
                self.multiplied(&a, &b)?
            }
            // The power of a small part is a small part.
            (Op::Arithmetic(Power), [base, exponent])
                if !exponent.is_random() && has_random_fold(base) =>
            {
                let exponent = self
                    .scalar(exponent)?
                    .known()
                    .ok()
                    .and_then(|exponent| exponent.to_i64());
                let Some(exponent @ 1..=HIGHEST_POWER) = exponent else {
                    return Ok(None);
                };
                let base = self.expansion(base, parts)?;
                let mut power = Some(base.clone());
                for _ in 1..exponent {
                    power = power.map_or(Ok(None), |lower| self.multiplied(&lower, &base))?;
                }
                power
            }
            (Op::If, [test, met, unmet]) => {
                let branch = if self.number(test)?.is_zero() {
                    unmet
                } else {
                    met
                };
                Some(self.expansion(branch, parts)?)
            }
            (Op::Fold(Fold::Sum), [domain, _, _]) => {
                let (members, mut sum) = (self.members(domain)?, constant(Scalar::ZERO));
                for place in 0..members.len() {
                    self.bindings
                        .set(&node.binds[0], members.get(place, &self.order));
                    let term = self.term(node, parts)?;
                    self.add_to(&mut sum, term)?;
                }
                Some(sum)
            }
            _ => None,
        })
    }

    fn term<'n>(&mut self, sum: &'n Node, parts: &mut PartList<'n>) -> Evaluated<Expansion> {
        match self.number(&sum.args[1]) {
            Ok(kept) if kept.is_zero() => Ok(constant(Scalar::ZERO)),
            Ok(_) => self.expansion(&sum.args[2], parts),
            Err(Stop::Beyond(Beyond::Undrawn)) => self.leaf(sum, PartRole::Term, parts),
            Err(stop) => Err(stop),
        }
    }

    fn add_to(
        &self,
        sum: &mut Expansion,
        terms: impl IntoIterator<Item = (Factors, Scalar)>,
    ) -> Evaluated<()> {
        for (factors, coefficient) in terms {
            self.meter.charge(2)?;
            let own = sum.entry(factors).or_insert(Scalar::ZERO);
            *own = own.sum(&coefficient, &self.meter)?;
        }
        Ok(())
    }

    /// `None` if it would have too many terms.
    pub(super) fn multiplied(&self, a: &Expansion, b: &Expansion) -> Evaluated<Option<Expansion>> {
        if a.len().saturating_mul(b.len()) > MOST_TERMS {
            return Ok(None);
        }
        // Each part of `a` is kept by its product with the constant of `b`, so no other zero is needed.
        let mut product = constant(Scalar::ZERO);
        for ((left, x), (right, w)) in a.iter().cartesian_product(b) {
            if !(x.is_zero() || w.is_zero()) || left.is_empty() || right.is_empty() {
                let factors = left.iter().merge(right).copied().collect();
                self.add_to(&mut product, [(factors, x.product(w, &self.meter)?)])?;
            }
        }
        Ok(Some(product))
    }
}

fn negated(mut expansion: Expansion) -> Expansion {
    expansion
        .values_mut()
        .for_each(|coefficient| *coefficient = coefficient.negated());
    expansion
}
