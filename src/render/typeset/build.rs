//! The syntax tree to a layout tree.

use itertools::Itertools;

use super::math::{Math, Symbol};
use super::names::{COMMA, listed, name};
use crate::algebra::Relation;
use crate::language::builtins::{Applied, Builtin, Typeset};
use crate::language::syntax::{
    Binder, Binders, ClauseSyntax, DataSyntax, DesignSyntax, Expr, Kind, Let, Name, Operator,
};
use crate::language::{Expectation, Source};

const MINUS: Symbol = Symbol("−", "-");
const EQUALS: Symbol = Symbol("=", "=");

fn bracketed(inner: Math) -> Math {
    Math::Fenced(Symbol("(", "("), inner.into(), Symbol(")", ")"))
}

fn applied(function: Math, argument: Math) -> Math {
    Math::Row(vec![function, bracketed(argument)])
}

fn is_tall(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        Kind::Fold(..) | Kind::Binary(Operator::Divide, ..)
    ) || expr.kind.children().into_iter().any(is_tall)
}

fn relation(relation: Relation) -> Math {
    Math::Operator(match relation {
        Relation::Equal => EQUALS,
        Relation::Unequal => Symbol("≠", "\\ne"),
        Relation::Less => Symbol("<", "<"),
        Relation::AtMost => Symbol("≤", "\\le"),
        Relation::Greater => Symbol(">", ">"),
        Relation::AtLeast => Symbol("≥", "\\ge"),
    })
}

pub fn expression(expr: &Expr, source: &Source) -> Math {
    Builder(source).math(expr)
}

/// A check as one row or, if it has several steps, as a row for each line of its chain.
pub fn chain(check: &Expr, source: &Source) -> Vec<Math> {
    let lines = lines(check, source);
    if lines.len() > 2 {
        lines
    } else {
        vec![Math::Row(lines)]
    }
}

/// All but the first start with their relation.
fn lines(check: &Expr, source: &Source) -> Vec<Math> {
    let Kind::Chain(lines, relations) = &check.bare().kind else {
        return vec![expression(check, source)];
    };
    let later = relations
        .iter()
        .zip(&lines[1..])
        .map(|((link, _), line)| Math::Row(vec![relation(*link), expression(line, source)]));
    std::iter::once(expression(&lines[0], source))
        .chain(later)
        .collect()
}

pub fn definition(definition: &Let, source: &Source) -> Math {
    let parameters = definition
        .parameters
        .iter()
        .map(|parameter| name(&parameter.text, Vec::new()))
        .collect();
    Math::Row(vec![
        name(&definition.name.text, parameters),
        Math::Operator(Symbol("≡", "\\equiv")),
        expression(&definition.body, source),
    ])
}

pub fn declaration(data: &DataSyntax, source: &Source) -> Math {
    let builder = Builder(source);
    let mut parts = vec![
        name(&data.name.text, Vec::new()),
        Math::Text("is data, indexed by"),
        builder.list(&data.domains),
    ];
    parts.extend(
        data.range
            .iter()
            .flat_map(|range| [Math::Text("with values in"), builder.math(range)]),
    );
    Math::Row(parts)
}

/// A clause as its opening words and the formula that follows them.
pub fn clause(clause: &ClauseSyntax, source: &Source) -> (String, Option<Math>) {
    let builder = Builder(source);
    match clause {
        ClauseSyntax::Design(design) => ("design".to_owned(), Some(builder.design(design))),
        ClauseSyntax::Outcomes(range) => ("outcomes in".to_owned(), Some(builder.math(range))),
        ClauseSyntax::Given(event) => ("given".to_owned(), Some(builder.math(event))),
        ClauseSyntax::Assume(condition) => ("assume".to_owned(), Some(builder.math(condition))),
        ClauseSyntax::For(binders) => ("for".to_owned(), Some(builder.binders(binders))),
        ClauseSyntax::Expect(Expectation::Refuted) => ("expected to be refuted".to_owned(), None),
        ClauseSyntax::Expect(Expectation::Undefined) => {
            ("expected to be undefined".to_owned(), None)
        }
    }
}

#[derive(Clone, Copy)]
struct Builder<'a>(&'a Source);

