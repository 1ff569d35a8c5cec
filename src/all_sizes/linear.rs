//! What sums and means share: both are linear, so equal ones must be told from their weights.
//!
//! Σ m / (m - 1) is Σ 1 + Σ 1 / (m - 1), though no spelling shows it. So a weight gets a symbol only
//! if it is no combination of those that already have one.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::index::{Index, Renaming};
use super::obstacle::Reached;
use super::prover::{Operation, Prover};
use super::renaming::orders;
use super::symbolic::Symbolic;
use crate::algebra::{Exact, Monomial, Poly, Ratio};

/// A polynomial by its monomials in some variables, each with the polynomial in the others that it multiplies.
fn by_monomial(
    poly: &Poly<Exact>,
    is_key: &dyn Fn(u32) -> bool,
) -> BTreeMap<Monomial, Poly<Exact>> {
    let mut parts: BTreeMap<Monomial, Vec<_>> = BTreeMap::new();
    for (variables, coefficient) in poly.terms() {
        let (key, rest) = variables
            .iter()
            .copied()
            .partition(|&variable| is_key(variable));
        parts
            .entry(key)
            .or_default()
            .push((rest, coefficient.clone()));
    }
    parts
        .into_iter()
        .map(|(key, terms)| (key, Poly::from_terms(terms)))
        .collect()
}

