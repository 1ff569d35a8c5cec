//! Small changes to a claim file's true claims.

use neyman::Claims;

pub struct Mutant {
    pub claim: String,
    /// The changed token with its neighbours, as in `r - [1→2] )`, and which occurrence of that it is.
    pub change: String,
    /// Whether the token is in the claim's last line, its closed form, and in no moment there.
    pub in_closed_form: bool,
    /// A file with the definitions and this one claim.
    pub text: String,
}

/// Names, numbers and operators, each with where it starts.
fn tokens(text: &str) -> Vec<(usize, &str)> {
    let class = |letter: char| match letter {
        _ if letter.is_alphanumeric() || letter == '_' => 1,
        '=' | '<' | '>' | '!' | '.' => 2,
        _ => 0,
    };
    let letters: Vec<_> = text.char_indices().collect();
    let runs = letters.chunk_by(|a, b| class(a.1) == class(b.1) && class(a.1) != 0);
    runs.map(|run| (run[0].0, &text[run[0].0..run[0].0 + run.len()]))
        .filter(|(_, token)| !token.trim().is_empty())
        .collect()
}

/// Slips of a few tokens: a like name, a lost exponent or weight, off by one, a stray factor.
const PHRASES: [(&str, &str); 7] = [
    ("size(c)", "n"),
    ("z(c)", "z"),
    ("^2", ""),
    ("- 1)", ")"),
    ("size(c)^2 / n^2", "1"),
    ("size(c) / n", "1"),
    ("sum(", "2 * sum("),
];

fn replacement(token: &str, previous: &str, next: &str) -> Option<String> {
    let other = match token {
        _ if next == "in" => return None,
        "+" => "-",
        "-" if matches!(previous, "==" | "(") => "",
        "-" => "+",
        "*" => "/",
        "/" => "*",
        ">=" => "<=",
        "<=" => ">=",
        "n" if next != "(" => "r",
        "r" | "b" => "n",
        "s" => "t",
        "t" => "s",
        "l" => "k",
        "treated" => "control",
        "control" => "treated",
        _ => {
            return token
                .parse::<u32>()
                .ok()
                .map(|number| (number + 1).to_string());
        }
    };
    Some(other.to_owned())
}

/// Every well-typed mutant of the `check` of each claim that has no `expect`: a token changed, or
/// also a phrase.
pub fn of(source: &str, with_phrases: bool) -> Vec<Mutant> {
    let file = Claims::load(source).unwrap();
    let uncommented: Vec<_> = file
        .text()
        .lines()
        .filter(|line| !line.starts_with('#'))
        .collect();
    let (mut definitions, mut mutants) = (String::new(), Vec::new());
    for item in uncommented
        .chunk_by(|_, next| next.starts_with(' '))
        .map(|lines| lines.join("\n") + "\n")
    {
        let Some((head, check)) = item.split_once("  check ") else {
            definitions += &item;
            continue;
        };
        let (claim, tokens) = (head.split(' ').nth(1).unwrap(), tokens(check));
        let word = |index: usize| tokens.get(index).map_or("", |(_, token)| *token);
        let last_line = tokens
            .iter()
            .rposition(|(_, token)| *token == "==")
            .filter(|_| !check.contains("iff") && !check.contains(">="));
        let (mut open, mut seen) = (Vec::new(), Vec::new());
        for (index, &(start, token)) in tokens
            .iter()
            .enumerate()
            .filter(|_| !head.contains("  expect "))
        {
            let (previous, next) = (word(index.wrapping_sub(1)), word(index + 1));
            match token {
                "(" => open.push(matches!(previous, "E" | "Var" | "Cov" | "Pr")),
                ")" => drop(open.pop()),
                _ => {}
            }
            let phrases = PHRASES
                .iter()
                .filter(|(old, _)| with_phrases && check[start..].starts_with(old));
            let phrases = phrases.map(|&(old, new)| (old, new.to_owned()));
            for (old, new) in replacement(token, previous, next)
                .map(|new| (token, new))
                .into_iter()
                .chain(phrases)
            {
                let text = format!(
                    "{definitions}{head}  check {}{new}{}",
                    &check[..start],
                    &check[start + old.len()..]
                );
                let change = format!("{previous} [{old}→{new}] {next}");
                seen.push(change.clone());
                let change = format!(
                    "{change} #{}",
                    seen.iter().filter(|earlier| **earlier == change).count()
                );
                let in_closed_form =
                    last_line.is_some_and(|last| index > last) && !open.contains(&true);
                if Claims::parse("mutant", &text).is_ok() {
                    mutants.push(Mutant {
                        claim: claim.to_owned(),
                        change,
                        in_closed_form,
                        text,
                    });
                }
            }
        }
    }
    mutants
}
