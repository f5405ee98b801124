//! The report on standard output.

pub mod html;
mod json;
mod junit;
mod matrix;
mod text;

use std::fmt::Display;
use std::io::{self, Write};

use crate::cli::Format;
use crate::outcome::Outcome;

pub fn write(out: &mut impl Write, outcome: &Outcome, format: Format) -> io::Result<()> {
    match format {
        Format::Text => text::write(out, outcome),
        Format::Json => json::write(out, outcome),
        Format::Junit => junit::write(out, outcome),
        Format::Html => html::write(out, outcome),
    }
}

/// `1 accept`, `2 accepts`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `a, b, c`, kept short for very many.
pub fn some_of(all: &[impl Display]) -> String {
    const NAMED: usize = 20;
    let named = all.iter().take(NAMED).map(ToString::to_string).collect::<Vec<_>>().join(", ");
    if all.len() > NAMED { format!("{named} and {} more", all.len() - NAMED) } else { named }
}
