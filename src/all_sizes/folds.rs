//! Operations that bind names: sums, products, and the entries of vectors.

use itertools::Itertools;

use super::index::{Index, Sort};
use super::obstacle::{Reached, Why};
use super::prover::{Entity, Naming, Prover};
use super::symbolic::Symbolic;
use crate::algebra::Relation;
use crate::language::typed::{Fold, Node, Op, Type};

type TermAt<'t> = &'t dyn Fn(Index) -> Reached<Symbolic>;

/// The most integers in a range, and rows in a determinant.
const RANGE: i64 = 1_000;
const ROWS: usize = 5;

impl Prover<'_> {
    /// The values of a domain whose size is a number.
    pub(super) fn listed(&self, domain: &Node, naming: &Naming) -> Reached<Vec<Entity>> {
        match domain.op {
            Op::Arms => Ok((0..self.attempt.arms.ok_or(Why::EveryArm)?)
                .map(|arm| Entity::Index(Index::arm(arm)))
                .collect()),
            Op::Range => {
                let (first, last) = (
                    self.integer(&domain.args[0], naming)?,
                    self.integer(&domain.args[1], naming)?,
                );
                if last.saturating_sub(first) > RANGE {
                    return Err(Why::TooLarge.into());
                }
                Ok((first..=last).map(Entity::Integer).collect())
            }
            _ => Err(Why::NoRule.into()),
        }
    }

    /// The sort and the set that a domain runs over, if their number is a symbol.
    pub(super) fn members_of(
        &self,
        domain: &Node,
        naming: &Naming,
    ) -> Reached<Option<(Sort, Index)>> {
        let (sort, set) = match (&domain.op, domain.ty) {
            (Op::Arms, _) => {
                return Ok(self
                    .attempt
                    .arms
                    .is_none()
                    .then_some((Sort::Arm, Index::TABLE)));
            }
            (Op::Blocks, _) => (Sort::Block, Index::TABLE),
            (Op::Clusters, _) => (Sort::Cluster, self.index(&domain.args[0], naming)?),
            (_, Type::Set) => (Sort::Unit, self.index(domain, naming)?),
            _ => return Ok(None),
        };
        self.levels_in(set)
            .contains(&sort)
            .then_some(Some((sort, set)))
            .ok_or(Why::NoRule.into())
    }

    /// What a formula can tell from other things of its sort.
    pub(super) fn named_in(&self, node: &Node, naming: &Naming) -> Vec<Index> {
        let own = node
            .free
            .iter()
            .filter_map(|name| naming.find(name)?.index());
        let of_guard = naming.guard.iter().flat_map(|guard| self.indices_of(guard));
        let own = own.chain(naming.supposed_members());
        own.flat_map(Index::lineage).chain(of_guard).collect()
    }

    /// Those of `named` that are members of a set. Any formula can name the numbered arms.
    pub(super) fn named_members(&self, sort: Sort, set: Index, named: &[Index]) -> Vec<Index> {
        let all = (0..self.numbered_arms())
            .map(Index::arm)
            .chain(named.iter().copied());
        all.filter(|index| (index.sort(), index.parent()) == (Some(sort), set))
            .unique()
            .collect()
    }

    /// A member of a set, of which nothing is known but what is known of each.
    pub(super) fn another(&self, sort: Sort, set: Index, taken: &[Index]) -> Index {
        let of_event = self.event.iter().flat_map(|event| &event.indices);
        set.unnamed(sort, &taken.iter().chain(of_event).copied().collect_vec())
    }

    pub(super) fn fold(&self, fold: Fold, node: &Node, naming: &Naming) -> Reached<Symbolic> {
        let (domains, filter, body) = node.fold_parts();
        if matches!(fold, Fold::Min | Fold::Max | Fold::Nth) {
            return Err(Why::NoRule.into());
        }
        if fold == Fold::Sum && is_over_pairs(node) {
            return self.summed(node, naming, &|naming| {
                self.summed(body, naming, &|naming| self.half_of_a_pair(node, naming))
            });
        }
        // `any` is the opposite of a product of opposites.
        let opposite_if_any = |value: Symbolic| {
            if fold == Fold::Any {
                self.opposite(&value)
            } else {
                Ok(value)
            }
        };
        let term = |naming: &Naming| {
            let kept = &|naming: &Naming| opposite_if_any(self.number(body, naming)?);
            self.choose(&self.number(filter, naming)?, naming, kept, &|_| {
                Ok(Symbolic::ratio(fold != Fold::Sum))
            })
        };
        opposite_if_any(match (fold, self.members_of(&domains[0], naming)?) {
            (Fold::Sum, _) => self.summed(node, naming, &term)?,
            // A product of indicators is 1 if none of them falls short.
            (Fold::All | Fold::Any, Some(_)) => self.compared(
                &self.summed(node, naming, &|naming| self.opposite(&term(naming)?))?,
                Relation::Equal,
            )?,
            _ => self.multiply_all(
                self.listed(&domains[0], naming)?
                    .into_iter()
                    .map(|value| term(&naming.with(&node.binds[0], value))),
            )?,
        })
    }

    /// The sum of a term over the one name that a fold or a vector binds.
    pub(super) fn summed(
        &self,
        node: &Node,
        naming: &Naming,
        term: &dyn Fn(&Naming) -> Reached<Symbolic>,
    ) -> Reached<Symbolic> {
        let (domain, named) = (&node.args[0], self.named_in(node, naming));
        let at = |entity, naming: &Naming| term(&naming.with(&node.binds[0], entity));
        if let Some((sort, set)) = self.members_of(domain, naming)? {
            return self.over_members(sort, set, &named, &naming.indices(), &|member| {
                at(Entity::Index(member), naming)
            });
        }
        match self.listed(domain, naming) {
            Ok(values) => self.add_all(values.into_iter().map(|value| at(value, naming))),
            // A range that the number of arms would list is left to an attempt that knows it.
            Err(obstacle) if obstacle.why != Why::NoRule => Err(obstacle),
            Err(obstacle) => {
                let ends = self.ends(domain, naming).map_err(|_| obstacle)?;
                self.over_range(&ends, &named, naming, &|place, naming| {
                    at(Entity::Index(place), naming)
                })
            }
        }
    }

    pub(super) fn over_arms(
        &self,
        named: &[Index],
        taken: &[Index],
        term: TermAt,
    ) -> Reached<Symbolic> {
        match self.attempt.arms {
            Some(arms) => self.add_all((0..arms).map(Index::arm).map(term)),
            None => self.over(Sort::Arm, Index::TABLE, named, taken, term),
        }
    }

    /// Level by level, down to the members.
    pub(super) fn over_members(
        &self,
        sort: Sort,
        set: Index,
        named: &[Index],
        taken: &[Index],
        term: TermAt,
    ) -> Reached<Symbolic> {
        match self.levels_in(set).next() {
            Some(next) if next < sort && sort != Sort::Arm => {
                self.over(next, set, named, taken, &|part| {
                    self.over_members(sort, part, named, taken, term)
                })
            }
            _ => self.over(sort, set, named, taken, term),
        }
    }

    /// The term of a member with no name, summed over all; and for each member that the term can
    /// name, its true term in place of that. The first is defined at those too, since every fact is.
    pub(super) fn over(
        &self,
        sort: Sort,
        set: Index,
        named: &[Index],
        taken: &[Index],
        term: TermAt,
    ) -> Reached<Symbolic> {
        let member = self.another(sort, set, &[named, taken].concat());
        let general = term(member)?;
        let corrections = self
            .named_members(sort, set, named)
            .into_iter()
            .map(|own| self.subtract(term(own)?, &self.moved(&general, member, own)?));
        self.add(self.sum(member, &general)?, self.add_all(corrections)?)
    }

    /// Over the pairs of one block, a term that is the same for (k, l) and (l, k) is shared between the two.
    fn half_of_a_pair(&self, outer: &Node, naming: &Naming) -> Reached<Symbolic> {
        let inner = outer.fold_parts().2;
        let (k, l, body) = (&outer.binds[0], &inner.binds[0], inner.fold_parts().2);
        let (block, at_k, at_l) = (
            self.index(&outer.args[0], naming)?,
            naming.get(k),
            naming.get(l),
        );
        let term = self.number(body, naming)?;
        if block.sort() != Some(Sort::Block)
            || block != self.index(&inner.args[0], naming)?
            || term != self.number(body, &naming.with(k, at_l).with(l, at_k))?
        {
            return Err(Why::NoRule.into());
        }
        self.divide(
            &self.multiply(&term, &Symbolic::ratio(at_k != at_l))?,
            &Symbolic::ratio(2i64),
        )
    }

    pub(super) fn entry(&self, node: &Node, naming: &Naming) -> Reached<Symbolic> {
        let args = &node.args;
        let place = |node| {
            usize::try_from(self.integer(node, naming)?.saturating_sub(1))
                .map_err(|_| Why::NoRule.into())
        };
        match node.op {
            Op::Entry => {
                let place: Reached<usize> = place(&args[1]);
                let entity = *self
                    .listed(&args[0], naming)?
                    .get(place?)
                    .ok_or(Why::NoRule)?;
                self.number(&args[2], &naming.with(&node.binds[0], entity))
            }
            Op::Pick => self.number(args.get(place(&args[0])? + 1).ok_or(Why::NoRule)?, naming),
            Op::Length => {
                let lengths: Vec<Symbolic> = args
                    .iter()
                    .map(|length| self.number(length, naming))
                    .try_collect()?;
                lengths
                    .into_iter()
                    .all_equal_value()
                    .map_err(|_| Why::NoRule.into())
            }
            Op::Determinant => {
                let places = self.listed(&args[0], naming)?;
                if places.len() > ROWS {
                    return Err(Why::TooLarge.into());
                }
                // Leibniz's formula.
                self.add_all((0..places.len()).permutations(places.len()).map(|columns| {
                    let swaps = columns
                        .iter()
                        .array_combinations()
                        .filter(|[a, b]| a > b)
                        .count();
                    let cells = places.iter().zip(&columns).map(|(&row, &column)| {
                        self.number(
                            &args[1],
                            &naming
                                .with(&node.binds[0], row)
                                .with(&node.binds[1], places[column]),
                        )
                    });
                    self.multiply_all(cells.chain([Ok(Symbolic::ratio(if swaps % 2 == 0 {
                        1i64
                    } else {
                        -1
                    }))]))
                }))
            }
            _ => Err(Why::NoRule.into()),
        }
    }
}

/// Whether a sum is over k and l with `position(k) < position(l)`, or the reverse.
fn is_over_pairs(outer: &Node) -> bool {
    let (_, outer_filter, inner) = outer.fold_parts();
    if outer_filter.op != Op::Truth(true) || inner.op != Op::Fold(Fold::Sum) {
        return false;
    }
    let filter = inner.fold_parts().1;
    let reads = |name| {
        filter.args.iter().any(|side| {
            side.op == Op::Position && side.args[0].op == Op::Variable && side.depends_on(name)
        })
    };
    matches!(&filter.op, Op::Chain(relations) if matches!(relations[..], [Relation::Less | Relation::Greater]))
        && reads(&outer.binds[0])
        && reads(&inner.binds[0])
}
