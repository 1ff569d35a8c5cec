//! Going through a claim's cases on one table, with either evaluator.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::budget::Limit;
use crate::evaluation::{Evaluated, Evaluator, Options, Stop, UndefinedAt, observed_assignment};
use crate::language::typed::{Node, Traits, Variable};
use crate::language::{Claim, Clause};
use crate::table::Table;

/// Names and their values, outermost first.
pub type Bound = Vec<(Variable, i64)>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Thoroughness {
    /// Find every false step.
    EveryStep,
    /// Stop at the first case that is false or undefined.
    FirstFailure,
}

/// Where a table's treatment column comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Treatment {
    /// A user's table, which is taken as it is.
    Recorded,
    /// A proof, which covers only the assignments that the design could have made.
    Drawn,
}

/// A case that is false or undefined.
#[derive(Debug, Clone)]
pub struct Failure {
    pub bound: Bound,
    /// From 0; `None` if a clause is what is undefined.
    pub step: Option<usize>,
    pub undefined: Option<Arc<UndefinedAt>>,
}

#[derive(Debug, Default)]
pub struct Findings {
    /// The bindings that met every assumption.
    pub cases: u64,
    pub first_case: Option<Bound>,
    pub false_steps: BTreeSet<usize>,
    /// The first false case of the lowest false step.
    pub refutation: Option<Failure>,
    pub undefined: Option<Failure>,
    pub unmet: Unmet,
    /// What the table lacks for some case. A claim never passes on its other cases alone.
    pub missing: Option<Arc<str>>,
    /// A limit that kept some cases from being judged.
    pub cut_short: Option<Arc<Limit>>,
    /// The steps of work that it took.
    pub work: u64,
}

impl Findings {
    pub fn failure(&self) -> Option<&Failure> {
        self.refutation.as_ref().or(self.undefined.as_ref())
    }
}

/// The furthest that any binding got before it was ruled out, and why.
#[derive(Debug, Clone, Default)]
pub struct Unmet {
    clause: usize,
    design: Option<Arc<str>>,
}

impl Unmet {
    pub fn at_clause(&mut self, clause: usize) {
        self.clause = self.clause.max(clause);
    }

    pub fn by_design(&mut self, why: Arc<str>) {
        self.design.get_or_insert(why);
    }

    pub fn merge(&mut self, other: &Self) {
        self.at_clause(other.clause);
        self.design = self.design.take().or_else(|| other.design.clone());
    }

    pub fn reason(&self, claim: &Claim) -> String {
        match (&self.design, claim.clauses.get(self.clause)) {
            (Some(why), _) => why.to_string(),
            (None, Some(Clause::Assume(condition))) => {
                format!("no case meets `{}`", condition.written().text())
            }
            (None, Some(Clause::For(_, domain))) => {
                format!("`{}` is empty", domain.written().text())
            }
            (None, None) => "no case applies".to_owned(),
        }
    }
}

/// What a verdict must add if it took only the first of the natural numbers.
pub fn note_on_naturals(claim: &Claim, options: &Options) -> Option<String> {
    let last = options.last_natural_in(claim)?;
    Some(format!(
        "`naturals` were taken up to {last}; raise that with --max-natural"
    ))
}

/// Binds a name of a claim, and has the design made anew if its probability uses the name.
pub fn bind(claim: &Claim, evaluator: &mut dyn Evaluator, variable: &Variable, value: i64) {
    evaluator.bindings().set(variable, value);
    if claim.design.depends_on(variable) {
        evaluator.forget_design();
    }
}

/// Goes back to a case that was found earlier.
pub fn bind_all(claim: &Claim, evaluator: &mut dyn Evaluator, bound: &Bound) {
    for (variable, value) in bound {
        bind(claim, evaluator, variable, *value);
    }
}

/// Whether this is the clause at which to ask [`is_possible`]. It is asked only once the treatment
/// column is needed, since a design's chances need be valid only where the assumptions hold.
pub fn tests_treatment_at(claim: &Claim, clause: usize) -> bool {
    if claim.design.is_plain() || !claim.traits().any_of(Traits::OBSERVED) {
        return false;
    }
    let first_read = claim
        .clause_formulas()
        .position(|formula| formula.has(Traits::OBSERVED));
    clause
        == first_read
            .unwrap_or(claim.clauses.len())
            .max(claim.design_is_bound_at())
}

/// Whether the table's treatment column is one that the design can make. A fault in the design is left for the case to report.
pub fn is_possible(table: &Table, evaluator: &mut dyn Evaluator) -> Evaluated<bool> {
    let meets =
        (evaluator.require_design()).and_then(|()| evaluator.is_given(observed_assignment(table)?));
    match meets {
        Err(Stop::Undefined(_) | Stop::Inapplicable(_) | Stop::Invalid(_)) => Ok(true),
        meets => meets,
    }
}

