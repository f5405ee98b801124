//! Safe wrappers around libwireshark and the C shim. All of the crate's unsafe code is here.
//!
//! Two rules hold at this border. No `longjmp` crosses a Rust frame: whatever can throw is called
//! through the shim, which catches. No panic crosses into C: every callback runs under
//! [`callbacks`]' guard.
#![allow(unsafe_code)]

mod callbacks;
mod exports;
mod frame;
mod host;
mod plugin;
mod tap;
mod tree;

pub use frame::{Frame, Mark, Marks, Source, Way};
pub use host::{Host, ProtocolId, country};
pub use plugin::{Expert, Field, FieldType, Group, Level, Plugin, Preference, PreferenceType};
pub use tap::{Counter, Statistics, Table, print_line};
pub use tree::{Canvas, Node, Pushed, Scratch, Text};

#[allow(non_camel_case_types, non_upper_case_globals, dead_code, reason = "generated")]
mod sys {
    include!(concat!(env!("OUT_DIR"), "/bindings.rs"));
}

/// `text` for C, with any NUL replaced.
fn c_string(text: &str) -> std::ffi::CString {
    std::ffi::CString::new(text.replace('\0', "\u{fffd}")).unwrap_or_default()
}
