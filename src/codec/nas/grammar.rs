//! The six accept messages as tables, to be read against the specifications row by row.

use super::ie::Framing;
use super::names::{emm, five_gmm, gmm, mm};
use crate::codec::wire::reader::{ReadError, Reader};
use crate::codec::{AcceptKind, Spanned, System};

impl AcceptKind {
    /// The value of `emerg.message`.
    pub fn name(self) -> &'static str {
        self.grammar().name
    }

    /// The message's name for a reader.
    pub fn title(self) -> &'static str {
        self.grammar().title
    }

    /// The octets that begin the plain message, up to its message type.
    pub fn header(self) -> &'static [u8] {
        self.grammar().header
    }

    pub(in crate::codec) fn grammar(self) -> &'static Grammar {
        match self {
            Self::LocationUpdating => &LOCATION_UPDATING,
            Self::GmmAttach => &GMM_ATTACH,
            Self::RoutingAreaUpdate => &ROUTING_AREA_UPDATE,
            Self::EmmAttach => &EMM_ATTACH,
            Self::TrackingAreaUpdate => &TRACKING_AREA_UPDATE,
            Self::Registration => &REGISTRATION,
        }
    }
}

/// What an element tells us.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::codec) enum Element {
    Other,
    /// A LAI or RAI, which begins with its PLMN.
    Area,
    /// The LAI of a combined procedure. It says nothing about the registered PLMN.
    CombinedArea,
    TaiList,
    Guti,
    Tmsi,
    PacketTmsi,
    RegistrationResult,
    EpsResult,
    AdditionalResult,
    EsmContainer,
    Support,
    Nid,
}

/// An element of the mandatory part.
#[derive(Clone, Copy, Debug)]
pub(in crate::codec) enum Part {
    V(usize),
    Lv,
    LvE,
}

impl Part {
    #[inline(always)]
    pub fn read<'a>(self, reader: &mut Reader<'a>) -> Result<Spanned<&'a [u8]>, ReadError> {
        match self {
            Self::V(length) => reader.take(length),
            Self::Lv => reader.prefixed(1),
            Self::LvE => reader.prefixed(2),
        }
    }
}

pub(in crate::codec) struct Grammar {
    name: &'static str,
    title: &'static str,
    header: &'static [u8],
    /// `None` before EPS, where there is no extended list.
    pub system: Option<System>,
    pub mandatory: &'static [(Part, Element)],
    pub framing: Framing,
    /// What each optional IE tells us. A half-octet IEI is given with a low half of 0.
    pub roles: &'static [(u8, Element)],
    /// The IEs that make the UE answer with a Complete. `None` if the message may call for one
    /// without any of them.
    pub calls_for_complete: Option<&'static [u8]>,
    /// For each IEI its place in the message; 0 if it is unknown there.
    pub places: [u8; 256],
}

const GMM_FRAMING: Framing = Framing::gsm(&[(0x19, 4), (0x17, 2), (0x25, 2)]);
const GMM_ROLES: &[(u8, Element)] = &[
    (gmm::P_TMSI, Element::PacketTmsi),
    (gmm::MS_IDENTITY, Element::Tmsi),
    (gmm::NETWORK_FEATURE_SUPPORT, Element::Support),
];
const EMM_ROLES: &[(u8, Element)] = &[
    (emm::GUTI, Element::Guti),
    (emm::TAI_LIST, Element::TaiList),
    (emm::LAI, Element::CombinedArea),
    (emm::MS_IDENTITY, Element::Tmsi),
    (emm::NETWORK_FEATURE_SUPPORT, Element::Support),
    (emm::ADDITIONAL_UPDATE_RESULT, Element::AdditionalResult),
];

static LOCATION_UPDATING: Grammar = Grammar {
    name: "lu-accept",
    title: "Location updating accept",
    header: &[mm::PD, mm::LOCATION_UPDATING_ACCEPT],
    system: None,
    mandatory: &[(Part::V(5), Element::Area)],
    framing: Framing::gsm(&[]),
    roles: &[(mm::MOBILE_IDENTITY, Element::Tmsi)],
    calls_for_complete: None,
    places: order("17 A1 A2 4A 34 35 D-"),
};

static GMM_ATTACH: Grammar = Grammar {
    name: "gmm-attach-accept",
    title: "GPRS attach accept",
    header: &[gmm::PD, gmm::ATTACH_ACCEPT],
    system: None,
    mandatory: &[(Part::V(3), Element::Other), (Part::V(6), Element::Area)],
    framing: GMM_FRAMING,
    roles: GMM_ROLES,
    calls_for_complete: None,
    places: order("19 17 18 23 25 2A 8C 4A B- 34 A- 37 38 39 66 6A 6E C- 31 33 65 63 D-"),
};

