//! The functions that C calls. None of them lets a panic out.

use std::ffi::c_void;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::TryLockError;

use super::{Frame, Host, Plugin, Statistics, Table, plugin, sys};
use crate::sieve::{Link, Need};

/// Runs `body`; false if it panicked. The panic's message is on standard error by then.
pub(super) fn guard(name: &str, body: impl FnOnce()) -> bool {
    catch_unwind(AssertUnwindSafe(|| {
        body();
        inject_panic(name);
    }))
    .is_ok()
}

/// Lets the tests prove the guard in a real tshark. Release builds have no such switch.
fn inject_panic(callback: &str) {
    if cfg!(debug_assertions)
        && std::env::var_os("EPAN_TEST_PANIC").is_some_and(|at| at == callback)
    {
        panic!("EPAN_TEST_PANIC={callback}");
    }
}

fn with_state<P: Plugin>(body: impl FnOnce(&mut Option<P>)) {
    match P::state().try_lock() {
        Ok(mut state) => body(&mut state),
        // A panic on one frame is no reason to give up the others.
        Err(TryLockError::Poisoned(state)) => body(&mut state.into_inner()),
        // Re-entered from within a callback: waiting would hang.
        Err(TryLockError::WouldBlock) => {}
    }
}

pub fn register<P: Plugin>() {
    guard("register", || {
        let protocol = Box::leak(Box::new(sys::shim_protocol {
            open_file: Some(open_file::<P>),
            close_file: Some(close_file::<P>),
            sift: Some(sift::<P>),
            dissect: Some(dissect::<P>),
            start_statistics: Some(start_statistics::<P>),
            count: Some(count::<P>),
            count_in_table: Some(count_in_table::<P>),
            print_frame: Some(print_frame::<P>),
            print_end: Some(print_end::<P>),
            ..plugin::describe::<P>()
        }));
        // SAFETY: the description and everything it points to are leaked, as the shim requires.
        unsafe { sys::shim_register(protocol) };
    });
}

extern "C" fn open_file<P: Plugin>() {
    guard("open_file", || {
        // SAFETY: this is the shim's init routine of `P`.
        let host = unsafe { Host::new(P::PREFERENCES.len()) };
        let opened = host.is_enabled().then(|| P::open(&host));
        with_state(|state| *state = opened);
    });
}

extern "C" fn close_file<P: Plugin>() {
    guard("close_file", || with_state::<P>(|state| *state = None));
}

unsafe extern "C" fn sift<P: Plugin>(
    link: sys::shim_link,
    octets: *const u8,
    length: usize,
    printers: u8,
) -> sys::shim_need {
    let link = match link {
        sys::SHIM_ETHERNET => Link::Ethernet,
        sys::SHIM_IP => Link::Ip,
        sys::SHIM_COOKED => Link::Cooked,
        sys::SHIM_COOKED_2 => Link::Cooked2,
        sys::SHIM_LOOPBACK => Link::Loopback,
        _ => return sys::SHIM_NEEDS_TREE,
    };
    let (mut need, may_skip) = (Need::Tree, printers >> sys::SHIM_SKIPPING_PRINTER & 1 == 1);
    guard("sift", || {
        // SAFETY: the shim passes the frame's captured octets, valid until we return.
        let octets = unsafe { std::slice::from_raw_parts(octets, length) };
        with_state::<P>(|state| {
            state.iter_mut().for_each(|plugin| need = plugin.sift(link, octets, may_skip))
        });
    });
    match need {
        Need::Nothing => sys::SHIM_NEEDS_NOTHING,
        Need::Dissection => sys::SHIM_NEEDS_DISSECTION,
        Need::Tree => sys::SHIM_NEEDS_TREE,
    }
}

unsafe extern "C" fn dissect<P: Plugin>(frame: *mut sys::shim_frame) -> bool {
    guard("dissect", || {
        // SAFETY: the shim passes the frame that is being dissected, valid until we return.
        let frame = unsafe { Frame::new(frame) };
        with_state::<P>(|state| state.iter_mut().for_each(|plugin| plugin.dissect(&frame)));
    })
}

unsafe extern "C" fn start_statistics<P: Plugin>(tree: *mut c_void) {
    // SAFETY: the shim passes a stats_tree, valid until we return.
    guard("start_statistics", || P::start_statistics(&unsafe { Statistics::new(tree) }));
}

unsafe extern "C" fn count<P: Plugin>(tree: *mut c_void) {
    guard("count", || {
        // SAFETY: the shim passes a stats_tree, valid until we return.
        let statistics = unsafe { Statistics::new(tree) };
        with_state::<P>(|state| state.iter().for_each(|plugin| plugin.count(&statistics)));
    });
}

unsafe extern "C" fn count_in_table<P: Plugin>(table: *mut c_void) {
    guard("count_in_table", || {
        // SAFETY: the shim passes a stat_tap_table, valid until we return.
        let table = unsafe { Table::new(table) };
        with_state::<P>(|state| state.iter().for_each(|plugin| plugin.count_in_table(&table)));
    });
}

extern "C" fn print_frame<P: Plugin>(printer: usize) {
    guard("print_frame", || {
        with_state::<P>(|state| state.iter_mut().for_each(|plugin| plugin.print_frame(printer)));
    });
}

extern "C" fn print_end<P: Plugin>(printer: usize) {
    guard("print_end", || {
        with_state::<P>(|state| state.iter().for_each(|plugin| plugin.print_end(printer)));
    });
}
