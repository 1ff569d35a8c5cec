//! A checked claim file.

use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;

use super::claim::Claim;
use super::compiler::{Compiler, Environment, Forms};
use super::error::LanguageError;
use super::lexer::quoted;
use super::library::{Library, Place};
use super::loader::{ClaimFile, Contents, Loader};
use super::printer::Spacing;
use super::syntax::{ClaimSyntax, Item};
use super::transcript::{Link, Transcript};
use crate::budget::on_deep_stack;
use crate::input::source::Source;
use crate::input::text::nearest;
use crate::table::{ArmsNeeded, TableOptions};

/// A claim file or a document that has been read, resolved and type-checked.
#[derive(Debug, Clone)]
pub struct Claims {
    /// The file itself, then those it uses.
    pub(crate) files: Vec<ClaimFile>,
    pub(crate) items: Arc<[Item]>,
    pub(crate) claims: Vec<(Claim, Place)>,
    pub(crate) library: Library,
    pub(super) forms: Forms,
    /// How a document was read. Its first file then holds the translation.
    pub(crate) transcript: Option<Arc<Transcript>>,
    /// A document's links. Each reading of each is one of the claims.
    pub(crate) links: Vec<Arc<Link>>,
}

impl Claims {
    /// Reads claims from memory. `name` appears in messages; `use "…"` starts from the working folder.
    pub fn parse(name: &str, text: impl AsRef<[u8]>) -> Result<Self, LanguageError> {
        Self::from_file(ClaimFile::from_bytes(name, text.as_ref())?)
    }

    /// The same file with other text, so that its `use` paths still resolve.
    pub(crate) fn with_text(&self, text: String) -> Result<Self, LanguageError> {
        let mut file = self.files[0].clone();
        file.source = self.source().with_text(text);
        Self::from_file(file)
    }

    pub(crate) fn from_file(file: ClaimFile) -> Result<Self, LanguageError> {
        on_deep_stack(|| {
            let mut loader = Loader::default();
            let Contents { items, claims, .. } = loader.load(file.clone())?;
            Ok(Self::loaded(loader, items, claims))
        })
    }

    /// One claim that stands in no file, with the definitions of some that do.
    pub(crate) fn of_claim(
        syntax: ClaimSyntax,
        definitions: &[Self],
    ) -> Result<Self, LanguageError> {
        let (mut loader, place) = Loader::seeing(definitions.iter().map(Self::as_definitions))?;
        let syntax = Arc::new(syntax);
        let claim = Compiler::new(&loader.library, &mut loader.forms)
            .claim(&syntax, Environment::new(place))?;
        Ok(Self::loaded(
            loader,
            vec![Item::Claim(syntax)],
            vec![(claim, place)],
        ))
    }

    pub(super) fn loaded(loader: Loader, items: Vec<Item>, claims: Vec<(Claim, Place)>) -> Self {
        Self {
            files: loader.files,
            items: items.into(),
            claims,
            library: loader.library,
            forms: loader.forms,
            transcript: None,
            links: Vec::new(),
        }
    }

    /// The path or bundled name.
    pub fn name(&self) -> &str {
        &self.source().name
    }

    /// The file's text, with `\n` line ends. For a document, it is the translation as a claim file.
    pub fn text(&self) -> &str {
        &self.source().text
    }

    /// The names of the file's claims, in order. Those of a document's links come last.
    pub fn claim_names(&self) -> impl Iterator<Item = &str> {
        let own = self.claims[..self.own_claims()]
            .iter()
            .map(|(claim, _)| claim.name());
        own.chain(self.links.iter().map(|link| link.name.as_str()))
    }

    /// How many of the claims are not readings of a link. They come first.
    pub(crate) fn own_claims(&self) -> usize {
        self.claims.len()
            - self
                .links
                .iter()
                .map(|link| link.readings().len())
                .sum::<usize>()
    }

    /// A document's undeclared symbols, each with how many links it holds up, most first.
    pub(crate) fn undeclared(&self) -> Vec<(String, usize)> {
        let unread = self
            .links
            .iter()
            .filter_map(|link| link.outcome.as_ref().err());
        let counts = unread
            .flat_map(|unreadable| unreadable.undeclared.iter().cloned())
            .counts();
        counts
            .into_iter()
            .sorted_by_key(|(symbol, links)| (std::cmp::Reverse(*links), symbol.clone()))
            .collect()
    }

