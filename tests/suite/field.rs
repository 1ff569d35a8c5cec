//! Results from across the field: the bundled files, and small cases worked out elsewhere.

use neyman::{Question, Scope, Table, Verdict};

use crate::support::{
    check, claims, fast, folder, prove, reference, replayed, run, table, table_with,
};

/// The value that both evaluators give.
fn value(table: &Table, definitions: &str, expression: &str, design: &str) -> String {
    let question = Question::new(expression)
        .with_design(design)
        .with_claims(claims(definitions));
    let [fast, slow] = [fast(), reference()].map(|options| {
        let found = neyman::eval(table, &question, &options);
        found
            .unwrap_or_else(|error| panic!("{expression}: {error}"))
            .value
            .to_string()
    });
    assert_eq!(fast, slow, "{expression}");
    fast
}

fn observed(csv: &str, definitions: &str) -> Table {
    table_with(csv, |options| {
        options.sharp_null = Some("0".to_owned());
        options.declare(&[claims(definitions)]);
    })
}

#[test]
fn a_covariate() {
    let table = table("x,y0,y1,Z\n0,0,1,1\n1,1,1,1\n2,1,4,0\n5,2,6,0\n");
    let value = |expression| value(&table, "use regression", expression, "fixed complete");
    assert_eq!(value("Var(adjusted(1, 1/2))"), "1/8");
    assert_eq!(value("E(tau_ols) - tau"), "-31/65");
    let table = observed(
        "x,Y,Z\n1,4,1\n3,7,1\n4,9,1\n8,13,1\n2,3,0\n5,6,0\n6,9,0\n9,11,0\n",
        "use regression",
    );
    assert_eq!(
        self::value(
            &table,
            "use regression",
            "Pr(tau_lin >= observed(tau_lin))",
            "fixed complete"
        ),
        "3/70"
    );
}

#[test]
fn clusters_in_pairs() {
    let csv = "pair,cluster,Z,Y\n1,a,1,5\n1,a,1,7\n1,b,0,2\n2,c,1,6\n2,d,0,1\n2,d,0,4\n3,e,1,8\n3,f,0,3\n";
    let design = "fixed clustered within blocks";
    assert_eq!(
        value(
            &observed(csv, ""),
            "use designs",
            "Pr(D >= observed(D))",
            design
        ),
        "1/8"
    );
}

#[test]
fn samples() {
    let two_stages = table("block,take,y0,y1\n1,1,0,0\n1,1,2,2\n2,2,1,1\n2,2,2,2\n2,2,6,6\n");
    assert_eq!(
        value(
            &two_stages,
            "use sampling",
            "Var(estimate(1))",
            "weighted(two_stages(1))"
        ),
        "78"
    );
    let listed = table("y0,y1\n1,1\n2,2\n4,4\n")
        .with_assignments(
            "samples",
            b"1,2,3,probability\n1,1,0,1/2\n1,0,1,1/3\n0,1,1,1/6\n",
        )
        .unwrap();
    let total = "Var(sum(Z(k) * Y[k] / pi(k, treated) for k in units))";
    assert_eq!(value(&listed, "use basics", total, "any"), "41/5");
}

#[test]
fn unequal_chances() {
    let five = table("y0,y1\n1,2\n0,4\n3,9\n2,2\n5,6\n");
    assert_eq!(
        value(&five, "use designs", "Var(tau_ht)", "balanced(1/4)"),
        "3716/375"
    );
    let three = table("y0,y1,p\n1,2,1/5\n0,4,1/2\n3,9,3/4\n");
    let design = "bernoulli(p[k] for k in units)";
    assert_eq!(
        value(&three, "use designs data p[units]", "Var(tau_ht)", design),
        "577/36"
    );
}

#[test]
fn interference_on_a_path() {
    let path = table(
        "y0,y1,A_1,A_2,A_3,v_1,v_2,v_3,v_4\n0,0,0,1,0,0,0,0,1\n0,0,1,0,1,1,0,0,2\n0,0,0,1,0,1,0,0,3\n",
    );
    assert_eq!(
        value(
            &path,
            "use designs",
            "Var(v_hat(4) - v_hat(1))",
            "bernoulli"
        ),
        "328/27"
    );
}

#[test]
fn p_values_and_power() {
    let null = table("y0,y1,Z\n0,0,1\n1,1,1\n1,1,0\n3,3,0\n");
    let chances = "[Pr(pvalue(D) == j / 6) * 6 for j in 1..6]";
    assert_eq!(
        value(&null, "use tests", chances, "fixed complete"),
        "[0, 2, 1, 1, 0, 2]"
    );
    let effects = table("y0,y1,Z\n0,2,1\n1,3,1\n1,1,1\n3,6,0\n2,5,0\n0,4,0\n");
    assert_eq!(
        value(
            &effects,
            "use tests",
            "Pr(pvalue(D) <= 1/10)",
            "fixed complete"
        ),
        "1/2"
    );
}

