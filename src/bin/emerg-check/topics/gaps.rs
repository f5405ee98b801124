//! The gaps, counted by cause.

use std::collections::BTreeMap;

use emergency_numbers::codec::System;
use emergency_numbers::phrase;
use emergency_numbers::report::{FrameRef, Gap, GapCause, Hides, Identity, Phrase};

use super::tally::{Count, FIRST_PLACES, Tally};
use crate::printer::Printer;
use crate::words::counted;

#[derive(Debug, Default)]
pub struct Gaps(BTreeMap<GapCause, GapCount>);

/// The gaps of one cause.
#[derive(Clone, Debug, Default)]
pub struct GapCount {
    pub tally: Tally,
    /// How many of them are unread accepts, and how many may be accepts.
    pub unread: u64,
    pub possible: u64,
    /// The first subscribers concerned.
    pub imsis: Vec<Identity>,
}

impl Gaps {
    pub(super) fn add(&mut self, place: FrameRef, gap: &Gap) {
        // A failure to decipher has one remedy in EPS and in 5GS, so its gaps are counted together.
        let cause = match gap.cause {
            GapCause::Ciphered(_, failure) => GapCause::Ciphered(System::Eps, failure),
            cause => cause,
        };
        self.0.entry(cause).or_default().merge(&GapCount {
            tally: Tally::once(place),
            unread: (gap.hides == Hides::Accept).into(),
            possible: (gap.hides == Hides::PossibleAccept).into(),
            imsis: Vec::from_iter(gap.imsi.map(|imsi| Identity(imsi.to_string()))),
        });
    }

    pub(super) fn merge(&mut self, later: &Self) {
        later.iter().for_each(|(cause, count)| self.0.entry(cause).or_default().merge(count));
    }

    pub fn iter(&self) -> impl Iterator<Item = (GapCause, &GapCount)> {
        self.0.iter().map(|(&cause, count)| (cause, count))
    }

    /// The sum over the causes that `is_counted` chooses.
    pub fn sum(&self, is_counted: impl Fn(GapCause) -> bool) -> GapCount {
        let mut sum = GapCount::default();
        self.iter().filter(|&(cause, _)| is_counted(cause)).for_each(|(_, count)| sum.merge(count));
        sum
    }

    pub fn unread(&self) -> u64 {
        self.0.values().map(|count| count.unread).sum()
    }

    pub fn lines(&self, printer: &Printer<'_>) -> impl Iterator<Item = String> {
        self.iter().map(|(cause, count)| {
            let (text, seen) = (printer.phrase(&count.phrase(cause)), printer.seen(&count.tally));
            format!("{text} (gap {}, {seen})", cause.name())
        })
    }
}

impl GapCount {
    fn merge(&mut self, later: &Self) {
        self.tally.add(&later.tally);
        self.unread += later.unread;
        self.possible += later.possible;
        for imsi in &later.imsis {
            if self.imsis.len() < FIRST_PLACES && !self.imsis.contains(imsi) {
                self.imsis.push(imsi.clone());
            }
        }
    }

    pub fn may_hide_an_accept(&self) -> bool {
        self.unread + self.possible > 0
    }

    /// The count, the cause and the remedy.
    pub fn phrase(&self, cause: GapCause) -> Phrase {
        let (unread, possible) =
            (counted(self.unread, "accept"), counted(self.possible, "message"));
        let count = match (cause, self.unread, self.possible) {
            (GapCause::Unanswered, ..) => {
                format!("{} without an answer", counted(self.tally.count, "request"))
            }
            (GapCause::Esp | GapCause::Tls, ..) => {
                format!("{} could not be read", counted(self.tally.count, "flow"))
            }
            (GapCause::LinkType(_), ..) => {
                format!("{} could not be read", counted(self.possible, "frame"))
            }
            (GapCause::Gsmtap(_), ..) => "some frames could not be read".into(),
            (GapCause::CutAccept, ..) => {
                format!("{} could not be read to the end", counted(self.possible, "accept"))
            }
            (_, _, 0) => format!("{unread} could not be read"),
            (_, 0, _) => format!("{possible} that may be an accept could not be read"),
            _ => format!("{unread} could not be read, nor {possible} that may be one"),
        };
        let ciphered =
            if let GapCause::Ciphered(..) = cause { "NAS is ciphered, and " } else { "" };
        let imsis = match &self.imsis[..] {
            [] => Phrase::default(),
            imsis => {
                phrase![" (IMSI ", Phrase::join(imsis.iter().cloned().map(Phrase::from), ", "), ")"]
            }
        };
        phrase![ciphered, count, imsis, ": ", cause.explain("--keys FILE")]
    }
}
