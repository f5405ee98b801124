//! The command line. The manual page and the shell completions are made from it.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use crate::policy::{Allowance, Policy};
use clap::builder::PossibleValue;
use clap::{ColorChoice, Parser, ValueEnum};
use emergency_numbers::analysis::dialled_number;
use emergency_numbers::codec::Severity;
use emergency_numbers::plan;

const USAGE: [&str; 4] = [
    "emerg-check [OPTIONS] CAPTURE... [-- TSHARK_ARGUMENT...]",
    "emerg-check [OPTIONS] --hex HEX",
    "emerg-check [OPTIONS] --plan FILE --encode FORM",
    "emerg-check --install | --uninstall",
];
const EXIT_STATUS: [(&str, &str); 3] = [
    ("0", "Passed: nothing failed, and nothing was left unexamined."),
    ("1", "Failed: there is an error, an emergency call failed, or a cell fails --require cells."),
    (
        "2",
        "Could not check: an input cannot be used, or tshark is missing. Or nothing failed, but \
         something was not examined: a gap that may hide an accept, a row of the plan, a list \
         without a PLMN, a capture without a frame, or no accept at all. Or what --require asks \
         for was not shown.",
    ),
];
const EXAMPLES: [(&str, &str); 4] = [
    ("emerg-check --write-plan plan.csv known-good.pcapng", "Record a plan."),
    ("emerg-check --plan plan.csv --report report.html nightly/", "Hold captures to it."),
    ("emerg-check --require calls test-calls.pcap", "See that each emergency call got through."),
    ("emerg-check --hex '34 08 03 01 11 f0 03 06 11 f2'", "Check a list from a log."),
];

fn after_help() -> String {
    let statuses = EXIT_STATUS.map(|(status, meaning)| format!("  {status}  {meaning}\n"));
    let examples = EXAMPLES.map(|(command, purpose)| format!("\n  {purpose}\n    {command}"));
    format!("Exit status:\n{}\nExamples:{}", statuses.concat(), examples.concat())
}

/// Check the emergency number lists in captures, and hold them to a numbering plan
///
/// Runs tshark with the 3GPP Emergency Numbers plugin over each capture, and prints what each
/// network sends and the findings. It uses the plugin that came with this program, or else the
/// installed one. tshark runs with the built-in profile for lab captures, and with none of
/// your own settings.
#[derive(Debug, Parser)]
#[command(name = "emerg-check", version, override_usage = USAGE.join("\n       "), after_help = after_help())]
pub struct Options {
    #[arg(long, value_name = "FILE", help = format!("Compare with this plan: a CSV file or workbook of {}", plan::header()))]
    pub plan: Option<PathBuf>,

    /// If the run passes, write what the networks send to this plan file
    #[arg(long, value_name = "FILE", conflicts_with = "plan")]
    pub write_plan: Option<PathBuf>,

    /// Let --write-plan replace an existing file
    #[arg(long, requires = "write_plan")]
    pub force: bool,

    /// Instead of checking: print the plan's lists, as whole IEs or as the block for Open5GS's mme.yaml
    #[arg(long, value_enum, value_name = "FORM", requires = "plan", conflicts_with_all = ["captures", "tshark", "hex", "reports", "keys"])]
    pub encode: Option<Encoding>,

    /// Decipher NAS with these keys: a table or workbook of imsi,k,opc, or a file of srsRAN,
    /// UERANSIM, Open5GS, Amarisoft or OAI; it may be a pipe
    #[arg(long, value_name = "FILE")]
    pub keys: Option<PathBuf>,

    /// Read all captures as one, in time order: a ring buffer's files, or one for each interface
    #[arg(long)]
    pub merge: bool,

    /// Still report these, but let the run pass in spite of them: failed-calls, gaps, unseen-rows,
    /// or the name of a finding
    #[arg(long, value_name = "WHAT", value_delimiter = ',', hide_possible_values = true)]
    pub allow: Vec<Allowance>,

    /// Each capture must hold an accept, or something that --require asks for. Gaps then count
    /// under --require too
    #[arg(long)]
    pub strict: bool,

    /// With calls, status 0 needs a call, and each one connected. With cells, it needs a cell, and
    /// IMS emergency calls in limited service from each that is not barred for all. No accept is
    /// needed then, unless there is a plan
    #[arg(long, value_enum, value_name = "WHAT", value_delimiter = ',')]
    pub require: Vec<Requirement>,

    /// Further numbers whose calls are emergency calls, beside 112, 911, those of the plan and those
    /// that a UE holds
    #[arg(long = "number", value_name = "NUMBER", value_delimiter = ',', value_parser = dialled_number)]
    pub numbers: Vec<String>,

    /// Instead of captures: a paste with NAS messages or a list, a modem's answer to AT+CEN?, or - for
    /// standard input; may be repeated
    #[arg(long, value_name = "HEX", conflicts_with_all = ["captures", "tshark", "merge"])]
    pub hex: Vec<String>,

    /// The form of the report on standard output
    #[arg(long, value_enum, default_value_t = Format::Text)]
    pub format: Format,

    /// Also write the report to this file, in the form that its name ends in or that precedes it;
    /// may be repeated
    #[arg(long = "report", value_name = "[FORMAT:]FILE", value_parser = report)]
    pub reports: Vec<(Format, PathBuf)>,

    /// Give the text report all its evidence: every count, the versions, the options and the digests
    #[arg(short, long)]
    pub verbose: bool,

    /// Hide subscribers and the senders' own words in every form, also on a terminal and in JSON
    #[arg(long)]
    pub mask: bool,

    /// Show them in every form. By default, only a terminal and JSON show them
    #[arg(long, conflicts_with = "mask")]
    pub no_mask: bool,

