//! One claim on one shape, with the outcomes as unknowns.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::assumed::Assumed;
use super::reader::Reader;
use super::setting::Setting;
use super::subject::Subject;
use super::symmetry::{Shortcuts, assignments_of};
use super::undecided::{Hindrance, Undecided};
use crate::algebra::{
    Decision, Exact, Leads, Poly, Region, Relation, Solutions, Statement, Subspace, decide,
};
use crate::design::Assignment;
use crate::engine::{Grain, Lowerer, SharedValues, at_first_grain};
use crate::evaluation::{Beyond, Evaluated, Evaluator, Stop};
use crate::language::syntax::Expr;
use crate::language::typed::{Node, Op, Traits, Type};
use crate::language::{Claim, Clause};
use crate::verify::cases::{Bound, Treatment, Unmet, bind, is_possible, tests_treatment_at};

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
    /// Why the first case that is beyond the algebra is.
    pub open: Option<Undecided>,
    pub leads: Leads,
    /// Where the assumptions of the first case are met.
    pub met_in: Option<Rc<Region>>,
    pub unmet: Unmet,
    /// The steps of work that it took.
    pub work: u64,
    /// Whether a random step must be decided at each assignment in turn.
    wants_assignments: bool,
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

/// `shared` holds what was found with the same unknowns and pins on shapes with the same blocks.
pub fn analyse(
    subject: &Subject,
    setting: &Setting,
    pins: &[Option<Exact>],
    shared: &mut SharedValues,
) -> Evaluated<Analysis> {
    let Subject {
        claim,
        options,
        shortcuts,
        ..
    } = subject;
    let table = setting.table(&setting.completed(Vec::new(), pins));
    let mut work = 20 * pins.len() as u64;
    let mut run = |assignments: Option<&[Assignment]>| {
        at_first_grain(Grain::worth_trying(&table, &claim.design), |grain| {
            let lowerer = Lowerer::new(&table, &claim.design, options, grain)
                .with_unknowns(&setting.unknowns, pins)?;
            shared.reuse_in(lowerer, |engine| {
                let shortcuts = if assignments.is_some() {
                    Shortcuts::default()
                } else {
                    *shortcuts
                };
                let assumed = Assumed::nothing(setting.region(pins, engine.meter())?);
                let mut pass = Pass {
                    claim,
                    treatment: subject.treatment,
                    shortcuts,
                    engine,
                    assignments,
                    bound: Vec::new(),
                    analysis: Analysis::default(),
                };
                let ended = pass.enter_clause(0, &assumed);
                work += 200 + pass.engine.meter().spent();
                ended.map(|()| pass.analysis)
            })
        })
    };
    let analysis = run(None).and_then(|analysis| {
        if !analysis.wants_assignments {
            return Ok(analysis);
        }
        // A listed design's own assignments are fewer than all that it could have.
        let kind = if claim.design.kind.scheme.takes_a_list() {
            claim.design.kind
        } else {
            claim.design.kind.outline()
        };
        let assignments = assignments_of(
            kind,
            &table,
            shortcuts.one_assignment,
            &options.meter(&table),
        );
        run(Some(&assignments.ok_or(Beyond::Grain)?))
    });
    match analysis {
        Err(Stop::Beyond(beyond)) => Ok(Analysis {
            open: Some(Undecided {
                hindrance: if beyond == Beyond::Grain {
                    Hindrance::Listing
                } else {
                    Hindrance::NotPolynomial
                },
                part: Some(claim.check.written().clone()),
            }),
            work,
            ..Analysis::default()
        }),
        analysis => Ok(Analysis { work, ..analysis? }),
    }
}

struct Pass<'p, 'a> {
    claim: &'a Claim,
    treatment: Treatment,
    shortcuts: Shortcuts,
    engine: &'p mut Lowerer<'a>,
    /// The assignments to decide a random step at, one by one. Without them, moments must do.
    assignments: Option<&'p [Assignment]>,
    bound: Bound,
    analysis: Analysis,
}

