//! `emerg-check` says what it could not see, and does not pass for it.

use serde_json::json;

use crate::folder::Folder;
use crate::support::{Capture, project};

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
fn what_was_not_examined_gives_status_2_unless_it_is_allowed() {
    let folder = folder()
        .file("empty.pcap", Capture::parse("").pcap())
        .capture("nameless.pcap", "frame nas-eps\n 07 49 00 34 [ [01 11f0] ]")
        .file("german.csv", "mcc,mnc,list,number,services\n262,01,local,110,police");
    for (arguments, cause, allowance) in [
        ("partly.pcap", "1 accept could not be read", "gaps"),
        ("good.pcap empty.pcap", "empty.pcap: it has no frame", "gaps"),
        ("--plan german.csv good.pcap nameless.pcap", "1 accept without a PLMN", "gaps"),
        ("--plan plan.csv good.pcap", "line 3 (208-01 local 17)", "unseen-rows"),
    ] {
        let (_, stderr) = folder.run(arguments, 2);
        assert!(stderr.contains(cause), "{stderr}");
        let (report, _) = folder.run(&format!("--allow {allowance} {arguments}"), 0);
        assert!(report.ends_with(&format!("Allowed: {allowance}.\n")), "{report}");
        folder.run(&format!("--allow failed-calls,spare_bits {arguments}"), 2);
    }
}

#[test]
fn nothing_allows_a_run_that_examined_nothing() {
    let folder =
        folder().file("french.csv", "mcc,mnc,list,number,services\n208,01,local,17,police");
    for arguments in ["blind.pcap", "sip.pcap", "--plan french.csv good.pcap"] {
        folder.run(&format!("--allow gaps,unseen-rows {arguments}"), 2);
    }
    assert!(folder.run("--allow gap good.pcap", 2).1.contains("'gap'"));
}

#[test]
fn a_capture_without_an_accept_fails_only_a_strict_run() {
    let folder = folder();
    let (report, _) = folder.run("good.pcap sip.pcap", 0);
    assert!(report.contains("sip.pcap has no accept message; it holds sip"), "{report}");
    folder.run("--strict good.pcap sip.pcap", 2);
}

#[test]
fn an_error_outranks_a_gap_and_an_unusable_input_outranks_both() {
    let out_of_sequence = "frame nas-eps\n 07 49 00 64 [03] 34 [ [01 11f0] ]";
    let folder = folder().capture("faulty.pcap", out_of_sequence);
    folder.run("faulty.pcap blind.pcap", 1);
    folder.run("faulty.pcap blind.pcap absent.pcap", 2);
    folder.run("--allow out_of_sequence faulty.pcap blind.pcap", 2);
    let report = folder.json("--allow out_of_sequence,gaps faulty.pcap blind.pcap", 0);
    assert_eq!(
        json!([report["findings"][0]["name"], report["unread"]]),
        json!(["out_of_sequence", 1])
    );
}

#[test]
fn with_require_calls_alone_a_gap_counts_only_in_a_strict_run() {
    let call = std::fs::read(project("captures/real/redirect-302.pcap")).unwrap();
    let folder = folder().file("call.pcap", call);
    folder.run("--require calls call.pcap partly.pcap", 0);
    folder.run("--require calls --strict call.pcap partly.pcap", 2);
    folder.run("--require calls call.pcap undecoded.pcap", 2);
}

#[test]
fn the_last_line_of_a_pass_names_the_networks_that_the_plan_does_not_cover() {
    let folder = folder()
        .capture("french.pcap", "frame nas-eps\n 07 49 00 54 [00 02f810 0001]")
        .file("german.csv", "mcc,mnc,list,number,services\n262,01,local,110,police");
    let (report, _) = folder.run("--plan german.csv good.pcap french.pcap", 0);
    assert!(report.ends_with("The plan does not cover 208-01.\n"), "{report}");
}

#[test]
fn junit_has_each_cause_as_text() {
    let folder = folder().capture("faulty.pcap", "frame nas-eps\n 07 49 00 34 [ [01] ]");
    let (xml, _) = folder.run("--format junit blind.pcap faulty.pcap", 1);
    let document = roxmltree::Document::parse(&xml).unwrap();
    for name in ["error", "failure"] {
        let element = document.descendants().find(|node| node.has_tag_name(name)).unwrap();
        assert!(element.text().unwrap().contains(element.attribute("message").unwrap()));
    }
}
