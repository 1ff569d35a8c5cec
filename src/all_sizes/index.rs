//! Which block, cluster, unit, arm or place a quantity belongs to.

use itertools::Itertools;

use crate::budget::{Limit, Meter};

/// What an index runs over. A unit lies in a cluster, and that in a block; an arm and a place stand apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sort {
    Block,
    Cluster,
    Unit,
    Arm,
    /// One of 1, 2, 3, …, as in a range or a sequence of draws. There is no end of them.
    Place,
}

const SORTS: [Sort; 5] = [
    Sort::Block,
    Sort::Cluster,
    Sort::Unit,
    Sort::Arm,
    Sort::Place,
];

/// Tells the indices of one sort apart. Formulas are evaluated only at the first two kinds, of which
/// two that differ mean different things. The last two kinds may mean the same thing as any other.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Label {
    /// What a `for` or an `all` binds, in the case at hand. No number is given twice.
    Named(u32),
    /// What a sum binds while its term is worked out: one that differs from all that the term can name.
    Unnamed(u32),
    /// Any at all. What is known of it is known of each.
    Each(u32),
    /// Bound by a sum's symbol, under the depth of the sums in that symbol. So none captures another's.
    Bound(u32, u32),
}

/// The table, a block, a cluster, a unit, an arm or a place. It has a label for each set that it is in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Index([Option<Label>; 5]);

impl Index {
    pub const TABLE: Self = Self([None; 5]);

    /// An arm by its number, from 0.
    pub fn arm(number: usize) -> Self {
        Self::TABLE.named(Sort::Arm, number as u32)
    }

    pub fn arm_number(self) -> Option<usize> {
        match self.0[Sort::Arm as usize] {
            Some(Label::Named(number)) => Some(number as usize),
            _ => None,
        }
    }

    /// The table has none.
    pub fn sort(self) -> Option<Sort> {
        SORTS
            .into_iter()
            .rfind(|&sort| self.0[sort as usize].is_some())
    }

    fn label(self) -> Option<Label> {
        self.0[self.sort()? as usize]
    }

    /// The smallest other set that holds it. For a block or an arm that is the table.
    pub fn parent(mut self) -> Self {
        if let Some(sort) = self.sort() {
            self.0[sort as usize] = None;
        }
        self
    }

    /// Itself and the sets that hold it, but for the table.
    pub fn lineage(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |index| Some(index.parent()))
            .take_while(|&index| index != Self::TABLE)
    }

    /// The one of this sort that it is or is in.
    pub fn within(self, sort: Sort) -> Option<Self> {
        self.lineage().find(|index| index.sort() == Some(sort))
    }

    /// Whether `other` is this one, or lies in it.
    pub fn holds(self, other: Self) -> bool {
        other.lineage().contains(&self)
    }

    fn member(mut self, sort: Sort, label: Label) -> Self {
        self.0[sort as usize] = Some(label);
        self
    }

    pub(super) fn named(self, sort: Sort, number: u32) -> Self {
        self.member(sort, Label::Named(number))
    }

    /// A member of this set, with a label that none of `taken` has.
    pub fn unnamed(self, sort: Sort, taken: &[Self]) -> Self {
        self.member(sort, Label::Unnamed(unused(sort, taken)))
    }

    /// Each member of this set, with a label that none of `taken` has.
    pub fn each(self, sort: Sort, taken: &[Self]) -> Self {
        self.member(sort, Label::Each(unused(sort, taken)))
    }

    /// The same, as one that stands for each. It keeps its number, and so stays unlike its neighbours.
    pub fn generalised(self) -> Self {
        match (self.sort(), self.label()) {
            (Some(sort), Some(Label::Unnamed(number))) => self.member(sort, Label::Each(number)),
            _ => self,
        }
    }

    pub(super) fn bound(self, depth: u32, number: usize) -> Self {
        self.sort().map_or(self, |sort| {
            self.member(sort, Label::Bound(depth, number as u32))
        })
    }

    /// Its number, if it stands for each.
    pub fn each_number(self) -> Option<usize> {
        match self.label() {
            Some(Label::Each(number)) => Some(number as usize),
            _ => None,
        }
    }

    pub fn is_each(self) -> bool {
        self.each_number().is_some()
    }

    pub fn is_place(self) -> bool {
        self.sort() == Some(Sort::Place)
    }

    pub fn is_named(self) -> bool {
        matches!(self.label(), Some(Label::Named(_)))
    }

    /// Whether the two are known to be different things.
    pub fn differs_from(self, other: Self) -> bool {
        let is_definite =
            |index: Self| matches!(index.label(), Some(Label::Named(_) | Label::Unnamed(_)));
        self != other && self.sort() == other.sort() && is_definite(self) && is_definite(other)
    }
}

fn unused(sort: Sort, taken: &[Index]) -> u32 {
    let after = taken.iter().map(|index| match index.0[sort as usize] {
        Some(Label::Unnamed(number) | Label::Each(number)) => number + 1,
        Some(Label::Named(_) | Label::Bound(..)) | None => 0,
    });
    after.max().unwrap_or(0)
}

/// Gives the first of each pair the label of the second, all at once. What lies in a set goes with it.
#[derive(Debug, Clone, Default)]
pub struct Renaming(pub Vec<(Index, Index)>);

impl Renaming {
    pub fn of(from: Index, to: Index) -> Self {
        Self(vec![(from, to)])
    }

    pub fn apply(&self, index: Index) -> Index {
        let mut image = index;
        for (from, to) in &self.0 {
            if let Some(sort) = from.sort()
                && index.0[sort as usize] == from.label()
            {
                image.0[sort as usize] = to.label();
            }
        }
        image
    }

    pub fn reversed(&self) -> Self {
        Self(self.0.iter().map(|&(from, to)| (to, from)).collect())
    }

    /// To labels that stand for each, in order, and that none of `taken` has.
    pub fn to_each(indices: &[Index], taken: &[Index]) -> Self {
        let (mut renaming, mut taken) = (Self::default(), taken.to_vec());
        for &index in indices {
            if let Some(sort) = index.sort() {
                let each = Index::TABLE.each(sort, &taken);
                taken.push(each);
                renaming.0.push((index, each));
            }
        }
        renaming
    }

    /// Every way to take the indices that stand for each as different ones of `actual`.
    /// `general` must have each set before its members.
    pub fn instances(
        general: &[Index],
        actual: &[Index],
        meter: &Meter,
    ) -> Result<Vec<Self>, Limit> {
        let mut ways = vec![Self::default()];
        for &from in general.iter().filter(|index| index.is_each()) {
            meter.charge((ways.len() * actual.len() * general.len()) as u64)?;
            let longer = ways.iter().cartesian_product(actual).filter(|(way, to)| {
                to.sort() == from.sort()
                    && to.parent() == way.apply(from.parent())
                    && way.0.iter().all(|(_, used)| used != *to)
            });
            ways = longer
                .map(|(way, &to)| Self([&way.0[..], &[(from, to)]].concat()))
                .collect();
        }
        Ok(ways)
    }
}
