//! The layout tree.

pub use crate::language::builtins::Symbol;

/// About how many characters fit on a narrow line. A wider bracket is opened so that it can break.
const LINE: usize = 24;

#[derive(Debug, Clone)]
pub enum Math {
    Row(Vec<Math>),
    /// One italic letter.
    Letter(char),
    /// An upright name.
    Word(String),
    Number(String),
    /// Words between formulas.
    Text(&'static str),
    /// A relation or a sign, before which a line may break.
    Operator(Symbol),
    /// Punctuation, or a symbol that is part of a name.
    Mark(Symbol),
    /// The gap between factors, at which a line may break.
    Times,
    Fraction(Box<[Math; 2]>),
    Binomial(Box<[Math; 2]>),
    Radical(Box<Math>),
    /// A base with what is below and above it.
    Scripts(Box<Math>, Option<Box<Math>>, Option<Box<Math>>),
    /// A sum or the like, with lines below it and a limit above.
    Large(Symbol, Vec<Math>, Option<Box<Math>>),
    Accent(Symbol, Box<Math>),
    Fenced(Symbol, Box<Math>, Symbol),
    /// One end of a bracket that spans lines.
    Delimiter(Symbol),
}

impl Math {
    /// A rough width in characters.
    pub fn width(&self) -> usize {
        let small = |script: &Option<Box<Math>>| {
            script
                .as_ref()
                .map_or(0, |script| script.width().div_ceil(2))
        };
        match self {
            Math::Row(parts) => parts.iter().map(Math::width).sum(),
            Math::Word(text) | Math::Number(text) => text.chars().count(),
            Math::Text(text) => text.len() + 1,
            Math::Operator(_) => 2,
            Math::Times => 0,
            Math::Letter(_) | Math::Mark(_) | Math::Delimiter(_) => 1,
            Math::Fraction(parts) | Math::Binomial(parts) => {
                parts[0].width().max(parts[1].width()) + 1
            }
            Math::Scripts(base, below, above) => base.width() + small(below).max(small(above)),
            Math::Large(_, below, _) => below
                .iter()
                .map(|line| line.width() * 2 / 3)
                .fold(3, usize::max),
            Math::Accent(_, base) => base.width(),
            Math::Radical(inner) | Math::Fenced(_, inner, _) => inner.width() + 2,
        }
    }

    /// Whether brackets around it need to stretch.
    pub fn is_tall(&self) -> bool {
        match self {
            Math::Row(parts) => parts.iter().any(Math::is_tall),
            Math::Fraction(_) | Math::Binomial(_) | Math::Large(..) => true,
            Math::Radical(inner)
            | Math::Scripts(inner, ..)
            | Math::Accent(_, inner)
            | Math::Fenced(_, inner, _) => inner.is_tall(),
            _ => false,
        }
    }

    /// The formula in pieces, between which a line may break.
    pub fn pieces(self) -> Vec<Math> {
        let mut flat = Vec::new();
        self.flatten(&mut flat);
        let mut pieces: Vec<Vec<Math>> = vec![Vec::new()];
        for (index, part) in flat.iter().enumerate() {
            let so_far: usize = pieces[pieces.len() - 1].iter().map(Math::width).sum();
            let is_break =
                |part: &&Math| matches!(part, Math::Operator(_) | Math::Text(_) | Math::Times);
            let ahead: usize = flat[index + 1..]
                .iter()
                .take_while(|part| !is_break(part))
                .map(Math::width)
                .sum();
            let breaks = match part {
                Math::Operator(_) | Math::Text(_) => so_far > 3,
                Math::Times => so_far > 6 && so_far + ahead > LINE - 4,
                _ => false,
            };
            if breaks {
                pieces.push(Vec::new());
            }
            pieces
                .last_mut()
                .expect("there is always a piece")
                .push(part.clone());
        }
        pieces.into_iter().map(Math::Row).collect()
    }

    fn flatten(self, flat: &mut Vec<Math>) {
        match self {
            Math::Row(parts) => parts.into_iter().for_each(|part| part.flatten(flat)),
            Math::Fenced(open, inner, close) if inner.width() > LINE => {
                flat.push(Math::Delimiter(open));
                inner.flatten(flat);
                flat.push(Math::Delimiter(close));
            }
            other => flat.push(other),
        }
    }
}
