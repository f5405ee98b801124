//! The state of one Call-ID on all its hops, and how a message is matched to it.

use std::net::IpAddr;

use super::SipMessage;
use super::forks::Answers;
use crate::analysis::calls::{CallMessage, Request, TryId};
use crate::analysis::recent::{Recent, digest, short_digest};
use crate::codec::carriers::sip::{CorrelationId, Method};
use crate::ue::FrameNumber;

/// How many emergency calls are followed at once. As many ordinary INVITEs are kept besides.
pub const MAX_DIALOGS: usize = 16_384;
/// How many transactions, nodes and earlier frames one dialog keeps.
const MAX_PARTS: usize = 16;

pub struct Dialog {
    pub kind: DialogKind,
    hop: Hop,
    /// The digest of the caller's tag.
    from_tag: u32,
    /// Whether its first INVITE already had a To tag, as those of some test tools do.
    pub has_preset_tag: bool,
    /// The nodes that the request has reached.
    reached: Vec<IpAddr>,
    /// The transactions on the hop nearest to the caller, the newest last.
    pub transactions: Vec<Transaction>,
    pub answers: Answers,
}

pub enum DialogKind {
    /// An ordinary call, which the network may still recognise as an emergency call.
    Ordinary(Box<Ordinary>),
    /// An emergency call or registration, with its latest try.
    Followed(TryId),
}

pub struct Ordinary {
    pub request: (Request, CallMessage),
    pub has_location: Option<bool>,
    pub frames: Vec<FrameNumber>,
}

/// The first sender of a request. It is known by its address, since a border controller may hide
/// Vias. The top Via is used only where both ends have the same address.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Hop {
    Address(IpAddr),
    SentBy(u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    Nearest,
    Inner,
    /// The hop is nearer to the caller than any before, so the sender that was taken for the caller
    /// is a proxy.
    Nearer,
}

pub struct Transaction {
    pub sequence: Option<u32>,
    /// The digest of the top Via's host and branch.
    pub via: u32,
    /// The digest of the request line.
    line: u32,
    pub frame: FrameNumber,
    /// Whether it has credentials for a 401, and for a 407.
    pub has_credentials: [bool; 2],
    pub has_provisional: bool,
    pub is_cancelled: bool,
    /// Whether its failure response was acknowledged. That ACK has the same top Via as the request.
    pub is_acknowledged: bool,
    /// The frame and the status of its final response.
    pub answer: Option<(FrameNumber, u16)>,
    /// The digest of the realm, if that response is a challenge.
    pub realm: u32,
}

impl Transaction {
    pub fn new(sip: &SipMessage<'_>) -> Self {
        Self {
            sequence: sip.message.sequence,
            via: sip.via(),
            line: short_digest(sip.message.line),
            frame: sip.at.frame,
            has_credentials: [401, 407].map(|status| sip.message.has_credentials_for(status)),
            has_provisional: false,
            is_cancelled: false,
            is_acknowledged: false,
            answer: None,
            realm: 0,
        }
    }
}

impl Hop {
    fn of(sip: &SipMessage<'_>) -> Self {
        match (sip.client(), sip.server()) {
            (Some(client), Some(server)) if client != server => Self::Address(client),
            _ => Self::SentBy(digest(sip.message.sent_by())),
        }
    }
}

impl Ordinary {
    pub fn add_frame(&mut self, frame: FrameNumber) {
        if self.frames.len() < MAX_PARTS {
            self.frames.push(frame);
        }
    }
}

impl Dialog {
    pub fn new(kind: DialogKind, sip: &SipMessage<'_>) -> Self {
        let (reached, transactions, answers) = Default::default();
        let from_tag = short_digest(sip.message.tag_of_from());
        let has_preset_tag = sip.is_initial_request() && sip.message.tag_of_to().is_some();
        let mut dialog = Self {
            kind,
            from_tag,
            has_preset_tag,
            hop: Hop::of(sip),
            reached,
            transactions,
            answers,
        };
        dialog.add_transaction(sip);
        dialog
    }

    pub fn latest(&self) -> Option<TryId> {
        if let DialogKind::Followed(id) = self.kind { Some(id) } else { None }
    }

    /// The hop of a transaction that goes in the direction of the call.
    pub fn position(&self, sip: &SipMessage<'_>) -> Position {
        let is_first_sender = match self.hop {
            Hop::Address(address) => sip.client() == Some(address),
            Hop::SentBy(host) => digest(sip.message.sent_by()) == host,
        };
        if is_first_sender {
            Position::Nearest
        } else if sip.client().is_none_or(|client| self.reached.contains(&client)) {
            Position::Inner
        } else if self.transactions.iter().any(|transaction| transaction.via == sip.via()) {
            // The same packet, seen beyond an address translation.
            Position::Nearest
        } else if sip.server().map(Hop::Address) == Some(self.hop) {
            Position::Nearer
        } else {
            Position::Inner
        }
    }

