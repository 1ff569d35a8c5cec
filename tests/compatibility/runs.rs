//! Commands whose JSON and exit codes were recorded from the released binaries.
//!
//! Nothing that was recorded may be lost or changed, apart from these:
//!
//! - Fields may be added.
//! - The version, prose for people (`reason`, `why`, `notes`) and the counts of cross-checks may change.
//! - A claim that was tested may be proved, and a proof may come to cover all sizes or all arms.
//! - A bundled file may gain claims and definitions, and its comments may be reworded.

use std::process::Command;

use rayon::prelude::*;
use serde_json::{Map, Value};

fn is_bundled(file: Option<&Value>) -> bool {
    file.is_some_and(|file| neyman::bundled().iter().any(|own| file == own.name))
}

/// The places where a run has lost or changed something.
#[derive(Default)]
struct Differences(Vec<String>);

impl Differences {
    /// `in_bundled` says whether the values are about a bundled file.
    fn add(&mut self, recorded: &Value, now: &Value, place: &str, in_bundled: bool) {
        match (recorded, now) {
            (Value::Object(recorded), Value::Object(_)) => {
                self.add_fields(recorded, now, place, in_bundled)
            }
            (Value::Array(recorded), Value::Array(now)) => {
                let is_gained = |claim: &&Value| {
                    is_bundled(claim.get("file"))
                        && claim.get("verdict").is_some()
                        && !recorded.iter().any(|old| old["name"] == claim["name"])
                };
                let kept: Vec<_> = now.iter().filter(|entry| !is_gained(entry)).collect();
                if kept.len() != recorded.len() {
                    return self.0.push(format!(
                        "{place}: {} entries became {}",
                        recorded.len(),
                        kept.len()
                    ));
                }
                for (index, (recorded, now)) in recorded.iter().zip(kept).enumerate() {
                    self.add(recorded, now, &format!("{place}[{index}]"), in_bundled);
                }
            }
            _ if recorded == now => {}
            _ => self.0.push(format!("{place}: {recorded} became {now}")),
        }
    }

    fn add_fields(
        &mut self,
        recorded: &Map<String, Value>,
        now: &Value,
        place: &str,
        in_bundled: bool,
    ) {
        let in_bundled = in_bundled || is_bundled(recorded.get("file"));
        let is_now_proved = recorded
            .get("verdict")
            .is_some_and(|verdict| verdict == "tested")
            && now["verdict"] == "proved";
        for (key, old) in recorded {
            let (new, place) = (&now[key], format!("{place}.{key}"));
            let has_gained = |field: &str| old[field] == false && new[field] == true;
            let is_kept = match key.as_str() {
                "verdict" | "reason" | "as_expected" if is_now_proved => true,
                "covers" if has_gained("all_sizes") => true,
                "covers" if has_gained("all_arms") => new["all_sizes"] == true,
                "version" | "reason" | "why" => new.is_string(),
                // An empty list may be left out.
                "notes" => new.is_array() || new.is_null(),
                "reference_tables" | "larger_shapes" => new.is_number(),
                "sha256" if is_bundled(recorded.get("name")) => new.is_string(),
                "line" if in_bundled => new.is_number(),
                // The first release also listed patterns that only the edge of its scope made.
                "hides" => new.as_array().is_some_and(|kept| {
                    kept.iter()
                        .all(|phrase| old.as_array().unwrap().contains(phrase))
                }),
                // A repair holds its whole file, and its diff the lines around the edit.
                "source" if in_bundled => {
                    let mut lines = code(new);
                    code(old).all(|line| lines.any(|other| other == line))
                }
                "diff" if in_bundled => edits(old).eq(edits(new)),
                _ => {
                    self.add(old, new, &place, in_bundled);
                    true
                }
            };
            self.0.extend((!is_kept).then_some(place));
        }
    }
}

fn code(text: &Value) -> impl Iterator<Item = &str> {
    let lines = text.as_str().unwrap_or_default().lines();
    lines.filter(|line| !line.starts_with('#'))
}

fn edits(diff: &Value) -> impl Iterator<Item = &str> {
    code(diff).filter(|line| line.starts_with(['+', '-']))
}

fn assert_unchanged(recording: &str, count: usize) {
    let runs = std::fs::read_to_string(recording).unwrap();
    assert_eq!(runs.lines().count(), count);
    let changes_in = |line: &str| {
        let run: Value = serde_json::from_str(line).unwrap();
        let arguments: Vec<String> = serde_json::from_value(run["arguments"].clone()).unwrap();
        let output = Command::new(env!("CARGO_BIN_EXE_neyman"))
            .args(&arguments)
            .output()
            .unwrap();
        let now = serde_json::json!({
            "arguments": arguments,
            "exit": output.status.code(),
            "json": serde_json::from_slice::<Value>(&output.stdout).ok(),
        });
        let mut found = Differences::default();
        found.add(&run, &now, &arguments.join(" "), false);
        found.0
    };
    let changes: Vec<String> = runs.par_lines().flat_map(changes_in).collect();
    assert!(changes.is_empty(), "{}", changes.join("\n"));
}

#[test]
fn commands_of_f5d7945_give_the_same_json_and_exit_code() {
    assert_unchanged("fixtures/released/f5d7945.jsonl", 50);
}

#[test]
fn commands_of_a27bd4b_give_the_same_json_and_exit_code() {
    assert_unchanged("fixtures/released/a27bd4b.jsonl", 47);
}
