//! A capture that is judged as it is written.

use std::collections::BTreeSet;
use std::fmt::Display;

use super::octets::assemble;
use crate::analysis::{
    Analysis, CallId, CapturePoint, Carrier, Input, IpPacket, Message, Origin, Settings, Subject,
    Target, Verdict, View,
};
use crate::analysis::{CallEvent, EventKind};
use crate::codec::carriers::path::{Endpoint, Path};
use crate::codec::list::ListKind;
use crate::codec::{Direction, System};
use crate::report::{CallRecord, Gap, Record, Timestamp};

/// A connection, by the id that the radio side has for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    S1(u8),
    Ng(u8),
    /// NGAP from an N3IWF.
    WiFi(u8),
    F1(u8),
    Iuh(u8),
    Iu(u8),
    A(u8),
    /// By its TLLI.
    Gb(u32),
    Mac(System, u8),
    /// A handset's own log.
    Log,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    Open,
    Up,
    Down,
    Release,
}

/// What the verdict on a message says.
#[derive(Debug, Default)]
pub struct Seen {
    pub ue: Option<u32>,
    pub imsi: Option<String>,
    /// What became of the local and of the extended list.
    pub actions: [&'static str; 2],
    /// The numbers that the UE holds afterwards.
    pub held: Vec<String>,
    /// Where a dialled number is known from, or the numbers that fit an emergency call.
    pub explained_by: Vec<String>,
    pub copy_of: Option<u32>,
    pub record: Option<Record>,
    /// The events that change a try, each with what that try asks for.
    pub events: Vec<(CallEvent, String)>,
}

impl Seen {
    pub fn record(&self) -> &Record {
        self.record.as_ref().expect("the message has a record")
    }

    pub fn findings(&self) -> Vec<&str> {
        self.record
            .iter()
            .flat_map(|record| &record.findings)
            .map(|finding| finding.kind.name())
            .collect()
    }

    /// The value of `emerg.ciphered`.
    pub fn ciphered(&self) -> Option<&str> {
        self.record.as_ref()?.ciphered.as_deref()
    }
}

#[derive(Default)]
pub struct Lab {
    analysis: Analysis,
    pub settings: Settings,
    origin: Origin,
    calls: BTreeSet<CallId>,
    /// What the core adds to the radio side's id to make its own.
    pub core_offset: u16,
    /// How many octets the snap length takes from the end of each message.
    pub cut: usize,
    /// Whether each packet is captured twice.
    pub doubles: bool,
}

pub fn path(direction: Direction) -> Path {
    let [radio, core] = [2, 1].map(|host| Endpoint { address: [host; 16], port: 1 });
    let (source, destination) =
        if direction == Direction::Uplink { (radio, core) } else { (core, radio) };
    Path { source, destination, tag: None }
}

impl Lab {
    /// The first message of a connection.
    pub fn open(&mut self, link: Link, nas: impl Display) -> Seen {
        self.send(link, Step::Open, &nas.to_string())
    }

    pub fn up(&mut self, link: Link, nas: impl Display) -> Seen {
        self.send(link, Step::Up, &nas.to_string())
    }

    pub fn down(&mut self, link: Link, nas: impl Display) -> Seen {
        self.send(link, Step::Down, &nas.to_string())
    }

    /// The gaps that a reader is told of.
    pub fn gaps(&self) -> Vec<Gap> {
        self.analysis.open_gaps().gaps().copied().filter(Gap::is_reported).collect()
    }

    pub fn release(&mut self, link: Link) {
        self.send(link, Step::Release, "");
    }

    /// A PDU of the core that carries no message.
    pub fn pdu(&mut self, system: System, direction: Direction, text: &str) {
        self.feed(Input::Carrier(Carrier::Ran(system, path(direction))), &assemble(text));
        self.feed(Input::CarrierEnd, &[]);
    }

    /// A request with these further headers, from 10.0.0.`host`.
    pub fn sip(&mut self, host: u8, line: &str, headers: &str) -> Seen {
        self.origin.frame += 1;
        let call = self.origin.frame;
        let request = format!(
            "{line} SIP/2.0\r\n{headers}Via: SIP/2.0/UDP 10.0.0.{host}\r\nCall-ID: {call}\r\n\r\n"
        );
        self.feed_sip([10, 0, 0, host].into(), &request)
    }

