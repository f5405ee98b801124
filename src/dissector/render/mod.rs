//! Drawing a message into the tree and the Info column.

mod accept;
mod call;
mod dialling;
mod ecc;
mod entry;
mod holdings;

mod words;

pub use words::{Maybe, WithCountry};

use super::fields::{F, GAP_EXPERT};
use crate::analysis::{
    CallLog, ExpertItem, Gap, GapCause, Hides, Plaintext, Subject, TryId, UeLabel, View,
};
use crate::codec::{Direction, FindingKind, System};
use crate::epan::{Canvas, Frame, Node, Scratch, Source, Way};
use crate::report::DECIPHERED;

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
        verdict.plaintext.is_some() || verdict.ue.is_some() || !verdict.progress.is_empty();
    if matches!(verdict.subject, Subject::Cut | Subject::Other) && !has_more {
        return;
    }
    let canvas = Canvas::new(frame, source, start..start + message.octets.len(), scratch);
    let root = canvas.root();
    let titled = |what| root.label(format_args!("{TITLE}, {what}"));
    match (&verdict.subject, view.accept) {
        (Subject::Accept(accepted), Some(decoded)) => accept::draw(root, view, decoded, accepted),
        (Subject::SwitchOff(held), _) => {
            holdings::draw(titled("Switch-off"), held, verdict.ue, settings)
        }
        (Subject::Ecc(access), _) => ecc::draw(root, access),
        (Subject::EccCut, _) => remark(titled("EF_ECC"), &message.truncation()),
        (Subject::Call(dialled), _) => dialling::draw(root, dialled),
        (Subject::Copy(earlier), _) => {
            _ = titled("Copy of an earlier message").number(F::CopyOf, 0..0, *earlier)
        }
        (Subject::Ciphered(hidden), _) => {
            let (name, all) = (hidden.obstacle.name(), 0..message.octets.len());
            let item = titled("Ciphered message, not read").text(F::Ciphered, all, name);
            item.label(format_args!("Ciphered: {name} ({})", hidden.obstacle));
        }
        (Subject::Accept(_) | Subject::Cut | Subject::Other, _) => {
            match (verdict.progress.last(), verdict.ue) {
                (Some(progress), _) => call::title(root, progress, view.calls),
                (None, Some(ue)) if verdict.plaintext.is_none() => {
                    _ = root.label(format_args!("{TITLE}, UE {}", ue.number))
                }
                _ => _ = titled("Deciphered message"),
            }
        }
    }
    // These two name the UE with what it holds.
    if !matches!(verdict.subject, Subject::Accept(_) | Subject::SwitchOff(_)) {
        draw_who(root, verdict.ue);
    }
    call::draw(frame, root, &verdict.progress, view.calls);
    if let Some(finding) = view.key_file_finding() {
        remark(root, &finding);
    }
    if let Some(plaintext) = &verdict.plaintext {
        draw_plaintext(root, plaintext);
    }
    // Last, so that the numbers follow the name that the host gives a deciphered message.
    if let (Subject::Accept(accepted), Some(decoded)) = (&verdict.subject, view.accept) {
        accept::inform(root, decoded, accepted);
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
        Hides::NoAccept if gap.cause == GapCause::Esp => "Calls may be hidden",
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

/// The whole message, as the host draws it.
fn draw_plaintext(root: Node<'_>, Plaintext { system, direction, octets }: &Plaintext) {
    root.text(F::Ciphered, 0..octets.len(), DECIPHERED);
    let way = match direction {
        Direction::Uplink => Some(Way::Uplink),
        Direction::Downlink => Some(Way::Downlink),
        Direction::Unknown => None,
    };
    root.call_host(if *system == System::Eps { c"nas-eps_plain" } else { c"nas-5gs" }, way);
}

fn draw_who(parent: Node<'_>, ue: Option<UeLabel>) {
    let Some(UeLabel { number, imsi, .. }) = ue else { return };
    parent.number(F::Ue, 0..0, number);
    if let Some(imsi) = imsi {
        parent.text(F::Imsi, 0..0, imsi);
    }
}

fn remark(parent: Node<'_>, remark: &ExpertItem) {
    let item = parent.text(F::Finding, remark.span.range(), remark.kind.name());
    item.expert(remark.kind as usize, &remark.text);
    if let Some(frame) = remark.link {
        let field =
            if remark.kind == FindingKind::ListDiffers { F::PreviousList } else { F::FindingFrame };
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
