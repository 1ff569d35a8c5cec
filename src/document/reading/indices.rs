//! Index letters: which variable a letter is, and which block a unit belongs to.

use smol_str::SmolStr;

use super::phrase::Read;
use super::state::{IndexVariable, LineReader};
use crate::algebra::Relation;
use crate::document::symbols::{IndexRange, variable_name};
use crate::language::syntax::{Binder, Expr, Kind, Name, Operator};
use crate::page::PageSpan;

/// What has no value, for the cases that a page leaves open.
pub fn undefined() -> Expr {
    Expr::whole(1).joined(Operator::Divide, &Expr::whole(0))
}

/// The arm with this place from 0.
pub fn arm(place: usize) -> Expr {
    Expr::call("arm", [Expr::whole(place as i64 + 1)])
}

impl LineReader<'_, '_> {
    pub(super) fn bound_variable(&self, letter: &str) -> Option<usize> {
        self.bound
            .iter()
            .copied()
            .rfind(|&at| self.variables[at].letter == letter)
    }

    fn free_variable(&self, letter: &str) -> Option<usize> {
        self.variables
            .iter()
            .position(|variable| variable.is_free && variable.letter == letter)
    }

    /// Whether a letter means "for all" somewhere in the chain.
    pub(super) fn is_free_elsewhere(&self, letter: &SmolStr) -> bool {
        self.free_in_chain.contains(letter) || self.free_variable(letter).is_some()
    }

    pub(super) fn range_of(&self, letter: &str) -> IndexRange {
        self.lexicon
            .alphabet
            .declared(letter)
            .map_or(IndexRange::Numbers, |declared| declared.range)
    }

    fn new_variable(&mut self, letter: &SmolStr, is_free: bool) -> usize {
        self.variables.push(IndexVariable {
            letter: letter.clone(),
            range: self.range_of(letter),
            owner: None,
            is_free,
        });
        self.variables.len() - 1
    }

    pub(super) fn bind(&mut self, letter: &SmolStr) -> usize {
        let variable = self.new_variable(letter, false);
        self.bound.push(variable);
        variable
    }

    /// Uses a letter, which is free if nothing binds it.
    pub(super) fn variable(&mut self, letter: &SmolStr) -> usize {
        let known = self
            .bound_variable(letter)
            .or_else(|| self.free_variable(letter));
        let variable = known.unwrap_or_else(|| self.new_variable(letter, true));
        self.uses.push(variable);
        variable
    }

    /// Uses a name of a part's `for`. A sum over a letter of that name would take it for its own.
    pub(super) fn borrow(&mut self, name: &str, span: PageSpan) -> Read<()> {
        if (self.bound.iter()).any(|&at| variable_name(&self.variables[at].letter) == name) {
            let error = self.unreadable(
                span,
                format!("this depends on the `{name}` of a part's `for`, which a sum's own `{name}` hides here"),
            );
            return Err(error.help("give the part's name another spelling"));
        }
        if matches!(name, "n" | "r" | "b") {
            let error = self.unreadable(span, format!("this reads `{name}`, which is both a size of the table and a name in a part's `for`"));
            return Err(error.help("give the part's name another spelling, as in `for m in naturals` with `symbol $n$ = m`"));
        }
        if !self.borrowed.iter().any(|known| known == name) {
            self.borrowed.push(name.to_owned());
        }
        Ok(())
    }

    /// Uses the names of a part's `for` that a letter's declared range has, as `1..m` has `m`.
    pub(super) fn borrow_for_range(&mut self, letter: &str, span: PageSpan) -> Read<()> {
        let declared = self.lexicon.alphabet.declared(letter);
        for name in declared
            .iter()
            .flat_map(|letter| letter.domain.free_names())
        {
            if self.lexicon.part_names.contains(name) {
                self.borrow(name, span)?;
            }
        }
        Ok(())
    }

    pub(super) fn name_of(&self, variable: usize) -> Expr {
        Expr::name(&variable_name(&self.variables[variable].letter))
    }

    /// The letters that a unit's block may have: for `k'`, first `c'` and then `c`.
    pub(super) fn owner_letters(&self, letter: &str) -> Vec<SmolStr> {
        let Some(within) = self
            .lexicon
            .alphabet
            .declared(letter)
            .and_then(|declared| declared.within.clone())
        else {
            return Vec::new();
        };
        let primes = &letter[letter.trim_end_matches('\'').len()..];
        vec![format!("{within}{primes}").into(), within]
    }

