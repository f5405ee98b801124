//! The exit status of a run. [`Verdict::of`] is the only place that decides it.

use std::collections::BTreeSet;
use std::fmt;
use std::process::ExitCode;

use emergency_numbers::codec::{FindingKind, Severity};
use emergency_numbers::report::CallResult;

use crate::cli::{Options, Requirement};
use crate::run::Run;
use crate::words::{counted, some_of};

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

/// A value of `--allow`: something that is still reported, but does not decide the status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Allowance {
    FailedCalls,
    Gaps,
    UnseenRows,
    Finding(FindingKind),
}

impl Allowance {
    pub fn all() -> impl Iterator<Item = Self> {
        let findings = FindingKind::ALL.iter().copied().map(Self::Finding);
        [Self::FailedCalls, Self::Gaps, Self::UnseenRows].into_iter().chain(findings)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::FailedCalls => "failed-calls",
            Self::Gaps => "gaps",
            Self::UnseenRows => "unseen-rows",
            Self::Finding(kind) => kind.name(),
        }
    }
}

/// Something that the run did not examine, or that `--require` asks for and was not shown.
#[derive(Clone, Debug)]
pub struct Omission {
    pub text: String,
    /// The value of `--allow` that lets the run pass in spite of it, if there is one.
    pub allowance: Option<Allowance>,
}

impl Omission {
    pub fn new(text: impl fmt::Display, allowance: Option<Allowance>) -> Self {
        Self { text: text.to_string(), allowance }
    }
}

/// The options that bear on the status.
pub struct Policy {
    pub fail_on: Severity,
    pub is_strict: bool,
    pub requires_calls: bool,
    /// False if the captures are checked only for what `--require` asks for.
    pub needs_accepts: bool,
    allowed: BTreeSet<Allowance>,
}

impl Policy {
    pub fn new(options: &Options) -> Self {
        let requires_calls = options.require == Some(Requirement::Calls);
        let mut allowed = BTreeSet::from_iter(options.allow.iter().copied());
        if requires_calls {
            allowed.remove(&Allowance::FailedCalls);
        }
        Self {
            fail_on: options.fail_on.into(),
            is_strict: options.strict,
            requires_calls,
            needs_accepts: !requires_calls
                || options.plan.is_some()
                || options.write_plan.is_some(),
            allowed,
        }
    }

    pub fn fails_on_finding(&self, name: &str, severity: Severity) -> bool {
        let allowance = FindingKind::from_name(name).map(Allowance::Finding);
        severity >= self.fail_on && !self.allows(allowance)
    }

    pub fn fails_on_failed_calls(&self) -> bool {
        !self.allows(Some(Allowance::FailedCalls))
    }

    pub fn fails_on_omission(&self, omission: &Omission) -> bool {
        !self.allows(omission.allowance)
    }

    fn allows(&self, allowance: Option<Allowance>) -> bool {
        allowance.is_some_and(|allowance| self.allowed.contains(&allowance))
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
