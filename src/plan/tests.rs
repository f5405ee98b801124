use super::*;
use crate::codec::list::{Layout, List};
use crate::codec::{Listed, Plmn, Service, hex};

const HEADER: &str = "mcc,mnc,list,number,services\n";
/// 110=police, 112=ambulance+fire.
const LOCAL: &str = "030111f0 030611f2";

fn plmn(mnc: &str) -> Plmn {
    Plmn::from_digits("262", mnc).unwrap()
}

fn deviations(plan: &[u8], mnc: &str, layout: Layout, contents: &str) -> Vec<String> {
    let plan = Plan::parse(plan).unwrap();
    let expected = plan.expected_of(plmn(mnc).into(), layout.kind()).expect("the plan has rows");
    expected.compare(&List::decode(layout, &hex(contents))).iter().map(|d| d.to_string()).collect()
}

fn error(rows: &str) -> String {
    Plan::parse(format!("{HEADER}{rows}").as_bytes()).unwrap_err().to_string()
}

#[test]
fn a_plan_is_read_as_people_save_it() {
    let plain = format!("{HEADER}262,01,local,110,police\n262,01,local,112,ambulance+fire\n");
    let utf16 = |order: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{plain}").encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    for saved in [
        format!("\u{feff}{}", plain.replace('\n', "\r\n")).into_bytes(),
        plain.replace('\n', "\r").replace(',', "\t").to_uppercase().into_bytes(),
        format!("sep=;\n\"MCC plan, 2026\n\n{}", plain.replace(',', " ; ")).into_bytes(),
        format!("{plain}# a comment, with commas\n,,,,\n{plain}").into_bytes(),
        plain.replace("ambulance+fire", "Ambulance, Fire Brigade").into_bytes(),
        plain.replace("ambulance+fire", "\"urn:service:sos.fire ambulance\"").into_bytes(),
        plain.replace(",01,", ",1,").replace("110", "=\"110\"").replace("112", "'112").into_bytes(),
        b"Services;Note;Number;List;MNC;MCC\npolice;\"f\xfcr\nalle\";110\xa0;local;01;262\n\
          fire+ambulance;;112;local;01;262"
            .to_vec(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        b"plmn,list,number,services\n262\x9601,local,110,police\n262-01,local,112,fire\xa0ambulance"
            .to_vec(),
    ] {
        let found = deviations(&saved, "01", Layout::Local, LOCAL);
        assert_eq!(found, [""; 0], "{}", String::from_utf8_lossy(&saved));
    }
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        let error = Plan::parse(&utf16(order, "")).unwrap_err();
        assert!(error.cause.contains("UTF-16 without a byte-order mark"), "{error}");
    }
}

#[test]
fn errors_give_line_and_cause() {
    for (rows, expected) in [
        ("\n\n262,01,local,110,plice\n", "line 4: service \"plice\" is not police"),
        ("262,01,local,1,\"police\n\"\n2620,01,local,2,fire", "line 4: mcc \"2620\""),
        ("#N/A,01,local,110,police", "line 2: mcc \"#N/A\""),
        ("#262,01,local,1,fire\n#REF!,01,local,2,fire", "line 3: mcc \"#REF!\""),
        ("262,,local,110,police", "line 2: mnc \"\""),
        ("262,01,lokal,110,police", "line 2: list \"lokal\""),
        ("262,01,local,1.16E+05,police", "line 2: number \"1.16E+05\""),
        ("262,01,local,110,\u{fffd}\u{fffd}\u{fffd}", "line 2: service "),
        ("262,01,local,110", "line 2: the row ends before its services cell"),
        ("262,01,local,110,manual-ecall", "line 2: service \"manual-ecall\""),
        ("262,01,local,110,default+fire", "line 2: default means no service"),
        ("262,01,extended,110,gas+fire", "line 2: \"gas+fire\" is several services"),
        ("262,01,extended,1,invalid:%4", "line 2: \"invalid:%4\" has a broken % escape"),
        ("262,01,extended,1,invalid:%+1", "line 2: \"invalid:%+1\" has a broken % escape"),
        ("262,01,extended,1,invalid:%FF", "line 2: \"invalid:%FF\" has a broken % escape"),
        ("262,01,local,1,fire\n262,1,local,1,police", "line 3: 1 has other services in line 2"),
        ("262,01,local,1,\"fire\n262,01,local,2,fire\n", "line 2: a quotation mark is opened"),
        ("", "there is no row under the header"),
    ] {
        assert!(error(rows).starts_with(expected), "{rows:?} gave {:?}", error(rows));
    }
}

