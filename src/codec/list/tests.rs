use super::*;
use crate::codec::{EncodeError, MAX_FINDINGS_OF_A_KIND, hex};

fn urns(layout: Layout, contents: &[u8]) -> Vec<String> {
    let list = List::decode(layout, contents);
    assert_eq!(list.findings.worst(), None);
    list.entries.iter().map(|entry| entry.services().unwrap().urn().unwrap().to_string()).collect()
}

fn outcome(layout: Layout, contents: &str) -> (String, Vec<&'static str>) {
    let octets = hex(contents);
    let list = List::decode(layout, &octets);
    let listed: Vec<_> = list.listed().map(|listed| listed.to_string()).collect();
    (listed.join(" "), list.findings.kinds().map(FindingKind::name).collect())
}

#[test]
fn a_ue_stores_a_list_whose_only_error_is_a_garbled_number_or_service() {
    for (layout, contents, finding) in [
        (Layout::Local, "04 01 f1 11f0", FindingKind::BadEndMark),
        (Layout::Extended, "00 02 99f2 03 676173", FindingKind::UnpackedSubServices),
        (Layout::Extended, "00 02 99f7 04 2577690e", FindingKind::InvalidSubServices),
    ] {
        let octets = hex(contents);
        let list = List::decode(layout, &octets);
        assert_eq!(Vec::from_iter(list.findings.kinds()), [finding]);
        assert_eq!(finding.severity(), Severity::Error);
        assert!(list.is_valid() && list.suggested_layout().is_none(), "{contents}");
    }
}

#[test]
fn cseu_draft_examples_1_to_4() {
    let entries = [
        ("112", "", false),
        ("986", "police.municipal", false),
        ("111", "anti-terrorism", true),
        ("567", "", true),
    ];
    let contents = encode::draft_cseu(&entries, Some("xy")).unwrap();
    assert!(contents.ends_with(&hex("82 65f7 00 7879")));
    assert_eq!(
        urns(Layout::DraftCseu, &contents),
        [
            "urn:service:sos",
            "urn:service:sos.police.municipal",
            "urn:service:sos.country-specific.xy.anti-terrorism",
            "urn:service:sos.country-specific.xy.567",
        ]
    );
}

#[test]
fn plain_draft_examples_1_to_3() {
    let entries = [("112", ""), ("999", "ambulance"), ("111", "xy.anti-terrorism"), ("5", "xy")];
    assert_eq!(
        urns(Layout::DraftPlain, &encode::draft_plain(&entries).unwrap()),
        [
            "urn:service:sos",
            "urn:service:sos.ambulance",
            "urn:service:sos.country-specific.xy.anti-terrorism",
            "urn:service:sos.xy",
        ]
    );
}

#[test]
fn country_specific_draft_example() {
    let contents = encode::country_specific("xy", &["567"]).unwrap();
    assert_eq!(contents, hex("7879 02 65f7"));
    let expected = ["urn:service:sos.country-specific.xy.567"];
    assert_eq!(urns(Layout::CountrySpecific, &contents), expected);
}

#[test]
fn the_published_layout_knows_no_country_label() {
    let contents = encode::extended(Validity::Plmn, &[("1", "xy.z")]).unwrap();
    assert_eq!(urns(Layout::Extended, &contents), ["urn:service:sos.xy.z"]);
}

#[test]
fn values_keep_their_octets() {
    let contents = hex("01 02 99f2 03 e7f01c");
    let list = List::decode(Layout::Extended, &contents);
    let entry = &list.entries[0];
    assert_eq!(list.validity, Some(Span::new(0, 1).with(Validity::Plmn)));
    assert_eq!(entry.span.range(), 1..8);
    assert_eq!(entry.number.unwrap().span.range(), 2..4);
    assert_eq!(entry.sub_services.unwrap().span.range(), 5..8);
}

