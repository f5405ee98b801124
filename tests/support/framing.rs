//! The headers that a `frame` line puts around its octets.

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
            let mut header = [0; 16];
            header[..3].copy_from_slice(&[2, 4, kinds.iter().find(|row| row.0 == kind).unwrap().1]);
            header[4] = if carrier.contains(&"uplink") { 0x40 } else { 0 };
            header[12] = option("sub=").unwrap_or(0);
            let packet = ip(17, 1, 2, &udp(4729, &[&header, &payload[..]].concat()));
            match carrier.contains(&"in-icmp") {
                true => ip(1, 2, 1, &[&[3, 3, 0, 0, 0, 0, 0, 0], &packet[..]].concat()),
                false => packet,
            }
        }
        ["udp", port] => ip(17, 1, 2, &udp(port.parse().unwrap(), &payload)),
        ["ip", protocol, hosts] => {
            let (from, to) = ends(hosts);
            ip(protocol.parse().unwrap(), from, to, &payload)
        }
        [name @ ("s1ap" | "ngap"), hosts, ..] => {
            let (port, protocol) = if name == "s1ap" { (36412u16, 18u32) } else { (38412, 60) };
            let (from, to) = ends(hosts);
            let tag = [0, 0, option("as=").unwrap_or(from), to];
            let mut sctp = [&port.to_be_bytes()[..], &port.to_be_bytes(), &tag, &[0; 4]].concat();
            for (index, part) in (0..).zip(parts) {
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

fn ends(hosts: &str) -> (u8, u8) {
    let (from, to) = hosts.split_once('>').unwrap();
    (from.parse().unwrap(), to.parse().unwrap())
}

fn udp(port: u16, payload: &[u8]) -> Vec<u8> {
    [&[port, port, payload.len() as u16 + 8, 0].map(u16::to_be_bytes).concat(), payload].concat()
}

/// Between two hosts of 192.0.2.0/24 (RFC 5737).
fn ip(protocol: u8, from: u8, to: u8, payload: &[u8]) -> Vec<u8> {
    let (length, hops) = (payload.len() as u16 + 20, 0x4000 | u16::from(protocol));
    let [from, to] = [from, to].map(|host| 0x0200 | u16::from(host));
    let mut words = [0x4500, length, 0, 0, hops, 0, 0xc000, from, 0xc000, to];
    let sum = words.iter().map(|&word| u32::from(word)).sum::<u32>();
    words[5] = !(sum % 0xffff) as u16;
    [&words.map(u16::to_be_bytes).concat(), payload].concat()
}
