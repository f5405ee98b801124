//! What Wireshark does with each port, Decode As included.

use foldhash::HashMap;

use crate::codec::System;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IpProtocol {
    Tcp,
    Udp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Port {
    /// It has no dissector, or one that leads to signalling only after a signature in the payload.
    Harmless,
    Gtp,
    Vxlan,
    Gsmtap,
    Ran(System),
    Other,
}

/// The bulk of other traffic, by Wireshark's filter names. By their source, syslog, PFCP and the
/// protocols of mail are not among them: each can hand on a packet or a SIP message.
#[rustfmt::skip]
const HARMLESS: &[&str] = &[
    "bgp", "data", "dhcp", "dhcpv6", "dns", "ftp", "ftp-data", "http", "iperf2", "iperf3", "ldap",
    "llmnr", "mdns", "mongo", "mysql", "nbns", "nbss", "ntp", "pgsql", "quic", "rtcp", "rtp",
    "snmp", "ssh", "telnet", "tls",
];

/// Its heuristic goes by these ports, and it carries whole frames.
const OPENFLOW: [u16; 3] = [6633, 6634, 6653];

#[derive(Debug)]
pub struct Ports {
    /// By transport and number.
    tcp_and_udp: Vec<Port>,
    sctp: HashMap<u16, Port>,
    /// By SCTP's payload protocol identifier.
    sctp_protocols: HashMap<u32, Port>,
}

impl Default for Ports {
    fn default() -> Self {
        let mut tcp_and_udp = vec![Port::Harmless; 2 << 16];
        OPENFLOW.iter().for_each(|&port| tcp_and_udp[index(IpProtocol::Tcp, port)] = Port::Other);
        Self { tcp_and_udp, sctp: HashMap::default(), sctp_protocols: HashMap::default() }
    }
}

/// Each `assign` notes that Wireshark gives a number to the protocol with this filter name.
impl Ports {
    pub fn assign(&mut self, transport: IpProtocol, port: u16, protocol: &str) {
        self.tcp_and_udp[index(transport, port)] = match (protocol, transport) {
            ("gtp", IpProtocol::Udp) => Port::Gtp,
            ("vxlan", IpProtocol::Udp) => Port::Vxlan,
            ("gsmtap", IpProtocol::Udp) => Port::Gsmtap,
            _ if HARMLESS.contains(&protocol) => Port::Harmless,
            _ => Port::Other,
        };
    }

    pub fn assign_sctp(&mut self, port: u16, protocol: &str) {
        self.sctp.insert(port, over_sctp(protocol));
    }

    pub fn assign_sctp_protocol(&mut self, identifier: u32, protocol: &str) {
        self.sctp_protocols.insert(identifier, over_sctp(protocol));
    }

    pub(super) fn between(&self, transport: IpProtocol, ports: [u16; 2]) -> Port {
        let [one, other] = ports.map(|port| self.tcp_and_udp[index(transport, port)]);
        agreed(one, other)
    }

    /// The system, if the ports and the payload protocol identifier leave no doubt of S1AP or NGAP.
    pub(super) fn ran_over_sctp(&self, ports: [u16; 2], identifier: u32) -> Option<System> {
        let [one, other] = ports.map(|port| self.sctp.get(&port));
        let assigned = [self.sctp_protocols.get(&identifier), one, other].into_iter().flatten();
        match assigned.copied().reduce(agreed)? {
            Port::Ran(system) => Some(system),
            _ => None,
        }
    }
}

fn over_sctp(protocol: &str) -> Port {
    match protocol {
        "s1ap" => Port::Ran(System::Eps),
        "ngap" => Port::Ran(System::FiveGs),
        _ => Port::Other,
    }
}

fn agreed(one: Port, other: Port) -> Port {
    match (one, other) {
        (port, Port::Harmless) | (Port::Harmless, port) => port,
        _ if one == other => one,
        _ => Port::Other,
    }
}

fn index(transport: IpProtocol, port: u16) -> usize {
    (transport as usize) << 16 | usize::from(port)
}
