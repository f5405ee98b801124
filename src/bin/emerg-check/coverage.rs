//! What a run could not see, and when that gives the status "could not check".

use std::collections::BTreeSet;

use emergency_numbers::analysis::GapCause;
use emergency_numbers::codec::Network;
use emergency_numbers::report::CallResult;

use crate::run::{Capture, Run};
use crate::summary::{Gaps, Summary};
use crate::words::{counted, some_of};

/// Why a capture that was read to its end could not be checked.
pub fn problem(capture: &Capture, strict: bool, needs_accepts: bool) -> Option<String> {
    let summary = &capture.summary;
    if summary.lost > 0 {
        let lost = counted(summary.lost, "message");
        return Some(format!("tshark's second pass did not make {lost} again; leave out -2"));
    }
    let is_blind = |cause: &GapCause, gaps: &Gaps| {
        summary.accepts == 0
            && (needs_accepts && gaps.unread > 0 || matches!(cause, GapCause::LinkType(_)))
    };
    let failing = summary
        .gaps
        .iter()
        .filter(|(cause, gaps)| is_blind(cause, gaps) || strict && gaps.may_hide_an_accept());
    let causes = Vec::from_iter(failing.map(|(&cause, gaps)| gap_in_words(cause, gaps)));
    match causes.is_empty() {
        true => (strict && summary.accepts == 0 && (needs_accepts || summary.calls.count() == 0))
            .then(|| format!("it has {}", no_accept(capture))),
        false => Some(causes.join(". ")),
    }
}

/// The count, the cause and the cure.
pub fn gap_in_words(cause: GapCause, gaps: &Gaps) -> String {
    let (unread, possible) = (counted(gaps.unread, "accept"), counted(gaps.possible, "message"));
    let count = match (cause, gaps.unread, gaps.possible) {
        (GapCause::Unanswered, ..) => {
            format!("{} without an answer", counted(gaps.tally.count, "request"))
        }
        (GapCause::Esp, ..) => format!("{} could not be read", counted(gaps.tally.count, "flow")),
        (GapCause::LinkType(_), ..) => {
            format!("{} could not be read", counted(gaps.possible, "frame"))
        }
        (GapCause::CutAccept, ..) => {
            format!("{} could not be read to the end", counted(gaps.possible, "accept"))
        }
        (_, _, 0) => format!("{unread} could not be read"),
        (_, 0, _) => format!("{possible} that may be an accept could not be read"),
        _ => format!("{unread} could not be read, nor {possible} that may be one"),
    };
    let ciphered = if let GapCause::Ciphered(..) = cause { "NAS is ciphered, and " } else { "" };
    let imsis = if gaps.imsis.is_empty() {
        String::new()
    } else {
        format!(" (IMSI {})", some_of(&gaps.imsis))
    };
    format!("{ciphered}{count}{imsis}: {}", cause.explain("--keys FILE"))
}

/// For a capture that has no accept and no problem.
pub fn remark(run: &Run, capture: &Capture) -> Option<String> {
    let has_what_is_wanted =
        capture.summary.accepts > 0 || !run.needs_accepts() && capture.summary.calls.count() > 0;
    let is_idle = !has_what_is_wanted && capture.problem.is_none() && run.merged.is_none();
    is_idle.then(|| format!("{} has {}.", capture.name, no_accept(capture)))
}

/// The same for all captures, in one sentence if they are many.
pub fn remarks(run: &Run) -> Vec<String> {
    let idle =
        run.captures.iter().filter_map(|capture| Some((&capture.name, remark(run, capture)?)));
    let (names, each): (Vec<_>, Vec<_>) = idle.unzip();
    match names.len() {
        ..=3 => each,
        count => vec![format!("{count} captures have no accept message: {}.", some_of(&names))],
    }
}

/// For a run with a gap that another of its files might close.
pub fn merge_hint(run: &Run) -> Option<String> {
    let may_close = |cause: &GapCause| match cause {
        GapCause::Ciphered(_, obstacle) => obstacle.lacks_a_key(),
        other => matches!(other, GapCause::Missing | GapCause::Unanswered),
    };
    let applies =
        run.merged.is_none() && run.captures.len() > 1 && run.total.gaps.keys().any(may_close);
    applies.then(|| {
        "Each file was read on its own. If they are parts of one capture, such as a ring buffer's \
         files or one for each interface, add --merge."
            .into()
    })
}

pub fn unexamined(summary: &Summary) -> impl Iterator<Item = String> {
    let kinds = [(summary.ciphered, "ciphered NAS message"), (summary.cut, "snap-cut message")];
    let present = kinds.into_iter().filter(|&(count, _)| count > 0);
    present.map(|(count, noun)| format!("{} could not be examined.", counted(count, noun)))
}

