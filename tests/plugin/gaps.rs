//! The ledger of gaps through tshark, and captures as they come.

use serde_json::json;

use crate::folder::Folder;
use crate::support::{Capture, Tshark};
use crate::verify;

const REQUEST: &str = "07 41 71 [0910100000000010] [e0e0] {0201d011}";
const ACCEPT: &str = "07 49 00 54 [00 62f210 0001] 34 [ [01 11f0] ]";

#[test]
fn in_two_passes_each_gap_is_marked_on_its_own_frame() {
    let (tshark, capture) = (Tshark::new(), Capture::named("gaps"));
    let gaps = |passes| {
        let frames = (1..).zip(tshark.fields(&capture, &["emerg.gap"], passes));
        let marked = frames.filter_map(|(number, frame)| {
            Some(format!("{number} {}", frame["emerg.gap"].first()?))
        });
        Vec::from_iter(marked)
    };
    assert_eq!(gaps(&["-2"]), ["4 unanswered", "5 missing", "7 missing", "9 cut", "10 missing"]);
    assert_eq!(gaps(&[]), ["7 missing", "9 cut"]);
}

/// LLC's E bit is set in the answer (TS 44.064 6.3).
#[test]
fn an_answer_under_the_ciphering_of_gprs_is_an_unread_accept() {
    let request = "frame udp 2157 2>1\n 0000 0002 01 78000001 000020 08 88 62f210 0001 01 0001
        0e a3 01 c001 08 01 [e5e0] 71 0000 [0910100000000040] 62f210 0001 01 [1353432a80] 01001a";
    let answer = "frame udp 2157 1>2\n 0000 0002 00 78000001 000020 16 82 03e8
        0e 90 41 c003 9c41e0a7 5b3318f2 6ed0449a 81";
    let report = Folder::new().capture("a.pcap", &format!("{request}\n{answer}")).json("a.pcap", 2);
    assert_eq!(json!([report["unread"], report["gaps"][0]["cause"]]), json!([1, "unsupported"]));
}

#[test]
fn the_statistics_and_emerg_check_count_the_same_gaps() {
    let capture = Capture::named("gaps");
    for passes in [&[][..], &["-2"]] {
        let rows = crate::statistics::rows(&capture, passes);
        let expected = [
            "Gaps/missing=3",
            "Gaps/cut=1",
            "Gaps/unanswered=1",
            "Accepts unread, because missing or cut=4",
        ];
        crate::statistics::assert_has(&rows, &expected);
    }
    let folder = Folder::new().file("a.pcap", capture.pcap());
    for arguments in ["a.pcap", "a.pcap -- -2"] {
        let report = folder.json(arguments, 0);
        let gaps = report["gaps"].as_array().unwrap().iter();
        let gaps =
            Vec::from_iter(gaps.map(|gap| json!([gap["cause"], gap["count"], gap["imsis"][0]])));
        let expected = json!([
            ["cut", 1, "001010000000005"],
            ["missing", 3, "001010000000003"],
            ["unanswered", 1, "001010000000002"]
        ]);
        assert_eq!((json!(gaps), &report["unread"]), (expected, &json!(4)));
    }
    assert!(folder.run("--strict a.pcap", 2).1.contains("3 accepts could not be read (IMSI"));
    folder.run("--strict a.pcap -- -Y frame.number<=4", 0);
}

#[test]
fn merged_files_are_one_capture_with_their_own_frame_numbers() {
    let whole = Capture::named("ciphered");
    // Frame 12 is S6a, and 15 the accept that its key opens.
    let part = |keeps: fn(usize) -> bool| whole.pcap_of(|index| keeps(index + 1));
    let folder = Folder::new()
        .file("s6a.pcap", part(|frame| frame == 12))
        .file("early.pcap", part(|frame| matches!(frame, 11 | 13)))
        .file("late.pcap", part(|frame| matches!(frame, 14 | 15)));
    assert!(folder.run("late.pcap s6a.pcap early.pcap", 2).0.contains("add --merge"));
    for passes in ["", " -- -2"] {
        let report =
            folder.json(&format!("--strict --merge late.pcap s6a.pcap early.pcap{passes}"), 0);
        assert_eq!(
            report["networks"][0]["lists"][0]["first"],
            json!([{"capture": "late.pcap", "frame": 2}])
        );
    }
    let late = part(|frame| frame > 13);
    let folder = folder.file("short.pcap", &late[..late.len() - 3]);
    for merge in ["", "--merge "] {
        let (_, stderr) = folder.run(&format!("{merge}early.pcap short.pcap"), 2);
        assert!(stderr.contains("\"short.pcap\" appears to have been cut short"), "{stderr}");
    }
}

#[test]
fn a_packet_behind_address_translation_counts_once() {
    let source = format!(
        "frame s1ap 2>200\n 000c40 <000002 0008 00 <0001> 001a 00 < <{REQUEST}> >>
         frame s1ap 1>2\n 000b40 <000003 0000 00 <0065> 0008 00 <0001> 001a 00 < <{ACCEPT}> >>
           expect imsi: 001010000000001"
    );
    let mut capture = Capture::parse(&source);
    // Offsets of the last octet of the source and the destination address, and of the two ports.
    for (index, address, value, port) in [(0, 19, 1, 21), (2, 15, 200, 23)] {
        let mut copy = capture.frames[index].clone();
        (copy.octets[address], copy.expected) = (value, vec![("message".into(), Vec::new())]);
        // The second uplink copy and the first downlink one are on the core's side of the port's translation.
        if index == 0 {
            copy.octets[port] ^= 1;
        } else {
            capture.frames[index].octets[port] ^= 1;
        }
        capture.frames.insert(index + 1, copy);
    }
    verify(&Tshark::new(), &capture, "translated");
    let report = Folder::new().file("a.pcap", capture.pcap()).json("--strict a.pcap", 0);
    assert_eq!(json!([report["accepts"], report["gaps"]]), json!([1, []]));
}

#[test]
fn emerg_check_looks_into_vxlan_on_port_8472() {
    let inner = Capture::parse(&format!("frame gsmtap lte-nas\n {ACCEPT}")).frames.remove(0).octets;
    let vxlan = format!(
        "08000000 00000100 020000000002 020000000001 0800 {}",
        crate::support::cipher::hex(&inner)
    );
    let folder = Folder::new().capture("a.pcap", &format!("frame udp 8472\n {vxlan}"));
    assert_eq!(folder.json("a.pcap", 0)["accepts"], 1);
}
