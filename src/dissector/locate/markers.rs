//! The items that we ask the host for.

use crate::epan::{Host, Mark};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marker {
    Dtap,
    Eps,
    EmmType,
    EpsCiphered,
    FiveGs,
    FiveGmmType,
    S1ap,
    Ngap,
    SctpTag,
    Llc,
    RrcUplink,
    RrcDownlink,
    Sim,
    SimInstruction,
    AnswerToReset,
    SipRequest,
}

/// The names of each, as 4.4 and as 4.0 spell them.
const MARKERS: &[(Marker, &[&str])] = &[
    (Marker::Dtap, &["gsm_a.dtap"]),
    (Marker::Eps, &["nas-eps"]),
    (Marker::EmmType, &["nas-eps.nas_msg_emm_type", "nas_eps.nas_msg_emm_type"]),
    (Marker::EpsCiphered, &["nas-eps.ciphered_msg", "nas_eps.ciphered_msg"]),
    (Marker::FiveGs, &["nas-5gs"]),
    (Marker::FiveGmmType, &["nas-5gs.mm.message_type", "nas_5gs.mm.message_type"]),
    (Marker::S1ap, &["s1ap"]),
    (Marker::Ngap, &["ngap"]),
    (Marker::SctpTag, &["sctp.verification_tag"]),
    (Marker::Llc, &["llcgprs"]),
    (Marker::RrcUplink, &["rrc.UL_DCCH_Message_element"]),
    (Marker::RrcDownlink, &["rrc.DL_DCCH_Message_element"]),
    (Marker::Sim, &["gsm_sim"]),
    (Marker::SimInstruction, &["gsm_sim.apdu.ins"]),
    (Marker::AnswerToReset, &["iso7816.atr"]),
    (Marker::SipRequest, &["sip.Request-Line"]),
];

pub fn ask_for_marks(host: &Host) {
    for (index, &(marker, names)) in (0..).zip(MARKERS) {
        // Each item that the host makes for us costs about 1,400 instructions. Up to 4.4 it cannot
        // decipher, so its plain EMM message lies where the security header says.
        if marker == Marker::EmmType && Host::SERIES <= (4, 4) {
            continue;
        }
        if !names.iter().any(|name| host.want(name, index)) {
            host.report(&format!(
                "3GPP Emergency Numbers: this Wireshark has no field {}, so some messages will \
                 not be examined.",
                names.join(" or ")
            ));
        }
    }
}

pub fn marker(mark: &Mark<'_>) -> Marker {
    MARKERS[usize::from(mark.marker)].0
}
