//! System information. Half of a phone's log is repeats of it, so Wireshark reads each distinct
//! message for us once, and nothing is kept for a frame that the prefilter can read again.

mod values;

use foldhash::HashMap;

#[cfg(test)]
pub use values::field_names;

use super::journal::MessagePosition;
use super::locate::LocatedBroadcast;
use super::output::Output;
use crate::analysis::{Broadcast, Cells, Reception};
use crate::codec::carriers::rrc::{self, Channel};
use crate::epan::{Frame, Wireshark};

/// How many distinct messages of a channel are remembered. Some have the time in them, and never repeat.
const MAX_KNOWN: usize = 4096;

#[derive(Default)]
pub struct Broadcasts {
    pub cells: Cells,
    /// The messages that were read, by their channel and their octets.
    known: HashMap<Channel, HashMap<Box<[u8]>, Broadcast>>,
    /// For later passes: those that only Wireshark's items have shown, in frame order.
    positions: Vec<(u32, Channel, Reception, MessagePosition)>,
}

impl Broadcasts {
    pub fn new(wireshark: &Wireshark) -> Self {
        if let Some(name) = values::field_names().find(|name| !wireshark.has_field(name)) {
            wireshark.report(&format!(
                "3GPP Emergency Numbers: this Wireshark has no field {name}, so cells may be misread."
            ));
        }
        Self::default()
    }

    /// Whether the capture has shown any.
    pub fn has_any(&self) -> bool {
        !self.known.is_empty()
    }

    /// Draws and records a message. The first pass also adds it to what is known of the cells.
    pub fn show(&mut self, frame: &Frame, located: &LocatedBroadcast<'_>, output: &mut Output) {
        let &LocatedBroadcast { channel, reception, message } = located;
        let (known, octets) = (self.known.entry(channel).or_default(), message.message.octets);
        let broadcast = match known.get(octets) {
            Some(broadcast) => broadcast,
            None => {
                if known.len() == MAX_KNOWN {
                    known.clear();
                }
                known.entry(octets.into()).or_insert(read(frame, located))
            }
        };
        if frame.is_first_pass() {
            self.cells.on_broadcast(broadcast, reception, frame.number());
        }
        output.show_broadcast(frame, located, broadcast, &self.cells);
    }

    /// Drops what was kept from this frame on. When a read filter drops a frame, the next frame gets
    /// its number.
    pub fn forget_from(&mut self, frame: u32) {
        while self.positions.pop_if(|(number, ..)| *number >= frame).is_some() {}
    }

    /// On the first pass: shows a message among Wireshark's items, and keeps where it lies.
    pub fn show_and_keep(
        &mut self,
        frame: &Frame,
        located: &LocatedBroadcast<'_>,
        output: &mut Output,
    ) {
        let position = MessagePosition::of(frame, &located.message);
        self.positions.push((frame.number(), located.channel, located.reception, position));
        self.show(frame, located, output);
    }

    /// On a later pass: shows the messages that [`Self::show_and_keep`] had.
    pub fn show_kept(&mut self, frame: &Frame, output: &mut Output) {
        let mut index = self.positions.partition_point(|&(number, ..)| number < frame.number());
        while let Some(&(number, channel, reception, position)) = self.positions.get(index)
            && number == frame.number()
        {
            match position.find(frame) {
                Some(message) => {
                    self.show(frame, &LocatedBroadcast { channel, reception, message }, output)
                }
                None => output.on_lost(frame),
            }
            index += 1;
        }
    }
}

fn read(
    frame: &Frame,
    LocatedBroadcast { channel, message, .. }: &LocatedBroadcast<'_>,
) -> Broadcast {
    let octets = message.message.octets;
    let range = message.start..message.start + octets.len();
    let items = frame.read_privately(channel.dissector(), message.source, range);
    let is_sib1 = *channel != Channel::NrBch && rrc::is_sib1(octets);
    items.and_then(|items| values::read(*channel, &items)).unwrap_or(Broadcast::Damaged { is_sib1 })
}
