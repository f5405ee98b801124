//! Whose message it is: connections, temporary identities, and "one phone or many".
//!
//! Showing another UE's list is worse than showing none, so nothing here guesses.

mod carriers;
mod directory;
mod duplicates;
mod log_direction;
mod messages;
mod phones;

use std::net::IpAddr;
use std::time::Duration;

use carriers::{Carriers, Connection, ConnectionId, PduHeader};
use directory::{Directory, Node};
use duplicates::Duplicates;
use log_direction::LogDirection;
use phones::{GsmAir, Phones};

use super::calls::Moment;
use super::input::{Interface, Transport};
use super::state::{ConnectionState, UeState};
use super::{CapturePoint, Carrier, IpPacket, Message, Origin, PerRadio, Radio, UeLabel};
use crate::analysis::UeId;
use crate::codec::carriers::event::RadioEvent;
use crate::codec::carriers::path::Path;
use crate::codec::carriers::sctp::{NasChunk, User};
use crate::codec::carriers::{gsmtap, sip};
use crate::codec::nas::legacy::Tmsi;
use crate::codec::{Direction, Guti, Identity, Imsi};
use crate::ue::FrameNumber;

#[derive(Default)]
pub struct Identities {
    directory: Directory,
    carriers: Carriers,
    duplicates: Duplicates,
    logs: PerRadio<PhoneLog>,
    /// The user has declared that the whole capture is one UE.
    single_ue: bool,
    /// The frame and the PDU that are being read.
    origin: Origin,
    copy_of: Option<FrameNumber>,
    /// How many packets were copies.
    pub copies: u64,
    pdu: Option<PduHeader>,
}

/// What the log of one radio has shown.
#[derive(Default)]
struct PhoneLog {
    phones: Phones,
    gsm_air: GsmAir,
    direction: LogDirection,
    /// The logged phone was switched off or its card reset, so it may come back with another SIM.
    sim_may_change: bool,
}

impl Identities {
    /// Must be called first for each message.
    pub fn begin(&mut self, origin: &Origin, single_ue: bool) {
        self.copy_of.take_if(|_| origin.frame != self.origin.frame);
        let radio = if single_ue { Radio::First } else { origin.radio };
        if radio != self.origin.radio {
            self.duplicates.forget_last_datagram();
        }
        (self.origin, self.single_ue) = (Origin { radio, ..*origin }, single_ue);
    }

    pub fn on_sctp(&mut self, packet: Message<'_>, path: &Path) {
        self.copy_of = self.duplicates.on_sctp(packet, path, self.origin.frame);
        self.copies += u64::from(self.copy_of.is_some());
    }

    pub fn on_datagram(&mut self, pdu: &[u8], path: &Path) {
        let time = Duration::from_micros(self.origin.time.0);
        self.copy_of = self.duplicates.on_datagram(pdu, path, self.origin.frame, time);
        self.copies += u64::from(self.copy_of.is_some());
    }

    /// The earlier frame that had the same packet as this one.
    pub fn copy_of(&self) -> Option<FrameNumber> {
        self.copy_of
    }

    /// Follows a carrier's PDU, whose messages come next.
    pub fn on_pdu(&mut self, mut carrier: Carrier, octets: &[u8]) {
        if let Some(path) = carrier.path_mut() {
            *path = self.duplicates.untranslated(*path);
        }
        let outer = self.pdu;
        self.on_pdu_end();
        match carrier {
            Carrier::Gsmtap => {
                self.log_mut().gsm_air.on_channel(gsmtap::um_channel(octets));
                self.log_mut().direction.on_packet(gsmtap::uplink_flag_of_nas(octets));
            }
            // A modem's own log names its RNTIs too.
            Carrier::Mac { .. } if self.origin.point == CapturePoint::Gsmtap => {}
            _ => self.pdu = self.carriers.follow(carrier, octets, outer.as_ref()),
        }
    }

