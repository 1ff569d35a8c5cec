//! Slips in what a sum runs over, and ratios that are upside down.

use itertools::Itertools;

use super::editor::{Cost, Editor};
use super::vocabulary::Locals;
use crate::language::Span;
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
        let end = binders.list[binders.list.len() - 1].domain.span.end;
        if let Some(filter) = &binders.filter {
            let description = format!("drop `if {}`", self.shown(filter.span));
            return self.propose(
                Cost::SmallPhrase,
                Span {
                    start: end,
                    end: filter.span.end,
                },
                String::new(),
                description,
            );
        }
        let own = inner.len() - binders.list.len();
        for [(_, (earlier, ty)), (at, (later, other))] in
            inner.iter().enumerate().array_combinations()
        {
            if at >= own && ty == other && *ty != Type::Unknown && earlier != later {
                let filter = format!("if {later} != {earlier}");
                self.propose(
                    Cost::SmallPhrase,
                    Span { start: end, end },
                    format!(" {filter}"),
                    format!("add `{filter}`"),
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
            let between = self.text(Span {
                start: first.span.end,
                end: second.span.start,
            });
            let text = format!(
                "{}{between}{}",
                self.text(second.span),
                self.text(first.span)
            );
            let description = format!(
                "exchange `{}` and `{}`: the ratio is upside down",
                self.shown(first.span),
                self.shown(second.span)
            );
            self.propose(
                Cost::Repeated,
                first.span.to(second.span),
                text,
                description,
            );
        }
    }
}
