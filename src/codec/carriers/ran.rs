//! The top level of S1AP (TS 36.413) and NGAP (TS 38.413) PDUs: whose connection they concern.

use super::per::{Outcome, Outline, integer, is_first_choice};
use crate::codec::wire::reader::Reader;
use crate::codec::{Access, Direction, Guti, Plmn, System};

/// What a PDU does to a UE-associated connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Procedure {
    /// INITIAL UE MESSAGE opens it.
    Initial,
    /// HANDOVER REQUIRED, on the source's connection.
    HandoverRequired,
    /// HANDOVER REQUEST, to the target.
    HandoverRequest,
    /// HANDOVER REQUEST ACKNOWLEDGE opens the target's connection.
    HandoverAcknowledge,
    /// HANDOVER NOTIFY, on the target's connection.
    HandoverNotify,
    /// PATH SWITCH REQUEST moves it to another node.
    PathSwitch,
    /// PATH SWITCH REQUEST ACKNOWLEDGE, which may bring a new core id.
    PathSwitchAcknowledge,
    /// UE CONTEXT RELEASE COMMAND or COMPLETE closes it.
    Released,
    /// A reset of the whole interface, or a set-up that does not retain the UEs, closes all of an
    /// association's.
    Restart,
    /// Any other PDU only uses it.
    Other,
}

/// The parts of a PDU that tell who it is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pdu<'a> {
    /// S1AP belongs to [`System::Eps`], NGAP to [`System::FiveGs`].
    pub system: System,
    /// What it does.
    pub procedure: Procedure,
    /// Uplink is towards the core.
    pub direction: Direction,
    /// The eNB's or gNB's id of the connection.
    pub ran_id: Option<u32>,
    /// The MME's or AMF's id of the connection; in a path switch, of the old one.
    pub core_id: Option<u64>,
    /// The core's id from here on, if it changes.
    pub new_core_id: Option<u64>,
    /// The S-TMSI that the UE gave over the air.
    pub s_tmsi: Option<Guti>,
    /// The source-to-target transparent container, which the core passes on unchanged.
    pub container: Option<&'a [u8]>,
    /// The PLMN of the tracking area that the UE is in.
    pub serving: Option<Plmn>,
    /// The access that NGAP's user location belongs to.
    pub access: Option<Access>,
    /// Whether its NAS message is one that comes back because it could not be delivered.
    pub undelivered: bool,
}

/// The procedure code, whether its first message goes to the core, and what its initiating
/// message and its successful outcome do.
pub(super) type Row = (u8, bool, Procedure, Procedure);

/// TS 36.413 9.3.6.
const S1AP: &[Row] = {
    use Procedure::*;
    &[
        (0, true, HandoverRequired, Other),
        (1, false, HandoverRequest, HandoverAcknowledge),
        (2, true, HandoverNotify, Other),
        (3, true, PathSwitch, PathSwitchAcknowledge),
        (5, false, Other, Other),  // E-RAB setup
        (6, false, Other, Other),  // E-RAB modify
        (7, false, Other, Other),  // E-RAB release
        (9, false, Other, Other),  // initial context setup
        (11, false, Other, Other), // downlink NAS transport
        (12, true, Initial, Other),
        (13, true, Other, Other),     // uplink NAS transport
        (17, true, Restart, Restart), // S1 setup
        (23, false, Released, Released),
    ]
};

/// TS 38.413 9.4.7.
const NGAP: &[Row] = {
    use Procedure::*;
    &[
        (4, false, Other, Other), // downlink NAS transport
        (11, true, HandoverNotify, Other),
        (12, true, HandoverRequired, Other),
        (13, false, HandoverRequest, HandoverAcknowledge),
        (14, false, Other, Other), // initial context setup
        (15, true, Initial, Other),
        (21, true, Restart, Restart), // NG setup
        (25, true, PathSwitch, PathSwitchAcknowledge),
        (26, false, Other, Other), // PDU session resource modify
        (28, false, Other, Other), // PDU session resource release
        (29, false, Other, Other), // PDU session resource setup
        (41, false, Released, Released),
        (46, true, Other, Other), // uplink NAS transport
    ]
};

impl<'a> Pdu<'a> {
    /// Reads a PDU as far as `octets` go. `None` if they do not begin like one.
    pub fn decode(system: System, octets: &'a [u8]) -> Option<Self> {
        let outline = Outline::decode(octets)?;
        let rows = if system == System::Eps { S1AP } else { NGAP };
        let mut pdu = Self::of(system, rows, outline.code, outline.outcome);
        // NAS NON DELIVERY INDICATION.
        pdu.undelivered = outline.code == if system == System::Eps { 16 } else { 19 };
        for (id, value) in outline.ies() {
            pdu.read(id, value);
        }
        Some(pdu)
    }

