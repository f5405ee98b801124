//! The captures that are measured.

use std::fmt::{Display, Write};

use crate::support::Capture;
use crate::support::cipher::Subscriber;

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
    for port in 25_000..25_000 + frames / 10 {
        let mut sent = [0, 0];
        for (from_client, flags, payload) in connection {
            let (sender, hosts, [from, to]) =
                if from_client { (0, "1>2", [port, 80]) } else { (1, "2>1", [80, port]) };
            let (sequence, acknowledged) = (sent[sender], sent[1 - sender]);
            let header = format!(
                "{from:04x} {to:04x} {sequence:08x} {acknowledged:08x} 50 {flags:02x} ffff 00000000"
            );
            writeln!(source, "frame ip 6 {hosts}\n{header} {payload}").unwrap();
            sent[sender] += crate::support::assemble(payload).len() + usize::from(flags & 3 != 0);
        }
    }
    Capture::parse(&source)
}

pub fn attach_request(ue: usize) -> String {
    format!("07 41 71 [{}] [e0e0] {{0201d011}}", Subscriber(ue as u32).identity())
}

/// With both lists, and a GUTI and an address in 10.0.0.0/8 of the UE's own.
pub fn attach_accept(ue: usize) -> String {
    format!(
        "07 42 01 3e [00 62f210 0001] {{5201c1 [09] [03 \"ims\"] [01 0a{ue:06x}]}} \
         50 [f6 62f210 800101 {ue:08x}] {LISTS}"
    )
}

/// The frames of S1AP that carry a message.
pub fn initial(ue: usize, nas: &str) -> String {
    let tai = "0043 00 <00 62f210 0001>";
    format!("frame s1ap 2>1\n000c40 <000003 0008 00 <80 {ue:06x}> 001a 00 < <{nas}> > {tai}>\n")
}

pub fn uplink(ue: usize, nas: &str) -> String {
    transport("2>1\n000d40", ue, nas)
}

pub fn downlink(ue: usize, nas: &str) -> String {
    transport("1>2\n000b40", ue, nas)
}

fn transport(start: &str, ue: usize, nas: &str) -> String {
    let id = format!("<80 {ue:06x}>");
    format!("frame s1ap {start} <000003 0000 00 {id} 0008 00 {id} 001a 00 < <{nas}> >>\n")
}

/// Attach accepts with both lists, as exported PDUs.
pub fn accepts(frames: usize) -> Capture {
    let mut capture = Capture::parse(&format!("frame nas-eps\n{}", attach_accept(1)));
    capture.frames = vec![capture.frames[0].clone(); frames];
    capture
}

/// Over S1AP, each UE's attach request with its IMSI and the accept with its GUTI. None leaves.
pub fn ues(count: usize) -> Capture {
    Capture::parse(&String::from_iter((0..count).map(attach)))
}

/// SIB1 and SIB2 of one of many cells. They share 200 frequencies.
fn system_information(cell: usize) -> [(String, String); 2] {
    let sib1 = format!(
        "%0_1_101_0_000_1 262 %0 01 %1 0001 {cell:07x} %1_0_0_0_001010_110101_000010 \
         %00000_001_00001_0_0000_101_00000 %01_100"
    );
    let sib2 = format!("%0_0_0_0_00000_0_0000 %0_0_0 {}", "00".repeat(22));
    [sib1, sib2].map(|octets| (format!("lte-rrc sub=5 arfcn={}", cell % 200), octets))
}

fn gsmtap((kind, octets): &(impl Display, impl Display)) -> String {
    format!("frame gsmtap {kind}\n{octets}\n")
}

/// SIB1 and SIB2 of each of so many cells.
pub fn cells(count: usize) -> Capture {
    let messages = (0..count).flat_map(system_information);
    Capture::parse(&String::from_iter(messages.map(|message| gsmtap(&message))))
}

/// The system information of ten cells, over and over.
pub fn repeated_sibs(frames: usize) -> Capture {
    let mut capture = cells(10);
    capture.frames = capture.frames.iter().cycle().take(frames).cloned().collect();
    capture
}

/// A phone's LTE log as SCAT writes it: half is system information and paging, and each NAS message
/// is there twice, alone and within RRC. The phone moves to another cell every 400 frames.
pub fn phone_log(frames: usize) -> Capture {
    let (uplink, downlink) = ("lte-rrc uplink sub=3", "lte-rrc sub=1");
    let paging = ("lte-rrc sub=6", "400 02 c0000002 0");
    let measurement = (uplink, "%0_0001_0_000_0_0_0_00000_0101101_010100");
    let request = "07 48 03 [f6 62f210 800101 c0000001]";
    let accept = format!("07 49 00 54 [00 62f210 0001] {LISTS}");
    let update = [
        ("lte-nas uplink", request),
        ("lte-rrc uplink sub=2", "4 01 c0000001 6"),
        (uplink, &format!("%0_1001_0_00_0_00 [{request}]")),
        (downlink, &format!("%0_0001_00_0_00_0_00 [{accept}]")),
        ("lte-nas", &accept),
        measurement,
        measurement,
        (downlink, "%0_0101_00_0_00_000_01"),
    ];
    let update = String::from_iter(update.iter().map(gsmtap));
    let round = |index: usize| {
        let broadcasts =
            system_information(index / 25).map(|message| gsmtap(&message) + &gsmtap(&paging));
        update.clone() + &broadcasts.concat().repeat(2)
    };
    Capture::parse(&String::from_iter((0..frames / 16).map(round)))
}

