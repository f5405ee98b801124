//! A SIP message with its packet and its time.

use std::net::IpAddr;

use crate::analysis::IpPacket;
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
                Method::Other => "request",
            };
            return CallMessage::new(self.at, Side::Caller, MessageName(name));
        };
        let cause = Some(Cause { kind: CauseKind::Sip, number });
        CallMessage::new(self.at, Side::Network, NameAndCause { cause, ..MessageName("").into() })
    }

    pub(super) fn step_with_remarks(&self) -> CallMessage {
        let step = self.step();
        // The phrase of a success says nothing new.
        let has_news = self.message.status.is_none_or(|status| status >= 300);
        let usual = || step.name_and_cause.cause.and_then(Cause::name);
        let remarks = has_news.then(|| self.message.remarks(usual())).flatten();
        CallMessage { remarks: remarks.map(Into::into), ..step }
    }
}
