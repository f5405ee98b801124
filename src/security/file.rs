//! The key file: subscribers' secrets, and the root keys of single contexts.
//!
//! No error quotes a cell, since any cell may hold a key that has slipped a column.

use std::path::Path;

use foldhash::HashMap;
use zeroize::Zeroizing;

use super::Key;
use super::usim::Usim;
use crate::codec::{Imsi, System};
use crate::sheet::{self, DELIMITERS, Form, Row, SheetError};

const IMSI: usize = 0;
const K: usize = 1;
const OPC: usize = 2;
const OP: usize = 3;
const ALGORITHM: usize = 4;
const KASME: usize = 5;
const KAMF: usize = 6;
const OP_TYPE: usize = 7;
const OP_OR_OPC: usize = 8;

const FORM: Form = Form {
    noun: "key file",
    columns: &[
        // The long names are those in the databases of Open5GS and free5GC.
        &["imsi", "supi", "ueid"],
        &["k", "ki", "key", "security.k", "encpermanentkey", "permanentkey.permanentkeyvalue"],
        &["opc", "security.opc", "encopckey", "opc.opcvalue"],
        &["op", "security.op", "milenage.op.opvalue"],
        &["algorithm", "auth"],
        &["kasme", "k_asme"],
        &["kamf", "k_amf"],
        &["op_type"],
        &["op/opc"],
    ],
    header: "imsi,k,opc",
    landmarks: &["imsi", "supi", "ueid", "asme", "kamf", "k_amf", "opc"],
    lacks: |has| {
        let needs = [("imsi", has(IMSI)), ("k", has(K))];
        let lacking =
            needs.into_iter().filter(|(_, present)| !present && !has(KASME) && !has(KAMF));
        lacking.map(|(name, _)| name).collect()
    },
    most_lacking: 1,
    dialled: None,
};

/// The columns of srsRAN's user_db.csv, which names them in a comment only.
const USER_DB: [&str; 6] = ["name", "auth", "imsi", "key", "op_type", "op/opc"];

/// A secret, and the subscribers that have it. Labs often give all their SIMs the same.
#[derive(Debug)]
pub(super) struct Secret {
    pub usim: Usim,
    pub imsis: Vec<Imsi>,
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
    pub(super) secrets: Vec<Secret>,
    pub(super) roots: Vec<Root>,
    /// By the IMSI without its leading zeros.
    own: HashMap<u64, SubscriberRows>,
}

impl KeyFile {
    pub fn read(path: &Path) -> Result<Self, SheetError> {
        Self::parse(&Zeroizing::new(sheet::read_file(path)?)).map_err(|error| error.in_file(path))
    }

    /// Reads a key file as a spreadsheet may have saved it, or srsRAN's user_db.csv.
    pub fn parse(octets: &[u8]) -> Result<Self, SheetError> {
        let (text, mut file, mut known) =
            (sheet::decode(octets)?, Self::default(), HashMap::default());
        let add = |row: &Row<'_>| file.add(row, &mut known);
        match user_db_delimiter(&text) {
            Some(delimiter) => {
                let mut rows = Zeroizing::new(String::with_capacity(text.len() + 1));
                text.split('\n')
                    .for_each(|line| rows.extend([if is_comment(line) { "" } else { line }, "\n"]));
                FORM.read_as((&USER_DB, delimiter), &rows, add)?;
            }
            None => FORM.read(&text, add)?,
        }
        Ok(file)
    }

    pub(super) fn own(&self, imsi: Imsi) -> Option<&SubscriberRows> {
        self.own.get(&imsi.without_leading_zeros())
    }

