//! The forms of the report. Each is written from the model alone.

pub mod html;
mod json;
mod junit;
mod text;

use std::io::{self, Write};

use crate::cli::Format;
use crate::model::Report;

pub fn write(out: &mut impl Write, report: &Report<'_>, format: Format) -> io::Result<()> {
    match format {
        Format::Text => text::write(out, report),
        Format::Json => json::write(out, report),
        Format::Junit => junit::write(out, report),
        Format::Html => html::write(out, report),
    }
}
