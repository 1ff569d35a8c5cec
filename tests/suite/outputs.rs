//! Users' text stays text in every format.

use neyman::{Claims, Format, Question, Report, Scope};

use crate::support::{fast, table};

const HOSTILE: &str = "=<script>&|]]>\\input{x}`*\n::error::x\u{1b}[31m\u{9b}%,";

fn hostile_table() -> neyman::Table {
    table(&format!(
        "unit,block,\"{HOSTILE}\",b2\n\"{HOSTILE}\",\"{HOSTILE}\",1,2\n-2,\"{HOSTILE}\",3,5\n"
    ))
}

fn hostile_claims() -> Claims {
    let text = format!(
        "claim c \"{HOSTILE}\" for c in blocks, k in c, s in arms # \u{1b}[0m</pre>\n check E(Y[k] * T[k, s]) == 2 * y[k, s] / r"
    );
    Claims::parse(HOSTILE, text).unwrap()
}

fn reports() -> [Report; 2] {
    let claims = [hostile_claims()];
    [
        neyman::check(&hostile_table(), &claims, &fast()).unwrap(),
        neyman::repair(&claims, Scope::new(4, 2), &fast()).unwrap(),
    ]
}

fn rendered(format: Format) -> Vec<String> {
    let distribution = neyman::dist(
        &hostile_table(),
        &Question::new("sum(Y[k] for k in units) # <script>"),
        &fast(),
    )
    .unwrap();
    let all = reports()
        .map(|report| report.render(format))
        .into_iter()
        .chain([distribution.render(format), hostile_claims().render(format)]);
    let all: Vec<String> = all.flatten().collect();
    for text in &all {
        assert!(!text.contains(['\u{1b}', '\u{9b}']), "{text}");
    }
    all
}

#[test]
fn text_spells_out_controls_and_starts_no_line_with_a_label() {
    for text in &rendered(Format::Text)[..3] {
        assert!(
            text.contains("=<script>&|]]>\\input{x}`*\\n::error::x\\u{1b}[31m"),
            "{text}"
        );
        assert!(
            text.lines()
                .all(|line| !line.trim_start().starts_with("::")),
            "{text}"
        );
    }
}

#[test]
fn json_keeps_labels_exactly() {
    let report: serde_json::Value = serde_json::from_str(&rendered(Format::Json)[0]).unwrap();
    assert_eq!(report["claims"][0]["title"], HOSTILE);
    assert_eq!(report["claims"][0]["witness"]["bindings"]["c"], HOSTILE);
}

#[test]
fn markup_formats_escape_markup() {
    for text in [Format::Html, Format::Junit, Format::Markdown]
        .into_iter()
        .flat_map(rendered)
    {
        assert!(
            !text.contains("<script")
                && !text.contains("]]>")
                && !text.contains("&|")
                && text.contains("&lt;script&gt;"),
            "{text}"
        );
        assert_eq!(
            text.matches("<pre>").count(),
            text.matches("</pre>").count()
        );
    }
    let row = rendered(Format::Markdown)[0]
        .lines()
        .find(|line| line.starts_with("| **refuted"))
        .unwrap()
        .to_owned();
    assert_eq!(
        row.replace("\\\\", "")
            .replace("\\|", "")
            .matches('|')
            .count(),
        5,
        "{row}"
    );
}

#[test]
fn html_is_self_contained_and_typeset() {
    let report = neyman::prove(
        &[Claims::load("hss2015").unwrap()],
        Scope::new(8, 3),
        &fast(),
    )
    .unwrap();
    let page = report.render(Format::Html).unwrap();
    assert!(
        ["http", "src=", "url(", "@import"]
            .iter()
            .all(|link| !page.replace("http-equiv", "").contains(link))
    );
    assert!(
        [
            "<mfrac>",
            "<munder>",
            "<msubsup>",
            "∑",
            "σ",
            "Smallest counterexample",
            "class=\"grid\""
        ]
        .iter()
        .all(|part| page.contains(part))
    );
    assert!(page.rfind("✗ refuted") < page.find("✓ proved"));
}

#[test]
fn latex_runs_no_command_from_a_title() {
    let document = &rendered(Format::Latex)[0];
    assert!(
        !document.contains("\\input{")
            && document.contains("\\textbackslash{}input\\{x\\}")
            && document.contains("\\%"),
        "{document}"
    );
}

#[test]
fn csv_cells_are_not_formulas() {
    let mut csv = Vec::new();
    neyman::assignments(
        &hostile_table(),
        "balanced",
        &[],
        &fast(),
        Format::Csv,
        &mut csv,
    )
    .unwrap();
    let cell = "\"'=<script>&|]]>\\input{x}`*\\n::error::x\\u{1b}[31m\\u{9b}%,\"";
    assert_eq!(
        String::from_utf8(csv).unwrap(),
        format!("{cell},-2,probability\n{cell},b2,1/2\nb2,{cell},1/2\n")
    );
}

#[test]
fn an_annotation_is_one_command() {
    for report in reports() {
        let annotation = report.github_annotations();
        let (properties, message) = annotation
            .strip_prefix("::error ")
            .unwrap()
            .split_once("::")
            .unwrap();
        assert_eq!(
            (annotation.lines().count(), properties.matches(',').count()),
            (1, 2),
            "{annotation}"
        );
        assert!(
            properties.contains(",line=1,")
                && message.contains("%25")
                && !message.contains('\u{1b}'),
            "{annotation}"
        );
    }
}
