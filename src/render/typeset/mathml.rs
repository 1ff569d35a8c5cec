//! A layout tree as MathML Core.

use maud::{Markup, html};

use super::math::Math;
use crate::input::text::plain;

/// The formula as `<math>` elements that wrap like words: between terms if they can, else within one.
pub fn mathml(math: Math) -> Markup {
    let pieces = math.pieces();
    let continues_term =
        |_: &Math, next: &Math| matches!(next, Math::Row(parts) if matches!(parts[0], Math::Times));
    html! {
        @for (index, term) in pieces.chunk_by(continues_term).enumerate() {
            span.piece {
                @for piece in term {
                    // The empty name makes a leading sign take the spacing that it has between two terms.
                    span.factor { math displaystyle="true" { mrow { @if index > 0 { mi {} } (element(piece)) } } }
                }
            }
        }
    }
}

fn grouped(math: &Math) -> Markup {
    html! { mrow { (element(math)) } }
}

fn element(math: &Math) -> Markup {
    html! {
        @match math {
            Math::Row(parts) => { @for part in parts { (element(part)) } }
            Math::Letter(letter) => mi { (plain(&letter.to_string())) },
            Math::Word(word) => mi mathvariant="normal" { (plain(word)) },
            Math::Number(number) => mn { (number) },
            Math::Text(text) => mtext { "\u{2002}" (text) "\u{2002}" },
            Math::Operator(symbol) => mo stretchy="false" form="infix" { (symbol.0) },
            Math::Mark(symbol) if symbol.0 == "∈" => mo lspace="0.2em" rspace="0.2em" { (symbol.0) },
            Math::Mark(symbol) => mo lspace="0" rspace=(if symbol.0 == "," { "0.1em" } else { "0" }) { (symbol.0) },
            Math::Times => mspace width="0.17em" {},
            Math::Fraction(parts) => mfrac { (grouped(&parts[0])) (grouped(&parts[1])) },
            Math::Radical(inner) => msqrt { (element(inner)) },
            Math::Binomial(parts) => mrow { mo { "(" } mfrac linethickness="0" { (grouped(&parts[0])) (grouped(&parts[1])) } mo { ")" } },
            Math::Scripts(base, Some(below), Some(above)) => msubsup { (grouped(base)) (grouped(below)) (grouped(above)) },
            Math::Scripts(base, Some(below), None) => msub { (grouped(base)) (grouped(below)) },
            Math::Scripts(base, None, Some(above)) => msup { (grouped(base)) (grouped(above)) },
            Math::Scripts(base, None, None) => (element(base)),
            Math::Large(symbol, below, above) => {
                @let limits = html! { mo movablelimits="false" { (symbol.0) } mtable { @for line in below { mtr { mtd { (element(line)) } } } } };
                @match above {
                    Some(above) => munderover { (limits) (grouped(above)) },
                    None => munder { (limits) },
                }
            }
            Math::Accent(symbol, base) => mover accent="true" { (grouped(base)) mo stretchy="false" { (symbol.0) } },
            Math::Fenced(open, inner, close) => {
                @let stretchy = if inner.is_tall() { "true" } else { "false" };
                mrow { mo stretchy=(stretchy) { (open.0) } (grouped(inner)) mo stretchy=(stretchy) { (close.0) } }
            }
            Math::Delimiter(symbol) => mrow { mo stretchy="true" symmetric="true" minsize="2.4em" maxsize="2.4em" lspace="0" rspace="0" { (symbol.0) } },
        }
    }
}
