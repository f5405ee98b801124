//! Calls through random chains of proxies and border controllers, seen from each hop and from all.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::lab::Lab;
use crate::analysis::{Input, IpPacket};
use crate::report::CallResult::{self, Abandoned, Connected, Failed};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Node {
    Proxy,
    /// It hides the Vias, and counts its own CSeqs.
    Border,
    /// It also masks the Call-ID, and keeps only this correlation id.
    Masking(CorrelationId),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum CorrelationId {
    FromTag,
    SessionId,
    Icid,
    Origin,
}

/// What a request meets at the far end, before the last one.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Retry {
    Challenge,
    Redirect,
    /// The caller tries again under the same Call-ID, or under a new one.
    Failover,
    Redial,
    /// The last node tries another server, and those before it see nothing of that.
    InnerFailover,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Ending {
    Answer,
    Rejection,
    Cancel,
    Silence,
}

#[derive(Clone, Debug)]
struct Call {
    retries: Vec<Retry>,
    ending: Ending,
    /// Whether its caller has the address that several callers share.
    is_behind_nat: bool,
}

struct Frame {
    call: usize,
    hop: usize,
    is_request: bool,
    /// It shows the caller that the call is answered, or that the caller knows so.
    shows_the_answer: bool,
    /// Its last segment is lost.
    is_piece: bool,
    packet: IpPacket,
    text: String,
}

/// Writes one call's frames.
struct Player<'c> {
    chain: &'c [Node],
    call: usize,
    is_behind_nat: bool,
    call_id: usize,
    sequence: usize,
    branch: usize,
    uri: &'static str,
    frames: Vec<Frame>,
}

impl Player<'_> {
    fn hops(&self) -> std::ops::Range<usize> {
        0..self.chain.len() + 1
    }

    fn host(&self, hop: usize) -> [u8; 4] {
        if hop == 0 {
            [10, 1, 0, if self.is_behind_nat { 200 } else { self.call as u8 }]
        } else {
            [10, 2, 0, hop as u8]
        }
    }

    fn send(&mut self, hop: usize, line: &str, method: &str, more: &str) {
        let (before, call, is_request) = (&self.chain[..hop], self.call, !line.starts_with("SIP/"));
        // Each masking node changes all ids but one.
        let renamed = |kept: Option<CorrelationId>| {
            before
                .iter()
                .filter(|node| matches!(node, Node::Masking(correlation_id) if Some(*correlation_id) != kept))
                .count()
        };
        let value_of =
            |correlation_id| format!("{call}x{}x{}", self.call_id, renamed(Some(correlation_id)));
        let hidden =
            before.iter().rposition(|node| *node != Node::Proxy).map_or(0, |index| index + 1);
        let vias = (hidden..=hop).rev().map(|node| {
            format!("Via: SIP/2.0/UDP n{node};branch={call}x{}x{node}\r\n", self.branch)
        });
        let to_tag = if method == "BYE" || line.starts_with("ACK") { ";tag=t" } else { "" };
        let mut text = format!(
            "{line}\r\n{}Call-ID: {call}x{}x{}\r\nCSeq: {} {method}\r\nFrom: <sip:user{call}@a>;tag={}\r\n\
             To: <urn:service:sos>{to_tag}\r\nSession-ID: 1{}\r\nP-Charging-Vector: icid-value=1{}\r\n{more}\
             Contact: <sip:a>;+sip.instance={call}\r\n\r\n",
            String::from_iter(vias),
            self.call_id,
            renamed(None),
            self.sequence + 100 * hidden,
            value_of(CorrelationId::FromTag),
            value_of(CorrelationId::SessionId),
            value_of(CorrelationId::Icid),
        );
        if line.starts_with("INVITE") {
            text += &format!("v=0\r\no=- {} 1 IN IP4 a\r\n", value_of(CorrelationId::Origin));
        }
        let ends = [self.host(hop), self.host(hop + 1)].map(|host| Some(host.into()));
        let [source, destination] = if is_request { ends } else { [ends[1], ends[0]] };
        let packet = IpPacket { source, destination, ..IpPacket::default() };
        let shows_the_answer = line.contains(" 200 ") && method == "INVITE";
        self.frames.push(Frame {
            call,
            hop,
            is_request,
            shows_the_answer,
            is_piece: false,
            packet,
            text,
        });
    }

    fn request(&mut self, method: &str) {
        for hop in self.hops() {
            self.send(hop, &format!("{method} {} SIP/2.0", self.uri), method, "");
        }
    }

    fn answer(&mut self, status: u16, method: &str, more: &str) {
        for hop in self.hops().rev() {
            self.send(hop, &format!("SIP/2.0 {status} x"), method, more);
        }
        if status >= 200 && method == "INVITE" {
            self.request("ACK");
        }
    }

    fn play(mut self, call: &Call) -> Vec<Frame> {
        self.request("INVITE");
        for retry in &call.retries {
            let last = self.chain.len();
            match retry {
                Retry::InnerFailover if last == 0 => continue,
                Retry::InnerFailover => self.send(last, "SIP/2.0 503 x", "INVITE", ""),
                Retry::Challenge => self.answer(407, "INVITE", ""),
                Retry::Redirect => self.answer(302, "INVITE", "Contact: <sip:psap@b>\r\n"),
                Retry::Failover | Retry::Redial => self.answer(503, "INVITE", ""),
            }
            if *retry == Retry::InnerFailover {
                self.branch += 1000;
                self.send(last, &format!("INVITE {} SIP/2.0", self.uri), "INVITE", "");
                self.send(last, "SIP/2.0 500 x", "INVITE", "");
                self.branch -= 1000;
                continue;
            }
            self.branch += 1;
            self.sequence += usize::from(*retry != Retry::Failover);
            self.call_id += usize::from(*retry == Retry::Redial);
            self.uri = if *retry == Retry::Redirect { "sip:psap@b" } else { "urn:service:sos" };
            self.request("INVITE");
        }
        match call.ending {
            Ending::Silence => self.request("INVITE"),
            Ending::Rejection => self.answer(504, "INVITE", ""),
            Ending::Cancel => {
                self.answer(180, "INVITE", "");
                self.request("CANCEL");
                self.answer(200, "CANCEL", "");
                self.answer(487, "INVITE", "");
            }
            Ending::Answer => {
                self.answer(180, "INVITE", "");
                self.answer(200, "INVITE", "");
                self.sequence += 1;
                self.request("BYE");
                self.answer(200, "BYE", "");
            }
        }
        self.frames
    }
}

