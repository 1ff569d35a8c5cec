//! Atoms: the variables of the polynomial that a random formula is lowered to.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::layout::Layout;
use super::numbers;
use crate::algebra::{Exact, Monomial, Poly, Relation, Scalar, merged};
use crate::budget::{Limit, Meter, caps};
use crate::evaluation::{Beyond, Evaluated};
use crate::language::typed::Arithmetic;

/// Steps for one value of [`Function::Other`].
const WORK_PER_VALUE: u64 = 200_000;

/// A polynomial in atoms. The indicator that member `k` gets arm `s` is variable `k * arms + s`;
/// the other atoms follow, each after those that it is made of.
pub type RandomPoly = Poly<Scalar>;

#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    /// The sum of the weights of those members of one cohort that get one arm.
    Total {
        cohort: usize,
        arm: usize,
        weights: Vec<(usize, Scalar)>,
    },
    /// A number for each pattern of one group, such as a count or its reciprocal.
    ByPattern { group: usize, values: Vec<Exact> },
    /// A bracketed sum in which each term lies within one group, and has no indicator.
    Sum(RandomPoly),
    /// A function whose mean cannot be had from moments.
    Opaque(Function, Vec<RandomPoly>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Function {
    /// A bracket that would be too large to multiply out.
    Identity,
    /// Its value at zero is arbitrary: a hazard records that case.
    Reciprocal,
    /// 1 if the argument stands in this relation to zero, else 0.
    Test(Relation),
    Max,
    Floor,
    /// A function that the walk cannot compile. Where it is undefined it is 0, and a hazard records that.
    Other(Arithmetic),
}

impl Function {
    pub fn of(self, args: &[Exact]) -> Evaluated<Exact> {
        Ok(match self {
            Function::Reciprocal if !args[0].is_zero() => args[0].recip(),
            Function::Identity | Function::Reciprocal => args[0].clone(),
            Function::Test(relation) => relation.accepts(args[0].sign()).into(),
            Function::Max => args[0].clone().max(args[1].clone()),
            Function::Floor => args[0].floor(),
            Function::Other(function) => {
                // A costly value is left to the evaluator that counts such work.
                let value = numbers::apply(
                    function,
                    &args[0],
                    &args[args.len() - 1],
                    &Meter::allowing(WORK_PER_VALUE),
                );
                value.map_err(|_| Beyond::Lowering)?.unwrap_or(Exact::ZERO)
            }
        })
    }
}

impl Atom {
    pub fn parts(&self) -> &[RandomPoly] {
        match self {
            Atom::Total { .. } | Atom::ByPattern { .. } => &[],
            Atom::Sum(poly) => std::slice::from_ref(poly),
            Atom::Opaque(_, args) => args,
        }
    }
}

/// Which groups a value depends on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Nothing,
    Group(usize),
    Wide,
}

/// What is known of an atom, or of a product or sum of them, without opening it.
#[derive(Debug, Clone, Copy)]
pub struct Facts {
    pub reach: Reach,
    pub opaque: bool,
    /// It holds an opaque function of several groups, so it cannot be taken group by group.
    pub entangled: bool,
    /// It holds unknown outcomes.
    pub symbolic: bool,
}

impl Facts {
    const CONSTANT: Self = Self {
        reach: Reach::Nothing,
        opaque: false,
        entangled: false,
        symbolic: false,
    };

    fn within(group: usize) -> Self {
        Self {
            reach: Reach::Group(group),
            ..Self::CONSTANT
        }
    }

    pub fn and(self, other: Self) -> Self {
        let reach = match (self.reach, other.reach) {
            (Reach::Nothing, reach) | (reach, Reach::Nothing) => reach,
            (a, b) if a == b => a,
            _ => Reach::Wide,
        };
        Self {
            reach,
            opaque: self.opaque || other.opaque,
            entangled: self.entangled || other.entangled,
            symbolic: self.symbolic || other.symbolic,
        }
    }
}

/// With more groups than this, a table for each would take more memory than it saves time.
const GROUPS_WITH_TABLES: usize = 1 << 14;

