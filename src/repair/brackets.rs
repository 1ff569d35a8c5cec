//! Misplaced brackets: a pair added, removed, or with one end moved.

use itertools::Itertools;

use crate::language::Span;
use crate::language::syntax::{Expr, Kind, Operator};

/// An expression with more operands than this has too many ways to bracket it.
const OPERANDS: usize = 24;

/// The operands of an arithmetic expression, left to right, without looking into brackets or calls.
fn leaves(expr: &Expr) -> Vec<&Expr> {
    use Operator::{Add, Divide, Multiply, Power, Subtract};
    match &expr.kind {
        Kind::Binary(Add | Subtract | Multiply | Divide | Power, _, sides) => {
            sides.iter().flat_map(leaves).collect()
        }
        Kind::Negate(inner) => leaves(inner),
        _ => vec![expr],
    }
}

/// Rewritings of part of `expr`, whose text is `text`, with other brackets.
pub fn moved(expr: &Expr, text: &str) -> Vec<(Span, String)> {
    let outer = leaves(expr);
    if outer.len() > OPERANDS {
        return Vec::new();
    }
    // Takes out the pair around `removed`, and puts one around `added`.
    let rewritten = |removed: Option<Span>, added: Option<Span>| {
        let ends = || removed.into_iter().chain(added);
        let span = Span {
            start: ends().map(|span| span.start).min()?,
            end: ends().map(|span| span.end).max()?,
        };
        let mut written = String::new();
        for (offset, letter) in
            text[span.start - expr.span.start..span.end - expr.span.start].char_indices()
        {
            let (start, end) = (span.start + offset, span.start + offset + letter.len_utf8());
            written.extend(
                added
                    .is_some_and(|added| added.start == start)
                    .then_some('('),
            );
            written.extend(
                (!removed.is_some_and(|removed| removed.start == start || removed.end == end))
                    .then_some(letter),
            );
            written.extend(added.is_some_and(|added| added.end == end).then_some(')'));
        }
        Some((span, written))
    };
    let mut found = outer
        .iter()
        .array_combinations()
        .filter_map(|[first, last]| rewritten(None, Some(first.span.to(last.span))))
        .collect_vec();
    for (index, bracket) in outer.iter().enumerate() {
        let Kind::Bracket(inner) = &bracket.kind else {
            continue;
        };
        let own = leaves(inner);
        let closings = own
            .iter()
            .chain(&outer[index + 1..])
            .take(OPERANDS)
            .map(|last| inner.span.to(last.span));
        let openings = outer[..index]
            .iter()
            .chain(&own)
            .take(OPERANDS)
            .map(|first| first.span.to(inner.span));
        found.extend(
            closings
                .chain(openings)
                .map(Some)
                .chain([None])
                .filter_map(|added| rewritten(Some(bracket.span), added)),
        );
    }
    found
}
