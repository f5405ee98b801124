//! The parts that the prefilter has read, as the inputs that Wireshark's items would have given.

use super::layers::Layer;
use super::radio::radio_of;
use super::{Located, LocatedBroadcast, Search};
use crate::analysis::{CapturePoint, Carrier, Input, Origin, Reception};
use crate::codec::Direction;
use crate::epan::Frame;
use crate::prefilter::{Part, PartKind};

/// The system information of a frame whose parts the prefilter has read.
pub fn broadcast_among<'f>(frame: &'f Frame, parts: &[Part]) -> Option<LocatedBroadcast<'f>> {
    let &[Part { kind: PartKind::Broadcast(channel, heard_on), ref octets }] = parts else {
        return None;
    };
    let radio = radio_of(frame, CapturePoint::Gsmtap);
    Some(LocatedBroadcast {
        channel,
        reception: Reception { radio, rat: channel.rat(), heard_on },
        message: Located::new(frame.sources().next()?, octets.start, octets.len()),
    })
}

impl<'f, F: FnMut(&Input<'_>, &Located<'f>, &Origin)> Search<'f, '_, F> {
    /// Visits the parts, but only if Wireshark has dissected their `carrier`, since it skips a
    /// chunk that it takes for a retransmission. The NAS layer itself is not required, because
    /// Wireshark drops it when ciphertext confuses it.
    pub(super) fn visit_parts(&mut self, parts: &[Part], carrier: Option<Layer>) {
        let Some(source) = self.frame.sources().next() else { return };
        for Part { kind, octets } in parts {
            let located = || Located::new(source, octets.start, octets.len());
            match *kind {
                PartKind::Sctp => self.begin_sctp(source, octets.start),
                PartKind::Ran(_) if carrier != Some(Layer::Trunk) => return,
                PartKind::Ran(system) => {
                    self.close();
                    self.open(Carrier::Ran(system, self.path()), located());
                }
                PartKind::Gsmtap if self.origin.point != CapturePoint::Gsmtap => return,
                PartKind::Gsmtap => self.gsmtap(located()),
                PartKind::Nas(system) => self.plain_nas(system, located()),
                PartKind::RrcEstablishment(rat, step) => {
                    self.emit(Input::RrcEstablishment(rat, step), located())
                }
                PartKind::Broadcast(..) => {}
                PartKind::RadioSecured(rat) => {
                    self.set_direction(Direction::Uplink);
                    self.emit(Input::RadioSecured(rat), located());
                }
            }
        }
        if let Some(packet) = &mut self.sctp {
            packet.is_read_whole = true;
        }
    }
}
