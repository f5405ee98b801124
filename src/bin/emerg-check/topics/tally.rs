//! How often something was seen, and where first.

use std::collections::BTreeMap;

use emergency_numbers::phrase;
use emergency_numbers::report::{FrameRef, Part, Phrase};

/// How many places a tally remembers.
pub const FIRST_PLACES: usize = 5;
/// How many distinct things of one sort are told apart.
pub const MAX_VARIANTS: usize = 100;

#[derive(Clone, Debug, Default)]
pub struct Tally {
    pub count: u64,
    pub first: Vec<FrameRef>,
}

impl Tally {
    pub fn once(place: FrameRef) -> Self {
        Self { count: 1, first: vec![place] }
    }

    /// The first frames of each capture: `a.pcap frame 1, 4`.
    pub fn places(&self) -> impl Iterator<Item = Phrase> {
        self.first.chunk_by(|one, next| one.capture == next.capture).map(|places| {
            let further = places[1..].iter().map(|place| format!(", {}", place.frame));
            phrase![Part::Place(places[0]), String::from_iter(further)]
        })
    }

    /// `3 times, first in a.pcap frame 1, 4`. It names only the first capture, to keep a line short.
    pub fn phrase(&self) -> Phrase {
        let places = self.places().next().unwrap_or_default();
        match self.count {
            1 => phrase!["once, in ", places],
            count => phrase![format!("{count} times, first in "), places],
        }
    }
}

/// A [`Tally`], perhaps with more beside it.
pub trait Count: Default {
    fn add(&mut self, later: &Self);
    fn tally(&self) -> &Tally;
}

impl Count for Tally {
    fn tally(&self) -> &Tally {
        self
    }

    fn add(&mut self, later: &Self) {
        self.count += later.count;
        self.first.extend(&later.first);
        self.first.sort_unstable();
        self.first.dedup();
        self.first.truncate(FIRST_PLACES);
    }
}

/// Tallies of up to [`MAX_VARIANTS`] distinct things, and one of all the others.
#[derive(Debug)]
pub struct Tallies<T, C = Tally> {
    pub distinct: BTreeMap<T, C>,
    pub others: C,
}

impl<T, C: Count> Default for Tallies<T, C> {
    fn default() -> Self {
        Self { distinct: BTreeMap::new(), others: C::default() }
    }
}

impl<T: Ord + Clone, C: Count> Tallies<T, C> {
    pub fn add(&mut self, thing: T, tally: &C) {
        match self.distinct.len() < MAX_VARIANTS || self.distinct.contains_key(&thing) {
            true => self.distinct.entry(thing).or_default().add(tally),
            false => self.others.add(tally),
        }
    }

    /// Each distinct thing, and last `None` for the others if there are any.
    pub fn iter(&self) -> impl Iterator<Item = (Option<&T>, &C)> {
        let others = (self.others.tally().count > 0).then_some((None, &self.others));
        self.distinct.iter().map(|(thing, count)| (Some(thing), count)).chain(others)
    }

    pub fn merge(&mut self, later: &Self) {
        later.distinct.iter().for_each(|(thing, tally)| self.add(thing.clone(), tally));
        self.others.add(&later.others);
    }
}

pub fn add_counts<T: Ord>(counts: &mut BTreeMap<T, u64>, more: impl IntoIterator<Item = (T, u64)>) {
    more.into_iter().for_each(|(thing, count)| *counts.entry(thing).or_default() += count);
}
