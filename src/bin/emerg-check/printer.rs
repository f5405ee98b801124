//! Turning a run's values into words, for one output.

use emergency_numbers::report::{FrameRef, Part, Phrase};

use crate::mask::Mask;
use crate::run::Run;
use crate::topics::Tally;

pub struct Printer<'r> {
    pub run: &'r Run,
    pub mask: Mask,
    /// Whether to print the evidence, and not only the answer.
    pub is_verbose: bool,
    /// Whether a frame is printed with the name of its capture.
    pub names_captures: bool,
}

impl Printer<'_> {
    pub fn phrase(&self, phrase: &Phrase) -> String {
        let name = |index: usize| self.names_captures.then(|| &*self.run.captures[index].name);
        self.mask.phrase(phrase, name)
    }

    pub fn capture(&self, index: usize) -> String {
        self.mask.path(&self.run.captures[index].name)
    }

    /// `a.pcap frame 3`.
    pub fn place(&self, place: FrameRef) -> String {
        self.phrase(&Part::Place(place).into())
    }

    /// `a.pcap frame 3`, or `2 times, first in a.pcap frame 3, 7`.
    pub fn seen(&self, tally: &Tally) -> String {
        match tally.count {
            1 => self.place(tally.first[0]),
            _ => self.phrase(&tally.phrase()),
        }
    }

    /// All the places that the tally remembers: `a.pcap frame 1, 4; b.pcap frame 2`.
    pub fn places(&self, tally: &Tally) -> String {
        self.phrase(&Phrase::join(tally.places(), "; "))
    }
}
