//! The exit status of a run. [`Verdict::of`] is the only place that decides it.

use std::collections::BTreeSet;
use std::process::ExitCode;

use crate::policy::Allowance;
use crate::run::Run;
use crate::words::{counted, some_of};
use emergency_numbers::codec::FindingKind;
use emergency_numbers::report::CallResult;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Clean = 0,
    Findings = 1,
    CouldNotCheck = 2,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

pub struct Verdict {
    pub status: Status,
    /// What a reader of a pass must know: what was allowed, and what the run cannot vouch for.
    pub reservations: Vec<String>,
}

impl Verdict {
    pub fn of(run: &Run) -> Self {
        let Run { policy, total, .. } = run;
        let has_failing_finding =
            total.findings().any(|(key, ..)| policy.fails_on_finding(&key.name, key.severity()));
        let has_failed_call = total.calls.count_of(CallResult::Failed) > 0;

        let status = if run.has_unusable_input() {
            Status::CouldNotCheck
        } else if has_failing_finding || has_failed_call && policy.fails_on_failed_calls() {
            Status::Findings
        } else if run.all_omissions().any(|omission| policy.fails_on_omission(omission)) {
            Status::CouldNotCheck
        } else {
            Status::Clean
        };
        let reservations = if status == Status::Clean { reservations(run) } else { Vec::new() };
        Self { status, reservations }
    }
}

fn reservations(run: &Run) -> Vec<String> {
    let Run { policy, total, .. } = run;
    let findings = total.findings().filter(|(key, ..)| key.severity() >= policy.fail_on);
    let mut used = BTreeSet::from_iter(
        findings.filter_map(|(key, ..)| FindingKind::from_name(&key.name).map(Allowance::Finding)),
    );
    used.extend(run.all_omissions().filter_map(|omission| omission.allowance));
    if total.calls.count_of(CallResult::Failed) > 0 {
        used.insert(Allowance::FailedCalls);
    }

    let mut sentences = Vec::new();
    if !used.is_empty() {
        let names = Vec::from_iter(used.into_iter().map(Allowance::name));
        sentences.push(format!("Allowed: {}.", names.join(", ")));
    }
    if let unknown @ 1.. = total.calls.count_of(CallResult::Unknown) {
        sentences.push(format!("The result of {} is unknown.", counted(unknown, "call")));
    }
    if !run.unplanned_networks.is_empty() {
        sentences.push(format!("The plan does not cover {}.", some_of(&run.unplanned_networks)));
    }
    sentences
}
