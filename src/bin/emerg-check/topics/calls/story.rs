//! A call that met a rejection, a redirect or silence, told step by step.

use std::collections::BTreeSet;

use emergency_numbers::codec::FindingKind;
use emergency_numbers::phrase;
use emergency_numbers::report::{
    CallRecord, CallResult, CallStep, FrameRef, Outcome, Part, Phrase, TryRecord,
};

use super::{Calls, course, headline, order, trouble};
use crate::printer::Printer;
use crate::topics::findings::Row;
use crate::words::{counted, some_of};

pub const MAX_STORIES: usize = 20;
/// How many lines the steps of one call take without `--verbose`.
const MAX_STEP_LINES: usize = 8;

pub struct Story<'c> {
    pub call: &'c CallRecord,
    /// The first try that went wrong.
    pub trouble: &'c TryRecord,
    /// The last try after that.
    pub retry: Option<&'c TryRecord>,
    /// The further calls that differ only in their caller and their times.
    alike: Vec<&'c CallRecord>,
}

/// The distinct stories, in the order of their start.
pub struct Stories<'c> {
    pub told: Vec<Story<'c>>,
    /// How many calls are in none of them.
    untold: u64,
    /// The frames whose findings the stories name.
    frames: BTreeSet<FrameRef>,
}

impl Calls {
    /// A story for each call that has one, the most important first.
    pub fn each_story(&self) -> impl Iterator<Item = Story<'_>> {
        self.by_importance().into_iter().filter_map(|call| {
            let (trouble, later) = call.tries.get(trouble(call)?..)?.split_first()?;
            Some(Story { call, trouble, retry: later.last(), alike: Vec::new() })
        })
    }

    pub fn stories(&self) -> Stories<'_> {
        let mut told: Vec<Story<'_>> = Vec::new();
        for story in self.each_story() {
            match told.iter().position(|other| other.is_like(&story)) {
                Some(index) => told[index].alike.push(story.call),
                None if told.len() < MAX_STORIES => told.push(story),
                None => {}
            }
        }
        sort_by_start(&mut told);
        let calls = || told.iter().flat_map(|story| story.alike.iter().chain([&story.call]));
        let frames = calls().flat_map(|call| {
            let rejections =
                call.steps.iter().filter(|step| step.is_rejection).map(|step| step.frame);
            rejections.chain(call.late_finding.iter().map(|&(frame, _)| frame))
        });
        Stories { untold: self.troubled - calls().count() as u64, frames: frames.collect(), told }
    }
}

pub fn sort_by_start(stories: &mut [Story<'_>]) {
    stories.sort_by_key(|story| order(story.call));
}

impl<'c> Stories<'c> {
    /// Whether the stories already name this finding, in each of its first places.
    pub fn include(&self, row: &Row<'_>) -> bool {
        matches!(row.kind, FindingKind::EmergencyRejected | FindingKind::EmergencyUnanswered)
            && row.tally.first.iter().all(|frame| self.frames.contains(frame))
    }

    /// The stories of the calls that failed, or of those that did not.
    pub fn of_calls(&self, that_failed: bool) -> impl Iterator<Item = &Story<'c>> {
        self.told
            .iter()
            .filter(move |story| (story.call.result == CallResult::Failed) == that_failed)
    }

    pub fn remainder(&self) -> Option<String> {
        let more = counted(self.untold, "further call");
        (self.untold > 0).then(|| format!("{more} met a rejection, a redirect or silence."))
    }
}

