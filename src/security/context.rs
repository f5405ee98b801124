//! One UE's NAS security contexts in one system (TS 24.301 4.4.2, TS 24.501 4.4.2).

use std::ops::ControlFlow::{Break, Continue};

use super::aes::Position;
use super::derive::AES;
use super::keys::{Budget, Keys, Route};
use super::ring::{Candidate, KeyQuery, MOST_ROWS_TRIED};
use super::{KeyFile, Keyring, Obstacle};
use crate::codec::nas::plausible::{has_discriminator, is_plaintext};
use crate::codec::nas::procedure::{Challenge, Command};
use crate::codec::nas::protection::Protected;
use crate::codec::{Direction, Imsi, Plmn};

const NULL: u8 = 0;
/// In a key set identifier.
const MAPPED: u8 = 8;

/// Where to look for a UE's keys, and what is known that narrows the search.
pub struct KeySearch<'c> {
    pub ring: &'c mut Keyring,
    pub file: Option<&'c KeyFile>,
    pub route: Route,
    /// The UE's, if it is known. A key that fits may set it.
    pub imsi: Option<Imsi>,
    /// The PLMNs that may be serving the UE, the likeliest first.
    pub plmns: &'c dyn Fn() -> Vec<Plmn>,
}

/// What became of a message's body.
#[derive(Debug, PartialEq, Eq)]
pub enum Body {
    /// It is not ciphered, or with the null cipher.
    Plain,
    Deciphered(Box<[u8]>),
    Hidden(Obstacle),
    /// No security mode command is known to hold. The body may be plain all the same; if the last
    /// one chose the null cipher, that is likely.
    CipherUnknown {
        obstacle: Obstacle,
        was_null: bool,
    },
}

#[derive(Debug, PartialEq, Eq)]
pub struct Opened {
    pub body: Body,
    /// The direction in which a key verified the MAC, if one did.
    pub verified: Option<Direction>,
}

impl Opened {
    /// Of a message that cannot be tied to a UE.
    pub fn without_context(message: &Protected<'_>) -> Self {
        let unsettled = Body::CipherUnknown { obstacle: Obstacle::NoUe, was_null: false };
        Self { body: if message.is_ciphered() { unsettled } else { Body::Plain }, verified: None }
    }
}

#[derive(Debug, Default)]
struct Context {
    /// `None` if the capture lacks it.
    command: Option<Command>,
    /// As commanded, or as an earlier message has shown.
    cipher: Option<u8>,
    challenge: Option<Box<Challenge>>,
    keys: Option<Keys>,
}

#[derive(Debug, Default)]
pub struct Security {
    current: Context,
    /// In use until the UE takes up the current one, which it may refuse.
    previous: Option<Box<Context>>,
    /// The latest challenge, until a security mode command follows.
    challenge: Option<Box<Challenge>>,
    /// The key set that the UE has named, if `current` is not known to be that one.
    other_key_set: Option<u8>,
    /// Since the last challenge or command: how many thorough searches were made, how many keys
    /// the capture had shown at the last, and whether any key was tried.
    searches: u8,
    generation: u32,
    tried: bool,
}

impl Security {
    pub fn on_challenge(&mut self, challenge: Challenge) {
        (self.challenge, self.searches) = (Some(Box::new(challenge)), 0);
    }

    /// Follows a request that names a key set and that no key verified.
    pub fn on_request(&mut self, key_set: u8) {
        let same = self.current.command.is_some_and(|command| command.key_set == key_set);
        (self.other_key_set, self.searches) = (Some(key_set).filter(|_| !same), 0);
    }

    /// Follows a security mode command. A log may have stripped its header.
    pub fn on_command(
        &mut self,
        command: Command,
        protected: Option<(&Protected<'_>, &mut KeySearch<'_>)>,
    ) {
        let (old, budget) = (std::mem::take(&mut self.current), &mut Budget::new());
        let challenge = self.challenge.take();
        // It may be a repeat, or choose other algorithms for the keys in use.
        let same_keys =
            challenge.is_none() && old.command.is_none_or(|last| last.key_set == command.key_set);
        let protected = protected.filter(|_| command.integrity == AES);
        let mut keys = old.keys.clone();
        keys.take_if(|keys| match &protected {
            Some((message, search)) => keys.verify(message, search.route, budget).is_none(),
            None => !same_keys,
        });
        let challenge = challenge.or_else(|| old.challenge.clone().filter(|_| same_keys));
        self.current =
            Context { command: Some(command), cipher: Some(command.cipher), challenge, keys };
        if old.keys.is_some() && self.current.keys.is_none() {
            self.previous = Some(Box::new(old));
        }
        (self.other_key_set, self.searches, self.tried) = (None, 0, false);
        if let (Some((message, search)), None) = (protected, &self.current.keys) {
            self.find_keys(message, search, budget);
        }
    }

    /// Verifies and deciphers any other message. `whole` is false if the snap length cut it.
    pub fn open(
        &mut self,
        message: &Protected<'_>,
        whole: bool,
        search: &mut KeySearch<'_>,
    ) -> Opened {
        if let Some((context, at)) = whole.then(|| self.verify(message, search)).flatten() {
            let direction = if at.downlink { Direction::Downlink } else { Direction::Uplink };
            return Opened { body: context.body(message, at), verified: Some(direction) };
        }
        let obstacle = if whole { self.obstacle(search) } else { Obstacle::Cut };
        let settled = self.other_key_set.is_none() && self.challenge.is_none();
        let body = match self.current.cipher {
            _ if !message.is_ciphered() => Body::Plain,
            Some(NULL) if settled && has_discriminator(message.system, message.body()) => {
                Body::Plain
            }
            Some(1..) if settled => Body::Hidden(obstacle),
            cipher => Body::CipherUnknown { obstacle, was_null: cipher == Some(NULL) },
        };
        Opened { body, verified: None }
    }

