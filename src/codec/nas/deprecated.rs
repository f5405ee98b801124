//! The NAS messages that bear on what a UE holds, who it is and what it dials.

use super::ie::Framing;
use crate::codec::wire::reader::Reader;
use crate::codec::{
    AcceptKind, Category, Digits, Direction, Guti, Identity, Span, Spanned, System,
};

/// What a plain MM, GMM, CC, EMM or 5GMM message means to us.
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

/// The TV IEs of ATTACH REQUEST and TRACKING AREA UPDATE REQUEST (TS 24.301 8.2.4, 8.2.29).
const EMM_REQUEST: Framing =
    Framing::eps(&[(0x19, 4), (0x55, 5), (0x52, 6), (0x5c, 3), (0x13, 6), (0x17, 2)]);
/// The TV IEs of REGISTRATION REQUEST (TS 24.501 8.2.6).
const REGISTRATION_REQUEST: Framing = Framing::five_gs(&[(0x52, 7)]);
/// The TV IEs of SETUP (TS 24.008 9.3.23).
const CALL_CONTROL: Framing = Framing::gsm(&[(0x34, 2)]);
/// In the detach and de-registration types (TS 24.008 10.5.5.5, TS 24.301 9.9.3.7,
/// TS 24.501 9.11.3.20). The network's detach type has a spare bit here.
const SWITCH_OFF: u8 = 0x08;

impl<'a> Nas<'a> {
    /// Reads a plain message from its protocol discriminator on. `None` if it means nothing to us.
    pub fn decode(message: &'a [u8], direction: Direction) -> Option<Self> {
        let body = |header| Reader::new(message, header, message.len());
        // TS 24.007 11.2.3.2.3: MM and CC keep a sequence number in bits 7 and 8 of the type.
        match *message {
            [0x7e, plain, ..] if plain & 0xf == 0 => Self::decode_inner(message, direction),
            [0x07, kind, ..] => Self::emm(kind, body(2)),
            // TS 24.007 11.2.3.1.3: transaction identifier 7 announces an extension octet.
            [0x73, _, kind, ..] => Self::call_control(kind & 0x3f, body(3), direction),
            [0x73, ..] => None,
            [first, kind, ..] => match first & 0xf {
                0x5 => Self::mm(kind & 0x3f, body(2)),
                0x8 => Self::gmm(kind, body(2), direction),
                // A set TI flag marks the side that did not begin the call.
                0x3 if first & 0x80 == 0 => Self::call_control(kind & 0x3f, body(2), direction),
                _ => None,
            },
            _ => None,
        }
    }

    /// The same for a message that is known to be plain. An old free5GC repeats the security
    /// header type in it, and phones take that.
    pub(crate) fn decode_inner(message: &'a [u8], direction: Direction) -> Option<Self> {
        match *message {
            [0x7e, _, kind, ..] => Self::five_gmm(kind, Reader::new(message, 3, message.len())),
            [0x7e, ..] => None,
            _ => Self::decode(message, direction),
        }
    }

    fn request(identity: Option<Identity>, additional: Option<Guti>, initial: bool) -> Self {
        Self::Request { identity, additional, initial }
    }

    /// TS 24.008 table 10.2.
    fn mm(kind: u8, mut body: Reader<'a>) -> Option<Self> {
        Some(match kind {
            0x01 => Self::SwitchOff(None),
            0x02 => Self::Accept(AcceptKind::LocationUpdating),
            // TS 24.008 10.5.3.5: location updating type 2 is an IMSI attach.
            0x08 => Self::request(None, None, body.octet().ok()?.value & 3 == 2),
            _ => return None,
        })
    }

    /// TS 24.008 table 10.4.
    fn gmm(kind: u8, mut body: Reader<'a>, direction: Direction) -> Option<Self> {
        match kind {
            0x02 => Some(Self::Accept(AcceptKind::GmmAttach)),
            0x09 => Some(Self::Accept(AcceptKind::RoutingAreaUpdate)),
            0x05 => {
                let switch_off = body.octet().ok()?.value & SWITCH_OFF != 0;
                // TS 24.008 9.4.5: only the UE's has a P-TMSI, only the network's a cause.
                let from_ue = match body.rest().first() {
                    Some(0x18) => true,
                    Some(0x25) => false,
                    _ => direction != Direction::Downlink,
                };
                (switch_off && from_ue).then_some(Self::SwitchOff(None))
            }
            _ => None,
        }
    }

