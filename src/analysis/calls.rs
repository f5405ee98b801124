//! Calls, circuit-switched and over SIP, against what their UE knows.

use super::Target;
use super::recent::Recent;
use crate::codec::carriers::sip::Message;
use crate::codec::nas::message::CallControl;
use crate::codec::{Category, Invite, Spanned};
use crate::ue::{FrameNumber, Knowledge, Sim, Store};

/// Where a calling UE has emergency numbers from, as far as the capture shows.
#[derive(Clone, Copy)]
pub struct CallersNumbers<'c> {
    /// `None` if its lists are unknown.
    pub store: Option<&'c Store>,
    pub sim: &'c Sim,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Domain {
    CircuitSwitched,
    Ims,
}

impl CallersNumbers<'_> {
    fn knowledge<T>(self, domain: Domain, question: impl FnOnce(Knowledge<'_>) -> T) -> T {
        let empty = Store::default();
        let store = self.store.unwrap_or(&empty);
        question(match domain {
            Domain::CircuitSwitched => Knowledge::circuit_switched(store, self.sim),
            Domain::Ims => Knowledge::ims(store, self.sim),
        })
    }

    /// `None` for a number that the UE has no reason to take for an emergency number.
    fn dials(self, domain: Domain, number: String) -> Option<Target> {
        let sources = self.knowledge(domain, |known| known.sources(&number));
        (!sources.is_empty()).then_some(Target::Number { number, sources })
    }
}

/// What a SETUP or an EMERGENCY SETUP calls, if that is an emergency number or service.
pub fn circuit_switched(
    message: CallControl<'_>,
    caller: Option<CallersNumbers<'_>>,
) -> Option<Spanned<Target>> {
    let domain = Domain::CircuitSwitched;
    match message {
        CallControl::Setup(Some(number)) => {
            Some(number.span.with(caller?.dials(domain, number.value.to_string())?))
        }
        CallControl::EmergencySetup(Spanned { value, span }) => {
            let fitting = |caller: CallersNumbers<'_>| {
                caller.knowledge(domain, |known| known.with_category(value))
            };
            let candidates = caller.map(fitting).unwrap_or_default();
            let is_ecall = value.bits() & !Category::LIST_MASK != 0;
            let needs_a_number = !is_ecall && value != Category::DEFAULT;
            Some(span.with(Target::Services {
                services: value.to_string(),
                unexplained: needs_a_number && has_known_lists(caller) && candidates.is_empty(),
                candidates,
                mixed_ecall: is_ecall && value.bits().count_ones() > 1,
            }))
        }
        _ => None,
    }
}

/// The same for an INVITE.
pub fn over_ims(invite: Invite, caller: Option<CallersNumbers<'_>>) -> Option<Target> {
    let tail = match invite {
        Invite::Number(number) => return caller?.dials(Domain::Ims, number),
        Invite::Sos(tail) => tail,
    };
    let fitting =
        |caller: CallersNumbers<'_>| caller.knowledge(Domain::Ims, |known| known.with_urn(&tail));
    let candidates = caller.map(fitting).unwrap_or_default();
    let needs_a_number = !tail.is_empty() && tail.split('.').next() != Some("ecall");
    Some(Target::Services {
        services: if tail.is_empty() { "default".into() } else { tail },
        unexplained: needs_a_number && has_known_lists(caller) && candidates.is_empty(),
        candidates,
        mixed_ecall: false,
    })
}

fn has_known_lists(caller: Option<CallersNumbers<'_>>) -> bool {
    caller.is_some_and(|caller| caller.store.is_some())
}

/// The frames of the latest INVITEs, by what a copy has in common with them.
#[derive(Debug, Default)]
pub struct Calls {
    frames: Recent<FrameNumber, 16_384>,
}

impl Calls {
    /// Whether an INVITE counts. A proxy's copy does only if the capture lacks the first hop.
    pub fn on_invite(&mut self, request: &Message<'_>, frame: FrameNumber) -> bool {
        if request.is_forwarded() {
            return self.frames.get_mut(request.first_host).is_none();
        }
        self.frames.remember(request.first_host, frame);
        true
    }

    /// The frame that had the same INVITE: a retransmission, or the same packet at a second tap.
    pub fn original_of(
        &mut self,
        request: &Message<'_>,
        frame: FrameNumber,
    ) -> Option<FrameNumber> {
        let call = (request.first_host, request.call_id);
        let of_call = self.frames.remember(call, frame);
        // A proxy may change the request line.
        let of_request = self.frames.remember((call, request.sequence, request.line), frame);
        if request.is_forwarded() { of_call } else { of_request }
            .filter(|_| !request.call_id.is_empty())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_call_is_unexplained_only_if_the_lists_are_known() {
        let empty = Store::default();
        let unexplained = [Some(&empty), None].map(|store| {
            let target = over_ims(
                Invite::Sos("gas".into()),
                Some(CallersNumbers { store, sim: Sim::unseen() }),
            );
            matches!(target, Some(Target::Services { unexplained: true, .. }))
        });
        assert_eq!(unexplained, [true, false]);
    }

    #[test]
    fn a_retransmitted_invite_leads_to_its_original() {
        let request = Message::decode(b"INVITE tel:112 SIP/2.0\nVia: SIP/2.0/UDP ue\nCall-ID: 1\n");
        let mut calls = Calls::default();
        assert_eq!([4, 5].map(|frame| calls.original_of(&request, frame)), [None, Some(4)]);
    }
}
