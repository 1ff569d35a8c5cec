//! The commands and claim files that the manual shows.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir("docs")
        .unwrap()
        .map(|entry| entry.unwrap().path());
    docs.chain(["README.md".into()])
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .collect()
}

/// The fenced blocks of one language, on all pages.
fn blocks(language: &str) -> Vec<String> {
    let on_page = |page: PathBuf| {
        let text = fs::read_to_string(page).unwrap();
        let fence = format!("```{language}\n");
        let starts = text
            .split(&fence)
            .skip(1)
            .map(|rest| rest.split("```").next().unwrap().to_owned());
        starts.collect::<Vec<_>>()
    };
    pages().into_iter().flat_map(on_page).collect()
}

/// This is also what keeps the numbers of the errata true.
#[test]
fn console_blocks_give_the_output_shown() {
    let cases = trycmd::TestCases::new();
    cases.env("GITHUB_ACTIONS", "false");
    for page in pages() {
        cases.case(page);
    }
}

#[test]
fn commands_in_scripts_and_recipes_succeed() {
    let folder = tempfile::tempdir().unwrap();
    fs::copy(
        "fixtures/tutorial/mended.claims",
        folder.path().join("paper.claims"),
    )
    .unwrap();
    let scripts = [blocks("sh"), blocks("yaml")].concat().concat();
    let commands: Vec<_> = scripts
        .lines()
        .filter_map(|line| {
            line.split_once("neyman ")
                .or_else(|| line.split_once("--release -- "))
        })
        .collect();
    assert!(commands.len() >= 4, "{commands:?}");
    for (_, arguments) in commands {
        let words = arguments
            .split_whitespace()
            .take_while(|word| !["#", ">>"].contains(word));
        let located = |word: &str| {
            if word.starts_with("fixtures/") {
                Path::new(word).canonicalize().unwrap()
            } else if word.starts_with('$') {
                // The service puts a shard's number there.
                format!("1{}", &word[word.find('/').unwrap()..]).into()
            } else {
                word.into()
            }
        };
        let output = Command::new(env!("CARGO_BIN_EXE_neyman"))
            .args(words.map(located))
            .current_dir(&folder)
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{arguments}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
    }
}

#[test]
fn claim_files_are_proved_apart_from_the_tutorials_planted_error() {
    let planted = fs::read_to_string("fixtures/tutorial/first.claims").unwrap();
    let shown = blocks("claims");
    assert!(shown.contains(&planted));
    for text in shown {
        let claims = [neyman::Claims::parse("page", &text).unwrap()];
        let report = neyman::prove(
            &claims,
            neyman::Scope::new(6, 3),
            &neyman::Options::default(),
        )
        .unwrap();
        assert_eq!(
            report.status() == neyman::Status::Passed,
            text != planted,
            "{text}"
        );
    }
}
