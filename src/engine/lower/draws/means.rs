//! The mean of a polynomial in parts, by counting.
//!
//! A product of parts that each read one entry of an exchangeable sequence has a closed form. For
//! any other product one entry is drawn, and the product is expanded again at each of its members.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::outcomes::{LongSum, WeightedSums};
use super::parts::{Expansion, Part, PartList, constant};
use super::state::Undrawn;
use crate::algebra::{Exact, Scalar};
use crate::engine::lower::Lowerer;
use crate::evaluation::{Beyond, Evaluated, Method, Stop, numbering};
use crate::language::typed::{Node, Op, Variable};

/// The closed form without replacement has a term for each way to order so many entries.
const MOST_DISTINCT: usize = 5;

/// A part's value at each member that its one entry can be.
type MemberValues = Rc<[Scalar]>;

/// A part, apart from which entries of exchangeable sequences it reads.
struct Outline {
    /// Equal for parts that are one function of those entries.
    function: usize,
    /// Each entry's sequence, by number, and its index.
    entries: Vec<(usize, i64)>,
}

/// What is known of some parts, with the draws as they are.
struct KnownMeans<'p, 'n> {
    parts: &'p PartList<'n>,
    outlines: Vec<Outline>,
    columns: FxHashMap<u32, Option<MemberValues>>,
    /// The means of products, by their functions and by which of their entries coincide.
    means: FxHashMap<SmallVec<[usize; 8]>, Scalar>,
}

