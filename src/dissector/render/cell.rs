//! What system information says about emergency calls.

use super::{F, Maybe, TITLE, WithCountry, add_finding};
use crate::analysis::{Broadcast, ExpertItem, TiedBroadcast};
use crate::epan::Node;
use crate::report::{CellOffer, CellRecord};

/// `cell` is the one that the message is tied to.
pub fn draw(
    root: Node<'_>,
    broadcast: &Broadcast,
    (tied, cell): (TiedBroadcast, Option<&CellRecord>),
    finding: Option<&ExpertItem>,
) {
    let bars = tied.bars_emergency_calls == Some(true);
    let (message, summary) = match broadcast {
        Broadcast::Sib1(sib1) => ("SIB1", sib1.offer(false, false).words()),
        Broadcast::Sib2(_) if bars => ("SIB2", CellOffer::EmergencyBarred.words()),
        Broadcast::Sib2(_) => ("SIB2", "emergency calls not barred"),
        Broadcast::Mib { is_barred: true } => ("MIB", CellOffer::CellBarred.words()),
        Broadcast::Mib { is_barred: false } => ("MIB", "not barred"),
        Broadcast::Other | Broadcast::Damaged { .. } => return,
    };
    root.label(format_args!(
        "{TITLE}, {message}{}: {summary}",
        Maybe(" of ", cell.map(|cell| cell.plmns[0]))
    ));
    if let Some(cell) = cell {
        root.number(F::CellId, 0..0, cell.cell)
            .label(format_args!("Cell identity: {0} ({0:#x})", cell.cell));
    }
    match *broadcast {
        Broadcast::Sib1(ref sib1) => {
            for &plmn in &sib1.plmns {
                root.text(F::CellPlmn, 0..0, plmn)
                    .label(format_args!("PLMN: {}", WithCountry(plmn)));
            }
            root.number(F::CellBarred, 0..0, sib1.is_barred);
            root.number(F::CellImsEmergency, 0..0, sib1.has_ims_emergency);
        }
        Broadcast::Mib { is_barred } => _ = root.number(F::CellBarred, 0..0, is_barred),
        Broadcast::Sib2(_) | Broadcast::Other | Broadcast::Damaged { .. } => {}
    }
    if tied.bars_emergency_calls.is_some() {
        root.number(F::CellEmergencyBarred, 0..0, bars);
    }
    if let Some(finding) = finding {
        add_finding(root, finding);
    }
}
