//! From power sums to means and central moments, in a file's own definitions where they fit.

use std::cell::RefCell;

use itertools::Itertools;

use super::coefficients::Printer;
use super::glossary::{Glossary, called};
use crate::algebra::{Exact, Poly};
use crate::all_sizes::{Entity, Index, Meaning, Members, Owner, Reached, Symbolic, Why};

/// A formula, with the `let`s that it needs beyond those of its file.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Written {
    pub formula: String,
    pub definitions: Vec<String>,
}

/// How sums of products are written.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    OverSize,
    /// Variances and covariances divide by one less than the size.
    OverOneLess,
    Uncentred,
}

/// A new definition: its name, and its parameters and body.
type Made = (String, String);

pub struct Writer<'a, 'c> {
    glossary: &'a Glossary<'a, 'c>,
    style: Style,
    made: RefCell<Vec<Made>>,
}

impl<'a, 'c> Writer<'a, 'c> {
    /// `made` are the definitions of earlier cases, whose names must keep their meanings.
    pub fn new(glossary: &'a Glossary<'a, 'c>, style: Style, made: Vec<Made>) -> Self {
        Self {
            glossary,
            style,
            made: made.into(),
        }
    }

    pub fn write(self, value: &Symbolic) -> Reached<(Written, Vec<Made>)> {
        let formula = self.text(value)?;
        let made = self.made.take();
        // A definition reads only earlier ones.
        let mut needed: Vec<String> = Vec::new();
        for (name, rest) in made.iter().rev() {
            let words = needed
                .iter()
                .chain([&formula])
                .flat_map(|text| {
                    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
                })
                .collect_vec();
            if words.contains(&name.as_str()) {
                needed.insert(0, format!("let {name}{rest}"));
            }
        }
        Ok((
            Written {
                formula,
                definitions: needed,
            },
            made,
        ))
    }

    /// A symbol that is printed as this text.
    fn spelled(&self, text: String, is_figure: bool) -> u32 {
        let meaning = Meaning::Datum {
            name: format!("={text}").into(),
            indices: Vec::new(),
            is_figure,
        };
        self.glossary.prover.symbol_for(meaning, Owner::TABLE)
    }

    fn letter(&self, text: String) -> Symbolic {
        Symbolic::term(&[self.spelled(text, false)], 1i64)
    }

    fn entity(&self, entity: Entity) -> Reached<String> {
        Ok(self.glossary.name(entity).ok_or(Why::NoRule)?.to_owned())
    }

