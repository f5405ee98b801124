//! EF_ECC, the emergency call codes on the SIM (TS 31.102 4.2.21, TS 51.011 10.3.27).

use super::alpha;
pub use super::alpha::AlphaCoding;
use crate::codec::{Category, Digits, EncodeError, Fault, Findings, Listed, Services};
use crate::codec::{Span, Spanned};

/// The octets of one code.
pub const CODE_LENGTH: usize = 3;

/// A USIM record, or one code of the 2G file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Code<'a> {
    /// The whole record or code.
    pub span: Span,
    /// Whether it begins with FF FF FF. Nothing else of it is read then.
    pub unused: bool,
    /// The number.
    pub number: Option<Spanned<Digits<'a>>>,
    /// The alpha identifier without filler, if it is not empty.
    pub alpha: Option<Spanned<String>>,
    /// The category; the 2G file has none.
    pub category: Option<Spanned<Category>>,
    /// Whom the number calls, if the record is whole.
    pub services: Option<Services<'a>>,
    /// What is wrong with it.
    pub findings: Findings,
}

impl<'a> Code<'a> {
    /// Decodes a record of the USIM's linear fixed file.
    pub fn decode_record(record: &'a [u8]) -> Self {
        let mut code = Self::decode_number(record, 0, "TS 31.102 4.2.21");
        code.span = Span::new(0, record.len());
        let Some([name @ .., octet]) = record.get(CODE_LENGTH..) else {
            code.findings.raise(code.span, Fault::RecordTooShort { length: record.len() });
            code.services = None;
            return code;
        };
        if code.unused {
            return code;
        }
        let (text, fault) = alpha::decode(name);
        let span = Span::new(CODE_LENGTH, record.len() - 1);
        if let Some(cause) = fault {
            code.findings.raise(span, Fault::InvalidAlpha { cause });
        }
        code.alpha = (!text.is_empty()).then(|| span.with(text));

        let category = Span::octet(record.len() - 1).with(Category::from_bits(*octet));
        code.findings.check_spare(category.span, *octet, Category::MASK);
        code.category = Some(category);
        code.services = code.number.map(|_| Services::Category(category.value));
        code
    }

    /// Decodes the whole codes in `data`, which stands at `offset` in the 2G transparent file.
    /// Their spans count from `data`.
    pub fn decode_transparent(offset: usize, data: &'a [u8]) -> impl Iterator<Item = Self> {
        let first = (CODE_LENGTH - offset % CODE_LENGTH) % CODE_LENGTH;
        let starts = (first..data.len().saturating_sub(CODE_LENGTH - 1)).step_by(CODE_LENGTH);
        starts.map(move |start| Self::decode_number(data, start, "TS 51.011 10.3.27"))
    }

    fn decode_number(data: &'a [u8], start: usize, clause: &'static str) -> Self {
        let span = Span::new(start, start + CODE_LENGTH);
        let octets = data.get(span.range());
        let unused = octets == Some(&[0xff; CODE_LENGTH]);
        let number = octets.and_then(Digits::decode);
        let mut findings = Findings::under(clause);
        match number {
            None if octets.is_some() && !unused => findings.raise(span, Fault::RecordWithoutDigits),
            Some(number) if number.has_trailing_digits() => {
                findings.raise(span, Fault::DigitsAfterFiller { number: number.to_string() });
            }
            _ => {}
        }
        let services = number.map(|_| Services::Category(Category::DEFAULT));
        let number = number.map(|number| span.with(number));
        Self { span, unused, number, alpha: None, category: None, services, findings }
    }

    /// The number with its services, if the code has both.
    pub fn listed(&self) -> Option<Listed> {
        Some(Listed::new(self.number?.value, self.services?))
    }
}

/// A USIM record of `length` octets.
pub fn encode_record(
    number: &str,
    (name, coding): (&str, AlphaCoding),
    category: Category,
    length: usize,
) -> Result<Vec<u8>, EncodeError> {
    EncodeError::check_length(CODE_LENGTH + 1, length)?;
    let name = alpha::encode(name, coding, length - CODE_LENGTH - 1)?;
    Ok([encode_code(number)?, name, vec![category.bits()]].concat())
}

/// The 2G file, or a part of it that begins at a code.
pub fn encode_transparent(numbers: &[&str]) -> Result<Vec<u8>, EncodeError> {
    Ok(numbers.iter().map(|number| encode_code(number)).collect::<Result<Vec<_>, _>>()?.concat())
}

fn encode_code(number: &str) -> Result<Vec<u8>, EncodeError> {
    let mut octets = Digits::encode(number)?;
    EncodeError::check_length(number.len(), CODE_LENGTH * 2)?;
    octets.resize(CODE_LENGTH, 0xff);
    Ok(octets)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::{FindingKind, hex};

    #[test]
    fn a_record_is_code_alpha_and_category() {
        let record = encode_record("112", ("SOS", AlphaCoding::Gsm), Category::MANUAL_ECALL, 8);
        assert_eq!(record.unwrap(), hex("11f2ff 534f53ff 20"));
    }

    #[test]
    fn broken_records_get_findings_and_unused_ones_none() {
        for (record, listed, findings) in [
            ("11f2ff 20", Some("112=manual-ecall"), &[][..]),
            ("ffffff ff", None, &[]),
            ("ffffff 0000", None, &[]),
            ("11f2ff", None, &["entry_overrun"]),
            ("11", None, &["entry_overrun"]),
            ("1f32ff 01", None, &["entry_empty"]),
            ("11f23f 01", Some("112=police"), &["invalid_ecc_code"]),
            ("11f2ff 81", Some("112=police"), &["spare_bits"]),
            ("11f2ff 810908 01", Some("112=police"), &["invalid_alpha"]),
        ] {
            let octets = hex(record);
            let code = Code::decode_record(&octets);
            assert_eq!(code.listed().map(|code| code.to_string()).as_deref(), listed, "{record}");
            assert_eq!(code.findings.kinds().map(FindingKind::name).collect::<Vec<_>>(), findings);
        }
    }

    #[test]
    fn the_2g_file_is_read_in_step_from_any_offset() {
        let file = encode_transparent(&["000", "112", "123456"]).unwrap();
        assert_eq!(file, hex("00f0ff 11f2ff 214365"));
        let codes = Code::decode_transparent(1, &file[1..8]);
        let read: Vec<_> = codes.map(|code| (code.span, code.listed().unwrap().number)).collect();
        assert_eq!(read, [(Span::new(2, 5), "112".into())]);
    }
}
