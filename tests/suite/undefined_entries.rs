//! A vector or a matrix is undefined if any part of it is, whichever entries are then read.

use neyman::{Error, Scope, Verdict};

use crate::support::{claims, eval, fast, prove, reference, table, table_with, value};

const THREE: &str = "y1,y2,treatment\n1,2,y1\n3,5,y2\n0,4,y2\n";
/// It has no entries on a table with two arms.
const EMPTY: &str = "[1 for i in 3..r]";

/// Each is 1, or true, when `HOLE` is 1, and has a part that is not read.
const WITH_A_HOLE: [&str; 30] = [
    "[1, HOLE][1]",
    "[[1, 2], [3, HOLE]][1, 1]",
    "[[1, 2], [3, HOLE]][1][1]",
    "dot([[1, 0], [3, HOLE]][1], [1, 1])",
    "det(outer([[1], [HOLE]][1], [1]))",
    "(2 * [[1, 2], [3, HOLE]][1])[1] - 1",
    "[if i == 1 then 1 else HOLE for i in 1..n][1]",
    "size([HOLE])",
    "size([[1, HOLE]])",
    "trace([[1, HOLE], [1, 0]])",
    "([[1, 0], [0, HOLE]] * [1, 1])[1]",
    "transpose([[1, HOLE]])[1, 1]",
    "size(inverse([[1 - 0 * HOLE]]))",
    "E([1, HOLE])[1]",
    "[1, HOLE] != [2, 1]",
    "not [1] == [2] == [HOLE]",
    "1 + size(HOLE * EMPTY)",
    "1 + dot(EMPTY / HOLE, EMPTY)",
    "1 + dot(-(HOLE * EMPTY) + EMPTY, EMPTY)",
    "HOLE * EMPTY == EMPTY",
    "size(outer([HOLE], EMPTY))",
    "1 + size(outer(EMPTY, [HOLE]))",
    "1 + size(Cov(EMPTY, [HOLE]))",
    "1 + size(if HOLE > 0 then EMPTY else EMPTY)",
    "1 + size(sum(EMPTY for j in 1..HOLE))",
    "1 + size(E(EMPTY | HOLE > 0))",
    "det(HOLE * identity(r - 2))",
    "size([HOLE * EMPTY] * EMPTY)",
    "sum(1 for i in 1..size([HOLE]))",
    "identity(size([HOLE]))[1, 1]",
];

fn filled(text: &str, hole: &str) -> String {
    text.replace("HOLE", hole).replace("EMPTY", EMPTY)
}

#[test]
fn an_entry_that_is_not_read_is_still_evaluated() {
    let three = table(THREE);
    for text in WITH_A_HOLE {
        let defined = value(&three, &filled(text, "(1 / (n - 2))"), "bernoulli");
        assert!(defined == "1" || defined == "true", "{text}: {defined}");
        for options in [fast(), reference()] {
            let found = eval(
                &three,
                &filled(text, "(1 / (n - 3))"),
                "bernoulli",
                &options,
            );
            assert!(
                matches!(found, Err(Error::Undefined(_))),
                "{text}: {found:?}"
            );
        }
    }
}

#[test]
fn a_vector_that_is_the_answer_is_undefined_too() {
    for text in ["[[1], [1 / 0]][1]", "1 / 0 * EMPTY", "size(inverse([[0]]))"] {
        let found = eval(&table(THREE), &filled(text, ""), "bernoulli", &fast());
        assert!(
            matches!(found, Err(Error::Undefined(_))),
            "{text}: {found:?}"
        );
    }
    let lacking = table_with("Z,Y\n0,1\n1,NA\n1,2\n", |options| {
        (options.keep_missing, options.sharp_null) = (true, Some("0".to_owned()));
    });
    let found = eval(
        &lacking,
        "[y[k, arm(1)] for k in units][1]",
        "bernoulli",
        &fast(),
    );
    assert!(matches!(found, Err(Error::Undefined(_))), "{found:?}");
}

#[test]
fn no_proof_passes_over_such_an_entry() {
    for (claim, verdict) in [
        ("check [1, 1/0][1] == 1", Verdict::Undefined),
        ("check trace([[1, 1/0], [1, 1]]) == 2", Verdict::Undefined),
        ("check [1, 1 / (n - 7)][1] == 1", Verdict::Undefined),
        (
            "for i in 1..size([1 / (n - 7)]) check i == 1",
            Verdict::Undefined,
        ),
        (
            "for k in units check [1, 1 / T[k, arm(1)]][1] == 1",
            Verdict::Undefined,
        ),
        ("check [1, 1 / (n - 1)][1] == 1", Verdict::Proved),
    ] {
        assert_eq!(
            prove(&format!("claim c {claim}"), Scope::default()).verdict,
            verdict,
            "{claim}"
        );
    }
}

#[test]
fn a_guard_still_spares_a_vector_and_its_length_is_not_random() {
    let (three, treated) = (table(THREE), "count(units, arm(2))");
    let v = format!("[1, 1 / {treated}]");
    for (text, expected) in [
        (format!("E(if {treated} > 0 then {v}[1] else 0)"), "7/8"),
        (
            format!("E((identity(size({v})) * {v})[1] | {treated} > 0)"),
            "1",
        ),
        (
            format!("E(sum(i for i in 1..size({v})) | {treated} > 0)"),
            "3",
        ),
        (
            "size([Y[k] for k in units] + [T[k, arm(2)] for k in units])".to_owned(),
            "3",
        ),
        (format!("n - size({v})"), "1"),
    ] {
        assert_eq!(value(&three, &text, "bernoulli"), expected, "{text}");
    }
}

#[test]
fn lengths_that_differ_are_bad_input_even_where_they_are_not_read() {
    let text = "claim c check [1, dot([1 for k in units], [1, 2])][1] == 1";
    let found = neyman::prove(&[claims(text)], Scope::default(), &fast());
    assert!(
        found
            .unwrap_err()
            .to_string()
            .contains("lengths do not match")
    );
}
