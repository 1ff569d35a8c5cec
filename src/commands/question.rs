//! Questions about one table: `eval`, `dist` and `assignments`.

use std::sync::Arc;

use itertools::Itertools;
use num_rational::BigRational;

use super::statistics::summarised;
use crate::algebra::Exact;
use crate::design::{Plan, Scheme, arm_sizes_fit, unused_arm_sizes};
use crate::engine::with_evaluator;
use crate::evaluation::{Evaluated, Evaluator, Options, Stop, in_pool, plan_on};
use crate::language::typed::Traits;
use crate::language::{Claims, LanguageError, Query};
use crate::reference::Reference;
use crate::results::{Context, Distribution, Error, Evaluation, Value};
use crate::table::Table;

/// An expression in the claim language, with the definitions and the design that it is read under.
#[derive(Debug, Clone)]
pub struct Question {
    expression: String,
    design: String,
    definitions: Vec<Claims>,
}

impl Question {
    /// A question under the `balanced blocked` design, with no definitions.
    pub fn new(expression: impl Into<String>) -> Self {
        Self {
            expression: expression.into(),
            design: "balanced blocked".to_owned(),
            definitions: Vec::new(),
        }
    }

    /// Sets the design, such as `fixed complete`. It may end in `given` and an event.
    pub fn with_design(mut self, design: impl Into<String>) -> Self {
        self.design = design.into();
        self
    }

    /// Brings in a claim file's definitions.
    pub fn with_claims(mut self, claims: Claims) -> Self {
        self.definitions.push(claims);
        self
    }

    fn parse(&self, table: &Table) -> Result<Arc<Query>, Error> {
        arm_sizes_fit(table).map_err(Error::Usage)?;
        Ok(Arc::new(Query::parse(
            &self.expression,
            &self.design,
            &self.definitions,
        )?))
    }

    fn context(
        &self,
        query: Arc<Query>,
        table: &Table,
        plan: Option<Plan>,
        reads_treatment: bool,
    ) -> Context {
        let impossible = plan
            .as_ref()
            .zip(table.treatment.as_ref())
            .is_some_and(|(plan, treatment)| !plan.allows(treatment));
        let advice = match query.design.scheme {
            Scheme::Fixed => "check its level, and that --arm-sizes is in arm order",
            _ => "--design fixed keeps its arm sizes",
        };
        let note =
            format!("the design cannot make the assignment in the treatment column; {advice}");
        let mut notes = Vec::from_iter((impossible && reads_treatment).then_some(note));
        notes.extend(unused_arm_sizes(table, [query.design.scheme]));
        let assignments = plan.map(|plan| Value::from(&Exact::from(plan.count())));
        Context::new(query, &self.expression, table, assignments, notes)
    }
}

fn plan(table: &Table, query: &Query, evaluator: &mut dyn Evaluator) -> Evaluated<Plan> {
    let chance = query
        .design
        .chance
        .as_ref()
        .map(|chance| evaluator.value(chance, None))
        .transpose()?;
    plan_on(table, &query.design, chance)
}

/// The exact value of an expression that is not random.
pub fn eval(table: &Table, question: &Question, options: &Options) -> Result<Evaluation, Error> {
    in_pool(options, || {
        let query = question.parse(table)?;
        let formula = &query.formula;
        if formula.is_random() {
            let error = LanguageError::new(
                formula.written().clone(),
                "this is random: its value depends on the assignment",
            );
            return Err(error
                .help("ask for `E(…)`, `Var(…)`, `Pr(…)` or `observed(…)`, or run `neyman dist`")
                .into());
        }
        let (value, plan) = with_evaluator(table, &query.design, options, |evaluator| {
            let value = evaluator.value(formula, None)?;
            Ok((
                value,
                plan(table, &query, evaluator)
                    .ok()
                    .filter(|_| formula.has(Traits::DESIGN)),
            ))
        })
        .map_err(|stop| Error::from_stop(stop, table))?;
        let context = question.context(
            Arc::clone(&query),
            table,
            plan,
            formula.has(Traits::OBSERVED),
        );
        Ok(Evaluation::new(Value::of_type(formula.ty, value), context))
    })
}

/// The exact distribution of an expression.
pub fn dist(table: &Table, question: &Question, options: &Options) -> Result<Distribution, Error> {
    in_pool(options, || {
        let query = question.parse(table)?;
        let (points, observed, plan) = with_evaluator(table, &query.design, options, |evaluator| {
            let points = evaluator.distribution(&query.formula)?;
            let observed = match table
                .treatment
                .as_deref()
                .map(|treatment| evaluator.value(&query.formula, Some(treatment)))
            {
                None | Some(Err(Stop::Undefined(_))) => None,
                Some(value) => Some(Exact::from(&value?)),
            };
            Ok((points, observed, plan(table, &query, evaluator)?))
        })
        .map_err(|stop| Error::from_stop(stop, table))?;
        let points = points
            .into_iter()
            .map(|(value, weight)| (Exact::from(&value), Exact::from(&weight)))
            .collect_vec();
        Ok(summarised(
            &points,
            observed,
            question.context(query, table, Some(plan), true),
        ))
    })
}

/// Calls `visit` with every assignment and its probability, until it fails.
pub fn for_each_assignment(
    table: &Table,
    design: &str,
    definitions: &[Claims],
    options: &Options,
    visit: impl FnMut(&[usize], BigRational) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    in_pool(options, || {
        arm_sizes_fit(table).map_err(Error::Usage)?;
        let query = Query::parse("0", design, definitions)?;
        Reference::new(table, &query.design, options)
            .list(visit)
            .map_err(|stop| Error::from_stop(stop, table))?
    })
}
