//! Captures from readable sources, and a real tshark to read them. The benchmarks use it too.
#![allow(dead_code, reason = "each test and benchmark uses a part")]

pub mod cipher;
mod framing;
mod octets;
mod source;
mod tshark;

#[allow(unused_imports, reason = "each test and benchmark uses a part")]
pub use {
    octets::assemble,
    source::{Capture, Frame},
    tshark::{SERIES, Tshark, plugin_path},
};

/// A file of the project.
pub fn project(path: &str) -> std::path::PathBuf {
    std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Holds a generated file to `contents`; under `make regenerate`, writes it.
pub fn in_step(path: &str, contents: &[u8]) {
    if std::env::var_os("REGENERATE").is_some() {
        std::fs::write(project(path), contents).unwrap();
    }
    let stored = std::fs::read(project(path)).unwrap_or_default();
    assert!(stored == contents, "{path} is out of step; run `make regenerate`");
}

/// `work` on each item, with a thread for each processor. A thread for each item would be as fast,
/// but each tshark takes 170 MB.
pub fn in_parallel<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    std::thread::scope(|scope| {
        let shares = items.chunks(items.len().div_ceil(threads));
        let runs = shares.map(|share| scope.spawn(|| Vec::from_iter(share.iter().map(&work))));
        Vec::from_iter(runs).into_iter().flat_map(|run| run.join().unwrap()).collect()
    })
}

/// Whether `cargo bench` started this program; `cargo test --all-targets` starts benchmarks too.
pub fn is_benchmark_run() -> bool {
    std::env::args().any(|argument| argument == "--bench")
}
