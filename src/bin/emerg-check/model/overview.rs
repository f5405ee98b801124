//! The lines that a report begins with: what was checked, what held, and what was not shown.

use std::collections::BTreeSet;

use emergency_numbers::codec::FindingKind::{self, *};
use emergency_numbers::report::Fact;

use super::Section;
use crate::run::Run;
use crate::words::{counted, some_of};

pub type Overview = Vec<(&'static str, String)>;

#[derive(PartialEq, Eq)]
enum Topic {
    Lists,
    Plan,
    Calls,
}

pub fn overview(run: &Run, total: &Section<'_>) -> Overview {
    vec![
        ("Lists", lists(run, total)),
        ("Plan", plan(run, total)),
        ("Route", route(total)),
        ("Calls", calls(total)),
        ("Gaps", gaps(run)),
    ]
}

/// For a run that had neither a list nor a plan to judge.
pub fn advice(run: &Run) -> Option<&'static str> {
    let has_list = run.total.networks.values().any(|network| network.sent_a_list())
        || !run.total.sim.distinct.is_empty();
    (run.total.accepts > 0 && !has_list && run.plan.is_none() && !run.policy.requires_calls).then_some(
        "Little was checked: no accept has a list, and there is no plan to say whether one should. \
         Write what is expected into a plan, or record one with --write-plan, and give it with --plan. \
         To judge test calls, add --require calls.",
    )
}

fn findings(total: &Section<'_>, topic: Topic) -> u64 {
    let topic_of = |name| match FindingKind::from_name(name) {
        Some(
            PlanMissingNumber | PlanUnexpectedNumber | PlanWrongServices | PlanMissingList
            | PlanMissingSupport,
        ) => Topic::Plan,
        Some(
            DialledAsNormalCall
            | InvalidCallCategory
            | EmergencyRejected
            | EmergencyUnanswered
            | UnlistedEmergencyNumber,
        ) => Topic::Calls,
        _ => Topic::Lists,
    };
    total
        .findings
        .iter()
        .filter(|finding| topic_of(finding.name) == topic)
        .map(|finding| finding.seen.count)
        .sum()
}

fn counted_or_no(count: u64, noun: &str) -> String {
    if count == 0 { format!("no {noun}") } else { counted(count, noun) }
}

fn lists(run: &Run, total: &Section<'_>) -> String {
    let faults = counted_or_no(findings(total, Topic::Lists), "finding");
    let distinct = total
        .networks
        .iter()
        .map(|network| network.lists.len() as u64 + network.summary.other_lists)
        .sum();
    match (total.counts.accepts, run.total.sim.distinct.len() as u64) {
        (0, 0) => "not checked, since no accept was read".into(),
        (0, codes) => {
            format!("no accept was read; {} on the SIM; {faults}", counted(codes, "number"))
        }
        (accepts, _) => format!(
            "{} of {}, with {}; {faults}",
            counted(accepts, "accept"),
            counted(total.networks.len() as u64, "network"),
            counted_or_no(
                distinct,
                if distinct > 1 { "distinct valid list" } else { "valid list" }
            ),
        ),
    }
}

fn plan(run: &Run, total: &Section<'_>) -> String {
    let Some(plan) = &run.plan else { return "none, so no number was compared".into() };
    let (rows, unseen) = (plan.unseen_rows([]).len() as u64, run.unseen_rows.len() as u64);
    let departures = counted_or_no(findings(total, Topic::Plan), "departure");
    match unseen {
        0 => format!("{} checked; {departures}", counted(rows, "row")),
        _ => format!(
            "{} of {} checked; {departures}; {unseen} not seen",
            rows - unseen,
            counted(rows, "row")
        ),
    }
}

fn route(total: &Section<'_>) -> String {
    let each = total.networks.iter().filter_map(|network| {
        let routes = BTreeSet::from_iter(network.summary.values_of(Fact::Route).into_keys());
        let name = network.network.map_or("a network without a PLMN".into(), |own| own.to_string());
        (!routes.is_empty())
            .then(|| format!("{name} offers {}", Vec::from_iter(routes).join(" or ")))
    });
    match Vec::from_iter(each) {
        none if none.is_empty() => "not shown by any accept of 4G or 5G".into(),
        each => some_of(&each),
    }
}

fn calls(total: &Section<'_>) -> String {
    if total.records.is_empty() {
        "none in the capture, so none is shown to get through".into()
    } else {
        total.records.totals()
    }
}

fn gaps(run: &Run) -> String {
    let gaps = || run.total.gaps.values();
    let (unread, possible) = (run.total.unread(), gaps().map(|own| own.possible).sum::<u64>());
    let remarks = gaps().map(|own| own.tally.count - own.unread - own.possible).sum::<u64>();
    let copies =
        run.captures.iter().chain(&run.merged).map(|capture| capture.contents.copies).sum::<u64>();
    let parts = [
        (unread + possible == 0).then(|| "none that may hide an accept".into()),
        (unread > 0).then(|| format!("{} unread", counted(unread, "accept"))),
        (possible > 0).then(|| format!("{} that may be an accept", counted(possible, "message"))),
        (remarks > 0).then(|| counted(remarks, "remark")),
        (copies > 0).then(|| format!("{} taken for a copy", counted(copies, "packet"))),
    ];
    Vec::from_iter(parts.into_iter().flatten()).join("; ")
}
