//! The profile for lab captures, built in from the files that are installed for Wireshark.

use std::io;
use std::path::PathBuf;

use super::workspace::Workspace;

const FILES: [(&str, &str); 3] = [
    ("decode_as_entries", include_str!("../../../../profile/decode_as_entries")),
    ("preferences", include_str!("../../../../profile/preferences")),
    ("heuristic_protos", include_str!("../../../../profile/heuristic_protos")),
];
const USER_DLTS: &str = include_str!("../../../../profile/user_dlts");

/// The profile's columns, and its UE on every message, would cost time for nobody to see.
pub const NO_DISPLAY: [&str; 2] = [r#"gui.column.format:"No.","%m""#, "emerg.show_ue:FALSE"];

/// Makes the configuration folder.
pub fn write(workspace: &Workspace) -> io::Result<PathBuf> {
    let folder = workspace.folder("profile")?;
    for (name, contents) in FILES {
        workspace.file(&format!("profile/{name}"), contents.as_bytes())?;
    }
    Ok(folder)
}

/// The link types as preferences. The first row for a type counts, so these must follow the user's.
pub fn link_types() -> impl Iterator<Item = String> {
    USER_DLTS
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(|row| format!("uat:user_dlts:{row}"))
}
