//! What the user demands of a run, and what they allow.

use std::collections::BTreeSet;
use std::fmt;

use emergency_numbers::codec::{FindingKind, Severity};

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
    pub allowed: BTreeSet<Allowance>,
}

impl Policy {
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
