//! The calls in words, a line for each.

use emergency_numbers::report::{Asked, CallRecord, CallResult, Phrase};

use super::{Calls, MAX_RECORDS, Outcomes, order, trouble};
use crate::printer::Printer;
use crate::topics::Tallies;
use crate::words::{counted, seconds};

/// How many calls get a line of their own, without and with `--verbose`.
const MAX_LINES: [usize; 2] = [10, 100];

/// `emergency call for police`.
pub fn request(call: &CallRecord, printer: &Printer<'_>) -> String {
    printer.phrase(&call.asked().map_or(Phrase::default(), Asked::phrase))
}

/// `Call 1 failed`, with the name of its capture if there are several.
pub fn headline(call: &CallRecord, printer: &Printer<'_>) -> String {
    let capture = match printer.names_captures {
        true => format!(" in {}", printer.capture(call.frame.capture)),
        false => String::new(),
    };
    let result = match call.result {
        CallResult::Connected | CallResult::Failed => call.result.name(),
        CallResult::Abandoned => "was abandoned",
        CallResult::Unknown => "has an unknown result",
    };
    format!("Call {}{capture} {result}", call.id)
}

/// `answered after 1.2 s, and the caller hung up 20.0 s later`, or why it was not.
pub fn course(call: &CallRecord, printer: &Printer<'_>) -> String {
    let Some(setup_time) = call.setup_time else {
        return call.reason.as_ref().map_or(String::new(), |reason| printer.phrase(reason));
    };
    let ending = call.duration.zip(call.ended_by).map_or(String::new(), |(duration, side)| {
        match call.transferred {
            true => format!(", and transferred {} later", seconds(duration)),
            false => format!(", and the {} hung up {} later", side.name(), seconds(duration)),
        }
    });
    format!("answered after {}{ending}", seconds(setup_time))
}

impl Calls {
    /// `2 connected, 1 failed; set-up time: median 1.2 s, longest 3.0 s`.
    pub fn totals(&self) -> String {
        let counts =
            self.results.iter().map(|(result, count)| format!("{count} {}", result.name()));
        let times = self.setup_times().map_or(String::new(), |(median, longest)| {
            format!("; set-up time: median {}, longest {}", seconds(median), seconds(longest))
        });
        Vec::from_iter(counts).join(", ") + &times
    }

    /// `1 of 3 emergency calls failed`, or if none did, how many connected.
    pub fn verdict(&self) -> Option<String> {
        let has_failure = self.count_of(CallResult::Failed) > 0;
        let result = if has_failure { CallResult::Failed } else { CallResult::Connected };
        let (count, all) = (self.count_of(result), self.count());
        (all > 0).then(|| format!("{count} of {all} emergency calls {}", result.name()))
    }

    /// A line for each call that has no story.
    pub fn lines(&self, printer: &Printer<'_>) -> Vec<String> {
        let plain = self.by_importance().into_iter().filter(|call| trouble(call).is_none());
        let mut calls = Vec::from_iter(plain.take(MAX_LINES[usize::from(printer.is_verbose)]));
        calls.sort_by_key(|call| order(call));
        let mut lines = Vec::from_iter(calls.iter().map(|call| {
            let (headline, request, who) =
                (headline(call, printer), request(call, printer), printer.phrase(&call.who()));
            format!(
                "{headline}: {request} by {who} (frame {}); {}",
                call.frame.frame,
                course(call, printer)
            )
        }));
        if let more @ 1.. = self.count() - self.troubled - calls.len() as u64 {
            let (more, totals) = (counted(more, "further call"), self.totals());
            lines.push(format!(
                "And {more}; the JSON report has up to {MAX_RECORDS}. In all: {totals}."
            ));
        }
        lines
    }

    /// The titled tables of the tries. Each row has what was asked for, in words.
    pub fn try_tables(
        &self,
        printer: &Printer<'_>,
    ) -> Vec<(&'static str, Vec<(String, &Outcomes)>)> {
        fn rows<'t>(
            tallies: &'t Tallies<Asked, Outcomes>,
            printer: &Printer<'_>,
        ) -> Vec<(String, &'t Outcomes)> {
            Vec::from_iter(tallies.iter().map(|(asked, outcomes)| {
                let mut words =
                    asked.map_or("others".into(), |asked| printer.phrase(&asked.phrase()));
                if matches!(asked, Some(Asked::Call(call)) if call.unexplained) {
                    words += " (unexplained: no known number has it)";
                }
                (words, outcomes)
            }))
        }
        let tables = [
            ("Requests for emergency service", &self.attempts),
            ("Numbers and services called", &self.calls),
        ];
        let filled = tables.into_iter().filter(|(_, tallies)| !tallies.distinct.is_empty());
        filled.map(|(title, tallies)| (title, rows(tallies, printer))).collect()
    }

    pub fn try_lines(&self, printer: &Printer<'_>) -> Vec<String> {
        let mut lines = Vec::new();
        for (title, rows) in self.try_tables(printer) {
            lines.push(format!("{title}:"));
            lines.extend(rows.iter().map(|(asked, outcomes)| {
                format!("  {asked} ({}): {}", printer.seen(&outcomes.tally), outcomes.in_words())
            }));
        }
        lines
    }
}

impl Outcomes {
    /// `2 accepted, 1 rejected`.
    pub fn in_words(&self) -> String {
        let each = self.counts.iter().map(|(outcome, count)| format!("{count} {}", outcome.name()));
        Vec::from_iter(each).join(", ")
    }
}
