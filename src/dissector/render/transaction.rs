//! An attempt or a call, and how it ended.

use super::{F, TITLE, remark};
use crate::analysis::{Event, Progress, Transaction};
use crate::epan::Node;
use crate::report::{Asked, Call, Outcome};

/// The title of a message that is nothing else to us.
pub fn title(root: Node<'_>, progress: &Progress) {
    let asked = &progress.transaction.request.asked;
    match progress.event {
        Event::Opens | Event::Repeats => root.label(format_args!("{TITLE}, Request for {asked}")),
        Event::Proceeds => root.label(format_args!("{TITLE}, Progress of the {asked}")),
        Event::Ends(outcome, _) => {
            root.label(format_args!("{TITLE}, The {asked} was {}", outcome.name()))
        }
    };
}

pub fn draw(root: Node<'_>, progress: &Progress) {
    let (transaction, request) = (&progress.transaction, &progress.transaction.request);
    if let (Some(_), Asked::Call(Call { number: Some(number), .. })) =
        (&progress.recognised, &request.asked)
    {
        root.text(F::CallNumber, 0..0, number);
    }
    match progress.event {
        Event::Opens | Event::Repeats => {
            if let Asked::Attempt(attempt) = request.asked {
                root.text(F::Attempt, 0..0, attempt.name());
            }
            if let Some(&(frame, _)) = request.retries.as_ref().and_then(|call| call.ending.get()) {
                root.number(F::RedirectedIn, 0..0, frame);
            }
            draw_ending(root, transaction);
        }
        Event::Proceeds => _ = root.number(F::RequestIn, 0..0, request.frame),
        Event::Ends(outcome, answered) => {
            let item = root.text(F::Outcome, 0..0, outcome.name());
            item.number(F::OutcomeRequest, 0..0, answered);
            if let Some(cause) = progress.cause {
                item.number(F::OutcomeCause, 0..0, cause.number)
                    .label(format_args!("Cause: {cause}"));
            }
            if outcome != Outcome::Accepted {
                root.append_info(format_args!(" [{} {}]", request.asked, outcome.name()));
            }
        }
    }
    if let Some(finding) = progress.finding() {
        remark(root, &finding);
    }
}

/// The link from a request to its answer, which only a later pass has.
pub fn draw_ending(root: Node<'_>, transaction: &Transaction) {
    if let Some(&(frame, outcome)) = transaction.ending.get() {
        let item = root.number(F::AnswerIn, 0..0, frame);
        item.label(format_args!("Answer in frame: {frame} ({})", outcome.name()));
    }
}
