//! The names that an edit may use at a place, and what a written expression relies on.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::language::builtins::{Applied, Builtin};
use crate::language::library::Place;
use crate::language::syntax::{Binders, DrawSyntax, Expr, Kind, Operator};
use crate::language::typed::{Traits, Type};
use crate::language::{Claim, Claims, Reviser};

/// The most ways in which one definition is applied to the names in scope.
const APPLICATIONS: usize = 8;

/// Parameters and bound names, innermost last.
pub type Locals = Vec<(String, Type)>;

pub struct Vocabulary<'a> {
    pub file: &'a Claims,
    /// Each definition's traits and type.
    bodies: Vec<(Traits, Type)>,
    /// Whether the claim in hand reads draws.
    pub has_draws: bool,
}

/// The built-in that has the name and the brackets of a call or an index. `Y` may be passed bare.
pub fn builtin_of(expr: &Expr) -> Option<&'static Builtin> {
    match &expr.kind {
        Kind::Call(name, _) => Builtin::named(&name.text, Applied::Round)
            .next()
            .or_else(|| Builtin::find(&name.text, Applied::Square, 1)),
        Kind::Index(name, _) => Builtin::named(&name.text, Applied::Square).next(),
        _ => None,
    }
}

/// The parts of an expression that make its value. Its conditions, ranges, laws and design only say where that is taken.
pub fn value_parts(expr: &Expr) -> Vec<&Expr> {
    match &expr.kind {
        Kind::Conditional(_, arguments, _) => arguments.iter().collect(),
        Kind::Under(part, _)
        | Kind::Fold(_, part, _)
        | Kind::Comprehension(part, _)
        | Kind::Binary(Operator::Implies, _, [_, part]) => vec![part],
        Kind::Ordered(_, parts, _) => parts.iter().collect(),
        Kind::If([_, branches @ ..]) => branches.iter().collect(),
        Kind::Draw(_) => Vec::new(),
        other => other.children(),
    }
}

/// The law of a definition that is a `draw`.
pub fn law_of(file: &Claims, definition: usize) -> Option<&DrawSyntax> {
    file.library.definitions[definition].syntax.draw()
}

/// The locals with those of a `for` added.
pub fn with_binders(locals: &Locals, binders: &Binders) -> Locals {
    let ty = |domain: &Expr| match &domain.bare().kind {
        Kind::Binary(Operator::Range, ..) => Type::Number,
        _ => builtin_of(domain.bare())
            .and_then(|builtin| builtin.gives.of_members())
            .unwrap_or(Type::Unit),
    };
    locals
        .iter()
        .cloned()
        .chain(
            binders
                .list
                .iter()
                .map(|binder| (binder.name.text.clone(), ty(&binder.domain))),
        )
        .collect()
}

impl<'a> Vocabulary<'a> {
    pub fn new(file: &'a Claims, claim: &Claim) -> Self {
        let mut reviser = Reviser::new(file);
        let body = |definition| {
            let (traits, ty) = reviser
                .body(definition)
                .map_or((Traits::NONE, Type::Unknown), |body| (body.traits, body.ty));
            // The body of a draw is its law, which is not random as its entries are.
            let drawn = Traits::RANDOM | Traits::DESIGN | Traits::DRAWS;
            (
                traits | drawn.only_if(law_of(file, definition).is_some()),
                ty,
            )
        };
        Self {
            file,
            bodies: (0..file.library.definitions.len()).map(body).collect(),
            has_draws: claim.traits().any_of(Traits::DRAWS),
        }
    }

    /// The definition that a call refers to. A local of the same name makes this a harmless overestimate.
    pub fn callee(&self, expr: &Expr, place: Place) -> Option<usize> {
        match &expr.kind {
            Kind::Call(name, arguments) => {
                self.file.library.find(&name.text, arguments.len(), place)
            }
            // An entry of a draw, or of a vector that has a name.
            Kind::Index(name, _) => self
                .file
                .library
                .find(&name.text, 0, place)
                .filter(|&index| {
                    self.bodies[index].1.has_entries() || law_of(self.file, index).is_some()
                }),
            _ => None,
        }
    }

