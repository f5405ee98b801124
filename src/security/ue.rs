//! One UE's security contexts in one system: which is in use, and the search for its keys.

use std::ops::ControlFlow::{Break, Continue};

use super::algorithms::{AVAILABLE, Position};
use super::context::{
    Body, Context, Mac, Replay, SHORTEST_PROOF, among_available, decipher_unverified,
};
use super::keyring::{Ancestor, Candidate, KeyConfidence, KeyQuery, MAX_ROWS_TRIED};
use super::keys::{Budget, Keys, MessagePath};
use super::{DecipherFailure, KeyFile, Keyring, OpSwap};
use crate::codec::nas::plausible::{begins_like_accept, is_security_mode_complete};
use crate::codec::nas::protection::Protected;
use crate::codec::nas::protection::{Algorithm, Challenge, Command};
use crate::codec::{Direction, Imsi, Plmn, System};
use crate::ue::FrameNumber;

/// The bit of a key set identifier that marks a mapped context.
const MAPPED: u8 = 8;
/// How many contexts are kept: the one in use, the one before, and one for a second PLMN over
/// Wi-Fi.
const MAX_CONTEXTS: usize = 3;

/// Where to look for a UE's keys, and what is known that narrows the search.
pub struct KeySearch<'s> {
    pub keyring: &'s mut Keyring,
    pub file: Option<&'s KeyFile>,
    /// The UE's contexts in the other system, from which one may have been mapped.
    pub other_system: Option<&'s Security>,
    pub path: MessagePath,
    pub frame: FrameNumber,
    /// The UE's IMSI, if it is known. A key that fits may set it.
    pub imsi: Option<Imsi>,
    /// The PLMNs that may be serving the UE, the likeliest first.
    pub plmns: &'s dyn Fn() -> Vec<Plmn>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Opened {
    pub body: Body,
    pub mac: Mac,
    pub replay: Option<Replay>,
    pub op_swap: Option<OpSwap>,
}

impl Opened {
    fn unchecked(body: Body) -> Self {
        Self { body, mac: Mac::Unchecked, replay: None, op_swap: None }
    }

    /// The result for a message that cannot be tied to a UE.
    pub fn without_context(message: &Protected<'_>) -> Self {
        let unknown = Body::CipherUnknown { failure: DecipherFailure::NoUe, was_null: false };
        Self::unchecked(if message.is_ciphered() { unknown } else { Body::Plain })
    }
}

/// What a search has found.
enum Fit {
    Verified(Algorithm, Position),
    Deciphered(Box<[u8]>),
}

#[derive(Debug, Default)]
pub struct Security {
    /// The contexts, with the one in use first.
    contexts: Vec<Context>,
    /// The latest challenge, until a security mode command takes up its key set.
    challenge: Option<Box<Challenge>>,
    /// The key set that the UE has named, if no context is known to have it.
    unknown_key_set: Option<u8>,
    /// Since the last sign of new keys: how many thorough searches were made, how many keys the
    /// capture had shown at the last, and whether any key was tried.
    searches: u8,
    keys_captured: u32,
    has_tried_a_key: bool,
}

impl Security {
    pub fn on_challenge(&mut self, challenge: Challenge) {
        (self.challenge, self.searches) = (Some(Box::new(challenge)), 0);
    }

    /// Follows a request that names a key set and that no key verified.
    pub fn on_request(&mut self, key_set: u8) {
        let known = self.contexts.iter().position(|context| context.key_set == Some(key_set));
        if let Some(index) = known {
            self.take_into_use(index);
        }
        (self.unknown_key_set, self.searches) = (Some(key_set).filter(|_| known.is_none()), 0);
    }

