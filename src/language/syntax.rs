//! The syntax tree: a claim file as it was written, before names are resolved.

use std::cmp::Ordering;
use std::sync::Arc;

use num_rational::BigRational;
use schemars::JsonSchema;
use serde::Serialize;

use super::Span;
use crate::design::{Level, Scheme};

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
    Claim(Arc<ClaimSyntax>),
}

#[derive(Debug)]
pub struct Let {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Expr,
    pub span: Span,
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
    Expect(Expectation),
}

#[derive(Debug)]
pub struct DesignSyntax {
    pub scheme: Scheme,
    /// The `p` of `bernoulli(p)`.
    pub chance: Option<Expr>,
    pub level: Level,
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
    Bracket(Box<Expr>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    /// An operator, with the span of its symbol.
    Binary(Operator, Span, Box<[Expr; 2]>),
    /// One more operand than relations.
    Chain(Vec<Expr>, Vec<(Relation, Span)>),
    If(Box<[Expr; 3]>),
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
            Kind::Fold(_, body, binders) => {
                let domains = binders.list.iter().map(|binder| &binder.domain);
                domains.chain(&binders.filter).chain([&**body]).collect()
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

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Relation {
    /// Whether the relation holds between two sides that compare so.
    pub fn accepts(self, ordering: Ordering) -> bool {
        match self {
            Relation::Equal => ordering.is_eq(),
            Relation::Unequal => ordering.is_ne(),
            Relation::Less => ordering.is_lt(),
            Relation::AtMost => ordering.is_le(),
            Relation::Greater => ordering.is_gt(),
            Relation::AtLeast => ordering.is_ge(),
        }
    }

    /// The relation that holds exactly when this one does not.
    pub fn negated(self) -> Self {
        match self {
            Relation::Equal => Relation::Unequal,
            Relation::Unequal => Relation::Equal,
            Relation::Less => Relation::AtLeast,
            Relation::AtMost => Relation::Greater,
            Relation::Greater => Relation::AtMost,
            Relation::AtLeast => Relation::Less,
        }
    }

    /// The same relation, read from right to left.
    pub fn mirrored(self) -> Self {
        match self {
            Relation::Less => Relation::Greater,
            Relation::AtMost => Relation::AtLeast,
            Relation::Greater => Relation::Less,
            Relation::AtLeast => Relation::AtMost,
            Relation::Equal | Relation::Unequal => self,
        }
    }

    pub fn is_order(self) -> bool {
        !matches!(self, Relation::Equal | Relation::Unequal)
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Relation::Equal => "==",
            Relation::Unequal => "!=",
            Relation::Less => "<",
            Relation::AtMost => "<=",
            Relation::Greater => ">",
            Relation::AtLeast => ">=",
        }
    }
}
