//! The NAS keys of one context, and the COUNT at which they verify a message.

use super::aes::{self, Position, Verifier};
use super::{Key, derive};
use crate::codec::nas::protection::Protected;
use crate::codec::{Access, Direction, System};

/// How a message travelled, as far as its carrier tells.
#[derive(Clone, Copy, Debug, Default)]
pub struct Route {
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

#[derive(Clone, Debug)]
pub struct Keys {
    integrity: Key<16>,
    cipher: Key<16>,
    /// The highest overflow counter that has verified, by access and direction.
    overflows: [[u16; 2]; 2],
}

impl Keys {
    /// The keys under `root`, if they verify `message` within `reach` overflows of COUNT 0.
    pub fn derive(
        root: &Key<32>,
        message: &Protected<'_>,
        route: Route,
        reach: u16,
        budget: &mut Budget,
    ) -> Option<(Self, Position)> {
        let (integrity, mut overflows) =
            (derive::nas_integrity_key(message.system, root), [[0; 2]; 2]);
        let at = locate(&integrity, &mut overflows, message, route, reach, budget)?;
        Some((
            Self { integrity, cipher: derive::nas_cipher_key(message.system, root), overflows },
            at,
        ))
    }

    /// Where `message` stands, if these keys verify it. The capture may lack 4,096 messages.
    pub fn verify(
        &mut self,
        message: &Protected<'_>,
        route: Route,
        budget: &mut Budget,
    ) -> Option<Position> {
        locate(&self.integrity, &mut self.overflows, message, route, 17, budget)
    }

    pub fn decipher(&self, message: &Protected<'_>, at: Position) -> Box<[u8]> {
        aes::cipher(&self.cipher, at, message.body())
    }
}

/// A message gives only the last octet of its COUNT (TS 24.301 4.4.3.1), so the MAC must tell the
/// rest: the overflow counter last seen, the `reach` less one after it, or the one before.
fn locate(
    key: &Key<16>,
    overflows: &mut [[u16; 2]; 2],
    message: &Protected<'_>,
    route: Route,
    reach: u16,
    budget: &mut Budget,
) -> Option<Position> {
    let directions: &[bool] = match route.direction {
        Direction::Uplink => &[false],
        Direction::Downlink => &[true],
        Direction::Unknown => &[true, false],
    };
    // TS 33.401 8.1.1, TS 33.501 6.4.2: the bearer is 0 in EPS, and in 5GS names the access.
    let bearers: &[u8] = match (message.system, route.access) {
        (System::Eps, _) => &[0],
        (System::FiveGs, Some(Access::Non3gpp)) => &[2, 1],
        (System::FiveGs, _) => &[1, 2],
    };
    let mut verifier = Verifier::new(key);
    for step in (0..i32::from(reach)).chain([-1]) {
        for (&bearer, &downlink) in
            bearers.iter().flat_map(|b| directions.iter().map(move |d| (b, d)))
        {
            let last = &mut overflows[usize::from(bearer == 2)][usize::from(downlink)];
            let Ok(overflow) = u16::try_from(i32::from(*last) + step) else { continue };
            let count = u32::from(overflow) << 8 | u32::from(message.sequence_number());
            let at = Position { count, bearer, downlink };
            budget.spend(message.covered).then_some(())?;
            if verifier.verifies(at, message.covered, message.mac) {
                *last = overflow.max(*last);
                return Some(at);
            }
        }
    }
    None
}