    /// Follows a security mode command. It is `protected` unless a log has stripped its header.
    pub fn on_command(
        &mut self,
        command: Command,
        protected: Option<(&Protected<'_>, &mut KeySearch<'_>)>,
    ) -> Mac {
        let is_new = self.challenge.as_ref().is_some_and(|new| new.key_set == command.key_set);
        let has_key_set =
            |context: &Context| context.key_set.is_none_or(|key_set| key_set == command.key_set);
        // It may be a repeat, or choose other algorithms for keys that the UE has.
        match self.contexts.iter().position(has_key_set) {
            Some(index) if !is_new => self.take_into_use(index),
            _ => self.begin_context().challenge = self.challenge.take(),
        }
        self.contexts[0].on_command(command);
        (self.unknown_key_set, self.searches, self.has_tried_a_key) = (None, 0, false);

        let Some((message, search)) = protected else { return Mac::Unchecked };
        let (budget, context) = (&mut Budget::new(), &mut self.contexts[0]);
        let mut at = context.verify(message, search.path, budget);
        if at.is_none() && context.can_verify() {
            // A new AMF keeps the key set identifier for the key that it derives.
            if context.keys.is_some() {
                self.begin_context().on_command(command);
            }
            if let Some(Fit::Verified(_, found)) = self.find_keys(message, search, budget) {
                at = Some(found);
            }
        }
        let Some(at) = at else {
            self.contexts[0].on_unverified(message, Direction::Downlink);
            return Mac::Unchecked;
        };
        self.contexts[0].on_verified(message, at, search.frame);
        Mac::Verified(Direction::Downlink)
    }

    /// Verifies and deciphers any other message. `length` is that of its body as it was sent.
    pub fn open(
        &mut self,
        message: &Protected<'_>,
        length: usize,
        search: &mut KeySearch<'_>,
    ) -> Opened {
        let (is_whole, was_settled) = (message.body().len() == length, self.is_settled());
        let fit = is_whole.then(|| self.fit(message, search)).flatten();
        if let Some((index, Fit::Verified(_, at))) = fit {
            let context = &mut self.contexts[index];
            let replay = context.on_verified(message, at, search.frame).filter(|_| was_settled);
            return Opened {
                body: context.open(message, at),
                mac: Mac::Verified(if at.downlink {
                    Direction::Downlink
                } else {
                    Direction::Uplink
                }),
                replay,
                op_swap: context.keys.as_ref().and_then(|keys| keys.op_swap),
            };
        }
        let (failure, is_settled) =
            (if is_whole { self.failure(search) } else { DecipherFailure::Cut }, self.is_settled());
        let Some(context) = self.contexts.first_mut() else {
            let unknown = Body::CipherUnknown { failure, was_null: false };
            return Opened::unchecked(if message.is_ciphered() { unknown } else { Body::Plain });
        };
        let is_wrong =
            context.on_unverified(message, search.path.direction) && is_whole && is_settled;
        let body = match (fit, context.cipher) {
            (Some((_, Fit::Deciphered(octets))), _) => Body::Deciphered(octets),
            _ if !message.is_ciphered() => Body::Plain,
            (_, Some(Algorithm::NULL)) if is_settled => {
                let is_plain = context.can_rely_on(message, message.body(), length)
                    || begins_like_accept(message.system, message.body());
                if is_plain { Body::Plain } else { Body::CipherUnknown { failure, was_null: true } }
            }
            (_, Some(_)) if is_settled => Body::Ciphered(failure),
            (_, cipher) => {
                Body::CipherUnknown { failure, was_null: cipher == Some(Algorithm::NULL) }
            }
        };
        let op_swap = context.keys.as_ref().and_then(|keys| keys.op_swap);
        Opened {
            mac: if is_wrong { Mac::Wrong } else { Mac::Unchecked },
            op_swap,
            ..Opened::unchecked(body)
        }
    }

    /// Takes in what was known of the same UE before its present connection was tied to it.
    pub fn inherit(&mut self, earlier: Self) {
        self.contexts.extend(earlier.contexts);
        self.contexts.truncate(MAX_CONTEXTS);
        if let Some(key_set) = self.unknown_key_set {
            self.on_request(key_set);
        }
    }

