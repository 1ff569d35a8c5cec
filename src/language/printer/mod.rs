//! The syntax tree to claim text, which parses to the same tree but for added brackets.
//!
//! A part that was parsed keeps the spelling and the spacing that its author gave it. A part that was
//! built is printed from its tree, with the brackets that its operands need.

#[cfg(test)]
mod tests;

use std::fmt;

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;

use super::lexer;
use super::syntax::{
    Binder, Binders, ClaimSyntax, ClauseSyntax, DataSyntax, DesignSyntax, Expr, Item, Kind,
    Operator, Precedence,
};
use crate::design::Argument;

/// What becomes of the line breaks and comments in a part that was parsed.
#[derive(Clone, Copy)]
pub enum Spacing {
    /// Each gap between two tokens is one space.
    OneLine,
    AsTyped,
}

impl Expr {
    /// The formula on one line, for a message or a report.
    pub fn text(&self) -> String {
        Spacing::OneLine.expression(self)
    }

    /// The loosest operator at its top. A formula that begins with `if` is looser than any.
    fn precedence(&self) -> Precedence {
        match &self.kind {
            Kind::If(_) => Precedence::Branches,
            Kind::Binary(operator, ..) => operator.precedences().0,
            Kind::Not(_) => Precedence::Not,
            Kind::Chain(..) => Precedence::Comparison,
            Kind::Negate(_) => Precedence::Sign,
            Kind::Number(_) | Kind::Call(..) | Kind::Index(..) | Kind::Conditional(..) => {
                Precedence::Atom
            }
            Kind::Fold(..) | Kind::Ordered(..) | Kind::Under(..) | Kind::Bracket(_) => {
                Precedence::Atom
            }
            Kind::Draw(_) | Kind::Vector(_) | Kind::Comprehension(..) | Kind::Entry(..) => {
                Precedence::Atom
            }
        }
    }

    /// Whether its text ends in an `if` or a `not` outside any bracket, which would take in what follows.
    /// Only a parsed formula can, as `1 + if c then 2 else 3` does.
    fn is_open_ended(&self) -> bool {
        let last = match &self.kind {
            _ if !self.source.kind.is_claim_text() => return false,
            Kind::Binary(_, _, [_, last]) | Kind::Negate(last) | Kind::Not(last) => last,
            Kind::Chain(lines, _) => &lines[lines.len() - 1],
            _ => return false,
        };
        last.precedence() < self.precedence().min(Precedence::Sign) || last.is_open_ended()
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "`{}`", self.text())
    }
}

/// Two formulas are equal if they read alike, wherever they stand.
impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.text() == other.text()
    }
}

impl Spacing {
    pub fn expression(self, expr: &Expr) -> String {
        match self {
            _ if !expr.source.kind.is_claim_text() => self.tree(&expr.kind),
            Spacing::AsTyped => expr.source.slice(expr.span).to_owned(),
            Spacing::OneLine => lexer::on_one_line(&expr.source, expr.span),
        }
    }

    /// In brackets, if it binds more loosely than its place allows.
    fn operand(self, expr: &Expr, loosest: Precedence) -> String {
        match expr.precedence() < loosest || expr.is_open_ended() {
            true => format!("({})", self.expression(expr)),
            false => self.expression(expr),
        }
    }

    fn list(self, items: &[Expr]) -> String {
        items.iter().map(|item| self.expression(item)).join(", ")
    }

