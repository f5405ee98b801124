//! A key that the capture showed.

use crate::codec::System;
use crate::security::{Key, Supi};

/// RAND and AUTN.
pub type ChallengeId = ([u8; 16], [u8; 16]);

#[derive(Debug, PartialEq, Eq)]
pub enum KeyKind {
    /// The KASME of an unused vector.
    Kasme,
    Kausf,
    Kseaf,
    /// The KASME or KAMF of a context in use, which one node hands to another.
    InUse {
        system: System,
        counts: [u32; 2],
        next_hop: Option<Key<32>>,
    },
}

/// A key that the capture showed.
#[derive(Debug, PartialEq, Eq)]
pub struct CapturedKey {
    pub kind: KeyKind,
    pub key: Key<32>,
    pub supi: Option<Supi>,
}