    pub fn on_pdu_end(&mut self) {
        self.log_mut().gsm_air.on_channel(None);
        self.log_mut().direction.on_packet(None);
        let Some(pdu) = self.pdu else { return };
        if let ConnectionId::Gb(key) = pdu.connection {
            if pdu.ends_connection {
                self.carriers.gb.close(key);
            }
        } else if pdu.s_tmsi.is_some() || pdu.imsi.is_some() {
            // A PDU without a message may name the UE of those to come.
            self.find_or_add_ue();
        }
        self.pdu = None;
    }

    pub fn on_card_reset(&mut self) {
        self.log_mut().sim_may_change = true;
    }

    /// Whether the PDU returns a message that the base station could not deliver.
    pub fn is_undelivered(&self) -> bool {
        self.pdu.is_some_and(|pdu| pdu.undelivered)
    }

    /// Whether the PDU tells the core that the security mode on the radio is complete.
    pub fn is_secured(&self) -> bool {
        self.pdu.is_some_and(|pdu| pdu.is_secured)
    }

    pub fn radio_event(&self) -> Option<RadioEvent> {
        self.pdu?.event
    }

    pub fn moment(&self) -> Moment {
        Moment { frame: self.origin.frame, time: self.origin.time }
    }

    /// The UE that the current connection has shown so far.
    pub fn connection_ue(&mut self) -> Option<UeId> {
        self.connection().ue
    }

    pub fn direction(&self) -> Direction {
        let told = self.pdu.map(|pdu| pdu.direction).filter(|&told| told != Direction::Unknown);
        told.or(self.log().direction.of_message()).unwrap_or(self.origin.direction)
    }

    /// The same for a SETUP, which both sides send.
    pub fn direction_of_setup(&self) -> Direction {
        self.log().direction.of_setup().unwrap_or(self.direction())
    }

    /// The direction of a chunk: by its first octets, by its ports, or by which end is known to be
    /// the core.
    pub fn direction_of_chunk(&self, chunk: &NasChunk<'_>, path: &Path) -> Direction {
        let pdu = if chunk.begins { chunk.payload } else { &[] };
        match (chunk.user.direction(pdu, [path.source.port, path.destination.port]), chunk.user) {
            (Direction::Unknown, User::Ran(system))
                if self.carriers.ran.is_to_core(system, path) =>
            {
                Direction::Uplink
            }
            (direction, _) => direction,
        }
    }

    pub fn transport(&mut self) -> Transport {
        let Origin { frame, time, point, radio, .. } = self.origin;
        let (interface, direction) = (self.connection_id().interface(), self.direction());
        let &mut Connection { access, serving, is_eutra, .. } = self.connection();
        Transport { frame, time, point, radio, interface, direction, access, serving, is_eutra }
    }

    /// The UE that the message is to or from, unless that would be a guess.
    pub fn find_or_add_ue(&mut self) -> Option<UeId> {
        if self.is_logged_phones() {
            return self.logs[self.origin.radio].phones.on_logged_message(|| self.directory.add());
        }
        let pdu = self.pdu.as_mut()?;
        let (imsi, s_tmsi, tmsi) = (pdu.imsi.take(), pdu.s_tmsi, pdu.tmsi);
        match (self.connection().ue, s_tmsi, tmsi) {
            (Some(ue), ..) if imsi.is_none() => return Some(ue),
            (None, Some(s_tmsi), _) => self.identify(Identity::Temporary(s_tmsi), None),
            (None, _, Some(tmsi)) => self.identify_tmsi(tmsi, None),
            _ => {}
        }
        if let Some(imsi) = imsi {
            self.on_imsi(imsi);
        }
        let connection = self.carriers.connection(self.connection_id());
        Some(*connection.ue.get_or_insert_with(|| self.directory.add()))
    }

    pub fn imsi(&mut self, ue: UeId) -> Option<Imsi> {
        self.directory.imsi(ue)
    }

    pub fn label(&mut self, ue: UeId) -> UeLabel {
        UeLabel { id: ue, number: self.directory.label(ue), imsi: self.directory.imsi(ue) }
    }

