//! Work that tshark is spared: frames that cannot matter, and files that it reads at every start.

use std::io;
use std::path::{Path, PathBuf};

use super::workspace::Workspace;
use crate::cli::Options;
use crate::system;

/// The files that give names to addresses and ports. Reading them is half of the start-up before
/// Wireshark 4.2.
const NAME_TABLES: [&str; 4] = ["manuf", "enterprises.tsv", "services", "wka"];

/// Whether frames may be skipped. They may only under options that are known to bring no secrets
/// and no new way to signalling.
pub fn may_skip(options: &Options) -> bool {
    let is_harmless =
        |preference: &str| preference.starts_with("emerg.") || preference.starts_with("nas-");
    let mut arguments = options.tshark.iter().map(|argument| argument.to_str().unwrap_or_default());
    while let Some(argument) = arguments.next() {
        let Some((option, joined)) = argument.split_at_checked(2) else { return false };
        let value = if joined.is_empty() { arguments.next().unwrap_or_default() } else { joined };
        let is_known = match option {
            "-Y" => true,
            "-d" => value.starts_with("tcp.port") || value.starts_with("udp.port"),
            "-o" => is_harmless(value),
            _ => false,
        };
        if !is_known {
            return false;
        }
    }
    !options.no_skip && options.preferences.iter().all(|preference| is_harmless(preference))
}

/// A copy of Wireshark's data folder without the name tables, if that has them and can be found.
pub fn lean_data_folder(tshark: &Path, workspace: &Workspace) -> io::Result<Option<PathBuf>> {
    let Some(full) =
        system::data_folder(tshark).filter(|folder| folder.join(NAME_TABLES[0]).exists())
    else {
        return Ok(None);
    };
    let lean = workspace.folder("data")?;
    for entry in full.read_dir()? {
        let name = entry?.file_name();
        if !NAME_TABLES.iter().any(|table| name == *table) {
            system::link(full.join(&name), lean.join(&name))?;
        }
    }
    Ok(Some(lean))
}
