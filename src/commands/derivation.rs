//! `derive`: the closed form of an expression, for all sizes.

use itertools::Itertools;

use super::claims::prove;
use super::question::Question;
use crate::all_sizes::{Why, prove_for_all_sizes};
use crate::derive::{Written, closed_forms};
use crate::design::Level;
use crate::evaluation::{Options, in_pool};
use crate::language::syntax::Kind;
use crate::language::typed::Type;
use crate::language::{Claims, lone_expression};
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
    let mut report = prove(std::slice::from_ref(&file), Scope::new(6, 3), options)?;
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

/// Any assumption that had to be added, the formula, and the file that states it.
fn solved(
    question: &Question,
    premises: &Premises,
) -> Result<(Option<String>, Written, Claims), Error> {
    for assumption in &premises.assumptions {
        lone_expression("--assume", assumption)?;
    }
    let expression = match lone_expression("expression", &question.expression)?.kind {
        Kind::If(_) | Kind::Chain(..) => format!("({}\n  )", question.expression),
        _ => question.expression.clone(),
    };
    let file = |assumed: &Option<String>, written: &Written| {
        let imports = question
            .definitions
            .iter()
            .map(|claims| claims.as_import(question.definitions.len() == 1));
        let clauses = (premises
            .binders
            .iter()
            .map(|binders| format!("for {binders}")))
        .chain([format!("design {}", question.design)])
        .chain(
            premises
                .assumptions
                .iter()
                .chain(assumed)
                .map(|assumption| format!("assume {assumption}")),
        );
        let head: String = imports
            .chain(written.definitions.iter().cloned())
            .map(|line| line + "\n")
            .collect();
        let clauses: String = clauses.map(|clause| format!("  {clause}\n")).collect();
        let text = format!(
            "{head}\nclaim derived\n{clauses}  check {expression}\n     == {}\n",
            written.formula
        );
        Claims::parse("derive", text.trim_start())
    };
    let placeholder = Written {
        formula: expression.clone(),
        definitions: Vec::new(),
    };
    let asked = file(&None, &placeholder)?;
    let [(claim, _)] = &asked.claims[..] else {
        return Err(Error::Usage(
            "--for and --design take one clause each".to_owned(),
        ));
    };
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
        .chain(size_assumptions(claim.design.kind.level).map(Some))
    {
        let asked = file(&assumed, &placeholder)?;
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
                        return Ok((assumed, written, stated));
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
        Some(obstacle) => obstacle.to_string(),
        None => "no one formula could be proved for all the cases of its names".to_owned(),
    }))
}

/// What may make groups large enough for a divisor, weakest first.
fn size_assumptions(level: Level) -> impl Iterator<Item = String> {
    let of_groups = move |bound: &str| match level {
        Level::Blocked => format!("all(size(c) {bound} for c in blocks)"),
        Level::Complete => format!("n {bound}"),
        Level::Clustered | Level::ClusteredWithinBlocks => format!("b {bound}"),
    };
    let of_arms = match level {
        Level::Blocked => "all(count(c, s) >= 2 for c in blocks, s in arms)",
        Level::Complete | Level::Clustered | Level::ClusteredWithinBlocks => {
            "all(count(units, s) >= 2 for s in arms)"
        }
    };
    let bounds = [">= 3", "> r", ">= 4", ">= 2 * r", ">= 5", ">= 6"].map(of_groups);
    ["b >= 2".to_owned()]
        .into_iter()
        .chain(bounds)
        .chain([of_arms.to_owned()])
        .unique()
}
