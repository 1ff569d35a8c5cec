//! Slips in what a sum runs over, and ratios that are upside down.

use itertools::Itertools;

use super::editor::{Cost, Editor, shown};
use super::vocabulary::Locals;
use crate::algebra::Relation;
use crate::language::Edit;
use crate::language::syntax::{Binders, Expr, Kind, Operator};
use crate::language::typed::{Traits, Type};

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

impl Editor<'_> {
    /// `inner` are the locals inside the sum.
    pub(super) fn range(&mut self, binders: &Binders, inner: &Locals) {
        if let Some(filter) = &binders.filter {
            let description = format!("drop `if {}`", shown(filter));
            return self.propose(Cost::SmallPhrase, Edit::filter(binders, None), description);
        }
        let own = inner.len() - binders.list.len();
        for [(_, (earlier, ty)), (at, (later, other))] in
            inner.iter().enumerate().array_combinations()
        {
            if at >= own && ty == other && *ty != Type::Unknown && earlier != later {
                let filter = Expr::name(later).related(Relation::Unequal, &Expr::name(earlier));
                let description = format!("add `if {}`", filter.text());
                self.propose(
                    Cost::SmallPhrase,
                    Edit::filter(binders, Some(&filter)),
                    description,
                );
            }
        }
    }

    pub(super) fn upside_down(&mut self, term: &Expr) {
        let mut factors = factors_of(term, false);
        factors.retain(|(factor, _)| {
            !self
                .vocabulary
                .traits(factor, self.place)
                .any_of(Traits::OUTCOMES)
        });
        for [(first, _), (second, _)] in factors
            .iter()
            .array_combinations()
            .filter(|[a, b]| a.1 != b.1)
        {
            let description = format!(
                "exchange `{}` and `{}`: the ratio is upside down",
                shown(first),
                shown(second)
            );
            self.propose(
                Cost::Repeated,
                self.together(Edit::exchange(first, second)),
                description,
            );
        }
    }
}
