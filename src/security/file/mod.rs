//! The key file: subscribers' secrets, and the root keys of single contexts.
//!
//! Its form is told by its content. No error quotes a value, since any may be a key that has
//! slipped a column.

mod config;
mod fields;
mod json;
mod table;
#[cfg(test)]
mod tests;

use std::path::Path;

use fields::{Entry, Fields};
use foldhash::HashMap;
use zeroize::Zeroizing;

use super::usim::Secret;
use super::{Key, Supi};
use crate::codec::{Imsi, System};
use crate::sheet::{self, SheetError};

const FORMS: &str = "a key file is a table that begins with imsi,k,opc, srsRAN's user_db.csv or \
                     ue.conf, UERANSIM's ue.yaml, or Open5GS's JSON export";

/// A secret, and the subscribers that have it. Labs often give all their SIMs the same.
#[derive(Debug)]
pub(super) struct SharedSecret {
    pub secret: Secret,
    pub supis: Vec<Supi>,
}

/// The KASME or KAMF of one context.
#[derive(Debug)]
pub(super) struct Root {
    pub system: System,
    pub key: Key<32>,
    pub imsi: Option<Imsi>,
}

/// One subscriber's rows, as indices.
#[derive(Debug, Default)]
pub(super) struct SubscriberRows {
    pub secrets: Vec<u32>,
    pub roots: Vec<u32>,
}

/// The keys that a tester gave.
#[derive(Debug, Default)]
pub struct KeyFile {
    pub(super) rows: usize,
    pub(super) secrets: Vec<SharedSecret>,
    pub(super) roots: Vec<Root>,
    /// By the IMSI without its leading zeros.
    by_imsi: HashMap<u64, SubscriberRows>,
}

/// What a reader of one form calls for each subscriber. An error is the cause, in words.
type Each<'e> = &'e mut dyn FnMut(&dyn Fields) -> Result<(), String>;
type Reader = fn(&str, Each<'_>) -> Result<(), SheetError>;

impl KeyFile {
    pub fn read(path: &Path) -> Result<Self, SheetError> {
        Self::parse(&Zeroizing::new(sheet::read_file(path)?)).map_err(|error| error.in_file(path))
    }

    pub fn parse(octets: &[u8]) -> Result<Self, SheetError> {
        let text = &sheet::decode(octets)?;
        Self::parse_as(table::read, text).or_else(|error| {
            if json::is_it(text) {
                Self::parse_as(json::read, text)
            } else if config::is_it(text) {
                Self::parse_as(config::read, text)
            } else {
                Err(error)
            }
        })
    }

    fn parse_as(read: Reader, text: &str) -> Result<Self, SheetError> {
        let (mut file, mut known) = (Self::default(), HashMap::default());
        read(text, &mut |fields| {
            Entry::read(fields)?.into_iter().for_each(|entry| file.add(entry, &mut known));
            Ok(())
        })?;
        (file.rows > 0)
            .then_some(file)
            .ok_or_else(|| SheetError::new("no subscriber has a key: give k, kasme or kamf"))
    }

    pub(super) fn rows_of(&self, imsi: Imsi) -> Option<&SubscriberRows> {
        self.by_imsi.get(&imsi.without_leading_zeros())
    }

    fn add(&mut self, Entry { supi, secret, roots }: Entry, known: &mut HashMap<Secret, u32>) {
        let imsi = supi.as_ref().and_then(Supi::imsi);
        let mut own =
            imsi.map(|imsi| self.by_imsi.entry(imsi.without_leading_zeros()).or_default());
        if let Some(secret) = secret {
            let index = *known.entry(secret).or_insert_with_key(|secret| {
                self.secrets
                    .push(SharedSecret { secret: secret.clone(), supis: Vec::with_capacity(1) });
                self.secrets.len() as u32 - 1
            });
            if own.as_ref().is_none_or(|own| own.secrets.last() != Some(&index)) {
                own.iter_mut().for_each(|own| own.secrets.push(index));
                self.secrets[index as usize].supis.extend(supi);
            }
        }
        for (system, key) in [System::Eps, System::FiveGs].into_iter().zip(roots) {
            let Some(key) = key else { continue };
            own.iter_mut().for_each(|own| own.roots.push(self.roots.len() as u32));
            self.roots.push(Root { system, key, imsi });
        }
        self.rows += 1;
    }
}
