//! Documents: what is mathematics on a page, how it is read, and what is reported about it.

mod arbitrary;
mod commands;
mod draws;
mod generate;
mod hosts;
mod includes;
mod limits;
mod macros;
mod misreadings;
mod mutation;
mod notation;
mod outputs;
mod pdflatex;
mod reading;
mod repairs;
mod round_trip;
#[path = "../suite/scale.rs"]
mod scale;
mod support;
mod traps;
