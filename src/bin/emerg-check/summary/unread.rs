//! The accepts that could not be read. A ciphered answer counts as one until a record settles it.

use std::collections::VecDeque;

/// How many of the latest are known by their frames.
const REMEMBERED: usize = 4096;

#[derive(Debug, Default)]
pub struct Unread {
    /// Ascending. A filter may have hidden the record that another settles, so each is looked up.
    frames: VecDeque<u32>,
    /// Those before.
    earlier: u64,
}

impl Unread {
    pub fn count(&self) -> u64 {
        self.earlier + self.frames.len() as u64
    }

    pub fn add(&mut self, frame: u32) {
        if self.frames.len() == REMEMBERED {
            self.frames.pop_front();
            self.earlier += 1;
        }
        self.frames.push_back(frame);
    }

    pub fn settle(&mut self, frame: u32) {
        match self.frames.binary_search(&frame) {
            Ok(index) => _ = self.frames.remove(index),
            Err(0) => self.earlier = self.earlier.saturating_sub(1),
            Err(_) => {}
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.earlier += other.count();
    }
}
