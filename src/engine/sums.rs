//! `sum`, in time that grows with the number of units even when it runs over pairs of them.

use std::rc::Rc;

use itertools::{Itertools, iproduct};

use super::Engine;
use super::atoms::RandomPoly;
use super::folds::Members;
use super::value::Value;
use crate::algebra::Scalar;
use crate::evaluation::{Outcome, Stop};
use crate::language::syntax::Relation;
use crate::language::typed::{Arithmetic, Node, Op, Type, Variable};

/// A body that multiplies out to more products than this is taken term by term.
const PRODUCTS: usize = 8;

/// Argument numbers that lead from a sum's body to one factor. Unlike a node, a path serves every
/// sum of the same form.
type Path = Vec<usize>;

/// Factors, each with whether it divides.
#[derive(Clone, Default)]
struct Product {
    negated: bool,
    constant: Vec<(Path, bool)>,
    varying: Vec<(Path, bool)>,
}

/// A sum's body as products, in which the factors that do not use the sum's name stand apart.
pub struct Factored {
    /// Each with which of the sum's free names its domain or varying factors use.
    products: Vec<(Product, Vec<bool>)>,
    /// For a filter `l != k`, which of its sides is `k`.
    excluded: Option<usize>,
}

impl Factored {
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
        // Opening a bracket pays only inside a sum over another unit, which would repeat this one.
        let is_inner = sum.free.iter().any(|free| free.ty == Type::Unit);
        let products = products(body, name, Path::new(), is_inner);
        let is_worthwhile =
            excluded.is_some() || products.iter().any(|product| !product.constant.is_empty());
        let with_relevant = |product: Product| {
            let is_used = |free| {
                domains[0].depends_on(free)
                    || product
                        .varying
                        .iter()
                        .any(|(path, _)| follow(body, path).depends_on(free))
            };
            let relevant = sum.free.iter().map(is_used).collect();
            (product, relevant)
        };
        is_worthwhile.then(|| Self {
            products: products.into_iter().map(with_relevant).collect(),
            excluded,
        })
    }
}

/// A divisor stays whole: turning `a / (b / c)` into `a * c / b` would lose the case `c == 0`.
fn products(node: &Node, name: &Variable, path: Path, opens_sums: bool) -> Vec<Product> {
    let whole = |node: &Node, path: Path, divides| match node.depends_on(name) {
        true => vec![Product {
            varying: vec![(path, divides)],
            ..Product::default()
        }],
        false => vec![Product {
            constant: vec![(path, divides)],
            ..Product::default()
        }],
    };
    let step = |argument| [&path[..], &[argument]].concat();
    let of_argument =
        |argument: usize| products(&node.args[argument], name, step(argument), opens_sums);
    let times = |first: Vec<Product>, second: Vec<Product>| {
        let join = |(a, b): (&Product, &Product)| Product {
            negated: a.negated != b.negated,
            constant: [&a.constant[..], &b.constant].concat(),
            varying: [&a.varying[..], &b.varying].concat(),
        };
        iproduct!(&first, &second).map(join).collect_vec()
    };
    let found = match node.op {
        _ if !node.depends_on(name) => Vec::new(),
        Op::Arithmetic(Arithmetic::Multiply) => times(of_argument(0), of_argument(1)),
        Op::Arithmetic(Arithmetic::Divide) => {
            times(of_argument(0), whole(&node.args[1], step(1), true))
        }
        Op::Arithmetic(sign @ (Arithmetic::Add | Arithmetic::Subtract)) if opens_sums => {
            let second = of_argument(1)
                .into_iter()
                .update(|product| product.negated ^= sign == Arithmetic::Subtract);
            of_argument(0).into_iter().chain(second).collect()
        }
        _ => Vec::new(),
    };
    if (1..=PRODUCTS).contains(&found.len()) {
        found
    } else {
        whole(node, path, false)
    }
}

fn follow<'n>(node: &'n Node, path: &[usize]) -> &'n Node {
    path.iter()
        .fold(node, |node, &argument| &node.args[argument])
}

impl Engine<'_> {
    pub(super) fn sum(&mut self, node: &Node) -> Outcome<Value> {
        let factored = self
            .factored
            .entry(node.form)
            .or_insert_with(|| Factored::of(node).map(Rc::new))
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
    fn factored_sum(&mut self, node: &Node, factored: &Factored) -> Outcome<Value> {
        let ((domains, filter, body), name) = (node.fold_parts(), &node.binds[0]);
        let members = self.members(&domains[0])?;
        let excluded = factored
            .excluded
            .map(|side| self.index(&filter.args[side]))
            .transpose()?;
        let excluded = excluded.filter(|&unit| members.has_unit(unit as usize, &self.order));
        let mut total = Value::known(0i64);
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
                true => self.remember(node, index + 1, names, whole)?,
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
        members: &Members,
        factors: &[(Path, bool)],
    ) -> Outcome<Value> {
        let mut terms = Vec::with_capacity(members.len());
        for index in 0..members.len() {
            self.bindings
                .set(&node.binds[0], members.get(index, &self.order));
            terms.push(self.product_of(node.fold_parts().2, factors)?);
        }
        self.sum_of(terms)
    }

    fn product_of(&mut self, body: &Node, factors: &[(Path, bool)]) -> Outcome<Value> {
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
