//! A SIP message with its packet and its time.

use std::net::IpAddr;

use crate::analysis::IpPacket;
use crate::analysis::calls::same_call::SipRequest;
use crate::analysis::calls::{CallMessage, Moment, NameAndCause};
use crate::analysis::recent::{digest, short_digest};
use crate::codec::carriers::sip::{Message, Method, uri};
use crate::codec::cause::{Cause, CauseKind};
use crate::codec::nas::names::MessageName;
use crate::report::Side;

/// How many characters of a user or a dialled string are kept.
const LONGEST_USER: usize = 64;

pub struct SipMessage<'m> {
    pub(in crate::analysis) message: Message<'m>,
    pub packet: IpPacket,
    pub at: Moment,
}

impl SipMessage<'_> {
    /// The sender of the request, or of the request that this answers.
    pub fn client(&self) -> Option<IpAddr> {
        if self.message.status.is_none() { self.packet.source } else { self.packet.destination }
    }

    pub fn server(&self) -> Option<IpAddr> {
        if self.message.status.is_none() { self.packet.destination } else { self.packet.source }
    }

    /// The user of a URI.
    pub fn user_of(uri: &[u8]) -> Option<String> {
        Some(uri::user_part(uri)?.chars().take(LONGEST_USER).collect())
    }

    pub fn ends(&self) -> Option<[IpAddr; 2]> {
        self.packet.source.zip(self.packet.destination).map(Into::into)
    }

    /// What tells its request from those of other callers.
    pub fn request(&self) -> SipRequest {
        let message = &self.message;
        let from = message.uri_of_from();
        let identity =
            |uri| short_digest((Self::user_of(uri), uri::host(uri).to_ascii_lowercase()));
        SipRequest {
            from: identity(from),
            user: short_digest(Self::user_of(from)),
            is_anonymous: message.is_anonymous(),
            // One subscriber may be asserted with a SIP URI and with a tel URI.
            claimed: message
                .claimed_uri()
                .filter(|_| message.status.is_none())
                .map(|uri| short_digest(Self::user_of(uri))),
            instance: message.instance().filter(|_| message.status.is_none()).map(short_digest),
            content: self.is_initial_request().then(|| {
                short_digest((
                    message.line,
                    [401, 407].map(|status| message.has_credentials_for(status)),
                ))
            }),
            destination: self.server(),
        }
    }

    pub(super) fn is_initial_request(&self) -> bool {
        self.message.status.is_none()
            && matches!(self.message.method, Method::Invite | Method::Register)
    }

    pub(super) fn via(&self) -> u32 {
        short_digest((self.message.sent_by(), self.message.branch()))
    }

    /// A digest that a request, its responses and their ACK on one hop have in common.
    pub(super) fn exchange(&self) -> u64 {
        let message = &self.message;
        digest((message.call_id, message.tag_of_from(), message.sequence, self.client()))
    }

    /// The message as a step of its call, without the sender's free text.
    pub(super) fn step(&self) -> CallMessage {
        let Some(number) = self.message.status else {
            let name = match self.message.method {
                Method::Invite => "INVITE",
                Method::Ack => "ACK",
                Method::Cancel => "CANCEL",
                Method::Bye => "BYE",
                Method::Register => "REGISTER",
                Method::Refer => "REFER",
                Method::Other => "request",
            };
            return CallMessage::new(self.at, Side::Caller, MessageName(name));
        };
        let cause = Some(Cause { kind: CauseKind::Sip, number });
        CallMessage::new(self.at, Side::Network, NameAndCause { cause, ..MessageName("").into() })
    }

    /// The same with that text. A request that ends a call for a fault or a timer also gets its cause.
    pub(super) fn step_with_remarks(&self) -> CallMessage {
        let mut step = self.step();
        if self.message.status.is_none() {
            let timeout = self.message.reasons().find(|cause| cause.is_a_timeout());
            let fault = self.message.reasons().find(|cause| cause.is_a_fault());
            step.name_and_cause.cause = timeout.or(fault);
            step.name_and_cause.inner_cause =
                fault.filter(|_| timeout.is_some() && timeout != fault);
        }
        // The phrase of a success says nothing new.
        let has_news = self.message.status.is_none_or(|status| status >= 300);
        let usual = || step.name_and_cause.cause.and_then(Cause::name);
        let remarks = has_news.then(|| self.message.remarks(usual())).flatten();
        CallMessage { remarks: remarks.map(Into::into), ..step }
    }
}