    /// Whether a request comes from a new sender to a node that this dialog has already reached. It
    /// then belongs to another caller, even with the same icid, since a test tool sends one icid in
    /// all its calls.
    fn arrives_beside(&self, sip: &SipMessage<'_>) -> bool {
        let has_reached =
            |node: Option<IpAddr>| node.is_some_and(|address| self.reached.contains(&address));
        has_reached(sip.server()) && !has_reached(sip.client())
    }

    /// Whether a request with this dialog's Call-ID is another caller's: it has another From tag, and
    /// comes from a node that the call has not reached.
    fn is_of_another_caller(&self, sip: &SipMessage<'_>) -> bool {
        sip.is_initial_request()
            && short_digest(sip.message.tag_of_from()) != self.from_tag
            && short_digest(sip.message.tag_of_to()) != self.from_tag
            && sip.client().is_some_and(|client| !self.reached.contains(&client))
            && self.position(sip) != Position::Nearer
    }

    /// Whether a request goes to the first sender.
    pub fn is_to_caller(&self, sip: &SipMessage<'_>) -> bool {
        match self.hop {
            Hop::Address(address) => sip.server() == Some(address),
            Hop::SentBy(_) => self.position(sip) != Position::Nearest,
        }
    }

    pub fn move_nearer(&mut self, sip: &SipMessage<'_>) {
        self.hop = Hop::of(sip);
        self.transactions.clear();
    }

    pub fn on_arrival(&mut self, sip: &SipMessage<'_>) {
        let new = sip.server().filter(|node| !self.reached.contains(node));
        if let Some(node) = new.filter(|_| self.reached.len() < MAX_PARTS) {
            self.reached.reserve_exact(1);
            self.reached.push(node);
        }
    }

    pub fn add_transaction(&mut self, sip: &SipMessage<'_>) {
        if self.transactions.len() == MAX_PARTS {
            self.transactions.remove(0);
        }
        self.transactions.reserve_exact(1);
        self.transactions.push(Transaction::new(sip));
        self.on_arrival(sip);
    }

    pub fn cancel(&mut self, sequence: Option<u32>) {
        self.transactions
            .iter_mut()
            .for_each(|transaction| transaction.is_cancelled |= transaction.sequence == sequence);
    }

    /// The index of the transaction with this CSeq, top Via and request line (RFC 3261 17.1.3).
    pub fn transaction_of(&self, sip: &SipMessage<'_>) -> Option<usize> {
        let line = sip.message.status.is_none().then(|| short_digest(sip.message.line));
        self.transactions.iter().rposition(|transaction| {
            transaction.sequence == sip.message.sequence
                && transaction.via == sip.via()
                && line.is_none_or(|line| line == transaction.line)
        })
    }
}

/// The key of a dialog.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct DialogKey(u64);

impl DialogKey {
    /// A REGISTER has another key than an INVITE, since a phone may use one Call-ID for both. A
    /// request without a Call-ID matches no other.
    pub fn of(sip: &SipMessage<'_>) -> Self {
        let alone = sip.message.call_id.is_empty().then_some(sip.at.frame);
        Self(digest((sip.message.call_id, sip.message.method == Method::Register, alone)))
    }

    /// The key of a further caller who uses the same Call-ID.
    fn with_tag(self, tag: Option<&[u8]>) -> Self {
        Self(digest((self.0, tag)))
    }
}

#[derive(Default)]
struct Pool {
    dialogs: Recent<Box<Dialog>, MAX_DIALOGS>,
    /// Leads from a masked Call-ID or a correlation id to its dialog.
    links: Recent<DialogKey, { 4 * MAX_DIALOGS }>,
}

/// Ordinary calls are kept apart, so that a flood of them cannot push out an emergency call.
#[derive(Default)]
pub struct Dialogs {
    followed: Pool,
    ordinary: Pool,
    /// Whether two callers have ever used one Call-ID.
    has_shared_call_ids: bool,
}

impl Dialogs {
    pub fn get(&mut self, key: DialogKey) -> Option<&mut Dialog> {
        Some(self.followed.dialogs.get_mut(key).or_else(|| self.ordinary.dialogs.get_mut(key))?)
    }

    pub fn remove(&mut self, key: DialogKey) -> Option<Dialog> {
        Some(*self.followed.dialogs.remove(key).or_else(|| self.ordinary.dialogs.remove(key))?)
    }

    /// Adds a dialog. Gives the oldest one if that was dropped to make room.
    pub fn insert(&mut self, key: DialogKey, dialog: Dialog) -> Option<Dialog> {
        self.remove(key);
        let pool = if dialog.latest().is_some() { &mut self.followed } else { &mut self.ordinary };
        Some(*pool.dialogs.insert(key, Box::new(dialog))?)
    }

