//! The prefilter's own reading of plain signalling, against Wireshark's tree.

use emergency_numbers::prefilter::{Link, Need, PartKind, Ports, Prefilter};

use crate::prefilter::all_captures;
use crate::support::{Capture, Tshark, assemble, in_parallel};

/// `frames` behind a PPI header, which the prefilter does not read.
fn behind_ppi(capture: &Capture) -> Capture {
    let link_type = capture.link_type() as u32;
    let mut wrapped = Capture { link_type: Some(192), ..capture.clone() };
    for (frame, octets) in wrapped.frames.iter_mut().zip(capture.packets()) {
        frame.octets = [&[0, 0, 8, 0], &link_type.to_le_bytes()[..], &octets].concat();
    }
    wrapped
}

#[test]
fn the_verdicts_are_those_that_the_tree_gives() {
    let tshark = &Tshark::new();
    let verdicts = |capture: &Capture, arguments: &[&str]| {
        let ours = ["-2", "-O", "emerg", "-o", "emerg.show_ue:TRUE"];
        let output = tshark.output(capture, &[&ours, arguments].concat());
        let text = String::from_utf8_lossy(&output.stdout);
        let is_ours = |line: &&str| line.starts_with("3GPP Emergency") || line.starts_with("    ");
        Vec::from_iter(text.lines().filter(is_ours).map(String::from))
    };
    in_parallel(&all_captures(), |(name, capture)| {
        // SIP that Wireshark does not dissect is found only on a link that the prefilter reads.
        let frames = capture.packets().zip(tshark.fields(capture, &["sip"], &[]));
        let mut is_compared = frames.map(|(packet, shown)| {
            let text = String::from_utf8_lossy(&packet);
            !shown["sip"].is_empty()
                || !["INVITE ", "REGISTER ", "SIP/2.0"].iter().any(|word| text.contains(word))
        });
        let mut capture = capture.clone();
        capture.frames.retain(|_| is_compared.next().unwrap());
        let capture = &capture;
        let with_tree = verdicts(&behind_ppi(capture), &["-R", "frame"]);
        let without = verdicts(capture, &[]);
        assert!(!without.is_empty(), "{name}");
        let first = std::iter::zip(&without, &with_tree).find(|(one, other)| one != other);
        assert_eq!((first, without.len()), (None, with_tree.len()), "{name}");
    });
}

/// No tree is built for an unknown link until it has shown signalling, and that frame counts too.
#[test]
fn a_link_that_the_prefilter_does_not_know_gives_the_same_summaries() {
    let tshark = &Tshark::new();
    let summaries = |capture: &Capture| {
        let lines = tshark.run(capture, &["-o", "gui.column.format:Source,%s,Info,%i"]);
        let lines =
            lines.replace("PPI version 0, 8 bytes, ", "").replace("PPI version 0, 8 bytes", "");
        Vec::from_iter(lines.lines().map(String::from))
    };
    in_parallel(&Capture::names(), |name| {
        let capture = Capture::named(name);
        assert_eq!(summaries(&behind_ppi(&capture)), summaries(&capture), "{name}");
    });
}

/// Lists of E-RABs and PDU sessions, with and without each optional part before a NAS message.
#[test]
fn each_nas_message_of_a_list_is_where_the_host_finds_it() {
    let tunnel = "0f80 c0000201 00000001";
    let bit_rates = "08 1234 20 1234 00 12 40 123456";
    let s1ap = |procedure: &str, list: &str, item: &str, items: [String; 2]| {
        let items = items.map(|contents| format!("{item} 00 <{contents}>")).concat();
        ("s1ap", format!("00{procedure}00 <000001 {list} 00 <01 {items}>>"))
    };
    let ngap = |procedure: &str, list: &str, items: [&str; 3]| {
        let items = items.map(|contents| format!("{contents} <000000>")).concat();
        ("ngap", format!("00{procedure}00 <000001 {list} 00 <02 {items}>>"))
    };
    let with_slices = ["40 01 <7e0054> 40 20 000001", "00 02 00 20", "40 03 <7e0055> 00 20"];
    let pdus = [
        s1ap(
            "05",
            "0010",
            "0011",
            [
                format!("0a 80 01 04 {bit_rates} {tunnel} <0761>"),
                format!("0c 00 09 04 {tunnel} <0750>"),
            ],
        ),
        s1ap(
            "09",
            "0018",
            "0034",
            [
                format!("05 00 09 04 {tunnel}"),
                format!("46 40 01 04 {bit_rates} {tunnel} <0761 {}>", "00".repeat(130)),
            ],
        ),
        s1ap(
            "06",
            "001e",
            "0024",
            [format!("0a 80 01 04 {bit_rates} <0761>"), "0c 00 09 04 <0750>".into()],
        ),
        ngap("1d", "004a", with_slices),
        ngap("0e", "0047", with_slices),
        ngap("1a", "0040", ["40 01 <7e0054>", "00 02", "40 03 <7e0055>"]),
    ];
    let frames = pdus.iter().map(|(protocol, pdu)| format!("frame {protocol}\n{pdu}\n"));
    let capture = Capture::parse(&String::from_iter(frames));
    let fields = ["s1ap.nAS_PDU", "ngap.pDUSessionNAS_PDU", "ngap.nAS_PDU"];
    let shown = Tshark::stock().fields(&capture, &fields, &[]);

    let mut prefilter = Prefilter::new(Ports::default());
    for (packet, shown) in capture.packets().zip(shown) {
        let stocks = shown.values().flatten().map(|value| assemble(&value.replace(':', "")));
        let stocks = Vec::from_iter(stocks);
        assert_eq!(prefilter.classify(Link::Exported, &packet), Need::Parts, "{packet:02x?}");
        let messages =
            prefilter.parts().iter().filter(|part| matches!(part.kind, PartKind::Nas(_)));
        let ours = Vec::from_iter(messages.map(|part| packet[part.octets.clone()].to_vec()));
        assert!(!ours.is_empty());
        assert_eq!(ours, stocks, "{packet:02x?}");
    }
}
