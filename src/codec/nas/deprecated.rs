//! The released view of a NAS message. The analysis itself uses [`NasMessage`].
#![allow(deprecated, reason = "released")]

use super::decode::Decoded;
use super::message::{CallControl, Claim, Mobility, NasMessage, Protocol, RegistrationType};
use super::outline::system_of;
use super::protection::Envelope;
use crate::codec::{AcceptKind, Category, Digits, Direction, Guti, Identity, Spanned, System};

/// What a plain MM, GMM, CC, EMM or 5GMM message means to us.
#[deprecated = "the plugin no longer uses it"]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Nas<'a> {
    /// A message for [`Accept::decode`](crate::codec::Accept::decode).
    Accept(AcceptKind),
    /// A request or response in which the UE may name itself.
    Request {
        /// Its identity.
        identity: Option<Identity>,
        /// The native GUTI that it sends beside a mapped one.
        additional: Option<Guti>,
        /// Whether it asks for an attach, or an initial or emergency registration.
        initial: bool,
    },
    /// A detach or deregistration because the UE is being switched off.
    SwitchOff(Option<Identity>),
    /// A new GUTI outside an accept.
    Reallocation(Guti),
    /// The UE's confirmation of a procedure that may have given it a new GUTI.
    Complete(System),
    /// A mobile's SETUP, with the called number.
    Setup(Spanned<Digits<'a>>),
    /// An EMERGENCY SETUP, with the category it asks for.
    EmergencySetup(Spanned<Category>),
}

impl<'a> Nas<'a> {
    /// Reads a plain message from its protocol discriminator on. `None` if it means nothing to us.
    pub fn decode(message: &'a [u8], direction: Direction) -> Option<Self> {
        let system = system_of(message);
        if system.is_some_and(|system| Envelope::decode(system, message) != Envelope::Plain) {
            return None;
        }
        match Decoded::new(system, message, direction).message {
            NasMessage::Mobility(protocol, message) => Self::mobility(protocol, message),
            NasMessage::CallControl(_, CallControl::Setup(number)) => number.map(Self::Setup),
            NasMessage::CallControl(_, CallControl::EmergencySetup(category)) => {
                Some(Self::EmergencySetup(category))
            }
            _ => None,
        }
    }

    fn mobility(protocol: Protocol, message: Mobility) -> Option<Self> {
        let names = |claim| match (protocol.system(), claim) {
            (Some(_), Some(Claim::Identity(identity, additional))) => (Some(identity), additional),
            _ => (None, None),
        };
        let request = |claim, initial| {
            let (identity, additional) = names(claim);
            Self::Request { identity, additional, initial }
        };
        Some(match (protocol, message) {
            (_, Mobility::Accept(kind)) => Self::Accept(kind),
            (_, Mobility::Detach(detach)) if detach.switch_off => {
                Self::SwitchOff(names(detach.claim).0)
            }
            (Protocol::Gmm, _) => return None,
            (_, Mobility::RegistrationRequest(own)) => {
                request(own.claim, own.kind != RegistrationType::Update)
            }
            (Protocol::Mm, _) => return None,
            (_, Mobility::Detach(detach)) if detach.by_ue => request(detach.claim, false),
            (
                _,
                Mobility::IdentityResponse(claim) | Mobility::ServiceRequest(_, claim @ Some(_)),
            ) => request(claim, false),
            (_, Mobility::GutiReallocation(guti)) => Self::Reallocation(guti),
            (_, Mobility::RegistrationComplete | Mobility::ReallocationComplete) => {
                Self::Complete(protocol.system()?)
            }
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::hex;

    const GUTI: &str = "62f210 800101 c0000001";

    fn switches_off(message: &str, direction: Direction) -> bool {
        matches!(Nas::decode(&hex(message), direction), Some(Nas::SwitchOff(_)))
    }

    fn dialled(message: &str, direction: Direction) -> Option<String> {
        match Nas::decode(&hex(message), direction)? {
            Nas::Setup(number) => Some(number.value.to_string()),
            _ => None,
        }
    }

    #[test]
    fn switch_off_in_all_four_protocols() {
        for message in [
            "0541 57 05f400000001".to_string(),
            "0805 09".into(),
            format!("0745 09 0b f6 {GUTI}"),
            format!("7e0045 09 000b f2 {GUTI}"),
        ] {
            assert!(switches_off(&message, Direction::Unknown), "{message}");
        }
    }

    #[test]
    fn other_detaches_are_no_switch_off() {
        assert!(!switches_off(&format!("0745 01 0b f6 {GUTI}"), Direction::Uplink));
        assert!(!switches_off("0745 09 5302", Direction::Unknown));
        assert!(!switches_off("0805 09", Direction::Downlink));
        assert!(!switches_off("7e0047 09", Direction::Downlink));
        assert!(!switches_off("7e004c 09 0007 f4 0101 c0000001", Direction::Uplink));
    }

    #[test]
    fn the_additional_guti_is_found_behind_fixed_length_ies() {
        let message =
            hex(&format!("0748 00 0b f6 {GUTI} 19 505050 50 0b f6 62f210 800101 c0000002"));
        let Some(Nas::Request { additional, .. }) = Nas::decode(&message, Direction::Uplink) else {
            panic!("a TAU request is a request");
        };
        assert_eq!(additional, Guti::new(System::Eps, &hex("62f210 800101 c0000002")));
    }

    #[test]
    fn only_a_mobiles_setup_dials() {
        let setup = "0345 0401a0 5e03 8111f2";
        assert_eq!(dialled(setup, Direction::Uplink).as_deref(), Some("112"));
        assert_eq!(dialled(setup, Direction::Unknown).as_deref(), Some("112"));
        assert_eq!(dialled("7388 05 5e03 8111f2", Direction::Uplink).as_deref(), Some("112"));
        assert_eq!(dialled(setup, Direction::Downlink), None);
        assert_eq!(dialled("0305 5c03 8121f3 5e03 8111f2", Direction::Unknown), None);
        assert_eq!(dialled("0305 5e03 9111f2", Direction::Uplink), None);
    }
}
