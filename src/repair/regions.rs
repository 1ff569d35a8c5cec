//! Which parts of a file a repair may touch: the closed form and, as a last resort, what the claim is about.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::editor::{CANDIDATES, Candidate, Cost, Editor, Freedom};
use super::vocabulary::{Locals, Vocabulary, law_of, value_parts, with_binders};
use crate::algebra::Relation;
use crate::language::library::Place;
use crate::language::syntax::{ClauseSyntax, Expr, Kind, Operator};
use crate::language::typed::{Formula, Op, Traits};
use crate::language::{Claim, Claims};

/// Candidates by region, in the order to search them, and in each the smallest first:
///
/// 1. the claim's own text, and the [forms](Editor::forms) of the definitions of its closed form;
/// 2. anything else in those definitions;
/// 3. the moments in both;
/// 4. the constant coefficients of the estimators, which are what it takes moments of;
/// 5. for an equation, anything else in those;
/// 6. the forms of all that the check reaches;
/// 7. for an equation, the laws of the draws that it reads.
pub fn candidates(
    file: &Claims,
    claim: &Claim,
    place: Place,
    may_edit: &dyn Fn(&str) -> bool,
) -> [Vec<Candidate>; 7] {
    let vocabulary = Vocabulary::new(file, claim);
    let mut survey = Survey {
        vocabulary: &vocabulary,
        assumed: BTreeSet::new(),
        studied: BTreeSet::new(),
        estimators: BTreeSet::new(),
        closed: BTreeSet::new(),
    };
    let mut locals = Locals::new();
    for (clause, _) in &claim.syntax.clauses {
        if let ClauseSyntax::For(binders) = clause {
            locals = with_binders(&locals, binders);
        }
        for expr in clause.children() {
            survey.assume(expr, place);
        }
    }
    let check = &claim.syntax.check;
    let [own, in_own_moments] = [false, true].map(|enters_moments| {
        let mut editor = Editor::new(&vocabulary, place);
        editor.enters_moments = enters_moments;
        survey.condition(check, &locals, place, &mut editor);
        editor.finish()
    });
    let in_items = |definitions: &BTreeSet<usize>, edit: &dyn Fn(&mut Editor, &Expr, &Locals)| {
        let mut found = Vec::new();
        for &index in definitions.difference(&survey.assumed) {
            let definition = &file.library.definitions[index];
            let name = &definition.syntax.name.text;
            if definition.place.file != place.file || !may_edit(name) {
                continue;
            }
            let names = (definition.syntax.parameters.iter()).map(|name| name.text.clone());
            let parameters = names
                .zip(definition.parameter_types.iter().copied())
                .collect();
            let mut editor = Editor::new(&vocabulary, definition.place);
            edit(&mut editor, &definition.syntax.body, &parameters);
            let warning = if law_of(file, index).is_some() {
                format!("change the draw `{name}`: ")
            } else if survey.estimators.contains(&index) {
                format!("change the estimator `{name}`: ")
            } else if survey.studied.contains(&index) {
                format!("change `{name}`, which the claim is about: ")
            } else {
                String::new()
            };
            for mut candidate in editor.finish() {
                candidate.description.insert_str(0, &warning);
                found.push(candidate);
            }
        }
        found
    };
    let in_definitions = |definitions: &BTreeSet<usize>,
                          edit: &dyn Fn(&mut Editor, &Expr, &Locals)| {
        let mut formulas = definitions.clone();
        formulas.retain(|&index| law_of(file, index).is_none());
        in_items(&formulas, edit)
    };
    let closed = (survey.closed.difference(&survey.studied).copied())
        .filter(|&index| !vocabulary.body_traits(index).any_of(Traits::RANDOM))
        .collect();
    let whole = |editor: &mut Editor, body: &Expr, locals: &Locals| {
        editor.line(body, locals, Freedom::Whole)
    };
    let mut in_moments = in_own_moments;
    in_moments.extend(in_definitions(&closed, &|editor, body, locals| {
        editor.enters_moments = true;
        whole(editor, body, locals)
    }));
    in_moments.retain(|candidate| candidate.cost <= Cost::Repeated);
    let is_equation = (claim.steps.iter())
        .all(|step: &Formula| step.as_written().op == Op::Chain(vec![Relation::Equal]));
    let all_forms = |editor: &mut Editor, expr: &Expr, _: &Locals| {
        (editor.enters_moments, editor.squares_weights) = (true, is_equation);
        editor.forms(expr)
    };
    let (mut reached, mut in_check) = (BTreeSet::new(), Editor::new(&vocabulary, place));
    vocabulary.add_reached(check, place, value_parts, &mut reached);
    all_forms(&mut in_check, check, &locals);
    let regions = [
        [
            own,
            in_definitions(&closed, &|editor, body, _| editor.forms(body)),
        ]
        .concat(),
        in_definitions(&closed, &whole),
        in_moments,
        in_definitions(&survey.estimators, &|editor, body, locals| {
            editor.line(body, locals, Freedom::Coefficients)
        }),
        match is_equation {
            true => in_definitions(&survey.estimators, &whole),
            false => Vec::new(),
        },
        [in_check.finish(), in_definitions(&reached, &all_forms)].concat(),
        in_items(&reached, &|editor, body, parameters| {
            if let (Kind::Draw(draw), true) = (&body.kind, is_equation) {
                editor.law(body, draw, parameters);
            }
        }),
    ];
    let mut known = FxHashSet::default();
    regions.map(|region| {
        let smallest_first = region.into_iter().sorted_by_key(|candidate| {
            let reach = std::cmp::Reverse(candidate.about.range().len());
            (candidate.cost, candidate.size, reach)
        });
        smallest_first
            .filter(|candidate| known.insert(candidate.edit.clone()))
            .take(CANDIDATES)
            .collect()
    })
}