/// A layout and the atoms made on it so far.
#[derive(Debug, Default)]
pub struct Space {
    pub layout: Layout,
    /// Each with its facts and its degree.
    atoms: Vec<(Arc<Atom>, Facts, usize)>,
    /// Shared out by group, and last for wide atoms. Small tables stay in cache while a group is worked on.
    numbers: Vec<FxHashMap<Arc<Atom>, u32>>,
    /// For each of the first groups, the first few monomials whose mean was found.
    pub known_means: Vec<Mutex<Vec<(Monomial, Scalar)>>>,
    /// Bits that atoms may still gain by having their fractions scaled to whole numbers.
    pub(super) room_to_scale: u64,
}

impl Space {
    pub fn new(layout: Layout) -> Self {
        let groups = layout.groups.len().min(GROUPS_WITH_TABLES);
        let (numbers, known_means) = (
            vec![FxHashMap::default(); groups + 1],
            (0..groups).map(|_| Mutex::default()).collect(),
        );
        Self {
            layout,
            atoms: Vec::new(),
            numbers,
            known_means,
            room_to_scale: caps::COMMON_DENOMINATOR_BITS,
        }
    }

    fn indicators(&self) -> u32 {
        (self.layout.cohort_of.len() * self.layout.arms) as u32
    }

    pub fn indicator(&self, member: usize, arm: usize) -> u32 {
        (member * self.layout.arms + arm) as u32
    }

    /// The member and the arm, if the variable is an indicator.
    pub fn as_indicator(&self, variable: u32) -> Option<(usize, usize)> {
        (variable < self.indicators()).then(|| {
            (
                variable as usize / self.layout.arms,
                variable as usize % self.layout.arms,
            )
        })
    }

    /// `None` for an indicator.
    pub fn atom(&self, variable: u32) -> Option<&Atom> {
        variable
            .checked_sub(self.indicators())
            .map(|index| &*self.atoms[index as usize].0)
    }

    /// A total or an indicator as `(member, arm, weight)` entries. The weights must be known.
    pub fn weights_of(&self, variable: u32) -> Vec<(usize, usize, Exact)> {
        let known = |weight: &Scalar| {
            weight
                .known()
                .expect("unknown outcomes are never walked")
                .clone()
        };
        match self.atom(variable) {
            Some(Atom::Total { arm, weights, .. }) => weights
                .iter()
                .map(|(member, weight)| (*member, *arm, known(weight)))
                .collect(),
            _ => self
                .as_indicator(variable)
                .map(|(member, arm)| (member, arm, Exact::ONE))
                .into_iter()
                .collect(),
        }
    }

    /// The variable for an atom; equal atoms get the same one.
    pub fn intern(&mut self, atom: Atom) -> u32 {
        let inner = atom
            .parts()
            .iter()
            .fold(Facts::CONSTANT, |facts, part| facts.and(self.facts(part)));
        let facts = match &atom {
            Atom::Total {
                cohort, weights, ..
            } => Facts {
                symbolic: weights.iter().any(|(_, weight)| !weight.is_known()),
                ..Facts::within(self.layout.cohorts[*cohort].group)
            },
            Atom::ByPattern { group, .. } => Facts::within(*group),
            Atom::Sum(_) => inner,
            Atom::Opaque(..) => Facts {
                opaque: true,
                entangled: inner.reach == Reach::Wide,
                ..inner
            },
        };
        let home = match facts.reach {
            Reach::Group(group) => group % GROUPS_WITH_TABLES,
            Reach::Nothing | Reach::Wide => self.numbers.len() - 1,
        };
        if let Some(&variable) = self.numbers[home].get(&atom) {
            return variable;
        }
        let (variable, atom) = (self.indicators() + self.atoms.len() as u32, Arc::new(atom));
        let degree = match &*atom {
            Atom::ByPattern { .. } => 0,
            Atom::Sum(poly) => self.degree(poly),
            Atom::Total { .. } | Atom::Opaque(..) => 1,
        };
        self.atoms.push((Arc::clone(&atom), facts, degree));
        self.numbers[home].insert(atom, variable);
        variable
    }