#[test]
fn a_file_that_is_no_plan_says_what_it_lacks() {
    let error = |octets: &[u8]| Plan::parse(octets).unwrap_err().to_string();
    assert!(
        error(b"title\nmcc;mnc;number;services\n").starts_with("line 2: the header lacks list")
    );
    assert!(
        error(b"mcc,mnc,list,number,services,Number\n").contains("two columns are called number")
    );
    assert!(error(b"262,01,local,110,police\n").contains("no header"));
    assert!(error(b"PK\x03\x04").contains("save the sheet as CSV"));
    assert!(error(&vec![b'\n'; MAX_FILE_SIZE as usize + 1]).contains("16 MiB"));
}

#[test]
fn deviations_give_expected_and_actual_and_numbers_are_text() {
    let plan = format!("{HEADER}262,01,local,000,\n262,01,local,110,police\n");
    assert_eq!(
        deviations(plan.as_bytes(), "01", Layout::Local, "0200f0 031011f0"),
        [
            "262-01 local list: expected 000=default (plan line 2), but it was not sent",
            "262-01 local list: 0=default was sent, but the plan has no 0",
            "262-01 local list: expected 110=police (plan line 3), but 110=mountain was sent",
        ]
    );
}

#[test]
fn a_networks_own_rows_add_to_and_override_those_for_any_mnc() {
    let plan = format!(
        "{HEADER}262,*,local,110,police\n262,*,local,112,\n262,01,local,112,ambulance fire"
    );
    assert_eq!(deviations(plan.as_bytes(), "01", Layout::Local, LOCAL), [""; 0]);
    assert_eq!(deviations(plan.as_bytes(), "001", Layout::Local, LOCAL).len(), 1);
}

#[test]
fn a_written_plan_is_sorted_and_holds_no_formula() {
    let entry = |number: &str, service| {
        (plmn("01").into(), ListKind::Extended, Listed { number: number.into(), service })
    };
    let entries = vec![
        entry("2", Service::Invalid("=1+1".into())),
        entry("1", Service::Urn("Gas".into())),
        entry("1", Service::Urn("default".into())),
    ];
    let written = Recording { entries, ..Recording::default() }.into_text();
    let rows =
        "262,01,extended,1,urn:service:sos.default | gas\n262,01,extended,2,invalid:%3D1%2B1\n";
    assert_eq!(written, format!("{HEADER}{rows}"));
}

#[test]
fn a_non_public_networks_rows_add_to_those_of_its_plmn() {
    let text = format!("{HEADER}999,99,local,110,police\n999,99/000007ed9d5,local,112,fire\n");
    let plan = Plan::parse(text.as_bytes()).unwrap();
    let numbers = |network| {
        let expected = plan.expected_of(Network::parse(network).unwrap(), ListKind::Local);
        expected.unwrap().entries().map(|entry| entry.to_string()).collect::<Vec<_>>()
    };
    assert_eq!(numbers("999-99/000007ed9d5"), ["112=fire", "110=police"]);
    assert_eq!(numbers("999-99/000007ed9d6"), ["110=police"]);
    assert!(error("999,99/7ed9d5,local,1,fire").starts_with("line 2: the NID \"7ed9d5\""));
}

#[test]
fn a_row_of_none_expects_no_list_and_overrides_the_rows_for_any_mnc() {
    let plan = b"mcc,mnc,list,number,services\n262,*,local,110,police\n262,01,local,None\n";
    assert!(deviations(plan, "02", Layout::Local, "030111f0").is_empty());
    let unexpected = deviations(plan, "01", Layout::Local, "030111f0");
    assert!(unexpected.len() == 1 && unexpected[0].ends_with("the plan has no such list"));
    for rows in [
        "262,01,local,none,\n262,01,local,110,police",
        "262,01,local,110,police\n262,01,local,none,",
    ] {
        assert!(error(rows).contains("both none and numbers"), "{rows}");
    }
    assert!(error("262,01,local,none,police").contains("has no services"));
}

