//! A straight-line program on integers, and running it on a batch of assignments.

use multiversion::multiversion;
use num_bigint::BigInt;

use super::lanes::Lane;
use crate::algebra::{Exact, Relation};

/// Assignments in a batch: enough to hide the dispatch, few enough for registers to stay in cache.
pub const BATCH: usize = 256;

/// The number of the instruction whose result it holds.
pub type Register = usize;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Instruction<N> {
    /// Reads one of the program's columns.
    Column(usize),
    /// A constant, plus multiples of registers and of products of two.
    Combine(N, Vec<(N, Register, Option<Register>)>),
    /// 1 if the register stands in the relation to zero, else 0.
    Test(Relation, Register),
    /// −1 for a negative number, else 1.
    Sign(Register),
    /// The absolute value, or 1 for zero: always safe to divide by.
    Magnitude(Register),
    Max(Register, Register),
    /// Division by a positive number, rounded down.
    Floor(Register, Register),
}

impl<N> Instruction<N> {
    pub fn operands(&self) -> Vec<Register> {
        match self {
            Instruction::Column(_) => Vec::new(),
            Instruction::Combine(_, terms) => terms
                .iter()
                .flat_map(|&(_, a, b)| [Some(a), b])
                .flatten()
                .collect(),
            Instruction::Test(_, a) | Instruction::Sign(a) | Instruction::Magnitude(a) => vec![*a],
            Instruction::Max(a, b) | Instruction::Floor(a, b) => vec![*a, *b],
        }
    }

    /// The same instruction with its constants converted and its registers renumbered.
    pub fn map<M>(
        &self,
        number: impl Fn(&N) -> M,
        register: impl Fn(Register) -> Register,
    ) -> Instruction<M> {
        match self {
            Instruction::Column(column) => Instruction::Column(*column),
            Instruction::Combine(constant, terms) => Instruction::Combine(
                number(constant),
                terms
                    .iter()
                    .map(|(factor, a, b)| (number(factor), register(*a), b.map(&register)))
                    .collect(),
            ),
            Instruction::Test(relation, a) => Instruction::Test(*relation, register(*a)),
            Instruction::Sign(a) => Instruction::Sign(register(*a)),
            Instruction::Magnitude(a) => Instruction::Magnitude(register(*a)),
            Instruction::Max(a, b) => Instruction::Max(register(*a), register(*b)),
            Instruction::Floor(a, b) => Instruction::Floor(register(*a), register(*b)),
        }
    }
}

/// A constant plus a weight for each member, by the arm that it gets.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Column {
    pub constant: BigInt,
    /// The walk's member `k` in arm `s` is at `k * arms + s`.
    pub weights: Vec<BigInt>,
}

/// A result: `scale * top / bottom`, where `bottom` is positive.
#[derive(Debug, Clone)]
pub struct Output {
    pub scale: Exact,
    pub top: Register,
    pub bottom: Option<Register>,
}

#[derive(Debug)]
pub struct Program {
    pub columns: Vec<Column>,
    pub instructions: Vec<Instruction<BigInt>>,
    pub outputs: Vec<Output>,
    /// No register, and no output summed over a batch, has a magnitude of more bits than this.
    pub bits: u64,
}

impl Program {
    /// What one assignment costs, where 1 is up to some 64 operations on machine words.
    pub fn cost(&self) -> u64 {
        let operations: usize = self
            .instructions
            .iter()
            .map(|step| step.operands().len().max(1))
            .sum();
        let each = match self.bits {
            ..=63 => 1,
            64..=127 => 6,
            bits => 150 + bits.div_ceil(64).pow(2),
        };
        (operations as u64).saturating_mul(each).div_ceil(64).max(1)
    }
}

/// One batch: column `c` of its assignments is `offsets[c]` plus each of `tails[c][rows]`.
pub struct Batch<'a, L> {
    pub offsets: &'a [L],
    pub tails: &'a [Vec<L>],
    pub rows: std::ops::Range<usize>,
}

