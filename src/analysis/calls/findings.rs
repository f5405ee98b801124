//! What is wrong with a call, in words.

use std::fmt;

use super::result::{Evidence, T303_SECONDS, is_final_unless_followed};
use super::{Call, CallEvent, EventKind, Log, NameAndCause, Try, Unobservable};
use crate::analysis::ExpertItem;
use crate::codec::nas::names::MessageName;
use crate::codec::{FindingKind, SOS, Span};
use crate::phrase;
use crate::report::{
    Asked, Attempt, Domain, Escaped, Identity, Outcome, Part, Phrase, is_standard_service,
};
use crate::ue::FrameNumber;

/// `ATTACH REJECT, EMM cause 5 (IMEI not accepted)`.
impl fmt::Display for NameAndCause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.name, self.cause) {
            (MessageName(""), Some(status)) => status.fmt(f)?,
            (name, Some(cause)) => write!(f, "{name}, {cause}")?,
            (name, None) => name.fmt(f)?,
        }
        self.inner_cause.map_or(Ok(()), |cause| write!(f, ", {cause}"))
    }
}

impl CallEvent {
    pub fn findings(&self, log: &Log) -> impl Iterator<Item = ExpertItem> + use<> {
        let (call, attempt) = (&log[self.of.call], &log[self.of]);
        let is_rejection = matches!(self.kind, EventKind::Ends(Outcome::Rejected, _));
        let rejection = is_rejection.then(|| call.rejection(attempt, self.name_and_cause));
        let drop = (self.kind == EventKind::Drops).then(|| {
            let text = phrase![
                "The ",
                attempt.asked.phrase(),
                format!(" was connected, and ended with {}", self.name_and_cause)
            ];
            ExpertItem::new(FindingKind::EmergencyDropped, Span::default(), text)
        });
        rejection
            .into_iter()
            .chain(drop)
            .chain(self.recognises.then(|| call.unlisted_number(attempt)).flatten())
    }
}

impl Call {
    /// The finding that is raised when a timer runs out, and the frame that it belongs to.
    pub fn late_finding(&self) -> Option<(FrameNumber, ExpertItem)> {
        let (frame, kind, text) = match self.evidence() {
            Evidence::Silence(attempt) => unanswered(attempt, &format!("had {}", silence(attempt))),
            Evidence::TimedOut(attempt) => unanswered(attempt, TIMED_OUT),
            Evidence::LostAnswer(attempt) => unanswered(attempt, LOST_ANSWER),
            Evidence::Connected => {
                let answer = self.answer.filter(|answer| answer.is_late)?;
                let attempt = &self.tries[usize::from(answer.index)];
                unanswered(
                    attempt,
                    &format!(
                        "was answered only after {:.0} s without ringing",
                        answer.at.seconds_since(attempt.sent.time)
                    ),
                )
            }
            Evidence::NotFollowed(attempt, at, response) => (
                at.frame,
                FindingKind::EmergencyRejected,
                phrase!["The ", attempt.asked.phrase(), " ended in ", not_followed(response)],
            ),
            _ => return None,
        };
        Some((frame, ExpertItem::new(kind, Span::default(), text)))
    }

    /// Why the caller did not get through, or why that is unknown.
    pub fn reason(&self) -> Option<Phrase> {
        let subject = |attempt: &Try| match self.tries.len() {
            1 => "it".into(),
            _ => phrase!["the ", attempt.asked.phrase()],
        };
        Some(match self.evidence() {
            Evidence::Connected => return None,
            Evidence::Rejected(attempt, reject) => {
                phrase!["the network rejected ", subject(attempt), format!(": {reject}")]
            }
            Evidence::NotFollowed(_, _, response) => not_followed(response).into(),
            Evidence::Silence(attempt) => phrase![subject(attempt), " had ", silence(attempt)],
            Evidence::TimedOut(attempt) => phrase![subject(attempt), " ", TIMED_OUT],
            Evidence::LostAnswer(attempt) => phrase![subject(attempt), " ", LOST_ANSWER],
            Evidence::GaveUp(attempt) if attempt.is_ringing => {
                "the caller gave up while it rang".into()
            }
            Evidence::GaveUp(_) => "the caller gave up".into(),
            Evidence::ContinuedIn(later) => {
                format!("frames were lost, and it may go on as call {}", later.number()).into()
            }
            Evidence::Unobservable(why) => why.reason().into(),
            Evidence::NoCall(Try { asked: Asked::Attempt(Attempt::Fallback), .. }) => {
                "the fallback took the UE out of the capture".into()
            }
            Evidence::NoCall(attempt) => {
                phrase![subject(attempt), " was accepted, and no call can be seen to follow"]
            }
            Evidence::CaptureEnds(attempt) if attempt.is_ringing => {
                "it rang, and the capture shows no more".into()
            }
            Evidence::CaptureEnds(_) => format!("the capture ends within {T303_SECONDS} s").into(),
        })
    }