    fn tree(self, kind: &Kind) -> String {
        match kind {
            Kind::Number(value) => decimal(value),
            Kind::Call(name, arguments) if arguments.is_empty() => name.text.clone(),
            Kind::Call(..) | Kind::Conditional(..) | Kind::Fold(..) | Kind::Ordered(..) => {
                self.unclosed(kind) + ")"
            }
            Kind::Under(moment, design) => format!(
                "{} under {})",
                self.unclosed(&moment.kind),
                self.design(design)
            ),
            Kind::Index(name, indices) => format!("{}[{}]", name.text, self.list(indices)),
            Kind::Vector(entries) => format!("[{}]", self.list(entries)),
            Kind::Comprehension(body, binders) => format!("[{}]", self.for_each(body, binders)),
            // Straight after a name, the brackets would make an `Index`.
            Kind::Entry(vector, indices) => match &vector.kind {
                Kind::Call(name, none) if none.is_empty() => {
                    format!("({})[{}]", name.text, self.list(indices))
                }
                _ => format!(
                    "{}[{}]",
                    self.operand(vector, Precedence::Atom),
                    self.list(indices)
                ),
            },
            Kind::Bracket(inner) => format!("({})", self.expression(inner)),
            Kind::Negate(inner) => format!("-{}", self.operand(inner, Precedence::Sign)),
            Kind::Not(inner) => format!("not {}", self.operand(inner, Precedence::Not)),
            Kind::Binary(operator, _, [left, right]) => {
                let (own, of_right) = operator.precedences();
                let (of_left, gap) = match operator {
                    Operator::Power => (Precedence::Atom, ""),
                    Operator::Range => (of_right, ""),
                    Operator::Iff | Operator::Implies => (of_right, " "),
                    _ => (own, " "),
                };
                let (left, right) = (self.operand(left, of_left), self.operand(right, of_right));
                format!("{left}{gap}{}{gap}{right}", operator.symbol())
            }
            Kind::Chain(..) => self.chain(kind, " "),
            Kind::Draw(draw) => {
                let bound = |binder: &Binder| {
                    format!("{} in {}", binder.name.text, self.domain(&binder.domain))
                };
                let parts = [
                    draw.place().map(|place| format!("[{}]", bound(place))),
                    Some(format!("from {}", bound(draw.member()))),
                    draw.binders
                        .filter
                        .as_ref()
                        .map(|filter| format!("if {}", self.expression(filter))),
                    draw.weight
                        .as_ref()
                        .map(|weight| format!("by {}", self.expression(weight))),
                    draw.with_replacement.then(|| "with replacement".to_owned()),
                ];
                parts.into_iter().flatten().join(" ")
            }
            Kind::If(parts) => {
                let [test, met, unmet] = parts.each_ref().map(|part| self.expression(part));
                format!("if {test} then {met} else {unmet}")
            }
        }
    }

    /// A name and its arguments, without the closing bracket.
    fn unclosed(self, kind: &Kind) -> String {
        let (name, inside) = match kind {
            Kind::Call(name, arguments) => (name, self.list(arguments)),
            Kind::Conditional(name, arguments, conditions) => (
                name,
                format!("{} | {}", self.list(arguments), self.list(conditions)),
            ),
            Kind::Fold(name, body, binders) => (name, self.for_each(body, binders)),
            Kind::Ordered(name, [first, body], binders) => (
                name,
                format!(
                    "{}, {}",
                    self.expression(first),
                    self.for_each(body, binders)
                ),
            ),
            _ => unreachable!("only these have round brackets after a name"),
        };
        format!("{}({inside}", name.text)
    }

    /// A chain with `gap` before each relation, or any other formula.
    fn chain(self, kind: &Kind, gap: &str) -> String {
        let Kind::Chain(lines, relations) = kind else {
            return self.tree(kind);
        };
        let signs = relations
            .iter()
            .map(|(relation, _)| format!("{gap}{} ", relation.symbol()));
        let lines = lines.iter().map(|line| self.operand(line, Precedence::Sum));
        lines.interleave(signs).collect()
    }

    fn for_each(self, body: &Expr, binders: &Binders) -> String {
        format!("{} for {}", self.expression(body), self.binders(binders))
    }

    fn domain(self, domain: &Expr) -> String {
        match domain.kind {
            Kind::Binary(Operator::Range, ..) => self.expression(domain),
            _ => self.operand(domain, Precedence::Sum),
        }
    }

