//! What a report shows of subscribers, and of text that a sender chose.

use crate::folder::Folder;
use crate::support::Capture;

const FORMS: [&str; 4] = ["text", "html", "junit", "json"];
const VIA: &str = r#""Via: SIP/2.0/UDP 192.0.2.7;branch=z9hG4bK1\nCSeq: 1 INVITE\n""#;

/// An INVITE and its answer, each with further headers.
fn exchange(call: u8, uri: &str, from: &str, answer: &str, headers: &str) -> String {
    let common = format!(r#"{VIA} "Call-ID: {call}\nFrom: {from};tag=1\n""#);
    format!(
        "frame udp 5060 {call}>9\n \"INVITE {uri} SIP/2.0\\n\" {common} \"\\n\"
         frame udp 5060 9>{call}\n \"SIP/2.0 {answer}\\n\" {common} \"{headers}\\n\"\n"
    )
}

#[test]
fn no_masked_form_has_an_identity_from_any_place() {
    let redirect = "Contact: <urn:service:sos.contact-alice>\\nContent-Type: application/3gpp-ims+xml\\n\\n\
                    <ims-3gpp version='1'><alternative-service><type>emergency</type></alternative-service></ims-3gpp>";
    let calls = [
        exchange(
            21,
            "urn:service:sos",
            "Display Bob <sip:from-carol@ims.example>",
            "403 Phrase Dave",
            "",
        ),
        exchange(
            22,
            "urn:service:sos",
            "<tel:+4915100000001>",
            "503 No",
            "Warning: 399 p 52.520008,13.404954\\n",
        ),
        exchange(
            23,
            "urn:service:sos",
            "<sip:a@b>",
            "500 No",
            "Reason: SIP;cause=500;text=Elm-Street\\n",
        ),
        exchange(24, "urn:service:sos", "<sip:a@b>", "486 No", "Retry-After: 5 (ask Erin)\\n"),
        exchange(25, "urn:service:sos.urn-frank", "<sip:a@b>", "404 No", ""),
        exchange(26, "tel:+4915100000002", "<sip:a@b>", "380 Alternative Service", redirect),
        exchange(27, "sip:uri-grace@ims.example", "<sip:a@b>", "380 Alternative Service", redirect),
    ];
    let folder = Folder::new()
        .capture("ue_+4915100000003.pcap", &calls.concat())
        .file("gaps.pcap", Capture::named("gaps").pcap())
        .file("calls.pcap", Capture::named("outcomes").pcap())
        .file("0151-00000004.pcap", "This is no capture.")
        .file("262010000000005.csv", "mcc,mnc,list,number,services\n262,01,local,110,police");
    let inputs = "--plan 262010000000005.csv ue_+4915100000003.pcap gaps.pcap calls.pcap 0151-00000004.pcap \
                  -- -Y frame||sip.from.user==\"filter-heidi\"";
    let planted = [
        "001010000000001",
        "from-carol",
        "Phrase Dave",
        "4915100000001",
        "52.520008",
        "Elm-Street",
        "Erin",
        "urn-frank",
        "4915100000002",
        "uri-grace",
        "4915100000003",
        "00000004",
        "262010000000005",
        "filter-heidi",
    ];
    for form in FORMS {
        let run = |option| {
            let (report, errors) =
                folder.run(&format!("--verbose --format {form} {option}{inputs}"), 2);
            report + &errors
        };
        let (named, masked) = (run("--no-mask "), run(if form == "json" { "--mask " } else { "" }));
        for identity in planted {
            assert!(named.contains(identity), "{form} lacks {identity}:\n{named}");
        }
        for identity in planted.iter().chain(&["Bob", "contact-alice"]) {
            assert!(!masked.contains(identity), "{form} shows {identity}:\n{masked}");
        }
        for kept in ["192.0.2.21", "SIP 503 (Service Unavailable)", "call to 115"] {
            assert!(masked.contains(kept), "{form} lacks {kept}:\n{masked}");
        }
        assert!(form == "json" || masked.contains("--no-mask"), "{masked}");
    }
}

#[test]
fn json_names_subscribers_and_the_page_beside_it_does_not() {
    let folder = Folder::new().file("a.pcap", Capture::named("gaps").pcap());
    let (json, errors) = folder.run("--format json --report a.html a.pcap", 2);
    assert!(
        json.contains("00101000000000")
            && !(folder.read("a.html") + &errors).contains("00101000000000")
    );
    let gaps = &folder.json("--mask a.pcap", 2)["gaps"];
    assert_ne!(gaps[0]["imsis"][0], gaps[1]["imsis"][0]);
}

#[test]
fn no_form_has_a_character_that_reorders_or_breaks_a_line() {
    let call = exchange(21, "urn:service:sos", "<sip:a@b>", "403 a\" e280ae e280a8 \"b", "");
    let folder = Folder::new().capture("\u{202e}a\u{2028}.pcap", &call);
    for form in FORMS {
        let (report, _) =
            folder.run(&format!("--no-mask -v --format {form} \u{202e}a\u{2028}.pcap"), 1);
        assert!(report.contains("202e") && !report.contains(['\u{202e}', '\u{2028}']), "{report}");
    }
}
