//! What formulas mean, and what is said about those that mean nothing.

use neyman::{Claims, Error, Verdict};

use crate::generate::{Generator, Style};
use crate::support::{self, check, fast, folder, reference, seeds, table, value};

const TABLE: &str = "block,y1,y2\na,1,2\nb,3,5\na,4,-1\nb,0,1/2\nb,2,2\n";

#[test]
fn formulas_have_their_documented_values() {
    for (formula, expected) in [
        ("0.1 + 0.2", "3/10"),
        ("-2^2 + 2^3^2 + 2^-1", "1017/2"),
        ("12 / 3 / 2 - 1 - 1", "0"),
        ("mod(-7, 3) + 10 * mod(7, -3) + 100 * floor(-1/2)", "-118"),
        (
            "binom(5, 2) + binom(2, 5) + binom(5, -1) + binom(-2, 2) + factorial(4) + 0^0",
            "38",
        ),
        ("1 < 2 <= 2 != 3 and not 1 > 2", "true"),
        ("false and true or true", "true"),
        ("false implies 1 / 0 == 1", "true"),
        ("if n == 5 then 1 else 1 / 0", "1"),
        (
            "any(1 / (2 - i) > 0 for i in 1..3) and not all(1 / (2 - i) < 0 for i in 1..3)",
            "true",
        ),
        ("sum(i for i in 3..2) + prod(i for i in 3..2)", "1"),
        ("sum(i * j for i in 1..3, j in i..3 if i != j)", "11"),
        ("sum(size(b) for b in blocks) + b", "7"),
        (
            "sum(position(k) * y[k, arm(1)] for k in units if size(block(k)) == 3)",
            "9",
        ),
        (
            "max(y[k, s] for k in units, s in arms) − min(3, 4) × 2 ≤ -1",
            "true",
        ),
        (
            "sum(1 / (y[k, arm(1)] - y[l, arm(1)])^2 for k in units, l in units if l != k) > 0",
            "true",
        ),
        ("E(count(units, arm(1)) | count(units, arm(2)) == 2)", "3"),
        (
            "Var(E(sum(Y[k] for k in units) | count(units, arm(1))))",
            "25/144",
        ),
        (
            "Pr(if count(units, arm(1)) == 2 then true else 1 / (count(units, arm(1)) - 2) == 1)",
            "1",
        ),
    ] {
        assert_eq!(
            value(&table(TABLE), formula, "balanced"),
            expected,
            "{formula}"
        );
    }
}

#[test]
fn an_undefined_value_is_never_cancelled() {
    let zero = "(count(units, arm(1)) - 2)";
    for formula in [
        "0 * (1 / 0)".to_owned(),
        "mod(1, 0) + 0^-1".to_owned(),
        "1 > 2 > 1 / 0".to_owned(),
        format!("E({zero} / {zero})"),
        format!("Var(1 / {zero} - 1 / {zero})"),
        format!("E((1 / {zero})^0)"),
        format!("E(sum(1 / (1 / {zero}) for k in units))"),
        // The second inner sum is remembered from the first, so its own name is never run over.
        "E(sum(sum(y[l, arm(1)] / T[k, arm(1)] for l in units) for k in units) + sum(2 * sum(y[m, arm(1)] / T[j, arm(1)] for m in units) for j in units))".to_owned(),
        "E(1 | count(units, arm(1)) == 9)".to_owned(),
        "min(i for i in 1..0)".to_owned(),
        "E(count(units, arm(3))) == 0 or true".to_owned(),
    ] {
        for options in [fast(), reference()] {
            let result = support::eval(&table(TABLE), &formula, "balanced", &options);
            assert!(
                matches!(result, Err(Error::Undefined(_))),
                "{formula}: {result:?}"
            );
        }
    }
}

#[test]
fn definitions_shadow_and_take_random_arguments() {
    let text = "use hss2015
        let before = n
        let n = 100
        let n(c) = size(c)
        let z = 7
        let σ2(x) = E(x^2) - E(x)^2
        let twice(x) = sum(x for k in 1..2)
        claim c for r in blocks, k in r, s in arms
          check before == 5 and n == 100 and n(r) >= 2 and z == 7 and z(r) <= 1
            and σ2(Y[k]) == Var(Y[k]) and twice(twice(y[k, s])) == 4 * y[k, s]";
    for options in [fast(), reference()] {
        assert_eq!(check(&table(TABLE), text, &options).verdict, Verdict::Holds);
    }
}

#[test]
fn formulas_that_differ_only_in_which_name_they_use_are_kept_apart() {
    let text = "claim c for k in units check \
        sum(sum(y[k, arm(1)] for l in units) for s in arms) == 2 * n * y[k, arm(1)] and sum(sum(y[l, arm(1)] for l in units) for s in arms) == 20";
    assert_eq!(check(&table(TABLE), text, &fast()).verdict, Verdict::Holds);
}

#[test]
fn a_random_assumption_must_hold_on_every_assignment() {
    let verdict = |assumption: &str| {
        check(
            &table(TABLE),
            &format!("claim c for c in blocks, s in arms assume {assumption} check size(c) == 2"),
            &fast(),
        )
        .verdict
    };
    assert_eq!(
        ["count(c, s) == 1", "count(c, s) >= 1", "count(c, s) >= 2"].map(verdict),
        [Verdict::Holds, Verdict::Refuted, Verdict::Skipped]
    );
}

