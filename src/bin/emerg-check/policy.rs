//! What the user demands of a run, and what they allow.

use std::collections::BTreeSet;

use emergency_numbers::codec::{FindingKind, Severity};
use emergency_numbers::report::Phrase;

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
    pub text: Phrase,
    /// The value of `--allow` that lets the run pass in spite of it, if there is one.
    pub allowance: Option<Allowance>,
    /// Whether it only sums up gaps or plan rows, which a report names one by one.
    pub is_summary: bool,
}

impl Omission {
    pub fn new(text: impl Into<Phrase>, allowance: Option<Allowance>) -> Self {
        Self { text: text.into(), allowance, is_summary: false }
    }

    pub fn summary(text: impl Into<Phrase>, allowance: Allowance) -> Self {
        Self { is_summary: true, ..Self::new(text, Some(allowance)) }
    }
}

/// The options that bear on the status.
pub struct Policy {
    pub fail_on: Severity,
    pub is_strict: bool,
    pub requires_calls: bool,
    pub requires_cells: bool,
    /// False if the captures are checked only for what `--require` asks for.
    pub needs_accepts: bool,
    pub allowed: BTreeSet<Allowance>,
}

impl Policy {
    pub fn fails_on_finding(&self, kind: FindingKind) -> bool {
        kind.severity() >= self.fail_on && !self.allows(Some(Allowance::Finding(kind)))
    }

    pub fn fails_on_failed_calls(&self) -> bool {
        !self.allows(Some(Allowance::FailedCalls))
    }

    pub fn fails_on_omission(&self, omission: &Omission) -> bool {
        !self.allows(omission.allowance)
    }

    /// What a capture lacks if it has nothing that the run looks for.
    pub fn what_is_wanted(&self) -> &'static str {
        match (self.needs_accepts, self.requires_calls, self.requires_cells) {
            (true, ..) => "accept message",
            (_, true, true) => "emergency call or cell",
            (_, true, false) => "emergency call",
            (_, false, _) => "cell to judge",
        }
    }

    fn allows(&self, allowance: Option<Allowance>) -> bool {
        allowance.is_some_and(|allowance| self.allowed.contains(&allowance))
    }
}
