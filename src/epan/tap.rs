//! What the tap's listeners write to: a statistics tree, a table, or standard output.

use std::ffi::{c_int, c_void};

use super::{c_string, sys};

/// Invariant: the pointer is a `stats_tree`, for as long as this lives.
pub struct Statistics(*mut c_void);

impl Statistics {
    /// # Safety
    /// The invariant; the value must not outlive the callback that was given `tree`.
    pub(super) unsafe fn new(tree: *mut c_void) -> Self {
        Self(tree)
    }

    pub fn root(&self) -> Counter<'_> {
        Counter { statistics: self, id: 0 }
    }
}

/// A row of the tree. Invariant: `id` is 0, or the host gave it for this tree.
#[derive(Clone, Copy)]
pub struct Counter<'s> {
    statistics: &'s Statistics,
    id: c_int,
}

impl Counter<'_> {
    /// Adds `amount` to the row `name` under this one, which is made if need be. No count
    /// falls below 0.
    pub fn add(self, name: &str, amount: i16) -> Self {
        let (tree, name) = (self.statistics.0, c_string(name));
        // SAFETY: the invariants; the host copies the name, and does not throw.
        let id = unsafe { sys::shim_count(tree, self.id, name.as_ptr(), amount.into()) };
        Self { id, ..self }
    }

    pub fn tick(self, name: &str) -> Self {
        self.add(name, 1)
    }
}

/// Invariant: the pointer is a `stat_tap_table`, for as long as this lives.
pub struct Table(*mut c_void);

impl Table {
    /// # Safety
    /// The invariant; the value must not outlive the callback that was given `table`.
    pub(super) unsafe fn new(table: *mut c_void) -> Self {
        Self(table)
    }

    /// Adds `amount` to a count in the row `name`, which is made if need be.
    pub fn add(&self, name: &str, column: u32, amount: i16) {
        // SAFETY: the invariant; the shim checks the column, and copies the name.
        unsafe { sys::shim_count_in_table(self.0, c_string(name).as_ptr(), column, amount.into()) };
    }
}

/// Prints through C's buffer, so that the line stays in order with the host's own output.
pub fn print_line(line: &str) {
    // SAFETY: the string outlives the call.
    unsafe { libc::puts(c_string(line).as_ptr()) };
}
