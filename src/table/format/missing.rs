//! What programs write in a cell that has no value.

/// From R, pandas, NumPy, SQL, Stata and SAS; and Excel's `#N/A` in its languages.
const MARKERS: [&str; 22] = [
    "",
    "NA",
    "N/A",
    "<NA>",
    "NaN",
    "-NaN",
    "NULL",
    "\\N",
    ".",
    "._",
    "?",
    "#NA",
    "#N/A",
    "#NV",
    "#N/D",
    "#N/B",
    "#I/T",
    "#SAKNAS",
    "#YOK",
    "#Н/Д",
    "#GETTING_DATA",
    "1.#QNAN",
];

/// What people and programs write for a missing value, but could also be a label.
const DOUBTFUL: [&str; 11] = [
    "-",
    "--",
    "–",
    "—",
    "None",
    "missing",
    "Missing",
    "MISSING",
    "n.a.",
    "n/d",
    "undefined",
];

pub fn is_marker(text: &str) -> bool {
    MARKERS.iter().any(|marker| text.eq_ignore_ascii_case(marker))
        // In other capitals, pandas' missing time is a name.
        || text == "NaT"
        // Stata and SAS have `.a` to `.z`.
        || matches!(text.as_bytes(), [b'.', letter] if letter.is_ascii_alphabetic())
        || is_spreadsheet_error(text)
}

pub fn may_be_marker(text: &str) -> bool {
    DOUBTFUL.contains(&text)
}

/// Such as `#DIV/0!`, `#NAME?` or `#ЗНАЧ!`; LibreOffice's `Err:502`; or the `####` of a narrow column.
fn is_spreadsheet_error(text: &str) -> bool {
    if let Some(name) = text.strip_prefix('#') {
        let is_named = name.ends_with(['!', '?'])
            && name.contains(char::is_uppercase)
            && !name.contains(char::is_lowercase);
        return is_named || name.len() >= 2 && name.bytes().all(|byte| byte == b'#');
    }
    (["Err:", "Fehler:", "Error:"]
        .iter()
        .find_map(|word| text.strip_prefix(word)))
    .is_some_and(|code| code.len() == 3 && code.bytes().all(|byte| byte.is_ascii_digit()))
}
