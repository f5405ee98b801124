//! What a run did not examine.

use std::collections::BTreeSet;

use crate::policy::{Allowance, Omission, Policy};
use crate::run::{Capture, Note, Run};
use crate::topics::Summary;
use crate::topics::calls::Calls;
use crate::topics::networks::NetworkSummary;
use crate::words::{counted, some_of};
use emergency_numbers::codec::{Network, Support};
use emergency_numbers::plan::Plan;
use emergency_numbers::report::{CallResult, GapCause};

/// Enters the omissions of each capture and of the run, and notes what the plan does not cover.
pub fn account_for(run: &mut Run) {
    for capture in run.merged.as_mut().map_or(&mut run.captures[..], std::slice::from_mut) {
        if capture.problem.is_none() {
            capture.omissions.extend(omissions_of(capture, &run.policy));
        }
    }
    run.notes.extend(merge_hint(run).map(Note::from));
    run.notes.extend(run.total.key_notes.iter().map(|note| format!("{note}.").into()));
    run.notes.extend(bound_reached(run).map(Note::from));
    if run.policy.requires_calls && run.total.calls.count() == 0 {
        run.omissions.push(Omission::new(
            "no emergency call was found, and --require calls needs one",
            None,
        ));
    }
    run.omissions.extend(unproved_calls(&run.total.calls, &run.policy));
    account_for_cells(run);
    run.omissions.extend(no_accept_at_all(run).map(|text| Omission::new(text, None)));
    if let Some(plan) = run.plan.take() {
        account_for_plan(run, &plan);
        run.plan = Some(plan);
    }
}

/// The omissions that some counts show, whether they are of one file or of several.
pub fn omissions_in(summary: &Summary, run: &Run) -> Vec<Omission> {
    let nameless =
        summary.networks.get(&None).filter(|nameless| run.plan.is_some() && nameless.sent_a_list());
    let uncompared =
        nameless.map(|nameless| Omission::new(not_compared(nameless), Some(Allowance::Gaps)));
    gaps_that_count(summary, &run.policy)
        .chain(unproved_calls(&summary.calls, &run.policy))
        .chain(uncompared)
        .collect()
}

fn gaps_that_count(summary: &Summary, policy: &Policy) -> impl Iterator<Item = Omission> {
    // Frames that nothing decodes may hold calls as well as accepts.
    let is_undecoded = |cause| matches!(cause, GapCause::LinkType(_) | GapCause::Gsmtap(_));
    let counts = move |cause| policy.needs_accepts || policy.is_strict || is_undecoded(cause);
    let gaps = summary
        .gaps
        .iter()
        .filter(move |&(cause, count)| count.may_hide_an_accept() && counts(cause));
    gaps.map(|(cause, count)| Omission::summary(count.phrase(cause), Allowance::Gaps))
}

fn omissions_of(capture: &Capture, policy: &Policy) -> Vec<Omission> {
    let Capture { summary, contents, .. } = capture;
    let mut omissions = Vec::new();
    // A paste has no version of Wireshark, and needs no frame.
    if contents.wireshark.is_some() && contents.period.is_none() {
        omissions.push(Omission::new("it has no frame", Some(Allowance::Gaps)));
    }
    if summary.lost > 0 {
        let lost = counted(summary.lost, "message");
        let text = format!("tshark's second pass did not find {lost} again; leave out -2");
        omissions.push(Omission::new(text, Some(Allowance::Gaps)));
    }
    if contents.has_untied_barring && policy.requires_cells {
        let text = "a SIB2 or a MIB bars calls, and the capture does not show of which cell";
        omissions.push(Omission::new(text, Some(Allowance::Gaps)));
    }
    omissions.extend(gaps_that_count(summary, policy));
    let is_explained = omissions.iter().any(|omission| policy.fails_on_omission(omission));
    if policy.is_strict && !has_what_is_wanted(summary, policy) && !is_explained {
        omissions.push(Omission::new(format!("it has {}", no_accept(capture)), None));
    }
    omissions
}

pub fn has_what_is_wanted(summary: &Summary, policy: &Policy) -> bool {
    summary.accepts > 0 || has_what_is_required(summary, policy)
}

pub fn has_what_is_required(summary: &Summary, policy: &Policy) -> bool {
    policy.requires_calls && summary.calls.count() > 0
        || policy.requires_cells && summary.cells.judged() > 0
}

fn account_for_cells(run: &mut Run) {
    let damaged = run.all_captures().map(|capture| capture.contents.damaged_broadcasts).sum();
    if damaged > 0 {
        let count = counted(damaged, "message");
        run.notes.push(
            format!("Damaged or cut, and so not read: {count} of system information.").into(),
        );
    }
    if run.policy.requires_cells && run.total.cells.judged() == 0 {
        let text = match run.total.cells.count() {
            0 => "no cell of LTE or NR was found, and --require cells needs one",
            _ => "each cell is barred for all, and --require cells needs one that is not",
        };
        run.omissions.push(Omission::new(text, None));
    }
}

