//! Slips in a chain as a whole: a stray link, and several faulty lines.

use super::editor::{Cost, Editor, shown};
use crate::algebra::Relation;
use crate::language::syntax::{Expr, Kind};
use crate::language::{Claim, Edit, Span};

impl Editor<'_> {
    /// Any line of a chain of equations could be dropped, so only an inequality has a stray link.
    pub fn stray_links(&mut self, lines: &[Expr], relations: &[(Relation, Span)]) {
        for (sides, (relation, _)) in lines.windows(2).zip(relations) {
            if lines.len() > 2 && relation.is_order() {
                let description = format!("drop `{} {}`", relation.symbol(), shown(&sides[1]));
                self.propose(
                    Cost::StrayLink,
                    Edit::drop_after(&sides[0], &sides[1]),
                    description,
                );
            }
        }
    }
}

/// For each later line of a chain of equations, its span, and the edit that leaves only that line and the
/// first. Nothing moves, so an edit of the file that it makes is one of the original too.
pub fn one_line_at_a_time(claim: &Claim) -> Vec<(Span, Edit)> {
    let check = claim.syntax.check.bare();
    let Kind::Chain(lines, relations) = &check.kind else {
        return Vec::new();
    };
    if lines.len() < 3
        || relations
            .iter()
            .any(|(relation, _)| *relation != Relation::Equal)
    {
        return Vec::new();
    }
    let (first, last) = (&lines[0], &lines[lines.len() - 1]);
    let alone = |sides: &[Expr]| {
        let others = [
            Edit::drop_after(first, &sides[0]),
            Edit::drop_after(&sides[1], last),
        ];
        (
            sides[1].span,
            Edit::together(others.map(Edit::in_place), &check.source),
        )
    };
    lines.windows(2).map(alone).collect()
}
