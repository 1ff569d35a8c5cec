//! Questions about one table: `eval`, `dist` and `assignments`.

use std::borrow::Cow;
use std::sync::Arc;

use itertools::Itertools;
use num_rational::BigRational;

use super::statistics::{summarised, uneven_shares};
use crate::algebra::Exact;
use crate::design::{Plan, arm_sizes_fit, unused_flags};
use crate::engine::with_evaluator;
use crate::evaluation::{Evaluated, Evaluator, Options, Stop, entries, in_pool, plan_of};
use crate::language::typed::{Node, Op, Traits};
use crate::language::{Claims, Design, Query};
use crate::reference::Reference;
use crate::results::{Context, Distribution, Error, Evaluation, Value};
use crate::table::{ArmsNeeded, Table, TableOptions};
use crate::verify::TableWithData;

/// An expression in the claim language, with the definitions and the design that it is read under.
#[derive(Debug, Clone)]
pub struct Question {
    pub(super) expression: String,
    pub(super) design: String,
    pub(super) definitions: Vec<Claims>,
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

    fn typed(&self) -> Result<Query, Error> {
        Ok(Query::parse(
            &self.expression,
            &self.design,
            &self.definitions,
        )?)
    }

    /// The question in typed form, and the table with the `data` that it reads.
    fn parse<'t>(&self, table: &'t Table) -> Result<(Arc<Query>, Cow<'t, Table>), Error> {
        let mut query = self.typed()?;
        let arms_needed = query.arms_needed();
        let table = table.declaring(&query.declared, arms_needed)?;
        let name = table.origin.name.clone();
        if table.is_population() {
            if arms_needed == ArmsNeeded::Always {
                return Err(Error::Usage(format!(
                    "{name}: this needs arms, and --population reads none; leave the flag out"
                )));
            }
            query.drop_design();
        }
        let with_data = TableWithData::new(table, query.uses.data.iter())?;
        let formulas = query.design.formulas().chain([&query.formula]);
        arm_sizes_fit(&with_data.table).map_err(Error::Usage)?;
        match with_data.obstacle(&query.uses, formulas, None)? {
            Some(obstacle) => Err(Error::Usage(format!("{name}: {obstacle}"))),
            None => Ok((query.into(), with_data.table)),
        }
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
        let advice = match query.design.kind.scheme.takes_arm_sizes() {
            true => "check its level, and that --arm-sizes is in arm order",
            false => "--design fixed keeps its arm sizes",
        };
        let note =
            format!("the design cannot make the assignment in the treatment column; {advice}");
        let mut notes = Vec::from_iter((impossible && reads_treatment).then_some(note));
        notes.extend(
            plan.iter()
                .filter(|_| reads_treatment && table.treatment.is_some())
                .filter_map(uneven_shares),
        );
        notes.extend(unused_flags(table, &query.uses.schemes().collect_vec()));
        let assignments = plan
            .filter(|_| !query.design.is_absent)
            .map(|plan| Value::from(&Exact::from(plan.count())));
        Context::new(query, &self.expression, table, assignments, notes)
    }
}

impl TableOptions {
    /// As [`TableOptions::declare`], for a table that is read to answer this question.
    pub fn declare_question(&mut self, question: &Question) {
        self.declare(&question.definitions);
        // A faulty question is refused when it is asked, whatever the table is.
        self.arms_needed =
            (question.typed()).map_or(ArmsNeeded::Never, |query| query.arms_needed());
    }
}

/// A design that follows draws has no one plan, so all that it could assign is counted.
fn plan_to_show(
    evaluator: &mut dyn Evaluator,
    table: &Table,
    design: &Design,
) -> Evaluated<Option<Plan>> {
    match design.follows_draws() {
        true => Ok(Plan::outline(table, design.drawn_as())),
        false => plan_of(evaluator, table, design).map(Some),
    }
}