    /// The radio whose log is this UE's. A SIM trace in that log is the UE's too.
    pub fn radio_of(&mut self, ue: UeId) -> Option<Radio> {
        Radio::BOTH.into_iter().find(|&radio| {
            self.logs[radio]
                .phones
                .logged()
                .is_some_and(|logged| self.directory.is_same(logged, ue))
        })
    }

    pub fn radio(&self) -> Radio {
        self.origin.radio
    }

    /// The state that the other parts keep for this UE.
    pub fn ue_state(&mut self, ue: UeId) -> &mut UeState {
        self.directory.data(ue)
    }

    /// The state that the other parts keep for the message's connection.
    pub fn connection_state(&mut self) -> &mut ConnectionState {
        &mut self.connection().state
    }

    /// Asks `wanted` of each connection that may be the other direction of the current one, until
    /// it is true. There is none if the current connection has shown both directions.
    pub fn any_unpaired_downlink(
        &mut self,
        mut wanted: impl FnMut(&mut ConnectionState) -> bool,
    ) -> bool {
        let id = self.connection_id();
        self.carriers.any_unpaired_downlink(id, &mut |connection| wanted(&mut connection.state))
    }

    /// The states of the message's connection and of its UE.
    pub fn states(&mut self, ue: Option<UeId>) -> (&mut ConnectionState, Option<&mut UeState>) {
        let connection = self.carriers.connection(self.connection_id());
        (&mut connection.state, ue.map(|ue| self.directory.data(ue)))
    }

    /// Follows a message, or a key that fits it, showing the UE's IMSI.
    pub fn on_imsi(&mut self, imsi: Imsi) {
        self.identify(imsi.into(), None);
    }

    /// Follows a REGISTER that comes straight from its sender.
    pub fn on_sip_register(&mut self, source: IpAddr, imsi: Imsi) {
        self.directory.register_from(source, imsi, self.origin.frame);
    }

    /// The phone whose log the capture is, if it shows no other UE.
    pub fn only_phone(&self) -> Option<UeId> {
        match Radio::BOTH.map(|radio| self.logs[radio].phones) {
            [phones, Phones::NoneYet] | [Phones::NoneYet, phones] => phones.only(),
            _ => None,
        }
    }

    /// The UE of the current PDU, if the capture has shown one on its connection.
    pub fn ue_of_pdu(&mut self) -> Option<UeId> {
        let pdu = self.pdu?;
        let names_one = pdu.s_tmsi.is_some() || pdu.imsi.is_some();
        (names_one || self.connection().ue.is_some()).then(|| self.find_or_add_ue())?
    }

    /// The UE that has sent the packet or, failing that, receives it.
    pub fn at_either_end(&mut self, packet: IpPacket) -> Option<UeId> {
        let mut addresses = packet.source.into_iter().chain(packet.destination);
        addresses.find_map(|address| self.directory.behind(address, packet.in_tunnel))
    }

    /// The UE that sent a SIP request: by its radio connection, by its address, or else `fallback`.
    pub fn sip_sender(
        &mut self,
        request: &sip::Message<'_>,
        packet: IpPacket,
        fallback: Option<UeId>,
    ) -> Option<UeId> {
        if self.single_ue {
            return fallback;
        }
        let is_mac = matches!(self.connection_id(), ConnectionId::Mac(_));
        let by_radio = self.connection().ue.filter(|_| is_mac);
        let ue = by_radio
            .or_else(|| self.directory.behind(packet.source?, packet.in_tunnel))
            .or(fallback)?;
        // Several subscribers may be behind one address.
        let sender = request.sender().filter(|&imsi| self.directory.knows(imsi));
        sender.is_none_or(|imsi| self.directory.imsi(ue) == Some(imsi)).then_some(ue)
    }

    fn log(&self) -> &PhoneLog {
        &self.logs[self.origin.radio]
    }

    fn log_mut(&mut self) -> &mut PhoneLog {
        &mut self.logs[self.origin.radio]
    }

    fn connection_id(&self) -> ConnectionId {
        let is_log =
            self.origin.point != CapturePoint::Network && self.log().phones != Phones::Many;
        match &self.pdu {
            Some(pdu) => pdu.connection,
            None if is_log || self.single_ue => ConnectionId::PhoneLog(self.origin.radio),
            None => ConnectionId::Unknown,
        }
    }

