//! Advice that a claim file gives for when one of its formulas is undefined.

use crate::language::Site;

/// The text of a comment `# hint: …` that stands alone on the line below the operation.
pub fn below(site: &Site) -> Option<String> {
    let next_line = site.source.text[site.span.end..].lines().nth(1)?;
    let advice = next_line.trim().strip_prefix("# hint:")?;
    Some(advice.trim().to_owned())
}