    pub fn by_call_id(&mut self, sip: &SipMessage<'_>) -> Option<DialogKey> {
        let key = DialogKey::of(sip);
        if self.has_shared_call_ids {
            let tags = [sip.message.tag_of_from(), sip.message.tag_of_to()];
            let found =
                tags.map(|tag| key.with_tag(tag)).into_iter().find(|&key| self.get(key).is_some());
            if found.is_some() {
                return found;
            }
        }
        match self.get(key) {
            Some(dialog) => (!dialog.is_of_another_caller(sip)).then_some(key),
            None => self.linked(key.0),
        }
    }

    /// The key for the dialog that this message begins.
    pub fn new_key(&mut self, sip: &SipMessage<'_>) -> DialogKey {
        let key = DialogKey::of(sip);
        let is_shared = self.get(key).is_some_and(|dialog| dialog.is_of_another_caller(sip));
        self.has_shared_call_ids |= is_shared;
        if is_shared { key.with_tag(sip.message.tag_of_from()) } else { key }
    }

    /// Finds the dialog that this request continues, or comes from, under another Call-ID.
    pub fn by_correlation_id(
        &mut self,
        sip: &SipMessage<'_>,
        is_live: impl Fn(&Dialog) -> bool,
    ) -> Option<DialogKey> {
        let key = sip.message.correlation_ids().find_map(|correlation_id| {
            let ends = [(sip.client(), End::Server), (sip.server(), End::Client)];
            ends.into_iter().find_map(|(node, end)| {
                let key = self.linked(correlation_digest(sip, correlation_id, node, end)?)?;
                let dialog = self.get(key)?;
                let is_another_hop =
                    dialog.position(sip) != Position::Nearest && !dialog.arrives_beside(sip);
                (is_live(dialog) && is_another_hop).then_some(key)
            })
        })?;
        self.pool_of(key).links.insert(DialogKey::of(sip).0, key);
        Some(key)
    }

    /// The dialog that begins where this transaction arrives, and has its From tag.
    pub fn next_hop_dialog(&mut self, sip: &SipMessage<'_>) -> Option<DialogKey> {
        self.linked(correlation_digest(
            sip,
            CorrelationId::FromTag(sip.message.tag_of_from()?),
            sip.server(),
            End::Client,
        )?)
    }

    /// From now on, the Call-ID of `inner` leads to `outer`.
    pub fn merge(&mut self, inner: DialogKey, outer: DialogKey) -> Option<Dialog> {
        self.pool_of(outer).links.insert(inner.0, outer);
        self.remove(inner)
    }

    /// Remembers the correlation ids of a request, so that the requests on the hops before and
    /// after it can find its dialog.
    pub fn remember_correlation_ids(
        &mut self,
        key: DialogKey,
        sip: &SipMessage<'_>,
        is_first: bool,
    ) {
        let links = &mut self.pool_of(key).links;
        for correlation_id in sip.message.correlation_ids() {
            let sender = correlation_digest(sip, correlation_id, sip.client(), End::Client)
                .filter(|_| is_first && matches!(correlation_id, CorrelationId::FromTag(_)));
            for link in correlation_digest(sip, correlation_id, sip.server(), End::Server)
                .into_iter()
                .chain(sender)
            {
                links.insert(link, key);
            }
        }
    }

    fn linked(&mut self, link: u64) -> Option<DialogKey> {
        let keys =
            [&mut self.followed, &mut self.ordinary].map(|pool| pool.links.get_mut(link).copied());
        keys.into_iter().flatten().find(|&key| self.get(key).is_some())
    }

    fn pool_of(&mut self, key: DialogKey) -> &mut Pool {
        if self.followed.dialogs.get_mut(key).is_some() {
            &mut self.followed
        } else {
            &mut self.ordinary
        }
    }
}

/// The role of a node in the transaction that had a correlation id.
#[derive(Clone, Copy, Hash)]
enum End {
    Client,
    Server,
}

/// The key under which a correlation id is remembered. A From tag or an SDP origin is unique only
/// together with the node that the request passes. Test tools send one origin in all calls, so it
/// is not used between programs on one host.
fn correlation_digest(
    sip: &SipMessage<'_>,
    correlation_id: CorrelationId<'_>,
    node: Option<IpAddr>,
    end: End,
) -> Option<u64> {
    let is_register = sip.message.method == Method::Register;
    match correlation_id {
        CorrelationId::SessionId(_) | CorrelationId::Icid(_) => {
            Some(digest((correlation_id, is_register)))
        }
        CorrelationId::Origin(..) if sip.client() == sip.server() => None,
        CorrelationId::FromTag(_) | CorrelationId::Origin(..) => {
            Some(digest((correlation_id, is_register, node?, end)))
        }
    }
}
