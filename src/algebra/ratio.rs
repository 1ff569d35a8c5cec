//! Rational functions. A denominator is kept as its factors, so no common divisor is ever searched for.

use std::rc::Rc;

use itertools::{EitherOrBoth, Itertools};

use super::exact::Exact;
use super::poly::Poly;
use crate::budget::{Limit, Meter};

type Divisor = Rc<Poly<Exact>>;

/// No operation but [`Self::reciprocal`] and [`Self::renamed`] makes a new factor of a denominator.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Ratio {
    top: Poly<Exact>,
    /// Primitive, ascending, and with repeats. None divides the top.
    bottom: Vec<Divisor>,
}

fn order(a: &Divisor, b: &Divisor) -> std::cmp::Ordering {
    a.terms().cmp(b.terms())
}

/// Takes out of both whichever factors divide the polynomial.
fn cancel(
    top: &mut Poly<Exact>,
    factors: &[Divisor],
    meter: &Meter,
) -> Result<Vec<Divisor>, Limit> {
    let mut left: Vec<Divisor> = Vec::new();
    for factor in factors {
        let quotient = if left.last() == Some(factor) {
            None
        } else {
            top.divided_by(factor, meter)?
        };
        match quotient {
            Some(quotient) => *top = quotient,
            None => left.push(Rc::clone(factor)),
        }
    }
    Ok(left)
}

impl<T: Into<Exact>> From<T> for Ratio {
    fn from(number: T) -> Self {
        Self::whole(Poly::constant(number.into()))
    }
}

impl Ratio {
    pub fn whole(top: Poly<Exact>) -> Self {
        Self {
            top,
            bottom: Vec::new(),
        }
    }

    /// The factors must be primitive and not constant.
    pub fn new(
        mut top: Poly<Exact>,
        mut bottom: Vec<Divisor>,
        meter: &Meter,
    ) -> Result<Self, Limit> {
        bottom.sort_by(order);
        let bottom = cancel(&mut top, &bottom, meter)?;
        Ok(Self { top, bottom })
    }

    pub fn top(&self) -> &Poly<Exact> {
        &self.top
    }

    pub fn bottom(&self) -> &[Divisor] {
        &self.bottom
    }

    pub fn is_zero(&self) -> bool {
        self.top.is_zero()
    }

    pub fn as_constant(&self) -> Option<Exact> {
        self.top.as_constant().filter(|_| self.bottom.is_empty())
    }

    /// Every occurrence of a variable, with repeats.
    pub fn variables(&self) -> impl Iterator<Item = u32> {
        self.top
            .variables()
            .chain(self.bottom.iter().flat_map(|factor| factor.variables()))
    }

    pub fn negated(&self) -> Self {
        Self {
            top: self.top.negated(),
            bottom: self.bottom.clone(),
        }
    }

    /// The numerators of two ratios over their least common denominator, and that denominator.
    fn aligned(
        &self,
        other: &Self,
        meter: &Meter,
    ) -> Result<([Poly<Exact>; 2], Vec<Divisor>), Limit> {
        let (mut tops, mut bottom) = ([self.top.clone(), other.top.clone()], Vec::new());
        for pair in self
            .bottom
            .iter()
            .merge_join_by(&other.bottom, |a, b| order(a, b))
        {
            match pair {
                EitherOrBoth::Left(factor) => tops[1] = tops[1].product(factor, meter)?,
                EitherOrBoth::Right(factor) => tops[0] = tops[0].product(factor, meter)?,
                EitherOrBoth::Both(..) => {}
            }
            bottom.push(Rc::clone(pair.into_left()));
        }
        Ok((tops, bottom))
    }

    /// The numerators of several ratios over one denominator.
    pub fn common_tops(ratios: &[&Self], meter: &Meter) -> Result<Vec<Poly<Exact>>, Limit> {
        let mut common = Self::from(0i64);
        for ratio in ratios {
            common.bottom = common.aligned(ratio, meter)?.1;
        }
        let top = |ratio: &&Self| ratio.aligned(&common, meter).map(|([top, _], _)| top);
        ratios.iter().map(top).collect()
    }

    pub fn plus(&self, other: &Self, meter: &Meter) -> Result<Self, Limit> {
        let ([own, theirs], bottom) = self.aligned(other, meter)?;
        meter.charge(own.weight() + theirs.weight())?;
        Self::new(own.plus(&theirs), bottom, meter)
    }

    pub fn times(&self, other: &Self, meter: &Meter) -> Result<Self, Limit> {
        let (mut own, mut theirs) = (self.top.clone(), other.top.clone());
        let mut bottom = cancel(&mut own, &other.bottom, meter)?;
        bottom.extend(cancel(&mut theirs, &self.bottom, meter)?);
        bottom.sort_by(order);
        let top = own.product(&theirs, meter)?;
        bottom.retain(|_| !top.is_zero());
        Ok(Self { top, bottom })
    }

    /// It must not be zero.
    pub fn reciprocal(&self, meter: &Meter) -> Result<Self, Limit> {
        let (content, factors) = self.top.factored(meter)?;
        let top = (self.bottom.iter())
            .try_fold(Poly::constant(content.recip()), |top, factor| {
                top.product(factor, meter)
            })?;
        Self::new(top, factors.into_iter().map(Rc::new).collect(), meter)
    }

    /// With other variables; `None` if that makes the denominator zero.
    pub fn renamed(
        &self,
        rename: &impl Fn(u32) -> u32,
        meter: &Meter,
    ) -> Result<Option<Self>, Limit> {
        let image = |poly: &Poly<Exact>| {
            poly.substituted(meter, |variable| Ok(Poly::variable(rename(variable))))
        };
        let (mut top, mut bottom) = (image(&self.top)?, Vec::new());
        for factor in &self.bottom {
            let (content, factor) = image(factor)?.primitive();
            if factor.is_zero() {
                return Ok(None);
            }
            top = top.scaled(&content.recip());
            bottom.extend((factor.degree() > 0).then(|| Rc::new(factor)));
        }
        Self::new(top, bottom, meter).map(Some)
    }
}
