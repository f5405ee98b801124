//! What the host does with each TCP and UDP port, Decode As included.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IpProtocol {
    Tcp,
    Udp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Port {
    /// It has no dissector, or one that leads to us only after a sign in the payload.
    Harmless,
    GtpU,
    Vxlan,
    MayMatter,
}

/// The bulk of other traffic, by the host's filter names.
#[rustfmt::skip]
const HARMLESS: [&str; 32] = [
    "bgp", "data", "dhcp", "dhcpv6", "dns", "ftp", "ftp-data", "http", "imap", "iperf2", "iperf3",
    "ldap", "llmnr", "mdns", "mongo", "mysql", "nbns", "nbss", "ntp", "pfcp", "pgsql", "pop", "quic",
    "rtcp", "rtp", "smtp", "snmp", "ssdp", "ssh", "syslog", "telnet", "tls",
];

/// By transport and number.
#[derive(Debug)]
pub struct Ports(Vec<Port>);

impl Default for Ports {
    fn default() -> Self {
        Self(vec![Port::Harmless; 2 << 16])
    }
}

impl Ports {
    /// Notes that the host gives this port to the protocol with this filter name.
    pub fn assign(&mut self, transport: IpProtocol, port: u16, protocol: &str) {
        self.0[index(transport, port)] = match (protocol, transport) {
            ("gtp", IpProtocol::Udp) => Port::GtpU,
            ("vxlan", IpProtocol::Udp) => Port::Vxlan,
            _ if HARMLESS.contains(&protocol) => Port::Harmless,
            _ => Port::MayMatter,
        };
    }

    pub(super) fn between(&self, transport: IpProtocol, ports: [u16; 2]) -> Port {
        match ports.map(|port| self.0[index(transport, port)]) {
            [own, Port::Harmless] | [Port::Harmless, own] => own,
            [one, other] if one == other => one,
            _ => Port::MayMatter,
        }
    }
}

fn index(transport: IpProtocol, port: u16) -> usize {
    (transport as usize) << 16 | usize::from(port)
}
