//! How each index and each symbol is written.

use itertools::Itertools;

use super::glossary::called;
use super::writer::Writer;
use crate::algebra::{Exact, Poly};
use crate::all_sizes::{
    Index, Meaning, Piecewise, Primitive, Reached, Sort, SymbolRole, Symbolic, Why,
};

impl Writer<'_, '_> {
    pub(super) fn index(&self, index: Index) -> Reached<String> {
        self.glossary.name(index).ok_or(Why::NoRule.into())
    }

    /// What the members of a set are listed as.
    pub(super) fn domain(&self, members: Option<Sort>, set: Index) -> Reached<String> {
        Ok(match members {
            Some(Sort::Block) => "blocks".to_owned(),
            Some(Sort::Arm) => "arms".to_owned(),
            Some(Sort::Cluster) if set == Index::TABLE => "clusters".to_owned(),
            Some(Sort::Cluster) => format!("clusters({})", self.index(set)?),
            Some(Sort::Unit) | None => self.index(set)?,
            Some(Sort::Place) => return Err(Why::NoRule.into()),
        })
    }

    /// The last arm's size is held as what the others leave. These are such forms, each with a symbol that names it.
    pub(super) fn last_arms(&self, value: &Symbolic) -> Reached<Vec<(Poly<Exact>, u32)>> {
        let (prover, mut aliases) = (self.glossary.prover, Vec::new());
        for symbol in value.symbols().unique().map(|symbol| prover.symbol(symbol)) {
            if let Some((&Primitive::Fixed(members), &[set, _])) = symbol.primitive_parts() {
                let last = Index::arm(prover.numbered_arms().max(1) - 1);
                let size = prover.arm_size(Primitive::Fixed, members, set, last)?;
                let form = size.coefficient(&[]);
                if form.top().degree() == 1
                    && form.top().terms().len() > 1
                    && form.bottom().is_empty()
                {
                    let name = self
                        .users(&size)
                        .map_or_else(|| self.arm_size(members, set, last), Ok)?;
                    aliases.push((form.top().clone(), self.spelled(name, SymbolRole::Figure)));
                }
            }
        }
        Ok(aliases)
    }

    fn arm_size(&self, members: Sort, set: Index, arm: Index) -> Reached<String> {
        let (set, arm) = (self.index(set)?, self.index(arm)?);
        let (wish, rest, arguments) = match members {
            Sort::Unit | Sort::Arm | Sort::Place => {
                ("N", "(c, s) = E(count(c, s))", vec![set, arm])
            }
            Sort::Block => (
                "M",
                "(s) = E(sum(count(c, s) / size(c) for c in blocks))",
                vec![arm],
            ),
            Sort::Cluster => (
                "M",
                "(c, s) = E(sum(count(h, s) / size(h) for h in clusters(c)))",
                vec![set, arm],
            ),
        };
        Ok(called(&self.defined(wish, rest.to_owned()), &arguments))
    }

    /// The probability that some members get their arms.
    fn inclusion(&self, term: &Symbolic) -> Reached<String> {
        let (letters, weight) = term.only_term();
        let cells: Option<Vec<_>> = letters
            .iter()
            .map(|&letter| self.glossary.prover.symbol(letter).cell())
            .collect();
        let cells = cells.filter(|_| weight == 1i64.into()).ok_or(Why::NoRule)?;
        let (mut parameters, mut factors, mut arguments) = (Vec::new(), Vec::new(), Vec::new());
        for (at, &(member, arm)) in cells.iter().sorted().enumerate() {
            let (k, s) = [("k", "s"), ("l", "t")].get(at).map_or_else(
                || (format!("k{}", at + 1), format!("s{}", at + 1)),
                |&(k, s)| (k.to_owned(), s.to_owned()),
            );
            factors.push(if member.sort() == Some(Sort::Unit) {
                format!("T[{k}, {s}]")
            } else {
                format!("count({k}, {s}) / size({k})")
            });
            parameters.extend([k, s]);
            arguments.extend([self.index(member)?, self.index(arm)?]);
        }
        let wish = if cells.len() == 1 {
            "pi".to_owned()
        } else {
            format!("pi{}", cells.len())
        };
        Ok(called(
            &self.defined(
                &wish,
                format!("({}) = E({})", parameters.join(", "), factors.join(" * ")),
            ),
            &arguments,
        ))
    }

