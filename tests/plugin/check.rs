//! `emerg-check`, with the plugin beside it.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use serde_json::{Value, json};

use crate::folder::Folder;
use crate::support::Capture;

const HEADER: &str = "mcc,mnc,list,number,services\n";
const TAU: &str = "frame nas-eps\n 07 49 00 54 [00 62f210 0001]";
const POLICE: &str = "34 [ [01 11f0] ]";
/// An extended list whose sub-services are `<a&"b>` and a form feed, packed.
const MARKUP: &str = "7a { 00 [99f2] [bcb04924f66d14] }";

#[test]
fn a_recorded_plan_passes_until_a_number_is_edited() {
    let folder = Folder::new().file("a.pcap", Capture::named("accepts").pcap());
    folder.run("--write-plan plan.csv a.pcap", 0);
    let plan = folder.read("plan.csv");
    assert!(plan.starts_with(
        "mcc,mnc,list,number,services,eenlv\n208,01,local,0123456789,default,\n208,01,local,15,ambulance,\n"
    ));
    assert!(plan.contains("262,01,extended,986,police.municipal,country\n"));
    assert!(
        folder.run("--plan plan.csv --fail-on note a.pcap", 0).0.contains("PASSED: 6 accepts in")
    );

    let folder = folder.file("plan.csv", plan.replace(",911,", ",912,"));
    let (report, _) = folder.run("--plan plan.csv a.pcap", 1);
    assert!(
        report.starts_with(
            "error: 310-260 departs from the plan (frame 2)\n  Missing from the local list: 912"
        ),
        "{report}"
    );

    let folder = folder.file("part.csv", format!("{HEADER}262,02,extended,118,traffic"));
    let (report, _) = folder.run("--plan part.csv a.pcap", 0);
    let verdict = report.lines().last().unwrap();
    assert!(verdict.contains("does not cover 208-01, 262-01, 310-260"), "{report}");

    assert!(folder.run("--write-plan plan.csv a.pcap", 2).1.contains("--force"));
    assert!(folder.read("plan.csv").contains(",912,"));
    folder.run("--write-plan plan.csv --force a.pcap", 0);
    assert_eq!(folder.read("plan.csv"), plan);
}

#[test]
fn odd_but_valid_lists_can_be_recorded_and_differing_ones_are_told() {
    let odd = format!("{TAU} 34 [ [01 11f2] [02 11f2] ] {MARKUP}\n");
    let folder =
        Folder::new().capture("odd.pcap", &odd).capture("other.pcap", &format!("{TAU} {POLICE}"));
    let (report, _) = folder
        .run("--allow invalid_sub_services --write-plan plan.csv other.pcap odd.pcap odd.pcap", 0);
    assert!(report.contains("262-01 sent 2 differing local lists"), "{report}");
    assert!(folder.read("plan.csv").contains("262,01,local,112,police | ambulance,\n"));
    folder.run("--allow invalid_sub_services --plan plan.csv odd.pcap", 0);
}

#[test]
fn fail_on_sets_the_threshold_and_equal_faults_take_one_line() {
    let warnings = format!("{TAU} 34 [ [21 11f0] ]\n").repeat(1000);
    let folder = Folder::new().capture("a.pcap", &warnings);
    folder.run("a.pcap", 0);
    let (report, _) = folder.run("--fail-on warning a.pcap a.pcap", 1);
    assert!(
        report.contains(
            "warning spare_bits (262-01, 2000 times, first in a.pcap frame 1, 2, 3, 4, 5):"
        )
    );
    assert!(report.lines().count() < 25, "{report}");
}

#[test]
fn what_cannot_be_checked_never_passes() {
    let good = Capture::parse(&format!("{TAU} {POLICE}\n").repeat(2)).pcap();
    let folder = Folder::new()
        .file("good.pcap", &good)
        .file("short.pcap", &good[..good.len() - 3])
        .file("text.pcap", "no capture")
        .capture("ciphered.pcap", "frame nas-eps\n 27 1a2b3c4d 01 9c41e0")
        .file("bad.csv", format!("{HEADER}262,01,local,110,plice"))
        .file("abroad.csv", format!("{HEADER}208,01,local,17,police"));
    for (arguments, cause) in [
        ("good.pcap absent.pcap", "absent.pcap: No such file"),
        ("text.pcap", "text.pcap: tshark:"),
        ("short.pcap", "cut short"),
        ("ciphered.pcap", "NAS is ciphered"),
        ("--allow gaps ciphered.pcap", "no accept message was found"),
        ("good.pcap -- --disable-protocol emerg", "no accept message was found"),
        ("--plan bad.csv good.pcap", "bad.csv, line 2: service \"plice\""),
        ("--plan abroad.csv good.pcap", "none of the plan's networks was seen (seen: 262-01)"),
        ("-o emerg.plan:abroad.csv good.pcap", "--plan"),
        ("-o emerg.nothing:1 good.pcap", "unknown preference"),
    ] {
        let (_, stderr) = folder.run(arguments, 2);
        assert!(stderr.contains(cause), "{arguments}: {stderr}");
    }

    let private = tempfile::Builder::new().permissions(PermissionsExt::from_mode(0o700)).tempdir();
    let private = private.unwrap();
    for path in ["/nonexistent".as_ref(), private.path()] {
        let output = folder.command("good.pcap").env("PATH", path).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains("tshark is not on the PATH"));
    }
    let folder = folder.file("libemergency_numbers.so", "no plugin");
    assert!(folder.run("good.pcap", 2).1.contains("did not load"));
}

