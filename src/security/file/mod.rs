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
mod yaml;

use std::collections::BTreeSet;
use std::path::Path;

use fields::{Entry, Fields, Reading};
use foldhash::HashMap;
use zeroize::Zeroizing;

use super::usim::Secret;
use super::{Key, Supi};
use crate::codec::{Imsi, System};
use crate::sheet::{self, SheetError, Source};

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
    /// The subscribers that are not used, each with its line and the reason.
    pub passed_over: Vec<SheetError>,
}

/// What a reader of one form has found.
enum Found<'f> {
    Subscriber(&'f dyn Fields),
    /// Something that may stand for subscribers, and why it is not read.
    Unread(&'static str),
}

/// What a reader calls for each of those, with its line. An error is the cause, in words.
type Each<'e> = &'e mut dyn FnMut(usize, Found<'_>) -> Result<(), String>;

impl KeyFile {
    pub fn read(path: &Path) -> Result<Self, SheetError> {
        Self::parse(&Zeroizing::new(sheet::read_file(path)?)).map_err(|error| error.in_file(path))
    }

    pub fn parse(octets: &[u8]) -> Result<Self, SheetError> {
        sheet::parse(octets, table::has_header, |_| None, Self::parse_source)
    }

    fn parse_source(source: &Source) -> Result<Self, SheetError> {
        let (mut file, mut known) = (Self::default(), HashMap::default());
        let each: Each<'_> = &mut |line, found| {
            let reading = match found {
                Found::Subscriber(fields) => Entry::read(fields)?,
                Found::Unread(reason) => Reading::PassedOver(reason),
            };
            match reading {
                Reading::Entry(entry) => file.add(entry, &mut known),
                Reading::PassedOver(reason) => file.passed_over.push(SheetError::at(line, reason)),
                Reading::NoSubscriber => {}
            }
            Ok(())
        };
        match source {
            Source::Text(_) if table::has_header(source) => table::read(source, each),
            Source::Text(text) if braces::is_this_form(text) => braces::read(text, each),
            Source::Text(text) if json::is_this_form(text) => json::read(text, each),
            Source::Text(text) if config::is_this_form(text) => config::read(text, each),
            Source::Text(text) if yaml::is_this_form(text) => yaml::read(text, each),
            // This gives the error that names all forms.
            Source::Text(_) | Source::Sheet(_) => table::read(source, each),
        }?;
        if file.rows > 0 {
            return Ok(file);
        }
        file.passed_over.truncate(10);
        Err(SheetError {
            further: file.passed_over,
            ..SheetError::new("no subscriber has a key: give k, kasme or kamf")
        })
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