/// A number, a truth value, or a vector entry by entry.
fn value_of(evaluator: &mut dyn Evaluator, formula: &Node) -> Evaluated<Value> {
    match formula.op {
        Op::Vector => entries(evaluator, formula, |evaluator, entry| {
            value_of(evaluator, entry)
        })
        .map(Value::Vector),
        _ => Ok(Value::of_type(formula.ty, evaluator.value(formula, None)?)),
    }
}

/// The exact value of an expression that is not random.
pub fn eval(table: &Table, question: &Question, options: &Options) -> Result<Evaluation, Error> {
    in_pool(options, || {
        let (query, table) = question.parse(table)?;
        let table = &*table;
        let formula = &query.formula;
        if formula.is_random() {
            let error = formula.written().error(match formula.draw_where(|_| true) {
                Some(draw) => format!(
                    "this is random: its value depends on the draw `{}`",
                    draw.name
                ),
                None => "this is random: its value depends on the assignment".to_owned(),
            });
            return Err(error
                .help("ask for `E(…)`, `Var(…)`, `Pr(…)` or `observed(…)`, or run `neyman dist`")
                .into());
        }
        let (value, plan) = with_evaluator(table, &query.design, options, |evaluator| {
            let value = value_of(evaluator, formula)?;
            Ok((
                value,
                plan_to_show(evaluator, table, &query.design)
                    .ok()
                    .flatten()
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
        Ok(Evaluation::new(value, context))
    })
}

/// The exact distribution of an expression.
pub fn dist(table: &Table, question: &Question, options: &Options) -> Result<Distribution, Error> {
    in_pool(options, || {
        let (query, table) = question.parse(table)?;
        let table = &*table;
        if query.formula.ty.has_entries() {
            let error = query
                .formula
                .written()
                .error("a distribution is of one number");
            return Err(error.help("take an entry, as in `v[1]`").into());
        }
        let (points, observed, plan) = with_evaluator(table, &query.design, options, |evaluator| {
            let points = evaluator.distribution(&query.formula);
            let observed = |evaluator: &mut dyn Evaluator| {
                // A table records no draws.
                let treatment = table
                    .treatment
                    .as_deref()
                    .filter(|_| !query.formula.varies_with_draws())?;
                Some(evaluator.value(&query.formula, Some(treatment)))
            };
            // No higher limit would help if one value is irrational, so that is the better answer.
            if let Err(Stop::Limit(_)) = points
                && let Some(Err(stop)) = observed(evaluator)
                && stop.is_irrational()
            {
                return Err(stop);
            }
            let points = points?;
            let observed = match observed(evaluator) {
                None | Some(Err(Stop::Undefined(_))) => None,
                Some(value) => Some(Exact::from(&value?)),
            };
            Ok((
                points,
                observed,
                plan_to_show(evaluator, table, &query.design)?,
            ))
        })
        .map_err(|stop| Error::from_stop(stop, table))?;
        let points = points
            .into_iter()
            .map(|(value, weight)| (Exact::from(&value), Exact::from(&weight)))
            .collect_vec();
        Ok(summarised(
            &points,
            observed,
            question.context(query, table, plan, true),
        ))
    })
}

/// Calls `visit` with the table as the design reads it, and with every assignment and its probability, until it fails.
pub fn for_each_assignment(
    table: &Table,
    design: &str,
    definitions: &[Claims],
    options: &Options,
    mut visit: impl FnMut(&Table, &[usize], BigRational) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    in_pool(options, || {
        let question = Question {
            definitions: definitions.to_vec(),
            // It reads the arms, so that a `given` on draws alone leaves the design in place.
            ..Question::new("r").with_design(design)
        };
        let (query, table) = question.parse(table)?;
        Reference::new(&table, &query.design, options)
            .list(|assignment, probability| visit(&table, assignment, probability))
            .map_err(|stop| Error::from_stop(stop, &table))?
    })
}
