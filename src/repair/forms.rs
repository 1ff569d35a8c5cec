//! Slips that leave every name in its place: a missing square, and a ratio upside down.
//!
//! Mending one cannot turn a quantity into an unrelated one, so they are looked for even where nothing
//! else may be edited.

use itertools::Itertools;

use super::editor::{CANDIDATES, Cost, Editor, LONGEST_LINE, shown};
use super::vocabulary::value_parts;
use crate::language::Edit;
use crate::language::syntax::{Expr, Kind, Operator};
use crate::language::typed::Traits;

/// The factors of a term, through brackets, each with whether it divides.
fn factors_of(expr: &Expr, divides: bool) -> Vec<(&Expr, bool)> {
    match &expr.bare().kind {
        Kind::Binary(operator @ (Operator::Multiply | Operator::Divide), _, sides) => [
            factors_of(&sides[0], divides),
            factors_of(&sides[1], divides != (*operator == Operator::Divide)),
        ]
        .concat(),
        _ => vec![(expr, divides)],
    }
}

/// Whether it multiplies or divides, if it is arithmetic at all, or else adds or subtracts.
fn is_product(expr: &Expr) -> Option<bool> {
    match expr.kind {
        Kind::Binary(Operator::Multiply | Operator::Divide, ..) => Some(true),
        Kind::Binary(Operator::Add | Operator::Subtract, ..) => Some(false),
        _ => None,
    }
}

impl Editor<'_> {
    /// Both kinds of edit, at every part of an expression but its conditions.
    pub fn forms(&mut self, expr: &Expr) {
        self.forms_within(expr, None);
    }

    fn forms_within(&mut self, expr: &Expr, parent: Option<&Expr>) {
        if self.candidates.len() > CANDIDATES {
            return;
        }
        // The start of a longer sum or product is no part of its own.
        let is_unfinished =
            is_product(expr).is_some() && parent.and_then(is_product) == is_product(expr);
        if !is_unfinished && expr.span.range().len() <= LONGEST_LINE {
            self.upside_down(expr);
            let is_enclosed = parent.is_some_and(|parent| {
                matches!(
                    parent.kind,
                    Kind::Bracket(_) | Kind::Under(..) | Kind::Binary(Operator::Power, ..)
                )
            });
            if !is_enclosed {
                self.missing_square(expr);
            }
        }
        if self.enters_moments || !self.vocabulary.is_moment(expr, self.place) {
            for part in value_parts(expr) {
                self.forms_within(part, Some(expr));
            }
        }
    }

    fn missing_square(&mut self, expr: &Expr) {
        let is_weight = || {
            let traits = self.vocabulary.traits(expr, self.place);
            !traits.any_of(Traits::OUTCOMES)
                || (traits.any_of(Traits::DESIGN) && !traits.any_of(Traits::RANDOM))
        };
        let has_none = matches!(
            expr.kind,
            Kind::Number(_) | Kind::Chain(..) | Kind::Binary(Operator::Power, ..)
        );
        if !has_none && (self.squares_weights || !is_weight()) {
            self.replace(Cost::SmallPhrase, expr, &expr.squared());
        }
    }

    /// Exchanges a factor with a divisor, or all that is above a stroke with what is below it.
    pub(super) fn upside_down(&mut self, term: &Expr) {
        let factors = factors_of(term, false);
        for [(first, _), (second, _)] in factors
            .iter()
            .array_combinations()
            .filter(|[a, b]| a.1 != b.1)
        {
            if self.candidates.len() > CANDIDATES {
                return;
            }
            self.exchanged(first, second, self.together(Edit::exchange(first, second)));
        }
        let mut so_far = term;
        while let Kind::Binary(
            operator @ (Operator::Multiply | Operator::Divide),
            _,
            [above, below],
        ) = &so_far.kind
        {
            let has_product = [above, below]
                .iter()
                .any(|side| is_product(side.bare()) == Some(true));
            if *operator == Operator::Divide && has_product {
                let inverse = below.bare().joined(Operator::Divide, above.bare());
                self.exchanged(above, below, Edit::replace(so_far, &inverse));
            }
            so_far = above;
        }
    }

    fn exchanged(&mut self, first: &Expr, second: &Expr, edit: Edit) {
        let described = |[first, second]: &[String; 2]| {
            format!("exchange `{first}` and `{second}`: the ratio is upside down")
        };
        let mut names = [first, second].map(shown);
        self.propose(Cost::Repeated, edit.clone(), described(&names));
        // A formula that has both a ratio and its inverse may have each in the other's place.
        names.sort();
        self.repeatable.push((described(&names), edit));
    }
}
