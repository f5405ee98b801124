use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use super::*;

/// A tracking area update accept of 262-01 with 110 and 112.
const ACCEPT: &str = "0749005a3e54060062f21000013408030111f0030611f2";
const SPACED: [&str; 2] =
    ["07 49 00 5a 3e 54 06 00 62 f2 10 00 01 34 08 03", "01 11 f0 03 06 11 f2"];

/// The messages, or else the first part that was not read.
fn read(text: &str) -> Result<Vec<String>, String> {
    let paste = super::read(text, &Dialect::default());
    let hex = |message: &Pasted| {
        String::from_iter(message.octets.iter().map(|octet| format!("{octet:02x}")))
    };
    paste
        .unread
        .first()
        .map_or(Ok(paste.messages.iter().map(hex).collect()), |unread| Err(unread.to_string()))
}

#[test]
fn each_tool_gives_the_same_octets() {
    for text in [
        "0749203434",
        " 07 49 20 34 34\n",
        "07:49:20:34:34",
        "07-49-20-34-34",
        "0x07, 0x49,\r\n0x20, 0x34, 0x34",
        "0x7 0X49 0x20 0x34 0x34",
        "074\n9203434",
        "[07, 49, 20, 34, 34]",
        "'0749203434'H",
        "b'\\x07I 44'",
        "\"\\x07\\x49\" \\\n\"\\x20\\x34\\x34\"",
        "\\x07\\x49\\x20\\x34\\x34",
        "/* Frame (5 bytes) */\nchar pkt[5] = {\n0x07, 0x49, 0x20, /* .I{ */\n0x34, 0x34 // 44\n};",
        "\u{feff}0000: 07 49 20\n      0003: 34 34",
        "07 49 20\n0003: 34 34",
        "0000   07 49 20   .I \n0003   34 34      44",
        "0060 07 49 20\n0063 34 34",
        "0000 0749 20\n0003 3434",
        "00: 07 49 20\n03: 34 34",
        "00000000: 0749 2034  .I 4\n00000004: 34         4",
        "00000000  07 49  20 34 34  |.I 44|\n00000005",
        "000000 07 49 20  >.I <\n000003 34 34     >44<\n000005",
        "\t0x0000:  0749 2034  .I.4\n\t0x0004:  34         4",
        "0x7ffe00001230:\t0x07\t0x49\t0x20\n0x7ffe00001233:\t0x34\t0x34",
    ] {
        assert_eq!(read(text), Ok(vec!["0749203434".into()]), "{text}");
    }
}

#[test]
fn the_surroundings_of_a_message_are_left_out() {
    let [first, second] = SPACED;
    for text in [
        format!("nas-PDU: {ACCEPT}"),
        format!("NAS-PDU=0x{ACCEPT}, len=23"),
        format!("NAS-PDU: {ACCEPT} 23"),
        format!("NAS-PDU: {} {}", &ACCEPT[..42], &ACCEPT[42..]),
        format!("NAS-PDU: {} {}", &ACCEPT[..26], &ACCEPT[26..]),
        "NAS-PDU: 074900 5a3e 54060062f2100001 3408 030111f0 030611f2".into(),
        format!("dedicatedInfoNAS '{}'H", ACCEPT.to_uppercase()),
        format!("value {{\n nas-PDU '{}\n {}'H,\n id 12\n}}", &ACCEPT[..32], &ACCEPT[32..]),
        format!("07:49:00 {first} {second}"),
        format!(
            "2026-12-24 07:49:00.123 [emm] accept (23 bytes): {first}\n  {second}\n07:49:01\nadded"
        ),
        format!("len 23 {first} {second} decoded"),
        format!(
            "10:00:00.001 [NAS] DL 0064 EMM: accept\n  0000:  {first}\n  0010:  {second}\n  Message type = 0x49\n"
        ),
        format!("10:00:01 0000: {first}\n10:00:01 0010: {second}\nface\n0100 1001 = Message type"),
        format!("IMSI 001010000000001\nM-TMSI = 0x07490001\n{ACCEPT}\ndecade"),
        format!("{first}\n{second}"),
        format!("mme-1  | 0000: {first}\namf-1  | idle\nmme-1  | 0010: {second}"),
        format!("12:00:01.000 [NAS] {first}\n--More--\n12:00:01.002 [NAS] {second}"),
        format!("0749\n005a3e54060062f2100001\n{}", &ACCEPT[26..]),
    ] {
        assert_eq!(read(&text), Ok(vec![ACCEPT.into()]), "{text}");
    }
}

