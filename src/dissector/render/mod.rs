//! Drawing a message into the tree and the Info column.

mod accept;
mod call;
mod cell;
mod dialling;
mod ecc;
mod entry;
mod faults;
mod holdings;
mod words;

pub use cell::draw as draw_broadcast;
pub use words::{Maybe, WithCountry};

use super::fields::{F, GAP_EXPERT};
use crate::analysis::{CallLog, ExpertItem, Plaintext, Subject, TryId, UeLabel, View};
use crate::codec::{Direction, FindingKind, System};
use crate::epan::{Canvas, Frame, LinkDirection, Node, Scratch, Source};
use crate::report::{DECIPHERED, Gap, GapCause, Hides};

/// The name of our protocol, which begins its line in the tree.
pub const TITLE: &str = "3GPP Emergency Numbers";

/// Draws the message that begins at `start` of `source`.
pub fn draw(
    frame: &Frame,
    (source, start): (Source<'_>, usize),
    view: &View<'_>,
    scratch: &Scratch,
) {
    let View { message, verdict, settings, .. } = view;
    let has_more =
        verdict.plaintext.is_some() || verdict.ue.is_some() || !verdict.call_events.is_empty();
    if matches!(verdict.subject, Subject::Reject(_) | Subject::Cut | Subject::Other) && !has_more {
        return;
    }
    let canvas = Canvas::new(frame, source, start..start + message.octets.len(), scratch);
    let root = canvas.root();
    let titled = |what| root.label(format_args!("{TITLE}, {what}"));
    let mut faults = faults::Faults::default();
    match (&verdict.subject, view.accept) {
        (Subject::Accept(accepted), Some(decoded)) => {
            faults = accept::draw(root, view, decoded, accepted)
        }
        (Subject::SwitchOff(held), _) => {
            holdings::draw(titled("Switch-off"), held, verdict.ue, settings)
        }
        (Subject::Ecc(access), _) => ecc::draw(root, access),
        (Subject::EccCut, _) => add_finding(titled("EF_ECC"), &message.truncation()),
        (Subject::Call(dialled), _) => dialling::draw(root, dialled),
        (Subject::Copy(earlier), _) => {
            _ = titled("Copy of an earlier message").number(F::CopyOf, 0..0, *earlier)
        }
        (Subject::Ciphered(hidden), _) => {
            let (name, all) = (hidden.failure.name(), 0..message.octets.len());
            let item = titled("Ciphered message, not read").text(F::Ciphered, all, name);
            item.label(format_args!("Ciphered: {name} ({})", hidden.failure));
        }
        (Subject::Accept(_) | Subject::Reject(_) | Subject::Cut | Subject::Other, _) => {
            match (verdict.call_events.last(), verdict.ue) {
                (Some(event), _) => call::title(root, event, view.calls),
                (None, Some(ue)) if verdict.plaintext.is_none() => {
                    _ = root.label(format_args!("{TITLE}, UE {}", ue.number))
                }
                _ => _ = titled("Deciphered message"),
            }
        }
    }
    // An accept and a switch-off name the UE under "UE now holds".
    if !matches!(verdict.subject, Subject::Accept(_) | Subject::SwitchOff(_)) {
        draw_ue(root, verdict.ue);
    }
    call::draw(frame, root, &verdict.call_events, view.calls);
    if let Some(finding) = view.key_file_finding() {
        add_finding(root, &finding);
    }
    if let Some(plaintext) = &verdict.plaintext {
        draw_plaintext(root, plaintext);
    }
    // Last, so that the numbers follow the name that Wireshark gives a deciphered message.
    if let (Subject::Accept(_), Some(decoded)) = (&verdict.subject, view.accept) {
        accept::inform(root, decoded, faults);
    }
}

pub fn draw_recognised_later(frame: &Frame, id: TryId, log: &CallLog, scratch: &Scratch) {
    let Some(source) = frame.sources().next() else { return };
    call::draw_recognised_later(frame, Canvas::new(frame, source, 0..0, scratch).root(), id, log);
}

pub fn draw_gap(frame: &Frame, gap: &Gap, scratch: &Scratch) {
    let Some(source) = frame.sources().next() else { return };
    let canvas = Canvas::new(frame, source, 0..0, scratch);
    let title = match gap.hides {
        Hides::Accept => "Unread accept",
        Hides::PossibleAccept => "Possible accept, not examined",
        Hides::NoAccept if matches!(gap.cause, GapCause::Esp | GapCause::Tls) => {
            "Calls may be hidden"
        }
        Hides::NoAccept => "Unanswered request",
    };
    let root = canvas.root().label(format_args!("{TITLE}, {title}{}", Maybe(", IMSI ", gap.imsi)));
    let name = gap.cause.name();
    root.text(F::Gap, 0..0, name)
        .label(format_args!("Gap: {name} ({})", gap.cause.explain("a key file")))
        .expert(
            GAP_EXPERT + usize::from(gap.hides == Hides::NoAccept),
            format_args!("{title}: {}", gap.cause.words()),
        );
}

/// The whole message, as Wireshark draws it.
fn draw_plaintext(root: Node<'_>, Plaintext { system, direction, octets }: &Plaintext) {
    root.text(F::Ciphered, 0..octets.len(), DECIPHERED);
    let direction = match direction {
        Direction::Uplink => Some(LinkDirection::Uplink),
        Direction::Downlink => Some(LinkDirection::Downlink),
        Direction::Unknown => None,
    };
    root.call_dissector(
        if *system == System::Eps { c"nas-eps_plain" } else { c"nas-5gs" },
        direction,
    );
}

fn draw_ue(parent: Node<'_>, ue: Option<UeLabel>) {
    let Some(UeLabel { number, imsi, .. }) = ue else { return };
    parent.number(F::Ue, 0..0, number);
    if let Some(imsi) = imsi {
        parent.text(F::Imsi, 0..0, imsi);
    }
}

fn add_finding(parent: Node<'_>, add_finding: &ExpertItem) {
    let item = parent.text(F::Finding, add_finding.span.range(), add_finding.kind.name());
    item.expert(add_finding.kind as usize, &add_finding.text);
    if let Some(frame) = add_finding.link {
        let field = if add_finding.kind == FindingKind::ListDiffers {
            F::PreviousList
        } else {
            F::FindingFrame
        };
        item.number(field, 0..0, frame);
    }
}

/// Says that `count` of `what` are not drawn, if any.
fn left_out(parent: Node<'_>, count: usize, what: &str) {
    if count > 0 {
        parent
            .number(F::LeftOut, 0..0, count as u32)
            .label(format_args!("{count} more {what} left out"));
    }
}
