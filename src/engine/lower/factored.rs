//! Splitting the body of a sum into factors, so that the constant ones can move outside.

use itertools::{Itertools, iproduct};
use num_rational::BigRational;

use crate::algebra::Relation;
use crate::language::typed::{Arithmetic, Formula, Node, Op, Traits, Type, Variable};

/// A body that multiplies out to more products than this is taken term by term.
const PRODUCTS: usize = 8;

/// Argument numbers that lead from a sum's body to one factor. Unlike a node, a path serves every
/// sum of the same form.
pub type Path = Vec<usize>;

/// Factors, each with whether it divides.
#[derive(Clone, Default)]
pub struct Product {
    pub negated: bool,
    pub constant: Vec<(Path, bool)>,
    pub varying: Vec<(Path, bool)>,
}

/// A sum's body as products, in which the factors that do not use the sum's name stand apart.
pub struct Factored {
    /// Each with which of the sum's free names its domain or varying factors use.
    pub products: Vec<(Product, Vec<bool>)>,
    /// For a filter `l != k`, which of its sides is `k`.
    pub excluded: Option<usize>,
}

impl Factored {
    /// `None` if the sum is best taken term by term.
    pub fn of(sum: &Node, has_unknowns: bool) -> Option<Self> {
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
        let opening = match (
            sum.free.iter().any(|free| free.ty == Type::Unit),
            has_unknowns,
        ) {
            (true, _) => Opening::Every,
            (false, true) => Opening::Centred,
            (false, false) => Opening::None,
        };
        let products = products(body, name, Path::new(), opening);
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

/// Which brackets it pays to multiply out.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Opening {
    None,
    /// Those like `y[k, s] - mean`: with unknown outcomes, the mean is a long polynomial.
    Centred,
    /// Inside a sum over another unit, which would repeat this one.
    Every,
}

/// A divisor stays whole: turning `a / (b / c)` into `a * c / b` would lose the case `c == 0`.
fn products(node: &Node, name: &Variable, path: Path, opening: Opening) -> Vec<Product> {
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
        |argument: usize| products(&node.args[argument], name, step(argument), opening);
    let times = |first: Vec<Product>, second: Vec<Product>| {
        let join = |(a, b): (&Product, &Product)| Product {
            negated: a.negated != b.negated,
            constant: [&a.constant[..], &b.constant].concat(),
            varying: [&a.varying[..], &b.varying].concat(),
        };
        iproduct!(&first, &second).map(join).collect_vec()
    };
    let is_centre = |side: &Formula| !side.depends_on(name) && side.has(Traits::OUTCOMES);
    let opens_sums = opening == Opening::Every
        || (opening == Opening::Centred && node.args.iter().any(is_centre));
    let is_two = |exponent: &Node| exponent.op == Op::Number(BigRational::from_integer(2.into()));
    let found = match node.op {
        _ if !node.depends_on(name) => Vec::new(),
        Op::Arithmetic(Arithmetic::Multiply) => times(of_argument(0), of_argument(1)),
        Op::Arithmetic(Arithmetic::Power)
            if opening == Opening::Centred && is_two(&node.args[1]) =>
        {
            Some(of_argument(0))
                .filter(|base| base.len() > 1)
                .map_or(Vec::new(), |base| times(base.clone(), base))
        }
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

pub fn follow<'n>(node: &'n Node, path: &[usize]) -> &'n Node {
    path.iter()
        .fold(node, |node, &argument| &node.args[argument])
}
