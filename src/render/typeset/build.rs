//! The syntax tree to a layout tree.

use itertools::Itertools;

use super::math::{Math, Symbol};
use super::names::{COMMA, listed, name};
use crate::algebra::Relation;
use crate::language::builtins::{Applied, Builtin, Typeset};
use crate::language::syntax::{
    Binder, Binders, ClauseSyntax, DataSyntax, DesignSyntax, DrawSyntax, Expr, Kind, Let, Name,
    Operator,
};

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

/// A check as one row or, if it has several steps, as a row for each line of its chain.
pub fn chain(check: &Expr) -> Vec<Math> {
    let lines = lines(check);
    if lines.len() > 2 {
        lines
    } else {
        vec![Math::Row(lines)]
    }
}

/// All but the first start with their relation.
fn lines(check: &Expr) -> Vec<Math> {
    let Kind::Chain(lines, relations) = &check.bare().kind else {
        return vec![expression(check)];
    };
    let later = relations
        .iter()
        .zip(&lines[1..])
        .map(|((link, _), line)| Math::Row(vec![relation(*link), expression(line)]));
    std::iter::once(expression(&lines[0]))
        .chain(later)
        .collect()
}

pub fn definition(definition: &Let) -> Math {
    let parameters = definition
        .parameters
        .iter()
        .map(|parameter| name(&parameter.text, Vec::new()))
        .collect();
    Math::Row(vec![
        name(&definition.name.text, parameters),
        Math::Operator(Symbol("≡", "\\equiv")),
        expression(&definition.body),
    ])
}

pub fn declaration(data: &DataSyntax) -> Math {
    let mut parts = vec![
        name(&data.name.text, Vec::new()),
        Math::Text("is data, indexed by"),
        of_list(&data.domains),
    ];
    parts.extend(
        data.range
            .iter()
            .flat_map(|range| [Math::Text("with values in"), expression(range)]),
    );
    Math::Row(parts)
}

/// A clause as its opening words and the formula that follows them.
pub fn clause(clause: &ClauseSyntax) -> (String, Option<Math>) {
    match clause {
        ClauseSyntax::Design(design) => ("design".to_owned(), Some(of_design(design))),
        ClauseSyntax::Outcomes(range) => ("outcomes in".to_owned(), Some(expression(range))),
        ClauseSyntax::Given(event) => ("given".to_owned(), Some(expression(event))),
        ClauseSyntax::Assume(condition) => ("assume".to_owned(), Some(expression(condition))),
        ClauseSyntax::For(binders) => ("for".to_owned(), Some(of_binders(binders))),
        ClauseSyntax::Expect(failure) => (format!("expected to be {}", failure.word()), None),
    }
}

pub fn expression(expr: &Expr) -> Math {
    match &expr.kind {
        Kind::Number(_) => Math::Number(expr.text()),
        Kind::Call(function, arguments) => of_call(function, arguments),
        Kind::Index(array, indices) => name(&array.text, indices.iter().map(of_index).collect()),
        Kind::Conditional(moment, arguments, conditions) => {
            let inside = Math::Row(vec![
                of_list(arguments),
                Math::Operator(Symbol("∣", "\\mid")),
                of_list(conditions),
            ]);
            applied(Math::Word(moment.text.clone()), inside)
        }
        Kind::Fold(function, body, binders) => fold(&function.text, body, binders),
        Kind::Ordered(function, parts, binders) => {
            let inside = vec![
                expression(&parts[0]),
                Math::Mark(COMMA),
                collection(("{", "\\{"), &parts[1], binders, ("}", "\\}")),
            ];
            applied(Math::Word(function.text.clone()), Math::Row(inside))
        }
        Kind::Vector(entries) => {
            Math::Fenced(Symbol("[", "["), of_list(entries).into(), Symbol("]", "]"))
        }
        Kind::Comprehension(body, binders) => collection(("[", "["), body, binders, ("]", "]")),
        Kind::Draw(draw) => of_draw(draw),
        Kind::Entry(vector, indices) => {
            Math::Scripts(of_base(vector).into(), Some(of_list(indices).into()), None)
        }
        Kind::Under(moment, design) => bracketed(Math::Row(vec![
            expression(moment),
            Math::Text("under"),
            of_design(design),
        ])),
        Kind::Bracket(inner) => bracketed(expression(inner)),
        Kind::Negate(inner) => Math::Row(vec![Math::Mark(MINUS), expression(inner)]),
        Kind::Not(inner) => Math::Row(vec![Math::Text("not"), expression(inner)]),
        Kind::Chain(..) => Math::Row(lines(expr)),
        Kind::If(parts) => Math::Row(
            ["if", "then", "else"]
                .into_iter()
                .zip(parts)
                .flat_map(|(word, part)| [Math::Text(word), expression(part)])
                .collect(),
        ),
        Kind::Binary(operator, _, sides) => {
            let between = match operator {
                Operator::Multiply | Operator::Divide => return product(expr),
                Operator::Power => return power(&sides[0], &sides[1]),
                Operator::Add => Math::Operator(Symbol("+", "+")),
                Operator::Subtract => Math::Operator(MINUS),
                Operator::Range => Math::Mark(Symbol("…", ",\\dots,")),
                Operator::And => Math::Text("and"),
                Operator::Or => Math::Text("or"),
                Operator::Implies => Math::Operator(Symbol("⟹", "\\Longrightarrow")),
                Operator::Iff => Math::Operator(Symbol("⟺", "\\Longleftrightarrow")),
            };
            Math::Row(vec![expression(&sides[0]), between, expression(&sides[1])])
        }
    }
}

