//! The report for a ticket: one page that needs no other file and no script.

use std::fmt;
use std::io::{self, Write};

use askama::Template;
use askama::filters::Escaper;
use emergency_numbers::report::Escaped;

use super::{matrix, text};
use crate::outcome::{Outcome, Status};
use crate::sight;
use crate::summary::Tally;

/// The template escapes every value.
#[derive(Template)]
#[template(path = "report.html")]
struct Page<'o> {
    outcome: &'o Outcome,
    class: &'static str,
    problems: Vec<String>,
    gaps: Vec<String>,
    tables: Vec<matrix::Table>,
    /// Each with its title.
    others: [(&'static str, Vec<(String, &'o Tally)>); 2],
}

pub fn write(out: &mut impl Write, outcome: &Outcome) -> io::Result<()> {
    let total = &outcome.total;
    let page = Page {
        outcome,
        class: match outcome.status() {
            Status::Clean => "passed",
            Status::Findings => "failed",
            Status::CouldNotCheck => "blind",
        },
        problems: outcome.all_problems().collect(),
        gaps: [sight::gaps(outcome), outcome.notes.clone()].concat(),
        tables: matrix::tables(outcome),
        others: [("Calls", text::calls(&total.calls)), ("On the SIM", text::sim(&total.sim))],
    };
    page.write_into(out)
}

/// What askama.toml has every value go through. It also spells out the control characters that
/// HTML forbids.
#[derive(Clone, Copy)]
pub struct Markup;

impl Escaper for Markup {
    fn write_escaped_str<W: fmt::Write>(&self, mut out: W, text: &str) -> fmt::Result {
        out.write_str(&quick_xml::escape::escape(Escaped(text).to_string()))
    }
}
