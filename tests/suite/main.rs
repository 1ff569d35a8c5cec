//! The product, through its library and its binary. `tests/tables` covers the table reader.

mod all_sizes;
mod ci;
mod cli;
mod designs;
mod engine;
mod field;
mod further;
mod generate;
mod labels;
mod language;
mod limits;
mod mutants;
mod mutation;
mod outputs;
mod paper;
mod pdflatex;
mod proofs;
mod repairs;
mod roots;
mod scope;
mod shortcuts;
mod small_cases;
mod states;
mod statistics;
mod support;
mod undefined_entries;