/// The frames of `web` and one NAS message, which makes them all exported PDUs.
pub fn exported_web(frames: usize) -> Capture {
    let mut capture = web(frames);
    capture.frames.extend(accepts(1).frames);
    capture
}

/// Attach requests that nothing answers.
pub fn requests(count: usize) -> Capture {
    Capture::parse(&String::from_iter((0..count).map(|ue| initial(ue, &attach_request(ue)))))
}

fn attach(ue: usize) -> String {
    initial(ue, &attach_request(ue)) + &downlink(ue, &attach_accept(ue))
}

/// On Iu, each UE's connection from its GPRS attach request to its release.
pub fn iu(count: usize) -> Capture {
    let each = (0..count).map(|ue| {
        let (imsi, area) = (Subscriber(ue as u32).identity(), "62f210 0001 01");
        let request = format!("08 01 [e5e0] 71 0000 [{imsi}] {area} [1433]");
        let accept = format!("08 02 01 5e 44 {area} 18 [f4 c0{ue:06x}] 34 [ [01 11f0] [06 11f2] ]");
        let [radio, core] = [ue, ue | 1 << 23].map(|reference| format!("{reference:06x}"));
        format!(
            "frame sccp 2>1
             01 {radio} 02 02 04 [42 8e] 0f [001340 <000001 0010 40 < <{request}> >>] 00
             frame sccp 1>2\n 02 {radio} {core} 02 00
             frame sccp 1>2\n 06 {radio} 00 01 [001440 <000001 0010 40 < <{accept}> >>]
             frame sccp 1>2\n 04 {radio} {core} 00 00
             frame sccp 2>1\n 05 {core} {radio}\n"
        )
    });
    Capture::parse(&String::from_iter(each))
}

/// An IP packet from the UE's address, in GTP-U.
fn in_gtp(ue: usize, protocol: u8, payload: &str) -> String {
    let length = crate::support::assemble(payload).len() + 20;
    let ip = format!("4500 {length:04x} 00000000 40{protocol:02x} 0000 0a{ue:06x} c0000209");
    format!("frame udp 2152 2>1\n30ff {length:04x} {ue:08x} {ip} {payload}\n")
}

fn from_ue(ue: usize, port: u16, payload: &str) -> String {
    let length = crate::support::assemble(payload).len() + 8;
    in_gtp(ue, 17, &format!("{port:04x} {port:04x} {length:04x} 0000 {payload}"))
}

fn sip_headers(ue: usize) -> String {
    format!("Via: SIP/2.0/UDP ue.example;branch=z9hG4bK{ue}\\nCall-ID: {ue}\\nCSeq: 1 INVITE")
}

fn invite(ue: usize, number: &str) -> String {
    from_ue(ue, 5060, &format!("\"INVITE tel:{number} SIP/2.0\\n{}\\n\\n\"", sip_headers(ue)))
}

/// Each UE attaches. Then each dials 110 as a normal call, and is redirected.
pub fn calls(count: usize) -> Capture {
    let body =
        "<ims-3gpp><alternative-service><type>emergency</type></alternative-service></ims-3gpp>";
    let call = |ue| {
        let answer =
            format!("\"SIP/2.0 380 Alternative Service\\n{}\\n\\n{body}\"", sip_headers(ue));
        invite(ue, "110") + &format!("frame udp 5060 9>2\n{answer}\n")
    };
    Capture::parse(&String::from_iter((0..count).map(attach).chain((0..count).map(call))))
}

/// Of each 40 frames, two are an attach on S1AP. The others are that UE's UDP and TCP in GTP-U.
pub fn user_plane(frames: usize) -> Capture {
    let each = (0..frames / 40).map(|ue| {
        let voice = from_ue(ue, 40_000, &"80".repeat(60)).repeat(19);
        let segments = (0..19).map(|index| {
            let header = format!("9c43 01bb {:08x} 00000001 5018 ffff 00000000", 1 + index * 205);
            in_gtp(ue, 6, &format!("{header} 170303 {{{}}}", "97".repeat(200)))
        });
        attach(ue) + &voice + &String::from_iter(segments)
    });
    Capture::parse(&String::from_iter(each))
}

/// One accept whose extended list has 65,535 octets of the smallest entries.
pub fn longest_list() -> Capture {
    Capture::parse(&format!(
        "frame nas-eps\n07 49 00 2f00 7a {{ 00 {} 02 11f2 00 0211f0 00 }}",
        "01f100".repeat(21_842)
    ))
}
