//! Attempts and calls, each from its request to its outcome.

mod nas;
mod sip;
mod words;

use std::net::IpAddr;
use std::sync::{Arc, OnceLock};

use foldhash::HashMap;
pub use nas::{RequestId, Role, UeTransactions};

use super::UeLabel;
use super::lists::Known;
use crate::codec::cause::Cause;
use crate::codec::nas::names::MessageName;
use crate::report::{Asked, Outcome};
use crate::ue::FrameNumber;

/// One attempt or call. The verdicts on all its messages share it.
#[derive(Debug)]
pub struct Transaction {
    /// Counted from 1 within the capture.
    pub number: u32,
    pub request: Request,
    /// Where it ended. Only a later pass can show that at the request.
    pub ending: OnceLock<(FrameNumber, Outcome)>,
}

/// What was asked for, and by whom.
#[derive(Debug)]
pub struct Request {
    pub frame: FrameNumber,
    pub asked: Asked,
    pub ue: Option<UeLabel>,
    /// The sender of a SIP request.
    pub address: Option<IpAddr>,
    /// `None` if the UE's lists are unknown.
    pub known: Option<Known>,
    /// The transaction whose 380 this call follows.
    pub retries: Option<Arc<Transaction>>,
}

/// What a message does in a transaction.
#[derive(Debug)]
pub struct Progress {
    pub transaction: Arc<Transaction>,
    /// The message's name. A SIP response has only its status, in `cause`.
    pub message: MessageName,
    pub cause: Option<Cause>,
    pub event: Event,
    /// It is the first message that shows the transaction to concern us.
    pub is_first: bool,
    /// The network has shown that it takes the dialled number for an emergency number: of the
    /// service after `sos.`, if it names one.
    pub recognised: Option<Option<String>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Opens,
    /// The request again, as after a challenge.
    Repeats,
    /// A provisional answer, a challenge, or a proxy's rewriting.
    Proceeds,
    /// With the frame of the request that it answers.
    Ends(Outcome, FrameNumber),
}

#[derive(Default)]
pub struct Transactions {
    count: u32,
    sip: sip::Open,
    /// By their frames, the INVITEs that were ordinary until a later frame showed otherwise.
    recognised_later: HashMap<FrameNumber, Arc<Transaction>>,
    /// What the latest message has done.
    progress: Vec<Progress>,
}

impl Transactions {
    pub fn progress(&self) -> &[Progress] {
        &self.progress
    }

    pub fn take_progress(&mut self) -> Box<[Progress]> {
        std::mem::take(&mut self.progress).into()
    }

    pub fn recognised_later(&self, frame: FrameNumber) -> Option<&Transaction> {
        self.recognised_later.get(&frame).map(|transaction| &**transaction)
    }

    fn begin(&mut self, request: Request) -> Arc<Transaction> {
        self.count += 1;
        Arc::new(Transaction { number: self.count, request, ending: OnceLock::new() })
    }
}

impl Progress {
    fn new(transaction: &Arc<Transaction>, message: MessageName, event: Event) -> Self {
        Self {
            transaction: transaction.clone(),
            message,
            cause: None,
            event,
            is_first: event == Event::Opens,
            recognised: None,
        }
    }

    /// Ends `transaction` in `frame`, in answer to the request in `request`.
    fn ending(
        transaction: &Arc<Transaction>,
        message: MessageName,
        outcome: Outcome,
        [request, frame]: [FrameNumber; 2],
    ) -> Self {
        transaction.ending.get_or_init(|| (frame, outcome));
        Self::new(transaction, message, Event::Ends(outcome, request))
    }
}
