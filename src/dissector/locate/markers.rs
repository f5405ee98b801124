//! The items that we ask Wireshark for. Each costs a little on every frame with a tree, and about
//! 1,400 instructions on a frame that has it.

use crate::codec::Rat;
use crate::codec::carriers::rrc::Channel;
use crate::epan::{Mark, NeedsTree, Wireshark};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marker {
    Dtap,
    Eps,
    FiveGs,
    /// A field within a body that Wireshark has deciphered.
    WiresharkDeciphered,
    S1ap,
    Ngap,
    F1ap,
    Rua,
    Sccp,
    Bssgp,
    Gsmtap,
    SctpTag,
    /// An adaptation layer between SCTP and SCCP.
    Sigtran,
    Llc,
    LteUeId,
    LteRnti,
    NrUeId,
    NrRnti,
    /// A message on a channel of LTE or NR that has system information, or may establish a connection.
    Rrc(Channel),
    RrcSecured(Rat),
    UmtsReleased,
    RrcUplink,
    RrcDownlink,
    Sim,
    SimInstruction,
    AnswerToReset,
    SipLine,
    Esp,
    Diameter,
    Gtpv2,
    Json,
    TcpPayload,
}

pub(super) const MARKERS: &[(Marker, &str)] = &[
    (Marker::Dtap, "gsm_a.dtap"),
    (Marker::Eps, "nas-eps"),
    (Marker::FiveGs, "nas-5gs"),
    (Marker::WiresharkDeciphered, "nas-eps.nas_msg_emm_type"),
    (Marker::WiresharkDeciphered, "nas-eps.nas_msg_esm_type"),
    (Marker::S1ap, "s1ap"),
    (Marker::Ngap, "ngap"),
    (Marker::F1ap, "f1ap"),
    (Marker::Rua, "rua"),
    (Marker::Sccp, "sccp"),
    (Marker::Bssgp, "bssgp"),
    (Marker::Gsmtap, "gsmtap"),
    (Marker::SctpTag, "sctp.verification_tag"),
    (Marker::Sigtran, "m3ua"),
    (Marker::Sigtran, "m2ua"),
    (Marker::Sigtran, "m2pa"),
    (Marker::Sigtran, "sua"),
    (Marker::Llc, "llcgprs"),
    (Marker::LteUeId, "mac-lte.ueid"),
    (Marker::LteRnti, "mac-lte.rnti"),
    (Marker::Rrc(Channel::LteUlCcch), "lte-rrc.UL_CCCH_Message_element"),
    (Marker::Rrc(Channel::LteDlCcch), "lte-rrc.DL_CCCH_Message_element"),
    (Marker::NrUeId, "mac-nr.ueid"),
    (Marker::NrRnti, "mac-nr.rnti"),
    (Marker::Rrc(Channel::NrUlCcch), "nr-rrc.UL_CCCH_Message_element"),
    (Marker::Rrc(Channel::NrUlCcch1), "nr-rrc.UL_CCCH1_Message_element"),
    (Marker::Rrc(Channel::NrDlCcch), "nr-rrc.DL_CCCH_Message_element"),
    (Marker::Rrc(Channel::LteBcch), "lte-rrc.BCCH_DL_SCH_Message_element"),
    (Marker::Rrc(Channel::NrBcch), "nr-rrc.BCCH_DL_SCH_Message_element"),
    (Marker::Rrc(Channel::NrBch), "nr-rrc.BCCH_BCH_Message_element"),
    (Marker::UmtsReleased, "rrc.rrcConnectionReleaseComplete_element"),
    (Marker::RrcSecured(Rat::Umts), "rrc.securityModeComplete_element"),
    (Marker::RrcSecured(Rat::Lte), "lte-rrc.securityModeComplete_element"),
    (Marker::RrcSecured(Rat::Nr), "nr-rrc.securityModeComplete_element"),
    (Marker::RrcUplink, "rrc.UL_DCCH_Message_element"),
    (Marker::RrcDownlink, "rrc.DL_DCCH_Message_element"),
    (Marker::RrcUplink, "lte-rrc.UL_DCCH_Message_element"),
    (Marker::Rrc(Channel::LteDlDcch), "lte-rrc.DL_DCCH_Message_element"),
    (Marker::RrcUplink, "nr-rrc.UL_DCCH_Message_element"),
    (Marker::Rrc(Channel::NrDlDcch), "nr-rrc.DL_DCCH_Message_element"),
    (Marker::Sim, "gsm_sim"),
    (Marker::SimInstruction, "gsm_sim.apdu.ins"),
    (Marker::AnswerToReset, "iso7816.atr"),
    (Marker::SipLine, "sip.Request-Line"),
    (Marker::SipLine, "sip.Status-Line"),
    (Marker::Esp, "esp"),
    // The protocol and not its fields: asking for a field would load the whole dictionary at every
    // start.
    (Marker::Diameter, "diameter"),
    (Marker::Gtpv2, "gtpv2"),
    // These two are for what Wireshark has reassembled or decrypted.
    (Marker::Json, "json"),
    (Marker::Json, "http2.data.data"),
    (Marker::TcpPayload, "tcp.payload"),
];

/// From 4.6 on, Wireshark deciphers EPS with the key in this preference of `nas-eps`.
pub(super) const WIRESHARK_KEY: &str = "decipherkey";

pub fn wireshark_deciphers(wireshark: &Wireshark) -> bool {
    wireshark.has_set("nas-eps", WIRESHARK_KEY) == Some(true)
}

pub fn ask_for_marks(wireshark: &Wireshark) {
    for (index, &(marker, name)) in (0..).zip(MARKERS) {
        // The prefilter has looked for keys in what TCP has in the clear.
        let needs_tree = match name {
            "tcp.payload" | "http2.data.data" => NeedsTree::Never,
            "json" => NeedsTree::IfWatched,
            // The SCTP below them already asks for a tree.
            _ if marker == Marker::Sigtran => NeedsTree::Never,
            _ => NeedsTree::Always,
        };
        if (marker != Marker::WiresharkDeciphered || wireshark_deciphers(wireshark))
            && !wireshark.want(name, index, needs_tree)
        {
            wireshark.report(&format!(
                "3GPP Emergency Numbers: this Wireshark has no field {name}, so some messages will \
                 not be examined."
            ));
        }
    }
}

pub fn marker(mark: &Mark<'_>) -> Marker {
    MARKERS[usize::from(mark.marker)].0
}
