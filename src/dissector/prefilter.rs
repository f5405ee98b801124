//! Connects the prefilter to Wireshark: its dissector tables, what each dissection shows, and
//! skipping for `emerg-check`.

use super::locate::{self, Layer, Layers};
use crate::codec::carriers::rrc::Content;
use crate::epan::{Frame, NeedsTree, ProtocolId, RawFrame, Treatment, Wireshark};
use crate::prefilter::{
    IpProtocol, Link, Need, Part, Ports, Prefilter, RawSip, is_known_heuristic,
};

/// How many frames are dissected to tell what a capture holds, as long as it has shown no accept.
const SURVEYED: u64 = 5000;

/// The protocols of the link types that exist for signalling, or that users define for it.
#[rustfmt::skip]
const SIGNALLING_LINKS: &[&str] = &[
    "user_dlt", "dct2000", "k12", "log3gpp", "erf", "nettl", "etw", "gsm_um", "lapd", "isdn", "v5ef",
    "llcgprs", "mtp2", "mtp3", "sccp", "sctp", "atm", "fr",
];

/// The protocols that the prefilter can read in Wireshark's place.
const READ_PROTOCOLS: &[&str] =
    &["sctp", "s1ap", "ngap", "gsmtap", "lte_rrc", "nr-rrc", "nas-eps", "nas-5gs"];

pub struct WiresharkPrefilter {
    prefilter: Prefilter,
    signalling_links: Vec<ProtocolId>,
    nbap: Option<ProtocolId>,
    /// HTTP, which Wireshark finds within TLS only if it has the secrets.
    http: Vec<ProtocolId>,
    /// False with Lua, or with a heuristic that the prefilter does not know. Either may find
    /// signalling anywhere.
    trusts_signatures: bool,
    /// False if Wireshark deciphers NAS itself, or the user has disabled a protocol. Only its tree
    /// shows the effect of those.
    reads_parts: bool,
    /// What the last frame needed, and its link.
    last: Option<(Need, Link)>,
    has_seen_version_3: bool,
    surveyed: u64,
    pub skipped: u64,
}

impl WiresharkPrefilter {
    pub fn new(wireshark: &Wireshark) -> Self {
        let protocols = |names: &[&str]| {
            Vec::from_iter(names.iter().filter_map(|name| wireshark.protocol(name)))
        };
        let knows_heuristics = [(IpProtocol::Tcp, c"tcp"), (IpProtocol::Udp, c"udp")].iter().all(
            |&(transport, list)| {
                wireshark.heuristics(list).iter().all(|name| is_known_heuristic(transport, name))
            },
        );
        Self {
            prefilter: Prefilter::new(ports(wireshark)),
            signalling_links: protocols(SIGNALLING_LINKS),
            nbap: wireshark.protocol("nbap"),
            http: protocols(&["http", "http2", "http3"]),
            trusts_signatures: knows_heuristics && !wireshark.has_lua_protocols(),
            reads_parts: !locate::wireshark_deciphers(wireshark)
                && protocols(READ_PROTOCOLS).iter().all(|protocol| protocol.is_enabled()),
            last: None,
            has_seen_version_3: false,
            surveyed: 0,
            skipped: 0,
        }
    }

    /// With `needs_addresses`, Wireshark's addresses are wanted of every frame.
    pub fn classify(
        &mut self,
        frame: &RawFrame<'_>,
        may_skip: bool,
        needs_addresses: bool,
    ) -> Treatment {
        let link = frame.link_type.and_then(Link::of).unwrap_or_else(|| match frame.protocol {
            Some(protocol) if self.signalling_links.contains(&protocol) => Link::Signalling,
            other => Link::Other(other.map_or(0, |protocol| protocol.index() as u32)),
        });
        let need = match self.prefilter.classify(link, frame.octets) {
            Need::Nothing if frame.is_cut || needs_addresses || !self.trusts_signatures => {
                Need::Dissection
            }
            Need::Parts if frame.is_cut || !self.reads_parts => Need::Tree,
            need => need,
        };
        self.last = Some((need, link));
        match need {
            Need::Parts => Treatment::Follow,
            Need::Tree => Treatment::Search,
            Need::Nothing if may_skip && self.surveyed >= SURVEYED => {
                self.skipped += 1;
                Treatment::Skip
            }
            // With `-z` output active, always build the tree.
            _ if frame.has_any_printer() => {
                self.surveyed += u64::from(need == Need::Nothing);
                Treatment::Search
            }
            Need::Dissection => Treatment::Watch,
            Need::Nothing => Treatment::Ignore,
        }
    }

