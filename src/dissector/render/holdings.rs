//! What the UE holds after a message.

use super::words::Count;
use super::{F, left_out};
use crate::codec::list::ListKind;
use crate::dissector::preferences::Settings;
use crate::dissector::verdict::Holdings;
use crate::epan::Node;

/// In the order of [`ListKind::ALL`].
const LISTS: [(&str, F, F); 3] = [
    ("Local list", F::LocalAction, F::LocalFrame),
    ("Extended list", F::ExtendedAction, F::ExtendedFrame),
    ("Country-specific list", F::CountryAction, F::CountryFrame),
];

pub fn draw(parent: Node<'_>, holdings: &Holdings, settings: &Settings) {
    if !parent.wants_any(F::Stored, F::StoredEntry) {
        return;
    }
    let held = holdings.changes.iter().filter_map(|change| change.held.as_ref());
    let count: usize = held.map(|(numbers, _)| numbers.entries().len() + numbers.left_out()).sum();
    let node = parent.number(F::Stored, 0..0, count as u32);
    node.label(format_args!("UE now holds {}", Count(count)));
    node.number(F::Ue, 0..0, holdings.ue);

    for ((kind, change), (title, action_field, frame_field)) in
        ListKind::ALL.into_iter().zip(&holdings.changes).zip(LISTS)
    {
        if !settings.dialect.has(kind) {
            continue;
        }
        let action = change.reason.action().name();
        let list = node.text(action_field, 0..0, action);
        list.label(format_args!("{title}: {action} ({})", change.reason));
        let Some((numbers, frame)) = &change.held else { continue };
        list.number(frame_field, 0..0, *frame);
        if list.wants(F::StoredEntry) {
            for entry in numbers.entries() {
                list.text(F::StoredEntry, 0..0, entry);
            }
        }
        left_out(list, numbers.left_out(), "entries");
    }
}
