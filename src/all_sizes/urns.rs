//! What each draw supplies: that an entry is defined, and the chance that distinct places get given members.
//!
//! A law that is covered reads nothing random, and not its own index. So sequences are independent
//! of one another and of the assignment, and the places of one are alike.

use std::rc::Rc;

use itertools::{Either, Itertools};

use super::index::{Index, Sort};
use super::obstacle::{Obstacle, Reached, Why};
use super::prover::{CoveredLaw, Entity, Naming, Prover};
use super::symbolic::Symbolic;
use super::symbols::Primitive;
use crate::algebra::Signs;
use crate::language::draw::DrawParts;
use crate::language::typed::{Node, Op, Traits, Type};

/// A law at all its arguments: one sequence.
pub struct Urn {
    /// Its place in the attempt's list.
    law: usize,
    arguments: Vec<Index>,
    /// Where the law's formulas are read.
    naming: Naming,
    pub members: Sort,
    pub set: Index,
}

/// Whether the chance of a member is the same at each place, whatever was drawn before.
fn is_independent(parts: &DrawParts) -> bool {
    !parts.draw.uses_members_up()
}

/// What is in the way of a law, if anything is.
fn uncovered(parts: &DrawParts) -> Option<&'static str> {
    // A set that an `if` chose could be another where two arguments coincide.
    let mut is_plain = true;
    parts.domain.visit(&mut |node| {
        is_plain &= matches!(
            node.op,
            Op::Variable | Op::Units | Op::Blocks | Op::Clusters | Op::BlockOf | Op::ClusterOf
        );
        is_plain
    });
    let reads = |traits| parts.law().iter().any(|part| part.has(traits));
    if !is_plain {
        Some("a draw from other than units, clusters or blocks")
    } else if reads(Traits::DRAWS) {
        Some("a draw whose chances read draws")
    } else if reads(Traits::RANDOM | Traits::DESIGN) {
        Some("a draw whose chances read the assignment")
    } else if parts.law().iter().any(|part| part.depends_on(parts.place)) {
        Some("a draw whose chances read its index")
    } else if !is_independent(parts) && parts.weight.depends_on(parts.member) {
        Some("a draw with weights and without replacement")
    } else {
        None
    }
}

