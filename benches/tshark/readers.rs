//! How the time to read a paste or a key file grows with its size.

use std::fs::File;
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::{header, judged};

/// A tracking area update accept of 262-01 with 110 and 112.
const ACCEPT: &str = "0749005a3e54060062f21000013408030111f0030611f2";

fn subscribers_in_braces(count: usize) -> String {
    let subscriber = |index| {
        let key = "00112233445566778899aabbccddeeff";
        format!(
            "{{ imsi: \"00101{index:010}\", K: \"{key}\", opc: \"{key}\", sim_algo: \"milenage\" }},\n"
        )
    };
    format!("{{ ue_db: [\n{}] }}", String::from_iter((0..count).map(subscriber)))
}

/// The least of five runs, in seconds. The input is both the standard input and the file `input`.
fn seconds(input: &str, arguments: &[&str]) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("input");
    std::fs::write(&path, input).unwrap();
    let run = |_| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_emerg-check"));
        command.args(arguments).current_dir(&folder).stdin(File::open(&path).unwrap());
        let started = Instant::now();
        assert!(command.stdout(Stdio::null()).status().unwrap().success());
        started.elapsed().as_secs_f64()
    };
    (0..5).map(run).fold(f64::INFINITY, f64::min)
}

pub fn growth() {
    type Input = fn(usize) -> String;
    let (paste, keys) = (&["--hex", "-"][..], &["--keys", "input", "--hex", ACCEPT][..]);
    let inputs: [(usize, &str, Input, &[&str]); 4] = [
        (1000, "messages, one on each line", |count| format!("{ACCEPT}\n").repeat(count), paste),
        (1000, "messages on one line", |count| format!("{ACCEPT} ").repeat(count), paste),
        (10_000, "words before a message", |count| "word ".repeat(count) + ACCEPT, paste),
        (2000, "subscribers in braces", subscribers_in_braces, keys),
    ];
    header(&["Input", "Time, ms", "With ten times as much", "Ratio", "Budget"]);
    for (count, name, input, arguments) in inputs {
        let [small, large] =
            [count, 10 * count].map(|count| 1e3 * seconds(&input(count), arguments));
        let ratio = large / small;
        println!(
            "| {count} {name} | {small:.0} | {large:.0} | {ratio:.1} | {} |",
            judged(ratio, 12.0)
        );
    }
}
