//! Lowered polynomials to an integer program, for one joint pattern.
//!
//! Constant denominators move into a rational scale, and random ones are cleared by
//! cross-multiplying, so the program never reduces a fraction.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;

use super::program::{BATCH, Column, Instruction, Output, Program, Register};
use super::roster::Roster;
use crate::algebra::{Exact, Monomial, Poly, merged, without};
use crate::budget::{Limit, caps};
use crate::engine::space::{Atom, Function, RandomPoly, Space, measure_of};
use crate::evaluation::{Beyond, Evaluated};

/// `scale * top / bottom`, each a product of registers. Those in `bottom` are positive.
#[derive(Debug, Clone)]
struct Fraction {
    scale: Exact,
    top: Monomial,
    bottom: Monomial,
}

impl Fraction {
    fn constant(scale: Exact) -> Self {
        Self {
            scale,
            top: Monomial::new(),
            bottom: Monomial::new(),
        }
    }

    fn of(register: Register) -> Self {
        Self {
            top: Monomial::from_slice(&[register as u32]),
            ..Self::constant(Exact::ONE)
        }
    }

    fn as_constant(&self) -> Option<&Exact> {
        (self.scale.is_zero() || (self.top.is_empty() && self.bottom.is_empty()))
            .then_some(&self.scale)
    }

    fn times(&self, other: &Self) -> Self {
        let (top, bottom) = (
            merged(&self.top, &other.top),
            merged(&self.bottom, &other.bottom),
        );
        Self {
            scale: &self.scale * &other.scale,
            top: without(&top, &bottom),
            bottom: without(&bottom, &top),
        }
    }

    /// The top, once the fraction is written over a multiple of its bottom.
    fn top_over(&self, bottom: &Monomial) -> Monomial {
        merged(&self.top, &without(bottom, &self.bottom))
    }
}

fn common_bottom<'f>(fractions: impl IntoIterator<Item = &'f Fraction>) -> Monomial {
    fractions
        .into_iter()
        .fold(Monomial::new(), |common, fraction| {
            merged(&common, &without(&fraction.bottom, &common))
        })
}

struct Emitter {
    arms: usize,
    columns: Vec<Column>,
    instructions: Vec<Instruction<BigInt>>,
    /// On each register's magnitude; at least 1, so that a product's bound covers its factors.
    bounds: Vec<BigUint>,
    known_columns: FxHashMap<Column, Register>,
    known: FxHashMap<Instruction<BigInt>, Register>,
    atoms: FxHashMap<u32, Fraction>,
}

/// `variables` are all those in `polys`, parts first; `chosen` is each group's pattern.
pub fn compile(
    space: &Space,
    variables: &BTreeSet<u32>,
    polys: &[RandomPoly],
    chosen: &BTreeMap<usize, usize>,
    members: &Roster,
) -> Evaluated<Program> {
    let arms = space.layout.arms;
    let mut compiler = Emitter {
        arms,
        columns: Vec::new(),
        instructions: Vec::new(),
        bounds: Vec::new(),
        known_columns: FxHashMap::default(),
        known: FxHashMap::default(),
        atoms: FxHashMap::default(),
    };
    for &variable in variables {
        let fraction = match space.atom(variable) {
            Some(Atom::ByPattern { group, values }) => {
                Fraction::constant(values[chosen[group]].clone())
            }
            Some(Atom::Sum(poly)) => compiler.poly(poly)?,
            Some(Atom::Opaque(function, args)) => {
                let args: Vec<Fraction> =
                    args.iter().map(|arg| compiler.poly(arg)).try_collect()?;
                compiler.function(*function, &args)?
            }
            Some(Atom::Total { .. }) | None => {
                let mut weights = vec![BigInt::ZERO; members.len() * arms];
                let own = space.weights_of(variable);
                let scale = measure_of(own.iter().map(|(.., weight)| weight))?;
                for (member, arm, weight) in own {
                    weights[members.place_of(member) * arms + arm] = (&weight / &scale).parts().0;
                }
                let constant = BigInt::ZERO;
                Fraction {
                    scale,
                    ..Fraction::of(compiler.column(Column { constant, weights })?)
                }
            }
        };
        compiler.atoms.insert(variable, fraction);
    }
    let outputs = polys
        .iter()
        .map(|poly| compiler.output(poly))
        .try_collect()?;
    Ok(compiler.finish(outputs))
}

