//! SCTP's DATA chunks (RFC 9260 3): what they hold, and what the snap length took from them.

use super::ran::Pdu;
use super::{f1ap, names, per};
use crate::codec::{Direction, System};

const COMMON_HEADER: usize = 12;
const DATA_HEADER: usize = 16;
/// The chunk types DATA and I-DATA (RFC 8260 2.1), and their flags.
const DATA: u8 = 0;
const INTERLEAVED_DATA: u8 = 64;
const ENDS: u8 = 1;
const BEGINS: u8 = 2;
const UNORDERED: u8 = 4;
/// A DATA chunk with the shortest PDU that can hold an accept is longer than this.
const SHORTEST_DATA: usize = 32;

/// The protocols over SCTP that carry NAS.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum User {
    Ran(System),
    F1ap,
    /// RUA, or SCCP's adaptation layers.
    Legacy,
}

/// Each protocol with its payload protocol identifier and its port.
const USERS: [(User, u32, u16); 8] = [
    (User::Ran(System::Eps), 18, 36412),
    (User::Ran(System::FiveGs), 60, 38412),
    (User::F1ap, 62, 38472),
    (User::Legacy, 19, 29169),
    (User::Legacy, 2, 2904),
    (User::Legacy, 3, 2905),
    (User::Legacy, 4, 14001),
    (User::Legacy, 5, 3565),
];

/// A packet, as far as it was captured.
#[derive(Clone, Copy, Debug)]
pub struct Packet<'a> {
    pub octets: &'a [u8],
    /// Its length as it was sent.
    pub length: usize,
}

/// A DATA chunk that is a whole message.
#[derive(Clone, Copy, Debug)]
pub struct Data<'a> {
    pub tsn: u32,
    /// The payload protocol identifier.
    pub protocol: u32,
    pub message: &'a [u8],
}

/// A chunk that was captured whole, of a protocol that carries NAS. It has a message or a fragment.
#[derive(Clone, Copy, Debug)]
pub struct NasChunk<'a> {
    pub user: User,
    pub tsn: u32,
    /// Where its payload begins in the packet.
    pub offset: usize,
    pub payload: &'a [u8],
    pub begins: bool,
    pub ends: bool,
    /// An id that all fragments of a message share. Unordered messages of one stream may share it
    /// too.
    pub message_id: (u16, u32, bool),
    /// Consecutive for the fragments of a message.
    pub fragment_number: u32,
}

/// What the snap length took from a packet of a protocol that carries NAS.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Loss {
    pub user: User,
    /// Where the PDU that is cut begins. It may be beyond the captured octets.
    pub pdu_at: usize,
    pub direction: Direction,
    /// False if all that is lost is of a procedure that has no NAS message.
    pub may_hold_nas: bool,
}

impl<'a> Packet<'a> {
    /// The offset and the captured octets of each chunk, and whether those are all of it.
    fn chunks(self) -> impl Iterator<Item = (usize, &'a [u8], bool)> {
        let mut next = Some(COMMON_HEADER);
        std::iter::from_fn(move || {
            let at = next.take().filter(|&at| at < self.length)?;
            let rest = self.octets.get(at..).unwrap_or_default();
            let Some(length) = chunk_length(rest) else { return Some((at, rest, false)) };
            next = (length >= 4).then(|| at + length.next_multiple_of(4));
            Some((at, &rest[..length.min(rest.len())], length <= rest.len()))
        })
    }

    /// The verification tag, and all from the first DATA chunk to the end of the last whole one. A
    /// second copy of the packet has the same, whatever its addresses and ports.
    pub fn data(self) -> Option<(&'a [u8], &'a [u8])> {
        let data = self.chunks().filter(|&(_, chunk, whole)| whole && chunk.first() == Some(&0));
        let range = data
            .map(|(at, chunk, _)| at..at + chunk.len())
            .reduce(|first, next| first.start..next.end)?;
        Some((&self.octets[4..8], &self.octets[range]))
    }

