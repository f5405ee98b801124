//! Sequences of messages through the whole analysis.

#[path = "../tests/support/cipher.rs"]
mod cipher;

use super::sequence;
use cipher::{Subscriber, hex, s6a_answer};
use emergency_numbers::analysis::{
    Analysis, CapturePoint, Carrier, Establishment, Input, IpPacket, Message, Origin, Path, Radio,
    Settings, Subject, Verdict, View,
};
use emergency_numbers::codec::{Direction, Rat, System};
use emergency_numbers::plan::Plan;
use emergency_numbers::report::CallResult;
use emergency_numbers::security::KeyFile;

#[derive(Default)]
struct Run {
    analysis: Analysis,
    settings: Settings,
    origin: Origin,
}

impl Run {
    /// The verdict and its record as text. Spans index the message, and findings are one line each.
    fn judge(&mut self, kind: Input<'_>, message: Message<'_>) -> Option<(Verdict, String)> {
        self.origin.frame += 1;
        self.origin.time.0 += 4_000_000;
        let verdict =
            self.analysis.judge(&kind, message, &self.origin, &self.settings, &mut None)?;
        assert!(verdict.settles.is_none_or(|frame| frame.get() < self.origin.frame));
        let mut accept = None;
        let view = View::new(message, &verdict, &mut accept, &self.settings, self.analysis.calls());
        if let Subject::Call(call) = &verdict.subject {
            assert!(view.message.octets.get(call.span.range()).is_some());
        }
        let record = view.record(self.origin.frame, None);
        let mut findings = record.iter().flat_map(|record| &record.findings);
        assert!(findings.all(|finding| !finding.text.to_string().contains(char::is_control)));
        let text = format!("{record:?}");
        self.analysis.on_time(self.origin.time, &self.settings);
        for event in &verdict.call_events {
            let call = self.analysis.call_record(event.of.call);
            assert_eq!(call.result == CallResult::Connected, call.setup_time.is_some());
            assert!(
                call.steps.len() <= 20
                    && call
                        .steps
                        .iter()
                        .flat_map(|step| &step.remarks)
                        .all(|text| text.0.len() < 3100)
            );
        }
        Some((verdict, text))
    }
}

/// Any message of any kind. The first octet chooses the settings.
pub fn messages(input: &[u8]) {
    let [choice, input @ ..] = input else { return };
    let mut run = Run::default();
    (run.settings.single_ue, run.settings.null_decipher) = (choice & 7 == 7, [choice & 8 == 0; 2]);
    run.settings.choose_rules(usize::from(choice >> 4 & 1));
    run.settings.plan = Some(Plan::parse(b"mcc,mnc,list,number,services\n262,*,local,110,police"));
    run.origin.point = [CapturePoint::Network, CapturePoint::Radio, CapturePoint::Gsmtap]
        [usize::from(choice >> 5) % 3];

    for (how, octets) in sequence(input) {
        let (variant, is_cut) = (how >> 5 & 3, how >> 7 == 1);
        let system = if variant & 2 == 0 { System::Eps } else { System::FiveGs };
        let mut path = Path::default();
        (path.source.address[0], path.destination.address[0]) = (variant & 1, !variant & 1);
        run.origin.direction =
            [Direction::Uplink, Direction::Downlink, Direction::Unknown][usize::from(variant) % 3];
        run.origin.radio = Radio::BOTH[octets.len() % 5 / 4];
        let kind = match how & 0x1f {
            0 => Input::Carrier(Carrier::Ran(system, path)),
            1 => Input::Carrier(Carrier::F1ap(path)),
            2 => Input::Carrier(Carrier::Rua(path)),
            3 => Input::Carrier(Carrier::Sccp(path)),
            4 => Input::Carrier(Carrier::Bssgp { path, bvci: 2 }),
            5 => Input::Carrier(Carrier::Mac {
                system,
                ue_id: (how >> 7).into(),
                rnti: variant.into(),
            }),
            6 => Input::Carrier(Carrier::RrcRequest(system)),
            7 => Input::Carrier(Carrier::Gsmtap),
            8 => Input::CarrierEnd,
            9 => Input::SimCommand,
            10 => Input::SimResponse,
            11 => Input::CardReset,
            12 => Input::Diameter,
            13 => Input::Json,
            14 => Input::Sip { packet: [10, 0, 0, variant].into(), message: octets },
            15 => Input::Nas { system, wireshark_plaintext: octets.get(6..) },
            16 => Input::Gtpv2,
            17 => Input::TcpPayload(path),
            18 => Input::Sctp(path),
            19 => {
                if is_cut {
                    Input::Cut { may_hold_nas: true }
                } else {
                    Input::RadioSecured(Rat::Lte)
                }
            }
            20 => Input::CipheredEsp([10, 0, 0, variant].into()),
            21 => Input::SipPiece([10, 0, 0, variant].into()),
            22 => Input::RrcEstablishment(
                Rat::Lte,
                match variant {
                    0 => Establishment::Setup,
                    1 => Establishment::Reject,
                    _ => Establishment::Request { is_emergency: variant == 2 },
                },
            ),
            23..27 => Input::Nas { system, wireshark_plaintext: None },
            _ => Input::Legacy,
        };
        run.judge(kind, Message { octets, length: octets.len() + 9 * usize::from(is_cut) });
    }
}