    /// Any SIP message, in a frame of its own.
    pub fn sip_message(&mut self, packet: IpPacket, message: &str) -> Seen {
        self.origin.frame += 1;
        self.feed_sip(packet, message)
    }

    fn feed_sip(&mut self, packet: IpPacket, message: &str) -> Seen {
        self.feed(Input::Sip { packet, message: message.as_bytes() }, message.as_bytes())
    }

    pub fn feed(&mut self, kind: Input<'_>, octets: &[u8]) -> Seen {
        let cut = if matches!(kind, Input::Legacy | Input::Nas { .. }) { self.cut } else { 0 };
        let kept = &octets[..octets.len().saturating_sub(cut)];
        let (message, mut accept) = (Message { octets: kept, length: octets.len() }, None);
        let verdict = self.analysis.judge(&kind, message, &self.origin, &self.settings, &mut None);
        let Some(verdict) = verdict else { return Seen::default() };
        let view = View::new(message, &verdict, &mut accept, &self.settings, self.analysis.calls());
        self.calls.extend(verdict.call_events.iter().map(|event| event.of.call));
        let events = verdict.call_events.iter().filter(|event| event.kind != EventKind::Belongs);
        let events = events
            .map(|&event| (event, self.analysis.calls()[event.of].asked.to_string()))
            .collect();
        Seen { record: view.record(self.origin.frame, None), events, ..seen(&verdict) }
    }

    /// A frame of other traffic, so much later.
    pub fn wait(&mut self, seconds: f64) {
        self.origin.time =
            Timestamp(self.origin.time.0.saturating_add_signed((seconds * 1e6) as i64));
        self.analysis.on_time(self.origin.time, &self.settings);
        self.calls.extend(self.analysis.take_calls_of_pieces());
    }

    pub fn calls(&mut self) -> Vec<CallRecord> {
        self.calls.iter().map(|&id| self.analysis.call_record(id)).collect()
    }

    pub fn frame(&self) -> u32 {
        self.origin.frame
    }

    /// Goes on in a new file.
    pub fn split(&mut self) {
        (self.analysis, self.calls) = Default::default();
    }

    fn send(&mut self, link: Link, step: Step, nas: &str) -> Seen {
        self.wait(0.5);
        let seen = self.send_once(link, step, nas);
        if self.doubles {
            assert!(self.send_once(link, step, nas).record.is_none());
        }
        seen
    }

    fn send_once(&mut self, link: Link, step: Step, nas: &str) -> Seen {
        let direction = if step == Step::Down { Direction::Downlink } else { Direction::Uplink };
        let side = match link {
            Link::Log => CapturePoint::Gsmtap,
            Link::Mac(..) => CapturePoint::Radio,
            _ => CapturePoint::Network,
        };
        self.origin =
            Origin { frame: self.origin.frame + 1, point: side, direction, ..self.origin };
        let (carrier, pdu) = self.carrier(link, step, path(direction));
        self.feed(Input::Datagram(path(direction)), &assemble(&format!("{pdu} {nas}")));
        self.feed(Input::Carrier(carrier), &assemble(&pdu));
        let octets = assemble(nas);
        let seen = if octets.is_empty() {
            Seen::default()
        } else {
            self.feed(Input::nas(&octets), &octets)
        };
        self.feed(Input::CarrierEnd, &[]);
        if let (Link::Iu(id) | Link::A(id), Step::Open) = (link, step) {
            let confirm = format!("02 {} {:06x} 02 00", reference(link), self.core_id(id));
            self.feed(
                Input::Carrier(Carrier::Sccp(path(Direction::Downlink))),
                &assemble(&confirm),
            );
            self.feed(Input::CarrierEnd, &[]);
        }
        seen
    }

    fn core_id(&self, id: u8) -> u16 {
        0x1000 + self.core_offset + u16::from(id)
    }

