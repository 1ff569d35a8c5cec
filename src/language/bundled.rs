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

macro_rules! files {
    ($($name:literal),*) => {
        [$(Bundled { name: $name, text: include_str!(concat!("../../fixtures/papers/", $name, ".claims")) }),*]
    };
}

/// Every bundled claim file.
pub fn bundled() -> &'static [Bundled] {
    &files!(
        "hss2015",
        "hss2015_proofs",
        "classics",
        "basics",
        "regression",
        "designs",
        "sampling",
        "unequal",
        "inclusion",
        "many_arms",
        "allocation",
        "tests",
        "hss2015_notation"
    )
}
