//! Short ways to build inputs and run jobs.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use neyman::{
    ClaimReport, Claims, Derivation, Engine, Error, Options, Premises, Question, Report, Scope,
    Table, TableOptions,
};

use crate::scale::scale;
pub use crate::scale::{is_thorough, seeds};

/// How many of `count` costly cases to run: a quarter, unless `NEYMAN_TEST_SCALE` is set.
pub fn costly(count: usize) -> usize {
    scale().map_or(count.div_ceil(4), |scale| count * scale as usize)
}

/// Seeds for that many.
pub fn costly_seeds(count: usize) -> std::ops::Range<u64> {
    0..costly(count) as u64
}

/// A least yield that was set for the full number of costly cases. That of a quarter varies more.
pub fn enough(count: usize) -> usize {
    if is_thorough() { count } else { count / 8 }
}

fn proved(name: &str) -> Report {
    let file = [Claims::load(name).unwrap()];
    neyman::prove(&file, Scope::default(), &Options::default()).unwrap()
}

// Bundled files at the default scope, proved once for all the tests that read them.
pub static MAIN_TEXT: LazyLock<Report> = LazyLock::new(|| proved("hss2015"));
pub static APPENDICES: LazyLock<Report> = LazyLock::new(|| proved("hss2015_proofs"));
pub static CLASSICS: LazyLock<Report> = LazyLock::new(|| proved("classics"));

/// Every other bundled file that has claims.
pub static OTHER_FILES: LazyLock<Report> = LazyLock::new(|| {
    let is_other = |name: &str| !name.starts_with("hss2015") && name != "classics";
    let names = neyman::bundled()
        .iter()
        .map(|file| file.name)
        .filter(|name| is_other(name));
    let files: Vec<_> = names.map(|name| Claims::load(name).unwrap()).collect();
    neyman::prove(&files, Scope::default(), &Options::default()).unwrap()
});

/// Two columns, and the usual ways to draw from them.
pub const SAMPLES: &str = "
    data v[units]
    data x[units]
    draw srs[i in naturals] from k in units
    draw wr[i in naturals] from k in units with replacement
    draw pps[i in naturals] from k in units by x[k] with replacement
    draw raj[i in naturals] from k in units by x[k]
    draw mid[i in naturals] from k in units by if i == 1 then x[k] else 1
    draw perm[l in units] from k in units
";

pub fn table(csv: &str) -> Table {
    table_with(csv, |_| {})
}

pub fn table_with(csv: &str, set: impl FnOnce(&mut TableOptions)) -> Table {
    let mut options = TableOptions::default();
    set(&mut options);
    Table::parse("table", csv.as_bytes(), &options).unwrap_or_else(|error| panic!("{error}\n{csv}"))
}

/// A table of zeros.
pub fn shape(block_sizes: &[usize], arms: usize) -> String {
    let header: String = (1..=arms).map(|arm| format!(",y{arm}")).collect();
    let rows = block_sizes
        .iter()
        .enumerate()
        .map(|(block, &size)| format!("{block}{}\n", ",0".repeat(arms)).repeat(size));
    format!("block{header}\n{}", rows.collect::<String>())
}

pub fn claims(text: &str) -> Claims {
    Claims::parse("test.claims", text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

pub fn options(engine: Engine, threads: usize) -> Options {
    let mut options = Options::default();
    options.engine = engine;
    options.threads = Some(threads);
    options
}

pub fn fast() -> Options {
    options(Engine::Auto, 1)
}

pub fn reference() -> Options {
    options(Engine::Reference, 1)
}

/// A question that may use the definitions of `classics`.
pub fn question(expression: &str, design: &str) -> Question {
    Question::new(expression)
        .with_design(design)
        .with_claims(Claims::load("classics").unwrap())
}

pub fn eval(
    table: &Table,
    expression: &str,
    design: &str,
    options: &Options,
) -> Result<String, Error> {
    Ok(neyman::eval(table, &question(expression, design), options)?
        .value
        .to_string())
}

/// The value that both evaluators give.
pub fn value(table: &Table, expression: &str, design: &str) -> String {
    let [fast, slow] = [fast(), reference()].map(|options| {
        eval(table, expression, design, &options)
            .unwrap_or_else(|error| panic!("{expression}: {error}"))
    });
    assert_eq!(fast, slow, "{expression}");
    fast
}

/// The report on a file's last claim.
pub fn prove(text: &str, scope: Scope) -> ClaimReport {
    let report = neyman::prove(&[claims(text)], scope, &fast());
    report
        .unwrap_or_else(|error| panic!("{error}\n{text}"))
        .claims
        .pop()
        .unwrap()
}

/// The report on a file's last claim.
pub fn check(table: &Table, text: &str, options: &Options) -> ClaimReport {
    let report = neyman::check(table, &[claims(text)], options);
    report
        .unwrap_or_else(|error| panic!("{error}\n{text}"))
        .claims
        .pop()
        .unwrap()
}

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

pub fn binary(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_neyman"));
    command.current_dir(folder).env_remove("GITHUB_ACTIONS");
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

pub fn finish(command: &mut Command, input: &str) -> Run {
    let mut child = command.spawn().unwrap();
    // A command that fails early need not read its input.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        code: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

/// A temporary folder with these files in it.
pub fn folder(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files
        .iter()
        .for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    folder
}

pub fn run(folder: &tempfile::TempDir, arguments: &[&str]) -> Run {
    finish(binary(folder.path()).args(arguments), "")
}

/// The claim, checked by the reference evaluator on the table and design of its witness.
pub fn replayed(report: &ClaimReport, text: &str) -> ClaimReport {
    let witness = report.witness.as_ref().unwrap();
    let mut table = table(witness.table.as_ref().unwrap());
    if let Some(listed) = &witness.assignments {
        table = table
            .with_assignments("witness", listed.as_bytes())
            .unwrap();
    }
    check(&table, text, &reference())
}

pub fn is_for_all_sizes(report: &ClaimReport) -> bool {
    report
        .covers
        .as_ref()
        .is_some_and(|covers| covers.all_sizes)
}

/// `binders` and `assumption` may be empty.
pub fn derived(
    expression: &str,
    definitions: Claims,
    design: &str,
    binders: &str,
    assumption: &str,
) -> Result<Derivation, Error> {
    let mut premises = Premises::default();
    let given = |text: &str| Vec::from_iter((!text.is_empty()).then(|| text.to_owned()));
    (premises.binders, premises.assumptions) = (given(binders), given(assumption));
    neyman::derive(
        &Question::new(expression)
            .with_design(design)
            .with_claims(definitions),
        &premises,
        &fast(),
    )
}