/// The calls take turns, a frame each.
fn capture(chain: &[Node], calls: &[Call]) -> Vec<Frame> {
    let played = calls.iter().enumerate().flat_map(|(index, call)| {
        let player = Player {
            chain,
            call: index,
            is_behind_nat: call.is_behind_nat,
            call_id: 0,
            sequence: 1,
            branch: 0,
            uri: "urn:service:sos",
            frames: Vec::new(),
        };
        player.play(call).into_iter().enumerate()
    });
    let mut frames = Vec::from_iter(played);
    frames.sort_by_key(|&(turn, _)| turn);
    frames.into_iter().map(|(_, frame)| frame).collect()
}

/// The results of each caller's records.
fn results<'f>(frames: impl Iterator<Item = &'f Frame>, callers: usize) -> Vec<Vec<CallResult>> {
    let mut lab = Lab::default();
    for frame in frames {
        lab.wait(0.11);
        match frame.is_piece {
            true => lab.feed(Input::SipPiece(frame.packet), frame.text.trim_end().as_bytes()),
            false => lab.sip_message(frame.packet, &frame.text),
        };
    }
    lab.wait(60.0);
    let records = lab.calls();
    let of = |caller| {
        records.iter().filter(move |record| {
            record.user == Some(crate::report::Identity(format!("user{caller}")))
        })
    };
    (0..callers).map(|caller| of(caller).map(|record| record.result).collect()).collect()
}

fn expected(call: &Call) -> CallResult {
    match call.ending {
        Ending::Answer => Connected,
        Ending::Cancel => Abandoned,
        Ending::Rejection | Ending::Silence => Failed,
    }
}

fn chains() -> impl Strategy<Value = Vec<Node>> {
    let correlation_ids = prop::sample::select(
        &[
            CorrelationId::FromTag,
            CorrelationId::SessionId,
            CorrelationId::Icid,
            CorrelationId::Origin,
        ][..],
    );
    prop::collection::vec(
        prop_oneof![Just(Node::Proxy), Just(Node::Border), correlation_ids.prop_map(Node::Masking)],
        0..4,
    )
}

