//! What users wrote against a release, and what they stored with it.
//!
//! The files in tests/released are as each release listed, wrote or read them. They never change.

use std::collections::BTreeSet;

use crate::support::{Capture, Tshark, project};
use crate::{FIELDS, verify};

/// The file of this name, from each release.
fn released(name: &str) -> [String; 4] {
    ["0.1.0", "0.2.0", "0.3.0", "0.4.0"].map(|release| read(&format!("{release}/{name}")))
}

fn read(path: &str) -> String {
    std::fs::read_to_string(project(&format!("tests/released/{path}"))).unwrap()
}

/// The lines of a preferences report that are ours, without the `#` before a default.
fn preferences(tshark: &Tshark, report: &str) -> Vec<String> {
    let lines = tshark.glossary(report).into_iter().map(|row| row[0].clone());
    let lines = lines.map(|line| line.trim_start_matches('#').trim_end().to_string());
    lines.filter(|line| line.starts_with("emerg.")).collect()
}

#[test]
fn released_fields_and_findings_keep_their_names_and_types() {
    let listed = released("fields.tsv");
    assert_eq!(listed.each_ref().map(|fields| fields.lines().count()), [76, 86, 101, 111]);
    for line in listed.concat().lines() {
        let (name, kind) = line.split_once('\t').unwrap();
        assert!(FIELDS.iter().any(|row| row[2] == name && row[3] == kind), "{line} is gone");
    }
}

#[test]
fn released_findings_keep_their_severities_unless_the_changelog_raises_them() {
    use emergency_numbers::codec::FindingKind;
    const NOW_ERRORS: [&str; 6] = [
        "out_of_sequence",
        "repeated_ie",
        "ie_too_long",
        "bad_end_mark",
        "unpacked_sub_services",
        "invalid_sub_services",
    ];
    for line in released("findings.tsv").concat().lines() {
        let (name, severity) = line.split_once('\t').unwrap();
        let expected = if NOW_ERRORS.contains(&name) { "error" } else { severity };
        assert_eq!(FindingKind::from_name(name).map(|kind| kind.severity().name()), Some(expected));
    }
}

#[test]
fn released_preferences_keep_their_names_and_defaults() {
    let now = preferences(&Tshark::new(), "defaultprefs");
    for line in released("defaults.txt").concat().lines() {
        assert!(now.iter().any(|found| found == line), "{line} is not among {now:?}");
    }
}

#[test]
fn saved_preferences_open_whole() {
    for (saved, count) in released("preferences").iter().zip([6, 7, 8, 8]) {
        let tshark = Tshark::new();
        tshark.put("preferences", saved.as_bytes());
        let now = preferences(&tshark, "currentprefs");
        let settings: Vec<_> = saved.lines().filter(|line| line.starts_with("emerg.")).collect();
        assert_eq!(settings.len(), count);
        for line in settings {
            assert!(now.iter().any(|found| found == line), "{line} is not among {now:?}");
        }
    }
}

#[test]
fn key_files_open_whole() {
    for name in ["keys.csv", "keys-srsran.csv", "keys-spreadsheet.csv"] {
        let tshark = Tshark::new();
        tshark.put("keys.csv", read(&format!("0.2.0/{name}")).as_bytes());
        verify(&tshark, &Capture::named("ciphered"), name);
    }
}

#[test]
fn each_form_of_key_file_opens_whole() {
    let capture = Capture::named("ciphered");
    let deciphered_for = |keys: &[u8]| {
        let tshark = Tshark::new();
        tshark.put("keys.csv", keys);
        let frames = tshark.fields(&capture, &["emerg.imsi"], &["-Y", "emerg.verified"]);
        BTreeSet::from_iter(frames.into_iter().flat_map(|frame| frame["emerg.imsi"].clone()))
    };
    let folders =
        ["0.3.0", "0.4.0"].map(|release| project(&format!("tests/released/{release}/keys")));
    let entries = folders.iter().flat_map(|folder| folder.read_dir().unwrap());
    let files = Vec::from_iter(entries.map(|file| file.unwrap().path()));
    assert_eq!(files.len(), 13);
    // The capture has a third subscriber's keys itself.
    let without_keys = deciphered_for(b"imsi,k,opc\n001010000000009,00000000000000000000000000000000,00000000000000000000000000000000");
    for file in files {
        let keys = std::fs::read(&file).unwrap();
        let mut expected = without_keys.clone();
        // The workbook has both subscribers, but its text is compressed.
        let has =
            |imsi: &&str| keys.starts_with(b"PK") || String::from_utf8_lossy(&keys).contains(imsi);
        let named = ["001010000000001", "001010000000002"].into_iter().filter(has);
        expected.extend(named.map(String::from));
        assert_ne!(expected, without_keys);
        assert_eq!(deciphered_for(&keys), expected, "{}", file.display());
    }
}

#[test]
fn a_none_row_of_plan_format_2_still_forbids_its_list() {
    let tshark = Tshark::new();
    tshark.put("plan.csv", read("0.3.0/plan.csv").as_bytes());
    let source = "preference emerg.plan:plan.csv
        frame nas-eps
          07 49 00 54 [00 62f230 0001] 7a { 00 [11f2] 00 }
          expect finding: plan_unexpected_number";
    verify(&tshark, &Capture::parse(source), "the released plan");
}

#[test]
fn a_support_row_of_plan_format_3_still_holds_in_csv_and_in_a_workbook() {
    for name in ["plan.csv", "plan.xlsx"] {
        let tshark = Tshark::new();
        let plan = std::fs::read(project(&format!("tests/released/0.4.0/{name}"))).unwrap();
        tshark.put(name, &plan);
        let source = format!(
            "preference emerg.plan:{name}
             frame nas-eps
               07 49 00 54 [00 62f230 0001] 34 [ [01 11f0] ] 64 [03]
               expect finding:
             frame nas-eps
               07 49 00 54 [00 62f230 0001] 34 [ [01 11f0] ] 64 [01]
               expect finding: support_withdrawn, plan_missing_support"
        );
        verify(&tshark, &Capture::parse(&source), name);
    }
}

#[test]
fn a_written_plan_opens_whole() {
    // Each was written from this capture and the accept below, so a row that is lost or misread
    // raises a finding.
    let mut capture = Capture::named("accepts");
    capture.frames.extend(
        Capture::parse(
            "frame nas-eps
               07 49 00 54 [00 00f110 0001] 34 [ [01 11f2] [02 11f2] ] 7a { 00 [99f7] [2577690e] }
               expect finding: duplicate_number, invalid_sub_services",
        )
        .frames,
    );
    capture.preferences.push("emerg.plan:plan.csv".into());
    for plan in released("plan.csv") {
        let tshark = Tshark::new();
        tshark.put("plan.csv", plan.as_bytes());
        verify(&tshark, &capture, "the released plan");
        assert_eq!(tshark.run(&capture, &["-Y", "emerg.finding contains \"plan\""]), "");
    }
}
