//! Call records: all are counted, and a bounded number are kept.

use std::collections::BTreeMap;
use std::sync::Arc;

use emergency_numbers::report::{Asked, Attempt, Call, CallRecord, CallResult, Outcome, Timestamp};

use super::tally::{Count, FrameRef, Tallies, Tally, add_counts};

/// Beyond so many, those that did not connect are kept first.
pub const MAX_RECORDS: usize = 1000;

#[derive(Clone, Debug, Default)]
pub struct Outcomes {
    pub tally: Tally,
    pub counts: BTreeMap<Outcome, u64>,
}

impl Count for Outcomes {
    fn add(&mut self, later: &Self) {
        self.tally.add(&later.tally);
        add_counts(&mut self.counts, later.counts.clone());
    }

    fn tally(&self) -> &Tally {
        &self.tally
    }
}

/// Sorts calls by their start.
pub type Order = (Timestamp, FrameRef, u32);

/// A record, with the places of the frames that it names.
#[derive(Debug)]
pub struct PlacedCall {
    pub record: CallRecord,
    places: BTreeMap<u32, FrameRef>,
}

impl PlacedCall {
    pub fn new(record: CallRecord, place: impl Fn(u32) -> FrameRef) -> Self {
        let steps = record.steps.iter().map(|step| step.frame);
        let tries = record.tries.iter().map(|own| own.frame);
        let lists = record.held.iter().flatten().map(|&(_, frame)| frame);
        let frames = steps.chain(tries).chain(lists).chain([record.frame]);
        Self { places: frames.map(|frame| (frame, place(frame))).collect(), record }
    }

    pub fn place(&self, frame: u32) -> FrameRef {
        self.places[&frame]
    }

    pub fn order(&self) -> Order {
        (self.record.start, self.place(self.record.frame), self.record.id)
    }

    /// The index of the first try that was rejected, redirected or left unanswered.
    pub fn trouble(&self) -> Option<usize> {
        let is_fine =
            |outcome| matches!(outcome, Outcome::Accepted | Outcome::Abandoned | Outcome::Unknown);
        let first = self.record.tries.iter().position(|own| !is_fine(own.outcome));
        first.or((self.record.result == CallResult::Failed)
            .then(|| self.record.tries.len().saturating_sub(1)))
    }

    fn rank(&self) -> (Importance, Order) {
        let importance = match self.record.result {
            CallResult::Failed => Importance::Failed,
            CallResult::Connected if self.trouble().is_some() => Importance::ConnectedAfterTrouble,
            CallResult::Connected => Importance::Connected,
            _ => Importance::NotConnected,
        };
        (importance, self.order())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Importance {
    Failed,
    NotConnected,
    ConnectedAfterTrouble,
    Connected,
}

#[derive(Debug, Default)]
pub struct Calls {
    pub results: BTreeMap<CallResult, u64>,
    /// The tries, by what they asked for.
    pub calls: Tallies<Call, Outcomes>,
    pub attempts: Tallies<Attempt, Outcomes>,
    /// How many have a [`PlacedCall::trouble`], and how many met a bound of the plugin.
    pub troubled: u64,
    pub bounded: u64,
    /// How many calls took each number of milliseconds to connect.
    setup_times: BTreeMap<u64, u64>,
    kept: Vec<Arc<PlacedCall>>,
}

impl Calls {
    pub fn count(&self) -> u64 {
        self.results.values().sum()
    }

    pub fn count_of(&self, result: CallResult) -> u64 {
        self.results.get(&result).copied().unwrap_or(0)
    }

    /// The median and the longest, in seconds.
    pub fn setup_times(&self) -> Option<(f64, f64)> {
        let count: u64 = self.setup_times.values().sum();
        let nth = |index: u64| {
            let mut before = 0;
            let found = self.setup_times.iter().find(|&(_, count)| {
                before += count;
                before > index
            });
            found.map(|(&milliseconds, _)| milliseconds as f64 / 1000.0)
        };
        let last = count.checked_sub(1)?;
        Some(((nth(last / 2)? + nth(count / 2)?) / 2.0, nth(last)?))
    }

    /// At most [`MAX_RECORDS`]: first those that failed, last those that connected at once.
    pub fn by_importance(&self) -> Vec<&PlacedCall> {
        let mut calls = Vec::from_iter(self.kept.iter().map(|call| &**call));
        calls.sort_by_cached_key(|call| call.rank());
        calls.truncate(MAX_RECORDS);
        calls
    }

    /// The same in order of their start. If some are left out, those that did not connect are first.
    pub fn by_start(&self) -> Vec<&PlacedCall> {
        let (mut calls, is_whole) = (self.by_importance(), self.count() <= MAX_RECORDS as u64);
        calls.sort_by_cached_key(|call| {
            (!is_whole && call.record.result == CallResult::Connected, call.order())
        });
        calls
    }

    pub fn add(&mut self, call: PlacedCall) {
        let record = &call.record;
        add_counts(&mut self.results, [(record.result, 1)]);
        add_counts(
            &mut self.setup_times,
            record.setup_time.map(|time| ((time * 1000.0).round() as u64, 1)),
        );
        self.troubled += u64::from(call.trouble().is_some());
        self.bounded += u64::from(record.bounded);
        for own in &record.tries {
            let once = Outcomes {
                tally: Tally::once(call.place(own.frame)),
                counts: [(own.outcome, 1)].into(),
            };
            match &own.asked {
                Asked::Attempt(attempt) => self.attempts.add(*attempt, &once),
                Asked::Call(call) => self.calls.add(call.clone(), &once),
            }
        }
        self.keep([Arc::new(call)]);
    }

    pub fn merge(&mut self, later: &Self) {
        add_counts(&mut self.results, later.results.clone());
        add_counts(&mut self.setup_times, later.setup_times.clone());
        self.calls.merge(&later.calls);
        self.attempts.merge(&later.attempts);
        self.troubled += later.troubled;
        self.bounded += later.bounded;
        self.keep(later.kept.iter().cloned());
    }

    fn keep(&mut self, calls: impl IntoIterator<Item = Arc<PlacedCall>>) {
        self.kept.extend(calls);
        if self.kept.len() >= MAX_RECORDS * 3 / 2 {
            self.kept.sort_by_cached_key(|call| call.rank());
            self.kept.truncate(MAX_RECORDS);
        }
    }
}
