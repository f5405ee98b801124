use super::*;
use crate::codec::Imsi;

#[test]
fn headers_are_read_in_short_folded_and_joined_forms() {
    let request = Message::decode(
            b"REGISTER sip:ims SIP/2.0\r\nv: SIP/2.0/UDP proxy;branch=1,\r\n SIP/2.0/UDP ue:5060;branch=2\r\n\
              T: \"a\" <sip:001010000000001@ims;tag=1>\r\n\r\nVia: in the body",
        );
    assert!(request.is_forwarded());
    assert_eq!([request.sent_by(), request.branch()], [&b"proxy"[..], b"1"]);
    assert_eq!(request.registers(), Imsi::parse("001010000000001"));
    assert!(request.tag_of_to().is_none());
    assert!(Message::decode(b"INVITE x\nTo: sip:a@b ; Tag = 1").tag_of_to() == Some(b"1"));
}

#[test]
fn the_private_identity_names_the_subscriber_behind_a_telephone_number() {
    let request = b"REGISTER x\r\nTo: <sip:+4915112@ims>\r\nAuthorization: Digest realm=\"a@b\",username=\"262010000000001@ims\"";
    assert_eq!(Message::decode(request).registers(), Imsi::parse("262010000000001"));
}

#[test]
fn sos_counts_as_a_parameter_only() {
    let asks = |contact: &str| {
        Message::decode(format!("REGISTER x\nm: {contact}\n").as_bytes()).has_sos_contact()
    };
    assert!(asks("\"a\" <sip:ue@host:5060;transport=tcp;SOS>;expires=600"));
    assert!(!asks("<sip:sos@host>") && !asks("<sip:ue@host;sosa>"));
}

#[test]
fn a_380_is_read_up_to_its_content_length() {
    let body = "<ims-3gpp><alternative-service><type>emergency</type>";
    let offers = |length: usize| {
        let head = format!("SIP/2.0 380 x\r\nContact: <urn:service:sos.fire>\r\nl: {length}");
        Message::decode(format!("{head}\r\n\r\n{body}").as_bytes()).alternative()
    };
    assert_eq!(offers(body.len()), Some(Alternative::Emergency(Some("fire".into()))));
    assert_eq!(offers(0), Some(Alternative::Other));
    assert_eq!(Message::decode(b"SIP/2.0 380 x\nl: 90\n\n<ims-3gpp>").alternative(), None);
}

fn with<T>(text: &str, question: impl FnOnce(&Message<'_>) -> T) -> T {
    question(&Message::decode(text.replace('|', "\r\n").as_bytes()))
}

#[test]
fn a_contacts_own_expiry_overrides_the_header() {
    let ends = |headers| with(&format!("REGISTER x|{headers}"), |message| message.deregisters());
    assert!(ends("Expires: 0") && ends("Expires: 600|Contact: <sip:a;sos>;expires=0"));
    assert!(
        !ends("Expires: 0|Contact: <sip:a;sos>;expires=600") && !ends("Contact: <sip:a;expires=0>")
    );
}

#[test]
fn credentials_count_only_with_a_response_and_without_auts() {
    let has = |header, status| {
        with(&format!("REGISTER x|{header}"), |message| message.has_credentials_for(status))
    };
    assert!(has(r#"Authorization: Digest response="ab", realm="a,auts=1""#, 401));
    assert!(!has(r#"Authorization: Digest username="a", response="""#, 401));
    assert!(!has(r#"Authorization: Digest response="ab", auts="cd""#, 401));
    assert!(!has(r#"Authorization: Digest response="ab""#, 407));
}

#[test]
fn a_183_rings_only_with_media_that_waits_for_nothing() {
    let rings = |rest| with(&format!("SIP/2.0 183 x||{rest}"), |message| message.is_ringing());
    assert_eq!(
        ["", "v=0|o=- 1 1", "v=0|o=- 1 1|a=curr:qos local none"].map(rings),
        [false, true, false]
    );
}

#[test]
fn a_location_is_in_a_header_or_a_part_and_unknown_in_a_cut_body() {
    let has = |rest| with(&format!("INVITE x|{rest}"), |message| message.has_location());
    let found = [
        "Geolocation: <cid:a>||",
        "|--b|Content-Type: application/PIDF+xml",
        "l: 0||",
        "l: 90||v=0",
    ]
    .map(has);
    assert_eq!(found, [Some(true), Some(true), Some(false), None]);
}

#[test]
fn ties_are_read_from_their_headers_and_from_sdp() {
    let request = "INVITE x|f: \"a;tag=b\" <sip:a>;tag=c|Session-ID: ab;remote=00|P-Charging-Vector: icid-value=\"d\";x=y||v=0|o=e 7 8 IN";
    let expected = [
        CorrelationId::SessionId(b"ab"),
        CorrelationId::Icid(b"d"),
        CorrelationId::FromTag(b"c"),
        CorrelationId::Origin(b"e", b"7"),
    ];
    assert!(with(request, |message| message.correlation_ids().eq(expected)));
}

#[test]
fn remarks_are_bounded_and_leave_out_the_usual_phrase() {
    let remarks = |text: &str| with(text, |message| message.remarks(Some("Forbidden")));
    assert_eq!(remarks("SIP/2.0 403 forbidden"), None);
    assert_eq!(
        remarks("SIP/2.0 403 No|Retry-After: 30|Reason: a|  b").unwrap(),
        "No; Reason: a b; Retry-After: 30"
    );
    assert_eq!(
        remarks(&format!("SIP/2.0 403 {}", "\u{e9}".repeat(500))).unwrap().chars().count(),
        123
    );
}