    fn add(&mut self, row: &Row<'_>, known: &mut HashMap<Usim, u32>) -> Result<(), String> {
        if row.beyond().next().is_some() {
            return Err("a cell is under no column; quote a cell that holds the delimiter".into());
        }
        let imsi = filled(row, IMSI).map(imsi).transpose()?;
        let (usim, roots) = (usim(row)?, [key(row, KASME)?, key(row, KAMF)?]);
        if usim.is_none() && roots.iter().all(Option::is_none) {
            return Err("the row has no key: give k, kasme or kamf".into());
        }
        let mut own = imsi.map(|imsi| self.own.entry(imsi.without_leading_zeros()).or_default());
        if let Some(usim) = usim {
            let (imsi, own) = imsi.zip(own.as_mut()).ok_or("the row has k but no imsi")?;
            let index = *known.entry(usim).or_insert_with_key(|usim| {
                self.secrets.push(Secret { usim: usim.clone(), imsis: Vec::new() });
                self.secrets.len() as u32 - 1
            });
            if own.secrets.last() != Some(&index) {
                own.secrets.push(index);
                self.secrets[index as usize].imsis.push(imsi);
            }
        }
        for (system, key) in [System::Eps, System::FiveGs].into_iter().zip(roots) {
            let Some(key) = key else { continue };
            own.iter_mut().for_each(|own| own.roots.push(self.roots.len() as u32));
            self.roots.push(Root { system, key, imsi });
        }
        self.rows += 1;
        Ok(())
    }
}

fn is_comment(line: &str) -> bool {
    sheet::trim(line).starts_with('#')
}

/// The delimiter, if the text has no header and rows that name an algorithm and a kind of OP.
fn user_db_delimiter(text: &str) -> Option<u8> {
    let is = |cell: Option<&str>, words: [&str; 2]| {
        cell.is_some_and(|cell| {
            words.iter().any(|word| sheet::trim(cell).eq_ignore_ascii_case(word))
        })
    };
    let lines = text.split('\n').filter(|line| !is_comment(line) && !sheet::trim(line).is_empty());
    for (line, delimiter) in lines.take(3).flat_map(|line| DELIMITERS.map(|each| (line, each))) {
        let cells = sheet::cells(line, delimiter);
        if cells.iter().any(|cell| is(Some(cell), ["imsi", "supi"])) {
            return None;
        } else if cells.len() >= USER_DB.len()
            && (is(cells.get(1), ["mil", "xor"]) || is(cells.get(4), ["op", "opc"]))
        {
            return Some(delimiter);
        }
    }
    None
}

fn filled<'r>(row: &'r Row<'_>, column: usize) -> Option<&'r str> {
    row.get(column).map(sheet::trim).filter(|cell| !cell.is_empty())
}

fn key<const N: usize>(row: &Row<'_>, column: usize) -> Result<Option<Key<N>>, String> {
    let named = |cause| format!("{} {cause}", FORM.columns[column][0]);
    filled(row, column).map(Key::parse).transpose().map_err(named)
}

fn imsi(cell: &str) -> Result<Imsi, String> {
    let digits = cell.strip_prefix("imsi-").unwrap_or(cell);
    let digits = digits.strip_suffix(".0").unwrap_or(digits);
    // No MCC begins with 1, so this is the test MCC 001 after a spreadsheet has had it.
    let zeros = if digits.starts_with('1') && digits.len() <= 13 { "00" } else { "" };
    Imsi::parse(&format!("{zeros}{digits}"))
        .ok_or_else(|| "imsi is not 6 to 15 digits; format the column as text".into())
}