/// For a run with a gap that another of its files might close.
fn merge_hint(run: &Run) -> Option<String> {
    let may_close = |cause| match cause {
        GapCause::Ciphered(_, failure) => failure.lacks_a_key(),
        other => matches!(other, GapCause::Missing | GapCause::Unanswered | GapCause::Fragment),
    };
    let applies = run.merged.is_none()
        && run.captures.len() > 1
        && run.total.gaps.iter().any(|(cause, _)| may_close(cause));
    applies.then(|| {
        "Each file was read on its own. If they are parts of one capture, such as a ring buffer's \
         files or one for each interface, add --merge."
            .into()
    })
}

pub fn no_accept(capture: &Capture) -> String {
    match &capture.contents.protocols[..] {
        [] => "no accept message".into(),
        protocols => format!("no accept message; it holds {}", protocols.join(", ")),
    }
}

/// The calls that `--require calls` cannot pass, unless one has failed outright.
fn unproved_calls(calls: &Calls, policy: &Policy) -> Option<Omission> {
    let others = calls.count() - calls.count_of(CallResult::Connected);
    (policy.requires_calls && others > 0 && calls.count_of(CallResult::Failed) == 0).then(|| {
        let all = counted(calls.count(), "call");
        Omission::new(format!("{others} of {all} cannot be seen to have connected"), None)
    })
}

fn not_compared(nameless: &NetworkSummary) -> String {
    format!(
        "{} without a PLMN could not be compared with the plan",
        counted(nameless.accepts(), "accept")
    )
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
fn no_accept_at_all(run: &Run) -> Option<String> {
    let Run { total, policy, .. } = run;
    if total.accepts > 0 || !policy.needs_accepts || run.all_problems().next().is_some() {
        return None;
    }
    let subjects = [
        ("calls", total.calls.count() > 0 && !policy.requires_calls),
        ("cells", total.cells.count() > 0 && !policy.requires_cells),
    ];
    let others = Vec::from_iter(subjects.iter().filter(|row| row.1).map(|row| row.0));
    Some(match others[..] {
        [] => "no accept message was found, so nothing was checked".into(),
        _ => format!(
            "no accept message was found, so no list was checked; to judge the {} alone, add --require {}",
            others.join(" and "),
            others.join(",")
        ),
    })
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
        run.notes.push(repeated(format!("The plan has no rows for {}.", some_of(&unplanned))));
    }
    run.unplanned_networks = unplanned;
    for &network in &covered {
        run.notes.extend(notes_on_network(plan, network, &networks[&Some(network)]));
    }

    if let Some(nameless) = networks.get(&None) {
        let text = not_compared(nameless);
        match nameless.sent_a_list() {
            true => run.omissions.push(Omission::new(text, Some(Allowance::Gaps))),
            false => run.notes.push(format!("{text}.").into()),
        }
    }
    let mut unseen = Vec::from_iter(plan.networks());
    unseen.retain(|rows| !covered.iter().any(|&network| rows.contains(network)));
    if !unseen.is_empty() {
        run.notes.push(repeated(format!(
            "The plan has rows for {}, of which no accept was seen.",
            some_of(&unseen)
        )));
    }
    if !run.unseen_rows.is_empty() {
        let rows = counted(run.unseen_rows.len() as u64, "row");
        let text =
            format!("{rows} of the plan could not be checked: {}", some_of(&run.unseen_rows));
        run.omissions.push(Omission::summary(text, Allowance::UnseenRows));
    }
}

fn repeated(text: String) -> Note {
    Note { text: text.into(), is_repeated: true }
}

/// What the plan and the accepts of one of its networks do not have in common.
fn notes_on_network(plan: &Plan, network: Network, summary: &NetworkSummary) -> Vec<Note> {
    let mut notes = Vec::new();
    let required =
        plan.required_support(network).each().filter(|&support| support != Support::ABSENT);
    let unshown = Vec::from_iter(
        required.filter(|support| !summary.offers.contains_key(support)).map(Support::name),
    );
    if !unshown.is_empty() {
        notes.push(format!("No accept of {network} could show the support {}.", some_of(&unshown)));
    }
    let sent = BTreeSet::from_iter(summary.lists().iter().map(|(list, _)| list.kind));
    for kind in sent.into_iter().filter(|&kind| plan.expected_of(network, kind).is_none()) {
        notes.push(format!(
            "{network} sends its {} list, which the plan has no rows for, so that was not checked. \
             Add its numbers, or a row with the number none.",
            kind.name()
        ));
    }
    notes.into_iter().map(Note::from).collect()
}
