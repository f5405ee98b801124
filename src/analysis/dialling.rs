//! What a call dials or asks for, against the numbers that its UE knows.

use super::calls::SipMessage;
use super::{Dialling, ExpertItem, Settings, Target};
use crate::codec::carriers::sip::{self, uri};
use crate::codec::nas::message::CallControl;
use crate::codec::{Category, FindingKind, Invite, Spanned};
use crate::report::Domain;
use crate::ue::{KnownNumbers, Sim, Store};

/// The emergency numbers that a calling UE knows, as far as the capture shows.
#[derive(Clone, Copy)]
pub struct CallersNumbers<'c> {
    /// `None` if its lists are unknown.
    pub store: Option<&'c Store>,
    pub sim: &'c Sim,
}

impl CallersNumbers<'_> {
    /// The numbers that every UE knows: 112 and 911.
    pub fn of_any_ue() -> Self {
        Self { store: None, sim: Sim::unseen() }
    }

    fn with_known_numbers<T>(
        self,
        domain: Domain,
        question: impl FnOnce(KnownNumbers<'_>) -> T,
    ) -> T {
        let empty = Store::default();
        let store = self.store.unwrap_or(&empty);
        question(match domain {
            Domain::CircuitSwitched => KnownNumbers::circuit_switched(store, self.sim),
            Domain::Ims => KnownNumbers::ims(store, self.sim),
        })
    }
}

/// The numbers that make a call an emergency call.
#[derive(Clone, Copy)]
pub struct Numbers<'n> {
    /// `None` unless the caller is known to be a UE.
    pub callers: Option<CallersNumbers<'n>>,
    pub settings: &'n Settings,
}

impl Numbers<'_> {
    /// `None` for a number that is no emergency number.
    fn dials(self, domain: Domain, number: String) -> Option<Target> {
        let sources_of = |caller: CallersNumbers<'_>| {
            caller.with_known_numbers(domain, |known| known.sources(&number))
        };
        let sources = self.callers.map(sources_of).unwrap_or_default();
        (!sources.is_empty() || self.settings.is_emergency_number(&number))
            .then_some(Target::Number { number: number.into(), sources: sources.into() })
    }
}

/// What a SETUP or an EMERGENCY SETUP calls, if that is an emergency number or service.
pub fn circuit_switched(message: CallControl<'_>, numbers: Numbers<'_>) -> Option<Spanned<Target>> {
    let (domain, caller) = (Domain::CircuitSwitched, numbers.callers);
    match message {
        CallControl::Setup(Some(number)) => {
            Some(number.span.with(numbers.dials(domain, number.value.to_string())?))
        }
        CallControl::EmergencySetup(Spanned { value, span }) => {
            let fitting = |caller: CallersNumbers<'_>| {
                caller.with_known_numbers(domain, |known| known.with_category(value))
            };
            let candidates = caller.map(fitting).unwrap_or_default();
            let is_ecall = value.bits() & !Category::LIST_MASK != 0;
            let needs_a_number = !is_ecall && value != Category::DEFAULT;
            Some(span.with(Target::Services {
                services: value.to_string().into(),
                unexplained: needs_a_number && has_known_lists(caller) && candidates.is_empty(),
                candidates: candidates.into(),
                mixed_ecall: is_ecall && value.bits().count_ones() > 1,
                is_test: false,
                is_malformed: false,
            }))
        }
        _ => None,
    }
}

/// What an initial INVITE calls, if it is an emergency call. This is the only place that decides so.
pub fn classify(invite: &sip::Message<'_>, numbers: Numbers<'_>) -> Option<Target> {
    let uri = uri::request_uri(invite.line)?.value;
    let by_priority = || match SipMessage::user_of(uri) {
        Some(user) => Target::Prioritised { user: user.into() },
        None => service(String::new(), false, numbers.callers),
    };
    let target = of_uri(uri, numbers).or_else(|| invite.has_emergency_priority().then(by_priority));
    target.filter(|_| names_a_service(uri) || !invite.is_psap_callback())
}

