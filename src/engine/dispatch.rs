//! Choosing an evaluator, and a grain for the engine.

use super::lower::{Lowerer, SharedValues};
use super::space::{Grain, at_first_grain};
use crate::evaluation::{Engine, Evaluated, Evaluator, Method, Options, Stop};
use crate::language::Design;
use crate::reference::Reference;
use crate::table::Table;

/// Runs `job` on the evaluator that the options ask for. Where the engine cannot answer, or not
/// within the limits, it tries finer grains; what it cannot lower goes to the reference evaluator.
pub fn with_evaluator<T>(
    table: &Table,
    design: &Design,
    options: &Options,
    job: impl Fn(&mut dyn Evaluator) -> Evaluated<T>,
) -> Evaluated<T> {
    with_shared_values(&mut SharedValues::default(), table, design, options, job)
}

/// The same, starting from what earlier jobs on this table and claim file found, and adding to it.
pub fn with_shared_values<T>(
    shared: &mut SharedValues,
    table: &Table,
    design: &Design,
    options: &Options,
    job: impl Fn(&mut dyn Evaluator) -> Evaluated<T>,
) -> Evaluated<T> {
    if options.engine == Engine::Auto {
        let at_grain = |grain| {
            shared.reuse_in(Lowerer::new(table, design, options, grain), |engine| {
                job(engine)
            })
        };
        match at_first_grain(Grain::worth_trying(table, design), at_grain) {
            Err(Stop::Beyond(_)) => {}
            answer => return answer,
        }
    }
    options.progress.record(Method::Reference);
    job(&mut Reference::new(table, design, options))
}
