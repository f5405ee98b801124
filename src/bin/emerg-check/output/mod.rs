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

/// `1 accept`, `2 accepts`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
