//! Sums over any index.
//!
//! A sum is linear in whatever does not depend on its index. What is left is one term, which takes
//! in the sums that it multiplies, and becomes a symbol unless a rule gives its value. Nothing here
//! takes a summed index to differ from another.

use itertools::Itertools;

use super::index::{Index, Renaming, Sort};
use super::obstacle::{Reached, Why};
use super::prover::{Prover, Workings};
use super::symbolic::Symbolic;
use super::symbols::{Meaning, Primitive};
use crate::algebra::{Exact, Monomial, Poly, Ratio, merged, without};

impl Prover<'_> {
    /// The sum of a value over all members of the set that `index` is in.
    pub fn sum(&self, index: Index, value: &Symbolic) -> Reached<Symbolic> {
        // Over one member, each of its quantities is its own sum.
        let is_alone = index.sort().is_some_and(|sort| {
            self.size(sort, index.parent())
                .is_ok_and(|size| size.is_one())
        });
        if is_alone && self.lone_symbol(value).is_none() {
            let total = |symbol| {
                self.symbol(symbol)
                    .free
                    .contains(&index)
                    .then(|| self.sum(index, &self.bare(symbol)))
                    .transpose()
            };
            match self.deeper(|| self.substituted(value, total)) {
                Err(obstacle) if obstacle.why == Why::MayBeZero => {}
                total => return total,
            }
        }
        self.add_all(
            self.separated_at(index, &self.with_remainders_reduced(value)?)?
                .into_iter()
                .map(|(outer, inner)| {
                    let total = self.recalled(Workings::Sum(index, inner.clone()), || {
                        self.sum_of_term(index, &inner)
                    })?;
                    self.multiply(&outer, &total)
                }),
        )
    }

    /// Over several indices, of which sets come before their members.
    pub fn sum_over(&self, indices: &[Index], value: Symbolic) -> Reached<Symbolic> {
        indices
            .iter()
            .rev()
            .try_fold(value, |value, &index| self.sum(index, &value))
    }

    /// A figure that ties the index to another is kept in a term of its own, as a letter is.
    fn separated_at(&self, index: Index, value: &Symbolic) -> Reached<Vec<(Symbolic, Symbolic)>> {
        let is_own = |symbol| self.symbol(symbol).free.iter().all(|set| set.holds(index));
        self.separated(
            value,
            &|symbol| self.symbol(symbol).free.contains(&index),
            &is_own,
        )
    }

    fn sum_of_term(&self, index: Index, term: &Symbolic) -> Reached<Symbolic> {
        let mut taken = [self.indices_of(term), index.lineage().collect()].concat();
        let renaming = Renaming::to_each(&[index], &taken);
        let (mut binders, mut term) = (vec![renaming.apply(index)], self.renamed(term, &renaming)?);
        // A sum over what lies in a set stays whole inside the sum over those sets, since the two cannot change places.
        let can_change_places = |letter: u32, binders: &[Index]| {
            let known = self.symbol(letter);
            let Meaning::Sum(inner, _) = &known.meaning else {
                return false;
            };
            binders.iter().any(|outer| {
                known.free.contains(outer) && !inner.iter().all(|&own| outer.holds(own))
            })
        };
        loop {
            let (letters, weight) = term.only_term();
            let Some(&letter) = letters
                .iter()
                .find(|&&letter| can_change_places(letter, &binders))
            else {
                break;
            };
            taken.extend(&binders);
            let (inner, factor) = self.opened(letter, &taken)?.ok_or(Why::NoRule)?;
            let factor = factor.only_term();
            term = Symbolic::term(
                &merged(&without(&letters, &[letter]), &factor.0),
                weight.times(&factor.1, self.meter())?,
            );
            binders.extend(inner);
        }
        binders.sort_by_key(|binder| binder.sort());
        for &binder in &binders {
            let others = binders
                .iter()
                .copied()
                .filter(|&other| other != binder)
                .collect_vec();
            if !others.iter().any(|&other| binder.holds(other))
                && let [(outer, inner)] = &self.separated_at(binder, &term)?[..]
                && let Some(total) = self.known_sum(binder, inner)?
            {
                return self.sum_over(&others, self.multiply(outer, &total)?);
            }
        }
        for &place in binders.iter().filter(|binder| binder.is_place()) {
            if !self.has_an_end(place, &term)? {
                return Err(Why::NoRule.into());
            }
        }
        let (_, binders) = self.spelled(&binders, &term)?;
        self.add_all(
            self.in_basis(&binders, &term)?
                .into_iter()
                .map(|(multiple, part)| {
                    // A plainer term may have a rule, or fall apart.
                    let (_, weight) = part.only_term();
                    let total = match part != term
                        && (weight.as_constant().is_some() || self.lone_symbol(&part).is_some())
                    {
                        true => self.sum_over(&binders, part)?,
                        false => self.valued(self.spelled(&binders, &part)?.0)?,
                    };
                    self.multiply(&multiple, &total)
                }),
        )
    }

    /// The sum of a term over one index, if a rule or an assumption gives it.
    pub(super) fn known_sum(&self, index: Index, term: &Symbolic) -> Reached<Option<Symbolic>> {
        let (sort, set) = (index.sort().ok_or(Why::NoRule)?, index.parent());
        if sort == Sort::Place {
            return self.sum_over_places(index, term);
        }
        if term.is_one() {
            return self.size(sort, set).map(Some);
        }
        if let Some(total) = self.sum_over_positions(index, term)? {
            return Ok(Some(total));
        }
        if let Some(symbol) = self.lone_symbol(term)
            && let Some(total) = self.sum_of_symbol(index, symbol)?
        {
            return Ok(Some(total));
        }
        if self.values.is_empty() {
            return Ok(None);
        }
        let (symbol, _) = self.spelled(&[index], term)?;
        Ok(Some(self.valued(symbol)?).filter(|value| *value != self.bare(symbol)))
    }

    fn sum_of_symbol(&self, index: Index, symbol: u32) -> Reached<Option<Symbolic>> {
        let (known, set) = (self.symbol(symbol), index.parent());
        if let Some((members, arm)) = self.counted(index, symbol) {
            return self.count(members, set, arm);
        }
        if self.is_every_pick(index, symbol) {
            return Ok(Some(Symbolic::one()));
        }
        // A sum passes into a mean, where it may have a value.
        if let Meaning::Mean { term, event } = &known.meaning
            && let Some(own) = self.inside_mean(event)
            && !self.indices_of(event).contains(&index)
        {
            let total = own.sum(index, term)?;
            let is_left = |symbol| {
                matches!(self.symbol(symbol).meaning, Meaning::Sum(..))
                    && self.symbol(symbol).is_random()
            };
            return (!total.symbols().any(is_left))
                .then(|| own.mean_as_symbols(&total, event))
                .transpose();
        }
        let total = match known.primitive_parts() {
            Some((primitive @ Primitive::Size(_), &[own])) if own == index => {
                self.quantity(primitive.clone(), &[set])
            }
            Some((primitive @ Primitive::Fixed(_), &[own, arm])) if own == index => {
                self.quantity(primitive.clone(), &[set, arm])
            }
            Some((&Primitive::Drawn(members), &[own, arm])) if own == index => {
                match self.count(members, set, arm)? {
                    Some(count) => Ok(count),
                    None => self.quantity(Primitive::Drawn(members), &[set, arm]),
                }
            }
            Some((&Primitive::Fixed(members) | &Primitive::Drawn(members), &[own, arm]))
                if arm == index =>
            {
                self.size(members, own)
            }
            Some((Primitive::Extra, &[group, arm])) if arm == index => {
                self.remainder(self.design.members(), group)
            }
            Some((Primitive::Assigned, &[_, arm])) if arm == index => Ok(Symbolic::one()),
            _ => return Ok(None),
        };
        total.map(Some)
    }

    /// If a symbol is how many members in `set` get an arm, or whether `set` itself does: their sort, and that arm.
    fn counted(&self, set: Index, symbol: u32) -> Option<(Sort, Index)> {
        let known = self.symbol(symbol);
        match &known.meaning {
            Meaning::Sum(binders, term) if binders.len() == 1 && binders[0].parent() == set => {
                self.counted(binders[0], self.lone_symbol(term)?)
            }
            _ => known
                .cell()
                .filter(|(member, _)| *member == set)
                .and_then(|(_, arm)| Some((set.sort()?, arm))),
        }
    }

    /// The units of a block have the positions from 1 to its size.
    fn sum_over_positions(&self, unit: Index, term: &Symbolic) -> Reached<Option<Symbolic>> {
        let is_position = |&symbol: &u32| {
            self.symbol(symbol).primitive_parts() == Some((&Primitive::Position, &[unit]))
        };
        let is_in_block =
            unit.sort() == Some(Sort::Unit) && unit.parent().sort() == Some(Sort::Block);
        match (term.as_ratio(), term.symbols().find(is_position)) {
            (Some(ratio), Some(position)) if is_in_block => {
                self.sum_of_powers(position, &ratio, &self.size(Sort::Unit, unit.parent())?)
            }
            _ => Ok(None),
        }
    }

    /// A polynomial in a position, from 1 to m. By Newton's series it is the sum of its j-th differences at 1, times binom(m, j + 1).
    pub(super) fn sum_of_powers(
        &self,
        position: u32,
        ratio: &Ratio,
        size: &Symbolic,
    ) -> Reached<Option<Symbolic>> {
        if !ratio.bottom().is_empty() || ratio.variables().any(|symbol| symbol != position) {
            return Ok(None);
        }
        let at = |place: usize| {
            ratio
                .top()
                .substituted(self.meter(), |_| Ok(Poly::constant(place.into())))
        };
        let mut differences: Vec<Poly<Exact>> =
            (1..=ratio.top().degree() + 1).map(at).try_collect()?;
        let mut total = Symbolic::default();
        for j in 1..=differences.len() {
            let ways = self.divide(
                &self.falling(size, j)?,
                &self.falling(&Symbolic::ratio(j), j)?,
            )?;
            total = self.add(
                total,
                self.multiply(
                    &ways,
                    &Symbolic::ratio(Ratio::whole(differences[0].clone())),
                )?,
            )?;
            differences = differences
                .windows(2)
                .map(|pair| pair[1].minus(&pair[0]))
                .collect();
        }
        Ok(Some(total))
    }

    /// If a symbol is a sum over the set that `member` is in, its term at that member.
    pub fn summand(&self, symbol: u32, member: Index) -> Reached<Option<Symbolic>> {
        let Some((mut binders, term)) = self.opened(symbol, &[member])? else {
            return Ok(None);
        };
        let Some(at) = binders.iter().position(|binder| {
            (binder.sort(), binder.parent()) == (member.sort(), member.parent())
        }) else {
            return Ok(None);
        };
        let binder = binders.remove(at);
        let others = binders
            .iter()
            .map(|&other| Renaming::of(binder, member).apply(other))
            .collect_vec();
        self.sum_over(&others, self.moved(&term, binder, member)?)
            .map(Some)
    }

    /// The sort and the set that a sum's outermost index runs over.
    pub fn range_of(&self, symbol: u32) -> Option<(Sort, Index)> {
        match &self.symbol(symbol).meaning {
            Meaning::Sum(binders, _) => Some((binders[0].sort()?, binders[0].parent())),
            _ => None,
        }
    }

    /// A member gets one arm. So beside `T[k, t]`, a sum over the arms s of `T[k, s]` and more has only its term at t.
    pub(super) fn with_one_arm_each(
        &self,
        letters: &Monomial,
        weight: &Ratio,
    ) -> Reached<Option<Symbolic>> {
        for &letter in letters {
            for &member in &self.symbol(letter).responders {
                let others = without(letters, &[letter]);
                let arm_in = |letters: &[u32]| {
                    letters
                        .iter()
                        .filter_map(|&other| self.symbol(other).cell())
                        .filter(|cell| cell.0 == member)
                        .map(|cell| cell.1)
                        .collect_vec()
                };
                let given = arm_in(&others).first().copied();
                if given.is_none()
                    && !others
                        .iter()
                        .any(|&other| self.symbol(other).responders.contains(&member))
                {
                    continue;
                }
                let rest = Symbolic::term(&others, weight.clone());
                let (mut binders, mut term) = self
                    .opened(letter, &self.indices_of(&rest))?
                    .ok_or(Why::NoRule)?;
                let own = arm_in(&term.only_term().0)
                    .into_iter()
                    .find(|arm| binders.contains(arm));
                if let Some((own, given)) = own.zip(given) {
                    binders.retain(|&binder| binder != own);
                    term = self.moved(&term, own, given)?;
                }
                return self
                    .sum_over(&binders, self.multiply(&term, &rest)?)
                    .map(Some);
            }
        }
        Ok(None)
    }
}
