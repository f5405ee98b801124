//! What a call dials or asks for, against the numbers that its UE knows.

use super::{Dialling, ExpertItem, Target};
use crate::codec::carriers::sip::uri;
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

    /// `None` for a number that the UE has no reason to take for an emergency number.
    fn dials(self, domain: Domain, number: String) -> Option<Target> {
        let sources = self.with_known_numbers(domain, |known| known.sources(&number));
        (!sources.is_empty())
            .then_some(Target::Number { number: number.into(), sources: sources.into() })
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
            }))
        }
        _ => None,
    }
}

/// What an INVITE's URI calls, if that is an emergency number or service.
pub fn over_ims(uri: &[u8], caller: Option<CallersNumbers<'_>>) -> Option<Target> {
    match Invite::of_uri(uri) {
        Some(Invite::Number(number)) => caller?.dials(Domain::Ims, number),
        Some(Invite::Sos(_)) | None => of_service_urn(uri, caller),
    }
}

/// What a URI calls, if it is an emergency service URN or that of a test call.
pub fn of_service_urn(uri: &[u8], caller: Option<CallersNumbers<'_>>) -> Option<Target> {
    uri.get(..4).filter(|scheme| scheme.eq_ignore_ascii_case(b"urn:"))?;
    let (tail, is_test) = match Invite::of_uri(uri) {
        Some(Invite::Sos(tail)) => (tail, false),
        Some(Invite::Number(_)) | None => (uri::test_service(uri)?, true),
    };
    let fitting = |caller: CallersNumbers<'_>| {
        caller.with_known_numbers(Domain::Ims, |known| known.with_urn(&tail))
    };
    let candidates = caller.map(fitting).unwrap_or_default();
    let needs_a_number = !is_test && !tail.is_empty() && tail.split('.').next() != Some("ecall");
    Some(Target::Services {
        services: if tail.is_empty() { "default".into() } else { tail.into() },
        unexplained: needs_a_number && has_known_lists(caller) && candidates.is_empty(),
        candidates: candidates.into(),
        mixed_ecall: false,
        is_test,
    })
}

fn has_known_lists(caller: Option<CallersNumbers<'_>>) -> bool {
    caller.is_some_and(|caller| caller.store.is_some())
}

impl Dialling {
    pub fn finding(&self) -> Option<ExpertItem> {
        let (kind, text) = match &self.target {
            Target::Number { number, sources } => {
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
            Target::Services { .. } => return None,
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
            let target = over_ims(
                b"urn:service:sos.gas",
                Some(CallersNumbers { store, sim: Sim::unseen() }),
            );
            matches!(target, Some(Target::Services { unexplained: true, .. }))
        });
        assert_eq!(unexplained, [true, false]);
    }
}
