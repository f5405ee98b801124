//! The names and addresses that NAS messages give a UE and take away.

use super::{ConnectionId, Identities};
use crate::analysis::UeId;
use crate::codec::nas::decode::Decoded;
use crate::codec::nas::legacy::{Domain, MobileIdentity, Tmsi, TmsiAllocation, TmsiClaim};
use crate::codec::nas::message::{
    Claim, Detach, DetachedFrom, Mobility, NasMessage, Protocol, Session,
};
use crate::codec::{Accept, AcceptKind, Access, Direction, Guti, System};

impl Identities {
    pub fn on_message(&mut self, message: &NasMessage<'_>) {
        self.log_mut().direction.on_message(message);
        use Mobility::{RegistrationRequest, ServiceRequest};
        if self.connection_id().is_reused_without_release() {
            let may_open = matches!(
                message,
                NasMessage::Mobility(_, RegistrationRequest(_) | ServiceRequest(..))
            );
            self.connection().on_message(may_open);
        }
        match *message {
            NasMessage::Mobility(protocol, message) => self.on_mobility(protocol, message),
            NasMessage::Session(_, message) => self.on_session(None, message),
            NasMessage::PagingResponse(claim) => self.on_claim(Some(claim)),
            NasMessage::CallControl(..)
            | NasMessage::CipheringModeCommand
            | NasMessage::ChannelRelease
            | NasMessage::IdentityRequest(_)
            | NasMessage::SessionRefusal(..)
            | NasMessage::Other => {}
        }
    }

    /// Follows an accept that the UE takes.
    pub fn on_accept(&mut self, ue: UeId, accept: &Accept<'_>) {
        accept.tmsi_allocations().for_each(|allocation| self.on_tmsi_allocation(allocation));
        match (self.radio_of(ue).is_some(), self.connection_id()) {
            (true, ConnectionId::PhoneLog(_)) => return,
            (true, _) => {}
            (false, ConnectionId::Mac(_)) => {
                self.set_ue(ue);
                self.log_mut().phones.on_mac_accept(ue);
            }
            (false, _) => self.log_mut().phones.on_network_accept(),
        }
        if let Some(guti) = accept.guti {
            self.on_new_guti(ue, guti);
        }
        if accept.kind == AcceptKind::EmmAttach {
            self.directory.detach(ue, Some(Access::ThreeGpp), self.origin.frame);
            let esm = Decoded::new(Some(System::Eps), accept.esm, Direction::Downlink);
            if let NasMessage::Session(_, message) = esm.message {
                self.on_session(Some(ue), message);
            }
        }
    }

    fn on_mobility(&mut self, protocol: Protocol, message: Mobility) {
        use Mobility::*;
        match message {
            RegistrationRequest(request) => {
                self.on_claim(request.claim);
                if self.pdu.is_none() && self.find_or_add_ue().is_some() {
                    self.log_mut().sim_may_change = false;
                    if protocol == Protocol::Mm {
                        self.log_mut().gsm_air.hears_update_elsewhere();
                    }
                }
            }
            Accept(AcceptKind::LocationUpdating) => {
                let is_logged = matches!(self.connection_id(), ConnectionId::PhoneLog(_));
                if is_logged && self.log_mut().gsm_air.hears_update_elsewhere() {
                    self.on_second_phone();
                }
            }
            IdentityResponse(claim) | ServiceRequest(_, claim) => self.on_claim(claim),
            GutiReallocation(guti) => {
                if let Some(ue) = self.find_or_add_ue() {
                    self.on_new_guti(ue, guti);
                }
            }
            TmsiReallocation(allocation) => self.on_tmsi_allocation(allocation),
            RegistrationComplete | ReallocationComplete => self.on_confirmation(protocol),
            RegistrationReject(..) | AuthenticationReject => self.end_connection(),
            Detach(detach) => self.on_detach(detach),
            Accept(_)
            | AuthenticationRequest(_)
            | SecurityModeCommand(_)
            | SecurityModeComplete => {}
            ServiceAccept | ServiceReject(_) | ServiceAbort | Abort(_) => {}
        }
    }

