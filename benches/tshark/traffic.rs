//! The captures that are measured.

use std::fmt::Write;

use crate::support::Capture;

const ATTACH_ACCEPT: &str = "07 42 01 3e [00 62f210 0001] {5201c1 [09] [03 \"ims\"] [01 c0000202]}";
const LISTS: &str = "34 [ [01 11f0] [06 11f2] ] 7a { 00 [99f2] [e7f01c] }";

/// Whole HTTP connections of ten frames each, over Ethernet.
pub fn web(frames: usize) -> Capture {
    let request = "\"GET /index.html HTTP/1.1\\nHost: www.example\\nAccept: */*\\n\\n\"";
    let response = format!("\"HTTP/1.1 200 OK\\nContent-Length: 512\\n\\n{}\"", "x".repeat(512));
    let (syn, ack, fin, push) = (0x02, 0x10, 0x11, 0x18);
    // From the client or not, the flags, and the payload.
    let connection = [
        (true, syn, ""),
        (false, syn | ack, ""),
        (true, ack, ""),
        (true, push, request),
        (false, ack, ""),
        (false, push, &response),
        (true, ack, ""),
        (true, fin, ""),
        (false, fin, ""),
        (true, ack, ""),
    ];
    let mut source = String::new();
    for port in (50_000..).take(frames / connection.len()) {
        let mut sent = [0, 0];
        for (from_client, flags, payload) in connection {
            let (own, hosts, [from, to]) =
                if from_client { (0, "1>2", [port, 80]) } else { (1, "2>1", [80, port]) };
            let (sequence, acknowledged) = (sent[own], sent[1 - own]);
            let header = format!(
                "{from:04x} {to:04x} {sequence:08x} {acknowledged:08x} 50 {flags:02x} ffff 00000000"
            );
            writeln!(source, "frame ip 6 {hosts}\n{header} {payload}").unwrap();
            sent[own] += crate::support::assemble(payload).len() + usize::from(flags & 3 != 0);
        }
    }
    Capture::parse(&source)
}

/// Attach accepts with both lists, as exported PDUs.
pub fn accepts(frames: usize) -> Capture {
    let mut capture = Capture::parse(&format!(
        "frame nas-eps\n{ATTACH_ACCEPT} 50 [f6 62f210 800101 c0000001] {LISTS}"
    ));
    capture.frames = vec![capture.frames[0].clone(); frames];
    capture
}

/// Over S1AP, each UE's attach request with its IMSI and the accept with its GUTI. None leaves.
pub fn ues(count: usize) -> Capture {
    let mut source = String::new();
    for ue in 0..count {
        let id = format!("<80 {ue:06x}>");
        let request = format!("07 41 71 [091010 00 {ue:08}] [e0e0] {{0201d011}}");
        let accept = format!("{ATTACH_ACCEPT} 50 [f6 62f210 800101 {ue:08x}] {LISTS}");
        writeln!(source, "frame s1ap 2>1\n000c40 <000002 0008 00 {id} 001a 00 < <{request}> >>")
            .unwrap();
        writeln!(
            source,
            "frame s1ap 1>2\n000b40 <000003 0000 00 {id} 0008 00 {id} 001a 00 < <{accept}> >>"
        )
        .unwrap();
    }
    Capture::parse(&source)
}

/// One accept whose extended list has 65,535 octets of the smallest entries.
pub fn longest_list() -> Capture {
    Capture::parse(&format!(
        "frame nas-eps\n07 49 00 2f00 7a {{ 00 {} 02 11f2 00 0211f0 00 }}",
        "01f100".repeat(21_842)
    ))
}
