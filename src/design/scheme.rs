//! The kinds of design that the language can name, and the properties that each declares.
//!
//! Other code asks for a property, or matches every variant. It never tests for one variant, as a new
//! one would pass that test unseen. `tests/layout.rs` holds the source to this.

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

/// What a scheme's brackets hold.
#[derive(Debug, Clone, Copy)]
pub enum Brackets {
    /// The second arm's share of the members. It may be left out.
    Share,
    /// The arms' chances, for all members or for each. They may be left out.
    Chances,
    /// A random number that an assignment's probability is proportional to.
    Weight,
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

    pub fn brackets(self) -> Option<Brackets> {
        match self {
            Self::Balanced => Some(Brackets::Share),
            Self::Bernoulli => Some(Brackets::Chances),
            Self::Weighted => Some(Brackets::Weight),
            Self::Fixed | Self::Listed => None,
        }
    }

    /// Whether the table says how many members get each arm.
    pub fn takes_arm_sizes(self) -> bool {
        match self {
            Self::Fixed => true,
            Self::Balanced | Self::Bernoulli | Self::Weighted | Self::Listed => false,
        }
    }

    /// Whether the table lists its assignments. In a proof, that list is an unknown.
    pub fn takes_a_list(self) -> bool {
        match self {
            Self::Listed => true,
            Self::Balanced | Self::Fixed | Self::Bernoulli | Self::Weighted => false,
        }
    }

    /// Whether each member is drawn independently of the others.
    pub fn has_independent_members(self) -> bool {
        match self {
            Self::Bernoulli => true,
            Self::Balanced | Self::Fixed | Self::Weighted | Self::Listed => false,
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
        match self {
            Self::Clustered | Self::ClusteredWithinBlocks => true,
            Self::Blocked | Self::Complete => false,
        }
    }

    /// Whether each block is a group, and not the whole table.
    pub fn is_blocked(self) -> bool {
        match self {
            Self::Blocked | Self::ClusteredWithinBlocks => true,
            Self::Complete | Self::Clustered => false,
        }
    }

    /// Whether its groups or its members depend on how the units are divided.
    pub fn reads_blocks(self) -> bool {
        match self {
            Self::Blocked | Self::Clustered | Self::ClusteredWithinBlocks => true,
            Self::Complete => false,
        }
    }

    /// Whether it needs clusters that are not the blocks themselves.
    pub fn nests_clusters(self) -> bool {
        match self {
            Self::ClusteredWithinBlocks => true,
            Self::Blocked | Self::Complete | Self::Clustered => false,
        }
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

    /// Whether its words and the table's shape settle it. Its assignments are then equally likely.
    pub fn is_plain(self) -> bool {
        match self.scheme {
            Scheme::Balanced | Scheme::Fixed | Scheme::Bernoulli => self.argument == Argument::None,
            Scheme::Weighted | Scheme::Listed => false,
        }
    }

    /// The same members with no formula, such that every assignment of this design is one of theirs.
    pub fn outline(self) -> Self {
        let scheme = if self.is_plain() {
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