/// What a URI calls, if that is an emergency number or service.
pub fn of_uri(uri: &[u8], numbers: Numbers<'_>) -> Option<Target> {
    if let Some(Invite::Number(number)) = Invite::of_uri(uri) {
        return numbers.dials(Domain::Ims, number);
    }
    of_service_urn(uri, numbers.callers).or_else(|| {
        let is_named = || matches!(uri::user_part(uri).as_deref(), Some("sos" | "emergency"));
        let tail = uri::near_miss(uri);
        let is_near_miss = tail.is_some();
        let mut target =
            service(tail.or_else(|| is_named().then(String::new))?, false, numbers.callers);
        if let Target::Services { is_malformed, .. } = &mut target {
            *is_malformed = is_near_miss;
        }
        Some(target)
    })
}

/// Whether a URI is an emergency service URN, or a near miss of one.
pub fn names_a_service(uri: &[u8]) -> bool {
    uri::near_miss(uri).is_some()
}

/// What a URI calls, if it is an emergency service URN or that of a test call.
pub fn of_service_urn(uri: &[u8], caller: Option<CallersNumbers<'_>>) -> Option<Target> {
    uri.get(..4).filter(|scheme| scheme.eq_ignore_ascii_case(b"urn:"))?;
    Some(match Invite::of_uri(uri) {
        Some(Invite::Sos(tail)) => service(tail, false, caller),
        Some(Invite::Number(_)) | None => service(uri::test_service(uri)?, true, caller),
    })
}

/// `tail` is what follows `sos.` in the URN.
fn service(tail: String, is_test: bool, caller: Option<CallersNumbers<'_>>) -> Target {
    let fitting = |caller: CallersNumbers<'_>| {
        caller.with_known_numbers(Domain::Ims, |known| known.with_urn(&tail))
    };
    let candidates = caller.map(fitting).unwrap_or_default();
    let needs_a_number = !is_test && !tail.is_empty() && tail.split('.').next() != Some("ecall");
    Target::Services {
        services: if tail.is_empty() { "default".into() } else { tail.into() },
        unexplained: needs_a_number && has_known_lists(caller) && candidates.is_empty(),
        candidates: candidates.into(),
        mixed_ecall: false,
        is_test,
        is_malformed: false,
    }
}

/// A UE without a SIM has numbers of its own, whose services are unknown.
fn has_known_lists(caller: Option<CallersNumbers<'_>>) -> bool {
    caller.and_then(|caller| caller.store).is_some_and(|store| !store.has_no_sim)
}

impl Dialling {
    pub fn finding(&self) -> Option<ExpertItem> {
        let (kind, text) = match &self.target {
            Target::Number { number, sources } if !sources.is_empty() => {
                let sources =
                    sources.iter().map(|source| source.name()).collect::<Vec<_>>().join(", ");
                let text = format!(
                    "{number} is an emergency number (known from: {sources}) but was dialled as a \
                     normal call; a UE must make an emergency call (TS 22.101 10.1.1)"
                );
                (FindingKind::DialledAsNormalCall, text)
            }
            Target::Services { services, mixed_ecall: true, .. } => {
                let text = format!(
                    "The category is {services}, but for an eCall a UE sets bit 6 or bit 7 and no \
                     other (TS 24.008 10.5.4.33)"
                );
                (FindingKind::InvalidCallCategory, text)
            }
            Target::Services { is_malformed: true, .. } => {
                let text = "The Request-URI resembles an emergency service URN, but does not begin with \
                            urn:service:sos and a dot or its end (RFC 5031 4.2), so a network may not route it";
                (FindingKind::MalformedEmergencyUrn, text.into())
            }
            Target::Number { .. } | Target::Prioritised { .. } | Target::Services { .. } => {
                return None;
            }
        };
        Some(ExpertItem::new(kind, self.span, text))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_call_is_unexplained_only_if_the_lists_are_known() {
        let empty = Store::default();
        let unexplained = [Some(&empty), None].map(|store| {
            let target = of_service_urn(
                b"urn:service:sos.gas",
                Some(CallersNumbers { store, sim: Sim::unseen() }),
            );
            matches!(target, Some(Target::Services { unexplained: true, .. }))
        });
        assert_eq!(unexplained, [true, false]);
    }
}
