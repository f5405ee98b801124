//! The logs of phones and base stations: GSMTAP, RRC and MAC.

use super::layers::Layer;
use super::markers::Marker;
use super::{Located, LocatedBroadcast, Search};
use crate::analysis::{CapturePoint, Carrier, Input, Origin, Radio, Reception};
use crate::codec::carriers::gsmtap::{self, Packet, Protocol};
use crate::codec::carriers::rrc::{Channel, Content, PhysicalCell};
use crate::codec::{Direction, System};
use crate::epan::{Frame, Mark};

pub(super) fn radio_of(frame: &Frame, point: CapturePoint) -> Radio {
    let destination = (point == CapturePoint::Gsmtap).then(|| frame.ip_destination()).flatten();
    destination.map_or(Radio::First, Radio::of_gsmtap)
}

impl<'f, F: FnMut(&Input<'_>, &Located<'f>, &Origin)> Search<'f, '_, F> {
    /// Visits a GSMTAP packet that only Wireshark's item has shown.
    pub(super) fn gsmtap_item(&mut self, packet: Located<'f>) {
        self.gsmtap(packet);
        if !self.frame.is_cut()
            && self.layers.ends_in(self.frame, Layer::Gsmtap)
            && let Some(kind) = gsmtap::Type::if_it_may_hold_nas(packet.message.octets)
        {
            self.emit(Input::UnreadGsmtap(kind), packet);
        }
    }

    pub(super) fn gsmtap(&mut self, located: Located<'f>) {
        let packet = Packet::decode(located.message.octets);
        self.carriers_direction = packet.map_or(Direction::Unknown, |packet| packet.direction);
        self.open(Carrier::Gsmtap, located);
        let Some(Packet { version, protocol, heard_on, payload, .. }) = packet else { return };
        let payload = || {
            let header = located.message.octets.len() - payload.len();
            Located::new(located.source, located.start + header, located.message.length - header)
        };
        match protocol {
            Protocol::Nas(system) if version == 3 => {
                self.nas_in_version_3 = Some((system, payload()))
            }
            Protocol::Rrc(channel) => self.broadcast(channel, heard_on, payload()),
            _ => {}
        }
    }

    /// Keeps a message if it is system information. A message in GSMTAP is found by the GSMTAP item and
    /// again by the RRC item. Only the first counts, since it has the frequency and the PCI.
    fn broadcast(&mut self, channel: Channel, heard_on: PhysicalCell, message: Located<'f>) {
        let is_it = |known: &LocatedBroadcast<'_>| {
            (known.message.source, known.message.start) == (message.source, message.start)
        };
        if channel.content(message.message.octets) == Some(Content::Broadcast)
            && !self.broadcasts.iter().any(is_it)
        {
            let reception = Reception { radio: self.origin.radio, rat: channel.rat(), heard_on };
            self.broadcasts.push(LocatedBroadcast { channel, reception, message });
        }
    }

    pub(super) fn rrc(&mut self, channel: Channel, message: Located<'f>) {
        self.set_direction(channel.direction());
        match channel {
            Channel::LteUlCcch => self.open(Carrier::RrcRequest(System::Eps), message),
            Channel::NrUlCcch => self.open(Carrier::RrcRequest(System::FiveGs), message),
            _ => self.broadcast(channel, PhysicalCell::default(), message),
        }
        if let Some(Content::Establishment(step)) = channel.content(message.message.octets) {
            self.emit(Input::RrcEstablishment(channel.rat(), step), message);
        }
    }

    /// Wireshark gives the two ids as items of their own, in either order.
    pub(super) fn mac_id(&mut self, mark: &Mark<'f>, kind: Marker) {
        let is_rnti = matches!(kind, Marker::LteRnti | Marker::NrRnti);
        *if is_rnti { &mut self.mac_ids.1 } else { &mut self.mac_ids.0 } = mark.number() as u16;
        let system = if matches!(kind, Marker::LteRnti | Marker::LteUeId) {
            System::Eps
        } else {
            System::FiveGs
        };
        let (ue_id, rnti) = self.mac_ids;
        self.open(Carrier::Mac { system, ue_id, rnti }, Located::new(mark.source, 0, 0));
    }
}
