//! `derive`: the closed form of an expression, for all sizes.

use super::claims::prove;
use super::question::Question;
use crate::algebra::Relation;
use crate::all_sizes::{Why, prove_for_all_sizes};
use crate::derive::{Written, assumptions, closed_forms};
use crate::evaluation::{Options, in_pool};
use crate::language::syntax::{ClaimSyntax, ClauseSyntax, Expr, Name};
use crate::language::typed::Type;
use crate::language::{
    Claim, Claims, Site, Spacing, Span, lone_binders, lone_design, lone_expression,
};
use crate::results::{Derivation, Error, Input, JSON_FORMAT, Scope, Verdict};

/// What a claim would say before its `check`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Premises {
    /// What would follow each `for`, such as `s in arms, t in arms if s != t`.
    pub binders: Vec<String>,
    /// What would follow each `assume`, such as `r == 2`.
    pub assumptions: Vec<String>,
}

/// The closed form of an expression that is not random, proved for all sizes.
pub fn derive(
    question: &Question,
    premises: &Premises,
    options: &Options,
) -> Result<Derivation, Error> {
    let (assumed, written, file) = in_pool(options, || solved(question, premises))?;
    let options = &Options {
        shard: None,
        ..options.clone()
    };
    // The bounded prover shows that some table meets the assumptions, and checks the formula independently.
    let claim = &file.claims[0].0;
    let small = match (claim.design.kind.scheme.takes_a_list(), claim.grows_fast()) {
        (true, _) => Scope::new(2, 2),
        (false, true) => Scope::new(4, 3),
        (false, false) => Scope::new(6, 3),
    };
    let mut report = prove(std::slice::from_ref(&file), small, options)?;
    if report.claims[0]
        .covers
        .as_ref()
        .is_none_or(|covers| !covers.all_arms)
    {
        report = prove(std::slice::from_ref(&file), Scope::default(), options)?;
    }
    let found = report.claims.remove(0);
    let covers = match (found.verdict, found.covers) {
        (Verdict::Proved, Some(covers)) if covers.all_sizes => covers,
        _ => {
            return Err(Error::NoClosedForm(found.reason.unwrap_or_else(|| {
                "the formula that was found could not be proved".to_owned()
            })));
        }
    };
    Ok(Derivation {
        format: JSON_FORMAT,
        version: report.version,
        inputs: Input::all(
            None,
            question.definitions.iter().flat_map(|source| &source.files),
        ),
        expression: question.expression.clone(),
        design: found.design,
        formula: written.formula,
        definitions: written.definitions,
        assumed,
        source: file.text().to_owned(),
        covers,
        file,
    })
}

/// A question always names a design. As in `eval`, one that reads draws and no arm goes without it.
fn needs_no_design(claim: &Claim) -> bool {
    let mut design = claim.design.clone();
    design.drop_if_unread(claim.formulas().chain(&claim.outcome_range));
    design.is_absent
}

/// Any assumption that had to be added, the formula, and the file that states it.
fn solved(
    question: &Question,
    premises: &Premises,
) -> Result<(Option<String>, Written, Claims), Error> {
    let assume = |condition| (ClauseSyntax::Assume(condition), Site::nowhere());
    let mut clauses = Vec::new();
    for binders in &premises.binders {
        clauses.extend(lone_binders(binders)?);
    }
    clauses.extend(lone_design(&question.design)?);
    for assumption in &premises.assumptions {
        clauses.push(assume(lone_expression("--assume", assumption)?));
    }
    let expression = lone_expression("expression", &question.expression)?;
    let with_clauses = |clauses, formula: &Expr| ClaimSyntax {
        name: Name::built("derived"),
        title: None,
        clauses,
        check_keyword: Span::default(),
        check: expression.related(Relation::Equal, formula),
        span: Span::default(),
    };
    let plain = with_clauses(clauses.clone(), &expression);
    if needs_no_design(&Claims::of_claim(plain, &question.definitions)?.claims[0].0) {
        clauses.retain(|(clause, _)| !matches!(clause, ClauseSyntax::Design(_)));
    }
    let equation = |assumed: &Option<Expr>, formula: &Expr| {
        let all = clauses.iter().cloned().chain(assumed.clone().map(assume));
        with_clauses(all.collect(), formula)
    };
    // Until there is a formula, the expression stands on both sides.
    let ask = |assumed: &Option<Expr>| {
        Claims::of_claim(equation(assumed, &expression), &question.definitions)
    };
    // What is proved is the text of the answer, as its reader will have it.
    let file = |assumed: &Option<Expr>, written: &Written| {
        let is_alone = question.definitions.len() == 1;
        let imports = question
            .definitions
            .iter()
            .map(|claims| claims.as_import(is_alone));
        let head: String = imports
            .chain(written.definitions.clone())
            .map(|line| line + "\n")
            .collect();
        let claim = equation(assumed, &lone_expression("derive", &written.formula)?);
        let text = format!("{head}\n{}", Spacing::AsTyped.claim(&claim));
        Claims::parse("derive", text.trim_start())
    };
    let asked = ask(&None)?;
    let claim = &asked.claims[0].0;
    if claim.steps.len() != 1
        || claim.check.as_written().args.len() != 2
        || claim.check.as_written().args[0].ty != Type::Number
    {
        return Err(Error::Usage(
            "`derive` needs a number; for a vector or a matrix, ask for one entry".to_owned(),
        ));
    }
    if claim.check.is_random() {
        return Err(Error::Usage(
            "this expression is random; derive its E(…) or Var(…)".to_owned(),
        ));
    }
    let mut first = None;
    for assumed in [None]
        .into_iter()
        .chain(assumptions::on_sizes(claim).into_iter().map(Some))
    {
        let asked = ask(&assumed)?;
        let (claim, place) = &asked.claims[0];
        match closed_forms(
            &asked,
            claim,
            *place,
            &claim.check.as_written().args[0],
            None,
        ) {
            Ok(choices) => {
                for written in choices {
                    let stated = file(&assumed, &written)?;
                    if prove_for_all_sizes(&stated.claims[0].0, Scope::default().max_arms, None)
                        .is_ok()
                    {
                        return Ok((assumed.as_ref().map(Expr::text), written, stated));
                    }
                }
                break;
            }
            Err(obstacle)
                if matches!(
                    first.get_or_insert(obstacle.clone()).why,
                    Why::MayBeZero | Why::SmallGroup
                ) => {}
            Err(_) => break,
        }
    }
    Err(Error::NoClosedForm(match first {
        Some(obstacle) if obstacle.why == Why::EveryArm => {
            format!("{obstacle}; give it, as in --assume 'r == 2'")
        }
        Some(obstacle) => match (obstacle.why, obstacle.remedy()) {
            (Why::Weights | Why::NoEntry, Some(remedy)) => format!("{obstacle}; {remedy}"),
            _ => obstacle.to_string(),
        },
        None => "no one formula could be proved for all the cases of its names".to_owned(),
    }))
}
