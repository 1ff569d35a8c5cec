//! Slips in one word: a wrong constant, or a name mistaken for a like one.

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed};

use super::editor::{Cost, Editor, Freedom, shown};
use super::vocabulary::{Locals, builtin_of};
use crate::language::Edit;
use crate::language::syntax::{Expr, Kind, Name, Operator};
use crate::language::typed::{Traits, Type};

/// Literals up to this are tried in place of any other.
const SMALL_CONSTANTS: i64 = 6;

impl Editor<'_> {
    pub(super) fn constant(&mut self, value: &BigRational, number: &Expr, locals: &Locals) {
        let whole = |number: i64| BigRational::from_integer(BigInt::from(number));
        let near = [
            value - BigRational::one(),
            value + BigRational::one(),
            value * whole(2),
            value / whole(2),
        ];
        for other in near
            .into_iter()
            .chain((0..=SMALL_CONSTANTS).map(whole))
            .filter(|other| other.is_integer() && !other.is_negative())
        {
            self.replace(Cost::Token, number, &Expr::number(&other));
        }
        for size in self.vocabulary.sizes(locals) {
            self.swap(Cost::SmallPhrase, number, &size);
        }
    }

    /// Swaps a name for a like one, as a whole or in its arguments.
    pub(super) fn named(&mut self, expr: &Expr, name: &Name, arguments: &[Expr], locals: &Locals) {
        let traits = self.vocabulary.traits(expr, self.place);
        let is_quantity = !traits.any_of(Traits::OUTCOMES | Traits::RANDOM);
        let sizes = if is_quantity {
            self.vocabulary.sizes(locals)
        } else {
            Vec::new()
        };
        for other in sizes
            .into_iter()
            .chain(self.vocabulary.defined_like(traits, locals, self.place))
        {
            let is_namesake = matches!(&other.kind, Kind::Call(own, _) if own.text == name.text);
            if self.states_estimand && !is_namesake && !is_quantity {
                continue;
            }
            self.swap(
                if is_namesake || is_quantity {
                    Cost::Token
                } else if traits.any_of(Traits::OUTCOMES) {
                    Cost::OtherQuantity
                } else {
                    Cost::SmallPhrase
                },
                expr,
                &other,
            );
        }
        if self.is_constant(expr) {
            [1, 2]
                .into_iter()
                .for_each(|constant| self.replace(Cost::Factor, expr, &Expr::whole(constant)));
        }
        arguments
            .iter()
            .for_each(|argument| self.argument(argument, locals));
        for [first, second] in (0..arguments.len()).array_combinations() {
            let mut texts = arguments[first..=second].iter().map(shown).collect_vec();
            let old = texts.join(", ");
            texts.swap(0, second - first);
            let edit = self.together(Edit::exchange(&arguments[first], &arguments[second]));
            self.propose(
                Cost::SmallPhrase,
                edit,
                format!("write `{}` for `{old}`", texts.join(", ")),
            );
        }
    }

    /// An argument or a domain, which may be a unit, an arm or a set and not a number.
    pub(super) fn argument(&mut self, argument: &Expr, locals: &Locals) {
        let gives = builtin_of(argument).map(|builtin| builtin.gives);
        let own_type = match (&argument.kind, gives) {
            (Kind::Binary(Operator::Range, _, ends), _) => {
                return ends
                    .iter()
                    .for_each(|end| self.line(end, locals, Freedom::Whole));
            }
            (_, Some(ty @ (Type::Set | Type::Arm))) => ty,
            (_, Some(ty)) if ty.is_list() => return,
            (Kind::Call(name, none), _) if none.is_empty() => locals
                .iter()
                .rfind(|(local, _)| *local == name.text)
                .map_or(Type::Unknown, |(_, ty)| *ty),
            _ => Type::Number,
        };
        if matches!(own_type, Type::Number | Type::Unknown) {
            self.line(argument, locals, Freedom::Whole);
        }
        let built_in = match own_type {
            Type::Number => return,
            Type::Set => vec![Expr::name("units")],
            Type::Unit => Vec::new(),
            _ => self.vocabulary.named_arms(self.place),
        };
        let alike = locals
            .iter()
            .filter(|(_, ty)| *ty == own_type || own_type == Type::Unknown)
            .map(|(name, _)| Expr::name(name));
        alike
            .chain(built_in)
            .for_each(|other| self.swap(Cost::Token, argument, &other));
    }
}