/// Sorts the definitions that a claim reaches.
struct Survey<'a> {
    vocabulary: &'a Vocabulary<'a>,
    /// Reached from an assumption or the design, and so never edited.
    assumed: BTreeSet<usize>,
    /// Reached from a moment, an estimand or the line that the claim is about.
    studied: BTreeSet<usize>,
    /// The argument of a moment, or random and reached from one.
    estimators: BTreeSet<usize>,
    /// Reached from a closed form.
    closed: BTreeSet<usize>,
}

fn all_parts(expr: &Expr) -> Vec<&Expr> {
    expr.kind.children()
}

impl Survey<'_> {
    fn body(&self, definition: usize) -> (&'_ Expr, Place) {
        let definition = &self.vocabulary.file.library.definitions[definition];
        (&definition.syntax.body, definition.place)
    }

    fn assume(&mut self, expr: &Expr, place: Place) {
        (self.vocabulary).add_reached(expr, place, all_parts, &mut self.assumed);
    }

    fn protect(&mut self, expr: &Expr, place: Place) {
        (self.vocabulary).add_reached(expr, place, all_parts, &mut self.studied);
    }

    fn reach(&mut self, expr: &Expr, place: Place) {
        let vocabulary = self.vocabulary;
        if let Kind::Under(moment, _) = &expr.kind {
            self.reach(moment, place);
        }
        if vocabulary.is_moment(expr, place) {
            let mut inside = BTreeSet::new();
            vocabulary.add_reached(expr, place, value_parts, &mut inside);
            inside.retain(|&index| vocabulary.body_traits(index).any_of(Traits::RANDOM));
            let arguments = value_parts(expr).into_iter();
            inside.extend(arguments.filter_map(|part| vocabulary.callee(part.bare(), place)));
            self.estimators.extend(inside);
            return self.protect(expr, place);
        }
        if let Some(index) = self
            .vocabulary
            .callee(expr, place)
            .filter(|&index| self.closed.insert(index))
        {
            let definition = &self.vocabulary.file.library.definitions[index];
            self.reach(&definition.syntax.body, definition.place);
        }
        expr.kind
            .children()
            .into_iter()
            .for_each(|child| self.reach(child, place));
    }

    /// Goes down to the comparisons that a condition asserts, leaving its hypotheses alone.
    fn condition(&mut self, condition: &Expr, locals: &Locals, place: Place, editor: &mut Editor) {
        match &condition.bare().kind {
            Kind::Chain(lines, relations) => {
                relations
                    .iter()
                    .for_each(|(relation, span)| editor.relation(*relation, *span));
                editor.stray_links(lines, relations);
                self.chain(lines, locals, place, editor);
            }
            Kind::Binary(Operator::Implies, _, sides) => {
                self.assume(&sides[0], place);
                self.condition(&sides[1], locals, place, editor);
            }
            Kind::Binary(_, _, sides) => sides
                .iter()
                .for_each(|side| self.condition(side, locals, place, editor)),
            Kind::Fold(_, body, binders) => {
                self.condition(body, &with_binders(locals, binders), place, editor)
            }
            Kind::Not(inner) => self.condition(inner, locals, place, editor),
            _ => self.protect(condition, place),
        }
    }

    /// One line is what the claim is about: the first with a moment, else one that is just a name,
    /// else the first. The others are its closed forms.
    fn chain(&mut self, lines: &[Expr], locals: &Locals, place: Place, editor: &mut Editor) {
        let vocabulary = self.vocabulary;
        let has_moment = |line: &Expr| {
            let traits = vocabulary.traits(line, place);
            traits.any_of(Traits::DESIGN) && !traits.any_of(Traits::RANDOM)
        };
        let is_name = |line: &Expr| vocabulary.callee(line.bare(), place).is_some();
        let subject = lines
            .iter()
            .position(has_moment)
            .or_else(|| lines.iter().position(is_name))
            .unwrap_or(0);
        let is_mean =
            matches!(&lines[subject].bare().kind, Kind::Call(name, _) if name.text == "E");
        for (index, line) in lines.iter().enumerate() {
            // A name that is said to be a mean is the estimand, unless it stands for a sum of terms.
            let is_estimand = is_mean
                && (vocabulary.callee(line.bare(), place)).is_some_and(|callee| {
                    !matches!(
                        self.body(callee).0.bare().kind,
                        Kind::Binary(Operator::Add, ..)
                    )
                });
            if index == subject || is_estimand {
                self.protect(line, place);
            }
            self.reach(line, place);
            editor.states_estimand = is_mean;
            if index != subject {
                editor.line(line, locals, Freedom::Whole);
            } else if has_moment(line) {
                editor.line(line, locals, Freedom::Coefficients);
            }
        }
    }
}
