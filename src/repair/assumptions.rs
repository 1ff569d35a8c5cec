//! Size assumptions that might keep a claim from dividing by zero.

use crate::language::typed::Type;
use crate::language::{Claim, Clause, Edit, Span};

/// Lists of conditions, simplest list first. Within a list, each is stronger than the one before.
pub fn ladders(claim: &Claim) -> Vec<Vec<String>> {
    let bound = |ty: Type| {
        claim.clauses.iter().filter_map(move |clause| match clause {
            Clause::For(variable, _) if variable.ty == ty => Some(variable.name.to_string()),
            _ => None,
        })
    };

    // Each subject is a condition with `{}` where its relation and bound go.
    let mut sizes: Vec<String> = bound(Type::Set)
        .map(|block| format!("size({block}) {{}}"))
        .collect();
    let mut counts = Vec::new();
    for block in bound(Type::Set) {
        counts.extend(bound(Type::Arm).map(|arm| format!("count({block}, {arm}) {{}}")));
        counts.push(format!("all(count({block}, a) {{}} for a in arms)"));
    }
    sizes.push("n {}".to_owned());
    counts.push("all(count(units, s) {} for s in arms)".to_owned());
    if claim.involves_blocks() {
        sizes.extend(["all(size(c) {} for c in blocks)", "b {}"].map(str::to_owned));
        counts.push("all(count(c, s) {} for c in blocks, s in arms)".to_owned());
    }
    counts.push("r {}".to_owned());
    let by_arms = [
        "> r", ">= r + 2", ">= 2 * r", "> 2 * r", ">= 3 * r", "> 3 * r",
    ];
    let by_number = [">= 1", ">= 2", ">= 3", ">= 4", ">= 5", ">= 6"];
    let ladder = |subject: &String, rungs: &[&str]| {
        rungs
            .iter()
            .map(|rung| subject.replace("{}", rung))
            .collect()
    };
    let for_sizes = sizes
        .iter()
        .flat_map(|size| [ladder(size, &by_arms), ladder(size, &by_number)]);
    for_sizes
        .chain(counts.iter().map(|count| ladder(count, &by_number)))
        .collect()
}

/// Puts an `assume` before the claim's `check`, on a line of its own if that is.
pub fn inserted(condition: &str, claim: &Claim, text: &str) -> Edit {
    let start = claim.syntax.check_keyword.start;
    let indent = text[..start].rsplit('\n').next().unwrap_or_default();
    let gap = if indent.trim().is_empty() {
        format!("\n{indent}")
    } else {
        " ".to_owned()
    };
    Edit {
        span: Span { start, end: start },
        text: format!("assume {condition}{gap}"),
    }
}
