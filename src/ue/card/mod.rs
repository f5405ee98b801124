//! Following a SIM trace to the commands that read or write EF_ECC.

use super::channel::{Channel, Pointer};
use super::{Part, Sim};
use crate::codec::Span;
use crate::codec::apdu::{self, Command, HEADER_LENGTH, Instruction, Response};
use crate::codec::ecc::Code;

const CHANNELS: usize = 20;

/// A read or write of EF_ECC that succeeded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EccAccess {
    /// Where in the file.
    pub part: Part,
    /// Whether it was a write.
    pub update: bool,
    /// The data's place in the APDU just given. Empty if an earlier command carried it.
    pub span: Span,
    /// The data.
    pub data: Box<[u8]>,
}

impl EccAccess {
    /// The codes that were moved. Their spans count from [`Self::data`].
    pub fn codes(&self) -> Vec<Code<'_>> {
        match self.part {
            Part::Record(_) => vec![Code::decode_record(&self.data)],
            Part::Offset(offset) => Code::decode_transparent(offset.into(), &self.data).collect(),
        }
    }
}

/// One card, as its trace shows it.
#[derive(Debug, Default)]
pub struct Card {
    channels: [Channel; CHANNELS],
    /// A command whose response is still to come.
    unanswered: Option<Box<[u8]>>,
    /// A read of EF_ECC whose data GET RESPONSE is to fetch, and its channel.
    unfetched: Option<(u8, Part)>,
    sim: Sim,
}

impl Card {
    /// What EF_ECC is known to hold.
    pub fn sim(&self) -> &Sim {
        &self.sim
    }

    /// Follows a reset of the card.
    pub fn reset(&mut self) {
        self.channels = [Channel::at_master_file(); CHANNELS];
        (self.unanswered, self.unfetched) = (None, None);
        self.sim.reset();
    }

    /// Follows an answer to reset, a command, or a command with its response behind it.
    pub fn command(&mut self, octets: &[u8]) -> Option<EccAccess> {
        if let Some(lost) = self.unanswered.take() {
            self.outcome_unknown(&lost);
        }
        if apdu::is_answer_to_reset(octets) {
            self.reset();
        }
        let command = Command::decode(octets)?;
        // One octet after the data is the command's Le.
        let Some(response) = octets.get(command.length..).and_then(Response::decode) else {
            // A card that refuses the header answers before any data is sent.
            let refused = octets.len() == HEADER_LENGTH + 2 && command.length > octets.len();
            self.unanswered = (!refused).then(|| octets.into());
            return None;
        };
        self.exchange(&command, Some(HEADER_LENGTH), &response, command.length)
    }

    /// Follows a response that came apart from its command.
    pub fn response(&mut self, octets: &[u8]) -> Option<EccAccess> {
        let command = self.unanswered.take()?;
        self.exchange(&Command::decode(&command)?, None, &Response::decode(octets)?, 0)
    }

    /// Follows a command, or with `None` a response, that the capture cut short.
    /// Tells whether it was a read or write of EF_ECC.
    pub fn cut(&mut self, command: Option<&[u8]>) -> bool {
        let unanswered = self.unanswered.take();
        let lost = unanswered.as_deref().is_some_and(|lost| self.outcome_unknown(lost));
        command.map_or(lost, |command| self.outcome_unknown(command))
    }

    /// Forgets what the command may have changed; tells whether it concerned EF_ECC's data.
    fn outcome_unknown(&mut self, octets: &[u8]) -> bool {
        use Instruction::*;
        let Some(command) = Command::decode(octets) else { return false };
        let channel = &mut self.channels[usize::from(command.channel)];
        if command.instruction == Select {
            *channel = Channel::default();
        } else if let Some(id) = command.short_file_id() {
            channel.select_short(id);
        }
        channel.on_ecc
            && matches!(command.instruction, ReadBinary | UpdateBinary | ReadRecord | UpdateRecord)
    }

    fn exchange(
        &mut self,
        command: &Command<'_>,
        command_data_at: Option<usize>,
        response: &Response<'_>,
        response_data_at: usize,
    ) -> Option<EccAccess> {
        use Instruction::*;
        let unfetched = self.unfetched.take();
        if !response.succeeded() {
            return None;
        }
        let channel = &mut self.channels[usize::from(command.channel)];
        if let Some(id) = command.short_file_id() {
            channel.select_short(id);
        }
        let part = match command.instruction {
            ReadRecord | UpdateRecord => Part::Record(channel.record(command)),
            ReadBinary | UpdateBinary => Part::Offset(command.offset() as u16),
            GetResponse => unfetched.filter(|(asked_on, _)| *asked_on == command.channel)?.1,
            _ => {
                self.navigate(command, response);
                return None;
            }
        };
        if !channel.on_ecc || command.secured {
            return None;
        }
        let update = matches!(command.instruction, UpdateRecord | UpdateBinary);
        let (data, at) = match update {
            true => (command.data, command_data_at),
            false => (response.data, Some(response_data_at)),
        };
        if data.is_empty() && response.announces_data() {
            self.unfetched = Some((command.channel, part));
            return None;
        }
        self.sim.learn(part, data);
        let span = at.map_or(Span::default(), |at| Span::new(at, at + data.len()));
        Some(EccAccess { part, update, span, data: data.into() })
    }

    /// Follows a command that moves no data of a file.
    fn navigate(&mut self, command: &Command<'_>, response: &Response<'_>) {
        let channel = &mut self.channels[usize::from(command.channel)];
        match command.instruction {
            Instruction::Select => channel.select(command),
            Instruction::SearchRecord => channel.pointer = Pointer::Unknown,
            Instruction::ManageChannel => {
                // TS 102 221 8.7: a channel opened from the basic one starts at the master file,
                // one opened from another in that one's directory.
                let opened_from_other = command.p1 == 0 && command.channel != 0;
                let state = match opened_from_other {
                    true => channel.without_file(),
                    false => Channel::at_master_file(),
                };
                let number = match (command.p2, response.data) {
                    (0, &[assigned]) => assigned,
                    (0, _) if command.p1 == 0x80 => command.channel,
                    (named, _) => named,
                };
                if let Some(target) =
                    self.channels.get_mut(usize::from(number)).filter(|_| number > 0)
                {
                    *target = state;
                }
            }
            Instruction::ReadBinary | Instruction::UpdateBinary | Instruction::GetResponse => {}
            Instruction::ReadRecord | Instruction::UpdateRecord => {}
            Instruction::Increase | Instruction::Other => {}
        }
    }
}

#[cfg(test)]
mod tests;
