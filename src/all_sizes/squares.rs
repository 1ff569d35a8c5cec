//! Writing a closed form as a sum of squares, with weights that are not negative.
//!
//! Each step subtracts something that is evidently such a sum, and goes on with the exact rest.

use itertools::Itertools;

use super::index::Sort;
use super::obstacle::Reached;
use super::prover::Prover;
use super::symbolic::Symbolic;
use super::symbols::Meaning;
use crate::algebra::{Monomial, Ratio, without};

/// Steps along one branch of the search.
const DEPTH: usize = 40;

/// `weight * root^2`; if `is_summed`, the sum of that over the indices that stand for each.
#[derive(Clone)]
pub struct Square {
    pub weight: Ratio,
    pub root: Symbolic,
    pub is_summed: bool,
}

type Squares = Reached<Option<Vec<Square>>>;

impl Prover<'_> {
    /// Squares that add up to the value, or to less.
    pub(super) fn squares(&self, value: &Symbolic) -> Squares {
        self.squares_within(value, DEPTH)
    }

    fn squares_within(&self, value: &Symbolic, depth: usize) -> Squares {
        if let Some(weight) = value.as_ratio() {
            let is_sound = !self.signs(&weight)?.negative;
            return Ok(is_sound.then(|| {
                vec![Square {
                    weight,
                    root: Symbolic::ratio(1i64),
                    is_summed: false,
                }]
            }));
        }
        for step in [
            Self::member_by_member,
            Self::completed_square,
            Self::cauchy_schwarz,
        ] {
            if depth > 0
                && let Some(squares) = step(self, value, depth - 1)?
            {
                return Ok(Some(squares));
            }
        }
        Ok(None)
    }

    /// How many values of units or blocks a letter multiplies.
    fn order(&self, letter: u32) -> usize {
        match &self.symbol(letter).meaning {
            Meaning::Sum(_, term) => term.letters().map(|letter| self.order(letter)).sum(),
            _ => 1,
        }
    }

    /// Takes the sums of products as one sum, and finds squares in its term.
    fn member_by_member(&self, value: &Symbolic, depth: usize) -> Squares {
        let is_linear = |&letter: &u32| {
            value
                .terms()
                .keys()
                .all(|letters| letters.len() == 1 || !letters.contains(&letter))
        };
        let sums = value
            .letters()
            .filter(|&letter| self.order(letter) > 1)
            .filter(is_linear)
            .collect_vec();
        let ranges = sums.iter().filter_map(|&sum| self.range_of(sum));
        let Some((sort, set)) = ranges.max_by_key(|(sort, _)| *sort == Sort::Block) else {
            return Ok(None);
        };
        let (each, mut term, mut rest) = (
            set.each(sort, &self.indices_of(value)),
            Symbolic::default(),
            value.clone(),
        );
        for sum in sums {
            if let Some(own) = self.summand(sum, each)? {
                let coefficient = value.coefficient(&[sum]);
                term = self.add(
                    term,
                    self.multiply(&own, &Symbolic::ratio(coefficient.clone()))?,
                )?;
                rest = self.subtract(rest, &Symbolic::term(&[sum], coefficient))?;
            }
        }
        let Some(mut squares) = self.squares_within(&term, depth)? else {
            return Ok(None);
        };
        let mut others = self.squares_within(&rest, depth)?;
        if others.is_none() {
            // With a = Σ L / Σ (1 / w), the sum Σ w L² is Σ w (L - a / w)² + a Σ L.
            for square in squares.iter_mut().filter(|square| !square.is_summed) {
                if self.signs(&square.weight)?.zero {
                    continue;
                }
                let inverse = Symbolic::ratio(square.weight.reciprocal(self.meter())?);
                let total = self.sum(each, &square.root)?;
                let centre = self.divide(&total, &self.sum(each, &inverse)?)?;
                square.root =
                    self.subtract(square.root.clone(), &self.multiply(&centre, &inverse)?)?;
                rest = self.add(rest, self.multiply(&centre, &total)?)?;
            }
            others = self.squares_within(&rest, depth)?;
        }
        let summed = squares.into_iter().map(|square| Square {
            is_summed: true,
            ..square
        });
        Ok(others.map(|others| summed.chain(others).collect()))
    }

    /// `a x² + x l` is `a (x + l / 2a)²`, less a square without x.
    fn completed_square(&self, value: &Symbolic, depth: usize) -> Squares {
        let is_quadratic = |&x: &u32| {
            let has_square =
                |letters: &&Monomial| letters.iter().filter(|&&letter| letter == x).count() > 1;
            value
                .terms()
                .keys()
                .filter(has_square)
                .map(|letters| letters.as_slice())
                .eq([[x, x]])
        };
        let Some(x) = value
            .letters()
            .filter(is_quadratic)
            .max_by_key(|&x| self.order(x))
        else {
            return Ok(None);
        };
        let weight = value.coefficient(&[x, x]);
        let half = weight
            .times(&2i64.into(), self.meter())?
            .reciprocal(self.meter())?;
        let mut root = self.bare(x);
        for (letters, coefficient) in value
            .terms()
            .iter()
            .filter(|(letters, _)| letters.contains(&x) && letters[..] != [x, x])
        {
            let coefficient = coefficient.times(&half, self.meter())?;
            if !self.has_sure_divisors(&coefficient)? {
                return Ok(None);
            }
            root = self.add(root, Symbolic::term(&without(letters, &[x]), coefficient))?;
        }
        if self.signs(&weight)?.negative {
            return Ok(None);
        }
        let square = self.multiply(
            &self.multiply(&root, &root)?,
            &Symbolic::ratio(weight.clone()),
        )?;
        let others = self.squares_within(&self.subtract(value.clone(), &square)?, depth)?;
        Ok(others.map(|others| {
            [Square {
                weight,
                root,
                is_summed: false,
            }]
            .into_iter()
            .chain(others)
            .collect()
        }))
    }

    /// Meets a negative multiple of (Σ u v)² with Σ u² Σ v² - (Σ u v)², for u and v centred or as they are.
    fn cauchy_schwarz(&self, value: &Symbolic, depth: usize) -> Squares {
        for x in value.letters().unique() {
            let weight = value.coefficient(&[x, x]).negated();
            let (mut binders, mut term) = (Vec::new(), self.bare(x));
            while let Some(sum) = self.lone_symbol(&term)
                && let Some((inner, own)) = self.opened(sum, &self.indices_of(value))?
            {
                binders.extend(inner);
                term = own;
            }
            let (letters, _) = term.only_term();
            if binders.is_empty()
                || letters.len() < 2
                || weight.is_zero()
                || self.signs(&weight)?.negative
            {
                continue;
            }
            let sum = |value: &Symbolic| self.sum_over(&binders, value.clone());
            let centred = |value: &Symbolic| {
                self.subtract(
                    value.clone(),
                    &self.divide(&sum(value)?, &sum(&Symbolic::one())?)?,
                )
            };
            let (u, v) = letters.split_at(letters.len() / 2);
            let (u, v) = (Symbolic::term(u, 1i64), Symbolic::term(v, 1i64));
            for (u, v) in [(centred(&u)?, centred(&v)?), (u, v)] {
                let [uu, uv, vv] =
                    [(&u, &u), (&u, &v), (&v, &v)].map(|(a, b)| sum(&self.multiply(a, b)?));
                let uv = uv?;
                let gap = self.subtract(self.multiply(&uu?, &vv?)?, &self.multiply(&uv, &uv)?)?;
                let rest = self.subtract(
                    value.clone(),
                    &self.multiply(&gap, &Symbolic::ratio(weight.clone()))?,
                )?;
                if rest.coefficient(&[x, x]).is_zero()
                    && let Some(squares) = self.squares_within(&rest, depth.min(3))?
                {
                    return Ok(Some(squares));
                }
            }
        }
        Ok(None)
    }
}
