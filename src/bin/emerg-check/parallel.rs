//! Doing several jobs at once.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

/// Runs `job` for each index below `count`, and gives the results in that order. `threads` defaults to
/// one for each processor. `on_tick` is called several times a second while jobs are running.
pub fn map<T: Send>(
    count: usize,
    threads: Option<NonZeroUsize>,
    job: impl Fn(usize) -> T + Sync,
    on_tick: impl Fn(),
) -> Vec<T> {
    let threads = threads.or(thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let (next, (sender, results)) = (AtomicUsize::new(0), mpsc::channel());
    let mut done = Vec::new();
    thread::scope(|scope| {
        for sender in vec![sender; threads.min(count)] {
            let (next, job) = (&next, &job);
            scope.spawn(move || {
                let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
                for index in indices.take_while(|&index| index < count) {
                    let _ = sender.send((index, job(index)));
                }
            });
        }
        loop {
            on_tick();
            match results.recv_timeout(Duration::from_millis(200)) {
                Ok(result) => done.push(result),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
    });
    done.sort_by_key(|&(index, _)| index);
    done.into_iter().map(|(_, result)| result).collect()
}
