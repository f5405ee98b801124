//! The fuzz targets' checks, on seeded input.

#[path = "../../fuzz/checks.rs"]
mod checks;

use proptest::collection::vec;
use proptest::prelude::*;

/// Octets among which short lengths and the IEIs of the lists are common.
fn octets() -> impl Strategy<Value = Vec<u8>> {
    let likely =
        proptest::sample::select(&[0x34, 0x7a, 0x35, 0x36, 0xff, 0x6f, 0xb7, 0xa4, 0xb2, 0x90][..]);
    vec(prop_oneof![3 => 0..9u8, 1 => likely, 1 => any::<u8>()], 0..120)
}

proptest! {
    #![proptest_config(crate::config())]

    #[test]
    fn accepts(input in octets()) {
        checks::accept(&input);
    }

    #[test]
    fn apdus(input in octets()) {
        checks::apdus(&input);
    }

    #[test]
    fn signalling(input in octets()) {
        checks::signalling(&input);
    }

    #[test]
    fn messages(input in octets()) {
        checks::messages(&input);
    }

    #[test]
    fn protected_messages(choice: u8, steps in vec((any::<u8>(), octets()), 0..12)) {
        let steps = steps.iter().flat_map(|(how, body)| [&[*how, body.len() as u8], &body[..]].concat());
        checks::protected(&Vec::from_iter([choice].into_iter().chain(steps)));
    }

    #[test]
    fn sip_messages(steps in vec((any::<u8>(), "(emergency|</type>|<|>|l: 9|m: <urn:service:sos.é>|\n|&){0,9}"), 0..12)) {
        let steps = steps.iter().flat_map(|(how, rest)| [&[*how, rest.len() as u8], rest.as_bytes()].concat());
        checks::sip(&Vec::from_iter(steps));
    }

    #[test]
    fn raw_frames(frames in vec((any::<u8>(), any::<bool>(), octets()), 0..4)) {
        let frames = frames.iter().flat_map(|(how, is_tcp, rest)| {
            let length = rest.len().min(200) as u8 + 22;
            let ip = [0x45, 0, 0, length, 0, 0, 0, 0, 64, if *is_tcp { 6 } else { 17 }];
            [&[how & 0x80, length], &ip[..], &[0; 10], &[0x08, 0x68], &rest[..rest.len().min(200)]].concat()
        });
        checks::prefilter(&Vec::from_iter(frames));
    }

    #[test]
    fn key_files(rows in "((00101000000001|[0-9a-f]{32}|[0-9a-f]{9}|xor|opc|é|\")[,;| \n]{0,2}){0,20}", noise in octets()) {
        checks::keys(format!("imsi,k,opc,algorithm\n{rows}").as_bytes());
        checks::keys(rows.as_bytes());
        checks::keys(format!("[usim]\nk = {rows}").as_bytes());
        checks::keys(format!("key: {rows}\nop: {rows}").as_bytes());
        checks::keys(format!("[{{\"security\": {{\"k\": \"{rows}\"}}}}]").as_bytes());
        checks::keys(format!("ue_db: [{{ K: {rows} }}]").as_bytes());
        checks::keys(&noise);
    }

    #[test]
    fn pastes(text in "(07|49|00|0x|0000:|34|nas|10:00:00|'H|\\+CEN[1-4]:|é|[{}\"=, \n]){0,40}") {
        checks::paste(text.as_bytes());
    }

    #[test]
    fn workbooks(xml in "(<(row|c|v|si|t|table|table-row|table-cell|p)( (r|s|t|number-rows-repeated)='(0|1|s|A1|é)')?/?>|</(row|c|v|p|table-cell|table-row)>|1|&amp;){0,20}") {
        checks::workbook(xml.as_bytes());
    }

    #[test]
    fn plans(rows in "((262|1|\\*|local|extended|112|fire|invalid:%|é|\")[,;| \n]{0,2}){0,20}", noise in octets()) {
        checks::plan(format!("mcc,mnc,list,number,services\n{rows}").as_bytes());
        checks::plan(&noise);
    }
}