impl Builder<'_> {
    fn math(self, expr: &Expr) -> Math {
        match &expr.kind {
            Kind::Number(_) => Math::Number(self.0.slice(expr.span).to_owned()),
            Kind::Call(function, arguments) => self.call(function, arguments),
            Kind::Index(array, indices) => name(
                &array.text,
                indices.iter().map(|index| self.index(index)).collect(),
            ),
            Kind::Conditional(moment, arguments, conditions) => {
                let inside = Math::Row(vec![
                    self.list(arguments),
                    Math::Operator(Symbol("∣", "\\mid")),
                    self.list(conditions),
                ]);
                applied(Math::Word(moment.text.clone()), inside)
            }
            Kind::Fold(fold, body, binders) => self.fold(&fold.text, body, binders),
            Kind::Ordered(function, parts, binders) => {
                let inside = vec![
                    self.math(&parts[0]),
                    Math::Mark(COMMA),
                    self.collection(("{", "\\{"), &parts[1], binders, ("}", "\\}")),
                ];
                applied(Math::Word(function.text.clone()), Math::Row(inside))
            }
            Kind::Vector(entries) => Math::Fenced(
                Symbol("[", "["),
                self.list(entries).into(),
                Symbol("]", "]"),
            ),
            Kind::Comprehension(body, binders) => {
                self.collection(("[", "["), body, binders, ("]", "]"))
            }
            Kind::Entry(vector, indices) => Math::Scripts(
                self.base(vector).into(),
                Some(self.list(indices).into()),
                None,
            ),
            Kind::Under(moment, design) => bracketed(Math::Row(vec![
                self.math(moment),
                Math::Text("under"),
                self.design(design),
            ])),
            Kind::Bracket(inner) => bracketed(self.math(inner)),
            Kind::Negate(inner) => Math::Row(vec![Math::Mark(MINUS), self.math(inner)]),
            Kind::Not(inner) => Math::Row(vec![Math::Text("not"), self.math(inner)]),
            Kind::Chain(..) => Math::Row(lines(expr, self.0)),
            Kind::If(parts) => Math::Row(
                ["if", "then", "else"]
                    .into_iter()
                    .zip(&**parts)
                    .flat_map(|(word, part)| [Math::Text(word), self.math(part)])
                    .collect(),
            ),
            Kind::Binary(operator, _, sides) => {
                let between = match operator {
                    Operator::Multiply | Operator::Divide => return self.product(expr),
                    Operator::Power => return self.power(&sides[0], &sides[1]),
                    Operator::Add => Math::Operator(Symbol("+", "+")),
                    Operator::Subtract => Math::Operator(MINUS),
                    Operator::Range => Math::Mark(Symbol("…", ",\\dots,")),
                    Operator::And => Math::Text("and"),
                    Operator::Or => Math::Text("or"),
                    Operator::Implies => Math::Operator(Symbol("⟹", "\\Longrightarrow")),
                    Operator::Iff => Math::Operator(Symbol("⟺", "\\Longleftrightarrow")),
                };
                Math::Row(vec![self.math(&sides[0]), between, self.math(&sides[1])])
            }
        }
    }

    fn collection(
        self,
        open: (&'static str, &'static str),
        body: &Expr,
        binders: &Binders,
        close: (&'static str, &'static str),
    ) -> Math {
        let inside = Math::Row(vec![
            self.math(body),
            Math::Operator(Symbol(":", ":")),
            self.binders(binders),
        ]);
        Math::Fenced(
            Symbol(open.0, open.1),
            inside.into(),
            Symbol(close.0, close.1),
        )
    }

    fn design(self, design: &DesignSyntax) -> Math {
        let scheme = Math::Word(design.kind.scheme.word().to_owned());
        let scheme = match &design.argument {
            Some(argument) => applied(scheme, self.math(argument)),
            None => scheme,
        };
        Math::Row(vec![
            scheme,
            Math::Times,
            Math::Times,
            Math::Word(design.kind.level.word().to_owned()),
        ])
    }

    fn list(self, items: &[Expr]) -> Math {
        listed(items.iter().map(|item| self.math(item)))
    }

    /// As a subscript, `arm(2)` is just 2.
    fn index(self, index: &Expr) -> Math {
        match &index.kind {
            Kind::Call(function, arguments) if function.text == "arm" && arguments.len() == 1 => {
                self.math(&arguments[0])
            }
            _ => self.math(index),
        }
    }

    fn call(self, function: &Name, arguments: &[Expr]) -> Math {
        let is_index = |argument: &Expr| matches!(&argument.kind, Kind::Call(inner, own) if own.is_empty() || inner.text == "arm");
        let indices = |arguments: &[Expr]| {
            arguments
                .iter()
                .map(|argument| self.index(argument))
                .collect()
        };
        let builtin = Builtin::find(&function.text, Applied::Round, arguments.len());
        match (builtin.map(|builtin| builtin.typeset), arguments) {
            (Some(Typeset::Between(open, close)), [inner]) => {
                Math::Fenced(open, self.math(inner).into(), close)
            }
            (Some(Typeset::Postfix(symbol)), [inner]) => {
                Math::Row(vec![self.base(inner), Math::Mark(symbol)])
            }
            (Some(Typeset::Raised(symbol)), [inner]) => Math::Scripts(
                self.base(inner).into(),
                None,
                Some(Math::Mark(symbol).into()),
            ),
            (Some(Typeset::Radical), [inner]) => Math::Radical(self.math(inner.bare()).into()),
            (Some(Typeset::Stacked), [top, bottom]) => {
                Math::Binomial([self.math(top), self.math(bottom)].into())
            }
            (Some(Typeset::Letter(letter)), _) => name(letter, indices(arguments)),
            (Some(Typeset::Count), [set, _]) => {
                let of_all = matches!(&set.kind, Kind::Call(set, _) if set.text == "units");
                Math::Row(vec![
                    Math::Mark(Symbol("#", "\\#")),
                    name("T", indices(&arguments[usize::from(of_all)..])),
                ])
            }
            (Some(Typeset::Word), _) => {
                applied(Math::Word(function.text.clone()), self.list(arguments))
            }
            _ if arguments.iter().all(is_index) => name(&function.text, indices(arguments)),
            _ => applied(name(&function.text, Vec::new()), self.list(arguments)),
        }
    }

    /// An operand that something will be attached to.
    fn base(self, expr: &Expr) -> Math {
        match (&expr.kind, self.math(expr)) {
            (_, math @ Math::Scripts(_, _, Some(_))) => bracketed(math),
            (
                Kind::Number(_)
                | Kind::Call(..)
                | Kind::Index(..)
                | Kind::Conditional(..)
                | Kind::Vector(_)
                | Kind::Comprehension(..)
                | Kind::Under(..)
                | Kind::Bracket(_),
                math,
            ) => math,
            (_, math) => bracketed(math),
        }
    }

    fn power(self, base: &Expr, exponent: &Expr) -> Math {
        let exponent = Some(self.math(exponent.bare()).into());
        match self.base(base) {
            Math::Scripts(base, below, None) => Math::Scripts(base, below, exponent),
            base => Math::Scripts(base.into(), None, exponent),
        }
    }

    /// Each `/` makes a fraction of the factors since the last one.
    fn product(self, expr: &Expr) -> Math {
        let (mut factors, mut rest) = (Vec::new(), expr);
        while let Kind::Binary(operator @ (Operator::Multiply | Operator::Divide), _, sides) =
            &rest.kind
        {
            factors.push((&sides[1], *operator == Operator::Divide));
            rest = &sides[0];
        }
        factors.push((rest, false));
        let (mut parts, mut open): (Vec<Math>, Vec<&Expr>) = (Vec::new(), Vec::new());
        for (factor, divides) in factors.into_iter().rev() {
            if !divides {
                open.push(factor);
                continue;
            }
            // A sum or a fraction stays beside the numerator, as it would be printed.
            let tall = open
                .iter()
                .rposition(|factor| is_tall(factor))
                .filter(|tall| tall + 1 < open.len());
            if let Some(tall) = tall {
                let beside: Vec<_> = open.drain(..=tall).collect();
                parts.extend([
                    self.side_by_side(&beside, !parts.is_empty(), true),
                    Math::Times,
                ]);
            }
            let top = match open.as_slice() {
                [] => Math::Number("1".to_owned()),
                [only] => self.math(only.bare()),
                several => self.side_by_side(several, false, false),
            };
            parts.extend([
                Math::Fraction([top, self.math(factor.bare())].into()),
                Math::Times,
            ]);
            open.clear();
        }
        if open.is_empty() {
            parts.pop();
        } else {
            parts.push(self.side_by_side(&open, !parts.is_empty(), false));
        }
        Math::Row(parts)
    }

    fn side_by_side(self, factors: &[&Expr], follows_factor: bool, precedes_factor: bool) -> Math {
        let mut parts = Vec::new();
        for (index, factor) in factors.iter().enumerate() {
            let follows = follows_factor || index > 0;
            parts.extend((index > 0).then_some(Math::Times));
            if follows
                && self
                    .0
                    .slice(factor.span)
                    .starts_with(|letter: char| letter.is_ascii_digit() || letter == '.')
            {
                parts.push(Math::Mark(Symbol("⋅", "\\cdot")));
            }
            // A sum reaches to the end of its term, so one that is not last needs brackets.
            parts.push(match factor.kind {
                Kind::Fold(..) | Kind::If(_) if precedes_factor || index + 1 < factors.len() => {
                    bracketed(self.math(factor))
                }
                Kind::Negate(_) if follows => bracketed(self.math(factor)),
                _ => self.math(factor),
            });
        }
        Math::Row(parts)
    }

    fn binder(self, binder: &Binder) -> Math {
        Math::Row(vec![
            name(&binder.name.text, Vec::new()),
            Math::Mark(Symbol("∈", "\\in")),
            self.math(&binder.domain),
        ])
    }

    fn binders(self, binders: &Binders) -> Math {
        let each = binders.list.iter().map(|binder| self.binder(binder));
        let mut parts: Vec<Math> =
            Itertools::intersperse(each, Math::Row(vec![Math::Mark(COMMA), Math::Times])).collect();
        parts.extend(
            binders
                .filter
                .iter()
                .flat_map(|filter| [Math::Text("with"), self.math(filter)]),
        );
        Math::Row(parts)
    }

    fn fold(self, fold: &str, body: &Expr, binders: &Binders) -> Math {
        let builtin = Builtin::find(fold, Applied::For, 1);
        let (symbol, names_in_each) = match builtin.map(|builtin| builtin.typeset) {
            Some(Typeset::SignForEach(symbol)) => (symbol, 1),
            Some(Typeset::Sign(symbol)) => (symbol, binders.list.len()),
            Some(Typeset::Quantifier(words)) => {
                return bracketed(Math::Row(vec![
                    self.math(body),
                    Math::Text(words),
                    self.binders(binders),
                ]));
            }
            _ => {
                let terms = self.collection(("{", "\\{"), body, binders, ("}", "\\}"));
                return applied(Math::Word(fold.to_owned()), terms);
            }
        };
        let mut parts = Vec::new();
        let groups = binders.list.chunks(names_in_each);
        let last = groups.len() - 1;
        for (index, group) in groups.enumerate() {
            let (mut below, above) = match (group, &group[0].domain.kind) {
                ([only], Kind::Binary(Operator::Range, _, ends)) => {
                    let start = Math::Row(vec![
                        name(&only.name.text, Vec::new()),
                        Math::Mark(EQUALS),
                        self.math(&ends[0]),
                    ]);
                    (vec![start], Some(self.math(&ends[1]).into()))
                }
                _ => (
                    group.iter().map(|binder| self.binder(binder)).collect(),
                    None,
                ),
            };
            below.extend(
                binders
                    .filter
                    .iter()
                    .filter(|_| index == last)
                    .map(|filter| self.math(filter)),
            );
            parts.push(Math::Large(symbol, below, above));
        }
        parts.push(match body.kind {
            Kind::Binary(Operator::Add | Operator::Subtract, ..)
            | Kind::If(_)
            | Kind::Negate(_) => bracketed(self.math(body)),
            _ => self.math(body),
        });
        Math::Row(parts)
    }
}
