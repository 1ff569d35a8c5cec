//! The binary: exit codes, files and streams.

use std::fs;
use std::io::{BufRead, BufReader};

use serde_json::{Value, json};

use crate::support::{binary, finish, folder, run, shape};

const FIVE: &str = include_str!("../../fixtures/tables/five_units.csv");

fn workspace() -> tempfile::TempDir {
    folder(&[
        ("t.csv", FIVE),
        ("gap.csv", "y0,y1\n1,2\n3,\n"),
        ("wide.csv", &shape(&[30], 2)),
        ("true.claims", "claim a check n == n"),
        (
            "false.claims",
            "use \"true.claims\"\n\nclaim a for k in units, s in arms check E(T[k, s]) == 2 / r",
        ),
        ("never.claims", "claim a assume n < r check false"),
        ("bad.claims", "claim a\ncheck n r"),
    ])
}

#[test]
fn exit_codes_follow_the_verdicts() {
    let folder = workspace();
    for (command, code, said) in [
        ("check t.csv", 0, "Every failure is a known one"),
        ("check t.csv --claims false.claims", 1, "Not as expected: a"),
        (
            "check t.csv --claims never.claims",
            3,
            "no case meets `n < r`",
        ),
        (
            "check t.csv --claims never.claims --claims true.claims",
            0,
            "1 holds, 1 skipped",
        ),
        (
            "check t.csv --max-assignments 1 --claim lemma1_mean",
            3,
            "--max-assignments",
        ),
        (
            "check t.csv --max-assignments 1 --claims hss2015 --claims false.claims",
            1,
            "incomplete",
        ),
        ("check t.csv --claims bad.claims", 2, "bad.claims:2:9"),
        ("check gap.csv", 2, "line 3"),
        ("check missing.csv", 2, "missing.csv"),
        (
            "check t.csv --claim lemma1_meen",
            2,
            "did you mean `lemma1_mean`?",
        ),
        ("check t.csv --threads 0", 2, "--threads"),
        ("check t.csv --arm-sizes 9,9", 2, "adds up to 18"),
        ("check t.csv --arm-sizes 2,3", 0, "--arm-sizes was not used"),
        (
            "eval t.csv assignments --arm-sizes 2,3",
            0,
            "--arm-sizes was not used",
        ),
        ("prove never.claims true.claims", 3, "Not decided"),
        ("prove --max-units 1", 2, "--max-units"),
        ("repair false.claims", 1, "write `1` for `2`"),
        ("eval t.csv -1/2", 0, "-1/2 = -0.5"),
        ("eval t.csv 1/0", 1, "division by zero"),
        ("eval t.csv count(units,arm(1))", 2, "random"),
        ("eval t.csv assignments --design fixed", 2, "--arm-sizes"),
        (
            "eval t.csv assignments --design bernoulli(1)",
            2,
            "between 0 and 1",
        ),
        ("eval t.csv observed(n)", 2, "--treatment"),
        (
            "dist t.csv 1/(count(units,arm(1))-2)",
            1,
            "division by zero",
        ),
        ("assignments wide.csv --max-assignments 1e6", 3, "155117520"),
        ("show", 0, "hss2015_proofs"),
        ("show nothing", 2, "hss2015"),
    ] {
        let run = run(&folder, &command.split(' ').collect::<Vec<_>>());
        assert!(
            run.code == code && (run.out.contains(said) || run.err.contains(said)),
            "{command}: {}\n{}{}",
            run.code,
            run.out,
            run.err
        );
    }
}

