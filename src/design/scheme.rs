//! The kinds of design that the language can name.

/// How the members of one group are assigned.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Scheme {
    #[default]
    Balanced,
    Fixed,
    Bernoulli,
    Weighted,
    /// `any`: a list on a table, and every design in a proof.
    Listed,
}

impl Scheme {
    pub const ALL: [Self; 5] = [
        Self::Balanced,
        Self::Fixed,
        Self::Bernoulli,
        Self::Weighted,
        Self::Listed,
    ];

    pub fn word(self) -> &'static str {
        match self {
            Self::Balanced => "balanced",
            Self::Fixed => "fixed",
            Self::Bernoulli => "bernoulli",
            Self::Weighted => "weighted",
            Self::Listed => "any",
        }
    }
}

/// What the groups and their members are.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Level {
    #[default]
    Blocked,
    Complete,
    Clustered,
    ClusteredWithinBlocks,
}

impl Level {
    pub fn word(self) -> &'static str {
        match self {
            Self::Blocked => "blocked",
            Self::Complete => "complete",
            Self::Clustered => "clustered",
            Self::ClusteredWithinBlocks => "clustered within blocks",
        }
    }

    /// Whether the members are clusters, and not units.
    pub fn is_clustered(self) -> bool {
        matches!(self, Self::Clustered | Self::ClusteredWithinBlocks)
    }

    /// Whether each block is a group, and not the whole table.
    pub fn is_blocked(self) -> bool {
        matches!(self, Self::Blocked | Self::ClusteredWithinBlocks)
    }
}

/// What a scheme is given in brackets.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Argument {
    #[default]
    None,
    /// One value for the whole design.
    Shared,
    /// One for each member.
    ForEachMember,
}

/// A design's words, without the formulas in it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct DesignKind {
    pub scheme: Scheme,
    pub level: Level,
    pub argument: Argument,
}

impl DesignKind {
    /// The level that it draws at: `weighted` and `any` draw the whole table at once.
    pub fn grouping(self) -> Level {
        match self.scheme {
            Scheme::Balanced | Scheme::Fixed | Scheme::Bernoulli => self.level,
            Scheme::Weighted | Scheme::Listed if self.level.is_clustered() => Level::Clustered,
            Scheme::Weighted | Scheme::Listed => Level::Complete,
        }
    }

    /// The same members with no formula, such that every assignment of this design is one of theirs.
    pub fn outline(self) -> Self {
        let is_plain = self.argument == Argument::None && self.scheme != Scheme::Listed;
        let scheme = if is_plain {
            self.scheme
        } else {
            Scheme::Bernoulli
        };
        Self {
            scheme,
            level: self.grouping(),
            argument: Argument::None,
        }
    }
}