#[test]
fn each_fault_is_named_and_good_entries_remain() {
    use Layout::*;
    for (layout, contents, listed, findings) in [
        (Local, "", "", &["ie_too_short"][..]),
        (Local, "030111f0 050611f2", "110=police", &["entry_overrun"]),
        (Local, "00 0101 030111f0", "110=police", &["entry_empty", "entry_empty"]),
        (Local, "0201ff", "", &["entry_empty", "bad_end_mark"]),
        (Local, "0301112f", "11=police", &["bad_end_mark"]),
        (Local, "03e111f0", "110=police", &["spare_bits"]),
        (Local, "030111f2 030211f2", "112=police 112=ambulance", &["duplicate_number"]),
        (Extended, "", "", &["ie_too_short"]),
        (Extended, "00", "", &["ie_too_short"]),
        (Extended, "00 0211f2", "", &["entry_overrun"]),
        (Extended, "00 0000 0211f200", "112=default", &["entry_empty"]),
        (DraftCseu, "4211f200", "112=default", &["spare_bits"]),
        (DraftCseu, "0211f200 7879", "112=default", &[]),
        (DraftCseu, "7879", "", &["ie_too_short"]),
        (DraftCseu, "8265f700 0211f200", "112=default", &["missing_country"]),
        (DraftCseu, "8265f700 78", "", &["missing_country"]),
        (DraftCseu, "8265f700 2d2d", "567=country-specific.--.567", &["invalid_sub_services"]),
        (CountrySpecific, "78", "", &["ie_too_short"]),
        (CountrySpecific, "7879", "", &["ie_too_short"]),
        (CountrySpecific, "7879 0365f7", "", &["entry_overrun"]),
    ] {
        assert_eq!(outcome(layout, contents), (listed.into(), findings.into()), "{contents}");
    }
}

#[test]
fn an_error_survives_a_flood_of_other_findings() {
    let (_, findings) = outcome(Layout::Extended, &format!("00 {} 05", "01f100".repeat(20_000)));
    let count = |name| findings.iter().filter(|&&found| found == name).count();
    assert_eq!(count("duplicate_number"), MAX_FINDINGS_OF_A_KIND);
    assert_eq!((count("entry_overrun"), count("too_many_entries")), (1, 1));
}

#[test]
fn a_clean_layout_is_suggested_for_a_malformed_list() {
    let suggested = |layout, contents| List::decode(layout, &hex(contents)).suggested_layout();
    assert_eq!(suggested(Layout::Extended, "0299f203e7f01c"), Some(Layout::DraftPlain));
    assert_eq!(suggested(Layout::Extended, "8265f700 7879"), Some(Layout::DraftCseu));
    assert_eq!(suggested(Layout::DraftPlain, "00 0299f203e7f01c"), Some(Layout::Extended));
    assert_eq!(suggested(Layout::Extended, "00 0299f203e7f01c"), None);
    assert_eq!(suggested(Layout::Extended, "00 09"), None);
}

#[test]
fn encoders_refuse_what_the_specification_forbids() {
    assert_eq!(encode::local(&[]), Err(EncodeError::Empty));
    assert_eq!(encode::local(&[("112", Category::MANUAL_ECALL)]), Err(EncodeError::Category(0x20)));
    let too_long = EncodeError::TooLong { length: 52, limit: 48 };
    assert_eq!(encode::local(&[("112", Category::POLICE); 13]), Err(too_long));
    assert_eq!(encode::draft_plain(&[("1", "a b")]), Err(EncodeError::Labels("a b".into())));
    assert_eq!(encode::draft_cseu(&[("1", "", true)], None), Err(EncodeError::Country));
}

#[test]
fn a_ue_reads_the_first_48_octets_of_an_overlong_local_list() {
    let full = "0b01 11111111111111111111 ".repeat(3) + "0701 212121212121";
    let read = |rest: &str| outcome(Layout::Local, &format!("{full} {rest}"));
    let count = |rest: &str| (read(rest).0.split(' ').count(), read(rest).1.len());
    // 44 octets, with the findings on the number that stands three times.
    assert_eq!(count(""), (4, 2));
    assert_eq!(count("030111f0 ff"), (5, 2), "the 48th octet is read, the 49th is no fault");
    assert_eq!(count("04019122f2 0000"), (4, 2), "an entry that ends beyond it is left over");
    assert_eq!(outcome(Layout::Local, &format!("3101 {}", "11".repeat(48))).1, ["entry_overrun"]);
}
