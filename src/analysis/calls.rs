//! Calls, circuit-switched and over SIP, against what their UE knows.

use std::collections::VecDeque;
use std::hash::{BuildHasher, Hash};
use std::net::IpAddr;

use foldhash::HashMap;
use foldhash::quality::FixedState;

use super::carriers::Handle;
use super::{Call, Judge, Matter, Target};
use crate::codec::carriers::sip::Request;
use crate::codec::{Category, Digits, Invite, Span, Spanned};
use crate::ue::{Accepts, Knowledge, Sim, Store, UeId};

/// How many marks of the latest INVITEs are kept to know their copies by.
const MOST_MARKS: usize = 16_384;

/// The frames of the latest INVITEs, by digests of what a copy has in common with them.
#[derive(Debug, Default)]
pub struct RecentCalls {
    frames: HashMap<u64, u32>,
    order: VecDeque<u64>,
}

impl RecentCalls {
    /// The frame that had this mark before. If none did, `frame` has it from now on.
    fn mark(&mut self, mark: impl Hash, frame: u32) -> Option<u32> {
        let digest = FixedState::default().hash_one(mark);
        if let Some(&earlier) = self.frames.get(&digest) {
            return Some(earlier);
        }
        if self.order.len() == MOST_MARKS {
            self.order.pop_front().map(|oldest| self.frames.remove(&oldest));
        }
        self.order.push_back(digest);
        self.frames.insert(digest, frame)
    }

    fn has(&self, mark: impl Hash) -> bool {
        self.frames.contains_key(&FixedState::default().hash_one(mark))
    }
}

/// What a UE knows when it dials.
type Knows = for<'a> fn(&'a Store, &'a Sim) -> Knowledge<'a>;
const CIRCUIT: Knows = |store, sim| Knowledge::circuit_switched(store, sim);
const IMS: Knows = |store, sim| Knowledge::ims(store, sim);

impl Judge<'_> {
    /// Asks what the UE knows. Also tells whether the capture shows its lists.
    fn ask<T>(
        &mut self,
        ue: UeId,
        knows: Knows,
        question: impl FnOnce(Knowledge<'_>) -> T,
    ) -> (T, bool) {
        let (has_card, accepts) = (self.has_card(ue), *self.known.registry.accepts(ue));
        let unknown = Store::default();
        let store =
            if accepts == Accepts::Missed { &unknown } else { self.known.registry.store(ue) };
        (question(knows(store, self.known.device.sim_if(has_card))), accepts == Accepts::Read)
    }

    fn call(&mut self, ue: Option<UeId>, span: Span, target: Target) -> Matter {
        Matter::Call(Box::new(Call { who: ue.map(|ue| self.who(ue)), span, target }))
    }

    /// `None` for a number that the UE has no reason to take for an emergency number.
    fn dialled(&mut self, ue: UeId, knows: Knows, number: String) -> Option<Target> {
        let (sources, _) = self.ask(ue, knows, |known| known.sources(&number));
        (!sources.is_empty()).then_some(Target::Number { number, sources })
    }

    /// An emergency call. `named` is false for one that needs no number to explain it.
    fn asked_for(
        &mut self,
        (ue, knows): (Option<UeId>, Knows),
        (services, named, mixed_ecall): (String, bool, bool),
        fitting: impl FnOnce(Knowledge<'_>) -> Vec<Box<str>>,
    ) -> Target {
        let (candidates, lists_known) =
            ue.map(|ue| self.ask(ue, knows, fitting)).unwrap_or_default();
        let unexplained = named && lists_known && candidates.is_empty();
        Target::Services { services, candidates, unexplained, mixed_ecall }
    }

    pub(super) fn setup(&mut self, ue: UeId, number: Spanned<Digits<'_>>) -> Option<Matter> {
        let target = self.dialled(ue, CIRCUIT, number.value.to_string())?;
        Some(self.call(Some(ue), number.span, target))
    }

    pub(super) fn emergency_setup(
        &mut self,
        ue: Option<UeId>,
        category: Spanned<Category>,
    ) -> Matter {
        let Spanned { value, span } = category;
        let is_ecall = value.bits() & !Category::LIST_MASK != 0;
        let asked = (
            value.to_string(),
            !is_ecall && value != Category::DEFAULT,
            is_ecall && value.bits().count_ones() > 1,
        );
        let target = self.asked_for((ue, CIRCUIT), asked, |known| known.with_category(value));
        self.call(ue, span, target)
    }

    pub(super) fn sip(&mut self, message: &[u8], source: Option<IpAddr>) -> Option<Matter> {
        if !message.starts_with(b"INVITE ") && !message.starts_with(b"REGISTER ") {
            return None;
        }
        let (request, frame) = (Request::decode(message), self.origin.frame);
        let forwarded = request.hops > 1;
        if let Some((imsi, source)) = request.registers().zip(source).filter(|_| !forwarded) {
            self.known.registry.register_from(source, imsi, frame);
        }
        let invite = Invite::decode(request.line).filter(|_| !request.is_within_dialog())?;
        // A proxy's copy counts only for a call whose first hop the capture does not show.
        if forwarded && self.known.calls.has(request.first_host) {
            return None;
        } else if !forwarded {
            self.known.calls.mark(request.first_host, frame);
        }

        let ue = if forwarded { None } else { self.caller(&request, source) };
        let target = match invite.value {
            Invite::Number(number) => self.dialled(ue?, IMS, number)?,
            Invite::Sos(tail) => {
                let named = !tail.is_empty() && tail.split('.').next() != Some("ecall");
                let services = if tail.is_empty() { "default".into() } else { tail.clone() };
                self.asked_for((ue, IMS), (services, named, false), |known| known.with_urn(&tail))
            }
        };
        // A retransmission, or the same packet at a second tap. A proxy may change the line.
        let calls = &mut self.known.calls;
        let of_call = calls.mark((request.first_host, request.call_id), frame);
        let of_request = calls
            .mark((request.first_host, request.call_id, request.sequence, request.line), frame);
        let earlier = if forwarded { of_call } else { of_request };
        Some(match earlier.filter(|_| !request.call_id.is_empty()) {
            Some(earlier) => Matter::Copy(earlier),
            None => self.call(ue, invite.span, target),
        })
    }

    /// The UE that holds the address, or else the only one that there is.
    fn caller(&mut self, request: &Request<'_>, source: Option<IpAddr>) -> Option<UeId> {
        let on_its_radio =
            matches!(self.handle(), Handle::Mac(_)).then(|| self.session().ue).flatten();
        let (registry, device) = (&mut self.known.registry, &self.known.device);
        let alone = self.settings.single_ue || !device.is_several && !device.has_company;
        let only = device.ue.filter(|&ue| alone && *registry.accepts(ue) != Accepts::None);
        if self.settings.single_ue {
            return only;
        }
        let ue = on_its_radio.or_else(|| registry.behind(source?)).or(only)?;
        // Several subscribers may be behind one address.
        let sender = request.sender().filter(|&imsi| registry.knows(imsi));
        sender.is_none_or(|imsi| registry.imsi(ue) == Some(imsi)).then_some(ue)
    }
}
