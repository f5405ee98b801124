//! The command line. The manual page is made from it.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Parser, ValueEnum};
use emergency_numbers::codec::Severity;

const AFTER_HELP: &str = "\
Exit status: 0 clean, 1 findings, 2 could not check (a capture, the plan or the key file is \
unreadable, tshark or the plugin is missing, a capture is blind, no accept was found, or none of \
the plan's networks was seen). A capture is blind if it has no readable accept, and has an unread \
one or a link type that nothing decodes.

Record a plan:  emerg-check --write-plan plan.csv known-good.pcapng

Hold to it:     emerg-check --plan plan.csv nightly/*.pcapng

From a log:     emerg-check --hex '34 08 03 01 11 f0 03 06 11 f2'";

/// Check the emergency number lists in captures, and hold them to a numbering plan
///
/// Runs tshark with the 3GPP Emergency Numbers plugin over each capture, and prints what each
/// network sends and the findings. It uses the plugin beside this program if there is one, else
/// the installed one. tshark runs with the built-in profile for lab captures, and with none of
/// your own settings.
#[derive(Debug, Parser)]
#[command(name = "emerg-check", version, after_help = AFTER_HELP)]
pub struct Options {
    /// Compare with this plan: a CSV file of mcc,mnc,list,number,services
    #[arg(long, value_name = "FILE")]
    pub plan: Option<PathBuf>,

    /// Write what the networks send to this plan file
    #[arg(long, value_name = "FILE", conflicts_with = "plan")]
    pub write_plan: Option<PathBuf>,

    /// Let --write-plan replace an existing file
    #[arg(long, requires = "write_plan")]
    pub force: bool,

    /// Decipher NAS with these keys: a table of imsi,k,opc, or a file of srsRAN, UERANSIM or
    /// Open5GS; it may be a pipe
    #[arg(long, value_name = "FILE")]
    pub keys: Option<PathBuf>,

    /// Read all captures as one, in time order: a ring buffer's files, or one for each interface
    #[arg(long)]
    pub merge: bool,

    /// Also give status 2 for any gap that may hide an accept, a capture without an accept, or a
    /// network of the plan that was not seen
    #[arg(long)]
    pub strict: bool,

    /// Instead of captures: one NAS message, or one list from its IEI on; may be repeated
    #[arg(long, value_name = "HEX", conflicts_with_all = ["captures", "tshark", "merge"])]
    pub hex: Vec<String>,

    /// The form of the report on standard output
    #[arg(long, value_enum, default_value_t = Format::Text)]
    pub format: Format,

    /// The least severity that gives exit status 1
    #[arg(long, value_enum, value_name = "SEVERITY", default_value_t = FailOn::Error)]
    pub fail_on: FailOn,

    /// Set a Wireshark preference, as tshark -o does; may be repeated
    #[arg(short = 'o', value_name = "NAME:VALUE", value_parser = preference)]
    pub preferences: Vec<String>,

    /// Dissect every frame, also the user plane that cannot matter
    #[arg(long)]
    pub no_skip: bool,

    /// How many captures to check at once [default: one for each processor]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,

    /// Captures in any format that tshark reads, compressed too
    #[arg(required_unless_present = "hex", value_name = "CAPTURE")]
    pub captures: Vec<PathBuf>,

    /// Further arguments for tshark; -Y limits the frames that count
    #[arg(last = true, value_name = "TSHARK_ARGUMENT")]
    pub tshark: Vec<OsString>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Junit,
    Html,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum FailOn {
    Error,
    Warning,
    Note,
}

impl From<FailOn> for Severity {
    fn from(level: FailOn) -> Self {
        match level {
            FailOn::Error => Self::Error,
            FailOn::Warning => Self::Warning,
            FailOn::Note => Self::Note,
        }
    }
}

fn preference(text: &str) -> Result<String, &'static str> {
    match text.split_once(':') {
        None => Err("a preference is NAME:VALUE"),
        // It would escape the checks that the plan is sound and that its networks were seen.
        Some(("emerg.plan", _)) => Err("give the plan with --plan"),
        Some(("emerg.keys", _)) => Err("give the key file with --keys"),
        Some(_) => Ok(text.into()),
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn the_manual_page_is_in_step() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/packaging/emerg-check.1");
        let mut page = Vec::new();
        clap_mangen::Man::new(super::Options::command()).render(&mut page).unwrap();
        if std::env::var_os("REGENERATE").is_some() {
            std::fs::write(path, &page).unwrap();
        }
        assert!(std::fs::read(path).unwrap() == page, "run `make regenerate`");
    }
}