    /// `known` is the UE, if it has been found already.
    fn on_session(&mut self, known: Option<UeId>, message: Session) {
        let (session, addresses) = match message {
            Session::Accept(Some(opened)) => opened,
            Session::Release(session) => (session, [None; 2]),
            Session::Request(_)
            | Session::Confirmation
            | Session::Accept(None)
            | Session::Reject(_) => return,
        };
        let Some(ue) = known.or_else(|| self.find_or_add_ue()) else { return };
        let access = self.connection().access.unwrap_or_default();
        self.directory.follow_session(ue, session, addresses, access, self.origin.frame);
    }

    fn on_detach(&mut self, detach: Detach) {
        self.on_claim(detach.claim);
        let Some(ue) = self.find_or_add_ue() else { return };
        let access = match detach.from {
            _ if detach.switch_off => {
                self.log_mut().sim_may_change |= self.is_logged_phones();
                self.end_connection();
                None
            }
            DetachedFrom::CircuitDomain => return,
            DetachedFrom::Access(access) => Some(access),
            DetachedFrom::BothAccesses => None,
        };
        self.directory.detach(ue, access, self.origin.frame);
    }

    fn end_connection(&mut self) {
        if let Some(pdu) = &mut self.pdu {
            pdu.ends_connection = true;
        }
    }

    fn on_claim(&mut self, claim: Option<Claim>) {
        match claim {
            Some(Claim::Identity(identity, additional)) => self.identify(identity, additional),
            Some(Claim::Tmsi(claim)) => self.on_tmsi_claim(claim),
            None => {}
        }
    }

    fn on_tmsi_claim(&mut self, claim: TmsiClaim) {
        let Some(pdu) = self.pdu.filter(|_| !self.single_ue) else {
            if self.log_mut().gsm_air.hears_foreign_tmsi(claim) && !self.log().sim_may_change {
                self.on_second_phone();
            }
            return;
        };
        if let Some((value, area)) = claim.value.or(pdu.tmsi_in_tlli).zip(claim.area.or(pdu.area)) {
            self.identify_tmsi(Tmsi::new(claim.domain, area, value), claim.signature);
        }
    }

    fn on_new_guti(&mut self, ue: UeId, guti: Guti) {
        if !self.is_logged_phones() {
            self.directory.assign(ue, guti, self.node());
        }
    }

    fn on_tmsi_allocation(&mut self, allocation: TmsiAllocation) {
        let Some(pdu) = self.pdu.filter(|_| !self.single_ue) else {
            return self.log_mut().gsm_air.on_tmsi_allocation(allocation);
        };
        let Some(ue) = self.find_or_add_ue() else { return };
        let value = match (allocation.name, self.connection().claimed_tmsi) {
            (Some(MobileIdentity::Temporary(value)), _) | (None, Some(value)) => value,
            (Some(MobileIdentity::Imsi(_)), _) => {
                return self.directory.withdraw_tmsis(ue, allocation.domain);
            }
            (None, None) => return,
        };
        self.directory.assign_tmsi(ue, Tmsi::new(allocation.domain, allocation.area, value));
        if let (ConnectionId::Gb(key), Domain::Packet) = (pdu.connection, allocation.domain) {
            self.carriers.gb.on_new_tmsi(key, value);
        }
    }

    /// The UE has confirmed a procedure that may have given it a new temporary identity.
    fn on_confirmation(&mut self, protocol: Protocol) {
        let Some(ue) = self.find_or_add_ue() else { return };
        match protocol {
            Protocol::Mm => self.directory.confirm_tmsi(ue, Domain::Circuit),
            Protocol::Gmm => self.directory.confirm_tmsi(ue, Domain::Packet),
            Protocol::Emm => self.directory.confirm(ue, System::Eps),
            Protocol::FiveGmm => self.directory.confirm(ue, System::FiveGs),
        }
    }
}
