//! One claim on one shape, with the outcomes as unknowns.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::reader::Reader;
use super::shapes::{Shape, can_rename_units, representatives};
use crate::algebra::{
    Decision, Exact, Leads, Poly, Relation, Scalar, Solutions, Statement, Subspace, decide,
};
use crate::design::{Assignment, Level, Scheme};
use crate::engine::{Lowerer, at_any_grain};
use crate::evaluation::{Beyond, Evaluated, Evaluator, Options, Stop};
use crate::language::typed::{Node, Op, Traits, Type, Variable};
use crate::language::{Claim, Clause};
use crate::table::Table;
use crate::verify::cases::{Bound, Unmet, bind};

/// False cases kept for finding a small counterexample.
const FALSE_CASES: usize = 16;

/// What algebra found.
#[derive(Debug, Default)]
pub struct Analysis {
    /// The cases whose assumptions some table is known to meet.
    pub cases: u64,
    pub false_steps: BTreeSet<usize>,
    pub false_cases: Vec<FalseCase>,
    /// A table on which some case is undefined.
    pub undefined_at: Option<Vec<Exact>>,
    /// Whether some case is beyond the algebra.
    pub open: bool,
    pub leads: Leads,
    pub unmet: Unmet,
}

#[derive(Debug)]
pub struct FalseCase {
    pub bound: Bound,
    pub step: usize,
    /// True on exactly the tables that meet the assumptions and make the step false.
    pub fails: Statement,
    pub point: Vec<Exact>,
    /// The step's two sides, if it compares numbers.
    pub sides: Option<[Poly<Exact>; 2]>,
}

/// What the assumptions so far say about the outcomes.
#[derive(Clone)]
struct Assumed {
    statements: Vec<Statement>,
    subspace: Subspace,
    /// Whether the subspace is all that they say.
    exact: bool,
}

pub fn analyse(claim: &Claim, shape: &Shape, options: &Options) -> Evaluated<Analysis> {
    let table = shape.zero_table();
    let unknowns = (0..shape.outcomes() as u32)
        .map(|cell| Scalar::from(Poly::variable(cell)))
        .collect_vec();
    let run = |assignments: Option<&[Assignment]>| {
        at_any_grain(&table, &claim.design, |grain| {
            let engine =
                Lowerer::new(&table, &claim.design, options, grain).with_outcomes(&unknowns);
            let mut pass = Pass {
                claim,
                table: &table,
                engine,
                assignments,
                bound: Vec::new(),
                analysis: Analysis::default(),
                wants_assignments: false,
            };
            let assumed = Assumed {
                statements: Vec::new(),
                subspace: Subspace::whole(shape.outcomes()),
                exact: true,
            };
            pass.enter_clause(0, &assumed)
                .map(|()| (pass.analysis, pass.wants_assignments))
        })
    };
    let analysis = run(None).and_then(|(analysis, wants_assignments)| {
        if !wants_assignments {
            return Ok(analysis);
        }
        // An observed assignment has already used up the freedom to rename units.
        let each = !can_rename_units(claim) || claim.traits().any_of(Traits::OBSERVED);
        let assignments = representatives(&table, claim, each).ok_or(Beyond::Grain)?;
        Ok(run(Some(&assignments))?.0)
    });
    match analysis {
        Err(Stop::Beyond(_)) => Ok(Analysis {
            open: true,
            ..Analysis::default()
        }),
        analysis => analysis,
    }
}

struct Pass<'a> {
    claim: &'a Claim,
    table: &'a Table,
    engine: Lowerer<'a>,
    /// The assignments to decide a random step at, one by one. Without them, moments must do.
    assignments: Option<&'a [Assignment]>,
    wants_assignments: bool,
    bound: Bound,
    analysis: Analysis,
}

