//! Where a frame was captured, judged by the protocols below its messages.

use foldhash::HashMap;

use crate::epan::{Frame, Host, ProtocolId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Carrier {
    /// GSMTAP: one device's log.
    Gsmtap,
    /// NAS or RRC with nothing below that could carry several UEs.
    Radio,
    /// Anything else. What is not known to be one device may be many.
    Network,
    /// A copy of an earlier packet, perhaps cut short, in an ICMP error.
    Quoted,
}

#[derive(Clone, Copy)]
enum Layer {
    /// Says nothing about the side.
    Neutral,
    Gsmtap,
    /// A network interface, even when GSMTAP carries it.
    Trunk,
    Icmp,
    /// What lies above does not matter.
    Payload,
}

/// Some protocols have two spellings, in 4.0 and later.
#[rustfmt::skip]
const LAYERS: &[(Layer, &[&str])] = &[
    (Layer::Payload, &["nas-eps", "nas-5gs", "gsm_a.dtap", "gsm_sim", "sip"]),
    (Layer::Gsmtap, &["gsmtap"]),
    (Layer::Icmp, &["icmp", "icmpv6"]),
    (Layer::Trunk, &["s1ap", "ngap", "bssgp", "gsm_abis_rsl", "rsl"]),
    (Layer::Neutral, &[
        "frame", "exported_pdu", "eth", "ethertype", "ip", "udp", "ipv6", "vlan", "sll", "null", "raw",
        "ppi", "user_dlt", "pkt_comment", "prot3gpp", "gsm_um", "lapdm", "rrc",
        "mac-lte-framed", "mac-lte", "rlc-lte", "pdcp-lte", "lte_rrc", "lte-rrc",
        "mac-nr-framed", "mac-nr", "rlc-nr", "pdcp-nr", "nr-rrc",
    ]),
];

/// [`LAYERS`] by the host's ids.
pub struct Carriers(HashMap<ProtocolId, Layer>);

impl Carriers {
    pub fn new(host: &Host) -> Self {
        let named =
            LAYERS.iter().flat_map(|&(layer, names)| names.iter().map(move |name| (name, layer)));
        Self(named.filter_map(|(name, layer)| Some((host.protocol(name)?, layer))).collect())
    }

    pub fn of(&self, frame: &Frame) -> Carrier {
        let mut carrier = Carrier::Radio;
        for id in frame.layers() {
            carrier = match self.0.get(&id) {
                Some(Layer::Payload) => break,
                Some(Layer::Icmp) => return Carrier::Quoted,
                Some(Layer::Gsmtap) => Carrier::Gsmtap,
                Some(Layer::Neutral) => carrier,
                None if carrier == Carrier::Gsmtap => carrier,
                Some(Layer::Trunk) | None => Carrier::Network,
            };
        }
        carrier
    }
}