    fn binders(self, binders: &Binders) -> String {
        let mut each = (binders.list.iter())
            .map(|binder| format!("{} in {}", binder.name.text, self.domain(&binder.domain)));
        let filter = binders.filter.as_ref().map(|filter| self.filter(filter));
        each.join(", ") + &filter.unwrap_or_default()
    }

    /// What follows the last domain of a `for`.
    pub fn filter(self, filter: &Expr) -> String {
        format!(" if {}", self.expression(filter))
    }

    fn design(self, design: &DesignSyntax) -> String {
        let argument = design
            .argument
            .as_ref()
            .map(|argument| match &argument.kind {
                Kind::Comprehension(body, binders)
                    if design.kind.argument == Argument::ForEachMember =>
                {
                    format!("({})", self.for_each(body, binders))
                }
                _ => format!("({})", self.expression(argument)),
            });
        let (scheme, level) = (design.kind.scheme.word(), design.kind.level.word());
        format!("{scheme}{} {level}", argument.unwrap_or_default())
    }

    pub fn clause(self, clause: &ClauseSyntax) -> String {
        match clause {
            ClauseSyntax::Design(design) => format!("design {}", self.design(design)),
            ClauseSyntax::Given(event) => format!("given {}", self.expression(event)),
            ClauseSyntax::For(binders) => format!("for {}", self.binders(binders)),
            ClauseSyntax::Assume(condition) => format!("assume {}", self.expression(condition)),
            ClauseSyntax::Outcomes(range) => format!("outcomes in {}", self.domain(range)),
            ClauseSyntax::Expect(expectation) => format!("expect {}", expectation.word()),
        }
    }

    /// Nothing for an item of a notation, which is no part of the claims.
    pub fn item(self, item: &Item) -> String {
        match item {
            Item::UseBundled(name) => format!("use {}\n", name.text),
            Item::UseFile(path) => format!("use {}\n", lexer::quoted(&path.text)),
            Item::Let(definition) => {
                let parameters = definition.parameters.iter().map(Expr::of_name);
                let head = Kind::Call(definition.name.clone(), parameters.collect());
                let (head, body) = (self.tree(&head), self.expression(&definition.body));
                match &definition.body.kind {
                    Kind::Draw(draw) if draw.place().is_some() => format!("draw {head}{body}\n"),
                    Kind::Draw(_) => format!("draw {head} {body}\n"),
                    _ => format!("let {head} = {body}\n"),
                }
            }
            Item::Data(DataSyntax {
                name,
                domains,
                range,
            }) => {
                let domains = domains.iter().map(|domain| self.domain(domain)).join(", ");
                let range = range
                    .iter()
                    .map(|range| format!(" in {}", self.domain(range)));
                format!("data {}[{domains}]{}\n", name.text, range.format(""))
            }
            Item::Claim(claim) => self.claim(claim),
            Item::Notation(_) => String::new(),
        }
    }

    /// With a line for each clause, and for each line of a chain.
    pub fn claim(self, claim: &ClaimSyntax) -> String {
        let title = claim
            .title
            .as_ref()
            .map(|title| format!(" {}", lexer::quoted(title)));
        let clauses =
            (claim.clauses.iter()).map(|(clause, _)| format!("  {}\n", self.clause(clause)));
        format!(
            "claim {}{}\n{}  check {}\n",
            claim.name.text,
            title.unwrap_or_default(),
            clauses.format(""),
            self.chain(&claim.check.kind, "\n     ")
        )
    }
}

/// A number that is not negative, in decimals. One that has no last decimal is a quotient in brackets.
fn decimal(value: &BigRational) -> String {
    let scaled = |places: usize| value * BigInt::from(10).pow(places as u32);
    match (0..value.denom().bits() as usize).find(|&places| scaled(places).is_integer()) {
        None => format!("({} / {})", value.numer(), value.denom()),
        Some(0) => value.to_string(),
        Some(places) => {
            let digits = format!(
                "{:0>width$}",
                scaled(places).to_string(),
                width = places + 1
            );
            let (whole, fraction) = digits.split_at(digits.len() - places);
            format!("{whole}.{fraction}")
        }
    }
}
