//! tshark's command line.

use std::ffi::{OsStr, OsString};
use std::io::{self, Write};

use super::{Tshark, profile, shortcuts};
use crate::cli::Options;
use crate::inputs::Inputs;
use crate::{progress, system};
use emergency_numbers::prefilter::SKIP_ARGUMENT;
use emergency_numbers::report;
use emergency_numbers::report::GAPS_ARGUMENT;

impl Tshark {
    pub(super) fn set_arguments(&mut self, options: &Options, inputs: &Inputs) -> io::Result<()> {
        let mut preferences: Vec<OsString> = profile::NO_DISPLAY.map(Into::into).into();
        preferences.extend(options.preferences.iter().map(Into::into));
        if !options.numbers.is_empty() {
            let set =
                options.preferences.iter().filter_map(|each| each.strip_prefix("emerg.numbers:"));
            let all = Vec::from_iter(set.chain(options.numbers.iter().map(String::as_str)));
            preferences.push(joined("emerg.numbers:", all.join(",")));
        }
        if let Some(plan) = &inputs.plan {
            preferences
                .push(joined("emerg.plan:", self.workspace.file("plan.csv", &plan.octets[..])?));
        }
        if let Some(keys) = &inputs.keys {
            let (file, path) = system::self_deleting_file(self.workspace.path())?;
            self.keys.insert(file).write_all(&keys.octets)?;
            preferences.push(joined("emerg.keys:", path));
        }
        let with_o = |preference| ["-o".into(), preference];
        self.arguments = ["-n", "-q", "-z", report::CONTENTS_ARGUMENT].map(Into::into).into();
        if shortcuts::may_skip(options) {
            self.arguments.extend(["-z", SKIP_ARGUMENT].map(Into::into));
        }
        if options.captures.iter().any(|capture| progress::is_watched_live(capture)) {
            self.arguments.extend(["-z", report::FAILURES_ARGUMENT].map(Into::into));
        }
        self.arguments.extend(preferences.into_iter().flat_map(with_o));
        self.arguments.extend(with_records(&options.tshark));
        self.arguments.extend(profile::link_types().map(Into::into).flat_map(with_o));
        Ok(())
    }
}

fn joined(prefix: &str, rest: impl AsRef<OsStr>) -> OsString {
    [prefix.as_ref(), rest.as_ref()].join(OsStr::new(""))
}

/// The user's arguments and our `-z`. A statistic ignores `-Y`, so the filter moves into it.
fn with_records(given: &[OsString]) -> Vec<OsString> {
    let mut arguments = Vec::new();
    let mut tail = OsString::new();
    let mut given = given.iter();
    while let Some(argument) = given.next() {
        let filter = match argument.to_str() {
            Some("-Y" | "--display-filter") => given.next().map(OsString::as_os_str),
            Some(text) => {
                text.strip_prefix("-Y").or(text.strip_prefix("--display-filter=")).map(OsStr::new)
            }
            None => None,
        };
        match filter {
            Some(filter) => tail = joined(",", filter),
            None => arguments.push(argument.clone()),
        }
    }
    let statistics =
        [report::RECORDS_ARGUMENT, GAPS_ARGUMENT, report::RESULTS_ARGUMENT, report::CELLS_ARGUMENT]
            .map(|name| ["-z".into(), joined(name, &tail)]);
    [statistics.concat(), arguments].concat()
}
