//! Slips that only a sample has: a draw's law, a unit's weight, and the share of the population that is drawn.

use itertools::Itertools;

use super::editor::{Cost, Editor, Freedom, shown};
use super::vocabulary::{Locals, with_binders};
use crate::algebra::Relation;
use crate::language::syntax::{DrawSyntax, Expr, Kind, Name, Operator};
use crate::language::typed::{Op, Traits, Type};
use crate::language::{Claim, Clause, Edit};
use crate::table::AxisKind;

fn entry(data: &str, unit: &Expr) -> Expr {
    Expr::built(Kind::Index(Name::built(data), vec![unit.clone()]))
}

fn locals_of(locals: &Locals, wanted: Type) -> impl Iterator<Item = Expr> {
    let names = locals.iter().rev().filter(move |(_, ty)| *ty == wanted);
    names.map(|(name, _)| Expr::name(name))
}

impl Editor<'_> {
    /// Edits to the body of a `draw`: whether it replaces, and what it draws in proportion to.
    pub fn law(&mut self, body: &Expr, draw: &DrawSyntax, parameters: &Locals) {
        let locals = with_binders(parameters, &draw.binders);
        let mut revisions = Vec::new();
        if draw.place().is_some() {
            let verb = if draw.with_replacement { "drop" } else { "add" };
            let revised = DrawSyntax {
                with_replacement: !draw.with_replacement,
                ..draw.clone()
            };
            revisions.push((revised, format!("{verb} `with replacement`")));
        }
        let member = Expr::of_name(&draw.member().name);
        let weights = self.weights_of(&member).into_iter().map(Some);
        for weight in weights.chain([None]) {
            let description = match (&draw.weight, &weight) {
                (Some(old), Some(new)) => format!("write `{}` for `{}`", new.text(), shown(old)),
                (Some(old), None) => format!("drop `by {}`", shown(old)),
                (None, Some(new)) => format!("add `by {}`", new.text()),
                (None, None) => continue,
            };
            let revised = DrawSyntax {
                weight,
                ..draw.clone()
            };
            revisions.push((revised, description));
        }
        for (revised, description) in revisions {
            let edit = Edit::replace(body, &Expr::built(Kind::Draw(revised)));
            self.propose(Cost::SmallPhrase, edit, description);
        }
        if let Some(weight) = &draw.weight {
            self.line(weight, &locals, Freedom::Whole);
        }
    }

    /// The `data` and the definitions that give a unit a number which is not random.
    fn weights_of(&self, unit: &Expr) -> Vec<Expr> {
        let library = &self.vocabulary.file.library;
        let data = library.data.iter().map(|(quantity, _)| quantity);
        let data = data
            .filter(|quantity| matches!(quantity.indices[..], [(AxisKind::Units, _)]))
            .map(|quantity| entry(&quantity.name, unit));
        let defined = library.visible(self.place).into_iter().filter_map(|index| {
            let definition = &library.definitions[index];
            let is_weight = definition.parameter_types == [Type::Unit]
                && !self.vocabulary.body_traits(index).any_of(Traits::RANDOM);
            is_weight.then(|| Expr::call(&definition.syntax.name.text, [unit.clone()]))
        });
        data.chain(defined).unique_by(Expr::text).collect()
    }

    /// Factors that a term about a sample may lack: a unit's weight, or a finite-population correction.
    pub(super) fn sampling_factors(&self, term: &Expr, locals: &Locals) -> Vec<Expr> {
        use Operator::{Divide, Subtract};
        if !self.vocabulary.has_draws {
            return Vec::new();
        }
        let mut units = locals_of(locals, Type::Unit).collect_vec();
        term.walk(&mut |part| {
            if let Kind::Index(_, indices) = &part.kind {
                let is_drawn =
                    |index: &&Expr| matches!(index.kind, Kind::Index(..) | Kind::Entry(..));
                units.extend(indices.iter().filter(is_drawn).cloned());
            }
        });
        let weights =
            (units.iter().unique_by(|unit| unit.text())).flat_map(|unit| self.weights_of(unit));
        let (all, one) = (Expr::name("n"), Expr::whole(1));
        let corrections = locals_of(locals, Type::Number).flat_map(|drawn| {
            let rest = all.joined(Subtract, &drawn);
            [
                one.joined(Subtract, &drawn.joined(Divide, &all)),
                rest.joined(Divide, &all.joined(Subtract, &one)),
                rest,
            ]
            .map(|factor| factor.bracketed())
        });
        weights.chain(corrections).collect()
    }
}

/// Assumptions that may make a claim about draws defined: on the size of the sample, or on the
/// weights. In each list, a condition is stronger than the one before.
pub fn ladders(claim: &Claim) -> Vec<Vec<Expr>> {
    let mut ladders = Vec::new();
    for clause in &claim.clauses {
        let Clause::For(variable, _) = clause else {
            continue;
        };
        if variable.ty == Type::Number {
            let size = Expr::name(&variable.name);
            let fits = [Relation::AtMost, Relation::Less]
                .map(|relation| size.related(relation, &Expr::name("n")));
            let several = size.related(Relation::AtLeast, &Expr::whole(2));
            let both = several.joined(Operator::And, &fits[0]);
            ladders.extend([fits.to_vec(), vec![several, both]]);
        }
    }
    let mut weights = Vec::new();
    claim.check.visit(&mut |node| {
        if let Op::Drawn(_) = node.op {
            node.draw_parts().weight.visit(&mut |part| {
                if let Op::Datum(quantity) = &part.op {
                    weights.push(&*quantity.name);
                }
                true
            });
        }
        true
    });
    let positive = |data| {
        let condition = entry(data, &Expr::name("k")).related(Relation::Greater, &Expr::whole(0));
        vec![condition.for_all(&[("k", "units")])]
    };
    ladders.extend(weights.into_iter().unique().map(positive));
    ladders
}
