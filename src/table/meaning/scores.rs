//! `--scores`: the numbers that words stand for.

use rustc_hash::FxHashMap;

use crate::table::format::frame::Frame;
use crate::table::format::grid::{Cell, Form};
use crate::table::format::spelling::{Spelling, is_number, key};
use crate::table::model::error::TableFault;
use crate::table::model::lists;
use crate::table::model::options::DecimalMark;

/// The text of each word's number, by the word's key.
pub struct Scores<'a>(FxHashMap<String, &'a str>);

impl<'a> Scores<'a> {
    pub fn new(list: Option<&'a str>) -> Result<Self, TableFault> {
        let mut scores = FxHashMap::default();
        for item in list.into_iter().flat_map(lists::items) {
            let (word, number) = lists::split_once(item, '=')
                .map(|(word, number)| (lists::unquoted(word), number.trim()))
                .filter(|(word, number)| {
                    let value =
                        Spelling::new(number, DecimalMark::Point).and_then(|own| own.value());
                    !word.trim().is_empty() && !is_number(word.trim()) && value.is_ok()
                })
                .ok_or_else(|| TableFault::BadScore(item.to_owned()))?;
            if scores.insert(key(&word), number).is_some() {
                return Err(TableFault::NamedTwice {
                    flag: "--scores",
                    name: word,
                });
            }
        }
        Ok(Self(scores))
    }

    /// The columns, in order, in which at least half of the values are words with a score.
    pub fn columns(&self, frame: &Frame) -> Vec<usize> {
        if self.0.is_empty() {
            return Vec::new();
        }
        let mut tallies = vec![(0, 0); frame.headers.len()];
        for cell in frame.rows.iter().flat_map(|row| row.filled()) {
            let (scored, present) = &mut tallies[cell.column];
            *scored += usize::from(self.0.contains_key(&key(cell.text)));
            *present += usize::from(!cell.is_missing());
        }
        let is_scored = |&column: &usize| {
            let (scored, present) = tallies[column];
            scored > 0 && 2 * scored >= present
        };
        frame.columns().filter(is_scored).collect()
    }

    /// The cell with its score in place of its word, if it has one.
    pub fn applied(&self, cell: Cell<'a>) -> Cell<'a> {
        if self.0.is_empty() {
            return cell;
        }
        self.0.get(&key(cell.text)).map_or(cell, |&text| Cell {
            text,
            form: Form::Numeric,
            ..cell
        })
    }
}
