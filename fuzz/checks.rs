//! What each fuzz target does with its input. The property tests run the same on seeded input.

#[path = "../src/bin/emerg-check/hex/paste/mod.rs"]
#[expect(unused_imports, reason = "the program uses more of it")]
mod paste;
#[path = "sequences.rs"]
mod sequences;

use std::io::{Cursor, Write};

use emergency_numbers::analysis::GsmtapType;
use emergency_numbers::codec::list::{Layout, List, ListKind};
use emergency_numbers::codec::{Accept, AcceptKind, Dialect, FindingKind, Findings};
use emergency_numbers::codec::{Plmn, Span};
use emergency_numbers::plan::Plan;
use emergency_numbers::prefilter::{IpProtocol, Link, Need, Ports, Prefilter};
use emergency_numbers::security::KeyFile;
use emergency_numbers::ue::Card;
pub use sequences::{messages, protected, signalling, sip};
use zip::write::SimpleFileOptions;

/// Spans index the input, and text can be formatted.
fn check(input: &[u8], spans: impl IntoIterator<Item = Option<Span>>, findings: &Findings) {
    for span in spans.into_iter().flatten().chain(findings.iter().map(|finding| finding.span)) {
        assert!(input.get(span.range()).is_some(), "{span:?} is outside the input");
    }
    assert!(findings.iter().all(|finding| !finding.to_string().contains(char::is_control)));
}

fn check_list(input: &[u8], list: &List<'_>) {
    let entries = list.entries.iter().flat_map(|entry| {
        let parts =
            [entry.number.map(|number| number.span), entry.sub_services.map(|text| text.span)];
        parts.into_iter().chain([Some(entry.span), Some(entry.length.span)])
    });
    check(input, entries.chain([Some(list.span), Some(list.length.span)]), &list.findings);
    let listed = list.listed().filter(|listed| !listed.to_string().is_empty()).count();
    assert!(
        !list.is_valid() || listed == list.entries_read().len() && listed > 0,
        "a valid list is whole"
    );
    assert_ne!(list.suggested_layout(), Some(list.layout));
}

fn kinds(accept: &Accept<'_>) -> Vec<FindingKind> {
    accept
        .lists
        .iter()
        .flat_map(|list| list.findings.kinds())
        .chain(accept.findings.kinds())
        .collect()
}

/// Two octets choose the message, the layout and a snap length; the rest is the message's body.
pub fn accept(input: &[u8]) {
    let [choice, kept, body @ ..] = input else { return };
    let kind = AcceptKind::ALL[usize::from(choice & 7) % 6];
    let dialect = Dialect {
        extended_layout: [Layout::Extended, Layout::DraftCseu, Layout::DraftPlain]
            [usize::from(choice >> 3 & 3) % 3],
        extended_iei: if choice & 0x20 == 0 { 0x7a } else { 0x35 },
        country_specific_iei: (choice & 0x40 != 0).then_some(0x36),
    };
    let message = [kind.header(), body].concat();
    let captured = &message[..message.len().min(usize::from(*kept))];
    let whole = Accept::decode(kind, &message, &dialect);
    let cut = Accept::decode_captured(kind, captured, message.len(), &dialect);
    for (input, accept) in [(&message[..], &whole), (captured, &cut)] {
        check(input, [accept.plmn.map(|plmn| plmn.span)], &accept.findings);
        accept.lists.iter().for_each(|list| check_list(input, list));
    }
    if kinds(&whole).is_empty() {
        assert!(
            kinds(&cut).iter().all(|&kind| kind == FindingKind::CaptureTruncated),
            "a cut made a fault"
        );
    }
    for layout in [Layout::Local, Layout::CountrySpecific, dialect.extended_layout] {
        check_list(body, &List::decode(layout, body));
    }
}

/// The input as a sequence of messages, each after an octet that says how to take it and its length.
fn sequence(mut input: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    std::iter::from_fn(move || {
        let [how, length, rest @ ..] = input else { return None };
        let message;
        (message, input) = rest.split_at(rest.len().min(usize::from(*length)));
        Some((*how, message))
    })
}

pub fn apdus(input: &[u8]) {
    let mut card = Card::default();
    card.command(&[0x00, 0xa4, 0x00, 0x04, 0x02, 0x6f, 0xb7, 0x90, 0x00]);
    for (how, apdu) in sequence(input) {
        let access = match how % 4 {
            0 => card.response(apdu),
            1 => card.cut((how & 4 == 0).then_some(apdu)).then_some(None).flatten(),
            _ => card.command(apdu),
        };
        let Some(access) = access else { continue };
        assert!(apdu.get(access.span.range()).is_some());
        for code in access.codes() {
            check(
                &access.data,
                [Some(code.span), code.alpha.map(|alpha| alpha.span)],
                &code.findings,
            );
        }
    }
    assert!(card.sim().codes().all(|code| (1..=6).contains(&code.number.len())));
}