#[test]
fn several_messages_are_told_apart() {
    let [first, second] = SPACED;
    let (dump, array) =
        (format!("0000  {first}\n0010  {second}\n"), format!("char a[] = {{ 0x{} }};\n", ACCEPT));
    for one in [
        &format!("{ACCEPT}\n"),
        &format!("{first}\n{second}\n\n"),
        &format!("NAS: {ACCEPT}\n"),
        &format!("NAS: {ACCEPT}\r"),
        &dump,
        &array,
    ] {
        assert_eq!(read(&one.repeat(2)), Ok(vec![ACCEPT.into(); 2]), "{one}");
    }
    let all = ["0748700bf662f210800101c0000001", ACCEPT, "074a"];
    assert_eq!(read(&all.join("\n")).unwrap(), all);
}

#[test]
fn several_messages_may_stand_on_one_line() {
    let spaced = SPACED.join(" ");
    for text in [
        format!("{ACCEPT},{ACCEPT}"),
        format!("{ACCEPT} {ACCEPT}"),
        format!("12\t0.5\t074a,{ACCEPT},{ACCEPT}"),
        format!("1703412001,{ACCEPT},{ACCEPT}"),
        format!("NAS: {ACCEPT} {ACCEPT}"),
        format!("accept: {ACCEPT}; später: '{ACCEPT}'H"),
        format!("première: {spaced}; and then: {spaced}"),
    ] {
        assert_eq!(read(&text), Ok(vec![ACCEPT.into(); 2]), "{text}");
    }
    let ciphered = "27aabbccdd01a1b2c3d4e5f6";
    assert_eq!(read(&format!("{ACCEPT},{ciphered}")).unwrap(), [ACCEPT, ciphered]);
}

#[test]
fn a_slip_among_the_octets_is_named_and_not_passed_over() {
    let [first, second] = SPACED;
    for text in [
        format!("NAS: {} {second}", first.replace("f2", "fg")),
        format!("NAS: {} {second}", first.replace("f2", "f")),
        format!("NAS: {}", ACCEPT.replace("11f2", "11g2")),
        format!("EMM: accept\n0000: {first}\n0010: {}", second.replace("01", "0l")),
        format!("EMM: accept\n0000: {first}\n0020: {second}"),
        format!("{ACCEPT}\nRAND: 5a00112233445566778899aabbccddee"),
        format!("{first} 01 11 f0 03 06\nconnection closed\n11 f2"),
        format!("{ACCEPT}\n+ESIMECC: 1,\"112\""),
        "+CRSM: 144,0,\"11F2FF04\"".into(),
    ] {
        assert!(read(&text).is_err(), "{text}: {:?}", read(&text));
    }
}

/// The sub-services are those of captures/story.txt.
#[test]
fn a_modems_answer_gives_both_lists() {
    let text = "AT+CEN?\r\n+CEN1: 0,262,1\r\n+CEN2: 1,\"110\"\r\n+CEN3: 1\r\n+CEN4: \"992\",\"gas\"\r\n\r\nOK\r\n";
    let [answer] = &answers(text)[..] else { panic!("one answer") };
    assert_eq!((answer.mcc, answer.mnc.as_deref()), (Some(262), Some("1")));
    assert_eq!(
        answer.ies().unwrap(),
        [0x34, 4, 3, 1, 0x11, 0xf0, 0x7a, 0, 8, 1, 2, 0x99, 0xf2, 3, 0xe7, 0xf0, 0x1c]
    );
    assert!(read("+CEN1: 0,262,01\n+CEN2: 110").unwrap_err().starts_with("line 2"));
}

fn answers(text: &str) -> Vec<modem::Answer> {
    super::read(text, &Dialect::default()).modem.lists
}

