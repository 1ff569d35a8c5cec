//! Small pieces of wording that every stage's messages share.

use std::fmt::Display;

/// Users' text with control and direction characters spelled out, so that it stays text.
pub fn plain(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for letter in text.chars() {
        let steers_display = matches!(
            letter,
            '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}'
        );
        if letter.is_control() || steers_display {
            shown.extend(letter.escape_default());
        } else {
            shown.push(letter);
        }
    }
    // GitHub's runner obeys this anywhere in a line of a log.
    shown.replace("##[", "#\\u{23}[")
}

/// At most `length` characters, with an ellipsis where text was cut.
pub fn shortened(text: &str, length: usize) -> String {
    match text.char_indices().nth(length) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}

/// A whole number with its thousands separated, or its leading digits and size if it is very long.
pub fn grouped(number: impl Display) -> String {
    let digits = number.to_string();
    if digits.len() > 24 {
        return format!(
            "about {}.{}e{}",
            &digits[..1],
            &digits[1..3],
            digits.len() - 1
        );
    }
    let mut shown = String::new();
    for (place, digit) in digits.chars().enumerate() {
        if place > 0 && (digits.len() - place).is_multiple_of(3) {
            shown.push(',');
        }
        shown.push(digit);
    }
    shown
}

/// A count with its noun: `1 block`, `2,000 blocks`.
pub fn counted(count: impl Display, noun: &str) -> String {
    let count = grouped(count);
    let plural = if count == "1" { "" } else { "s" };
    format!("{count} {noun}{plural}")
}

/// The candidate that `word` is most likely a slip for.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = shortened(word, 60).to_lowercase();
    let tolerance = word
        .chars()
        .count()
        .div_ceil(3)
        .min(word.chars().count().saturating_sub(1));
    let distance = |name: &str| strsim::osa_distance(&word, &shortened(name, 60).to_lowercase());
    (candidates.into_iter().map(|name| (distance(name), name)))
        .filter(|&(distance, _)| distance <= tolerance)
        .min()
        .map(|(_, name)| name)
}