    /// The block that a letter was declared to run within, as it is bound here or else free.
    pub(super) fn declared_owner(&mut self, letter: &str) -> Option<usize> {
        let letters = self.owner_letters(letter);
        let bound = letters
            .iter()
            .find(|owner| self.bound_variable(owner).is_some());
        let owner = bound.or(letters.last())?.clone();
        Some(self.variable(&owner))
    }

    /// A pattern that names a unit's block must be given that unit's own.
    pub(super) fn require_owner(&mut self, unit: usize, block: usize, span: PageSpan) -> Read<()> {
        let (member, owner) = (&self.variables[unit], &self.variables[block]);
        let may_adopt = member.is_free
            && owner.is_free
            && member.owner.is_none()
            && self.owner_letters(&member.letter).contains(&owner.letter);
        if may_adopt {
            self.variables[unit].owner = Some(block);
        } else if member.owner != Some(block) && !self.is_peeking {
            return Err(self.unreadable(
                span,
                format!(
                    "`{}` does not run within `{}` here",
                    member.letter, owner.letter
                ),
            ));
        }
        Ok(())
    }

    pub(super) fn binder(&self, variable: usize) -> Binder {
        let IndexVariable {
            letter,
            range,
            owner,
            ..
        } = &self.variables[variable];
        let domain = match (range, owner, self.lexicon.alphabet.declared(letter)) {
            (IndexRange::Numbers, _, Some(declared)) => declared.domain.clone(),
            (IndexRange::Clusters, Some(owner), _) => {
                Expr::call("clusters", [self.name_of(*owner)])
            }
            (_, Some(owner), _) => self.name_of(*owner),
            (range, None, _) => Expr::name(range.word()),
        };
        Binder {
            name: Name::built(&variable_name(letter)),
            domain,
        }
    }

    /// Variables in an order in which each block comes before its units.
    pub(super) fn owners_first(&self, mut variables: Vec<usize>) -> Vec<usize> {
        variables.sort_by_key(|&at| {
            std::iter::successors(Some(at), |&at| self.variables[at].owner)
                .take(4)
                .count()
        });
        variables
    }

    /// The free letters so far.
    pub fn free_letters(&self) -> Vec<SmolStr> {
        self.variables
            .iter()
            .filter(|variable| variable.is_free)
            .map(|variable| variable.letter.clone())
            .collect()
    }

    /// A binder for each free variable from the `first` on. One whose block was never named gets its declared one.
    pub fn free_binders(&mut self, first: usize) -> Vec<Binder> {
        let mut at = first;
        while at < self.variables.len() {
            if self.variables[at].is_free && self.variables[at].owner.is_none() {
                self.variables[at].owner = self.declared_owner(&self.variables[at].letter.clone());
            }
            at += 1;
        }
        let free = (first..at)
            .filter(|&at| self.variables[at].is_free)
            .collect();
        self.owners_first(free)
            .into_iter()
            .map(|at| self.binder(at))
            .collect()
    }

    /// An index where a number should stand. An arm is its label, if that is a number.
    pub(super) fn index_as_number(&mut self, letter: &SmolStr, span: PageSpan) -> Read<Expr> {
        let variable = self.variable(letter);
        let (name, range) = (self.name_of(variable), self.variables[variable].range);
        let labels = &self.lexicon.alphabet.labels;
        let numbers: Option<Vec<i64>> = labels
            .iter()
            .map(|label| label.concat().parse().ok())
            .collect();
        let kind = match (range, numbers) {
            (IndexRange::Numbers, _) => name.kind.clone(),
            (IndexRange::Arms, Some(numbers)) if !numbers.is_empty() => {
                let case = |rest, (place, &number)| {
                    Expr::built(Kind::If([
                        name.related(Relation::Equal, &arm(place)),
                        Expr::whole(number),
                        rest,
                    ]))
                };
                Kind::Bracket(numbers.iter().enumerate().rfold(undefined(), case))
            }
            _ => {
                return Err(self.unreadable(
                    span,
                    format!(
                        "`{letter}` runs over the {}, and is not a number",
                        range.word()
                    ),
                ));
            }
        };
        Ok(Expr::new(kind, self.lexicon.page.site(span)))
    }
}
