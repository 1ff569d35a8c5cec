//! Slips in the build of an expression: its signs, terms, factors, exponents and sums.

use itertools::Itertools;

use super::brackets;
use super::editor::{CANDIDATES, Candidate, Cost, Editor, Freedom};
use super::vocabulary::{Locals, with_binders};
use crate::algebra::Relation;
use crate::input::text::shortened;
use crate::language::syntax::{Expr, Kind, Operator};
use crate::language::typed::Traits;
use crate::language::{Edit, Span};

/// Each candidate holds a copy of the text that it edits, so a longer expression gets none.
const LONGEST_LINE: usize = 10_000;

/// An operand of a run of `+` and `-`, or of `*` and `/`.
struct Operand<'e> {
    expr: &'e Expr,
    /// The operator before it, with its symbol.
    joined_by: Option<(Operator, Span)>,
}

fn operands(expr: &Expr, operators: [Operator; 2]) -> Vec<Operand<'_>> {
    match &expr.kind {
        Kind::Binary(operator, symbol, sides) if operators.contains(operator) => {
            let mut found = operands(&sides[0], operators);
            found.push(Operand {
                expr: &sides[1],
                joined_by: Some((*operator, *symbol)),
            });
            found
        }
        _ => vec![Operand {
            expr,
            joined_by: None,
        }],
    }
}

