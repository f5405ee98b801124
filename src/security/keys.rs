//! The NAS keys of one context, and the COUNT at which they verify a message.

use super::algorithms::{self, Position};
use super::keyring::{Ancestor, Candidate};
use super::{Key, OpSwap, derive};
use crate::codec::nas::protection::Algorithm;
use crate::codec::nas::protection::Protected;
use crate::codec::{Access, Direction, System};

/// How a message travelled, as far as its carrier tells.
#[derive(Clone, Copy, Debug, Default)]
pub struct MessagePath {
    pub direction: Direction,
    pub access: Option<Access>,
}

/// How many more MACs may be computed for one message. A long message counts for several.
pub struct Budget(usize);

impl Budget {
    pub fn new() -> Self {
        Self(8192)
    }

    pub fn is_spent(&self) -> bool {
        self.0 == 0
    }

    fn spend(&mut self, message: &[u8]) -> bool {
        let left = self.0;
        self.0 = left.saturating_sub(1 + message.len() / 128);
        left > 0
    }
}

#[derive(Debug)]
pub struct Keys {
    /// KASME or KAMF.
    root: Key<32>,
    /// KNASint and KNASenc, each for the algorithm that was last used.
    integrity: Option<(Algorithm, Key<16>)>,
    cipher: Option<(Algorithm, Key<16>)>,
    /// The highest COUNT so far, by access and direction.
    counts: [[u32; 2]; 2],
    pub op_swap: Option<OpSwap>,
}

impl Keys {
    pub fn new(candidate: Candidate) -> Self {
        let Candidate { root, counts, op_swap, .. } = candidate;
        Self { root, integrity: None, cipher: None, counts: [counts, [0; 2]], op_swap }
    }

    /// These keys as the source from which another context may be derived.
    pub fn as_ancestor(&self, system: System) -> Ancestor<'_> {
        Ancestor { system, root: &self.root, counts: self.counts[0], next_hop: None }
    }

    /// The COUNT, bearer and direction of `message`, if these keys verify it under `algorithm`.
    ///
    /// A message gives only the last octet of its COUNT (TS 24.301 4.4.3.1), so the MAC must tell
    /// the rest: the overflow counter last seen, one of the next `reach`, or the one before.
    pub fn verify(
        &mut self,
        algorithm: Algorithm,
        message: &Protected<'_>,
        path: MessagePath,
        reach: u16,
        budget: &mut Budget,
    ) -> Option<Position> {
        let key = key_for(&mut self.integrity, algorithm, || {
            derive::nas_integrity_key(message.system, &self.root, algorithm)
        });
        let mut mac_at = algorithms::macs(algorithm, key, message.covered);
        let steps = (0..=i32::from(reach)).chain([-1]);
        let mut positions = steps.flat_map(|step| positions(&self.counts, message, path, step));
        let at = positions
            .find(|&at| !budget.spend(message.covered) || mac_at(at) == Some(message.mac))?;
        drop((mac_at, positions));
        (!budget.is_spent()).then(|| self.advance(at))
    }

    /// The positions that `message` may have, the likeliest first, for when no MAC can tell.
    pub fn guesses(&self, message: &Protected<'_>, path: MessagePath) -> Vec<Position> {
        let mut all = Vec::from_iter(
            [0, 1, -1].into_iter().flat_map(|step| positions(&self.counts, message, path, step)),
        );
        all.sort_by_key(|&at| self.distance(at));
        all
    }

    /// How far a position is from the last COUNT in its direction.
    pub fn distance(&self, at: Position) -> u32 {
        let (access, direction) = slot(at);
        at.count.abs_diff(self.counts[access][direction])
    }

    pub fn advance(&mut self, at: Position) -> Position {
        let (access, direction) = slot(at);
        self.counts[access][direction] = self.counts[access][direction].max(at.count);
        at
    }

    /// `None` for an algorithm that this build lacks.
    pub fn decipher(
        &mut self,
        algorithm: Algorithm,
        message: &Protected<'_>,
        at: Position,
    ) -> Option<Box<[u8]>> {
        let key = key_for(&mut self.cipher, algorithm, || {
            derive::nas_cipher_key(message.system, &self.root, algorithm)
        });
        algorithms::cipher(algorithm, key, at, message.body())
    }
}

fn key_for(
    last: &mut Option<(Algorithm, Key<16>)>,
    algorithm: Algorithm,
    derive: impl FnOnce() -> Key<16>,
) -> &Key<16> {
    last.take_if(|(derived_for, _)| *derived_for != algorithm);
    &last.get_or_insert_with(|| (algorithm, derive())).1
}

fn slot(at: Position) -> (usize, usize) {
    ((at.bearer == 2).into(), at.downlink.into())
}

/// The positions that `message` may have, `step` overflows away from the last.
fn positions(
    counts: &[[u32; 2]; 2],
    message: &Protected<'_>,
    path: MessagePath,
    step: i32,
) -> impl Iterator<Item = Position> {
    let directions: &[bool] = match path.direction {
        Direction::Uplink => &[false],
        Direction::Downlink => &[true],
        Direction::Unknown => &[true, false],
    };
    // TS 33.401 8.1.1, TS 33.501 6.4.2: the bearer is 0 in EPS, and in 5GS names the access.
    let bearers: &[u8] = match (message.system, path.access) {
        (System::Eps, _) => &[0],
        (System::FiveGs, Some(Access::Non3gpp)) => &[2, 1],
        (System::FiveGs, _) => &[1, 2],
    };
    let ways = bearers
        .iter()
        .flat_map(|&bearer| directions.iter().map(move |&downlink| (bearer, downlink)));
    ways.filter_map(move |(bearer, downlink)| {
        let (access, direction) = slot(Position { count: 0, bearer, downlink });
        let overflow = u16::try_from((counts[access][direction] >> 8) as i32 + step).ok()?;
        Some(Position {
            count: u32::from(overflow) << 8 | u32::from(message.sequence_number()),
            bearer,
            downlink,
        })
    })
}
