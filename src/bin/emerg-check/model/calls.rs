//! Whether the callers got through.

use emergency_numbers::report::{CallRecord, CallResult, Domain, Side};
use serde::Serialize;

use super::places::Place;
use super::story::{StepReport, StoryReport, course};
use crate::run::Run;
use crate::summary::{Calls, MAX_RECORDS, PlacedCall};
use crate::words::{counted, seconds};

const MAX_STORIES: usize = 20;
/// The text and the page have a line for so many calls.
const MAX_LINES: usize = 10;
const MAX_ROWS: usize = 100;

pub struct CallsReport<'r> {
    run: &'r Run,
    pub summary: &'r Calls,
    by_importance: Vec<&'r PlacedCall>,
}

/// A record, with the keys of the JSON report.
#[derive(Serialize)]
pub struct CallReport<'r> {
    pub id: u32,
    pub result: CallResult,
    pub reason: Option<&'r str>,
    pub cause: Option<u16>,
    pub who: String,
    pub first: [Place<'r>; 1],
    pub start: String,
    pub number: Option<&'r str>,
    pub services: Option<&'r str>,
    pub test: bool,
    pub domain: Domain,
    pub setup_time: Option<f64>,
    pub duration: Option<f64>,
    pub ended_by: Option<Side>,
    pub location: Option<bool>,
    pub steps: Vec<StepReport<'r>>,
    /// `emergency call for police`.
    #[serde(skip)]
    pub request: String,
    #[serde(skip)]
    pub course: String,
}

impl<'r> CallsReport<'r> {
    pub fn new(run: &'r Run, summary: &'r Calls) -> Self {
        Self { run, summary, by_importance: summary.by_importance() }
    }

    pub fn is_empty(&self) -> bool {
        self.by_importance.is_empty()
    }

    /// `2 connected, 1 failed; set-up time: median 1.2 s, longest 3.0 s`.
    pub fn totals(&self) -> String {
        let counts =
            self.summary.results.iter().map(|(result, count)| format!("{count} {}", result.name()));
        let counts = Vec::from_iter(counts).join(", ");
        match self.summary.setup_times() {
            Some((median, longest)) => format!(
                "{counts}; set-up time: median {}, longest {}",
                seconds(median),
                seconds(longest)
            ),
            None => counts,
        }
    }

    /// `1 call failed: emergency call for police (a.pcap frame 3)`.
    pub fn failures(&self) -> Option<String> {
        const NAMED: usize = 3;
        let count = self.summary.count_of(CallResult::Failed);
        let named =
            self.failed().take(NAMED).map(|call| format!("{} ({})", call.request, call.first[0]));
        let more = match count.saturating_sub(NAMED as u64) {
            0 => String::new(),
            more => format!(", and {more} more"),
        };
        (count > 0).then(|| {
            format!("{} failed: {}{more}", counted(count, "call"), Vec::from_iter(named).join(", "))
        })
    }

    pub fn failed(&self) -> impl Iterator<Item = CallReport<'r>> {
        let failed =
            self.by_importance.iter().take_while(|call| call.record.result == CallResult::Failed);
        failed.map(|call| CallReport::new(self.run, call))
    }

    pub fn records(&self) -> Vec<CallReport<'r>> {
        self.summary.by_start().into_iter().map(|call| CallReport::new(self.run, call)).collect()
    }

    /// Those for the page's table, and what it says of the others.
    pub fn rows(&self) -> (Vec<CallReport<'r>>, Option<String>) {
        self.most_important(MAX_ROWS)
    }

    pub fn stories(&self) -> Vec<StoryReport<'r>> {
        let stories = self.by_importance.iter().filter_map(|call| StoryReport::new(self.run, call));
        let mut stories = Vec::from_iter(stories.take(MAX_STORIES));
        stories.sort_by_key(|story| story.order);
        stories
    }

    /// Says how many more there are, if any.
    pub fn untold(&self) -> Option<String> {
        let more = self.summary.troubled.saturating_sub(MAX_STORIES as u64);
        (more > 0).then(|| format!("and {more} more; only {MAX_STORIES} are told"))
    }

    pub fn lines(&self) -> Vec<String> {
        let (calls, more) = self.most_important(MAX_LINES);
        let each = calls.iter().map(|call| format!("  {}", call.line()));
        let title = calls.first().map(|_| "Each call:".into());
        title.into_iter().chain(each).chain(more.map(|more| format!("  {more}"))).collect()
    }

    /// Of stories that differ only in their caller and their times, the first is told.
    pub fn story_lines(&self) -> Vec<String> {
        let stories = self.by_importance.iter().filter_map(|call| StoryReport::new(self.run, call));
        let mut distinct: Vec<(StoryReport<'_>, u64)> = Vec::new();
        for story in stories {
            match distinct.iter().position(|(other, _)| other.is_like(&story)) {
                Some(index) => distinct[index].1 += 1,
                None if distinct.len() < MAX_STORIES => distinct.push((story, 0)),
                None => {}
            }
        }
        distinct.sort_by_key(|(story, _)| story.order);
        let mut lines = Vec::from_iter(
            distinct
                .first()
                .map(|_| "Rejected, redirected or unanswered (--> is from the caller):".into()),
        );
        for (story, alike) in &distinct {
            lines.extend(story.lines());
            lines.extend(
                (*alike > 0)
                    .then(|| format!("    {} went the same way.", counted(*alike, "more call"))),
            );
        }
        let untold =
            self.summary.troubled - distinct.iter().map(|(_, alike)| alike + 1).sum::<u64>();
        lines.extend((untold > 0).then(|| format!("  and {untold} more")));
        lines
    }

    fn most_important(&self, count: usize) -> (Vec<CallReport<'r>>, Option<String>) {
        let mut calls = Vec::from_iter(self.by_importance.iter().take(count));
        calls.sort_by_key(|call| call.order());
        let more = self.summary.count() - calls.len() as u64;
        let more =
            (more > 0).then(|| format!("and {more} more; the JSON report has up to {MAX_RECORDS}"));
        (calls.into_iter().map(|call| CallReport::new(self.run, call)).collect(), more)
    }
}

impl<'r> CallReport<'r> {
    fn new(run: &'r Run, call: &'r PlacedCall) -> Self {
        let record = &call.record;
        let &CallRecord {
            id,
            result,
            cause,
            test,
            domain,
            setup_time,
            duration,
            ended_by,
            location,
            ..
        } = record;
        Self {
            id,
            result,
            reason: record.reason.as_deref(),
            cause,
            who: record.who(),
            first: [Place::new(run, call.place(record.frame))],
            start: record.start.to_string(),
            number: record.number.as_deref(),
            services: record.services.as_deref(),
            test,
            domain,
            setup_time,
            duration,
            ended_by,
            location,
            steps: StepReport::all_of(run, call),
            request: record.asked().map_or(String::new(), ToString::to_string),
            course: course(record),
        }
    }

    pub fn line(&self) -> String {
        format!(
            "{}: {} by {} ({}): {}",
            self.result.name(),
            self.request,
            self.who,
            self.first[0],
            self.course
        )
    }
}
