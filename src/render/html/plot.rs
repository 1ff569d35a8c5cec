//! A distribution as an inline SVG bar chart.

use maud::{Markup, html};

use crate::render::histogram;
use crate::results::Distribution;

/// The drawing's own units. It is narrow so that its labels stay readable on a phone.
const WIDTH: usize = 420;
const MARGIN: usize = 35;
const TOP: usize = 34;
const BARS_HEIGHT: usize = 150;
const LABELS: usize = 5;

pub fn figure(distribution: &Distribution) -> Markup {
    let bins = histogram::bins(distribution);
    let by_value = bins.len() == distribution.points.len();
    let pitch = ((WIDTH - 2 * MARGIN) / bins.len()).min(60);
    let (left, base) = ((WIDTH - pitch * bins.len()) / 2, TOP + BARS_HEIGHT);
    let tallest = bins
        .iter()
        .max_by_key(|bin| bin.height(1 << 20))
        .map(|bin| bin.probability.as_str())
        .unwrap_or_default();
    html! {
        figure {
            svg viewBox={ "0 0 " (WIDTH) " " (base + 24) } role="img" aria-label="Bar chart of the distribution" {
                line.rule x1=(left) x2=(WIDTH - left) y1=(TOP) y2=(TOP) {}
                @for (index, bin) in bins.iter().enumerate() {
                    @let (x, height) = (left + index * pitch, bin.height(BARS_HEIGHT));
                    @let tick = if by_value { x + pitch / 2 } else { x };
                    rect.observed[bin.has_observed] x=(x + 1) y=(base - height) width=(pitch - 2) height=(height) {
                        title { (bin.label) ": " (bin.probability) }
                    }
                    @if bin.has_observed {
                        line x1=(x + pitch / 2) x2=(x + pitch / 2) y1="15" y2=(base - height) {}
                        text x=(x + pitch / 2) y="11" { "observed" }
                    }
                    @if index % bins.len().div_ceil(LABELS) == 0 {
                        line x1=(tick) x2=(tick) y1=(base) y2=(base + 5) {}
                        text x=(tick) y=(base + 18) { (bin.start) }
                    }
                }
                line x1=(left) x2=(WIDTH - left) y1=(base) y2=(base) {}
            }
            figcaption {
                @if by_value { "A bar for each value, in order and evenly spaced." } @else { "Bars of equal width, each without its upper end." }
                " The dotted line is at probability " (tallest) "."
            }
        }
    }
}
