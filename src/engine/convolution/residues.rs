//! Arithmetic modulo several primes at once, one in each lane of a vector.

use std::array::from_fn;

use multiversion::multiversion;

pub const LANES: usize = 8;
/// A transform of at most this length is taken level by level, as it stays in cache.
const CACHED: usize = 512;

/// Each is below its prime.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Residues(pub [u32; LANES]);

pub fn power(base: u32, exponent: u32, modulus: u32) -> u32 {
    let step = |result: u64, bit: u32| {
        let square = result * result % u64::from(modulus);
        if exponent >> bit & 1 == 1 {
            square * u64::from(base) % u64::from(modulus)
        } else {
            square
        }
    };
    (0..32 - exponent.leading_zeros()).rev().fold(1, step) as u32
}

/// The primes below 2^30 that are 1 more than a multiple of `length`, a power of two. The largest come first.
pub fn primes(length: usize) -> impl Iterator<Item = u32> {
    // The Miller-Rabin test with these three bases is exact below 2^32.
    let is_prime = |&number: &u32| {
        let twos = (number - 1).trailing_zeros();
        [2, 7, 61].into_iter().all(|base| {
            let at = |doublings: u32| power(base, (number - 1) >> twos << doublings, number);
            at(0) == 1 || (0..twos).any(|doublings| at(doublings) == number - 1)
        })
    };
    let step = length.max(64) as u32;
    (1..(1 << 30) / step)
        .rev()
        .map(move |multiple| multiple * step + 1)
        .filter(is_prime)
}

/// Products are Montgomery's: they come out divided by R = 2^32.
#[derive(Clone, Copy)]
struct PrimeField {
    primes: Residues,
    /// Each prime times this is -1, modulo R.
    inverses: Residues,
}

impl PrimeField {
    /// Of numbers below twice their primes. Plain loops over the lanes are what the compiler vectorises.
    #[inline(always)]
    fn reduced(&self, mut a: Residues) -> Residues {
        for at in 0..LANES {
            a.0[at] = a.0[at].min(a.0[at].wrapping_sub(self.primes.0[at]));
        }
        a
    }

    #[inline(always)]
    fn add(&self, mut a: Residues, b: Residues) -> Residues {
        for at in 0..LANES {
            a.0[at] = a.0[at].wrapping_add(b.0[at]);
        }
        self.reduced(a)
    }

    #[inline(always)]
    fn subtract(&self, mut a: Residues, b: Residues) -> Residues {
        for at in 0..LANES {
            a.0[at] = a.0[at]
                .wrapping_add(self.primes.0[at])
                .wrapping_sub(b.0[at]);
        }
        self.reduced(a)
    }

    /// `a` may be any numbers.
    #[inline(always)]
    fn times(&self, mut a: Residues, b: Residues) -> Residues {
        for at in 0..LANES {
            let product = u64::from(a.0[at]).wrapping_mul(u64::from(b.0[at]));
            let multiple = u64::from((product as u32).wrapping_mul(self.inverses.0[at]));
            a.0[at] = (product.wrapping_add(multiple.wrapping_mul(u64::from(self.primes.0[at])))
                >> 32) as u32;
        }
        self.reduced(a)
    }

    /// Each lane's value times R.
    fn scaled(&self, value: impl Fn(u32) -> u32) -> Residues {
        Residues(
            self.primes
                .0
                .map(|prime| ((u64::from(value(prime)) << 32) % u64::from(prime)) as u32),
        )
    }
}

pub struct Moduli {
    field: PrimeField,
    /// R and R².
    scales: [Residues; 2],
    /// The roots of unity, in bit-reversed order and times R.
    roots: Vec<Residues>,
}

