//! `emerg-check` beside a stock tshark with a filter, start-up included.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::support::plugin_path;
use crate::{Hosts, STOCK_NUMBER, header, traffic};

const ROUNDS: usize = 15;

/// Seconds, and the peak resident KiB of the process itself, without its children.
fn run(command: &mut Command) -> (f64, u64) {
    let (start, mut peak) = (Instant::now(), 0);
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    while child.try_wait().unwrap().is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id()));
        let kibibytes = |status: String| {
            status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse::<u64>().ok()
        };
        peak = status.ok().and_then(kibibytes).unwrap_or(peak);
        std::thread::sleep(Duration::from_millis(5));
    }
    assert!(child.wait().unwrap().success());
    (start.elapsed().as_secs_f64(), peak)
}

pub fn table(Hosts { stock, .. }: &Hosts) {
    let read = |path| std::fs::read(path).unwrap();
    stock.put("libemergency_numbers.so", &read(plugin_path()));
    let program = stock.put("emerg-check", &read(env!("CARGO_BIN_EXE_emerg-check").into()));

    header(&["Mixed frames", "Stock, s", "`emerg-check`, s", "Ratio", "Its own peak, KiB"]);
    for frames in [50_000, 500_000] {
        let capture = stock.put("mixed.pcap", &traffic::mixed(frames).pcap());
        let (mut filter, mut check) = (stock.command("tshark"), stock.command(&program));
        filter.args(["-n", "-r", &capture]).args(STOCK_NUMBER);
        check.arg(&capture);
        // The machine's speed drifts by more than the difference, so the two run side by side.
        let mut rounds = [(); ROUNDS].map(|()| {
            std::thread::scope(|scope| {
                let theirs = scope.spawn(|| run(&mut filter).0);
                let (ours, peak) = run(&mut check);
                (theirs.join().unwrap(), ours, peak)
            })
        });
        rounds.sort_by(|one, other| (one.1 / one.0).total_cmp(&(other.1 / other.0)));
        let (theirs, ours, peak) = rounds[ROUNDS / 2];
        println!("| {frames} | {theirs:.2} | {ours:.2} | {:.2} | {peak} |", ours / theirs);
    }
}
