//! Reading tshark's output in batches.
//!
//! The plugin flushes each record, for live captures. Waking a reader each time would cost tshark
//! more than making the record does.

use std::io::{self, BufReader, Read};
use std::process::ChildStdout;
use std::time::Duration;

use crate::system;

/// tshark cannot fill a pipe of this size within the pause.
const PIPE: usize = 1 << 20;
const PAUSE: Duration = Duration::from_millis(5);

pub struct Batches {
    pipe: ChildStdout,
    is_large: bool,
    was_drained: bool,
}

impl Batches {
    pub fn of(pipe: ChildStdout) -> BufReader<Self> {
        let is_large = system::enlarge(&pipe, PIPE);
        BufReader::new(Self { pipe, is_large, was_drained: false })
    }
}

impl Read for Batches {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.was_drained && self.is_large {
            std::thread::sleep(PAUSE);
        }
        let count = self.pipe.read(buffer)?;
        self.was_drained = count < buffer.len();
        Ok(count)
    }
}