    /// When the text report has colour; auto is on a terminal, unless NO_COLOR is set
    #[arg(long, value_enum, value_name = "WHEN", default_value_t = ColorChoice::Auto)]
    pub color: ColorChoice,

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

    /// Put the plugin and the profile where your Wireshark finds them
    #[arg(long, exclusive = true)]
    pub install: bool,

    /// Take them away again, apart from your changes to the profile
    #[arg(long, exclusive = true)]
    pub uninstall: bool,

    /// Captures in any format that tshark reads, compressed too; a folder, with its subfolders; or - for
    /// standard input, where Ctrl-C ends the reading and gives the report
    #[arg(required_unless_present_any = ["hex", "encode", "install", "uninstall"], value_name = "CAPTURE")]
    pub captures: Vec<PathBuf>,

    /// Further arguments for tshark; -Y limits the frames that count
    #[arg(last = true, value_name = "TSHARK_ARGUMENT")]
    pub tshark: Vec<OsString>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Encoding {
    Hex,
    Open5gs,
}

impl Options {
    pub fn policy(&self) -> Policy {
        let requires_calls = self.require.contains(&Requirement::Calls);
        let mut allowed = BTreeSet::from_iter(self.allow.iter().copied());
        if requires_calls {
            allowed.remove(&Allowance::FailedCalls);
        }
        Policy {
            fail_on: self.fail_on.into(),
            is_strict: self.strict,
            requires_calls,
            requires_cells: self.require.contains(&Requirement::Cells),
            needs_accepts: self.require.is_empty()
                || self.plan.is_some()
                || self.write_plan.is_some(),
            allowed,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Junit,
    Html,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Requirement {
    Calls,
    Cells,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum FailOn {
    Error,
    Warning,
    Note,
}

impl ValueEnum for Allowance {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<Allowance>> = LazyLock::new(|| Allowance::all().collect());
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()))
    }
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

fn report(text: &str) -> Result<(Format, PathBuf), &'static str> {
    let stated = text
        .split_once(':')
        .and_then(|(format, file)| Some((Format::from_str(format, true).ok()?, file)));
    let by_name = || {
        // What has a longer word before a colon has a misspelt form, and is no drive of Windows.
        text.split_once(':')
            .is_none_or(|(start, _)| start.len() < 2 || start.contains(['/', '\\', '.', '-']))
            .then_some(())?;
        let format = match &*Path::new(text).extension()?.to_str()?.to_ascii_lowercase() {
            "html" | "htm" => Format::Html,
            "json" => Format::Json,
            "xml" => Format::Junit,
            "txt" => Format::Text,
            _ => return None,
        };
        Some((format, text))
    };
    let (format, file) = stated.or_else(by_name).filter(|(_, file)| !file.is_empty()).ok_or(
        "a report is a file that ends in .html, .json, .xml or .txt; or text:FILE, json:FILE, junit:FILE or html:FILE",
    )?;
    // No shell expands a tilde in the middle of a word.
    let in_home = Path::new(file).strip_prefix("~").ok().zip(std::env::home_dir());
    Ok((format, in_home.map_or(file.into(), |(rest, home)| home.join(rest))))
}

fn preference(text: &str) -> Result<String, &'static str> {
    match text.split_once(':') {
        None => Err("a preference is NAME:VALUE"),
        // It would escape the checks that the plan is sound and that its networks were seen.
        Some(("emerg.plan", _)) => Err("give the plan with --plan"),
        Some(("emerg.numbers", numbers))
            if numbers.split(',').any(|each| dialled_number(each).is_err()) =>
        {
            Err("emerg.numbers has numbers with commas between them")
        }
        Some(("emerg.keys", _)) => Err("give the key file with --keys"),
        Some(_) => Ok(text.into()),
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;
    use clap_complete::{Generator, Shell};
    use clap_mangen::Man;
    use clap_mangen::roff::{Roff, bold, roman};

    use super::*;

    fn in_step(name: &str, contents: &[u8]) {
        let path = format!("{}/packaging/{name}", env!("CARGO_MANIFEST_DIR"));
        if std::env::var_os("REGENERATE").is_some() {
            std::fs::write(&path, contents).unwrap();
        }
        assert!(std::fs::read(path).unwrap() == contents, "run `make regenerate`");
    }

    fn section(title: &str, items: &[(&str, &str)]) -> Vec<u8> {
        let mut roff = Roff::new();
        roff.control("SH", [title]);
        for &(term, meaning) in items {
            roff.control("TP", []).text([bold(term)]).text([roman(meaning)]);
        }
        roff.to_roff().into()
    }

    #[test]
    fn the_manual_page_is_in_step() -> std::io::Result<()> {
        let (man, page) = (Man::new(Options::command()), &mut Vec::new());
        man.render_title(page)?;
        man.render_name_section(page)?;
        page.extend(section(
            "SYNOPSIS",
            &[
                (USAGE[0], "Check captures."),
                (USAGE[1], "Check a paste."),
                (USAGE[2], "Install or remove the plugin."),
            ],
        ));
        man.render_description_section(page)?;
        man.render_options_section(page)?;
        page.extend(
            [section("EXIT STATUS", &EXIT_STATUS), section("EXAMPLES", &EXAMPLES)].concat(),
        );
        in_step("emerg-check.1", page);
        Ok(())
    }

    #[test]
    fn the_completions_are_in_step() {
        for shell in [Shell::Bash, Shell::Fish, Shell::Zsh] {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Options::command(), "emerg-check", &mut script);
            in_step(&format!("completions/{}", shell.file_name("emerg-check")), &script);
        }
    }
}