impl Prover<'_> {
    /// A value as a sum of products, each of what has no inner symbol and of one term. The inner
    /// figures that are `kept_together` stay in one polynomial, whose sign may be known.
    pub(super) fn separated(
        &self,
        value: &Symbolic,
        is_inner: &dyn Fn(u32) -> bool,
        kept_together: &dyn Fn(u32) -> bool,
    ) -> Reached<Vec<(Symbolic, Symbolic)>> {
        let mut products: Vec<(Symbolic, Symbolic)> = Vec::new();
        for (letters, weight) in value.terms() {
            let (inner, outer): (Monomial, Monomial) = letters
                .iter()
                .copied()
                .partition(|&letter| is_inner(letter));
            let (inner_bottom, outer_bottom): (Vec<_>, Vec<_>) = weight
                .bottom()
                .iter()
                .cloned()
                .partition(|factor| factor.variables().any(is_inner));
            let mut own: Vec<(Vec<_>, Ratio)> = Vec::new();
            for (apart, together) in by_monomial(weight.top(), &|symbol| {
                !(is_inner(symbol) && kept_together(symbol))
            }) {
                let (inside, outside): (Monomial, Monomial) =
                    apart.iter().copied().partition(|&symbol| is_inner(symbol));
                let (content, together) = together.primitive();
                let inside = Ratio::new(
                    together.times(&Poly::term(&inside, Exact::ONE)),
                    inner_bottom.clone(),
                    self.meter(),
                )?;
                match own.iter_mut().find(|(_, known)| *known == inside) {
                    Some((terms, _)) => terms.push((outside, content)),
                    None => own.push((vec![(outside, content)], inside)),
                }
            }
            for (outside, inside) in own {
                let outside = Ratio::new(
                    Poly::from_terms(outside),
                    outer_bottom.clone(),
                    self.meter(),
                )?;
                products.push((
                    Symbolic::term(&outer, outside),
                    Symbolic::term(&inner, inside),
                ));
            }
        }
        Ok(products)
    }

    /// A term as multiples of terms that have symbols, or are to have one. It is summed over `binders`,
    /// or averaged if there are none, and no multiple varies with that.
    pub(super) fn in_basis(
        &self,
        binders: &[Index],
        term: &Symbolic,
    ) -> Reached<Vec<(Symbolic, Symbolic)>> {
        let (letters, weight) = term.only_term();
        if weight.as_constant().is_some() {
            return Ok(vec![(
                Symbolic::ratio(weight),
                Symbolic::term(&letters, 1i64),
            )]);
        }
        // The same weight at other indices must be treated alike, so all are compared at the same ones.
        let of_letters = self.indices_of(&Symbolic::term(&letters, 1i64));
        let indices = (binders.iter().copied())
            .chain(binders.iter().flat_map(|binder| binder.lineage()))
            .chain(of_letters)
            .chain(self.indices_of(term))
            .unique()
            .collect_vec();
        let renaming = Renaming::to_each(&indices, &[]);
        let general = |indices: &[Index]| {
            indices
                .iter()
                .map(|&index| renaming.apply(index))
                .collect_vec()
        };
        let (indices, binders) = (general(&indices), general(binders));
        let (general_letters, weight) = self.renamed(term, &renaming)?.only_term();
        let is_inner = |symbol| match self.symbol(symbol) {
            known if binders.is_empty() => known.is_random(),
            known => known.free.iter().any(|index| binders.contains(index)),
        };
        let operation = (binders.clone(), general_letters);
        let mut stored = self
            .bases
            .borrow()
            .get(&operation)
            .cloned()
            .unwrap_or_default();
        stored.retain(|known| {
            known.variables().all(|symbol| {
                self.symbol(symbol)
                    .free
                    .iter()
                    .all(|index| indices.contains(index))
            })
        });
        // The plainest weights come first: 1 and, where there is no letter, each figure.
        let figures = stored
            .iter()
            .chain([&weight])
            .flat_map(Ratio::variables)
            .filter(|&symbol| letters.is_empty() && is_inner(symbol));
        let plain = [Poly::one()]
            .into_iter()
            .chain(figures.sorted().dedup().map(Poly::variable))
            .map(Ratio::whole);
        let basis = plain.chain(stored.iter().cloned()).unique().collect_vec();
        let back = |ratio: Ratio| {
            Reached::Ok(
                self.renamed(&Symbolic::ratio(ratio), &renaming.reversed())?
                    .coefficient(&[]),
            )
        };
        if basis.contains(&weight) {
            return Ok(vec![(Symbolic::one(), term.clone())]);
        }
        let symmetries = self.symmetries(&operation)?;
        let symmetrised = |weight: &Ratio| {
            let images = symmetries
                .iter()
                .map(|symmetry| self.renamed(&Symbolic::ratio(weight.clone()), symmetry));
            Reached::Ok(self.add_all(images)?.coefficient(&[]))
        };
        let columns: Vec<_> = basis.iter().map(symmetrised).try_collect()?;
        if let Some(multiples) = self.combination(&columns, &symmetrised(&weight)?, &is_inner)? {
            let used = multiples
                .into_iter()
                .zip(basis)
                .filter(|(multiple, _)| !multiple.is_zero());
            let parts: Vec<_> = used
                .map(|(multiple, known)| Reached::Ok((back(multiple)?, back(known)?)))
                .try_collect()?;
            let ratios = parts.iter().flat_map(|(multiple, known)| [multiple, known]);
            if ratios
                .map(|ratio| self.has_sure_divisors(ratio))
                .process_results(|mut all| all.all(|is_sure| is_sure))?
            {
                return Ok(parts
                    .into_iter()
                    .map(|(multiple, known)| {
                        (Symbolic::ratio(multiple), Symbolic::term(&letters, known))
                    })
                    .collect());
            }
        }
        self.bases
            .borrow_mut()
            .entry(operation)
            .or_default()
            .push(weight);
        Ok(vec![(Symbolic::one(), term.clone())])
    }

    /// The exchanges of an operation's binders that leave it as it is. They leave the sum of any weight so too.
    fn symmetries(&self, (binders, letters): &Operation) -> Reached<Vec<Renaming>> {
        let (term, mut found) = (Symbolic::term(letters, 1i64), Vec::new());
        for order in orders(binders) {
            let exchange = Renaming(binders.iter().copied().zip(order).collect());
            if exchange
                .0
                .iter()
                .all(|&(from, to)| exchange.apply(from) == to)
                && self.renamed(&term, &exchange)? == term
            {
                found.push(exchange);
            }
        }
        Ok(found)
    }

    /// Multiples of the basis that add up to the weight. They have no inner figure.
    fn combination(
        &self,
        basis: &[Ratio],
        weight: &Ratio,
        is_inner: &dyn Fn(u32) -> bool,
    ) -> Reached<Option<Vec<Ratio>>> {
        let meter = self.meter();
        let tops = Ratio::common_tops(&basis.iter().chain([weight]).collect_vec(), meter)?;
        let columns = tops
            .iter()
            .map(|top| by_monomial(top, is_inner))
            .collect_vec();
        let row = |key| {
            columns
                .iter()
                .map(|column| Ratio::whole(column.get(key).cloned().unwrap_or(Poly::ZERO)))
                .collect_vec()
        };
        let mut rows = columns
            .iter()
            .flat_map(BTreeMap::keys)
            .unique()
            .map(row)
            .collect_vec();
        let mut pivots: Vec<(usize, Vec<Ratio>)> = Vec::new();
        for column in 0..basis.len() {
            let usable = rows.iter().positions(|row| !row[column].is_zero());
            let Some(at) = usable.min_by_key(|&at| rows[at][column].variables().count()) else {
                continue;
            };
            let scale = rows[at][column].reciprocal(meter)?;
            let pivot: Vec<Ratio> = rows
                .swap_remove(at)
                .iter()
                .map(|cell| cell.times(&scale, meter))
                .try_collect()?;
            for row in rows.iter_mut().chain(pivots.iter_mut().map(|(_, row)| row)) {
                let multiple = row[column].negated();
                for (cell, above) in row.iter_mut().zip(&pivot).filter(|_| !multiple.is_zero()) {
                    *cell = cell.plus(&above.times(&multiple, meter)?, meter)?;
                }
            }
            pivots.push((column, pivot));
        }
        let mut multiples = vec![Ratio::from(0i64); basis.len()];
        for (column, row) in pivots {
            multiples[column] = row[basis.len()].clone();
        }
        Ok(rows
            .iter()
            .all(|row| row[basis.len()].is_zero())
            .then_some(multiples))
    }
}
