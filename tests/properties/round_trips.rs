//! What is encoded decodes to the same values, with no finding.

use emergency_numbers::codec::ecc::{self, AlphaCoding, Code};
use emergency_numbers::codec::list::{Layout, List, ListKind, Validity, encode};
use emergency_numbers::codec::{Category, Plmn, gsm7};
use emergency_numbers::plan::{self, Plan};
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;

const NUMBER: &str = "[0-9*#abc]{1,6}";
const LABELS: &str = "([a-zA-Z0-9]([a-z0-9-]{0,8}[a-z0-9])?(\\.[a-z0-9]{1,9}){0,3})?";

/// Number and sub-services of each entry of a list that must be clean.
fn read(layout: Layout, contents: &[u8]) -> Vec<(String, String)> {
    let list = List::decode(layout, contents);
    assert_eq!(list.findings.worst(), None);
    let pairs = list.entries.iter().map(|entry| {
        let labels = entry.sub_services.map(|labels| labels.value.to_string());
        (entry.number.unwrap().value.to_string(), labels.unwrap_or_default())
    });
    pairs.collect()
}

proptest! {
    #![proptest_config(crate::config())]

    #[test]
    fn local_lists(entries in btree_map(NUMBER, 0..32u8, 1..=9)) {
        let given: Vec<_> = entries.iter().map(|(n, &bits)| (&**n, Category::from_bits(bits))).collect();
        let contents = encode::local(&given).unwrap();
        let list = List::decode(Layout::Local, &contents);
        let listed = list.listed().map(|listed| listed.to_string());
        let expected = given.iter().map(|(number, category)| format!("{number}={category}"));
        prop_assert!(listed.eq(expected));
        prop_assert_eq!(list.findings.worst(), None);
    }

    #[test]
    fn extended_lists(entries in btree_map(NUMBER, (LABELS, any::<bool>()), 1..=20)) {
        let flagged: Vec<_> = entries.iter().map(|(n, (labels, cseu))| (&**n, &**labels, *cseu)).collect();
        let plain: Vec<_> = flagged.iter().map(|&(number, labels, _)| (number, labels)).collect();
        let expected: Vec<_> = plain.iter().map(|&(n, labels)| (n.to_string(), labels.to_string())).collect();
        for (layout, contents) in [
            (Layout::Extended, encode::extended(Validity::Plmn, &plain)),
            (Layout::DraftPlain, encode::draft_plain(&plain)),
            (Layout::DraftCseu, encode::draft_cseu(&flagged, Some("xy"))),
        ] {
            prop_assert_eq!(&read(layout, &contents.unwrap()), &expected);
        }
        let numbers: Vec<_> = plain.iter().map(|entry| entry.0).collect();
        let contents = encode::country_specific("xy", &numbers).unwrap();
        prop_assert!(read(Layout::CountrySpecific, &contents).iter().map(|entry| &entry.0).eq(numbers));
    }

    #[test]
    fn packed_septets(septets in vec(0..128u8, 0..40)) {
        let padding = (septets.len() % 8 == 7).then_some(b'\r');
        prop_assert!(gsm7::unpack(&gsm7::pack(&septets)).eq(septets.iter().copied().chain(padding)));
    }

    #[test]
    fn ecc_records(
        number in NUMBER,
        bits in 0..128u8,
        (name, coding) in prop_oneof![
            ("[a-zA-Z@£üΩ€{ ]{0,8}", Just(AlphaCoding::Gsm)),
            ("[a-z警察ÿ]{0,8}", Just(AlphaCoding::Ucs2)),
            ("[a-zа-я ]{0,8}", Just(AlphaCoding::Ucs2Page)),
            ("[0-9Ա-Ֆա-ֆ]{0,8}", Just(AlphaCoding::Ucs2Base)),
        ],
    ) {
        let record = ecc::encode_record(&number, (&name, coding), Category::from_bits(bits), 24).unwrap();
        let code = Code::decode_record(&record);
        prop_assert_eq!(code.findings.worst(), None);
        prop_assert_eq!(code.number.unwrap().value.to_string(), number);
        prop_assert_eq!(code.category.unwrap().value.bits(), bits);
        prop_assert_eq!(code.alpha.map(|alpha| alpha.value).unwrap_or_default(), name);
    }

    /// Whatever a valid list holds, the plan written from its records is met by it.
    #[test]
    fn plans(entries in vec(("[0-9*#]{1,2}", vec(any::<u8>(), 0..6)), 1..8)) {
        let mut contents = vec![0];
        for (number, field) in &entries {
            contents.extend(&encode::draft_plain(&[(number, "")]).unwrap()[..2]);
            contents.extend([field.len() as u8].iter().chain(field));
        }
        let (list, kind) = (List::decode(Layout::Extended, &contents), ListKind::Extended);
        let plmn = Plmn::parse("001-01").unwrap();
        // The entries reach `--write-plan` as JSON.
        let entries = list.listed().map(|listed| serde_json::from_value(serde_json::json!(listed)).unwrap());
        let entries = entries.map(|listed| (plmn.into(), kind, listed)).collect();
        let text = plan::Recording { entries, ..Default::default() }.into_text();
        prop_assert!(!text.split([',', '\n']).any(|cell| cell.starts_with(['=', '+', '-', '@'])));
        let plan = Plan::parse(text.as_bytes()).unwrap();
        prop_assert_eq!(plan.expected_of(plmn.into(), kind).unwrap().compare(&list), []);
    }
}