    /// Whether nothing hints at keys that no command has taken into use.
    fn is_settled(&self) -> bool {
        self.unknown_key_set.is_none() && self.challenge.is_none()
    }

    fn take_into_use(&mut self, index: usize) {
        self.contexts[..=index].rotate_right(1);
    }

    fn begin_context(&mut self) -> &mut Context {
        self.contexts.truncate(MAX_CONTEXTS - 1);
        self.contexts.reserve_exact(1);
        self.contexts.insert(0, Context::default());
        &mut self.contexts[0]
    }

    /// The index of the context whose keys fit `message`, and how they do.
    fn fit(&mut self, message: &Protected<'_>, search: &mut KeySearch<'_>) -> Option<(usize, Fit)> {
        let (path, budget) = (search.path, &mut Budget::new());
        let mut contexts = self.contexts.iter_mut().enumerate();
        let verified = contexts.find_map(|(index, context)| {
            Some((index, context.verify(message, path, budget)?, context.integrity?))
        });
        if let Some((index, at, algorithm)) = verified {
            (self.unknown_key_set, self.searches) = (None, 0);
            // After a command with unknown keys, the old ones serve until the UE answers.
            if at.downlink && self.contexts[0].keys.is_none() {
                return Some((index, Fit::Verified(algorithm, at)));
            }
            self.take_into_use(index);
            return Some((0, Fit::Verified(algorithm, at)));
        }
        // A message that is only integrity protected can be read without keys.
        message.is_ciphered().then_some(())?;
        let context = self.contexts.first_mut().filter(|context| !context.can_verify());
        let deciphered = context.and_then(|context| {
            let (mut ciphers, keys) = (among_available(context.cipher), context.keys.as_mut()?);
            ciphers.find_map(|cipher| decipher_unverified(keys, cipher, message, path, |_| true))
        });
        Some((
            0,
            deciphered.map(Fit::Deciphered).or_else(|| self.find_keys(message, search, budget))?,
        ))
    }

    /// Looks for the keys of `message`, and takes their context into use. The same keys are tried on
    /// two messages only, so a flood of messages that none opens stays cheap.
    fn find_keys(
        &mut self,
        message: &Protected<'_>,
        search: &mut KeySearch<'_>,
        budget: &mut Budget,
    ) -> Option<Fit> {
        let keys_captured = search.keyring.len();
        let has_new_keys =
            keys_captured != std::mem::replace(&mut self.keys_captured, keys_captured);
        let thorough = self.searches < if has_new_keys { 8 } else { 2 };
        if keys_captured == 0 && search.file.is_none() || !thorough && !has_new_keys {
            return None;
        }
        self.searches += u8::from(thorough);

        // The context in use, if it is one that a command began and that still lacks its keys.
        let awaiting = self
            .contexts
            .first()
            .filter(|context| context.keys.is_none() && self.unknown_key_set.is_none());
        let awaiting =
            awaiting.filter(|context| self.challenge.is_none() || context.challenge.is_some());
        let unknown = Context::default();
        let context = awaiting.unwrap_or(&unknown);
        let other = if message.system == System::Eps { System::FiveGs } else { System::Eps };
        let mapped = search.other_system.into_iter().flat_map(|security| security.ancestors(other));
        let query = KeyQuery {
            system: message.system,
            imsi: search.imsi,
            challenge: context.challenge.as_deref().or(self.challenge.as_deref()),
            plmns: &(search.plmns)(),
            ancestors: &Vec::from_iter(self.ancestors(message.system).chain(mapped)),
            thorough,
        };
        // A UE whose MACs can be checked keeps its integrity algorithm under new keys.
        let needs_mac = self.contexts.first().is_some_and(Context::can_verify);
        let (path, mut has_tried) = (search.path, false);
        let found = search.keyring.search(search.file, &query, &mut |candidate| {
            has_tried = true;
            match try_keys(candidate, context, needs_mac, message, path, budget) {
                None if !budget.is_spent() => Continue(()),
                found => Break(found),
            }
        });
        let was_awaited = awaiting.is_some();
        self.has_tried_a_key |= has_tried;
        let (keys, imsi, fit) = found.break_value()??;

        search.imsi = imsi.or(search.imsi);
        if !was_awaited {
            let key_set = self
                .challenge
                .take()
                .map(|challenge| challenge.key_set)
                .or(self.unknown_key_set.take());
            self.begin_context().key_set = key_set;
        }
        let context = &mut self.contexts[0];
        (context.keys, context.challenge, self.unknown_key_set, self.searches) =
            (Some(keys), None, None, 0);
        if let Fit::Verified(integrity, _) = fit {
            context.integrity = Some(integrity);
        }
        Some(fit)
    }

