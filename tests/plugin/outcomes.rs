//! How attempts and calls ended: the links in the tree, the statistics and the reports.

use serde_json::{Value, json};

use crate::folder::Folder;
use crate::statistics::{assert_has, rows};
use crate::support::{Capture, Tshark};

/// `FRAME=VALUE` for each frame that has the field.
fn marked(field: &str, arguments: &[&str]) -> String {
    let frames = (1..).zip(Tshark::new().fields(&Capture::named("outcomes"), &[field], arguments));
    let marked =
        frames.filter_map(|(number, own)| Some(format!("{number}={}", own[field].first()?)));
    Vec::from_iter(marked).join(" ")
}

fn calls(report: &Value) -> Value {
    let calls = report["calls"].as_array().unwrap().iter();
    calls
        .map(|call| {
            json!([call["number"].as_str().or(call["services"].as_str()), call["outcomes"]])
        })
        .collect()
}

#[test]
fn a_second_pass_links_each_request_to_its_answer() {
    assert_eq!(marked("emerg.answer_in", &["-2"]), "3=4 5=6 7=9 10=11");
    assert_eq!(marked("emerg.answer_in", &[]), "");
}

#[test]
fn show_ue_names_the_phone_on_s1ap_and_in_sip() {
    let expected = Vec::from_iter((1..=12).map(|frame| format!("{frame}=1"))).join(" ");
    assert_eq!(marked("emerg.ue", &["-o", "emerg.show_ue:TRUE"]), expected);
}

#[test]
fn the_statistics_name_numbers_and_outcomes() {
    let expected = [
        "Requests for emergency service/emergency session/rejected=1",
        "Calls to emergency numbers and services=4",
        "Calls to emergency numbers and services/call to 115/redirected=1",
        "Calls to emergency numbers and services/call to 115/unanswered=0",
        "Calls to emergency numbers and services/call to 112/unanswered=1",
    ];
    assert_has(&rows(&Capture::named("outcomes"), &[]), &expected);
}

#[test]
fn the_telephony_table_has_a_column_for_each_outcome() {
    let table = Tshark::new()
        .run(&Capture::named("outcomes"), &["-q", "-z", "emerg,calls"])
        .replace(' ', "");
    for row in [
        "Request|Count|Accepted|Rejected|Abandoned|Redirected|Unanswered",
        "emergencycallforambulance|1|1|0|0|0|0",
        "emergencysession|1|0|1|0|0|0",
        "callto115|1|0|0|0|1|0",
        "callto112|1|0|0|0|0|1",
    ] {
        assert!(table.contains(row), "{row}\n{table}");
    }
}

#[test]
fn the_story_of_a_redirected_call_spans_merged_files() {
    let whole = Capture::named("outcomes");
    let [s1, ims] = [0..4, 4..15].map(|frames| whole.pcap_of(|index| frames.contains(&index)));
    let folder = Folder::new().file("s1.pcap", s1).file("ims.pcap", ims);
    let (text, _) = folder.run("--strict --merge s1.pcap ims.pcap", 0);
    let story = "  call to 115 by IMSI 001010000000001, redirected; then emergency call for ambulance, accepted
    It held the local list of s1.pcap frame 2: 110=police.
    --> INVITE: call to 115 (ims.pcap frame 1)
    <-- SIP 380 (Alternative Service) (frame 2)
    --> INVITE: emergency call for ambulance (frame 3)
    <-- SIP 180 (Ringing) (frame 4)
    <-- SIP 200 (OK) (frame 5)
";
    for part in [story, "the accept in s1.pcap frame 2 left the UE without it", "gap esp"] {
        assert!(text.contains(part), "{part}\nis not in\n{text}");
    }
}

/// sipp.pcap was captured from SIPp on loopback: three calls over UDP, and the same over TCP.
#[test]
fn real_sip_over_udp_and_tcp_has_its_outcomes() {
    let report = Folder::new().file("a.pcap", include_bytes!("sipp.pcap")).json("a.pcap", 2);
    let expected = json!([
        ["default", {"accepted": 2}],
        ["police", {"rejected": 2}],
        ["115", {"redirected": 2}]
    ]);
    assert_eq!(calls(&report), expected);
}
