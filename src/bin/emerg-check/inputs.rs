//! The plan and the key file. Each is read once, so that tshark gets the very octets that were
//! found sound here.

use std::path::Path;

use emergency_numbers::plan::{self, Plan, PlanError};
use emergency_numbers::security::{KeyFile, read_file_or_pipe};
use zeroize::Zeroizing;

use crate::cli::Options;
use crate::run::about_a_file;
use emergency_numbers::phrase;
use emergency_numbers::report::Phrase;

pub struct UserFile<T> {
    pub parsed: T,
    pub octets: Zeroizing<Vec<u8>>,
}

pub struct Inputs {
    pub plan: Option<UserFile<Plan>>,
    pub keys: Option<UserFile<KeyFile>>,
}

impl Inputs {
    /// The error has a line for each fault of the first file that cannot be used.
    pub fn read(options: &Options) -> Result<Self, Vec<Phrase>> {
        Ok(Self {
            plan: read(options.plan.as_deref(), plan::read_file, Plan::parse)
                .map_err(|error| in_words(error, Phrase::from))?,
            // A key file's error may name an IMSI, which is masked as in a path.
            keys: read(options.keys.as_deref(), read_file_or_pipe, KeyFile::parse)
                .map_err(|error| in_words(error, about_a_file))?,
        })
    }
}

fn read<T>(
    path: Option<&Path>,
    read: fn(&Path) -> Result<Vec<u8>, PlanError>,
    parse: fn(&[u8]) -> Result<T, PlanError>,
) -> Result<Option<UserFile<T>>, PlanError> {
    let input = path.map(|path| {
        let octets = Zeroizing::new(read(path)?);
        Ok(UserFile { parsed: parse(&octets).map_err(|error| error.in_file(path))?, octets })
    });
    input.transpose()
}

pub fn in_words(error: PlanError, cause_of: fn(String) -> Phrase) -> Vec<Phrase> {
    let file = error.file.as_deref().map_or(Phrase::default(), Phrase::from);
    let each = [&error].into_iter().chain(&error.further).map(|fault| {
        let line = fault.line.map_or(String::new(), |line| format!(", line {line}"));
        phrase![file.clone(), line, ": ", cause_of(fault.cause.clone())]
    });
    each.collect()
}