#[test]
fn errors_name_the_place_the_cause_and_the_fix() {
    for (line, message, help) in [
        ("let a = 2 r", "an operator is missing", "`2 * r`"),
        ("let a = r(r - 1)", "not a function", "`r * (r - 1)`"),
        (
            "let z = 1 let z(c) = size(c) let a = z(r - z)",
            "expected a set of units",
            "`z * (r - z)`",
        ),
        (
            "let a = (n - 1)(n + 1)",
            "an operator is missing",
            "`(n - 1) * (…)`",
        ),
        ("let a = nr", "not defined", "`n * r`"),
        (
            "let sigma2 = 1 let a = sigam2",
            "not defined",
            "did you mean `sigma2`?",
        ),
        ("let a = var(1)", "not defined", "did you mean `Var`?"),
        (
            "let a = sum(y[s, k] for k in units, s in arms)",
            "expected a unit",
            "write `y[k, s]`",
        ),
        (
            "let f(c, s) = count(c, s) let a = f(arm(1), units)",
            "expected a set",
            "write `f(units, arm(1))`",
        ),
        ("let f(k) = y[k, 1]", "expected an arm", "`arm(1)`"),
        ("let a = sd(2)", "not defined", "`sqrt(Var(x))`"),
        ("let a = n^(1/2)", "whole number", "`sqrt(x)`"),
        ("let a = n²", "U+00B2", "`^2`"),
        ("let a = n ** 2", "not an operator", "`^`"),
        ("let a = E(n > 1)", "expected a number", "`Pr(n > 1)`"),
        (
            "let a = all(k < l for k in units, l in units)",
            "`==` and `!=` only",
            "position(k)",
        ),
        ("let a = true iff true iff true", "do not chain", "brackets"),
        ("let a = (1 + 2", "never closed", "`)`"),
        ("let f(x) = f(x)", "not defined", "before it is used"),
        ("let a = 1 let a = 2", "already names", "line 3"),
        ("claim c check n = 5", "found `=`", "`==`"),
        ("claim c check n", "expected a truth value", "=="),
        ("claim c assume n > 1 chekc n > 1", "chekc", "`check`"),
        (
            "claim c design balanced clusterd check true",
            "clusterd",
            "did you mean `clustered`?",
        ),
        (
            "claim c given count(units, s) > 0 for s in arms check true",
            "`s`",
            "",
        ),
        ("claim c \"title check true", "never closed", "\""),
        ("use hss2016", "no claim file", "did you mean `hss2015`?"),
    ] {
        let error = Claims::parse("f.claims", format!("# A comment.\n\n{line}\n")).unwrap_err();
        let shown = error.to_string();
        assert!(
            error.message().contains(message) || shown.contains(message),
            "{shown}"
        );
        assert!(
            shown.contains(help)
                && shown.contains("f.claims:3:")
                && shown.contains('^')
                && error.line() == Some(3),
            "{shown}"
        );
    }
}

#[test]
fn claim_files_read_the_same_in_any_encoding() {
    let text = "# Sävje\nclaim c \"é\"\n  check 2 × 3 == 6 # x\n  and 1 == 2\n";
    let utf16: Vec<u8> = format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let windows: Vec<u8> = text
        .replace('\n', "\r\n")
        .chars()
        .map(|letter| letter as u8)
        .collect();
    for bytes in [
        utf16,
        windows,
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r").into(),
    ] {
        assert_eq!(Claims::parse("f", bytes).unwrap().text(), text);
    }
}

#[test]
fn use_brings_definitions_but_no_claims_and_refuses_a_cycle() {
    let folder = folder(&[
        (
            "main.claims",
            "use \"defs.claims\" claim mine check two == 2",
        ),
        ("defs.claims", "let two = 2 claim theirs check false"),
        ("a.claims", "use \"b.claims\""),
        ("b.claims", "\nuse \"./a.claims\""),
    ]);
    assert_eq!(
        Vec::from_iter(
            Claims::load(folder.path().join("main.claims"))
                .unwrap()
                .claim_names()
        ),
        ["mine"]
    );
    let error = Claims::load(folder.path().join("a.claims")).unwrap_err();
    assert!(
        error.message().contains("cycle") && error.line() == Some(2),
        "{error}"
    );
}

#[test]
fn no_bytes_make_the_parser_panic() {
    let pieces = [
        "(", ")", "[", "]", ",", "|", "\"", "\\", "..", "^", "-", " for ", " in ", " if ", "let ",
        "claim ", "1e", ".", "é", "\u{302}", "\n", "#", "\0", "==", "\u{feff}",
    ];
    let mut accepted = 0;
    for seed in seeds(3000) {
        let mut generator = Generator::new(seed, Style::Any);
        let mut bytes = format!(
            "claim c \"t\" design {} check {}",
            generator.design(),
            generator.truth(2, true)
        )
        .into_bytes();
        for _ in 0..generator.random.u8(..4) {
            let (at, piece, byte) = (
                generator.random.usize(..=bytes.len()),
                generator.pick(&pieces),
                generator.random.u8(..),
            );
            let cut = at..bytes.len().min(at + generator.random.usize(..4));
            bytes.splice(
                cut,
                if generator.random.u8(..4) == 0 {
                    vec![byte]
                } else {
                    piece.into()
                },
            );
        }
        if seed % 10 == 0 {
            generator.random.fill(&mut bytes);
        }
        match Claims::parse("f", &bytes) {
            Ok(claims) => accepted += u32::from(claims.render(neyman::Format::Latex).is_ok()),
            Err(error) => assert!(error.to_string().starts_with('f'), "{error}"),
        }
    }
    assert!(accepted > 500, "only {accepted} files were valid");
}