    /// TS 24.301 table 9.8.1.
    fn emm(kind: u8, mut body: Reader<'a>) -> Option<Self> {
        let identity = |value: Spanned<&[u8]>| Identity::decode(System::Eps, value.value);
        let guti = |value: Spanned<&[u8]>| Guti::decode(System::Eps, value.value);
        Some(match kind {
            0x42 => Self::Accept(AcceptKind::EmmAttach),
            0x49 => Self::Accept(AcceptKind::TrackingAreaUpdate),
            0x41 | 0x48 => {
                let attach = kind == 0x41;
                body.octet().ok()?;
                let own = identity(body.prefixed(1).ok()?);
                // An attach request goes on with UE network capability and ESM message container.
                let at_ies = !attach || body.prefixed(1).and_then(|_| body.prefixed(2)).is_ok();
                let additional = EMM_REQUEST.find(body, 0x50).filter(|_| at_ies).and_then(guti);
                Self::request(own, additional, attach)
            }
            0x45 => {
                let switch_off = body.octet().ok()?.value & SWITCH_OFF != 0;
                // TS 24.301 8.2.11: only the UE's DETACH REQUEST goes on with an identity.
                body.rest().first().filter(|length| (4..=11).contains(*length))?;
                Self::detach(switch_off, body.prefixed(1).ok().and_then(identity))
            }
            0x56 => Self::request(identity(body.prefixed(1).ok()?), None, false),
            0x50 => Self::Reallocation(guti(body.prefixed(1).ok()?)?),
            0x43 | 0x4a | 0x51 => Self::Complete(System::Eps),
            _ => return None,
        })
    }

    /// TS 24.501 table 9.7.1.
    fn five_gmm(kind: u8, mut body: Reader<'a>) -> Option<Self> {
        let identity =
            |body: &mut Reader<'_>| Identity::decode(System::FiveGs, body.prefixed(2).ok()?.value);
        let guti_ie =
            |framing: Framing, body| Guti::decode(System::FiveGs, framing.find(body, 0x77)?.value);
        Some(match kind {
            0x42 => Self::Accept(AcceptKind::Registration),
            0x41 => {
                // TS 24.501 9.11.3.7: initial, emergency, onboarding, disaster roaming initial.
                let initial = matches!(body.octet().ok()?.value & 7, 1 | 4 | 5 | 7);
                let own = identity(&mut body);
                Self::request(own, guti_ie(REGISTRATION_REQUEST, body), initial)
            }
            0x45 | 0x4c => {
                let switch_off = body.octet().ok()?.value & SWITCH_OFF != 0 && kind == 0x45;
                Self::detach(switch_off, identity(&mut body))
            }
            0x5c => Self::request(identity(&mut body), None, false),
            // The GUTI precedes the TV IEs of CONFIGURATION UPDATE COMMAND (TS 24.501 8.2.19).
            0x54 => Self::Reallocation(guti_ie(Framing::five_gs(&[(0x46, 2), (0x47, 8)]), body)?),
            0x43 | 0x55 => Self::Complete(System::FiveGs),
            _ => return None,
        })
    }

    fn detach(switch_off: bool, identity: Option<Identity>) -> Self {
        if switch_off { Self::SwitchOff(identity) } else { Self::request(identity, None, false) }
    }

    /// TS 24.008 table 10.3.
    fn call_control(kind: u8, body: Reader<'a>, direction: Direction) -> Option<Self> {
        match kind {
            0x05 => {
                // TS 24.008 9.3.23.1: progress, signal, calling and redirecting party, priority
                // and alert are in the network's SETUP only.
                let networks = |iei| matches!(iei, 0x1e | 0x34 | 0x5c | 0x74 | 0x80..=0x8f | 0x19);
                let from_ue = match direction {
                    Direction::Unknown => {
                        !CALL_CONTROL.values(body.clone()).any(|ie| networks(ie.0))
                    }
                    known => known == Direction::Uplink,
                };
                let called = CALL_CONTROL.find(body, 0x5e).filter(|_| from_ue)?;
                // TS 24.008 10.5.4.7: +112 is an international number, not 112.
                let (_, digits) = called.value.split_first().filter(|(t, _)| *t >> 4 & 7 != 1)?;
                let span = Span::new(called.span.start() + 1, called.span.end());
                Some(Self::Setup(span.with(Digits::decode(digits)?)))
            }
            0x0e => {
                let none = Span::octet(body.at() - 1).with(Category::DEFAULT);
                let asked = CALL_CONTROL.find(body, 0x2e);
                let asked = asked.and_then(|ie| Some(ie.span.with(*ie.value.first()?)));
                Some(Self::EmergencySetup(asked.map_or(none, |ie| ie.map(Category::from_bits))))
            }
            _ => None,
        }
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
