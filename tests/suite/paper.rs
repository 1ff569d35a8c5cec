//! The bundled files, at the default scope.

use neyman::{ClaimReport, Claims, Report, Scope, Status, Verdict};

use crate::generate::{Generator, Style};
use crate::support::{APPENDICES, CLASSICS, MAIN_TEXT, check, fast, prove, reference, table};

fn passed(report: &Report) -> &[ClaimReport] {
    assert_eq!(report.status(), Status::Passed);
    &report.claims
}

#[test]
fn the_main_text_is_proved_apart_from_its_errata_and_one_equality_condition() {
    let claims = passed(&MAIN_TEXT);
    let tested: Vec<_> = claims
        .iter()
        .filter(|claim| claim.verdict == Verdict::Tested)
        .map(|claim| claim.name.as_str())
        .collect();
    assert_eq!(tested, ["eq36_first_equality_corrected"]);
    for (name, units) in [
        ("theorem5_variance_printed", 5),
        ("eq40_ht_printed", 5),
        ("lemma7_printed", 6),
    ] {
        let witness = claims
            .iter()
            .find(|claim| claim.name == name)
            .unwrap()
            .witness
            .as_ref()
            .unwrap();
        assert_eq!(
            table(witness.table.as_ref().unwrap()).units(),
            units,
            "{name}"
        );
    }
    let errata = include_str!("../../docs/errata.md");
    for claim in claims.iter().filter(|claim| claim.witness.is_some()) {
        assert!(
            errata.contains(&claim.name),
            "the errata omit {}",
            claim.name
        );
    }
}

#[test]
fn the_appendices_have_three_false_lines() {
    let claims = passed(&APPENDICES);
    let failing = claims
        .iter()
        .filter(|claim| claim.verdict != Verdict::Proved);
    let faulty: Vec<_> = failing
        .map(|claim| (claim.name.as_str(), claim.faulty_lines[0].number))
        .collect();
    assert_eq!(
        faulty,
        [
            ("eq50_printed", 5),
            ("eq58_printed", 9),
            ("eq72_printed", 3)
        ]
    );
}

#[test]
fn the_classics_are_all_proved_and_need_their_divisor() {
    assert!(
        passed(&CLASSICS)
            .iter()
            .all(|claim| claim.verdict == Verdict::Proved)
    );
    let classics = Claims::load("classics").unwrap();
    let claim = classics
        .text()
        .split("\n\n")
        .find(|item| item.contains("claim post_stratification "))
        .unwrap();
    let with_divisor_n = format!("use classics {}", claim.replace("_nm1", "_n"));
    assert_eq!(
        prove(&with_divisor_n, Scope::new(5, 2)).verdict,
        Verdict::Refuted
    );
}

/// The two values were found by an independent enumeration.
#[test]
fn theorem_5_is_false_on_the_shipped_table() {
    let paper = Claims::load("hss2015").unwrap();
    let printed = paper
        .text()
        .split("\n\n")
        .find(|item| item.starts_with("claim theorem5_variance_printed"))
        .unwrap();
    for options in [fast(), reference()] {
        let report = check(
            &table(include_str!("../../fixtures/tables/five_units.csv")),
            &format!("use hss2015 {printed}"),
            &options,
        );
        assert_eq!(
            report
                .witness
                .unwrap()
                .values
                .iter()
                .map(ToString::to_string)
                .collect::<Vec<_>>(),
            ["4/75", "52/675"]
        );
    }
}

#[test]
fn both_evaluators_give_every_bundled_claim_the_same_verdict() {
    let sources = ["hss2015", "hss2015_proofs", "classics"].map(|name| Claims::load(name).unwrap());
    for (seed, (sizes, arms)) in [
        (&[2, 3][..], 2),
        (&[5], 2),
        (&[4], 3),
        (&[2, 2, 2], 2),
        (&[1, 3], 2),
    ]
    .into_iter()
    .enumerate()
    .take(crate::support::costly(5))
    {
        let table = table(&Generator::new(seed as u64, Style::Any).table(sizes, arms, false));
        let [fast, slow] =
            [fast(), reference()].map(|options| neyman::check(&table, &sources, &options).unwrap());
        for (fast, slow) in fast.claims.iter().zip(&slow.claims) {
            assert_eq!(
                (fast.verdict, &fast.value, &fast.steps),
                (slow.verdict, &slow.value, &slow.steps),
                "{}",
                fast.name
            );
            assert!(fast.as_expected, "{} on {sizes:?}", fast.name);
        }
    }
}
