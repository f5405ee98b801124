//! Whether a request is a further try of an earlier call. Merging two callers would hide a failure,
//! so it needs evidence. The indexes of `nas` and `sip` only propose candidates.

use std::net::IpAddr;

use super::call::State;
use super::result::deadline;
use super::{Call, Request, Try};
use crate::analysis::settings::UNIVERSAL_NUMBERS;
use crate::report::{Asked, Attempt, CallResult, Domain, Outcome, Timestamp};

/// A request so long after a call's first rejection begins a new call.
const RETRY_SECONDS: f64 = 60.0;
/// A device that tries again so soon after its CANCEL makes its automatic second attempt
/// (TS 23.167 7.3).
const SECOND_ATTEMPT_SECONDS: f64 = 5.0;
/// Frames from several interfaces may be out of order by this much.
const CLOCK_SLACK_SECONDS: f64 = 1.0;
/// How many identities are kept for one call.
const MAX_IDENTITIES: usize = 12;

/// What tells one SIP request from another. Each number is a digest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SipRequest {
    /// The user and the host of From, and that user alone.
    pub from: u32,
    pub user: u32,
    pub is_anonymous: bool,
    /// The asserted or the preferred identity.
    pub claimed: Option<u32>,
    /// `+sip.instance`.
    pub instance: Option<u32>,
    /// The request line, and whether it has credentials. `None` if the capture has only an answer
    /// to the request, or an ACK.
    pub content: Option<u32>,
    pub destination: Option<IpAddr>,
}

/// What a call's SIP requests have shown of their sender.
#[derive(Debug, Default)]
pub(super) struct Sender {
    /// The latest request, with the headers of earlier ones that it lacks.
    latest: SipRequest,
    /// Each From so far, and each user that a registration has allowed.
    identities: Vec<u32>,
    pub may_be_anonymous: bool,
}

impl Sender {
    pub fn on_request(&mut self, request: SipRequest) {
        let (claimed, instance) =
            (request.claimed.or(self.latest.claimed), request.instance.or(self.latest.instance));
        self.latest = SipRequest { claimed, instance, ..request };
        self.allow(request.from);
    }

    pub fn allow(&mut self, identity: u32) {
        if !self.identities.contains(&identity) && self.identities.len() < MAX_IDENTITIES {
            self.identities.reserve_exact(1);
            self.identities.push(identity);
        }
    }