    /// The name of the definition with these parameters and this body.
    fn defined(&self, wish: &str, rest: String) -> String {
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

    fn users(&self, value: &Symbolic) -> Option<String> {
        self.glossary
            .defined
            .iter()
            .find(|(_, own)| own == value)
            .map(|(text, _)| text.clone())
    }

    fn text(&self, value: &Symbolic) -> Reached<String> {
        let (prover, mut aliases) = (self.glossary.prover, Vec::new());
        prover.meter().reset();
        // The last arm's size is written as what the others leave.
        for symbol in value.symbols().unique().map(|symbol| prover.symbol(symbol)) {
            if let Meaning::Fixed(members, _) = symbol.meaning {
                let last = prover.numbered_arms().max(1) - 1;
                let size = prover.arm_size(Meaning::Fixed, members, symbol.owner, last)?;
                let name = self
                    .users(&size)
                    .map_or_else(|| self.arm_size(members, symbol.owner, last), Ok)?;
                let form: Poly<Exact> = size.coefficient(&[]).top().clone();
                aliases.extend(
                    (form.degree() == 1 && size.coefficient(&[]).bottom().is_empty())
                        .then(|| (form, self.spelled(name, true))),
                );
            }
        }
        let printer = Printer {
            prover,
            name: &|symbol| self.name(symbol),
            aliases: &aliases,
        };
        let mut best = self.spelled_out(value)?;
        let mut text = printer.text(&best)?;
        // A definition may stand for several terms.
        let letters = value.letters().collect_vec();
        let fitting = self.glossary.defined.iter().filter(|(_, own)| {
            own.terms().len() > 1 && own.letters().all(|letter| letters.contains(&letter))
        });
        let fitting: Vec<_> = fitting
            .map(|(name, own)| Reached::Ok((self.letter(name.clone()), self.spelled_out(own)?)))
            .try_collect()?;
        loop {
            let mut choices = Vec::new();
            for (name, own) in &fitting {
                for (letters, coefficient) in own.terms() {
                    if let Ok(multiple) = prover.divide(
                        &Symbolic::ratio(best.coefficient(letters)),
                        &Symbolic::ratio(coefficient.clone()),
                    ) {
                        let other = prover.add(
                            best.clone(),
                            prover.multiply(&multiple, &prover.subtract(name.clone(), own)?)?,
                        )?;
                        choices.push((printer.text(&other)?, other));
                    }
                }
            }
            match choices.into_iter().min_by_key(|(text, _)| text.len()) {
                Some(shorter) if shorter.0.len() < text.len() => (text, best) = shorter,
                _ => return Ok(text),
            }
        }
    }

    /// With the sums over blocks that stand alone as one sum, and sums over units as moments.
    fn spelled_out(&self, value: &Symbolic) -> Reached<Symbolic> {
        let prover = self.glossary.prover;
        let is_over_blocks = |letter| {
            matches!(
                prover.symbol(letter).meaning,
                Meaning::Sum {
                    members: Members::Blocks,
                    ..
                }
            )
        };
        let (mut rest, mut term) = (value.clone(), Symbolic::default());
        for (letters, coefficient) in value
            .terms()
            .iter()
            .filter(|_| value.letters().any(is_over_blocks))
        {
            if let &[letter] = letters.as_slice()
                && let Some(own) = prover.summand(letter, Members::Blocks, Owner::TABLE)?
            {
                term = prover.add(
                    term,
                    prover.multiply(&own, &Symbolic::ratio(coefficient.clone()))?,
                )?;
                rest = prover.subtract(rest, &Symbolic::term(letters, coefficient.clone()))?;
            }
        }
        let rest = prover.substituted(&rest, |letter| match &prover.symbol(letter).meaning {
            Meaning::Sum {
                members: Members::Units,
                weight,
                term,
            } if *weight == 1i64.into() && self.style != Style::Uncentred => {
                self.in_moments(term, prover.symbol(letter).owner).map(Some)
            }
            _ => Ok(None),
        })?;
        if term.is_zero() {
            Ok(rest)
        } else {
            prover.add(
                rest,
                self.letter(self.sum(Members::Blocks, Owner::TABLE, &term)?),
            )
        }
    }

    fn sum(&self, members: Members, set: Owner, term: &Symbolic) -> Reached<String> {
        let domain = if members == Members::Blocks {
            "blocks".to_owned()
        } else {
            self.entity(Entity::Owner(set))?
        };
        Ok(format!(
            "sum({} for {} in {domain})",
            self.text(term)?,
            self.entity(Entity::Owner(Owner::TABLE.each(members)))?
        ))
    }

    /// Each letter is its mean plus a deviation, and a single deviation sums to zero.
    fn in_moments(&self, term: &[u32], set: Owner) -> Reached<Symbolic> {
        let prover = self.glossary.prover;
        let parts = (0..term.len())
            .powerset()
            .filter(|deviations| deviations.len() != 1)
            .map(|deviations| {
                let means = (0..term.len())
                    .filter(|at| !deviations.contains(at))
                    .map(|at| self.moment(&term[at..=at], set));
                prover.multiply_all(means.chain([
                    self.moment(&deviations.iter().map(|&at| term[at]).collect_vec(), set),
                ]))
            });
        prover.multiply(&prover.add_all(parts)?, &prover.size(Members::Units, set)?)
    }

    /// The mean of one letter, or the mean product of the deviations of several.
    fn moment(&self, letters: &[u32], set: Owner) -> Reached<Symbolic> {
        let (prover, one) = (self.glossary.prover, Symbolic::ratio(1i64));
        let size = prover.size(Members::Units, set)?;
        let total =
            |value: &Symbolic| prover.sum(Members::Units, set, set.each(Members::Units), value);
        let own = |letter| {
            prover.moved(
                &prover.bare(letter),
                Owner::EACH_UNIT,
                set.each(Members::Units),
            )
        };
        let mean = |letter| prover.divide(&total(&own(letter)?)?, &size);
        let one_less = prover.subtract(size.clone(), &one)?;
        let has_one_less = self.style == Style::OverOneLess
            && letters.len() == 2
            && prover.divide(&one, &one_less).is_ok();
        let divisor = if has_one_less { &one_less } else { &size };
        let value = match letters {
            [] => return Ok(one),
            &[letter] => mean(letter)?,
            _ => {
                let deviations = letters
                    .iter()
                    .map(|&letter| prover.subtract(own(letter)?, &mean(letter)?));
                prover.divide(&total(&prover.multiply_all(deviations)?)?, divisor)?
            }
        };
        let name = self.users(&value).map_or_else(
            || {
                self.define_moment(letters, set, has_one_less, &|letter| {
                    Ok(self.users(&mean(letter)?))
                })
            },
            Ok,
        )?;
        prover.multiply(&self.letter(name), &prover.divide(divisor, &size)?)
    }

    /// `users_mean` gives any call of the file's own that is a letter's mean.
    fn define_moment(
        &self,
        letters: &[u32],
        set: Owner,
        has_one_less: bool,
        users_mean: &dyn Fn(u32) -> Reached<Option<String>>,
    ) -> Reached<String> {
        let (mut parameters, mut arguments) =
            (vec!["c".to_owned()], vec![self.entity(Entity::Owner(set))?]);
        let (mut factors, mut stems) = (Vec::new(), Vec::new());
        for (power, &letter) in letters.iter().dedup_with_count() {
            let (name, indices) = self.array(letter)?;
            let actual = called("", &[&arguments[..1], &indices].concat());
            let users =
                users_mean(letter)?.and_then(|call| call.strip_suffix(&actual).map(str::to_owned));
            let mut own = Vec::new();
            for index in indices {
                own.push(
                    ["s", "t", "u", "v"]
                        .get(parameters.len() - 1)
                        .map_or_else(|| format!("s{}", parameters.len()), |&name| name.to_owned()),
                );
                parameters.extend(own.last().cloned());
                arguments.push(index);
            }
            let entry = |indices: &[String]| {
                format!(
                    "{name}[{}]",
                    ["k".to_owned()].iter().chain(indices).join(", ")
                )
            };
            let formal = ["c", "s", "t", "u"].map(str::to_owned)[..=own.len()].to_vec();
            let mean = users.unwrap_or_else(|| {
                self.defined(
                    &format!("{name}_bar"),
                    format!(
                        "({}) = sum({} for k in c) / size(c)",
                        formal.join(", "),
                        entry(&formal[1..])
                    ),
                )
            });
            if letters.len() == 1 {
                return Ok(called(&mean, &arguments));
            }
            let deviation = format!(
                "({} - {})",
                entry(&own),
                called(&mean, &[&formal[..1], &own].concat())
            );
            factors.push(if power == 1 {
                deviation
            } else {
                format!("{deviation}^{power}")
            });
            stems.push((name, power));
        }
        let powers = stems.iter().map(|(_, power)| power).join("");
        let stem = match (has_one_less, powers.as_str()) {
            (true, "2") => "S2".to_owned(),
            (true, _) => "S".to_owned(),
            (false, "2") => "sigma2".to_owned(),
            (false, "11") => "sigma".to_owned(),
            (false, _) => format!("mu{powers}"),
        };
        let of_data = stems.iter().any(|(name, _)| name != "y");
        let wish = if of_data {
            format!("{stem}_{}", stems.iter().map(|(name, _)| name).join(""))
        } else {
            stem
        };
        let divisor = if has_one_less {
            "(size(c) - 1)"
        } else {
            "size(c)"
        };
        let rest = format!(
            "({}) = sum({} for k in c) / {divisor}",
            parameters.join(", "),
            factors.join(" * ")
        );
        Ok(called(&self.defined(&wish, rest), &arguments))
    }

    /// The name of an outcome or a datum, and its indices after the first.
    fn array(&self, symbol: u32) -> Reached<(String, Vec<String>)> {
        let index = |index: &Index| match *index {
            Index::Arm(arm) => self.entity(Entity::Arm(arm)),
            Index::Integer(number) => Ok(number.to_string()),
        };
        match &self.glossary.prover.symbol(symbol).meaning {
            Meaning::Outcome(arm) => Ok(("y".to_owned(), vec![index(&Index::Arm(*arm))?])),
            Meaning::Datum { name, indices, .. } => {
                Ok((name.to_string(), indices.iter().map(index).try_collect()?))
            }
            _ => Err(Why::NoRule.into()),
        }
    }

    fn arm_size(&self, members: Members, set: Owner, arm: usize) -> Reached<String> {
        let (set, arm) = (
            self.entity(Entity::Owner(set))?,
            self.entity(Entity::Arm(arm))?,
        );
        Ok(match members {
            Members::Units => called(
                &self.defined("N", "(c, s) = E(count(c, s))".to_owned()),
                &[set, arm],
            ),
            Members::Blocks => called(
                &self.defined(
                    "M",
                    "(s) = E(sum(count(c, s) / size(c) for c in blocks))".to_owned(),
                ),
                &[arm],
            ),
        })
    }

    fn name(&self, number: u32) -> Reached<String> {
        let (glossary, symbol) = (self.glossary, self.glossary.prover.symbol(number));
        let set = || self.entity(Entity::Owner(symbol.owner));
        let size = |members| match (members, symbol.owner) {
            (Members::Blocks, _) => Ok(glossary.built_in("b", "size(blocks)")),
            (Members::Units, Owner::TABLE) => Ok(glossary.built_in("n", "size(units)")),
            (Members::Units, _) => set().map(|set| format!("size({set})")),
        };
        let (arms, users) = (
            glossary.built_in("r", "size(arms)"),
            self.users(&glossary.prover.bare(number)),
        );
        match (&symbol.meaning, users) {
            (Meaning::Arms, _) => Ok(arms),
            (Meaning::Size(members), _) => size(*members),
            (Meaning::Real(place), _) => Ok(glossary.real(*place).to_owned()),
            (_, Some(name)) => Ok(name),
            (Meaning::Remainder(Members::Units), _) => Ok(called(
                &self.defined("z", format!("(c) = mod(size(c), {arms})")),
                &[set()?],
            )),
            (Meaning::Remainder(members), _) => Ok(format!("mod({}, {arms})", size(*members)?)),
            (Meaning::Fixed(members, arm), _) => self.arm_size(*members, symbol.owner, *arm),
            (
                Meaning::Sum {
                    members,
                    weight,
                    term,
                },
                _,
            ) => self.sum(
                *members,
                symbol.owner,
                &Symbolic::term(term, weight.clone()),
            ),
            (Meaning::Datum { name, .. }, _) if name.starts_with('=') => Ok(name[1..].to_owned()),
            _ => {
                let (name, indices) = self.array(number)?;
                let owner = if symbol.owner == Owner::TABLE {
                    None
                } else {
                    Some(set()?)
                };
                Ok(format!(
                    "{name}[{}]",
                    owner.into_iter().chain(indices).join(", ")
                ))
            }
        }
    }
}
