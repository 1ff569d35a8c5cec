//! Slips in a chain as a whole: a stray link, and several faulty lines.

use itertools::Itertools;

use super::editor::{Cost, Editor};
use crate::algebra::Relation;
use crate::language::syntax::{Expr, Kind};
use crate::language::{Claim, Span};

impl Editor<'_> {
    /// Any line of a chain of equations could be dropped, so only an inequality has a stray link.
    pub fn stray_links(&mut self, lines: &[Expr], relations: &[(Relation, Span)]) {
        for (before, (line, (relation, symbol))) in
            lines.iter().zip(lines[1..].iter().zip(relations))
        {
            if lines.len() > 2 && relation.is_order() {
                let description = format!("drop `{}`", self.shown(symbol.to(line.span)));
                self.propose(
                    Cost::StrayLink,
                    Span {
                        start: before.span.end,
                        end: line.span.end,
                    },
                    String::new(),
                    description,
                );
            }
        }
    }
}

/// For each later line of a chain of equations, its span, and the file with only that line and the
/// first. The others are blanked, so an edit of that file is one of the original too.
pub fn one_line_at_a_time(claim: &Claim, text: &str) -> Vec<(Span, String)> {
    let Kind::Chain(lines, relations) = &claim.syntax.check.bare().kind else {
        return Vec::new();
    };
    if lines.len() < 3
        || relations
            .iter()
            .any(|(relation, _)| *relation != Relation::Equal)
    {
        return Vec::new();
    }
    let alone = |(line, (_, symbol)): (&Expr, &(Relation, Span))| {
        let mut text = text.to_owned();
        for range in [
            lines[0].span.end..symbol.start,
            line.span.end..lines[lines.len() - 1].span.end,
        ] {
            text.replace_range(range.clone(), &" ".repeat(range.len()));
        }
        (line.span, text)
    };
    lines[1..].iter().zip(relations).map(alone).collect_vec()
}
