//! Attempts and calls put together from their steps: all are counted, and the first that failed
//! are kept as stories.

use std::collections::BTreeMap;

use emergency_numbers::report::{Asked, Attempt, Call, List, Outcome, Request, Step};

use super::tally::{Count, FrameRef, Tallies, Tally, add_counts};

pub const MOST_STORIES: usize = 20;
/// In one story. The last step is always kept.
const MOST_STEPS: usize = 20;
/// More than the plugin keeps open. The oldest then counts as unanswered.
const MOST_OPEN: usize = 65_536;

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

#[derive(Clone, Debug)]
pub struct Story {
    pub asked: Asked,
    pub request: Request,
    /// The lists of `request`, with the places that sent them.
    pub held: Option<Vec<(List, FrameRef)>>,
    /// From the request on.
    pub steps: Vec<StoryStep>,
    pub outcome: Outcome,
    /// The emergency call that followed a 380.
    pub retry: Option<Box<Story>>,
}

#[derive(Clone, Debug)]
pub struct StoryStep {
    pub place: FrameRef,
    pub message: String,
    pub from_ue: bool,
}

#[derive(Debug, Default)]
pub struct Transactions {
    pub calls: Tallies<Call, Outcomes>,
    pub attempts: Tallies<Attempt, Outcomes>,
    pub stories: Vec<Story>,
    /// How many more failed or were redirected.
    pub untold: u64,
}

impl Transactions {
    pub fn merge(&mut self, later: &Self) {
        self.calls.merge(&later.calls);
        self.attempts.merge(&later.attempts);
        self.stories.extend(later.stories.iter().cloned());
        self.stories.sort_by_key(|story| story.steps[0].place);
        self.untold += later.untold + self.stories.len().saturating_sub(MOST_STORIES) as u64;
        self.stories.truncate(MOST_STORIES);
    }
}

/// Follows the steps of one run of tshark.
#[derive(Default)]
pub struct Follower {
    /// These two by the number of the transaction.
    open: BTreeMap<u32, Story>,
    told: BTreeMap<u32, Story>,
    /// By the index of the capture that has the request.
    counted: BTreeMap<usize, Transactions>,
}

impl Follower {
    pub fn on_step(&mut self, step: Step, frame: u32, place: &impl Fn(u32) -> FrameRef) {
        let Step { transaction, asked, message, from_ue, request, outcome, .. } = step;
        if let Some(mut request) = request {
            let held = request.held.take().map(|lists| {
                Vec::from_iter(lists.into_iter().map(|(list, frame)| (list, place(frame))))
            });
            // Only an INVITE can turn out later to concern us.
            let invite =
                StoryStep { place: place(request.frame), message: "INVITE".into(), from_ue: true };
            let steps = Vec::from_iter((!from_ue).then_some(invite));
            let story =
                Story { asked, request, held, steps, outcome: Outcome::Unanswered, retry: None };
            self.open.insert(transaction, story);
        }
        // A display filter may have left out the request.
        let Some(story) = self.open.get_mut(&transaction) else { return };
        story.steps.truncate(MOST_STEPS - 1);
        story.steps.push(StoryStep { place: place(frame), message, from_ue });
        story.outcome = outcome.unwrap_or(story.outcome);
        if outcome.is_some() {
            if let Some(ended) = self.open.remove_entry(&transaction) {
                self.close(ended);
            }
        } else if self.open.len() > MOST_OPEN {
            if let Some(oldest) = self.open.pop_first() {
                self.close(oldest);
            }
        }
    }

    /// What each capture showed, by its index.
    pub fn finish(mut self) -> BTreeMap<usize, Transactions> {
        std::mem::take(&mut self.open).into_iter().for_each(|open| self.close(open));
        for story in self.told.into_values() {
            self.counted.entry(story.steps[0].place.capture).or_default().stories.push(story);
        }
        self.counted
    }

    fn close(&mut self, (number, story): (u32, Story)) {
        let place = story.steps[0].place;
        let counted = self.counted.entry(place.capture).or_default();
        let once = Outcomes { tally: Tally::once(place), counts: [(story.outcome, 1)].into() };
        match &story.asked {
            Asked::Attempt(attempt) => counted.attempts.add(*attempt, &once),
            Asked::Call(call) => counted.calls.add(call.clone(), &once),
        }
        let room = self.told.len() < MOST_STORIES;
        let redirected = story.request.retries.and_then(|number| self.told.get_mut(&number));
        match redirected.filter(|redirected| redirected.retry.is_none()) {
            Some(redirected) => redirected.retry = Some(Box::new(story)),
            None if matches!(story.outcome, Outcome::Accepted | Outcome::Abandoned) => {}
            None if room => _ = self.told.insert(number, story),
            None => counted.untold += 1,
        }
    }
}