pub fn plan(input: &[u8]) {
    match Plan::parse(input) {
        Ok(plan) => {
            let list = List::decode(Layout::Local, &[0x03, 0x01, 0x11, 0xf0]);
            let expected = Plmn::parse("262-01")
                .and_then(|plmn| plan.expected_of(plmn.into(), ListKind::Local));
            let deviations =
                expected.iter().flat_map(|rows| [rows.compare(&list), vec![rows.missing_list()]]);
            assert!(deviations.flatten().all(|each| !each.to_string().contains(char::is_control)));
        }
        Err(error) => {
            assert!(error.line.is_none_or(|line| (1..=input.len() + 1).contains(&line)), "{error}");
            assert!(!error.to_string().contains(char::is_control));
        }
    }
}

/// An error gives a line of the file, and nothing in it could be part of a key.
pub fn keys(input: &[u8]) {
    let Err(error) = KeyFile::parse(input) else { return };
    assert!(error.line.is_none_or(|line| (1..=input.len() + 1).contains(&line)), "{error}");
    let text = error.to_string();
    assert!(!text.contains(char::is_control));
    assert!(text.split(|next: char| !next.is_ascii_hexdigit()).all(|run| run.len() < 6), "{text}");
}

/// Any text. No more octets come out than it has room for.
pub fn paste(input: &[u8]) {
    let text = &String::from_utf8_lossy(input);
    let read = paste::read(text, &Dialect::default());
    let octets = read.messages.iter().map(|message| message.octets.len());
    assert!(octets.clone().all(|count| count > 0) && octets.sum::<usize>() <= text.len());
    assert!(read.unread.iter().all(|unread| unread.line > 0 && unread.column > 0));
    assert!(
        read.modem
            .lists
            .iter()
            .flat_map(|answer| answer.ies())
            .all(|ies| ies.len() <= 2 * text.len())
    );
}

/// Any XML as the parts of a workbook, and any octets as its archive.
pub fn workbook(input: &[u8]) {
    const RELATIONS: &[u8] = b"<Relationship Id='a' Type='worksheet' Target='a'/>
        <Relationship Type='sharedStrings' Target='a'/><Relationship Type='styles' Target='a'/>";
    let xlsx = [
        ("xl/_rels/workbook.xml.rels", RELATIONS),
        ("xl/workbook.xml", b"<sheet name='a' id='a'/>"),
        ("xl/a", input),
    ];
    for parts in [&xlsx[..], &[("content.xml", input)]] {
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        let stored =
            SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        for (name, contents) in parts {
            zip.start_file(*name, stored).unwrap();
            zip.write_all(contents).unwrap();
        }
        let error = Plan::parse(zip.finish().unwrap().get_ref()).err();
        assert!(error.is_none_or(|error| !error.to_string().contains(char::is_control)));
    }
    plan(&[b"PK\x03\x04", input].concat());
}

/// Raw frames. What a prefilter has seen before never lets a frame off that a new one would not, and the
/// parts that it reads lie within their frame, in wire order.
pub fn prefilter(input: &[u8]) {
    let new = || {
        let mut ports = Ports::default();
        for (port, protocol) in [(2152, "gtp"), (4789, "vxlan"), (4729, "gsmtap")] {
            ports.assign(IpProtocol::Udp, port, protocol);
        }
        ports.assign_sctp_protocol(18, "s1ap");
        ports.assign_sctp_protocol(60, "ngap");
        Prefilter::new(ports)
    };
    let check = |prefilter: &mut Prefilter, link, frame: &[u8]| {
        let need = prefilter.classify(link, frame);
        if need == Need::Parts {
            assert!(prefilter.parts().is_sorted_by_key(|part| part.octets.start));
            assert!(prefilter.parts().iter().all(|part| frame.get(part.octets.clone()).is_some()));
        }
        need
    };
    let mut used = new();
    for (how, frame) in sequence(input) {
        // The last four lead straight to a reader of PDUs or packets.
        let exported = |name: &[u8]| [b"\0\x0c\0\x04", name, &[0; 4], frame].concat();
        let (link, frame) = match how & 15 {
            0 | 1 => (Link::Ip, frame.to_vec()),
            2 | 3 => (Link::Ethernet, frame.to_vec()),
            4 => (Link::Cooked, frame.to_vec()),
            5 => (Link::Cooked2, frame.to_vec()),
            6 => (Link::Loopback, frame.to_vec()),
            7 => (Link::Exported, frame.to_vec()),
            8..=10 => (Link::Exported, exported(b"s1ap")),
            11 | 12 => (Link::Exported, exported(b"ngap")),
            13 => {
                let _ = GsmtapType::if_it_may_hold_nas(frame);
                let [high, low] = (frame.len() as u16).wrapping_add(8).to_be_bytes();
                let udp = [0x12, 0x79, 0x12, 0x79, high, low, 0, 0];
                (
                    Link::Ip,
                    [&[0x45, 0, 0, 0, 0, 0, 0, 0, 64, 17][..], &[0; 10], &udp, frame].concat(),
                )
            }
            _ => (Link::Ip, [&[0x45, 0, 0, 0, 0, 0, 0, 0, 64, 132][..], &[0; 10], frame].concat()),
        };
        assert!(check(&mut used, link, &frame) >= check(&mut new(), link, &frame));
        if how >> 7 == 1 {
            used.watch(link, &frame, Need::Tree);
        }
    }
}
