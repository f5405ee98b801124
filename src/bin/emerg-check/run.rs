//! The result of a run, and the exit status that follows from it.

use std::process::ExitCode;

use emergency_numbers::codec::Severity;
use emergency_numbers::plan::{Plan, PlanRow};
use emergency_numbers::report::{CallResult, Contents};

use crate::cli::{Options, Requirement};
use crate::mask::Mask;
use crate::provenance;
use crate::summary::Summary;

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

pub struct Capture {
    pub name: String,
    /// Of as much of the file as was read.
    pub summary: Summary,
    pub contents: Contents,
    pub sha256: Option<String>,
    /// Why the capture could not be checked.
    pub problem: Option<String>,
}

impl Capture {
    pub fn new(name: String) -> Self {
        Self {
            name,
            summary: Summary::default(),
            contents: Contents::default(),
            sha256: None,
            problem: None,
        }
    }

    fn named_problem(&self) -> Option<String> {
        Some(format!("{}: {}", self.name, self.problem.as_ref()?))
    }
}

pub struct Run {
    pub fail_on: Severity,
    pub requires_calls: bool,
    pub plan: Option<Plan>,
    pub plan_name: Option<String>,
    pub plan_sha256: Option<String>,
    pub unseen_rows: Vec<PlanRow>,
    pub mask: Mask,
    /// Those that bear on the verdict.
    pub options: Vec<String>,
    pub captures: Vec<Capture>,
    /// With `--merge`, the one capture that `captures` make up. It alone can be blind.
    pub merged: Option<Capture>,
    pub total: Summary,
    /// Why the run as a whole could not be checked.
    pub problems: Vec<String>,
    /// What else there is to say about the plan and the run.
    pub notes: Vec<String>,
}

impl Run {
    pub fn new(options: &Options) -> Self {
        let ((captures, problems, notes), mask) = (Default::default(), Mask::new(options.mask));
        Self {
            fail_on: options.fail_on.into(),
            requires_calls: options.require == Some(Requirement::Calls),
            plan: None,
            plan_name: None,
            plan_sha256: None,
            unseen_rows: Vec::new(),
            options: provenance::options(options, &mask),
            mask,
            captures,
            merged: None,
            total: Summary::default(),
            problems,
            notes,
        }
    }

    pub fn set_captures(&mut self, captures: Vec<Capture>, merged: Option<Capture>) {
        captures.iter().for_each(|capture| self.total.merge(&capture.summary));
        (self.captures, self.merged) = (captures, merged);
    }

    /// Masks the names of files, wherever they stand.
    pub fn mask_names(&mut self) {
        let captures = self.captures.iter_mut().chain(&mut self.merged);
        let of_captures =
            captures.flat_map(|capture| capture.problem.iter_mut().chain([&mut capture.name]));
        for text in
            of_captures.chain(&mut self.problems).chain(&mut self.notes).chain(&mut self.plan_name)
        {
            *text = self.mask.name(text);
        }
    }

    /// Those of the captures, then those of the run.
    pub fn all_problems(&self) -> impl Iterator<Item = String> {
        self.captures.iter().filter_map(Capture::named_problem).chain(self.own_problems())
    }

    pub fn own_problems(&self) -> impl Iterator<Item = String> {
        self.merged.iter().filter_map(Capture::named_problem).chain(self.problems.iter().cloned())
    }

    /// Whether its captures are there for their lists.
    pub fn needs_accepts(&self) -> bool {
        !self.requires_calls || self.plan.is_some()
    }

    pub fn has_failed_a_required_call(&self) -> bool {
        self.requires_calls && self.total.calls.count_of(CallResult::Failed) > 0
    }

    pub fn status(&self) -> Status {
        if self.all_problems().next().is_some() {
            Status::CouldNotCheck
        } else if self.total.findings().any(|(key, ..)| key.severity() >= self.fail_on)
            || self.has_failed_a_required_call()
        {
            Status::Findings
        } else {
            Status::Clean
        }
    }
}