#[test]
fn a_modem_may_leave_out_its_mnc_or_fill_it_up() {
    for (line, mnc) in
        [("+CEN1: 0,262", None), ("I AT : [0] AT< +CEN1:0,262,01F (READER, tid:100)", Some("01"))]
    {
        let answers = answers(line);
        assert_eq!((answers[0].mcc, answers[0].mnc.as_deref()), (Some(262), mnc), "{line}");
    }
}

/// Lines that a log or a terminal puts between messages.
const LOG_LINES: [&str; 9] = [
    "",
    "--More--",
    "OK",
    "2026-12-24 07:49:00.123 [emm] INFO: Tracking area update accept",
    "amf-1  | 12/24 10:00:01.002: [sbi] idle",
    "IMSI 001010000000001",
    "M-TMSI = 0x07490001",
    "connection closed by 192.0.2.1 port 36412",
    "+CEN1: 0,262,01",
];

/// The ways in which tools print `octets`.
fn forms(octets: &[u8], per_line: usize) -> Vec<String> {
    let spelled = |octets: &[u8], prefix: &str, separator: &str| {
        Vec::from_iter(octets.iter().map(|octet| format!("{prefix}{octet:02x}"))).join(separator)
    };
    let lines = |line: &dyn Fn(usize, &[u8]) -> String| {
        let lines = octets.chunks(per_line).enumerate();
        Vec::from_iter(lines.map(|(index, octets)| line(index * per_line, octets))).join("\n")
    };
    vec![
        spelled(octets, "", ""),
        format!("nas-PDU: {}", spelled(octets, "", ":")),
        format!("dedicatedInfoNAS '{}'H", spelled(octets, "", "").to_uppercase()),
        format!("b'{}'", spelled(octets, "\\x", "")),
        format!("char pkt[] = {{\n{}\n}};", lines(&|_, octets| spelled(octets, "0x", ", ") + ",")),
        lines(&|_, octets| spelled(octets, "", " ")),
        lines(&|_, octets| format!("mme-1  | {}", spelled(octets, "", " "))),
        lines(&|offset, octets| format!("{offset:04x}   {}", spelled(octets, "", " "))),
        lines(&|offset, octets| {
            format!("10:00:01 {offset:04x}: {}\n--More--", spelled(octets, "", " "))
        }),
    ]
}

prop_compose! {
    /// An accept whose local list has any contents, and the text of it in one of the forms.
    fn pasted_accept()(
        contents in vec(any::<u8>(), 3..48),
        per_line in select(&[8, 16, 32][..]),
        form in any::<Index>(),
    ) -> (Vec<u8>, String) {
        let start = [0x07, 0x49, 0, 0x54, 6, 0, 0x62, 0xf2, 0x10, 0, 1, 0x34, contents.len() as u8];
        let octets = [&start[..], &contents].concat();
        let text = form.get(&forms(&octets, per_line)).clone();
        (octets, text)
    }
}

proptest! {
    #![proptest_config(Config {
        cases: 2048,
        rng_seed: RngSeed::Fixed(112),
        failure_persistence: None,
        ..Config::default()
    })]

    /// The judge gets the very octets that were sent, unless a wrapped line is refused as ambiguous.
    /// So a faulty list cannot pass, and a sound one cannot be blamed.
    #[test]
    fn accepts_in_any_form_among_any_log_lines_are_read_whole(
        parts in vec((vec(select(&LOG_LINES[..]), 0..3), pasted_accept()), 1..5),
    ) {
        let text = String::from_iter(parts.iter().map(|(log_lines, (_, accept))| {
            String::from_iter(log_lines.iter().map(|line| format!("{line}\n"))) + accept + "\n"
        }));
        let paste = super::read(&text, &Dialect::default());
        if let Some(unread) = paste.unread.first() {
            prop_assert_eq!(unread.cause, blocks::AMBIGUOUS, "{}", text);
            return Ok(());
        }
        let read = Vec::from_iter(paste.messages.into_iter().map(|message| message.octets));
        prop_assert_eq!(read, Vec::from_iter(parts.into_iter().map(|(_, (octets, _))| octets)), "{}", text);
    }
}
