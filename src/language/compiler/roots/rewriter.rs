//! Reading a comparison's lines as surds, and writing what is said of those as a formula.

use std::sync::Arc;

use itertools::Itertools;

use super::surds::{Surd, SurdRatio, Surds};
use super::written::{is_never_negative, written_exponent};
use crate::algebra::{Exact, Relation, Statement};
use crate::budget::{Limit, Meter};
use crate::input::limits;
use crate::language::compiler::state::{At, Compiled, Compiler};
use crate::language::error::LanguageError;
use crate::language::typed::{Arithmetic, Formula, Node, Op, PlainFunction, Traits, Type};

/// Steps of algebra for one comparison.
const WORK: u64 = 2_000_000;
/// So many of those steps count as one operation of the file, which bounds the time for a whole file.
const STEPS_PER_PART: u64 = 100;

impl Compiler<'_> {
    /// A chain of relations between lines of one type that have no entries.
    pub fn comparison(
        &mut self,
        relations: Vec<Relation>,
        lines: Vec<Formula>,
        at: At,
    ) -> Compiled<Formula> {
        let written = self.make(Op::Chain(relations.clone()), lines, Type::Truth, at)?;
        if written.has(Traits::STAND_IN) || !written.args.iter().any(|line| line.has_open_root) {
            return Ok(written);
        }
        let meter = Meter::allowing(WORK);
        let rewriter = Rewriter::new(self, &meter, Vec::new(), at);
        let mut rewritten = rewriter
            .rewrite(&relations, &written.args, 0)
            .map_err(|halt| {
                let message = match halt {
                    Halt::TooManyRoots => format!(
                        "this compares more than {} different square roots, the limit",
                        limits::ROOTS
                    ),
                    Halt::Fork(_) | Halt::TooLarge => {
                        "this comparison is too large once its square roots are eliminated"
                            .to_owned()
                    }
                };
                at.error(message)
                    .help("use fewer roots, or square both sides by hand")
            })?;
        self.forms.made += (meter.used() / STEPS_PER_PART) as usize;
        let node = Arc::make_mut(&mut rewritten);
        // A witness evaluates the written lines, even a random part of them that has cancelled.
        node.traits = node.traits | written.traits.without(Traits::PARTIAL);
        node.rewritten_from = Some(written);
        Ok(rewritten)
    }
}

/// Why the reading of a line did not finish.
enum Halt {
    /// What follows depends on this truth value.
    Fork(Formula),
    TooManyRoots,
    TooLarge,
}

/// Making a formula from typed parts can fail only for its size.
impl From<LanguageError> for Halt {
    fn from(_: LanguageError) -> Self {
        Halt::TooLarge
    }
}

impl From<Limit> for Halt {
    fn from(_: Limit) -> Self {
        Halt::TooLarge
    }
}

/// What must hold for the comparison to be defined.
enum Guard {
    /// The formula of this plain letter has a value.
    Defined(u32),
    /// The statement, without which this root, division or power has none.
    Holds(Statement, Formula),
}

struct Rewriter<'r, 'c> {
    compiler: &'r mut Compiler<'c>,
    at: At<'r>,
    meter: &'r Meter,
    /// The value of each fork on the way here.
    taken: Vec<(Formula, bool)>,
    surds: Surds<'r>,
    /// Each part without an open root, after its letter.
    plain: Vec<(u32, Formula)>,
    guards: Vec<Guard>,
}

impl<'r, 'c> Rewriter<'r, 'c> {
    fn new(
        compiler: &'r mut Compiler<'c>,
        meter: &'r Meter,
        taken: Vec<(Formula, bool)>,
        at: At<'r>,
    ) -> Self {
        Self {
            compiler,
            at,
            meter,
            taken,
            surds: Surds::new(meter),
            plain: Vec::new(),
            guards: Vec::new(),
        }
    }

    /// Each side of a fork reads the lines again. The guards that were `written` before it are left out.
    fn rewrite(
        mut self,
        relations: &[Relation],
        lines: &[Formula],
        written: usize,
    ) -> Result<Formula, Halt> {
        let read = self.chain(relations, lines);
        let guards = std::mem::take(&mut self.guards);
        let mut evaluated = Vec::new();
        let mut formula = match read {
            Ok(statement) => {
                evaluated.extend(first_letters(&statement));
                self.logic(&statement)?
            }
            Err(Halt::Fork(test)) => {
                let mut args = vec![Arc::clone(&test)];
                for value in [true, false] {
                    let taken = [&self.taken[..], &[(Arc::clone(&test), value)]].concat();
                    let side = Rewriter::new(self.compiler, self.meter, taken, self.at);
                    args.push(side.rewrite(relations, lines, guards.len())?);
                }
                self.truth(Op::If, args)?
            }
            Err(halt) => return Err(halt),
        };
        for guard in guards[written..].iter().rev() {
            let guard = match guard {
                Guard::Defined(letter) if evaluated.contains(letter) => continue,
                Guard::Defined(letter) => {
                    let sides = vec![self.formula_of(*letter); 2];
                    self.truth(Op::Chain(vec![Relation::Equal]), sides)?
                }
                Guard::Holds(statement, operation) => {
                    evaluated.extend(first_letters(statement));
                    let sides = vec![self.logic(statement)?, self.undefined_like(operation)?];
                    self.truth(Op::Or, sides)?
                }
            };
            formula = self.truth(Op::And, vec![guard, formula])?;
        }
        Ok(formula)
    }

