//! The start line, and the headers that every message is matched by (RFC 3261 7, 8.1.1).

use super::syntax::{before, header_lines, last_word, number, parameter, parts, split, uri_of};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Method {
    Invite,
    Ack,
    Cancel,
    Bye,
    Register,
    Refer,
    #[default]
    Other,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Message<'a> {
    pub line: &'a [u8],
    /// `None` for a request.
    pub status: Option<u16>,
    /// The method of the request, or of the request that this response answers.
    pub method: Method,
    pub call_id: &'a [u8],
    /// The number in CSeq.
    pub sequence: Option<u32>,
    /// The top Via, which names the request's sender on this hop.
    top_via: &'a [u8],
    vias: usize,
    pub(super) from: &'a [u8],
    pub(super) to: &'a [u8],
    /// All that follows the start line.
    headers: &'a [u8],
    /// The body, and over TCP any further messages.
    rest: &'a [u8],
}

impl<'a> Message<'a> {
    /// `octets` begin with the request line or the status line.
    pub fn decode(mut octets: &'a [u8]) -> Self {
        let line = header_lines(&mut octets).next().unwrap_or_default();
        let status = line.strip_prefix(b"SIP/2.0 ").and_then(|rest| number(rest.get(..3)?));
        let mut message = Self { line, status, headers: octets, ..Self::default() };
        let mut method = before(line, b' ');
        for (name, value) in header_lines(&mut octets).filter_map(|line| split(line, b':')) {
            if is_among(name, &["via", "v"]) {
                if message.vias == 0 {
                    message.top_via = before(value, b',');
                }
                message.vias += parts(value, b',').count();
            } else if is_among(name, &["call-id", "i"]) {
                message.call_id = value;
            } else if is_among(name, &["from", "f"]) {
                message.from = value;
            } else if is_among(name, &["to", "t"]) {
                message.to = value;
            } else if is_among(name, &["cseq"]) {
                message.sequence = value.split(u8::is_ascii_whitespace).next().and_then(number);
                if status.is_some() {
                    method = last_word(value);
                }
            }
        }
        let method = match method {
            b"INVITE" => Method::Invite,
            b"ACK" => Method::Ack,
            b"CANCEL" => Method::Cancel,
            b"BYE" => Method::Bye,
            b"REGISTER" => Method::Register,
            b"REFER" => Method::Refer,
            _ => Method::Other,
        };
        Self { method, rest: octets, ..message }
    }

    /// The start line and the headers, up to the empty line.
    pub fn head(&self) -> (&'a [u8], &'a [u8]) {
        (self.line, &self.headers[..self.headers.len() - self.rest.len()])
    }

    /// What follows the message in a stream. `None` unless the message is there to its end.
    #[cfg(feature = "plugin")]
    pub fn following(&self) -> Option<&'a [u8]> {
        let headers = self.head().1;
        (headers.ends_with(b"\n\r\n") || headers.ends_with(b"\n\n")).then_some(())?;
        let (body, is_whole) = self.body();
        is_whole.then(|| &self.rest[body.len()..])
    }

    /// Whether its Vias show that a proxy has passed it on. One that hides them is not seen.
    pub fn is_forwarded(&self) -> bool {
        self.vias > 1
    }

    /// The host and port in the top Via.
    pub fn sent_by(&self) -> &'a [u8] {
        last_word(before(self.top_via, b';'))
    }

    pub fn branch(&self) -> &'a [u8] {
        parameter(self.top_via, b';', "branch").unwrap_or_default()
    }

    pub fn tag_of_from(&self) -> Option<&'a [u8]> {
        parameter(self.from, b';', "tag")
    }

    /// The To tag. A request that has one is within a dialog (RFC 3261 12.2).
    pub fn tag_of_to(&self) -> Option<&'a [u8]> {
        parameter(self.to, b';', "tag")
    }

    pub fn uri_of_from(&self) -> &'a [u8] {
        uri_of(self.from)
    }

    pub fn uri_of_to(&self) -> &'a [u8] {
        uri_of(self.to)
    }

    /// The values of the headers that have any of these names.
    pub(super) fn values(&self, names: &'static [&str]) -> impl Iterator<Item = &'a [u8]> {
        let mut rest = self.headers;
        let lines = std::iter::from_fn(move || header_lines(&mut rest).next());
        lines
            .filter_map(|line| split(line, b':'))
            .filter(|(name, _)| is_among(name, names))
            .map(|(_, value)| value)
    }

    pub(super) fn value(&self, names: &'static [&str]) -> Option<&'a [u8]> {
        self.values(names).next()
    }

    /// The body as far as it was captured, and whether that is all of it.
    pub(super) fn body(&self) -> (&'a [u8], bool) {
        let length = self.value(&["content-length", "l"]).and_then(number);
        let whole = length.map_or(Some(self.rest), |length| self.rest.get(..length));
        (whole.unwrap_or(self.rest), whole.is_some())
    }
}

fn is_among(name: &[u8], names: &[&str]) -> bool {
    names.iter().any(|known| name.eq_ignore_ascii_case(known.as_bytes()))
}
