//! The symbols that Wireshark's loader looks for, and the only ones that the plugin exports.
#![allow(unsafe_code, non_upper_case_globals, reason = "the loader chooses the names")]

use std::ffi::c_int;

use crate::epan;

const VERSION: &[u8] = concat!(env!("CARGO_PKG_VERSION"), "\0").as_bytes();

#[unsafe(no_mangle)]
static plugin_version: [u8; VERSION.len()] = *VERSION.first_chunk().unwrap();

#[unsafe(no_mangle)]
static plugin_want_major: c_int = epan::SERIES.0 as c_int;

#[unsafe(no_mangle)]
static plugin_want_minor: c_int = epan::SERIES.1 as c_int;

/// `WS_PLUGIN_DESC_DISSECTOR`, for the releases that ask what kind of plugin this is.
#[unsafe(no_mangle)]
extern "C" fn plugin_describe() -> u32 {
    1
}

#[unsafe(no_mangle)]
extern "C" fn plugin_register() {
    epan::register::<crate::dissector::Dissector>();
}
