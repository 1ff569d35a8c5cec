//! A distribution's points, gathered into bars.

use itertools::Itertools;

use super::numbers::decimal;
use crate::algebra::Exact;
use crate::results::{Distribution, Value};

/// The most bars.
const BARS: usize = 25;

pub struct Bin {
    /// The one value in it, or where its range starts and ends.
    pub label: String,
    /// Where it starts, as a decimal.
    pub start: String,
    /// As a decimal.
    pub probability: String,
    pub has_observed: bool,
    /// Its probability over that of the likeliest bin.
    share: Exact,
}

impl Bin {
    /// Its height when the tallest is `full`. Anything possible stays visible.
    pub fn height(&self, full: usize) -> usize {
        let height = (&self.share * &full.into()).floor().to_i64().unwrap_or(0) as usize;
        height.max(usize::from(!self.share.is_zero()))
    }
}

fn exact(value: &Value) -> Exact {
    value.as_number().map_or(Exact::ZERO, Exact::from)
}

/// A bar for each value if there are few, or else bars of equal width, each without its upper end.
pub fn bins(distribution: &Distribution) -> Vec<Bin> {
    let values = distribution
        .points
        .iter()
        .map(|point| exact(&point.value))
        .collect_vec();
    let observed = distribution
        .observed
        .as_ref()
        .map(|observed| exact(&observed.value));
    let shown = |number: &Exact| decimal(&number.into()).0;
    let ranges: Vec<(Exact, Option<Exact>)> = if values.len() <= BARS {
        values.iter().map(|value| (value.clone(), None)).collect()
    } else {
        // A width that is a multiple of the smallest gap gives each bar equally many lattice points.
        let gap = values
            .iter()
            .tuple_windows()
            .map(|(low, high)| high - low)
            .min()
            .unwrap_or(Exact::ONE);
        let (first, last) = (&values[0], &values[values.len() - 1]);
        let width = &(&(&(last - first) / &(&gap * &BARS.into())).floor() + &Exact::ONE) * &gap;
        let starts = std::iter::successors(Some(first.clone()), |start| {
            Some(start + &width).filter(|next| next <= last)
        });
        starts
            .map(|start| (start.clone(), Some(&start + &width)))
            .collect()
    };
    let holds = |(start, end): &(Exact, Option<Exact>), value: &Exact| {
        end.as_ref()
            .map_or(value == start, |end| start <= value && value < end)
    };
    let mut points = values.iter().zip(&distribution.points).peekable();
    let mass = |range| {
        points
            .peeking_take_while(|(value, _)| holds(range, value))
            .fold(Exact::ZERO, |sum, (_, point)| {
                &sum + &exact(&point.probability)
            })
    };
    let masses = ranges.iter().map(mass).collect_vec();
    let tallest = masses.iter().max().cloned().unwrap_or(Exact::ONE);
    let bin = |(range, mass): (&(Exact, Option<Exact>), &Exact)| Bin {
        label: match range {
            (value, None) => Value::from(value).brief(),
            (start, Some(end)) => format!("[{}, {})", shown(start), shown(end)),
        },
        start: shown(&range.0),
        probability: shown(mass),
        has_observed: observed
            .as_ref()
            .is_some_and(|observed| holds(range, observed)),
        share: mass / &tallest,
    };
    ranges.iter().zip(&masses).map(bin).collect()
}