#[test]
fn vectors_matrices_and_ranks() {
    let table = table("y0,y1\n3,0\n1,0\n3,0\n8,0\n");
    let definitions = "use basics let M = [[2, 1], [7, 4]]";
    for (expression, expected) in [
        ("inverse(M)", "[[4, -1], [-7, 2]]"),
        ("solve(M, [1, 2])", "[2, -3]"),
        ("M * transpose(M) - identity(2)", "[[4, 18], [18, 64]]"),
        (
            "det([[1, 2, 3], [0, 1, 4], [5, 6, 0]]) + trace(outer([1, 2], [3, 4]))",
            "12",
        ),
        (
            "Var([Z(k) for k in units])[1]",
            "[1/4, -1/12, -1/12, -1/12]",
        ),
        (
            "[rank(y0(k), y0(l) for l in units) for k in units]",
            "[5/2, 1, 5/2, 4]",
        ),
        (
            "[nth(4, y0(k) for k in units), median(k for k in 1..4), median(k^2 for k in 1..3)]",
            "[8, 5/2, 4]",
        ),
    ] {
        assert_eq!(
            value(&table, definitions, expression, "balanced"),
            expected,
            "{expression}"
        );
    }
}

#[test]
fn bundled_results_get_the_verdicts_that_they_are_owed() {
    let unproved: Vec<_> = (crate::support::OTHER_FILES.claims.iter())
        .filter(|claim| claim.verdict != Verdict::Proved)
        .map(|claim| (claim.name.as_str(), claim.verdict))
        .collect();
    assert_eq!(
        unproved,
        [
            ("least_squares_unbiased", Verdict::Refuted),
            ("least_squares_balanced", Verdict::Tested),
            ("any_design_too_small", Verdict::Refuted),
            ("srswr_with_correction", Verdict::Refuted),
            ("srs_ratio", Verdict::Refuted)
        ]
    );
}

#[test]
fn a_design_that_prove_finds_is_one_that_check_reads() {
    let folder = folder(&[]);
    let claim = ["--claim", "any_design_too_small"];
    let found = run(
        &folder,
        &[&["prove", "designs", "--witnesses", "."][..], &claim].concat(),
    );
    assert_eq!(found.code, 0, "{}", found.err);
    let files = [
        "any_design_too_small.csv",
        "--assignments",
        "any_design_too_small.assignments.csv",
    ];
    let again = run(
        &folder,
        &[&["check", "--claims", "designs"][..], &files, &claim].concat(),
    );
    assert!(
        again.out.contains("refuted     any_design_too_small"),
        "{}{}",
        again.out,
        again.err
    );
}

#[test]
fn claims_that_are_true_only_in_special_places_are_refuted() {
    let prelude =
        "use regression data c[blocks] data e[units] in 0..2 let D = difference(Y, units)";
    for claim in [
        // Where x is 0.
        "design fixed complete assume r == 2 check Var(adjusted(1, 1)) == Var(D)",
        "for h in blocks check c[h] * sum(y0(k) for k in h) == 0",
        // At a few whole values.
        "for p in reals check p * (p^2 - 1) * (p^2 - 4) * (p - 3) * (p - 4) * (p - 5) == 0",
        "for p in reals check p^2 >= p",
        "for p in reals design bernoulli(p) assume r == 2 and 0 < p < 1 for k in units check Var(Z(k)) == p / 2",
        "for k in units check e[k]^2 == e[k]",
        "outcomes in 1..n for k in units check y0(k) < 4",
        // Under every design that treats the units, or the arms, alike.
        "design any assume r == 2 for k in units, l in units check pi(k, treated) == pi(l, treated)",
        "design any assume r == 2 and all(pi(k, s) == 1/2 for k in units, s in arms) and n == 3 \
         for k in units, l in units, m in units if k != l and k != m check Cov(Z(k), Z(l)) == Cov(Z(k), Z(m))",
        "design bernoulli(1 / (1 + position(k)) for k in units) assume r == 2 for k in units check E(Z(k)) == 1/2",
        "design weighted(1 + sum(position(k) * Z(k) for k in units)) for k in units, l in units check E(Z(k)) == E(Z(l))",
        "design balanced(1/3) assume r == 2 for s in arms check E(count(units, s)) == 2 * n / 3",
        // Where clusters are single units.
        "design balanced clustered within blocks assume r == 2 and all(mod(size(clusters(h)), 2) == 0 for h in blocks) \
         check Var(count(units, treated)) == 0",
    ] {
        let text = format!("{prelude} claim c {claim}");
        let report = prove(&text, Scope::default());
        assert_eq!(report.verdict, Verdict::Refuted, "{claim}");
        assert_eq!(
            replayed(&report, &text).verdict,
            Verdict::Refuted,
            "{claim}"
        );
    }
}

