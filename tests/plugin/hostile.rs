//! Damaged, snap-cut and oversized captures.

use emergency_numbers::ue::MAX_ENTRIES;
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::support::{Capture, Frame, Tshark};

/// Some 400 frames of the capture with this name, over and over, with octets changed and cut.
pub fn damaged(name: &str) -> Capture {
    let (mut capture, mut random) =
        (Capture::named(name), TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let frames = std::iter::repeat_n(capture.frames.clone(), 400 / capture.frames.len()).flatten();
    capture.frames = frames.collect();
    for frame in &mut capture.frames {
        let length = frame.octets.len();
        // Mostly the second half, where the message is.
        for _ in 0..random.random_range(0..3) {
            frame.octets[random.random_range(length / 3..length)] = random.random();
        }
        frame.cut = if random.random_bool(0.2) { random.random_range(0..length) } else { 0 };
    }
    capture
}

#[test]
fn damaged_fixtures_never_stop_the_plugin() {
    let tshark = Tshark::new();
    let plan = tshark.put(
        "plan.csv",
        b"mcc,mnc,list,number,services\n262,*,local,110,police\n262,*,extended,992,gas",
    );
    for name in Capture::names() {
        let mut capture = damaged(&name);
        capture.preferences.push(format!("emerg.plan:{plan}"));
        let output = tshark
            .output(&capture, &["-2", "-O", "emerg", "-z", "emerg,tree", "-z", "emerg,records"]);
        let (stdout, stderr) =
            (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        assert!(
            output.status.success() && !stderr.contains("panicked") && !stderr.contains("EMERG"),
            "{name}: {stderr}"
        );
        assert!(
            stdout.contains("\n3GPP Emergency Numbers, ") && !stdout.contains("numbers left out"),
            "{name}"
        );
    }
}

#[test]
fn no_snap_length_makes_a_healthy_accept_the_networks_fault() {
    let tshark = Tshark::new();
    let plan = tshark.put(
        "plan.csv",
        b"mcc,mnc,list,number,services\n262,01,local,110,police\n262,01,local,112,ambulance+fire",
    );
    let mut capture = Capture::named("carriers");
    capture.preferences.push(format!("emerg.plan:{plan}"));
    capture.frames.extend(Capture::named("accepts").frames);
    // Not GSMTAP's LAPDm, which would join a segment's copies into one message.
    capture.frames.retain(|frame| frame.octets.get(28..31) != Some(&[2, 4, 1]));
    // SCTP would take a frame's further copies for retransmissions.
    capture.preferences.push("sctp.tsn_analysis:FALSE".into());
    let cuts = |frame: &Frame| {
        (1..frame.octets.len()).map(|cut| Frame { cut, ..frame.clone() }).collect::<Vec<_>>()
    };
    capture.frames = capture.frames.iter().flat_map(cuts).collect();

    let output = tshark.output(&capture, &["-T", "fields", "-e", "emerg.finding"]);
    let printed = String::from_utf8(output.stdout).unwrap();
    let findings: std::collections::BTreeSet<_> =
        printed.split(['\n', ',']).filter(|name| !name.is_empty()).collect();
    assert_eq!(Vec::from_iter(findings), ["capture_truncated"]);
}

#[test]
fn a_list_of_65535_octets_is_drawn_up_to_the_limit() {
    let entries = "01f100".repeat(21_844);
    let capture =
        Capture::parse(&format!("frame nas-eps\n 07 49 00 2f00 7a {{ 00 {entries} 05 00 }}"));
    let fields = ["emerg.list.length", "emerg.number", "emerg.left_out", "emerg.finding"];
    let shown = &Tshark::new().fields(&capture, &fields, &[])[0];
    assert_eq!(shown["emerg.list.length"], ["65535"]);
    assert_eq!(shown["emerg.number"].len(), MAX_ENTRIES);
    assert_eq!(shown["emerg.left_out"], [(21_845 - MAX_ENTRIES).to_string()]);
    assert!(
        shown["emerg.finding"].contains(&"entry_overrun".into()),
        "the fault is in an entry that is not drawn"
    );
}
