//! Misplaced brackets: a pair added, removed, or with one end moved.

use itertools::Itertools;

use crate::language::Edit;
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

/// Edits that give part of an expression other brackets.
pub fn moved(expr: &Expr) -> Vec<Edit> {
    let outer = leaves(expr);
    if outer.len() > OPERANDS {
        return Vec::new();
    }
    let mut found = (outer.iter().array_combinations())
        .map(|[first, last]| Edit::together(Edit::bracket(first, last), &expr.source))
        .collect_vec();
    for (index, bracket) in outer.iter().enumerate() {
        let Kind::Bracket(inner) = &bracket.kind else {
            continue;
        };
        let own = leaves(inner);
        let closings = (own.iter().chain(&outer[index + 1..]).take(OPERANDS))
            .map(|last| Edit::bracket(inner, last));
        let openings = (outer[..index].iter().chain(&own).take(OPERANDS))
            .map(|first| Edit::bracket(first, inner));
        for added in closings.chain(openings).map(Some).chain([None]) {
            let edits = Edit::unbracket(bracket)
                .into_iter()
                .chain(added.into_iter().flatten());
            found.push(Edit::together(edits, &expr.source));
        }
    }
    found
}
