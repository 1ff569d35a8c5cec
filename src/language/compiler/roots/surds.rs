//! Polynomials in plain numbers and square roots, and their signs in terms of the plain numbers alone.

use itertools::Itertools;

use crate::algebra::{Exact, Poly, Relation, Statement, without};
use crate::budget::{Limit, Meter};

/// A polynomial in which no root is squared.
pub type Surd = Poly<Exact>;

/// What a variable of a surd stands for.
#[derive(PartialEq)]
enum SurdLetter {
    Plain {
        is_never_negative: bool,
    },
    /// The root of a surd in earlier letters, which must not be negative.
    Root(Surd),
}

/// One surd over another, which is positive.
#[derive(Clone)]
pub struct SurdRatio {
    pub top: Surd,
    bottom: Surd,
}

impl From<Surd> for SurdRatio {
    fn from(top: Surd) -> Self {
        let bottom = Surd::one();
        Self { top, bottom }
    }
}

impl SurdRatio {
    pub fn negated(self) -> Self {
        let top = self.top.negated();
        Self { top, ..self }
    }
}

/// The letters of one comparison.
pub struct Surds<'m> {
    letters: Vec<SurdLetter>,
    meter: &'m Meter,
}

impl<'m> Surds<'m> {
    pub fn new(meter: &'m Meter) -> Self {
        let letters = Vec::new();
        Self { letters, meter }
    }

    pub fn plain_letter(&mut self, is_never_negative: bool) -> u32 {
        self.letters.push(SurdLetter::Plain { is_never_negative });
        self.letters.len() as u32 - 1
    }

    /// The value must not be negative. The root of p/q is that of pq, over q.
    pub fn root(&mut self, value: SurdRatio) -> Result<SurdRatio, Limit> {
        let root = SurdLetter::Root(self.times(&value.top, &value.bottom)?);
        self.meter.charge(self.letters.len() as u64)?;
        let letter = self.letters.iter().position(|known| *known == root);
        let letter = letter.unwrap_or_else(|| {
            self.letters.push(root);
            self.letters.len() - 1
        });
        let top = Surd::variable(letter as u32);
        Ok(SurdRatio { top, ..value })
    }

    pub fn sum(&self, a: &SurdRatio, b: &SurdRatio) -> Result<SurdRatio, Limit> {
        if a.bottom == b.bottom {
            self.meter.charge(a.top.weight() + b.top.weight())?;
            let (top, bottom) = (a.top.plus(&b.top), a.bottom.clone());
            return Ok(SurdRatio { top, bottom });
        }
        Ok(SurdRatio {
            top: (self.times(&a.top, &b.bottom)?).plus(&self.times(&b.top, &a.bottom)?),
            bottom: self.times(&a.bottom, &b.bottom)?,
        })
    }

    pub fn product(&self, a: &SurdRatio, b: &SurdRatio) -> Result<SurdRatio, Limit> {
        Ok(SurdRatio {
            top: self.times(&a.top, &b.top)?,
            bottom: self.times(&a.bottom, &b.bottom)?,
        })
    }

    /// The value must not be zero. If p may be negative, then q/p is written qp/p².
    pub fn reciprocal(&self, value: SurdRatio) -> Result<SurdRatio, Limit> {
        let SurdRatio { top, bottom } = value;
        Ok(match self.is_never_negative(&top) {
            true => SurdRatio {
                top: bottom,
                bottom: top,
            },
            false => SurdRatio {
                top: self.times(&bottom, &top)?,
                bottom: self.times(&top, &top)?,
            },
        })
    }

    /// |p| is the root of p².
    pub fn abs(&mut self, value: SurdRatio) -> Result<SurdRatio, Limit> {
        if self.is_never_negative(&value.top) {
            return Ok(value);
        }
        let top = self.root(self.times(&value.top, &value.top)?.into())?.top;
        Ok(SurdRatio { top, ..value })
    }

    /// How many roots a surd has, with those inside them.
    pub fn roots_in(&self, surd: &Surd) -> usize {
        let mut occurs = vec![false; self.letters.len()];
        surd.variables()
            .for_each(|letter| occurs[letter as usize] = true);
        let mut count = 0;
        for letter in (0..self.letters.len()).rev() {
            if let Some(radicand) = self.radicand(letter as u32).filter(|_| occurs[letter]) {
                radicand
                    .variables()
                    .for_each(|inner| occurs[inner as usize] = true);
                count += 1;
            }
        }
        count
    }

    /// That a surd stands in a relation to zero, said without roots.
    pub fn statement(&self, surd: &Surd, relation: Relation) -> Result<Statement, Limit> {
        match relation {
            Relation::Equal => self.is_zero(surd),
            Relation::AtLeast => self.is_at_least_zero(surd),
            Relation::AtMost => self.is_at_least_zero(&surd.negated()),
            Relation::Unequal | Relation::Less | Relation::Greater => {
                Ok(self.statement(surd, relation.negated())?.negated())
            }
        }
    }

