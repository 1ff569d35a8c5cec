//! The small edits that slips in papers are made of.

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed};

use super::brackets;
use super::vocabulary::{Locals, Vocabulary, with_binders};
use crate::language::library::Place;
use crate::language::syntax::{Expr, Kind, Name, Operator, Relation};
use crate::language::typed::{Traits, Type};
use crate::language::{Edit, Span};
use crate::text::shortened;

/// Literals up to this are tried in place of any other.
const SMALL_CONSTANTS: i64 = 6;

/// How large a slip an edit would undo, smallest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cost {
    /// A sum whose terms do not use its name is a slip on its face.
    StraySum,
    Token,
    SmallPhrase,
    Repeated,
    Factor,
    Ratio,
    Term,
}

impl Cost {
    /// Edits of one tier are shown together; a later tier is searched only if this one fails.
    pub fn tier(self) -> Cost {
        self.max(Cost::SmallPhrase)
    }
}

#[derive(Debug, Clone)]
pub struct Candidate {
    pub edit: Edit,
    pub cost: Cost,
    /// Characters changed, to order edits of one cost.
    pub size: usize,
    pub description: String,
    /// Whether it only multiplies in a factor. Those that mend one claim all say the same.
    pub rescales: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Freedom {
    Whole,
    /// Only factors that are already written and read neither outcomes nor the design.
    Coefficients,
}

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

/// Collects candidates for the expressions of one item of a file.
pub struct Editor<'a> {
    vocabulary: &'a Vocabulary<'a>,
    place: Place,
    candidates: Vec<Candidate>,
    /// Each swap of a name, as the text taken out and the text put in.
    swaps: Vec<((&'a str, String), Span)>,
}

impl<'a> Editor<'a> {
    pub fn new(vocabulary: &'a Vocabulary<'a>, place: Place) -> Self {
        Self {
            vocabulary,
            place,
            candidates: Vec::new(),
            swaps: Vec::new(),
        }
    }

    /// The candidates, with those that make one swap at several neighbouring places, or at all.
    pub fn finish(mut self) -> Vec<Candidate> {
        let mut swaps = std::mem::take(&mut self.swaps);
        swaps.sort_by(|a, b| (&a.0, a.1.start).cmp(&(&b.0, b.1.start)));
        swaps.dedup();
        for places in swaps
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|places| places.len() > 1)
        {
            let ((old, new), _) = &places[0];
            for run in places.windows(2).chain(places.windows(3)).chain([places]) {
                let between = run.windows(2).map(|pair| {
                    self.text(Span {
                        start: pair[0].1.end,
                        end: pair[1].1.start,
                    })
                });
                let text = between.fold(new.clone(), |text, between| text + between + new);
                let description = format!("write `{new}` for `{old}`, {} times", run.len());
                self.propose(
                    Cost::Repeated,
                    run[0].1.to(run[run.len() - 1].1),
                    text,
                    description,
                );
            }
        }
        self.candidates
    }

    fn swap(&mut self, cost: Cost, span: Span, name: String) {
        self.replace(cost, span, name.as_str());
        if cost == Cost::Token {
            self.swaps.push(((self.text(span), name), span));
        }
    }

    fn text(&self, span: Span) -> &'a str {
        self.vocabulary.file.source().slice(span)
    }

    fn shown(&self, span: Span) -> String {
        shortened(&self.vocabulary.file.source().at(span).text(), 50)
    }

    fn propose(&mut self, cost: Cost, span: Span, text: String, description: String) {
        let old = self.text(span);
        let size = if old.len().max(text.len()) < 60 {
            strsim::levenshtein(old, &text)
        } else {
            old.len().abs_diff(text.len()).max(2)
        };
        if text != old {
            self.candidates.push(Candidate {
                edit: Edit { span, text },
                cost,
                size,
                description,
                rescales: false,
            });
        }
    }

    fn replace(&mut self, cost: Cost, span: Span, text: impl Into<String>) {
        let text = text.into();
        let description = format!(
            "write `{}` for `{}`",
            shortened(&text, 60),
            self.shown(span)
        );
        self.propose(cost, span, text, description);
    }

    fn is_constant(&self, expr: &Expr) -> bool {
        !self
            .vocabulary
            .traits(expr, self.place)
            .any_of(Traits::OUTCOMES | Traits::DESIGN)
    }

    pub fn relation(&mut self, relation: Relation, symbol: Span) {
        if relation.is_order() {
            self.replace(Cost::Factor, symbol, relation.mirrored().symbol());
            self.replace(Cost::Token, symbol, relation.negated().mirrored().symbol());
        }
    }

