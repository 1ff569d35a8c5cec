//! A claim and its design, typed and ready to be judged.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::syntax::{ClaimSyntax, ClauseSyntax, Expectation};
use super::typed::{Formula, Node, Op, Quantity, Traits, Variable};
use crate::design::{Argument, Brackets, DesignKind, Level, Scheme, Symmetries};
use crate::input::source::Site;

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
    /// The names that it binds `in reals`.
    pub reals: Vec<Arc<str>>,
    /// The range of `outcomes in`.
    pub outcome_range: Option<Formula>,
    pub uses: Uses,
}

/// What some formulas and their design read.
#[derive(Debug, Clone, Default)]
pub struct Uses {
    pub outcomes: bool,
    pub data: Vec<Arc<Quantity>>,
    /// The design itself, then those after `under`.
    pub designs: Vec<DesignKind>,
}

impl Uses {
    pub fn of<'f>(design: &'f Design, formulas: impl Iterator<Item = &'f Formula>) -> Self {
        let mut uses = Self {
            outcomes: false,
            data: Vec::new(),
            designs: vec![design.kind],
        };
        for formula in formulas.chain(design.formulas()) {
            formula.visit(&mut |node| {
                match &node.op {
                    Op::Datum(quantity) if !uses.data.contains(quantity) => {
                        uses.data.push(Arc::clone(quantity))
                    }
                    Op::Under(kind) if !uses.designs.contains(kind) => uses.designs.push(*kind),
                    Op::Potential | Op::Response => uses.outcomes = true,
                    _ => {}
                }
                node.has(Traits::OUTCOMES | Traits::DESIGN)
            });
        }
        uses.data.sort_by(|a, b| a.name.cmp(&b.name));
        uses
    }

    pub fn schemes(&self) -> impl Iterator<Item = Scheme> {
        self.designs.iter().map(|kind| kind.scheme)
    }
}

impl Claim {
    pub fn name(&self) -> &str {
        &self.syntax.name.text
    }

    /// Whether the claim mentions blocks, or its design is made of them.
    pub fn involves_blocks(&self) -> bool {
        self.uses
            .designs
            .iter()
            .any(|kind| kind.grouping().reads_blocks())
            || self.traits().any_of(Traits::BLOCKS)
    }

    /// Each clause's formula, then the check.
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.clause_formulas().chain([&self.check])
    }

    /// Each domain and each assumption.
    pub fn clause_formulas(&self) -> impl Iterator<Item = &Formula> {
        self.clauses.iter().map(Clause::formula)
    }

    /// The first clause at which every name that the design uses is bound.
    pub fn design_is_bound_at(&self) -> usize {
        self.design.bound_at(&self.clauses)
    }

    /// Everything that any part of the claim relies on.
    pub fn traits(&self) -> Traits {
        let nests = self
            .uses
            .designs
            .iter()
            .any(|kind| kind.level.nests_clusters());
        // An `outcomes` clause reads only sizes, but a table of one block alone would have others.
        let own = (Traits::BLOCKS | Traits::CLUSTERS).only_if(nests)
            | self
                .outcome_range
                .as_ref()
                .map_or(Traits::NONE, |range| range.traits | Traits::DATA);
        let formulas = self.formulas().chain(self.design.formulas());
        formulas.fold(own, |traits, formula| traits | formula.traits)
    }

    /// What all of its designs treat alike.
    pub fn symmetries(&self) -> Symmetries {
        let own = Symmetries::of(self.design.kind);
        self.uses
            .designs
            .iter()
            .fold(own, |all, &kind| all.and(Symmetries::of(kind)))
    }

    /// Whether it names a design or reads an arm.
    pub fn needs_arms(&self) -> bool {
        let is_design =
            |(clause, _): &(ClauseSyntax, Site)| matches!(clause, ClauseSyntax::Design(_));
        self.syntax.clauses.iter().any(is_design)
            || self.outcome_range.is_some()
            || self.design.needs_arms(self.formulas())
    }

    /// The claim as it is judged on a population, unless it needs arms.
    pub fn without_design(&self) -> Option<Self> {
        let design = (!self.needs_arms()).then(|| self.design.made_absent())?;
        Some(Self {
            uses: Uses::of(&design, self.formulas()),
            design,
            ..self.clone()
        })
    }

    pub fn runs_over_naturals(&self) -> bool {
        self.clause_formulas()
            .any(|formula| formula.op == Op::Naturals)
    }

    /// The numbers of arms that its shapes can have, up to `most`. With no design, a shape has one nominal arm.
    pub fn arm_counts(&self, most: usize) -> RangeInclusive<usize> {
        if self.design.is_absent {
            1..=most.min(1)
        } else {
            2..=most
        }
    }

    /// Whether its tables or assignments multiply too quickly for a dozen units.
    pub fn grows_fast(&self) -> bool {
        let is_large = |quantity: &Arc<Quantity>| {
            quantity.range.is_some()
                || quantity
                    .indices
                    .iter()
                    .filter(|(kind, _)| kind.is_row())
                    .count()
                    > 1
        };
        self.outcome_range.is_some()
            || self.uses.data.iter().any(is_large)
            || self.traits().any_of(Traits::PVALUE | Traits::DRAWS)
            || self.design.kind.scheme.takes_a_list()
    }

    /// The traits by which a formula of this claim depends on the unknowns.
    pub fn unknown_traits(&self) -> Traits {
        let design_is_unknown = self.design.kind.scheme.takes_a_list()
            || self
                .design
                .formulas()
                .any(|formula| formula.has(Traits::OUTCOMES));
        Traits::OUTCOMES | Traits::DESIGN.only_if(design_is_unknown)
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
    pub kind: DesignKind,
    /// What is in the scheme's brackets. Chances for each member are a vector over the members.
    pub argument: Option<Formula>,
    pub given: Option<Formula>,
    /// Whether there is none, since no arm is read. `kind` is then one that suits every table.
    pub is_absent: bool,
}