static ROUTING_AREA_UPDATE: Grammar = Grammar {
    name: "rau-accept",
    title: "Routing area update accept",
    header: &[gmm::PD, gmm::ROUTING_AREA_UPDATE_ACCEPT],
    system: None,
    mandatory: &[(Part::V(2), Element::Other), (Part::V(6), Element::Area)],
    framing: GMM_FRAMING,
    roles: GMM_ROLES,
    // TS 24.008 4.7.5.1.3: a P-TMSI, a TMSI, Receive N-PDU Numbers, or requested MS information.
    calls_for_complete: Some(&[gmm::P_TMSI, gmm::MS_IDENTITY, 0x26, 0xa0]),
    places: order("19 18 23 26 17 25 2A 8C 4A 32 B- 34 35 A- 37 38 39 66 6A 6E C- 31 33 65 63 D-"),
};

static EMM_ATTACH: Grammar = Grammar {
    name: "emm-attach-accept",
    title: "Attach accept",
    header: &[emm::PD, emm::ATTACH_ACCEPT],
    system: Some(System::Eps),
    mandatory: &[
        (Part::V(2), Element::EpsResult),
        (Part::Lv, Element::TaiList),
        (Part::LvE, Element::EsmContainer),
    ],
    framing: Framing::eps(&[(0x13, 6), (0x53, 2), (0x17, 2), (0x59, 2)]),
    roles: EMM_ROLES,
    calls_for_complete: None,
    places: order(
        "50 13 23 53 17 59 4A 34 64 F- 5E 6A 6E 65 E- D- 6B C- 6C 7A 7C 66 B- 35 36 38 \
         1D 1E 1F 20 21 22 24 25",
    ),
};

static TRACKING_AREA_UPDATE: Grammar = Grammar {
    name: "tau-accept",
    title: "Tracking area update accept",
    header: &[emm::PD, emm::TRACKING_AREA_UPDATE_ACCEPT],
    system: Some(System::Eps),
    mandatory: &[(Part::V(1), Element::EpsResult)],
    framing: Framing::eps(&[(0x5a, 2), (0x13, 6), (0x53, 2), (0x17, 2), (0x59, 2)]),
    roles: EMM_ROLES,
    // TS 24.301 5.5.3.2.4 and 5.5.3.3.4.2: a GUTI, a TMSI, a UE radio capability ID or its
    // deletion, or a negotiated IMSI offset.
    calls_for_complete: Some(&[emm::GUTI, emm::MS_IDENTITY, 0x66, 0xb0, 0x38]),
    places: order(
        "5A 50 54 57 13 23 53 17 59 4A 34 64 F- 5E 6A 6E 68 65 E- D- 6B C- 6C 7A 7C 66 B- \
         35 36 38 37 1D 1E 39 1F 20 21 22 24 25",
    ),
};

static REGISTRATION: Grammar = Grammar {
    name: "registration-accept",
    title: "Registration accept",
    header: &[five_gmm::PD, 0x00, five_gmm::REGISTRATION_ACCEPT],
    system: Some(System::FiveGs),
    mandatory: &[(Part::Lv, Element::RegistrationResult)],
    framing: Framing::five_gs(&[]),
    roles: &[
        (five_gmm::GUTI, Element::Guti),
        (five_gmm::TAI_LIST, Element::TaiList),
        (five_gmm::NETWORK_FEATURE_SUPPORT, Element::Support),
        (five_gmm::NID, Element::Nid),
    ],
    calls_for_complete: None,
    places: order(
        "77 4A 54 15 11 31 21 50 26 72 79 B- 9- 27 5E 5D 16 34 7A 73 78 A- 76 51 D- 60 6E 6C \
         6B 6A 67 E- 39 74 75 1B 1C 29 68 7B 33 35 70 14 2C 13 1D 1E 71 7C 3D 32 7D 4B 4C 4F \
         5B 3C 5C 61 63 64 8-",
    ),
};

/// Numbers the IEIs in `ieis`, where `X-` is a half-octet IEI. Places are even, which leaves
/// room for the draft list that has no IEI of its own.
const fn order(ieis: &str) -> [u8; 256] {
    const fn value(digit: u8) -> usize {
        (digit as char).to_digit(16).expect("an IEI is hexadecimal") as usize
    }
    let (text, mut places, mut index) = (ieis.as_bytes(), [0; 256], 0);
    while index * 3 < text.len() {
        let (high, low) = (value(text[index * 3]) << 4, text[index * 3 + 1]);
        let mut iei = if low == b'-' { high } else { high | value(low) };
        let last = if low == b'-' { high | 0xf } else { iei };
        index += 1;
        while iei <= last {
            assert!(places[iei] == 0, "an IEI has one place");
            places[iei] = index as u8 * 2;
            iei += 1;
        }
    }
    places
}
