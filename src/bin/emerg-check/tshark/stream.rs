//! A capture that comes through a pipe, and that Ctrl-C ends.

use std::fs::File;
use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use super::locked;
use crate::provenance::Sha256Sum;

/// The capturing program has had the same Ctrl-C, and gets this long to write what it holds.
const GRACE: Duration = Duration::from_millis(500);

static OPEN: Mutex<Vec<Weak<Stream>>> = Mutex::new(Vec::new());

/// We pass the octets on ourselves, to hash them and to be able to stop.
#[derive(Default)]
pub struct Stream {
    /// `None` once it has ended.
    to_tshark: Mutex<Option<PipeWriter>>,
    sum: Mutex<Sha256Sum>,
    was_interrupted: Mutex<bool>,
}

impl Stream {
    /// Also gives what tshark is to read.
    pub fn open(mut source: File) -> io::Result<(Arc<Self>, PipeReader)> {
        let (reader, writer) = io::pipe()?;
        let stream = Arc::new(Self { to_tshark: Mutex::new(Some(writer)), ..Self::default() });
        locked(&OPEN).push(Arc::downgrade(&stream));
        let own = stream.clone();
        // Nothing waits for this thread, since its read may never return.
        std::thread::spawn(move || {
            let mut block = vec![0; 1 << 16];
            while let Ok(count @ 1..) = source.read(&mut block) {
                let mut pipe = locked(&own.to_tshark);
                let Some(pipe) = pipe.as_mut() else { break };
                locked(&own.sum).add(&block[..count]);
                if pipe.write_all(&block[..count]).is_err() {
                    break;
                }
            }
            *locked(&own.to_tshark) = None;
        });
        Ok((stream, reader))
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

    /// Of what has been passed on.
    pub fn sha256(&self) -> String {
        locked(&self.sum).clone().hex()
    }
}
