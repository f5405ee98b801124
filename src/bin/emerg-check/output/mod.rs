//! The forms of the report.

mod evidence;
pub mod html;
mod json;
mod junit;
mod overview;
mod text;
mod unchecked;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use clap::ColorChoice;
use text::Style;

use crate::cli::{Format, Options};
use crate::printer::Printer;
use crate::run::Run;
use crate::{files, system};

const MASK_HINT: &str = "Subscribers and the senders' own words are masked; --no-mask shows more.";

fn style_of_stdout(colour: ColorChoice) -> Style {
    let is = |name, test: fn(&str) -> bool| std::env::var(name).is_ok_and(|value| test(&value));
    let is_plain = is("NO_COLOR", |value| !value.is_empty()) || is("TERM", |value| value == "dumb");
    let is_plain = !system::enable_escapes() || is_plain;
    Style {
        is_stdout: true,
        columns: system::terminal_columns().filter(|&columns| columns >= 40),
        has_colour: match colour {
            ColorChoice::Auto => io::stdout().is_terminal() && !is_plain,
            chosen => chosen == ColorChoice::Always,
        },
    }
}

/// Writes each `--report`, and gives what could not be written.
pub fn write_files(run: &Run, options: &Options) -> Vec<String> {
    let failure = |(format, path): &(Format, PathBuf)| {
        let mut contents = Vec::new();
        let made = write(&mut contents, run, *format, options.verbose, Style::default());
        made.map_err(|error| error.to_string())
            .and_then(|()| files::write_whole(path, &contents, true))
            .err()
    };
    options.reports.iter().filter_map(failure).collect()
}

pub fn write_stdout(run: &Run, options: &Options) -> io::Result<()> {
    let mut stdout = io::BufWriter::new(io::stdout().lock());
    write(&mut stdout, run, options.format, options.verbose, style_of_stdout(options.color))?;
    stdout.flush()
}

fn write(
    out: &mut impl Write,
    run: &Run,
    format: Format,
    is_verbose: bool,
    style: Style,
) -> io::Result<()> {
    let is_on_terminal = style.is_stdout && io::stdout().is_terminal();
    let printer = &Printer {
        run,
        mask: run.masking.mask(format == Format::Json || format == Format::Text && is_on_terminal),
        is_verbose: is_verbose || format != Format::Text,
        names_captures: run.captures.len() > 1 || format == Format::Json,
    };
    match format {
        Format::Text => text::write(out, printer, style),
        Format::Json => json::write(out, printer),
        Format::Junit => junit::write(out, printer),
        Format::Html => html::write(out, printer),
    }
}
