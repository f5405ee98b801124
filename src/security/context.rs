//! One NAS security context (TS 24.301 4.4.2, TS 24.501 4.4.2), and what it makes of a message.
//!
//! A MAC proves the key, but not the cipher. A handover may change the cipher, and a command may be
//! rejected or not captured. So a body counts as read only if it is a plausible message, or if no
//! downlink message is missing since the last plausible one.

use super::DecipherFailure;
use super::algorithms::{AVAILABLE, Position};
use super::keys::{Budget, Keys, MessagePath};
use crate::codec::Direction;
use crate::codec::nas::plausible::{begins_like_accept, has_discriminator, is_plaintext};
use crate::codec::nas::protection::Protected;
use crate::codec::nas::protection::{Algorithm, Challenge, Command};
use crate::ue::FrameNumber;

/// A context is followed over this many overflows of the sequence number: 4,096 messages.
const REACH: u16 = 16;
/// How many downlink messages are remembered, to tell a copy from a reused COUNT.
const MAX_REMEMBERED: usize = 32;
/// A shorter message could be well formed by chance.
pub const SHORTEST_PROOF: usize = 12;

/// What became of a message's body.
#[derive(Debug, PartialEq, Eq)]
pub enum Body {
    /// It is not ciphered, or with the null cipher.
    Plain,
    Deciphered(Box<[u8]>),
    Ciphered(DecipherFailure),
    /// No security mode command is known to hold. The body may be plain all the same; if the last
    /// one chose the null cipher, that is likely.
    CipherUnknown {
        failure: DecipherFailure,
        was_null: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mac {
    Verified(Direction),
    /// It fails, and nothing can have changed the keys since they last verified a message.
    Wrong,
    Unchecked,
}

/// An earlier downlink message had the same COUNT.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Replay {
    /// The message in this frame had the same octets.
    Copy(FrameNumber),
    /// The message in this frame had other octets.
    ReusedCount(FrameNumber),
}

#[derive(Debug, Default)]
pub struct Context {
    /// These three are `None` until a command or a message has shown them.
    pub key_set: Option<u8>,
    pub cipher: Option<Algorithm>,
    pub integrity: Option<Algorithm>,
    /// The authentication that it comes from, until its keys are found.
    pub challenge: Option<Box<Challenge>>,
    pub keys: Option<Keys>,
    last_downlink: Option<u8>,
    /// Whether a message has shown `cipher` to be in use, and whether one has shown the keys to be.
    /// Both are reset when a downlink message is missing.
    is_cipher_confirmed: bool,
    are_keys_confirmed: bool,
    downlinks: Vec<(Position, [u8; 4], FrameNumber)>,
}

impl Context {
    pub fn on_command(&mut self, command: Command) {
        (self.key_set, self.cipher, self.integrity) =
            (Some(command.key_set), Some(command.cipher), Some(command.integrity));
        (self.is_cipher_confirmed, self.are_keys_confirmed) = (false, false);
        // Some cores begin their COUNTs anew with each command.
        self.downlinks.clear();
    }

    pub fn can_verify(&self) -> bool {
        self.integrity.is_some_and(|integrity| AVAILABLE.contains(&integrity))
    }

    /// The COUNT, bearer and direction of `message`, if this context's keys verify it.
    pub fn verify(
        &mut self,
        message: &Protected<'_>,
        path: MessagePath,
        budget: &mut Budget,
    ) -> Option<Position> {
        let (keys, mut algorithms) = (self.keys.as_mut()?, among_available(self.integrity));
        algorithms.find_map(|algorithm| {
            let at = keys.verify(algorithm, message, path, REACH, budget)?;
            self.integrity = Some(algorithm);
            Some(at)
        })
    }

    /// Follows a message that this context has verified.
    pub fn on_verified(
        &mut self,
        message: &Protected<'_>,
        at: Position,
        frame: FrameNumber,
    ) -> Option<Replay> {
        self.follow_sequence(message, at.downlink);
        self.are_keys_confirmed = true;
        if !at.downlink {
            return None;
        }
        if let Some(&(_, mac, earlier)) = self.downlinks.iter().find(|(other, ..)| *other == at) {
            return Some(if mac == message.mac {
                Replay::Copy(earlier)
            } else {
                Replay::ReusedCount(earlier)
            });
        }
        if self.downlinks.len() == MAX_REMEMBERED {
            self.downlinks.remove(0);
        }
        self.downlinks.reserve_exact(1);
        self.downlinks.push((at, message.mac, frame));
        None
    }

