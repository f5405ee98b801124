//! The report for a ticket: one page that needs no other file and no script.

use std::fmt;
use std::io::{self, Write};

use askama::Template;
use askama::filters::Escaper;
use emergency_numbers::report::{Escaped, Fact};

use crate::model::Report;
use crate::verdict::Status;

/// The template escapes every value.
#[derive(Template)]
#[template(path = "report.html")]
struct Page<'r> {
    report: &'r Report<'r>,
    class: &'static str,
}

pub fn write(out: &mut impl Write, report: &Report<'_>) -> io::Result<()> {
    let class = match report.status {
        Status::Clean if report.has_reservations() => "wary",
        Status::Clean => "passed",
        Status::Findings => "failed",
        Status::CouldNotCheck => "blind",
    };
    Page { report, class }.write_into(out)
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