#[test]
fn an_error_does_not_quote_what_may_be_a_key() {
    let key = "465b5ce8b199b49faa5f0a2ee238a6bc";
    for row in [
        format!("262,01,local,110,{key}"),
        format!("{key},01,local,110,"),
        "262,01,local,110,465B5CE8 B199B49F".into(),
    ] {
        assert!(!error(&row).to_lowercase().contains("465b"), "{row}");
    }
}

#[test]
fn a_row_is_unseen_until_an_accept_confirms_or_fails_it() {
    use crate::codec::Support;
    let rows = "262,*,local,110,police\n262,01,local,110,fire\n262,01,extended,none,\n262,*,support,,bearer+nr";
    let plan = Plan::parse(format!("{}\n{rows}", header()).as_bytes()).unwrap();
    let unseen = |mnc, shown| {
        let network = Plmn::from_digits("262", mnc).unwrap().into();
        Vec::from_iter(plan.unseen_rows([(network, shown)]).iter().map(|row| row.line))
    };
    assert_eq!(unseen("01", Shown::Numbers(ListKind::Local)), [2, 4, 5]);
    assert_eq!(unseen("02", Shown::Numbers(ListKind::Local)), [3, 4, 5]);
    assert_eq!(unseen("01", Shown::NoList(ListKind::Local)), [2, 3, 4, 5]);
    assert_eq!(unseen("01", Shown::NoList(ListKind::Extended)), [2, 3, 5]);
    let support = |name| Shown::Support(Support::from_name(name).unwrap());
    assert_eq!(
        [unseen("01", support("nr")), unseen("01", support("eutra"))],
        [vec![2, 3, 4], vec![2, 3, 4, 5]]
    );
}

#[test]
fn a_support_row_has_known_values_and_no_number() {
    for (row, cause) in
        [("112,bearer", "has no number"), (",", "needs services"), (",volte", "is not bearer")]
    {
        let error =
            Plan::parse(format!("{}\n262,01,support,{row}", header()).as_bytes()).unwrap_err();
        assert!(error.cause.contains(cause), "{error}");
    }
}

#[test]
fn a_plan_may_be_in_the_reports_own_words() {
    let rows = |plan: &str| {
        Plan::parse(plan.as_bytes()).map(|plan| {
            let expected = plan.expected_of(plmn("01").into(), ListKind::Local).unwrap();
            Vec::from_iter(
                expected.entries().map(|entry| format!("{}={}", entry.number, entry.service)),
            )
        })
    };
    for network in ["262-01", "26201", "262 01", "262-1", "262-*", "262-01 (Germany)"] {
        let plan = format!(
            "PLMN,List,Number,Services\n{network},local,110,fire / police\n{network},local,112,All"
        );
        assert_eq!(
            rows(&plan).unwrap(),
            ["110=police+fire", "112=police+ambulance+fire+marine+mountain"]
        );
    }
    // 00101 and 001010, without their zeros.
    for network in ["101", "1010", "1-01", "2620"] {
        let error = rows(&format!("plmn,list,number,services\n{network},local,110,")).unwrap_err();
        assert!(error.cause.ends_with("format the column as text"), "{error}");
    }
    assert!(
        rows("PLMN,mcc,mnc,list,number,services\nOurs,,,,,\nTelekom,262,01,local,110,").is_ok()
    );
}

#[test]
fn no_row_is_lost_in_silence() {
    let (row, noted) = ("262,01,local,110,police", "note,mcc,mnc,list,number,services\n");
    for (text, expected) in [
        (format!("262,01,extended,992,gas\n{HEADER}{row}"), "line 1: this row stands above"),
        (format!("{noted},{row}\nx;262;01;local;112;fire"), "line 3: a further row is hidden"),
        (format!("{noted}\",{row}\n\",262,01,local,112,fire"), "line 2: a further row is hidden"),
        (format!("{HEADER}{row}\n,,,,,,262,01,local,112,fire"), "line 3: a further row is hidden"),
        (format!("{HEADER}{row}\n262,01,local,112,''"), "line 3: services has a ditto mark"),
        (format!("{HEADER}262,01,local,112,#N/A"), "line 2: service \"#N/A\""),
    ] {
        let error = Plan::parse(text.as_bytes()).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{text}: {error}");
    }
    let titled = format!(
        "The local numbers of 262-01, 2026\n# {row}\n{noted}see 110 and 112,262.0,1.0,local,110.0,police"
    );
    assert_eq!(deviations(titled.as_bytes(), "01", Layout::Local, "030111f0"), [""; 0]);
}
