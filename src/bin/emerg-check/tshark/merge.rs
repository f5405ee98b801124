//! `--merge`: several captures as one pcapng stream in time order.
//!
//! mergecap does not tell which file each frame came from. So editcap turns each file into pcapng,
//! and the blocks are interleaved here.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::io::{self, BufRead, Write};
use std::sync::Mutex;

use emergency_numbers::report::{FrameRef, Timestamp};

use super::lock::locked;

const SECTION: u32 = 0x0a0d_0d0a;
const INTERFACE: u32 = 1;
const PACKET: u32 = 6;
const SECRETS: u32 = 10;
/// Blocks that Wireshark numbers like packets: a journal entry, and custom blocks.
const OTHER_RECORDS: [u32; 3] = [9, 0xbad, 0x4000_0bad];
const LONGEST_BLOCK: usize = 1 << 28;

/// From the merged frame numbers to the user's files and their own.
#[derive(Default)]
pub struct FrameMap {
    stretches: Mutex<Vec<(u32, FrameRef)>>,
    /// The earliest and the latest time of each file.
    periods: Mutex<BTreeMap<usize, (Timestamp, Timestamp)>>,
}

impl FrameMap {
    pub fn place(&self, merged: u32) -> FrameRef {
        let stretches = locked(&self.stretches);
        let before = &stretches[..stretches.partition_point(|&(first, _)| first <= merged)];
        let (first, place) =
            before.last().copied().unwrap_or((0, FrameRef { capture: 0, frame: 0 }));
        FrameRef { frame: place.frame + (merged - first), ..place }
    }

    pub fn period(&self, capture: usize) -> Option<(Timestamp, Timestamp)> {
        locked(&self.periods).get(&capture).copied()
    }

    fn add(&self, merged: u32, place: FrameRef, nanoseconds: u128) {
        let time = Timestamp((nanoseconds / 1000) as u64);
        locked(&self.periods)
            .entry(place.capture)
            .and_modify(|(start, end)| (*start, *end) = (time.min(*start), time.max(*end)))
            .or_insert((time, time));
        if self.place(merged) != place || merged == 1 {
            locked(&self.stretches).push((merged, place));
        }
    }
}

/// One file as pcapng, in this machine's byte order.
struct PcapngReader<R> {
    reader: R,
    /// For each of its interfaces: the merged id, and how many ticks make a second.
    interfaces: Vec<(u32, u128)>,
    /// Its next packet, and that packet's frame number.
    block: Vec<u8>,
    frame: u32,
}

struct Merger<W> {
    out: W,
    interfaces: u32,
    has_section: bool,
}

/// Frames with equal times go in the order in which their files begin.
pub fn merge(readers: Vec<impl BufRead>, out: impl Write, map: &FrameMap) -> io::Result<()> {
    let new = |reader| PcapngReader { reader, interfaces: Vec::new(), block: Vec::new(), frame: 0 };
    let mut inputs = Vec::from_iter(readers.into_iter().map(new));
    let (mut merger, mut next) =
        (Merger { out, interfaces: 0, has_section: false }, BinaryHeap::new());
    for (index, input) in inputs.iter_mut().enumerate() {
        next.extend(merger.advance(input)?.map(|time| Reverse((time, time, index))));
    }
    let mut merged = 0;
    while let Some(Reverse((time, start, index))) = next.pop() {
        let input = &mut inputs[index];
        merged += 1;
        map.add(merged, FrameRef { capture: index, frame: input.frame }, time);
        merger.out.write_all(&input.block)?;
        next.extend(merger.advance(input)?.map(|time| Reverse((time, start, index))));
    }
    merger.out.flush()
}

impl<W: Write> Merger<W> {
    /// Reads up to the input's next packet, and gives its time in nanoseconds.
    fn advance(&mut self, input: &mut PcapngReader<impl BufRead>) -> io::Result<Option<u128>> {
        while let Some(kind) = read_block(&mut input.reader, &mut input.block)? {
            let block = &mut input.block;
            input.frame += u32::from(kind == PACKET || OTHER_RECORDS.contains(&kind));
            match kind {
                SECTION if !std::mem::replace(&mut self.has_section, true) => {
                    self.out.write_all(block)?
                }
                INTERFACE => {
                    input.interfaces.push((self.interfaces, ticks_a_second(block)));
                    self.interfaces += 1;
                    self.out.write_all(block)?;
                }
                SECRETS => self.out.write_all(block)?,
                PACKET => {
                    let interface =
                        word(block, 8).and_then(|index| input.interfaces.get(index as usize));
                    let ticks = word(block, 12).zip(word(block, 16));
                    let (&(id, rate), (high, low)) =
                        interface.zip(ticks).ok_or(io::ErrorKind::InvalidData)?;
                    block[8..12].copy_from_slice(&id.to_ne_bytes());
                    return Ok(Some(
                        (u128::from(high) << 32 | u128::from(low)) * 1_000_000_000 / rate,
                    ));
                }
                _ => {}
            }
        }
        Ok(None)
    }
}

/// Gives the block's type, or `None` at the end.
fn read_block(reader: &mut impl BufRead, block: &mut Vec<u8>) -> io::Result<Option<u32>> {
    if reader.fill_buf()?.is_empty() {
        return Ok(None);
    }
    block.resize(8, 0);
    reader.read_exact(block)?;
    let length = word(block, 4)
        .map(|length| length as usize)
        .filter(|length| (12..LONGEST_BLOCK).contains(length));
    block.resize(length.ok_or(io::ErrorKind::InvalidData)?, 0);
    reader.read_exact(&mut block[8..])?;
    Ok(word(block, 0))
}

fn word(block: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_ne_bytes(*block.get(at..)?.first_chunk()?))
}

/// By the option `if_tsresol`: a power of ten or, with its highest bit, of two.
fn ticks_a_second(interface: &[u8]) -> u128 {
    let mut options = interface.get(16..).unwrap_or_default();
    while let &[a, b, c, d, value, ..] = options {
        match (u16::from_ne_bytes([a, b]), value) {
            (0, _) => break,
            (9, 0x80..) => return 1 << (value & 0x7f),
            (9, _) => return 10u128.saturating_pow(value.into()),
            _ => {}
        }
        options = options
            .get(4 + usize::from(u16::from_ne_bytes([c, d])).next_multiple_of(4)..)
            .unwrap_or_default();
    }
    1_000_000
}