fn usim(row: &Row<'_>) -> Result<Option<Usim>, String> {
    let word = |column| filled(row, column).map(str::to_ascii_lowercase).map(Zeroizing::new);
    let Some(k) = key(row, K)? else { return Ok(None) };
    match word(ALGORITHM).as_ref().map(|word| word.as_str()) {
        Some("xor") => return Ok(Some(Usim::Xor { k })),
        None | Some("milenage" | "mil") => {}
        Some(_) => return Err("algorithm is not milenage or xor".into()),
    }
    let (opc, op, either) = (key(row, OPC)?, key(row, OP)?, key(row, OP_OR_OPC)?);
    let (opc, op) = match word(OP_TYPE).as_ref().map(|word| word.as_str()) {
        Some("opc") => (opc.or(either).or(op), None),
        Some("op") => (None, op.or(either).or(opc)),
        None if either.is_none() => (opc, op),
        _ => return Err("op_type is not op or opc".into()),
    };
    match (opc, op) {
        (Some(opc), _) => Ok(Some(Usim::Milenage { k, opc })),
        (None, Some(op)) => Ok(Some(Usim::with_op(k, &op))),
        (None, None) => {
            Err("Milenage needs opc or op; for a test USIM set algorithm to xor".into())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Test set 1 of TS 35.208.
    const K: &str = "465b5ce8b199b49faa5f0a2ee238a6bc";
    const OP: &str = "cdc202d5123e20f62b6d676ac72cb318";
    const OPC: &str = "cd63cb71954a9f4e48a5994e37a02baf";

    #[test]
    fn a_key_file_is_read_as_people_and_cores_save_it() {
        let spaced = "465B5CE8 B199B49F AA5F0A2E E238A6BC";
        for text in [
            format!("imsi,k,opc\n001010000000001,{K},{OPC}"),
            format!(
                "\u{feff}Batch 7;;\r\nICCID;OP;Ki;IMSI\r\n89;0x{OP};{spaced};1010000000001\r\n"
            ),
            format!(
                "supi\tkey\topc\top\talgorithm\n# none\nimsi-001010000000001\t{K}\t\t{OP}\tMilenage"
            ),
            format!(
                "#\n# Kept in the following format: \"Name,Auth,IMSI,Key,OP_Type,OP/OPc,AMF\"\n\
                 #ue0,mil,001010000000009,,,\nue1,mil,001010000000001,{K},op,{OP},8000,000000001234,7,dynamic\n"
            ),
            format!("Name,Auth,IMSI,Key,OP_Type,OP\nue1,mil,001010000000001,{K},opc,{OPC}"),
            format!("imsi,security.k,security.opc,security.op\n001010000000001,{spaced},,{OP}"),
            format!("ueId,k,milenage.op.opValue\nimsi-001010000000001,{K},{OP}"),
            format!("ueId,encPermanentKey,encOpcKey\nimsi-001010000000001,{K},{OPC}"),
            format!(
                "ueId,permanentKey.permanentKeyValue,opc.opcValue\nimsi-001010000000001,{K},{OPC}"
            ),
        ] {
            let file = KeyFile::parse(text.as_bytes()).unwrap();
            let [Secret { usim, imsis }] = &file.secrets[..] else { panic!("{text}") };
            let key = |text| Key::parse(text).unwrap();
            assert_eq!(*usim, Usim::Milenage { k: key(K), opc: key(OPC) }, "{text}");
            assert_eq!(imsis[..], [Imsi::parse("001010000000001").unwrap()], "{text}");
        }
    }

    #[test]
    fn an_error_gives_line_and_cause_and_quotes_no_cell() {
        let (header, imsi) = ("imsi,k,opc,algorithm\n", "001010000000001");
        for (text, expected) in [
            (format!("{header}{imsi},{},{OPC}", &K[1..]), "line 2: k has 31 digits, not 32"),
            (format!("{header}\n{imsi},{K},{OPC}g"), "line 3: opc has a character that"),
            (format!("{header}{K},{imsi},{OPC}"), "line 2: imsi is not 6 to 15 digits"),
            (format!("{header}1.01E+12,{K},{OPC}"), "line 2: imsi is not 6 to 15 digits"),
            (format!("{header}{imsi},{K}"), "line 2: Milenage needs opc or op"),
            (format!("{header}{imsi},{K},,{OPC}"), "line 2: algorithm is not"),
            (format!("{header}{imsi},{K},{OPC},,{OP}"), "line 2: a cell is under no column"),
            (format!("{header},{K},{OPC}"), "line 2: the row has k but no imsi"),
            (format!("{header}{imsi},,"), "line 2: the row has no key"),
            (format!("imsi,opc\n{imsi},{OPC}"), "line 1: the header lacks k"),
            (format!("{imsi},{K},{OPC}"), "line 1: no header was found"),
            (format!("#\nue,mil,{imsi},{K},{OPC},opc"), "line 2: op/opc has a character"),
        ] {
            let error = KeyFile::parse(text.as_bytes()).unwrap_err().to_string();
            assert!(error.starts_with(expected), "{error}");
            assert!([K, OP, OPC].iter().all(|key| !error.contains(&key[4..10])), "{error}");
        }
    }

    #[test]
    fn debug_output_has_no_key() {
        let file = KeyFile::parse(format!("imsi,k,opc,kamf\n262011,{K},{OPC},{K}{OP}").as_bytes());
        let printed = format!("{:?}{0:x?}", file.unwrap());
        assert_eq!(printed.matches("Key(..)").count(), 6);
        assert!(!printed.contains("70, 91") && !printed.contains("46, 5b"), "{printed}");
    }
}