/// Fills the first `batch.rows.len()` lanes of each register. The vector width is chosen at run time.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw+avx2", "x86_64+avx2"))]
pub fn run<L: Lane>(instructions: &[Instruction<L>], batch: &Batch<L>, registers: &mut [Lanes<L>]) {
    let lanes = batch.rows.len();
    for (index, instruction) in instructions.iter().enumerate() {
        let (earlier, rest) = registers.split_at_mut(index);
        let (out, read) = (&mut rest[0].0[..lanes], |register: &Register| {
            &earlier[*register].0[..lanes]
        });
        match instruction {
            Instruction::Column(column) => {
                let offset = batch.offsets[*column].clone();
                set(out, &batch.tails[*column][batch.rows.clone()], |tail| {
                    tail.plus(&offset)
                });
            }
            Instruction::Combine(constant, terms) => {
                let constant = constant.clone();
                match terms.first() {
                    Some((factor, a, b)) => {
                        add_term(out, factor.clone(), read(a), b.as_ref().map(read), |_| {
                            constant.clone()
                        })
                    }
                    None => out.fill(constant),
                }
                for (factor, a, b) in terms.iter().skip(1) {
                    add_term(out, factor.clone(), read(a), b.as_ref().map(read), L::clone);
                }
            }
            Instruction::Test(relation, a) => {
                let zero = L::from(0);
                match relation {
                    Relation::Equal => set(out, read(a), |a| L::from((*a == zero).into())),
                    Relation::Unequal => set(out, read(a), |a| L::from((*a != zero).into())),
                    Relation::Less => set(out, read(a), |a| L::from((*a < zero).into())),
                    Relation::AtMost => set(out, read(a), |a| L::from((*a <= zero).into())),
                    Relation::Greater => set(out, read(a), |a| L::from((*a > zero).into())),
                    Relation::AtLeast => set(out, read(a), |a| L::from((*a >= zero).into())),
                }
            }
            Instruction::Sign(a) => set(out, read(a), |a| {
                L::from(if *a < L::from(0) { -1 } else { 1 })
            }),
            Instruction::Magnitude(a) => set(out, read(a), |a| a.magnitude().max(L::from(1))),
            Instruction::Max(a, b) => {
                update(out, read(a), read(b), |_, a, b| a.clone().max(b.clone()))
            }
            Instruction::Floor(a, b) => update(out, read(a), read(b), |_, a, b| a.floor_over(b)),
        }
    }
}

/// The sum of a batch's lanes.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw+avx2", "x86_64+avx2"))]
pub fn total<L: Lane>(lanes: &[L]) -> L {
    lanes.iter().fold(L::from(0), |sum, lane| sum.plus(lane))
}

/// One register, aligned so that no vector straddles two cache lines.
#[derive(Clone)]
#[repr(align(64))]
pub struct Lanes<L>(pub [L; BATCH]);

/// Sets `out` to `base(out) + factor * a * b`.
#[inline(always)]
fn add_term<L: Lane>(out: &mut [L], factor: L, a: &[L], b: Option<&[L]>, base: impl Fn(&L) -> L) {
    match (b, factor == L::from(1)) {
        (Some(b), true) => update(out, a, b, |out, a, b| base(out).plus(&a.times(b))),
        (Some(b), false) => update(out, a, b, |out, a, b| {
            base(out).plus(&a.times(b).times(&factor))
        }),
        (None, true) => update(out, a, a, |out, a, _| base(out).plus(a)),
        (None, false) => update(out, a, a, |out, a, _| base(out).plus(&a.times(&factor))),
    }
}

#[inline(always)]
fn set<L>(out: &mut [L], a: &[L], value: impl Fn(&L) -> L) {
    update(out, a, a, |_, a, _| value(a));
}

#[inline(always)]
fn update<L>(out: &mut [L], a: &[L], b: &[L], value: impl Fn(&L, &L, &L) -> L) {
    for ((out, a), b) in out.iter_mut().zip(a).zip(b) {
        *out = value(out, a, b);
    }
}
