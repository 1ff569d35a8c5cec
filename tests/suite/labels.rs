//! Flags that name a table's labels, through the command line.

use crate::support::{binary, finish, folder};

const TRIAL: &str = "Z,Y\ntreated,4\ncontrol,7\ncontrol,1\ncontrol,2\n";
const DRUG: &str = "Z,Y\ndrug,4\nplacebo,7\nplacebo,1\nplacebo,2\n";
const BLOCKED: &str = "block,Z,Y\na,0,4\na,1,7\na,1,1\nb,0,2\nb,0,9\nb,1,3\n";
const SIZES: &str = "[[E(count(c, s)) for s in arms] for c in blocks]";

/// The value, and all that went to standard error.
fn eval(csv: &str, expression: &str, flags: &[&str]) -> (String, String) {
    let folder = folder(&[]);
    let mut command = binary(folder.path());
    command.args([
        "eval",
        "-",
        expression,
        "--sharp-null",
        "--design=fixed",
        "--claims=tests",
    ]);
    let done = finish(command.args(flags), csv);
    (
        done.out.split(" ≈").next().unwrap().trim().to_owned(),
        done.err,
    )
}

#[test]
fn arm_sizes_are_matched_by_label() {
    for (csv, lists, sizes) in [
        (TRIAL, &["Treated=1,control=3"][..], "[3, 1]"),
        (TRIAL, &["treated=1,unused=0,control=3"], "[3, 1]"),
        ("Z,Y\nTRUE,1\nFALSE,2\nTRUE,4\n", &["1=2,0=1"], "[1, 2]"),
        (
            "Z,Y\n\"x=1,y:2\",1\nb,2\nb,4\n",
            &["\"x=1,y:2\"=2,b=1"],
            "[1, 2]",
        ),
        ("Z,Y\n0,1\n1,2\n0,4\n0,5\n", &["n1=1,n0=3"], "[3, 1]"),
        (DRUG, &["treated=1,control=3"], "[1, 3]"),
        (BLOCKED, &["1,2", "3,0"], "[1, 2, 3, 0]"),
        (BLOCKED, &["b:1,2", "a:3,0"], "[3, 0, 1, 2]"),
        (BLOCKED, &["b:1=1,0=2", "a:0=3,1=0"], "[3, 0, 2, 1]"),
    ] {
        let flags: Vec<_> = lists
            .iter()
            .flat_map(|list| ["--arm-sizes", list])
            .collect();
        let (value, said) = eval(csv, SIZES, &flags);
        assert_eq!(
            value.replace("], [", ", "),
            format!("[{sizes}]"),
            "{lists:?}: {said}"
        );
    }
}

#[test]
fn labels_that_match_nothing_are_noted_and_doubtful_ones_refused() {
    let (value, said) = eval(TRIAL, SIZES, &["--arm-sizes=n0=3,n1=1"]);
    assert!(
        value == "[[3, 1]]" && said.contains("taken in their order"),
        "{value}{said}"
    );
    for (csv, flags, cause) in [
        (
            TRIAL,
            &["--arm-sizes=treated=1,contrl=3"][..],
            "names `contrl`",
        ),
        (
            TRIAL,
            &["--arm-sizes=treated=4"],
            "no size for the arm `control`",
        ),
        (TRIAL, &["--arm-sizes=treated=1,Treated=3"], "only once"),
        (TRIAL, &["--arm-sizes=treated=1,3"], "every size"),
        (
            BLOCKED,
            &["--arm-sizes=treated=1,control=2"],
            "the arms are `0`, `1`",
        ),
        (
            DRUG,
            &["--arm-sizes=control=3,treated=1"],
            "names `control`",
        ),
        (TRIAL, &["--arm-sizes=n1=1,n0=3"], "names `n1`"),
        (BLOCKED, &["--arm-sizes=b:1,2"], "no size for the block `a`"),
        (
            BLOCKED,
            &["--arm-sizes=b:1,2", "--arm-sizes=1,2"],
            "some lists only",
        ),
    ] {
        let (value, said) = eval(csv, SIZES, flags);
        assert!(
            value.is_empty() && said.contains(cause),
            "{flags:?}: {said}"
        );
    }
}

