//! The lists that flags take, such as `a,b` or `ill=0,cured=1`. A name that holds one of the marks
//! goes in double quotes, with its own quotes doubled: `"(0,5]","(5,10]"`.

/// The text before and after the first `mark` that is not in a quoted name.
pub fn split_once(text: &str, mark: char) -> Option<(&str, &str)> {
    let (mut is_quoted, mut may_open) = (false, true);
    for (at, letter) in text.char_indices() {
        match letter {
            // A quote may open again straight after it has closed, which is how `""` stays inside.
            '"' if is_quoted || may_open => (is_quoted, may_open) = (!is_quoted, true),
            _ if is_quoted => {}
            _ if letter == mark => return Some((&text[..at], &text[at + mark.len_utf8()..])),
            ' ' => {}
            _ => may_open = matches!(letter, ',' | '=' | ':'),
        }
    }
    None
}

/// The items between commas, with their quotes.
pub fn items(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        Some(split_once(text, ',').map_or(text, |(item, after)| {
            rest = Some(after);
            item
        }))
    })
}

pub fn unquoted(name: &str) -> String {
    let inner = (name.trim().strip_prefix('"')).and_then(|rest| rest.strip_suffix('"'));
    inner.map_or_else(|| name.to_owned(), |inner| inner.replace("\"\"", "\""))
}

pub fn names(text: &str) -> Vec<String> {
    items(text).map(unquoted).collect()
}

/// The names in a list that was cut at every comma, also at those within quotes.
pub fn rejoined(pieces: &[String]) -> Vec<String> {
    match pieces.iter().any(|piece| piece.trim().starts_with('"')) {
        true => names(&pieces.join(",")),
        false => pieces.to_vec(),
    }
}
