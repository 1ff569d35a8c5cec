//! The claim files that ship inside the binary.

/// A claim file that is available by name.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Bundled {
    /// The name that commands and `use` take.
    pub name: &'static str,
    /// The file's text.
    pub text: &'static str,
}

impl Bundled {
    /// The file's opening comment line.
    pub fn summary(&self) -> &'static str {
        self.text
            .lines()
            .next()
            .unwrap_or_default()
            .trim_start_matches(['#', ' '])
    }
}

/// Every bundled claim file.
pub fn bundled() -> &'static [Bundled] {
    &[
        Bundled {
            name: "hss2015",
            text: include_str!("../../fixtures/papers/hss2015.claims"),
        },
        Bundled {
            name: "hss2015_proofs",
            text: include_str!("../../fixtures/papers/hss2015_proofs.claims"),
        },
        Bundled {
            name: "classics",
            text: include_str!("../../fixtures/papers/classics.claims"),
        },
    ]
}
