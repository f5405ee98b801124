//! `emerg-check` beside a stock tshark with a filter, start-up included.

use std::process::Stdio;

use crate::measure::stderr;
use crate::support::{SERIES, Tshark, plugin_path};
use crate::{Hosts, STOCK_NUMBER, header, judged, traffic};

/// CPU seconds and the peak resident MiB, of the program and its children.
fn run(host: &Tshark, words: &[&str]) -> [f64; 2] {
    let report =
        stderr(host.command("time").args(["-f", "%U %S %M"]).args(words).stdout(Stdio::null()));
    let figures =
        Vec::from_iter(report.split_whitespace().map(|figure| figure.parse::<f64>().unwrap()));
    [figures[0] + figures[1], figures[2] / 1024.0]
}

/// Gives the program's path.
fn install(stock: &Tshark) -> String {
    let read = |path| std::fs::read(path).unwrap();
    stock.put("libemergency_numbers.so", &read(plugin_path()));
    stock.put("emerg-check", &read(env!("CARGO_BIN_EXE_emerg-check").into()))
}

pub fn table(Hosts { stock, .. }: &Hosts) {
    let program = install(stock);
    let title = format!("Frames, 95% GTP-U, in {}", *SERIES);
    header(&[&title, "Stock, s", "`emerg-check`, s", "Ratio", "Budget", "Stock, MiB", "Ours, MiB"]);
    for (frames, rounds, budget) in
        [(120, 21, (*SERIES == "4.0").then_some(0.7)), (500_000, 3, Some(0.3))]
    {
        let capture = stock.put("mixed.pcap", &traffic::user_plane(frames).pcap());
        let filter = [&["tshark", "-n", "-r", &capture], STOCK_NUMBER].concat();
        // The machine's speed drifts, so the two take turns and the median pair counts.
        let mut pairs = Vec::from_iter(
            (0..rounds).map(|_| [run(stock, &filter), run(stock, &[&program, &capture])]),
        );
        let ratio = |[theirs, ours]: &[[f64; 2]; 2]| ours[0] / theirs[0];
        pairs.sort_by(|one, other| ratio(one).total_cmp(&ratio(other)));
        let (ratio, [[seconds, peak], [own_seconds, own_peak]]) =
            (ratio(&pairs[rounds / 2]), pairs[rounds / 2]);
        let budget = budget.map_or(String::new(), |budget| judged(ratio, budget));
        println!(
            "| {frames} | {seconds:.2} | {own_seconds:.2} | {ratio:.2} | {budget} | {peak:.0} | {own_peak:.0} |"
        );
    }
}

/// How time and memory grow with the calls in one capture, and with the number of captures.
pub fn growth(Hosts { stock, .. }: &Hosts) {
    let program = install(stock);
    header(&["Input of `emerg-check`, with all four reports", "CPU, s", "MiB"]);
    let measure = |count: usize, noun: &str, captures: &[&str]| {
        let words = [
            &program,
            "--allow",
            "failed-calls",
            "--report=a.html",
            "--report=a.xml",
            "--report=a.json",
        ];
        let [seconds, peak] = run(stock, &[&words, captures].concat());
        println!("| {count} {noun} | {seconds:.1} | {peak:.0} |");
    };
    for count in [10_000, 100_000] {
        measure(count, "calls", &[&stock.put("calls.pcap", &traffic::calls(count).pcap())]);
    }
    let capture = stock.put("calls.pcap", &traffic::calls(10).pcap());
    for count in [100, 1000] {
        measure(count, "captures of 10 calls", &vec![&*capture; count]);
    }
}
