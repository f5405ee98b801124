//! What the interface between the radio network and the core says about a UE's request.

use crate::codec::System;
use crate::codec::cause::{Cause, CauseKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RadioEvent {
    /// The UE has set up its radio connection with the cause `emergency`.
    EmergencyEstablishment,
    /// The core tells the radio network to set up the radio bearers.
    ContextSetup,
    /// The core tells the radio network to send the UE to an older system.
    FallbackIndicator,
    /// The radio network could not set up the UE's context, or could not change it.
    SetupFailure(Option<Cause>),
    ModificationFailure(Option<Cause>),
    /// The radio network could not set up some E-RABs or PDU sessions. `ids` has a bit for each.
    BearerFailure {
        ids: u16,
        cause: Option<Cause>,
    },
    HandoverRequired,
    /// The core sends the first message back, for another node to take.
    Reroute,
    /// The radio network asks for the release of the connection.
    ReleaseRequest(Option<Cause>),
    ReleaseCommand(Option<Cause>),
}

impl RadioEvent {
    /// From a list of the E-RABs or PDU sessions that failed to be set up (TS 36.413 9.2.1.36,
    /// TS 38.413 9.2.1.2). The cause is that of the first.
    pub(super) fn bearer_failure(system: System, list: &[u8]) -> Option<Self> {
        let (mut rest, mut ids, mut first_cause) = (list.get(1..)?, 0u16, None);
        for _ in 0..=list[0] {
            // An E-RAB item is an IE of its own. A PDU session's id precedes its transfer.
            let header = if system == System::Eps { 4 } else { 3 };
            let Some((head, tail)) = rest.split_at_checked(header) else { break };
            let Some((item, tail)) = tail.split_at_checked(head[header - 1].into()) else { break };
            let bits =
                u32::from_be_bytes([0, 1, 2, 3].map(|at| item.get(at).copied().unwrap_or(0)));
            let (id, cause) = match system {
                System::Eps => (bits >> 25 & 0xf, bits << 7),
                System::FiveGs => (head[1].into(), bits << 3),
            };
            ids |= 1u16.checked_shl(id).unwrap_or(0);
            first_cause = first_cause.or(Cause::decode_ran(system, &cause.to_be_bytes()));
            rest = tail;
        }
        Some(Self::BearerFailure { ids, cause: first_cause })
    }

    pub(super) fn cause_mut(&mut self) -> Option<&mut Option<Cause>> {
        match self {
            Self::SetupFailure(cause)
            | Self::ModificationFailure(cause)
            | Self::ReleaseRequest(cause)
            | Self::ReleaseCommand(cause) => Some(cause),
            Self::EmergencyEstablishment
            | Self::ContextSetup
            | Self::FallbackIndicator
            | Self::BearerFailure { .. }
            | Self::HandoverRequired
            | Self::Reroute => None,
        }
    }
}

impl Cause {
    /// Whether a connection that ends for this cause goes on in another cell, core node or system.
    pub fn moves_the_ue(self) -> bool {
        match self.kind {
            // A handover, load balancing between MMEs, a CS fallback, and a redirection.
            CauseKind::S1apRadio => matches!(self.number, 2 | 22..=24 | 28 | 33..=36),
            // A handover, a context transfer, a fallback, a redirection, and a change of core node.
            CauseKind::NgapRadio => matches!(self.number, 2 | 31..=33 | 35 | 36 | 41 | 44),
            // A successful handover or relocation.
            CauseKind::Bssmap | CauseKind::Ranap => self.number == 11,
            _ => false,
        }
    }

    /// From the Cause IE of S1AP or NGAP: a choice of five groups, each an extensible enumeration.
    pub(super) fn decode_ran(system: System, value: &[u8]) -> Option<Self> {
        let mut bits = Bits::new(value)?;
        // Each group, with the number of its values before the extension marker.
        let radio = match system {
            System::Eps => (bits.take(1) == 0).then_some((CauseKind::S1apRadio, 36))?,
            System::FiveGs => (CauseKind::NgapRadio, 45),
        };
        let groups = [
            radio,
            (CauseKind::RanTransport, 2),
            (CauseKind::RanNas, 4),
            (CauseKind::RanProtocol, 7),
            (CauseKind::RanMiscellaneous, 6),
        ];
        let (kind, count): (_, u16) = *groups.get(usize::from(bits.take(3)))?;
        let number = match bits.take(1) {
            0 => bits.take((count - 1).ilog2() + 1),
            _ => count + bits.take(7),
        };
        Some(Self { kind, number })
    }

    /// From the Cause IE of RANAP, whose groups are ranges of one sequence of numbers.
    pub(super) fn decode_ranap(value: &[u8]) -> Option<Self> {
        let mut bits = Bits::new(value)?;
        let number = match bits.take(4) {
            0 => 1 + bits.take(6),
            group @ 1..=4 => 49 + group * 16 + bits.take(4),
            _ => return None,
        };
        Some(Self { kind: CauseKind::Ranap, number })
    }
}

/// The first sixteen bits of a value.
struct Bits(u16);

impl Bits {
    fn new(value: &[u8]) -> Option<Self> {
        Some(Self(u16::from_be_bytes([*value.first()?, value.get(1).copied().unwrap_or(0)])))
    }

    fn take(&mut self, count: u32) -> u16 {
        let taken = self.0 >> (16 - count);
        self.0 <<= count;
        taken
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::hex;

    /// As Wireshark decodes the same octets.
    #[test]
    fn causes_of_each_group_and_of_an_extension() {
        let ran = |system, value| Cause::decode_ran(system, &hex(value)).unwrap().to_string();
        assert_eq!(ran(System::Eps, "02e0"), "radio network cause 23 (cs-fallback-triggered)");
        assert_eq!(ran(System::Eps, "24"), "NAS cause 2 (detach)");
        assert_eq!(
            ran(System::FiveGs, "0540"),
            "radio network cause 21 (radio-connection-with-ue-lost)"
        );
        assert_eq!(
            ran(System::FiveGs, "1020"),
            "radio network cause 46 (release-due-to-pre-emption)"
        );
        let ranap = |value| Cause::decode_ranap(&hex(value)).unwrap().number;
        assert_eq!(["0b40", "22"].map(ranap), [46, 83]);
    }
}
