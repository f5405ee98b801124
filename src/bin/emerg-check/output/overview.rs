//! The lines that sum a run up.

use emergency_numbers::codec::Topic;
use emergency_numbers::report::Fact;

use crate::printer::Printer;
use crate::run::Run;
use crate::topics::Summary;
use crate::verdict::{self, Status};
use crate::words::{counted, some_of};

/// What follows the verdict in the last line.
pub fn conclusion(run: &Run) -> String {
    if run.captures.is_empty() {
        return "an input cannot be used, so no capture was read.".into();
    }
    let (total, status) = (&run.total, Status::of(run));
    let captures = counted(run.captures.len() as u64, "capture");
    let accepts = (total.accepts > 0 || run.policy.needs_accepts)
        .then(|| format!("{} in {captures}", counted_or_no(total.accepts, "accept")));
    let unread = Some(total.gaps.unread()).filter(|&count| count > 0 && run.policy.needs_accepts);
    let unread = unread.map(|count| format!("{} unread", counted(count, "accept")));
    let cells = total.cells.verdict().filter(|_| run.policy.requires_cells);
    let calls = total
        .calls
        .verdict()
        .into_iter()
        .chain(cells)
        .reduce(|calls, cells| format!("{calls}; {cells}"));
    let findings = Some(total.findings.totals());
    let parts = match status {
        Status::Clean => [None, accepts, unread, calls, findings],
        Status::Findings if total.findings.count(|kind| run.policy.fails_on_finding(kind)) > 0 => {
            [None, findings, calls, accepts, unread]
        }
        Status::Findings => [None, calls, findings, accepts, unread],
        Status::CouldNotCheck if run.has_unusable_input() => {
            [Some("an input cannot be used".into()), accepts, unread, calls, findings]
        }
        Status::CouldNotCheck => {
            [Some("something was not checked".into()), accepts, unread, calls, findings]
        }
    };
    let mut sentences = vec![Vec::from_iter(parts.into_iter().flatten()).join("; ") + "."];
    if status == Status::Clean && total.accepts > 0 {
        sentences.push(match rows_checked(run) {
            Some(rows) => format!("Plan: {rows}."),
            None => "No plan was given.".into(),
        });
    }
    sentences.extend(verdict::reservations(run));
    sentences.join(" ")
}

/// For several captures: how many failed and which, and then those that could not be checked.
/// Each title comes with its items.
pub fn captures_that_did_not_pass(printer: &Printer<'_>) -> Vec<(String, Vec<String>)> {
    const NAMED: usize = 20;
    let run = printer.run;
    let statuses =
        Vec::from_iter(run.captures.iter().map(|capture| Status::of_capture(run, capture)));
    let groups = [(Status::Findings, "failed"), (Status::CouldNotCheck, "could not be checked")];
    let group = |(status, words)| {
        let indices =
            Vec::from_iter((0..statuses.len()).filter(|&index| statuses[index] == Some(status)));
        let named =
            if printer.is_verbose { &indices } else { &indices[..indices.len().min(NAMED)] };
        let mut items = Vec::from_iter(named.iter().map(|&index| {
            match &verdict::failures(&run.policy, &run.captures[index].summary)[..] {
                [] => printer.capture(index),
                failures => format!("{}: {}", printer.capture(index), failures.join(", ")),
            }
        }));
        if let more @ 1.. = indices.len() - named.len() {
            items.push(format!("and {more} more, which --verbose names"));
        }
        (!items.is_empty())
            .then(|| (format!("{} of {} captures {words}", indices.len(), statuses.len()), items))
    };
    groups.into_iter().filter(|_| statuses.len() > 1).filter_map(group).collect()
}

