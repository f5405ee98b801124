//! What a SIP INVITE dials (RFC 3261 7.1, RFC 3966, RFC 5031), and who sends a request.

use percent_encoding::percent_decode_str;

use crate::codec::{Digits, Imsi, SOS, Span, Spanned};

/// The target of an INVITE.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Invite {
    /// A local number, without visual separators.
    Number(String),
    /// An emergency service URN: its part after `sos.` in lower case, empty for the default.
    Sos(String),
}

impl Invite {
    /// Reads a request line. `None` for other methods and for URIs that are neither.
    pub fn decode(line: &[u8]) -> Option<Spanned<Self>> {
        const METHOD: &[u8] = b"INVITE ";
        let uri = line.strip_prefix(METHOD)?.split(|&octet| octet == b' ').next()?;
        let span = Span::new(METHOD.len(), METHOD.len() + uri.len());
        let uri = str::from_utf8(uri).ok()?.to_ascii_lowercase();

        if let Some(rest) = uri.strip_prefix(SOS) {
            let tail = if rest.is_empty() { rest } else { rest.strip_prefix('.')? };
            return Some(span.with(Self::Sos(tail.into())));
        }
        let user = match uri.split_once(':')? {
            ("tel", rest) => rest,
            ("sip" | "sips", rest) => rest.split_once('@')?.0,
            _ => return None,
        };
        // RFC 3261 19.1.2: any character may be escaped, and `#` must be.
        let number = percent_decode_str(user.split([';', ':']).next()?).decode_utf8().ok()?;
        let number = number.to_ascii_lowercase().replace(['-', '.', '(', ')'], "");
        Digits::encode(&number).is_ok().then(|| span.with(Self::Number(number)))
    }
}

/// The headers of a request that tell whose it is, and whether it is new (RFC 3261 7.3, 20).
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Request<'a> {
    pub line: &'a [u8],
    /// How many hops it has made: one if it comes straight from its sender.
    pub hops: usize,
    /// The host in the last Via, which is the sender's.
    pub first_host: &'a [u8],
    pub call_id: &'a [u8],
    pub sequence: &'a [u8],
    from: &'a [u8],
    to: &'a [u8],
    authorization: &'a [u8],
}

impl<'a> Request<'a> {
    /// The same for an INVITE or a REGISTER; `None` for other methods, which tell us nothing.
    pub fn decode_relevant(message: &'a [u8]) -> Option<Self> {
        (message.starts_with(b"INVITE ") || message.starts_with(b"REGISTER "))
            .then(|| Self::decode(message))
    }

    /// Reads from the request line to the end of the headers.
    pub fn decode(message: &'a [u8]) -> Self {
        let mut lines = header_lines(message);
        let mut request = Self { line: lines.next().unwrap_or_default(), ..Self::default() };
        for (name, value) in lines.filter_map(|line| split(line, b':')) {
            let is = |long: &str, short: &str| {
                [long, short]
                    .iter()
                    .any(|known| name.trim_ascii().eq_ignore_ascii_case(known.as_bytes()))
            };
            let value = value.trim_ascii();
            if is("via", "v") {
                for hop in value.split(|&octet| octet == b',') {
                    request.hops += 1;
                    request.first_host = sent_by(hop);
                }
            } else if is("call-id", "i") {
                request.call_id = value;
            } else if is("from", "f") {
                request.from = value;
            } else if is("to", "t") {
                request.to = value;
            } else if is("cseq", "cseq") {
                request.sequence = value;
            } else if is("authorization", "authorization") {
                request.authorization = value;
            }
        }
        request
    }

    /// Whether a proxy has passed it on.
    pub fn is_forwarded(&self) -> bool {
        self.hops > 1
    }

    /// Whether To has a tag (RFC 3261 12.2). Those of the URI stand within its angle brackets.
    pub fn is_within_dialog(&self) -> bool {
        let after_uri = self.to.rsplit(|&octet| octet == b'>').next().unwrap_or_default();
        let mut parameters = after_uri.split(|&octet| octet == b';').skip(1);
        parameters.any(|parameter| {
            split(parameter, b'=')
                .is_some_and(|(name, _)| name.trim_ascii().eq_ignore_ascii_case(b"tag"))
        })
    }

    /// The IMSI in From, where a UE without an ISIM puts it (TS 23.003 13.4B).
    pub fn sender(&self) -> Option<Imsi> {
        user(self.from, b':')
    }

    /// Of a REGISTER, the IMSI in the private identity or else in To (TS 23.003 13.3, 13.4B).
    pub fn registers(&self) -> Option<Imsi> {
        const USERNAME: &[u8] = b"username";
        self.line.strip_prefix(b"REGISTER ")?;
        let at = self
            .authorization
            .windows(USERNAME.len())
            .position(|w| w.eq_ignore_ascii_case(USERNAME));
        at.and_then(|at| user(&self.authorization[at..], b'"')).or_else(|| user(self.to, b':'))
    }
}

/// The lines up to the first empty one. A line that begins with white space continues the last.
fn header_lines(mut rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let is_end = |&at: &usize| {
            rest[at] == b'\n' && (at < 2 || !matches!(rest.get(at + 1), Some(b' ' | b'\t')))
        };
        let line;
        (line, rest) = rest.split_at((0..rest.len()).find(is_end).map_or(rest.len(), |at| at + 1));
        Some(line.trim_ascii_end()).filter(|line| !line.is_empty())
    })
}

fn split(text: &[u8], at: u8) -> Option<(&[u8], &[u8])> {
    let position = text.iter().position(|&octet| octet == at)?;
    Some((&text[..position], &text[position + 1..]))
}

/// The host and port of one Via value.
fn sent_by(hop: &[u8]) -> &[u8] {
    let before_parameters = split(hop, b';').map_or(hop, |(before, _)| before).trim_ascii();
    before_parameters.rsplit(u8::is_ascii_whitespace).next().unwrap_or_default()
}

/// The IMSI between the last `opening` and the first `@`.
fn user(text: &[u8], opening: u8) -> Option<Imsi> {
    let digits = split(text, b'@')?.0.rsplit(|&octet| octet == opening).next()?;
    Imsi::from_digits(digits.iter().copied())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn target(uri: &str) -> Option<Invite> {
        Invite::decode(format!("INVITE {uri} SIP/2.0").as_bytes()).map(|invite| invite.value)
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
    fn headers_are_read_in_short_folded_and_joined_forms() {
        let request = Request::decode(
            b"REGISTER sip:ims SIP/2.0\r\nv: SIP/2.0/UDP proxy;branch=1,\r\n SIP/2.0/UDP ue:5060;branch=2\r\n\
              T: \"a\" <sip:001010000000001@ims;tag=1>\r\n\r\nVia: in the body",
        );
        assert_eq!((request.hops, request.first_host), (2, &b"ue:5060"[..]));
        assert_eq!(request.registers(), Imsi::parse("001010000000001"));
        assert!(!request.is_within_dialog());
        assert!(Request::decode(b"INVITE x\nTo: sip:a@b ; Tag = 1").is_within_dialog());
    }

    #[test]
    fn the_private_identity_names_the_subscriber_behind_a_telephone_number() {
        let request = b"REGISTER x\r\nTo: <sip:+4915112@ims>\r\nAuthorization: Digest realm=\"a@b\",username=\"262010000000001@ims\"";
        assert_eq!(Request::decode(request).registers(), Imsi::parse("262010000000001"));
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
        assert_eq!(Invite::decode(b"OPTIONS tel:112 SIP/2.0"), None);
    }
}
