//! Our names against Wireshark's, which were taken from the specifications independently.

use std::collections::BTreeMap;
use std::io::Write;
use std::process::{Command, Stdio};

use super::CauseKind::*;
use super::{Cause, CauseKind};

type Names = BTreeMap<u16, String>;

/// Where some release of Wireshark departs from the specification's table.
const DEPARTURES: &[(CauseKind, &[u16])] = &[
    // It has the causes of MM among these, and names 48 to 63 as one range.
    (Gmm, &[4, 32, 33, 34, 38, 48]),
    // It swaps the first two, and the others lack a "the" in this table alone.
    (Cc, &[22, 24, 98, 101]),
    // An earlier wording, and a value that is no longer used.
    (Esm, &[29, 46]),
    (FiveGsm, &[34]),
    (Sip, &[422]),
];

/// Causes that are newer than Wireshark 4.0.
const RECENT: &[(CauseKind, &[u16])] = &[
    (Emm, &[36, 78]),
    (FiveGmm, &[36, 78, 79, 80, 81, 82, 93, 94]),
    (FiveGsm, &[37, 86]),
    (Sip, &[424, 580]),
];

fn tshark(arguments: &[&str], input: &[u8]) -> String {
    let mut command = Command::new("tshark");
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = command.spawn().expect("tshark is needed; run `make setup`");
    child.stdin.take().unwrap().write_all(input).unwrap();
    String::from_utf8_lossy(&child.wait_with_output().unwrap().stdout).into()
}

/// From `tshark -G values`, where a range stands for its first value.
fn listed(values: &str, field: &str) -> Names {
    let rows = values.lines().map(|line| Vec::from_iter(line.split('\t')));
    let of_field =
        rows.filter(|row| matches!(row[0], "V" | "R") && row[1].replace('-', "_") == field);
    let number = |text: &str| match text.strip_prefix("0x") {
        Some(digits) => u16::from_str_radix(digits, 16).unwrap(),
        None => text.parse().unwrap(),
    };
    of_field.map(|row| (number(row[2]), row[row.len() - 1].into())).collect()
}

/// Wireshark has no table of these names, so it is given a message with each cause.
fn dissected(field: &str, message: impl Fn(u8) -> Vec<u8>) -> Names {
    let words = |words: &[u32]| Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
    let mut pcap = words(&[0xa1b2_c3d4, 0x0004_0002, 0, 0, 0xffff, 252]);
    for cause in 0..128 {
        let frame = [&b"\0\x0c\0\x0cgsm_a_dtap\0\0\0\0\0\0"[..], &message(cause)].concat();
        pcap.extend([words(&[0, 0, frame.len() as u32, frame.len() as u32]), frame].concat());
    }
    let pdml = tshark(&["-r", "-", "-T", "pdml"], &pcap);
    let start = format!("name=\"{field}\" showname=\"");
    let labels = pdml.split(&start).skip(1).map(|rest| {
        rest.split('"').next().unwrap().split_once(": ").unwrap().1.replace("Cause: ", "")
    });
    (0..).zip(labels).collect()
}

/// Without case, punctuation and what stands in brackets.
fn folded(name: &str) -> String {
    let outside = name.split(['(', ')']).step_by(2).flat_map(str::chars);
    outside.filter(char::is_ascii_alphanumeric).collect::<String>().to_lowercase()
}

#[test]
fn wireshark_has_the_same_names() {
    let values = &tshark(&["-G", "values"], &[]);
    let mut differences = Vec::new();
    for (kind, theirs) in [
        (Mm, dissected("gsm_a.dtap.rej_cause", |cause| vec![0x05, 0x22, cause])),
        (Sm, dissected("gsm_a.gm.sm.cause", |cause| vec![0x8a, 0x43, cause])),
        (Cc, dissected("gsm_a.dtap.cause", |cause| vec![0x83, 0x25, 2, 0xe0, 0x80 | cause])),
        (Gmm, listed(values, "gsm_a.gm.gmm.cause")),
        (Emm, listed(values, "nas_eps.emm.cause")),
        (Esm, listed(values, "nas_eps.esm.cause")),
        (FiveGmm, listed(values, "nas_5gs.mm.5gmm_cause")),
        (FiveGsm, listed(values, "nas_5gs.sm.5gsm_cause")),
        (Sip, listed(values, "sip.reason_cause_sip")),
        (S1apRadio, listed(values, "s1ap.radioNetwork")),
        (NgapRadio, listed(values, "ngap.radioNetwork")),
        (Bssmap, listed(values, "gsm_a.bssmap.cause")),
    ] {
        assert!(theirs.len() > 30, "{kind:?}");
        // It names an undefined value after the one that stands in for it.
        let is_defined = |name: &String| {
            let alike = theirs.values().filter(|other| folded(other) == folded(name));
            alike.count() == 1 && !name.contains("Treat as")
        };
        let is_among = |table: &[(CauseKind, &[u16])], number| {
            table.iter().any(|row| row.0 == kind && row.1.contains(&number))
        };
        for number in (0..700).filter(|&number| !is_among(DEPARTURES, number)) {
            let (ours, theirs) = (Cause { kind, number }.name(), theirs.get(&number));
            let agree = match (ours, theirs) {
                (Some(ours), Some(theirs)) => folded(ours) == folded(theirs),
                (Some(_), None) => is_among(RECENT, number),
                // Outside NAS we name only what matters to a call.
                (None, theirs) => !kind.is_of_nas() || !theirs.is_some_and(is_defined),
            };
            if !agree {
                differences.push(format!("{kind:?} {number}: {ours:?}, not {theirs:?}"));
            }
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}
