//! Valid lists as a UE keeps them. A list that is sent a million times is stored once.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use foldhash::HashMap;

use crate::codec::Listed;
use crate::codec::list::{Layout, List};

/// How many entries of a list are kept and drawn. A UE need only store 10 or 20.
pub const MAX_ENTRIES: usize = 500;

/// The entries of one valid list.
#[derive(Debug, PartialEq, Eq)]
pub struct Numbers {
    entries: Box<[Listed]>,
    left_out: usize,
    /// A digest of the set of all entries, including those left out.
    digest: u64,
}

impl Numbers {
    /// The first [`MAX_ENTRIES`] entries in wire order.
    pub fn entries(&self) -> &[Listed] {
        &self.entries
    }

    /// How many more the list had.
    pub fn left_out(&self) -> usize {
        self.left_out
    }

    /// Whether both have the same entries, in any order.
    pub fn same_entries(&self, other: &Self) -> bool {
        self.digest == other.digest
    }
}

impl FromIterator<Listed> for Numbers {
    fn from_iter<I: IntoIterator<Item = Listed>>(entries: I) -> Self {
        let mut entries: Vec<Listed> = entries.into_iter().collect();
        let mut set: Vec<Listed> = entries.iter().cloned().map(Listed::folded).collect();
        set.sort_unstable();
        set.dedup();
        let mut digest = DefaultHasher::new();
        set.hash(&mut digest);

        let left_out = entries.len().saturating_sub(MAX_ENTRIES);
        entries.truncate(MAX_ENTRIES);
        Self { entries: entries.into(), left_out, digest: digest.finish() }
    }
}

/// Every distinct list of a capture, found by its octets.
#[derive(Debug, Default)]
pub struct Pool([HashMap<Box<[u8]>, Arc<Numbers>>; Layout::CountrySpecific as usize + 1]);

impl Pool {
    /// The entries of `list`, shared with every earlier list of the same octets.
    pub fn intern(&mut self, list: &List<'_>) -> Arc<Numbers> {
        let known = &mut self.0[list.layout as usize];
        if let Some(numbers) = known.get(list.contents.value) {
            return Arc::clone(numbers);
        }
        let numbers = Arc::new(list.listed().collect());
        known.insert(list.contents.value.into(), Arc::clone(&numbers));
        numbers
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::hex;

    #[test]
    fn equal_octets_share_and_order_is_free() {
        let mut pool = Pool::default();
        let mut intern = |contents| pool.intern(&List::decode(Layout::Local, &hex(contents)));
        let first = intern("030111f0 030611f2");
        assert!(Arc::ptr_eq(&first, &intern("030111f0 030611f2")));
        assert!(first.same_entries(&intern("030611f2 030111f0")));
        assert!(!first.same_entries(&intern("030111f0 030211f2")));
    }
}