/// S1AP and NGAP PDUs between four hosts. Any other message is taken as NAS, and then as SIP.
pub fn signalling(input: &[u8]) {
    let mut run = Run::default();
    (run.settings.show_ue, run.origin.point) = (true, CapturePoint::Network);
    for (how, octets) in sequence(input) {
        let message = Message::whole(octets);
        if how & 1 == 0 {
            let mut path = Path { tag: Some(u32::from(how >> 7)), ..Path::default() };
            (path.source.address[0], path.destination.address[0]) = (how >> 2 & 3, how >> 4 & 3);
            let system = if how & 2 == 0 { System::Eps } else { System::FiveGs };
            run.judge(Input::Carrier(Carrier::Ran(system, path)), message);
            continue;
        }
        let ue = run.judge(Input::nas(octets), message).and_then(|(verdict, _)| verdict.ue);
        assert!(ue.is_none_or(|ue| ue.number > 0));
        run.judge(Input::Sip { packet: IpPacket::default(), message: octets }, message);
    }
}

/// SIP messages of two calls between three hosts, whose further headers and bodies are the input.
pub fn sip(input: &[u8]) {
    const LINES: [&str; 16] = [
        "INVITE tel:115 SIP/2.0",
        "INVITE urn:service:sos.fire SIP/2.0\nContact: <sip:a>;+sip.instance=",
        "REGISTER sip:ims SIP/2.0\nContact: <sip:ue;sos>",
        "ACK sip:psap SIP/2.0",
        "CANCEL sip:psap SIP/2.0\nReason: RELEASE_CAUSE;cause=",
        "BYE sip:psap SIP/2.0\nReason: ",
        "SIP/2.0 380 Alternative Service",
        "SIP/2.0 200 OK\nP-Asserted-Identity: ",
        "SIP/2.0 200 OK\nP-Associated-URI: ",
        "SIP/2.0 401 Unauthorized\nWWW-Authenticate: ",
        "SIP/2.0 503 Service Unavailable\nWarning: ",
        "SIP/2.0 302 Moved\nContact: ",
        "SIP/2.0 183 Session Progress\nP-Early-Media: ",
        "SIP/2.0 403 Forbidden\nTo: <urn:service:sos>",
        "INVITE urn:service:test.sos SIP/2.0\nSession-ID: ",
        "SIP/2.0 ",
    ];
    let mut run = Run::default();
    for (how, rest) in sequence(input) {
        let [more, rest @ ..] = rest else { continue };
        let (line, begun) = LINES[usize::from(how & 15)]
            .split_once('\n')
            .unwrap_or((LINES[usize::from(how & 15)], ""));
        let vias = format!("Via: SIP/2.0/UDP ue;branch={}\n", more >> 4 & 1)
            .repeat(1 + usize::from(more >> 5 & 1));
        let method = if how & 0x10 != 0 { "REGISTER" } else { "INVITE" };
        let body = if how >> 7 == 1 { "\n\n<alternative-service><type>" } else { "" };
        let (call, sequence) = (how >> 5 & 1, how >> 6 & 1);
        let head = format!(
            "{line}\n{vias}i: {call}\nf: <sip:a@b>;tag={}\nCSeq: {sequence} {method}\n{begun}{body}",
            more >> 6
        );
        let octets = &[head.as_bytes(), rest].concat();
        let [source, destination] =
            [more & 3, more >> 2 & 3].map(|host| (host > 0).then(|| [10, 0, 0, host].into()));
        let packet = IpPacket { source, destination, ..IpPacket::default() };
        let is_piece = rest.first() == Some(&b'~');
        let input =
            if is_piece { Input::SipPiece(packet) } else { Input::Sip { packet, message: octets } };
        run.judge(input, Message::whole(octets));
    }
    run.analysis.give_up_on_pieces(None, &run.settings);
    run.analysis.take_calls_of_pieces().into_iter().for_each(|id| _ = run.analysis.call_record(id));
}

