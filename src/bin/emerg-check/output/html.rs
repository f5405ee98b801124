//! The report for a ticket: one page that needs no other file and no script.

use std::fmt;
use std::io::{self, Write};

use askama::Template;
use askama::filters::Escaper;
use emergency_numbers::report::{CallRecord, Escaped, Fact};

use super::{MASK_HINT, evidence, overview, unchecked};
use crate::printer::Printer;
use crate::run::{Capture, Run};
use crate::topics::calls::diagram::{self, Diagram};
use crate::topics::calls::story::Stories;
use crate::topics::findings::{self, Departures, Row};
use crate::topics::networks::matrix;
use crate::topics::{calls, cells, networks, rejects};
use crate::verdict::{self, Status};

/// How many calls the table has.
const MAX_CALLS: usize = 100;

/// The template escapes every value.
#[derive(Template)]
#[template(path = "report.html")]
struct Page<'r> {
    printer: &'r Printer<'r>,
    run: &'r Run,
    status: Status,
    stories: Stories<'r>,
    departures: Vec<Departures>,
    /// The other findings that fail the run, and those that do not.
    errors: Vec<Row<'r>>,
    remarks: Vec<Row<'r>>,
}

pub fn write(out: &mut impl Write, printer: &Printer<'_>) -> io::Result<()> {
    let run = printer.run;
    let (stories, mut rows) = (run.total.calls.stories(), run.total.findings.rows());
    rows.retain(|row| !stories.include(row));
    let departures = findings::take_departures(&mut rows, printer);
    let (errors, remarks) =
        rows.into_iter().partition(|row| row.kind.severity() >= run.policy.fail_on);
    Page { printer, run, status: Status::of(run), stories, departures, errors, remarks }
        .write_into(out)
}

impl Page<'_> {
    fn header_class(&self) -> &'static str {
        match self.status {
            Status::Clean if verdict::reservations(self.run).is_empty() => "passed",
            Status::Findings => "failed",
            Status::Clean | Status::CouldNotCheck => "wary",
        }
    }

    /// A capture's result, and the class that colours it.
    fn result_of(&self, capture: &Capture) -> (&'static str, &'static str) {
        match Status::of_capture(self.run, capture) {
            Some(Status::Clean) => ("passed", "call-connected"),
            Some(Status::Findings) => ("failed", "error"),
            Some(Status::CouldNotCheck) => ("could not check", "warning"),
            None => ("nothing to check", "note"),
        }
    }

    fn calls(&self) -> Vec<&CallRecord> {
        self.run.total.calls.by_importance().into_iter().take(MAX_CALLS).collect()
    }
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
