//! The headers of a SIP message that tell whose it is, and which transaction's (RFC 3261 7.3, 20).

mod alternative;
pub mod uri;

use std::str::FromStr;

pub use alternative::Alternative;
pub use uri::Invite;

use crate::codec::Imsi;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Message<'a> {
    pub line: &'a [u8],
    /// How many Vias it has: one between the sender of the request and the first proxy.
    pub hops: usize,
    /// The host in the last Via, which is the sender's.
    pub first_host: &'a [u8],
    pub call_id: &'a [u8],
    pub sequence: &'a [u8],
    from: &'a [u8],
    to: &'a [u8],
    authorization: &'a [u8],
    contact: &'a [u8],
    access_network: &'a [u8],
    content_length: &'a [u8],
    /// The body, and over TCP any further messages.
    rest: &'a [u8],
}

impl<'a> Message<'a> {
    /// Whether it is an INVITE, a REGISTER or a response. Other methods tell us nothing.
    pub fn is_relevant(octets: &[u8]) -> bool {
        [&b"INVITE "[..], b"REGISTER ", b"SIP/2.0 "].iter().any(|start| octets.starts_with(start))
    }

    /// `octets` begin with the request line or the status line.
    pub fn decode(mut octets: &'a [u8]) -> Self {
        let mut lines = header_lines(&mut octets);
        let mut message = Self { line: lines.next().unwrap_or_default(), ..Self::default() };
        for (name, value) in lines.filter_map(|line| split(line, b':')) {
            let (name, value) = (name.trim_ascii(), value.trim_ascii());
            let is =
                |names: &[&str]| names.iter().any(|own| name.eq_ignore_ascii_case(own.as_bytes()));
            if is(&["via", "v"]) {
                for hop in value.split(|&octet| octet == b',') {
                    message.hops += 1;
                    message.first_host = sent_by(hop);
                }
            } else if is(&["call-id", "i"]) {
                message.call_id = value;
            } else if is(&["from", "f"]) {
                message.from = value;
            } else if is(&["to", "t"]) {
                message.to = value;
            } else if is(&["cseq"]) {
                message.sequence = value;
            } else if is(&["authorization"]) {
                message.authorization = value;
            } else if is(&["contact", "m"]) && message.contact.is_empty() {
                message.contact = value;
            } else if is(&["p-access-network-info"]) && !message.is_over_3gpp_access() {
                message.access_network = value;
            } else if is(&["content-length", "l"]) {
                message.content_length = value;
            }
        }
        Self { rest: octets, ..message }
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

    /// The status code of a response.
    pub fn status(&self) -> Option<u16> {
        number(self.line.strip_prefix(b"SIP/2.0 ")?.get(..3)?)
    }

    /// The number and the method in CSeq.
    pub fn cseq(&self) -> (Option<u32>, &'a [u8]) {
        let mut words = self.sequence.split(u8::is_ascii_whitespace);
        let own = self.line.split(|&octet| octet == b' ').next().unwrap_or_default();
        (words.next().and_then(number), words.next_back().unwrap_or(own))
    }

    /// Whether Contact's URI has the parameter `sos` (TS 24.229 7.2A.13).
    pub fn has_sos_contact(&self) -> bool {
        let mut parameters = self.contact_uri().split(|&octet| octet == b';').skip(1);
        parameters.any(|parameter| parameter.trim_ascii().eq_ignore_ascii_case(b"sos"))
    }

    /// Whether P-Access-Network-Info names a 3GPP access (TS 24.229 7.2A.4).
    pub fn is_over_3gpp_access(&self) -> bool {
        self.access_network.get(..5).is_some_and(|start| start.eq_ignore_ascii_case(b"3GPP-"))
    }

    /// What a 380 offers instead. `None` if the capture has cut its body.
    pub fn alternative(&self) -> Option<Alternative> {
        let length = number(self.content_length);
        let body = length.map_or(Some(self.rest), |length| self.rest.get(..length));
        if !alternative::is_emergency(body.unwrap_or(self.rest)) {
            return body.map(|_| Alternative::Other);
        }
        Some(Alternative::Emergency(match Invite::of_uri(self.contact_uri()) {
            Some(Invite::Sos(service)) => Some(service),
            _ => None,
        }))
    }

    fn contact_uri(&self) -> &'a [u8] {
        let bracketed = split(self.contact, b'<').and_then(|(_, rest)| split(rest, b'>'));
        bracketed.map_or(self.contact, |(uri, _)| uri)
    }
}

fn number<T: FromStr>(digits: &[u8]) -> Option<T> {
    str::from_utf8(digits).ok()?.parse().ok()
}

/// The lines up to the first empty one. A line that begins with white space continues the last.
fn header_lines<'a>(rest: &mut &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
    std::iter::from_fn(move || {
        let is_end = |&at: &usize| {
            rest[at] == b'\n' && (at < 2 || !matches!(rest.get(at + 1), Some(b' ' | b'\t')))
        };
        let line;
        (line, *rest) = rest.split_at((0..rest.len()).find(is_end).map_or(rest.len(), |at| at + 1));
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

    #[test]
    fn headers_are_read_in_short_folded_and_joined_forms() {
        let request = Message::decode(
            b"REGISTER sip:ims SIP/2.0\r\nv: SIP/2.0/UDP proxy;branch=1,\r\n SIP/2.0/UDP ue:5060;branch=2\r\n\
              T: \"a\" <sip:001010000000001@ims;tag=1>\r\n\r\nVia: in the body",
        );
        assert_eq!((request.hops, request.first_host), (2, &b"ue:5060"[..]));
        assert_eq!(request.registers(), Imsi::parse("001010000000001"));
        assert!(!request.is_within_dialog());
        assert!(Message::decode(b"INVITE x\nTo: sip:a@b ; Tag = 1").is_within_dialog());
    }

    #[test]
    fn the_private_identity_names_the_subscriber_behind_a_telephone_number() {
        let request = b"REGISTER x\r\nTo: <sip:+4915112@ims>\r\nAuthorization: Digest realm=\"a@b\",username=\"262010000000001@ims\"";
        assert_eq!(Message::decode(request).registers(), Imsi::parse("262010000000001"));
    }

    #[test]
    fn sos_counts_within_the_contact_uri_only() {
        let asks = |contact: &str| {
            Message::decode(format!("REGISTER x\nm: {contact}\n").as_bytes()).has_sos_contact()
        };
        assert!(asks("\"a\" <sip:ue@host:5060;transport=tcp;SOS>;expires=600"));
        assert!(!asks("<sip:sos@host>;sos") && !asks("<sip:ue@host;sosa>"));
    }

    #[test]
    fn a_380_is_read_up_to_its_content_length() {
        let body = "<ims-3gpp><alternative-service><type>emergency</type>";
        let offers = |length: usize| {
            let head = format!("SIP/2.0 380 x\r\nContact: <urn:service:sos.fire>\r\nl: {length}");
            Message::decode(format!("{head}\r\n\r\n{body}").as_bytes()).alternative()
        };
        assert_eq!(offers(body.len()), Some(Alternative::Emergency(Some("fire".into()))));
        assert_eq!(offers(0), Some(Alternative::Other));
        assert_eq!(Message::decode(b"SIP/2.0 380 x\nl: 90\n\n<ims-3gpp>").alternative(), None);
    }
}
