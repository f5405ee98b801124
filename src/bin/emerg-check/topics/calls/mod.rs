//! Whether the callers got through. All calls are counted, and a bounded number are kept.

pub mod diagram;
pub mod story;
mod text;

use std::collections::BTreeMap;
use std::sync::Arc;

use emergency_numbers::report::{Asked, CallRecord, CallResult, FrameRef, Outcome, Timestamp};
pub use text::{course, headline, request};

use super::tally::{Count, Tallies, Tally, add_counts};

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
fn order(call: &CallRecord) -> (Timestamp, FrameRef, u32) {
    (call.start, call.frame, call.id)
}

/// The index of the first try that was rejected, redirected or left unanswered.
fn trouble(call: &CallRecord) -> Option<usize> {
    let is_fine =
        |outcome| matches!(outcome, Outcome::Accepted | Outcome::Abandoned | Outcome::Unknown);
    let first = call.tries.iter().position(|attempt| !is_fine(attempt.outcome));
    first.or((call.result == CallResult::Failed).then(|| call.tries.len().saturating_sub(1)))
}

fn importance(call: &CallRecord) -> Importance {
    match call.result {
        CallResult::Failed => Importance::Failed,
        CallResult::Connected if trouble(call).is_some() => Importance::ConnectedAfterTrouble,
        CallResult::Connected => Importance::Connected,
        CallResult::Abandoned | CallResult::Unknown => Importance::NotConnected,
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
    pub calls: Tallies<Asked, Outcomes>,
    pub attempts: Tallies<Asked, Outcomes>,
    /// How many have a [`trouble`], and how many met a bound of the plugin.
    pub troubled: u64,
    pub bounded: u64,
    /// How many calls took each number of milliseconds to connect.
    setup_times: BTreeMap<u64, u64>,
    kept: Vec<Arc<CallRecord>>,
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
    pub fn by_importance(&self) -> Vec<&CallRecord> {
        let mut calls = Vec::from_iter(self.kept.iter().map(|call| &**call));
        calls.sort_by_cached_key(|call| (importance(call), order(call)));
        calls.truncate(MAX_RECORDS);
        calls
    }

    /// The same in order of their start. If some are left out, those that did not connect are first.
    pub fn by_start(&self) -> Vec<&CallRecord> {
        let (mut calls, is_whole) = (self.by_importance(), self.count() <= MAX_RECORDS as u64);
        calls.sort_by_cached_key(|call| {
            (!is_whole && call.result == CallResult::Connected, order(call))
        });
        calls
    }

    pub(super) fn add(&mut self, call: CallRecord) {
        add_counts(&mut self.results, [(call.result, 1)]);
        add_counts(
            &mut self.setup_times,
            call.setup_time.map(|time| ((time * 1000.0).round() as u64, 1)),
        );
        self.troubled += u64::from(trouble(&call).is_some());
        self.bounded += u64::from(call.bounded);
        for attempt in &call.tries {
            let once = Outcomes {
                tally: Tally::once(attempt.frame),
                counts: [(attempt.outcome, 1)].into(),
            };
            let tallies = match attempt.asked {
                Asked::Attempt(_) => &mut self.attempts,
                Asked::Call(_) => &mut self.calls,
            };
            tallies.add(attempt.asked.clone(), &once);
        }
        self.keep([Arc::new(call)]);
    }

    pub(super) fn merge(&mut self, later: &Self) {
        add_counts(&mut self.results, later.results.clone());
        add_counts(&mut self.setup_times, later.setup_times.clone());
        self.calls.merge(&later.calls);
        self.attempts.merge(&later.attempts);
        self.troubled += later.troubled;
        self.bounded += later.bounded;
        self.keep(later.kept.iter().cloned());
    }

    fn keep(&mut self, calls: impl IntoIterator<Item = Arc<CallRecord>>) {
        self.kept.extend(calls);
        if self.kept.len() >= MAX_RECORDS * 3 / 2 {
            self.kept.sort_by_cached_key(|call| (importance(call), order(call)));
            self.kept.truncate(MAX_RECORDS);
        }
    }
}
