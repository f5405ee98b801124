//! The frame that is being dissected, and what Wireshark found in it.

use std::ffi::CStr;
use std::marker::PhantomData;
use std::net::IpAddr;
use std::ops::Range;
use std::ptr::null_mut;
use std::time::Duration;

use super::{NeedsTree, ProtocolId, Table, sys};

/// A frame before Wireshark has dissected it.
pub struct RawFrame<'f> {
    pub octets: &'f [u8],
    /// pcap's number of its link type, for the common ones.
    pub link_type: Option<u16>,
    /// The protocol that dissects its link type.
    pub protocol: Option<ProtocolId>,
    /// Whether the snap length cut it.
    pub is_cut: bool,
    printers: u32,
}

impl RawFrame<'_> {
    /// # Safety
    /// The octets outlive the value.
    pub(super) unsafe fn new(raw: sys::shim_raw_frame) -> Self {
        Self {
            // SAFETY: the caller's promise.
            octets: unsafe { std::slice::from_raw_parts(raw.octets, raw.length) },
            link_type: raw.link_type.try_into().ok(),
            protocol: (raw.protocol >= 0).then_some(ProtocolId(raw.protocol)),
            is_cut: raw.cut,
            printers: raw.printers,
        }
    }

    /// Whether the printer with this index listens.
    pub fn has_printer(&self, index: usize) -> bool {
        self.printers >> index & 1 == 1
    }

    pub fn has_any_printer(&self) -> bool {
        self.printers != 0
    }
}

/// Invariant: `raw` is the shim's frame of the dissection in progress, for as long as this lives.
pub struct Frame {
    pub(super) raw: *mut sys::shim_frame,
}

/// The direction of a frame's innermost carrier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkDirection {
    Uplink,
    Downlink,
}

impl Frame {
    /// # Safety
    /// The invariant; the value must not outlive the callback that was given `raw`.
    pub(super) unsafe fn new(raw: *mut sys::shim_frame) -> Self {
        Self { raw }
    }

    fn get(&self) -> sys::shim_frame {
        // SAFETY: the invariant.
        unsafe { *self.raw }
    }

    pub fn number(&self) -> u32 {
        self.get().number
    }

    pub fn is_first_pass(&self) -> bool {
        self.get().first_pass
    }

    /// Whether there is a tree to draw into.
    pub fn has_tree(&self) -> bool {
        !self.get().tree.is_null()
    }

    /// The frame's time, counted from 1970.
    pub fn time(&self) -> Duration {
        // SAFETY: the invariant.
        Duration::from_micros(unsafe { sys::shim_microseconds(self.raw) })
    }

    /// From `time` on, the first pass calls the plugin for every frame, even one with nothing for
    /// it.
    pub fn wake_at(&self, time: Option<Duration>) {
        // SAFETY: it only stores a number.
        unsafe { sys::shim_wake_at(time.map_or(u64::MAX, |time| time.as_micros() as u64)) }
    }