    /// Follows a message that no context has verified. True if these keys should have verified it.
    pub fn on_unverified(&mut self, message: &Protected<'_>, direction: Direction) -> bool {
        self.follow_sequence(message, direction != Direction::Uplink);
        self.are_keys_confirmed &= direction != Direction::Uplink;
        self.are_keys_confirmed
    }

    fn follow_sequence(&mut self, message: &Protected<'_>, downlink: bool) {
        let number = message.sequence_number();
        if downlink
            && self.last_downlink.replace(number).is_none_or(|last| number != last.wrapping_add(1))
        {
            (self.is_cipher_confirmed, self.are_keys_confirmed) = (false, false);
        }
        // Only a UE that has taken up the command's cipher sends this header.
        self.is_cipher_confirmed |= message.completes_security_mode();
    }

    /// The body of a message whose position a MAC has proved.
    pub fn open(&mut self, message: &Protected<'_>, at: Position) -> Body {
        if !message.is_ciphered() {
            return Body::Plain;
        }
        let (system, expected) = (message.system, self.cipher);
        let as_expected = expected.and_then(|cipher| self.decipher(cipher, message, at));
        let octets = as_expected.as_ref().map(|body| body.octets(message));
        if octets.is_some_and(|octets| self.can_rely_on(message, octets, octets.len())) {
            return as_expected.unwrap_or(Body::Plain);
        }
        if as_expected.is_some() || !self.is_cipher_confirmed {
            for &other in
                [Algorithm::NULL].iter().chain(AVAILABLE).filter(|&&other| Some(other) != expected)
            {
                let is_plausible =
                    |body: &Body| is_plaintext(system, body.octets(message), message.body().len());
                if let Some(body) = self.decipher(other, message, at).filter(is_plausible) {
                    if message.body().len() >= SHORTEST_PROOF {
                        (self.cipher, self.is_cipher_confirmed) = (Some(other), false);
                    }
                    return body;
                }
            }
        }
        match as_expected {
            // A faulty accept is no plausible message, and must be diagnosed all the same.
            Some(body) if begins_like_accept(system, body.octets(message)) => body,
            Some(_) => Body::Ciphered(DecipherFailure::Unsupported(None)),
            None => Body::Ciphered(DecipherFailure::Unsupported(expected)),
        }
    }

    /// Whether `octets`, which the expected cipher gave for a body of `length`, can be relied on.
    pub fn can_rely_on(&mut self, message: &Protected<'_>, octets: &[u8], length: usize) -> bool {
        let is_sound = self.is_cipher_confirmed && has_discriminator(message.system, octets)
            || is_plaintext(message.system, octets, length);
        self.is_cipher_confirmed |= is_sound;
        is_sound
    }

    fn decipher(
        &mut self,
        cipher: Algorithm,
        message: &Protected<'_>,
        at: Position,
    ) -> Option<Body> {
        match cipher {
            Algorithm::NULL => Some(Body::Plain),
            _ => self.keys.as_mut()?.decipher(cipher, message, at).map(Body::Deciphered),
        }
    }
}

/// The algorithm if this build has it, or all that it has if the algorithm is unknown.
pub fn among_available(algorithm: Option<Algorithm>) -> impl Iterator<Item = Algorithm> {
    AVAILABLE.iter().copied().filter(move |&each| algorithm.is_none_or(|chosen| chosen == each))
}

impl Body {
    fn octets<'b>(&'b self, message: &Protected<'b>) -> &'b [u8] {
        if let Self::Deciphered(octets) = self { octets } else { message.body() }
    }
}

/// Deciphers where no MAC can be checked: COUNT comes from the sequence number, and the plaintext
/// must be plausible and pass `is_proof`.
pub fn decipher_unverified(
    keys: &mut Keys,
    cipher: Algorithm,
    message: &Protected<'_>,
    path: MessagePath,
    is_proof: impl Fn(&[u8]) -> bool,
) -> Option<Box<[u8]>> {
    /// How many messages may be missing before one that is too short to prove its own COUNT.
    const MAX_MISSING: u32 = 3;
    keys.guesses(message, path).into_iter().find_map(|at| {
        let is_likely =
            message.body().len() >= SHORTEST_PROOF || keys.distance(at) <= MAX_MISSING + 1;
        let plaintext = is_likely.then(|| keys.decipher(cipher, message, at))??;
        (is_plaintext(message.system, &plaintext, plaintext.len()) && is_proof(&plaintext)).then(
            || {
                keys.advance(at);
                plaintext
            },
        )
    })
}
