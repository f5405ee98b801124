//! What an INVITE dials (RFC 3261 7.1, RFC 3966, RFC 5031).

use percent_encoding::percent_decode_str;

use crate::codec::{Digits, SOS, Span, Spanned};

/// The target of an INVITE.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Invite {
    /// A local number, without visual separators.
    Number(String),
    /// An emergency service URN: its part after `sos.` in lower case, empty for the default.
    Sos(String),
}

impl Invite {
    /// `None` for a URI that is neither a local number nor an emergency service URN.
    pub fn of_uri(uri: &[u8]) -> Option<Self> {
        let text = str::from_utf8(uri).ok()?.to_ascii_lowercase();
        if let Some(rest) = text.strip_prefix(SOS) {
            let tail = if rest.is_empty() { rest } else { rest.strip_prefix('.')? };
            return Some(Self::Sos(tail.into()));
        }
        dialled(uri).filter(|number| Digits::encode(number).is_ok()).map(Self::Number)
    }
}

/// What follows `sos.` in the URN of a test call (RFC 6881 15), or nothing for the default.
pub fn test_service(uri: &[u8]) -> Option<String> {
    let rest = str::from_utf8(uri).ok()?.to_ascii_lowercase();
    let real = format!("urn:service:{}", rest.strip_prefix("urn:service:test.")?);
    if let Invite::Sos(service) = Invite::of_uri(real.as_bytes())? { Some(service) } else { None }
}

/// What follows `sos` in a URI that was meant as an emergency service URN and is none, such as
/// `urn:services:sos` or `urn:service.sos.fire`.
pub fn near_miss(uri: &[u8]) -> Option<String> {
    let text =
        percent_decode_str(str::from_utf8(uri).ok()?).decode_utf8().ok()?.to_ascii_lowercase();
    let words = text
        .split(['@', ';'])
        .next()?
        .split(|symbol: char| !symbol.is_ascii_alphanumeric() && symbol != '-');
    let words = Vec::from_iter(words.filter(|word| !word.is_empty()));
    let (before, after) = words.split_at(words.iter().position(|&word| word == "sos")?);
    before
        .iter()
        .any(|word| *word == "urn" || word.starts_with("serv"))
        .then(|| after[1..].join("."))
}

/// The host of a SIP URI, without its port. It is empty for other URIs.
pub fn host(uri: &[u8]) -> &[u8] {
    let host = uri.splitn(2, |&octet| octet == b'@').nth(1).unwrap_or_default();
    let ends: &[u8] = if host.starts_with(b"[") { b"]" } else { b":;?" };
    host.split(|octet| ends.contains(octet)).next().unwrap_or_default()
}

/// The Request-URI, if `line` is the request line of an INVITE.
pub fn request_uri(line: &[u8]) -> Option<Spanned<&[u8]>> {
    const METHOD: &[u8] = b"INVITE ";
    let uri = line.strip_prefix(METHOD)?.split(|&octet| octet == b' ').next()?;
    Some(Span::new(METHOD.len(), METHOD.len() + uri.len()).with(uri))
}

/// What a tel or SIP URI dials, in lower case and without visual separators.
pub fn dialled(uri: &[u8]) -> Option<String> {
    Some(user_part(uri)?.replace(['-', '.', '(', ')'], ""))
}

/// The user of a tel or SIP URI, in lower case.
pub fn user_part(uri: &[u8]) -> Option<String> {
    let uri = str::from_utf8(uri).ok()?.to_ascii_lowercase();
    let user = match uri.split_once(':')? {
        ("tel", rest) => rest,
        ("sip" | "sips", rest) => rest.split_once('@')?.0,
        _ => return None,
    };
    // RFC 3261 19.1.2: any character may be escaped, and `#` must be.
    let number = percent_decode_str(user.split([';', ':']).next()?).decode_utf8().ok()?;
    Some(number.to_ascii_lowercase())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn target(uri: &str) -> Option<Invite> {
        Invite::of_uri(request_uri(format!("INVITE {uri} SIP/2.0").as_bytes())?.value)
    }

    #[test]
    fn numbers_in_tel_and_sip_uris() {
        for uri in [
            "tel:112",
            "TEL:1-1-2;phone-context=ims.example",
            "sip:112@ims.example",
            "sips:112;phone-context=ims.example@ims.example;user=phone",
        ] {
            assert_eq!(target(uri), Some(Invite::Number("112".into())), "{uri}");
        }
        assert_eq!(target("tel:*31%23"), Some(Invite::Number("*31#".into())));
    }

    #[test]
    fn service_urns() {
        assert_eq!(target("urn:service:sos"), Some(Invite::Sos(String::new())));
        assert_eq!(target("URN:Service:SOS.Gas"), Some(Invite::Sos("gas".into())));
    }

    #[test]
    fn other_targets_dial_nothing() {
        for uri in ["tel:+112", "sip:112", "sip:police@example", "urn:service:sosa", "tel:%2"] {
            assert_eq!(target(uri), None, "{uri}");
        }
        assert_eq!(request_uri(b"OPTIONS tel:112 SIP/2.0"), None);
    }
}