    fn chain(&mut self, relations: &[Relation], lines: &[Formula]) -> Result<Statement, Halt> {
        let values: Vec<SurdRatio> = lines
            .iter()
            .map(|line| self.read(line, None))
            .try_collect()?;
        let links = relations.iter().zip(values.windows(2));
        let links = links.map(|(&relation, sides)| self.related(&sides[0], relation, &sides[1]));
        Ok(Statement::all(links.try_collect()?))
    }

    fn related(&self, a: &SurdRatio, relation: Relation, b: &SurdRatio) -> Result<Statement, Halt> {
        let gap = self.surds.sum(a, &b.clone().negated())?.top;
        if self.surds.roots_in(&gap) > limits::ROOTS {
            return Err(Halt::TooManyRoots);
        }
        Ok(self.surds.statement(&gap, relation)?)
    }

    /// A number's value. `observed` is the operation of that name that it stands in, if any.
    fn read(&mut self, number: &Formula, observed: Option<&Node>) -> Result<SurdRatio, Halt> {
        self.meter.charge(1 + self.plain.len() as u64)?;
        let args = &number.args;
        let function = match number.op {
            Op::Number(ref value) => return Ok(Surd::constant(Exact::from(value)).into()),
            _ if !number.has_open_root => return self.letter(number, observed),
            Op::Observed => return self.read(&args[0], Some(number)),
            Op::If => {
                let test = self.as_observed(&args[0], observed)?;
                return self.read(&args[if self.fork(test)? { 1 } else { 2 }], observed);
            }
            Op::Arithmetic(function) => function,
            _ => unreachable!("no other operation has an open root"),
        };
        let a = self.read(&args[0], observed)?;
        let b = match args.get(1) {
            Some(second) if function != Arithmetic::Power => self.read(second, observed)?,
            _ => a.clone(),
        };
        Ok(match function {
            Arithmetic::Negate => a.negated(),
            Arithmetic::Add => self.surds.sum(&a, &b)?,
            Arithmetic::Subtract => self.surds.sum(&a, &b.negated())?,
            Arithmetic::Multiply => self.surds.product(&a, &b)?,
            Arithmetic::Divide => {
                let reciprocal = self.reciprocal(b, number)?;
                self.surds.product(&a, &reciprocal)?
            }
            Arithmetic::Power => {
                let times = written_exponent(&args[1]).expect("the root would not be open");
                let factor = if times < 0 {
                    self.reciprocal(a, number)?
                } else {
                    a
                };
                (0..times.abs()).try_fold(Surd::one().into(), |power, _| {
                    self.surds.product(&power, &factor)
                })?
            }
            Arithmetic::Abs => self.surds.abs(a)?,
            Arithmetic::Min | Arithmetic::Max => {
                let is_first_larger = match self.related(&a, Relation::AtLeast, &b)? {
                    Statement::Settled(value) => value,
                    open => {
                        let test = self.logic(&open)?;
                        self.fork(test)?
                    }
                };
                if is_first_larger == (function == Arithmetic::Max) {
                    a
                } else {
                    b
                }
            }
            Arithmetic::Plain(PlainFunction::SquareRoot) => {
                self.guard(&a, Relation::AtLeast, number)?;
                self.surds.root(a)?
            }
            Arithmetic::Floor | Arithmetic::Mod | Arithmetic::Binom | Arithmetic::Factorial => {
                unreachable!("these have no open root")
            }
        })
    }

    fn reciprocal(&mut self, divisor: SurdRatio, operation: &Formula) -> Result<SurdRatio, Halt> {
        self.guard(&divisor, Relation::Unequal, operation)?;
        Ok(self.surds.reciprocal(divisor)?)
    }

    /// Notes that an operation is undefined unless a value has this relation to zero.
    fn guard(
        &mut self,
        value: &SurdRatio,
        relation: Relation,
        operation: &Formula,
    ) -> Result<(), Halt> {
        match self.related(value, relation, &Surd::ZERO.into())? {
            Statement::Settled(true) => {}
            open => self.guards.push(Guard::Holds(open, Arc::clone(operation))),
        }
        Ok(())
    }

    fn fork(&self, test: Formula) -> Result<bool, Halt> {
        self.meter.charge(self.taken.len() as u64)?;
        let taken = self.taken.iter().find(|(known, _)| known.is_same_as(&test));
        taken.map(|&(_, value)| value).ok_or(Halt::Fork(test))
    }

