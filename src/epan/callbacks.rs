//! The functions that C calls. None of them lets a panic out.

use std::ffi::{c_char, c_void};

use super::guard::guard;
use super::{
    Frame, Plugin, RawFrame, Statistics, Table, Treatment, Wireshark, c_string, plugin, sys,
};

/// Runs `body` under the guard with the open file's state, while holding its lock.
fn with_state<P: Plugin>(name: &str, body: impl FnOnce(&mut Option<P>)) -> bool {
    // Re-entered from within a callback, waiting would hang. The lock is never poisoned, since a panic
    // is caught while it is held.
    let Ok(mut state) = P::state().try_lock() else { return true };
    guard(name, || body(&mut state))
}

/// Runs `body` under the guard with the plugin, if a file is open.
fn with_plugin<P: Plugin>(name: &str, body: impl FnOnce(&mut P)) -> bool {
    with_state(name, |state| _ = state.as_mut().map(body))
}

pub fn register<P: Plugin>() {
    guard("register", || {
        let protocol = Box::leak(Box::new(sys::shim_protocol {
            open_file: Some(open_file::<P>),
            close_file: Some(close_file::<P>),
            classify: Some(classify::<P>),
            dissect: Some(dissect::<P>),
            start_statistics: Some(start_statistics::<P>),
            count: Some(count::<P>),
            fill_table: Some(fill_table::<P>),
            print_frame: Some(print_frame::<P>),
            print_end: Some(print_end::<P>),
            conversation_filter: Some(conversation_filter::<P>),
            ..plugin::describe::<P>()
        }));
        // SAFETY: the description and everything it points to are leaked, as the shim requires.
        unsafe { sys::shim_register(protocol) };
    });
}

extern "C" fn open_file<P: Plugin>() {
    // SAFETY: this is the shim's init routine of `P`.
    let wireshark = unsafe { Wireshark::new(P::PREFERENCES.len()) };
    with_state("open_file", |state| {
        let protocol = wireshark.protocol(P::FILTER_NAME);
        *state =
            protocol.is_some_and(|protocol| protocol.is_enabled()).then(|| P::open(&wireshark));
    });
}

extern "C" fn close_file<P: Plugin>() {
    with_state::<P>("close_file", |state| *state = None);
}

unsafe extern "C" fn classify<P: Plugin>(frame: *const sys::shim_raw_frame) -> sys::shim_treatment {
    // SAFETY: the shim passes a frame whose octets are valid until we return.
    let frame = unsafe { RawFrame::new(*frame) };
    let mut treatment = Treatment::Search;
    with_plugin::<P>("classify", |plugin| treatment = plugin.classify(&frame));
    treatment as _
}

unsafe extern "C" fn dissect<P: Plugin>(frame: *mut sys::shim_frame) -> bool {
    // SAFETY: the shim passes the frame that is being dissected, valid until we return.
    with_plugin::<P>("dissect", |plugin| plugin.dissect(&unsafe { Frame::new(frame) }))
}

unsafe extern "C" fn start_statistics<P: Plugin>(tree: *mut c_void) {
    // SAFETY: the shim passes a stats_tree, valid until we return.
    let statistics = unsafe { Statistics::new(tree) };
    with_state("start_statistics", |state| P::start_statistics(state.as_mut(), &statistics));
}

unsafe extern "C" fn count<P: Plugin>(tree: *mut c_void) {
    // SAFETY: the shim passes a stats_tree, valid until we return.
    with_plugin::<P>("count", |plugin| plugin.count(&unsafe { Statistics::new(tree) }));
}

unsafe extern "C" fn fill_table<P: Plugin>(table: *mut sys::shim_table) {
    // SAFETY: the shim passes one of its tables, valid until we return.
    with_plugin::<P>("fill_table", |plugin| plugin.fill_table(&unsafe { Table::new(table) }));
}

extern "C" fn print_frame<P: Plugin>(printer: usize) {
    with_plugin::<P>("print_frame", |plugin| plugin.print_frame(printer));
}

extern "C" fn print_end<P: Plugin>(printer: usize) {
    with_plugin::<P>("print_end", |plugin| plugin.print_end(printer));
}

unsafe extern "C" fn conversation_filter<P: Plugin>(
    index: usize,
    frame: u32,
    out: *mut c_char,
    room: usize,
) -> bool {
    let mut filter = None;
    with_plugin::<P>("conversation_filter", |plugin| {
        filter = plugin.conversation_filter(index, frame).map(|text| c_string(&text))
    });
    let Some(filter) = filter.filter(|text| text.count_bytes() < room) else { return false };
    // SAFETY: the shim passes `room` octets, and the string with its NUL fits them.
    unsafe { out.copy_from_nonoverlapping(filter.as_ptr(), filter.count_bytes() + 1) };
    true
}