impl Moduli {
    /// For products of up to `length` terms.
    pub fn new(primes: &[u32], length: usize) -> Self {
        // Newton's iteration doubles the correct bits.
        let inverse = |prime: u32| {
            (0..5).fold(prime, |x, _| {
                x.wrapping_mul(2u32.wrapping_sub(prime.wrapping_mul(x)))
            })
        };
        let field = PrimeField {
            primes: Residues(from_fn(|at| primes[at])),
            inverses: Residues(from_fn(|at| inverse(primes[at]).wrapping_neg())),
        };
        let scales = [
            field.scaled(|_| 1),
            field.scaled(|prime| power(2, 32, prime)),
        ];
        let mut roots = Vec::with_capacity(length / 2);
        roots.push(scales[0]);
        while roots.len() < length / 2 {
            let root = field.scaled(|prime| {
                let non_square = (2..)
                    .find(|&base| power(base, (prime - 1) / 2, prime) != 1)
                    .expect("half of all residues are");
                power(non_square, (prime - 1) / (4 * roots.len() as u32), prime)
            });
            (0..roots.len()).for_each(|at| roots.push(field.times(roots[at], root)));
        }
        Self {
            field,
            scales,
            roots,
        }
    }

    /// Of a number whose least significant word comes first.
    pub fn of_words(&self, words: &[u64]) -> Residues {
        let (field, digits) = (
            &self.field,
            words
                .iter()
                .rev()
                .flat_map(|&word| [(word >> 32) as u32, word as u32]),
        );
        digits.fold(Residues::default(), |high, digit| {
            field.add(
                field.times(high, self.scales[1]),
                field.times(Residues([digit; LANES]), self.scales[0]),
            )
        })
    }

    pub fn add(&self, a: Residues, b: Residues) -> Residues {
        self.field.add(a, b)
    }

    pub fn dot(&self, pairs: impl Iterator<Item = (Residues, Residues)>) -> Residues {
        let sum = pairs.fold(Residues::default(), |sum, (a, b)| {
            self.add(sum, self.field.times(a, b))
        });
        self.field.times(sum, self.scales[1])
    }

    /// The product of two polynomials.
    pub fn product(&self, mut a: Vec<Residues>, mut b: Vec<Residues>) -> Vec<Residues> {
        let terms = a.len() + b.len() - 1;
        let length = terms.next_power_of_two();
        for factor in [&mut a, &mut b] {
            factor.resize(length, Residues::default());
            self.transform(factor, 0, true);
        }
        let scale = self.field.times(
            self.field
                .scaled(|prime| power(length as u32, prime - 2, prime)),
            self.scales[1],
        );
        pointwise(&self.field, &mut a, &b, scale);
        // The transposed transform gives the terms back times the length, with their places negated.
        self.transform(&mut a, 0, false);
        a[1..].reverse();
        a.truncate(terms);
        a
    }

    /// `block` is the place of these values among the blocks of their length.
    fn transform(&self, values: &mut [Residues], block: usize, is_forward: bool) {
        let length = values.len();
        let level = |values: &mut [Residues], size: usize| {
            butterflies(
                &self.field,
                values,
                size,
                &self.roots[block * (length / size)..],
                is_forward,
            )
        };
        if length <= CACHED {
            let depth = length.ilog2();
            return (0..depth).for_each(|step| {
                level(
                    values,
                    if is_forward {
                        length >> step
                    } else {
                        2 << step
                    },
                )
            });
        }
        if is_forward {
            level(values, length);
        }
        for (half, values) in values.chunks_mut(length / 2).enumerate() {
            self.transform(values, 2 * block + half, is_forward);
        }
        if !is_forward {
            level(values, length);
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw+avx2", "x86_64+avx2"))]
fn butterflies(
    field: &PrimeField,
    values: &mut [Residues],
    size: usize,
    roots: &[Residues],
    is_forward: bool,
) {
    let field = *field;
    for (block, &root) in values.chunks_exact_mut(size).zip(roots) {
        let (low, high) = block.split_at_mut(size / 2);
        for (a, b) in low.iter_mut().zip(high) {
            if is_forward {
                let turned = field.times(*b, root);
                (*a, *b) = (field.add(*a, turned), field.subtract(*a, turned));
            } else {
                (*a, *b) = (field.add(*a, *b), field.times(field.subtract(*a, *b), root));
            }
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw+avx2", "x86_64+avx2"))]
fn pointwise(field: &PrimeField, a: &mut [Residues], b: &[Residues], scale: Residues) {
    for (a, b) in a.iter_mut().zip(b) {
        *a = field.times(field.times(*a, *b), scale);
    }
}
