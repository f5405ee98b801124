//! The exit status of a run, and the result of each capture. [`decide`] is the only place that
//! has the rule.

use std::collections::BTreeSet;
use std::process::ExitCode;

use crate::coverage;
use crate::policy::{Allowance, Omission, Policy};
use crate::run::{Capture, Run};
use crate::topics::Summary;
use crate::words::{counted, some_of};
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

fn decide<'o>(
    policy: &Policy,
    summary: &Summary,
    has_unusable_input: bool,
    mut omissions: impl Iterator<Item = &'o Omission>,
) -> Status {
    if has_unusable_input {
        Status::CouldNotCheck
    } else if !failures(policy, summary).is_empty() {
        Status::Findings
    } else if omissions.any(|omission| policy.fails_on_omission(omission)) {
        Status::CouldNotCheck
    } else {
        Status::Clean
    }
}

/// What gives status 1: the names of findings, and the counts of failed calls and cells.
pub fn failures(policy: &Policy, summary: &Summary) -> Vec<String> {
    let findings =
        summary.findings.kinds().into_iter().filter(|&kind| policy.fails_on_finding(kind));
    let failed = summary.calls.count_of(CallResult::Failed);
    let calls = (failed > 0 && policy.fails_on_failed_calls())
        .then(|| format!("{} failed", counted(failed, "call")));
    let cells =
        summary.cells.verdict().filter(|_| policy.requires_cells && summary.cells.failed() > 0);
    findings.map(|kind| kind.name().into()).chain(calls).chain(cells).collect()
}

impl Status {
    /// Its value in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Clean => "clean",
            Self::Findings => "findings",
            Self::CouldNotCheck => "could-not-check",
        }
    }

    pub fn of(run: &Run) -> Self {
        decide(&run.policy, &run.total, run.has_unusable_input(), run.all_omissions())
    }

    /// The status of one capture alone. `None` if nothing is wrong with it, but it holds nothing
    /// that the run looks for. Whether each row of the plan was seen concerns only the whole run.
    pub fn of_capture(run: &Run, capture: &Capture) -> Option<Self> {
        let (Run { policy, merged, .. }, summary) = (run, &capture.summary);
        let is_unusable = merged.iter().chain([capture]).any(|capture| capture.problem.is_some());
        let alone = coverage::omissions_in(summary, run);
        let status = decide(policy, summary, is_unusable, capture.omissions.iter().chain(&alone));
        let is_idle = match policy.needs_accepts {
            true => !coverage::has_what_is_wanted(summary, policy),
            false => !coverage::has_what_is_required(summary, policy),
        };
        Some(status).filter(|&status| status != Self::Clean || !is_idle)
    }

    /// The first words of a report's last line.
    pub fn title(self) -> &'static str {
        match self {
            Self::Clean => "PASSED",
            Self::Findings => "FAILED",
            Self::CouldNotCheck => "COULD NOT CHECK",
        }
    }
}

/// What a reader of a pass must know: what was allowed, and what the run cannot vouch for.
pub fn reservations(run: &Run) -> Vec<String> {
    let Run { policy, total, .. } = run;
    let findings =
        total.findings.kinds().into_iter().filter(|kind| kind.severity() >= policy.fail_on);
    let mut used = BTreeSet::from_iter(findings.map(Allowance::Finding));
    used.extend(run.all_omissions().filter_map(|omission| omission.allowance));
    if total.calls.count_of(CallResult::Failed) > 0 {
        used.insert(Allowance::FailedCalls);
    }

    let mut sentences = Vec::new();
    if Status::of(run) == Status::Clean {
        if !used.is_empty() {
            let names = Vec::from_iter(used.into_iter().map(Allowance::name));
            sentences.push(format!("Allowed: {}.", names.join(", ")));
        }
        if let unknown @ 1.. = total.calls.count_of(CallResult::Unknown) {
            sentences.push(format!("The result of {} is unknown.", counted(unknown, "call")));
        }
        if let (true, count @ 1..) = (policy.requires_cells, total.cells.without_sib2()) {
            let cells = counted(count, "cell");
            sentences
                .push(format!("SIB2, which could bar emergency calls, was not seen of {cells}."));
        }
    }
    if !run.unplanned_networks.is_empty() {
        sentences.push(format!("The plan does not cover {}.", some_of(&run.unplanned_networks)));
    }
    sentences
}
