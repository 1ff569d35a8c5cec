//! Writing a polynomial in named things, with its coefficients in factors.

use itertools::Itertools;

use crate::algebra::{Exact, Monomial, Poly, Ratio};
use crate::all_sizes::{Primitive, Prover, Reached, Symbolic};

/// Each part's text, and whether it is subtracted.
type Signed = (bool, String);

pub struct Printer<'a, 'c> {
    pub prover: &'a Prover<'c>,
    pub name: &'a dyn Fn(u32) -> Reached<String>,
    /// Linear forms that have a name, each with a symbol for it.
    pub aliases: &'a [(Poly<Exact>, u32)],
}

fn joined(parts: Vec<Signed>) -> String {
    let mut text = String::new();
    for (is_negative, part) in parts
        .into_iter()
        .sorted_by_key(|(is_negative, _)| *is_negative)
    {
        text +=
            [["", "-"], [" + ", " - "]][usize::from(!text.is_empty())][usize::from(is_negative)];
        text += &part;
    }
    if text.is_empty() {
        "0".to_owned()
    } else {
        text
    }
}

fn bracketed(mut parts: Vec<Signed>) -> Signed {
    if parts.len() == 1 {
        return parts.remove(0);
    }
    let is_negative = parts.iter().all(|(is_negative, _)| *is_negative);
    (
        is_negative,
        format!(
            "({})",
            joined(
                parts
                    .into_iter()
                    .map(|(own, part)| (own != is_negative, part))
                    .collect()
            )
        ),
    )
}

fn powers(factors: impl IntoIterator<Item = String>) -> Vec<String> {
    let counted = factors
        .into_iter()
        .sorted_by_key(|factor| (factor.starts_with('('), factor.len(), factor.clone()))
        .dedup_with_count();
    counted
        .map(|(count, factor)| {
            if count == 1 {
                factor
            } else {
                format!("{factor}^{count}")
            }
        })
        .collect()
}

fn shortest(choices: impl IntoIterator<Item = Vec<Signed>>) -> Vec<Signed> {
    choices
        .into_iter()
        .min_by_key(|parts| joined(parts.clone()).len())
        .unwrap_or_default()
}

impl Printer<'_, '_> {
    pub fn text(&self, value: &Symbolic) -> Reached<String> {
        self.parts(value).map(joined)
    }

    /// As it is, or with the factors that all its terms share in front.
    fn parts(&self, value: &Symbolic) -> Reached<Vec<Signed>> {
        let mut choices = vec![self.grouped(value)?];
        let shared = |lists: Vec<Vec<Poly<Exact>>>| {
            let both = |mut a: Vec<_>, b: Vec<_>| {
                b.into_iter()
                    .filter(|factor| {
                        a.iter()
                            .position(|own| own == factor)
                            .map(|at| a.remove(at))
                            .is_some()
                    })
                    .collect()
            };
            let factors = lists.into_iter().reduce(both).unwrap_or_default();
            Ratio::whole(
                factors
                    .iter()
                    .fold(Poly::one(), |product, factor| product.times(factor)),
            )
        };
        let meter = self.prover.meter();
        let tops = value
            .terms()
            .values()
            .map(|ratio| ratio.top().factored(meter).map(|(_, factors)| factors))
            .try_collect()?;
        let bottoms = value
            .terms()
            .values()
            .map(|ratio| {
                ratio
                    .bottom()
                    .iter()
                    .map(|factor| Poly::clone(factor))
                    .collect()
            })
            .collect();
        let common = shared(tops).times(&shared(bottoms).reciprocal(meter)?, meter)?;
        if common.as_constant().is_none() && choices[0].len() > 1 {
            let rest = self
                .prover
                .multiply(value, &Symbolic::ratio(common.reciprocal(meter)?))?;
            choices.push(vec![
                self.product(&common, Some(bracketed(self.grouped(&rest)?)))?,
            ]);
        }
        Ok(shortest(choices))
    }

    /// Terms whose coefficients differ only by a number share one.
    fn grouped(&self, value: &Symbolic) -> Reached<Vec<Signed>> {
        let mut groups: Vec<(Ratio, Vec<(Monomial, Exact)>)> = Vec::new();
        for (letters, coefficient) in value.terms() {
            let content = coefficient.top().primitive().0;
            let shared = coefficient.times(&content.recip().into(), self.prover.meter())?;
            match groups.iter_mut().find(|(own, _)| *own == shared) {
                Some((_, terms)) => terms.push((letters.clone(), content)),
                None => groups.push((shared, vec![(letters.clone(), content)])),
            }
        }
        let mut parts = Vec::new();
        for (shared, terms) in groups {
            let whole = Poly::from_terms(terms);
            if shared.as_constant().is_some() {
                parts.extend(self.expanded(&whole)?);
                continue;
            }
            let (content, rest) = whole.primitive();
            let letters = if rest.degree() > 0 {
                Some(bracketed(self.expanded(&rest)?))
            } else {
                None
            };
            parts.push(self.scaled(
                &shared.times(&content.into(), self.prover.meter())?,
                letters,
            )?);
        }
        Ok(parts)
    }