fn calls() -> impl Strategy<Value = Vec<Call>> {
    use Retry::*;
    let retries = prop::sample::select(&[Challenge, Redirect, Failover, Redial, InnerFailover][..]);
    let endings = prop::sample::select(
        &[Ending::Answer, Ending::Rejection, Ending::Cancel, Ending::Silence][..],
    );
    let call = (prop::collection::vec(retries, 0..4), endings, any::<bool>())
        .prop_map(|(retries, ending, is_behind_nat)| Call { retries, ending, is_behind_nat });
    prop::collection::vec(call, 1..4)
}

proptest! {
    #![proptest_config(Config { cases: 600, rng_seed: RngSeed::Fixed(25), failure_persistence: None, ..Config::default() })]

    #[test]
    fn each_call_has_one_record_with_its_result(chain in chains(), calls in calls()) {
        let (frames, wanted) = (capture(&chain, &calls), Vec::from_iter(calls.iter().map(|call| vec![expected(call)])));
        prop_assert_eq!(&results(frames.iter(), calls.len()), &wanted, "on all hops");
        // On the last hop, the transactions of a failover between servers are steps of the call.
        let has_inner = calls.iter().any(|call| call.retries.contains(&Retry::InnerFailover));
        for hop in 0..chain.len() + usize::from(!has_inner || chain.is_empty()) {
            let seen = results(frames.iter().filter(|frame| frame.hop == hop), calls.len());
            prop_assert_eq!(&seen, &wanted, "on hop {}", hop);
        }
    }

    /// All callers have one From and one address, and only their devices tell them apart, if anything.
    #[test]
    fn no_success_hides_another_callers_failure(
        calls in calls(), has_devices in any::<bool>(), is_in_turn in any::<bool>(), direction in 0..4, split in any::<u64>(),
    ) {
        let calls = Vec::from_iter(calls.into_iter().map(|call| {
            // Without a device, a redial cannot be told from a further caller.
            let retries = call.retries.into_iter().filter(|&retry| has_devices || retry == Retry::Challenge).collect();
            Call { retries, is_behind_nat: true, ..call }
        }));
        let mut frames = capture(&[], &calls);
        if is_in_turn {
            frames.sort_by_key(|frame| frame.call);
        }
        for (index, frame) in frames.iter_mut().enumerate() {
            frame.text = frame.text.replace(&format!("user{}", frame.call), "user0");
            frame.text = frame.text.replace("+sip.instance", if has_devices { "+sip.instance" } else { "x" });
            frame.is_piece = frame.text.starts_with("INVITE") && split >> (index % 32 * 2) & 3 == 0;
        }
        frames.retain(|frame| direction > 0 || frame.is_request);
        let seen = results(frames.iter(), 1).concat();
        let count = |results: &[CallResult], result| results.iter().filter(|&&each| each == result).count();
        let wanted = Vec::from_iter(calls.iter().map(expected));
        prop_assert!(seen.len() - count(&seen, Connected) >= calls.len() - count(&wanted, Connected), "{:?}", seen);
        prop_assert!(count(&seen, Failed) <= count(&wanted, Failed), "{:?}", seen);
    }

    #[test]
    fn loss_neither_fails_a_connected_call_nor_connects_another(
        chain in chains(), calls in calls(), lost in prop::collection::vec(prop::bool::weighted(0.25), 97), direction in 0..4,
    ) {
        let frames = capture(&chain, &calls);
        // Of the 2xx and its ACK on the first hop one stays, since nothing else shows the answer.
        let is_evidence = |index: usize| {
            let frame = &frames[index];
            frame.hop == 0 && if lost[frame.call] { frame.shows_the_answer } else { frame.text.starts_with("ACK") }
        };
        // Only the requests at both sides of a masking node show that its two calls are one.
        let masks = |hop: usize| matches!(chain.get(hop), Some(Node::Masking(CorrelationId::Origin)));
        let is_the_only_tie = |frame: &Frame| frame.text.starts_with("INVITE") && (masks(frame.hop) || masks(frame.hop.wrapping_sub(1)));
        let kept = frames.iter().enumerate().filter(|&(index, frame)| match direction {
            0 => frame.is_request,
            1 => !frame.is_request && frame.hop == 0,
            _ => !lost[index % lost.len()] || is_evidence(index) || is_the_only_tie(frame),
        });
        for (call, seen) in calls.iter().zip(results(kept.map(|(_, frame)| frame), calls.len())) {
            let wrong = if expected(call) == Connected { Failed } else { Connected };
            prop_assert!(!seen.contains(&wrong), "{:?} is {:?}", call, seen);
        }
    }
}
