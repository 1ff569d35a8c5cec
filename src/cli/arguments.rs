//! The commands and their flags.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use neyman::{Claims, Engine, Format, Question, Scope, Shard, TableOptions};

pub const EVAL_FORMATS: &[Format] = &[Format::Text, Format::Json];
pub const DERIVE_FORMATS: &[Format] = &[Format::Text, Format::Json, Format::Latex, Format::Html];
pub const DIST_FORMATS: &[Format] = &[
    Format::Text,
    Format::Json,
    Format::Csv,
    Format::Markdown,
    Format::Html,
];
pub const LISTING_FORMATS: &[Format] = &[Format::Csv, Format::Text, Format::Json];
pub const SHOW_FORMATS: &[Format] = &[Format::Text, Format::Json, Format::Latex];
pub const REPORT_FORMATS: &[Format] = &[
    Format::Text,
    Format::Json,
    Format::Junit,
    Format::Markdown,
    Format::Html,
];

#[derive(Debug, Parser)]
#[command(
    name = "neyman",
    version,
    about = "Exact verifier for the formulas of randomized experiments",
    max_term_width = 100,
    after_help = "Examples:\n  neyman notation paper.tex > paper.claims\n  neyman prove paper.tex\n  neyman prove hss2015 --claim theorem5_variance_printed\n\n\
        Exit codes: 0 as expected; 1 not as expected, or undefined; 2 bad input; 3 not decided; 4 internal error."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Job,
}

#[derive(Debug, Subcommand)]
pub enum Job {
    /// Check claims on one table
    #[command(after_help = "Example:\n  neyman check table.csv --claims paper.claims")]
    Check {
        /// A claim file, a document or a bundled name; repeatable
        #[arg(long = "claims", value_name = "SOURCE", default_value = "hss2015")]
        sources: Vec<PathBuf>,
        #[command(flatten)]
        report: ReportArgs,
        /// The evaluator
        #[arg(long, value_enum, default_value_t)]
        engine: Engine,
        #[command(flatten)]
        table: TableArgs,
        #[command(flatten)]
        effort: EffortArgs,
    },
    /// Prove claims for all sizes or within a scope, or find the smallest counterexample
    #[command(after_help = "Example:\n  neyman prove hss2015 hss2015_proofs --max-units 10")]
    Prove {
        /// Documents, claim files or bundled names
        #[arg(value_name = "SOURCE", default_value = "hss2015")]
        sources: Vec<PathBuf>,
        /// Fail a claim that could only be tested
        #[arg(long)]
        require_proof: bool,
        /// Fail a claim that is not proved for all sizes
        #[arg(long)]
        require_all_sizes: bool,
        /// Also write each counterexample to this folder, as CLAIM.csv, with any design as CLAIM.assignments.csv
        #[arg(long, value_name = "FOLDER")]
        witnesses: Option<PathBuf>,
        #[command(flatten)]
        scope: ScopeArgs,
        #[command(flatten)]
        report: ReportArgs,
        #[command(flatten)]
        effort: EffortArgs,
    },
    /// Propose proved corrections for failing claims, without changing the file
    #[command(after_help = "Example:\n  neyman repair hss2015 --claim lemma7_printed")]
    Repair {
        /// A document, a claim file or a bundled name
        source: PathBuf,
        #[command(flatten)]
        scope: ScopeArgs,
        #[command(flatten)]
        report: ReportArgs,
        #[command(flatten)]
        effort: EffortArgs,
    },
    /// Draft the notation of a document: what its undefined symbols mean
    #[command(after_help = "Example:\n  neyman notation paper.tex > paper.claims")]
    Notation {
        /// A .tex, .Rnw, .md, .qmd, .Rmd or .ipynb file
        document: PathBuf,
        #[command(flatten)]
        output: OutputArgs,
    },
    /// Print the closed form of a mean, a variance or another moment, for all sizes
    #[command(
        after_help = "Example:\n  neyman derive 'Var(D)' --claims classics --design 'fixed complete' --assume 'r == 2'"
    )]
    Derive {
        /// An expression in the claim language
        #[arg(value_name = "EXPR", allow_hyphen_values = true)]
        expression: String,
        #[command(flatten)]
        design: DesignArgs,
        /// Bind names, as a claim's `for` would; repeatable
        #[arg(long = "for", value_name = "BINDERS")]
        binders: Vec<String>,
        /// Assume this, as a claim would; repeatable
        #[arg(long = "assume", value_name = "CONDITION", allow_hyphen_values = true)]
        assumptions: Vec<String>,
        /// The format [default: text, or by the extension of --output]
        #[arg(long, value_parser = formats(DERIVE_FORMATS))]
        format: Option<Format>,
        #[command(flatten)]
        output: OutputArgs,
        #[command(flatten)]
        effort: EffortArgs,
    },
    /// Print the exact value of an expression that is not random
    #[command(
        after_help = "Example:\n  neyman eval data.csv 'Pr(D >= observed(D))' --claims classics --sharp-null"
    )]
    Eval {
        #[command(flatten)]
        question: QuestionArgs,
        /// The format [default: text, or by the extension of --output]
        #[arg(long, value_parser = formats(EVAL_FORMATS))]
        format: Option<Format>,
    },
    /// Print the exact distribution of a random expression
    #[command(after_help = "Example:\n  neyman dist data.csv D --claims classics --sharp-null")]
    Dist {
        #[command(flatten)]
        question: QuestionArgs,
        /// The format [default: text, or by the extension of --output]
        #[arg(long, value_parser = formats(DIST_FORMATS))]
        format: Option<Format>,
    },
    /// List every assignment with its probability
    #[command(
        after_help = "Example:\n  neyman assignments table.csv --design 'fixed complete' --arm-sizes 3,2"
    )]
    Assignments {
        #[command(flatten)]
        design: DesignArgs,
        /// The format; text is CSV [default: csv, or by the extension of --output]
        #[arg(long, value_parser = formats(LISTING_FORMATS))]
        format: Option<Format>,
        #[command(flatten)]
        output: OutputArgs,
        #[command(flatten)]
        table: TableArgs,
        #[command(flatten)]
        effort: EffortArgs,
    },
    /// List the bundled claim files, or print or typeset one, or a document's translation
    #[command(after_help = "Example:\n  neyman show hss2015 --format latex --output hss2015.tex")]
    Show {
        /// A document, a claim file or a bundled name
        source: Option<PathBuf>,
        #[command(flatten)]
        notation: NotationArgs,
        /// The format [default: text, or by the extension of --output]
        #[arg(long, value_parser = formats(SHOW_FORMATS))]
        format: Option<Format>,
        #[command(flatten)]
        output: OutputArgs,
    },
    /// Print the JSON Schema of every result
    #[command(after_help = "Example:\n  neyman schema --output neyman.schema.json")]
    Schema(OutputArgs),
    /// Print a shell's completion script
    #[command(
        after_help = "Example:\n  neyman completions bash > ~/.local/share/bash-completion/completions/neyman"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    #[command(after_help = "Example:\n  neyman man | man -l -")]
    Man(OutputArgs),
}

