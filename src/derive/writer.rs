//! A closed form as text: its sums gathered, and a file's own definitions used where they fit.

use std::cell::RefCell;

use itertools::Itertools;

use super::coefficients::Printer;
use super::glossary::Glossary;
use crate::algebra::without;
use crate::all_sizes::{Index, Meaning, Primitive, Reached, Sort, SymbolRole, Symbolic, Why};

/// A formula, with the `let`s that it needs beyond those of its file.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Written {
    pub formula: String,
    pub definitions: Vec<String>,
}

impl Written {
    /// Its length, and more for each new definition, sum and difference that a reader must take in.
    pub fn burden(&self) -> usize {
        let count = |part| self.formula.matches(part).count();
        self.formula.len() + 20 * self.definitions.len() + 10 * count("sum(") + 5 * count("-")
    }
}

/// How sums of products are written.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// In means and central moments.
    OverSize,
    /// The same, but variances and covariances divide by one less than the size.
    OverOneLess,
    Uncentred,
}

/// A new definition: its name, and its parameters and body.
pub type Made = (String, String);

pub struct Writer<'a, 'c> {
    pub(super) glossary: &'a Glossary<'a, 'c>,
    pub(super) style: Style,
    /// Whether sums over blocks or clusters are central moments too, as those over units are.
    pub(super) centres_sets: bool,
    made: RefCell<Vec<Made>>,
}

impl<'a, 'c> Writer<'a, 'c> {
    /// `made` are the definitions of earlier cases, whose names must keep their meanings.
    pub fn new(
        glossary: &'a Glossary<'a, 'c>,
        style: Style,
        centres_sets: bool,
        made: Vec<Made>,
    ) -> Self {
        Self {
            glossary,
            style,
            centres_sets,
            made: made.into(),
        }
    }

    pub fn write(self, value: &Symbolic) -> Reached<(Written, Vec<Made>)> {
        let formula = self.text(value)?;
        let made = self.made.take();
        // A definition reads only earlier ones.
        let mut definitions: Vec<String> = Vec::new();
        for (name, rest) in made.iter().rev() {
            let words = (definitions.iter().chain([&formula])).flat_map(|text| {
                text.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
            });
            if words.collect_vec().contains(&name.as_str()) {
                definitions.insert(0, format!("let {name}{rest}"));
            }
        }
        Ok((
            Written {
                formula,
                definitions,
            },
            made,
        ))
    }

    /// A symbol that is printed as this text.
    pub(super) fn spelled(&self, text: String, role: SymbolRole) -> u32 {
        self.glossary.prover.primitive(
            Primitive::Datum {
                name: text.into(),
                integers: Vec::new(),
                role,
            },
            &[],
        )
    }

    pub(super) fn letter(&self, text: String) -> Symbolic {
        Symbolic::term(&[self.spelled(text, SymbolRole::Letter)], 1i64)
    }

    /// The name of the definition with these parameters and this body.
    pub(super) fn defined(&self, wish: &str, rest: String) -> String {
        let mut made = self.made.borrow_mut();
        if let Some((name, _)) = made.iter().find(|(_, own)| *own == rest) {
            return name.clone();
        }
        let mut names = [wish.to_owned()]
            .into_iter()
            .chain((2..).map(|number| format!("{wish}_{number}")));
        let name = names
            .find(|name| !self.glossary.is_taken(name) && !made.iter().any(|(own, _)| own == name));
        made.push((name.expect("the numbers do not end"), rest));
        made[made.len() - 1].0.clone()
    }

    /// The call of one of the file's own definitions that has this value.
    pub(super) fn users(&self, value: &Symbolic) -> Option<String> {
        self.glossary
            .defined
            .iter()
            .find(|(_, own)| own == value)
            .map(|(text, _)| text.clone())
    }

    pub(super) fn text(&self, value: &Symbolic) -> Reached<String> {
        let prover = self.glossary.prover;
        prover.meter().reset();
        let value = &prover.with_remainders_reduced(value)?;
        let printer = Printer {
            prover,
            name: &|symbol| self.name(symbol),
            aliases: &self.last_arms(value)?,
        };
        let mut best = self.spelled_out(value)?;
        let mut text = printer.text(&best)?;
        // A definition may stand for several terms.
        let letters = value.letters().collect_vec();
        let fitting = (self.glossary.defined.iter()).filter(|(_, own)| {
            own.terms().len() > 1 && own.letters().all(|letter| letters.contains(&letter))
        });
        let fitting = fitting
            .filter_map(|(name, own)| {
                Some((self.letter(name.clone()), self.letter_by_letter(own).ok()?))
            })
            .collect_vec();
        loop {
            let mut choices = Vec::new();
            for (name, own) in &fitting {
                let surplus = prover.subtract(name.clone(), own)?;
                for (letters, coefficient) in own
                    .terms()
                    .iter()
                    .filter(|(_, own)| prover.signs(own).is_ok_and(|signs| !signs.zero))
                {
                    let scaled = prover.divide(&surplus, &Symbolic::ratio(coefficient.clone()))?;
                    // The term is that much less than what it becomes.
                    let other = match letters[..] {
                        [only] if own.letters().filter(|&letter| letter == only).count() == 1 => {
                            prover.substituted(&best, |letter| {
                                (letter == only)
                                    .then(|| prover.add(prover.bare(only), scaled.clone()))
                                    .transpose()
                            })?
                        }
                        _ => prover.add(
                            best.clone(),
                            prover
                                .multiply(&Symbolic::ratio(best.coefficient(letters)), &scaled)?,
                        )?,
                    };
                    choices.push((printer.text(&other)?, other));
                }
            }
            match choices.into_iter().min_by_key(|(text, _)| text.len()) {
                Some(shorter) if shorter.0.len() < text.len() => (text, best) = shorter,
                _ => return Ok(text),
            }
        }
    }

