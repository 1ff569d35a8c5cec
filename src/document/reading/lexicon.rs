//! The symbols of a document, and the claim file that their meanings go into.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::phrase::{Fork, PhraseKind, Read};
use crate::document::statements::PageLine;
use crate::document::symbols::{Alphabet, Spelled, SymbolMatch, SymbolPatterns};
use crate::input::limits;
use crate::input::source::{Site, Source};
use crate::input::text::grouped;
use crate::language::syntax::Expr;
use crate::language::{Assembler, LanguageError, Unreadable};
use crate::page::{Macros, Noad, Page, PageSpan};

#[derive(Debug)]
pub enum SymbolBody {
    /// By the notation.
    Declared(Expr),
    /// By the page: the other side of its definition, and any side conditions.
    Written(PageLine, Vec<Vec<Noad>>),
}

#[derive(Debug)]
pub struct SymbolMeaning {
    /// Each reading, and the name of its `let`.
    pub variants: Vec<(Vec<Fork>, String)>,
    pub kind: PhraseKind,
    /// The letters that it takes as arguments. One that only helps to name it is left out.
    pub parameters: Vec<SmolStr>,
    /// The names of a part's `for` that it depends on. They are further arguments.
    pub borrowed: Vec<String>,
    /// Whether it only stands for the one name that it borrows, and so has no `let`.
    pub is_borrowed_name: bool,
}

impl SymbolMeaning {
    /// The borrowed names that a mention of it passes on.
    pub fn further_arguments(&self) -> &[String] {
        if self.is_borrowed_name {
            &[]
        } else {
            &self.borrowed
        }
    }
}

#[derive(Debug)]
pub struct PageSymbol {
    /// Its pattern, or the left side of its definition.
    pub span: PageSpan,
    pub body: Arc<SymbolBody>,
    /// The place in the whole text whose symbols its body is read with.
    pub place: usize,
    /// It is worked out when first wanted, since a definition may come after its use.
    pub meaning: Option<Read<Arc<SymbolMeaning>>>,
    pub is_being_read: bool,
    pub is_used: bool,
}

pub struct Lexicon<'p> {
    pub page: &'p Page,
    pub alphabet: &'p Alphabet,
    pub macros: Macros,
    /// A notation has the macros of this place in the whole text, or those of its part's start.
    pub first_display: usize,
    /// Each notation's text, and its number among the page's files.
    pub notations: Vec<(Arc<Source>, u32)>,
    pub patterns: SymbolPatterns,
    pub symbols: Vec<PageSymbol>,
    pub assembler: Assembler,
    /// The names that some part binds with `for`.
    pub part_names: FxHashSet<String>,
    /// The names of the notation, which no `let` may take, with the number of parameters if only one is barred.
    pub reserved: FxHashSet<(String, Option<usize>)>,
    /// How many names have been made from each stem.
    pub stems: FxHashMap<(String, usize), usize>,
    /// The first spelling of each undeclared symbol, by its name.
    pub undeclared: FxHashMap<String, String>,
    /// Factors that are being read inside one another, through definitions too.
    pub depth: usize,
    pub steps: usize,
    /// A fault in the notation, or a limit, which ends the whole reading.
    pub refusal: Option<LanguageError>,
}

impl<'p> Lexicon<'p> {
    pub fn new(
        page: &'p Page,
        macros: Macros,
        notations: Vec<(Arc<Source>, u32)>,
    ) -> Result<Self, LanguageError> {
        static NO_LETTERS: LazyLock<Alphabet> = LazyLock::new(Alphabet::default);
        let first_display = page
            .formulas
            .iter()
            .find(|formula| formula.is_display)
            .map_or(usize::MAX, |formula| formula.order.start);
        let (patterns, symbols, part_names, reserved, stems, undeclared) = Default::default();
        Ok(Self {
            page,
            alphabet: &NO_LETTERS,
            macros,
            first_display,
            notations,
            patterns,
            symbols,
            assembler: Assembler::new()?,
            part_names,
            reserved,
            stems,
            undeclared,
            depth: 0,
            steps: 0,
            refusal: None,
        })
    }

    /// The fault or the limit that has ended the reading, if one has.
    pub fn check(&mut self) -> Result<(), LanguageError> {
        self.refusal.take().map_or(Ok(()), Err)
    }

    pub fn add(
        &mut self,
        spelled: Spelled,
        span: PageSpan,
        body: SymbolBody,
        place: usize,
        holds: Range<usize>,
    ) -> usize {
        self.patterns.add(self.alphabet, spelled, holds);
        let body = Arc::new(body);
        self.symbols.push(PageSymbol {
            span,
            body,
            place,
            meaning: None,
            is_being_read: false,
            is_used: false,
        });
        self.symbols.len() - 1
    }

    pub fn find<'n>(
        &mut self,
        noads: &'n [Noad],
        member: Option<&SmolStr>,
        place: usize,
    ) -> Option<SymbolMatch<'n>> {
        self.patterns
            .find(self.alphabet, noads, member, place, &mut self.steps)
    }

    /// Where some text of a notation stands among the page's files.
    pub fn span_of_site(&self, site: &Site) -> PageSpan {
        let file = self
            .notations
            .iter()
            .find(|(source, _)| Arc::ptr_eq(source, &site.source));
        PageSpan::new(
            file.expect("each notation is one of the page's files").1,
            site.span.range(),
        )
    }

    pub fn unreadable(&self, span: PageSpan, cause: impl Into<String>) -> Unreadable {
        Unreadable {
            site: self.page.site(span),
            cause: cause.into(),
            help: None,
            undeclared: Vec::new(),
        }
    }

    /// A compiler's error, at its own place if that is on the page.
    pub fn mistyped(&self, error: &LanguageError, near: PageSpan) -> Unreadable {
        let mut unreadable = self.unreadable(near, error.message());
        if let Some(site) = error
            .site()
            .filter(|site| Arc::ptr_eq(&site.source, &unreadable.site.source))
        {
            unreadable.site = site.clone();
        }
        unreadable
    }

    /// Ends the whole reading. What it returns only unwinds the reader.
    pub fn refuse(&mut self, error: LanguageError) -> Unreadable {
        self.refusal.get_or_insert(error);
        self.unreadable(PageSpan::default(), "")
    }

    pub fn charge(&mut self, steps: usize, span: PageSpan) -> Read<()> {
        self.steps += steps;
        let message = if self.steps > limits::READING_STEPS {
            format!(
                "reading the document takes more than {} steps, the limit",
                grouped(limits::READING_STEPS)
            )
        } else if self.assembler.parts > limits::DOCUMENT_PARTS {
            let most = grouped(limits::DOCUMENT_PARTS);
            format!(
                "with definitions written out, the document has more than {most} operations, the limit"
            )
        } else if self.refusal.is_none() {
            return Ok(());
        } else {
            String::new()
        };
        Err(self.refuse(LanguageError::new(self.page.site(span), message)))
    }

    /// A name for a `let` that hides nothing.
    pub fn fresh_name(&mut self, stem: &str, arity: usize) -> String {
        loop {
            let count = self.stems.entry((stem.to_owned(), arity)).or_default();
            *count += 1;
            let name = match *count {
                1 => stem.to_owned(),
                2 => format!("{stem}_"),
                count => format!("{stem}_v{count}"),
            };
            let is_reserved = [None, Some(arity)]
                .into_iter()
                .any(|arity| self.reserved.contains(&(name.clone(), arity)));
            if !is_reserved && !self.assembler.is_taken(&name, arity) {
                return name;
            }
        }
    }
}