    fn connection(&mut self) -> &mut Connection {
        self.carriers.connection(self.connection_id())
    }

    fn node(&self) -> Node {
        self.pdu.map_or(Node::ANY, |pdu| pdu.node)
    }

    /// Whether the message belongs to the phone whose log this is, whatever identities it has.
    fn is_logged_phones(&self) -> bool {
        self.single_ue || self.connection_id().interface() == Interface::PhoneLog
    }

    fn on_second_phone(&mut self) {
        if !self.single_ue && self.log().phones != Phones::Many {
            self.log_mut().phones = Phones::Many;
            self.carriers.share_phone_log(self.origin.radio);
        }
    }

    /// Follows the UE naming itself.
    fn identify(&mut self, identity: Identity, additional: Option<Guti>) {
        if self.is_logged_phones() {
            if let Some(imsi) = identity.imsi() {
                self.identify_logged_phone(imsi);
            }
        } else if self.pdu.is_some() {
            let (current, node) = (self.connection().ue, self.node());
            let ue = self.directory.identify(current, identity, additional, node);
            self.set_ue(ue);
        }
    }

    fn identify_tmsi(&mut self, tmsi: Tmsi, signature: Option<u8>) {
        let current = self.connection().ue;
        let ue = self.directory.identify_tmsi(current, tmsi, signature);
        self.connection().claimed_tmsi = Some(tmsi.value);
        self.set_ue(ue);
    }

    fn identify_logged_phone(&mut self, imsi: Imsi) {
        let Some(ue) = self.find_or_add_ue() else { return };
        match self.directory.imsi(ue) {
            None => _ = self.directory.identify(Some(ue), imsi.into(), None, Node::ANY),
            Some(known) if known == imsi => {}
            Some(_) if self.log().sim_may_change || self.single_ue => {
                self.directory.change_sim(ue, imsi);
                self.directory.data(ue).on_sim_change();
            }
            Some(_) => self.on_second_phone(),
        }
    }

    fn set_ue(&mut self, ue: UeId) {
        let earlier = self.connection().ue.replace(ue);
        match self.pdu {
            Some(PduHeader { connection: ConnectionId::Mac(key), .. }) => {
                self.carriers.mac.belongs_to(key, ue, |other| self.directory.is_same(other, ue));
            }
            // The next PDU with this TLLI must lead to the same UE.
            Some(PduHeader { tmsi: Some(tmsi), .. }) if earlier != Some(ue) => {
                self.directory.adopt_tmsi(ue, tmsi)
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::nas::decode::Decoded;
    use crate::codec::{System, hex};

    /// The number of the UE that attaches with this last IMSI digit, on an S1AP connection or in a log.
    fn attach(identity: &mut Identities, connection: Option<u8>, digit: u8) -> Option<u32> {
        if let Some(id) = connection {
            let initial = hex(&format!("000c40 09 000001 0008 00 02 00{id:02x}"));
            identity.on_pdu(Carrier::Ran(System::Eps, Path::default()), &initial);
        }
        let request = hex(&format!("0741 71 08 09101000000000{digit}0 02e0e0 00040201d011"));
        identity.on_message(&Decoded::new(Some(System::Eps), &request, Direction::Uplink).message);
        identity.find_or_add_ue().map(|ue| identity.label(ue).number)
    }

    #[test]
    fn an_imsi_links_connections() {
        let identity = &mut Identities::default();
        let ues = [(1, 7), (2, 8), (3, 7)].map(|(id, imsi)| attach(identity, Some(id), imsi));
        assert_eq!(ues, [Some(1), Some(2), Some(1)]);
    }

    #[test]
    fn a_second_imsi_in_a_log_is_a_second_phone_unless_the_card_was_reset() {
        let identity = &mut Identities::default();
        assert_eq!(attach(identity, None, 1), Some(1));
        identity.on_card_reset();
        assert_eq!([2, 3, 2].map(|imsi| attach(identity, None, imsi)), [Some(1), None, None]);
    }
}