    /// With no sum left: those over one set gathered into one where they can be, and the others each on its own.
    fn spelled_out(&self, value: &Symbolic) -> Reached<Symbolic> {
        let prover = self.glossary.prover;
        let (mut rest, mut gathered) = (value.clone(), Symbolic::default());
        let ranges = value
            .letters()
            .filter(|&letter| !self.stands_alone(letter))
            .filter_map(|letter| self.outer_range(letter));
        for (sort, set) in ranges
            .unique()
            .sorted_by_key(|(sort, _)| *sort != Sort::Arm)
        {
            let member = set.each(sort, &prover.indices_of(value));
            let (sums, left) = self.gathered(member, &rest)?;
            rest = left;
            for (factor, term) in sums {
                // What a factor's name leaves over joins the term.
                let (factor, multiple) = if factor.is_one() {
                    factor
                } else {
                    self.bracketed(&factor)?
                }
                .only_term();
                let term = prover.multiply(&term, &Symbolic::ratio(multiple))?;
                let sum = match self.as_square(
                    member,
                    &term,
                    Some(&mut rest).filter(|_| factor.is_empty()),
                )? {
                    Some(square) => square,
                    None => self.sum(member, &term)?,
                };
                gathered = prover.add(
                    gathered,
                    prover.multiply(&Symbolic::term(&factor, 1i64), &sum)?,
                )?;
            }
        }
        prover.add(self.letter_by_letter(&rest)?, gathered)
    }

    /// Sums over the arms are written outermost, so that those over units can be moments.
    fn outer_range(&self, letter: u32) -> Option<(Sort, Index)> {
        let prover = self.glossary.prover;
        match &prover.symbol(letter).meaning {
            Meaning::Sum(binders, _)
                if binders
                    .iter()
                    .any(|binder| binder.sort() == Some(Sort::Arm)) =>
            {
                Some((Sort::Arm, Index::TABLE))
            }
            _ => prover.range_of(letter),
        }
    }

    /// Whether a letter is best written apart from the sums that it is added to: as moments, or as a plain total.
    fn stands_alone(&self, letter: u32) -> bool {
        self.product_summed(letter)
            .is_some_and(|product| self.style != Style::Uncentred || product.factors.len() == 1)
    }

    /// The value as factors times sums over `member`, each given by its term; and what is left of it.
    fn gathered(
        &self,
        member: Index,
        value: &Symbolic,
    ) -> Reached<(Vec<(Symbolic, Symbolic)>, Symbolic)> {
        let prover = self.glossary.prover;
        let range = member.sort().map(|sort| (sort, member.parent()));
        let (mut factors, mut rest): (Vec<(u32, Symbolic)>, _) = Default::default();
        for (letters, coefficient) in value.terms() {
            let is_lone_product = |letter| {
                letters.len() == 1
                    && self
                        .product_summed(letter)
                        .is_some_and(|product| product.factors.len() > 1)
            };
            let sums = letters
                .iter()
                .positions(|&letter| {
                    self.outer_range(letter) == range
                        && (!self.stands_alone(letter) || is_lone_product(letter))
                })
                .collect_vec();
            match sums[..] {
                [at, ..] if sums.len() == 1 || member.sort() == Some(Sort::Arm) => {
                    let mut others = letters.clone();
                    let (sum, factor) = (
                        others.remove(at),
                        Symbolic::term(&others, coefficient.clone()),
                    );
                    match factors.iter_mut().find(|(known, _)| *known == sum) {
                        Some((_, known)) => *known = prover.add(known.clone(), factor)?,
                        None => factors.push((sum, factor)),
                    }
                }
                _ => rest = prover.add(rest, Symbolic::term(letters, coefficient.clone()))?,
            }
        }
        let mut sums: Vec<(Symbolic, Symbolic)> = Vec::new();
        for (sum, factor) in factors {
            // Sums whose factors are multiples of one another share one. Over the arms, a factor goes inside.
            let lead = Symbolic::ratio(factor.only_term().1);
            let (outside, inside) = match prover.divide(&factor, &lead) {
                _ if member.sort() == Some(Sort::Arm) || factor.as_ratio().is_some() => {
                    (Symbolic::one(), factor)
                }
                Ok(shape)
                    if shape
                        .terms()
                        .values()
                        .all(|own| own.as_constant().is_some()) =>
                {
                    (shape, lead)
                }
                _ => (factor, Symbolic::one()),
            };
            let term =
                prover.multiply(&inside, &prover.summand(sum, member)?.unwrap_or_default())?;
            match sums.iter_mut().find(|(known, _)| *known == outside) {
                Some((_, known)) => *known = prover.add(known.clone(), term)?,
                None => sums.push((outside, term)),
            }
        }
        Ok((sums, rest))
    }