    /// Each message of the packet. `None` for a chunk that is cut, a fragment, or of a type that may
    /// hold other chunks or data.
    pub fn messages(self) -> impl Iterator<Item = Option<Data<'a>>> {
        const BEGINS_AND_ENDS: u8 = BEGINS | ENDS;
        self.chunks().filter_map(|(_, chunk, whole)| match *chunk {
            // From INIT to SHUTDOWN ACK, the cookie's two, and SHUTDOWN COMPLETE.
            [1..=8 | 10 | 11 | 14, _, _, _, ..] if whole => None,
            [0, flags, _, _, a, b, c, d, _, _, _, _, e, f, g, h, ref message @ ..]
                if whole && flags & BEGINS_AND_ENDS == BEGINS_AND_ENDS =>
            {
                let [tsn, protocol] = [[a, b, c, d], [e, f, g, h]].map(u32::from_be_bytes);
                Some(Some(Data { tsn, protocol, message }))
            }
            _ => Some(None),
        })
    }

    pub fn nas_chunks(self) -> impl Iterator<Item = NasChunk<'a>> {
        self.chunks().filter_map(move |(at, chunk, whole)| {
            let (&[kind, flags], true) = (chunk.first_chunk()?, whole) else { return None };
            let word = |at: usize| Some(u32::from_be_bytes(*chunk.get(at..)?.first_chunk()?));
            let (begins, is_unordered) = (flags & BEGINS != 0, flags & UNORDERED != 0);
            let (header, number, protocol, fragment_number) = match kind {
                DATA if is_unordered => (DATA_HEADER, 0, word(12), word(4)?),
                DATA => (DATA_HEADER, word(8)? & 0xffff, word(12), word(4)?),
                INTERLEAVED_DATA if begins => (DATA_HEADER + 4, word(12)?, word(16), 0),
                INTERLEAVED_DATA => (DATA_HEADER + 4, word(12)?, None, word(16)?),
                _ => return None,
            };
            Some(NasChunk {
                user: self.user(protocol)?,
                tsn: word(4)?,
                offset: at + header,
                payload: chunk.get(header..)?,
                begins,
                ends: flags & ENDS != 0,
                message_id: ((word(8)? >> 16) as u16, number, is_unordered),
                fragment_number,
            })
        })
    }

    fn ports(self) -> Option<[u16; 2]> {
        let &[a, b, c, d] = self.octets.first_chunk()?;
        Some([[a, b], [c, d]].map(u16::from_be_bytes))
    }

    /// The protocol in a chunk. It goes by the payload protocol identifier, or by a port if that is
    /// 0 or in the wrong byte order.
    fn user(self, protocol: Option<u32>) -> Option<User> {
        let row = match protocol {
            Some(protocol @ 1..=0xff) => USERS.iter().find(|row| row.1 == protocol),
            _ => USERS.iter().find(|row| self.ports().is_some_and(|ports| ports.contains(&row.2))),
        };
        Some(row?.0)
    }

    pub fn loss(self) -> Option<Loss> {
        let may_be_data = |&(at, chunk, whole): &(usize, &[u8], bool)| {
            !whole
                && chunk.first().is_none_or(|&kind| kind == 0)
                && self.length - at > SHORTEST_DATA
        };
        let mut lost = self.chunks().filter(may_be_data);
        let (at, chunk, _) = lost.next()?;
        let protocol =
            chunk.get(12..).and_then(|rest| Some(u32::from_be_bytes(*rest.first_chunk()?)));
        let user = self.user(protocol)?;

        // Only the first fragment of a PDU has its procedure code.
        let pdu = chunk.get(DATA_HEADER..).filter(|_| chunk[1] & BEGINS != 0).unwrap_or_default();
        let direction = user.direction(pdu, self.ports()?);
        let may_hold_nas = user.may_send_nas_in(pdu) || lost.next().is_some();
        Some(Loss { user, pdu_at: at + DATA_HEADER, direction, may_hold_nas })
    }
}

fn chunk_length(chunk: &[u8]) -> Option<usize> {
    chunk.first_chunk().map(|&[_, _, high, low]| u16::from_be_bytes([high, low]).into())
}

impl User {
    /// The direction of a PDU that begins like this, or else that of a packet from the first of
    /// these ports to the second.
    pub fn direction(self, pdu: &[u8], [source, destination]: [u16; 2]) -> Direction {
        let decoded = match self {
            Self::Ran(system) => Pdu::decode(system, pdu),
            Self::F1ap => f1ap::decode(pdu),
            Self::Legacy => return Direction::Unknown,
        };
        let is_server = |port| USERS.iter().any(|row| row.0 == self && row.2 == port);
        match decoded.map(|pdu| pdu.direction).unwrap_or_default() {
            Direction::Unknown if is_server(destination) && !is_server(source) => Direction::Uplink,
            direction => direction,
        }
    }

    /// Whether a PDU that begins like this may take a NAS message to a UE.
    pub fn may_send_nas_in(self, pdu: &[u8]) -> bool {
        use names::{f1ap, ngap, s1ap};
        #[rustfmt::skip]
        let procedures: &[u8] = match self {
            Self::Ran(System::Eps) => &[s1ap::E_RAB_SETUP, s1ap::E_RAB_MODIFY, s1ap::E_RAB_RELEASE,
                s1ap::INITIAL_CONTEXT_SETUP, s1ap::DOWNLINK_NAS_TRANSPORT],
            Self::Ran(System::FiveGs) => &[ngap::DOWNLINK_NAS_TRANSPORT, ngap::INITIAL_CONTEXT_SETUP,
                ngap::PDU_SESSION_MODIFY, ngap::PDU_SESSION_RELEASE, ngap::PDU_SESSION_SETUP],
            Self::F1ap => &[f1ap::UE_CONTEXT_SETUP, f1ap::UE_CONTEXT_RELEASE,
                f1ap::UE_CONTEXT_MODIFICATION, f1ap::DL_RRC_TRANSFER],
            Self::Legacy => return true,
        };
        per::procedure_code(pdu).is_none_or(|code| procedures.contains(&code))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::hex;

    /// The loss in a packet of a SACK and a DATA chunk of 64 octets, between two nodes on port
    /// 36412.
    fn loss(procedure: &str, kept: usize) -> Option<(Direction, bool)> {
        let pdu = format!("{procedure} 2c 000001 {}", "00".repeat(41));
        let sack = "03000010 00000001 0000ffff 00000000";
        let packet = hex(&format!(
            "8e3c 8e3c 00000005 00000000 {sack} 00030040 00000001 00000000 00000012 {pdu}"
        ));
        let loss = Packet { octets: &packet[..kept], length: packet.len() }.loss()?;
        Some((loss.direction, loss.may_hold_nas))
    }

    #[test]
    fn a_cut_chunk_may_hold_nas_unless_its_procedure_says_otherwise() {
        assert_eq!(loss("000b40", 92), None);
        assert_eq!(loss("000b40", 60), Some((Direction::Downlink, true)));
        assert_eq!(loss("000d40", 60), Some((Direction::Uplink, false)));
        assert_eq!(loss("000a40", 60), Some((Direction::Unknown, false)), "paging");
        assert_eq!(loss("000a40", 20), Some((Direction::Unknown, true)));
    }
}
