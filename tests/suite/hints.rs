//! A message shows the user's own text, at its own line and column, with the likely fix.

use neyman::{Claims, Error, Premises, Question, Verdict};

use crate::support::{check, claims, fast, question, table, value};

#[test]
fn derive_blames_the_argument_that_is_wrong() {
    for (expression, binders, assumption, design, place, help) in [
        (
            "Var(Dx)",
            "s in arms",
            "r == 2",
            "fixed",
            ("expression", 5),
            "did you mean `D`?",
        ),
        (
            "Var(D) + s",
            "s in arms",
            "r == 2",
            "fixed",
            ("expression", 10),
            "but this is an arm",
        ),
        (
            "Var(D)",
            "s in arm",
            "r == 2",
            "fixed",
            ("--for", 6),
            "takes 1 argument",
        ),
        (
            "Var(D)",
            "s in arms",
            "2 < rr",
            "fixed",
            ("--assume", 5),
            "`rr` is not defined",
        ),
        (
            "Var(D)",
            "s in arms",
            "r == 2",
            "bernoulli(qq)",
            ("--design", 11),
            "`qq` is not defined",
        ),
        (
            "Var(D)",
            "s in arms",
            "r == 2",
            "srs(2)",
            ("--design", 1),
            "`balanced(2 / n) complete`",
        ),
    ] {
        let mut premises = Premises::default();
        (premises.binders, premises.assumptions) =
            (vec![binders.to_owned()], vec![assumption.to_owned()]);
        let Err(Error::Language(error)) =
            neyman::derive(&question(expression, design), &premises, &fast())
        else {
            panic!("{expression} was read");
        };
        assert_eq!(
            (error.file(), error.line(), error.column()),
            (Some(place.0), Some(1), Some(place.1))
        );
        assert!(error.to_string().contains(help), "{error}");
    }
}

#[test]
fn a_name_that_is_nearly_right_gets_its_fix() {
    for (text, help) in [
        ("let a = median(n)", "`median` needs a `for`"),
        ("let a = rank(n)", "write `rank(w, x for k in units)`"),
        (
            "let a = nth(n for k in units)",
            "write `nth(1, x for k in units)`",
        ),
        (
            "let a = variance(Y, units)",
            "`use basics` brings in `variance(f, c)`",
        ),
        (
            "let a = variance",
            "`use basics` brings in `variance(f, c)`",
        ),
        ("let a = V_neymann", "`use classics` brings in `V_neyman"),
        (
            "claim c design srs(2) check true",
            "`balanced(2 / n) complete`",
        ),
        ("claim c design complete check true", "`balanced complete`"),
    ] {
        let error = Claims::parse("f", text).unwrap_err().to_string();
        assert!(error.contains(help), "{error}");
    }
    let three = table("y1,y2\n1,2\n3,5\n0,4\n");
    let error = neyman::eval(&three, &Question::new("Var(D)"), &fast()).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("`--claims classics` brings in `D`"),
        "{error}"
    );
    // The design that is offered draws each of the three samples of two.
    let is_a_sample_of_two = "Pr(count(units, arm(2)) == 2) == 1 and assignments == 3";
    assert_eq!(
        value(&three, is_a_sample_of_two, "balanced(2 / n) complete"),
        "true"
    );
}

#[test]
fn a_report_gives_columns_in_characters() {
    let (two, text) = (
        table("y1,y2\n1,2\n3,5\n"),
        "let σ = 1\n claim c check n == 2 ==  σ +\n 2 == 2",
    );
    let report = check(&two, text, &fast());
    let faulty = &report.faulty_lines[0];
    assert_eq!((report.line, report.column), (2, 8));
    assert_eq!(
        (faulty.line, faulty.column, &*faulty.text),
        (2, 27, "σ + 2")
    );

    let report = neyman::check(
        &two,
        &[claims("let σ = 2 claim c check 0 < 1/(n − σ) # so")],
        &fast(),
    )
    .unwrap();
    assert_eq!(report.claims[0].verdict, Verdict::Undefined);
    let undefined = report.claims[0]
        .witness
        .as_ref()
        .unwrap()
        .undefined
        .as_ref()
        .unwrap();
    assert_eq!((undefined.column, &*undefined.text), (29, "1/(n − σ)"));
}