pub struct Judge<'a> {
    pub claim: &'a Claim,
    pub table: &'a Table,
    pub treatment: Treatment,
    pub thoroughness: Thoroughness,
}

impl Judge<'_> {
    /// Goes through the claim's cases. A limit is an error unless a case was already false.
    pub fn findings(&self, evaluator: &mut dyn Evaluator) -> Evaluated<Findings> {
        match self.findings_so_far(evaluator)? {
            Findings {
                cut_short: Some(limit),
                refutation: None,
                ..
            } => Err(Stop::Limit(limit)),
            findings => Ok(findings),
        }
    }

    /// Goes through the claim's cases until a limit is met.
    pub fn findings_so_far(&self, evaluator: &mut dyn Evaluator) -> Evaluated<Findings> {
        let mut hearing = Hearing {
            judge: self,
            claim: self.claim,
            evaluator,
            bound: Vec::new(),
            findings: Findings::default(),
        };
        let cut_short = match hearing.enter_clause(0) {
            Ok(()) => None,
            Err(Stop::Limit(limit)) => Some(limit),
            Err(stop) => return Err(stop),
        };
        Ok(Findings {
            cut_short,
            work: hearing.evaluator.meter().spent(),
            ..hearing.findings
        })
    }
}

struct Hearing<'a> {
    claim: &'a Claim,
    evaluator: &'a mut dyn Evaluator,
    judge: &'a Judge<'a>,
    bound: Bound,
    findings: Findings,
}

impl Hearing<'_> {
    fn is_done(&self) -> bool {
        match self.judge.thoroughness {
            Thoroughness::EveryStep => self.findings.false_steps.len() == self.claim.steps.len(),
            Thoroughness::FirstFailure => self.findings.failure().is_some(),
        }
    }

    /// Records an undefined or inapplicable result, and passes other stops on.
    fn absorb<T>(&mut self, step: Option<usize>, outcome: Evaluated<T>) -> Evaluated<Option<T>> {
        match outcome {
            Ok(value) => return Ok(Some(value)),
            Err(Stop::Undefined(undefined)) => {
                self.findings.undefined.get_or_insert_with(|| Failure {
                    bound: self.bound.clone(),
                    step,
                    undefined: Some(undefined),
                });
            }
            Err(Stop::Inapplicable(why)) => self.findings.unmet.by_design(why),
            Err(Stop::Missing(what)) => self.findings.missing = Some(what),
            Err(stop) => return Err(stop),
        }
        Ok(None)
    }

    fn always(&mut self, step: Option<usize>, condition: &Node) -> Evaluated<Option<bool>> {
        let outcome = self.evaluator.always(condition);
        self.absorb(step, outcome)
    }

    fn enter_clause(&mut self, index: usize) -> Evaluated<()> {
        self.findings.unmet.at_clause(index);
        let Judge {
            table, treatment, ..
        } = *self.judge;
        if treatment == Treatment::Drawn
            && tests_treatment_at(self.claim, index)
            && !is_possible(table, self.evaluator)?
        {
            return Ok(());
        }
        match self.claim.clauses.get(index) {
            Some(Clause::For(variable, domain)) => {
                let values = self.evaluator.domain(domain);
                for value in self.absorb(None, values)?.unwrap_or_default() {
                    if self.is_done() {
                        break;
                    }
                    bind(self.claim, self.evaluator, variable, value);
                    self.bound.push((variable.clone(), value));
                    self.enter_clause(index + 1)?;
                    self.bound.pop();
                }
                Ok(())
            }
            Some(Clause::Assume(condition)) => match self.always(None, condition)? {
                Some(true) => self.enter_clause(index + 1),
                _ => Ok(()),
            },
            None => self.case(),
        }
    }

    fn case(&mut self) -> Evaluated<()> {
        let design = self.evaluator.require_design();
        if self.absorb(None, design)?.is_none() {
            return Ok(());
        }
        let mut applies = true;
        for (index, step) in self.claim.steps.iter().enumerate() {
            if self.findings.false_steps.contains(&index) {
                continue;
            }
            let outcome = self.evaluator.always(step);
            applies &= !matches!(outcome, Err(Stop::Inapplicable(_) | Stop::Missing(_)));
            if self.absorb(Some(index), outcome)? == Some(false) {
                self.findings.false_steps.insert(index);
                if self.findings.false_steps.first() == Some(&index) {
                    self.findings.refutation = Some(Failure {
                        bound: self.bound.clone(),
                        step: Some(index),
                        undefined: None,
                    });
                }
            }
        }
        if applies {
            self.findings.cases += 1;
            self.findings
                .first_case
                .get_or_insert_with(|| self.bound.clone());
        }
        Ok(())
    }
}
