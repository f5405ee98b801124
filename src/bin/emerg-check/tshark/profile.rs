//! The profile for lab captures, built in from the files that are installed for Wireshark.

use std::io;
use std::path::PathBuf;

use super::workspace::Workspace;

macro_rules! file {
    ($name:literal) => {
        ($name, include_str!(concat!("../../../../profile/", $name)))
    };
}

const USER_DLTS: (&str, &str) = file!("user_dlts");
/// Names and contents. A check needs only the first three.
pub const FILES: [(&str, &str); 7] = [
    file!("decode_as_entries"),
    file!("preferences"),
    file!("heuristic_protos"),
    file!("colorfilters"),
    file!("dfilter_buttons"),
    file!("recent"),
    USER_DLTS,
];

/// The profile's columns, and its UE on every message, would cost time for nobody to see.
pub const NO_DISPLAY: [&str; 2] = [r#"gui.column.format:"No.","%m""#, "emerg.show_ue:FALSE"];

/// Makes the configuration folder.
pub fn write(workspace: &Workspace) -> io::Result<PathBuf> {
    let folder = workspace.folder("profile")?;
    for (name, contents) in &FILES[..3] {
        workspace.file(&format!("profile/{name}"), contents.as_bytes())?;
    }
    Ok(folder)
}

/// The link types as preferences. The first row for a type counts, so these must follow the user's.
pub fn link_types() -> impl Iterator<Item = String> {
    USER_DLTS
        .1
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(|row| format!("uat:user_dlts:{row}"))
}
