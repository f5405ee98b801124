//! The keys in the JSON that a 5G core's functions exchange: KAUSF in Nudm's authentication vector
//! (TS 29.503 6.3.6.2), KSEAF in Nausf's confirmation (TS 29.509 6.1.6.2), and KAMF in Namf's UE
//! context (TS 29.518 6.1.6.2).
//!
//! Cores use ports on which Wireshark tries no HTTP/2, and some speak HTTP/1.1 there. Neither
//! compresses a body, so the JSON is looked for in the TCP payload itself.

use std::collections::VecDeque;

use serde::Deserialize;
use zeroize::Zeroizing;

use super::captured::{CapturedKey, ChallengeId, KeyKind};
use crate::codec::System;
use crate::codec::carriers::json;
use crate::codec::carriers::path::{Endpoint, Path};
use crate::security::{Key, Supi};

/// How many connections may be within a body at once, and how long that may be.
const MAX_UNFINISHED: usize = 64;
pub const LONGEST_BODY: usize = 32 << 10;
/// How many places in one text may fail to be JSON.
const MAX_FALSE_STARTS: usize = 16;

/// The members that concern us. They borrow, so no key is copied.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Body<'a> {
    supi: Option<&'a str>,
    #[serde(alias = "kSeaf")]
    kseaf: Option<&'a str>,
    #[serde(borrow)]
    authentication_vector: Option<Vector<'a>>,
    #[serde(borrow)]
    ue_context: Option<UeContext<'a>>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Vector<'a> {
    rand: &'a str,
    autn: &'a str,
    kausf: &'a str,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct UeContext<'a> {
    supi: Option<&'a str>,
    #[serde(borrow)]
    seaf_data: Option<SeafData<'a>>,
    mm_context_list: Option<Vec<MmContext>>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct SeafData<'a> {
    #[serde(borrow)]
    key_amf: KeyAmf<'a>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct KeyAmf<'a> {
    key_val: &'a str,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct MmContext {
    nas_uplink_count: u32,
    nas_downlink_count: u32,
}

type Found = Vec<(CapturedKey, Option<ChallengeId>)>;

impl Body<'_> {
    fn keys(self, found: &mut Found) {
        let (vector, context) =
            (self.authentication_vector.unwrap_or_default(), self.ue_context.unwrap_or_default());
        let supi = self.supi.or(context.supi).and_then(Supi::parse);
        let octets = |text| member(text).map(|octets| *octets.expose());
        let counts = context
            .mm_context_list
            .iter()
            .flatten()
            .next()
            .map(|mm| [mm.nas_uplink_count, mm.nas_downlink_count]);
        let counts = counts.unwrap_or_default().map(|count| count & 0xff_ffff);
        for (kind, text, challenge) in [
            (KeyKind::Kausf, vector.kausf, octets(vector.rand).zip(octets(vector.autn))),
            (KeyKind::Kseaf, self.kseaf.unwrap_or_default(), None),
            (
                KeyKind::InUse { system: System::FiveGs, counts, next_hop: None },
                context.seaf_data.unwrap_or_default().key_amf.key_val,
                None,
            ),
        ] {
            found.extend(
                member(text).map(|key| (CapturedKey { kind, key, supi: supi.clone() }, challenge)),
            );
        }
    }
}

/// Most members are absent, and saying why that is no key would cost more than the JSON.
fn member<const N: usize>(text: &str) -> Option<Key<N>> {
    if text.is_empty() { None } else { Key::parse(text).ok() }
}

/// Nearly all JSON has no key, and searching is far cheaper than parsing.
pub fn may_hold_keys(text: &[u8]) -> bool {
    let Some(json) = json::first_object(text).map(|start| &text[start..]) else { return false };
    json::may_continue(json) || names_a_key(json)
}

pub fn names_a_key(text: &[u8]) -> bool {
    const NAMES: [&[u8]; 4] = [b"kausf", b"kseaf", b"kSeaf", b"keyAmf"];
    memchr::memchr_iter(b'k', text).any(|at| NAMES.iter().any(|name| text[at..].starts_with(name)))
}

/// The keys of the JSON objects in `text`, and the start of one that goes on beyond it.
pub fn keys_in(mut text: &[u8]) -> (Found, Option<&[u8]>) {
    if !may_hold_keys(text) {
        return (Vec::new(), None);
    }
    let (mut found, mut false_starts) = (Vec::new(), 0);
    while let Some(start) = json::first_object(text).filter(|_| false_starts < MAX_FALSE_STARTS) {
        let mut bodies =
            serde_json::Deserializer::from_slice(&text[start..]).into_iter::<Body<'_>>();
        let length = match bodies.next() {
            Some(Ok(body)) => {
                body.keys(&mut found);
                bodies.byte_offset()
            }
            Some(Err(error)) if error.is_eof() => return (found, Some(&text[start..])),
            _ => {
                false_starts += 1;
                1
            }
        };
        text = &text[start + length..];
    }
    (found, None)
}

/// The bodies that go on in a later segment, the oldest first.
#[derive(Default)]
pub struct Streams(VecDeque<([Endpoint; 2], Zeroizing<Vec<u8>>)>);

impl Streams {
    pub fn read(&mut self, path: &Path, payload: &[u8]) -> Found {
        let ends = [path.source, path.destination];
        let earlier = self
            .0
            .iter()
            .position(|(stream_ends, _)| *stream_ends == ends)
            .and_then(|index| self.0.remove(index));
        let joined = earlier.map(|(_, start)| Zeroizing::new([&start, payload].concat()));
        let text = joined.as_ref().map_or(payload, |joined| joined);
        let (found, unfinished) =
            json::first_object(text).map(|start| keys_in(&text[start..])).unwrap_or_default();
        if let Some(start) = unfinished.filter(|start| start.len() <= LONGEST_BODY) {
            self.0.drain(..self.0.len().saturating_sub(MAX_UNFINISHED - 1));
            self.0.push_back((ends, Zeroizing::new(start.into())));
        }
        found
    }
}

/// The text may hold a key.
impl std::fmt::Debug for Streams {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Streams(..)")
    }
}
