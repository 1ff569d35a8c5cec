//! A product of histograms by number-theoretic transforms, modulo enough primes to fix every count.

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};
use rayon::prelude::*;

use super::counting::{Tallies, by_run};
use super::histogram::Dense;
use super::residues::{LANES, Moduli, Residues, power, primes};
use crate::budget::caps;
use crate::evaluation::Options;

pub struct Transform<'a> {
    leaves: &'a [Dense],
    /// Their product exceeds `total`. Each is 1 more than a multiple of `length`.
    primes: Vec<u32>,
    length: usize,
    total: BigUint,
}

fn slots(leaves: &[Dense]) -> usize {
    1 + leaves.iter().map(|leaf| leaf.end() - 1).sum::<usize>()
}

/// Two runs of about equal width.
fn halves(leaves: &[Dense]) -> (&[Dense], &[Dense]) {
    let mut width = 0;
    let (whole, widths) = (slots(leaves), leaves.iter().map(|leaf| leaf.end() - 1));
    let first = widths.take_while(|own| {
        width += own;
        2 * width - own <= whole
    });
    leaves.split_at(first.count().clamp(1, (leaves.len() - 1).max(1)))
}

impl<'a> Transform<'a> {
    /// About how many additions of a word it is worth.
    pub fn cost(slots: u128, bits: u64, parts: usize) -> u128 {
        let levels = (bits / 56).min(parts as u64).max(2).ilog2() + 1;
        let batches = bits.div_ceil(29 * LANES as u64);
        100_000
            + 200 * slots
            + slots * u128::from(batches) * u128::from(levels * (slots.ilog2() + 1)) * 8
    }

    /// `None` if there are too few primes for so long a transform.
    pub fn new(leaves: &'a [Dense]) -> Option<Self> {
        let (length, total) = (
            slots(leaves).next_power_of_two().max(4),
            leaves.iter().map(Dense::total).product::<BigUint>(),
        );
        let (mut found, mut product, mut candidates) =
            (Vec::new(), BigUint::from(1u8), primes(length));
        while product <= total || !found.len().is_multiple_of(LANES) {
            found.push(candidates.next()?);
            product *= found[found.len() - 1];
        }
        Some(Self {
            leaves,
            primes: found,
            length,
            total,
        })
    }

    /// Of every value, or only of the runs that begin at `starts`.
    pub fn tallies(&self, starts: Option<&[usize]>, options: &Options) -> Option<Tallies> {
        let progress = options
            .progress
            .convolution
            .begin((self.primes.len() / LANES) as u64);
        let residues: Vec<Vec<Residues>> = self
            .primes
            .par_chunks(LANES)
            .with_max_len(1)
            .map(|primes| {
                let moduli = Moduli::new(primes, self.length);
                let found = match starts {
                    Some(starts) => below(&moduli, self.leaves, &starts[1..]),
                    None => product(&moduli, self.leaves),
                };
                progress.advance(1);
                found
            })
            .collect();
        // The Chinese remainder theorem: each of these is 1 modulo its own prime, and 0 modulo the others.
        let modulus: BigUint = self
            .primes
            .iter()
            .map(|&prime| BigUint::from(prime))
            .product();
        let unit = |&prime: &u32| {
            let others = &modulus / prime;
            let residue = (&others % prime)
                .to_u32()
                .expect("a remainder is below its prime");
            others * power(residue, prime - 2, prime)
        };
        let units: Vec<BigUint> = self.primes.par_iter().map(unit).collect();
        let count = |at: usize| {
            let own = residues.iter().flat_map(|batch| batch[at].0);
            own.zip(&units)
                .map(|(residue, unit)| unit * residue)
                .sum::<BigUint>()
                % &modulus
        };
        let counts: Vec<BigUint> = (0..residues[0].len()).into_par_iter().map(count).collect();
        Some(match starts {
            Some(starts) => by_run(starts, counts, self.total.clone()),
            None => counts
                .into_iter()
                .enumerate()
                .filter(|(_, count)| !count.is_zero())
                .map(|(value, count)| (value.into(), count))
                .collect_vec(),
        })
        .filter(|tallies| tallies.len() <= caps::SUPPORT)
    }
}

fn product(moduli: &Moduli, leaves: &[Dense]) -> Vec<Residues> {
    match leaves {
        [] => vec![Residues([1; LANES])],
        [leaf] => leaf
            .every_count()
            .map(|words| moduli.of_words(words))
            .collect(),
        _ => {
            let (first, second) = halves(leaves);
            moduli.product(product(moduli, first), product(moduli, second))
        }
    }
}

/// How many sums lie below each bound. The last and longest product is never made.
fn below(moduli: &Moduli, leaves: &[Dense], bounds: &[usize]) -> Vec<Residues> {
    let (first, second) = halves(leaves);
    let (first, mut running) = (product(moduli, first), product(moduli, second));
    (1..running.len()).for_each(|at| running[at] = moduli.add(running[at], running[at - 1]));
    let own =
        |&bound: &usize| {
            let terms = first.iter().take(bound).enumerate();
            moduli.dot(terms.map(|(value, count)| {
                (*count, running[(bound - value - 1).min(running.len() - 1)])
            }))
        };
    bounds.iter().map(own).collect()
}
