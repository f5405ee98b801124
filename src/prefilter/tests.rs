//! Each rule of the prefilter, on a frame that it skips and on one that it must not skip.

use super::Need::{Dissection, Nothing, Parts, Tree};
use super::*;
use crate::codec::System;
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

fn prefilter() -> Prefilter {
    let mut ports = Ports::default();
    [(2152, "gtp"), (4789, "vxlan"), (53, "dns"), (514, "syslog"), (7000, "gsmtap")]
        .into_iter()
        .for_each(|(port, protocol)| ports.assign(IpProtocol::Udp, port, protocol));
    ports.assign_sctp(2905, "m3ua");
    ports.assign_sctp_protocol(18, "s1ap");
    Prefilter::new(ports)
}

fn need(frame: &[u8]) -> Need {
    prefilter().classify(Link::Ip, frame)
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
            prefilter().classify(link, &[hex(header), packet.clone()].concat()),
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

fn fragment(mut packet: Vec<u8>) -> Vec<u8> {
    packet[6] = 0x20;
    packet
}

#[test]
fn what_is_in_doubt_gets_a_tree_only_once_the_host_has_shown_a_need() {
    let pdcp = gtp(&[udp(9000, VOICE), vec![0; 4]].concat());
    let deep = (0..5).fold(udp(9000, VOICE), |inner, _| gtp(&inner));
    let cut = udp(9000, VOICE)[..30].to_vec();
    let stun = udp(9000, &hex("0016 0000 2112a442"));
    for frame in [fragment(udp(9000, VOICE)), pdcp, deep, cut, stun, udp(514, VOICE), ip(47, VOICE)]
    {
        let mut prefilter = prefilter();
        assert_eq!(prefilter.classify(Link::Ip, &frame), Dissection, "{frame:02x?}");
        prefilter.watch(Link::Ip, &frame, Tree);
        assert_eq!(prefilter.classify(Link::Ip, &frame), Tree, "{frame:02x?}");
        assert_eq!(prefilter.classify(Link::Ip, &ip(1, VOICE)), Dissection);
    }
    assert_eq!(need(&ip(47, b"{\"kseaf\":")), Tree);
}

#[test]
fn signalling_is_known_on_any_udp_port() {
    for text in
        ["\r\nBYE sip:a SIP/2.0\r\n", "SIP/2.0 380 x", "mac-lte", "rlc-nr", "pdcp-nr", "nas-5gs"]
    {
        assert_eq!(need(&gtp(&udp(9000, text.as_bytes()))), Tree, "{text}");
    }
    assert_eq!([ip(50, VOICE), udp(2152, &[0x48; 12])].map(|frame| need(&frame)), [Tree; 2]);
}

/// A DOWNLINK NAS TRANSPORT with an EMM INFORMATION.
const S1AP: &str = "000b40 0a 000001 001a 00 03 02 0761";

fn data(flags: u8, tsn: u32, pdu: &str) -> String {
    format!("00 {flags:02x} 001e {tsn:08x} 00000000 00000012 {pdu} 0000")
}

fn sctp(port: u16, chunks: &str) -> Vec<u8> {
    ip(132, &hex(&format!("9c40 {port:04x} 00000001 00000000 {chunks}")))
}

fn parts(link: Link, frame: &[u8]) -> Vec<(PartKind, usize, usize)> {
    let mut prefilter = prefilter();
    assert_eq!(prefilter.classify(link, frame), Parts, "{frame:02x?}");
    prefilter.parts().iter().map(|part| (part.kind, part.octets.start, part.octets.len())).collect()
}

#[test]
fn a_whole_packet_of_s1ap_is_read_here() {
    use PartKind::{Nas, Ran, Sctp};
    let sack = "03000010 00000001 0000ffff 00000000";
    assert_eq!(parts(Link::Ip, &sctp(2905, sack)), [(Sctp, 20, 28)]);
    assert_eq!(
        parts(Link::Ip, &sctp(9000, &format!("{sack} {}", data(3, 1, S1AP)))),
        [(Sctp, 20, 60), (Ran(System::Eps), 64, 14), (Nas(System::Eps), 76, 2)]
    );
    let exported = hex(&format!("000c 0004 73316170 0000 0000 {S1AP}"));
    assert_eq!(
        parts(Link::Exported, &exported),
        [(Ran(System::Eps), 12, 14), (Nas(System::Eps), 24, 2)]
    );
}

#[test]
fn any_other_sctp_keeps_its_tree() {
    let whole = data(3, 1, S1AP);
    for (what, frame) in [
        ("a fragment of SCTP", sctp(9000, &data(2, 1, S1AP))),
        ("a fragment of IP", fragment(sctp(9000, &whole))),
        ("cut", sctp(9000, &whole)[..60].to_vec()),
        ("in a tunnel", gtp(&sctp(9000, &whole))),
        ("a port of another protocol", sctp(2905, &whole)),
        ("a handover", sctp(9000, &whole.replace("000b40", "000140"))),
        ("a retransmission in a bundle", sctp(9000, &whole.repeat(2))),
        ("I-DATA", sctp(9000, &whole.replacen("00", "40", 1))),
    ] {
        assert_eq!(need(&frame), Tree, "{what}");
    }
    assert_eq!(need(&sctp(9000, &(whole + &data(3, 2, S1AP)))), Parts);
}

#[test]
fn gsmtap_is_read_here_unless_rrc_may_carry_nas() {
    use PartKind::{Gsmtap, Nas, RadioSecured};
    let packet = |kind: &str, channel: &str, payload: &str| {
        udp(7000, &hex(&format!("0204 {kind} 00 0000 0000 00000000 {channel} 000000 {payload}")))
    };
    let whole = (Gsmtap, 28, 18);
    assert_eq!(parts(Link::Ip, &packet("0d", "06", "4000")), []);
    assert_eq!(parts(Link::Ip, &packet("0d", "02", "0000")), []);
    assert_eq!(parts(Link::Ip, &packet("0d", "01", "201a00")), []);
    assert_eq!(parts(Link::Ip, &packet("12", "00", "0761")), [whole, (Nas(System::Eps), 44, 2)]);
    assert_eq!(
        parts(Link::Ip, &packet("0d", "03", "2800")),
        [whole, (RadioSecured(crate::codec::Rat::Lte), 44, 2)]
    );
    for (channel, payload) in [
        ("01", "0800"),
        ("01", "200400"),
        ("01", "200100"),
        ("01", "200080"),
        ("03", "4800"),
        ("02", "c000"),
        ("00", "8000"),
    ] {
        assert_eq!(need(&packet("0d", channel, payload)), Tree, "{channel} {payload}");
    }
}

#[test]
fn an_exported_pdu_goes_by_its_dissector() {
    for (name, expected) in
        [(b"ip\0\0", Nothing), (b"sip\0", Tree), (b"http", Dissection), (b"s1ap", Tree)]
    {
        let frame = [&hex("000c 0004"), &name[..], &[0; 4], &udp(9000, VOICE)].concat();
        assert_eq!(prefilter().classify(Link::Exported, &frame), expected, "{name:?}");
    }
}

#[test]
fn after_nbap_only_udp_in_a_tunnel_is_let_off() {
    let (mut prefilter, voice) = (prefilter(), udp(9000, VOICE));
    prefilter.on_nbap();
    assert_eq!(
        [gtp(&voice), voice].map(|frame| prefilter.classify(Link::Ip, &frame)),
        [Nothing, Tree]
    );
}

#[test]
fn a_sign_in_tcp_holds_for_both_directions_of_its_flow_only() {
    for (first, expected) in [
        ("GET / HTTP/1.1\r\nHost: a\r\n\r\n", Nothing),
        ("HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n<p>", Nothing),
        ("INVITE urn:service:s", Tree),
        ("POST / HTTP/1.1\r\ncontent-type: application/JSON\r\n\r\n{}", Nothing),
        ("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n", Dissection),
        ("CONNECT a:5060 HTTP/1.1\r\n\r\n", Dissection),
        ("GET / HTTP/1.1\r\nUPGRADE: websocket\r\n\r\n", Dissection),
        ("HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\n\r\n", Dissection),
        ("POST / HTTP/1.1\r\nHost: a\r\n", Dissection),
        ("PROXY TCP4 192.0.2.1 192.0.2.2 1 5060\r\n", Dissection),
        ("\r\n\r\n\0\r\nQUIT\n!", Dissection),
        ("TALImtp3", Dissection),
        ("\0\x07\0\0\0\0\x01\0", Dissection),
        ("~~~{\"supi\":\"imsi-0010", Tree),
        ("\x16\x03\x01\x00\x10\x01", Dissection),
        ("POS", Dissection),
        ("PRI * HTTP/", Dissection),
        ("\x16\x03\x01", Dissection),
        ("ls\n", Nothing),
    ] {
        let mut prefilter = prefilter();
        let frames = [tcp([40000, 81], first), tcp([81, 40000], VOICE), tcp([81, 40001], VOICE)];
        assert_eq!(
            frames.map(|frame| prefilter.classify(Link::Ip, &frame)),
            [expected, expected, Nothing],
            "{first}"
        );
    }
}

#[test]
fn tls_is_let_off_after_its_handshake_unless_the_host_has_read_it() {
    for (was_read, expected) in [(false, Nothing), (true, Tree)] {
        let mut prefilter = prefilter();
        let hello = tcp([40000, 443], hex("16 0301 0010 01"));
        prefilter.classify(Link::Ip, &hello);
        was_read.then(|| prefilter.watch(Link::Ip, &hello, Tree));
        let later =
            [(); 100].map(|()| prefilter.classify(Link::Ip, &tcp([443, 40000], [0x97; 1400])));
        assert_eq!(later[99], expected);
    }
}
