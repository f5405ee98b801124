//! From a plan to a core and back: `--encode`, the plans that `--write-plan` records, and faults of a core.

use crate::folder::Folder;
use crate::support::{Capture, Tshark};

const HEADER: &str = "mcc,mnc,list,number,services,eenlv\n";
/// A tracking area update accept of 262-01 without a list.
const ACCEPT: &str = "07490054060062f2100001";

fn with_plan(rows: &str) -> Folder {
    Folder::new().file("plan.csv", format!("{HEADER}{rows}"))
}

#[test]
fn the_lists_are_printed_in_the_order_of_the_plan_and_wireshark_reads_them() {
    let folder = with_plan(
        "262,01,local,112,ambulance+fire\n262,*,local,110,police\n262,01,extended,992,gas,plmn",
    );
    let (printed, _) = folder.run("--plan plan.csv --encode hex", 0);
    let (local, extended) = ("3408030611f2030111f0", "7a0008010299f203e7f01c");
    assert_eq!(
        printed,
        format!("262-01 local: {local}\n262-01 extended: {extended}\n262-* local: 3404030111f0\n")
    );
    assert_eq!(folder.json("--plan plan.csv --encode hex", 0)["encoded"][1]["hex"], extended);

    let capture = Capture::parse(&format!("frame nas-eps\n{ACCEPT} {local} {extended}"));
    let tree = Tshark::stock().run(&capture, &["-V"]);
    let numbers =
        tree.lines().filter(|line| line.contains("Emergency") && line.contains("umber: "));
    assert_eq!(
        Vec::from_iter(numbers.filter_map(|line| line.rsplit(' ').next())),
        ["112", "110", "992"],
        "{tree}"
    );
    assert!(tree.contains(": gas"), "{tree}");
}

#[test]
fn one_networks_lists_can_be_pasted_back() {
    let folder = with_plan("262,01,local,112,fire\n262,01,extended,992,gas");
    for preferences in [
        "-o emerg.extended_layout:published",
        "-o emerg.extended_layout:draft-cseu -o emerg.extended_iei:0x7c",
    ] {
        let (printed, _) = folder.run(&format!("--plan plan.csv --encode hex {preferences}"), 0);
        let mut check = folder.command(&format!("--plan plan.csv --strict {preferences}"));
        assert!(check.args(["--hex", &printed]).output().unwrap().status.success(), "{printed}");
    }
}

#[test]
fn open5gs_gets_quoted_digits_and_each_category_by_itself() {
    let folder = with_plan(
        "262,*,local,000,police+fire\n262,01,local,000,fire+police\n262,01,extended,none,",
    );
    let expected = "mme:\n  emergency:\n    number:\n      - digits: \"000\"\n        categories: [police, fire]\n";
    assert_eq!(folder.run("--plan plan.csv --encode open5gs", 0).0, expected);
}

#[test]
fn what_cannot_be_sent_is_refused_with_its_line_and_no_list() {
    let numbers = |count, digits| {
        String::from_iter((0..count).map(|last| format!("262,01,local,{digits}{last},police\n")))
    };
    for (form, rows, line, cause) in [
        // Each entry takes five octets.
        ("hex", &*numbers(10, "11600"), 11, "48 octets"),
        ("hex", "262,01,local,992,gas", 2, "extended list"),
        ("hex", "262,01,extended,992,gas,plmn\n262,01,extended,993,gas,country", 3, "line 2"),
        ("hex", "262,*,extended,992,gas,plmn\n262,01,extended,993,gas,country", 3, "line 2"),
        ("hex", "262,01,extended,992,invalid:a%20b", 2, "cannot carry"),
        ("hex -o emerg.extended_layout:draft-plain", "262,01,extended,992,gas,plmn", 2, "no EENLV"),
        (
            "hex -o emerg.extended_layout:draft-plain",
            "262,01,extended,992,de.gas",
            2,
            "another service",
        ),
        ("open5gs", &numbers(9, "11"), 10, "at most 8"),
        ("open5gs", "262,01,local,#911,police", 2, "as a digit"),
        ("open5gs", "262,01,local,112,default", 2, "no service"),
        ("open5gs", "262,01,extended,992,gas", 2, "only a local list"),
        ("open5gs", "262,01,local,110,police\n262,02,local,none,", 2, "whole MME"),
    ] {
        let (printed, errors) = with_plan(rows).run(&format!("--plan plan.csv --encode {form}"), 2);
        assert!(
            errors.contains(&format!("plan.csv, line {line}: ")) && errors.contains(cause),
            "{errors}"
        );
        assert!(printed.starts_with("COULD NOT CHECK"), "{printed}");
    }
    let report = with_plan(&numbers(10, "11600"))
        .json(&format!("--plan plan.csv --hex {ACCEPT}3404030111f0"), 1);
    assert!(report["notes"][0].as_str().unwrap().contains("48 octets"), "{report}");
}

#[test]
fn a_recorded_plan_notices_lost_ims_voice_and_another_validity() {
    let accept =
        |features, eenlv| format!("--hex {ACCEPT}6401{features}7a0008{eenlv}0299f203e7f01c");
    let folder = Folder::new();
    folder.run(&format!("--write-plan plan.csv {}", accept("03", "00")), 0);
    let rows =
        "262,01,local,none,,\n262,01,extended,992,gas,country\n262,01,support,,bearer+ims-voice,\n";
    assert_eq!(folder.read("plan.csv"), format!("{HEADER}{rows}"));
    folder.run(&format!("--plan plan.csv {}", accept("03", "00")), 0);
    for (changed, finding) in
        [(accept("02", "00"), "plan_missing_support"), (accept("03", "01"), "plan_wrong_validity")]
    {
        assert_eq!(
            folder.json(&format!("--plan plan.csv {changed}"), 1)["findings"][0]["name"],
            finding
        );
    }

    let (_, errors) = folder
        .run(&format!("--write-plan uneven.csv {} {}", accept("03", "00"), accept("01", "00")), 0);
    assert!(errors.contains("Only some accepts of 262-01 offer the support bearer,"), "{errors}");
    assert!(folder.read("uneven.csv").ends_with("support,,ims-voice,\n"));
}

/// Both are faults of Open5GS 2.7.7. All accepts go to one UE.
#[test]
fn reserved_results_and_withdrawn_support_are_named() {
    let source = "
        preference emerg.single_ue:TRUE

        frame nas-eps                              # 1: an emergency attach, whose type is echoed as the result
          07 42 06 3e [00 62f210 0001] { 0201c1 } 34 [ [01 11f0] ] 64 [03]
          expect finding: reserved_result
          expect number: 110
        frame nas-eps                              # 2: the update has no feature support
          07 49 00 54 [00 62f210 0001]
          expect finding: support_withdrawn
        frame nas-eps                              # 3: there is nothing left to withdraw
          07 49 02 54 [00 62f210 0001] 64 [01]
          expect finding: reserved_result
        frame nas-eps                              # 4
          07 49 05 54 [00 62f210 0001] 64 [03]
          expect finding:
        frame nas-eps                              # 5: another network
          07 49 00 54 [00 62f220 0001] 64 [01]
          expect finding:
        frame nas-5gs                              # 6: the result 4 is unused, and stands for 3GPP access
          7e 00 42 [04] 54 [00 62f220 000001] 21 [04]
          expect finding:
        frame nas-5gs                              # 7
          7e 00 42 [07] 54 [00 62f220 000001] 21 [01]
          expect finding: reserved_result, support_withdrawn";
    crate::verify(&Tshark::new(), &Capture::parse(source), "results");
}
