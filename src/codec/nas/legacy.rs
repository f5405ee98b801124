//! How a phone is named in 2G and 3G: by IMSI, or by a TMSI or P-TMSI within its area
//! (TS 24.008 10.5.1.4, TS 23.003 2.4, 2.7 and 2.8).

use super::ie::Framing;
use crate::codec::wire::reader::Reader;
use crate::codec::{Accept, Guti, Identity, Imsi, Plmn, Span, System};

/// Who gives the identity: the VLR a TMSI, the SGSN a P-TMSI.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Domain {
    Circuit,
    Packet,
}

/// A location area or routing area, as far as it is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    pub plmn: Option<Plmn>,
    pub lac: u16,
    pub rac: Option<u8>,
}

impl Area {
    /// From the five octets of a LAI or the six of a RAI.
    pub fn decode(octets: &[u8]) -> Option<Self> {
        let &[_, _, _, high, low] = octets.first_chunk()?;
        let (plmn, lac) = (Some(Plmn::decode(octets)?), u16::from_be_bytes([high, low]));
        Some(Self { plmn, lac, rac: octets.get(5).copied() })
    }

    /// Whether the parts that both have are equal, in either order of a three-digit MNC.
    pub fn agrees_with(self, other: Self) -> bool {
        let same = |(a, b): (Plmn, Plmn)| a == b || a.in_nas_order() == b || a == b.in_nas_order();
        self.lac == other.lac
            && self.plmn.zip(other.plmn).is_none_or(same)
            && self.rac.zip(other.rac).is_none_or(|(a, b)| a == b)
    }
}

/// A TMSI or P-TMSI with the area in which it means one phone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tmsi {
    pub domain: Domain,
    pub area: Area,
    pub value: u32,
}

impl Tmsi {
    pub fn new(domain: Domain, area: Area, value: u32) -> Self {
        let rac = area.rac.filter(|_| domain == Domain::Packet);
        Self { domain, area: Area { rac, ..area }, value }
    }

    /// The P-TMSI and RAI that `guti` was mapped from, if it was (TS 23.003 2.8.2.2).
    pub fn behind(guti: Guti) -> Option<Self> {
        let [a, b, c, group_high, group_low, code, top, rac, high, low] = guti.whole()?;
        let area = Area::decode(&[a, b, c, group_high, group_low, rac])?;
        Some(Self::new(Domain::Packet, area, u32::from_be_bytes([top | 0xc0, code, high, low])))
    }

    /// The GUTIs that this P-TMSI may have been mapped from (TS 23.003 2.8.2.1). The first octet of
    /// the P-TMSI signature has bits 23 to 16 of the M-TMSI; its two highest bits are lost.
    pub fn origins(self, signature: u8) -> impl Iterator<Item = Guti> {
        let ([top, _, high, low], Area { plmn, lac, rac }) = (self.value.to_be_bytes(), self.area);
        (0..4).filter_map(move |lost| {
            let ([a, b, c], [group_high, group_low]) = (plmn?.encode(), lac.to_be_bytes());
            let top = lost << 6 | top & 0x3f;
            let octets = [a, b, c, group_high, group_low, rac?, top, signature, high, low];
            Guti::new(System::Eps, &octets)
        })
    }
}

/// The value of a mobile identity IE.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Name {
    Imsi(Imsi),
    Temporary(u32),
}

impl Name {
    pub(super) fn decode(value: &[u8]) -> Option<Self> {
        match value.split_first()? {
            (first, _) if first & 7 == 1 => {
                Identity::decode(System::Eps, value)?.imsi().map(Self::Imsi)
            }
            // TS 23.003 2.4: all ones mean that there is none.
            (first, rest) if first & 7 == 4 => Some(u32::from_be_bytes(*rest.first_chunk()?))
                .filter(|&value| value != u32::MAX)
                .map(Self::Temporary),
            _ => None,
        }
    }
}

/// A phone names itself by a TMSI or P-TMSI.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TmsiClaim {
    pub domain: Domain,
    /// Without one, it means that of its TLLI.
    pub value: Option<u32>,
    /// Without one, it means the area that it is in.
    pub area: Option<Area>,
    /// The first octet of the P-TMSI signature.
    pub signature: Option<u8>,
}

/// The network gives a phone a name in an area. Without a name it keeps the one that it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grant {
    pub domain: Domain,
    pub name: Option<Name>,
    pub area: Area,
}

