//! The kinds of design that the language can name.

/// How the members of one group are assigned.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Scheme {
    #[default]
    Balanced,
    Fixed,
    Bernoulli,
}

impl Scheme {
    pub const ALL: [Self; 3] = [Self::Balanced, Self::Fixed, Self::Bernoulli];

    pub fn word(self) -> &'static str {
        match self {
            Self::Balanced => "balanced",
            Self::Fixed => "fixed",
            Self::Bernoulli => "bernoulli",
        }
    }
}

/// What the groups and their members are.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Level {
    #[default]
    Blocked,
    Complete,
    Clustered,
}

impl Level {
    pub const ALL: [Self; 3] = [Self::Blocked, Self::Complete, Self::Clustered];

    pub fn word(self) -> &'static str {
        match self {
            Self::Blocked => "blocked",
            Self::Complete => "complete",
            Self::Clustered => "clustered",
        }
    }
}
