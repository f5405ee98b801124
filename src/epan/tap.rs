//! What the tap's listeners write to: a statistics tree, a table, or standard output.

use std::ffi::{c_int, c_void};
use std::marker::PhantomData;

use super::{c_string, sys};

/// Invariant: the pointer is a `stats_tree`, for as long as this lives.
pub struct Statistics(*mut c_void);

impl Statistics {
    /// # Safety
    /// The invariant; the value must not outlive the callback that was given `tree`.
    pub(super) unsafe fn new(tree: *mut c_void) -> Self {
        Self(tree)
    }

    /// An id that tells this tree from others that are open at the same time.
    pub fn id(&self) -> usize {
        self.0.addr()
    }

    pub fn root(&self) -> Counter<'_> {
        Counter { statistics: self, id: 0 }
    }
}

/// A row of the tree. Invariant: `id` is 0, or Wireshark gave it for this tree.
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
        // SAFETY: the invariants; Wireshark copies the name, and does not throw.
        let id = unsafe { sys::shim_count(tree, self.id, name.as_ptr(), amount.into()) };
        Self { id, ..self }
    }

    pub fn tick(self, name: &str) -> Self {
        self.add(name, 1)
    }
}

/// The table of one window, or of one `-z` option. Its rows have keys, and stand in the order of
/// their making.
///
/// Invariant: the pointer is one of the shim's tables. The shim frees none during a callback.
pub struct Table<'f>(*mut sys::shim_table, PhantomData<&'f ()>);

impl Table<'_> {
    /// # Safety
    /// The invariant; the value must not outlive the callback that it is made in.
    pub(super) unsafe fn new(table: *mut sys::shim_table) -> Self {
        Self(table, PhantomData)
    }

    pub fn has_row(&self, key: u32) -> bool {
        // SAFETY: the invariant.
        unsafe { sys::shim_has_row(self.0, key) }
    }

    /// Sets a row, with a cell for each column. The row is created if it does not exist.
    /// tshark ends a row at the first empty cell of a column of numbers.
    pub fn set_row(&self, key: u32, cells: &[String]) {
        let cells = Vec::from_iter(cells.iter().map(|cell| c_string(cell)));
        let pointers = Vec::from_iter(cells.iter().map(|cell| cell.as_ptr()));
        // SAFETY: the invariant; the shim checks the count, and copies the cells.
        unsafe { sys::shim_set_row(self.0, key, pointers.as_ptr(), pointers.len()) };
    }
}

/// Prints through C's buffer, so that the line stays in order with Wireshark's own output.
pub fn print_line(line: &str) {
    // SAFETY: the string outlives the call.
    unsafe { libc::puts(c_string(line).as_ptr()) };
}