/// What an MM, RR or GMM message says about who the phone is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Naming {
    /// The phone names itself. Without an area it means the one that it is in; without a name,
    /// that of its TLLI.
    Claim { domain: Domain, name: Option<Name>, area: Option<Area>, signature: Option<u8> },
    /// The network gives it a name in an area. Without a name it keeps the one that it has.
    Grant { domain: Domain, name: Option<Name>, area: Area },
    /// The phone confirms its new name.
    Confirmation(Domain),
}

/// The TV IEs of ATTACH REQUEST and ROUTING AREA UPDATE REQUEST (TS 24.008 9.4.1, 9.4.14).
const GMM_REQUEST: Framing = Framing::gsm(&[(0x19, 4), (0x17, 2), (0x27, 3)]);

impl Naming {
    pub fn decode(message: &[u8]) -> Option<Self> {
        use Domain::{Circuit, Packet};
        let &[first, kind] = message.first_chunk()?;
        let body = &mut Reader::new(message, 2, message.len());
        let skip = |body: &mut Reader<'_>, count| body.take(count).ok().map(drop);
        let skip_lv = |body: &mut Reader<'_>| body.prefixed(1).ok().map(drop);
        let name = |body: &mut Reader<'_>| Name::decode(body.prefixed(1).ok()?.value);
        let area = |body: &mut Reader<'_>, length| Area::decode(body.take(length).ok()?.value);
        let ie = |body: &Reader<'_>, iei| GMM_REQUEST.find(body.clone(), iei).map(|ie| ie.span);
        let value = |span: Option<Span>| message.get(span?.range());
        let claim = |domain, name, area| Self::Claim { domain, name, area, signature: None };

        // The messages of TS 24.008 9.1, 9.2 and 9.4, and PAGING RESPONSE of TS 44.018 9.1.25.
        Some(match (first & 0xf, if first & 0xf == 5 { kind & 0x3f } else { kind }) {
            (5, 0x08) => {
                skip(body, 1)?;
                let old = area(body, 5);
                skip(body, 1)?;
                // A TMSI without its old area means nothing here.
                let name = name(body).filter(|name| old.is_some() || matches!(name, Name::Imsi(_)));
                claim(Circuit, name, old)
            }
            (5, 0x24 | 0x28) | (6, 0x27) => {
                skip(body, 1).and_then(|()| skip_lv(body))?;
                claim(Circuit, name(body), None)
            }
            (5, 0x01) => claim(Circuit, skip(body, 1).and_then(|()| name(body)), None),
            (5, 0x19) | (8, 0x16) => {
                claim(Circuit, Some(name(body).filter(|n| matches!(n, Name::Imsi(_)))?), None)
            }
            (5, 0x1a) => {
                let area = area(body, 5)?;
                Self::Grant { domain: Circuit, name: name(body), area }
            }
            (5, 0x1b) => Self::Confirmation(Circuit),
            (8, 0x01 | 0x08) => {
                let own = if kind == 0x01 {
                    skip_lv(body).and_then(|()| skip(body, 3))?;
                    name(body)
                } else {
                    skip(body, 1)?;
                    None
                };
                let old = area(body, 6);
                skip_lv(body);
                let signature = value(ie(body, 0x19)).and_then(|octets| octets.first().copied());
                let name = own.or_else(|| Name::decode(value(ie(body, 0x18))?));
                if old.is_none() && !matches!(name, Some(Name::Imsi(_))) {
                    return None;
                }
                Self::Claim { domain: Packet, name, area: old, signature }
            }
            (8, 0x05) => {
                skip(body, 1)?;
                claim(Packet, Some(Name::decode(value(ie(body, 0x18))?)?), None)
            }
            (8, 0x0c) => claim(Packet, skip(body, 1).and_then(|()| name(body)), None),
            (8, 0x10) => Self::Grant { domain: Packet, name: name(body), area: area(body, 6)? },
            (8, 0x03 | 0x0a | 0x11) => Self::Confirmation(Packet),
            _ => return None,
        })
    }
}

impl Accept<'_> {
    /// The names that it gives in 2G and 3G. A combined procedure gives one for each domain.
    pub(crate) fn grants(&self) -> impl Iterator<Item = Naming> {
        let names = [(Domain::Circuit, self.tmsi), (Domain::Packet, self.packet_tmsi)];
        let is_rai = self.area.len() == 6;
        Area::decode(self.area).into_iter().flat_map(move |area| {
            // A RAI says nothing about the TMSI unless the accept gives one.
            let given = names.into_iter().filter(move |(domain, name)| match domain {
                Domain::Circuit => !is_rai || !name.is_empty(),
                Domain::Packet => is_rai,
            });
            given.map(move |(domain, name)| Naming::Grant {
                domain,
                name: Name::decode(name),
                area,
            })
        })
    }
}
