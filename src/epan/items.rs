//! Having one of Wireshark's dissectors read a message for us alone.

use std::ffi::{CStr, c_char, c_uint, c_void};
use std::ops::Range;

use super::{Frame, Source, sys};

/// A field that a dissector has added to its tree.
#[derive(Debug)]
pub struct Item {
    pub depth: u32,
    /// Its filter name.
    pub name: Box<str>,
    /// A number, a boolean, or the first bits of a string of bits, from the left.
    pub value: u64,
}

impl Frame {
    /// All items that a dissector makes of these octets, each before those below it. The frame's own
    /// tree, columns and taps see nothing of them. `None` if the dissector throws.
    pub fn read_privately(
        &self,
        dissector: &CStr,
        source: Source<'_>,
        octets: Range<usize>,
    ) -> Option<Vec<Item>> {
        unsafe extern "C" fn visit(
            items: *mut c_void,
            depth: c_uint,
            name: *const c_char,
            value: u64,
        ) {
            // SAFETY: the shim passes on the pointer below, and a string that outlives the call.
            let (items, name) = unsafe { (&mut *items.cast::<Vec<Item>>(), CStr::from_ptr(name)) };
            items.push(Item { depth, name: name.to_string_lossy().into(), value });
        }
        let mut items = Vec::new();
        let visitor = sys::shim_item_visitor { visit: Some(visit), state: (&raw mut items).cast() };
        // SAFETY: the invariants; the name and `items` outlive the call, and the shim catches what is
        // thrown before it visits.
        let is_read = unsafe {
            sys::shim_read_privately(self.raw, dissector.as_ptr(), &source.range(octets), &visitor)
        };
        is_read.then_some(items)
    }
}
