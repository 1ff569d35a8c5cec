//! Slips in the build of an expression: its signs, terms, factors, exponents and sums.

use itertools::Itertools;

use super::brackets;
use super::editor::{CANDIDATES, Candidate, Cost, Editor, Freedom, LONGEST_LINE, shown};
use super::vocabulary::{Locals, with_binders};
use crate::algebra::Relation;
use crate::input::text::shortened;
use crate::language::syntax::{Expr, Kind, Operator};
use crate::language::typed::Traits;
use crate::language::{Edit, Span};

/// An operand of a run of `+` and `-`, or of `*` and `/`.
struct Operand<'e> {
    expr: &'e Expr,
    /// The run as far as this operand.
    so_far: &'e Expr,
    /// The operator before it, with its symbol.
    joined_by: Option<(Operator, Span)>,
}

fn operands(expr: &Expr, operators: [Operator; 2]) -> Vec<Operand<'_>> {
    match &expr.kind {
        Kind::Binary(operator, symbol, sides) if operators.contains(operator) => {
            let mut found = operands(&sides[0], operators);
            found.push(Operand {
                expr: &sides[1],
                so_far: expr,
                joined_by: Some((*operator, *symbol)),
            });
            found
        }
        _ => vec![Operand {
            expr,
            so_far: expr,
            joined_by: None,
        }],
    }
}

fn first_factor(term: &Expr) -> &Expr {
    operands(term, [Operator::Multiply, Operator::Divide])[0].expr
}

fn off_by_one(expr: &Expr) -> [Expr; 2] {
    [Operator::Subtract, Operator::Add].map(|sign| expr.joined(sign, &Expr::whole(1)))
}

