//! The syntax tree: a claim file as it was written, before names are resolved.

use std::sync::Arc;

use num_rational::BigRational;
use schemars::JsonSchema;
use serde::Serialize;

use super::source::Span;
use crate::algebra::Relation;
use crate::design::DesignKind;

#[derive(Debug, Clone)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub enum Item {
    /// `use hss2015`
    UseBundled(Name),
    /// `use "defs.claims"`
    UseFile(Name),
    Let(Arc<Let>),
    Data(DataSyntax),
    Claim(Arc<ClaimSyntax>),
}

#[derive(Debug)]
pub struct Let {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Expr,
    pub span: Span,
}

/// `data d[units, arms] in 0..1`
#[derive(Debug)]
pub struct DataSyntax {
    pub name: Name,
    pub domains: Vec<Expr>,
    pub range: Option<Expr>,
}

#[derive(Debug)]
pub struct ClaimSyntax {
    pub name: Name,
    pub title: Option<String>,
    pub clauses: Vec<(ClauseSyntax, Span)>,
    /// The `check` keyword.
    pub check_keyword: Span,
    pub check: Expr,
    pub span: Span,
}

#[derive(Debug)]
pub enum ClauseSyntax {
    Design(DesignSyntax),
    Given(Expr),
    For(Binders),
    Assume(Expr),
    /// `outcomes in 0..1`
    Outcomes(Expr),
    Expect(Expectation),
}

#[derive(Debug)]
pub struct DesignSyntax {
    /// What is in the scheme's brackets. With a `for`, it is a comprehension.
    pub argument: Option<Expr>,
    pub kind: DesignKind,
}

/// The failure that a claim's `expect` clause records.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Expectation {
    /// The claim is known to be false.
    Refuted,
    /// The claim is known to divide by zero.
    Undefined,
}

#[derive(Debug)]
pub struct Binders {
    pub list: Vec<Binder>,
    pub filter: Option<Expr>,
}

#[derive(Debug)]
pub struct Binder {
    pub name: Name,
    pub domain: Expr,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: Kind,
    pub span: Span,
    /// The longest path to a leaf, which the parser limits so that recursion on the tree is safe.
    pub depth: usize,
}

#[derive(Debug)]
pub enum Kind {
    Number(BigRational),
    /// A name, with arguments or without.
    Call(Name, Vec<Expr>),
    /// `y[k, s]`
    Index(Name, Vec<Expr>),
    /// `E(x | g, h)`: the name, the arguments and the conditions.
    Conditional(Name, Vec<Expr>, Vec<Expr>),
    /// `sum(x for binders)`
    Fold(Name, Box<Expr>, Box<Binders>),
    /// `rank(v, x for binders)`: the name, then `v` and `x`.
    Ordered(Name, Box<[Expr; 2]>, Box<Binders>),
    /// `[a, b]`
    Vector(Vec<Expr>),
    /// `[x for binders]`
    Comprehension(Box<Expr>, Box<Binders>),
    /// `solve(M, v)[2]`: square brackets after anything but a name.
    Entry(Box<Expr>, Vec<Expr>),
    /// `E(x under design)`: the moment without its design, and the design.
    Under(Box<Expr>, Box<DesignSyntax>),
    Bracket(Box<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    /// An operator, with the span of its symbol.
    Binary(Operator, Span, Box<[Expr; 2]>),
    /// One more operand than relations.
    Chain(Vec<Expr>, Vec<(Relation, Span)>),
    If(Box<[Expr; 3]>),
}

impl Binders {
    /// The domains, then the filter.
    pub fn children(&self) -> impl Iterator<Item = &Expr> {
        self.list
            .iter()
            .map(|binder| &binder.domain)
            .chain(&self.filter)
    }
}

impl Kind {
    pub fn children(&self) -> Vec<&Expr> {
        match self {
            Kind::Number(_) => Vec::new(),
            Kind::Call(_, parts) | Kind::Index(_, parts) | Kind::Chain(parts, _) => {
                parts.iter().collect()
            }
            Kind::Conditional(_, arguments, conditions) => {
                arguments.iter().chain(conditions).collect()
            }
            Kind::Fold(_, body, binders) | Kind::Comprehension(body, binders) => {
                binders.children().chain([&**body]).collect()
            }
            Kind::Ordered(_, parts, binders) => binders.children().chain(&**parts).collect(),
            Kind::Vector(entries) => entries.iter().collect(),
            Kind::Entry(vector, indices) => std::iter::once(&**vector).chain(indices).collect(),
            Kind::Under(moment, design) => {
                std::iter::once(&**moment).chain(&design.argument).collect()
            }
            Kind::Bracket(inner) | Kind::Negate(inner) | Kind::Not(inner) => vec![inner],
            Kind::Binary(_, _, sides) => sides.iter().collect(),
            Kind::If(parts) => parts.iter().collect(),
        }
    }
}

impl Expr {
    /// The expression inside any brackets.
    pub fn bare(&self) -> &Expr {
        match &self.kind {
            Kind::Bracket(inner) => inner.bare(),
            _ => self,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Iff,
    Implies,
    Or,
    And,
    /// `a..b`, in a binder only.
    Range,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}
