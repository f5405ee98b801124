//! Each rule of the sieve, on a frame that it lets off and on one that it must not.

use super::Need::{Dissection, Nothing, Tree};
use super::*;
use crate::codec::hex;

fn ip(protocol: u8, payload: &[u8]) -> Vec<u8> {
    let header = format!(
        "4500 {:04x} 0000 0000 40 {protocol:02x} 0000 0a000001 0a000001",
        payload.len() + 20
    );
    [&hex(&header), payload].concat()
}

fn udp(port: u16, payload: &[u8]) -> Vec<u8> {
    ip(17, &[&hex(&format!("9c40 {port:04x} {:04x} 0000", payload.len() + 8)), payload].concat())
}

fn tcp([from, to]: [u16; 2], payload: impl AsRef<[u8]>) -> Vec<u8> {
    let header = format!("{from:04x} {to:04x} 00000000 00000000 5018 ffff 00000000");
    ip(6, &[&hex(&header), payload.as_ref()].concat())
}

/// With a PDU session container.
fn gtp(inner: &[u8]) -> Vec<u8> {
    udp(
        2152,
        &[&hex(&format!("34ff {:04x} 00000001 000000 85 01 1009 00", inner.len() + 8)), inner]
            .concat(),
    )
}

fn sieve() -> Sieve {
    let mut ports = Ports::default();
    [(2152, "gtp"), (4789, "vxlan"), (53, "dns"), (7000, "gsmtap")]
        .into_iter()
        .for_each(|(port, protocol)| ports.assign(IpProtocol::Udp, port, protocol));
    Sieve::new(ports)
}

fn need(frame: &[u8]) -> Need {
    sieve().sift(Link::Ip, frame)
}

const VOICE: &[u8] = &[0x80; 32];

#[test]
fn plain_udp_needs_nothing_under_any_link_and_tunnel() {
    let packet = udp(9000, VOICE);
    for (link, header) in [
        (Link::Ethernet, "020000000001 020000000002 8100 0001 0800"),
        (Link::Cooked, "0000 0001 0006 0200000000010000 0800"),
        (Link::Cooked2, "0800 0000 00000001 0001 00 06 0200000000010000"),
        (Link::Loopback, "02000000"),
    ] {
        assert_eq!(
            sieve().sift(link, &[hex(header), packet.clone()].concat()),
            Nothing,
            "{link:?}"
        );
    }
    let vxlan = udp(
        4789,
        &[hex("08000000 00000100 020000000001 020000000002 0800"), gtp(&packet)].concat(),
    );
    assert_eq!([udp(53, VOICE), gtp(&packet), vxlan].map(|frame| need(&frame)), [Nothing; 3]);
}

#[test]
fn whatever_is_in_doubt_gets_a_tree() {
    let mut fragment = udp(9000, VOICE);
    fragment[6] = 0x20;
    let pdcp = gtp(&[udp(9000, VOICE), vec![0; 4]].concat());
    let deep = (0..5).fold(udp(9000, VOICE), |inner, _| gtp(&inner));
    for frame in [fragment, pdcp, deep, udp(7000, VOICE), ip(132, VOICE), ip(50, VOICE), vec![0x45]]
    {
        assert_eq!(need(&frame), Tree, "{frame:02x?}");
    }
    assert_eq!(need(&udp(9000, VOICE)[..30]), Dissection);
}

#[test]
fn signalling_is_known_on_any_udp_port() {
    let stun = hex("0016 0000 2112a442");
    let texts =
        ["\r\nBYE sip:a SIP/2.0\r\n", "SIP/2.0 380 x", "mac-lte", "rlc-nr", "pdcp-nr", "nas-5gs"];
    for payload in texts.map(str::as_bytes).into_iter().chain([&stun[..]]) {
        assert_eq!(need(&gtp(&udp(9000, payload))), Tree, "{payload:02x?}");
    }
}

#[test]
fn after_nbap_only_udp_in_a_tunnel_is_let_off() {
    let (mut sieve, voice) = (sieve(), udp(9000, VOICE));
    sieve.on_nbap();
    assert_eq!([gtp(&voice), voice].map(|frame| sieve.sift(Link::Ip, &frame)), [Nothing, Tree]);
}

#[test]
fn a_sign_in_tcp_holds_for_both_directions_of_its_flow_only() {
    for (first, expected) in [
        ("GET / HTTP/1.1\r\nHost: a\r\n\r\n", Nothing),
        ("HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n<p>", Nothing),
        ("INVITE urn:service:s", Tree),
        ("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n", Tree),
        ("CONNECT a:5060 HTTP/1.1\r\n\r\n", Tree),
        ("GET / HTTP/1.1\r\nUPGRADE: websocket\r\n\r\n", Tree),
        ("POST / HTTP/1.1\r\ncontent-type: application/JSON\r\n\r\n", Tree),
        ("POST / HTTP/1.1\r\nHost: a\r\n", Tree),
        ("~~~{\"supi\":\"imsi-0010", Tree),
        ("\x16\x03\x01\x00\x10\x01", Dissection),
    ] {
        let mut sieve = sieve();
        let frames = [tcp([40000, 81], first), tcp([81, 40000], VOICE), tcp([81, 40001], VOICE)];
        assert_eq!(
            frames.map(|frame| sieve.sift(Link::Ip, &frame)),
            [expected, expected, Nothing],
            "{first}"
        );
    }
}

#[test]
fn tls_is_let_off_after_its_handshake_unless_the_host_has_read_it() {
    for (was_read, expected) in [(false, Nothing), (true, Tree)] {
        let mut sieve = sieve();
        let hello = tcp([40000, 443], hex("16 0301 0010 01"));
        sieve.sift(Link::Ip, &hello);
        was_read.then(|| sieve.watch_flow_of(Link::Ip, &hello));
        let later = [(); 100].map(|()| sieve.sift(Link::Ip, &tcp([443, 40000], [0x97; 1400])));
        assert_eq!(later[99], expected);
    }
}