    /// Keeps the claims and the links whose names pass, which are tested in order.
    pub(crate) fn retain(&mut self, mut keeps: impl FnMut(&str) -> bool) {
        let own = self.claims[..self.own_claims()].iter();
        let mut kept: Vec<bool> = own.map(|(claim, _)| keeps(claim.name())).collect();
        self.links.retain(|link| {
            let is_kept = keeps(&link.name);
            kept.extend(link.readings().iter().map(|_| is_kept));
            is_kept
        });
        let mut kept = kept.into_iter();
        self.claims.retain(|_| kept.next() == Some(true));
    }

    /// The paths of this file and of those it uses, apart from bundled ones.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().filter_map(ClaimFile::path)
    }

    /// The same files with only the claims of these names; with no names, all their claims.
    pub fn select(sources: &[Self], names: &[impl AsRef<str>]) -> Result<Vec<Self>, LanguageError> {
        let known = || sources.iter().flat_map(Self::claim_names);
        if let Some(name) = names
            .iter()
            .map(AsRef::as_ref)
            .find(|name| !known().any(|known| known == *name))
        {
            let help = match nearest(name, known())
                .or_else(|| known().find(|known| known.contains(name)))
            {
                Some(near) => format!("did you mean `{near}`?"),
                None => "`neyman show SOURCE` prints a file's claims".to_owned(),
            };
            return Err(LanguageError::unplaced(format!("no claim is named `{name}`")).help(help));
        }
        let mut chosen = sources.to_vec();
        for source in &mut chosen {
            source.retain(|own| names.is_empty() || names.iter().any(|name| name.as_ref() == own));
        }
        Ok(chosen)
    }

    /// Text that brings its definitions into another file. They are copied if it `is_alone` there and
    /// uses no other path, so that the new file can be moved.
    pub(crate) fn as_import(&self, is_alone: bool) -> String {
        let file = &self.files[0];
        match file.path() {
            _ if self.transcript.is_some() => {
                self.as_definitions().source.text.trim_end().to_owned()
            }
            _ if file.is_bundled() => format!("use {}", self.name()),
            Some(path) if !is_alone || self.paths().count() > 1 => {
                format!("use {}", quoted(&path.display().to_string()))
            }
            _ => {
                let mut text = self.text().to_owned();
                for item in self.items.iter().rev() {
                    if let Item::Claim(claim) = item {
                        text.replace_range(claim.span.range(), "");
                    }
                }
                text.trim_end().to_owned()
            }
        }
    }

    /// The file to load for its definitions.
    pub(super) fn as_definitions(&self) -> ClaimFile {
        let mut file = self.files[0].clone();
        if self.transcript.is_some() {
            let definitions = self
                .items
                .iter()
                .filter(|item| !matches!(item, Item::Claim(_)));
            file.source = file.source.with_text(
                definitions
                    .map(|item| Spacing::OneLine.item(item))
                    .collect(),
            );
        }
        file
    }

    pub(crate) fn arms_needed(sources: &[Self]) -> ArmsNeeded {
        let claims = sources.iter().flat_map(|source| &source.claims);
        let (with, without): (Vec<&Claim>, Vec<&Claim>) = claims
            .map(|(claim, _)| claim)
            .partition(|claim| claim.needs_arms());
        if without.is_empty() {
            ArmsNeeded::Always
        } else if with.is_empty() && without.iter().any(|claim| claim.design.is_absent) {
            ArmsNeeded::Never
        } else if with.is_empty() && without.iter().any(|claim| !claim.uses.data.is_empty()) {
            ArmsNeeded::IfReadable
        } else {
            ArmsNeeded::IfPresent
        }
    }

    pub(crate) fn source(&self) -> &Arc<Source> {
        &self.files[0].source
    }
}

impl TableOptions {
    /// Sets aside the columns that these files declare as `data`, so that none is taken for an
    /// outcome, a block or the treatment. If some claim reads no arm, the table may be a population.
    pub fn declare(&mut self, sources: &[Claims]) {
        self.arms_needed = Claims::arms_needed(sources);
        self.declared.extend(
            sources
                .iter()
                .flat_map(|source| source.library.declared_columns()),
        );
    }
}
