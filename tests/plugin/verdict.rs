//! `emerg-check` says what it could not see, and does not pass for it.

use serde_json::json;

use crate::folder::Folder;

const ACCEPT: &str = "07 49 00 54 [00 62f210 0001] 34 [ [01 11f0] ]";
const REQUEST: &str = "frame gsmtap lte-nas uplink\n 07 48 70 [f6 62f210 800101 c0000001]";
const CIPHERED: &str =
    "frame gsmtap lte-nas\n 27 1a2b3c4d 01 9c41e0a7 5b3318f2 6ed0449a 81c7352b 0f";

fn folder() -> Folder {
    let good = format!("frame gsmtap lte-nas\n {ACCEPT}");
    Folder::new()
        .capture("good.pcap", &good)
        .capture("blind.pcap", &format!("{REQUEST}\n{CIPHERED}"))
        .capture("twice.pcap", &format!("{REQUEST}\n{CIPHERED}\n{good}"))
        .capture("partly.pcap", &format!("{good}\n{REQUEST}\n{CIPHERED}"))
        .capture("undecoded.pcap", &format!("link-type 160\nframe raw\n{ACCEPT}"))
        .capture("sip.pcap", "frame udp 5060\n \"OPTIONS sip:ims.example SIP/2.0\\n\\n\"")
        .file(
            "plan.csv",
            "mcc,mnc,list,number,services\n262,01,local,110,police\n208,01,local,17,police",
        )
}

#[test]
fn one_blind_capture_fails_the_run_with_its_cause_and_cure() {
    let folder = folder();
    for (capture, words) in [
        ("blind.pcap", ["blind.pcap: NAS is ciphered", "1 accept could not be read"]),
        ("undecoded.pcap", ["link type 160", "-o 'uat:user_dlts:\"User 13 (DLT=160)\""]),
    ] {
        let (_, stderr) = folder.run(&format!("good.pcap {capture}"), 2);
        assert!(words.iter().all(|word| stderr.contains(word)), "{stderr}");
    }
}

#[test]
fn a_log_that_has_each_message_twice_is_not_blind() {
    let report = folder().json("--strict twice.pcap", 0);
    assert_eq!(json!([report["accepts"], report["unread"], report["ciphered"]]), json!([1, 0, 0]));
}

#[test]
fn what_was_not_seen_is_told_and_fails_a_strict_run() {
    let folder = folder();
    for (arguments, told) in [
        ("partly.pcap", "1 accept could not be read"),
        ("good.pcap sip.pcap", "sip.pcap has no accept message; it holds sip"),
        ("--plan plan.csv good.pcap", "rows for 208-01, of which no accept was seen"),
    ] {
        let (report, _) = folder.run(arguments, 0);
        assert!(report.contains(told), "{report}");
        folder.run(&format!("--strict {arguments}"), 2);
    }
}

#[test]
fn junit_has_each_cause_as_text() {
    let folder = folder().capture("faulty.pcap", "frame nas-eps\n 07 49 00 34 [ [01] ]");
    let (xml, _) = folder.run("--format junit blind.pcap faulty.pcap", 2);
    let document = roxmltree::Document::parse(&xml).unwrap();
    for name in ["error", "failure"] {
        let element = document.descendants().find(|node| node.has_tag_name(name)).unwrap();
        assert!(element.text().unwrap().contains(element.attribute("message").unwrap()));
    }
}