    /// The degree in totals and indicators, once bracketed sums are multiplied out.
    pub fn degree(&self, poly: &RandomPoly) -> usize {
        let of_variable = |variable: &u32| {
            variable
                .checked_sub(self.indicators())
                .map_or(1, |index| self.atoms[index as usize].2)
        };
        let of_term = |(monomial, _): &(Monomial, Scalar)| {
            monomial
                .iter()
                .map(of_variable)
                .fold(0, usize::saturating_add)
        };
        poly.terms().iter().map(of_term).max().unwrap_or(0)
    }

    pub fn facts_of(&self, monomial: &[u32]) -> Facts {
        monomial.iter().fold(Facts::CONSTANT, |facts, &variable| {
            facts.and(match self.as_indicator(variable) {
                Some((member, _)) => Facts::within(self.layout.group_of(member)),
                None => self.atoms[(variable - self.indicators()) as usize].1,
            })
        })
    }

    pub fn facts(&self, poly: &RandomPoly) -> Facts {
        poly.terms()
            .iter()
            .fold(Facts::CONSTANT, |facts, (monomial, coefficient)| {
                facts.and(self.facts_of(monomial)).and(Facts {
                    symbolic: !coefficient.is_known(),
                    ..Facts::CONSTANT
                })
            })
    }

    /// Every variable that these polynomials are made of, at any depth; parts come first.
    pub fn variables_in<'p>(
        &self,
        polys: impl IntoIterator<Item = &'p RandomPoly>,
    ) -> BTreeSet<u32> {
        let mut found = FxHashSet::default();
        let mut open = polys.into_iter().flat_map(Poly::variables).collect_vec();
        while let Some(variable) = open.pop() {
            if found.insert(variable) {
                open.extend(
                    self.atom(variable)
                        .into_iter()
                        .flat_map(Atom::parts)
                        .flat_map(Poly::variables),
                );
            }
        }
        found.into_iter().collect()
    }

    /// Whether a polynomial is built only from parts that are never negative.
    pub fn is_plainly_not_negative(&self, poly: &RandomPoly) -> bool {
        let of_number = |number: &Scalar| number.known().is_ok_and(|number| number.sign().is_ge());
        let of_variable = |variable: &u32| match self.atom(*variable) {
            None | Some(Atom::Opaque(Function::Test(_), _)) => true,
            Some(Atom::Total { weights, .. }) => {
                weights.iter().all(|(_, weight)| of_number(weight))
            }
            Some(Atom::ByPattern { values, .. }) => values.iter().all(|value| value.sign().is_ge()),
            Some(Atom::Sum(inner)) => self.is_plainly_not_negative(inner),
            Some(Atom::Opaque(..)) => false,
        };
        poly.terms().iter().all(|(monomial, coefficient)| {
            of_number(coefficient) && monomial.iter().all(of_variable)
        })
    }

    /// A product, multiplied out.
    pub fn expanded(&self, a: &RandomPoly, b: &RandomPoly, meter: &Meter) -> Evaluated<RandomPoly> {
        a.afford_product(b, meter)?;
        let product = a.times_by(b, |a, b| self.monomial_product(a, b));
        let is_power = |(monomial, _): &(Monomial, Scalar)| {
            monomial
                .windows(caps::DEGREE + 1)
                .any(|run| run[0] == run[caps::DEGREE])
        };
        if product.terms().iter().any(is_power) {
            Err(Limit::Degree.into())
        } else {
            Ok(product)
        }
    }

    /// A member gets one arm: its indicator is its own square, and excludes its others.
    fn monomial_product(&self, a: &[u32], b: &[u32]) -> Option<Monomial> {
        let mut product = merged(a, b);
        if product
            .get(1)
            .is_some_and(|&second| second < self.indicators())
        {
            product.dedup_by(|a, b| a == b && *a < self.indicators());
            let members = product
                .iter()
                .map_while(|&variable| self.as_indicator(variable));
            if members.tuple_windows().any(|(a, b)| a.0 == b.0) {
                return None;
            }
        }
        Some(product)
    }
}
