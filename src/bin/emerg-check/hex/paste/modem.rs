//! A modem's answer to `AT+CEN?` (TS 27.007 8.67).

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

pub fn is_it(text: &str) -> bool {
    text.to_ascii_uppercase().contains("+CEN")
}

/// At least one. An error gives the line and the cause.
pub fn answers(text: &str) -> Result<Vec<Answer>, String> {
    let mut answers = Vec::new();
    for (number, line) in (1..).zip(super::with_plain_line_ends(text).to_ascii_lowercase().lines())
    {
        for result in line.split("+cen").skip(1) {
            let Some((code, values)) = result
                .split_once(':')
                .filter(|(code, _)| ["1", "2", "3", "4"].contains(&code.trim()))
            else {
                continue;
            };
            let values = values
                .split(['<', '\\'])
                .next()
                .unwrap_or(values)
                .trim_end()
                .trim_end_matches("ok");
            let values = Vec::from_iter(
                values
                    .split(',')
                    .map(|value| value.trim().trim_matches(['"', '\u{201c}', '\u{201d}'])),
            );
            if code.trim() == "1" || answers.is_empty() {
                answers.push(Answer::default());
            }
            let last = answers.len() - 1;
            answers[last]
                .add(code.trim(), &values)
                .map_err(|form| format!("line {number}: this is not {form} (TS 27.007 8.67)"))?;
        }
    }
    match answers.is_empty() {
        true if text.contains("ERROR") => {
            Err("the modem has answered AT+CEN? with an error; not every modem has that command"
                .into())
        }
        true => Err("there is no line +CEN1 to +CEN4; give the modem's answer to AT+CEN?".into()),
        false => Ok(answers),
    }
}

impl Answer {
    /// An error is the form that the line should have.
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
            ("1", _) => return Err("+CEN1: <reporting>,<mcc>,<mnc>"),
            ("2", _) => self.local.extend(local_entry(values).ok_or("+CEN2: <cat>,<number>")?),
            ("3", [validity @ ("0" | "1")]) if self.extended.is_none() => {
                self.extended = Some(vec![u8::from(*validity == "1")])
            }
            ("3", _) => return Err("one +CEN3: <validity>, before any +CEN4"),
            (_, _) => self
                .extended
                .get_or_insert(vec![0])
                .extend(extended_entry(values).ok_or("+CEN4: <number-ext>,<sub-services>")?),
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
