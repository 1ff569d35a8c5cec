//! Splitting a polynomial into factors. Every factor is confirmed by exact division, so one that is
//! missed costs only brevity.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Zero;

use super::exact::Exact;
use super::poly::{Monomial, Poly};
use crate::budget::{Limit, Meter};

/// Values for the variables, at which a factor must divide the polynomial as an integer.
const PROBE: [i64; 8] = [
    10_007, 130_003, 1_700_021, 2_203, 290_047, 37_013, 4_100_011, 530_017,
];

impl Poly<Exact> {
    /// A number, and the rest: coprime integers, of which the first on a variable is positive.
    pub fn primitive(&self) -> (Exact, Self) {
        let measure = Exact::measure_of(self.terms().iter().map(|(_, value)| value));
        let first = self
            .terms()
            .iter()
            .find_or_first(|(monomial, _)| !monomial.is_empty());
        let content = match first {
            Some((_, value)) if value.sign().is_lt() => -&measure,
            _ => measure,
        };
        let rest = self.scaled(&content.recip());
        (content, rest)
    }

    /// A number and primitive factors, with repeats, whose product this is. It must not be zero.
    pub fn factored(&self, meter: &Meter) -> Result<(Exact, Vec<Self>), Limit> {
        let variables = self.variables().sorted().dedup().collect_vec();
        let (mut rest, mut factors) = (self.clone(), Vec::new());
        let alone = variables.iter().map(|&variable| Self::variable(variable));
        rest.divide_out(alone, &mut factors, meter)?;
        if rest.degree() > 1 && variables.len() <= PROBE.len() {
            let mut point = vec![Exact::ZERO; variables[variables.len() - 1] as usize + 1];
            for (&variable, value) in variables.iter().zip(PROBE) {
                point[variable as usize] = value.into();
            }
            meter.charge(20 * variables.len().pow(3) as u64 + rest.weight())?;
            let value = rest.primitive().1.at(&point).parts().0;
            rest.divide_out(linear_divisors(&variables, &value), &mut factors, meter)?;
        }
        let (content, rest) = rest.primitive();
        factors.extend((rest.degree() > 0).then_some(rest));
        Ok((content, factors))
    }

    fn divide_out(
        &mut self,
        candidates: impl Iterator<Item = Self>,
        factors: &mut Vec<Self>,
        meter: &Meter,
    ) -> Result<(), Limit> {
        for candidate in candidates {
            while let Some(quotient) = self.divided_by(&candidate, meter)? {
                *self = quotient;
                factors.push(candidate.clone());
            }
        }
        Ok(())
    }
}

/// The forms in up to three variables, with small coefficients, that divide `value` at the probe.
fn linear_divisors(variables: &[u32], value: &BigInt) -> impl Iterator<Item = Poly<Exact>> {
    let mut found = Vec::new();
    for chosen in (1..=3).flat_map(|count| (0..variables.len()).combinations(count)) {
        let reach = if chosen.len() == 1 { 12 } else { 2 };
        let slopes = chosen
            .iter()
            .map(|_| [1, -1, 2, -2])
            .multi_cartesian_product();
        for slopes in slopes.filter(|slopes| slopes[0] > 0) {
            let sum: i64 = chosen
                .iter()
                .zip(&slopes)
                .map(|(&at, slope)| PROBE[at] * slope)
                .sum();
            for constant in (-reach..=reach).filter(|constant| (value % (sum + constant)).is_zero())
            {
                let terms = chosen.iter().zip(&slopes);
                let terms = terms
                    .map(|(&at, &slope)| (Monomial::from_slice(&[variables[at]]), slope.into()));
                let terms = terms.chain([(Monomial::new(), constant.into())]);
                found.push(Poly::from_terms(terms.collect()).primitive().1);
            }
        }
    }
    found.into_iter()
}
