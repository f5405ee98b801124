//! Gaps through tshark, and captures as they come.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::{Value, json};

use crate::folder::Folder;
use crate::support::cipher::hex;
use crate::support::{Capture, Tshark, assemble};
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

#[test]
fn gsmtap_that_may_hold_nas_and_is_not_read_is_one_gap_for_each_type() {
    let fill = "2b".repeat(22);
    let frames = [
        ("0b", "00 01 02 03", true), // RLC and MAC of UMTS
        ("0b", "00 01 02 04", false),
        ("11 uplink", "00 01 02 03", false),
        ("7f", "00 01 02 03", true),
        ("06", "00 01 02 03", false),                // TETRA
        ("um sub=11", &format!("47 {fill}"), false), // a control block of GPRS
        ("um sub=11", &format!("00 {fill}"), true),
        ("um sub=8", &format!("03 01 01 {}", &fill[4..]), false), // Wireshark reads LAPDm
        ("0400 v3 pci=7", "00 01 02 03", true),                   // MAC of LTE
        ("0000 v3 pci=7", "00 01 02 03", false),                  // a log's text
        ("0403 v3 sub=12", "40 01", false),                       // paging
        ("0404 v3", ACCEPT, false),
    ];
    let source = String::from_iter(frames.map(|(header, payload, is_gap)| {
        let gap = if is_gap { "undissected" } else { "" };
        format!("frame gsmtap {header}\n{payload}\nexpect gap: {gap}\n")
    }));
    verify(&Tshark::new(), &Capture::parse(&source), "GSMTAP types");

    let folder = Folder::new().capture("a.pcap", &source);
    assert!(folder.run("a.pcap", 2).0.contains("type 0x400 of GSMTAP version 3 may hold NAS"));
    folder.run("--allow gaps a.pcap", 0);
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
        let report = folder.json(arguments, 2);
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
    assert!(folder.run("a.pcap", 2).1.contains("3 accepts could not be read (IMSI"));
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
    let vxlan = format!("08000000 00000100 020000000002 020000000001 0800 {}", hex(&inner));
    let folder = Folder::new().capture("a.pcap", &format!("frame udp 8472\n {vxlan}"));
    assert_eq!(folder.json("a.pcap", 0)["accepts"], 1);
}

/// An S1AP DOWNLINK NAS TRANSPORT to the UE with this id. The IEs 0, 8 and 0x1a are the MME's id, the
/// eNB's id and the NAS PDU.
fn downlink_transport(ue: u16, nas: &str) -> Vec<u8> {
    nas_transport("000b40", ue, nas)
}

fn uplink_transport(ue: u16, nas: &str) -> Vec<u8> {
    nas_transport("000d40", ue, nas)
}

fn nas_transport(procedure: &str, ue: u16, nas: &str) -> Vec<u8> {
    assemble(&format!(
        "{procedure} <000003 0000 00 <40 {ue:04x}> 0008 00 <40 {ue:04x}> 001a 00 < <{nas}> >>"
    ))
}

/// The flags B and E of a DATA chunk (RFC 9260 3.3.1).
const FIRST: u8 = 2;
const MIDDLE: u8 = 0;
const LAST: u8 = 1;
const WHOLE: u8 = FIRST | LAST;

/// A DATA chunk of S1AP on stream 0, with the stream sequence number 0.
fn chunk(flags: u8, tsn: u32, payload: &[u8]) -> String {
    let padding = "00".repeat(payload.len().next_multiple_of(4) - payload.len());
    let length = payload.len() + 16;
    format!("00 {flags:02x} {length:04x} {tsn:08x} 0000 0000 00000012 {} {padding} ", hex(payload))
}

/// A frame from the MME with these chunks. Both ports are 36412, and the verification tag is 5.
fn from_mme(chunks: &str) -> String {
    format!("frame ip 132 1>2\n 8e3c 8e3c 00000005 00000000 {chunks}\n")
}

/// The number of accepts and the cause of each gap, from a run that must end in `status`.
fn accepts_and_gaps(source: &str, arguments: &str, status: i32) -> Value {
    let report =
        Folder::new().capture("a.pcap", source).json(&format!("{arguments}a.pcap"), status);
    let causes = report["gaps"].as_array().unwrap().iter().map(|gap| gap["cause"].clone());
    json!([report["accepts"], Value::from_iter(causes)])
}

#[test]
fn an_accept_that_lacks_an_sctp_fragment_is_a_gap() {
    let healthy = from_mme(&chunk(WHOLE, 1, &downlink_transport(1, ACCEPT)));
    let pdu = downlink_transport(2, ACCEPT);
    let fragments = [(FIRST, 2, &pdu[..12]), (MIDDLE, 3, &pdu[12..24]), (LAST, 4, &pdu[24..])]
        .map(|(flags, tsn, payload)| from_mme(&chunk(flags, tsn, payload)));
    let source = |order: &[usize]| {
        healthy.clone() + &String::from_iter(order.iter().map(|&index| &*fragments[index]))
    };
    for order in [&[0, 1, 2][..], &[0, 2, 1], &[0, 1, 1, 2, 2]] {
        assert_eq!(accepts_and_gaps(&source(order), "", 0), json!([2, []]), "{order:?}");
    }
    for order in [[0, 1], [0, 2], [1, 2]] {
        assert_eq!(accepts_and_gaps(&source(&order), "", 2), json!([1, ["fragment"]]), "{order:?}");
    }
}

