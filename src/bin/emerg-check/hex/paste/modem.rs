//! A modem's answers to `AT+CEN?` and `AT+CRSM` (TS 27.007 8.67, 8.18), anywhere in a line.

use emergency_numbers::codec::list::encode;
use emergency_numbers::codec::{Dialect, Digits, LOCAL_IEI, SOS, SubServices, gsm7};

/// What the modem holds.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Answer {
    /// Both codes are integers, so zeros in front mean nothing.
    pub mcc: Option<u16>,
    /// Earlier releases of the command lack it.
    pub mnc: Option<String>,
    /// The contents of the two IEs. Without `+CEN3`, the modem does not tell of the second.
    pub local: Vec<u8>,
    pub extended: Option<Vec<u8>>,
}

/// A record of EF_ECC, or for the 2G file some of its contents.
#[derive(Debug, PartialEq, Eq)]
pub struct SimData {
    pub is_record: bool,
    /// The record's number, or the offset.
    pub place: u16,
    pub octets: Vec<u8>,
}

#[derive(Debug, Default)]
pub struct Answers {
    pub lists: Vec<Answer>,
    pub sim: Vec<SimData>,
    /// Whether the paste has the command `AT+CEN?`.
    pub has_query: bool,
    /// The first four parameters of the last `AT+CRSM`.
    sim_command: Option<Vec<u16>>,
}

/// The file id of EF_ECC, and the commands that read it (TS 31.102 4.2.21, TS 27.007 8.18).
const EF_ECC: u16 = 0x6fb7;
const READ_BINARY: u16 = 176;
const READ_RECORD: u16 = 178;

impl Answers {
    /// Whether the line has a command or an answer that concerns emergency numbers. An error says
    /// why such an answer is not read.
    pub fn on_line(&mut self, line: &str) -> Result<bool, &'static str> {
        let (line, mut is_ours) = (line.to_ascii_lowercase(), false);
        for (at, _) in line.match_indices(['+', '^', '%', '$']) {
            let rest = &line[at + 1..];
            let (name, rest) = rest.split_at(
                rest.find(|symbol: char| !symbol.is_ascii_alphanumeric()).unwrap_or(rest.len()),
            );
            let may_hold_numbers = || {
                ["ecc", "emerg", "emn", "xlema", "csim", "cgla"]
                    .iter()
                    .any(|part| name.contains(part))
            };
            match (name, rest.trim_start().split_at_checked(1)) {
                ("cen", _) => self.has_query = true,
                ("cen1" | "cen2" | "cen3" | "cen4", Some((":", rest))) => {
                    if name == "cen1" || self.lists.is_empty() {
                        self.lists.push(Answer::default());
                    }
                    let last = self.lists.len() - 1;
                    self.lists[last].add(&name[3..], &values(rest))?;
                }
                ("crsm", Some(("=", rest))) => {
                    self.sim_command = Some(
                        values(rest).iter().map_while(|value| value.parse::<u16>().ok()).collect(),
                    )
                }
                ("crsm", Some((":", rest))) => self.on_sim_answer(&values(rest))?,
                (_, Some((":", _))) if may_hold_numbers() => {
                    return Err(
                        "this answer of a modem may hold numbers, but only those to AT+CEN? and AT+CRSM are read",
                    );
                }
                _ => continue,
            }
            is_ours = true;
        }
        Ok(is_ours)
    }

    fn on_sim_answer(&mut self, values: &[&str]) -> Result<(), &'static str> {
        let command = self.sim_command.take();
        let Some(digits) = values.get(2).filter(|digits| !digits.is_empty()) else { return Ok(()) };
        let (is_record, place) = match command.as_deref() {
            Some(&[READ_RECORD, EF_ECC, record, ..]) => (true, record),
            Some(&[READ_BINARY, EF_ECC, high, low, ..]) => (false, high << 8 | low),
            Some([_, _, ..]) => return Ok(()),
            _ => return Err("this answer may be from EF_ECC; paste its command AT+CRSM too"),
        };
        let octet = |at| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok();
        let octets = (0..digits.len()).step_by(2).map(octet).collect::<Option<_>>();
        self.sim.push(SimData {
            is_record,
            place,
            octets: octets.ok_or("the data in this answer is not whole octets")?,
        });
        Ok(())
    }
}