    /// Edits to a whole numeric expression: a line, a body, an argument or the inside of a bracket.
    pub fn line(&mut self, expr: &Expr, locals: &Locals, freedom: Freedom) {
        let terms = operands(expr, [Operator::Add, Operator::Subtract]);
        for (index, term) in terms.iter().enumerate() {
            self.term(term.expr, locals, freedom);
            if freedom == Freedom::Whole {
                self.sign(term);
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
            self.candidates.push(Candidate {
                edit: Edit { span, text },
                cost,
                size,
                description,
                rescales: true,
            });
        };
        let squares = sizes.iter().map(|size| format!("{size}^2"));
        for factor in ["2", "3", "4"]
            .map(str::to_owned)
            .into_iter()
            .chain(sizes.iter().chain(&shifted).chain(&defined).cloned())
            .chain(squares)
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
                arguments
                    .iter()
                    .for_each(|argument| self.line(argument, locals, Freedom::Coefficients));
            }
            return;
        }
        match &expr.kind {
            Kind::Bracket(inner) => self.line(inner, locals, freedom),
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

    fn constant(&mut self, value: &BigRational, span: Span, locals: &Locals) {
        let whole = |number: i64| BigRational::from_integer(BigInt::from(number));
        let near = [
            value - BigRational::one(),
            value + BigRational::one(),
            value * whole(2),
            value / whole(2),
        ];
        for other in near
            .into_iter()
            .chain((0..=SMALL_CONSTANTS).map(whole))
            .filter(|other| other.is_integer() && !other.is_negative())
        {
            self.replace(Cost::Token, span, other.to_string());
        }
        for size in self.vocabulary.sizes(locals) {
            self.replace(Cost::SmallPhrase, span, size);
        }
    }

    /// Swaps a name for a like one, as a whole or in its arguments.
    fn named(&mut self, expr: &Expr, name: &Name, arguments: &[Expr], locals: &Locals) {
        let traits = self.vocabulary.traits(expr, self.place);
        let sizes = if self.is_constant(expr) {
            self.vocabulary.sizes(locals)
        } else {
            Vec::new()
        };
        for other in sizes
            .into_iter()
            .chain(self.vocabulary.defined_like(traits, locals, self.place))
        {
            let is_namesake = other.split('(').next() == Some(&name.text);
            self.swap(
                if is_namesake || self.is_constant(expr) {
                    Cost::Token
                } else {
                    Cost::SmallPhrase
                },
                expr.span,
                other,
            );
        }
        if self.is_constant(expr) {
            ["1", "2"]
                .into_iter()
                .for_each(|constant| self.replace(Cost::Factor, expr.span, constant));
        }
        arguments
            .iter()
            .for_each(|argument| self.argument(argument, locals));
        for [first, second] in arguments.iter().array_combinations() {
            let between = self.text(Span {
                start: first.span.end,
                end: second.span.start,
            });
            self.replace(
                Cost::SmallPhrase,
                first.span.to(second.span),
                format!(
                    "{}{between}{}",
                    self.text(second.span),
                    self.text(first.span)
                ),
            );
        }
    }

    /// An argument or a domain, which may be a unit, an arm or a set and not a number.
    fn argument(&mut self, argument: &Expr, locals: &Locals) {
        let own_type = match &argument.kind {
            Kind::Binary(Operator::Range, _, ends) => {
                return ends
                    .iter()
                    .for_each(|end| self.line(end, locals, Freedom::Whole));
            }
            Kind::Call(name, _) if name.text == "units" || name.text == "block" => Type::Set,
            Kind::Call(name, _) if name.text == "blocks" || name.text == "arms" => return,
            Kind::Call(name, _) if name.text == "arm" => Type::Arm,
            Kind::Call(name, none) if none.is_empty() => locals
                .iter()
                .rfind(|(local, _)| *local == name.text)
                .map_or(Type::Unknown, |(_, ty)| *ty),
            _ => Type::Number,
        };
        if matches!(own_type, Type::Number | Type::Unknown) {
            self.line(argument, locals, Freedom::Whole);
        }
        let built_in: &[&str] = match own_type {
            Type::Number => return,
            Type::Set => &["units"],
            Type::Unit => &[],
            _ => &["arm(1)", "arm(2)"],
        };
        let alike = locals
            .iter()
            .filter(|(_, ty)| *ty == own_type || own_type == Type::Unknown)
            .map(|(name, _)| name.as_str());
        alike
            .chain(built_in.iter().copied())
            .for_each(|other| self.swap(Cost::Token, argument.span, other.to_owned()));
    }
}
