//! Source text, and places in it.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;

/// A claim file or an expression from the command line.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn new(name: &str, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self {
            name: name.to_owned(),
            text: text.into(),
        })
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
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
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
    /// The text on one line, without comments.
    pub fn text(&self) -> String {
        (self.source.slice(self.span).lines())
            .flat_map(|line| line.split('#').next().unwrap_or(line).split_whitespace())
            .join(" ")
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