    /// The name of an outcome or a datum, and its indices.
    pub(super) fn array(&self, symbol: u32) -> Reached<(String, Vec<String>)> {
        let known = self.glossary.prover.symbol(symbol);
        let (primitive, indices) = known.primitive_parts().ok_or(Why::NoRule)?;
        let mut indices = indices.iter().map(|&index| self.index(index));
        match primitive {
            Primitive::Outcome(_) => Ok(("y".to_owned(), indices.try_collect()?)),
            Primitive::Datum { name, integers, .. } => {
                let places = integers.iter().filter_map(|place| {
                    place
                        .map(|number| Ok(number.to_string()))
                        .or_else(|| indices.next())
                });
                Ok((name.to_string(), places.try_collect()?))
            }
            _ => Err(Why::NoRule.into()),
        }
    }

    pub(super) fn name(&self, number: u32) -> Reached<String> {
        let (glossary, symbol) = (self.glossary, self.glossary.prover.symbol(number));
        let size = |members, set| match (members, set) {
            (Sort::Arm, _) => Ok(glossary.built_in("r", "size(arms)")),
            (Sort::Block, _) => Ok(glossary.built_in("b", "size(blocks)")),
            (Sort::Unit, Index::TABLE) => Ok(glossary.built_in("n", "size(units)")),
            _ => self
                .domain(Some(members), set)
                .map(|domain| format!("size({domain})")),
        };
        let users = self.users(&glossary.prover.bare(number));
        let (primitive, indices) = match (&symbol.meaning, users) {
            (Meaning::Primitive(Primitive::Size(members), set), _) => {
                return size(*members, set[0]);
            }
            (Meaning::Primitive(Primitive::Real(place), _), _) => {
                return Ok(glossary.real(*place).to_owned());
            }
            (
                Meaning::Primitive(
                    primitive @ (Primitive::Outcome(_) | Primitive::Datum { .. }),
                    indices,
                ),
                _,
            )
            | (Meaning::Primitive(primitive, indices), None) => (primitive, indices),
            (_, Some(name)) => return Ok(name),
            (Meaning::Sum(..), _) => {
                let text = self.text(&self.own_sum(number)?)?;
                return Ok(if text.starts_with('-') {
                    format!("({text})")
                } else {
                    text
                });
            }
            (Meaning::Mean { term, event }, _) if event.is_one() => return self.inclusion(term),
            (Meaning::Of(Piecewise::Fraction, value), _) => {
                return Ok(format!("mod({}, 1)", self.text(value)?));
            }
            (Meaning::Mean { .. } | Meaning::Of(..), _) => return Err(Why::NoRule.into()),
        };
        let arms = size(Sort::Arm, Index::TABLE)?;
        match (primitive, &indices[..]) {
            (Primitive::Remainder(Sort::Unit), &[set]) => Ok(called(
                &self.defined("z", format!("(c) = mod(size(c), {arms})")),
                &[self.index(set)?],
            )),
            (&Primitive::Remainder(members), &[set]) => {
                Ok(format!("mod({}, {arms})", size(members, set)?))
            }
            (&Primitive::Fixed(members), &[set, arm]) => self.arm_size(members, set, arm),
            (Primitive::Whole(name, _), _) => Ok(name.to_string()),
            (Primitive::Position, &[unit]) => Ok(format!("position({})", self.index(unit)?)),
            // What `Writer::spelled` makes has no index, and is its own text.
            _ => self.array(number).map(|(name, indices)| {
                if indices.is_empty() {
                    name
                } else {
                    format!("{name}[{}]", indices.join(", "))
                }
            }),
        }
    }
}
