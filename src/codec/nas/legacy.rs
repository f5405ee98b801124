//! How a phone is named in 2G and 3G: by IMSI, or by a TMSI or P-TMSI within its area
//! (TS 24.008 10.5.1.4, TS 23.003 2.4, 2.7 and 2.8).

use crate::codec::{Accept, Guti, Identity, Imsi, Plmn, System};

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
pub enum MobileIdentity {
    Imsi(Imsi),
    Temporary(u32),
}

impl MobileIdentity {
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
    /// The TMSI. `None` means the one that the TLLI is made from.
    pub value: Option<u32>,
    /// The area of the TMSI. `None` means the area that the phone is in.
    pub area: Option<Area>,
    /// The first octet of the P-TMSI signature.
    pub signature: Option<u8>,
}

/// The network gives a phone a temporary identity in an area. Without an identity, the phone keeps
/// the one that it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TmsiAllocation {
    pub domain: Domain,
    pub name: Option<MobileIdentity>,
    pub area: Area,
}

impl Accept<'_> {
    /// The temporary identities of 2G and 3G that it gives. A combined procedure gives one for each
    /// domain.
    pub(crate) fn tmsi_allocations(&self) -> impl Iterator<Item = TmsiAllocation> {
        let names = [(Domain::Circuit, self.tmsi), (Domain::Packet, self.packet_tmsi)];
        let is_rai = self.area.len() == 6;
        Area::decode(self.area).into_iter().flat_map(move |area| {
            // A RAI says nothing about the TMSI unless the accept gives one.
            let given = names.into_iter().filter(move |(domain, name)| match domain {
                Domain::Circuit => !is_rai || !name.is_empty(),
                Domain::Packet => is_rai,
            });
            given.map(move |(domain, name)| TmsiAllocation {
                domain,
                name: MobileIdentity::decode(name),
                area,
            })
        })
    }
}
