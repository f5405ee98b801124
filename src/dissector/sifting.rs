//! The sieve in the host: its ports, what dissection teaches it, and skipping for `emerg-check`.

use crate::epan::{Frame, Host, ProtocolId, Treatment};
use crate::sieve::{IpProtocol, Link, Need, Ports, Sieve};

/// Until a capture has shown an accept, so many frames are dissected to tell what it holds.
const SURVEYED: u64 = 5000;

pub struct Sifting {
    sieve: Sieve,
    nbap: Option<ProtocolId>,
    /// HTTP, which the host finds within TLS only if it has the secrets.
    http: [Option<ProtocolId>; 2],
    /// A Lua dissector may find signalling anywhere, and a skipped frame is not checked.
    has_lua: bool,
    /// What the sieve said of the last frame, and its link.
    last: Option<(Need, Link)>,
    surveyed: u64,
    pub skipped: u64,
}

impl Sifting {
    pub fn new(host: &Host) -> Self {
        let mut ports = Ports::default();
        for (transport, table) in [(IpProtocol::Tcp, c"tcp.port"), (IpProtocol::Udp, c"udp.port")] {
            host.each_port(table, &mut |port, protocol| ports.assign(transport, port, protocol));
        }
        Self {
            sieve: Sieve::new(ports),
            nbap: host.protocol("nbap"),
            http: ["http", "http3"].map(|name| host.protocol(name)),
            has_lua: host.has_lua_protocols(),
            last: None,
            surveyed: 0,
            skipped: 0,
        }
    }

    pub fn sift(&mut self, link_type: u16, octets: &[u8], may_skip: bool) -> Treatment {
        self.last = Link::of(link_type).map(|link| (self.sieve.sift(link, octets), link));
        match self.last {
            None | Some((Need::Tree, _)) => Treatment::DissectWithTree,
            Some((Need::Dissection, _)) => Treatment::Dissect,
            Some((Need::Nothing, _)) if may_skip && !self.has_lua && self.surveyed >= SURVEYED => {
                self.skipped += 1;
                Treatment::Skip
            }
            Some((Need::Nothing, _)) => {
                self.surveyed += 1;
                Treatment::Dissect
            }
        }
    }

    pub fn on_accept(&mut self) {
        self.surveyed = SURVEYED;
    }

    /// Follows the first pass over a frame.
    pub fn learn(&mut self, frame: &Frame, may_skip: bool) {
        let Some((need, link)) = self.last.take() else { return };
        let has = |wanted: &[_]| frame.layers().any(|layer| wanted.contains(&Some(layer)));
        let has_mattered = match need {
            _ if !may_skip => frame.was_misjudged(),
            Need::Dissection => frame.has_wanted_layer() || has(&self.http),
            Need::Nothing => frame.has_wanted_layer(),
            Need::Tree => {
                if has(&[self.nbap]) {
                    self.sieve.on_nbap();
                }
                false
            }
        };
        if let Some(own) = has_mattered.then(|| frame.sources().next()).flatten() {
            self.sieve.watch_flow_of(link, own.octets(0, own.captured()));
        }
    }
}
