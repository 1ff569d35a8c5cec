//! Rational points at which a quadratic is zero, for a search to try. Nothing here is trusted.

use itertools::Itertools;

use super::exact::Exact;
use super::poly::Poly;

/// The values, in halves, that are tried for a few variables while the others are 0.
const HALVES: [i64; 7] = [0, 2, -2, 1, -1, 4, 3];
const VARIED: usize = 3;

/// The zeros of a polynomial of degree 2, of which one rational one is known.
pub struct Quadric<'p> {
    poly: &'p Poly<Exact>,
    known: Vec<Exact>,
}

impl<'p> Quadric<'p> {
    /// Looks for a simple zero: small values for a few variables, and a rational root in one more.
    pub fn new(poly: &'p Poly<Exact>, dimension: usize) -> Option<Self> {
        let variables = poly.variables().sorted().dedup().collect_vec();
        let (&solved, others) = variables.split_last().filter(|_| poly.degree() == 2)?;
        let mut along = vec![Exact::ZERO; dimension];
        along[solved as usize] = Exact::ONE;
        let varied = &others[..others.len().min(VARIED)];
        let mut choices = varied.iter().map(|_| HALVES).multi_cartesian_product();
        choices.find_map(|halves| {
            let mut known = vec![Exact::ZERO; dimension];
            for (&variable, half) in varied.iter().zip(halves) {
                known[variable as usize] = &Exact::from(half) / &2i64.into();
            }
            known[solved as usize] = root(on_line(poly, &known, &along))?;
            Some(Self { poly, known })
        })
    }

    /// Where the line from the known zero to this point meets the quadric again, which is rational too.
    pub fn towards(&self, point: &[Exact]) -> Vec<Exact> {
        let along = point
            .iter()
            .zip(&self.known)
            .map(|(to, from)| to - from)
            .collect_vec();
        match on_line(self.poly, &self.known, &along) {
            [square, ..] if square.is_zero() => self.known.clone(),
            [square, linear, _] => stepped(&self.known, &along, &-&(&linear / &square)),
        }
    }
}

fn stepped(from: &[Exact], along: &[Exact], distance: &Exact) -> Vec<Exact> {
    from.iter()
        .zip(along)
        .map(|(from, along)| from + &(along * distance))
        .collect()
}

/// The coefficients of t², t and 1 in the polynomial at `from + t * along`.
fn on_line(poly: &Poly<Exact>, from: &[Exact], along: &[Exact]) -> [Exact; 3] {
    let [behind, here, ahead] = [-1i64, 0, 1].map(|t| poly.at(&stepped(from, along, &t.into())));
    let linear = &(&ahead - &behind) / &2i64.into();
    [&(&ahead - &here) - &linear, linear, here]
}

/// A rational root of a t² + b t + c.
fn root([a, b, c]: [Exact; 3]) -> Option<Exact> {
    if a.is_zero() {
        return (!b.is_zero()).then(|| -&(&c / &b));
    }
    let discriminant = &(&b * &b) - &(&(&a * &c) * &4i64.into());
    let (top, bottom) = Some(discriminant.parts()).filter(|_| discriminant.sign().is_ge())?;
    let gap = Exact::ratio(top.sqrt(), bottom.sqrt());
    (&gap * &gap == discriminant).then(|| &(&gap - &b) / &(&a + &a))
}
