//! What things are called at a claim: its bound names, and the definitions that it can see.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::algebra::Relation;
use crate::all_sizes::{Entity, Index, Naming, Prover, Renaming, Sort, Symbolic};
use crate::language::library::Place;
use crate::language::syntax::Expr;
use crate::language::typed::{Op, Traits, Type, Variable};
use crate::language::{Claim, Claims, Clause, Reviser, lone_expression};

/// The most definitions that are tried, and the most ways to apply each.
const DEFINITIONS: usize = 200;
const APPLICATIONS: usize = 32;

/// Reads pieces of text as if they stood in a claim's `check`.
pub struct TextReader<'a> {
    file: &'a Claims,
    claim: &'a Claim,
    place: Place,
    reviser: Reviser<'a>,
    compiled: FxHashMap<String, Option<Claim>>,
}

fn bound_by(claim: &Claim) -> impl Iterator<Item = &Variable> {
    claim.clauses.iter().filter_map(|clause| match clause {
        Clause::For(name, _) => Some(name),
        Clause::Assume(_) => None,
    })
}

impl<'a> TextReader<'a> {
    pub fn new(file: &'a Claims, claim: &'a Claim, place: Place) -> Self {
        Self {
            file,
            claim,
            place,
            reviser: Reviser::new(file),
            compiled: FxHashMap::default(),
        }
    }

    /// The closed form of a number, in which some more names stand for these indices.
    fn value(
        &mut self,
        text: &str,
        more: &[(Index, String)],
        prover: &Prover,
        naming: &Naming,
    ) -> Option<Symbolic> {
        let key = format!(
            "{text} for {}",
            more.iter().map(|(_, name)| name).join(", ")
        );
        let revised = self.compiled.entry(key).or_insert_with(|| {
            let is_zero = lone_expression("derive", text)
                .ok()?
                .related(Relation::Equal, &Expr::whole(0));
            let domain = |index: &Index| match index.sort() {
                Some(Sort::Block) => "blocks",
                Some(Sort::Cluster) => "clusters",
                Some(Sort::Unit) | None => "units",
                Some(Sort::Arm) => "arms",
                Some(Sort::Place) => "naturals",
            };
            let binders = more
                .iter()
                .map(|(index, name)| (name.as_str(), domain(index)))
                .collect_vec();
            self.reviser
                .with_check(self.claim, self.place, is_zero.for_all(&binders))
        });
        let revised = revised.as_ref()?;
        let mut naming = naming.clone();
        naming
            .bound
            .iter_mut()
            .zip(bound_by(revised))
            .for_each(|((slot, _), name)| *slot = name.slot);
        let mut comparison = &revised.check;
        for (index, _) in more {
            naming = naming.with(comparison.binds.first()?, Entity::Index(*index));
            comparison = comparison.fold_parts().2;
        }
        let comparison = comparison.as_written();
        let number = comparison
            .args
            .first()
            .filter(|_| matches!(comparison.op, Op::Chain(_)))?;
        let is_moment = number.has(Traits::OUTCOMES) && number.has(Traits::DESIGN);
        let lacks = |traits, sort| number.has(traits) && !prover.levels().contains(&sort);
        if is_moment
            || number.has(Traits::RANDOM | Traits::DRAWS)
            || lacks(Traits::BLOCKS, Sort::Block)
            || lacks(Traits::CLUSTERS, Sort::Cluster)
        {
            return None;
        }
        let value = prover.number(number, &naming).ok();
        prover.meter().reset();
        value
    }

    pub fn truth(&mut self, condition: &str, prover: &Prover, naming: &Naming) -> Option<bool> {
        let value = self.value(
            &format!("(if {condition} then 1 else 0)"),
            &[],
            prover,
            naming,
        )?;
        Some(value.as_constant()?.is_one())
    }

    fn is_taken(&self, name: &str) -> bool {
        self.file
            .library
            .meanings(name, self.place)
            .next()
            .is_some()
            || self.file.library.find_data(name, self.place).is_some()
            || bound_by(self.claim)
                .map(|bound| &bound.name)
                .chain(&self.claim.reals)
                .any(|bound| **bound == *name)
    }

    /// The name of an index that a sum binds, by how many of its sort are bound around it.
    fn unused(&self, sort: Sort, number: usize) -> String {
        let wishes: &[&str] = match sort {
            Sort::Block => &["c", "d"],
            Sort::Cluster => &["h", "g"],
            Sort::Unit => &["k", "l", "i", "j"],
            Sort::Arm => &["s", "t", "u", "v"],
            Sort::Place => &["i", "j"],
        };
        let numbered = (2..).map(|number| format!("{}_{number}", wishes[0]));
        let names = wishes.iter().map(|&wish| wish.to_owned()).chain(numbered);
        names
            .filter(|name| !self.is_taken(name))
            .nth(number)
            .expect("the numbers do not end")
    }
}