    /// The tables of all listeners. A row may change in a frame that a table's filter leaves out.
    pub fn tables(&self) -> impl Iterator<Item = Table<'_>> {
        // SAFETY: the tables are registered, by the invariant, and each lives for the callback.
        let table_at = |index| unsafe {
            let table = sys::shim_table_at(index);
            (!table.is_null()).then(|| Table::new(table))
        };
        (0..).map_while(table_at)
    }

    /// Whether the snap length cut it.
    pub fn is_cut(&self) -> bool {
        self.get().cut
    }

    /// Whether Wireshark has given up on it, as it does when a frame has too many layers.
    pub fn is_unfinished(&self) -> bool {
        self.get().unfinished
    }

    /// The outermost wanted items, without those drawn for us. There are none after the first pass.
    pub fn marks(&self) -> Marks<'_> {
        let sys::shim_frame { searched: tree, last_item, .. } = self.get();
        Marks {
            end: last_item,
            ..Marks::under(if last_item.is_null() { null_mut() } else { tree })
        }
    }

    /// The frame's protocols, outermost first.
    pub fn layers(&self) -> impl Iterator<Item = ProtocolId> + '_ {
        let mut cursor = null_mut();
        std::iter::from_fn(move || {
            // SAFETY: the invariant; the cursor is null or as the shim left it.
            let id = unsafe { sys::shim_next_layer(self.raw, &mut cursor) };
            (id >= 0).then_some(ProtocolId(id))
        })
    }

    /// The frame's data sources: its own octets, then what was reassembled or realigned.
    pub fn sources(&self) -> impl Iterator<Item = Source<'_>> {
        // SAFETY: the invariant; a data source lives as long as its frame.
        let source = |index| unsafe { sys::shim_source(self.raw, index) };
        (0..).map(source).take_while(|tvb| !tvb.is_null()).map(|tvb| Source(tvb, PhantomData))
    }

    /// Address and port of the sender and of the receiver; zeros where the frame has none.
    pub fn endpoints(&self) -> [([u8; 16], u16); 2] {
        let [mut source, mut destination] = [sys::shim_endpoint::default(); 2];
        // SAFETY: the invariant; both pointers are to locals.
        unsafe { sys::shim_endpoints(self.raw, &mut source, &mut destination) };
        [source, destination].map(|end| (end.address, end.port))
    }

    /// The source address of the innermost IP packet.
    pub fn ip_source(&self) -> Option<IpAddr> {
        self.ip_address(true)
    }

    pub fn ip_destination(&self) -> Option<IpAddr> {
        self.ip_address(false)
    }

    fn ip_address(&self, of_source: bool) -> Option<IpAddr> {
        let mut octets = [0; 16];
        // SAFETY: the invariant; the array has the 16 octets that the shim may write.
        match unsafe { sys::shim_ip_address(self.raw, of_source, octets.as_mut_ptr()) } {
            4 => octets.first_chunk::<4>().map(|&v4| v4.into()),
            16 => Some(octets.into()),
            _ => None,
        }
    }

    /// pcap's number of its link type, for the common ones.
    pub fn link_type(&self) -> Option<u16> {
        // SAFETY: the invariant.
        unsafe { sys::shim_link_type(self.get().pinfo) }.try_into().ok()
    }

    /// Calls one of Wireshark's dissectors for octets at which the frame's dissection has ended. Its
    /// items, layers and data sources become the frame's, but it writes no column.
    pub fn continue_dissection(&self, dissector: &CStr, source: Source<'_>, octets: Range<usize>) {
        // SAFETY: the invariants; the name outlives the call, and the shim catches what is thrown.
        unsafe {
            sys::shim_continue_dissection(self.raw, dissector.as_ptr(), &source.range(octets))
        }
    }

    /// Its link type, if that is one of the user's.
    pub fn user_link_type(&self) -> Option<u16> {
        // SAFETY: the invariant.
        Some(unsafe { sys::shim_user_link_type(self.raw) as u16 }).filter(|&number| number != 0)
    }

    /// Adds a copy of `octets` as a data source, with a tab of its own in the bytes pane.
    pub fn add_source(&self, octets: &[u8], name: &'static CStr) -> Option<Source<'_>> {
        // SAFETY: the invariant; the shim copies the octets, and the source lives as long as the frame.
        let tvb =
            unsafe { sys::shim_add_source(self.raw, octets.as_ptr(), octets.len(), name.as_ptr()) };
        (!tvb.is_null()).then_some(Source(tvb, PhantomData))
    }

    /// Raises the expert item that says that the plugin could not finish this frame.
    pub fn report_failure(&self, cause: &CStr) {
        // SAFETY: the invariant; the string outlives the call.
        unsafe { sys::shim_tell_failure(self.raw, cause.as_ptr()) };
    }

    /// Whether the printer with this index listens.
    pub fn has_printer(&self, index: usize) -> bool {
        self.get().printers >> index & 1 == 1
    }

    /// Whether Wireshark has not dissected it.
    pub fn was_skipped(&self) -> bool {
        self.get().treatment == sys::SHIM_SKIP
    }

    /// Whether the frame has a wanted protocol whose [`NeedsTree`] is at least this one.
    pub fn has_wanted_layer(&self, least: NeedsTree) -> bool {
        // SAFETY: the invariant.
        unsafe { sys::shim_has_wanted_layer(self.get().pinfo, least as _) }
    }

    /// The direction, where a carrier has set it.
    pub fn direction(&self, over_gsmtap: bool) -> Option<LinkDirection> {
        // SAFETY: the invariant.
        match unsafe { sys::shim_direction(self.raw, over_gsmtap) } {
            sys::SHIM_UPLINK => Some(LinkDirection::Uplink),
            sys::SHIM_DOWNLINK => Some(LinkDirection::Downlink),
            _ => None,
        }
    }

    /// Whether any statistic listens to our tap.
    pub fn is_tapped(&self) -> bool {
        // SAFETY: the tap is registered, by the invariant.
        unsafe { sys::shim_is_tapped() }
    }

    /// Queues the frame for the tap's listeners, which run once it is dissected.
    pub fn notify_taps(&self) {
        // SAFETY: the invariant; queueing does not throw.
        unsafe { sys::shim_notify_taps(self.raw) };
    }
}