    /// Adds the definitions that an expression reaches through those `parts`, however many lie between.
    pub fn add_reached(
        &self,
        expr: &Expr,
        place: Place,
        parts: fn(&Expr) -> Vec<&Expr>,
        reached: &mut BTreeSet<usize>,
    ) {
        let (library, callee) = (&self.file.library, self.callee(expr, place));
        // The name of a definition can be an argument of another.
        let is_passed = |&index: &usize| {
            let wanted = &library.definitions[index].syntax.name.text;
            parts(expr).iter().any(|argument| {
                matches!(&argument.kind, Kind::Call(name, none) if none.is_empty() && name.text == *wanted)
                    && self.callee(argument, place).is_none()
            })
        };
        let passed = callee
            .iter()
            .flat_map(|_| library.visible(place))
            .filter(is_passed);
        for index in passed.chain(callee) {
            if reached.insert(index) {
                let definition = &library.definitions[index];
                self.add_reached(&definition.syntax.body, definition.place, parts, reached);
            }
        }
        for part in parts(expr) {
            self.add_reached(part, place, parts, reached);
        }
    }

    pub fn body_traits(&self, definition: usize) -> Traits {
        self.bodies[definition].0
    }

    pub fn is_moment(&self, expr: &Expr, place: Place) -> bool {
        match &expr.kind {
            Kind::Conditional(..) | Kind::Under(..) => true,
            _ => {
                builtin_of(expr).is_some_and(Builtin::ends_randomness)
                    && self.callee(expr, place).is_none()
            }
        }
    }

    /// Whether the expression reads outcomes, uses the design, or is random.
    pub fn traits(&self, expr: &Expr, place: Place) -> Traits {
        let inner = expr
            .kind
            .children()
            .into_iter()
            .fold(Traits::NONE, |traits, child| {
                traits | self.traits(child, place)
            });
        let own = match (self.callee(expr, place), builtin_of(expr)) {
            _ if self.is_moment(expr, place) => {
                return inner.without(Traits::RANDOM) | Traits::DESIGN;
            }
            (Some(definition), _) => self.body_traits(definition),
            (None, Some(builtin)) => builtin.traits,
            // Anything else in square brackets may be `data`.
            (None, None) => Traits::OUTCOMES.only_if(matches!(expr.kind, Kind::Index(..))),
        };
        inner | own
    }

    /// The file's own names for arms, or else the first two by number.
    pub fn named_arms(&self, place: Place) -> Vec<Expr> {
        let library = &self.file.library;
        let is_arm = |&index: &usize| {
            self.bodies[index].1 == Type::Arm
                && library.definitions[index].parameter_types.is_empty()
        };
        let own = library
            .visible(place)
            .into_iter()
            .filter(is_arm)
            .map(|index| Expr::name(&library.definitions[index].syntax.name.text))
            .collect_vec();
        if own.len() < 2 {
            [1, 2]
                .map(|arm| Expr::call("arm", [Expr::whole(arm)]))
                .into()
        } else {
            own
        }
    }

    /// The built-in sizes of the design that can be named here.
    pub fn sizes(&self, locals: &Locals) -> Vec<Expr> {
        let of_local = |(name, ty): &(String, Type)| match ty {
            Type::Set => Some(Expr::call("size", [Expr::name(name)])),
            Type::Number => Some(Expr::name(name)),
            _ => None,
        };
        locals
            .iter()
            .rev()
            .filter_map(of_local)
            .chain(["n", "r", "b"].map(Expr::name))
            .unique_by(Expr::text)
            .collect()
    }

    /// Numeric definitions applied to the locals, that read outcomes and are random as `like` is.
    /// Of those that read outcomes, a moment is also unlike a plain formula.
    pub fn defined_like(&self, like: Traits, locals: &Locals, place: Place) -> Vec<Expr> {
        let kind = |traits: Traits| {
            let reads_outcomes = traits.any_of(Traits::OUTCOMES);
            (
                reads_outcomes,
                traits.any_of(Traits::RANDOM),
                reads_outcomes && traits.any_of(Traits::DESIGN),
            )
        };
        let mut found = Vec::new();
        for index in self.file.library.visible(place) {
            let (definition, (traits, ty)) =
                (&self.file.library.definitions[index], self.bodies[index]);
            if ty != Type::Number || kind(traits) != kind(like) {
                continue;
            }
            let choices = |&wanted: &Type| {
                let built_in = match wanted {
                    Type::Set => vec![Expr::name("units")],
                    Type::Arm if !locals.iter().any(|(_, ty)| *ty == Type::Arm) => {
                        self.named_arms(place)
                    }
                    _ => Vec::new(),
                };
                locals
                    .iter()
                    .rev()
                    .filter(|(_, ty)| *ty == wanted)
                    .map(|(name, _)| Expr::name(name))
                    .chain(built_in)
                    .collect_vec()
            };
            let name = &definition.syntax.name.text;
            let applied = |arguments| Expr::call(name, arguments);
            found.extend(
                definition
                    .parameter_types
                    .iter()
                    .map(choices)
                    .multi_cartesian_product()
                    .take(APPLICATIONS)
                    .map(applied),
            );
        }
        found
    }
}
