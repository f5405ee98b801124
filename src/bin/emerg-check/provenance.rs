//! What a report was made from, so that it can be filed as evidence.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use emergency_numbers::codec::Severity;
use sha2::{Digest, Sha256};

use crate::cli::{Options, Requirement};
use emergency_numbers::phrase;
use emergency_numbers::report::{FreeText, Part, Phrase};

#[derive(Clone, Default)]
pub struct Sha256Sum(Sha256);

impl Sha256Sum {
    pub fn of(octets: &[u8]) -> String {
        Self(Sha256::new_with_prefix(octets)).hex()
    }

    /// `None` for anything but a regular file, since a pipe can be read only once.
    pub fn of_file(path: &Path) -> Option<String> {
        Self::of_stream(File::open(path.is_file().then_some(path)?).ok()?).ok()
    }

    pub fn of_stream(mut stream: impl Read) -> io::Result<String> {
        let (mut sum, mut block) = (Self::default(), vec![0; 1 << 16]);
        while let count @ 1.. = stream.read(&mut block)? {
            sum.add(&block[..count]);
        }
        Ok(sum.hex())
    }

    pub fn add(&mut self, octets: &[u8]) {
        self.0.update(octets);
    }

    pub fn hex(self) -> String {
        crate::words::hex(&self.0.finalize())
    }
}

/// The arguments that bear on the verdict, without what may be a key.
pub fn options(options: &Options) -> Vec<Phrase> {
    let mut all = Vec::new();
    let mut add = |flag: &str, value: Option<Phrase>| {
        all.push(value.map_or(flag.into(), |value| phrase![flag, " ", value]))
    };
    for (flag, path) in [("--plan", &options.plan), ("--keys", &options.keys)] {
        if let Some(path) = path {
            add(flag, Some(path.as_path().into()));
        }
    }
    let switches = [
        ("--strict", options.strict),
        ("--require calls", options.require.contains(&Requirement::Calls)),
        ("--require cells", options.require.contains(&Requirement::Cells)),
        ("--merge", options.merge),
        ("--no-skip", options.no_skip),
        ("--mask", options.mask),
    ];
    switches.iter().filter(|switch| switch.1).for_each(|(flag, _)| add(flag, None));
    if !options.allow.is_empty() {
        let names = Vec::from_iter(options.allow.iter().map(|allowance| allowance.name()));
        add("--allow", Some(names.join(",").into()));
    }
    if !options.numbers.is_empty() {
        add("--number", Some(options.numbers.join(",").into()));
    }
    add("--fail-on", Some(Severity::from(options.fail_on).name().into()));
    options
        .preferences
        .iter()
        .for_each(|each| add("-o", Some(Part::Path(without_secrets(each)).into())));
    // A display filter may name a subscriber in any way.
    let for_tshark = options.tshark.iter().map(|each| without_secrets(&each.to_string_lossy()));
    if let Some(arguments) = for_tshark.reduce(|some, next| format!("{some} {next}")) {
        add("--", Some(Part::FreeText(FreeText(arguments)).into()));
    }
    all
}

/// A table's row or another protocol's preference may hold a key in any form, and any argument one
/// in hexadecimal.
fn without_secrets(argument: &str) -> String {
    let digits = argument.replace([':', ' ', '-'], "");
    let has_key =
        digits.split(|symbol: char| !symbol.is_ascii_hexdigit()).any(|run| run.len() > 15);
    match argument.split_once(':') {
        Some((name, _))
            if has_key && name.len() > 2 && name.contains('.') && !name.contains(' ') =>
        {
            format!("{name}:(left out)")
        }
        _ if has_key => "(left out)".into(),
        Some((name, value)) if !name.contains([' ', '=']) && !name.starts_with("emerg.") => {
            let is_switch = ["true", "false"].contains(&&*value.trim().to_ascii_lowercase());
            if is_switch { argument.into() } else { format!("{name}:(left out)") }
        }
        _ => argument.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// FIPS 180-4's first example.
    #[test]
    fn the_digest_of_abc() {
        let expected = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
        assert_eq!(Sha256Sum::of_stream(&b"abc"[..]).unwrap(), expected);
    }

    #[test]
    fn no_option_shows_a_key() {
        for (given, shown) in [
            (
                "nas-eps.decipherkey:00112233445566778899aabbccddeeff",
                "nas-eps.decipherkey:(left out)",
            ),
            ("uat:esp_sa:\"IPv4\",\"a passphrase\"", "uat:(left out)"),
            ("nas-eps.null_decipher:FALSE", "nas-eps.null_decipher:FALSE"),
            ("emerg.storage_rules:rel-5", "emerg.storage_rules:rel-5"),
            ("ip.addr == 10.0.0.1", "ip.addr == 10.0.0.1"),
        ] {
            assert_eq!(without_secrets(given), shown);
        }
    }
}
