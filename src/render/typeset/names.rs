//! Names as symbols: `sigma2_hat_ht` is a hatted σ², with "ht" below.

use itertools::Itertools;

use super::math::{Math, Symbol};

pub const COMMA: Symbol = Symbol(",", ",");

/// Each Greek letter that LaTeX has a command for.
pub const GREEK: [(&str, char); 34] = [
    ("alpha", 'α'),
    ("beta", 'β'),
    ("gamma", 'γ'),
    ("delta", 'δ'),
    ("epsilon", 'ε'),
    ("zeta", 'ζ'),
    ("eta", 'η'),
    ("theta", 'θ'),
    ("iota", 'ι'),
    ("kappa", 'κ'),
    ("lambda", 'λ'),
    ("mu", 'μ'),
    ("nu", 'ν'),
    ("xi", 'ξ'),
    ("pi", 'π'),
    ("rho", 'ρ'),
    ("sigma", 'σ'),
    ("tau", 'τ'),
    ("upsilon", 'υ'),
    ("phi", 'φ'),
    ("chi", 'χ'),
    ("psi", 'ψ'),
    ("omega", 'ω'),
    ("Gamma", 'Γ'),
    ("Delta", 'Δ'),
    ("Theta", 'Θ'),
    ("Lambda", 'Λ'),
    ("Xi", 'Ξ'),
    ("Pi", 'Π'),
    ("Sigma", 'Σ'),
    ("Upsilon", 'Υ'),
    ("Phi", 'Φ'),
    ("Psi", 'Ψ'),
    ("Omega", 'Ω'),
];

/// Accents, by the word and by the combining character that ask for them.
const ACCENTS: [(&str, char, Symbol); 3] = [
    ("hat", '\u{302}', Symbol("ˆ", "\\widehat")),
    ("bar", '\u{304}', Symbol("¯", "\\overline")),
    ("tilde", '\u{303}', Symbol("˜", "\\widetilde")),
];

pub fn listed(items: impl IntoIterator<Item = Math>) -> Math {
    Math::Row(Itertools::intersperse(items.into_iter(), Math::Mark(COMMA)).collect())
}

fn stem(text: &str) -> Math {
    let greek = GREEK
        .iter()
        .find(|(name, _)| *name == text)
        .map(|&(_, letter)| letter);
    match greek.or_else(|| text.chars().exactly_one().ok()) {
        Some(letter) if letter.is_alphabetic() => Math::Letter(letter),
        _ => Math::Word(text.to_owned()),
    }
}

/// A name, with `indices` first among its subscripts.
pub fn name(text: &str, mut indices: Vec<Math>) -> Math {
    let mut accent = ACCENTS.iter().find(|(_, mark, _)| text.contains(*mark));
    let text = text.replace(
        |letter| accent.is_some_and(|(_, mark, _)| letter == *mark),
        "",
    );
    let mut parts = text.split('_').filter(|part| !part.is_empty());
    let first = parts.next().unwrap_or(&text);
    let (letters, digits) = first.split_at(
        first
            .trim_end_matches(|letter: char| letter.is_ascii_digit())
            .len(),
    );
    let mut above = None;
    match (letters, digits) {
        (_, "") => {}
        ("sigma" | "σ" | "S" | "s", "2") => above = Some(Math::Number(digits.to_owned())),
        _ => indices.insert(0, Math::Number(digits.to_owned())),
    }
    for part in parts {
        match ACCENTS.iter().find(|(word, ..)| *word == part) {
            Some(found) if accent.is_none() => accent = Some(found),
            _ if part == "star" && above.is_none() => above = Some(Math::Mark(Symbol("∗", "*"))),
            _ => indices.push(stem(part)),
        }
    }
    let base = accent.iter().fold(stem(letters), |base, (_, _, symbol)| {
        Math::Accent(*symbol, base.into())
    });
    match (indices.is_empty(), above) {
        (true, None) => base,
        (bare, above) => Math::Scripts(
            base.into(),
            (!bare).then(|| listed(indices).into()),
            above.map(Box::new),
        ),
    }
}
