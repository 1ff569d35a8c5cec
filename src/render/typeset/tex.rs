//! A layout tree, and users' text, as LaTeX that pdfLaTeX compiles with its standard fonts.

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use super::math::Math;
use super::names::GREEK;

/// The formula as `\piece{…}` commands, between which a line may break.
pub fn tex(math: Math) -> String {
    let piece = |(index, piece): (usize, &Math)| {
        format!(
            "\\piece{{{}{}}}",
            if index > 0 { "{}" } else { "" },
            written(piece)
        )
    };
    math.pieces().iter().enumerate().map(piece).join("%\n  ")
}

fn greek(letter: char) -> Option<&'static str> {
    let letter = if letter == 'µ' { 'μ' } else { letter };
    GREEK
        .iter()
        .find(|(_, greek)| *greek == letter)
        .map(|(name, _)| *name)
}

/// A Latin letter with one accent that the standard fonts can build.
fn accented(letter: char) -> Option<String> {
    let (base, mark) = std::iter::once(letter).nfd().collect_tuple()?;
    let marks = "\u{301}\u{302}\u{303}\u{304}\u{306}\u{307}\u{308}\u{30a}\u{30b}\u{30c}\u{327}";
    let (_, command) = marks
        .chars()
        .zip("'^~=u.\"rHvc".chars())
        .find(|(own, _)| *own == mark)?;
    Some(format!(
        "\\{command}{{{}}}",
        if base == 'i' {
            "\\i".to_owned()
        } else {
            base.to_string()
        }
    ))
}

/// Text that sets as it reads. A character that the standard fonts lack is shown by its code.
pub fn tex_text(text: &str) -> String {
    let character = |letter: char| match letter {
        '\\' => "\\textbackslash{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '<' | '>' | '|' => format!("${letter}$"),
        '"' => "\\texttt{\"}".to_owned(),
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{letter}"),
        // Braces keep these from forming a ligature, or an optional argument.
        '-' | '`' | '[' | ']' => format!("{{{letter}}}"),
        '§' => "\\S{}".to_owned(),
        '±' => "$\\pm$".to_owned(),
        '°' => "$^\\circ$".to_owned(),
        '·' => "$\\cdot$".to_owned(),
        '≠' => "$\\ne$".to_owned(),
        '≈' => "$\\approx$".to_owned(),
        '…' => "\\dots{}".to_owned(),
        '³' => "$^3$".to_owned(),
        'Ł' | 'ł' | 'Œ' | 'œ' | 'ı' => letter.to_string(),
        'Ā'..='ž' if accented(letter).is_some() => accented(letter).unwrap_or_default(),
        '≤' => "$\\le$".to_owned(),
        '≥' => "$\\ge$".to_owned(),
        '−' => "$-$".to_owned(),
        '²' => "$^2$".to_owned(),
        '₀'..='₉' => format!("$_{}$", u32::from(letter) - u32::from('₀')),
        'Ð' | 'Þ' | 'ð' | 'þ' => format!("(U+{:04X})", u32::from(letter)),
        ' '..='~' | 'À'..='ÿ' | '–' | '—' | '‘' | '’' | '“' | '”' => {
            letter.to_string()
        }
        _ if letter.is_whitespace() => " ".to_owned(),
        _ => greek(letter).map_or_else(
            || format!("(U+{:04X})", u32::from(letter)),
            |name| format!("$\\{name}$"),
        ),
    };
    text.chars().map(character).collect()
}

fn written(math: &Math) -> String {
    let script = |mark: char, script: &Option<Box<Math>>| {
        script
            .as_ref()
            .map(|script| format!("{mark}{{{}}}", written(script)))
            .unwrap_or_default()
    };
    match math {
        Math::Row(parts) => parts.iter().map(written).join(" "),
        Math::Letter(letter) if letter.is_ascii_alphabetic() => letter.to_string(),
        Math::Letter(letter) => greek(*letter).map_or_else(
            || written(&Math::Word(letter.to_string())),
            |name| format!("\\{name}"),
        ),
        Math::Word(word) => format!("\\textnormal{{{}}}", tex_text(word)),
        Math::Number(number) => format!("\\mathrm{{{number}}}"),
        Math::Text(text) => format!("\\textnormal{{\\ {text}\\ }}"),
        Math::Operator(symbol) | Math::Mark(symbol) => symbol.1.to_owned(),
        Math::Times => "\\,".to_owned(),
        Math::Fraction(parts) => {
            format!("\\frac{{{}}}{{{}}}", written(&parts[0]), written(&parts[1]))
        }
        Math::Radical(inner) => format!("\\sqrt{{{}}}", written(inner)),
        Math::Binomial(parts) => format!(
            "\\binom{{{}}}{{{}}}",
            written(&parts[0]),
            written(&parts[1])
        ),
        Math::Scripts(base, below, above) => format!(
            "{{{}}}{}{}",
            written(base),
            script('_', below),
            script('^', above)
        ),
        Math::Large(symbol, below, above) => {
            format!(
                "{}_{{\\substack{{{}}}}}{}",
                symbol.1,
                below.iter().map(written).join("\\\\ "),
                script('^', above)
            )
        }
        Math::Accent(symbol, base) => format!("{}{{{}}}", symbol.1, written(base)),
        Math::Fenced(open, inner, close) if inner.is_tall() => {
            format!("\\left{} {} \\right{}", open.1, written(inner), close.1)
        }
        Math::Fenced(open, inner, close) => format!("{} {} {}", open.1, written(inner), close.1),
        Math::Delimiter(symbol) => format!("\\bigg{}", symbol.1),
    }
}