#[test]
fn other_octets_under_an_old_tsn_are_a_gap_but_a_retransmission_is_none() {
    let frame = |ue| from_mme(&chunk(WHOLE, 1, &downlink_transport(ue, ACCEPT)));
    assert_eq!(accepts_and_gaps(&frame(1).repeat(2), "", 0), json!([1, []]));
    let two_runs = frame(1) + &frame(2);
    assert_eq!(accepts_and_gaps(&two_runs, "", 2), json!([1, ["undissected"]]));
    assert_eq!(accepts_and_gaps(&two_runs, "-o sctp.tsn_analysis:FALSE ", 0), json!([2, []]));
}

/// Wireshark gives up at 500 layers, and each chunk adds two.
#[test]
fn no_accept_vanishes_from_a_frame_that_wireshark_gives_up_on() {
    let bundle = String::from_iter(
        (1..=300).map(|ue| chunk(WHOLE, ue.into(), &downlink_transport(ue, ACCEPT))),
    );
    assert_eq!(accepts_and_gaps(&from_mme(&bundle), "", 0), json!([300, []]));

    // With a chunk of an unknown type, the plugin depends on Wireshark's tree.
    let needs_tree = from_mme(&format!("{bundle} bf 00 0004"));
    assert_eq!(accepts_and_gaps(&needs_tree, "", 2)[1], json!(["undissected"]));
    let remedy = "-o gui.max_tree_depth:5000 ";
    assert_eq!(accepts_and_gaps(&needs_tree, remedy, 0), json!([300, []]));
    let arguments = ["-2", "-T", "fields", "-e", "emerg.gap"];
    let output = Tshark::new().output(&Capture::parse(&needs_tree), &arguments);
    assert!(output.stdout.starts_with(b"undissected"));
}

/// Three UEs each attach and then update on one connection. The accept of the update comes in two
/// fragments. Also gives the index of each frame that has a Complete.
fn attaches_and_updates() -> (Capture, Vec<usize>) {
    const GUTI: &str = "[f6 62f210 8001 01 c0000001]";
    let attach_accept = "07 42 01 3e [00 62f210 0001] {5201c1 [09] [03 \"ims\"] [01 0a000001]}";
    let from_enb = |chunks| format!("frame ip 132 2>1\n 8e3c 8e3c 00000006 00000000 {chunks}\n");
    let (mut frames, mut completes) = (Vec::new(), Vec::new());
    for ue in 1..=3 {
        let tsn = u32::from(ue) * 10;
        let uplink =
            |step, nas: &str| from_enb(chunk(WHOLE, tsn + step, &uplink_transport(ue, nas)));
        let update_accept = downlink_transport(ue, &format!("07 49 00 50 {GUTI}"));
        completes.extend([frames.len() + 2, frames.len() + 6]);
        frames.extend([
            uplink(0, &REQUEST.replace("10]", &format!("{ue}0]"))),
            from_mme(&chunk(WHOLE, tsn, &downlink_transport(ue, attach_accept))),
            uplink(1, "07 43 {5200c2}"),
            uplink(2, &format!("07 48 70 {GUTI}")),
            from_mme(&chunk(FIRST, tsn + 1, &update_accept[..20])),
            from_mme(&chunk(LAST, tsn + 2, &update_accept[20..])),
            uplink(3, "07 4a"),
        ]);
    }
    (Capture::parse(&frames.concat()), completes)
}

/// The Completes stay, since an accept that leaves no trace cannot be missed.
#[test]
fn with_no_options_a_capture_passes_only_if_it_has_lost_no_accept() {
    let (whole, completes) = attaches_and_updates();
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[112; 32]);
    let mut folder = Folder::new().file("whole.pcap", whole.pcap());
    for copy in 0..40 {
        let is_lost = Vec::from_iter(whole.frames.iter().map(|_| random.random_ratio(1, 9)));
        let pcap = whole.pcap_of(|index| !is_lost[index] || completes.contains(&index));
        folder = folder.file(&format!("damaged-{copy}.pcap"), pcap);
    }
    let report = folder.json(".", 2);
    let captures = report["captures"].as_array().unwrap();
    let (passed, failed): (Vec<_>, Vec<_>) =
        captures.iter().partition(|capture| capture["problem"].is_null());
    assert!(passed.len() > 5 && passed.iter().all(|capture| capture["accepts"] == 6), "{report}");
    assert!(failed.len() > 5 && failed.iter().all(|capture| capture["accepts"] != 6), "{report}");
}
