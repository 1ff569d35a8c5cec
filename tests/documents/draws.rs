//! A page about a sample that is drawn, with its notation.

use neyman::{Claims, Format, Report, Scope, Table, TableOptions};

use crate::support::{one_thread, read, verdicts};

const NOTATION: &str = r"data v[units]
draw s[i in naturals] from k in units with replacement
index $k$ in units
index $i$, $j$ in 1..m
symbol $N$ = n
symbol $m$ = m
symbol $y_k$ = v[k]
symbol $y_{s_i}$ = v[s[i]]
symbol $s_i = k$ = s[i] == k
part for m in naturals
";

fn page(displays: &str) -> String {
    format!(
        r"\[ \mu = \frac1N \sum_{{k=1}}^N y_k, \qquad \sigma^2 = \frac1N \sum_{{k=1}}^N (y_k - \mu)^2 . \]
Draw the units $s_1, \dots, s_m$ with replacement, and let
\[ \bar y = \frac1m\sum_{{i=1}}^m y_{{s_i}} . \]
{displays}
"
    )
}

fn document(page: &str, notation: &str) -> Claims {
    read("p.tex", page, notation).unwrap_or_else(|error| panic!("{error}"))
}

fn proved(page: &str, notation: &str) -> Report {
    neyman::prove(&[document(page, notation)], Scope::new(4, 2), &one_thread()).unwrap()
}

#[test]
fn the_mean_and_variance_are_proved_for_all_sizes() {
    let displays = r"\[ E(\bar y) = \mu \]
        \[ \operatorname{Var}(\bar y) = \frac{1}{m^2} \sum_i \sum_j \operatorname{Cov}(y_{s_i}, y_{s_j}) = \frac{\sigma^2}{m} \]
        \[ T = \sum_i y_{s_i} \] \[ E(T) = m \mu \]";
    let report = proved(&page(displays), NOTATION);
    assert_eq!(verdicts(&report), "proved proved proved proved");
    assert!(
        report
            .claims
            .iter()
            .all(|link| link.covers.as_ref().unwrap().all_sizes)
    );
    let chance = page(r"\[ P(s_i = k) = \frac1N \] \[ P(s_i = k) = \frac1m \]");
    assert_eq!(verdicts(&proved(&chance, NOTATION)), "proved refuted");
}

#[test]
fn a_law_may_be_in_the_symbols_of_the_page() {
    let notation = r"data v[units] data x[units]
        draw s[i in naturals] from k in units by $x_k$ with replacement
        index $k$ in units  index $i$ in naturals
        symbol $x_k$ = x[k]  symbol $y_k$ = v[k]  symbol $x_{s_i}$ = x[s[i]]  symbol $y_{s_i}$ = v[s[i]]
        part assume all(x[k] > 0 for k in units)";
    let page =
        r"\[ E(y_{s_i} / x_{s_i}) = \frac{\sum_k y_k}{\sum_k x_k} \] \[ E(y_{s_i}) = \sum_k y_k \]";
    assert_eq!(verdicts(&proved(page, notation)), "proved refuted");
}

#[test]
fn a_slip_is_refuted_and_patched_in_the_letters_of_the_page() {
    let slips = [
        (r"\sigma^2", r"\frac{\sigma^2}{m}"),
        (
            r"\left(1 - \frac{m}{N}\right) \frac{\sigma^2}{m}",
            r"\frac{\sigma^2}{m}",
        ),
        (r"\frac{\sigma^2}{N}", r"\frac{\sigma^2}{m}"),
    ];
    // Most texts call the size of the sample n, which in the language is that of the population.
    for letter in ["m", "n"] {
        let spelled = |text: &str| {
            ["{m}", "1m", "^m", "_m", "$m$"]
                .iter()
                .fold(text.to_owned(), |text, old| {
                    text.replace(old, &old.replace('m', letter))
                })
        };
        let stating = |side| {
            spelled(&page(&format!(
                r"\[ \operatorname{{Var}}(\bar y) = {side} \]"
            )))
        };
        for (slip, correction) in slips {
            let file = [document(&stating(slip), &spelled(NOTATION))];
            let report = neyman::repair(&file, Scope::new(4, 2), &one_thread()).unwrap();
            assert_eq!(verdicts(&report), "refuted");
            let patches =
                Vec::from_iter(report.claims[0].repairs.iter().map(|repair| &repair.source));
            assert!(
                patches.contains(&&stating(correction)),
                "{slip}: {patches:#?}"
            );
        }
    }
}

#[test]
fn a_sum_cannot_take_the_size_of_the_sample_for_its_own_letter() {
    let page = page(r"\[ \sum_{m=1}^2 E(\bar y) = 2 \mu \]");
    assert_eq!(verdicts(&proved(&page, NOTATION)), "unread");
}

#[test]
fn the_size_of_the_sample_cannot_take_the_name_of_the_number_of_units() {
    let notation = "symbol $N$ = n\nsymbol $n$ = n\npart for n in naturals\n";
    assert_eq!(verdicts(&proved(r"\[ 2 N = 2 n \]", notation)), "unread");
}

#[test]
fn the_translation_keeps_the_draw_and_is_checked_on_a_population() {
    let document = [document(
        &page(r"\[ \operatorname{Var}(\bar y) = \frac{\sigma^2}{m} \]"),
        NOTATION,
    )];
    let text = document[0].text();
    assert!(text.contains("\ndraw s[i in naturals] from k in units with replacement\n"));
    assert!(text.contains("== sigma2 / m\n"), "{text}");
    assert!(
        document[0]
            .render(Format::Latex)
            .unwrap()
            .contains("with replacement")
    );
    let mut options = TableOptions::default();
    options.declare(&document);
    let table = Table::parse("t", b"v\n1\n3\n4\n9\n", &options).unwrap();
    for file in [document[0].clone(), Claims::parse("shown", text).unwrap()] {
        let report = neyman::check(&table, &[file], &one_thread()).unwrap();
        assert_eq!(verdicts(&report), "holds");
        // (1 + 9 + 16 + 81) / 4 - (17 / 4)^2, for m = 1
        assert_eq!(
            report.claims[0].value.as_ref().unwrap().to_string(),
            "139/16"
        );
    }
}
