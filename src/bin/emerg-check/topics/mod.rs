//! The topics of a report. Each module counts its records, in memory that does not grow with the
//! capture, and puts the counts into words.

pub mod calls;
pub mod cells;
pub mod findings;
pub mod gaps;
pub mod networks;
pub mod rejects;
mod tally;

use std::collections::{BTreeMap, BTreeSet};

use calls::Calls;
use cells::Cells;
use emergency_numbers::codec::{FindingKind, Listed, Network};
use emergency_numbers::report::{CallRecord, FrameRef, Gap, GapCause, Record, Reject, Subject};
use findings::Findings;
use gaps::Gaps;
use networks::NetworkSummary;
pub use tally::{Tallies, Tally};

/// What one capture, or a whole run, showed.
#[derive(Debug, Default)]
pub struct Summary {
    pub accepts: u64,
    pub ciphered: u64,
    pub deciphered: u64,
    pub cut: u64,
    /// Messages that a second pass did not find again.
    pub lost: u64,
    /// What the plugin has to say about the key file.
    pub key_notes: BTreeSet<String>,
    pub gaps: Gaps,
    /// `None` for accepts that name no PLMN.
    pub networks: BTreeMap<Option<Network>, NetworkSummary>,
    pub sim: Tallies<Listed>,
    pub rejects: Tallies<Reject>,
    pub cells: Cells,
    pub calls: Calls,
    pub findings: Findings,
}

impl Summary {
    pub fn add_gap(&mut self, place: FrameRef, gap: &Gap) {
        self.ciphered += u64::from(matches!(gap.cause, GapCause::Ciphered(..)));
        self.cut += u64::from(gap.cause == GapCause::CutMessage);
        if gap.is_reported() {
            self.gaps.add(place, gap);
        }
    }

    pub fn add(&mut self, place: FrameRef, mut record: Record) {
        let (here, network) = (&Tally::once(place), record.network());
        // A list that departs from the plan is reported against that, not also against its predecessor.
        if record.findings.iter().any(|finding| finding.kind.departs_from_plan()) {
            record.findings.retain(|finding| finding.kind != FindingKind::ListDiffers);
        }
        for finding in record.findings.drain(..) {
            self.findings.add(finding, network, here);
        }
        self.key_notes.extend(record.notes.drain(..));
        self.deciphered += u64::from(record.is_deciphered());
        if let Some(reject) = record.reject {
            self.rejects.add(reject, here);
        }
        match record.subject {
            Subject::Accept => {
                self.accepts += 1;
                self.networks.entry(network).or_default().add(record, here);
            }
            Subject::Sim => {
                let codes = record.lists.into_iter().flat_map(|list| list.entries);
                codes.for_each(|code| self.sim.add(code, here));
            }
            Subject::Lost => self.lost += 1,
            // The gaps count the first two, and the records of calls and cells the next.
            Subject::Ciphered | Subject::Cut | Subject::Call | Subject::Cell | Subject::Other => {}
        }
    }

    pub fn add_call(&mut self, call: CallRecord) {
        if let Some((place, finding)) = &call.late_finding {
            self.findings.add(finding.clone(), None, &Tally::once(*place));
        }
        self.calls.add(call);
    }

    /// Adds the summary of a later capture.
    pub fn merge(&mut self, later: &Self) {
        self.accepts += later.accepts;
        self.ciphered += later.ciphered;
        self.deciphered += later.deciphered;
        self.cut += later.cut;
        self.lost += later.lost;
        self.key_notes.extend(later.key_notes.iter().cloned());
        self.gaps.merge(&later.gaps);
        self.sim.merge(&later.sim);
        self.rejects.merge(&later.rejects);
        self.cells.merge(&later.cells);
        self.calls.merge(&later.calls);
        self.findings.merge(&later.findings);
        for (&network, theirs) in &later.networks {
            self.networks.entry(network).or_default().merge(theirs);
        }
    }
}
