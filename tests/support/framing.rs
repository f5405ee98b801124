//! The headers that a `frame` line puts around its octets.

/// Each with its port and payload protocol identifier.
const OVER_SCTP: [(&str, u16, u32); 6] = [
    ("s1ap", 36412, 18),
    ("ngap", 38412, 60),
    ("f1ap", 38472, 62),
    ("rua", 29169, 19),
    ("sccp", 2905, 3),
    ("diameter", 3868, 46),
];

/// The dissector to begin with, and its input. `serial` makes SCTP's sequence numbers distinct.
pub fn wrap(carrier: &[&str], parts: &[Vec<u8>], serial: u32) -> (String, Vec<u8>) {
    let payload = parts.concat();
    let option = |name| carrier.iter().find_map(|word| word.strip_prefix(name)?.parse::<u8>().ok());
    let packet = match *carrier {
        ["gsmtap", kind, ..] => {
            let kinds = [
                ("um", 1),
                ("l3", 2),
                ("sim", 4),
                ("umts-rrc", 12),
                ("lte-rrc", 13),
                ("lte-nas", 18),
            ];
            let number = kinds.iter().find(|row| row.0 == kind).map(|row| row.1);
            let number = number.unwrap_or_else(|| u16::from_str_radix(kind, 16).unwrap());
            let [subtype, arfcn, pci] = ["sub=", "arfcn=", "pci="].map(option);
            let header = match carrier.contains(&"v3") {
                true => gsmtap_version_3(number, subtype.unwrap_or(0), arfcn, pci),
                false => {
                    let flag = if carrier.contains(&"uplink") { 0x4000 } else { 0 };
                    let [arfcn, subtype] = [arfcn, subtype].map(|value| value.map_or(0, u16::from));
                    let words = [0x0204, number << 8, flag | arfcn, 0, 0, 0, subtype << 8, 0];
                    words.map(u16::to_be_bytes).concat()
                }
            };
            let datagram = udp(4729, &[header, payload].concat());
            let packet = match option("radio=") {
                Some(radio) => ip_in([0x7f00, 0], 17, [1, radio], &datagram),
                None => ip(17, 1, 2, &datagram),
            };
            match carrier.contains(&"in-icmp") {
                true => ip(1, 2, 1, &[&[3, 3, 0, 0, 0, 0, 0, 0], &packet[..]].concat()),
                false => packet,
            }
        }
        ["udp", port] => ip(17, 1, 2, &udp(port.parse().unwrap(), &payload)),
        ["udp", port, hosts, ..] => {
            let (from, to) = ends(hosts);
            let packet = ip(17, from, to, &udp(port.parse().unwrap(), &payload));
            let tunnel =
                [[0x30ff, packet.len() as u16, 0, 1].map(u16::to_be_bytes).concat(), packet];
            match carrier.contains(&"in-gtp") {
                true => ip(17, 2, 1, &udp(2152, &tunnel.concat())),
                false => tunnel[1].clone(),
            }
        }
        ["ip", protocol, hosts] => {
            let (from, to) = ends(hosts);
            ip(protocol.parse().unwrap(), from, to, &payload)
        }
        [name, hosts, ..] => {
            let (_, port, protocol) = *OVER_SCTP.iter().find(|row| row.0 == name).expect(name);
            let (from, to) = ends(hosts);
            let tag = [0, 0, option("as=").unwrap_or(from), to];
            let mut sctp = [&port.to_be_bytes()[..], &port.to_be_bytes(), &tag, &[0; 4]].concat();
            for (index, part) in (0..).zip(parts) {
                let part = &if name == "sccp" { m3ua(from, to, part) } else { part.clone() };
                sctp.extend([0, 3].into_iter().chain((part.len() as u16 + 16).to_be_bytes()));
                sctp.extend(
                    [serial * 4 + index, 0x1_0000, protocol].map(u32::to_be_bytes).concat(),
                );
                sctp.extend(part);
                sctp.resize(sctp.len().next_multiple_of(4), 0);
            }
            ip(132, from, to, &sctp)
        }
        [dissector] => return (dissector.into(), payload),
        _ => panic!("unknown carrier {carrier:?}"),
    };
    ("ip".into(), packet)
}

/// As SCAT writes it: the payload follows the end tag, though the length is rounded up.
fn gsmtap_version_3(kind: u16, subtype: u8, arfcn: Option<u8>, pci: Option<u8>) -> Vec<u8> {
    let mut words = vec![0x0300, 0, kind, subtype.into()];
    words.extend(arfcn.into_iter().flat_map(|arfcn| [0x0002, 4, 0, arfcn.into()]));
    words.extend(pci.into_iter().flat_map(|pci| [0x0005, 2, pci.into()]));
    words.push(0xfffe);
    words[1] = words.len().div_ceil(2) as u16;
    words.into_iter().flat_map(u16::to_be_bytes).collect()
}

fn ends(hosts: &str) -> (u8, u8) {
    let (from, to) = hosts.split_once('>').unwrap();
    (from.parse().unwrap(), to.parse().unwrap())
}

/// A DATA message between two point codes (RFC 4666 3.3.1).
fn m3ua(from: u8, to: u8, sccp: &[u8]) -> Vec<u8> {
    let (length, padded) = (sccp.len() as u32, sccp.len().next_multiple_of(4));
    let words = [
        0x0100_0101,
        padded as u32 + 24,
        0x0210_0010 + length,
        from.into(),
        to.into(),
        0x0302_0000,
    ];
    [&words.map(u32::to_be_bytes).concat(), sccp, &vec![0; padded - sccp.len()]].concat()
}

fn udp(port: u16, payload: &[u8]) -> Vec<u8> {
    [&[port, port, payload.len() as u16 + 8, 0].map(u16::to_be_bytes).concat(), payload].concat()
}

/// Between two hosts of 192.0.2.0/24 (RFC 5737).
fn ip(protocol: u8, from: u8, to: u8, payload: &[u8]) -> Vec<u8> {
    ip_in([0xc000, 0x0200], protocol, [from, to], payload)
}

fn ip_in([high, low]: [u16; 2], protocol: u8, hosts: [u8; 2], payload: &[u8]) -> Vec<u8> {
    let (length, hops) = (payload.len() as u16 + 20, 0x4000 | u16::from(protocol));
    let [from, to] = hosts.map(|host| low | u16::from(host));
    let mut words = [0x4500, length, 0, 0, hops, 0, high, from, high, to];
    let sum = words.iter().map(|&word| u32::from(word)).sum::<u32>();
    words[5] = !(sum % 0xffff) as u16;
    [&words.map(u16::to_be_bytes).concat(), payload].concat()
}