impl Story<'_> {
    fn is_like(&self, other: &Self) -> bool {
        fn content(step: &CallStep) -> impl PartialEq {
            (&step.message, &step.request, &step.remarks)
        }
        self.call.result == other.call.result
            && self.call.steps.iter().map(content).eq(other.call.steps.iter().map(content))
    }

    /// The result and its cause, with the names of the call's findings.
    pub fn title(&self, printer: &Printer<'_>) -> String {
        let call = self.call;
        let earlier = match (call.result, self.retry) {
            (CallResult::Failed, _) | (_, None) => String::new(),
            (_, Some(_)) => {
                let asked = printer.phrase(&self.trouble.asked.phrase());
                format!(" after the {asked} was {}", self.trouble.outcome.name())
            }
        };
        let is_rejected = call.tries.iter().any(|attempt| attempt.outcome == Outcome::Rejected);
        let mut kinds =
            BTreeSet::from_iter(call.late_finding.iter().map(|(_, finding)| finding.kind));
        kinds.extend(is_rejected.then_some(FindingKind::EmergencyRejected));
        let findings = String::from_iter(kinds.iter().map(|kind| format!(" [{}]", kind.name())));
        format!("{}{earlier}: {}{findings}", headline(call, printer), course(call, printer))
    }

    /// The caller, the numbers that it held, and what the network had offered it.
    pub fn caller(&self, printer: &Printer<'_>) -> String {
        let held = self.call.held.as_ref().map(|lists| {
            let numbers =
                lists.iter().flat_map(|(list, _)| &list.entries).map(|entry| &entry.number);
            match Vec::from_iter(numbers) {
                none if none.is_empty() => "it held no list".into(),
                numbers => format!("it held {}", some_of(&numbers)).into(),
            }
        });
        let held = held.filter(|_| !printer.is_verbose);
        let parts = [self.call.who()].into_iter().chain(held).chain(self.call.offer.clone());
        format!("Caller: {}", printer.phrase(&Phrase::join(parts, "; ")))
    }

    /// A sentence for each list that the UE held, with its entries.
    pub fn held(&self, printer: &Printer<'_>) -> Vec<String> {
        match self.call.held.as_deref() {
            None => vec!["Its lists are unknown.".into()],
            Some([]) => vec!["It held no list.".into()],
            Some(lists) => Vec::from_iter(lists.iter().map(|(list, frame)| {
                let (kind, place) = (list.source.name(), printer.place(*frame));
                format!("It held the {kind} list of {place}: {}.", some_of(&list.entries))
            })),
        }
    }

    pub fn others(&self, printer: &Printer<'_>) -> Option<String> {
        const NAMED: usize = 3;
        let places = self.alike.iter().take(NAMED).map(|call| printer.place(call.frame));
        let (count, places) =
            (counted(self.alike.len() as u64, "more call"), Vec::from_iter(places).join(", "));
        (!self.alike.is_empty()).then(|| format!("{count} went the same way, first in {places}."))
    }

    /// `frame 4`, with its capture if that is not the one in which the call began.
    pub fn place_of(&self, step: &CallStep, printer: &Printer<'_>) -> String {
        let is_elsewhere = step.frame.capture != self.call.frame.capture;
        printer.phrase(
            &if is_elsewhere { Part::Place(step.frame) } else { Part::Frame(step.frame.frame) }
                .into(),
        )
    }

    pub fn lines(&self, printer: &Printer<'_>) -> Vec<String> {
        let steps = self.steps_to_show(printer.is_verbose);
        let messages = Vec::from_iter(steps.iter().map(|step| step_in_words(step, printer)));
        let width = messages.iter().map(|message| message.chars().count()).max().unwrap_or(0);
        let mut lines = vec![self.caller(printer)];
        if printer.is_verbose {
            lines.extend(self.held(printer));
        }
        for (step, message) in steps.iter().zip(messages) {
            let (arrow, place) =
                (if step.from_ue { "-->" } else { "<--" }, self.place_of(step, printer));
            let remarks = step.remarks.as_ref().and_then(|text| printer.mask.free_text(text));
            let remarks = remarks.map_or(String::new(), |text| format!("  {text}"));
            lines.push(format!("{:6.3} {arrow} {message:width$}  {place}{remarks}", step.time));
        }
        if let more @ 1.. = self.call.steps.len() - steps.len() {
            lines.push(format!("--verbose shows {more} more steps."));
        }
        lines.extend(self.others(printer));
        [self.title(printer)]
            .into_iter()
            .chain(lines.iter().map(|line| format!("  {line}")))
            .collect()
    }

    /// All steps if they fit. Otherwise requests, rejections and remarks are kept before the others,
    /// and later steps before earlier ones.
    fn steps_to_show(&self, is_verbose: bool) -> Vec<&CallStep> {
        let mut steps = Vec::from_iter(self.call.steps.iter().enumerate());
        if !is_verbose && steps.len() > MAX_STEP_LINES {
            steps.sort_by_key(|&(index, step)| {
                (index == 0, step.is_rejection || step.request.is_some() || step.remarks.is_some())
            });
            steps.drain(..=steps.len() - MAX_STEP_LINES);
            steps.sort_by_key(|&(index, _)| index);
        }
        steps.into_iter().map(|(_, step)| step).collect()
    }
}

/// `INVITE: call to 112, on an inner hop, 7 times`.
pub fn step_in_words(step: &CallStep, printer: &Printer<'_>) -> String {
    let hop = if step.inner { ", on an inner hop" } else { "" };
    let times = if step.repeats > 0 {
        format!(", {} times", u64::from(step.repeats) + 1)
    } else {
        String::new()
    };
    printer.phrase(&phrase![step.phrase(), hop, times])
}
