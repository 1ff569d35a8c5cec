//! A claim and its design, typed and ready to be judged.

use std::sync::Arc;

use super::source::Site;
use super::syntax::{ClaimSyntax, Expectation};
use super::typed::{Formula, Traits, Variable};
use crate::design::{Level, Scheme, Symmetries};

#[derive(Debug, Clone)]
pub struct Claim {
    pub syntax: Arc<ClaimSyntax>,
    /// The claim's name in its file.
    pub site: Site,
    pub design: Design,
    /// Nested in order, so an assumption guards everything after it.
    pub clauses: Vec<Clause>,
    pub expect: Option<Expectation>,
    pub check: Formula,
    /// The links of a chain, or else the check alone.
    pub steps: Vec<Formula>,
}

impl Claim {
    pub fn name(&self) -> &str {
        &self.syntax.name.text
    }

    /// Whether the claim mentions blocks, or its design is made of them.
    pub fn involves_blocks(&self) -> bool {
        self.design.level != Level::Complete || self.traits().any_of(Traits::BLOCKS)
    }

    /// The first clause at which every name that the design uses is bound.
    pub fn design_is_bound_at(&self) -> usize {
        self.design.bound_at(&self.clauses)
    }

    /// Everything that any part of the claim relies on.
    pub fn traits(&self) -> Traits {
        let clauses = self.clauses.iter().map(Clause::formula);
        (clauses.chain(&self.design.chance).chain(&self.design.given))
            .fold(self.check.traits, |traits, formula| traits | formula.traits)
    }
}

#[derive(Debug, Clone)]
pub enum Clause {
    For(Variable, Formula),
    /// An `assume`, or the `if` of a `for`.
    Assume(Formula),
}

impl Clause {
    /// The domain or the condition.
    pub fn formula(&self) -> &Formula {
        let (Clause::For(_, formula) | Clause::Assume(formula)) = self;
        formula
    }
}

#[derive(Debug, Clone, Default)]
pub struct Design {
    pub scheme: Scheme,
    pub level: Level,
    /// The `p` of `bernoulli(p)`.
    pub chance: Option<Formula>,
    pub given: Option<Formula>,
}

impl Design {
    pub fn symmetries(&self) -> Symmetries {
        // What `given` breaks shows in its traits.
        let Self {
            scheme,
            level,
            chance,
            given: _,
        } = self;
        Symmetries::of(*scheme, *level, chance.is_some())
    }

    /// Whether binding this name anew changes the design.
    pub fn depends_on(&self, variable: &Variable) -> bool {
        self.chance
            .as_ref()
            .is_some_and(|chance| chance.depends_on(variable))
    }

    /// The first of these clauses at which every name that it uses is bound.
    pub fn bound_at(&self, clauses: &[Clause]) -> usize {
        let binds =
            |clause: &Clause| matches!(clause, Clause::For(name, _) if self.depends_on(name));
        clauses.iter().rposition(binds).map_or(0, |last| last + 1)
    }
}

impl std::fmt::Display for Design {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}", self.scheme.word())?;
        if let Some(chance) = &self.chance {
            write!(out, "({})", chance.written().text())?;
        }
        write!(out, " {}", self.level.word())?;
        match &self.given {
            Some(event) => write!(out, " given {}", event.written().text()),
            None => Ok(()),
        }
    }
}
