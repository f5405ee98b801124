//! What a message does in a call.

use super::{F, TITLE, add_finding};
use crate::analysis::{CallEvent, CallLog, EventKind, TryId};
use crate::epan::{Frame, Node};
use crate::report::{Asked, Outcome};

/// Labels a message that matters only as part of a call.
pub fn title(root: Node<'_>, event: &CallEvent, log: &CallLog) {
    let (asked, number) = (&log[event.of].asked, event.of.call.number());
    match event.kind {
        EventKind::Opens | EventKind::Repeats => {
            root.label(format_args!("{TITLE}, Request for {asked}"))
        }
        EventKind::Proceeds => root.label(format_args!("{TITLE}, Progress of the {asked}")),
        EventKind::Ends(outcome, _) => {
            root.label(format_args!("{TITLE}, The {asked} was {}", outcome.name()))
        }
        EventKind::Drops => root.label(format_args!("{TITLE}, The {asked} was dropped")),
        EventKind::Belongs => root.label(format_args!("{TITLE}, Part of call {number}")),
    };
}

pub fn draw(frame: &Frame, root: Node<'_>, all: &[CallEvent], log: &CallLog) {
    for of_one_call in all.chunk_by(|one, next| one.of.call == next.of.call) {
        let id = of_one_call[0].of.call;
        let item = root.number(F::CallId, 0..0, id.number());
        for event in of_one_call {
            draw_event(root, event, log);
        }
        // A frame may hold other messages of the call, and the first pass does not know its end.
        if !frame.is_first_pass()
            && of_one_call.iter().any(|event| event.kind != EventKind::Belongs)
        {
            draw_result(frame, item, of_one_call[0].of, log);
        }
    }
}

/// Draws a message that the first pass took for part of an ordinary call, or could not read whole.
pub fn draw_recognised_later(frame: &Frame, root: Node<'_>, id: TryId, log: &CallLog) {
    let attempt = &log[id];
    match attempt.was_ordinary {
        true => root.label(format_args!(
            "{TITLE}, The network takes this {} for an emergency",
            attempt.asked
        )),
        false => root.label(format_args!("{TITLE}, Part of a request for {}", attempt.asked)),
    };
    let item = root.number(F::CallId, 0..0, id.call.number());
    if attempt.frame == frame.number() {
        draw_link_to_answer(root, id, log);
    }
    draw_result(frame, item, id, log);
}

fn draw_event(root: Node<'_>, event: &CallEvent, log: &CallLog) {
    let attempt = &log[event.of];
    if let Some(number) = attempt.dialled().filter(|_| event.recognises) {
        root.text(F::CallNumber, 0..0, number);
    }
    match event.kind {
        EventKind::Opens | EventKind::Repeats => {
            if let Asked::Attempt(kind) = attempt.asked {
                root.text(F::Attempt, 0..0, kind.name());
            }
            if let Some((frame, _)) = log[event.of.call]
                .redirect_before(attempt)
                .and_then(|redirected| redirected.ending())
            {
                root.number(F::RedirectedIn, 0..0, frame);
            }
            draw_link_to_answer(root, event.of, log);
        }
        EventKind::Proceeds => _ = root.number(F::RequestIn, 0..0, attempt.frame),
        EventKind::Ends(outcome, answered) => {
            let item = root.text(F::Outcome, 0..0, outcome.name());
            item.number(F::OutcomeRequest, 0..0, answered);
            if let Some(cause) = event.name_and_cause.cause.filter(|cause| cause.is_of_nas_or_sip())
            {
                item.number(F::OutcomeCause, 0..0, cause.number)
                    .label(format_args!("Cause: {cause}"));
            }
            if outcome != Outcome::Accepted {
                root.append_info(format_args!(" [{} {}]", attempt.asked, outcome.name()));
            }
        }
        EventKind::Drops | EventKind::Belongs => {}
    }
    for finding in event.findings(log) {
        add_finding(root, &finding);
    }
}

/// Draws the link from a request to its answer, which only a later pass knows.
fn draw_link_to_answer(root: Node<'_>, id: TryId, log: &CallLog) {
    if let Some((frame, outcome)) = log[id].ending() {
        let item = root.number(F::AnswerIn, 0..0, frame);
        item.label(format_args!("Answer in frame: {frame} ({})", outcome.name()));
    }
}

/// Draws the call's result, and any finding of a timer, if they belong on this frame.
fn draw_result(frame: &Frame, parent: Node<'_>, id: TryId, log: &CallLog) {
    let call = &log[id.call];
    if call.first_request().frame == frame.number() {
        let result = call.result().name();
        let item = parent.text(F::CallResult, 0..0, result);
        if let Some(reason) = call.reason() {
            item.label(format_args!("Result: {result} ({reason})"));
        }
    }
    if let Some((_, finding)) = call.late_finding().filter(|&(number, _)| number == frame.number())
    {
        add_finding(parent, &finding);
    }
}
