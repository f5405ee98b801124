//! What a caller asks for, and how a request ends.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Escaped, Identity, Phrase};
use crate::phrase;

/// Displays as `emergency attach` or `call to 115`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Asked {
    /// Emergency service, short of a call.
    Attempt(Attempt),
    /// An emergency call, or a call to an emergency number.
    Call(Call),
}

/// A call in a record.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Call {
    /// The value of `emerg.call.number`.
    pub number: Option<String>,
    /// The value of `emerg.call.services`.
    pub services: Option<String>,
    /// Whether it has `emerg.call.unexplained`.
    pub unexplained: bool,
    /// Whether it is a call to `urn:service:test.sos`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub test: bool,
    /// Whether the number or the service is the caller's own text, and so may name a subscriber.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_private: bool,
}

impl Call {
    /// A call to a number or a user that no list has.
    pub fn to_unlisted(number: String) -> Self {
        Self { is_private: !is_short_code(&number), number: Some(number), ..Self::default() }
    }

    pub fn number(&self) -> Option<Phrase> {
        self.number.as_deref().map(|number| self.phrase_of(number))
    }

    pub fn services(&self) -> Option<Phrase> {
        self.services.as_deref().map(|services| self.phrase_of(services))
    }

    fn phrase_of(&self, text: &str) -> Phrase {
        if self.is_private {
            Identity(text.into()).into()
        } else {
            Escaped(text).to_string().into()
        }
    }
}

/// No subscriber's number is this short.
fn is_short_code(number: &str) -> bool {
    number.len() <= 6 && number.bytes().all(|digit| b"0123456789*#".contains(&digit))
}

/// Whether the part of a URN after `sos.` has only well-known labels, such as those of
/// RFC 5031 4.2, a country code and a short code.
pub fn is_standard_service(service: &str) -> bool {
    const REGISTERED: &str = "ambulance animal-control fire gas marine mountain physician poison \
                              police ecall manual automatic country-specific";
    service.split('.').all(|label| {
        REGISTERED.split(' ').any(|known| known == label)
            || label.len() <= 2
            || is_short_code(label)
    })
}

/// A request for emergency service that is not yet a call. The names are those of `emerg.attempt`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Attempt {
    /// A GPRS or EPS attach.
    Attach,
    /// A 5GS registration.
    Registration,
    /// A PDP context, PDN connection or PDU session.
    Session,
    /// A CM service request, or a 5GS service request.
    Service,
    /// A service request that asks to be sent to an older system.
    Fallback,
    /// A REGISTER with `sos` in its Contact.
    SipRegister,
    /// An RRC connection that was rejected, or that the UE asks for after such a reject.
    Connection,
}

impl Attempt {
    /// The value of `emerg.attempt`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Attach => "attach",
            Self::Registration => "registration",
            Self::Session => "session",
            Self::Service => "service",
            Self::Fallback => "fallback",
            Self::SipRegister => "sip-register",
            Self::Connection => "connection",
        }
    }
}

/// How an attempt or a call ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Outcome {
    /// The network granted it, or the call was answered.
    Accepted,
    /// The network refused it.
    Rejected,
    /// The caller gave up.
    Abandoned,
    /// A 380 told the UE to make an emergency call, or a 403 to make an anonymous one.
    Redirected,
    /// The capture shows no end. No message has this value.
    Unanswered,
    /// The capture could not show the end, for want of identities or of one direction. No message
    /// has this value.
    Unknown,
}

impl Outcome {
    /// The value of `emerg.outcome`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Accepted => "accepted",
            Self::Rejected => "rejected",
            Self::Abandoned => "abandoned",
            Self::Redirected => "redirected",
            Self::Unanswered => "unanswered",
            Self::Unknown => "unknown",
        }
    }
}

impl Asked {
    pub fn phrase(&self) -> Phrase {
        match self {
            Self::Attempt(Attempt::Service) => "emergency service request".into(),
            Self::Attempt(Attempt::SipRegister) => "emergency SIP registration".into(),
            Self::Attempt(Attempt::Connection) => "emergency RRC connection".into(),
            Self::Attempt(attempt) => phrase!["emergency ", attempt.name()],
            Self::Call(call) => {
                let kind = if call.test { "test call" } else { "emergency call" };
                let services =
                    call.services().filter(|_| call.services.as_deref() != Some("default"));
                match (call.number(), services) {
                    (Some(number), _) => phrase!["call to ", number],
                    (None, Some(services)) => phrase![kind, " for ", services],
                    (None, None) => kind.into(),
                }
            }
        }
    }
}

impl fmt::Display for Asked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.phrase().fmt(f)
    }
}
