//! All that a run has read, and all that it could not.

use crate::cli::Options;
use crate::mask::Mask;
use crate::policy::{Omission, Policy};
use crate::provenance;
use crate::summary::Summary;
use emergency_numbers::codec::Network;
use emergency_numbers::plan::{Plan, PlanRow};
use emergency_numbers::report::Contents;

pub struct Capture {
    pub name: String,
    /// The counts for as much of the file as was read.
    pub summary: Summary,
    pub contents: Contents,
    pub sha256: Option<String>,
    /// Why the capture could not be read to its end.
    pub problem: Option<String>,
    pub omissions: Vec<Omission>,
}

impl Capture {
    pub fn new(name: String) -> Self {
        Self {
            name,
            summary: Summary::default(),
            contents: Contents::default(),
            sha256: None,
            problem: None,
            omissions: Vec::new(),
        }
    }

    /// Why the capture could not be checked, apart from what the user has allowed.
    pub fn why_unchecked(&self, policy: &Policy) -> Option<String> {
        let failing = self.omissions.iter().filter(|omission| policy.fails_on_omission(omission));
        let texts = Vec::from_iter(failing.map(|omission| omission.text.as_str()));
        self.problem.clone().or_else(|| (!texts.is_empty()).then(|| texts.join(". ")))
    }
}

pub struct Run {
    pub policy: Policy,
    pub plan: Option<Plan>,
    pub plan_name: Option<String>,
    pub plan_sha256: Option<String>,
    pub unseen_rows: Vec<PlanRow>,
    /// The networks that sent an accept, and that the plan has no rows for.
    pub unplanned_networks: Vec<Network>,
    pub mask: Mask,
    /// The options that affect the verdict.
    pub options: Vec<String>,
    pub captures: Vec<Capture>,
    /// With `--merge`, the one capture that `captures` make up. It has the omissions of them all.
    pub merged: Option<Capture>,
    pub total: Summary,
    /// Why an input other than a capture cannot be used, or an output cannot be written.
    pub problems: Vec<String>,
    /// The omissions that concern no single capture.
    pub omissions: Vec<Omission>,
    /// What else there is to say about the plan and the run.
    pub notes: Vec<String>,
}

impl Run {
    pub fn new(options: &Options) -> Self {
        let ((captures, problems, notes), mask) = (Default::default(), Mask::new(options.mask));
        Self {
            policy: options.policy(),
            plan: None,
            plan_name: None,
            plan_sha256: None,
            unseen_rows: Vec::new(),
            unplanned_networks: Vec::new(),
            omissions: Vec::new(),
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

    pub fn has_unusable_input(&self) -> bool {
        let mut captures = self.captures.iter().chain(&self.merged);
        !self.problems.is_empty() || captures.any(|capture| capture.problem.is_some())
    }

    pub fn all_omissions(&self) -> impl Iterator<Item = &Omission> {
        let captures = self.captures.iter().chain(&self.merged);
        captures.flat_map(|capture| &capture.omissions).chain(&self.omissions)
    }

    /// Why captures could not be checked, each with its name, and then why the run could not.
    pub fn all_problems(&self) -> impl Iterator<Item = String> {
        let of_captures = self.captures.iter().filter_map(|capture| self.named_problem(capture));
        of_captures.chain(self.problems_of_the_run())
    }

    pub fn problems_of_the_run(&self) -> impl Iterator<Item = String> {
        let merged = self.merged.iter().filter_map(|capture| self.named_problem(capture));
        let omissions =
            self.omissions.iter().filter(|omission| self.policy.fails_on_omission(omission));
        merged
            .chain(self.problems.iter().cloned())
            .chain(omissions.map(|omission| omission.text.clone()))
    }

    fn named_problem(&self, capture: &Capture) -> Option<String> {
        Some(format!("{}: {}", capture.name, capture.why_unchecked(&self.policy)?))
    }
}
