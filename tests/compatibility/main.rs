//! What the release promised: its commands' JSON and exit codes, and its public API.

mod api;
mod runs;
