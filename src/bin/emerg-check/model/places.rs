//! How often something was seen, and where first, by the names of the captures.

use std::fmt;

use serde::Serialize;

use crate::run::Run;
use crate::summary::{FrameRef, Tally};

#[derive(Clone, Copy, Serialize)]
pub struct Place<'r> {
    pub capture: &'r str,
    pub frame: u32,
}

impl<'r> Place<'r> {
    pub fn new(run: &'r Run, place: FrameRef) -> Self {
        Self { capture: &run.captures[place.capture].name, frame: place.frame }
    }
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} frame {}", self.capture, self.frame)
    }
}

/// Displays as `3 times, first in a.pcap frame 1, 4`: only the first capture, to keep a line short.
#[derive(Serialize)]
pub struct Occurrences<'r> {
    pub count: u64,
    pub first: Vec<Place<'r>>,
}

impl<'r> Occurrences<'r> {
    pub fn new(run: &'r Run, tally: &Tally) -> Self {
        let first = tally.first.iter().map(|&at| Place::new(run, at));
        Self { count: tally.count, first: first.collect() }
    }

    /// `a.pcap frame 1, 4; b.pcap frame 2`.
    pub fn places(&self) -> String {
        Vec::from_iter(self.by_capture()).join("; ")
    }

    fn by_capture(&self) -> impl Iterator<Item = String> {
        self.first.chunk_by(|one, next| one.capture == next.capture).map(|places| {
            let frames = Vec::from_iter(places.iter().map(|place| place.frame.to_string()));
            format!("{} frame {}", places[0].capture, frames.join(", "))
        })
    }
}

impl fmt::Display for Occurrences<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let places = self.by_capture().next().unwrap_or_default();
        match self.count {
            1 => write!(f, "once, in {places}"),
            count => write!(f, "{count} times, first in {places}"),
        }
    }
}
