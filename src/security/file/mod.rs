//! The key file: subscribers' secrets, and the root keys of single contexts.
//!
//! Its form is told by its content. No error quotes a value, since any may be a key that has
//! slipped a column.

mod braces;
mod config;
mod fields;
mod json;
mod table;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::path::Path;

use fields::{Entry, Fields};
use foldhash::HashMap;
use zeroize::Zeroizing;

use super::usim::Secret;
use super::{Key, Supi};
use crate::codec::{Imsi, System};
use crate::sheet::{self, SheetError};

const FORMS: &str = "a key file is a table that begins with imsi,k,opc, srsRAN's user_db.csv or \
                     ue.conf, UERANSIM's ue.yaml, Open5GS's JSON export, Amarisoft's ue_db or \
                     OAI's uicc0";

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

/// Each IMSI's places in a list. One set of pairs is far smaller than a list for each IMSI.
#[derive(Debug, Default)]
struct ImsiIndex(BTreeSet<(u64, u32)>);

impl ImsiIndex {
    /// False if it had that place already.
    fn insert(&mut self, imsi: Imsi, index: usize) -> bool {
        self.0.insert((imsi.without_leading_zeros(), index as u32))
    }

    fn get(&self, imsi: Imsi) -> impl Iterator<Item = usize> + Clone {
        let imsi = imsi.without_leading_zeros();
        self.0.range((imsi, 0)..=(imsi, u32::MAX)).map(|&(_, index)| index as usize)
    }
}

/// The keys that a tester gave.
#[derive(Debug, Default)]
pub struct KeyFile {
    pub(super) rows: usize,
    pub(super) secrets: Vec<SharedSecret>,
    pub(super) roots: Vec<Root>,
    secrets_by_imsi: ImsiIndex,
    roots_by_imsi: ImsiIndex,
}

/// What a reader of one form calls for each subscriber. An error is the cause, in words.
type Each<'e> = &'e mut dyn FnMut(&dyn Fields) -> Result<(), String>;
type Reader = fn(&str, Each<'_>) -> Result<(), SheetError>;

impl KeyFile {
    pub fn read(path: &Path) -> Result<Self, SheetError> {
        Self::parse(&Zeroizing::new(sheet::read_file(path)?)).map_err(|error| error.in_file(path))
    }

    pub fn parse(octets: &[u8]) -> Result<Self, SheetError> {
        sheet::parse(octets, table::has_header, Self::parse_text)
    }

    fn parse_text(text: &str) -> Result<Self, SheetError> {
        Self::parse_as(table::read, text).or_else(|error| {
            if braces::is_this_form(text) {
                Self::parse_as(braces::read, text)
            } else if json::is_this_form(text) {
                Self::parse_as(json::read, text)
            } else if config::is_this_form(text) {
                Self::parse_as(config::read, text)
            } else {
                Err(error)
            }
        })
    }

    fn parse_as(read: Reader, text: &str) -> Result<Self, SheetError> {
        let (mut file, mut known) = (Self::default(), HashMap::default());
        read(text, &mut |fields| {
            if let Some(entry) = Entry::read(fields)? {
                file.add(entry, &mut known);
            }
            Ok(())
        })?;
        (file.rows > 0)
            .then_some(file)
            .ok_or_else(|| SheetError::new("no subscriber has a key: give k, kasme or kamf"))
    }

    pub(super) fn secrets_of(&self, imsi: Imsi) -> impl Iterator<Item = &SharedSecret> {
        self.secrets_by_imsi.get(imsi).map(|index| &self.secrets[index])
    }

    pub(super) fn roots_of(&self, imsi: Imsi) -> impl Iterator<Item = &Root> + Clone {
        self.roots_by_imsi.get(imsi).map(|index| &self.roots[index])
    }

    pub(super) fn has_row_for(&self, imsi: Imsi) -> bool {
        self.secrets_of(imsi).next().is_some() || self.roots_of(imsi).next().is_some()
    }

    fn add(&mut self, Entry { supi, secret, roots }: Entry, known: &mut HashMap<Secret, usize>) {
        let imsi = supi.as_ref().and_then(Supi::imsi);
        if let Some(secret) = secret {
            let index = *known.entry(secret).or_insert_with_key(|secret| {
                self.secrets
                    .push(SharedSecret { secret: secret.clone(), supis: Vec::with_capacity(1) });
                self.secrets.len() - 1
            });
            if imsi.is_none_or(|imsi| self.secrets_by_imsi.insert(imsi, index)) {
                self.secrets[index].supis.extend(supi);
            }
        }
        for (system, key) in [System::Eps, System::FiveGs].into_iter().zip(roots) {
            let Some(key) = key else { continue };
            if let Some(imsi) = imsi {
                self.roots_by_imsi.insert(imsi, self.roots.len());
            }
            self.roots.push(Root { system, key, imsi });
        }
        self.rows += 1;
    }
}
