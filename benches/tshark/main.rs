//! What the plugin costs in a real tshark, as the tables of docs/performance.md.
//!
//! Arguments choose among the tables: `cost`, `growth`, `bounds`, `check`, `reports` and `readers`.

mod check;
mod ciphered;
mod measure;
mod readers;
#[path = "../../tests/support/mod.rs"]
mod support;
mod traffic;

use measure::{Run, instructions_a_frame, usage};
use support::cipher::Subscriber;
use support::{Capture, SERIES, Tshark};

const COUNTED_FRAMES: usize = 10_000;
const STOCK_NUMBER: &[&str] = &["-Y", "gsm_a.dtap.emergency_bcd_num"];
const NUMBER: &[&str] = &["-Y", "emerg.number"];
const NUMBER_WITH_KEYS: &[&str] = &["-Y", "emerg.number", "-o", "emerg.keys:subscribers.csv"];

struct Hosts {
    stock: Tshark,
    loaded: Tshark,
}

impl Hosts {
    fn both<'a>(&'a self, arguments: &'a [&'a str]) -> [Run<'a>; 2] {
        [Run(&self.stock, arguments), Run(&self.loaded, arguments)]
    }

    /// Each filters on a number.
    fn numbers(&self, ours: &'static [&str]) -> [Run<'_>; 2] {
        [Run(&self.stock, STOCK_NUMBER), Run(&self.loaded, ours)]
    }

    fn give_keys(&self, file: &str) {
        self.loaded.put("subscribers.csv", file.as_bytes());
    }

    /// A figure means nothing unless the plugin did the work.
    fn expect(&self, capture: &Capture, filter: &str, frames: usize) {
        let arguments = ["-2", "-Y", filter, "-o", "emerg.keys:subscribers.csv"];
        assert_eq!(self.loaded.run(capture, &arguments).lines().count(), frames, "{filter}");
    }
}

