//! The signatures by which Wireshark finds signalling on a port that is not registered for it.

use memchr::{memchr, memmem};

/// The start of a header of the PROXY protocol, version 2.
const PROXY_2: &[u8] = b"\r\n\r\n\0\r\nQUIT\n";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signature {
    None,
    /// The start of TLS or QUIC, for which the capture may have secrets.
    Handshake,
    /// A protocol that can carry signalling, or that may be some.
    Carrier,
    Signalling,
}

pub fn in_udp(payload: &[u8]) -> Signature {
    match *payload {
        [0xc0..=0xff, 0, 0, 0, 1, ..] | [0xc0..=0xff, 0x6b, 0x33, 0x43, 0xcf, ..] => {
            Signature::Handshake
        }
        _ if is_stun(payload) => Signature::Carrier,
        // RTP, which is most of UDP.
        [0x80..=0xff, ..] => Signature::None,
        _ if starts_with_any(payload, [b"mac-", b"rlc-", b"pdcp-", b"nas-"]) => {
            Signature::Signalling
        }
        _ if first_line(payload).is_some_and(|(line, _)| is_sip(line)) => Signature::Signalling,
        _ if is_udp_carrier(payload) => Signature::Carrier,
        _ => Signature::None,
    }
}

fn is_udp_carrier(payload: &[u8]) -> bool {
    const MPEG_PACKET: usize = 188;
    match *payload {
        // TURN relays anything, with a channel number in front.
        [0x40..=0x7f, _, high, low, ref rest @ ..] if fills([high, low], rest, 3) => true,
        // GTP-U on a port of its own.
        [0x30..=0x37, 0xff, high, low, _, _, _, _, ref rest @ ..]
            if fills([high, low], rest, 0) =>
        {
            true
        }
        // WireGuard and DTLS. No one frame begins their flows.
        [1..=4, 0, 0, 0, ..] | [0x14..=0x19, 0xfe, ..] => true,
        // SOCKS, and PANA by its length.
        [0, 0, 0, 1 | 3 | 4, ..] => true,
        [0, 0, high, low, ..] if fills([high, low], payload, 0) => true,
        // Remote capture: rpcap, Peekremote, RFtap, and Redback's by its first attribute.
        [0, 7, ..] | [0, 0xff, 0xab, 0xcd, ..] | [b'R', b'F', b't', b'a', ..] => true,
        [1..=3, 4, ..] | [4 | 20 | 40, ..] => true,
        // Arbor's E100, by the length of the frame that follows its 28 octets.
        [1, ..] if payload.len() >= 28 => fills([payload[22], payload[23]], &payload[28..], 0),
        [0x47, ..] if payload.len().is_multiple_of(MPEG_PACKET) => true,
        _ => payload.starts_with(PROXY_2),
    }
}

pub fn in_tcp(payload: &[u8]) -> Signature {
    if let [0x16, 3, _, _, _, 1, ..] = payload {
        return Signature::Handshake;
    }
    match first_line(payload) {
        Some((line, _)) if is_sip(line) => Signature::Signalling,
        Some((line, rest)) if is_notable_http(line, rest) => Signature::Carrier,
        _ if is_tcp_carrier(payload) || may_begin_a_signature(payload) => Signature::Carrier,
        _ => Signature::None,
    }
}

/// Whether a TCP segment is too short to show a whole signature, and begins as one of them does. The
/// rest of that signature would be in the next segment, where it is not recognised.
fn may_begin_a_signature(payload: &[u8]) -> bool {
    payload.len() < PROXY_2.len() && matches!(payload, [0..=2 | 0x16 | b'\r' | b'A'..=b'Z', ..])
}

fn is_tcp_carrier(payload: &[u8]) -> bool {
    match *payload {
        // An HTTP/2 frame on a low stream, but not mere zeros.
        [0, 0..=0x40, _, 0..=9, _, 0, ..] if payload.iter().take(9).any(|&octet| octet != 0) => {
            true
        }
        // rpcap, by its version and a length that fits a packet.
        [0, 1..=0xff, _, _, 0, 0 | 1, ..] => true,
        // Diameter, by its version and its reserved flags.
        [1, 0, _, length, flags, 0, ..] if length % 4 == 0 && flags & 0xf == 0 => true,
        // FCIP and iFCP.
        [1, 1, 0xfe, 0xfe, ..] | [2, 1, 0xfd, 0xfe, ..] => true,
        [b'T', b'A', b'L', b'I', ..] | [b'P', b'R', b'O', b'X', b'Y', b' ', ..] => true,
        // Cisco's IPsec over TCP, by a trailer that names UDP or ESP.
        [.., 0, 0, 0, 0, _, _, high, 0, _, _, _, _, _, 17 | 50, _, _] if high & 0xf == 0 => true,
        _ => is_stun(payload) || payload.starts_with(PROXY_2),
    }
}

