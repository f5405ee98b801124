//! Where a frame was captured, judged by the protocols below its messages.

use crate::analysis::CapturePoint;
use crate::epan::{Frame, ProtocolId, Wireshark};

/// The port that IANA has given GSMTAP.
const GSMTAP_PORT: u16 = 4729;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    /// A protocol that does not tell where the capture was made.
    Neutral,
    /// This and the next are neutral too.
    Ip,
    Udp,
    /// A protocol of the air interface that may carry NAS.
    Radio,
    Gsmtap,
    /// A network interface, even when GSMTAP carries it.
    Trunk,
    /// This and the next are network interfaces too. They tell where SCCP's signalling points are
    /// written.
    M3ua,
    Mtp3,
    Icmp,
    Gtp,
    Esp,
    /// Octets that nothing decodes, and the RLC blocks of GPRS that nothing reassembles.
    Undecoded,
    /// What lies above does not matter.
    Payload,
}

/// The protocols of each layer, with the first release series that has them.
#[rustfmt::skip]
pub(super) const LAYERS: &[(Layer, (u32, u32), &[&str])] = &[
    (Layer::Payload, (4, 0), &["nas-eps", "nas-5gs", "gsm_a.dtap", "gsm_sim", "sip"]),
    (Layer::Gsmtap, (4, 0), &["gsmtap"]),
    (Layer::Icmp, (4, 0), &["icmp", "icmpv6"]),
    (Layer::Trunk, (4, 0), &["s1ap", "ngap", "f1ap", "ranap", "bssap", "bssgp", "gsm_abis_rsl"]),
    (Layer::Gtp, (4, 0), &["gtp"]),
    (Layer::Esp, (4, 0), &["esp"]),
    (Layer::Undecoded, (4, 0), &["data", "gsm_rlcmac"]),
    (Layer::M3ua, (4, 0), &["m3ua"]),
    (Layer::Mtp3, (4, 0), &["mtp3"]),
    (Layer::Ip, (4, 0), &["ip", "ipv6"]),
    (Layer::Udp, (4, 0), &["udp"]),
    (Layer::Neutral, (4, 0), &[
        "frame", "exported_pdu", "eth", "ethertype", "vlan", "sll", "null", "raw", "ppi", "user_dlt",
        "pcap_pktdata", "pkt_comment", "log3gpp",
    ]),
    (Layer::Radio, (4, 0), &[
        "gsm_um", "lapdm", "rrc", "mac-lte-framed", "mac-lte", "rlc-lte", "pdcp-lte", "lte_rrc",
        "mac-nr", "rlc-nr", "pdcp-nr", "nr-rrc",
    ]),
    (Layer::Radio, (4, 4), &["mac-nr-framed"]),
];

/// [`LAYERS`] by Wireshark's ids.
pub struct Layers(Vec<Option<Layer>>);

impl Layers {
    pub fn new(wireshark: &Wireshark) -> Self {
        let named = LAYERS
            .iter()
            .flat_map(|&(layer, _, names)| names.iter().map(move |&name| (name, layer)));
        let mut table = Vec::new();
        for (id, layer) in
            named.filter_map(|(name, layer)| Some((wireshark.protocol(name)?, layer)))
        {
            table.resize(table.len().max(id.index() + 1), None);
            table[id.index()] = Some(layer);
        }
        Self(table)
    }

    fn get(&self, id: ProtocolId) -> Option<Layer> {
        *self.0.get(id.index())?
    }

    /// Where the frame was captured, and its innermost [`Layer::Trunk`] or [`Layer::Gsmtap`]. `None`
    /// for a packet that an ICMP error quotes: that is a copy, and perhaps cut short.
    pub fn side(&self, frame: &Frame) -> Option<(CapturePoint, Option<Layer>)> {
        let (mut side, mut below, mut carrier) = (CapturePoint::Radio, None, None);
        let has_gsmtap_port = || frame.endpoints().iter().any(|&(_, port)| port == GSMTAP_PORT);
        for layer in frame.layers().map(|id| self.get(id)) {
            if (below, layer) == (Some(Layer::Radio), Some(Layer::Undecoded)) {
                continue;
            }
            let layer = layer.filter(|layer| !matches!(layer, Layer::Esp | Layer::Undecoded));
            side = match (layer, below) {
                (Some(Layer::Payload), _) => return Some((side, carrier)),
                (Some(Layer::Ip), Some(Layer::Icmp)) => return None,
                (Some(Layer::Gsmtap), _) => CapturePoint::Gsmtap,
                (Some(Layer::Trunk | Layer::M3ua | Layer::Mtp3), _) => CapturePoint::Network,
                (Some(Layer::Gtp), _) if side != CapturePoint::Gsmtap => CapturePoint::Network,
                (Some(_), _) => side,
                // A dissector of the user's, such as SCAT's for version 3.
                (None, Some(Layer::Udp)) if has_gsmtap_port() => CapturePoint::Gsmtap,
                (None, _) if side == CapturePoint::Gsmtap => side,
                (None, _) => CapturePoint::Network,
            };
            below = layer;
            carrier =
                layer.filter(|layer| matches!(layer, Layer::Trunk | Layer::Gsmtap)).or(carrier);
        }
        let is_of_the_radio = side == CapturePoint::Gsmtap || below == Some(Layer::Radio);
        Some((if is_of_the_radio { side } else { CapturePoint::Network }, carrier))
    }

    /// Whether the frame's innermost known protocol is one that may carry NAS.
    pub fn ends_in_a_carrier(&self, frame: &Frame) -> bool {
        let known = frame
            .layers()
            .filter_map(|id| self.get(id))
            .filter(|layer| !matches!(layer, Layer::Neutral | Layer::Undecoded));
        matches!(
            known.last(),
            Some(Layer::Radio | Layer::Gsmtap | Layer::Trunk | Layer::M3ua | Layer::Mtp3)
        )
    }

    /// Whether the frame has NAS, SIP, or a protocol that may carry NAS.
    pub fn has_signalling(&self, frame: &Frame) -> bool {
        use Layer::*;
        [Payload, Radio, Gsmtap, Trunk, M3ua, Mtp3].into_iter().any(|layer| self.has(frame, layer))
    }

    /// Whether Wireshark has read nothing within this layer.
    pub fn ends_in(&self, frame: &Frame, last: Layer) -> bool {
        let decoded =
            frame.layers().map(|id| self.get(id)).filter(|&layer| layer != Some(Layer::Undecoded));
        decoded.last() == Some(Some(last))
    }

    /// Whether an IP packet is in GTP-U, on the radio, or in a device's log. SCAT's has it in UDP.
    pub fn carries_a_ues_packet(&self, frame: &Frame) -> bool {
        let layers = || frame.layers().map(|id| self.get(id));
        layers().zip(layers().skip(1)).any(|pair| {
            matches!(
                pair,
                (Some(Layer::Gtp | Layer::Radio | Layer::Gsmtap), _)
                    | (Some(Layer::Udp), Some(Layer::Ip))
            )
        })
    }

    pub fn has(&self, frame: &Frame, layer: Layer) -> bool {
        frame.layers().any(|id| self.get(id) == Some(layer))
    }
}
