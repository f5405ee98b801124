//! The plan and the key file. Each is read once, so that tshark gets the very octets that were
//! found sound here.

use std::path::Path;

use emergency_numbers::plan::{self, Plan, PlanError};
use emergency_numbers::security::{KeyFile, read_file_or_pipe};
use zeroize::Zeroizing;

use crate::cli::Options;

pub struct UserFile<T> {
    pub parsed: T,
    pub octets: Zeroizing<Vec<u8>>,
}

pub struct Inputs {
    pub plan: Option<UserFile<Plan>>,
    pub keys: Option<UserFile<KeyFile>>,
}

impl Inputs {
    pub fn read(options: &Options) -> Result<Self, String> {
        Ok(Self {
            plan: read(options.plan.as_deref(), plan::read_file, Plan::parse)?,
            keys: read(options.keys.as_deref(), read_file_or_pipe, KeyFile::parse)?,
        })
    }
}

fn read<T>(
    path: Option<&Path>,
    read: fn(&Path) -> Result<Vec<u8>, PlanError>,
    parse: fn(&[u8]) -> Result<T, PlanError>,
) -> Result<Option<UserFile<T>>, String> {
    let input = path.map(|path| {
        let octets = Zeroizing::new(read(path)?);
        Ok(UserFile { parsed: parse(&octets).map_err(|error| error.in_file(path))?, octets })
    });
    input.transpose().map_err(|error: PlanError| error.to_string())
}
