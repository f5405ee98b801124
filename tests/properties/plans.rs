//! No row of a plan is lost in silence, when it is read or when it is encoded.

use emergency_numbers::codec::list::{Layout, List, ListKind};
use emergency_numbers::codec::{Accept, AcceptKind, Dialect, Plmn};
use emergency_numbers::plan::Plan;
use proptest::collection::btree_map;
use proptest::prelude::*;
use proptest::sample::{Index, select, subsequence};

/// What may stand above and below a table.
const SURROUNDINGS: [&str; 5] =
    ["Emergency numbers", "", "# checked in December", ",,,,", "mcc,mnc,list,number,services"];

proptest! {
    #![proptest_config(crate::config())]

    #[test]
    fn a_row_that_is_moved_anywhere_is_read_or_refused(
        above in subsequence(&SURROUNDINGS[..4], 0..=4).prop_shuffle(),
        below in subsequence(&SURROUNDINGS[1..], 0..=4).prop_shuffle(),
        place in any::<Index>(),
        separator in select(&[",", ";", "\t", " ", " | "][..]),
        is_quoted in any::<bool>(),
        indent in 0..3usize,
    ) {
        let table = ["mcc,mnc,list,number,services", "262,01,local,110,police"];
        let mut lines = [&above[..], &table, &below].concat();
        let cells = ["262", "01", "local", "112", "ambulance"].join(separator);
        let row = ",".repeat(indent) + &if is_quoted { format!("\"{cells}\"") } else { cells };
        lines.insert(place.index(lines.len() + 1), &row);

        let file = lines.join("\n");
        if let Ok(plan) = Plan::parse(file.as_bytes()) {
            let network = Plmn::from_digits("262", "01").unwrap().into();
            let expected = plan.expected_of(network, ListKind::Local).unwrap();
            // 110 for the police and 112 for an ambulance (TS 24.008 10.5.3.13).
            let both = List::decode(Layout::Local, &[3, 1, 0x11, 0xf0, 3, 2, 0x11, 0xf2]);
            prop_assert!(expected.compare(&both).is_empty(), "{file}");
        }
    }
}

/// The rows of one network's list in this layout, each with a number of its own.
fn rows(layout: Layout) -> impl Strategy<Value = String> {
    let (numbers, services) = match layout {
        Layout::Local => {
            ("[0-9*#abc]{1,6}", "default|all|police|fire\\+marine|police \\| mountain")
        }
        Layout::CountrySpecific => ("[0-9]{1,12}", "country-specific\\.de\\.NUMBER"),
        _ => ("[0-9*#abc]{1,12}", "default|[a-z]{3,9}(\\.[a-z0-9]{1,9}){0,2}"),
    };
    let eenlv = if layout == Layout::Extended { "|country|plmn" } else { "" };
    (btree_map(numbers, (services, "01|\\*"), 1..5), eenlv).prop_map(move |(rows, eenlv)| {
        String::from_iter(rows.iter().map(|(number, (services, mnc))| {
            format!(
                "262,{mnc},{},{number},{},{eenlv}\n",
                layout.kind().name(),
                services.replace("NUMBER", number)
            )
        }))
    })
}

proptest! {
    #![proptest_config(crate::config())]

    #[test]
    fn an_encoded_list_fulfils_its_plan_in_each_layout(
        (layout, rows) in select(
            &[Layout::Local, Layout::Extended, Layout::DraftCseu, Layout::DraftPlain, Layout::CountrySpecific][..]
        ).prop_flat_map(|layout| (Just(layout), rows(layout))),
    ) {
        let plan = Plan::parse(format!("mcc,mnc,list,number,services,eenlv\n{rows}").as_bytes()).unwrap();
        let mut dialect = Dialect { country_specific_iei: Some(0x35), ..Dialect::default() };
        if layout.kind() == ListKind::Extended {
            dialect.extended_layout = layout;
        }
        let ie = plan.lists().next().unwrap().encode(&dialect).unwrap().unwrap();
        let message = [&[0x07, 0x49, 0][..], &ie].concat();
        let accept = Accept::decode(AcceptKind::TrackingAreaUpdate, &message, &dialect);
        let network = Plmn::from_digits("262", "01").unwrap().into();
        prop_assert!(accept.lists[0].is_valid() && accept.lists[0].layout == layout);
        prop_assert_eq!(plan.expected_of(network, layout.kind()).unwrap().compare(&accept.lists[0]), []);
    }
}