/// The names at one case.
pub struct Glossary<'a, 'c> {
    pub prover: &'a Prover<'c>,
    reader: &'a TextReader<'a>,
    named: Vec<(Index, String)>,
    /// Definitions applied to those names and to the first that a sum binds, with their values. The shortest come first.
    pub defined: Vec<(String, Symbolic)>,
}

impl<'a, 'c> Glossary<'a, 'c> {
    pub fn new<'r: 'a>(
        reader: &'a mut TextReader<'r>,
        prover: &'a Prover<'c>,
        naming: &Naming,
    ) -> Self {
        let mut named = bound_by(reader.claim)
            .filter_map(|name| Some((naming.get(name).index()?, name.name.to_string())))
            .collect_vec();
        for (index, name) in named
            .clone()
            .into_iter()
            .filter(|(index, _)| index.sort() == Some(Sort::Unit))
        {
            let sets = [(Sort::Block, "block"), (Sort::Cluster, "cluster")];
            named.extend(sets.into_iter().filter_map(|(sort, function)| {
                Some((index.within(sort)?, format!("{function}({name})")))
            }));
        }
        named.push((Index::TABLE, "units".to_owned()));
        let library = &reader.file.library;
        let definitions = (library.visible(reader.place).into_iter())
            .take(DEFINITIONS)
            .map(|index| &library.definitions[index])
            .collect_vec();
        for arm in 0..prover.numbered_arms() {
            let numbered = format!("arm({})", arm + 1);
            let mut names = (definitions.iter())
                .filter(|definition| definition.parameter_types.is_empty())
                .map(|definition| &definition.syntax.name.text);
            let name = names.find(|name| {
                reader.truth(&format!("{name} == {numbered}"), prover, naming) == Some(true)
            });
            named.push((Index::arm(arm), name.cloned().unwrap_or(numbered)));
        }
        let named = named
            .into_iter()
            .unique_by(|(index, _)| *index)
            .collect_vec();
        // One member at each level, a second unit, and two arms.
        let mut summed = prover
            .levels()
            .iter()
            .scan(Index::TABLE, |set, &sort| {
                *set = set.unnamed(sort, &[]);
                Some(*set)
            })
            .collect_vec();
        summed.push(
            summed[summed.len() - 1]
                .parent()
                .unnamed(Sort::Unit, &summed),
        );
        for _ in 0..2 * usize::from(prover.arms_are_a_symbol()) {
            summed.push(Index::TABLE.unnamed(Sort::Arm, &summed));
        }
        let to_each = Renaming(
            summed
                .iter()
                .map(|&index| (index, index.generalised()))
                .collect(),
        );
        let summed = summed
            .into_iter()
            .filter_map(|index| {
                Some((
                    index,
                    reader.unused(index.sort()?, index.generalised().each_number()?),
                ))
            })
            .collect_vec();
        let of_type = |wanted: &Type| {
            let ty = |index: &Index| match index.sort() {
                Some(Sort::Arm) => Type::Arm,
                Some(Sort::Unit) => Type::Unit,
                Some(Sort::Place) => Type::Number,
                Some(Sort::Block | Sort::Cluster) | None => Type::Set,
            };
            named
                .iter()
                .chain(&summed)
                .filter(|(index, _)| ty(index) == *wanted)
                .collect_vec()
        };
        let mut defined = Vec::new();
        for definition in definitions {
            for arguments in definition
                .parameter_types
                .iter()
                .map(of_type)
                .multi_cartesian_product()
                .take(APPLICATIONS)
            {
                let text = called(
                    &definition.syntax.name.text,
                    &arguments.iter().map(|(_, name)| name).collect_vec(),
                );
                let more = summed
                    .iter()
                    .filter(|own| arguments.contains(own))
                    .cloned()
                    .collect_vec();
                let value = reader
                    .value(&text, &more, prover, naming)
                    .and_then(|value| prover.renamed(&value, &to_each).ok());
                defined.extend(value.map(|value| (text, value)));
            }
        }
        defined.sort_by_key(|(text, _)| text.len());
        Self {
            prover,
            reader,
            named,
            defined,
        }
    }

    pub fn name(&self, index: Index) -> Option<String> {
        match index.each_number() {
            Some(number) => Some(self.reader.unused(index.sort()?, number)),
            None => self
                .named
                .iter()
                .find(|(own, _)| *own == index)
                .map(|(_, name)| name.clone()),
        }
    }

    pub fn real(&self, place: usize) -> &str {
        &self.reader.claim.reals[place]
    }

    /// A built-in name, or the other way to write it if the file has taken that name.
    pub fn built_in(&self, name: &str, otherwise: &str) -> String {
        let is_shadowed = self
            .reader
            .file
            .library
            .find(name, 0, self.reader.place)
            .is_some()
            || self.named.iter().any(|(_, own)| own == name);
        if is_shadowed { otherwise } else { name }.to_owned()
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.reader.is_taken(name)
    }
}

pub fn called(name: &str, arguments: &[impl AsRef<str>]) -> String {
    match arguments.is_empty() {
        true => name.to_owned(),
        false => format!("{name}({})", arguments.iter().map(AsRef::as_ref).join(", ")),
    }
}
