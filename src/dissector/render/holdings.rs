//! What the UE holds after a message.

use super::words::NumberCount;
use super::{F, draw_ue, left_out};
use crate::analysis::{Settings, UeLabel};
use crate::codec::list::{ListKind, PerList};
use crate::epan::Node;
use crate::ue::Change;

/// The title of a stored list, and the fields of its action and its frame.
fn fields(kind: ListKind) -> (&'static str, F, F) {
    match kind {
        ListKind::Local => ("Local list", F::LocalAction, F::LocalFrame),
        ListKind::Extended => ("Extended list", F::ExtendedAction, F::ExtendedFrame),
        ListKind::CountrySpecific => ("Country-specific list", F::CountryAction, F::CountryFrame),
    }
}

pub fn draw(parent: Node<'_>, changes: &PerList<Change>, ue: Option<UeLabel>, settings: &Settings) {
    let held = changes.values().filter_map(|change| change.held.as_ref());
    let count: usize = held.map(|(numbers, _)| numbers.entries().len() + numbers.left_out()).sum();
    let node = parent.number(F::Stored, 0..0, count as u32);
    node.label(format_args!("UE now holds {}", NumberCount(count)));
    draw_ue(node, ue);

    for (kind, change) in changes.iter().filter(|&(kind, _)| settings.dialect.has(kind)) {
        let (title, action_field, frame_field) = fields(kind);
        let action = change.reason.action().name();
        let list = node.text(action_field, 0..0, action);
        list.label(format_args!("{title}: {action} ({})", change.reason));
        let Some((numbers, frame)) = &change.held else { continue };
        list.number(frame_field, 0..0, *frame);
        // Beside the list's line, not under it: for a field under two parents, 4.0 repeats the key
        // in -T ek.
        if node.wants(F::StoredEntry) {
            for entry in numbers.entries() {
                node.text(F::StoredEntry, 0..0, entry);
            }
        }
        left_out(list, numbers.left_out(), "entries");
    }
}
