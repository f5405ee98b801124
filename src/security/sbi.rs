//! The keys in the JSON that a 5G core's functions exchange: KAUSF in Nudm's authentication
//! vector (TS 29.503 6.3.6.2), KSEAF in Nausf's confirmation (TS 29.509 6.1.6.2).

use serde::Deserialize;

use super::Key;
use crate::codec::Imsi;

/// The members that concern us, in the answer or in its vector. They borrow, so no key is copied.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Body<'a> {
    supi: Option<&'a str>,
    #[serde(alias = "kSeaf")]
    kseaf: Option<&'a str>,
    #[serde(borrow)]
    authentication_vector: Option<Vector<'a>>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Vector<'a> {
    rand: &'a str,
    autn: &'a str,
    kausf: &'a str,
}

/// What one answer gives.
pub struct Answer {
    pub supi: Option<Imsi>,
    pub kausf: Option<Key<32>>,
    /// RAND and AUTN, beside KAUSF.
    pub challenge: Option<([u8; 16], [u8; 16])>,
    pub kseaf: Option<Key<32>>,
}

pub fn decode(json: &[u8]) -> Option<Answer> {
    // Nearly all JSON has neither, and searching is far cheaper than parsing.
    let is_name =
        |at: usize| [b"kausf", b"kseaf", b"kSeaf"].iter().any(|name| json[at..].starts_with(*name));
    memchr::memchr_iter(b'k', json).find(|&at| is_name(at))?;
    let body: Body<'_> = serde_json::from_slice(json).ok()?;
    let vector = body.authentication_vector.unwrap_or_default();
    let octets = |text| Key::parse(text).ok().map(|octets| *octets.expose());
    Some(Answer {
        supi: body.supi.and_then(|supi| Imsi::parse(supi.strip_prefix("imsi-").unwrap_or(supi))),
        kausf: Key::parse(vector.kausf).ok(),
        challenge: octets(vector.rand).zip(octets(vector.autn)),
        kseaf: body.kseaf.and_then(|text| Key::parse(text).ok()),
    })
}
