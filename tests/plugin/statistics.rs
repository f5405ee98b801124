//! `-z emerg,tree` and `-z emerg,records`.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{Capture, Tshark};

/// Each row as `parent/child=count`.
pub fn rows(capture: &Capture, arguments: &[&str]) -> Vec<String> {
    let table = Tshark::new().run(capture, &[&["-q", "-z", "emerg,tree"], arguments].concat());
    let mut path = Vec::new();
    let row = |line: &str| {
        let mut cells = line.split("  ").map(str::trim).filter(|cell| !cell.is_empty());
        let (name, count) = (cells.next()?, cells.next()?.parse::<u32>().ok()?);
        path.truncate(line.len() - line.trim_start().len());
        path.push(name.to_string());
        Some(format!("{}={count}", path.join("/")))
    };
    table.lines().filter_map(row).collect()
}

pub fn assert_has(rows: &[String], expected: &[&str]) {
    for row in expected {
        assert!(rows.iter().any(|found| found == row), "{row} is not in {rows:#?}");
    }
}

#[test]
fn the_tree_counts_accepts_entries_and_findings_for_each_plmn() {
    for passes in [&[][..], &["-2"]] {
        assert_has(
            &rows(&Capture::named("carriers"), passes),
            &[
                "Accepts examined=14",
                "Accepts examined/262-01 (Germany)/rau-accept/with a list=3",
                "Accepts examined/262-01 (Germany)/local list/112=ambulance+fire=11",
                "Accepts examined/262-01 (Germany)/Findings/capture_truncated=2",
                "Accepts examined/No PLMN named/local list/18=fire=1",
                "Cut by the snap length, not examined=1",
            ],
        );
    }
    assert_has(
        &rows(&Capture::named("story"), &[]),
        &[
            "Accepts examined/208-01 (France)/tau-accept/without a list=1",
            "EF_ECC reads and writes/ecc list/112=ambulance+fire=1",
            "Calls to emergency numbers and services/Findings/dialled_as_normal_call=1",
            "Ciphered NAS messages, not examined=0",
        ],
    );
}

#[test]
fn ciphered_messages_are_counted_with_their_cause() {
    let capture = Capture { preferences: Vec::new(), ..Capture::named("carriers") };
    assert_has(
        &rows(&capture, &[]),
        &[
            "Ciphered NAS messages, not examined=2",
            "Ciphered NAS messages, not examined/nas-5gs: it looks like plaintext behind a ciphered header=1",
        ],
    );
}

#[test]
fn a_record_is_printed_while_the_capture_goes_on() {
    let tshark = Tshark::new();
    let mut command = tshark.command("tshark");
    command.args(["-l", "-q", "-r", "-", "-z", "emerg,records"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    // Wireshark reads a pipe in blocks, so frames without a record follow to fill them.
    let source = format!("frame nas-eps\n 07 49 00\n{}", "frame data\n 00\n".repeat(1000));
    let mut open_end = child.stdin.take().unwrap();
    open_end.write_all(&Capture::parse(&source).pcap()).unwrap();

    let (sender, lines) = std::sync::mpsc::channel();
    let stdout = BufReader::new(child.stdout.take().unwrap());
    std::thread::spawn(move || sender.send(stdout.lines().next()));
    let line = lines.recv_timeout(Duration::from_secs(120));
    drop(open_end);
    child.wait().unwrap();
    assert!(line.unwrap().unwrap().unwrap().contains("tau-accept"));
}

#[test]
fn the_tree_counts_unread_accepts_and_support() {
    let rows = rows(&Capture::named("ciphered"), &[]);
    assert_has(&rows, &["Accepts examined=3", "Accepts unread, because ciphered=1"]);
    assert_has(&rows, &["Accepts examined/262-01 (Germany)/Emergency support/nr=1"]);
}

#[test]
fn records_are_json_lines_and_take_a_filter() {
    let printed = Tshark::new()
        .run(&Capture::named("story"), &["-q", "-z", "emerg,records,frame.number == 3"]);
    let entry = |number, name| json!({"number": number, "services": name, "urn": format!("urn:service:sos.{name}")});
    let local = |number, name, category: u8| {
        let mut entry = entry(number, name);
        entry["category"] = category.into();
        entry
    };
    let expected = json!({
        "emerg": "accept", "frame": 3, "message": "emm-attach-accept", "plmn": "262-01",
        "country": "Germany", "facts": {"cs_attached": ["no"], "routes": ["none"]},
        "offers": {"bearer": false, "ims-voice": false},
        "lists": [
            {"kind": "local", "valid": true, "hex": "3409030111f004029122f2",
             "entries": [local("110", "police", 1), local("19222", "ambulance", 2)]},
            {"kind": "extended", "valid": true, "hex": "7a0008010299f203e7f01c", "validity": "plmn", "entries": [entry("992", "gas")]},
        ],
    });
    assert_eq!(serde_json::from_str::<Value>(&printed).unwrap(), expected);
}
