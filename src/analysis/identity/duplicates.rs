//! Packets that were captured twice, as `-i any` on a container's host does.
//!
//! The second copy may have a translated address or port. Each direction then shows other addresses
//! first, so a pair of copies also tells which two paths are one.

use std::time::Duration;

use foldhash::HashMap;

use crate::analysis::Message;
use crate::analysis::recent::{Recent, digest};
use crate::codec::carriers::path::{Endpoint, Path};
use crate::codec::carriers::sctp;
use crate::ue::FrameNumber;

/// Equal datagrams on one path are two messages if they are further apart than this.
const LONGEST_DELAY: Duration = Duration::from_millis(2);

/// Source and destination.
type Ends = [Endpoint; 2];

#[derive(Clone, Copy, Debug)]
struct Original {
    frame: FrameNumber,
    ends: Ends,
}

#[derive(Debug, Default)]
pub struct Duplicates {
    /// The latest SCTP packets, by their verification tags and DATA chunks.
    sctp_packets: Recent<Original, 1024>,
    /// Without sequence numbers, only the packet just before can be told from a real repeat.
    last_datagram: Option<(u64, Duration, Original)>,
    /// From the ends of a second copy to those of the first.
    translations: HashMap<Ends, Ends>,
}

impl Duplicates {
    /// The frame of which this SCTP packet is a copy.
    pub fn on_sctp(
        &mut self,
        packet: Message<'_>,
        path: &Path,
        frame: FrameNumber,
    ) -> Option<FrameNumber> {
        let this = Original { frame, ends: [path.source, path.destination] };
        let data = sctp::Packet { octets: packet.octets, length: packet.length }.data()?;
        let original = self.sctp_packets.remember(data, this)?;
        Some(self.on_copy(original, this.ends))
    }

    /// The frame of which this PDU over UDP or TCP is a copy.
    pub fn on_datagram(
        &mut self,
        pdu: &[u8],
        path: &Path,
        frame: FrameNumber,
        time: Duration,
    ) -> Option<FrameNumber> {
        let (digest, ends) = (digest(pdu), [path.source, path.destination]);
        match self.last_datagram {
            Some((last, at, original))
                if last == digest
                    && (is_translation(original.ends, ends)
                        || at.abs_diff(time) < LONGEST_DELAY) =>
            {
                Some(self.on_copy(original, ends))
            }
            _ => {
                self.last_datagram = Some((digest, time, Original { frame, ends }));
                None
            }
        }
    }

    /// The next datagram is no copy of the last, whatever it holds.
    pub fn forget_last_datagram(&mut self) {
        self.last_datagram = None;
    }

    /// `path` as the first copies show it.
    pub fn untranslated(&self, path: Path) -> Path {
        let ends = [path.source, path.destination];
        let [source, destination] = *self.translations.get(&ends).unwrap_or(&ends);
        Path { source, destination, ..path }
    }

    fn on_copy(&mut self, original: Original, [source, destination]: Ends) -> FrameNumber {
        let [from, to] = *self.translations.get(&original.ends).unwrap_or(&original.ends);
        if [from, to] != [source, destination] {
            self.translations.insert([source, destination], [from, to]);
            self.translations.insert([destination, source], [to, from]);
        }
        original.frame
    }
}

/// Whether two paths differ as they would after NAT. Ports alone do not count, since a log's sender
/// may use a new port for each datagram.
fn is_translation(one: Ends, other: Ends) -> bool {
    one.map(|end| end.address) != other.map(|end| end.address)
}
