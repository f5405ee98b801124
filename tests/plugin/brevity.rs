//! The report answers first, and says each thing once.

use serde_json::json;

use crate::folder::Folder;
use crate::support::project;

const HEADER: &str = "mcc,mnc,list,number,services";

fn accept(entries: &str) -> String {
    format!("frame nas-eps\n 07 49 00 54 [00 62f210 0001] 34 [ {entries} ]\n")
}

fn real_calls(names: &[&str]) -> Folder {
    let read = |name| std::fs::read(project(&format!("captures/real/{name}"))).unwrap();
    names.iter().fold(Folder::new(), |folder, name| folder.file(name, read(name)))
}

#[test]
fn a_full_list_takes_ten_lines_at_most() {
    let entries = String::from_iter((0..10).map(|digit| format!("[01 11f{digit}] ")));
    let (report, _) = Folder::new().capture("a.pcap", &accept(&entries)).run("a.pcap", 0);
    assert!(report.starts_with("262-01 (Germany), 1 accept\n  110  police"), "{report}");
    assert!(report.lines().count() <= 10 && report.contains("119  police"), "{report}");
}

#[test]
fn a_failed_call_is_told_once_in_twelve_lines() {
    let folder = real_calls(&["2g-no-sim.pcap", "reason.pcap"]);
    for (name, cause) in [("2g-no-sim.pcap", "cause 5"), ("reason.pcap", "SIP 403")] {
        let (report, _) = folder.run(&format!("--require calls {name}"), 1);
        assert!(report.starts_with("Call 1 failed: ") && report.lines().count() <= 12, "{report}");
        assert_eq!(
            [cause, "emergency_rejected"].map(|part| report.matches(part).count()),
            [2, 1],
            "{report}"
        );
    }
}

#[test]
fn each_capture_has_its_own_result_in_every_form() {
    let names = ["redirect-302.pcap", "reason.pcap", "deregister.pcap"];
    let (folder, arguments) = (real_calls(&names), format!("--require calls {}", names.join(" ")));
    let captures = folder.json(&arguments, 1)["captures"].as_array().unwrap().clone();
    let results =
        captures.iter().map(|capture| json!([capture["status"], capture["call_results"]]));
    let expected = json!([["clean", {"connected": 1}], ["findings", {"failed": 1}], ["could-not-check", {"unknown": 1}]]);
    assert_eq!(json!(Vec::from_iter(results)), expected);

    let report = |form| folder.run(&format!("--format {form} {arguments}"), 1).0;
    let opening = "1 of 3 captures failed:\n  reason.pcap: 1 call failed\n1 of 3 captures could not be checked:\n  deregister.pcap\n";
    assert!(report("text").starts_with(opening));
    let page = report("html");
    let diagram = page.split_once("<svg").unwrap().1;
    assert!(
        page.contains("1 of 3 captures failed")
            && diagram.contains("10.45.0.1")
            && diagram.contains("\"rejection\"")
    );
    assert!(report("junit").contains(r#"classname="reason_pcap" name="calls""#));
}

#[test]
fn one_accepts_departures_from_the_plan_stand_together() {
    let folder = Folder::new()
        .capture("a.pcap", &accept("[01 11f5] [01 11f6]"))
        .file("plan.csv", format!("{HEADER}\n262,01,local,110,police\n262,01,local,112,fire"));
    let expected = "error: 262-01 departs from the plan (frame 1)
  Missing from the local list: 110=police (plan line 2), 112=fire (plan line 3) [plan_missing_number]
  Unexpected in the local list: 115=police, 116=police [plan_unexpected_number]\n";
    let (report, _) = folder.run("--plan plan.csv a.pcap", 1);
    assert!(report.starts_with(expected), "{report}");
}

#[test]
fn different_lists_in_different_captures_are_named() {
    let folder = Folder::new()
        .capture("a.pcap", &accept("[01 11f0]"))
        .capture("b.pcap", &accept("[01 11f2]"));
    for form in ["text", "html", "junit"] {
        let has_remark = |captures| {
            folder
                .run(&format!("--format {form} {captures}"), 0)
                .0
                .contains("262-01 sends different local lists")
        };
        assert!(has_remark("a.pcap b.pcap") && !has_remark("a.pcap a.pcap"), "{form}");
    }
}

#[test]
fn a_bad_plan_gives_its_errors_up_to_a_limit_and_no_report() {
    let folder = Folder::new()
        .file("plan.csv", format!("{HEADER}\n{}", "262,01,lokal,110,police\n".repeat(50)));
    let (report, errors) = folder.run("--plan plan.csv --hex 3404030111f0", 2);
    assert!(report.starts_with("COULD NOT CHECK") && report.lines().count() == 1, "{report}");
    assert!(
        errors.lines().count() == 21
            && errors.contains("line 21: ")
            && errors.contains("further errors"),
        "{errors}"
    );
}

#[test]
fn lists_that_differ_only_in_their_validity_are_distinct() {
    let report = Folder::new().json("--hex 7a0008000299f203e7f01c --hex 7A0008010299F203E7F01C", 0);
    let lists = report["networks"][0]["lists"].as_array().unwrap().iter();
    let found = Vec::from_iter(lists.map(|list| json!([list["hex"], list["validity"]])));
    assert_eq!(
        json!(found),
        json!([["7a0008000299f203e7f01c", "country"], ["7a0008010299f203e7f01c", "plmn"]])
    );
}

/// EMM cause 15 and 5GMM cause 27 (TS 24.301 9.9.3.9, TS 24.501 9.11.3.2).
#[test]
fn rejects_are_counted_by_cause_and_a_logs_copies_once() {
    let attach = "frame gsmtap lte-nas\n 07 41 71 [0910100000000010] [e0e0] {0201d011}
        frame gsmtap lte-rrc sub=1\n %0_0001_00_0_00_0_00 [07 44 0f]
        frame gsmtap lte-nas\n 07 44 0f\n";
    let registration = "frame ngap 2>1
          000f40 <000003 0055 00 <0001> 0079 00 <40 62f210 0000000100 62f210 000001>
          0026 00 < <7e 00 41 79 {01 00f110 0000 00 00 0000000020}> >>
        frame ngap 1>2
          000440 <000003 000a 00 <0065> 0055 00 <0001> 0026 00 < <7e 00 44 1b> >>\n";
    let source = [attach, attach, registration, &accept("[01 11f0]")].concat();
    let folder = Folder::new().capture("a.pcap", &source);
    for arguments in ["a.pcap", "a.pcap -- -2"] {
        let report = folder.json(arguments, 0);
        let rejects = report["rejects"].as_array().unwrap().iter();
        let keys = ["plmn", "message", "cause", "count"];
        assert_eq!(
            json!(Vec::from_iter(rejects.map(|reject| keys.map(|key| &reject[key])))),
            json!([[null, "emm-attach-reject", 15, 2], ["262-01", "registration-reject", 27, 1]])
        );
    }
    let line = "Rejected: attach with EMM cause 15 (No suitable cells in tracking area), 2 times, \
                first in frame 2, 5; registration in 262-01 with 5GMM cause 27";
    assert!(folder.run("a.pcap", 0).0.contains(line));
}
