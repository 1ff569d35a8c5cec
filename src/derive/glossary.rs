//! What things are called at a claim: its bound names, and the definitions that it can see.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::algebra::Relation;
use crate::all_sizes::{Entity, Naming, Owner, Prover, Symbolic};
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
    compiled: FxHashMap<(String, String), Option<Claim>>,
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

    /// The closed form of a number in which `block` is each block.
    fn value(
        &mut self,
        text: &str,
        block: &str,
        prover: &Prover,
        naming: &Naming,
    ) -> Option<Symbolic> {
        let revised = self
            .compiled
            .entry((text.to_owned(), block.to_owned()))
            .or_insert_with(|| {
                let is_zero = lone_expression("derive", text)
                    .ok()?
                    .related(Relation::Equal, &Expr::whole(0));
                let check = is_zero.for_all(&[(block, "blocks")]);
                self.reviser.with_check(self.claim, self.place, check)
            });
        let revised = revised.as_ref()?;
        let mut naming = naming.clone();
        naming
            .bound
            .iter_mut()
            .zip(bound_by(revised))
            .for_each(|((slot, _), name)| *slot = name.slot);
        let naming = naming.with(
            revised.check.binds.first()?,
            Entity::Owner(Owner::EACH_BLOCK),
        );
        let comparison = revised.check.fold_parts().2.as_written();
        let number = comparison
            .args
            .first()
            .filter(|_| matches!(comparison.op, Op::Chain(_)))?;
        let is_moment = number.has(Traits::OUTCOMES) && number.has(Traits::DESIGN);
        if is_moment
            || number.is_random()
            || (number.has(Traits::BLOCKS) && !self.claim.involves_blocks())
        {
            return None;
        }
        let value = prover.number(number, &naming).ok();
        prover.meter().reset();
        value
    }

    pub fn truth(&mut self, condition: &str, prover: &Prover, naming: &Naming) -> Option<bool> {
        let block = self.unused(&["c", "d"]);
        let value = self.value(
            &format!("(if {condition} then 1 else 0)"),
            &block,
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

    fn unused(&self, wishes: &[&str]) -> String {
        let numbered = (2..).map(|number| format!("{}_{number}", wishes[0]));
        let mut names = wishes.iter().map(|&wish| wish.to_owned()).chain(numbered);
        names
            .find(|name| !self.is_taken(name))
            .expect("the numbers do not end")
    }
}

/// The names at one case.
pub struct Glossary<'a, 'c> {
    pub prover: &'a Prover<'c>,
    reader: &'a TextReader<'a>,
    entities: Vec<(Entity, String)>,
    /// Definitions applied to those names, with their values. The shortest come first.
    pub defined: Vec<(String, Symbolic)>,
}

impl<'a, 'c> Glossary<'a, 'c> {
    pub fn new<'r: 'a>(
        reader: &'a mut TextReader<'r>,
        prover: &'a Prover<'c>,
        naming: &Naming,
    ) -> Self {
        let (block, unit) = (reader.unused(&["c", "d"]), reader.unused(&["k", "l", "i"]));
        let mut entities = bound_by(reader.claim)
            .map(|name| (naming.get(name), name.name.to_string()))
            .collect_vec();
        let units = entities.iter().filter_map(|(entity, name)| match entity {
            Entity::Owner(unit) if unit.set() != Owner::TABLE => {
                Some((Entity::Owner(unit.set()), format!("block({name})")))
            }
            _ => None,
        });
        entities.extend(units.collect_vec());
        entities.extend(
            [
                (Owner::TABLE, "units".to_owned()),
                (Owner::EACH_BLOCK, block.clone()),
                (Owner::EACH_UNIT, unit),
            ]
            .map(|(owner, name)| (Entity::Owner(owner), name)),
        );
        let library = &reader.file.library;
        let definitions = library
            .visible(reader.place)
            .into_iter()
            .take(DEFINITIONS)
            .map(|index| &library.definitions[index])
            .collect_vec();
        for arm in 0..prover.numbered_arms() {
            let numbered = format!("arm({})", arm + 1);
            let mut names = definitions
                .iter()
                .filter(|definition| definition.parameter_types.is_empty())
                .map(|definition| &definition.syntax.name.text);
            let name = names.find(|name| {
                reader.truth(&format!("{name} == {numbered}"), prover, naming) == Some(true)
            });
            entities.push((Entity::Arm(arm), name.cloned().unwrap_or(numbered)));
        }
        let entities = entities
            .into_iter()
            .unique_by(|(entity, _)| *entity)
            .collect_vec();
        let of_type = |wanted: &Type| {
            let fits = |entity: &Entity| match entity {
                Entity::Arm(_) => *wanted == Type::Arm,
                Entity::Owner(owner) => *wanted == Type::Set && !owner.is_unit(),
                Entity::Integer(_) => false,
            };
            entities
                .iter()
                .filter(|(entity, _)| fits(entity))
                .map(|(_, name)| name.as_str())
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
                let text = called(&definition.syntax.name.text, &arguments);
                defined.extend(
                    reader
                        .value(&text, &block, prover, naming)
                        .map(|value| (text, value)),
                );
            }
        }
        defined.sort_by_key(|(text, _)| text.len());
        Self {
            prover,
            reader,
            entities,
            defined,
        }
    }

    pub fn name(&self, entity: Entity) -> Option<&str> {
        self.entities
            .iter()
            .find(|(own, _)| *own == entity)
            .map(|(_, name)| name.as_str())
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
            || self.entities.iter().any(|(_, own)| own == name);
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