fn collection(
    open: (&'static str, &'static str),
    body: &Expr,
    binders: &Binders,
    close: (&'static str, &'static str),
) -> Math {
    let inside = Math::Row(vec![
        expression(body),
        Math::Operator(Symbol(":", ":")),
        of_binders(binders),
    ]);
    Math::Fenced(
        Symbol(open.0, open.1),
        inside.into(),
        Symbol(close.0, close.1),
    )
}

fn of_draw(draw: &DrawSyntax) -> Math {
    let bound = |binder: &Binder| {
        of_binders(&Binders {
            list: vec![binder.clone()],
            filter: None,
        })
    };
    let mut parts = vec![Math::Text("a draw of"), bound(draw.member())];
    let further = [
        ("for each", draw.place().map(bound)),
        ("if", draw.binders.filter.as_ref().map(expression)),
        ("in proportion to", draw.weight.as_ref().map(expression)),
    ];
    for (words, part) in further {
        parts.extend(part.into_iter().flat_map(|part| [Math::Text(words), part]));
    }
    parts.extend(
        draw.with_replacement
            .then_some(Math::Text("with replacement")),
    );
    Math::Row(parts)
}

fn of_design(design: &DesignSyntax) -> Math {
    let scheme = Math::Word(design.kind.scheme.word().to_owned());
    let scheme = match &design.argument {
        Some(argument) => applied(scheme, expression(argument)),
        None => scheme,
    };
    Math::Row(vec![
        scheme,
        Math::Times,
        Math::Times,
        Math::Word(design.kind.level.word().to_owned()),
    ])
}

fn of_list(items: &[Expr]) -> Math {
    listed(items.iter().map(expression))
}

/// As a subscript, `arm(2)` is just 2.
fn of_index(index: &Expr) -> Math {
    match &index.kind {
        Kind::Call(function, arguments) if function.text == "arm" && arguments.len() == 1 => {
            expression(&arguments[0])
        }
        _ => expression(index),
    }
}

fn of_call(function: &Name, arguments: &[Expr]) -> Math {
    let is_index = |argument: &Expr| matches!(&argument.kind, Kind::Call(inner, own) if own.is_empty() || inner.text == "arm");
    let indices = |arguments: &[Expr]| arguments.iter().map(of_index).collect();
    let builtin = Builtin::find(&function.text, Applied::Round, arguments.len());
    match (builtin.map(|builtin| builtin.typeset), arguments) {
        (Some(Typeset::Between(open, close)), [inner]) => {
            Math::Fenced(open, expression(inner).into(), close)
        }
        (Some(Typeset::Postfix(symbol)), [inner]) => {
            Math::Row(vec![of_base(inner), Math::Mark(symbol)])
        }
        (Some(Typeset::Raised(symbol)), [inner]) => {
            Math::Scripts(of_base(inner).into(), None, Some(Math::Mark(symbol).into()))
        }
        (Some(Typeset::Radical), [inner]) => Math::Radical(expression(inner.bare()).into()),
        (Some(Typeset::Stacked), [top, bottom]) => {
            Math::Binomial([expression(top), expression(bottom)].into())
        }
        (Some(Typeset::Letter(letter)), _) => name(letter, indices(arguments)),
        (Some(Typeset::Count), [set, _]) => {
            let of_all = matches!(&set.kind, Kind::Call(set, _) if set.text == "units");
            Math::Row(vec![
                Math::Mark(Symbol("#", "\\#")),
                name("T", indices(&arguments[usize::from(of_all)..])),
            ])
        }
        (Some(Typeset::Word), _) => applied(Math::Word(function.text.clone()), of_list(arguments)),
        _ if arguments.iter().all(is_index) => name(&function.text, indices(arguments)),
        _ => applied(name(&function.text, Vec::new()), of_list(arguments)),
    }
}

