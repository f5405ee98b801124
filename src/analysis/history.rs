//! Compares a list with the previous one that its network sent to any UE.

use std::collections::BTreeSet;
use std::sync::Arc;

use foldhash::HashMap;

use crate::codec::list::{List, ListKind, PerList};
use crate::codec::{AcceptKind, Listed, Network};
use crate::ue::{MAX_ENTRIES, Numbers};

/// The previous list, which had other entries.
#[derive(Clone, Debug)]
pub struct Difference {
    /// The frame that sent it.
    pub frame: u32,
    previous: Arc<Numbers>,
}

/// The latest valid list of each PLMN and kind.
#[derive(Debug, Default)]
pub struct History {
    /// The lists of the network that sent last. Most captures have one network, which then needs no
    /// look-up.
    latest: PerList<Option<(Network, Difference)>>,
    others: HashMap<(Network, ListKind), Difference>,
}

impl History {
    /// Records a valid list. Gives the previous one if that was different.
    pub fn record(
        &mut self,
        network: Network,
        kind: ListKind,
        numbers: &Arc<Numbers>,
        frame: u32,
    ) -> Option<Difference> {
        if let Some((sender, latest)) = &mut self.latest[kind]
            && *sender == network
            && latest.previous.same_entries(numbers)
        {
            latest.frame = frame;
            return None;
        }
        let new = Difference { frame, previous: Arc::clone(numbers) };
        if let Some((sender, displaced)) = self.latest[kind].replace((network, new)) {
            self.others.insert((sender, kind), displaced);
        }
        self.others.remove(&(network, kind)).filter(|last| !last.previous.same_entries(numbers))
    }
}

impl Difference {
    /// In words, what the network's `list` has gained and lost. `message` decides the clause cited.
    pub fn describe(&self, network: Network, list: &List<'_>, message: AcceptKind) -> String {
        const NAMED: usize = 3;
        let before: BTreeSet<_> =
            self.previous.entries().iter().cloned().map(Listed::folded).collect();
        let now: BTreeSet<_> = list.listed().take(MAX_ENTRIES).map(Listed::folded).collect();
        let mut text =
            format!("{network} {} list differs from its previous one", list.layout.kind().name());
        for (verb, with, without) in [("adds", &now, &before), ("drops", &before, &now)] {
            let mut entries = with.difference(without);
            let named =
                entries.by_ref().take(NAMED).map(|e| e.to_string().escape_debug().to_string());
            let named = named.collect::<Vec<_>>().join(", ");
            let more = if entries.next().is_some() { ", ..." } else { "" };
            if !named.is_empty() {
                text += &format!("; {verb} {named}{more}");
            }
        }
        format!("{text}; a UE holds the one it got last ({})", message.storage_clause())
    }
}
