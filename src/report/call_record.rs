//! What became of each caller: the lines of `tshark -q -z emerg,results`.

use std::net::IpAddr;

use serde::{Deserialize, Serialize};

use super::{Asked, Finding, FrameRef, FreeText, Identity, List, Outcome, Phrase, Timestamp};
use crate::phrase;

/// One call, across its retries, hops and domains.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CallRecord {
    /// The value of `emerg.call.id`.
    #[serde(rename = "emerg_call")]
    pub id: u32,
    /// Whether the caller got through.
    pub result: CallResult,
    /// Why the caller did not get through, or why that is unknown.
    pub reason: Option<Phrase>,
    /// The NAS cause or the SIP status that failed it.
    pub cause: Option<u16>,
    /// The UE's IMSI.
    pub imsi: Option<Identity>,
    /// The sender of its SIP requests.
    pub address: Option<IpAddr>,
    /// The user in their From header.
    pub user: Option<Identity>,
    /// The frame of the first request.
    pub frame: FrameRef,
    /// The time of that frame.
    pub start: Timestamp,
    /// The first number that was dialled.
    pub number: Option<Phrase>,
    /// The last service that was asked for.
    pub services: Option<Phrase>,
    /// Whether it is a call to `urn:service:test.sos`.
    pub test: bool,
    /// The domain of the last try.
    pub domain: Domain,
    /// Seconds from the first request to the connection.
    pub setup_time: Option<f64>,
    /// Seconds from the connection to its end.
    pub duration: Option<f64>,
    /// Who hung up.
    pub ended_by: Option<Side>,
    /// Whether the callee referred the caller to another party.
    pub transferred: bool,
    /// Whether the caller's INVITE had a Geolocation header or a PIDF-LO part.
    pub location: Option<bool>,
    /// Each list that the UE held, with the frame that sent it. `None` if they are unknown.
    pub held: Option<Vec<(List, FrameRef)>>,
    /// If the network rejected a request over IMS: what its last accept had offered the UE.
    pub offer: Option<Phrase>,
    /// The requests, in order.
    pub tries: Vec<TryRecord>,
    /// Its messages. A long call lacks steps in its middle.
    pub steps: Vec<CallStep>,
    /// The finding that only the passing of time has shown, with its frame.
    pub late_finding: Option<(FrameRef, Finding)>,
    /// Whether so many calls came after it that its answer was no longer looked for.
    pub bounded: bool,
}

/// One request of a call, with its repeats after a challenge or a redirect.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TryRecord {
    /// What it asks for.
    pub asked: Asked,
    /// The frame that first had it.
    pub frame: FrameRef,
    /// How it ended.
    pub outcome: Outcome,
}

/// One message of a call.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CallStep {
    /// The frame that first had it.
    pub frame: FrameRef,
    /// Seconds since the call's first request.
    pub time: f64,
    /// Whether it travels away from the caller.
    pub from_ue: bool,
    /// Whether it was seen beyond the hop nearest to the caller.
    pub inner: bool,
    /// The message, with its cause.
    pub message: String,
    /// What it asks for, if it begins a try.
    pub request: Option<Asked>,
    /// Whether it rejects a request.
    pub is_rejection: bool,
    /// The IP addresses of its sender and its receiver, if the capture shows them.
    pub ends: Option<[IpAddr; 2]>,
    /// The sender's free text: reason phrase, Reason, Warning and Retry-After.
    pub remarks: Option<FreeText>,
    /// How often it was sent again.
    pub repeats: u32,
}

/// The values of `emerg.call.result`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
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
    pub fn who(&self) -> Phrase {
        match (self.imsi.clone(), self.user.clone(), self.address) {
            (Some(imsi), ..) => phrase!["IMSI ", imsi],
            (None, Some(user), Some(address)) => phrase![user, format!(" at {address}")],
            (None, None, Some(address)) => format!("the caller at {address}").into(),
            (None, _, None) => "a UE whose IMSI is unknown".into(),
        }
    }

    /// Replaces each frame with its place among the captures of a run.
    pub fn relocate(&mut self, place_of: impl Fn(u32) -> FrameRef) {
        let steps = self.steps.iter_mut().map(|step| &mut step.frame);
        let tries = self.tries.iter_mut().map(|attempt| &mut attempt.frame);
        let lists = self.held.iter_mut().flatten().map(|(_, frame)| frame);
        let finding = self.late_finding.iter_mut().map(|(frame, _)| frame);
        for place in steps.chain(tries).chain(lists).chain(finding).chain([&mut self.frame]) {
            *place = place_of(place.frame);
        }
    }
}

impl CallStep {
    /// `INVITE: call to 112`.
    pub fn phrase(&self) -> Phrase {
        match &self.request {
            Some(asked) => phrase![&*self.message, ": ", asked.phrase()],
            None => self.message.as_str().into(),
        }
    }
}
