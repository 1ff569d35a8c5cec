//! What CI services and terminals get: shards, annotations, and users' text that stays text.

use std::fs;

use itertools::Itertools;
use neyman::{Claims, Format, Scope};
use serde_json::Value;

use crate::support::{binary, claims, fast, finish, folder, run};

const FIVE: &str = include_str!("../../fixtures/tables/five_units.csv");

fn rendered(title: &str, format: Format) -> String {
    let text = format!("claim wrong \"{title}\" check n == 1");
    let report = neyman::prove(&[claims(&text)], Scope::new(3, 2), &fast()).unwrap();
    report.render(format).unwrap()
}

#[test]
fn shards_add_up_to_the_whole_run() {
    let folder = folder(&[("t.csv", FIVE)]);
    for job in [
        "check t.csv --claims hss2015 --claims classics",
        if crate::support::is_thorough() {
            "prove hss2015 --max-units 5"
        } else {
            "prove classics regression --max-units 3"
        },
    ] {
        let decided = |shard: &str| {
            let words = format!("{job} --format json {shard}");
            let done = run(&folder, &words.split_whitespace().collect_vec());
            let json: Value = serde_json::from_str(&done.out).unwrap();
            let found = json["claims"].as_array().unwrap();
            found.iter().map(Value::to_string).sorted().collect_vec()
        };
        let parts = [1, 2, 3].map(|part| decided(&format!("--shard {part}/3")));
        assert!(parts.iter().all(|part| part.len() > 3));
        assert_eq!(
            parts.concat().into_iter().sorted().collect_vec(),
            decided("")
        );
    }
    for shard in ["0/3", "4/3", "1/0", "2"] {
        assert_eq!(run(&folder, &["prove", "--shard", shard]).code, 2);
    }
}

#[test]
fn the_first_run_fits_a_screen() {
    let paper = [Claims::load("hss2015").unwrap()];
    let report = neyman::check(&crate::support::table(FIVE), &paper, &fast()).unwrap();
    let [brief, full] = [false, true].map(|shows_all| report.render_for_screen(80, shows_all));
    assert!(brief.lines().count() <= 30, "{brief}");
    assert!(brief.contains("theorem5_variance_printed") && !brief.contains("lemma1_mean"));
    assert!(report.claims.iter().all(|claim| full.contains(&claim.name)));
    assert!(
        brief
            .lines()
            .chain(full.lines())
            .all(|line| line.chars().count() <= 80)
    );
}

#[test]
fn no_output_holds_a_command_for_a_runner() {
    for format in [
        Format::Text,
        Format::Markdown,
        Format::Json,
        Format::Junit,
        Format::Html,
    ] {
        let out = rendered("##[error]x", format);
        assert!(out.contains("error") && !out.contains("##["), "{out}");
    }
    let json: Value = serde_json::from_str(&rendered("##[error]x", Format::Json)).unwrap();
    assert_eq!(json["claims"][0]["title"], "##[error]x");
}

#[test]
fn markdown_makes_no_mention_reference_or_link() {
    let out = rendered("@octocat #1 $x$ a@b.co", Format::Markdown);
    assert!(out.contains("`@octocat` `#1` `$x$` `a@b.co`"), "{out}");
}

#[test]
fn a_junit_failure_has_its_details_once() {
    let out = rendered("t", Format::Junit);
    assert!(
        out.contains("<failure") && !out.contains("<system-out"),
        "{out}"
    );
}

