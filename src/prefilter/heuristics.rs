//! Wireshark's heuristic dissectors of TCP and UDP, which may take any port.
//!
//! Each is listed by its protocol's filter name. If any other heuristic is enabled, no frame is
//! skipped.

use super::IpProtocol;

/// These can lead to signalling, and `payload` knows their signatures.
#[rustfmt::skip]
const RECOGNISED_TCP: &[&str] = &[
    "fcip", "http", "http2", "ifcp", "openflow", "proxy", "rpcap", "sip", "stun", "tali",
    "tcpencap", "tls",
];
#[rustfmt::skip]
const RECOGNISED_UDP: &[&str] = &[
    "dtls", "e100", "mac-lte", "mac-nr", "mp2t", "nas-5gs", "nas-eps", "pana", "pdcp-lte",
    "pdcp-nr", "peekremote", "proxy", "quic", "redbackli", "rftap", "rlc-lte", "rlc-nr", "rpcap",
    "sip", "stun", "wg",
];

/// According to their source code, these pass nothing on to a dissector of links, IP or signalling.
#[rustfmt::skip]
const HARMLESS_TCP: &[&str] = &[
    "adwin_config", "bitcoin", "bittorrent", "ceph", "cimd", "classicstun", "ctdb", "dcerpc",
    "dicom", "dplay", "drda", "etch", "fb_zero", "fix", "fmtp", "giop", "h1", "hipercontracer",
    "hl7", "icep", "iscsi", "iwarp_mpa", "jxta", "lanforge", "lbmpdm_tcp", "lbmsrs", "lbttcp",
    "monero", "mq", "msrp", "nbd", "ndmp", "netperfmeter", "ocp1", "openwire", "paltalk", "pvfs",
    "q931", "reload", "reload-framing", "rk512", "rpc", "rtitcp", "rtps", "sick_cola.ascii",
    "sick_cola.binary", "smc", "smpp", "spice", "ssh", "starteam", "tcpcl", "tds", "thrift",
    "tuxedo", "ucp", "vnc", "xcsl", "xmcp", "yhoo", "ymsg", "ziop",
];
#[rustfmt::skip]
const HARMLESS_UDP: &[&str] = &[
    "adwin_config", "alc", "applemidi", "ar_drone", "artnet", "asphodel", "bt-dht", "bt-tracker",
    "caneth", "cigi", "classicstun", "clique-rm", "cltp", "dcc", "dcerpc", "dcp-etsi", "dns",
    "dplay", "fortinet_sso", "giop", "goose", "gquic", "hipercontracer", "icep", "interlink",
    "json", "jxta", "lanforge", "lbmr", "lbtrm", "lbtru", "lsd", "miop", "mojito", "netperfmeter",
    "njack", "ocp1", "pathport", "pktgen", "raknet", "reload", "reload-framing", "rlm", "rpc",
    "rtcp", "rtps", "shicp", "sprt", "srt", "t38", "tftp", "thrift", "udt", "waveagent", "wol",
];

pub fn is_known_heuristic(transport: IpProtocol, protocol: &str) -> bool {
    let lists = match transport {
        IpProtocol::Tcp => [RECOGNISED_TCP, HARMLESS_TCP],
        IpProtocol::Udp => [RECOGNISED_UDP, HARMLESS_UDP],
    };
    lists.iter().any(|list| list.contains(&protocol))
}
