//! All that a run has read, and all that it could not.

use crate::cli::Options;
use crate::mask::Masking;
use crate::policy::{Omission, Policy};
use crate::provenance;
use crate::topics::Summary;
use emergency_numbers::codec::Network;
use emergency_numbers::phrase;
use emergency_numbers::plan::{Plan, PlanRow};
use emergency_numbers::report::{Contents, Part, Phrase};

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
    pub fn why_unchecked(&self, policy: &Policy) -> Option<Phrase> {
        let failing = self.omissions.iter().filter(|omission| policy.fails_on_omission(omission));
        let texts = Vec::from_iter(failing.map(|omission| omission.text.clone()));
        self.problem
            .clone()
            .map(about_a_file)
            .or_else(|| (!texts.is_empty()).then(|| Phrase::join(texts, ". ")))
    }

    /// `a.pcap: text`.
    pub fn named(&self, text: Phrase) -> Phrase {
        phrase![Part::Path(self.name.clone()), ": ", text]
    }
}

/// A message that has a path in it, or that another program wrote about a file.
pub fn about_a_file(message: String) -> Phrase {
    Part::Path(message).into()
}

/// A remark on the plan or on the run.
pub struct Note {
    pub text: Phrase,
    /// Whether other lines of the text report say the same, so that only `--verbose` prints it.
    pub is_repeated: bool,
}

impl<T: Into<Phrase>> From<T> for Note {
    fn from(text: T) -> Self {
        Self { text: text.into(), is_repeated: false }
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
    pub masking: Masking,
    /// The options that affect the verdict.
    pub options: Vec<Phrase>,
    pub captures: Vec<Capture>,
    /// With `--merge`, the one capture that `captures` make up. It has the omissions of them all.
    pub merged: Option<Capture>,
    pub total: Summary,
    /// Why an input other than a capture cannot be used, or an output cannot be written.
    pub problems: Vec<Phrase>,
    /// The omissions that concern no single capture.
    pub omissions: Vec<Omission>,
    pub notes: Vec<Note>,
}

impl Run {
    pub fn new(options: &Options) -> Self {
        Self {
            policy: options.policy(),
            plan: None,
            plan_name: None,
            plan_sha256: None,
            unseen_rows: Vec::new(),
            unplanned_networks: Vec::new(),
            omissions: Vec::new(),
            options: provenance::options(options),
            masking: Masking::new((options.mask || options.no_mask).then_some(options.mask)),
            captures: Vec::new(),
            merged: None,
            total: Summary::default(),
            problems: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub fn set_captures(&mut self, captures: Vec<Capture>, merged: Option<Capture>) {
        captures.iter().for_each(|capture| self.total.merge(&capture.summary));
        (self.captures, self.merged) = (captures, merged);
    }

    pub fn add_note(&mut self, text: impl Into<Phrase>) {
        self.notes.push(text.into().into());
    }

    /// The files, and with `--merge` the capture that they make up.
    pub fn all_captures(&self) -> impl Iterator<Item = &Capture> {
        self.captures.iter().chain(&self.merged)
    }

    pub fn has_unusable_input(&self) -> bool {
        !self.problems.is_empty() || self.all_captures().any(|capture| capture.problem.is_some())
    }

    pub fn all_omissions(&self) -> impl Iterator<Item = &Omission> {
        self.all_captures().flat_map(|capture| &capture.omissions).chain(&self.omissions)
    }

    /// Why captures could not be checked, each with its name, and then why the run could not.
    pub fn all_problems(&self) -> impl Iterator<Item = Phrase> {
        let of_captures = self.captures.iter().filter_map(|capture| self.named_problem(capture));
        of_captures.chain(self.problems_of_the_run())
    }

    pub fn problems_of_the_run(&self) -> impl Iterator<Item = Phrase> {
        let merged = self.merged.iter().filter_map(|capture| self.named_problem(capture));
        let omissions =
            self.omissions.iter().filter(|omission| self.policy.fails_on_omission(omission));
        merged
            .chain(self.problems.iter().cloned())
            .chain(omissions.map(|omission| omission.text.clone()))
    }

    fn named_problem(&self, capture: &Capture) -> Option<Phrase> {
        Some(capture.named(capture.why_unchecked(&self.policy)?))
    }
}
