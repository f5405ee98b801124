//! A report says what was proved, and can be filed as evidence.

use serde_json::json;

use crate::folder::Folder;

const FORMS: [&str; 4] = ["text", "html", "junit", "json"];
const HEADER: &str = "mcc,mnc,list,number,services";

/// An attach accept of 262-01 from this node. `result` is 2 for a combined attach.
fn accept(node: u8, result: u8, ies: &str) -> String {
    let nas = format!(
        "07 42 0{result} 3e [00 62f210 0001] {{5201c1 [09] [03 \"ims\"] [01 c0000265]}} {ies}"
    );
    // S1AP in aligned PER (TS 36.413 9.3). Each IE is its id, its criticality and its value, and
    // `<…>` puts a length determinant before its contents.
    let (downlink_nas_transport, three_ies) = ("000b40", "000003");
    let (mme_ue_id, enb_ue_id) = ("0000 00 <0065>", "0008 00 <0001>");
    let nas_pdu = format!("001a 00 < <{nas}> >");
    let pdu = format!("{downlink_nas_transport} <{three_ies} {mme_ue_id} {enb_ue_id} {nas_pdu}>");
    format!("frame s1ap {node}>2\n {pdu}\n")
}

#[test]
fn each_form_names_a_row_that_no_accept_showed() {
    let folder = Folder::new()
        .capture("a.pcap", "frame nas-eps\n 07 49 00 54 [00 62f210 0001] 34 [ [01 11f0] ]")
        .file("plan.csv", format!("{HEADER}\n262,01,local,110,police\n262,01,extended,992,gas"));
    let row = json!({"line": 3, "mcc": "262", "mnc": "01", "list": "extended", "number": "992"});
    assert_eq!(folder.json("--plan plan.csv a.pcap", 2)["unseen_rows"], json!([row]));
    for form in ["text", "html", "junit"] {
        let (report, _) = folder.run(&format!("--format {form} --plan plan.csv a.pcap"), 2);
        assert!(report.contains("line 3 (262-01 extended 992)"), "{report}");
    }
}

#[test]
fn a_recorded_plan_fails_a_core_that_stops_offering_emergency_bearers() {
    let folder = Folder::new()
        .capture("before.pcap", &accept(1, 1, "34 [ [01 11f0] ] 64 [03]"))
        .capture("after.pcap", &accept(1, 1, "34 [ [01 11f0] ] 64 [01]"));
    folder.run("--write-plan plan.csv before.pcap", 0);
    assert!(folder.read("plan.csv").ends_with("\n262,01,support,,bearer+ims-voice\n"));
    folder.run("--strict --plan plan.csv before.pcap", 0);
    let report = folder.json("--plan plan.csv after.pcap", 1);
    assert_eq!(report["findings"][0]["name"], "plan_missing_support");
}

#[test]
fn routes_are_given_by_node_and_their_oddities_fail_nothing() {
    let source = accept(1, 1, "64 [01]") + &accept(3, 2, "7a { 00 [99f2] [e7f01c] }");
    let folder = Folder::new().capture("a.pcap", &source);
    let network = &folder.json("--strict --fail-on note a.pcap", 0)["networks"][0];
    assert_eq!(network["routes"], json!({"none": 1, "cs": 1}));
    assert_eq!(network["node_routes"], json!({"192.0.2.1": {"none": 1}, "192.0.2.3": {"cs": 1}}));
    assert_eq!(network["remarks"].as_array().unwrap().len(), 2);
    assert_eq!(network["country"], "Germany");
}

#[test]
fn without_a_list_or_a_plan_it_says_that_little_was_checked() {
    let folder = Folder::new().capture("a.pcap", &accept(1, 1, ""));
    for form in FORMS {
        let (report, _) = folder.run(&format!("--format {form} a.pcap"), 0);
        assert!(report.contains("Little was checked"), "{report}");
    }
}

#[test]
fn each_form_has_the_captures_digest_and_the_version() {
    let folder = Folder::new().capture("a.pcap", &accept(1, 1, ""));
    let sum = std::process::Command::new("sha256sum").arg(folder.0.path().join("a.pcap")).output();
    let sum = String::from_utf8(sum.unwrap().stdout).unwrap();
    for form in FORMS {
        let (report, _) = folder.run(&format!("--verbose --format {form} a.pcap"), 0);
        assert!(
            report.contains(&sum[..64]) && report.contains(env!("CARGO_PKG_VERSION")),
            "{report}"
        );
    }
}