    fn may_be(&self, request: &SipRequest) -> bool {
        self.identities.iter().any(|&known| known == request.from || known == request.user)
            || request.is_anonymous && self.may_be_anonymous
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sameness {
    Same,
    /// Only a request that the capture lacks could have told.
    Undecided,
    Different,
}

/// Whether `request`, sent `now` under another Call-ID or in NAS, belongs to `earlier`. `is_same_ue`
/// says that a UE's identity ties the two together.
pub(super) fn same_call(
    earlier: &Call,
    request: &Request,
    is_same_ue: bool,
    now: Timestamp,
) -> Sameness {
    let last = &earlier.tries[earlier.tries.len() - 1];
    let sip = earlier.sender.as_deref().zip(request.sip.as_ref());
    let is_one_device = is_same_ue
        || sip.is_some_and(|(sender, new)| {
            new.instance.is_some() && sender.latest.instance == new.instance
        });
    if !may_continue(earlier, request, is_one_device, now) {
        return Sameness::Different;
    }
    let Some((sender, new)) = sip else { return Sameness::Same };
    let old = &sender.latest;

    let differ =
        |old: Option<u32>, new: Option<u32>| old.zip(new).is_some_and(|(old, new)| old != new);
    // A UE registers under its IMSI and calls under its number, and the capture may lack the link.
    let may_change_from = is_same_ue
        && (new.is_anonymous || !last.is_call() || matches!(request.asked, Asked::Attempt(_)));
    if differ(old.instance, new.instance)
        || differ(old.claimed, new.claimed)
        || !(sender.may_be(new) || may_change_from)
    {
        return Sameness::Different;
    } else if is_one_device || last.domain != Domain::Ims {
        return Sameness::Same;
    }

    let was_refused = !last.is_open() && !matches!(last.state, State::Ended(Outcome::Accepted, ..));
    let may_be_repeat = was_refused
        && (old.from, old.destination) == (new.from, new.destination)
        && !differ(old.content, new.content);
    match (may_be_repeat || last.is_call() && last.is_open(), old.content.and(new.content)) {
        (false, _) => Sameness::Same,
        (true, None) => Sameness::Undecided,
        (true, Some(_)) => Sameness::Different,
    }
}

/// Whether the call's state, its times and its service allow a further try.
fn may_continue(earlier: &Call, request: &Request, is_one_device: bool, now: Timestamp) -> bool {
    if earlier.continued_in.is_some() || earlier.has_clock_gone_back(now) {
        return false;
    } else if earlier.is_in_progress() {
        let keeps_it_alive = request.domain == Domain::Ims
            && matches!(request.asked, Asked::Attempt(Attempt::Service | Attempt::SipRegister));
        return request.is_handover || keeps_it_alive;
    }
    let last = &earlier.tries[earlier.tries.len() - 1];
    let is_second_attempt = is_one_device
        && earlier.result() == CallResult::Abandoned
        && !last.has_progress
        && last.gave_up.is_some_and(|time| now.seconds_since(time) <= SECOND_ATTEMPT_SECONDS);
    (earlier.is_pending(now) || is_second_attempt)
        && earlier.first_rejection().is_none_or(|time| now.seconds_since(time) <= RETRY_SECONDS)
        && !earlier.is_for_another_service(&request.asked)
}

impl Call {
    /// Whether the caller has neither got through nor given up, and was active in the last 30 s.
    pub(super) fn is_pending(&self, now: Timestamp) -> bool {
        now <= deadline(self.last_activity)
            && self.continued_in.is_none()
            && !matches!(self.result(), CallResult::Connected | CallResult::Abandoned)
    }

    /// Whether the capture's clock has gone back, as where two captures were joined.
    pub(super) fn has_clock_gone_back(&self, now: Timestamp) -> bool {
        self.clock.seconds_since(now) > CLOCK_SLACK_SECONDS
    }

    fn first_rejection(&self) -> Option<Timestamp> {
        self.tries.iter().find_map(|attempt| match attempt.state {
            State::Ended(Outcome::Rejected, at, _) => Some(at.time),
            _ => None,
        })
    }

    fn is_for_another_service(&self, asked: &Asked) -> bool {
        let latest = self.tries.iter().rev().find(|attempt| attempt.is_call());
        let (Some(latest @ Try { asked: Asked::Call(old), .. }), Asked::Call(new)) =
            (latest, asked)
        else {
            return false;
        };
        let is_universal = |number: &Option<String>| {
            number.as_deref().is_some_and(|number| UNIVERSAL_NUMBERS.contains(&number))
        };
        let recognised = latest.recognised_as.as_deref().filter(|service| !service.is_empty());
        old.test != new.test
            || match (recognised.or(old.services.as_deref()), new.services.as_deref()) {
                (_, Some("default")) => false,
                (Some(old), Some(new)) => !is_same_service(old, new),
                _ if is_universal(&old.number) && is_universal(&new.number) => false,
                (_, None) => old.number.is_some() && old.number != new.number,
                (None, Some(_)) => false,
            }
    }
}

/// Whether two requests ask for the same service. A circuit-switched call names a set of
/// categories, and a category matches only the first label of a URN.
fn is_same_service(one: &str, other: &str) -> bool {
    let covers = |wide: &str, narrow: &str| {
        narrow.strip_prefix(wide).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    };
    let is_ecall = |name: &str| name.contains("ecall");
    one.split('+').any(|one| {
        other.split('+').any(|other| {
            covers(one, other) || covers(other, one) || is_ecall(one) && is_ecall(other)
        })
    })
}