fn no_accept(capture: &Capture) -> String {
    match &capture.contents.protocols[..] {
        [] => "no accept message".into(),
        protocols => format!("no accept message; it holds {}", protocols.join(", ")),
    }
}

/// Why `--require calls` is not met, unless that is for a failed call.
pub fn unproved_calls(run: &Run) -> Option<String> {
    (run.requires_calls && !run.has_failed_a_required_call()).then_some(())?;
    let calls = &run.total.calls;
    match (calls.count(), calls.count() - calls.count_of(CallResult::Connected)) {
        (0, _) => Some("no emergency call was found, and --require calls needs one".into()),
        (_, 0) => None,
        (all, others) => {
            Some(format!("{others} of {} cannot be seen to have connected", counted(all, "call")))
        }
    }
}

pub fn bound_reached(run: &Run) -> Option<String> {
    let count = run.total.calls.bounded;
    (count > 0).then(|| {
        format!(
            "Too many calls were open at once, so {} could not be followed to the end.",
            counted(count, "call")
        )
    })
}

/// Fails a run that saw no accept, or none of the plan's networks, and notes what the plan left out.
pub fn judge_the_run(run: &mut Run, strict: bool) -> Result<(), String> {
    let shown =
        run.total.networks.iter().filter_map(|(&network, summary)| Some((network?, summary)));
    let shown = shown.flat_map(|(network, summary)| summary.shown().map(move |own| (network, own)));
    run.unseen_rows = run.plan.as_ref().map(|plan| plan.unseen_rows(shown)).unwrap_or_default();
    let explained = run.all_problems().next().is_some();
    let total = &run.total;
    if total.accepts == 0 {
        return match (explained || !run.needs_accepts(), total.calls.count()) {
            (true, _) => Ok(()),
            (false, 1..) if !run.requires_calls => Err("no accept message was found, so no list was checked; to judge the calls alone, add --require calls".into()),
            (false, _) => Err("no accept message was found, so nothing was checked".into()),
        };
    }
    let Some(plan) = &run.plan else { return Ok(()) };
    let (planned, seen) =
        (plan.networks(), Vec::from_iter(total.networks.keys().flatten().copied()));
    let (covered, others): (Vec<&Network>, Vec<_>) =
        seen.iter().partition(|&&network| plan.speaks_of(network));
    if covered.is_empty() {
        let seen =
            if others.is_empty() { "no accept names a PLMN".into() } else { some_of(&others) };
        return Err(format!("none of the plan's networks was seen (seen: {seen})"));
    }
    if !others.is_empty() {
        run.notes.push(format!("The plan has no rows for {}.", some_of(&others)));
    }
    for &&network in &covered {
        let offers = &total.networks[&Some(network)].offers;
        let unshown = Vec::from_iter(
            plan.required_support(network).names().filter(|&way| !offers.contains_key(way)),
        );
        if !unshown.is_empty() {
            run.notes.push(format!(
                "No accept of {network} could show the support {}.",
                some_of(&unshown)
            ));
        }
        let sent =
            BTreeSet::from_iter(total.networks[&Some(network)].lists().iter().map(|list| list.0));
        for kind in sent.into_iter().filter(|&kind| plan.expected_of(network, kind).is_none()) {
            run.notes.push(format!(
                "{network} sends its {} list, which the plan has no rows for, so that was not \
                 checked. Add its numbers, or a row with the number none.",
                kind.name()
            ));
        }
    }
    if let Some(nameless) = total.networks.get(&None) {
        let accepts = counted(nameless.accepts(), "accept");
        run.notes.push(format!("{accepts} without a PLMN could not be compared with the plan."));
    }
    let unseen =
        planned.iter().filter(|rows| !covered.iter().any(|&&network| rows.contains(network)));
    let unseen = Vec::from_iter(unseen);
    if !unseen.is_empty() {
        run.notes.push(format!(
            "The plan has rows for {}, of which no accept was seen.",
            some_of(&unseen)
        ));
    }
    match (strict, unseen.len(), run.unseen_rows.len()) {
        (false, ..) | (true, 0, 0) => Ok(()),
        (true, 0, rows) => Err(format!(
            "{} of the plan could not be checked: {}",
            counted(rows as u64, "row"),
            some_of(&run.unseen_rows)
        )),
        (true, networks, _) => {
            Err(format!("{} of the plan could not be checked", counted(networks as u64, "network")))
        }
    }
}
