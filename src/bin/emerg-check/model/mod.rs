//! The report as values, in the order and the words that all its forms share.

mod calls;
pub mod matrix;
mod places;
mod section;
mod story;

use emergency_numbers::codec::Severity;
pub use places::Occurrences;
pub use section::{Counted, FindingRow, Section};

use crate::coverage;
use crate::run::{Capture, Run, Status};
use crate::words::counted;

pub struct Report<'r> {
    pub status: Status,
    pub fail_on: Severity,
    pub requires_calls: bool,
    /// The name of its file.
    pub plan: Option<&'r str>,
    /// How many frames were not dissected, because they cannot matter.
    pub skipped: u64,
    pub captures: Vec<CaptureReport<'r>>,
    pub total: Section<'r>,
    /// Why captures could not be checked, each with its name, and then why the run could not.
    pub problems: Vec<String>,
    /// The latter alone.
    pub run_problems: Vec<String>,
    /// What else was not seen.
    pub unseen: Vec<String>,
    pub notes: &'r [String],
    pub tables: Vec<matrix::Table>,
}

pub struct CaptureReport<'r> {
    pub name: &'r str,
    pub problem: Option<&'r str>,
    /// The main protocols of a capture without an accept.
    pub holds: &'r [String],
    pub unseen: Vec<String>,
    pub section: Section<'r>,
}

impl<'r> Report<'r> {
    pub fn new(run: &'r Run) -> Self {
        Self {
            status: run.status(),
            fail_on: run.fail_on,
            requires_calls: run.requires_calls,
            plan: run.plan_name.as_deref(),
            skipped: run.captures.iter().chain(&run.merged).map(|own| own.contents.skipped).sum(),
            captures: run.captures.iter().map(|capture| CaptureReport::new(run, capture)).collect(),
            total: Section::new(run, &run.total),
            problems: run.all_problems().collect(),
            run_problems: run.own_problems().collect(),
            unseen: coverage::remarks(run)
                .into_iter()
                .chain(coverage::unexamined(&run.total))
                .collect(),
            notes: &run.notes,
            tables: matrix::tables(run),
        }
    }

    pub fn verdict(&self) -> &'static str {
        match self.status {
            Status::Clean => "PASSED",
            Status::Findings => "FAILED",
            Status::CouldNotCheck => "COULD NOT CHECK",
        }
    }

    /// Whether it passes although a call has failed.
    pub fn has_reservations(&self) -> bool {
        self.status == Status::Clean && self.total.records.failed().next().is_some()
    }

    /// Of several captures, those that could not be checked or have findings that fail the run.
    pub fn failed_captures(&self) -> Vec<String> {
        const NAMED: usize = 20;
        let mut lines = Vec::from_iter(self.captures.iter().filter_map(|capture| {
            let failing =
                capture.section.findings.iter().filter(|own| own.severity >= self.fail_on);
            let mut causes = Vec::from_iter(failing.map(|finding| finding.name));
            causes.sort_unstable();
            causes.dedup();
            let failed_call =
                capture.section.records.failed().next().filter(|_| self.requires_calls);
            causes.extend(failed_call.map(|_| "a call failed"));
            causes.extend(capture.problem.map(|_| "could not be checked"));
            (!causes.is_empty()).then(|| format!("  {}: {}", capture.name, causes.join(", ")))
        }));
        if lines.is_empty() || self.captures.len() == 1 {
            return Vec::new();
        }
        let title = format!("{} of {} captures failed:", lines.len(), self.captures.len());
        let more = lines.len().saturating_sub(NAMED);
        lines.truncate(NAMED);
        lines
            .extend((more > 0).then(|| format!("  and {more} more, which the other reports name")));
        [vec![title], lines].concat()
    }

    /// `3 accepts examined in 1 capture; 0 errors, 1 warning, 0 notes`.
    pub fn totals(&self) -> String {
        let Section { counts, findings, .. } = &self.total;
        let count = |severity: Severity| {
            let alike = findings.iter().filter(|finding| finding.severity == severity);
            counted(alike.map(|finding| finding.seen.count).sum(), severity.name())
        };
        let captures = counted(self.captures.len() as u64, "capture");
        let parts = [
            Some(format!("{} examined in {captures}", counted(counts.accepts, "accept"))),
            (counts.unread > 0).then(|| format!("{} unread", counted(counts.unread, "accept"))),
            (counts.deciphered > 0)
                .then(|| format!("{} deciphered", counted(counts.deciphered, "message"))),
            (self.skipped > 0)
                .then(|| format!("{} of other traffic skipped", counted(self.skipped, "frame"))),
            Some([Severity::Error, Severity::Warning, Severity::Note].map(count).join(", ")),
            self.total.records.failures(),
        ];
        Vec::from_iter(parts.into_iter().flatten()).join("; ")
    }
}

impl<'r> CaptureReport<'r> {
    fn new(run: &'r Run, capture: &'r Capture) -> Self {
        let Capture { name, summary, contents, problem } = capture;
        Self {
            name,
            problem: problem.as_deref(),
            holds: if summary.accepts == 0 { &contents.protocols } else { &[] },
            unseen: coverage::remark(run, capture)
                .into_iter()
                .chain(coverage::unexamined(summary))
                .collect(),
            section: Section::new(run, summary),
        }
    }
}