#[test]
fn levels_and_quoted_names_order_the_arms() {
    let doses = "Z,Y\nhigh,4\nhigh,7\nlow,1\nlow,2\n";
    let cut = "Z,Y\n\"(10,15]\",4\n\"(10,15]\",7\n\"(5,10]\",1\n\"(5,10]\",2\n";
    for (csv, flag) in [
        (doses, "--levels=z=none,low,high"),
        (cut, "--levels=Z=\"(5,10]\",\"(10,15]\""),
        (cut, "--arms=\"(5,10]\",\"(10,15]\""),
    ] {
        assert_eq!(eval(csv, "p_value(D)", &[flag]).0, "1/6", "{flag}");
    }
    let factors = "A,\"B, mg\",Y\nlow,x,1\nlow,y,2\nhigh,x,30\nhigh,y,4\n";
    let flags = [
        "--treatment=A,\"B, mg\"",
        "--levels=A=low,high",
        "--levels=\"B, mg\"=y,x",
    ];
    assert_eq!(
        eval(
            factors,
            "observed([arm_mean(Y, units, s) for s in arms])",
            &flags
        )
        .0,
        "[2, 1, 4, 30]"
    );
    for (flag, cause) in [
        ("--levels=Z=low", "`high` is not among"),
        ("--levels=W=a", "names `W`"),
        ("--levels=Z", "like dose="),
    ] {
        assert!(eval(doses, "n", &[flag]).1.contains(cause), "{flag}");
    }
}

#[test]
fn a_frames_categories_give_way_to_levels_and_need_not_apply() {
    let csv = "Z,W,Y\nhigh,a,4\nhigh,b,7\nlow,a,1\nlow,b,2\n";
    let own = ["--categories=Z=low,high", "--categories=W=b,a"];
    let (value, said) = eval(csv, "p_value(D)", &own);
    assert!(
        value == "1/6" && !said.contains("--levels"),
        "{value}{said}"
    );
    assert_eq!(
        eval(csv, "p_value(D)", &["--levels=Z=high,low", own[0]]).0,
        "1"
    );
}

/// North has 3 of 4 treated and the outcomes 0, 1, 1, 1; south has 2 of 4 and 0, 0, 1, 1: 3/16 + 1/3.
#[test]
fn a_count_of_zero_keeps_the_order_of_the_blocks() {
    let csv = "block,Z,W,Y,n\nnorth,0,a,0,0\nsouth,0,a,0,1\nnorth,1,b,0,1\nsouth,1,b,0,1\n\
        north,0,a,1,1\nsouth,0,a,1,1\nnorth,1,b,1,2\nsouth,1,b,1,1\n";
    let variance = "Var(sum(Y[k] * T[k, arm(2)] for k in units))";
    for flag in ["--engine=auto", "--engine=reference", "--treatment=Z,W"] {
        let flags = ["--count=n", "--arm-sizes=1,3", "--arm-sizes=2,2", flag];
        let (value, said) = eval(csv, variance, &flags);
        assert_eq!(value, "25/48", "{flag}: {said}");
    }
}

/// The answer is the chance of 0, 1, 3 or 4 among 4 drawn from 4 + 4: (1 + 16 + 16 + 1) / 70.
#[test]
fn words_are_outcomes_once_they_have_scores() {
    let csv = "Z,Y,n\n1,cured,3\n1,ill,1\n0,Cured,1\n0,ill,3\n";
    assert!(
        eval(csv, "p_value(fisher)", &["--count=n"])
            .1
            .contains("--scores")
    );
    assert_eq!(
        eval(
            csv,
            "p_value(fisher)",
            &["--count=n", "--scores=ill=0,cured=1"]
        )
        .0,
        "17/35"
    );
    for (scores, cause) in [
        ("cured=1", "line 3"),
        ("ill=x", "`ill=x`"),
        ("1=2", "`1=2`"),
        ("ill=0,ILL=1", "only once"),
    ] {
        assert!(
            eval(csv, "n", &["--scores", scores]).1.contains(cause),
            "{scores}"
        );
    }
}

#[test]
fn a_limit_may_have_a_point_only_before_an_exponent() {
    for (limit, value) in [
        ("2.5e6", "4"),
        ("1e+09", "4"),
        ("2.000", ""),
        ("2.55e1", ""),
    ] {
        assert_eq!(eval(TRIAL, "n", &["--max-work", limit]).0, value, "{limit}");
    }
}
