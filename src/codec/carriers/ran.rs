//! The top level of S1AP (TS 36.413) and NGAP (TS 38.413) PDUs: whose connection they concern.

use super::event::RadioEvent;
use super::names::{ngap, s1ap};
use super::per::{Outline, PduKind, integer, is_first_choice};
use crate::codec::cause::Cause;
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
    /// Whether the user location is a cell of E-UTRA.
    pub(crate) is_eutra: bool,
    pub(crate) event: Option<RadioEvent>,
}

/// A procedure's code, the direction of its initiating message, and what that message and its
/// successful outcome do to a connection.
pub(super) type ElementaryProcedure = (u8, Direction, Procedure, Procedure);

const S1AP: &[ElementaryProcedure] = {
    use {Direction::*, Procedure::*, s1ap::*};
    &[
        (HANDOVER_PREPARATION, Uplink, HandoverRequired, Other),
        (HANDOVER_RESOURCE_ALLOCATION, Downlink, HandoverRequest, HandoverAcknowledge),
        (HANDOVER_NOTIFICATION, Uplink, HandoverNotify, Other),
        (PATH_SWITCH_REQUEST, Uplink, PathSwitch, PathSwitchAcknowledge),
        (E_RAB_SETUP, Downlink, Other, Other),
        (E_RAB_MODIFY, Downlink, Other, Other),
        (E_RAB_RELEASE, Downlink, Other, Other),
        (INITIAL_CONTEXT_SETUP, Downlink, Other, Other),
        (DOWNLINK_NAS_TRANSPORT, Downlink, Other, Other),
        (INITIAL_UE_MESSAGE, Uplink, Initial, Other),
        (UPLINK_NAS_TRANSPORT, Uplink, Other, Other),
        (S1_SETUP, Uplink, Restart, Restart),
        (UE_CONTEXT_RELEASE, Downlink, Released, Released),
    ]
};

const NGAP: &[ElementaryProcedure] = {
    use {Direction::*, Procedure::*, ngap::*};
    &[
        (DOWNLINK_NAS_TRANSPORT, Downlink, Other, Other),
        (HANDOVER_NOTIFICATION, Uplink, HandoverNotify, Other),
        (HANDOVER_PREPARATION, Uplink, HandoverRequired, Other),
        (HANDOVER_RESOURCE_ALLOCATION, Downlink, HandoverRequest, HandoverAcknowledge),
        (INITIAL_CONTEXT_SETUP, Downlink, Other, Other),
        (INITIAL_UE_MESSAGE, Uplink, Initial, Other),
        (NG_SETUP, Uplink, Restart, Restart),
        (PATH_SWITCH_REQUEST, Uplink, PathSwitch, PathSwitchAcknowledge),
        (PDU_SESSION_MODIFY, Downlink, Other, Other),
        (PDU_SESSION_RELEASE, Downlink, Other, Other),
        (PDU_SESSION_SETUP, Downlink, Other, Other),
        (UE_CONTEXT_RELEASE, Downlink, Released, Released),
        (UPLINK_NAS_TRANSPORT, Uplink, Other, Other),
    ]
};

impl<'a> Pdu<'a> {
    /// Reads a PDU as far as `octets` go. `None` if they do not begin like one.
    pub fn decode(system: System, octets: &'a [u8]) -> Option<Self> {
        let outline = Outline::decode(octets)?;
        let (procedures, non_delivery) = match system {
            System::Eps => (S1AP, s1ap::NAS_NON_DELIVERY_INDICATION),
            System::FiveGs => (NGAP, ngap::NAS_NON_DELIVERY_INDICATION),
        };
        let mut pdu = Self::of(system, procedures, outline.code, outline.kind);
        pdu.undelivered = outline.code == non_delivery;
        pdu.event = match outline.kind {
            PduKind::Initiating => event_of(system, outline.code),
            PduKind::Successful => None,
            PduKind::Other => failure_of(system, outline.code),
        };
        for (id, value) in outline.ies() {
            pdu.read(id, value);
        }
        Some(pdu)
    }

    /// A PDU whose IEs are yet to be read.
    pub(super) fn of(
        system: System,
        procedures: &[ElementaryProcedure],
        code: u8,
        kind: PduKind,
    ) -> Self {
        let (procedure, direction) = match (procedures.iter().find(|row| row.0 == code), kind) {
            (None, _) => (Procedure::Other, Direction::Unknown),
            (Some(&(_, way, initiating, _)), PduKind::Initiating) => (initiating, way),
            (Some(&(_, way, _, successful)), PduKind::Successful) => (successful, way.opposite()),
            (Some(&(_, way, ..)), PduKind::Other) => (Procedure::Other, way.opposite()),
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
            is_eutra: false,
            event: None,
        }
    }

