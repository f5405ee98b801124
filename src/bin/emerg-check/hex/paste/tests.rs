use super::*;

/// A tracking area update accept of 262-01 with 110 and 112.
const ACCEPT: &str = "0749005a3e54060062f21000013408030111f0030611f2";
const SPACED: [&str; 2] =
    ["07 49 00 5a 3e 54 06 00 62 f2 10 00 01 34 08 03", "01 11 f0 03 06 11 f2"];

fn read(text: &str) -> Result<Vec<String>, String> {
    let hex =
        |octets: &Vec<u8>| String::from_iter(octets.iter().map(|octet| format!("{octet:02x}")));
    Ok(messages(text, &Dialect::default())?.iter().map(hex).collect())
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
        format!("RAND: 2700112233445566778899aabbccddee\nM-TMSI = 0x07490001\n{ACCEPT}\ndecade"),
        format!("{first}\n{second}"),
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
        "Tracking area update accept\n10:00:00".into(),
    ] {
        assert!(read(&text).is_err(), "{text}: {:?}", read(&text));
    }
}

/// The sub-services are those of captures/story.txt.
#[test]
fn a_modems_answer_gives_both_lists() {
    let text = "AT+CEN?\r\n+CEN1: 0,262,1\r\n+CEN2: 1,\"110\"\r\n+CEN3: 1\r\n+CEN4: \"992\",\"gas\"\r\n\r\nOK\r\n";
    let [answer] = &modem::answers(text).unwrap()[..] else { panic!("one answer") };
    assert_eq!((answer.mcc, answer.mnc.as_deref()), (Some(262), Some("1")));
    assert_eq!(
        answer.ies().unwrap(),
        [0x34, 4, 3, 1, 0x11, 0xf0, 0x7a, 0, 8, 1, 2, 0x99, 0xf2, 3, 0xe7, 0xf0, 0x1c]
    );
    for (text, cause) in
        [("+CEN1: 0,262,01\n+CEN2: 110", "line 2"), ("AT+CEN?\nERROR", "not every modem")]
    {
        assert!(modem::answers(text).unwrap_err().contains(cause), "{text}");
    }
}

#[test]
fn a_modem_may_leave_out_its_mnc_or_fill_it_up() {
    for (line, mnc) in [("+CEN1: 0,262", None), ("+CEN1: 0,262,01F", Some("01"))] {
        let answers = modem::answers(line).unwrap();
        assert_eq!((answers[0].mcc, answers[0].mnc.as_deref()), (Some(262), mnc), "{line}");
    }
}