/// An operand that something will be attached to.
fn of_base(expr: &Expr) -> Math {
    match (&expr.kind, expression(expr)) {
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

fn power(base: &Expr, exponent: &Expr) -> Math {
    let exponent = Some(expression(exponent.bare()).into());
    match of_base(base) {
        Math::Scripts(base, below, None) => Math::Scripts(base, below, exponent),
        base => Math::Scripts(base.into(), None, exponent),
    }
}

/// Each `/` makes a fraction of the factors since the last one.
fn product(expr: &Expr) -> Math {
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
            parts.extend([side_by_side(&beside, !parts.is_empty(), true), Math::Times]);
        }
        let top = match open.as_slice() {
            [] => Math::Number("1".to_owned()),
            [only] => expression(only.bare()),
            several => side_by_side(several, false, false),
        };
        parts.extend([
            Math::Fraction([top, expression(factor.bare())].into()),
            Math::Times,
        ]);
        open.clear();
    }
    if open.is_empty() {
        parts.pop();
    } else {
        parts.push(side_by_side(&open, !parts.is_empty(), false));
    }
    Math::Row(parts)
}

fn side_by_side(factors: &[&Expr], follows_factor: bool, precedes_factor: bool) -> Math {
    let mut parts = Vec::new();
    for (index, factor) in factors.iter().enumerate() {
        let follows = follows_factor || index > 0;
        parts.extend((index > 0).then_some(Math::Times));
        if follows
            && factor
                .text()
                .starts_with(|letter: char| letter.is_ascii_digit() || letter == '.')
        {
            parts.push(Math::Mark(Symbol("⋅", "\\cdot")));
        }
        // A sum reaches to the end of its term, so one that is not last needs brackets.
        parts.push(match factor.kind {
            Kind::Fold(..) | Kind::If(_) if precedes_factor || index + 1 < factors.len() => {
                bracketed(expression(factor))
            }
            Kind::Negate(_) if follows => bracketed(expression(factor)),
            _ => expression(factor),
        });
    }
    Math::Row(parts)
}

fn of_binder(binder: &Binder) -> Math {
    Math::Row(vec![
        name(&binder.name.text, Vec::new()),
        Math::Mark(Symbol("∈", "\\in")),
        expression(&binder.domain),
    ])
}

fn of_binders(binders: &Binders) -> Math {
    let each = binders.list.iter().map(of_binder);
    let mut parts: Vec<Math> =
        Itertools::intersperse(each, Math::Row(vec![Math::Mark(COMMA), Math::Times])).collect();
    parts.extend(
        binders
            .filter
            .iter()
            .flat_map(|filter| [Math::Text("with"), expression(filter)]),
    );
    Math::Row(parts)
}

fn fold(fold: &str, body: &Expr, binders: &Binders) -> Math {
    let builtin = Builtin::find(fold, Applied::For, 1);
    let (symbol, names_in_each) = match builtin.map(|builtin| builtin.typeset) {
        Some(Typeset::SignForEach(symbol)) => (symbol, 1),
        Some(Typeset::Sign(symbol)) => (symbol, binders.list.len()),
        Some(Typeset::Quantifier(words)) => {
            return bracketed(Math::Row(vec![
                expression(body),
                Math::Text(words),
                of_binders(binders),
            ]));
        }
        _ => {
            let terms = collection(("{", "\\{"), body, binders, ("}", "\\}"));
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
                    expression(&ends[0]),
                ]);
                (vec![start], Some(expression(&ends[1]).into()))
            }
            _ => (group.iter().map(of_binder).collect(), None),
        };
        below.extend(
            binders
                .filter
                .iter()
                .filter(|_| index == last)
                .map(expression),
        );
        parts.push(Math::Large(symbol, below, above));
    }
    parts.push(match body.kind {
        Kind::Binary(Operator::Add | Operator::Subtract, ..) | Kind::If(_) | Kind::Negate(_) => {
            bracketed(expression(body))
        }
        _ => expression(body),
    });
    Math::Row(parts)
}
