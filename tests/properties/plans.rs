//! No row of a plan is lost in silence.

use emergency_numbers::codec::Plmn;
use emergency_numbers::codec::list::{Layout, List, ListKind};
use emergency_numbers::plan::Plan;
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