impl Prover<'_> {
    /// The sequence that an entry is of. Its weights are shown to be valid.
    pub(super) fn urn_of(&self, entry: &Node, naming: &Naming) -> Reached<Urn> {
        let parts = entry.draw_parts();
        if let Some(what) = uncovered(&parts) {
            return Err(Why::Design(what).into());
        }
        let (mut numbers, mut arguments) = (Vec::new(), Vec::new());
        for argument in parts.arguments {
            numbers.push(match argument.ty {
                Type::Number => Some(self.whole_argument(argument, naming)?),
                _ => {
                    arguments.push(self.index(argument, naming)?);
                    None
                }
            });
        }
        let types = |entry: &Node| {
            let arguments = entry.draw_parts().arguments.iter();
            arguments.map(|argument| argument.ty).collect_vec()
        };
        let known = self.attempt.laws.borrow().iter().position(|law| {
            law.entry.op == entry.op && law.numbers == numbers && types(&law.entry) == types(entry)
        });
        let law = known.unwrap_or_else(|| {
            let mut laws = self.attempt.laws.borrow_mut();
            let entry = entry.clone();
            laws.push(CoveredLaw { entry, numbers }.into());
            laws.len() - 1
        });
        let urn = self.urn(law, &arguments)?;
        match self.signs_of(&self.total_weight(&urn)?)? {
            Signs::POSITIVE => Ok(urn),
            _ => Err(Why::Weights.into()),
        }
    }

    fn whole_argument(&self, argument: &Node, naming: &Naming) -> Reached<Entity> {
        let named = (argument.op == Op::Variable).then(|| naming.get(&argument.free[0]));
        match (self.integer(argument, naming), named) {
            (Ok(number), _) => Ok(Entity::Integer(number)),
            (_, Some(whole @ Entity::Whole(_))) => Ok(whole),
            _ => Err(Why::Design("a draw with such a number as its argument").into()),
        }
    }

    fn law(&self, number: usize) -> Rc<CoveredLaw> {
        self.attempt.laws.borrow()[number].clone()
    }

    fn urn(&self, number: usize, arguments: &[Index]) -> Reached<Urn> {
        let (law, mut indices) = (self.law(number), arguments.iter().copied());
        let (parts, mut naming) = (law.entry.draw_parts(), Naming::default());
        for (parameter, number) in parts.parameters.iter().zip(&law.numbers) {
            let value = number.or_else(|| indices.next().map(Entity::Index));
            naming = naming.with(parameter, value.ok_or(Why::NoRule)?);
        }
        let (members, set) = self.members_of(parts.domain, &naming)?.ok_or(Why::NoRule)?;
        Ok(Urn {
            law: number,
            arguments: arguments.to_vec(),
            naming,
            members,
            set,
        })
    }

    pub(super) fn pick(&self, urn: &Urn, place: Index, member: Index) -> Symbolic {
        let picked = Primitive::Picked {
            law: urn.law,
            from: urn.set.sort(),
        };
        self.bare(self.primitive(picked, &[&urn.arguments[..], &[place, member]].concat()))
    }

    /// It is 0 for a member that the `if` leaves out. Without replacement the others weigh the same, and here 1.
    fn weight(&self, urn: &Urn, member: Index) -> Reached<Symbolic> {
        let law = self.law(urn.law);
        let parts = law.entry.draw_parts();
        let naming = &urn.naming.with(parts.member, Entity::Index(member));
        let passes = self.number(parts.filter, naming)?;
        let (weight, allowed) = if is_independent(&parts) {
            let own = &|naming: &Naming| self.number(parts.weight, naming);
            let none = &|_: &Naming| Ok(Symbolic::default());
            (
                self.choose(&passes, naming, own, none)?,
                Signs::NOT_NEGATIVE,
            )
        } else {
            (self.number(parts.weight, naming)?, Signs::POSITIVE)
        };
        if !self.signs_of(&weight)?.is_within(allowed) {
            return Err(Why::Weights.into());
        }
        Ok(if is_independent(&parts) {
            weight
        } else {
            passes
        })
    }

    fn total_weight(&self, urn: &Urn) -> Reached<Symbolic> {
        let named = urn.naming.indices();
        self.over_members(urn.members, urn.set, &named, &named, &|member| {
            self.weight(urn, member)
        })
    }

    /// An entry's place, as an index or else as a number. It is shown to be one of the sequence's
    /// and, without replacement, to come before the members run out.
    pub(super) fn place_of(
        &self,
        entry: &Node,
        urn: &Urn,
        naming: &Naming,
    ) -> Reached<Either<Index, Symbolic>> {
        let law = self.law(urn.law);
        let (parts, index) = (law.entry.draw_parts(), entry.draw_parts().index);
        if !parts.draw.is_sequence {
            return Ok(Either::Left(Index::TABLE));
        }
        let mut limits = Vec::new();
        if !is_independent(&parts) {
            limits.push(self.total_weight(urn)?);
        }
        let (sort, set) = match parts.places.op {
            Op::Naturals | Op::Range => {
                if parts.places.op == Op::Range {
                    let (first, last) = self.ends(parts.places, &urn.naming)?;
                    limits.push(Some(last).filter(|_| first.is_one()).ok_or(Why::NoRule)?);
                }
                let number = self.number(index, naming)?;
                return self.numbered_place(number, &limits, naming.guard.as_ref());
            }
            Op::Arms => (Sort::Arm, Index::TABLE),
            _ => (self.members_of(parts.places, &urn.naming)?).ok_or(Why::NoRule)?,
        };
        let place = self.index(index, naming)?;
        let mut is_defined =
            place.sort() == Some(sort) && (set == Index::TABLE || set.holds(place));
        for limit in limits {
            is_defined &= self.is_at_most(&self.size(sort, set)?, &limit)?;
        }
        is_defined
            .then_some(Either::Left(place))
            .ok_or(Why::NoEntry.into())
    }

    /// The mean of a product of picks, whose indices are the same or known to differ. In one sequence, j
    /// distinct places get their members with the product of those members' shares of the weight. Without
    /// replacement, every list of j distinct members is as likely as another, which is 1 / (size)_j.
    pub(super) fn chance_of_picks(&self, picks: &[u32]) -> Reached<Symbolic> {
        let mut sequences: Vec<(Urn, Vec<(Index, Index)>)> = Vec::new();
        for pick in picks.iter().unique().map(|&pick| self.symbol(pick)) {
            let Some((&Primitive::Picked { law, .. }, [arguments @ .., place, member])) =
                pick.primitive_parts()
            else {
                return Err(Why::NoRule.into());
            };
            let is_own = |urn: &Urn| urn.law == law && urn.arguments == arguments;
            match sequences.iter_mut().find(|(urn, _)| is_own(urn)) {
                Some((_, cells)) => cells.push((*place, *member)),
                None => sequences.push((self.urn(law, arguments)?, vec![(*place, *member)])),
            }
        }
        for [(a, _), (b, _)] in sequences.iter().array_combinations() {
            self.show_apart(a, b)?;
        }
        self.multiply_all(sequences.iter().map(|(urn, cells)| {
            let is_independent = is_independent(&self.law(urn.law).entry.draw_parts());
            for [a, b] in cells.iter().array_combinations() {
                let is_told = |a: Index, b: Index| a == b || a.differs_from(b);
                if !is_told(a.0, b.0) || !is_told(a.1, b.1) {
                    return Err(Why::NoRule.into());
                }
                if a.0 == b.0 || (a.1 == b.1 && !is_independent) {
                    return Ok(Symbolic::default());
                }
            }
            let total = self.total_weight(urn)?;
            let weights = cells.iter().map(|&(_, member)| self.weight(urn, member));
            match is_independent {
                true => self.multiply_all(weights.map(|weight| self.divide(&weight?, &total))),
                // A sum that leaves out equal arguments is worked out with them too, where the pool
                // may run out. The picks of such an entry have no mean that agrees with their total being 1.
                false if !self.is_at_most(&Symbolic::ratio(cells.len()), &total)? => {
                    Err(Why::SmallGroup.into())
                }
                false => self.share(&self.multiply_all(weights)?, &total, cells.len()),
            }
        }))
    }

    /// Two sequences of one draw must differ in an argument. A block may be the whole table, and two names one number.
    fn show_apart(&self, a: &Urn, b: &Urn) -> Reached<()> {
        let (first, second) = (self.law(a.law), self.law(b.law));
        let differ = |(a, b): (&(usize, Entity), &(usize, Entity))| match (a.1, b.1) {
            (Entity::Index(a), Entity::Index(b)) => a.differs_from(b),
            (Entity::Integer(a), Entity::Integer(b)) => a != b,
            _ => false,
        };
        let id = |law: &CoveredLaw| law.entry.draw_parts().draw.id;
        let are_apart =
            id(&first) != id(&second) || a.naming.bound.iter().zip(&b.naming.bound).any(differ);
        let unsure = Why::Design("two sequences of a draw that may be the same");
        (are_apart.then_some(())).ok_or_else(|| Obstacle::from(unsure).at(&first.entry))
    }
}
