//! What is selected on one logical channel of a card (TS 102 221 8.4).

use crate::codec::apdu::Command;

const USIM_AID: [u8; 7] = [0xa0, 0x00, 0x00, 0x00, 0x87, 0x10, 0x02];
const EF_ECC: u16 = 0x6fb7;
const EF_ECC_SHORT: u8 = 0x01;

/// An application, or a directory directly under the master file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Directory {
    /// It was selected before the capture began, or by a name that does not tell.
    #[default]
    Unknown,
    Usim,
    Gsm,
    /// The master file, or any directory without an EF_ECC.
    Other,
}

/// The current application, directory, file and record.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Channel {
    application: Directory,
    directory: Directory,
    /// Whether the current directory is a child of `directory`.
    nested: bool,
    /// Whether the current file is EF_ECC.
    pub on_ecc: bool,
    pub pointer: Pointer,
}

/// The record pointer (TS 102 221 8.2.2.2).
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Pointer {
    /// As after a selection: the next record is the first.
    #[default]
    Unset,
    At(u8),
    Unknown,
}

impl Channel {
    /// At the master file with no application, as after a reset.
    pub fn at_master_file() -> Self {
        Self { application: Directory::Other, directory: Directory::Other, ..Self::default() }
    }

    /// In the same directory, with no file selected.
    pub fn without_file(self) -> Self {
        Self { on_ecc: false, pointer: Pointer::Unset, ..self }
    }

    /// Follows a SELECT that succeeded (TS 102 221 11.1.1.2).
    pub fn select(&mut self, command: &Command<'_>) {
        *self = self.without_file();
        let path = command.data.chunks_exact(2).map(|id| u16::from_be_bytes([id[0], id[1]]));
        match command.p1 {
            _ if command.secured => *self = Self::default(),
            0x04 if command.p2 & 0x60 == 0x40 => *self = Self::at_master_file(), // termination
            0x04 => {
                self.application = match command.data {
                    aid if aid.starts_with(&USIM_AID) => Directory::Usim,
                    aid if USIM_AID.starts_with(aid) => Directory::Unknown,
                    _ => Directory::Other,
                };
                self.enter(self.application);
            }
            0x03 if self.nested => self.nested = false,
            0x03 => self.enter(Directory::Other),
            0x00 if command.data.is_empty() => self.enter(Directory::Other),
            0x08 => {
                self.enter(Directory::Other);
                path.for_each(|id| self.step(id));
            }
            _ => path.for_each(|id| self.step(id)),
        }
    }

    /// Follows a command that named its file by short file id.
    pub fn select_short(&mut self, id: u8) {
        // The same id names other files in other directories, so an unknown one does not do.
        let in_usim = match self.directory {
            Directory::Usim => !self.nested,
            Directory::Unknown => self.on_ecc,
            _ => false,
        };
        *self = Self { on_ecc: in_usim && id == EF_ECC_SHORT, ..self.without_file() };
    }

    fn enter(&mut self, directory: Directory) {
        (self.directory, self.nested) = (directory, false);
    }

    /// The first octet of a file id gives its level (TS 102 221 8.6).
    fn step(&mut self, id: u16) {
        match id {
            0x3f00 | 0x2f00..=0x2fff => self.enter(Directory::Other),
            0x7fff => self.enter(self.application),
            // 7F21 is DF_DCS1800, the same directory under its phase 1 name.
            0x7f20 | 0x7f21 => self.enter(Directory::Gsm),
            // Cards give their applications file ids from this range.
            0x7ff0..=0x7ffe => self.enter(Directory::Unknown),
            0x7f00..=0x7fef => self.enter(Directory::Other),
            0x5f00..=0x5fff => self.nested = true,
            _ => {}
        }
        self.on_ecc = id == EF_ECC && !self.nested && self.directory != Directory::Other;
    }

    /// The record that READ RECORD or UPDATE RECORD means, if that is known.
    pub fn record(&mut self, command: &Command<'_>) -> Option<u8> {
        const NEXT: u8 = 2;
        const PREVIOUS: u8 = 3;
        self.pointer = match (command.p2 & 7, self.pointer) {
            (NEXT, Pointer::Unset) => Pointer::At(1),
            (NEXT, Pointer::At(record)) => Pointer::At(record.saturating_add(1)),
            (PREVIOUS, Pointer::At(record)) => Pointer::At(record.saturating_sub(1)),
            (NEXT | PREVIOUS, _) => Pointer::Unknown,
            _ if command.p1 != 0 => return Some(command.p1),
            (_, current) => current,
        };
        if let Pointer::At(record) = self.pointer { Some(record) } else { None }
    }
}
