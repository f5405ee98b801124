//! What a run did not examine.

use std::collections::BTreeSet;

use crate::policy::{Allowance, Omission, Policy};
use crate::run::{Capture, Run};
use crate::summary::{Gaps, NetworkSummary, Summary};
use crate::words::{counted, some_of};
use emergency_numbers::codec::Network;
use emergency_numbers::plan::Plan;
use emergency_numbers::report::{CallResult, GapCause};

/// Enters the omissions of each capture and of the run, and notes what the plan does not cover.
pub fn account_for(run: &mut Run) {
    for capture in run.merged.as_mut().map_or(&mut run.captures[..], std::slice::from_mut) {
        if capture.problem.is_none() {
            capture.omissions = omissions_of(capture, &run.policy);
        }
    }
    run.notes.extend(merge_hint(run));
    run.notes.extend(run.total.key_notes.iter().map(|note| format!("{note}.")));
    run.notes.extend(bound_reached(run));
    run.omissions.extend(unproved_calls(run).map(|text| Omission::new(text, None)));
    run.omissions.extend(no_accept_at_all(run).map(|text| Omission::new(text, None)));
    if let Some(plan) = run.plan.take() {
        account_for_plan(run, &plan);
        run.plan = Some(plan);
    }
}

fn omissions_of(capture: &Capture, policy: &Policy) -> Vec<Omission> {
    let Capture { summary, contents, .. } = capture;
    let mut gaps = Vec::new();
    // A paste has no version of Wireshark, and needs no frame.
    if contents.wireshark.is_some() && contents.period.is_none() {
        gaps.push("it has no frame".into());
    }
    if summary.lost > 0 {
        let lost = counted(summary.lost, "message");
        gaps.push(format!("tshark's second pass did not find {lost} again; leave out -2"));
    }
    for (&cause, counts) in summary.gaps.iter().filter(|(_, counts)| counts.may_hide_an_accept()) {
        // Frames that nothing decodes may hold calls as well as accepts.
        if policy.needs_accepts || policy.is_strict || matches!(cause, GapCause::LinkType(_)) {
            gaps.push(gap_in_words(cause, counts));
        }
    }
    let mut omissions =
        Vec::from_iter(gaps.into_iter().map(|text| Omission::new(text, Some(Allowance::Gaps))));
    let is_explained = omissions.iter().any(|omission| policy.fails_on_omission(omission));
    if policy.is_strict && !has_what_is_wanted(summary, policy) && !is_explained {
        omissions.push(Omission::new(format_args!("it has {}", no_accept(capture)), None));
    }
    omissions
}

fn has_what_is_wanted(summary: &Summary, policy: &Policy) -> bool {
    summary.accepts > 0 || policy.requires_calls && summary.calls.count() > 0
}

/// The count, the cause and the remedy.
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
    let is_idle = !has_what_is_wanted(&capture.summary, &run.policy)
        && capture.why_unchecked(&run.policy).is_none()
        && run.merged.is_none();
    is_idle.then(|| format!("{} has {}.", capture.name, no_accept(capture)))
}