    /// a + b√x has the sign of a if a² > b²x, and that of b if a² < b²x.
    fn is_at_least_zero(&self, surd: &Surd) -> Result<Statement, Limit> {
        if self.is_never_negative(surd) {
            return Ok(Statement::Settled(true));
        }
        let Some((a, b, x)) = self.around_last_root(surd)? else {
            return Ok(Statement::sign(surd.clone(), Relation::AtLeast));
        };
        let holds = |surd: &Surd| self.is_at_least_zero(surd);
        if a.is_zero() {
            return Ok(Statement::any(vec![holds(&b)?, self.is_zero(x)?]));
        }
        let a_leads = self.norm(&a, &b, x)?;
        let b_leads = a_leads.negated();
        let is_never_positive = |surd: &Surd| self.is_never_negative(&surd.negated());
        Ok(if self.is_never_negative(&b) && is_never_positive(&a) {
            holds(&b_leads)?
        } else if self.is_never_negative(&b) {
            Statement::any(vec![holds(&b_leads)?, holds(&a)?])
        } else if is_never_positive(&b) {
            Statement::all(vec![holds(&a_leads)?, holds(&a)?])
        } else if self.is_never_negative(&a) {
            Statement::any(vec![holds(&a_leads)?, holds(&b)?])
        } else {
            Statement::any(vec![
                Statement::all(vec![holds(&a_leads)?, holds(&a)?]),
                Statement::all(vec![holds(&b_leads)?, holds(&b)?]),
            ])
        })
    }

    /// a + b√x is zero if a² = b²x, and a and b are not of one sign.
    fn is_zero(&self, surd: &Surd) -> Result<Statement, Limit> {
        let Some((a, b, x)) = self.around_last_root(surd)? else {
            return Ok(Statement::sign(surd.clone(), Relation::Equal));
        };
        if a.is_zero() {
            return Ok(Statement::any(vec![self.is_zero(&b)?, self.is_zero(x)?]));
        }
        Ok(Statement::all(vec![
            self.is_zero(&self.norm(&a, &b, x)?)?,
            self.is_at_least_zero(&self.times(&a, &b)?.negated())?,
        ]))
    }

    /// The a, b and x of a + b√x, where that root is the latest letter. None of the three has it.
    fn around_last_root(&self, surd: &Surd) -> Result<Option<(Surd, Surd, &Surd)>, Limit> {
        self.meter.charge(1 + surd.weight())?;
        let roots = (surd.variables()).filter_map(|letter| Some((letter, self.radicand(letter)?)));
        let Some((root, radicand)) = roots.max_by_key(|(letter, _)| *letter) else {
            return Ok(None);
        };
        let (mut a, mut b) = (Vec::new(), Vec::new());
        for (letters, coefficient) in surd.terms() {
            let part = if letters.contains(&root) {
                &mut b
            } else {
                &mut a
            };
            part.push((without(letters, &[root]), coefficient.clone()));
        }
        Ok(Some((Surd::from_terms(a), Surd::from_terms(b), radicand)))
    }

    /// a² − b²x.
    fn norm(&self, a: &Surd, b: &Surd, x: &Surd) -> Result<Surd, Limit> {
        Ok(self.times(a, a)?.minus(&self.times(&self.times(b, b)?, x)?))
    }

    /// A product, with each root that is squared in it replaced by its radicand.
    fn times(&self, a: &Surd, b: &Surd) -> Result<Surd, Limit> {
        a.afford_product(b, self.meter)?;
        let mut terms = Vec::new();
        for (letters, coefficient) in a.times(b).into_terms() {
            let mut repeated = letters.windows(2).filter(|pair| pair[0] == pair[1]);
            match repeated.find_map(|pair| Some((pair, self.radicand(pair[0])?))) {
                Some((square, radicand)) => {
                    let rest = Surd::term(&without(&letters, square), coefficient);
                    terms.extend(self.times(&rest, radicand)?.into_terms());
                }
                None => terms.push((letters, coefficient)),
            }
        }
        Ok(Surd::from_terms(terms))
    }

    fn radicand(&self, letter: u32) -> Option<&Surd> {
        match &self.letters[letter as usize] {
            SurdLetter::Root(radicand) => Some(radicand),
            SurdLetter::Plain { .. } => None,
        }
    }

    /// Whether each term is a product of squares, roots and other factors that are never negative.
    fn is_never_negative(&self, surd: &Surd) -> bool {
        let is_so = |(power, &letter): (usize, &u32)| match self.letters[letter as usize] {
            SurdLetter::Plain { is_never_negative } => is_never_negative || power % 2 == 0,
            SurdLetter::Root(_) => true,
        };
        surd.terms().iter().all(|(letters, coefficient)| {
            coefficient.sign().is_gt() && letters.iter().dedup_with_count().all(is_so)
        })
    }
}
