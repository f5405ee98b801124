//! A map that keeps only its latest keys, and of each only a digest.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::hash::{BuildHasher, Hash};

use foldhash::HashMap;
use foldhash::quality::FixedState;

#[derive(Debug)]
pub struct Recent<T, const LIMIT: usize> {
    values: HashMap<u64, T>,
    order: VecDeque<u64>,
}

impl<T, const LIMIT: usize> Default for Recent<T, LIMIT> {
    fn default() -> Self {
        Self { values: HashMap::default(), order: VecDeque::new() }
    }
}

impl<T, const LIMIT: usize> Recent<T, LIMIT> {
    pub fn get_mut(&mut self, key: impl Hash) -> Option<&mut T> {
        self.values.get_mut(&digest(key))
    }

    /// Adds or replaces a value. A key that is already there keeps its age. Gives the oldest value
    /// if that was dropped to make room.
    pub fn insert(&mut self, key: impl Hash, value: T) -> Option<T> {
        let digest = digest(key);
        self.values.insert(digest, value).is_none().then(|| self.on_new(digest))?
    }

    /// Removes a value. If its key is added again, it may be dropped as early as if it had stayed.
    pub fn remove(&mut self, key: impl Hash) -> Option<T> {
        self.values.remove(&digest(key))
    }

    /// Gives the value of this key. If there is none, stores `value` and gives `None`.
    pub fn remember(&mut self, key: impl Hash, value: T) -> Option<T>
    where
        T: Copy,
    {
        let digest = digest(key);
        match self.values.entry(digest) {
            Entry::Occupied(earlier) => return Some(*earlier.get()),
            Entry::Vacant(place) => place.insert(value),
        };
        self.on_new(digest);
        None
    }

    fn on_new(&mut self, digest: u64) -> Option<T> {
        let oldest = (self.order.len() == LIMIT).then(|| self.order.pop_front()).flatten();
        self.order.push_back(digest);
        self.values.remove(&oldest.filter(|&oldest| oldest != digest)?)
    }
}

pub fn digest(key: impl Hash) -> u64 {
    FixedState::default().hash_one(key)
}

/// A digest of half the size, for a value that is compared only with a few others in the same call.
pub fn short_digest(key: impl Hash) -> u32 {
    digest(key) as u32
}
