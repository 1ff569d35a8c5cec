//! A checked claim file.

use std::path::Path;
use std::sync::Arc;

use super::bundled::bundled;
use super::claim::Claim;
use super::compiler::{Compiler, Environment, Forms};
use super::error::LanguageError;
use super::lexer::quoted;
use super::library::{Library, Place};
use super::loader::{ClaimFile, Contents, Loader};
use super::source::Source;
use super::syntax::{ClaimSyntax, Item};
use crate::budget::on_deep_stack;
use crate::input::text::nearest;
use crate::table::TableOptions;

/// A claim file that has been read, resolved and type-checked.
#[derive(Debug, Clone)]
pub struct Claims {
    /// The file itself, then those it uses.
    pub(crate) files: Vec<ClaimFile>,
    pub(crate) items: Arc<[Item]>,
    pub(crate) claims: Vec<(Claim, Place)>,
    pub(crate) library: Library,
    pub(super) forms: Forms,
}

impl Claims {
    /// Loads a bundled file by name, or else the file at a path.
    pub fn load(source: impl AsRef<Path>) -> Result<Self, LanguageError> {
        let path = source.as_ref();
        let name = path.to_string_lossy();
        // The first three names always meant bundled files. A user's file may already have a later one.
        let place = bundled().iter().position(|file| file.name == name);
        let is_bundled = place.is_some_and(|place| place < 3 || !path.is_file());
        let meant_as_name = !name.contains(['.', '/', '\\']) && !path.exists();
        Self::from_file(if is_bundled || meant_as_name {
            ClaimFile::bundled(&name)?
        } else {
            ClaimFile::read(path)?
        })
    }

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

    fn from_file(file: ClaimFile) -> Result<Self, LanguageError> {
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
        let (mut loader, place) =
            Loader::seeing(definitions.iter().map(|claims| &claims.files[0]))?;
        let syntax = Arc::new(syntax);
        let claim = Compiler::new(&loader.library, &mut loader.forms)
            .claim(&syntax, Environment::new(place))?;
        Ok(Self::loaded(
            loader,
            vec![Item::Claim(syntax)],
            vec![(claim, place)],
        ))
    }

    fn loaded(loader: Loader, items: Vec<Item>, claims: Vec<(Claim, Place)>) -> Self {
        Self {
            files: loader.files,
            items: items.into(),
            claims,
            library: loader.library,
            forms: loader.forms,
        }
    }

    /// The path or bundled name.
    pub fn name(&self) -> &str {
        &self.source().name
    }

    /// The file's text, with `\n` line ends.
    pub fn text(&self) -> &str {
        &self.source().text
    }

    /// The names of the file's claims, in order.
    pub fn claim_names(&self) -> impl Iterator<Item = &str> {
        self.claims.iter().map(|(claim, _)| claim.name())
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
            source.claims.retain(|(claim, _)| {
                names.is_empty() || names.iter().any(|name| name.as_ref() == claim.name())
            });
        }
        Ok(chosen)
    }

    /// Text that brings its definitions into another file. They are copied if it `is_alone` there and
    /// uses no other path, so that the new file can be moved.
    pub(crate) fn as_import(&self, is_alone: bool) -> String {
        let file = &self.files[0];
        match file.path() {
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

    pub(crate) fn source(&self) -> &Arc<Source> {
        &self.files[0].source
    }
}

impl TableOptions {
    /// Sets aside the columns that these files declare as `data`, so that none is taken for an
    /// outcome, a block or the treatment.
    pub fn declare(&mut self, sources: &[Claims]) {
        self.declared.extend(
            sources
                .iter()
                .flat_map(|source| source.library.declared_columns()),
        );
    }
}