#[test]
fn bad_input_is_an_error_in_junit_and_replaces_only_a_report() {
    let folder = folder(&[
        ("good.claims", "claim a check n == n"),
        ("bad.claims", "use \"good.claims\"\nclaim b check n <r <"),
        ("gap.csv", "y0,y1\n1,\n"),
    ]);
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    for (job, place) in [
        ("prove bad.claims", "file=\"bad.claims\" line=\"2\""),
        ("check gap.csv", "file=\"gap.csv\" line=\"2\""),
        ("repair absent.claims", "cannot read absent.claims"),
        ("prove good.claims --max-units 1", "--max-units"),
    ] {
        run(&folder, &["prove", "good.claims", "--output", "out.xml"]);
        assert!(read("out.xml").contains("errors=\"0\""));
        let words = format!("{job} --output out.xml");
        assert_eq!(run(&folder, &words.split(' ').collect_vec()).code, 2);
        let xml = read("out.xml");
        assert!(xml.contains("errors=\"1\"") && xml.contains(place), "{xml}");
    }
    assert!(
        run(&folder, &["prove", "bad.claims", "--format=junit"])
            .out
            .contains("<error")
    );
    run(
        &folder,
        &[
            "prove",
            "bad.claims",
            "--format=junit",
            "--output=good.claims",
        ],
    );
    assert_eq!(read("good.claims"), "claim a check n == n");
}

#[test]
fn markdown_fits_a_step_summary_and_keeps_the_failures() {
    let title = "<".repeat(2000);
    let passes = (0..200).map(|number| format!("claim c{number} \"{title}\" check n == n\n"));
    let text = passes.collect::<String>() + "claim wrong check n == 1";
    let report = neyman::check(&crate::support::table(FIVE), &[claims(&text)], &fast()).unwrap();
    let out = report.render(Format::Markdown).unwrap();
    let lost = 200 - out.matches("| holds |").count();
    assert!(out.len() < 1 << 20 && out.contains("wrong is refuted"));
    assert!(lost > 0 && out.contains(&format!("the rows of {lost} claims")));
}

#[test]
fn latex_sets_accents_and_signs() {
    let folder = folder(&[("c.claims", "claim a \"Šidák, Erdős §3 ±1\" check n == n")]);
    let out = run(&folder, &["show", "c.claims", "--format", "latex"]).out;
    assert!(
        ["\\v{S}id", "Erd\\H{o}s", "\\S{}3", "$\\pm$1"]
            .iter()
            .all(|part| out.contains(part)),
        "{out}"
    );
}

#[test]
fn annotations_name_files_from_the_root_of_the_repository() {
    let root = folder(&[]);
    let inner = root.path().join("paper");
    fs::create_dir(&inner).unwrap();
    fs::write(inner.join("m.claims"), "claim a check n == 1").unwrap();
    fs::write(inner.join("t.csv"), FIVE).unwrap();
    for (arguments, start) in [
        ("prove m.claims", "::error file=paper/m.claims,line=1,"),
        ("eval t.csv nonsense", "::error title="),
        ("eval - n", "::error title="),
        ("prove --claim absent", "::error title="),
    ] {
        let mut command = binary(&inner);
        command
            .env("GITHUB_ACTIONS", "true")
            .env("GITHUB_WORKSPACE", root.path());
        let said = finish(command.args(arguments.split(' ')), "y0,y1\n1,x\n").err;
        assert!(
            said.lines().any(|line| line.starts_with(start)),
            "{arguments}: {said}"
        );
    }
}

#[cfg(unix)]
#[test]
fn output_respects_descriptors_standard_input_and_links() {
    let folder = folder(&[("t.csv", FIVE)]);
    let at = |name: &str| folder.path().join(name);
    let log = fs::File::create(at("log")).unwrap();
    let mut command = binary(folder.path());
    command.args(["eval", "t.csv", "n", "--output", "/dev/stdout"]);
    command
        .stdout(log.try_clone().unwrap())
        .stderr(log)
        .status()
        .unwrap();
    let logged = fs::read_to_string(at("log")).unwrap();
    assert!(
        logged.starts_with("Table") && logged.ends_with("\n5\n"),
        "{logged}"
    );

    let mut command = binary(folder.path());
    command
        .args(["eval", "-", "n", "--output", "t.csv"])
        .stdin(fs::File::open(at("t.csv")).unwrap());
    assert_eq!(command.output().unwrap().status.code(), Some(2));
    assert_eq!(fs::read_to_string(at("t.csv")).unwrap(), FIVE);

    std::os::unix::fs::symlink("end", at("link")).unwrap();
    run(&folder, &["eval", "t.csv", "n", "--output", "link"]);
    assert!(at("link").is_symlink());
    assert_eq!(fs::read_to_string(at("end")).unwrap(), "5\n");
}
