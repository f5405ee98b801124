//! The section "Not checked" of the text and of the page.

use emergency_numbers::plan::PlanRow;
use emergency_numbers::report::GapCause;

use crate::coverage;
use crate::printer::Printer;
use crate::run::{Capture, Run, about_a_file};
use crate::topics::Summary;
use crate::verdict::Status;
use crate::words::{counted, some_of};

/// How many captures with a problem are named without `--verbose`.
const MAX_CAPTURES: usize = 20;

/// Each thing that the run did not examine, whether or not that decides the status.
pub fn lines(printer: &Printer<'_>) -> Vec<String> {
    let run = printer.run;
    let of_captures = run.all_captures().flat_map(|capture| {
        let omissions = capture.omissions.iter().filter(|omission| !omission.is_summary);
        let problem = capture.problem.clone().map(about_a_file);
        problem
            .into_iter()
            .chain(omissions.map(|omission| omission.text.clone()))
            .map(|text| capture.named(text))
    });
    let mut phrases = Vec::from_iter(of_captures);
    if phrases.len() > MAX_CAPTURES && !printer.is_verbose {
        let more = phrases.drain(MAX_CAPTURES..).count();
        phrases.push(format!("and {more} more captures, which --verbose names").into());
    }
    phrases.extend(run.problems.iter().cloned());
    phrases.extend(
        run.omissions
            .iter()
            .filter(|omission| !omission.is_summary)
            .map(|omission| omission.text.clone()),
    );

    let mut lines = Vec::from_iter(phrases.iter().map(|phrase| printer.phrase(phrase)));
    lines.extend(run.total.gaps.lines(printer));
    lines.extend(unexamined_messages(&run.total, printer));
    lines.extend(unseen_rows(run));
    lines.extend(idle_captures(printer));
    lines
}

/// The messages that no gap names, because they cannot be accepts.
pub fn unexamined_messages(summary: &Summary, printer: &Printer<'_>) -> Vec<String> {
    let is_ciphered: fn(GapCause) -> bool = |cause| matches!(cause, GapCause::Ciphered(..));
    let kinds = [
        (summary.ciphered, "ciphered NAS message", is_ciphered),
        (summary.cut, "snap-cut message", |cause| cause == GapCause::CutMessage),
    ];
    let present = kinds.into_iter().filter(|&(count, _, is_cause)| {
        count > 0 && (printer.is_verbose || summary.gaps.sum(is_cause).tally.count == 0)
    });
    present
        .map(|(count, noun, _)| format!("{} could not be examined", counted(count, noun)))
        .collect()
}

/// A line for the unseen rows of each network and list.
pub fn unseen_rows(run: &Run) -> Vec<String> {
    let mut rows = Vec::from_iter(&run.unseen_rows);
    rows.sort_by_key(|row| (row.networks, row.list));
    Vec::from_iter(rows.chunk_by(|one, next| (one.networks, one.list) == (next.networks, next.list)).map(|rows| {
        let PlanRow { networks, list, .. } = rows[0];
        let was_seen = run.total.networks.keys().flatten().any(|&network| networks.contains(network));
        let reason = match (was_seen, rows[0].number.is_empty()) {
            (false, _) => format!("no accept from {networks} was seen"),
            (true, true) => format!("no accept from {networks} was for the access that it names"),
            (true, false) => format!("no accept from {networks} had a valid {list} list, or left the UE without one"),
        };
        format!("plan {}, since {reason}", some_of(rows))
    }))
}

/// Says what a capture lacks, if it holds nothing that the run looks for.
pub fn why_idle(run: &Run, capture: &Capture) -> Option<String> {
    let is_idle = run.merged.is_none() && Status::of_capture(run, capture).is_none();
    is_idle.then(|| {
        if run.policy.needs_accepts {
            coverage::no_accept(capture)
        } else {
            format!("no {}", run.policy.what_is_wanted())
        }
    })
}

/// Names such captures, in one line if they are many.
fn idle_captures(printer: &Printer<'_>) -> Vec<String> {
    let run = printer.run;
    let captures = run.captures.iter().enumerate();
    let idle =
        Vec::from_iter(captures.filter_map(|(index, capture)| {
            Some((printer.capture(index), why_idle(run, capture)?))
        }));
    if idle.len() <= 3 || printer.is_verbose {
        return idle.iter().map(|(name, lacking)| format!("{name} has {lacking}")).collect();
    }
    let lacking = run.policy.what_is_wanted();
    let names = Vec::from_iter(idle.iter().map(|(name, _)| name));
    vec![format!("{} captures have no {lacking}: {}", idle.len(), some_of(&names))]
}
