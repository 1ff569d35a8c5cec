//! Going through a claim's cases on one table, with either evaluator.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::evaluation::{Evaluated, Evaluator, Stop, UndefinedAt};
use crate::language::typed::{Node, Variable};
use crate::language::{Claim, Clause};

/// Names and their values, outermost first.
pub type Bound = Vec<(Variable, i64)>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Thoroughness {
    /// Find every false step.
    EveryStep,
    /// Stop at the first case that is false or undefined.
    FirstFailure,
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
    /// A limit that ended the search for more false steps.
    pub cut_short: Option<Stop>,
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

pub fn judge(
    claim: &Claim,
    evaluator: &mut dyn Evaluator,
    thoroughness: Thoroughness,
) -> Evaluated<Findings> {
    let mut judge = Judge {
        claim,
        evaluator,
        thoroughness,
        bound: Vec::new(),
        findings: Findings::default(),
    };
    match judge.enter_clause(0) {
        Ok(()) => Ok(judge.findings),
        Err(stop @ Stop::Limit(_)) if judge.findings.refutation.is_some() => Ok(Findings {
            cut_short: Some(stop),
            ..judge.findings
        }),
        Err(stop) => Err(stop),
    }
}

struct Judge<'a> {
    claim: &'a Claim,
    evaluator: &'a mut dyn Evaluator,
    thoroughness: Thoroughness,
    bound: Bound,
    findings: Findings,
}

impl Judge<'_> {
    fn is_done(&self) -> bool {
        match self.thoroughness {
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
            applies &= !matches!(outcome, Err(Stop::Inapplicable(_)));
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