impl Pass<'_> {
    /// Records a result that is undefined, inapplicable or beyond the algebra; passes other stops on.
    fn absorb<T>(&mut self, outcome: Evaluated<T>, assumed: &Assumed) -> Evaluated<Option<T>> {
        match outcome {
            Ok(value) => return Ok(Some(value)),
            Err(Stop::Undefined(_)) if assumed.exact => {
                self.analysis
                    .undefined_at
                    .get_or_insert_with(|| assumed.subspace.origin());
            }
            Err(Stop::Undefined(_) | Stop::Beyond(Beyond::Algebra | Beyond::Lowering)) => {
                self.leave_open(assumed)
            }
            Err(Stop::Inapplicable(why)) => self.analysis.unmet.by_design(why),
            Err(stop) => return Err(stop),
        }
        Ok(None)
    }

    fn leave_open(&mut self, assumed: &Assumed) {
        self.analysis.open = true;
        self.analysis.leads.add_subspace(&assumed.subspace);
    }

    fn enter_clause(&mut self, index: usize, assumed: &Assumed) -> Evaluated<()> {
        self.analysis.unmet.at_clause(index);
        match self.claim.clauses.get(index) {
            Some(Clause::For(variable, domain)) => {
                let values = self.engine.domain(domain);
                let values = self.absorb(values, assumed)?.unwrap_or_default();
                for value in self.distinct(variable, values) {
                    bind(self.claim, &mut self.engine, variable, value);
                    self.bound.push((variable.clone(), value));
                    self.enter_clause(index + 1, assumed)?;
                    self.bound.pop();
                }
                Ok(())
            }
            Some(Clause::Assume(condition)) => {
                let statement = match condition.is_random() {
                    true => self.engine.always(condition).map(Statement::Settled),
                    false => self.read(condition, assumed),
                };
                match self.absorb(statement, assumed)? {
                    Some(Statement::Settled(true)) => self.enter_clause(index + 1, assumed),
                    Some(statement) => match self.narrowed(assumed, statement)? {
                        Some(narrower) => self.enter_clause(index + 1, &narrower),
                        None => Ok(()),
                    },
                    None => Ok(()),
                }
            }
            None => self.case(assumed),
        }
    }

    /// Where a condition cannot be read, its guards and any divisor tell the search where to look.
    fn read(&mut self, condition: &Node, assumed: &Assumed) -> Evaluated<Statement> {
        let mut reader = Reader {
            engine: &mut self.engine,
            guards: Vec::new(),
        };
        let (statement, mut guards) = (reader.read(condition), reader.guards);
        let divisor = self.engine.unknown_divisor.take();
        guards.reverse();
        guards.extend(divisor.map(|divisor| Statement::sign(divisor.to_poly(), Relation::Equal)));
        let mut subspace = None;
        for guard in &guards {
            let within: &Subspace = subspace.as_ref().unwrap_or(&assumed.subspace);
            if let Solutions::Affine(narrower) =
                within.clone().solutions_of(guard, self.engine.meter())?
            {
                self.analysis.leads.add_subspace(subspace.insert(narrower));
            }
        }
        statement
    }

    /// `None` if no table meets the assumptions with this one added.
    fn narrowed(&self, assumed: &Assumed, statement: Statement) -> Evaluated<Option<Assumed>> {
        let mut narrower = assumed.clone();
        let parts = if let Statement::All(parts) = statement {
            parts
        } else {
            vec![statement]
        };
        for part in parts {
            match narrower
                .subspace
                .clone()
                .solutions_of(&part, self.engine.meter())?
            {
                Solutions::Empty => return Ok(None),
                Solutions::Affine(subspace) => narrower.subspace = subspace,
                Solutions::Other => narrower.exact = false,
            }
            narrower.statements.push(part);
        }
        Ok(Some(narrower))
    }

    /// Of values that the claim cannot tell apart, only the first.
    ///
    /// The outcomes range over all reals, so exchanging two units of a block, two arms or two blocks
    /// of one size turns a case into another with the same truth, if it moves nothing already bound
    /// and neither the claim nor the design singles one of the two out.
    fn distinct(&self, variable: &Variable, values: Vec<i64>) -> Vec<i64> {
        let (claim, table, design) = (self.claim, self.table, &self.claim.design);
        let traits = claim.traits();
        if self.assignments.is_some() || traits.any_of(Traits::OBSERVED | Traits::ORDERED) {
            return values;
        }
        let is_bound = |ty: Type, value: i64| {
            self.bound
                .iter()
                .any(|(other, bound)| other.ty == ty && *bound == value)
        };
        let fixes_sizes = design.scheme == Scheme::Fixed;
        let blocks_are_alike = !fixes_sizes || design.level != Level::Blocked;
        let kind = |&value: &i64| match variable.ty {
            _ if is_bound(variable.ty, value) => Err(value),
            Type::Unit if !traits.any_of(Traits::POSITION) => Ok(table.block_of[value as usize]),
            Type::Arm
                if !traits.any_of(Traits::NAMED_ARM) && !fixes_sizes && design.chance.is_none() =>
            {
                Ok(0)
            }
            Type::Set
                if blocks_are_alike
                    && !table.blocks[value as usize]
                        .iter()
                        .any(|&unit| is_bound(Type::Unit, unit as i64)) =>
            {
                Ok(table.blocks[value as usize].len())
            }
            _ => Err(value),
        };
        values.into_iter().unique_by(kind).collect()
    }

    fn case(&mut self, assumed: &Assumed) -> Evaluated<()> {
        self.engine.meter().charge(5)?;
        let design = self.engine.require_design();
        if self.absorb(design, assumed)?.is_none() {
            return Ok(());
        }
        if assumed.exact {
            self.analysis.cases += 1
        } else {
            self.leave_open(assumed)
        }
        for (index, step) in self.claim.steps.iter().enumerate() {
            if !step.is_random() {
                self.decide_step(index, assumed)?;
            } else if let Some(assignments) = self.assignments {
                for assignment in assignments {
                    let given = self.engine.is_given(assignment);
                    if self.absorb(given, assumed)? == Some(true) {
                        self.engine.read_at(Some(assignment));
                        self.decide_step(index, assumed)?;
                        self.engine.read_at(None);
                    }
                }
            } else {
                match self.engine.always(step) {
                    // With unknown outcomes, "undefined and nowhere false" cannot be told from moments.
                    Err(Stop::Beyond(_) | Stop::Undefined(_)) if step.has(Traits::OUTCOMES) => {
                        self.wants_assignments = true
                    }
                    outcome => {
                        if let Some(holds) = self.absorb(outcome, assumed)? {
                            self.record(index, &Statement::Settled(holds), assumed)?;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    fn decide_step(&mut self, index: usize, assumed: &Assumed) -> Evaluated<()> {
        let statement = self.read(&self.claim.steps[index], assumed);
        match self.absorb(statement, assumed)? {
            Some(statement) => self.record(index, &statement, assumed),
            None => Ok(()),
        }
    }

    fn record(&mut self, index: usize, statement: &Statement, assumed: &Assumed) -> Evaluated<()> {
        match decide(
            statement,
            &assumed.subspace,
            &mut self.analysis.leads,
            self.engine.meter(),
        )? {
            Decision::Valid => {}
            Decision::Open => self.leave_open(assumed),
            Decision::FalseAt(point) => {
                let fails = Statement::all(
                    assumed
                        .statements
                        .iter()
                        .cloned()
                        .chain([statement.negated()])
                        .collect(),
                );
                if !fails.holds_at(&point) {
                    self.leave_open(assumed);
                    self.analysis.leads.add_point(point);
                } else if self.analysis.false_steps.insert(index)
                    || self.analysis.false_cases.len() < FALSE_CASES
                {
                    let sides = self.sides(index, assumed);
                    self.analysis.false_cases.push(FalseCase {
                        bound: self.bound.clone(),
                        step: index,
                        fails,
                        point,
                        sides,
                    });
                }
            }
        }
        Ok(())
    }

    fn sides(&mut self, index: usize, assumed: &Assumed) -> Option<[Poly<Exact>; 2]> {
        let step = &self.claim.steps[index];
        let mut side = |side: usize| {
            let line = step
                .args
                .get(side)
                .filter(|line| matches!(step.op, Op::Chain(_)) && line.ty == Type::Number)?;
            let poly = self.engine.scalar(line).ok()?.to_poly();
            assumed.subspace.restricted(&poly, self.engine.meter()).ok()
        };
        Some([side(0)?, side(1)?])
    }
}