/// Two subscribers' security procedures in any order, around any plaintext. A deciphered accept is
/// what was sent, a damaged one is never verified, and no record has the key.
pub fn protected(input: &[u8]) {
    let [choice, input @ ..] = input else { return };
    let five_gs = choice & 1 == 1;
    let system = if five_gs { System::FiveGs } else { System::Eps };
    let nas = Input::Nas { system, wireshark_plaintext: None };
    let mut contexts = [0, 1].map(|ue| Subscriber(ue).authenticate(five_gs, 0));
    let file = match choice & 6 {
        0 => format!("kasme,kamf\n{0},{0}", hex(&contexts[0].root)),
        2 => Subscriber::key_file([1]),
        _ => Subscriber::key_file(0..3),
    };
    let mut run = Run::default();
    (run.settings.keys, run.origin.point) =
        (Some(KeyFile::parse(file.as_bytes())), CapturePoint::Network);
    // An accept that names the serving network.
    let accept = [0x07, 0x49, 0, 0x54, 6, 0, 0x62, 0xf2, 0x10, 0, 1];
    run.judge(
        Input::Nas { system: System::Eps, wireshark_plaintext: None },
        Message::whole(&accept),
    );

    for (how, octets) in sequence(input) {
        let (ue, downlink, parameter) = (how & 1, how & 2 == 0, how >> 5);
        let context = &mut contexts[usize::from(ue)];
        let mut path = Path::default();
        if downlink { &mut path.source } else { &mut path.destination }.port = 1;
        // The radio side's id, in a NAS transport or an initial UE message.
        let step = how >> 2 & 7;
        let [eps, ng] = [[0x0d, 0x2e], [0x0b, 0x04], [0x0c, 0x0f]][match downlink {
            false if step == 0 => 2,
            _ => usize::from(downlink),
        }];
        let (procedure, id) = if five_gs { (ng, 0x55) } else { (eps, 0x08) };
        let pdu = [0, procedure, 0x40, 9, 0, 0, 1, 0, id, 0, 2, 0, ue];
        run.judge(Input::Carrier(Carrier::Ran(system, path)), Message::whole(&pdu));

        let header_type = parameter % 4 + 1;
        let mut message = match step {
            0 => octets.to_vec(),
            1 => {
                *context = Subscriber(ue.into()).authenticate(five_gs, parameter);
                context.challenge()
            }
            2 => context.command_for([0x22, 0x21, 0x02, 0x11][usize::from(parameter % 4)]),
            3 => {
                let answer = s6a_answer(&context.rand, &context.autn, &context.root);
                run.judge(Input::Diameter, Message::whole(&answer));
                context.counts[usize::from(downlink)] += u32::from(parameter) * 200;
                continue;
            }
            _ => context.protect(header_type, downlink, octets),
        };
        if step == 4 {
            message[3] ^= 1;
        }
        let Some((verdict, record)) = run.judge(nas, Message::whole(&message)) else { continue };
        assert!(!record.contains(&hex(&context.root[..8])));
        if let (Subject::Accept(accepted), 4..) = (&verdict.subject, step) {
            assert!(step > 4 || !accepted.verified, "{}", hex(&message));
            assert!(
                verdict.plaintext.is_none_or(|plaintext| *plaintext.octets == *octets),
                "{}",
                hex(&message)
            );
        }
    }
}