impl Editor<'_> {
    pub fn relation(&mut self, relation: Relation, symbol: Span) {
        if relation.is_order() {
            self.replace_relation(Cost::Factor, (relation, symbol), relation.mirrored());
            self.replace_relation(
                Cost::Token,
                (relation, symbol),
                relation.negated().mirrored(),
            );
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
                self.missing_factors(expr, locals);
            }
            if self.is_constant(expr) {
                for changed in off_by_one(expr) {
                    self.replace(Cost::SmallPhrase, expr, &changed);
                }
            }
            for edit in brackets::moved(expr) {
                let description = format!(
                    "move a bracket: `{}`",
                    shortened(&edit.text.split_whitespace().join(" "), 70)
                );
                self.propose(Cost::Factor, edit, description);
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
        let first = first_factor(term.expr);
        let edit = match (term.joined_by, &first.kind) {
            (Some((Operator::Add, symbol)), _) => Edit::operator(symbol, Operator::Subtract),
            (Some((_, symbol)), _) => Edit::operator(symbol, Operator::Add),
            (None, Kind::Negate(inner)) => Edit::replace(first, inner),
            (None, _) => Edit::replace(first, &first.negated()),
        };
        let about = term.joined_by.map_or(term.expr.span, |(_, symbol)| symbol);
        self.propose_about(
            about,
            Cost::Token,
            edit,
            format!("change the sign of `{}`", shown(term.expr)),
        );
        if let Some(sign) = term.joined_by {
            self.replace_operator(Cost::Factor, sign, Operator::Multiply);
        }
    }

    fn dropped_term(&mut self, terms: &[Operand], index: usize) {
        let term = terms[index].expr;
        let cost = if matches!(term.kind, Kind::Number(_)) {
            Cost::SmallPhrase
        } else {
            Cost::Term
        };
        let edit = match (index, terms.get(1)) {
            (0, None) => return,
            (0, Some(next)) => match next.joined_by {
                Some((Operator::Subtract, symbol)) => Edit::drop_before(term, symbol),
                _ => Edit::drop_before(term, next.expr.span),
            },
            _ => Edit::drop_after(terms[index - 1].expr, term),
        };
        self.propose(cost, edit, format!("drop the term `{}`", shown(term)));
    }

    fn term(&mut self, term: &Expr, locals: &Locals, freedom: Freedom) {
        let factors = operands(term, [Operator::Multiply, Operator::Divide]);
        let editable = factors
            .iter()
            .map(|factor| freedom == Freedom::Whole || self.is_constant(factor.expr))
            .collect_vec();
        for (factor, &editable) in factors.iter().zip(&editable) {
            match factor.joined_by.filter(|_| editable) {
                Some(sign @ (Operator::Divide, _)) => {
                    self.replace_operator(Cost::Token, sign, Operator::Multiply)
                }
                Some(sign) => self.replace_operator(Cost::Token, sign, Operator::Divide),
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
            self.missing_factors(term, locals);
            self.upside_down(term);
        }
    }

    fn dropped_factors(&mut self, term: &Expr, factors: &[Operand], dropped: &[usize]) {
        let leading = (0..).take_while(|index| dropped.contains(index)).count();
        let at_the_front = leading
            .checked_sub(1)
            .map(|last| match factors.get(leading) {
                Some(Operand {
                    expr,
                    joined_by: Some((Operator::Multiply, _)),
                    ..
                }) => Edit::drop_before(term, expr.span),
                _ => Edit::replace(factors[last].so_far, &Expr::whole(1)),
            });
        let later = (dropped[leading..].iter())
            .map(|&index| Edit::drop_after(factors[index - 1].expr, factors[index].expr));
        let edit = self.together(at_the_front.into_iter().chain(later));
        let names = dropped
            .iter()
            .map(|&index| format!("`{}`", shown(factors[index].expr)))
            .join(" and ");
        let cost = if dropped.len() == 1 {
            Cost::SmallPhrase
        } else {
            Cost::Ratio
        };
        self.propose_about(
            term.span,
            cost,
            edit,
            format!("drop the stray factor {names}"),
        );
    }

    /// Multiplies or divides a term or a whole line by factors built from the design's quantities.
    fn missing_factors(&mut self, operand: &Expr, locals: &Locals) {
        use Operator::{Divide, Multiply, Subtract};
        let sizes = self.vocabulary.sizes(locals);
        let defined = self
            .vocabulary
            .defined_like(Traits::NONE, locals, self.place);
        let shifted = sizes
            .iter()
            .flat_map(off_by_one)
            .map(|size| size.bracketed())
            .collect_vec();
        let of_sample = self.sampling_factors(operand, locals);
        let (first, shown) = (first_factor(operand), shown(operand));
        let mut scale = |cost: Cost, factor: &Expr, divides: bool| {
            let (edit, verb) = match divides {
                true => (
                    Edit::replace(operand, &operand.joined(Divide, factor)),
                    "divide",
                ),
                false => (
                    Edit::replace(first, &factor.joined(Multiply, first)),
                    "multiply",
                ),
            };
            let factor = factor.text();
            let (size, description) = (factor.len(), format!("{verb} `{shown}` by `{factor}`"));
            let start = edit.span.start + if divides { edit.text.len() - size } else { 0 };
            self.candidates.push(Candidate {
                brings_in: Some(Span {
                    start,
                    end: start + size,
                }),
                edit,
                about: operand.span,
                cost,
                size,
                description,
                rescales: true,
            });
        };
        let squares = sizes.iter().chain(&defined).map(Expr::squared);
        let differences = sizes
            .iter()
            .cartesian_product(&defined)
            .flat_map(|(size, part)| {
                let share = part.joined(Divide, size);
                [
                    size.joined(Subtract, part),
                    Expr::whole(1).joined(Subtract, &share),
                ]
                .map(|rest| rest.bracketed())
            });
        let plain = sizes.iter().chain(&shifted).chain(&defined).cloned();
        for factor in (2..=4)
            .map(Expr::whole)
            .chain(plain)
            .chain(squares)
            .chain(differences)
            .chain(of_sample)
        {
            scale(Cost::Factor, &factor, false);
            scale(Cost::Factor, &factor, true);
        }
        // A ratio that rescales only a constant is better written on the term around it.
        if operand.text().matches(char::is_alphabetic).count() > 1 {
            let less_one = shifted.iter().step_by(2);
            for pair in sizes.iter().chain(less_one).permutations(2) {
                scale(Cost::Ratio, &pair[0].joined(Divide, pair[1]), false);
            }
            for pair in sizes.iter().map(Expr::squared).permutations(2) {
                scale(Cost::Ratio, &pair[0].joined(Divide, &pair[1]), false);
            }
        }
    }

    fn factor(&mut self, expr: &Expr, locals: &Locals, freedom: Freedom) {
        if let Kind::Under(moment, _) = &expr.kind {
            return self.factor(moment, locals, freedom);
        }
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
                    self.replace(Cost::SmallPhrase, expr, &sides[0]);
                }
            }
            Kind::Negate(inner) => self.factor(inner, locals, freedom),
            _ if freedom == Freedom::Coefficients => return,
            Kind::Number(value) => self.constant(value, expr, locals),
            Kind::Binary(Operator::Power, _, sides) => {
                self.replace(Cost::Token, expr, &sides[0]);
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
                let term = if is_product {
                    body.clone()
                } else {
                    body.bracketed()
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
                self.propose(Cost::StraySum, Edit::replace(expr, &term), description);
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
            self.replace(Cost::SmallPhrase, expr, &expr.squared());
            if self.is_constant(expr) && !matches!(expr.kind, Kind::Bracket(_)) {
                for changed in off_by_one(expr) {
                    self.replace(Cost::SmallPhrase, expr, &changed.bracketed());
                }
            }
        }
    }
}
