//! The syntax tree: a claim file as it was written, before names are resolved.

use std::ops::Deref;
use std::sync::Arc;

use num_rational::BigRational;
use schemars::JsonSchema;
use serde::Serialize;

use crate::algebra::Relation;
use crate::design::DesignKind;
use crate::input::source::{Site, Source, Span};

#[derive(Debug, Clone)]
pub struct Name {
    pub text: String,
    pub source: Arc<Source>,
    pub span: Span,
}

impl Name {
    pub fn new(text: String, Site { source, span }: Site) -> Self {
        Self { text, source, span }
    }

    pub fn site(&self) -> Site {
        self.source.at(self.span)
    }
}

#[derive(Debug, Clone)]
pub enum Item {
    /// `use hss2015`
    UseBundled(Name),
    /// `use "defs.claims"`
    UseFile(Name),
    Let(Arc<Let>),
    Data(DataSyntax),
    Claim(Arc<ClaimSyntax>),
    /// It says how to read a document, and means nothing without one.
    Notation(Arc<NotationItem>),
}

/// Each [`Site`] here is what stands between two `$`, unless it is said to be something else.
#[derive(Debug)]
pub enum NotationItem {
    /// `index $i$, $j$ in units`
    Index(Vec<Site>, Expr),
    /// `labels $0$, $1$`
    Labels(Vec<Site>),
    /// `macros "file"`
    Macros(Name),
    Rule(ReadingRule),
    Part(PartSyntax),
}

/// What may hold for the whole document, or for one part.
#[derive(Debug)]
pub enum ReadingRule {
    /// `symbol $Y_i(w)$ = y[i, w]`
    Symbol(Site, Expr),
    /// `read $A$ as $B$`
    Read([Site; 2]),
}

#[derive(Debug)]
pub struct PartSyntax {
    /// The word `part`.
    pub keyword: Site,
    /// None for the whole document, one for a display, and two for a stretch.
    pub quotes: Vec<Name>,
    pub clauses: Vec<(ClauseSyntax, Site)>,
    pub expects: Vec<Expectation>,
    pub rules: Vec<ReadingRule>,
    pub skips: bool,
    pub checks_inline: bool,
    pub defines: bool,
}

/// A `let`, or a `draw`.
#[derive(Debug)]
pub struct Let {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Expr,
    pub span: Span,
}

/// `data d[units, arms] in 0..1`
#[derive(Debug, Clone)]
pub struct DataSyntax {
    pub name: Name,
    pub domains: Vec<Expr>,
    pub range: Option<Expr>,
}

#[derive(Debug, Clone)]
pub struct ClaimSyntax {
    pub name: Name,
    pub title: Option<String>,
    pub clauses: Vec<(ClauseSyntax, Site)>,
    /// The `check` keyword.
    pub check_keyword: Span,
    pub check: Expr,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub enum ClauseSyntax {
    Design(DesignSyntax),
    Given(Expr),
    For(Binders),
    Assume(Expr),
    /// `outcomes in 0..1`
    Outcomes(Expr),
    Expect(Expectation),
}

#[derive(Debug, Clone)]
pub struct DesignSyntax {
    /// What is in the scheme's brackets. With a `for`, it is a comprehension.
    pub argument: Option<Expr>,
    pub kind: DesignKind,
}

/// The failure that an `expect` clause records.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Expectation {
    /// The claim is known to be false.
    Refuted,
    /// The claim is known to divide by zero.
    Undefined,
    /// A link of a document is known to be beyond the reader.
    Unread,
    /// A link of a document is known to have readings with different verdicts.
    Ambiguous,
}

impl Expectation {
    pub(crate) const ALL: [Self; 4] = [
        Self::Refuted,
        Self::Undefined,
        Self::Unread,
        Self::Ambiguous,
    ];

    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Refuted => "refuted",
            Self::Undefined => "undefined",
            Self::Unread => "unread",
            Self::Ambiguous => "ambiguous",
        }
    }
}

#[derive(Debug, Clone)]
pub struct Binders {
    pub list: Vec<Binder>,
    pub filter: Option<Expr>,
}

#[derive(Debug, Clone)]
pub struct Binder {
    pub name: Name,
    pub domain: Expr,
}

/// A formula as it was written. A copy shares its parts, so a typed formula and a result can keep their own.
#[derive(Clone)]
pub struct Expr(Arc<ExprParts>);

pub struct ExprParts {
    pub kind: Kind,
    pub source: Arc<Source>,
    pub span: Span,
    /// The longest path to a leaf, which the parser limits so that recursion on the tree is safe.
    pub depth: usize,
}