impl Emitter {
    fn emit(&mut self, instruction: Instruction<BigInt>) -> Evaluated<Register> {
        if let Some(&register) = self.known.get(&instruction) {
            return Ok(register);
        }
        let bounds = &self.bounds;
        let bound = match &instruction {
            Instruction::Column(column) => {
                let Column { constant, weights } = &self.columns[*column];
                let largest = weights
                    .chunks(self.arms)
                    .filter_map(|own| own.iter().map(BigInt::magnitude).max());
                largest.sum::<BigUint>() + constant.magnitude()
            }
            Instruction::Combine(constant, terms) => {
                let term = |(factor, a, b): &(BigInt, Register, Option<Register>)| {
                    b.iter()
                        .fold(factor.magnitude() * &bounds[*a], |bound, &b| {
                            bound * &bounds[b]
                        })
                };
                terms.iter().map(term).sum::<BigUint>() + constant.magnitude()
            }
            Instruction::Test(..) | Instruction::Sign(_) => BigUint::one(),
            Instruction::Magnitude(a) | Instruction::Floor(a, _) => bounds[*a].clone(),
            Instruction::Max(a, b) => (&bounds[*a]).max(&bounds[*b]).clone(),
        };
        if bound.bits() > caps::NUMBER_BITS {
            return Err(Limit::NumberSize.into());
        }
        self.bounds.push(bound.max(BigUint::one()));
        self.known
            .insert(instruction.clone(), self.instructions.len());
        self.instructions.push(instruction);
        Ok(self.instructions.len() - 1)
    }

    fn column(&mut self, column: Column) -> Evaluated<Register> {
        if let Some(&register) = self.known_columns.get(&column) {
            return Ok(register);
        }
        self.columns.push(column.clone());
        let register = self.emit(Instruction::Column(self.columns.len() - 1))?;
        self.known_columns.insert(column, register);
        Ok(register)
    }

    fn poly(&mut self, poly: &RandomPoly) -> Evaluated<Fraction> {
        let mut terms = Vec::new();
        for (monomial, coefficient) in poly.terms() {
            let constant = Fraction::constant(coefficient.known()?.clone());
            terms.push(monomial.iter().fold(constant, |product, variable| {
                product.times(&self.atoms[variable])
            }));
        }
        terms.retain(|term| !term.scale.is_zero());
        let bottom = common_bottom(&terms);
        let top = Poly::from_terms(
            terms
                .iter()
                .map(|term| (term.top_over(&bottom), term.scale.clone()))
                .collect(),
        );
        if let [(top, scale)] = top.terms() {
            return Ok(Fraction {
                scale: scale.clone(),
                top: top.clone(),
                bottom,
            });
        }
        if top.is_zero() {
            return Ok(Fraction::constant(Exact::ZERO));
        }
        let scale = measure_of(top.terms().iter().map(|(_, coefficient)| coefficient))?;
        let terms = top
            .into_terms()
            .into_iter()
            .map(|(monomial, coefficient)| (monomial, (&coefficient / &scale).parts().0));
        let register = self.integer(terms.collect())?;
        Ok(Fraction {
            scale,
            bottom,
            ..Fraction::of(register)
        })
    }

    /// A register that holds a polynomial in registers.
    fn integer(&mut self, mut terms: Vec<(Monomial, BigInt)>) -> Evaluated<Register> {
        terms.retain(|(_, factor)| !factor.is_zero());
        let mut constant: BigInt = terms
            .extract_if(.., |(monomial, _)| monomial.is_empty())
            .map(|(_, constant)| constant)
            .sum();
        // A combination of columns is itself a column, and then costs one addition for each assignment.
        let column_of = |monomial: &Monomial| match (
            monomial.len(),
            &self.instructions[monomial[0] as usize],
        ) {
            (1, Instruction::Column(column)) => Some(&self.columns[*column]),
            _ => None,
        };
        let linear = terms
            .iter()
            .filter_map(|(monomial, factor)| Some((column_of(monomial)?, factor)))
            .collect_vec();
        if let Some((first, _)) = linear.first() {
            let mut sum = Column {
                constant: std::mem::take(&mut constant),
                weights: vec![BigInt::ZERO; first.weights.len()],
            };
            for (column, factor) in linear {
                sum.constant += &column.constant * factor;
                let entries = sum
                    .weights
                    .iter_mut()
                    .zip(&column.weights)
                    .filter(|(_, weight)| !weight.is_zero());
                entries.for_each(|(sum, weight)| *sum += weight * factor);
            }
            terms.retain(|(monomial, _)| column_of(monomial).is_none());
            terms.push((
                Monomial::from_slice(&[self.column(sum)? as u32]),
                BigInt::one(),
            ));
        }
        let mut products = Vec::new();
        for (monomial, factor) in terms {
            products.push(match monomial.split_at(monomial.len() / 2) {
                ([], [register]) => (factor, *register as Register, None),
                (first, second) => (factor, self.product(first)?, Some(self.product(second)?)),
            });
        }
        match products.as_slice() {
            [(factor, register, None)] if factor.is_one() && constant.is_zero() => Ok(*register),
            _ => self.emit(Instruction::Combine(constant, products)),
        }
    }

