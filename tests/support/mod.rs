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

/// Whether `cargo bench` started this program; `cargo test --all-targets` starts benchmarks too.
pub fn is_benchmark_run() -> bool {
    std::env::args().any(|argument| argument == "--bench")
}
