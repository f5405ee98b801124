//! RRC connections for an emergency.

use serde_json::json;

use crate::folder::Folder;
use crate::support::{Capture, Tshark};
use crate::verify;

/// TS 36.331 6.2.2: an RRCConnectionRequest with a random identity, its reject and its set-up.
const REQUEST: &str = "frame gsmtap lte-rrc sub=2\n 50 00 00 00 00 50\n";
const REJECT: &str = "frame gsmtap lte-rrc sub=0\n 41 20\n";
const SETUP: &str = "frame gsmtap lte-rrc sub=0\n 60 00 00\n";
const EMERGENCY_ATTACH: &str =
    "frame gsmtap lte-nas\n 07 41 76 [0910100000000010] [e0e0] {0201d014}\n";

/// Each request has all ones before its cause, so a cause that is read too early or too late is
/// no emergency. Stock Wireshark says which are.
#[test]
fn a_reject_is_a_rejected_try_if_wireshark_reads_the_cause_as_an_emergency() {
    let lte = ("lte-rrc", "0403", 3, "dl.ccch", 8, "41 20");
    let nr = ("nr-rrc", "0503", 4, "dl.ccch", 3, "00 00");
    let requests = [
        (lte, "ul.ccch", 10, "0101", 40),
        (lte, "ul.ccch", 10, "0111", 40),
        (lte, "ul.ccch", 10, "1000", 56),
        (lte, "ul.ccch", 10, "1001", 40),
        (lte, "ul.ccch", 10, "1011", 40),
        (nr, "ul.ccch", 7, "0001", 39),
        (nr, "ul.ccch", 7, "001", 40),
        (nr, "ul.ccch1", 8, "000", 56),
    ];
    let (mut exported, mut logged) = (String::new(), String::new());
    for ((protocol, kind, cause_bits, down, down_type, reject), up, up_type, start, ones) in
        requests
    {
        for (cause, outcome) in [(0, "rejected"), (4, ""), (1, "")] {
            let request = format!("%{start}{}{cause:0cause_bits$b}1", "1".repeat(ones));
            let answer = format!("{reject}\n expect outcome: {outcome}");
            exported += &format!("frame {protocol}.{up}\n {request}\n");
            exported += &format!("frame {protocol}.{down}\n {answer}\n");
            logged += &format!("frame gsmtap {kind} v3 pci=1 sub={up_type}\n {request}\n");
            logged += &format!("frame gsmtap {kind} v3 pci=1 sub={down_type}\n {answer}\n");
        }
    }
    let (exported, logged) = (Capture::parse(&exported), Capture::parse(&logged));
    let tree = Tshark::stock().run(&exported, &["-V"]);
    let causes = tree.lines().filter(|line| line.contains("Cause") && line.ends_with(')'));
    let emergencies = Vec::from_iter(causes.map(|line| line.ends_with(": emergency (0)")));
    assert_eq!(emergencies, [true, false, false].repeat(requests.len()));

    let tshark = Tshark::new();
    verify(&tshark, &exported, "exported PDUs");
    verify(&tshark, &logged, "GSMTAP");
}

#[test]
fn the_phone_may_try_again_in_the_same_call() {
    let accept = "frame gsmtap lte-nas\n 07 42 01 3e [00 62f210 0001] {5201c1 [09] [03 \"ims\"] [01 0a000001]}\n";
    let call = "frame gsmtap l3 uplink\n 03 0e\n frame gsmtap l3\n 83 07\n frame gsmtap l3 uplink\n 03 0f\n";
    let cases = [
        (&[REQUEST, SETUP][..], json!([]), json!({})),
        (&[REQUEST, REJECT], json!(["failed"]), json!({"connection": {"rejected": 1}})),
        (
            &[EMERGENCY_ATTACH, REQUEST, REJECT, REQUEST, REJECT],
            json!(["failed"]),
            json!({"attach": {"rejected": 1}, "connection": {"rejected": 1}}),
        ),
        (
            &[REQUEST, REJECT, REQUEST, SETUP],
            json!(["unknown"]),
            json!({"connection": {"rejected": 1, "accepted": 1}}),
        ),
        (
            &[EMERGENCY_ATTACH, REQUEST, REJECT, EMERGENCY_ATTACH, REQUEST, SETUP, accept],
            json!(["unknown"]),
            json!({"attach": {"rejected": 1, "accepted": 1}}),
        ),
        (&[REQUEST, REJECT, call], json!(["connected"]), json!({"connection": {"rejected": 1}})),
    ];
    for (frames, results, attempts) in cases {
        let folder = Folder::new().capture("a.pcap", &frames.concat());
        let output = folder.command("--format json a.pcap").output().unwrap();
        let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        let all = |key: &str| report[key].as_array().unwrap().iter();
        let tries = all("attempts")
            .map(|each| (each["attempt"].as_str().unwrap(), each["outcomes"].clone()));
        assert_eq!(json!(Vec::from_iter(all("call_records").map(|call| &call["result"]))), results);
        assert_eq!(serde_json::Value::from_iter(tries), attempts, "{frames:?}");
    }
}