impl Pass<'_, '_> {
    /// Records that a `part` of the claim, or else its design, is undefined, inapplicable or beyond the algebra.
    /// Other stops are passed on.
    fn absorb<T>(
        &mut self,
        outcome: Evaluated<T>,
        part: Option<&Node>,
        assumed: &Assumed,
    ) -> Evaluated<Option<T>> {
        let innermost =
            (self.engine.beyond_at.take()).or_else(|| part.map(|part| part.written().clone()));
        match outcome {
            Ok(value) => return Ok(Some(value)),
            Err(Stop::Undefined(undefined)) => match assumed.some_point() {
                Some(point) => drop(self.analysis.undefined_at.get_or_insert(point)),
                None => self.leave_open(
                    Hindrance::MayBeUndefined,
                    Some(undefined.site.clone()),
                    assumed,
                ),
            },
            Err(Stop::Beyond(Beyond::Divisor(_))) => {
                self.leave_open(Hindrance::Divisor, innermost, assumed)
            }
            Err(Stop::Beyond(Beyond::DrawWeight)) => {
                self.leave_open(Hindrance::DrawWeight, innermost, assumed)
            }
            Err(Stop::Beyond(Beyond::Weight)) => self.leave_open(Hindrance::Weight, None, assumed),
            Err(Stop::Beyond(Beyond::Algebra | Beyond::Lowering)) => {
                self.leave_open(Hindrance::NotPolynomial, innermost, assumed)
            }
            Err(Stop::Inapplicable(why)) => self.analysis.unmet.by_design(why),
            Err(stop) => return Err(stop),
        }
        Ok(None)
    }

    fn leave_open(&mut self, hindrance: Hindrance, part: Option<Expr>, assumed: &Assumed) {
        self.analysis
            .open
            .get_or_insert(Undecided { hindrance, part });
        self.analysis.leads.add_region(&assumed.region);
    }