impl Lowerer<'_> {
    /// The sums for a moment of one or two formulas; `None` unless they are polynomials in small parts.
    pub(super) fn counted_sums(
        &mut self,
        formulas: &[&Node],
        is_mean: bool,
    ) -> Evaluated<Option<WeightedSums>> {
        let mut sums = WeightedSums::default();
        let ended = self.over_assignments(formulas, &mut |this, chance| {
            let mut parts = PartList::default();
            let mut sides: Vec<Expansion> = formulas
                .iter()
                .map(|formula| this.expansion(formula, &mut parts))
                .try_collect()?;
            let are_small = parts
                .list
                .iter()
                .unique_by(|(part, _)| (part.node.form, part.role))
                .all(|(part, _)| !part.is_opaque());
            // Each product would list the one sequence again. With unknowns that is the lesser
            // cost, since a product's divisors cancel early.
            let undrawn = || parts.list.iter().map(|(_, undrawn)| undrawn);
            let is_in_order = undrawn().any(|entry| !entry.is_exchangeable)
                && undrawn().map(|entry| &entry.sequence).all_equal();
            if !are_small || (is_in_order && this.symbols.is_none()) {
                return Err(Beyond::Grain.into());
            }
            if !is_mean {
                sides.resize(2, sides[0].clone());
                sides.push(
                    this.multiplied(&sides[0], &sides[1])?
                        .ok_or(Beyond::Grain)?,
                );
            }
            let mut counter = this.counter(&parts)?;
            for (sum, side) in sums[1..].iter_mut().zip(&sides) {
                let mean = this.mean_of_expansion(side, &mut counter)?;
                sum.add(mean.product(chance, &this.meter)?, this)?;
            }
            Ok(())
        });
        match ended {
            Err(Stop::Beyond(Beyond::Grain)) => Ok(None),
            ended => {
                self.options.progress.record(Method::Moments);
                ended.map(|()| Some(sums))
            }
        }
    }

    fn mean_of_expansion(
        &mut self,
        expansion: &Expansion,
        counter: &mut KnownMeans,
    ) -> Evaluated<Scalar> {
        let mut sum = LongSum::default();
        for (factors, coefficient) in expansion {
            self.meter.charge(2 + factors.len() as u64)?;
            let (mut key, mut seen) = (SmallVec::new(), SmallVec::<[_; 8]>::new());
            for outline in factors.iter().map(|&part| &counter.outlines[part as usize]) {
                key.push(outline.function);
                for entry in &outline.entries {
                    seen.push(entry);
                    key.extend([
                        entry.0,
                        seen.iter().position(|other| *other == entry).unwrap_or(0),
                    ]);
                }
            }
            drop(seen);
            let mean = match counter.means.get(&key) {
                Some(mean) => mean.clone(),
                None => {
                    let mean = self.mean_of_product(factors, counter)?;
                    counter.means.insert(key, mean.clone());
                    mean
                }
            };
            sum.add(mean.product(coefficient, &self.meter)?, self)?;
        }
        sum.total(self)
    }

    fn mean_of_product(&mut self, factors: &[u32], counter: &mut KnownMeans) -> Evaluated<Scalar> {
        let parts = counter.parts;
        let waits_for = |part: u32| &parts.list[part as usize].1;
        // The product of the columns at each entry.
        let mut entries: Vec<(&Undrawn, MemberValues)> = Vec::new();
        for &part in factors {
            let undrawn = waits_for(part);
            let column = match counter.columns.get(&part) {
                Some(column) => column.clone(),
                None => {
                    let column = self.column(&parts.list[part as usize].0, undrawn)?;
                    counter.columns.insert(part, column.clone());
                    column
                }
            };
            let is_same = |other: &Undrawn| {
                other.index == undrawn.index && other.sequence == undrawn.sequence
            };
            match (column, entries.iter().position(|(other, _)| is_same(other))) {
                (Some(column), Some(place)) => {
                    entries[place].1 = self.times(&entries[place].1, &column)?
                }
                (Some(column), None) if entries.len() < MOST_DISTINCT => {
                    entries.push((undrawn, column))
                }
                _ => return self.mean_by_drawing(factors, parts, undrawn),
            }
        }

        // Different sequences are independent, as their laws are not random; so are entries with replacement.
        let mut mean = Scalar::ONE;
        while let Some((undrawn, column)) = entries.pop() {
            let own = if !undrawn.sequence.draw.uses_members_up() {
                let chances = self
                    .chances(undrawn)?
                    .into_iter()
                    .map(|(_, chance)| chance)
                    .collect_vec();
                Scalar::total(&*self.times(&column, &chances)?, &self.meter)?
            } else {
                let others =
                    entries.extract_if(.., |(other, _)| other.sequence == undrawn.sequence);
                let columns = others
                    .map(|(_, other)| other)
                    .chain([Rc::clone(&column)])
                    .collect_vec();
                let ways = (0..columns.len()).fold(Exact::ONE, |ways, taken| {
                    &ways * &Exact::from(column.len() - taken)
                });
                self.sum_over_distinct(&columns)?.scaled(&ways.recip())
            };
            mean = mean.product(&self.reduced(&own)?.into(), &self.meter)?;
        }
        Ok(mean)
    }

    /// The mean of a product is the mean, over one entry, of its means given that entry.
    fn mean_by_drawing<'n>(
        &mut self,
        factors: &[u32],
        outer: &PartList<'n>,
        undrawn: &Undrawn,
    ) -> Evaluated<Scalar> {
        let (members, mut sum) = (self.chances(undrawn)?, LongSum::default());
        self.for_each_member(undrawn, members, |this, chance| {
            let (mut parts, mut product) = (PartList::default(), constant(Scalar::ONE));
            for &part in factors {
                let factor = this.expansion_of_part(&outer.list[part as usize].0, &mut parts)?;
                product = this.multiplied(&product, &factor)?.ok_or(Beyond::Grain)?;
            }
            let mut counter = this.counter(&parts)?;
            let mean = this.mean_of_expansion(&product, &mut counter)?;
            sum.add(mean.product(chance, &this.meter)?, this)
        })?;
        Ok(self.reduced(&sum.total(self)?)?.into())
    }

    /// `None` unless the part reads this entry alone, and its sequence is exchangeable.
    fn column(&mut self, part: &Part, undrawn: &Undrawn) -> Evaluated<Option<MemberValues>> {
        if !undrawn.is_exchangeable {
            return Ok(None);
        }
        let mut values = Vec::new();
        let members = undrawn.members(&self.bindings.drawn);
        match self.for_each_member(undrawn, members, |this, _| {
            this.value_of_part(part).map(|value| values.push(value))
        }) {
            Err(Stop::Beyond(Beyond::Undrawn)) => Ok(None),
            ended => ended.map(|()| Some(values.into())),
        }
    }

    fn times(&self, a: &[Scalar], b: &[Scalar]) -> Evaluated<MemberValues> {
        a.iter()
            .zip(b)
            .map(|(a, b)| Ok(a.product(b, &self.meter)?))
            .collect()
    }

    /// The sum of the columns' product over all choices of a different member for each: the first
    /// column's member is free, less the choices in which it is that of another column.
    fn sum_over_distinct(&self, columns: &[MemberValues]) -> Evaluated<Scalar> {
        let [first, rest @ ..] = columns else {
            return Ok(Scalar::ONE);
        };
        let mut sum = Scalar::total(&**first, &self.meter)?
            .product(&self.sum_over_distinct(rest)?, &self.meter)?;
        for place in 0..rest.len() {
            let mut merged = rest.to_vec();
            merged[place] = self.times(first, &rest[place])?;
            sum = sum.sum(&self.sum_over_distinct(&merged)?.negated(), &self.meter)?;
        }
        Ok(sum)
    }

    /// Exchanging the indices of an exchangeable sequence keeps every mean. That is used for a draw
    /// only if each of its mentions, in every part, is a known entry that is not drawn.
    fn counter<'p, 'n>(&mut self, parts: &'p PartList<'n>) -> Evaluated<KnownMeans<'p, 'n>> {
        let (mut fixed, mut found) = (FxHashSet::default(), Vec::new());
        for (part, _) in &parts.list {
            self.bind_part(part);
            let (mentions, mut entries) = (mentions_in(part, &mut fixed), Vec::new());
            for mention in mentions {
                let draw = mention.entry_parts().draw.id;
                match self.scalar(mention) {
                    Err(Stop::Beyond(Beyond::Undrawn)) => match self.undrawn() {
                        undrawn if undrawn.is_exchangeable && undrawn.sequence.draw.id == draw => {
                            entries.push((mention, undrawn))
                        }
                        _ => drop(fixed.insert(draw)),
                    },
                    Err(stop @ Stop::Limit(_)) => return Err(stop),
                    _ => drop(fixed.insert(draw)),
                }
            }
            found.push(entries);
        }
        let (mut function, mut sequence) = (numbering(), numbering());
        let mut outlines = Vec::new();
        for ((part, _), mut entries) in parts.list.iter().zip(found) {
            self.meter.charge(part.node.parts as u64)?;
            entries.retain(|(_, undrawn)| !fixed.contains(&undrawn.sequence.draw.id));
            // The names that it reads elsewhere than as the index of those entries.
            let mut read = FxHashSet::default();
            for formula in part.formulas() {
                formula.visit(&mut |node| {
                    let is_entry = entries
                        .iter()
                        .any(|(mention, _)| std::ptr::eq(*mention, node));
                    if node.op == Op::Variable || !node.is_random() {
                        read.extend(node.free.iter().map(|name| name.slot));
                    }
                    !is_entry && node.is_random()
                });
            }
            let values = part
                .names()
                .zip(&part.values)
                .map(|(name, value)| read.contains(&name.slot).then_some(*value));
            outlines.push(Outline {
                function: function((
                    part.node.form,
                    part.role,
                    values.collect_vec(),
                    entries.len(),
                )),
                entries: entries
                    .into_iter()
                    .map(|(_, undrawn)| (sequence(undrawn.sequence), undrawn.index))
                    .collect(),
            });
        }
        Ok(KnownMeans {
            parts,
            outlines,
            columns: FxHashMap::default(),
            means: FxHashMap::default(),
        })
    }
}

/// The mentions of draws whose entries the part's own names settle, in the order of its text and
/// with repeats. The draws of the other mentions are added to `fixed`.
fn mentions_in<'n>(part: &Part<'n>, fixed: &mut FxHashSet<usize>) -> Vec<&'n Node> {
    let (mut open, mut mentions) = (
        part.formulas()
            .into_iter()
            .map(|formula| (formula, false))
            .collect_vec(),
        Vec::new(),
    );
    while let Some((node, is_in_moment)) = open.pop() {
        if matches!(node.op, Op::Drawn(_) | Op::Earlier(_)) {
            let is_own = |name: &Variable| part.names().any(|own| own.slot == name.slot);
            if !is_in_moment
                && !node.args.iter().any(|arg| arg.is_random())
                && matches!(node.op, Op::Drawn(_))
                && node.free.iter().all(is_own)
            {
                mentions.push(node);
            } else {
                fixed.insert(node.entry_parts().draw.id);
            }
        }
        let is_in_moment = is_in_moment || node.op.ends_randomness();
        open.extend(
            node.args
                .iter()
                .filter(|arg| arg.is_random())
                .map(|arg| (&**arg, is_in_moment)),
        );
    }
    mentions
}
