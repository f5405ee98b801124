//! The sieve in the host: its ports, what dissection teaches it, and skipping for `emerg-check`.

use crate::epan::{Frame, Host, ProtocolId};
use crate::sieve::{Link, Need, Ports, Sieve, Transport};

/// Until a capture has shown an accept, so many frames are dissected to tell what it holds.
const SURVEYED: u64 = 5000;

pub struct Sifting {
    sieve: Sieve,
    nbap: Option<ProtocolId>,
    /// HTTP, which the host finds within TLS only if it has the secrets.
    http: [Option<ProtocolId>; 2],
    /// A Lua dissector may find signalling anywhere, and a skipped frame is not checked.
    has_lua: bool,
    last: Need,
    surveyed: u64,
    pub skipped: u64,
}

impl Sifting {
    pub fn new(host: &Host) -> Self {
        let mut ports = Ports::default();
        for (transport, table) in [(Transport::Tcp, c"tcp.port"), (Transport::Udp, c"udp.port")] {
            host.each_port(table, &mut |port, protocol| ports.assign(transport, port, protocol));
        }
        Self {
            sieve: Sieve::new(ports),
            nbap: host.protocol("nbap"),
            http: ["http", "http3"].map(|name| host.protocol(name)),
            has_lua: host.has_lua_protocols(),
            last: Need::Tree,
            surveyed: 0,
            skipped: 0,
        }
    }

    /// [`Need::Nothing`] only for a frame that is to be skipped.
    pub fn sift(&mut self, link: Link, octets: &[u8], may_skip: bool) -> Need {
        self.last = self.sieve.sift(link, octets);
        if self.last != Need::Nothing {
            return self.last;
        } else if may_skip && !self.has_lua && self.surveyed >= SURVEYED {
            self.skipped += 1;
            return Need::Nothing;
        }
        self.surveyed += 1;
        Need::Dissection
    }

    pub fn on_accept(&mut self) {
        self.surveyed = SURVEYED;
    }

    /// Follows the first pass over a frame.
    pub fn learn(&mut self, frame: &Frame, may_skip: bool) {
        let last = std::mem::replace(&mut self.last, Need::Tree);
        if frame.was_misjudged() {
            self.sieve.watch_last_flow();
        } else if may_skip && last != Need::Nothing {
            for layer in frame.layers().map(Some) {
                if layer == self.nbap {
                    self.sieve.on_nbap();
                } else if last == Need::Dissection
                    && (self.http.contains(&layer) || frame.has_wanted_layer())
                {
                    return self.sieve.watch_last_flow();
                }
            }
        }
    }
}