/// A data source. Invariant: the tvb is not null and lives for `'f`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Source<'f>(pub(super) *mut sys::tvbuff_t, PhantomData<&'f Frame>);

impl<'f> Source<'f> {
    pub(super) fn range(self, octets: Range<usize>) -> sys::shim_octet_range {
        sys::shim_octet_range {
            source: self.0,
            start: octets.start as _,
            length: octets.len() as _,
        }
    }

    /// How many octets were captured.
    pub fn captured(self) -> usize {
        // SAFETY: the invariant; for a valid tvb this does not throw.
        unsafe { sys::tvb_captured_length(self.0) as usize }
    }

    /// How many octets there were before the snap length cut them.
    pub fn reported(self) -> usize {
        // SAFETY: the invariant; for a valid tvb this does not throw.
        unsafe { sys::tvb_reported_length(self.0) as usize }
    }

    /// The captured part of the `length` octets from `start`.
    pub fn octets(self, start: usize, length: usize) -> &'f [u8] {
        let length = length.min(self.captured().saturating_sub(start));
        let (Ok(from), Ok(count @ 1..)) = (start.try_into(), length.try_into()) else { return &[] };
        // SAFETY: the invariant.
        let octets = unsafe { sys::shim_octets(self.0, from, count) };
        if octets.is_null() {
            return &[];
        }
        // SAFETY: Wireshark gave `length` contiguous octets, which live as long as their tvb.
        unsafe { std::slice::from_raw_parts(octets, length) }
    }
}

/// An item of Wireshark's tree that [`Wireshark::want`](super::Wireshark::want) asked for.
#[derive(Clone, Copy, Debug)]
pub struct Mark<'f> {
    pub marker: u8,
    pub source: Source<'f>,
    pub start: usize,
    /// A protocol's item ends where the capture does.
    pub length: usize,
    node: *mut sys::proto_node,
}

impl<'f> Mark<'f> {
    /// The outermost wanted items within this one.
    pub fn marks(&self) -> Marks<'f> {
        Marks::under(self.node)
    }

    /// The value of an unsigned field, which may stand on no octets.
    pub fn number(&self) -> u32 {
        // SAFETY: the node is an item that lives for `'f`; the shim checks its type.
        unsafe { sys::shim_item_number(self.node) }
    }
}

/// Wanted items in tree order. Invariant: `root` is null or a node that lives for `'f`.
pub struct Marks<'f> {
    root: *mut sys::proto_node,
    /// The last child of `root` to look at, or null.
    end: *mut sys::proto_node,
    last: sys::shim_mark,
    frame: PhantomData<&'f Frame>,
}

impl Marks<'_> {
    fn under(root: *mut sys::proto_node) -> Self {
        Self { root, end: null_mut(), last: Default::default(), frame: PhantomData }
    }
}

impl<'f> Iterator for Marks<'f> {
    type Item = Mark<'f>;

    fn next(&mut self) -> Option<Mark<'f>> {
        // SAFETY: the invariant; `last` is as the shim left it, and nodes are never removed.
        let found = !self.root.is_null()
            && unsafe { sys::shim_next_mark(self.root, self.end, &mut self.last) };
        found.then(|| Mark {
            marker: self.last.marker,
            source: Source(self.last.source, PhantomData),
            start: self.last.start.try_into().unwrap_or(0),
            length: self.last.length.try_into().unwrap_or(0),
            node: self.last.node,
        })
    }
}