    pub fn on_accept(&mut self) {
        self.surveyed = SURVEYED;
    }

    /// The SIP in the raw octets of the frame that was classified last.
    pub fn raw_sip(&self, frame: &Frame) -> Option<RawSip> {
        let (Need::Dissection | Need::Tree, link) = self.last? else { return None };
        let source = frame.sources().next()?;
        self.prefilter.raw_sip(link, source.octets(0, source.captured()))
    }

    /// Has Wireshark dissect the RRC message in a frame of GSMTAP version 3, if we need its items.
    /// Later passes need that too, for the data sources of its NAS messages.
    pub fn dissect_version_3(&mut self, frame: &Frame, layers: &Layers) -> Option<()> {
        let link = match self.last {
            Some((Need::Tree, link)) if frame.is_first_pass() => link,
            _ if self.has_seen_version_3 && !frame.is_first_pass() => Link::of(frame.link_type()?)?,
            _ => return None,
        };
        let source = frame.sources().next()?;
        let octets = source.octets(0, source.captured());
        let (channel, message) = self.prefilter.rrc_of_version_3(link, octets)?;
        self.has_seen_version_3 = true;
        let content = channel.content(message);
        let is_read = content == Some(Content::Broadcast) || self.reads_parts && content.is_some();
        // SCAT's Lua script dissects it, if the user has that.
        (!is_read && !layers.has(frame, Layer::Radio)).then(|| {
            let start = message.as_ptr().addr() - octets.as_ptr().addr();
            frame.continue_dissection(channel.dissector(), source, start..start + message.len())
        })
    }

    /// On a later pass: the parts of a frame that may be system information.
    pub fn broadcast_again(&mut self, frame: &Frame) -> Option<&[Part]> {
        let link = Link::of(frame.link_type()?).filter(|_| self.reads_parts && !frame.is_cut())?;
        let source = frame.sources().next()?;
        self.prefilter.broadcast_again(link, source.octets(0, source.captured()))
    }

    /// Follows the first pass over a frame. Gives its parts if the prefilter has read it.
    pub fn learn(&mut self, frame: &Frame) -> Option<&[Part]> {
        let (need, link) = self.last.take()?;
        let has = |wanted: &[_]| frame.layers().any(|layer| wanted.contains(&layer));
        let learned_need = match need {
            Need::Parts => return Some(self.prefilter.parts()),
            Need::Nothing if frame.has_wanted_layer(NeedsTree::Always) => Need::Tree,
            Need::Dissection if frame.has_wanted_layer(NeedsTree::IfWatched) => Need::Tree,
            Need::Dissection if has(&self.http) => Need::Dissection,
            Need::Tree if has(self.nbap.as_slice()) => {
                self.prefilter.on_nbap();
                return None;
            }
            _ => return None,
        };
        let source = frame.sources().next()?;
        self.prefilter.watch(link, source.octets(0, source.captured()), learned_need);
        None
    }
}

fn ports(wireshark: &Wireshark) -> Ports {
    let mut ports = Ports::default();
    for (transport, table) in [(IpProtocol::Tcp, c"tcp.port"), (IpProtocol::Udp, c"udp.port")] {
        wireshark.each_entry(table, &mut |port, name| ports.assign(transport, port as u16, name));
    }
    wireshark.each_entry(c"sctp.port", &mut |port, name| ports.assign_sctp(port as u16, name));
    wireshark.each_entry(c"sctp.ppi", &mut |number, name| ports.assign_sctp_protocol(number, name));
    ports
}
