//! JSON, and its schema.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde::Serialize;

use crate::language::{Claims, bundled};
use crate::results::{Derivation, Distribution, Error, Evaluation, JSON_FORMAT, Report, Value};

/// What `neyman` writes with `--format json`.
#[derive(Serialize, JsonSchema)]
#[serde(untagged)]
#[schemars(title = "neyman output")]
#[expect(dead_code, reason = "the other variants exist for the schema alone")]
enum AnyResult<'a> {
    /// From `check`, `prove` and `repair`.
    Report(&'a Report),
    /// From `derive`.
    Derivation(&'a Derivation),
    /// From `eval`.
    Evaluation(&'a Evaluation),
    /// From `dist`.
    Distribution(&'a Distribution),
    /// From `assignments`.
    Assignments {
        /// The version of this layout.
        format: u32,
        /// The units' labels, in row order.
        units: Vec<String>,
        /// Every assignment.
        assignments: Vec<ListedAssignment>,
    },
    /// From `show`.
    ClaimFile(ShownFile<'a>),
    /// From `show` without a source.
    Bundled {
        /// The version of this layout.
        format: u32,
        /// Each bundled file's name and opening line.
        bundled: BTreeMap<&'a str, &'a str>,
    },
}

/// An assignment.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Assignment")]
struct ListedAssignment {
    /// The label of each unit's arm.
    arms: Vec<String>,
    /// Its probability.
    probability: Value,
}

/// A claim file.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "ClaimFile")]
struct ShownFile<'a> {
    /// The version of this layout.
    format: u32,
    /// Its path or bundled name.
    name: &'a str,
    /// The names of its claims.
    claim_names: Vec<&'a str>,
    /// Its text.
    source: &'a str,
}

pub fn written(value: &impl Serialize) -> Result<String, Error> {
    let text =
        serde_json::to_string_pretty(value).map_err(|cause| Error::Internal(cause.to_string()))?;
    // The same JSON, without what a CI runner would take for a command.
    let text = text.replace("##[", "#\\u0023[");
    // JSON allows these controls unescaped, but a terminal would obey them.
    let is_control = |letter: char| matches!(letter, '\u{7f}'..='\u{9f}');
    if !text.contains(is_control) {
        return Ok(text + "\n");
    }
    let escaped = |letter: char| {
        if is_control(letter) {
            format!("\\u{:04x}", u32::from(letter))
        } else {
            letter.to_string()
        }
    };
    Ok(text.chars().map(escaped).collect::<String>() + "\n")
}

pub fn claim_file(claims: &Claims) -> Result<String, Error> {
    let file = ShownFile {
        format: JSON_FORMAT,
        name: claims.name(),
        claim_names: claims.claim_names().collect(),
        source: claims.text(),
    };
    written(&AnyResult::ClaimFile(file))
}

pub fn bundled_files() -> Result<String, Error> {
    let files = bundled()
        .iter()
        .map(|file| (file.name, file.summary()))
        .collect();
    written(&AnyResult::Bundled {
        format: JSON_FORMAT,
        bundled: files,
    })
}

/// The JSON Schema of every result, derived from the types that are written.
pub fn json_schema() -> String {
    let schema = SchemaSettings::draft2020_12()
        .for_serialize()
        .into_generator()
        .into_root_schema_for::<AnyResult>();
    format!("{:#}\n", schema.as_value())
}