fn formats(allowed: &[Format]) -> impl TypedValueParser<Value = Format> + use<> {
    PossibleValuesParser::new(allowed.iter().filter_map(Format::to_possible_value))
        .try_map(|name| Format::from_str(&name, false))
}

#[derive(Debug, Args)]
pub struct OutputArgs {
    /// Write the result to this file, whole or not at all
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub struct NotationArgs {
    /// How to read a document; repeatable [default: the .claims file of the same stem]
    #[arg(long = "notation", value_name = "SOURCE")]
    pub notations: Vec<PathBuf>,
}

#[derive(Debug, Args)]
pub struct ReportArgs {
    #[command(flatten)]
    pub notation: NotationArgs,
    /// Only this claim; repeatable
    #[arg(long = "claim", value_name = "NAME")]
    pub names: Vec<String>,
    /// Only the K-th of N parts of the claims, for a CI matrix or a job array
    #[arg(long, value_name = "K/N")]
    pub shard: Option<Shard>,
    /// Where a claim's `naturals` stop, outside a proof for all sizes: 1 to 1000 [default: 4]
    #[arg(long, value_name = "N")]
    pub max_natural: Option<u32>,
    /// On a terminal, show every claim in full, as piped output does
    #[arg(long, short)]
    pub verbose: bool,
    /// The format [default: text, or by the extension of --output]
    #[arg(long, value_parser = formats(REPORT_FORMATS))]
    pub format: Option<Format>,
    #[command(flatten)]
    pub output: OutputArgs,
}

#[derive(Debug, Args)]
pub struct ScopeArgs {
    /// The most units in a table. A larger counterexample is then only noted [default: 12]
    #[arg(long, value_name = "N")]
    max_units: Option<usize>,
    /// The most arms in a table, likewise [default: 4]
    #[arg(long, value_name = "N")]
    max_arms: Option<usize>,
}

impl ScopeArgs {
    pub fn scope(&self) -> Scope {
        let default = Scope::default();
        match (self.max_units, self.max_arms) {
            (None, None) => default,
            (units, arms) => Scope::new(
                units.unwrap_or(default.max_units),
                arms.unwrap_or(default.max_arms),
            ),
        }
    }
}

#[derive(Debug, Args)]
pub struct DesignArgs {
    /// Bring in the definitions of a claim file, a document or a bundled name; repeatable
    #[arg(long = "claims", value_name = "SOURCE")]
    pub sources: Vec<PathBuf>,
    #[command(flatten)]
    pub notation: NotationArgs,
    /// balanced, fixed, bernoulli, weighted(w) or any; then blocked, complete, clustered, or clustered within blocks
    #[arg(long, default_value = "balanced blocked")]
    design: String,
    /// Keep only the assignments on which this is true
    #[arg(long, value_name = "EVENT", allow_hyphen_values = true)]
    given: Option<String>,
}

impl DesignArgs {
    pub fn question(&self, expression: &str, claims: &[Claims]) -> Question {
        claims.iter().cloned().fold(
            Question::new(expression).with_design(self.text()),
            Question::with_claims,
        )
    }