    /// The letter for a part that has no open root.
    fn letter(&mut self, part: &Formula, observed: Option<&Node>) -> Result<SurdRatio, Halt> {
        let part = self.as_observed(part, observed)?;
        if let Some((letter, _)) = self.plain.iter().find(|(_, known)| known.is_same_as(&part)) {
            return Ok(Surd::variable(*letter).into());
        }
        self.meter.charge(part.parts as u64 / 16)?;
        let letter = self.surds.plain_letter(is_never_negative(&part));
        // A table may lack an outcome, and a design may not apply to it.
        if part.has(Traits::PARTIAL | Traits::OUTCOMES | Traits::DESIGN) {
            self.guards.push(Guard::Defined(letter));
        }
        self.plain.push((letter, part));
        Ok(Surd::variable(letter).into())
    }

    fn as_observed(&mut self, part: &Formula, observed: Option<&Node>) -> Compiled<Formula> {
        let Some(observed) = observed.filter(|_| part.is_random()) else {
            return Ok(Arc::clone(part));
        };
        let mut node =
            (self.compiler).make(Op::Observed, vec![Arc::clone(part)], part.ty, self.at)?;
        Arc::make_mut(&mut node).site = observed.site.clone();
        Ok(node)
    }

    fn formula_of(&self, letter: u32) -> Formula {
        let found = self.plain.iter().find(|(own, _)| *own == letter);
        Arc::clone(&found.expect("a statement has only plain letters").1)
    }

    fn truth(&mut self, op: Op, args: Vec<Formula>) -> Compiled<Formula> {
        self.compiler.make(op, args, Type::Truth, self.at)
    }

    fn number(&mut self, value: &Exact) -> Compiled<Formula> {
        (self.compiler).make(Op::Number(value.into()), vec![], Type::Number, self.at)
    }

    /// `sqrt(-1) == 0` for a root, or else `1 / 0 == 0`, with the operation's own text and names.
    fn undefined_like(&mut self, operation: &Node) -> Compiled<Formula> {
        let zero = self.number(&Exact::ZERO)?;
        let (function, args) = match operation.op {
            Op::Arithmetic(root @ Arithmetic::Plain(_)) => {
                (root, vec![self.number(&(-1i64).into())?])
            }
            _ => (
                Arithmetic::Divide,
                vec![self.number(&Exact::ONE)?, Arc::clone(&zero)],
            ),
        };
        let mut fault = self.compiler.arithmetic(function, args, self.at)?;
        let node = Arc::make_mut(&mut fault);
        (node.site, node.free) = (operation.site.clone(), operation.free.clone());
        let names = node.free.iter().collect_vec();
        node.form =
            (self.compiler.forms).number(&node.op, node.ty, &node.args, &names, names.len());
        self.truth(Op::Chain(vec![Relation::Equal]), vec![fault, zero])
    }

    fn logic(&mut self, statement: &Statement) -> Compiled<Formula> {
        let (op, parts) = match statement {
            Statement::Settled(value) => return self.truth(Op::Truth(*value), vec![]),
            Statement::Sign(poly, relation) => {
                let sides = vec![
                    self.positive_terms(poly)?,
                    self.positive_terms(&poly.negated())?,
                ];
                return self.truth(Op::Chain(vec![*relation]), sides);
            }
            Statement::All(parts) => (Op::And, parts),
            Statement::Any(parts) => (Op::Or, parts),
        };
        let parts = parts.iter().map(|part| self.logic(part)).try_collect()?;
        self.joined(op, parts)
    }

    fn positive_terms(&mut self, poly: &Surd) -> Compiled<Formula> {
        let mut terms = Vec::new();
        for (letters, coefficient) in poly.terms().iter().filter(|term| term.1.sign().is_gt()) {
            let mut factors = Vec::new();
            if !coefficient.is_one() || letters.is_empty() {
                factors.push(self.number(coefficient)?);
            }
            for (times, &letter) in letters.iter().dedup_with_count() {
                factors.push(self.power(self.formula_of(letter), times)?);
            }
            terms.push(self.joined(Op::Arithmetic(Arithmetic::Multiply), factors)?);
        }
        if terms.is_empty() {
            return self.number(&Exact::ZERO);
        }
        self.joined(Op::Arithmetic(Arithmetic::Add), terms)
    }

    fn power(&mut self, mut base: Formula, times: usize) -> Compiled<Formula> {
        if times == 1 {
            return Ok(base);
        }
        // Without its `abs`, an even power is a polynomial, which proofs can read.
        if times.is_multiple_of(2) && base.op == Op::Arithmetic(Arithmetic::Abs) {
            base = Arc::clone(&base.args[0]);
        }
        let args = vec![base, self.number(&times.into())?];
        self.compiler.arithmetic(Arithmetic::Power, args, self.at)
    }

    /// One or more formulas, joined from the left.
    fn joined(&mut self, op: Op, mut parts: Vec<Formula>) -> Compiled<Formula> {
        let first = parts.remove(0);
        parts.into_iter().try_fold(first, |so_far, part| {
            let ty = part.ty;
            self.compiler
                .make(op.clone(), vec![so_far, part], ty, self.at)
        })
    }
}

/// The letters of a statement's first comparison, which is evaluated whatever the values are.
fn first_letters(statement: &Statement) -> Vec<u32> {
    match statement {
        Statement::All(parts) | Statement::Any(parts) => first_letters(&parts[0]),
        Statement::Settled(_) | Statement::Sign(..) => statement.variables(),
    }
}
