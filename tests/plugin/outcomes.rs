//! How attempts and calls ended: the links in the tree, the statistics and the reports.

use serde_json::{Value, json};

use crate::folder::Folder;
use crate::statistics::{assert_has, rows};
use crate::support::{Capture, Tshark};

/// `FRAME=VALUE` for each frame that has the field.
fn marked(field: &str, arguments: &[&str]) -> String {
    let frames = (1..).zip(Tshark::new().fields(&Capture::named("outcomes"), &[field], arguments));
    let marked =
        frames.filter_map(|(number, values)| Some(format!("{number}={}", values[field].first()?)));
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
        "Call records/connected=1",
        "Call records/failed=1",
        "Call records/unknown=1",
        "Calls to emergency numbers and services/call to 112/unknown=1",
    ];
    assert_has(&rows(&Capture::named("outcomes"), &[]), &expected);
}

/// The cells of each row of `-z emerg,calls`.
fn table(argument: &str, passes: &[&str]) -> Vec<Vec<String>> {
    let printed =
        Tshark::new().run(&Capture::named("outcomes"), &[&["-q", "-z", argument], passes].concat());
    let rows = printed
        .lines()
        .filter(|line| line.trim_start().starts_with(char::is_numeric) && line.contains('|'));
    rows.map(|row| row.split('|').map(|cell| cell.trim().into()).collect()).collect()
}

#[test]
fn the_table_has_a_row_for_each_call_and_the_same_row_under_a_filter() {
    let all = table("emerg,calls", &[]);
    let brief = Vec::from_iter(all.iter().map(|row| [0, 1, 3, 5, 6, 10].map(|cell| &*row[cell])));
    let expected = [
        ["1", "connected", "115", "3", "3", "6000"],
        ["2", "failed", "urn:service:sos.police", "1", "10", ""],
        ["3", "unknown", "112", "1", "13", ""],
    ];
    assert_eq!(all[1][2], "SIP 503 (Service Unavailable)");
    assert_eq!(brief, expected);
    for passes in [&[][..], &["-2"]] {
        assert_eq!(table("emerg,calls", passes), all);
        for filter in ["frame.number == 10", "sip.Status-Code == 503"] {
            assert_eq!(table(&format!("emerg,calls,{filter}"), passes), all[1..2], "{filter}");
        }
    }
}

#[test]
fn the_columns_of_tsharks_table_are_aligned() {
    let printed = Tshark::new().run(&Capture::named("outcomes"), &["-q", "-z", "emerg,calls"]);
    let rows = printed.lines().filter(|line| line.contains('|'));
    let bars =
        Vec::from_iter(rows.map(|row| Vec::from_iter(row.match_indices('|').map(|(at, _)| at))));
    assert!(bars.len() == 4 && bars.iter().all(|row| bars[0].starts_with(row)), "{printed}");
}

#[test]
fn two_tables_each_have_the_calls_of_their_own_filter() {
    let second = ["-z", "emerg,calls,frame.number == 3", "-z", "emerg,calls,frame.number == 99"];
    let mut rows = table("emerg,calls,sip.Status-Code == 503", &second);
    rows.sort();
    assert_eq!(rows, table("emerg,calls", &[])[..2]);
}

#[test]
fn one_filter_shows_a_whole_call_and_a_second_pass_its_result() {
    assert_eq!(marked("emerg.call.id", &["-2"]), "3=1 4=1 5=1 6=1 7=1 8=1 9=1 10=2 11=2 12=2 13=3");
    assert_eq!(marked("emerg.call.result", &["-2"]), "3=connected 10=failed 13=unknown");
    assert_eq!(marked("emerg.call.result", &[]), "");
}