    pub fn text(&self) -> String {
        self.given
            .iter()
            .fold(self.design.clone(), |design, event| {
                format!("{design} given {event}")
            })
    }
}

#[derive(Debug, Args)]
pub struct QuestionArgs {
    #[command(flatten)]
    pub design: DesignArgs,
    /// The evaluator
    #[arg(long, value_enum, default_value_t)]
    pub engine: Engine,
    #[command(flatten)]
    pub output: OutputArgs,
    #[command(flatten)]
    pub table: TableArgs,
    /// An expression in the claim language
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    pub expression: String,
    #[command(flatten)]
    pub effort: EffortArgs,
}

#[derive(Debug, Args)]
pub struct TableArgs {
    /// A CSV or .xlsx file with a row for each unit, or - for standard input
    #[arg(value_name = "TABLE")]
    pub path: PathBuf,
    #[command(flatten)]
    pub options: TableOptions,
}

/// Flags under this heading bound the effort, and change no answer.
const EFFORT: &str = "Effort";

#[derive(Debug, Args)]
pub struct EffortArgs {
    /// Worker threads [default: one a core]
    #[arg(long, value_name = "N", help_heading = EFFORT)]
    pub threads: Option<usize>,
    /// Refuse to go through more assignments than this [default: 1e10; reference evaluator: 5e6]
    #[arg(long, value_name = "N", value_parser = large_count, help_heading = EFFORT)]
    pub max_assignments: Option<u64>,
    /// Refuse a claim or a value that takes more steps of arithmetic than this [default: 4e7, and 5000 an outcome]
    #[arg(long, value_name = "N", value_parser = large_count, help_heading = EFFORT)]
    pub max_work: Option<u64>,
}

/// Reads `2000000`, `2,000,000`, `2e6` or `2.5e6`. A limit past 2^64 is as good as none.
fn large_count(text: &str) -> Result<u64, &'static str> {
    const ADVICE: &str = "write a whole number, such as 2000000 or 2e6";
    let text = text.replace([',', '_'], "");
    let (mantissa, power) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    // A point needs an exponent, since in `2.000` it may group thousands.
    let (whole, fraction) =
        (mantissa.split_once('.').filter(|_| mantissa != text)).unwrap_or((mantissa, ""));
    let digits = [whole, fraction].concat();
    let is_whole = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    let zeros = (power.parse::<u32>().ok().filter(|_| is_whole))
        .and_then(|power| power.checked_sub(u32::try_from(fraction.len()).ok()?))
        .ok_or(ADVICE)?;
    Ok(digits
        .parse()
        .unwrap_or(u64::MAX)
        .saturating_mul(10u64.saturating_pow(zeros)))
}