#[test]
fn preferences_and_arguments_reach_tshark_and_compressed_captures_are_read() {
    let protected = "frame nas-5gs\n 7e02 1a2b3c4d 01 7e0042 [01] 7a { [99f2] [e7f01c] }";
    let folder = Folder::new().capture("a.pcap", &format!("{TAU} {POLICE}\n{protected}"));
    assert!(Command::new("gzip").arg("a.pcap").current_dir(&folder.0).status().unwrap().success());
    folder.run("a.pcap.gz", 1);
    assert!(
        folder
            .run("-o emerg.extended_layout:draft-plain a.pcap.gz -- -2", 0)
            .0
            .contains("992  gas")
    );
    assert!(folder.run("a.pcap.gz -- -Y nas-eps", 0).0.contains("1 accept in"));
}

#[test]
fn json_and_junit_carry_markup_as_text() {
    let folder = Folder::new().capture("<&>.pcap", &format!("{TAU} {MARKUP}"));
    let report: Value = serde_json::from_str(&folder.run("--format json <&>.pcap", 1).0).unwrap();
    assert_eq!((&report["status"], &report["accepts"]), (&json!("findings"), &json!(1)));
    let entry = json!({"number": "992", "services": "<a&\"b>\u{c}", "urn": null});
    assert_eq!(report["networks"][0]["lists"][0]["entries"], json!([entry]));
    let finding = &report["findings"][0];
    assert_eq!((&finding["name"], &finding["count"]), (&json!("invalid_sub_services"), &json!(1)));
    assert_eq!(finding["first"], json!([{"capture": "<&>.pcap", "frame": 1}]));

    let (xml, _) = folder.run("--format junit <&>.pcap absent.pcap", 2);
    let document = roxmltree::Document::parse(&xml).unwrap();
    let element = |name| document.descendants().find(|node| node.has_tag_name(name)).unwrap();
    let counts =
        ["tests", "failures", "errors"].map(|name| element("testsuite").attribute(name).unwrap());
    assert_eq!(counts, ["3", "1", "1"]);
    assert_eq!(element("testcase").attribute("classname"), Some("<&>_pcap"));
    assert!(element("failure").attribute("message").unwrap().starts_with("\"<a&\\\"b>"));
    assert!(element("system-out").text().unwrap().contains("992  <a&\"b>\\u{c}"));
}

#[test]
fn a_recorded_plan_pins_absent_lists_and_an_older_one_gets_a_note() {
    let folder = Folder::new()
        .capture("old.pcap", &format!("{TAU} {POLICE}"))
        .capture("new.pcap", &format!("{TAU} {POLICE} 7a {{ 00 [99f2] [e7f01c] }}"))
        .file("older.csv", format!("{HEADER}262,01,local,110,police"));
    folder.run("--write-plan plan.csv old.pcap", 0);
    assert_eq!(
        folder.read("plan.csv"),
        format!("{HEADER}262,01,local,110,police\n262,01,extended,none,\n")
    );
    folder.run("--plan plan.csv old.pcap", 0);
    assert!(folder.run("--plan plan.csv new.pcap", 1).0.contains("plan_unexpected_number"));
    assert!(folder.run("--plan older.csv new.pcap", 0).0.contains("sends its extended list"));
    assert!(folder.run("--write-plan none.csv --hex 3404030111f0", 2).1.contains("name no PLMN"));
}

#[test]
fn no_plan_is_recorded_from_a_run_that_does_not_pass() {
    let folder = Folder::new()
        .capture("faulty.pcap", &format!("{TAU} {POLICE} {MARKUP}"))
        .capture("cut.pcap", &format!("{TAU} {POLICE}\n{TAU} {POLICE}\ncut 3"));
    for (capture, status) in [("faulty.pcap", 1), ("cut.pcap", 2)] {
        let (report, _) = folder.run(&format!("--write-plan plan.csv {capture}"), status);
        assert!(report.contains("plan.csv was not written"), "{report}");
        assert!(!folder.0.path().join("plan.csv").exists());
    }
}
