//! Why a ciphered message cannot be read.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::keyring::MAX_ROWS_TRIED;
use crate::codec::nas::protection::Algorithm;

/// Displays as the cause and the remedy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DecipherFailure {
    /// The capture lacks the challenge that a subscriber's key is needed with.
    NoAuthentication,
    /// No security mode command was seen, and the body would pass for plain if Wireshark's
    /// preference allowed it.
    Preference,
    NoUe,
    NoKey,
    /// The key file has nothing for this UE's IMSI.
    NoRow,
    /// Keys were tried, and none verified.
    NoKeyFits,
    TooManyRows,
    Mapped,
    Cut,
    WrongMac,
    /// Its MAC cannot be checked, and its context's keys give no plausible message.
    Implausible,
    /// The cipher that this build lacks, where it is known.
    Unsupported(Option<Algorithm>),
}

impl DecipherFailure {
    /// The value of `emerg.ciphered`.
    pub fn name(self) -> &'static str {
        match self {
            Self::WrongMac => "wrong-mac",
            Self::Unsupported(_) => "unsupported",
            _ => "no-key",
        }
    }

    pub fn lacks_a_key(self) -> bool {
        !matches!(self, Self::WrongMac | Self::Unsupported(_) | Self::Cut)
    }

    pub fn cause(self) -> String {
        match self {
            Self::NoAuthentication => {
                "no key is known, and the capture lacks the UE's authentication".into()
            }
            Self::NoRow => "the key file has no row for the subscriber".into(),
            Self::Preference => "it looks like plaintext behind a ciphered header".into(),
            Self::NoUe => "it cannot be tied to a UE, and so to no key".into(),
            Self::NoKey => "no key is known".into(),
            Self::NoKeyFits => "no known key verifies it".into(),
            Self::TooManyRows => format!(
                "its IMSI is unknown, and a key file of over {MAX_ROWS_TRIED} rows is not tried row by row"
            ),
            Self::Mapped => {
                "its context was mapped from another system whose key is unknown".into()
            }
            Self::Cut => "the snap length cut it, so no key can be verified".into(),
            Self::WrongMac => "its context has verified other messages, but not this one".into(),
            Self::Implausible => {
                "its MAC cannot be checked, and it deciphers to no plausible message".into()
            }
            Self::Unsupported(Some(Algorithm::SNOW_3G)) => "its context uses SNOW 3G".into(),
            Self::Unsupported(Some(Algorithm::ZUC)) => "its context uses ZUC".into(),
            Self::Unsupported(Some(Algorithm(number))) => {
                format!("its context uses cipher {number}")
            }
            Self::Unsupported(None) => {
                "its MAC fits, but no cipher of this build gives a plausible message".into()
            }
        }
    }

    /// The cause and the remedy. `key_file` is how the reader gives one.
    pub fn explain(self, key_file: &str) -> String {
        let remedy = match self {
            Self::NoAuthentication => &format!(
                "give {key_file} with the context's kasme or kamf, or begin the capture before the attach"
            ),
            Self::NoRow => "add a row for it",
            Self::Preference => {
                "under the null cipher, set nas-eps.null_decipher and nas-5gs.null_decipher"
            }
            Self::NoUe => "if the capture has only one UE, set emerg.single_ue",
            Self::NoKey => &format!("give {key_file}, or capture S6a, Nudm or Nausf as well"),
            Self::NoKeyFits => "check the subscriber's k and opc",
            Self::TooManyRows => "give a shorter key file",
            Self::Mapped => {
                "capture N26 or the other system's attach too, or give the context's kasme or kamf"
            }
            Self::Cut => "capture with a larger snap length",
            Self::WrongMac | Self::Implausible => "it may be damaged",
            Self::Unsupported(None | Some(Algorithm::SNOW_3G | Algorithm::ZUC))
                if cfg!(not(feature = "ipsec-mb")) =>
            {
                "add SNOW 3G and ZUC with `make install FEATURES=ipsec-mb`, or prefer AES in the lab"
            }
            Self::Unsupported(_) => "prefer AES (EEA2, NEA2) in the lab",
        };
        format!("{}; {remedy}", self.cause())
    }
}

impl fmt::Display for DecipherFailure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.explain("a key file"))
    }
}