/// Says which captures have no accept, in one sentence if they are many.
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
fn merge_hint(run: &Run) -> Option<String> {
    let may_close = |cause: &GapCause| match cause {
        GapCause::Ciphered(_, failure) => failure.lacks_a_key(),
        other => matches!(other, GapCause::Missing | GapCause::Unanswered | GapCause::Fragment),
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
fn unproved_calls(run: &Run) -> Option<String> {
    let calls = &run.total.calls;
    if !run.policy.requires_calls || calls.count_of(CallResult::Failed) > 0 {
        return None;
    }
    match (calls.count(), calls.count() - calls.count_of(CallResult::Connected)) {
        (0, _) => Some("no emergency call was found, and --require calls needs one".into()),
        (_, 0) => None,
        (all, others) => {
            Some(format!("{others} of {} cannot be seen to have connected", counted(all, "call")))
        }
    }
}

fn bound_reached(run: &Run) -> Option<String> {
    let count = run.total.calls.bounded;
    (count > 0).then(|| {
        format!(
            "Too many calls were open at once, so {} could not be followed to the end.",
            counted(count, "call")
        )
    })
}

/// Says that no accept was found, unless the run needs none or already fails for the cause of that.
fn no_accept_at_all(run: &Run) -> Option<&'static str> {
    if run.total.accepts > 0 || !run.policy.needs_accepts || run.all_problems().next().is_some() {
        None
    } else if run.total.calls.count() > 0 && !run.policy.requires_calls {
        Some(
            "no accept message was found, so no list was checked; to judge the calls alone, add \
             --require calls",
        )
    } else {
        Some("no accept message was found, so nothing was checked")
    }
}

fn account_for_plan(run: &mut Run, plan: &Plan) {
    let networks = &run.total.networks;
    let named = || networks.iter().filter_map(|(&network, summary)| Some((network?, summary)));
    run.unseen_rows = plan.unseen_rows(
        named().flat_map(|(network, summary)| summary.shown().map(move |shown| (network, shown))),
    );
    if run.total.accepts == 0 {
        return;
    }

    let (covered, unplanned): (Vec<_>, Vec<_>) =
        named().map(|(network, _)| network).partition(|&network| plan.covers(network));
    if covered.is_empty() {
        let seen = if unplanned.is_empty() {
            "no accept names a PLMN".into()
        } else {
            some_of(&unplanned)
        };
        let text = format!("none of the plan's networks was seen (seen: {seen})");
        return run.omissions.push(Omission::new(text, None));
    }
    if !unplanned.is_empty() {
        run.notes.push(format!("The plan has no rows for {}.", some_of(&unplanned)));
    }
    run.unplanned_networks = unplanned;
    for &network in &covered {
        run.notes.extend(notes_on_network(plan, network, &networks[&Some(network)]));
    }

    if let Some(nameless) = networks.get(&None) {
        let accepts = counted(nameless.accepts(), "accept");
        let text = format!("{accepts} without a PLMN could not be compared with the plan");
        match nameless.sent_a_list() {
            true => run.omissions.push(Omission::new(text, Some(Allowance::Gaps))),
            false => run.notes.push(format!("{text}.")),
        }
    }
    let mut unseen = Vec::from_iter(plan.networks());
    unseen.retain(|rows| !covered.iter().any(|&network| rows.contains(network)));
    if !unseen.is_empty() {
        run.notes.push(format!(
            "The plan has rows for {}, of which no accept was seen.",
            some_of(&unseen)
        ));
    }
    if !run.unseen_rows.is_empty() {
        let rows = counted(run.unseen_rows.len() as u64, "row");
        let text =
            format!("{rows} of the plan could not be checked: {}", some_of(&run.unseen_rows));
        run.omissions.push(Omission::new(text, Some(Allowance::UnseenRows)));
    }
}

/// What the plan and the accepts of one of its networks do not have in common.
fn notes_on_network(plan: &Plan, network: Network, summary: &NetworkSummary) -> Vec<String> {
    let mut notes = Vec::new();
    let required = plan.required_support(network).names();
    let unshown = Vec::from_iter(required.filter(|&name| !summary.offers.contains_key(name)));
    if !unshown.is_empty() {
        notes.push(format!("No accept of {network} could show the support {}.", some_of(&unshown)));
    }
    let sent = BTreeSet::from_iter(summary.lists().iter().map(|list| list.0));
    for kind in sent.into_iter().filter(|&kind| plan.expected_of(network, kind).is_none()) {
        notes.push(format!(
            "{network} sends its {} list, which the plan has no rows for, so that was not checked. \
             Add its numbers, or a row with the number none.",
            kind.name()
        ));
    }
    notes
}
