//! Commands to the SIM and their outcomes (TS 102 221 10 and 11, TS 51.011 9).

/// What a command does, as far as the current file and EF_ECC are concerned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Instruction {
    /// SELECT; also ACTIVATE FILE and DEACTIVATE FILE, which select the file they name.
    Select,
    /// READ BINARY.
    ReadBinary,
    /// UPDATE BINARY.
    UpdateBinary,
    /// READ RECORD.
    ReadRecord,
    /// UPDATE RECORD.
    UpdateRecord,
    /// SEARCH RECORD, which can select by short file id and moves the record pointer.
    SearchRecord,
    /// INCREASE, which can select by short file id.
    Increase,
    /// MANAGE CHANNEL.
    ManageChannel,
    /// GET RESPONSE.
    GetResponse,
    /// Anything else.
    Other,
}

/// A command APDU.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Command<'a> {
    /// The logical channel, 0 to 19.
    pub channel: u8,
    /// What it does.
    pub instruction: Instruction,
    /// P1.
    pub p1: u8,
    /// P2.
    pub p2: u8,
    /// The data sent to the card, as far as the input has it.
    pub data: &'a [u8],
    /// Whether secure messaging makes the data unreadable.
    pub secured: bool,
    /// The octets that header and data take; a response follows at this offset.
    pub length: usize,
}

/// The offset of a command's data.
pub const HEADER_LENGTH: usize = 5;

impl<'a> Command<'a> {
    /// Reads the command at the start of `octets`. `None` if its class is not a SIM's.
    pub fn decode(octets: &'a [u8]) -> Option<Self> {
        use Instruction::*;
        let &[class, code, p1, p2] = octets.first_chunk()?;
        // TS 102 221 10.1.1.
        let (channel, secured) = match class >> 4 {
            0x0 | 0x8 | 0xa => (class & 3, class & 0x0c != 0),
            0x4 | 0x6 | 0xc | 0xe => (4 + (class & 0xf), class & 0x20 != 0),
            _ => return None,
        };
        let proprietary = class & 0x80 != 0 && class >> 4 != 0xa;
        let instruction = match code {
            0x32 => Increase,
            _ if proprietary => Other,
            0xa4 => Select,
            0x04 | 0x44 if octets.get(4).is_some_and(|&length| length > 0) => Select,
            0xb0 => ReadBinary,
            0xd6 => UpdateBinary,
            0xb2 => ReadRecord,
            0xdc => UpdateRecord,
            0xa2 => SearchRecord,
            0x70 => ManageChannel,
            0xc0 => GetResponse,
            _ => Other,
        };
        let sent = match instruction {
            ReadBinary | ReadRecord | ManageChannel | GetResponse | Other => 0,
            _ => octets.get(4).map_or(0, |&length| length.into()),
        };
        let after_header = octets.get(HEADER_LENGTH..).unwrap_or_default();
        let data = after_header.get(..sent).unwrap_or(after_header);
        Some(Self { channel, instruction, p1, p2, data, secured, length: HEADER_LENGTH + sent })
    }

    /// The short file id by which the command selects its file, if it does.
    pub fn short_file_id(&self) -> Option<u8> {
        use Instruction::*;
        match self.instruction {
            ReadBinary | UpdateBinary | Increase if self.p1 & 0x80 != 0 => Some(self.p1 & 0x1f),
            ReadRecord | UpdateRecord | SearchRecord => Some(self.p2 >> 3).filter(|&id| id != 0),
            _ => None,
        }
    }

    /// The offset of READ BINARY and UPDATE BINARY.
    pub fn offset(&self) -> usize {
        let high = if self.short_file_id().is_some() { 0 } else { self.p1 };
        u16::from_be_bytes([high, self.p2]).into()
    }
}

/// A response APDU.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Response<'a> {
    /// The data from the card.
    pub data: &'a [u8],
    /// SW1 and SW2.
    pub status: [u8; 2],
}

impl<'a> Response<'a> {
    /// Splits off the status words, if there are two octets.
    pub fn decode(octets: &'a [u8]) -> Option<Self> {
        octets.split_last_chunk().map(|(data, &status)| Self { data, status })
    }

    /// Whether the command took effect (TS 102 221 10.2.1, TS 51.011 9.4).
    pub fn succeeded(&self) -> bool {
        matches!(
            self.status,
            [0x90, 0x00]
                | [0x91, _] // and a proactive command is waiting
                | [0x92, 0x00..=0x0f] | [0x63, 0xc0..=0xcf] // after internal retries
                | [0x62, 0x82 | 0x83 | 0x85] // end of file; a deactivated or terminated file
        ) || self.announces_data()
    }

    /// Whether the card's data must be fetched with GET RESPONSE.
    pub fn announces_data(&self) -> bool {
        matches!(self.status[0], 0x61 | 0x9f)
    }
}

/// Whether `octets` are an answer to reset: no class byte has these values (ISO/IEC 7816-3 8.1).
pub fn is_answer_to_reset(octets: &[u8]) -> bool {
    matches!(octets.first(), Some(0x3b | 0x3f))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_class_names_the_channel() {
        let channel = |class| Command::decode(&[class, 0xb2, 1, 4, 4]).map(|c| c.channel);
        let expected = [Some(0), Some(3), Some(0), Some(4), Some(19), None];
        assert_eq!([0x00, 0x03, 0xa0, 0x40, 0x4f, 0xff].map(channel), expected);
    }

    #[test]
    fn a_short_file_id_takes_the_place_of_the_high_offset() {
        let read =
            |p1| Command::decode(&[0, 0xb0, p1, 3, 3]).map(|c| (c.short_file_id(), c.offset()));
        assert_eq!([0x87, 0x01].map(read), [Some((Some(7), 3)), Some((None, 259))]);
    }
}
