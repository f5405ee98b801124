//! The report as values, in the order and the words that all its forms share.

mod calls;
pub mod matrix;
mod overview;
mod places;
mod section;
mod story;

use crate::coverage;
use crate::policy::Policy;
use crate::run::{Capture, Run};
use crate::verdict::{Status, Verdict};
use crate::words::counted;
use emergency_numbers::codec::Severity;
use emergency_numbers::plan::PlanRow;
use emergency_numbers::report::Timestamp;
pub use places::Occurrences;
pub use section::{Counted, FindingRow, Section};

pub struct Report<'r> {
    pub status: Status,
    pub reservations: Vec<String>,
    pub policy: &'r Policy,
    pub overview: overview::Overview,
    pub advice: Option<&'static str>,
    /// The name of its file.
    pub plan: Option<&'r str>,
    pub plan_sha256: Option<&'r str>,
    pub unseen_rows: &'r [PlanRow],
    pub wireshark: Option<&'r str>,
    pub options: &'r [String],
    /// How many packets were taken for copies.
    pub copies: u64,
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
    pub problem: Option<String>,
    pub sha256: Option<&'r str>,
    pub period: Option<(Timestamp, Timestamp)>,
    /// The main protocols of a capture without an accept.
    pub holds: &'r [String],
    pub unseen: Vec<String>,
    pub section: Section<'r>,
}

impl<'r> Report<'r> {
    pub fn new(run: &'r Run) -> Self {
        let (total, all) =
            (Section::new(run, &run.total), || run.captures.iter().chain(&run.merged));
        let Verdict { status, reservations } = Verdict::of(run);
        Self {
            overview: overview::overview(run, &total),
            advice: overview::advice(run),
            plan_sha256: run.plan_sha256.as_deref(),
            unseen_rows: &run.unseen_rows,
            wireshark: all().find_map(|own| own.contents.wireshark.as_deref()),
            options: &run.options,
            copies: all().map(|own| own.contents.copies).sum(),
            status,
            reservations,
            policy: &run.policy,
            plan: run.plan_name.as_deref(),
            skipped: all().map(|own| own.contents.skipped).sum(),
            captures: run.captures.iter().map(|capture| CaptureReport::new(run, capture)).collect(),
            total,
            problems: run.all_problems().collect(),
            run_problems: run.problems_of_the_run().collect(),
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

    /// `emerg-check 0.4.0 with Wireshark 4.0.17; --strict --fail-on error`.
    pub fn made_by(&self) -> String {
        let host =
            self.wireshark.map_or(String::new(), |version| format!(" with Wireshark {version}"));
        format!("emerg-check {}{host}; {}", env!("CARGO_PKG_VERSION"), self.options.join(" "))
    }

    /// The same with the plan and the captures, or for many captures their whole period.
    pub fn provenance(&self) -> Vec<String> {
        const NAMED: usize = 5;
        let mut lines = vec![format!("Made by {}", self.made_by())];
        lines.extend(
            self.plan.zip(self.plan_sha256).map(|(name, sum)| format!("  {name}: SHA-256 {sum}")),
        );
        let periods = || self.captures.iter().filter_map(|capture| capture.period);
        if self.captures.len() <= NAMED {
            lines.extend(
                self.captures
                    .iter()
                    .filter_map(|own| Some(format!("  {}: {}", own.name, own.provenance()?))),
            );
        } else if let Some((start, end)) =
            periods().map(|own| own.0).min().zip(periods().map(|own| own.1).max())
        {
            lines.push(format!(
                "  {} captures: {start} to {end}; the other reports have the SHA-256 of each",
                self.captures.len()
            ));
        }
        lines
    }

    /// Names the plan's unseen rows, up to `most`.
    pub fn unseen_row_lines(&self, most: usize) -> Vec<String> {
        let named = self
            .unseen_rows
            .iter()
            .take(most)
            .map(|row| format!("No accept confirmed or failed plan {row}."));
        let more = self.unseen_rows.len().saturating_sub(most);
        named
            .chain((more > 0).then(|| {
                format!("The same holds for {more} more rows, which the other reports name.")
            }))
            .collect()
    }

    pub fn has_reservations(&self) -> bool {
        !self.reservations.is_empty()
    }

    /// Of several captures, those that could not be checked or have findings that fail the run.
    pub fn failed_captures(&self) -> Vec<String> {
        const NAMED: usize = 20;
        // Of those that failed for the same causes.
        const ALIKE: usize = 5;
        let failed = Vec::from_iter(self.captures.iter().filter_map(|capture| {
            let failing = capture
                .section
                .findings
                .iter()
                .filter(|finding| self.policy.fails_on_finding(finding.name, finding.severity));
            let mut causes = Vec::from_iter(failing.map(|finding| finding.name));
            causes.sort_unstable();
            causes.dedup();
            let failed_call = capture
                .section
                .records
                .failed()
                .next()
                .filter(|_| self.policy.fails_on_failed_calls());
            causes.extend(failed_call.map(|_| "a call failed"));
            causes.extend(capture.problem.as_ref().map(|_| "could not be checked"));
            (!causes.is_empty()).then(|| (capture.name, causes.join(", ")))
        }));
        if failed.is_empty() || self.captures.len() == 1 {
            return Vec::new();
        }
        let title = format!("{} of {} captures failed:", failed.len(), self.captures.len());
        let mut lines = Vec::new();
        for (index, (name, causes)) in failed.iter().enumerate() {
            let is_alike = |other: &&(_, String)| other.1 == *causes;
            let (earlier, all) = (
                failed[..index].iter().filter(is_alike).count(),
                failed.iter().filter(is_alike).count(),
            );
            match earlier {
                ..ALIKE => lines.push(format!("  {name}: {causes}")),
                ALIKE => lines.push(format!("  and {} more: {causes}", all - ALIKE)),
                _ => {}
            }
        }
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
        let totals = Vec::from_iter(parts.into_iter().flatten()).join("; ");
        format!("{totals}. {}", self.reservations.join(" ")).trim_end().into()
    }
}

impl<'r> CaptureReport<'r> {
    /// Its period and its digest, as far as they are known.
    pub fn provenance(&self) -> Option<String> {
        let period = self.period.map(|(start, end)| format!("{start} to {end}"));
        period
            .into_iter()
            .chain(self.sha256.map(|sum| format!("SHA-256 {sum}")))
            .reduce(|one, other| format!("{one}, {other}"))
    }

    fn new(run: &'r Run, capture: &'r Capture) -> Self {
        let Capture { name, summary, contents, sha256, .. } = capture;
        Self {
            name,
            problem: capture.why_unchecked(&run.policy),
            sha256: sha256.as_deref(),
            period: contents.period,
            holds: if summary.accepts == 0 { &contents.protocols } else { &[] },
            unseen: coverage::remark(run, capture)
                .into_iter()
                .chain(coverage::unexamined(summary))
                .collect(),
            section: Section::new(run, summary),
        }
    }
}