    fn product(&mut self, registers: &[u32]) -> Evaluated<Register> {
        match registers {
            [register] => Ok(*register as Register),
            _ => self.multiple(BigInt::one(), Monomial::from_slice(registers)),
        }
    }

    fn multiple(&mut self, factor: BigInt, registers: Monomial) -> Evaluated<Register> {
        self.integer(vec![(registers, factor)])
    }

    fn function(&mut self, function: Function, args: &[Fraction]) -> Evaluated<Fraction> {
        if let Some(constants) = args
            .iter()
            .map(|arg| arg.as_constant().cloned())
            .collect::<Option<Vec<_>>>()
        {
            return Ok(Fraction::constant(function.of(&constants)?));
        }
        let Fraction { scale, top, bottom } = &args[0];
        Ok(match function {
            Function::Identity => args[0].clone(),
            Function::Other(_) => return Err(Beyond::Grain.into()),
            Function::Test(relation) => {
                let relation = if scale.sign().is_lt() {
                    relation.mirrored()
                } else {
                    relation
                };
                let top = self.product(top)?;
                Fraction::of(self.emit(Instruction::Test(relation, top))?)
            }
            Function::Reciprocal => {
                let divisor = self.product(top)?;
                let (sign, magnitude) = (
                    self.emit(Instruction::Sign(divisor))?,
                    self.emit(Instruction::Magnitude(divisor))?,
                );
                Fraction {
                    scale: scale.recip(),
                    top: merged(bottom, &[sign as u32]),
                    bottom: Monomial::from_slice(&[magnitude as u32]),
                }
            }
            Function::Floor => {
                let (numerator, denominator) = scale.parts();
                let (top, bottom) = (
                    self.multiple(numerator, top.clone())?,
                    self.multiple(denominator, bottom.clone())?,
                );
                Fraction::of(self.emit(Instruction::Floor(top, bottom))?)
            }
            Function::Max => {
                let (bottom, scale) = (common_bottom(args), scale.common_measure(&args[1].scale));
                let mut whole = |arg: &Fraction| {
                    self.multiple((&arg.scale / &scale).parts().0, arg.top_over(&bottom))
                };
                let larger = Instruction::Max(whole(&args[0])?, whole(&args[1])?);
                Fraction {
                    scale,
                    bottom,
                    ..Fraction::of(self.emit(larger)?)
                }
            }
        })
    }

    fn output(&mut self, poly: &RandomPoly) -> Evaluated<Output> {
        let Fraction { scale, top, bottom } = self.poly(poly)?;
        let bottom = (!bottom.is_empty())
            .then(|| self.product(&bottom))
            .transpose()?;
        Ok(Output {
            scale,
            top: self.product(&top)?,
            bottom,
        })
    }

    /// Keeps only what the outputs need.
    fn finish(self, mut outputs: Vec<Output>) -> Program {
        let mut live = vec![false; self.instructions.len()];
        outputs
            .iter()
            .flat_map(|output| output.bottom.into_iter().chain([output.top]))
            .for_each(|register| live[register] = true);
        for (register, instruction) in self.instructions.iter().enumerate().rev() {
            if live[register] {
                instruction
                    .operands()
                    .into_iter()
                    .for_each(|operand| live[operand] = true);
            }
        }
        let mut bits = outputs
            .iter()
            .map(|output| (&self.bounds[output.top] * BATCH).bits())
            .max()
            .unwrap_or(0);
        let (mut columns, mut instructions, mut renumbered) =
            (Vec::new(), Vec::new(), vec![0; live.len()]);
        for (register, instruction) in self
            .instructions
            .iter()
            .enumerate()
            .filter(|(register, _)| live[*register])
        {
            bits = bits.max(self.bounds[register].bits());
            renumbered[register] = instructions.len();
            instructions.push(match instruction {
                Instruction::Column(column) => {
                    columns.push(self.columns[*column].clone());
                    Instruction::Column(columns.len() - 1)
                }
                _ => instruction.map(BigInt::clone, |operand| renumbered[operand]),
            });
        }
        for output in &mut outputs {
            (output.top, output.bottom) = (
                renumbered[output.top],
                output.bottom.map(|bottom| renumbered[bottom]),
            );
        }
        Program {
            columns,
            instructions,
            outputs,
            bits,
        }
    }
}
