//! A failed or redirected attempt or call, step by step.

use emergency_numbers::report::Outcome;
use serde::Serialize;

use super::places::Place;
use crate::run::Run;
use crate::summary::Story;
use crate::words::some_of;

#[derive(Serialize)]
pub struct StoryReport<'r> {
    /// `call to 115`.
    pub request: String,
    pub outcome: Outcome,
    /// The IMSI, or else the address.
    pub who: String,
    pub held: Vec<String>,
    /// With those of a retry.
    pub steps: Vec<StepReport<'r>>,
    /// What followed a 380: `emergency call for police, accepted`.
    pub retry: Option<String>,
}

#[derive(Serialize)]
pub struct StepReport<'r> {
    #[serde(flatten)]
    pub place: Place<'r>,
    pub from_ue: bool,
    pub message: String,
}

impl<'r> StoryReport<'r> {
    pub fn new(run: &'r Run, story: &Story) -> Self {
        let Story { asked, request, held, outcome, retry, .. } = story;
        let who = match (&request.imsi, request.address) {
            (Some(imsi), _) => format!("IMSI {imsi}"),
            (None, Some(address)) => format!("the caller at {address}"),
            (None, None) => "a UE whose IMSI is unknown".into(),
        };
        let held = match held.as_deref() {
            None => vec!["Its lists are unknown.".into()],
            Some([]) => vec!["It held no list.".into()],
            Some(lists) => Vec::from_iter(lists.iter().map(|(list, place)| {
                let entries = some_of(&list.entries);
                format!("It held the {} list of {}: {entries}.", list.kind, Place::new(run, *place))
            })),
        };
        let steps = [story].into_iter().chain(retry.as_deref()).flat_map(|own| {
            own.steps.iter().enumerate().map(move |(index, step)| StepReport {
                place: Place::new(run, step.place),
                from_ue: step.from_ue,
                message: match index {
                    0 => format!("{}: {}", step.message, own.asked),
                    _ => step.message.clone(),
                },
            })
        });
        let retry =
            retry.as_ref().map(|retry| format!("{}, {}", retry.asked, retry.outcome.name()));
        Self {
            request: asked.to_string(),
            outcome: *outcome,
            who,
            held,
            steps: steps.collect(),
            retry,
        }
    }

    /// `call to 115 by IMSI 001010000000001, redirected; then emergency call for police, accepted`.
    pub fn title(&self) -> String {
        let then = self.retry.as_ref().map_or(String::new(), |retry| format!("; then {retry}"));
        format!("{} by {}, {}{then}", self.request, self.who, self.outcome.name())
    }

    /// `frame 4`, and the capture's name at the first step and wherever it changes.
    pub fn place_of(&self, index: usize) -> String {
        let place = self.steps[index].place;
        match index
            .checked_sub(1)
            .is_some_and(|last| self.steps[last].place.capture == place.capture)
        {
            true => format!("frame {}", place.frame),
            false => place.to_string(),
        }
    }

    pub fn lines(&self) -> impl Iterator<Item = String> {
        let steps = self.steps.iter().enumerate().map(|(index, step)| {
            let arrow = if step.from_ue { "-->" } else { "<--" };
            format!("    {arrow} {} ({})", step.message, self.place_of(index))
        });
        let held = self.held.iter().map(|line| format!("    {line}"));
        [format!("  {}", self.title())].into_iter().chain(held).chain(steps)
    }
}