/// Its frames are a second apart, and the last ones need no tree.
#[test]
fn any_frame_shows_that_a_call_met_silence() {
    let invite = r#"
        frame udp 5060 102>9
          "INVITE urn:service:sos SIP/2.0\nCall-ID: 1\nCSeq: 1 INVITE\n\n"
        frame udp 5060 9>102
          "SIP/2.0 100 Trying\nCall-ID: 1\nCSeq: 1 INVITE\n\n"
    "#;
    for (frames, findings) in [(28, ""), (29, "emergency_unanswered")] {
        let capture =
            Capture::parse(&format!("{invite}{}", "frame udp 40000\n00\n".repeat(frames)));
        let shown = Tshark::new().fields(&capture, &["emerg.finding"], &["-2"]);
        assert_eq!(shown[0]["emerg.finding"].concat(), findings);
        let is_counted =
            rows(&capture, &[]).contains(&"Call records/Findings/emergency_unanswered=1".into());
        let status = if findings.is_empty() { 2 } else { 1 };
        let report = Folder::new().file("a.pcap", capture.pcap()).json("a.pcap", status);
        assert_eq!([is_counted, report["call_results"]["failed"] == 1], [!findings.is_empty(); 2]);
    }
}

/// See captures/README.md for what happened in each.
#[test]
fn calls_between_real_programs_have_their_results() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/captures/real");
    let report = Folder::new().json(&format!("--require calls {folder}"), 1);
    let mut results =
        Vec::from_iter(report["call_records"].as_array().unwrap().iter().map(|call| {
            let name = call["first"][0]["capture"].as_str().unwrap().rsplit('/').next().unwrap();
            format!(
                "{} {} {}",
                name.trim_end_matches(".pcap"),
                call["result"].as_str().unwrap(),
                call["cause"]
            )
        }));
    results.sort();
    let expected = [
        "2g-a connected null",
        "2g-abis unknown null",
        "2g-bts-down failed 47",
        "2g-no-sim failed 5",
        "380-baresip connected null",
        "auth-refused-invite failed 407",
        "deregister unknown null",
        "dropped connected null",
        "reason failed 403",
        "redirect-302 connected null",
        "silent failed null",
        "sip-112-503 failed 503",
        "tcp-segments connected null",
        "topoh connected null",
        "topos-failover connected null",
    ];
    assert_eq!(results, expected);
}

#[test]
fn a_failed_call_fails_the_run_in_every_form_unless_it_is_allowed() {
    let folder = Folder::new().file("a.pcap", Capture::named("outcomes").pcap());
    let (text, _) = folder.run("a.pcap", 1);
    assert!(text.starts_with("Call 2 failed: the network rejected it: SIP 503"), "{text}");
    assert!(folder.run("--format html a.pcap", 1).0.contains("<header class=\"failed\">"));
    assert!(
        folder
            .run("--format junit a.pcap", 1)
            .0
            .contains("<failure message=\"1 of 3 emergency calls failed")
    );

    let allowed = |arguments, status| {
        folder.run(&format!("--allow failed-calls {arguments} a.pcap"), status).0
    };
    let text = allowed("--format text", 0);
    assert!(text.ends_with("Allowed: failed-calls. The result of 1 call is unknown.\n"), "{text}");
    assert!(allowed("--format html", 0).contains("<header class=\"wary\">"));
    assert!(!allowed("--format junit", 0).contains("<failure"));
    allowed("--require calls", 1);
}

#[test]
fn the_story_of_a_redirected_call_spans_merged_files() {
    let whole = Capture::named("outcomes");
    let [s1, ims] = [0..4, 4..15].map(|frames| whole.pcap_of(|index| frames.contains(&index)));
    let folder = Folder::new().file("s1.pcap", s1).file("ims.pcap", ims);
    let (text, _) = folder.run("--merge s1.pcap ims.pcap", 1);
    let story =
        "   0.000 --> PDN CONNECTIVITY REQUEST: emergency session                           frame 3
   1.000 <-- PDN CONNECTIVITY REJECT, ESM cause 32 (Service option not supported)  frame 4
   2.000 --> INVITE: call to 115                                                   ims.pcap frame 1
";
    assert!(text.contains("Call 1 in s1.pcap connected after the emergency session was rejected: answered after 6.00 s"));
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
