//! What a capture holds, and when it was made: `-z emerg,contents`.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use foldhash::HashMap;

use crate::epan::{Frame, ProtocolId, Wireshark};
use crate::report::{Contents, Timestamp};

/// How many protocols are named.
const MAIN: usize = 6;
/// Wireshark's protocol for octets that nothing decodes.
pub const DATA: &str = "data";
/// These decode nothing of a link type. `udp` is among them since srsRAN's only wraps a PDU.
pub const WRAPPERS: [&str; 4] = ["frame", "pkt_comment", "user_dlt", "udp"];

pub struct Survey {
    data: Option<ProtocolId>,
    wrappers: [Option<ProtocolId>; WRAPPERS.len()],
    /// How many frames have each protocol as their last.
    frames: HashMap<ProtocolId, u64>,
    undecoded: BTreeSet<u16>,
    period: Option<(Timestamp, Timestamp)>,
    wireshark: Option<String>,
}

impl Survey {
    pub fn new(wireshark: &Wireshark) -> Self {
        Self {
            data: wireshark.protocol(DATA),
            wrappers: WRAPPERS.map(|name| wireshark.protocol(name)),
            frames: HashMap::default(),
            undecoded: BTreeSet::new(),
            period: None,
            wireshark: wireshark.version(),
        }
    }

    pub fn add(&mut self, frame: &Frame) {
        let time = frame.time().into();
        self.period =
            Some(self.period.map_or((time, time), |(start, end)| (start.min(time), end.max(time))));
        if frame.was_skipped() {
            return;
        }
        if self.is_undecoded(frame) {
            self.undecoded.insert(frame.user_link_type().unwrap_or(0));
        }
        let last = frame.layers().filter(|&layer| Some(layer) != self.data).last();
        if let Some(last) = last {
            *self.frames.entry(last).or_default() += 1;
        }
    }

    /// Whether nothing decodes the frame's link type.
    pub fn is_undecoded(&self, frame: &Frame) -> bool {
        let decodes_nothing = |layer| layer == self.data || self.wrappers.contains(&layer);
        frame.layers().map(Some).all(decodes_nothing)
            && frame.layers().any(|layer| Some(layer) == self.data)
    }

    pub fn contents(&self) -> Contents {
        let mut counted: Vec<_> =
            self.frames.iter().map(|(id, &count)| (Reverse(count), id.name())).collect();
        counted.sort_unstable();
        Contents {
            protocols: counted.into_iter().take(MAIN).map(|(_, name)| name).collect(),
            undecoded: self.undecoded.iter().copied().collect(),
            period: self.period,
            wireshark: self.wireshark.clone(),
            ..Contents::default()
        }
    }
}