    /// With each sum as central moments, or else as it is.
    fn letter_by_letter(&self, value: &Symbolic) -> Reached<Symbolic> {
        let prover = self.glossary.prover;
        prover.substituted(value, |letter| {
            match (self.product_summed(letter), self.outer_range(letter)) {
                _ if prover.symbol(letter).role == SymbolRole::Figure => Ok(None),
                (Some(product), _) if self.style != Style::Uncentred => {
                    self.in_moments(&product).map(Some)
                }
                (_, Some(_)) => self.own_sum(letter).map(Some),
                (_, None) => Ok(None),
            }
        })
    }

    /// One sum's symbol, written out.
    pub(super) fn own_sum(&self, symbol: u32) -> Reached<Symbolic> {
        let prover = self.glossary.prover;
        if let Some(name) = self.users(&prover.bare(symbol)) {
            return Ok(self.letter(name));
        }
        if let Some(product) = self.product_summed(symbol) {
            return self.sum_over(
                &[(product.member, product.set)],
                &prover.multiply_all(
                    product
                        .factors
                        .iter()
                        .map(|&factor| Ok(prover.bare(factor))),
                )?,
            );
        }
        let (sort, set) = self.outer_range(symbol).ok_or(Why::NoRule)?;
        let member = set.each(sort, &prover.symbol(symbol).free);
        self.sum(member, &prover.summand(symbol, member)?.unwrap_or_default())
    }

    /// A term that is one product with a further sum in it is written as a sum over both indices.
    fn sum(&self, member: Index, term: &Symbolic) -> Reached<Symbolic> {
        let (prover, mut members, mut term) = (
            self.glossary.prover,
            vec![(member, member.parent())],
            term.clone(),
        );
        while let (1, (letters, weight)) = (term.terms().len(), term.only_term())
            && let Ok(inner) = letters
                .iter()
                .copied()
                .filter(|&letter| prover.range_of(letter).is_some())
                .exactly_one()
            && let Some((sort, set)) = self
                .outer_range(inner)
                .filter(|(_, set)| !member.holds(*set) && !self.stands_alone(inner))
        {
            let member = set.each(sort, &prover.indices_of(&term));
            term = prover.multiply(
                &Symbolic::term(&without(&letters, &[inner]), weight),
                &prover.summand(inner, member)?.unwrap_or_default(),
            )?;
            members.push((member, set));
        }
        self.sum_over(&members, &term)
    }

    /// Over each member of its set. A minus sign is kept outside.
    fn sum_over(&self, members: &[(Index, Index)], term: &Symbolic) -> Reached<Symbolic> {
        let (mut text, mut sign) = (self.text(term)?, 1i64);
        if text.starts_with('-') {
            (text, sign) = (self.text(&term.negated())?, -1);
        }
        self.glossary
            .prover
            .multiply(&self.sum_of_text(&text, members)?, &Symbolic::ratio(sign))
    }

    pub(super) fn sum_of_text(&self, term: &str, members: &[(Index, Index)]) -> Reached<Symbolic> {
        let binder = |&(member, set): &(Index, Index)| {
            Reached::Ok(format!(
                "{} in {}",
                self.index(member)?,
                self.domain(member.sort(), set)?
            ))
        };
        let binders: Vec<_> = members.iter().map(binder).try_collect()?;
        Ok(self.letter(format!("sum({term} for {})", binders.join(", "))))
    }

    /// As one letter, or its negative.
    pub(super) fn bracketed(&self, value: &Symbolic) -> Reached<Symbolic> {
        let prover = self.glossary.prover;
        if prover
            .lone_symbol(value)
            .is_some_and(|symbol| prover.symbol(symbol).primitive_parts().is_some())
        {
            return Ok(value.clone());
        }
        for (name, own) in self
            .glossary
            .defined
            .iter()
            .filter(|(_, own)| own.terms().keys().eq(value.terms().keys()))
        {
            let [own_lead, lead] = [own, value].map(|value| Symbolic::ratio(value.only_term().1));
            if let Ok(multiple) = prover.divide(&lead, &own_lead)
                && multiple.as_ratio().is_some()
                && prover.multiply(&multiple, own)? == *value
            {
                return prover.multiply(&multiple, &self.letter(name.clone()));
            }
        }
        let spelled = self.spelled_out(value)?;
        Ok(if spelled.terms().len() == 1 {
            spelled
        } else {
            self.letter(format!("({})", self.text(value)?))
        })
    }
}