    fn enter_clause(&mut self, index: usize, assumed: &Assumed) -> Evaluated<()> {
        self.analysis.unmet.at_clause(index);
        self.engine.assume(&assumed.region)?;
        if self.treatment == Treatment::Drawn && tests_treatment_at(self.claim, index) {
            let possible = is_possible(self.engine.table(), self.engine);
            if self.absorb(possible, None, assumed)? != Some(true) {
                return Ok(());
            }
        }
        match self.claim.clauses.get(index) {
            Some(Clause::For(variable, domain)) => {
                let values = self.engine.domain(domain);
                let values = self
                    .absorb(values, Some(domain), assumed)?
                    .unwrap_or_default();
                for value in
                    self.shortcuts
                        .distinct(self.engine.table(), &self.bound, variable, values)
                {
                    bind(self.claim, self.engine, variable, value);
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
                match self.absorb(statement, Some(condition), assumed)? {
                    Some(Statement::Settled(true)) => self.enter_clause(index + 1, assumed),
                    Some(statement) => match assumed.narrowed(statement, self.engine.meter())? {
                        Some(narrower) => self.enter_clause(index + 1, &narrower.after(condition)),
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
        let mut reader = Reader::new(self.engine, self.claim.unknown_traits());
        let (statement, mut guards) = (reader.read(condition), reader.guards);
        guards.reverse();
        if let Err(Stop::Beyond(Beyond::Divisor(divisor))) = &statement {
            guards.push(Statement::sign(divisor.to_poly(), Relation::Equal));
        }
        let mut subspace = None;
        for guard in &guards {
            let within: &Subspace = subspace.as_ref().unwrap_or(&assumed.region.subspace);
            if let Solutions::Affine(narrower) =
                within.clone().solutions_of(guard, self.engine.meter())?
            {
                self.analysis.leads.add_subspace(subspace.insert(narrower));
            }
        }
        statement
    }

    fn case(&mut self, assumed: &Assumed) -> Evaluated<()> {
        self.engine.meter().charge(5)?;
        let design = self.engine.require_design();
        if self.absorb(design, None, assumed)?.is_none() {
            return Ok(());
        }
        self.analysis
            .met_in
            .get_or_insert_with(|| Rc::clone(&assumed.region));
        if assumed.some_point().is_some() {
            self.analysis.cases += 1
        } else {
            self.leave_open(Hindrance::Assumption, assumed.unused.clone(), assumed)
        }
        for (index, step) in self.claim.steps.iter().enumerate() {
            if !step.is_random() {
                self.decide_step(index, assumed)?;
            } else if self.engine.needs_draws([&**step].into_iter()) {
                self.decide_over_draws(index, assumed)?;
            } else if let Some(assignments) = self.assignments {
                for assignment in assignments {
                    let given = self.engine.is_given(assignment);
                    if self.absorb(given, None, assumed)? == Some(true) {
                        self.engine.read_at(Some(assignment));
                        self.decide_step(index, assumed)?;
                        self.engine.read_at(None);
                    }
                }
            } else {
                match self.engine.always(step) {
                    // With unknown outcomes, "undefined and nowhere false" cannot be told from moments.
                    Err(Stop::Beyond(_) | Stop::Undefined(_)) if step.has(Traits::OUTCOMES) => {
                        self.analysis.wants_assignments = true
                    }
                    outcome => {
                        if let Some(holds) = self.absorb(outcome, Some(step), assumed)? {
                            self.record(index, &Statement::Settled(holds), assumed)?;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// A step must hold at each outcome. The assumptions settle which outcomes have a chance.
    fn decide_over_draws(&mut self, index: usize, assumed: &Assumed) -> Evaluated<()> {
        let (step, unknown) = (&self.claim.steps[index], self.claim.unknown_traits());
        let statements = match self
            .engine
            .at_each_outcome(step, |engine| Reader::new(engine, unknown).read(step))
        {
            // False at another outcome would outrank this, which only tables can settle.
            Err(Stop::Undefined(_)) => Err(Beyond::Algebra.into()),
            statements => statements,
        };
        match self.absorb(statements, Some(step), assumed)? {
            Some(statements) => self.record(index, &Statement::all(statements), assumed),
            None => Ok(()),
        }
    }

    fn decide_step(&mut self, index: usize, assumed: &Assumed) -> Evaluated<()> {
        let step = &self.claim.steps[index];
        let statement = self.read(step, assumed);
        match self.absorb(statement, Some(step), assumed)? {
            Some(statement) => self.record(index, &statement, assumed),
            None => Ok(()),
        }
    }

    fn record(&mut self, index: usize, statement: &Statement, assumed: &Assumed) -> Evaluated<()> {
        match decide(
            statement,
            &assumed.region.subspace,
            &mut self.analysis.leads,
            self.engine.meter(),
        )? {
            Decision::Valid => {}
            Decision::Open => {
                let has_alternatives = statement
                    .clone()
                    .into_parts()
                    .iter()
                    .any(|part| matches!(part, Statement::Any(_)));
                let hindrance = if has_alternatives {
                    Hindrance::Alternatives
                } else {
                    Hindrance::Degree
                };
                self.leave_open(
                    hindrance,
                    Some(self.claim.steps[index].written().clone()),
                    assumed,
                )
            }
            Decision::FalseAt(point) => {
                let fails = Statement::all(
                    assumed
                        .statements
                        .iter()
                        .cloned()
                        .chain([statement.negated()])
                        .collect(),
                );
                if !(fails.holds_at(&point) && assumed.holds_at(&point)) {
                    self.leave_open(Hindrance::Assumption, assumed.unused.clone(), assumed);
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
        let step = self.claim.steps[index].as_written();
        let mut side = |side: usize| {
            let line = step
                .args
                .get(side)
                .filter(|line| matches!(step.op, Op::Chain(_)) && line.ty == Type::Number)?;
            let poly = self.engine.scalar(line).ok()?.to_poly();
            // A side that divides by unknowns is no polynomial in them.
            poly.variables()
                .all(|variable| (variable as usize) < assumed.region.subspace.dimension())
                .then_some(())?;
            assumed
                .region
                .subspace
                .restricted(&poly, self.engine.meter())
                .ok()
        };
        Some([side(0)?, side(1)?])
    }
}