impl Editor<'_> {
    pub fn relation(&mut self, relation: Relation, symbol: Span) {
        if relation.is_order() {
            self.replace(Cost::Factor, symbol, relation.mirrored().symbol());
            self.replace(Cost::Token, symbol, relation.negated().mirrored().symbol());
        }
    }

    /// Edits to a whole numeric expression: a line, a body, an argument or the inside of a bracket.
    pub fn line(&mut self, expr: &Expr, locals: &Locals, freedom: Freedom) {
        if expr.span.range().len() > LONGEST_LINE || self.candidates.len() > CANDIDATES {
            return;
        }
        let terms = operands(expr, [Operator::Add, Operator::Subtract]);
        for (index, term) in terms.iter().enumerate() {
            self.term(term.expr, locals, freedom);
            if freedom == Freedom::Whole {
                self.sign(term);
            }
            // Beside the moments that a claim is about, any other term is part of its closed form.
            let is_beside_moments = || {
                !self
                    .vocabulary
                    .traits(term.expr, self.place)
                    .any_of(Traits::RANDOM)
                    && !self.has_moment(term.expr)
                    && self.has_moment(expr)
            };
            if freedom == Freedom::Whole || is_beside_moments() {
                self.dropped_term(&terms, index);
            }
        }
        if freedom == Freedom::Whole {
            if terms.len() > 1 {
                self.missing_factors(expr.span, &format!("({})", self.text(expr.span)), locals);
            }
            if self.is_constant(expr) {
                for change in [" - 1", " + 1"] {
                    self.replace(
                        Cost::SmallPhrase,
                        expr.span,
                        format!("{}{change}", self.text(expr.span)),
                    );
                }
            }
            for (span, text) in brackets::moved(expr, self.text(expr.span)) {
                let description = format!(
                    "move a bracket: `{}`",
                    shortened(&text.split_whitespace().join(" "), 70)
                );
                self.propose(Cost::Factor, span, text, description);
            }
        }
    }

    /// Whether it averages outcomes.
    fn has_moment(&self, expr: &Expr) -> bool {
        let traits = self.vocabulary.traits(expr, self.place);
        traits.any_of(Traits::DESIGN)
            && traits.any_of(Traits::OUTCOMES)
            && !traits.any_of(Traits::RANDOM)
    }

    fn sign(&mut self, term: &Operand) {
        let description = format!("change the sign of `{}`", self.shown(term.expr.span));
        match term.joined_by {
            Some((Operator::Add, symbol)) => {
                self.propose(Cost::Token, symbol, "-".to_owned(), description)
            }
            Some((_, symbol)) => self.propose(Cost::Token, symbol, "+".to_owned(), description),
            None => {
                let (span, text) = (term.expr.span, self.text(term.expr.span));
                let flipped = text
                    .strip_prefix(['-', '−'])
                    .map_or_else(|| format!("-{text}"), |rest| rest.trim_start().to_owned());
                self.propose(Cost::Token, span, flipped, description);
            }
        }
        if let Some((_, symbol)) = term.joined_by {
            self.replace(Cost::Factor, symbol, "*");
        }
    }

    fn dropped_term(&mut self, terms: &[Operand], index: usize) {
        let term = terms[index].expr;
        let cost = if matches!(term.kind, Kind::Number(_)) {
            Cost::SmallPhrase
        } else {
            Cost::Term
        };
        let span = match (index, terms.get(1)) {
            (0, None) => return,
            (
                0,
                Some(Operand {
                    joined_by: Some((Operator::Subtract, symbol)),
                    ..
                }),
            ) => Span {
                start: term.span.start,
                end: symbol.start,
            },
            (0, Some(next)) => Span {
                start: term.span.start,
                end: next.expr.span.start,
            },
            _ => Span {
                start: terms[index - 1].expr.span.end,
                end: term.span.end,
            },
        };
        self.propose(
            cost,
            span,
            String::new(),
            format!("drop the term `{}`", self.shown(term.span)),
        );
    }

    fn term(&mut self, term: &Expr, locals: &Locals, freedom: Freedom) {
        let factors = operands(term, [Operator::Multiply, Operator::Divide]);
        let editable = factors
            .iter()
            .map(|factor| freedom == Freedom::Whole || self.is_constant(factor.expr))
            .collect_vec();
        for (factor, &editable) in factors.iter().zip(&editable) {
            match factor.joined_by.filter(|_| editable) {
                Some((Operator::Divide, symbol)) => self.replace(Cost::Token, symbol, "*"),
                Some((_, symbol)) => self.replace(Cost::Token, symbol, "/"),
                None => {}
            }
            self.factor(
                factor.expr,
                locals,
                if editable {
                    Freedom::Whole
                } else {
                    Freedom::Coefficients
                },
            );
        }
        let stray = (0..factors.len())
            .filter(|&index| factors.len() > 1 && self.is_constant(factors[index].expr))
            .collect_vec();
        for dropped in stray
            .iter()
            .copied()
            .combinations(1)
            .chain(stray.iter().copied().combinations(2))
        {
            self.dropped_factors(term, &factors, &dropped);
        }
        if freedom == Freedom::Whole {
            self.missing_factors(term.span, self.text(term.span), locals);
            self.upside_down(term);
        }
    }

    fn dropped_factors(&mut self, term: &Expr, factors: &[Operand], dropped: &[usize]) {
        let mut text = String::new();
        for (index, factor) in factors
            .iter()
            .enumerate()
            .filter(|(index, _)| !dropped.contains(index))
        {
            let with_operator = index.checked_sub(1).map(|before| Span {
                start: factors[before].expr.span.end,
                end: factor.expr.span.end,
            });
            match (with_operator, factor.joined_by) {
                (Some(span), _) if !text.is_empty() => text += self.text(span),
                (Some(span), Some((Operator::Divide, _))) => text = format!("1{}", self.text(span)),
                _ => text += self.text(factor.expr.span),
            }
        }
        let names = dropped
            .iter()
            .map(|&index| format!("`{}`", self.shown(factors[index].expr.span)))
            .join(" and ");
        let cost = if dropped.len() == 1 {
            Cost::SmallPhrase
        } else {
            Cost::Ratio
        };
        self.propose(
            cost,
            term.span,
            if text.is_empty() {
                "1".to_owned()
            } else {
                text
            },
            format!("drop the stray factor {names}"),
        );
    }

    /// Multiplies `operand`, the text of `span`, by factors built from the design's quantities.
    fn missing_factors(&mut self, span: Span, operand: &str, locals: &Locals) {
        let sizes = self.vocabulary.sizes(locals);
        let defined = self
            .vocabulary
            .defined_like(Traits::NONE, locals, self.place);
        let shifted = sizes
            .iter()
            .flat_map(|size| [format!("({size} - 1)"), format!("({size} + 1)")])
            .collect_vec();
        let shown = self.shown(span);
        let mut scale = |cost: Cost, factor: String, divides: bool| {
            let (text, verb) = if divides {
                (format!("{operand} / {factor}"), "divide")
            } else {
                (format!("{factor} * {operand}"), "multiply")
            };
            let (size, description) = (factor.len(), format!("{verb} `{shown}` by `{factor}`"));
            let start = span.start + if divides { text.len() - size } else { 0 };
            self.candidates.push(Candidate {
                brings_in: Some(Span {
                    start,
                    end: start + size,
                }),
                edit: Edit { span, text },
                cost,
                size,
                description,
                rescales: true,
            });
        };
        let squares = sizes.iter().chain(&defined).map(|size| format!("{size}^2"));
        let differences = sizes
            .iter()
            .cartesian_product(&defined)
            .flat_map(|(size, part)| {
                [
                    format!("({size} - {part})"),
                    format!("(1 - {part} / {size})"),
                ]
            });
        for factor in ["2", "3", "4"]
            .map(str::to_owned)
            .into_iter()
            .chain(sizes.iter().chain(&shifted).chain(&defined).cloned())
            .chain(squares)
            .chain(differences)
        {
            scale(Cost::Factor, factor.clone(), false);
            scale(Cost::Factor, factor, true);
        }
        // A ratio that rescales only a constant is better written on the term around it.
        if operand
            .chars()
            .filter(|letter| letter.is_alphabetic())
            .count()
            > 1
        {
            let less_one = shifted.iter().step_by(2);
            for pair in sizes.iter().chain(less_one).permutations(2) {
                scale(Cost::Ratio, format!("{} / {}", pair[0], pair[1]), false);
            }
            for pair in sizes.iter().permutations(2) {
                scale(Cost::Ratio, format!("{}^2 / {}^2", pair[0], pair[1]), false);
            }
        }
    }

    fn factor(&mut self, expr: &Expr, locals: &Locals, freedom: Freedom) {
        if self.vocabulary.is_moment(expr, self.place) {
            // Only the moment's own arguments have coefficients; what it is conditioned on has none.
            if let Kind::Call(_, arguments) | Kind::Conditional(_, arguments, _) = &expr.kind {
                let inside = if self.enters_moments {
                    freedom
                } else {
                    Freedom::Coefficients
                };
                arguments
                    .iter()
                    .for_each(|argument| self.line(argument, locals, inside));
            }
            return;
        }
        match &expr.kind {
            Kind::Bracket(inner) => {
                self.line(inner, locals, freedom);
                // Without its second term, a name needs no brackets.
                if let (Kind::Binary(Operator::Add | Operator::Subtract, _, sides), Freedom::Whole) =
                    (&inner.kind, freedom)
                    && matches!(
                        (&sides[0].kind, &sides[1].kind),
                        (Kind::Call(..), Kind::Number(_))
                    )
                {
                    self.replace(Cost::SmallPhrase, expr.span, self.text(sides[0].span));
                }
            }
            Kind::Negate(inner) => self.factor(inner, locals, freedom),
            _ if freedom == Freedom::Coefficients => return,
            Kind::Number(value) => self.constant(value, expr.span, locals),
            Kind::Binary(Operator::Power, _, sides) => {
                self.replace(Cost::Token, expr.span, self.text(sides[0].span));
                sides
                    .iter()
                    .for_each(|side| self.factor(side, locals, freedom));
                return;
            }
            Kind::Call(name, arguments) | Kind::Index(name, arguments) => {
                self.named(expr, name, arguments, locals)
            }
            Kind::Fold(name, body, binders) => {
                let inner = with_binders(locals, binders);
                self.line(body, &inner, freedom);
                self.range(binders, &inner);
                binders
                    .list
                    .iter()
                    .for_each(|binder| self.argument(&binder.domain, &inner));
                let is_product = operands(body, [Operator::Add, Operator::Subtract]).len() == 1;
                let text = if is_product {
                    self.text(body.span).to_owned()
                } else {
                    format!("({})", self.text(body.span))
                };
                let description = format!(
                    "drop the stray `{}` over `{}`",
                    name.text,
                    binders
                        .list
                        .iter()
                        .map(|binder| &binder.name.text)
                        .join(", ")
                );
                self.propose(Cost::StraySum, expr.span, text, description);
            }
            Kind::Vector(entries) => entries
                .iter()
                .for_each(|entry| self.line(entry, locals, freedom)),
            Kind::Comprehension(body, binders) => {
                self.line(body, &with_binders(locals, binders), freedom)
            }
            Kind::Entry(vector, indices) => {
                self.factor(vector, locals, freedom);
                indices
                    .iter()
                    .for_each(|index| self.line(index, locals, freedom));
            }
            Kind::If(parts) => parts[1..]
                .iter()
                .for_each(|branch| self.line(branch, locals, freedom)),
            _ => {}
        }
        if freedom == Freedom::Whole
            && !matches!(expr.kind, Kind::Number(_) | Kind::If(_) | Kind::Negate(_))
        {
            let text = self.text(expr.span);
            self.replace(Cost::SmallPhrase, expr.span, format!("{text}^2"));
            if self.is_constant(expr) && !matches!(expr.kind, Kind::Bracket(_)) {
                self.replace(Cost::SmallPhrase, expr.span, format!("({text} - 1)"));
                self.replace(Cost::SmallPhrase, expr.span, format!("({text} + 1)"));
            }
        }
    }
}
