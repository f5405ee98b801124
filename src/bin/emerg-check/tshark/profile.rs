//! tshark's configuration folder: the profile for lab captures, built in from the files that are
//! installed for Wireshark, and the plugin.

use std::io;
use std::path::PathBuf;

use super::workspace::Workspace;
use crate::plugins::{self, Plugins};
use crate::system;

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

/// The configuration folder in the workspace.
const FOLDER: &str = "profile";

/// The profile's columns, and its UE on every message, would cost time for nobody to see.
pub const NO_DISPLAY: [&str; 2] = [r#"gui.column.format:"No.","%m""#, "emerg.show_ue:FALSE"];

/// Makes the configuration folder.
pub fn write(workspace: &Workspace) -> io::Result<PathBuf> {
    let folder = workspace.folder(FOLDER)?;
    for (name, contents) in &FILES[..3] {
        workspace.file(&format!("{FOLDER}/{name}"), contents.as_bytes())?;
    }
    Ok(folder)
}

pub fn add_plugins(workspace: &Workspace, plugins: &Plugins) -> io::Result<()> {
    let all = format!("{FOLDER}/plugins");
    for build in &plugins.builds {
        let folder = format!("{all}/{}/epan", build.series.as_deref().unwrap_or("any"));
        workspace.folder(&folder)?;
        workspace.file(&format!("{folder}/{}", plugins::file_name()), &build.contents[..])?;
        // tshark looks in the folder of its release series. Asking it which costs a start.
        for series in (40..100).filter(|_| build.series.is_none()) {
            let folder = format!("{all}/{}.{}", series / 10, series % 10);
            system::link("any", workspace.path().join(folder))?;
        }
    }
    Ok(())
}

/// The link types as preferences. The first row for a type counts, so these must follow the user's.
pub fn link_types() -> impl Iterator<Item = String> {
    USER_DLTS
        .1
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(|row| format!("uat:user_dlts:{row}"))
}
