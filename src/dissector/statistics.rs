//! `tshark -z emerg,tree`, which the GUI has under Statistics.

use foldhash::HashMap;

use super::output::Output;
use super::render::{Maybe, WithCountry};
use crate::analysis::{Analysis, CallId, CellId, Cells, GapChange};
use crate::codec::Topic;
use crate::epan::{Counter, Statistics};
use crate::report::{
    Asked, Call, CallRecord, CellOffer, Escaped, Fact, GapCause, Hides, MessageKind, Record,
    Subject, nas_protocol,
};
use crate::ue::MAX_ENTRIES;

const ACCEPTS: &str = "Accepts examined";
const UNREAD: &str = "Accepts unread, because ciphered";
const MISSING: &str = "Accepts unread, because missing or cut";
const CALLS: &str = "Calls to emergency numbers and services";
const ATTEMPTS: &str = "Requests for emergency service";
const CELLS: &str = "Cells, by their offer in limited service";
const GAPS: &str = "Gaps";
const CIPHERED: &str = "Ciphered NAS messages, not examined";

/// These rows stand even at 0, so that "no lists" cannot be mistaken for "could not look".
pub fn start(statistics: &Statistics) {
    [ACCEPTS, UNREAD, MISSING, GAPS, CIPHERED]
        .into_iter()
        .for_each(|row| _ = statistics.root().add(row, 0));
}

/// For each statistics tree, the calls and the cells as it has counted them.
#[derive(Default)]
pub struct Counted {
    calls: HashMap<usize, HashMap<CallId, CallRecord>>,
    cells: HashMap<usize, HashMap<CellId, CellOffer>>,
}

impl Counted {
    pub fn restart(&mut self, tree: &Statistics) {
        self.calls.remove(&tree.id());
        self.cells.remove(&tree.id());
    }

    /// Counts a frame. A call or a cell that has changed is taken out of its earlier rows.
    pub fn count_frame(
        &mut self,
        tree: &Statistics,
        output: &Output,
        analysis: &mut Analysis,
        cells: &Cells,
    ) {
        for &id in &output.cells {
            let cell = cells.record(id);
            let earlier = self.cells.entry(tree.id()).or_default().insert(id, cell.offer);
            if earlier != Some(cell.offer) {
                let new = earlier.is_none().into();
                let network = WithCountry(cell.plmns[0]).to_string();
                let row = tree.root().add(CELLS, new).add(&network, new);
                row.tick(cell.offer.name());
                earlier.inspect(|offer| _ = row.add(offer.name(), -1));
            }
        }
        let counted = self.calls.entry(tree.id()).or_default();
        let changed =
            Vec::from_iter(output.changed_calls.iter().filter(|id| counted.contains_key(id)));
        for &id in output.calls.iter().chain(changed) {
            let call = CallRecord { steps: Vec::new(), held: None, ..analysis.call_record(id) };
            count_call(tree, &call, 1);
            if let Some(earlier) = counted.insert(id, call) {
                count_call(tree, &earlier, -1);
            }
        }
        output.records.iter().for_each(|record| count(tree, record));
        output.changes.iter().for_each(|change| count_gap(tree, change));
    }
}

fn count(statistics: &Statistics, record: &Record) {
    let (root, message) = (statistics.root(), record.message.map_or("", MessageKind::name));
    if record.is_deciphered() {
        root.tick("Ciphered NAS messages, deciphered");
    }
    if let Some(reject) = record.reject {
        root.tick("Rejected attaches, updates and registrations").tick(&reject.to_string());
    }

    let row = match record.subject {
        Subject::Accept => {
            let network = match record.network() {
                Some(network) => {
                    format!("{}{}", WithCountry(network.plmn), Maybe(", NID ", network.nid))
                }
                None => "No PLMN named".into(),
            };
            let row = root.tick(ACCEPTS).tick(&network);
            row.tick(message).tick(if record.lists.is_empty() {
                "without a list"
            } else {
                "with a list"
            });
            let facts = Fact::ALL.iter().map(|&fact| (fact, record.facts.names(fact)));
            for (fact, values) in facts.filter(|(_, values)| !values.is_empty()) {
                let counted = row.tick(fact.title());
                values.iter().for_each(|value| _ = counted.tick(value));
            }
            row
        }
        Subject::Sim => root.tick("EF_ECC reads and writes"),
        Subject::Call => root.add(CALLS, 0),
        Subject::Cell => root.add(CELLS, 0),
        Subject::Lost => root.tick("Not found again on this pass, not examined"),
        Subject::Other
            if record.findings.iter().any(|finding| finding.kind.topic() == Topic::Calls) =>
        {
            root.add(if record.attempt.is_some() { ATTEMPTS } else { CALLS }, 0)
        }
        // The first two are counted as gaps.
        Subject::Ciphered | Subject::Cut | Subject::Other => return,
    };
    count_contents(row, record);
}

fn heading(asked: &Asked) -> &'static str {
    if let Asked::Call(_) = asked { CALLS } else { ATTEMPTS }
}

/// With an `amount` of -1, takes back what was counted for an earlier state of the call.
fn count_call(statistics: &Statistics, call: &CallRecord, amount: i16) {
    let root = statistics.root();
    let results = root.add("Call records", amount);
    results.add(call.result.name(), amount);
    if let Some((_, finding)) = &call.late_finding {
        results.add("Findings", amount).add(finding.kind.name(), amount);
    }
    for attempt in &call.tries {
        let all = root.add(heading(&attempt.asked), amount);
        if let Asked::Call(Call { unexplained: true, .. }) = attempt.asked {
            all.add("for a service that no known number has", amount);
        }
        all.add(&attempt.asked.to_string(), amount).add(attempt.outcome.name(), amount);
    }
}

/// Counts a gap. The remedies are left to the packet's tree, since here they would make every row
/// very wide.
fn count_gap(statistics: &Statistics, change: &GapChange) {
    let root = statistics.root();
    let (gap, amount) = match change {
        GapChange::Added(gap) => (gap, 1),
        GapChange::Withdrawn(gap) => (gap, -1),
    };
    match gap.cause {
        GapCause::Ciphered(system, failure) => {
            let protocol = nas_protocol(system);
            root.add(CIPHERED, amount).add(&format!("{protocol}: {}", failure.cause()), amount);
        }
        GapCause::CutMessage => _ = root.add("Cut by the snap length, not examined", amount),
        GapCause::CutAccept
        | GapCause::Missing
        | GapCause::LinkType(_)
        | GapCause::Unanswered
        | GapCause::Esp
        | GapCause::Tls
        | GapCause::GprsCiphered
        | GapCause::Fragment
        | GapCause::Gsmtap(_)
        | GapCause::Undissected => {}
    }
    if gap.hides == Hides::Accept {
        root.add(
            if let GapCause::Ciphered(..) | GapCause::GprsCiphered = gap.cause {
                UNREAD
            } else {
                MISSING
            },
            amount,
        );
    }
    if gap.is_reported() {
        root.add(GAPS, amount).add(gap.cause.name(), amount);
    }
}

fn count_contents(row: Counter<'_>, record: &Record) {
    for list in &record.lists {
        let entries = row.tick(&format!(
            "{} list{}",
            list.source.name(),
            if list.valid { "" } else { ", not valid" }
        ));
        for entry in list.entries.iter().take(MAX_ENTRIES) {
            entries.tick(&Escaped(entry).to_string());
        }
    }
    for finding in &record.findings {
        row.tick("Findings").tick(finding.kind.name());
    }
}
