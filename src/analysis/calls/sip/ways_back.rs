//! Whether the capture has the way back from a request's receiver. Without it, silence proves nothing.

use std::collections::VecDeque;
use std::net::IpAddr;

use foldhash::HashMap;

use super::dialog::MAX_DIALOGS;
use crate::analysis::calls::result::deadline;
use crate::analysis::calls::{Log, TryId};
use crate::analysis::recent::Recent;
use crate::report::Timestamp;

/// A source and a destination.
type Ends = [IpAddr; 2];

#[derive(Default)]
pub struct WaysBack {
    seen: Recent<(), MAX_DIALOGS>,
    /// The tries that wait for a packet between these ends, and until when the latest does.
    awaited: HashMap<Ends, (Vec<TryId>, Timestamp)>,
    deadlines: VecDeque<(Timestamp, Ends)>,
}

impl WaysBack {
    pub fn is_awaited(&self) -> bool {
        !self.awaited.is_empty()
    }

    pub fn on_request(&mut self, log: &mut Log, id: TryId, [client, server]: Ends) {
        let (back, until) = ([server, client], deadline(log[id].sent.time));
        if self.seen.get_mut(back).is_none() {
            log[id].lacks_way_back = true;
            let (tries, latest) = self.awaited.entry(back).or_default();
            tries.push(id);
            *latest = until;
            self.deadlines.push_back((until, back));
        }
    }

    pub fn on_sip(&mut self, log: &mut Log, ends: Ends) {
        self.seen.insert(ends, ());
        self.on_packet(log, ends);
    }

    pub fn on_packet(&mut self, log: &mut Log, ends: Ends) {
        if let Some((tries, _)) = self.awaited.remove(&ends) {
            self.seen.insert(ends, ());
            tries.into_iter().for_each(|id| log.on_way_back(id));
        }
    }

    /// Stops looking at every packet for the tries whose 30 s are over.
    pub fn expire(&mut self, now: Timestamp) {
        while let Some(&(until, ends)) = self.deadlines.front().filter(|(until, _)| *until <= now) {
            self.deadlines.pop_front();
            if self.awaited.get(&ends).is_some_and(|&(_, latest)| latest == until) {
                self.awaited.remove(&ends);
            }
        }
    }
}
