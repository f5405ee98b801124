//! A capture that comes through a pipe, and that Ctrl-C ends.

use std::fs::File;
use std::io::ErrorKind::{Interrupted, WouldBlock};
use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use super::lock::locked;
use crate::provenance::Sha256Sum;

/// The capturing program has had the same Ctrl-C, and gets this long to write what it holds.
const GRACE: Duration = Duration::from_millis(500);
const RETRY_DELAY: Duration = Duration::from_millis(10);

static OPEN: Mutex<Vec<Weak<Stream>>> = Mutex::new(Vec::new());

/// We pass the octets on ourselves, to hash them and to be able to stop.
#[derive(Default)]
pub struct Stream {
    /// `None` once it has ended.
    to_tshark: Mutex<Option<PipeWriter>>,
    sum: Mutex<Sha256Sum>,
    was_interrupted: Mutex<bool>,
    /// What ended the reading, if that was not the end of the input.
    read_error: Mutex<Option<io::Error>>,
}

impl Stream {
    /// Starts to copy `source`. Also gives the pipe that tshark should read.
    pub fn open(source: File) -> io::Result<(Arc<Self>, PipeReader)> {
        let (reader, writer) = io::pipe()?;
        let stream = Arc::new(Self { to_tshark: Mutex::new(Some(writer)), ..Self::default() });
        locked(&OPEN).push(Arc::downgrade(&stream));
        let shared = stream.clone();
        // Nothing waits for this thread, since its read may never return.
        std::thread::spawn(move || {
            *locked(&shared.read_error) = shared.pass_on(source).err();
            *locked(&shared.to_tshark) = None;
        });
        Ok((stream, reader))
    }

    /// Copies `source` to tshark, until either of them ends.
    fn pass_on(&self, mut source: File) -> io::Result<()> {
        let mut block = vec![0; 1 << 16];
        loop {
            let count = match source.read(&mut block) {
                Ok(0) => return Ok(()),
                Ok(count) => count,
                // The caller has made the pipe non-blocking, and it is empty for now.
                Err(error) if matches!(error.kind(), WouldBlock | Interrupted) => {
                    std::thread::sleep(RETRY_DELAY);
                    continue;
                }
                Err(error) => return Err(error),
            };
            let mut pipe = locked(&self.to_tshark);
            let Some(pipe) = pipe.as_mut() else { return Ok(()) };
            locked(&self.sum).add(&block[..count]);
            if pipe.write_all(&block[..count]).is_err() {
                return Ok(());
            }
        }
    }

    pub fn take_read_error(&self) -> Option<io::Error> {
        locked(&self.read_error).take()
    }

    /// Ends the reading of all streams. False if there is none that was not ended so before.
    pub fn interrupt_all() -> bool {
        let streams = Vec::from_iter(locked(&OPEN).drain(..).filter_map(|stream| stream.upgrade()));
        for stream in streams.clone() {
            *locked(&stream.was_interrupted) = true;
            std::thread::spawn(move || {
                std::thread::sleep(GRACE);
                *locked(&stream.to_tshark) = None;
            });
        }
        !streams.is_empty()
    }

    pub fn was_interrupted(&self) -> bool {
        *locked(&self.was_interrupted)
    }

    /// The SHA-256 of the octets that were passed on.
    pub fn sha256(&self) -> String {
        locked(&self.sum).clone().hex()
    }
}