    /// The PDU around a message, without the message.
    fn carrier(&self, link: Link, step: Step, path: Path) -> (Carrier, String) {
        let by_step = |choices: [&str; 4]| choices[step as usize].to_string();
        // A procedure, and the IEs for the core's id and the radio side's.
        let with_ids = |procedure: String, [core, radio]: [&str; 2], id: u8, more: &str| {
            let core = format!(
                "{core} 00 <{} {:04x}>",
                if core == "000a" { 20 } else { 40 },
                self.core_id(id)
            );
            let core = if step == Step::Open { "" } else { &core };
            let count = 1 + usize::from(!core.is_empty()) + usize::from(!more.is_empty());
            format!("{procedure} <0000 {count:02x} {core} {radio} 00 <00 {id:02x}> {more}>")
        };
        match link {
            Link::S1(id) => {
                let procedure = by_step(["000c40", "000d40", "000b40", "201700"]);
                (Carrier::Ran(System::Eps, path), with_ids(procedure, ["0000", "0008"], id, ""))
            }
            Link::Ng(id) | Link::WiFi(id) => {
                let procedure = by_step(["000f40", "002e40", "000440", "202900"]);
                let location = match (link, step) {
                    (_, Step::Down | Step::Release) => "",
                    (Link::WiFi(_), _) => "0079 00 <80 f8 c0000209 01f4>",
                    _ => "0079 00 <40 62f210 0000000100 62f210 000001>",
                };
                let pdu = with_ids(procedure, ["000a", "0055"], id, location);
                (Carrier::Ran(System::FiveGs, path), pdu)
            }
            Link::F1(id) => {
                let procedure = by_step(["000b40", "000d40", "000c40", "400600"]);
                (Carrier::F1ap(path), with_ids(procedure, ["0028", "0029"], id, ""))
            }
            Link::Iuh(id) => {
                let procedure = by_step(["000140", "000240", "000240", "000340"]);
                let pdu = format!("{procedure} <000002 0007 00 <00> 0003 00 <{id:06x}>>");
                (Carrier::Rua(path), pdu)
            }
            Link::Iu(id) | Link::A(id) => {
                let (radio, core) = (reference(link), self.core_id(id));
                let pdu = match step {
                    Step::Open => format!("01 {radio} 02 02 00 [42 8e]"),
                    Step::Up => format!("06 {core:06x} 00 01 [00]"),
                    Step::Down => format!("06 {radio} 00 01 [00]"),
                    Step::Release => format!("05 {core:06x} {radio}"),
                };
                (Carrier::Sccp(path), pdu)
            }
            Link::Gb(tlli) => {
                let pdu = match step {
                    Step::Down => format!("00 {tlli:08x} 000000"),
                    _ => format!("01 {tlli:08x} 000000 08 88 62f210 0001 01 0001"),
                };
                (Carrier::Bssgp { path, bvci: 2 }, pdu)
            }
            Link::Mac(system, id) => {
                (Carrier::Mac { system, ue_id: 0, rnti: 70 + u16::from(id) }, String::new())
            }
            Link::Log => (Carrier::Gsmtap, String::new()),
        }
    }
}

/// The radio side's local reference in SCCP.
fn reference(link: Link) -> String {
    match link {
        Link::Iu(id) => format!("0100{id:02x}"),
        Link::A(id) => format!("0200{id:02x}"),
        _ => unreachable!("only these run over SCCP"),
    }
}

fn seen(verdict: &Verdict) -> Seen {
    let mut seen = Seen::default();
    let (who, mut holdings) = (verdict.ue, None);
    match &verdict.subject {
        Subject::Accept(accepted) => holdings = accepted.stored.as_ref(),
        Subject::SwitchOff(after) => holdings = Some(after),
        Subject::Copy(frame) => seen.copy_of = Some(*frame),
        Subject::Call(call) => {
            seen.explained_by = match &call.target {
                Target::Number { sources, .. } => {
                    sources.iter().map(|source| source.name().into()).collect()
                }
                Target::Prioritised { .. } => Vec::new(),
                Target::Services { candidates, .. } => {
                    candidates.iter().map(|number| number.to_string()).collect()
                }
            };
        }
        _ => {}
    }
    if let Some(holdings) = holdings {
        let changes = [ListKind::Local, ListKind::Extended].map(|kind| &holdings[kind]);
        let lists = changes.iter().filter_map(|change| change.held.as_ref());
        let entries = lists.flat_map(|(numbers, _)| numbers.entries());
        seen.held = entries.map(|entry| entry.number.to_string()).collect();
        seen.actions = changes.map(|change| change.reason.action().name());
    }
    let imsi = who.and_then(|who| Some(who.imsi?.to_string()));
    Seen { ue: who.map(|who| who.number), imsi, ..seen }
}
