//! Source text, and places in it.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

/// Where a text comes from.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum SourceKind {
    Bundled(&'static str),
    /// A claim file, by a path that is the same however the file was reached.
    File(PathBuf),
    /// A claim file that was given from memory.
    Text,
    /// An expression or a clause that was given on its own, such as `--design`.
    Argument,
    /// No text at all: what stands here was built as a tree.
    Built,
}

/// A text in the claim language.
#[derive(Debug)]
pub struct Source {
    pub kind: SourceKind,
    /// What messages call it.
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn new(kind: SourceKind, name: &str, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self {
            kind,
            name: name.to_owned(),
            text: text.into(),
        })
    }

    /// The same source after an edit.
    pub fn with_text(&self, text: String) -> Arc<Self> {
        Self::new(self.kind.clone(), &self.name, text)
    }

    pub fn at(self: &Arc<Self>, span: Span) -> Site {
        Site {
            source: Arc::clone(self),
            span,
        }
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }
}

/// A run of bytes in a source.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn to(self, last: Span) -> Span {
        Span {
            start: self.start,
            end: last.end,
        }
    }

    pub fn encloses(self, inner: Span) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }

    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

/// A span together with its source.
#[derive(Debug, Clone)]
pub struct Site {
    pub source: Arc<Source>,
    pub span: Span,
}

impl Site {
    /// The site of whatever is built and not parsed.
    pub fn nowhere() -> Self {
        static BUILT: LazyLock<Arc<Source>> =
            LazyLock::new(|| Source::new(SourceKind::Built, "", ""));
        BUILT.at(Span::default())
    }

    /// The line that the span starts on, from 1.
    pub fn line(&self) -> usize {
        self.before().bytes().filter(|&byte| byte == b'\n').count() + 1
    }

    /// The column that the span starts in, in characters from 1.
    pub fn column(&self) -> usize {
        self.before()
            .chars()
            .rev()
            .take_while(|&letter| letter != '\n')
            .count()
            + 1
    }

    fn before(&self) -> &str {
        &self.source.text[..self.span.start]
    }
}
