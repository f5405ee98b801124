//! Call control (TS 24.008 9.3).

use super::cause;
use crate::codec::cause::{Cause, CauseKind};
use crate::codec::nas::body::Body;
use crate::codec::nas::ie::Framing;
use crate::codec::nas::message::{CallControl, CallTransaction};
use crate::codec::nas::names::cc::*;
use crate::codec::{Category, Digits, Direction, Span, Spanned};

/// The TV IEs of SETUP (TS 24.008 9.3.23).
const FRAMING: Framing = Framing::gsm(&[(SIGNAL, 2)]);

pub fn decode(
    kind: u8,
    call: CallTransaction,
    mut body: Body<'_>,
    direction: Direction,
) -> Option<CallControl<'_>> {
    Some(match (kind, call.from_caller) {
        (SETUP, true) => CallControl::Setup(dialled(&body, direction)),
        (EMERGENCY_SETUP, true) => {
            let none = Span::octet(body.offset() - 1).with(Category::DEFAULT);
            let ie = body.ies(FRAMING).find(|&(iei, _)| iei == EMERGENCY_CATEGORY);
            let asked = ie.and_then(|(_, ie)| Some(ie.span.with(*ie.value.first()?)));
            CallControl::EmergencySetup(asked.map_or(none, |ie| ie.map(Category::from_bits)))
        }
        (CALL_PROCEEDING, false) => progress(body.ie(FRAMING, PROGRESS_INDICATOR)),
        (PROGRESS, false) => progress(body.lv()),
        (ALERTING, false) => CallControl::Alerting,
        (CONNECT, false) => CallControl::Connect,
        (CONNECT_ACKNOWLEDGE, true) => CallControl::ConnectAcknowledge,
        (DISCONNECT, _) => CallControl::Clearing(body.lv().and_then(cause_in)),
        (RELEASE | RELEASE_COMPLETE, _) => {
            CallControl::Clearing(body.ie(FRAMING, CAUSE).and_then(cause_in))
        }
        _ => return None,
    })
}

/// TS 24.008 5.5.1: with these progress descriptions, the UE attaches the user connection.
fn progress(indicator: Option<&[u8]>) -> CallControl<'static> {
    match indicator.and_then(|value| value.get(1)).map(|description| description & 0x7f) {
        Some(1..=3 | 6..=20) => CallControl::InBand,
        _ => CallControl::CallProceeding,
    }
}

/// The called number of a mobile's SETUP.
fn dialled<'a>(body: &Body<'a>, direction: Direction) -> Option<Spanned<Digits<'a>>> {
    // TS 24.008 9.3.23.1: these are in the network's SETUP only.
    let networks = [ALERTING_PATTERN, PROGRESS_INDICATOR, SIGNAL, CALLING_PARTY, REDIRECTING_PARTY];
    let is_networks = |(iei, _)| networks.contains(&iei) || iei & 0xf0 == PRIORITY;
    let from_ue = match direction {
        Direction::Unknown => !body.ies(FRAMING).any(is_networks),
        known => known == Direction::Uplink,
    };
    let (_, called) = body.ies(FRAMING).find(|&(iei, _)| from_ue && iei == CALLED_PARTY)?;
    // TS 24.008 10.5.4.7: +112 is an international number, not 112.
    let (_, digits) = called.value.split_first().filter(|(kind, _)| *kind >> 4 & 7 != 1)?;
    Some(Span::new(called.span.start() + 1, called.span.end()).with(Digits::decode(digits)?))
}

/// TS 24.008 10.5.4.11: without its extension bit, the first octet is followed by the recommendation.
fn cause_in(value: &[u8]) -> Option<Cause> {
    let number = value.get(if *value.first()? < 0x80 { 2 } else { 1 })?;
    cause(CauseKind::Cc, Some(number & 0x7f))
}