/// The values at the start of `text`, without their quotation marks. A log may add anything after
/// them but a further digit, which would be a slip.
fn values(mut text: &str) -> Vec<&str> {
    const QUOTES: [char; 3] = ['"', '\u{201c}', '\u{201d}'];
    const MAX_VALUES: usize = 8;
    let mut values = Vec::new();
    while values.len() < MAX_VALUES {
        text = text.trim_start().trim_start_matches("\\");
        let is_bare = |symbol: char| symbol.is_ascii_alphanumeric() || "*#.:-".contains(symbol);
        let (value, rest) = match text.strip_prefix(QUOTES) {
            Some(inner) => inner.split_once(QUOTES).unwrap_or((inner, "")),
            None => text.split_at(text.find(|symbol| !is_bare(symbol)).unwrap_or(text.len())),
        };
        values.push(value.trim_end_matches('\\').trim_end_matches("ok"));
        match rest.trim_start().strip_prefix(',') {
            Some(next) => text = next,
            None if rest.trim().bytes().all(|symbol| symbol.is_ascii_digit())
                && !rest.trim().is_empty() =>
            {
                return Vec::new();
            }
            None => break,
        }
    }
    values
}

impl Answer {
    /// An error gives the form that the line should have.
    fn add(&mut self, code: &str, values: &[&str]) -> Result<(), &'static str> {
        let is_code = |value: &str| {
            (1..=3).contains(&value.len()) && value.bytes().all(|digit| digit.is_ascii_digit())
        };
        match (code, values) {
            ("1", ["0" | "1"] | ["0" | "1", "", ""]) => {}
            ("1", &["0" | "1", mcc]) if is_code(mcc) => self.mcc = mcc.parse().ok(),
            ("1", &["0" | "1", mcc, mnc]) if is_code(mcc) && is_code(without_filler(mnc)) => {
                (self.mcc, self.mnc) = (mcc.parse().ok(), Some(without_filler(mnc).into()))
            }
            ("1", _) => return Err("this is not +CEN1: <reporting>,<mcc>,<mnc> (TS 27.007 8.67)"),
            ("2", _) => self.local.extend(
                local_entry(values).ok_or("this is not +CEN2: <cat>,<number> (TS 27.007 8.67)")?,
            ),
            ("3", [validity @ ("0" | "1")]) if self.extended.is_none() => {
                self.extended = Some(vec![u8::from(*validity == "1")])
            }
            ("3", _) => {
                return Err("this is not one +CEN3: <validity>, before any +CEN4 (TS 27.007 8.67)");
            }
            (_, _) => self.extended.get_or_insert(vec![0]).extend(
                extended_entry(values)
                    .ok_or("this is not +CEN4: <number-ext>,<sub-services> (TS 27.007 8.67)")?,
            ),
        }
        Ok(())
    }

    pub fn has_extended_list(&self) -> bool {
        self.extended.as_ref().is_some_and(|contents| contents.len() > 1)
    }

    /// Both lists as an accept has them, in the published layout.
    pub fn ies(&self) -> Result<Vec<u8>, String> {
        let too_long =
            |_| "the modem's list is longer than any that a network can send".to_string();
        let mut ies = Vec::new();
        if !self.local.is_empty() {
            ies.extend(encode::tlv(LOCAL_IEI, &self.local).map_err(too_long)?);
        }
        if let Some(contents) = self.extended.as_ref().filter(|_| self.has_extended_list()) {
            ies.extend(encode::tlv_e(Dialect::default().extended_iei, contents).map_err(too_long)?);
        }
        Ok(ies)
    }
}

/// Some modems write an MNC of two digits as it is coded: `01F`.
fn without_filler(mnc: &str) -> &str {
    mnc.strip_suffix('f').filter(|digits| digits.len() == 2).unwrap_or(mnc)
}

fn local_entry(values: &[&str]) -> Option<Vec<u8>> {
    let [category, number] = values else { return None };
    with_length([vec![category.parse().ok()?], Digits::encode(number).ok()?].concat())
}

fn extended_entry(values: &[&str]) -> Option<Vec<u8>> {
    let (number, labels) = match *values {
        [number] => (number, ""),
        [number, labels] => (number, labels),
        _ => return None,
    };
    let labels = labels.strip_prefix(SOS).map_or(labels, |tail| tail.trim_start_matches('.'));
    // What forms no URN is to be a finding, as it is in an accept.
    let labels = SubServices::encode(labels)
        .or_else(|_| gsm7::encode(labels).map(|septets| gsm7::pack(&septets)))
        .ok()?;
    Some([with_length(Digits::encode(number).ok()?)?, with_length(labels)?].concat())
}

fn with_length(value: Vec<u8>) -> Option<Vec<u8>> {
    Some([vec![value.len().try_into().ok()?], value].concat())
}
