//! The report on standard output.

mod json;
mod junit;
mod text;

use std::io::{self, Write};

use crate::cli::Format;
use crate::outcome::Outcome;

pub fn write(out: &mut impl Write, outcome: &Outcome, format: Format) -> io::Result<()> {
    match format {
        Format::Text => text::write(out, outcome),
        Format::Json => json::write(out, outcome),
        Format::Junit => junit::write(out, outcome),
    }
}

/// `text` with control characters spelled out: a terminal would obey them, and XML forbids them.
pub fn printable(text: &str) -> String {
    let mut printable = String::with_capacity(text.len());
    for symbol in text.chars() {
        if symbol.is_control() || matches!(symbol, '\u{fffe}' | '\u{ffff}') {
            printable.extend(symbol.escape_default());
        } else {
            printable.push(symbol);
        }
    }
    printable
}

/// `1 accept`, `2 accepts`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
