//! Drawing a message into the tree and the Info column.

mod accept;
mod call;
mod ecc;
mod entry;
mod holdings;
mod words;

pub use words::WithCountry;

use super::Dissector;
use super::fields::F;
use super::preferences::Settings;
use super::verdict::Verdict;
use super::view::{Remark, View};
use crate::epan::{Canvas, Frame, Node, Plugin, Scratch};

const TITLE: &str = Dissector::NAME;

pub fn draw(frame: &Frame, view: &View<'_>, settings: &Settings, scratch: &Scratch) {
    let message = &view.message;
    let canvas = || {
        Canvas::new(
            frame,
            message.source,
            message.start..message.start + message.octets.len(),
            scratch,
        )
    };
    match (view.verdict, &view.accept) {
        (Verdict::Accept(verdict), Some(decoded)) => {
            accept::draw(&canvas(), message.octets, decoded, verdict, settings);
        }
        (Verdict::SwitchOff(held), _) => {
            let canvas = canvas();
            holdings::draw(
                canvas.root().label(format_args!("{TITLE}, Switch-off")),
                held,
                settings,
            );
        }
        (Verdict::Ecc(access), _) => ecc::draw(&canvas(), access),
        (Verdict::EccCut, _) => {
            let canvas = canvas();
            remark(canvas.root().label(format_args!("{TITLE}, EF_ECC")), &message.truncation());
        }
        (Verdict::Call(dialled), _) => call::draw(&canvas(), dialled),
        (Verdict::Accept(_), None) | (Verdict::Ciphered(_) | Verdict::Cut, _) => {}
    }
}

fn remark(parent: Node<'_>, remark: &Remark<'_>) {
    let item = parent.text(F::Finding, remark.span.range(), remark.kind.name());
    item.expert(remark.kind as usize, &remark.text);
    if let Some(frame) = remark.link {
        item.number(F::PreviousList, 0..0, frame);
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
