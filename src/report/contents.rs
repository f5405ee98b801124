//! The record of a whole capture.

use serde::{Deserialize, Serialize};

use super::Timestamp;

/// What a whole capture holds. As JSON it is one line that begins with `{"emerg_contents":`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Contents {
    /// Its main protocols by filter name, the commonest first.
    #[serde(rename = "emerg_contents")]
    pub protocols: Vec<String>,
    /// Its link types that nothing decodes: a user link type's number, or 0 for any other.
    pub undecoded: Vec<u16>,
    /// How many frames were not dissected, because they cannot matter.
    #[serde(default)]
    pub skipped: u64,
    /// How many packets were taken for copies of earlier ones.
    #[serde(default)]
    pub copies: u64,
    /// How many messages of system information were damaged.
    #[serde(default)]
    pub damaged_broadcasts: u64,
    /// Whether a SIB2 or a MIB bars calls, and is tied to no cell.
    #[serde(default)]
    pub has_untied_barring: bool,
    /// The earliest and the latest time of a frame.
    #[serde(default)]
    pub period: Option<(Timestamp, Timestamp)>,
    /// The version of the Wireshark that has read it.
    #[serde(default)]
    pub wireshark: Option<String>,
}
