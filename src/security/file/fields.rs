//! One subscriber's fields, under the names that any form of key file gives them.

use zeroize::Zeroizing;

use crate::codec::Imsi;
use crate::security::usim::Secret;
use crate::security::{Key, Supi};
use crate::sheet;

pub const IMSI: usize = 0;
pub const SUPI: usize = 1;
pub const UE_ID: usize = 2;
pub const K: usize = 3;
pub const OPC: usize = 4;
pub const OP: usize = 5;
pub const ALGORITHM: usize = 6;
pub const KASME: usize = 7;
pub const KAMF: usize = 8;
const OP_TYPE: usize = 9;
pub const OP_OR_OPC: usize = 10;
pub const TOP: usize = 11;

/// The names of each field, by the indices above. The long names are those in the databases of
/// Open5GS, free5GC and OAI.
pub const NAMES: &[&[&str]] = &[
    &["imsi"],
    &["supi"],
    &["ueid"],
    &["k", "ki", "key", "security.k", "encpermanentkey", "permanentkey.permanentkeyvalue"],
    &["opc", "security.opc", "encopckey", "opc.opcvalue"],
    &["op", "security.op", "milenage.op.opvalue"],
    &["algorithm", "auth", "algo", "sim_algo"],
    &["kasme", "k_asme"],
    &["kamf", "k_amf"],
    &["op_type", "optype"],
    &["op/opc"],
    &["topc", "top"],
];

pub fn field_named(name: &str) -> Option<usize> {
    NAMES.iter().position(|names| names.iter().any(|known| known.eq_ignore_ascii_case(name)))
}

pub trait Fields {
    fn get(&self, field: usize) -> Option<&str>;
}

/// For the forms that name each value.
#[derive(Default)]
pub struct Named<'t>(pub [Option<&'t str>; NAMES.len()]);

impl Fields for Named<'_> {
    fn get(&self, field: usize) -> Option<&str> {
        self.0[field]
    }
}

pub struct Entry {
    pub supi: Option<Supi>,
    pub secret: Option<Secret>,
    /// KASME and KAMF.
    pub roots: [Option<Key<32>>; 2],
}

pub enum Reading {
    Entry(Entry),
    PassedOver(&'static str),
    /// The fields name no subscriber and have no key.
    NoSubscriber,
}

impl Entry {
    /// An error is the cause, in words.
    pub fn read(fields: &dyn Fields) -> Result<Reading, String> {
        let name = [IMSI, SUPI, UE_ID].into_iter().find_map(|field| filled(fields, field));
        let has_any =
            |wanted: &[usize]| wanted.iter().any(|&field| filled(fields, field).is_some());
        let is_tuak = match filled(fields, ALGORITHM) {
            Some(algorithm) => algorithm.eq_ignore_ascii_case("tuak"),
            None => has_any(&[TOP]) && !has_any(&[OP, OPC, OP_OR_OPC]),
        };
        // A key in the place of the name has slipped a column.
        if !has_any(&[K, KASME, KAMF]) && name.is_none_or(|name| Key::<16>::parse(name).is_err()) {
            return Ok(match name.is_some() || has_any(&[OP, OPC, OP_OR_OPC]) {
                true => Reading::PassedOver(
                    "the subscriber has no key under a name that is known, such as k",
                ),
                false => Reading::NoSubscriber,
            });
        } else if is_tuak {
            return Ok(Reading::PassedOver("the subscriber uses TUAK, which is not supported"));
        }
        let supi = name.map(supi).transpose()?;
        Ok(Reading::Entry(Self {
            supi,
            secret: secret(fields)?,
            roots: [key(fields, KASME)?, key(fields, KAMF)?],
        }))
    }
}

fn filled(fields: &dyn Fields, field: usize) -> Option<&str> {
    let is_null =
        |value: &str| value.is_empty() || value.eq_ignore_ascii_case("null") || value == "\\N";
    fields.get(field).map(sheet::trim).filter(|value| !is_null(value))
}

fn key<const N: usize>(fields: &dyn Fields, field: usize) -> Result<Option<Key<N>>, String> {
    let named = |cause| format!("{} {cause}", NAMES[field][0]);
    filled(fields, field).map(Key::parse).transpose().map_err(named)
}

fn supi(text: &str) -> Result<Supi, String> {
    if let Some(nai @ Supi::Nai(_)) = Supi::parse(text) {
        return Ok(nai);
    }
    let digits = text.strip_prefix("imsi-").unwrap_or(text);
    let digits = digits.strip_suffix(".0").unwrap_or(digits);
    // No MCC begins with 1, so this is the test MCC 001 after a spreadsheet has had it.
    let zeros = if digits.starts_with('1') && digits.len() <= 13 { "00" } else { "" };
    let imsi = Imsi::parse(&format!("{zeros}{digits}"));
    imsi.map(Supi::Imsi)
        .ok_or_else(|| "imsi is not 6 to 15 digits; format the column as text".into())
}

fn secret(fields: &dyn Fields) -> Result<Option<Secret>, String> {
    let word = |field| filled(fields, field).map(str::to_ascii_lowercase).map(Zeroizing::new);
    let Some(k) = key(fields, K)? else { return Ok(None) };
    match word(ALGORITHM).as_ref().map(|word| word.as_str()) {
        Some("xor") => return Ok(Some(Secret::Xor { k })),
        None | Some("milenage" | "mil") => {}
        Some(_) => return Err("algorithm is not milenage or xor".into()),
    }
    let (opc, op, either) = (key(fields, OPC)?, key(fields, OP)?, key(fields, OP_OR_OPC)?);
    let (opc, op) = match word(OP_TYPE).as_ref().map(|word| word.as_str()) {
        Some("opc") => (opc.or(either).or(op), None),
        Some("op") => (None, op.or(either).or(opc)),
        None if either.is_none() => (opc, op),
        _ => return Err("op_type is not op or opc".into()),
    };
    match (opc, op) {
        (Some(opc), _) => Ok(Some(Secret::WithOpc { k, opc })),
        (None, Some(op)) => Ok(Some(Secret::WithOp { k, op })),
        (None, None) => {
            Err("Milenage needs opc or op; for a test USIM set algorithm to xor".into())
        }
    }
}
