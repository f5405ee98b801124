//! What an analyst sees: labels, the Info column, highlighted octets, expert items.

use crate::support::{Capture, Tshark};

/// The octets that each `field` highlights, in hexadecimal.
fn highlighted(pdml: &str, field: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(pdml).unwrap();
    let items = document.descendants().filter(|node| node.attribute("name") == Some(field));
    items.map(|node| node.attribute("value").unwrap_or_default().into()).collect()
}

#[test]
fn fields_highlight_their_own_octets_in_a_realigned_source_too() {
    let source = "frame gsmtap lte-rrc sub=1
        %0_0001_00_0_00_0_00 [07 49 00 54 [00 62f210 0001] 34 [ [61 11f0] ] 7a { 01 [99f2] [e7f01c] }]";
    for passes in [&[][..], &["-2"]] {
        let pdml = Tshark::new().run(&Capture::parse(source), &[passes, &["-T", "pdml"]].concat());
        for (field, octets) in [
            ("emerg.message", &["0749"][..]),
            ("emerg.plmn", &["62f210"]),
            ("emerg.list", &["3404036111f0", "7a0008010299f203e7f01c"]),
            ("emerg.entry", &["036111f0", "0299f203e7f01c"]),
            ("emerg.category", &["61"]),
            ("emerg.finding", &["61"]),
            ("emerg.number", &["11f0", "99f2"]),
            ("emerg.validity", &["01"]),
            ("emerg.sub_services", &["e7f01c"]),
        ] {
            assert_eq!(highlighted(&pdml, field), octets, "{field}");
        }
    }
}

#[test]
fn the_collapsed_line_and_the_info_column_give_the_numbers() {
    let (tshark, demo) = (Tshark::new(), Capture::named("demo"));
    let tree = tshark.run(&demo, &["-O", "emerg"]);
    assert!(
        tree.contains("\n3GPP Emergency Numbers, Registration accept, 260-02: 112, 997, 992\n")
    );
    assert!(tree.contains("    PLMN: 260-02 (Poland)\n"));
    for passes in [&[][..], &["-2"]] {
        assert!(
            tshark
                .run(&demo, passes)
                .contains("Registration accept [Emergency numbers: 112, 997, 992]")
        );
    }
    let long = tshark.run(&Capture::named("faults"), &[]);
    assert!(long.contains("[Emergency numbers: 0, 1, 2, 3, 4, 5 and 5 more (1 warning)]"));
}

#[test]
fn each_finding_is_an_expert_item_that_says_what_a_ue_does_and_why() {
    let (tshark, faults) = (Tshark::new(), Capture::named("faults"));
    let expert = tshark.run(&faults, &["-q", "-z", "expert"]);
    let ours: Vec<_> = expert.lines().filter(|line| line.contains(" EMERG ")).collect();
    assert!(ours.len() >= 14, "{expert}");
    for line in ours {
        assert!(
            line.contains("a UE ") && (line.contains("(TS 2") || line.contains("(RFC ")),
            "{line}"
        );
    }
    assert_eq!(tshark.run(&faults, &["-Y", "emerg.finding.bad_end_mark"]).lines().count(), 1);
    assert_eq!(
        tshark
            .run(&faults, &["-Y", "_ws.expert.message contains \"follows digit 3 of 6\""])
            .lines()
            .count(),
        1
    );
    assert!(tshark.run(&faults, &["-V"]).contains("clean with emerg.extended_layout:draft-cseu"));
}

#[test]
fn control_characters_from_a_capture_stay_on_their_line() {
    // "a", a line feed, "b".
    let capture = Capture::parse("frame nas-eps\n 07 49 00 7a { 00 [11f2] [618518] }");
    let tshark = Tshark::new();
    assert!(tshark.run(&capture, &["-O", "emerg"]).contains("        112: a\\nb\n"));
    assert!(tshark.run(&capture, &["-q", "-z", "emerg,tree"]).contains(" 112=a\\nb "));
}

#[test]
fn a_disabled_protocol_adds_nothing_and_a_bad_iei_is_reported() {
    let (tshark, demo) = (Tshark::new(), Capture::named("demo"));
    assert!(
        !tshark
            .run(&demo, &["-V", "--disable-protocol", "emerg"])
            .contains("3GPP Emergency Numbers")
    );
    let output = tshark.output(&demo, &["-o", "emerg.extended_iei:0x17a"]);
    assert!(String::from_utf8_lossy(&output.stderr).contains("an IEI is one octet"));
}

/// On 4.0 Wireshark's own trees repeat keys too, so only ours is looked at.
#[test]
fn an_accept_with_both_lists_repeats_no_key_in_ek() {
    let printed =
        Tshark::new().run(&Capture::named("story"), &["-T", "ek", "-Y", "frame.number == 3"]);
    let ours = printed.split_once("\"emerg\":{").unwrap().1;
    let keys = ours.split("\":").filter_map(|before| Some(before.rsplit_once('"')?.1));
    let mut keys = Vec::from_iter(keys);
    keys.sort_unstable();
    assert!(keys.contains(&"emerg_emerg_number"));
    assert!(keys.windows(2).all(|pair| pair[0] != pair[1]), "{keys:?}");
}
