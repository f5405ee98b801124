//! Wireshark while a file is being opened: its preferences, fields and protocols.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::path::PathBuf;

use super::{c_string, sys};

/// A protocol of Wireshark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ProtocolId(pub(super) c_int);

impl ProtocolId {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_enabled(self) -> bool {
        // SAFETY: Wireshark gave the id; a look-up that does not throw.
        unsafe { sys::shim_is_enabled(self.0) }
    }

    /// Its filter name.
    pub fn name(self) -> String {
        // SAFETY: Wireshark gave the id; the result is a static string.
        let name = unsafe { nullable(sys::proto_get_protocol_filter_name(self.0)) };
        name.unwrap_or_default().to_string_lossy().into()
    }
}

/// When the presence of a wanted protocol in a frame means that the frame needs a tree.
#[derive(Clone, Copy, Debug)]
#[repr(u32)]
pub enum NeedsTree {
    Never = sys::SHIM_NEVER,
    /// Unless the frame was to be [ignored](super::Treatment::Ignore).
    IfWatched = sys::SHIM_IF_WATCHED,
    Always = sys::SHIM_ALWAYS,
}

/// Invariant: exists only during the plugin's init routine, which has this many preferences.
pub struct Wireshark {
    preferences: usize,
}

impl Wireshark {
    /// # Safety
    /// The caller is the init routine of a plugin with this many preferences.
    pub(super) unsafe fn new(preferences: usize) -> Self {
        Self { preferences }
    }

    /// Wireshark's version, such as `4.0.17`.
    pub fn version(&self) -> Option<String> {
        // SAFETY: the result is a static string.
        Some(unsafe { nullable(sys::shim_wireshark_version()) }?.to_string_lossy().into())
    }

    /// A choice's index, an octet as the user typed it, or a switch as 0 or 1.
    pub fn preference(&self, index: usize) -> u32 {
        assert!(index < self.preferences);
        // SAFETY: the index is in range.
        unsafe { sys::shim_preference_number(index) }
    }

    /// A file preference, unless it is empty.
    pub fn file_preference(&self, index: usize) -> Option<PathBuf> {
        assert!(index < self.preferences);
        // SAFETY: the index is in range; the result is null or a string, which is copied at once.
        let name = unsafe { nullable(sys::shim_preference_text(index)) }?;
        (!name.is_empty()).then(|| path(name))
    }

    /// The value of a [`PreferenceType::Text`](super::PreferenceType::Text).
    pub fn text_preference(&self, index: usize) -> String {
        self.file_preference(index).unwrap_or_default().to_string_lossy().into()
    }

    /// Whether another protocol's switch is on, or its text set. `None` if it has no such preference.
    pub fn has_set(&self, protocol: &str, name: &str) -> Option<bool> {
        let (protocol, name) = (c_string(protocol), c_string(name));
        // SAFETY: a look-up that does not throw; the strings outlive the call.
        let state = unsafe { sys::shim_wireshark_preference(protocol.as_ptr(), name.as_ptr()) };
        (state >= 0).then_some(state > 0)
    }

    /// Asks for the field or protocol `abbrev` as a [`Mark`](super::Mark) on the first pass. False
    /// if Wireshark has none of that name.
    pub fn want(&self, abbrev: &str, marker: u8, needs_tree: NeedsTree) -> bool {
        // SAFETY: the init routine has prepared the shim's table; the string outlives the call.
        unsafe { sys::shim_want(c_string(abbrev).as_ptr(), marker, needs_tree as _) }
    }

    pub fn has_field(&self, abbrev: &str) -> bool {
        // SAFETY: a look-up that does not throw; the string outlives the call.
        unsafe { sys::proto_registrar_get_id_byname(c_string(abbrev).as_ptr()) >= 0 }
    }

    /// The protocol with this filter name.
    pub fn protocol(&self, name: &str) -> Option<ProtocolId> {
        // SAFETY: a look-up that does not throw; the string outlives the call.
        let id = unsafe { sys::proto_get_id_by_filter_name(c_string(name).as_ptr()) };
        (id >= 0).then_some(ProtocolId(id))
    }

    /// Calls `each` for every number in a dissector table, with the filter name of its protocol.
    pub fn each_entry(&self, table: &CStr, mut each: &mut dyn FnMut(u32, &str)) {
        // SAFETY: a walk that does not throw; the string and `each` outlive the call.
        unsafe { sys::shim_each_entry(table.as_ptr(), &visitor(&mut each)) };
    }

    /// The filter names of the protocols whose heuristics in this list are enabled.
    pub fn heuristics(&self, list: &CStr) -> Vec<String> {
        let mut names = Vec::new();
        let mut each: &mut dyn FnMut(u32, &str) = &mut |_, name| names.push(name.to_owned());
        // SAFETY: a walk that does not throw; the string and `each` outlive the call.
        unsafe { sys::shim_each_heuristic(list.as_ptr(), &visitor(&mut each)) };
        names
    }

    pub fn has_lua_protocols(&self) -> bool {
        // SAFETY: a look-up that does not throw.
        unsafe { sys::shim_has_lua_protocols() }
    }

    /// Tells the user: on standard error in tshark, in a dialog in Wireshark.
    pub fn report(&self, message: &str) {
        // SAFETY: the format takes one string, which outlives the call.
        unsafe { sys::report_failure(c"%s".as_ptr(), c_string(message).as_ptr()) };
    }
}

/// A visitor for the shim. It is valid for as long as `each` is.
fn visitor(each: &mut &mut dyn FnMut(u32, &str)) -> sys::shim_visitor {
    unsafe extern "C" fn visit(each: *mut c_void, number: u32, name: *const c_char) {
        // SAFETY: the shim passes on the pointer below, and a string that outlives the call.
        let (each, name) =
            unsafe { (&mut *each.cast::<&mut dyn FnMut(u32, &str)>(), CStr::from_ptr(name)) };
        super::guard::guard("visit", || each(number, name.to_str().unwrap_or_default()));
    }
    sys::shim_visitor { visit: Some(visit), state: std::ptr::from_mut(each).cast() }
}

/// Wireshark's name for the country with this MCC.
pub fn country(mcc: u16) -> Option<&'static str> {
    // SAFETY: a look-up that does not throw; the result is null or a static string.
    let name = unsafe { nullable(sys::shim_country(mcc.into())) }?;
    name.to_str().ok().filter(|&name| name != "Unassigned")
}

/// Wireshark keeps a file's name as its octets, but on Windows in UTF-8.
fn path(name: &CStr) -> PathBuf {
    #[cfg(unix)]
    return <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name.to_bytes()).into();
    #[cfg(windows)]
    return name.to_string_lossy().into_owned().into();
}

/// # Safety
/// `text` is null, or a string that lives for `'a`.
unsafe fn nullable<'a>(text: *const c_char) -> Option<&'a CStr> {
    // SAFETY: the caller's promise.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) })
}
