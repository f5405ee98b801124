//! What a message does in a request for emergency service or a call.

use std::fmt;
use std::net::IpAddr;

use serde::{Deserialize, Serialize};

use super::{Escaped, List};

/// What one message does in an attempt or a call.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// The same for all steps of one attempt or call.
    pub transaction: u32,
    /// What its request asks for.
    pub asked: Asked,
    /// The message, with its cause.
    pub message: String,
    /// Whether the UE sent it.
    pub from_ue: bool,
    /// On the request or, failing that, on the first message that shows an ordinary call to be none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub request: Option<Request>,
    /// The value of `emerg.outcome`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub outcome: Option<Outcome>,
    /// The value of `emerg.call.id`.
    #[serde(default)]
    pub call: u32,
}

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
#[non_exhaustive]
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
}

/// A request for emergency service that is not yet a call. The names are those of `emerg.attempt`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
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
        }
    }
}

/// Who asked, and what it knew.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Request {
    /// The frame of the request.
    pub frame: u32,
    /// The UE's IMSI.
    pub imsi: Option<String>,
    /// The sender of a SIP request.
    pub address: Option<IpAddr>,
    /// Each list that the UE holds, with the frame that sent it. `None` if they are unknown.
    pub held: Option<Vec<(List, u32)>>,
    /// The transaction whose 380 this call follows.
    pub retries: Option<u32>,
}

/// How an attempt or a call ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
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

impl fmt::Display for Asked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Attempt(Attempt::Service) => f.write_str("emergency service request"),
            Self::Attempt(Attempt::SipRegister) => f.write_str("emergency SIP registration"),
            Self::Attempt(attempt) => write!(f, "emergency {}", attempt.name()),
            Self::Call(Call { number: Some(number), .. }) => {
                write!(f, "call to {}", Escaped(number))
            }
            Self::Call(Call { services, test, .. }) => {
                f.write_str(if *test { "test call" } else { "emergency call" })?;
                let named = services.as_deref().filter(|&services| services != "default");
                named.map_or(Ok(()), |services| write!(f, " for {}", Escaped(services)))
            }
        }
    }
}