#[test]
fn a_divisor_must_be_shown_not_to_be_zero() {
    use Verdict::{Proved, Undefined};
    for (claim, verdict) in [
        (
            "for p in reals assume 0 < p < 1 check 1 / p + 1 / (1 - p) == 1 / (p * (1 - p))",
            Proved,
        ),
        (
            "for p in reals assume 0 <= p < 1 check 1 / p + 1 / (1 - p) == 1 / (p * (1 - p))",
            Undefined,
        ),
        (
            "for p in reals assume 0 < p < 1 check (3 * p - 1) / (3 * p - 1) == 1",
            Undefined,
        ),
        ("for p in reals assume p != 0 check p / p == 1", Proved),
        (
            "assume all(w[c] > 0 for c in blocks) check sum(w[c] / total(w, blocks) for c in blocks) == 1",
            Proved,
        ),
        (
            "assume all(w[c] != 0 for c in blocks) check sum(w[c] / total(w, blocks) for c in blocks) == 1",
            Undefined,
        ),
    ] {
        let text = format!("use basics data w[blocks] claim c {claim}");
        assert_eq!(prove(&text, Scope::new(6, 2)).verdict, verdict, "{claim}");
    }
}

#[test]
fn the_new_words_are_free_to_be_names() {
    let text = "let data = 1 let rank(x) = x + 1 let median = 3 let under = 4 let clusters = 5 let reals = 6 \
        let outcomes = 7 let weighted = 8 let within = 9 let det(a) = 2 * a let pvalue = 10 let nth(a, c) = a - c \
        let cluster(k) = 11 let solve(a, c) = a * c let identity(a) = a let dot = 12 \
        claim data design fixed clustered assume outcomes == 7 for trace in 1..data, k in units \
        check rank(data) + median + E(under) + clusters + reals + weighted + within + det(trace) + pvalue \
            + nth(3, 1) + cluster(k) + solve(2, 3) + identity(1) + dot == 81";
    let table = table("block,y0,y1,Z\n1,0,0,0\n2,0,0,1\n");
    assert_eq!(check(&table, text, &fast()).verdict, Verdict::Holds);
}

#[test]
fn bad_input_is_named_with_its_place() {
    let folder = folder(&[
        (
            "t.csv",
            "unit,block,w,g,y0,y1\na,1,2,0,1,2\nb,1,3,1,3,4\nc,2,4,5,5,6\n",
        ),
        (
            "d.claims",
            "data w[blocks] data g[units] in 0..1 data x[units]",
        ),
        ("unit.csv", "a,b,e\n0,1,1\n"),
        ("arm.csv", "a,b,c\n0,1,1\n0,2,1\n"),
        ("sum.csv", "a,b,c,probability\n0,1,1,1/2\n1,0,0,1/3\n"),
    ]);
    for (expression, flags, code, words) in [
        ("[1, 2] + [1, 2, 3]", &[][..], 2, &["1:", "2", "3"][..]),
        ("dot([1, 2], [s == s for s in arms])", &[], 2, &["1:"]),
        ("dot([1, 2], [1 for k in units])", &[], 2, &["1:", "2", "3"]),
        ("det([[1, 2]])", &[], 2, &["1:"]),
        (
            "E(n)",
            &["--design", "weighted(1 - count(units, arm(1)))"],
            2,
            &["negative"],
        ),
        (
            "E(n)",
            &["--design", "weighted(0)"],
            2,
            &["1:10", "0 on every assignment"],
        ),
        ("E(n)", &["--design", "bernoulli([1/2, 1/3])"], 2, &["5/6"]),
        (
            "E(n)",
            &["--design", "bernoulli([1/2, 1/4, 1/4])"],
            2,
            &["3", "2"],
        ),
        ("E(n)", &["--design", "any"], 2, &["--assignments"]),
        (
            "E(n)",
            &["--design", "any", "--assignments", "unit.csv"],
            2,
            &["unit.csv", "`e`"],
        ),
        (
            "E(n)",
            &["--design", "any", "--assignments", "arm.csv"],
            2,
            &["arm.csv", "3", "`2`"],
        ),
        (
            "E(n)",
            &["--design", "any", "--assignments", "sum.csv"],
            2,
            &["sum.csv", "5/6"],
        ),
        (
            "sum(w[c] for c in blocks)",
            &[],
            2,
            &["line 3, column `w`", "each block"],
        ),
        ("sum(g[k] for k in units)", &[], 2, &["`g`", "5", "0..1"]),
        ("sum(x[k] for k in units)", &[], 2, &["`x`"]),
        ("det(identity(101))", &[], 3, &["100"]),
        ("size([j for j in 1..10^9])", &[], 3, &["1,000,000"]),
    ] {
        let found = run(
            &folder,
            &[
                &["eval", "t.csv", expression, "--claims", "d.claims"][..],
                flags,
            ]
            .concat(),
        );
        assert!(
            found.code == code && words.iter().all(|word| found.err.contains(word)),
            "{expression} {flags:?}: exit {}\n{}",
            found.code,
            found.err
        );
    }
}
