//! The same closed form at other indices, and the one spelling of a sum.

use itertools::Itertools;

use super::index::{Index, Renaming};
use super::obstacle::{Reached, Why};
use super::prover::{Prover, Workings};
use super::symbolic::Symbolic;
use super::symbols::{Meaning, Primitive};
use crate::algebra::Monomial;

/// The most indices that one symbol sums over.
const BINDERS: usize = 8;

/// Every order of some indices in which each sort keeps its place.
pub fn orders(indices: &[Index]) -> Vec<Vec<Index>> {
    let sorted = indices
        .iter()
        .copied()
        .sorted_by_key(|index| index.sort())
        .collect_vec();
    let by_sort = sorted
        .chunk_by(|a, b| a.sort() == b.sort())
        .map(|alike| alike.iter().copied().permutations(alike.len()));
    by_sort
        .multi_cartesian_product()
        .map(|order| order.concat())
        .collect()
}

impl Prover<'_> {
    /// A primitive's symbol. One whose indices can be exchanged has them in order.
    pub fn primitive(&self, primitive: Primitive, indices: &[Index]) -> u32 {
        let mut indices = indices.to_vec();
        if matches!(&primitive, Primitive::Datum { name, .. } if self.symmetric.contains(name)) {
            indices.sort();
        }
        self.symbol_for(Meaning::Primitive(primitive, indices))
    }

    /// A primitive, or the value that an assumption gives it.
    pub fn quantity(&self, primitive: Primitive, indices: &[Index]) -> Reached<Symbolic> {
        self.valued(self.primitive(primitive, indices))
    }

    /// A symbol, or the value that an assumption gives it.
    pub(super) fn valued(&self, symbol: u32) -> Reached<Symbolic> {
        let own = self.symbol(symbol);
        for (pattern, value) in &self.values {
            let general = self.symbol(*pattern);
            let is_alike = match (general.primitive_parts(), own.primitive_parts()) {
                (Some((a, _)), Some((b, _))) => a == b,
                (a, b) => a.is_none() && b.is_none() && general.depth == own.depth,
            };
            if !is_alike {
                continue;
            }
            for renaming in &Renaming::instances(&general.free, &own.free, self.meter())? {
                if self.renamed_symbol(*pattern, renaming)? == symbol {
                    return self.renamed(value, renaming);
                }
            }
        }
        Ok(self.bare(symbol))
    }

    /// With other indices, and no other change.
    pub fn renamed(&self, value: &Symbolic, renaming: &Renaming) -> Reached<Symbolic> {
        let images = value
            .symbols()
            .unique()
            .map(|symbol| Ok((symbol, self.renamed_symbol(symbol, renaming)?)));
        let images: rustc_hash::FxHashMap<u32, u32> = images.collect::<Reached<_>>()?;
        let mut renamed = Symbolic::default();
        for (letters, coefficient) in value.terms() {
            let coefficient = match coefficient
                .variables()
                .all(|symbol| images[&symbol] == symbol)
            {
                true => coefficient.clone(),
                false => coefficient
                    .renamed(&|symbol| images[&symbol], self.meter())?
                    .ok_or(Why::MayBeZero)?,
            };
            renamed.add_term(
                self.meter(),
                letters
                    .iter()
                    .map(|letter| images[letter])
                    .sorted()
                    .collect(),
                coefficient,
            )?;
        }
        Ok(renamed)
    }

    fn renamed_symbol(&self, symbol: u32, renaming: &Renaming) -> Reached<u32> {
        let known = self.symbol(symbol);
        let apply = |indices: &[Index]| {
            indices
                .iter()
                .map(|&index| renaming.apply(index))
                .collect_vec()
        };
        let key = (symbol, apply(&known.free));
        if key.1 == known.free {
            return Ok(symbol);
        }
        if let Some(&image) = self.memory.renamed.borrow().get(&key) {
            return Ok(image);
        }
        // Only its own indices are passed on, so that a sum's bound ones are left alone.
        let own = &Renaming(
            known
                .free
                .iter()
                .copied()
                .zip(key.1.iter().copied())
                .collect(),
        );
        let image = match &known.meaning {
            Meaning::Primitive(primitive, indices) => {
                self.primitive(primitive.clone(), &apply(indices))
            }
            Meaning::Sum(binders, term) => {
                let binders = binders
                    .iter()
                    .map(|&binder| own.apply(binder))
                    .collect_vec();
                self.spelled(&binders, &self.renamed(term, own)?)?.0
            }
            Meaning::Mean { term, event } => self.symbol_for(Meaning::Mean {
                term: self.renamed(term, own)?,
                event: self.renamed(event, own)?,
            }),
            Meaning::Of(function, value) => {
                self.symbol_for(Meaning::Of(*function, self.renamed(value, own)?))
            }
        };
        self.memory.renamed.borrow_mut().insert(key, image);
        Ok(image)
    }

    /// The symbol for the sum of a term, and the binders in that symbol's order. Of all the ways to
    /// number them it takes the least, so that sums which differ only in their letters get one symbol.
    pub(super) fn spelled(&self, binders: &[Index], term: &Symbolic) -> Reached<(u32, Vec<Index>)> {
        if binders.len() > BINDERS {
            return Err(Why::TooLarge.into());
        }
        let depth = term
            .symbols()
            .map(|symbol| self.symbol(symbol).depth)
            .max()
            .unwrap_or(0);
        let spellings = orders(binders).into_iter().map(|order| {
            let renaming = Renaming(
                order
                    .iter()
                    .enumerate()
                    .map(|(at, &binder)| (binder, binder.bound(depth, at)))
                    .collect(),
            );
            let bound = order
                .iter()
                .map(|&binder| renaming.apply(binder))
                .collect_vec();
            Reached::Ok((bound, self.renamed(term, &renaming)?, order))
        });
        let rank = |(bound, term, _): &(Vec<Index>, Symbolic, _)| {
            let (letters, weight): (Monomial, _) = term.only_term();
            let polys = weight
                .bottom()
                .iter()
                .map(|factor| &**factor)
                .chain([weight.top()]);
            (
                bound.clone(),
                letters,
                polys.map(|poly| poly.terms().to_vec()).collect_vec(),
            )
        };
        let (bound, term, order) = spellings
            .process_results(|all| all.min_by_key(rank))?
            .ok_or(Why::NoRule)?;
        Ok((self.symbol_for(Meaning::Sum(bound, term)), order))
    }

    /// A sum's binders and its term, with labels that stand for each and that none of `taken` has.
    pub fn opened(&self, symbol: u32, taken: &[Index]) -> Reached<Option<(Vec<Index>, Symbolic)>> {
        let known = self.symbol(symbol);
        let Meaning::Sum(binders, term) = &known.meaning else {
            return Ok(None);
        };
        let renaming = Renaming::to_each(binders, &[taken, &known.free].concat());
        Ok(Some((
            binders
                .iter()
                .map(|&binder| renaming.apply(binder))
                .collect(),
            self.renamed(term, &renaming)?,
        )))
    }

    /// The value where one index is another of its set, simplified as that allows.
    pub fn moved(&self, value: &Symbolic, from: Index, to: Index) -> Reached<Symbolic> {
        let renaming = Renaming::of(from, to);
        self.substituted(value, |symbol| {
            let known = self.symbol(symbol);
            if !known.free.contains(&from) {
                return Ok(None);
            }
            let apply = |indices: &[Index]| {
                indices
                    .iter()
                    .map(|&index| renaming.apply(index))
                    .collect_vec()
            };
            let moved = |value: &Symbolic| self.moved(value, from, to);
            let image = || match &known.meaning {
                Meaning::Primitive(primitive, indices) => {
                    self.quantity(primitive.clone(), &apply(indices))
                }
                Meaning::Sum(..) => {
                    let (binders, term) = self.opened(symbol, &[to])?.ok_or(Why::NoRule)?;
                    self.sum_over(&apply(&binders), moved(&term)?)
                }
                Meaning::Mean { term, event } => match self.inside_mean(event) {
                    Some(own) => own.mean_as_symbols(
                        &own.moved(term, from, to)?,
                        &own.off_event().moved(event, from, to)?,
                    ),
                    None => self.renamed(&self.bare(symbol), &renaming),
                },
                Meaning::Of(function, value) => self.function(*function, &moved(value)?),
            };
            self.recalled(Workings::Moved(symbol, apply(&known.free)), image)
                .map(Some)
        })
    }
}
