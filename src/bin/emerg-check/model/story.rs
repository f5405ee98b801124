//! A call that met a rejection, a redirect or silence, step by step.

use emergency_numbers::report::{CallRecord, CallResult, Outcome};
use serde::Serialize;

use super::places::Place;
use crate::run::Run;
use crate::summary::{Order, PlacedCall};
use crate::words::{seconds, some_of};

#[derive(Serialize)]
pub struct StoryReport<'r> {
    /// The first try that went wrong, such as `call to 115`, and how.
    pub request: String,
    pub outcome: Outcome,
    /// The IMSI, or else the address.
    pub who: String,
    pub held: Vec<String>,
    pub steps: Vec<StepReport<'r>>,
    /// The last try after that: `emergency call for police, accepted`.
    pub retry: Option<String>,
    /// Of the whole call.
    pub result: CallResult,
    pub start: String,
    #[serde(skip)]
    pub course: String,
    #[serde(skip)]
    pub order: Order,
}

#[derive(Serialize)]
pub struct StepReport<'r> {
    #[serde(flatten)]
    pub place: Place<'r>,
    /// Seconds since the call's first request.
    pub time: f64,
    pub from_ue: bool,
    pub inner: bool,
    pub message: &'r str,
    pub remarks: Option<&'r str>,
    pub repeats: u32,
}

impl<'r> StepReport<'r> {
    pub fn all_of(run: &'r Run, call: &'r PlacedCall) -> Vec<Self> {
        Vec::from_iter(call.record.steps.iter().map(|step| Self {
            place: Place::new(run, call.place(step.frame)),
            time: step.time,
            from_ue: step.from_ue,
            inner: step.inner,
            message: &step.message,
            remarks: step.remarks.as_deref(),
            repeats: step.repeats,
        }))
    }

    /// `INVITE, on an inner hop, 7 times`.
    pub fn words(&self) -> String {
        let hop = if self.inner { ", on an inner hop" } else { "" };
        match self.repeats {
            0 => format!("{}{hop}", self.message),
            repeats => format!("{}{hop}, {} times", self.message, u64::from(repeats) + 1),
        }
    }
}

impl<'r> StoryReport<'r> {
    pub fn new(run: &'r Run, call: &'r PlacedCall) -> Option<Self> {
        let record = &call.record;
        let (trouble, later) = record.tries.get(call.trouble()?..)?.split_first()?;
        let held = match record.held.as_deref() {
            None => vec!["Its lists are unknown.".into()],
            Some([]) => vec!["It held no list.".into()],
            Some(lists) => Vec::from_iter(lists.iter().map(|(list, frame)| {
                let (place, entries) =
                    (Place::new(run, call.place(*frame)), some_of(&list.entries));
                format!("It held the {} list of {place}: {entries}.", list.kind)
            })),
        };
        let who = match record.address.filter(|_| record.imsi.is_none()) {
            Some(address) => format!("the caller at {address}"),
            None => record.who(),
        };
        Some(Self {
            request: trouble.asked.to_string(),
            outcome: trouble.outcome,
            who,
            held,
            steps: StepReport::all_of(run, call),
            retry: later.last().map(|last| format!("{}, {}", last.asked, last.outcome.name())),
            result: record.result,
            start: record.start.to_string(),
            course: course(record),
            order: call.order(),
        })
    }

    /// `call to 115 by IMSI 001010000000001, redirected; then emergency call for police, accepted`.
    pub fn title(&self) -> String {
        let then = self.retry.as_ref().map_or(String::new(), |retry| format!("; then {retry}"));
        format!("{} by {}, {}{then}", self.request, self.who, self.outcome.name())
    }

    pub fn is_like(&self, other: &Self) -> bool {
        let words = |step: &StepReport<'r>| (step.message, step.remarks);
        self.result == other.result
            && self.steps.iter().map(words).eq(other.steps.iter().map(words))
    }

    pub fn ending(&self) -> String {
        format!("Result: {}; {}.", self.result.name(), self.course)
    }

    /// `frame 4`, and the capture's name at the first step and wherever it changes.
    pub fn place_of(&self, index: usize) -> String {
        let place = self.steps[index].place;
        match index
            .checked_sub(1)
            .is_some_and(|last| self.steps[last].place.capture == place.capture)
        {
            true => format!("frame {}", place.frame),
            false => place.to_string(),
        }
    }

    pub fn lines(&self) -> Vec<String> {
        let mut lines = vec![format!("  {}", self.title())];
        lines.extend(self.held.iter().map(|line| format!("    {line}")));
        for (index, step) in self.steps.iter().enumerate() {
            let arrow = if step.from_ue { "-->" } else { "<--" };
            lines.push(format!(
                "    {:7.3} {arrow} {} ({})",
                step.time,
                step.words(),
                self.place_of(index)
            ));
            lines.extend(step.remarks.map(|remarks| format!("                {remarks}")));
        }
        lines.push(format!("    {}", self.ending()));
        lines
    }
}

/// `answered after 1.2 s, and the caller hung up 20.0 s later`, or why it was not.
pub fn course(call: &CallRecord) -> String {
    let Some(setup_time) = call.setup_time else { return call.reason.clone().unwrap_or_default() };
    let ending = call.duration.zip(call.ended_by).map_or(String::new(), |(duration, side)| {
        format!(", and the {} hung up {} later", side.name(), seconds(duration))
    });
    format!("answered after {}{ending}", seconds(setup_time))
}
