//! Commands whose results were recorded from the released binary, commit `f5d7945`.

use std::process::Command;

use rayon::prelude::*;
use serde_json::Value;

/// The places where `now` has lost or changed something that was `recorded`. Fields may be added.
fn differences(recorded: &Value, now: &Value, place: &str, found: &mut Vec<String>) {
    match (recorded, now) {
        (Value::Object(recorded), Value::Object(_)) => {
            // What the release could only test may now be proved, and then passes.
            let is_now_proved = recorded
                .get("verdict")
                .is_some_and(|verdict| verdict == "tested")
                && now["verdict"] == "proved";
            let is_kept = |key: &String| {
                !is_now_proved || !["verdict", "reason", "as_expected"].contains(&key.as_str())
            };
            for (key, value) in recorded.iter().filter(|(key, _)| is_kept(key)) {
                let place = format!("{place}.{key}");
                if key == "hides" {
                    // The release also listed patterns that only the edge of its scope made.
                    let (before, kept) = (value.as_array().unwrap(), now[key].as_array());
                    let is_true_part =
                        kept.is_some_and(|kept| kept.iter().all(|phrase| before.contains(phrase)));
                    found.extend((!is_true_part).then_some(place));
                } else if is_free_to_change(key, recorded) {
                    found.extend((!now[key].is_string() && !now[key].is_number()).then_some(place));
                } else {
                    differences(value, &now[key], &place, found);
                }
            }
        }
        (Value::Array(recorded), Value::Array(now))
            if now.len() >= recorded.len()
                && now[recorded.len()..].iter().all(is_bundled_claim) =>
        {
            for (index, (recorded, now)) in recorded.iter().zip(now).enumerate() {
                differences(recorded, now, &format!("{place}[{index}]"), found);
            }
        }
        // A repair holds its whole file, whose comments may be reworded.
        (Value::String(recorded), Value::String(now))
            if place.ends_with(".source") && is_same_file(recorded, now) => {}
        _ if recorded == now => {}
        _ => found.push(format!("{place}: {recorded} became {now}")),
    }
}

/// A bundled file may gain claims at its end.
fn is_bundled_claim(claim: &Value) -> bool {
    let mut files = neyman::bundled().iter();
    claim["verdict"].is_string() && files.any(|file| claim["file"] == file.name)
}

/// Whether a repaired file is as recorded, but for its comments and for the end of a bundled file.
fn is_same_file(recorded: &str, now: &str) -> bool {
    let [recorded, now] = [recorded, now].map(|text| without_comments(text).collect::<Vec<_>>());
    now.strip_prefix(&recorded[..]).is_some_and(|gained| {
        let mut files = neyman::bundled().iter();
        files.any(|file| file.text.trim_end().ends_with(&gained.join("\n")))
    })
}

/// The version, prose for people, and the digest of a bundled file, whose comments may be reworded.
fn is_free_to_change(key: &str, object: &serde_json::Map<String, Value>) -> bool {
    let is_bundled = || {
        neyman::bundled()
            .iter()
            .any(|file| object["name"] == file.name)
    };
    matches!(key, "version" | "reason") || (key == "sha256" && is_bundled())
}

#[test]
fn recorded_commands_give_the_same_json_and_exit_code() {
    let runs = std::fs::read_to_string("fixtures/released/runs.jsonl").unwrap();
    assert_eq!(runs.lines().count(), 50);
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
        let mut found = Vec::new();
        differences(&run, &now, &arguments.join(" "), &mut found);
        found
    };
    let changes: Vec<String> = runs.par_lines().flat_map(changes_in).collect();
    assert!(changes.is_empty(), "{}", changes.join("\n"));
}

fn without_comments(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.starts_with('#'))
}
