//! What a header says about its column.

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use super::lists;
use super::options::TableOptions;

/// A job that at most one column has.
pub struct Role {
    pub name: &'static str,
    pub flag: &'static str,
    headers: &'static [&'static str],
}

pub const BLOCK: Role = Role {
    name: "block",
    flag: "--block",
    headers: &[
        "block", "blocks", "b", "stratum", "strata", "pair", "cluster",
    ],
};
pub const CLUSTER: Role = Role {
    name: "cluster",
    flag: "--cluster",
    headers: &["cluster"],
};
pub const UNIT: Role = Role {
    name: "unit label",
    flag: "--unit",
    headers: &["unit", "id"],
};
pub const TREATMENT: Role = Role {
    name: "assigned arm",
    flag: "--treatment",
    headers: &["treatment", "z", "arm"],
};
pub const OUTCOME: Role = Role {
    name: "observed outcome",
    flag: "--outcome",
    headers: &["y", "yobs", "y_obs", "outcome"],
};

impl Role {
    pub fn recognises(&self, header: &str) -> bool {
        self.headers
            .iter()
            .any(|known| header.eq_ignore_ascii_case(known))
    }
}

/// Text in the form in which it is compared: lower case, with single spaces, and with one
/// spelling for accents and full-width letters.
pub fn folded(text: &str) -> String {
    // Normalizing is slow and can swell text elevenfold, so it is kept to the length of a name.
    const LONGEST_NAME: usize = 256;
    let text: String = match trimmed(text) {
        text if text.is_ascii() || text.len() > LONGEST_NAME => text.to_owned(),
        text => text.nfkc().collect(),
    };
    text.split_whitespace().join(" ").to_lowercase()
}

/// Whether a header is blank, or is what pandas, readr or a person puts over row names.
pub fn is_unnamed(header: &str) -> bool {
    let position = after(header, "unnamed: ").or_else(|| after(header, "..."));
    matches!(header, "" | "#") || position.is_some_and(is_plain_number)
}

/// Whether a header has a meaning of its own.
pub fn is_recognised(header: &str) -> bool {
    [BLOCK, UNIT, TREATMENT, OUTCOME]
        .iter()
        .any(|role| role.recognises(header))
        || potential_outcome(header).is_some()
}

/// The folded names of all the columns that flags ask for, and of a population's `data`.
pub fn requested(options: &TableOptions) -> Vec<String> {
    // Under a sharp null, `--arms` lists cells and not headers.
    let arms = options
        .arms
        .iter()
        .flatten()
        .filter(|_| options.sharp_null.is_none());
    let single = [
        &options.block,
        &options.cluster,
        &options.unit,
        &options.treatment,
        &options.outcome,
        &options.count,
    ];
    let data = options.declared.iter().filter(|_| options.population);
    single
        .into_iter()
        .flatten()
        .chain(arms)
        .chain(&options.wide)
        .cloned()
        .chain((options.treatment.iter()).flat_map(|name| lists::names(name)))
        .chain(data.map(|columns| columns.name.clone()))
        .map(|name| folded(&name))
        .collect()
}

/// Whether a header names a column that a population can use.
pub fn is_of_population(header: &str, options: &TableOptions) -> bool {
    BLOCK.recognises(header)
        || UNIT.recognises(header)
        || requested(options).contains(&folded(header))
        || options.declared.iter().any(|columns| columns.has(header))
}

/// Splits a header such as `y1`, `Y_i(0)` or `Y_Z_T1` into its style and its suffix.
pub fn potential_outcome(header: &str) -> Option<(&'static str, &str)> {
    // R turns brackets in a name into dots.
    const ENCLOSED: [(&str, &str); 8] = [
        ("y_z_", ""),
        ("y(", ")"),
        ("y (", ")"),
        ("y_i(", ")"),
        ("yi(", ")"),
        ("y[", "]"),
        ("y_i.", "."),
        ("y.", "."),
    ];
    let enclosed = ENCLOSED.into_iter().find_map(|(open, close)| {
        let suffix = after(header, open)?.strip_suffix(close)?.trim();
        (!suffix.is_empty() && !suffix.eq_ignore_ascii_case("obs")).then_some((open, suffix))
    });
    enclosed.or_else(|| {
        let suffix = after(header, "y")?.trim_start_matches(['_', ' ', '.']);
        is_plain_number(suffix).then_some(("y", suffix))
    })
}

/// The part of an arm's header that names the arm, as in `Y_Z_T1`, `Y_control` or `dose10`.
pub fn suffix(header: &str) -> Option<&str> {
    let stem = header.trim_end_matches(|character| matches!(character, '0'..='9' | '.'));
    let number = header[stem.len()..].trim_start_matches('.');
    (potential_outcome(header).map(|(_, suffix)| suffix))
        .or_else(|| after(header, "y_").filter(|name| !name.is_empty()))
        .or_else(|| (!stem.is_empty() && is_plain_number(number)).then_some(number))
}

fn after<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}

fn is_plain_number(text: &str) -> bool {
    (text.splitn(2, '.'))
        .all(|part| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit()))
}

/// Text without the spaces, invisible marks and single or curly quotes around it.
pub fn trimmed(text: &str) -> &str {
    let is_padding = |character: char| {
        character.is_whitespace()
            || matches!(character, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
    };
    let text = text.trim_matches(is_padding);
    [('\'', '\''), ('‘', '’'), ('“', '”')]
        .into_iter()
        .find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close))
        .map_or(text, |inner| inner.trim_matches(is_padding))
}