#[test]
fn json_has_the_promised_fields_and_its_witness_checks() {
    let folder = workspace();
    let parsed = |arguments: &[&str], input: &str| -> Value {
        serde_json::from_str(
            &finish(
                binary(folder.path())
                    .args(arguments)
                    .args(["--format", "json"]),
                input,
            )
            .out,
        )
        .unwrap()
    };
    let report = parsed(
        &[
            "prove",
            "--claim",
            "theorem5_variance_printed",
            "--witnesses",
            "found",
        ],
        "",
    );
    let claim = &report["claims"][0];
    assert_eq!(
        (&report["format"], &report["scope"]),
        (&json!(1), &json!({"max_units": 12, "max_arms": 4}))
    );
    assert_eq!(
        (&claim["verdict"], &claim["as_expected"], &claim["steps"]),
        (&json!("refuted"), &json!(true), &json!([1]))
    );
    assert_eq!(claim["witness"]["bindings"], json!({"s": "1", "t": "2"}));
    let csv = claim["witness"]["table"].as_str().unwrap();
    assert_eq!(
        fs::read_to_string(folder.path().join("found/theorem5_variance_printed.csv")).unwrap(),
        csv
    );
    let again = parsed(&["check", "-", "--claim", "theorem5_variance_printed"], csv);
    assert_eq!(
        again["claims"][0]["witness"]["values"],
        json!(["4/75", "52/675"])
    );
    let listed = parsed(
        &["assignments", "t.csv", "--design", "balanced clustered"],
        "",
    );
    assert_eq!(
        listed["assignments"][1],
        json!({"arms": ["2", "2", "1", "1", "1"], "probability": "1/2"})
    );
    // The digest of `true.claims`, from `sha256sum`.
    assert_eq!(
        parsed(&["prove", "true.claims"], "")["inputs"][0]["sha256"],
        "172de5fa610b9262b4351d472c0363e7598df91bcccd358968d4f8153f055a4b"
    );
    assert_eq!(
        parsed(&["eval", "t.csv", "10^30 / 7"], "")["value"],
        format!("1{}/7", "0".repeat(30))
    );
    assert_eq!(
        parsed(&["dist", "t.csv", "-count(units, arm(1)) / 2"], "")["points"],
        json!([{"value": "-3/2", "probability": "1/2"}, {"value": "-1", "probability": "1/2"}])
    );
}

#[test]
fn output_is_whole_or_absent_and_never_replaces_an_input() {
    let folder = workspace();
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(
        run(&folder, &["check", "t.csv", "--output", "report.json"]).out,
        ""
    );
    let whole = read("report.json");
    assert!(serde_json::from_str::<Value>(&whole).is_ok());
    let files = fs::read_dir(folder.path()).unwrap().count();
    for command in [
        "check gap.csv --output report.json",
        "assignments wide.csv --max-assignments 5 --output report.json",
        "check t.csv --output ./t.csv",
        "repair false.claims --output false.claims",
        "repair false.claims --output true.claims",
        "check t.csv --output no/such/folder.txt",
    ] {
        assert!(
            run(&folder, &command.split(' ').collect::<Vec<_>>()).code >= 2,
            "{command}"
        );
    }
    assert_eq!(
        (read("report.json"), read("t.csv"), read("true.claims")),
        (whole, FIVE.to_owned(), "claim a check n == n".to_owned())
    );
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), files);
}

#[test]
fn a_closed_pipe_is_not_an_error() {
    let folder = workspace();
    let mut child = binary(folder.path())
        .args(["assignments", "wide.csv"])
        .spawn()
        .unwrap();
    let header = BufReader::new(child.stdout.take().unwrap())
        .lines()
        .next()
        .unwrap()
        .unwrap();
    assert!(header.ends_with(",30,probability"));
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && !String::from_utf8_lossy(&output.stderr).contains("error"));
}

#[test]
fn github_actions_gets_annotations_beside_an_unspoilt_result() {
    let folder = workspace();
    let under_actions = |source| {
        finish(
            binary(folder.path())
                .env("GITHUB_ACTIONS", "true")
                .args(["prove", source, "--format", "junit"]),
            "",
        )
    };
    let failed = under_actions("false.claims");
    assert!(
        failed.out.starts_with("<?xml")
            && failed.out.contains("failures=\"1\"")
            && failed.err.starts_with("::error file=false.claims,line=3,")
    );
    assert!(
        under_actions("bad.claims")
            .err
            .contains("::error file=bad.claims,line=2,")
    );
    assert_eq!(run(&folder, &["prove", "false.claims"]).err, "");
}

#[test]
fn every_command_has_an_example_a_manual_section_and_completions() {
    let folder = workspace();
    let (manual, completions) = (
        run(&folder, &["man"]).out,
        run(&folder, &["completions", "bash"]).out,
    );
    for command in [
        "check",
        "prove",
        "repair",
        "eval",
        "dist",
        "assignments",
        "show",
        "schema",
        "completions",
        "man",
    ] {
        assert!(
            run(&folder, &[command, "--help"])
                .out
                .contains(&format!("Example:\n  neyman {command}")),
            "{command}"
        );
        assert!(
            manual.contains(&format!("NEYMAN {}", command.to_uppercase()))
                && completions.contains(command),
            "{command}"
        );
    }
    let schema: Value = serde_json::from_str(&run(&folder, &["schema"]).out).unwrap();
    assert_eq!(
        schema["$defs"]["Report"]["properties"]["claims"]["items"]["$ref"],
        "#/$defs/ClaimReport"
    );
}