/// Recognises STUN by its magic cookie.
fn is_stun(payload: &[u8]) -> bool {
    matches!(payload, [_, _, _, _, 0x21, 0x12, 0xa4, 0x42, ..])
}

pub fn is_gtp_version_2(pdu: &[u8]) -> bool {
    pdu.first().is_some_and(|flags| flags >> 5 == 2)
}

/// The IP packet in a G-PDU (TS 29.281 5). It must fit exactly, since F1-U and Xn-U carry PDCP.
pub fn in_gtp_u(pdu: &[u8], is_cut: bool) -> Option<&[u8]> {
    let (&[flags @ 0x30..=0x37, 0xff, high, low, ..], mut rest) = pdu.split_first_chunk::<8>()?
    else {
        return None;
    };
    let missing = usize::from(u16::from_be_bytes([high, low])).checked_sub(rest.len())?;
    if flags & 7 != 0 {
        let mut header;
        (header, rest) = rest.split_at_checked(4)?;
        while flags & 4 != 0 && *header.last()? != 0 {
            (header, rest) = rest.split_at_checked(4 * usize::from(*rest.first()?))?;
        }
    }
    let length = match *rest {
        [0x45..=0x4f, _, high, low, ..] => usize::from(u16::from_be_bytes([high, low])),
        [0x60..=0x6f, _, _, _, high, low, ..] => usize::from(u16::from_be_bytes([high, low])) + 40,
        _ => return None,
    };
    (length == rest.len() + missing && (is_cut || missing == 0)).then_some(rest)
}

fn fills(length: [u8; 2], rest: &[u8], padding: usize) -> bool {
    rest.len().checked_sub(u16::from_be_bytes(length).into()).is_some_and(|more| more <= padding)
}

/// The first line of a payload that begins like a request or a response, and the rest. Keep-alives
/// before it are skipped.
fn first_line(payload: &[u8]) -> Option<(&[u8], &[u8])> {
    let text = payload.trim_ascii_start();
    text.first_chunk::<3>().filter(|start| start.iter().all(u8::is_ascii_alphabetic))?;
    let (line, rest) = text.split_at(memchr(b'\n', text).map_or(text.len(), |end| end + 1));
    Some((line.trim_ascii_end(), rest))
}

pub fn begins_like_sip(payload: &[u8]) -> bool {
    first_line(payload).is_some_and(|(line, _)| is_sip(line))
}

fn is_sip(line: &[u8]) -> bool {
    line.ends_with(b" SIP/2.0") || starts_with_any(line, [b"SIP/2.0", b"INVITE ", b"REGISTER "])
}

/// Inlined, so that each comparison is with a constant.
#[inline(always)]
fn starts_with_any<const N: usize>(text: &[u8], starts: [&[u8]; N]) -> bool {
    starts.into_iter().any(|start| text.starts_with(start))
}

/// Whether it is HTTP that becomes another protocol, or whose body may hide a core's.
fn is_notable_http(line: &[u8], mut rest: &[u8]) -> bool {
    if !starts_with_any(line, [b"HTTP/1.", b"GET ", b"POST ", b"PUT ", b"PATCH ", b"DELETE "]) {
        return starts_with_any(line, [b"PRI * HTTP/2", b"CONNECT "]);
    }
    while !matches!(rest, [b'\n', ..] | [b'\r', b'\n', ..]) {
        // The headers may go on in the next segment.
        let Some(end) = memchr(b'\n', rest) else { return true };
        let header;
        (header, rest) = (&rest[..end], &rest[end + 1..]);
        let is = |name: &[u8]| {
            header.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name))
        };
        if is(b"upgrade:")
            || is(b"content-encoding:")
            || is(b"content-type:") && is_notable_type(header)
        {
            return true;
        }
    }
    false
}

fn is_notable_type(header: &[u8]) -> bool {
    let header = header.to_ascii_lowercase();
    ["multipart", "3gpp", "message/"]
        .iter()
        .any(|word| memmem::find(&header, word.as_bytes()).is_some())
}