impl Deref for Expr {
    type Target = ExprParts;

    fn deref(&self) -> &ExprParts {
        &self.0
    }
}

#[derive(Debug, Clone)]
pub enum Kind {
    Number(BigRational),
    /// A name, with arguments or without.
    Call(Name, Vec<Expr>),
    /// `y[k, s]`
    Index(Name, Vec<Expr>),
    /// `E(x | g, h)`: the name, the arguments and the conditions.
    Conditional(Name, Vec<Expr>, Vec<Expr>),
    /// `sum(x for binders)`
    Fold(Name, Expr, Binders),
    /// `rank(v, x for binders)`: the name, then `v` and `x`.
    Ordered(Name, [Expr; 2], Binders),
    /// `[a, b]`
    Vector(Vec<Expr>),
    /// `[x for binders]`
    Comprehension(Expr, Binders),
    /// `solve(M, v)[2]`: square brackets after anything but a name.
    Entry(Expr, Vec<Expr>),
    /// `E(x under design)`: the moment without its design, and the design.
    Under(Expr, DesignSyntax),
    Bracket(Expr),
    Negate(Expr),
    Not(Expr),
    /// An operator, with the span of its symbol.
    Binary(Operator, Span, [Expr; 2]),
    /// One more operand than relations.
    Chain(Vec<Expr>, Vec<(Relation, Span)>),
    If([Expr; 3]),
    /// All of a `draw` after its name and parameters. It is only ever a whole [`Let::body`].
    Draw(DrawSyntax),
}

/// `[i in naturals] from k in units if k != l by x[k] with replacement`
#[derive(Debug, Clone)]
pub struct DrawSyntax {
    /// The index, if there is one, then the member.
    pub binders: Binders,
    pub weight: Option<Expr>,
    pub with_replacement: bool,
}

impl Let {
    /// Its law, if it is a `draw`.
    pub fn draw(&self) -> Option<&DrawSyntax> {
        match &self.body.kind {
            Kind::Draw(draw) => Some(draw),
            _ => None,
        }
    }
}

impl DrawSyntax {
    pub fn place(&self) -> Option<&Binder> {
        self.binders.list.iter().rev().nth(1)
    }

    pub fn member(&self) -> &Binder {
        &self.binders.list[self.binders.list.len() - 1]
    }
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
                binders.children().chain([body]).collect()
            }
            Kind::Ordered(_, parts, binders) => binders.children().chain(parts).collect(),
            Kind::Vector(entries) => entries.iter().collect(),
            Kind::Draw(draw) => draw.binders.children().chain(&draw.weight).collect(),
            Kind::Entry(vector, indices) => std::iter::once(vector).chain(indices).collect(),
            Kind::Under(moment, design) => {
                std::iter::once(moment).chain(&design.argument).collect()
            }
            Kind::Bracket(inner) | Kind::Negate(inner) | Kind::Not(inner) => vec![inner],
            Kind::Binary(_, _, sides) => sides.iter().collect(),
            Kind::If(parts) => parts.iter().collect(),
        }
    }
}

impl Expr {
    pub fn new(kind: Kind, Site { source, span }: Site) -> Self {
        let below = kind.children().iter().map(|child| child.depth).max();
        let depth = 1 + below.unwrap_or(0);
        Self(Arc::new(ExprParts {
            kind,
            source,
            span,
            depth,
        }))
    }

    pub fn site(&self) -> Site {
        self.source.at(self.span)
    }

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

/// How tightly a formula holds together, loosest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    /// `a..b`, which no expression takes in.
    Range,
    /// `if … then … else …`
    Branches,
    Implication,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}

impl Operator {
    /// Its own precedence, and the loosest that its right operand may have.
    pub fn precedences(self) -> (Precedence, Precedence) {
        match self {
            Operator::Range => (Precedence::Range, Precedence::Sum),
            Operator::Iff | Operator::Implies => (Precedence::Implication, Precedence::Or),
            Operator::Or => (Precedence::Or, Precedence::And),
            Operator::And => (Precedence::And, Precedence::Not),
            Operator::Add | Operator::Subtract => (Precedence::Sum, Precedence::Product),
            Operator::Multiply | Operator::Divide => (Precedence::Product, Precedence::Sign),
            Operator::Power => (Precedence::Power, Precedence::Sign),
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Operator::Iff => "iff",
            Operator::Implies => "implies",
            Operator::Or => "or",
            Operator::And => "and",
            Operator::Range => "..",
            Operator::Add => "+",
            Operator::Subtract => "-",
            Operator::Multiply => "*",
            Operator::Divide => "/",
            Operator::Power => "^",
        }
    }
}