fn header(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

fn cost(hosts: &Hosts) {
    let (web, accepts) = (traffic::web(COUNTED_FRAMES), traffic::accepts(COUNTED_FRAMES));
    let ues = COUNTED_FRAMES / ciphered::FRAMES_AN_ATTACH;
    let [null, aes] = [true, false].map(|null_cipher| ciphered::attaches(ues, null_cipher));
    hosts.give_keys(&Subscriber::key_file(0..ues as u32));
    hosts.expect(&web, "http.response && !tcp.analysis.flags", COUNTED_FRAMES / 10);
    hosts.expect(&aes, "emerg.number", ues);
    assert_eq!(hosts.stock.run(&null, STOCK_NUMBER).lines().count(), ues);

    let (user_plane, s1ap) =
        (traffic::user_plane(COUNTED_FRAMES), traffic::ues(COUNTED_FRAMES / 2));
    let (phone_log, exported_web) =
        (traffic::phone_log(COUNTED_FRAMES), traffic::exported_web(COUNTED_FRAMES));
    hosts.expect(&phone_log, "lte_rrc && !_ws.malformed", COUNTED_FRAMES / 16 * 14);
    hosts.expect(&phone_log, "emerg.number", COUNTED_FRAMES / 16 * 2);
    hosts.expect(&phone_log, "emerg.cell.id", COUNTED_FRAMES / 4);
    let disabled = [Run(&hosts.stock, &[]), Run(&hosts.loaded, &["--disable-protocol", "emerg"])];
    // For 4.0, 4.4 and 4.6. Some rows have one for the first only.
    let (all, first) = (|budget| [Some(budget); 3], |budget| [Some(budget), None, None]);
    header(&[&format!("Work in {}", *SERIES), "Stock", "With the plugin", "Ratio", "Budget"]);
    for (work, [stock, loaded], [plain, ours], budgets) in [
        (
            "TCP and HTTP, summary lines",
            hosts.both(&[]),
            [&web; 2],
            [Some(1.032), Some(1.04), Some(1.04)],
        ),
        (
            "The same, with a display filter",
            hosts.both(&["-Y", "http.request"]),
            [&web; 2],
            first(1.05),
        ),
        ("The same, protocol disabled", disabled, [&web; 2], first(1.01)),
        ("95% GTP-U, summary lines", hosts.both(&[]), [&user_plane; 2], all(1.10)),
        ("S1AP only, summary lines", hosts.both(&[]), [&s1ap; 2], all(1.20)),
        ("A phone's LTE log, summary lines", hosts.both(&[]), [&phone_log; 2], first(1.15)),
        ("TCP and HTTP as exported PDUs", hosts.both(&[]), [&exported_web; 2], [None; 3]),
        ("Attach accepts with both lists", hosts.numbers(NUMBER), [&accepts; 2], first(1.30)),
        (
            "Attaches under AES, with a key file",
            hosts.numbers(NUMBER_WITH_KEYS),
            [&null, &aes],
            first(1.5),
        ),
    ] {
        let [without, with] = instructions_a_frame([(stock, plain), (loaded, ours)]);
        let series = ["4.0", "4.4", "4.6"].iter().position(|series| *series == *SERIES);
        let ratio = with / without;
        let budget = series
            .and_then(|series| budgets[series])
            .map_or(String::new(), |limit| judged(ratio, limit));
        println!("| {work} | {without:.0} | {with:.0} | {ratio:.3} | {budget} |");
    }
}

fn judged(ratio: f64, budget: f64) -> String {
    format!("{budget}{}", if ratio > budget { " (over)" } else { "" })
}

fn growth(hosts: &Hosts) {
    type Make = fn(usize) -> Capture;
    let aes: Make = |count| ciphered::attaches(count, false);
    header(&["Capture", "Stock, s", "With the plugin, s", "Octets over stock, each"]);
    for (noun, make, least, filter) in [
        ("accepts", traffic::accepts as Make, 100_000, "emerg.number"),
        ("UEs over S1AP", traffic::ues, 10_000, "emerg.stored.entry && emerg.imsi"),
        ("unanswered requests", traffic::requests, 10_000, "emerg.gap"),
        ("UEs under AES", aes, 10_000, "emerg.verified"),
        ("UEs on Iu", traffic::iu, 10_000, "emerg.stored.entry && emerg.imsi"),
        ("UEs with an answered SIP call", traffic::calls, 10_000, "emerg.outcome && emerg.imsi"),
        ("repeated SIBs", traffic::repeated_sibs, 100_000, "emerg.cell.id"),
        ("cells", traffic::cells, 10_000, "emerg.cell.plmn"),
    ] {
        for count in [least, least * 10] {
            let has_keys = noun.contains("AES");
            hosts.give_keys(&Subscriber::key_file(0..if has_keys { count as u32 } else { 1 }));
            hosts.expect(&make(20), filter, 20);
            let runs = hosts.numbers(if has_keys { NUMBER_WITH_KEYS } else { NUMBER });
            let [without, with] = usage(runs, &make(count), 3);
            let each = (with.1 - without.1) / count as f64;
            println!("| {count} {noun} | {:.2} | {:.2} | {each:.0} |", without.0, with.0);
        }
    }
}

fn bounds(hosts: &Hosts) {
    let (rows, roots) = (Subscriber::key_file(0..1000), ciphered::root_keys(1000));
    header(&["Capture", "Key file", "Stock, µs a frame", "With the plugin"]);
    for (name, capture, (keys, file)) in [
        (
            "100,000 unused vectors, then 1,000 attaches",
            ciphered::after_vectors(false),
            ("1,000 subscribers", &rows),
        ),
        (
            "The same, all with one RAND",
            ciphered::after_vectors(true),
            ("1,000 subscribers", &rows),
        ),
        (
            "100,000 wrong MACs in a verified context",
            ciphered::wrong_macs(100_000),
            ("1,000 subscribers", &rows),
        ),
        (
            "20,000 strangers' attaches",
            ciphered::strangers(20_000, true),
            ("1,000 subscribers", &rows),
        ),
        (
            "20,000 strangers' messages",
            ciphered::strangers(20_000, false),
            ("1,000 root keys", &roots),
        ),
    ] {
        hosts.give_keys(file);
        let [without, with] = usage(hosts.numbers(NUMBER_WITH_KEYS), &capture, 3)
            .map(|(seconds, _)| seconds * 1e6 / capture.frames.len() as f64);
        println!("| {name} | {keys} | {without:.0} | {with:.0} |");
    }
    let longest = Run(&hosts.loaded, &["-V"]).instructions_a_frame(&traffic::longest_list());
    println!("\nA list of 65,535 octets under -V: {:.0} million instructions", longest / 1e6);
}

fn main() {
    if !support::is_benchmark_run() {
        return;
    }
    let hosts = Hosts { stock: Tshark::stock(), loaded: Tshark::new() };
    let chosen = Vec::from_iter(std::env::args().skip(1).filter(|word| !word.starts_with('-')));
    let tables: [(_, fn(&Hosts)); 6] = [
        ("cost", cost),
        ("growth", growth),
        ("bounds", bounds),
        ("check", check::table),
        ("reports", check::growth),
        ("readers", |_| readers::growth()),
    ];
    for (name, table) in tables {
        if chosen.is_empty() || chosen.iter().any(|word| word == name) {
            table(&hosts);
        }
    }
}
