//! The traffic that needs more than each of its frames would show.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::quality::FixedState;

use super::headers::{Kind, Segment};

/// What a frame needs, from the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    /// It cannot carry signalling.
    Nothing,
    /// It is unlikely to carry signalling. The protocols that Wireshark finds will tell.
    Dissection,
    /// It is plain signalling, and [`Prefilter::parts`](super::Prefilter::parts) has all that matters of it.
    Parts,
    /// It is other signalling, so we need Wireshark's items.
    Tree,
}

/// The digest of a flow or a kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Traffic(u64);

impl Traffic {
    /// The digest of a flow, which is the same for both directions.
    fn flow(segment: &Segment<'_>) -> Self {
        let (source, destination) = segment.addresses.split_at(segment.addresses.len() / 2);
        let [one, other] = [(segment.ports[0], source), (segment.ports[1], destination)];
        Self(FixedState::default().hash_one((one.min(other), one.max(other))))
    }

    fn kind(kind: Kind<'_>) -> Self {
        Self(FixedState::default().hash_one(kind))
    }
}

/// For how many more octets of payload each need holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Watch {
    pub dissection: u32,
    pub tree: u32,
}

const UNLIMITED: u32 = u32::MAX;

impl Watch {
    pub const NONE: Self = Self { dissection: 0, tree: 0 };

    pub fn unlimited(need: Need) -> Self {
        Self { dissection: UNLIMITED, tree: if need == Need::Tree { UNLIMITED } else { 0 } }
    }

    fn need(self) -> Need {
        match self {
            Self { tree: 1.., .. } => Need::Tree,
            Self { dissection: 1.., .. } => Need::Dissection,
            _ => Need::Nothing,
        }
    }
}

#[derive(Debug)]
pub struct Watches {
    by_traffic: HashMap<Traffic, Watch>,
    /// Whether a flow with this sum of its ports was ever watched. It spares most frames a digest.
    by_ports: Box<[bool]>,
}

impl Default for Watches {
    fn default() -> Self {
        Self { by_traffic: HashMap::default(), by_ports: vec![false; 1 << 16].into() }
    }
}

impl Watches {
    /// The need of a segment. `new` is what the segment itself calls for.
    #[inline]
    pub fn on_segment(&mut self, segment: &Segment<'_>, new: Watch) -> Need {
        let [one, other] = segment.ports;
        let may_be_watched = &mut self.by_ports[usize::from(one.wrapping_add(other))];
        *may_be_watched |= new != Watch::NONE;
        match may_be_watched {
            true => self.on_frame(Traffic::flow(segment), new, segment.payload.len()),
            false => Need::Nothing,
        }
    }

    /// The same for a frame that is no segment.
    pub fn on_kind(&mut self, kind: Kind<'_>, new: Watch) -> Need {
        self.on_frame(Traffic::kind(kind), new, 0)
    }

    fn on_frame(&mut self, traffic: Traffic, new: Watch, payload: usize) -> Need {
        let known = self.by_traffic.get(&traffic).copied().unwrap_or(Watch::NONE);
        let watch = Watch {
            dissection: known.dissection.max(new.dissection),
            tree: known.tree.max(new.tree),
        };
        let [dissection, tree] = [watch.dissection, watch.tree].map(|octets| match octets {
            UNLIMITED => UNLIMITED,
            _ => octets.saturating_sub(payload as u32),
        });
        match (Watch { dissection, tree }) {
            left if left == known => {}
            Watch::NONE => _ = self.by_traffic.remove(&traffic),
            left => _ = self.by_traffic.insert(traffic, left),
        }
        watch.need()
    }
}