impl Design {
    /// The design that an [`Op::Under`] names.
    pub fn under(kind: DesignKind, node: &Node) -> Self {
        Self {
            kind,
            argument: node.args.get(1).cloned(),
            given: None,
            is_absent: false,
        }
    }

    /// Makes it absent if it and the formulas read no arm, and read draws or `naturals`. Other
    /// claims keep the default design, and with it the tables that they are proved for.
    pub fn drop_if_unread<'f>(&mut self, formulas: impl Iterator<Item = &'f Formula>) {
        let all: Vec<Formula> = formulas.cloned().chain(self.formulas().cloned()).collect();
        let is_new = |formula: &Formula| formula.has(Traits::DRAWS) || formula.op == Op::Naturals;
        if all.iter().any(is_new) && !self.needs_arms(all.iter()) {
            *self = self.made_absent();
        }
    }

    /// Whether it has something in brackets, or it or the formulas read an arm.
    pub fn needs_arms<'f>(&'f self, formulas: impl Iterator<Item = &'f Formula>) -> bool {
        self.argument.is_some()
            || formulas
                .chain(&self.given)
                .any(|formula| formula.reads_arms())
    }

    /// No design, with the same `given`.
    pub fn made_absent(&self) -> Self {
        Self {
            kind: DesignKind {
                scheme: Scheme::Bernoulli,
                level: Level::Complete,
                argument: Argument::None,
            },
            argument: None,
            given: self.given.clone(),
            is_absent: true,
        }
    }

    /// Whether what is in its brackets, or its `given`, reads draws.
    pub fn reads_draws(&self) -> bool {
        self.formulas().any(|formula| formula.has(Traits::DRAWS))
    }

    /// Whether its assignments alone are not the outcomes: it has none, or it reads draws.
    pub fn needs_draws(&self) -> bool {
        self.is_absent || self.reads_draws()
    }

    /// Whether what is in its brackets reads draws, which are then made before the assignment.
    pub fn follows_draws(&self) -> bool {
        self.argument
            .as_ref()
            .is_some_and(|argument| argument.has(Traits::DRAWS))
    }

    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.argument.iter().chain(&self.given)
    }

    /// The `w` of `weighted(w)`.
    pub fn weight(&self) -> Option<&Formula> {
        match self.kind.scheme.brackets()? {
            Brackets::Weight => self.argument.as_ref(),
            Brackets::Share | Brackets::Chances => None,
        }
    }

    /// The design whose assignments are drawn before any weight is applied. A weight that reads
    /// blocks is most often a product over them, which independent groups keep cheap.
    pub fn drawn_as(&self) -> DesignKind {
        let Some(weight) = self.weight() else {
            return self.kind;
        };
        let level = match (
            self.kind.level.is_clustered(),
            weight.has(Traits::BLOCK_SIZES),
        ) {
            (false, false) => Level::Complete,
            (false, true) => Level::Blocked,
            (true, false) => Level::Clustered,
            (true, true) => Level::ClusteredWithinBlocks,
        };
        DesignKind {
            level,
            ..self.kind.outline()
        }
    }

    /// Whether a formula rules some of its plan's assignments out, or weighs them.
    pub fn is_restricted(&self) -> bool {
        self.given.is_some() || self.weight().is_some()
    }

    /// Whether its words and the table's shape settle it.
    pub fn is_plain(&self) -> bool {
        self.kind.is_plain() && self.given.is_none()
    }

    /// Whether binding this name anew changes the design.
    pub fn depends_on(&self, variable: &Variable) -> bool {
        self.formulas().any(|formula| formula.depends_on(variable))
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
        if self.is_absent {
            write!(out, "no design")?;
        } else {
            write!(out, "{}", self.kind.scheme.word())?;
            if let Some(argument) = &self.argument {
                write!(out, "({})", argument.written().text())?;
            }
            write!(out, " {}", self.kind.level.word())?;
        }
        match &self.given {
            Some(event) => write!(out, " given {}", event.written().text()),
            None => Ok(()),
        }
    }
}