/// For a run that had neither a list nor a plan to judge.
pub fn advice(run: &Run) -> Option<&'static str> {
    let has_list = run.total.networks.values().any(|network| network.sent_a_list())
        || !run.total.sim.distinct.is_empty();
    let has_demand = run.plan.is_some() || run.policy.requires_calls || run.policy.requires_cells;
    (run.total.accepts > 0 && !has_list && !has_demand).then_some(
        "Little was checked: no accept has a list, and there is no plan to say whether one should. \
         Write what is expected into a plan, or record one with --write-plan, and give it with --plan. \
         To judge test calls, add --require calls.",
    )
}

/// A line for each topic: what was checked, what held, and what was not shown.
pub fn topics(run: &Run) -> [(&'static str, String); 6] {
    let total = &run.total;
    [
        ("Lists", lists(total)),
        ("Plan", plan(run)),
        ("Route", route(total)),
        ("Calls", calls(total)),
        ("Cells", cells(total)),
        ("Gaps", gaps(run)),
    ]
}

fn counted_or_no(count: u64, noun: &str) -> String {
    if count == 0 { format!("no {noun}") } else { counted(count, noun) }
}

fn lists(total: &Summary) -> String {
    let faults =
        counted_or_no(total.findings.count(|kind| kind.topic() == Topic::Lists), "finding");
    let distinct = total
        .networks
        .values()
        .map(|network| network.lists().len() as u64 + network.other_lists)
        .sum();
    match (total.accepts, total.sim.distinct.len() as u64) {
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

/// `5 of 7 rows checked`, if there is a plan.
fn rows_checked(run: &Run) -> Option<String> {
    let rows = run.plan.as_ref()?.unseen_rows([]).len() as u64;
    Some(match run.unseen_rows.len() as u64 {
        0 => format!("{} checked", counted(rows, "row")),
        unseen => format!("{} of {} checked", rows - unseen, counted(rows, "row")),
    })
}

fn plan(run: &Run) -> String {
    let Some(rows) = rows_checked(run) else { return "none, so no number was compared".into() };
    let departures =
        counted_or_no(run.total.findings.count(|kind| kind.topic() == Topic::Plan), "departure");
    match run.unseen_rows.len() {
        0 => format!("{rows}; {departures}"),
        unseen => format!("{rows}; {departures}; {unseen} not seen"),
    }
}

fn route(total: &Summary) -> String {
    let each = total.networks.iter().filter_map(|(network, summary)| {
        let routes = Vec::from_iter(summary.values_of(Fact::Route).into_keys());
        let name = network.map_or("a network without a PLMN".into(), |network| network.to_string());
        (!routes.is_empty()).then(|| format!("{name} offers {}", routes.join(" or ")))
    });
    match Vec::from_iter(each) {
        none if none.is_empty() => "not shown by any accept of 4G or 5G".into(),
        each => some_of(&each),
    }
}

fn calls(total: &Summary) -> String {
    match total.calls.count() {
        0 => "none in the capture, so none is shown to get through".into(),
        _ => total.calls.totals(),
    }
}

fn cells(total: &Summary) -> String {
    match total.cells.count() {
        0 => "none, since the capture has no SIB1 of LTE or NR".into(),
        _ => total.cells.totals(),
    }
}

fn gaps(run: &Run) -> String {
    let all = run.total.gaps.sum(|_| true);
    let (unread, possible) = (all.unread, all.possible);
    let remarks = all.tally.count - unread - possible;
    let copies = run.all_captures().map(|capture| capture.contents.copies).sum::<u64>();
    let parts = [
        (unread + possible == 0).then(|| "none that may hide an accept".into()),
        (unread > 0).then(|| format!("{} unread", counted(unread, "accept"))),
        (possible > 0).then(|| format!("{} that may be an accept", counted(possible, "message"))),
        (remarks > 0).then(|| format!("{} of another kind", counted(remarks, "gap"))),
        (copies > 0).then(|| format!("{} ignored", counted(copies, "duplicate packet"))),
    ];
    Vec::from_iter(parts.into_iter().flatten()).join("; ")
}