    /// What the UE's last accept offered for a try over IMS. The network feature support IEs say
    /// nothing about circuit-switched calls.
    pub(super) fn offer_for(&self, attempt: &Try) -> Option<Phrase> {
        let (frame, support) =
            self.known.as_ref()?.offer.filter(|_| attempt.domain == Domain::Ims)?;
        let offered = match Vec::from_iter(support.names())[..] {
            [] => "no emergency bearers".into(),
            ["bearer"] => "emergency bearers".into(),
            ref ways => format!("emergency services ({})", ways.join(", ")),
        };
        Some(phrase!["the accept in ", Part::Frame(frame), " offered ", offered])
    }

    fn rejection(&self, attempt: &Try, reject: NameAndCause) -> ExpertItem {
        let text =
            phrase!["The network rejected the ", attempt.asked.phrase(), format!(": {reject}")];
        let text = Phrase::join([text].into_iter().chain(self.offer_for(attempt)), "; ");
        ExpertItem::new(FindingKind::EmergencyRejected, Span::default(), text)
    }

    fn unlisted_number(&self, attempt: &Try) -> Option<ExpertItem> {
        let known = self.known.as_ref().filter(|_| attempt.lacks_the_number)?;
        let Asked::Call(call) = &attempt.asked else { return None };
        let service = match attempt.recognised_as.as_deref()? {
            "" => SOS.into(),
            service if is_standard_service(service) => format!("{SOS}.{}", Escaped(service)).into(),
            service => phrase![SOS, ".", Identity(service.into())],
        };
        let text = phrase![
            "The network takes ",
            call.number()?,
            " for an emergency number (",
            service,
            "), but the accept in ",
            Part::Frame(known.accept),
            " left the UE without it, so the UE made a normal call (TS 24.229 5.2.10)",
        ];
        Some(ExpertItem::new(FindingKind::UnlistedEmergencyNumber, Span::default(), text))
    }
}

const TIMED_OUT: &str = "had no answer before the caller's own timer expired";
const LOST_ANSWER: &str = "was answered, but the answer never reached the caller";

fn unanswered(attempt: &Try, predicate: &str) -> (FrameNumber, FindingKind, Phrase) {
    (
        attempt.sent.frame,
        FindingKind::EmergencyUnanswered,
        phrase!["The ", attempt.asked.phrase(), " ", predicate],
    )
}

fn silence(attempt: &Try) -> String {
    let lacking = if attempt.is_call() { "neither an answer nor ringing" } else { "no answer" };
    format!("{lacking} for {T303_SECONDS} s")
}

fn not_followed(response: NameAndCause) -> String {
    match is_final_unless_followed(response) {
        true => format!("{response}, and no further try"),
        false => format!("{response}, and no further try within {T303_SECONDS} s"),
    }
}

impl Unobservable {
    fn reason(self) -> &'static str {
        match self {
            Self::NoIdentity => "this interface does not tell whose answer is whose",
            Self::Ciphered => "it goes on under a cipher",
            Self::Cut => "the snap length cut what may be its answer",
            Self::Incomplete => "a part of its request is not in the capture",
            Self::OneDirection => "the capture has no packet back from the address that it went to",
            Self::Esp => "it goes on in ciphered ESP",
            Self::UnseenAnswer => "it had an answer that is not in the capture",
            Self::Superseded => "the UE went on with a request that is no emergency",
            Self::Moved => "it goes on at another node",
            Self::Fallback => "the fallback may have taken the UE out of the capture",
            Self::TooManyCalls => "too many calls were open at once, so this one was not followed",
        }
    }
}
