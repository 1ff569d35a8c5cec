//! Arithmetic, comparison and logic on lowered values.
#![deny(clippy::wildcard_enum_match_arm)]

use std::borrow::Cow;
use std::rc::Rc;

use itertools::Itertools;
use smallvec::SmallVec;

use super::lowerer::Lowerer;
use super::value::{Hazard, Lowered, hazards_of};
use crate::algebra::{Coefficient, Exact, Relation, Scalar, Statement};
use crate::budget::{Limit, caps};
use crate::engine::space::{Atom, Function, RandomPoly, Reach, numbers};
use crate::evaluation::{Beyond, Cause, Evaluated};
use crate::language::typed::{Arithmetic, Node};

/// A sum over the table with more terms than this is bracketed before a block's value is added to it.
const LONG_SUM: usize = 12;

impl Lowerer<'_> {
    pub(super) fn add(&mut self, a: &Lowered, b: &Lowered) -> Evaluated<Lowered> {
        if let (Lowered::Fixed(a), Lowered::Fixed(b)) = (a, b) {
            return Ok(Lowered::Fixed(a.sum(b, &self.meter)?));
        }
        let (mut a_poly, mut b_poly) = (a.poly(), b.poly());
        self.meter.charge(a_poly.weight() + b_poly.weight())?;
        // A block's value less the whole table's keeps the latter as one sum, the same for every block.
        match [&a_poly, &b_poly].map(|poly| self.space.facts(poly).reach) {
            [Reach::Wide, Reach::Group(_)] if a_poly.terms().len() > LONG_SUM => {
                a_poly = Cow::Owned(self.space.bracketed(&a_poly))
            }
            [Reach::Group(_), Reach::Wide] if b_poly.terms().len() > LONG_SUM => {
                b_poly = Cow::Owned(self.space.bracketed(&b_poly))
            }
            _ => {}
        }
        self.combined(a_poly.plus(&b_poly), &[a, b])
    }

    pub(super) fn subtract(&mut self, a: &Lowered, b: &Lowered) -> Evaluated<Lowered> {
        let negated = self.negate(b)?;
        self.add(a, &negated)
    }

    fn negate(&mut self, value: &Lowered) -> Evaluated<Lowered> {
        let Lowered::Fixed(fixed) = value else {
            return self.multiply(value, &Lowered::known(-1i64));
        };
        self.meter.charge(fixed.weight())?;
        Ok(Lowered::Fixed(fixed.negated()))
    }

    pub(super) fn multiply(&mut self, a: &Lowered, b: &Lowered) -> Evaluated<Lowered> {
        let poly = match (a, b) {
            (Lowered::Fixed(a), Lowered::Fixed(b)) => {
                return Ok(Lowered::Fixed(a.product(b, &self.meter)?));
            }
            (Lowered::Fixed(factor), Lowered::Random(random))
            | (Lowered::Random(random), Lowered::Fixed(factor)) => {
                self.meter
                    .charge(factor.weight().saturating_mul(random.poly.weight()))?;
                random.poly.scaled(factor)
            }
            (Lowered::Random(a), Lowered::Random(b)) => {
                self.space.product(&a.poly, &b.poly, &self.meter)?
            }
        };
        self.combined(poly, &[a, b])
    }

    /// A result that is undefined wherever one of its operands is.
    pub(super) fn combined(&self, poly: RandomPoly, operands: &[&Lowered]) -> Evaluated<Lowered> {
        let hazards = hazards_of(operands);
        self.meter.charge(4 + 2 * hazards.len() as u64)?;
        Ok(Lowered::new(poly, hazards))
    }

    pub(super) fn arithmetic(
        &mut self,
        function: Arithmetic,
        args: &[&Lowered],
        node: &Node,
    ) -> Evaluated<Lowered> {
        let (a, b) = (args[0], args[args.len() - 1]);
        let is_polynomial = matches!(
            function,
            Arithmetic::Negate | Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply
        );
        if !is_polynomial
            && let Some(value) =
                (self.case_by_case(function, args, node)).map_err(|stop| stop.in_formula(node))?
        {
            return Ok(value);
        }
        match function {
            Arithmetic::Negate => self.negate(a),
            Arithmetic::Add => self.add(a, b),
            Arithmetic::Subtract => self.subtract(a, b),
            Arithmetic::Multiply => self.multiply(a, b),
            Arithmetic::Divide => {
                let reciprocal = self.reciprocal(b, node)?;
                self.multiply(a, &reciprocal)
            }
            Arithmetic::Power => self.power(a, b, node),
            Arithmetic::Floor => self.opaque(Function::Floor, args),
            Arithmetic::Max => self.opaque(Function::Max, args),
            Arithmetic::Abs => {
                let negated = self.negate(a)?;
                self.opaque(Function::Max, &[a, &negated])
            }
            Arithmetic::Min => {
                let negated = [self.negate(a)?, self.negate(b)?];
                let larger = self.opaque(Function::Max, &negated.each_ref())?;
                self.negate(&larger)
            }
            Arithmetic::Mod => {
                let quotient = self.arithmetic(Arithmetic::Divide, args, node)?;
                let times = self.opaque(Function::Floor, &[&quotient])?;
                let multiple = self.multiply(b, &times)?;
                self.subtract(a, &multiple)
            }
            Arithmetic::Binom => self.of_whole_number(function, args, None, node),
            Arithmetic::Factorial => {
                let fault = (
                    self.test(Relation::Less, a)?,
                    Cause::OfNegative("factorial"),
                );
                self.of_whole_number(function, args, Some(fault), node)
            }
            Arithmetic::Plain(_) => {
                let is_symbolic = |arg: &&Lowered| self.space.facts(&arg.poly()).symbolic;
                Err(match args.iter().any(is_symbolic) {
                    true => Beyond::Algebra.into(),
                    false => Beyond::Lowering.into(),
                })
            }
        }
    }

    /// A function whose last argument must be whole. It is also undefined where `other_fault` is true.
    fn of_whole_number(
        &mut self,
        function: Arithmetic,
        args: &[&Lowered],
        other_fault: Option<(Lowered, Cause)>,
        node: &Node,
    ) -> Evaluated<Lowered> {
        let last = args[args.len() - 1];
        let value = self.opaque(Function::Other(function), args)?;
        let whole = self.opaque(Function::Floor, &[last])?;
        let is_fraction = (
            self.compare(Relation::Unequal, last, &whole)?,
            Cause::NotWhole,
        );
        let mut hazards = value.hazards().to_vec();
        for (event, cause) in std::iter::once(is_fraction).chain(other_fault) {
            hazards.push(Hazard::new(
                event.poly().into_owned(),
                self.bindings.undefined(node, cause),
            )?);
        }
        Ok(Lowered::new(value.poly().into_owned(), hazards))
    }

    /// Applies a function to known numbers, or to each of the few cases that settle its arguments.
    fn case_by_case(
        &mut self,
        function: Arithmetic,
        args: &[&Lowered],
        node: &Node,
    ) -> Evaluated<Option<Lowered>> {
        if let (Lowered::Fixed(Scalar::Known(a)), Lowered::Fixed(Scalar::Known(b))) =
            (args[0], args[args.len() - 1])
        {
            let value = numbers::apply(function, a, b, &self.meter)?;
            return Ok(Some(Lowered::known(
                value.map_err(|cause| self.bindings.undefined(node, cause))?,
            )));
        }
        let polys: SmallVec<[_; 2]> = args.iter().map(|arg| arg.poly()).collect();
        let Some(cases) = self.space.cases_of(
            &polys
                .iter()
                .map(|poly| &**poly)
                .collect::<SmallVec<[_; 2]>>(),
        ) else {
            return Ok(None);
        };
        let columns = polys
            .iter()
            .map(|poly| self.space.in_each_case(poly, cases))
            .collect_vec();
        let rows = columns[0].iter().zip(&columns[args.len() - 1]);
        let results: Vec<_> = rows
            .map(|(a, b)| numbers::apply(function, a, b, &self.meter))
            .try_collect()?;
        let mut hazards = hazards_of(args);
        for cause in results
            .iter()
            .filter_map(|result| result.as_ref().err())
            .dedup()
        {
            let occurs = results
                .iter()
                .map(|result| (result.as_ref().err() == Some(cause)).into())
                .collect();
            hazards.push(Hazard::new(
                self.space.with_values(cases, occurs),
                self.bindings.undefined(node, *cause),
            )?);
        }
        let values = results
            .into_iter()
            .map(|result| result.unwrap_or(Exact::ZERO))
            .collect();
        Ok(Some(Lowered::new(
            self.space.with_values(cases, values),
            hazards,
        )))
    }

    fn opaque(&mut self, function: Function, args: &[&Lowered]) -> Evaluated<Lowered> {
        let polys = args.iter().map(|arg| arg.poly()).collect_vec();
        self.meter
            .charge(polys.iter().map(|poly| 60 + 4 * poly.weight()).sum())?;
        let poly = self
            .space
            .opaque(function, &polys.iter().map(|poly| &**poly).collect_vec())?;
        self.combined(poly, args)
    }

    /// The same value as one term.
    pub(super) fn enclosed(&mut self, value: &Lowered) -> Evaluated<Lowered> {
        if value.poly().terms().len() < 2 {
            Ok(value.clone())
        } else {
            self.opaque(Function::Identity, &[value])
        }
    }

    pub(super) fn reciprocal(&mut self, divisor: &Lowered, node: &Node) -> Evaluated<Lowered> {
        if let Some(value) =
            self.case_by_case(Arithmetic::Divide, &[&Lowered::known(1i64), divisor], node)?
        {
            return Ok(value);
        }
        if let Lowered::Fixed(unknown) = divisor {
            return self.unknown_reciprocal(unknown, node).map(Lowered::Fixed);
        }
        // At one assignment it is a fixed divisor, which the assumptions may show not to be zero.
        if self.options.clears_by_listing && self.space.facts(&divisor.poly()).symbolic {
            return Err(Beyond::Lowering.into());
        }
        let is_zero = self.test(Relation::Equal, divisor)?.poly().into_owned();
        let mut hazards = divisor.hazards().to_vec();
        hazards.push(Hazard::new(
            is_zero,
            self.bindings.undefined(node, Cause::DivisionByZero),
        )?);
        Ok(Lowered::new(
            self.opaque(Function::Reciprocal, &[divisor])?
                .poly()
                .into_owned(),
            hazards,
        ))
    }

    fn power(&mut self, base: &Lowered, exponent: &Lowered, node: &Node) -> Evaluated<Lowered> {
        let Lowered::Fixed(exponent) = exponent else {
            let is_negative = self.test(Relation::Less, exponent)?;
            let is_zero = self.test(Relation::Equal, base)?;
            let fault = (
                self.multiply(&is_zero, &is_negative)?,
                Cause::DivisionByZero,
            );
            return self.of_whole_number(Arithmetic::Power, &[base, exponent], Some(fault), node);
        };
        let exponent = exponent.known()?;
        if !exponent.is_integer() {
            return Err(self.bindings.undefined(node, Cause::NotWhole));
        }
        let times = exponent
            .abs()
            .to_i64()
            .filter(|&times| times <= caps::DEGREE as i64)
            .ok_or(Limit::Degree)?;
        let factor = if exponent.sign().is_lt() {
            self.reciprocal(base, node)?
        } else {
            base.clone()
        };
        let mut product = if times == 0 {
            self.combined(RandomPoly::one(), &[base])?
        } else {
            factor.clone()
        };
        for _ in 1..times {
            product = self.multiply(&product, &factor)?;
        }
        Ok(product)
    }

    pub(super) fn compare(
        &mut self,
        relation: Relation,
        a: &Lowered,
        b: &Lowered,
    ) -> Evaluated<Lowered> {
        if let (Lowered::Fixed(Scalar::Known(a)), Lowered::Fixed(Scalar::Known(b))) = (a, b) {
            self.meter.charge(a.weight() * b.weight() / 16)?;
            return Ok(Lowered::known(relation.accepts(a.cmp(b))));
        }
        let difference = self.subtract(a, b)?;
        self.test(relation, &difference)
    }

    /// Whether a value stands in a relation to zero.
    pub(super) fn test(&mut self, relation: Relation, value: &Lowered) -> Evaluated<Lowered> {
        if let Lowered::Fixed(fixed) = value
            && let Statement::Settled(holds) = self.statement(fixed, relation)?
        {
            return Ok(Lowered::known(holds));
        }
        let poly = value.poly();
        let Some(cases) = self.space.cases_of(&[&poly]) else {
            return self.opaque(Function::Test(relation), &[value]);
        };
        let truths = self
            .space
            .in_each_case(&poly, cases)
            .iter()
            .map(|number| relation.accepts(number.sign()).into())
            .collect_vec();
        self.meter.charge(truths.len() as u64 * poly.weight())?;
        let poly = self.space.with_values(cases, truths);
        self.combined(poly, &[value])
    }

    /// The opposite of a truth value, as one term where it can be, so that products stay short.
    pub(super) fn not(&mut self, truth: &Lowered) -> Evaluated<Lowered> {
        let poly = truth.poly();
        if let [(monomial, _)] = poly.terms()
            && let [variable] = monomial[..]
            && let Some(Atom::Opaque(Function::Test(relation), args)) = self.space.atom(variable)
            && *poly == RandomPoly::variable(variable)
        {
            let opposite = self.space.intern(Atom::Opaque(
                Function::Test(relation.negated()),
                args.clone(),
            ));
            return self.combined(RandomPoly::variable(opposite), &[truth]);
        }
        if self.space.cases_of(&[&poly]).is_some() {
            return self.test(Relation::Equal, truth);
        }
        self.subtract(&Lowered::known(1i64), truth)
    }

    /// `value` where a truth value is true, and 0 elsewhere. It is undefined only where it is reached.
    pub(super) fn only_if(&mut self, truth: &Lowered, value: &Lowered) -> Evaluated<Lowered> {
        let (guard, mut hazards) = (truth.poly(), truth.hazards().to_vec());
        for Hazard { event, reason } in value.hazards() {
            let event = Rc::new(self.space.product(&guard, event, &self.meter)?);
            hazards.push(Hazard {
                event,
                reason: reason.clone(),
            });
        }
        self.meter.charge(4 + 2 * hazards.len() as u64)?;
        Ok(Lowered::new(
            self.space.product(&guard, &value.poly(), &self.meter)?,
            hazards,
        ))
    }

    /// `met` where a truth value is true, and `unmet` elsewhere.
    pub(super) fn select(
        &mut self,
        truth: &Lowered,
        met: &Lowered,
        unmet: &Lowered,
    ) -> Evaluated<Lowered> {
        match truth.settled()? {
            Some(true) => Ok(met.clone()),
            Some(false) => Ok(unmet.clone()),
            None => {
                let opposite = self.not(truth)?;
                let parts = [self.only_if(truth, met)?, self.only_if(&opposite, unmet)?];
                self.add(&parts[0], &parts[1])
            }
        }
    }
}