    fn read(&mut self, id: usize, value: &'a [u8]) {
        use System::{Eps, FiveGs};
        // A core id has up to four octets in S1AP and five in NGAP.
        let core_bits = if self.system == Eps { 2 } else { 3 };
        let core_id = || integer(&mut Reader::whole(value), 0, core_bits);
        let ran_id = |reader: &mut Reader<'_>| integer(reader, 0, 2).map(|id| id as u32);
        match (self.system, id) {
            (Eps, s1ap::ENB_UE_ID) | (FiveGs, ngap::RAN_UE_ID) => {
                self.ran_id = ran_id(&mut Reader::whole(value))
            }
            (Eps, s1ap::MME_UE_ID | s1ap::SOURCE_MME_UE_ID)
            | (FiveGs, ngap::AMF_UE_ID | ngap::SOURCE_AMF_UE_ID) => self.core_id = core_id(),
            (FiveGs, ngap::NEW_AMF_UE_ID) => self.new_core_id = core_id(),
            // Two bits choose the pair of ids, with two more of preamble, or the core's alone.
            (Eps, s1ap::UE_IDS) | (FiveGs, ngap::UE_IDS) => {
                let pair = is_first_choice(value);
                let mut reader = Reader::whole(value);
                self.core_id = integer(&mut reader, if pair { 4 } else { 2 }, core_bits);
                self.ran_id = ran_id(&mut reader).filter(|_| pair);
            }
            (Eps, s1ap::S_TMSI) => self.s_tmsi = s_tmsi(value),
            (FiveGs, ngap::S_TMSI) => self.s_tmsi = five_g_s_tmsi(value),
            (Eps, s1ap::SOURCE_TO_TARGET_CONTAINER)
            | (FiveGs, ngap::SOURCE_TO_TARGET_CONTAINER) => self.container = Some(value),
            // Its first choice is the whole interface.
            (Eps, s1ap::RESET_TYPE) | (FiveGs, ngap::RESET_TYPE) if is_first_choice(value) => {
                self.procedure = Procedure::Restart;
            }
            // Its only value is ues-retained.
            (Eps, s1ap::UE_RETENTION) | (FiveGs, ngap::UE_RETENTION) => {
                self.procedure = Procedure::Other
            }
            // Its first value is `emergency`.
            (Eps, s1ap::RRC_ESTABLISHMENT_CAUSE) | (FiveGs, ngap::RRC_ESTABLISHMENT_CAUSE) => {
                self.event = (value == [0]).then_some(RadioEvent::EmergencyEstablishment);
            }
            (Eps, s1ap::CS_FALLBACK_INDICATOR) | (FiveGs, ngap::EMERGENCY_FALLBACK_INDICATOR) => {
                self.event = Some(RadioEvent::FallbackIndicator)
            }
            (Eps, s1ap::CAUSE) | (FiveGs, ngap::CAUSE) => {
                if let Some(cause) = self.event.as_mut().and_then(RadioEvent::cause_mut) {
                    *cause = Cause::decode_ran(self.system, value);
                }
            }
            (Eps, s1ap::FAILED_BEARERS | s1ap::FAILED_CONTEXT_BEARERS)
            | (FiveGs, ngap::FAILED_SESSIONS | ngap::FAILED_CONTEXT_SESSIONS) => {
                self.event = RadioEvent::bearer_failure(self.system, value)
            }
            (Eps, s1ap::TAI) => self.serving = value.get(1..).and_then(Plmn::decode_ran),
            (FiveGs, ngap::USER_LOCATION) => self.read_user_location(value),
            _ => {}
        }
    }

    /// TS 38.413 9.3.1.16: E-UTRA and NR have a cell identity, of 28 and 36 bits, before the TAI.
    /// Every other choice is a gateway of non-3GPP access.
    fn read_user_location(&mut self, value: &[u8]) {
        let Some(choice) = value.first().map(|first| usize::from(first >> 6)) else { return };
        self.access = Some(if choice < 2 { Access::ThreeGpp } else { Access::Non3gpp });
        self.is_eutra = choice == 0;
        self.serving = value.get(8 + choice..).filter(|_| choice < 2).and_then(Plmn::decode_ran);
    }
}

/// The event of a procedure's initiating message, before its IEs are read.
fn event_of(system: System, code: u8) -> Option<RadioEvent> {
    use System::{Eps, FiveGs};
    Some(match (system, code) {
        (Eps, s1ap::INITIAL_CONTEXT_SETUP) | (FiveGs, ngap::INITIAL_CONTEXT_SETUP) => {
            RadioEvent::ContextSetup
        }
        (Eps, s1ap::HANDOVER_PREPARATION) | (FiveGs, ngap::HANDOVER_PREPARATION) => {
            RadioEvent::HandoverRequired
        }
        (Eps, s1ap::REROUTE_NAS_REQUEST) | (FiveGs, ngap::REROUTE_NAS_REQUEST) => {
            RadioEvent::Reroute
        }
        (Eps, s1ap::UE_CONTEXT_RELEASE_REQUEST) | (FiveGs, ngap::UE_CONTEXT_RELEASE_REQUEST) => {
            RadioEvent::ReleaseRequest(None)
        }
        (Eps, s1ap::UE_CONTEXT_RELEASE) | (FiveGs, ngap::UE_CONTEXT_RELEASE) => {
            RadioEvent::ReleaseCommand(None)
        }
        _ => return None,
    })
}

/// The event of a procedure's unsuccessful outcome.
fn failure_of(system: System, code: u8) -> Option<RadioEvent> {
    use System::{Eps, FiveGs};
    match (system, code) {
        (Eps, s1ap::INITIAL_CONTEXT_SETUP) | (FiveGs, ngap::INITIAL_CONTEXT_SETUP) => {
            Some(RadioEvent::SetupFailure(None))
        }
        (Eps, s1ap::UE_CONTEXT_MODIFICATION) | (FiveGs, ngap::UE_CONTEXT_MODIFICATION) => {
            Some(RadioEvent::ModificationFailure(None))
        }
        _ => None,
    }
}

/// Whether `pdu` returns a whole INITIAL UE MESSAGE to the base station, which is then no new one.
#[cfg(feature = "plugin")]
pub(crate) fn is_reroute(system: System, pdu: &[u8]) -> bool {
    super::per::procedure_code(pdu).and_then(|code| event_of(system, code))
        == Some(RadioEvent::Reroute)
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
