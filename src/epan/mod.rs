//! Safe wrappers around libwireshark and the C shim. They know nothing of the plugin.
//!
//! Two rules hold at this border. No `longjmp` crosses a Rust frame: whatever can throw is called
//! through the shim, which catches. No panic crosses into C: every callback runs under
//! [`guard`].
#![allow(unsafe_code)]

mod callbacks;
mod frame;
mod guard;
mod items;
mod plugin;
mod tap;
mod tree;
mod wireshark;

pub use callbacks::register;
pub use frame::{Frame, LinkDirection, Mark, Marks, RawFrame, Source};
pub use items::Item;
pub use plugin::{
    Expert, Field, FieldType, Group, Level, Plugin, Preference, PreferenceType, Treatment,
};
pub use tap::{Counter, Statistics, Table, print_line};
pub use tree::{Canvas, Node, Pushed, Scratch, Text};
pub use wireshark::{NeedsTree, ProtocolId, Wireshark, country};

#[allow(non_camel_case_types, non_upper_case_globals, dead_code, reason = "generated")]
#[allow(clippy::undocumented_unsafe_blocks, reason = "generated")]
mod sys {
    include!(concat!(env!("OUT_DIR"), "/bindings.rs"));
}

/// The release series that this is built for, and so the only one that loads it.
pub const SERIES: (u32, u32) = (sys::WIRESHARK_VERSION_MAJOR, sys::WIRESHARK_VERSION_MINOR);

/// `text` for C, with any NUL replaced.
fn c_string(text: &str) -> std::ffi::CString {
    std::ffi::CString::new(text.replace('\0', "\u{fffd}")).unwrap_or_default()
}