    /// A PDU whose IEs are yet to be read.
    pub(super) fn of(system: System, rows: &[Row], code: u8, outcome: Outcome) -> Self {
        let (procedure, direction) = match rows.iter().find(|row| row.0 == code) {
            None => (Procedure::Other, Direction::Unknown),
            Some(&(_, to_core, initiating, successful)) => (
                match outcome {
                    Outcome::Initiating => initiating,
                    Outcome::Successful => successful,
                    Outcome::Other => Procedure::Other,
                },
                match to_core == (outcome == Outcome::Initiating) {
                    true => Direction::Uplink,
                    false => Direction::Downlink,
                },
            ),
        };
        Self {
            system,
            procedure,
            direction,
            ran_id: None,
            core_id: None,
            new_core_id: None,
            s_tmsi: None,
            container: None,
            serving: None,
            access: None,
            undelivered: false,
        }
    }

    fn read(&mut self, id: usize, value: &'a [u8]) {
        use System::{Eps, FiveGs};
        // A core id has up to four octets in S1AP and five in NGAP.
        let core_bits = if self.system == Eps { 2 } else { 3 };
        let core_id = || integer(&mut Reader::whole(value), 0, core_bits);
        let ran_id = |reader: &mut Reader<'_>| integer(reader, 0, 2).map(|id| id as u32);
        match (self.system, id) {
            (Eps, 8) | (FiveGs, 85) => self.ran_id = ran_id(&mut Reader::whole(value)),
            (Eps, 0 | 88) | (FiveGs, 10 | 100) => self.core_id = core_id(),
            (FiveGs, 40) => self.new_core_id = core_id(),
            // Two bits choose the pair of ids, with two more of preamble, or the core's alone.
            (Eps, 99) | (FiveGs, 114) => {
                let pair = is_first_choice(value);
                let mut reader = Reader::whole(value);
                self.core_id = integer(&mut reader, if pair { 4 } else { 2 }, core_bits);
                self.ran_id = ran_id(&mut reader).filter(|_| pair);
            }
            (Eps, 96) => self.s_tmsi = s_tmsi(value),
            (FiveGs, 26) => self.s_tmsi = five_g_s_tmsi(value),
            (Eps, 104) | (FiveGs, 101) => self.container = Some(value),
            // ResetType, whose first choice is the whole interface.
            (Eps, 92) | (FiveGs, 88) if is_first_choice(value) => {
                self.procedure = Procedure::Restart;
            }
            // UE Retention Information, whose only value is ues-retained.
            (Eps, 228) | (FiveGs, 147) => self.procedure = Procedure::Other,
            (Eps, 67) => self.serving = value.get(1..).and_then(Plmn::decode_ran),
            (FiveGs, 121) => self.read_user_location(value),
            _ => {}
        }
    }

    /// TS 38.413 9.3.1.16: E-UTRA and NR have a cell identity, of 28 and 36 bits, before the TAI.
    /// Every other choice is a gateway of non-3GPP access.
    fn read_user_location(&mut self, value: &[u8]) {
        let Some(choice) = value.first().map(|first| usize::from(first >> 6)) else { return };
        self.access = Some(if choice < 2 { Access::ThreeGpp } else { Access::Non3gpp });
        self.serving = value.get(8 + choice..).filter(|_| choice < 2).and_then(Plmn::decode_ran);
    }
}

/// Two bits of preamble, the MME code, padding, the M-TMSI.
fn s_tmsi(value: &[u8]) -> Option<Guti> {
    let &[first, second, a, b, c, d] = value.first_chunk()?;
    Guti::new(System::Eps, &[first << 2 | second >> 6, a, b, c, d])
}

/// Two bits of preamble, sixteen of AMF set and pointer, padding, the 5G-TMSI.
fn five_g_s_tmsi(value: &[u8]) -> Option<Guti> {
    let &[first, second, third, a, b, c, d] = value.first_chunk()?;
    Guti::new(System::FiveGs, &[first << 2 | second >> 6, second << 2 | third >> 6, a, b, c, d])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::hex;

    #[test]
    fn an_s1ap_initial_ue_message() {
        let octets = hex("000c40 15 00 0002  0008 00 04 80 012345  0060 00 06 3040 c0000001");
        let pdu = Pdu::decode(System::Eps, &octets).unwrap();
        assert_eq!((pdu.procedure, pdu.direction), (Procedure::Initial, Direction::Uplink));
        assert_eq!((pdu.ran_id, pdu.core_id), (Some(0x12345), None));
        assert_eq!(pdu.s_tmsi, Guti::new(System::Eps, &hex("c1 c0000001")));
    }

    #[test]
    fn an_ngap_release_complete_with_a_five_octet_id() {
        let octets = hex("202900 13 00 0002  000a 40 06 80 ff00000001  0055 40 02 00 07");
        let pdu = Pdu::decode(System::FiveGs, &octets).unwrap();
        assert_eq!((pdu.procedure, pdu.direction), (Procedure::Released, Direction::Uplink));
        assert_eq!((pdu.ran_id, pdu.core_id), (Some(7), Some(0xff_0000_0001)));
    }
}