    /// As one product, or with what a remainder adds kept apart.
    fn scaled(&self, coefficient: &Ratio, rest: Option<Signed>) -> Reached<Signed> {
        let (meter, mut choices) = (
            self.prover.meter(),
            vec![vec![self.product(coefficient, rest.clone())?]],
        );
        let is_remainder = |&symbol: &u32| {
            matches!(
                self.prover.symbol(symbol).primitive_parts(),
                Some((Primitive::Remainder(_), _))
            )
        };
        if let Some(remainder) = coefficient.variables().find(is_remainder) {
            let at_zero = |poly: &Poly<Exact>| {
                poly.with_ratio_for(remainder, &Poly::ZERO, &Poly::one(), meter)
                    .map(|(poly, _)| Ratio::whole(poly))
            };
            let bottoms: Vec<Ratio> = coefficient
                .bottom()
                .iter()
                .map(|factor| at_zero(factor))
                .try_collect()?;
            if !bottoms.iter().any(Ratio::is_zero) {
                let even = bottoms
                    .iter()
                    .try_fold(at_zero(coefficient.top())?, |even, factor| {
                        even.times(&factor.reciprocal(meter)?, meter)
                    })?;
                let added = coefficient.plus(&even.negated(), meter)?;
                if !even.is_zero() && self.prover.has_sure_divisors(&even)? {
                    let (is_negative, sum) = bracketed(vec![
                        self.product(&even, None)?,
                        self.product(&added, None)?,
                    ]);
                    let (is_flipped, rest) = rest.map_or((false, String::new()), |(own, rest)| {
                        (own, format!(" * {rest}"))
                    });
                    choices.push(vec![(is_negative != is_flipped, sum + &rest)]);
                }
            }
        }
        Ok(shortest(choices).remove(0))
    }

    fn product(&self, coefficient: &Ratio, rest: Option<Signed>) -> Reached<Signed> {
        let (content, tops) = coefficient.top().factored(self.prover.meter())?;
        let mut is_negative =
            content.sign().is_lt() != rest.as_ref().is_some_and(|(is_negative, _)| *is_negative);
        let mut side = |number: num_bigint::BigInt, factors: Vec<&Poly<Exact>>| {
            let factors: Vec<Signed> = factors
                .into_iter()
                .map(|factor| self.factor(factor))
                .try_collect()?;
            is_negative ^= factors
                .iter()
                .filter(|(is_negative, _)| *is_negative)
                .count()
                % 2
                == 1;
            let number = Some(number.magnitude().to_string()).filter(|number| number != "1");
            Reached::Ok(
                number
                    .into_iter()
                    .chain(powers(factors.into_iter().map(|(_, text)| text)))
                    .collect_vec(),
            )
        };
        let (top, bottom) = content.parts();
        let top = side(top, tops.iter().collect())?.join(" * ");
        let bottom = side(
            bottom,
            coefficient
                .bottom()
                .iter()
                .map(|factor| &**factor)
                .collect(),
        )?;
        let over = match &bottom[..] {
            [] => String::new(),
            [only] => format!(" / {only}"),
            several => format!(" / ({})", several.join(" * ")),
        };
        Ok((
            is_negative,
            match (top.is_empty(), rest) {
                (true, None) => format!("1{over}"),
                (true, Some((_, rest))) => rest + &over,
                (false, None) => top + &over,
                (false, Some((_, rest))) => format!("{top}{over} * {rest}"),
            },
        ))
    }

    /// Turned so that it is positive where that is known, and in the names that make it shortest.
    fn factor(&self, factor: &Poly<Exact>) -> Reached<Signed> {
        let is_negative = !self.prover.signs(&Ratio::whole(factor.clone()))?.positive;
        let mut best = if is_negative {
            factor.negated()
        } else {
            factor.clone()
        };
        let length = |poly: &Poly<Exact>| {
            Reached::Ok((poly.terms().len(), joined(self.expanded(poly)?).len()))
        };
        for (form, alias) in self.aliases {
            for (variables, slope) in form
                .terms()
                .iter()
                .filter(|(variables, _)| variables.len() == 1)
            {
                let solved = Poly::variable(*alias)
                    .minus(form)
                    .scaled(&slope.recip())
                    .plus(&Poly::variable(variables[0]));
                let other = best
                    .with_ratio_for(variables[0], &solved, &Poly::one(), self.prover.meter())?
                    .0;
                if length(&other)? < length(&best)? {
                    best = other;
                }
            }
        }
        let parts = self.expanded(&best)?;
        let is_plain = best.terms().len() == 1 && best.degree() == 1 && best.terms()[0].1.is_one();
        Ok((
            is_negative,
            if is_plain {
                joined(parts)
            } else {
                format!("({})", joined(parts))
            },
        ))
    }

    fn expanded(&self, poly: &Poly<Exact>) -> Reached<Vec<Signed>> {
        let term = |(variables, coefficient): &(Monomial, Exact)| {
            let names: Vec<String> = variables
                .iter()
                .map(|&variable| (self.name)(variable))
                .try_collect()?;
            let number =
                Some(coefficient.abs()).filter(|number| !number.is_one() || names.is_empty());
            Ok((
                coefficient.sign().is_lt(),
                number
                    .map(|number| number.to_string())
                    .into_iter()
                    .chain(powers(names))
                    .join(" * "),
            ))
        };
        poly.terms()
            .iter()
            .sorted_by_key(|(variables, _)| std::cmp::Reverse(variables.len()))
            .map(term)
            .collect()
    }
}