    fn ancestors(&self, system: System) -> impl Iterator<Item = Ancestor<'_>> {
        self.contexts
            .iter()
            .filter_map(move |context| Some(context.keys.as_ref()?.as_ancestor(system)))
    }

    fn failure(&self, search: &KeySearch<'_>) -> DecipherFailure {
        let context = self.contexts.first().filter(|_| self.unknown_key_set.is_none());
        let key_set = self.unknown_key_set.or(context.and_then(|context| context.key_set));
        let cipher =
            context.and_then(|context| context.cipher).filter(|&cipher| cipher != Algorithm::NULL);
        let keyed = context.filter(|context| context.keys.is_some() && self.challenge.is_none());
        let is_authenticated = self.challenge.is_some()
            || self.contexts.iter().any(|context| context.challenge.is_some());
        match search.file {
            _ if cipher.is_some_and(|cipher| !AVAILABLE.contains(&cipher)) => {
                DecipherFailure::Unsupported(cipher)
            }
            _ if keyed.is_some_and(Context::can_verify) => DecipherFailure::WrongMac,
            _ if keyed.is_some() => DecipherFailure::Implausible,
            _ if key_set.is_some_and(|key_set| key_set & MAPPED != 0) => DecipherFailure::Mapped,
            Some(file) if file.rows > MAX_ROWS_TRIED && search.imsi.is_none() => {
                DecipherFailure::TooManyRows
            }
            _ if !is_authenticated => DecipherFailure::NoAuthentication,
            Some(file) if search.imsi.is_some_and(|imsi| !file.has_row_for(imsi)) => {
                DecipherFailure::NoRow
            }
            None if !self.has_tried_a_key => DecipherFailure::NoKey,
            _ => DecipherFailure::NoKeyFits,
        }
    }
}

/// The keys of `candidate` and their IMSI, if they fit a message of `context`.
fn try_keys(
    candidate: Candidate,
    context: &Context,
    needs_mac: bool,
    message: &Protected<'_>,
    path: MessagePath,
    budget: &mut Budget,
) -> Option<(Keys, Option<Imsi>, Fit)> {
    let Candidate { imsi, confidence, reach, .. } = candidate;
    let mut keys = Keys::new(candidate);
    for integrity in among_available(context.integrity) {
        if let Some(at) = keys.verify(integrity, message, path, reach, budget) {
            return Some((keys, imsi, Fit::Verified(integrity, at)));
        }
    }
    if needs_mac || !message.is_ciphered() || confidence == KeyConfidence::OneOfMany {
        return None;
    }
    // Without a MAC, the plaintext must prove the key. The less is known about the key, the more it
    // must show.
    let is_proof = |plaintext: &[u8]| match message.completes_security_mode() {
        true => is_security_mode_complete(message.system, plaintext),
        false => {
            plaintext.len() >= SHORTEST_PROOF
                && (confidence == KeyConfidence::OfChallenge
                    || begins_like_accept(message.system, plaintext))
        }
    };
    let plaintext = among_available(context.cipher)
        .find_map(|cipher| decipher_unverified(&mut keys, cipher, message, path, is_proof))?;
    Some((keys, imsi, Fit::Deciphered(plaintext)))
}
