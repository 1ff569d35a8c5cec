//! What the releases promised: their commands' JSON and exit codes, and their public API.

mod added_api;
mod api;
mod runs;
