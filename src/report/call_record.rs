//! What became of each caller: the lines of `tshark -q -z emerg,results`.

use std::net::IpAddr;

use serde::{Deserialize, Serialize};

use super::{Asked, Escaped, Finding, List, Outcome, Timestamp};

/// The argument of tshark's `-z` that prints the call records at the end.
pub const RESULTS_ARGUMENT: &str = "emerg,results";
/// The one that prints a call whenever it has failed so far, on a line that begins with the prefix.
pub const FAILURES_ARGUMENT: &str = "emerg,failures";
/// See [`FAILURES_ARGUMENT`].
pub const FAILURE_PREFIX: &str = "failed ";

/// One caller's try to reach help, across retries, hops and domains. As JSON it is one line that
/// begins with `{"emerg_call":`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CallRecord {
    /// The value of `emerg.call.id`.
    #[serde(rename = "emerg_call")]
    pub id: u32,
    /// Whether the caller got through.
    pub result: CallResult,
    /// Why not, or why that is unknown.
    pub reason: Option<String>,
    /// The NAS cause or the SIP status that failed it.
    pub cause: Option<u16>,
    /// The UE's IMSI.
    pub imsi: Option<String>,
    /// The sender of its SIP requests.
    pub address: Option<IpAddr>,
    /// The user in their From header.
    pub user: Option<String>,
    /// The frame of the first request.
    pub frame: u32,
    /// The time of that frame.
    pub start: Timestamp,
    /// The first number that was dialled.
    pub number: Option<String>,
    /// The last service that was asked for.
    pub services: Option<String>,
    /// Whether it is a call to `urn:service:test.sos`.
    pub test: bool,
    /// That of the last try.
    pub domain: Domain,
    /// Seconds from the first request to the connection.
    pub setup_time: Option<f64>,
    /// Seconds from the connection to its end.
    pub duration: Option<f64>,
    /// Who hung up.
    pub ended_by: Option<Side>,
    /// Whether the caller's INVITE had a Geolocation header or a PIDF-LO part.
    pub location: Option<bool>,
    /// Each list that the UE held, with the frame that sent it. `None` if they are unknown.
    pub held: Option<Vec<(List, u32)>>,
    /// The requests, in order.
    pub tries: Vec<TryRecord>,
    /// The story. A long one lacks steps in its middle.
    pub steps: Vec<CallStep>,
    /// The finding that only the passing of time has shown, with its frame.
    pub late_finding: Option<(u32, Finding)>,
    /// Whether so many calls came after it that its answer was no longer looked for.
    pub bounded: bool,
}

/// One request of a call, with its repeats after a challenge or a redirect.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TryRecord {
    /// What it asks for.
    pub asked: Asked,
    /// The frame that first had it.
    pub frame: u32,
    /// How it ended.
    pub outcome: Outcome,
}

/// One message in the story of a call.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CallStep {
    /// The frame that first had it.
    pub frame: u32,
    /// Seconds since the call's first request.
    pub time: f64,
    /// Whether it travels away from the caller.
    pub from_ue: bool,
    /// Whether it was seen beyond the hop nearest to the caller.
    pub inner: bool,
    /// The message, with its cause.
    pub message: String,
    /// Its sender's own words: reason phrase, Reason, Warning and Retry-After.
    pub remarks: Option<String>,
    /// How often it was sent again.
    pub repeats: u32,
}

/// The values of `emerg.call.result`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CallResult {
    /// The call was answered.
    Connected,
    /// It was rejected, or met silence.
    Failed,
    /// The caller gave up.
    Abandoned,
    /// The capture does not tell.
    Unknown,
}

/// Where a call is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Domain {
    /// Over SIP, or on the way to that.
    #[serde(rename = "ims")]
    Ims,
    /// With call control, or on the way to that.
    #[serde(rename = "cs")]
    CircuitSwitched,
}

/// The two ends of a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Side {
    /// Who asks for help.
    Caller,
    /// All that is beyond the caller, up to the PSAP.
    Network,
}

impl CallResult {
    /// The value of `emerg.call.result`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Connected => "connected",
            Self::Failed => "failed",
            Self::Abandoned => "abandoned",
            Self::Unknown => "unknown",
        }
    }
}

impl Domain {
    /// `ims` or `cs`.
    pub fn name(self) -> &'static str {
        if self == Self::Ims { "ims" } else { "cs" }
    }
}

impl Side {
    /// `caller` or `network`.
    pub fn name(self) -> &'static str {
        if self == Self::Caller { "caller" } else { "network" }
    }
}

impl CallRecord {
    /// What the caller wanted: its first call or, if it came to none, its first request.
    pub fn asked(&self) -> Option<&Asked> {
        let mut all = self.tries.iter().map(|attempt| &attempt.asked);
        all.clone().find(|asked| matches!(asked, Asked::Call(_))).or(all.next())
    }

    /// The caller in a few words.
    pub fn who(&self) -> String {
        match (&self.imsi, &self.user, self.address) {
            (Some(imsi), ..) => format!("IMSI {imsi}"),
            (None, Some(user), Some(address)) => format!("{} at {address}", Escaped(user)),
            (None, None, Some(address)) => format!("the caller at {address}"),
            (None, _, None) => "a UE whose IMSI is unknown".into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Timestamp;

    /// As `date -u -d @1700000000` has it.
    #[test]
    fn a_time_is_in_utc_and_never_out_of_range() {
        assert_eq!(Timestamp(1_700_000_000_250_000).to_string(), "2023-11-14T22:13:20.250Z");
        assert!(Timestamp(u64::MAX).to_string().starts_with("9999-"));
    }
}
