//! The LaTeX output, compiled. These tests need `pdflatex`, so they run only with `--ignored`.

use std::process::Command;

use neyman::{Claims, Format, Premises};

use crate::support::{claims, fast, folder, question};

#[track_caller]
fn assert_compiles(document: &str) {
    let folder = folder(&[("out.tex", document)]);
    let done = Command::new("pdflatex")
        .args([
            "-interaction=nonstopmode",
            "-halt-on-error",
            "-no-shell-escape",
            "out.tex",
        ])
        .current_dir(&folder)
        .output()
        .expect("pdflatex is installed");
    let log = String::from_utf8_lossy(&std::fs::read(folder.path().join("out.log")).unwrap())
        .into_owned();
    let complaints = ["Missing character", "Overfull \\hbox"];
    assert!(
        done.status.success() && !complaints.iter().any(|words| log.contains(words)),
        "{log}"
    );
    assert!(folder.path().join("out.pdf").exists());
}

#[test]
#[ignore = "needs pdflatex"]
fn every_bundled_file_and_a_derivation_compile() {
    for file in neyman::bundled() {
        assert_compiles(
            &Claims::load(file.name)
                .unwrap()
                .render(Format::Latex)
                .unwrap(),
        );
    }
    let asked = question("Var(D)", "fixed complete");
    let derivation = neyman::derive(&asked, &Premises::default(), &fast()).unwrap();
    assert_compiles(&derivation.render(Format::Latex).unwrap());
}

#[test]
#[ignore = "needs pdflatex"]
fn any_letter_compiles_in_a_title_and_in_a_name() {
    let letters = (' '..='\u{3ff}')
        .chain('\u{2010}'..='\u{208f}')
        .chain("−≠≈≤≥Ж東😀".chars());
    let mut text = String::new();
    for (number, some) in letters.collect::<Vec<_>>().chunks(4).enumerate() {
        let title = String::from_iter(some)
            .replace('\\', "\\\\")
            .replace('"', "\\\"");
        for letter in some
            .iter()
            .filter(|letter| "ªµÅðßıĳŁǅȘαΑςϑЖ東".contains(**letter))
        {
            text += &format!("let {letter}_hat = 1 let x{letter}_{letter}(k) = {letter}_hat^2\n");
        }
        text += &format!("claim c{number} \"{title}\" check n == n\n");
    }
    assert_compiles(&claims(&text).render(Format::Latex).unwrap());
}
