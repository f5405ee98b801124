//! Drawing into Wireshark's tree and Info column. Nothing is formatted that nobody will read.

use std::cell::RefCell;
use std::ffi::{CStr, c_char};
use std::fmt::Display;
use std::io::Write;
use std::ops::Range;
use std::ptr::null;

use super::{Frame, LinkDirection, Source, sys};

/// Wireshark cuts labels at 240 octets, in the middle of a character if need be.
const LONGEST_LABEL: usize = 230;

/// Where text is put together, kept from frame to frame.
#[derive(Default)]
pub struct Scratch(RefCell<Vec<u8>>);

/// A value that can write itself as UTF-8. Those on every frame's path do so without `core::fmt`.
pub trait Text {
    fn write_to(&self, out: &mut Vec<u8>);
}

impl<T: Display> Text for T {
    fn write_to(&self, out: &mut Vec<u8>) {
        let _ = write!(out, "{self}");
    }
}

/// Text that a closure pushes.
pub struct Pushed<F>(pub F);

impl<F: Fn(&mut Vec<u8>)> Text for Pushed<F> {
    fn write_to(&self, out: &mut Vec<u8>) {
        (self.0)(out);
    }
}

/// One message's place in the tree. Offsets count from the message's first octet.
pub struct Canvas<'f> {
    frame: &'f Frame,
    source: Source<'f>,
    message: Range<usize>,
    /// A bit for each of the first 64 fields that somebody reads.
    wanted: u64,
    visible: bool,
    text: &'f Scratch,
}

impl<'f> Canvas<'f> {
    /// A canvas for the octets `message` of `source`.
    pub fn new(
        frame: &'f Frame,
        source: Source<'f>,
        message: Range<usize>,
        text: &'f Scratch,
    ) -> Self {
        // SAFETY: the frame's invariant.
        let (wanted, visible) =
            unsafe { (sys::shim_wanted_fields(frame.raw), sys::shim_is_visible(frame.raw)) };
        Self { frame, source, message, wanted, visible, text }
    }

    /// Adds the protocol's item.
    pub fn root(&self) -> Node<'_> {
        let octets = self.octets(0..self.message.len());
        // SAFETY: the frame's and the source's invariants.
        let item = unsafe { sys::shim_add_protocol(self.frame.raw, &octets) };
        Node { canvas: self, item }
    }

    fn append_info(&self, text: impl Text) {
        // SAFETY: the frame's invariant; the text outlives the call.
        unsafe {
            if sys::shim_has_columns(self.frame.raw) {
                self.with_text(&text, usize::MAX, |text| {
                    sys::shim_append_info(self.frame.raw, text)
                });
            }
        }
    }

    fn octets(&self, range: Range<usize>) -> sys::shim_octet_range {
        let [start, end] = [range.start, range.end].map(|at| at.min(self.message.len()));
        self.source.range(self.message.start + start..self.message.start + end)
    }

    fn with_text<T>(
        &self,
        value: &dyn Text,
        limit: usize,
        call: impl FnOnce(*const c_char) -> T,
    ) -> T {
        let mut text = self.text.0.borrow_mut();
        text.clear();
        value.write_to(&mut text);
        if text.len() > limit {
            let end = (0..limit).rfind(|&end| text[end] & 0xc0 != 0x80).unwrap_or(0);
            text.truncate(end);
            text.extend(b"...");
        }
        text.push(0);
        call(text.as_ptr().cast())
    }
}

/// An item of ours. A field that nobody reads is not added, and its parent stands in for it.
///
/// Invariant: `item` is null or an item of the canvas's frame.
#[derive(Clone, Copy)]
pub struct Node<'c> {
    canvas: &'c Canvas<'c>,
    item: *mut sys::proto_item,
}

impl Node<'_> {
    /// Whether somebody reads this field, or may.
    pub fn wants(self, field: impl Into<usize>) -> bool {
        let bits = self.canvas.wanted.checked_shr(field.into() as u32);
        bits.map_or(!self.item.is_null(), |bits| bits & 1 == 1)
    }

    /// Whether there is a tree. Without one, only expert items and the Info column count.
    pub fn is_in_tree(self) -> bool {
        !self.item.is_null()
    }

    /// Whether somebody reads the labels.
    pub fn is_visible(self) -> bool {
        self.canvas.visible
    }

    /// Adds a text field. This, `number` and `label` are inlined, since they mostly do nothing.
    #[inline(always)]
    pub fn text(self, field: impl Into<usize>, at: Range<usize>, value: impl Text) -> Self {
        let field = field.into();
        if self.wants(field) { self.add_text(field, at, &value) } else { self }
    }

    fn add_text(self, field: usize, at: Range<usize>, value: &dyn Text) -> Self {
        self.canvas.with_text(value, usize::MAX, |text| self.add(field, at, text, 0))
    }

    /// Adds a number, the bits of an octet, or a link to a frame.
    #[inline(always)]
    pub fn number(self, field: impl Into<usize>, at: Range<usize>, value: impl Into<u64>) -> Self {
        let field = field.into();
        if self.wants(field) { self.add(field, at, c"".as_ptr(), value.into()) } else { self }
    }

    /// Adds a field whose value is its octets, or that has none.
    pub fn plain(self, field: impl Into<usize>, at: Range<usize>) -> Self {
        self.number(field, at, 0u32)
    }

    fn add(self, field: usize, at: Range<usize>, text: *const c_char, number: u64) -> Self {
        let (frame, octets) = (self.canvas.frame.raw, self.canvas.octets(at));
        // SAFETY: the invariants; the shim checks the index; the text outlives the call.
        let item = unsafe { sys::shim_add_field(frame, self.item, field, &octets, text, number) };
        Self { item, ..self }
    }

    /// Replaces the item's line in the tree.
    #[inline(always)]
    pub fn label(self, label: impl Text) -> Self {
        if self.is_visible() {
            self.set_label(&label);
        }
        self
    }

    fn set_label(self, label: &dyn Text) {
        self.canvas.with_text(label, LONGEST_LABEL, |label| {
            // SAFETY: the invariants; the text outlives the call.
            unsafe { sys::shim_set_label(self.canvas.frame.raw, self.item, label) }
        });
    }

    /// Appends to the Info column, if there is one.
    pub fn append_info(self, text: impl Text) {
        self.canvas.append_info(text);
    }

    /// Calls one of Wireshark's dissectors to draw the canvas's whole data source under this item.
    pub fn call_dissector(self, dissector: &CStr, direction: Option<LinkDirection>) {
        let direction = match direction {
            Some(LinkDirection::Uplink) => sys::SHIM_UPLINK,
            Some(LinkDirection::Downlink) => sys::SHIM_DOWNLINK,
            None => sys::SHIM_UNKNOWN_WAY,
        };
        let Canvas { frame, source, .. } = self.canvas;
        // SAFETY: the invariants; the name outlives the call, and the shim catches what is thrown.
        unsafe {
            sys::shim_call_dissector(frame.raw, dissector.as_ptr(), source.0, self.item, direction)
        };
    }

    /// Raises an expert item on this one. It counts with or without a tree.
    pub fn expert(self, expert: usize, text: impl Text) {
        let frame = self.canvas.frame.raw;
        // SAFETY: the invariants; the shim checks the index; the text is null or outlives the call.
        let add = |text| unsafe { sys::shim_add_expert(frame, self.item, expert, text) };
        // SAFETY: the frame's invariant.
        if unsafe { sys::shim_wants_expert_text(frame) } {
            self.canvas.with_text(&text, LONGEST_LABEL, add);
        } else {
            add(null());
        }
    }
}
