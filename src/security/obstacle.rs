//! Why a ciphered message cannot be read.

use std::fmt;

use super::ring::MOST_ROWS_TRIED;

/// Displays as the cause, and the cure where there is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// The capture shows no security mode command, and the body is not evidently plain.
    NoCommand,
    /// The same, where the body would pass for plain if the host's preference allowed it.
    Preference,
    NoUe,
    NoKey,
    /// Keys were tried, and none verified.
    NoKeyFits,
    TooManyRows,
    Mapped,
    Cut,
    WrongMac,
    /// The number of the algorithm that is not AES, where it is known.
    Unsupported(Option<u8>),
}

impl Obstacle {
    /// The value of `emerg.ciphered`.
    pub fn name(self) -> &'static str {
        match self {
            Self::WrongMac => "wrong-mac",
            Self::Unsupported(_) => "unsupported",
            _ => "no-key",
        }
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoCommand => "the capture lacks this UE's security mode command; begin it before the attach, or give the context's kasme or kamf",
            Self::Preference => "it looks plain; under the null cipher, set nas-eps.null_decipher and nas-5gs.null_decipher",
            Self::NoUe => "it cannot be tied to a UE, and so to no key; if the capture is of one, set emerg.single_ue",
            Self::NoKey => "no key is known; give a key file, or capture S6a, Nudm or Nausf as well",
            Self::NoKeyFits => "no known key verifies it; check this subscriber's row, and that the capture has its authentication",
            Self::TooManyRows => {
                return write!(f, "its IMSI is unknown, and a key file of over {MOST_ROWS_TRIED} rows is not tried row by row; give a shorter one");
            }
            Self::Mapped => "its context was mapped from another system, which is not followed; give the context's kasme or kamf",
            Self::Cut => "the snap length cut it, so no key can be verified",
            Self::WrongMac => "its context has verified other messages, but not this one; it may be damaged",
            Self::Unsupported(algorithm) => {
                let name = match algorithm {
                    Some(0) => "the null integrity algorithm",
                    Some(1) => "SNOW 3G",
                    Some(3) => "ZUC",
                    _ => "an algorithm other than AES",
                };
                return write!(f, "its context uses {name}; prefer AES (EEA2 and EIA2, NEA2 and NIA2) in the lab");
            }
        })
    }
}