    /// Takes in what was known of the same UE before its present connection was tied to it.
    pub fn inherit(&mut self, earlier: Self) {
        if self.current.command.is_none() && self.current.keys.is_none() {
            let named = self.other_key_set;
            *self = Self { challenge: self.challenge.take().or(earlier.challenge), ..earlier };
            named.into_iter().for_each(|key_set| self.on_request(key_set));
        }
    }

    fn verify(
        &mut self,
        message: &Protected<'_>,
        search: &mut KeySearch<'_>,
    ) -> Option<(&mut Context, Position)> {
        let (route, budget) = (search.route, &mut Budget::new());
        let mut under =
            |context: &mut Context| context.keys.as_mut()?.verify(message, route, budget);
        if let Some(at) = under(&mut self.current) {
            self.previous.take_if(|_| !at.downlink);
            self.other_key_set = None;
            return Some((&mut self.current, at));
        }
        if let Some(at) = self.previous.as_deref_mut().and_then(under) {
            return Some((self.previous.as_deref_mut()?, at));
        }
        // A message that is only integrity protected can be read without a search.
        let at = message.is_ciphered().then(|| self.find_keys(message, search, budget))??;
        Some((&mut self.current, at))
    }

    /// Looks for the keys of `message`, and makes their context the current one. The same keys are
    /// tried on two messages only, so a flood of messages that none opens stays cheap.
    fn find_keys(
        &mut self,
        message: &Protected<'_>,
        search: &mut KeySearch<'_>,
        budget: &mut Budget,
    ) -> Option<Position> {
        let generation = search.ring.generation();
        let news = generation != std::mem::replace(&mut self.generation, generation);
        let thorough = self.searches < if news { 8 } else { 2 };
        let is_current = self.challenge.is_none() && self.current.keys.is_none();
        let commanded = self.current.command.filter(|_| is_current && self.other_key_set.is_none());
        if generation == 0 && search.file.is_none()
            || !thorough && !news
            || commanded.is_some_and(|command| command.integrity != AES)
        {
            return None;
        }
        self.searches += u8::from(thorough);

        let challenge = self.challenge.as_deref().or(self.current.challenge.as_deref());
        let (plmns, route) = ((search.plmns)(), search.route);
        let query = KeyQuery {
            system: message.system,
            imsi: search.imsi,
            challenge,
            plmns: &plmns,
            thorough,
        };
        let mut test = |Candidate { root, imsi, likely }| {
            self.tried = true;
            // A root key from a log may be that of a context that began long before the capture.
            let reach = if likely { 256 } else { 2 };
            match Keys::derive(&root, message, route, reach, budget) {
                None if !budget.is_spent() => Continue(()),
                found => Break(found.map(|found| (found, imsi))),
            }
        };
        let ((keys, at), imsi) =
            search.ring.search(search.file, &query, &mut test).break_value()??;
        search.imsi = imsi.or(search.imsi);
        if commanded.is_none() {
            (self.current, self.challenge, self.other_key_set) = Default::default();
        }
        (self.current.keys, self.current.challenge, self.searches) = (Some(keys), None, 0);
        Some(at)
    }

    fn obstacle(&self, search: &KeySearch<'_>) -> Obstacle {
        let command = self.current.command.filter(|_| self.other_key_set.is_none());
        let key_set = self.other_key_set.or(command.map(|command| command.key_set));
        let unsupported = command.filter(|command| command.cipher != NULL).and_then(|command| {
            [command.cipher, command.integrity].into_iter().find(|&each| each != AES)
        });
        match search.file {
            _ if unsupported.is_some() => Obstacle::Unsupported(unsupported),
            _ if self.current.keys.is_some() && self.other_key_set.is_none() => Obstacle::WrongMac,
            _ if key_set.is_some_and(|key_set| key_set & MAPPED != 0) => Obstacle::Mapped,
            Some(file) if file.rows > MOST_ROWS_TRIED && search.imsi.is_none() => {
                Obstacle::TooManyRows
            }
            _ if self.challenge.is_none() && self.current.challenge.is_none() => {
                Obstacle::NoAuthentication
            }
            Some(file) if search.imsi.is_some_and(|imsi| file.rows_of(imsi).is_none()) => {
                Obstacle::NoRow
            }
            None if !self.tried => Obstacle::NoKey,
            _ => Obstacle::NoKeyFits,
        }
    }
}

impl Context {
    /// The body of a message that this context has verified.
    fn body(&mut self, message: &Protected<'_>, at: Position) -> Body {
        let is_plain = |body: &[u8]| is_plaintext(message.system, body, body.len());
        let (Some(keys), true) = (&self.keys, message.is_ciphered()) else { return Body::Plain };
        match self.cipher {
            Some(NULL) => Body::Plain,
            Some(AES) => Body::Deciphered(keys.decipher(message, at)),
            Some(other) => Body::Hidden(Obstacle::Unsupported(Some(other))),
            // The MAC says nothing about the cipher, so without the command the result must.
            None if is_plain(message.body()) => Body::Plain,
            None => match keys.decipher(message, at) {
                plaintext if is_plain(&plaintext) => {
                    // Too short a message could be well formed by chance.
                    self.cipher = Some(AES).filter(|_| plaintext.len() > 8);
                    Body::Deciphered(plaintext)
                }
                _ => Body::Hidden(Obstacle::Unsupported(None)),
            },
        }
    }
}
