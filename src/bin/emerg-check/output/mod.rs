//! The forms of the report. Each is written from the model alone.

pub mod html;
mod json;
mod junit;
mod text;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use clap::ColorChoice;
use text::Style;

use crate::cli::Format;
use crate::model::Report;
use crate::{files, system};

pub fn style_of_stdout(colour: ColorChoice) -> Style {
    let is = |name, test: fn(&str) -> bool| std::env::var(name).is_ok_and(|value| test(&value));
    let is_plain = is("NO_COLOR", |value| !value.is_empty()) || is("TERM", |value| value == "dumb");
    let is_plain = !system::enable_escapes() || is_plain;
    Style {
        columns: system::terminal_columns().filter(|&columns| columns >= 40),
        has_colour: match colour {
            ColorChoice::Auto => io::stdout().is_terminal() && !is_plain,
            chosen => chosen == ColorChoice::Always,
        },
    }
}

/// Gives what could not be written.
pub fn write_files(report: &Report<'_>, wanted: &[(Format, PathBuf)]) -> Vec<String> {
    let failure = |(format, path): &(Format, PathBuf)| {
        let mut contents = Vec::new();
        let made = write(&mut contents, report, *format, Style::default())
            .map_err(|error| error.to_string());
        made.and_then(|()| files::write_whole(path, &contents, true)).err()
    };
    wanted.iter().filter_map(failure).collect()
}

pub fn write(
    out: &mut impl Write,
    report: &Report<'_>,
    format: Format,
    style: Style,
) -> io::Result<()> {
    match format {
        Format::Text => text::write(out, report, style),
        Format::Json => json::write(out, report),
        Format::Junit => junit::write(out, report),
        Format::Html => html::write(out, report),
    }
}
