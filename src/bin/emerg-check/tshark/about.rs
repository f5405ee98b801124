//! Where tshark is, and what it says about itself.

use std::env::consts::EXE_SUFFIX;
use std::io::{self, BufRead, BufReader, Read};
use std::path::PathBuf;
use std::process::{Command, Output};

use crate::{plugins, system};

/// One of Wireshark's programs.
pub fn program(name: &str) -> Option<PathBuf> {
    let paths = system::program_folders().into_iter();
    paths.map(|folder| folder.join(format!("{name}{EXE_SUFFIX}"))).find(|path| path.is_file())
}

pub fn tshark() -> Result<PathBuf, String> {
    program("tshark").ok_or_else(|| system::NO_TSHARK.into())
}

pub fn cannot_run(error: io::Error) -> String {
    format!("cannot run tshark: {error}")
}

fn ask(mut tshark: Command, arguments: &[&str]) -> Result<(String, Output), String> {
    let output = tshark.args(arguments).output().map_err(cannot_run)?;
    Ok((String::from_utf8_lossy(&output.stdout).into(), output))
}

/// tshark's release series, such as "4.4". A plugin loads into one series only.
pub fn series(tshark: Command) -> Result<String, String> {
    let (banner, _) = ask(tshark, &["--version"])?;
    let version = banner.split(' ').find(|word| word.starts_with(|c: char| c.is_ascii_digit()));
    let parts = version.ok_or("tshark does not tell its version")?.split('.');
    Ok(parts.take(2).collect::<Vec<_>>().join("."))
}

/// tshark's folders, by the names that Help > About gives them.
pub fn folders(tshark: Command) -> Result<Vec<(String, PathBuf)>, String> {
    let (listing, _) = ask(tshark, &["-G", "folders"])?;
    let rows = listing.lines().filter_map(|line| line.split_once(':'));
    Ok(rows.map(|(name, path)| (name.into(), path.trim().into())).collect())
}

/// A copy of our plugin that tshark has loaded.
pub struct Loaded {
    pub version: String,
    pub path: PathBuf,
}

/// The copies of our plugin that tshark loads. Also gives its standard error, which says why a copy
/// did not load.
pub fn loaded_copies(tshark: Command) -> Result<(Vec<Loaded>, Vec<u8>), String> {
    let (listing, output) = ask(tshark, &["-G", "plugins"])?;
    let copy = |line: &str| match line.split('\t').collect::<Vec<_>>()[..] {
        [name, version, .., path] if name.contains(plugins::NAME) => {
            Some(Loaded { version: version.trim().into(), path: path.into() })
        }
        _ => None,
    };
    Ok((listing.lines().filter_map(copy).collect(), output.stderr))
}

/// The start and the end of tshark's standard error on one line, if it has anything to say.
pub fn complaints(stderr: impl Read) -> Option<String> {
    const LINES: usize = 8;
    let mut kept = Vec::new();
    for line in BufReader::new(stderr).split(b'\n').map_while(Result::ok) {
        let line = String::from_utf8_lossy(&line).trim().to_string();
        if line.is_empty() || line.starts_with("Running as user") {
            continue;
        }
        // A panic must not be pushed out by later warnings.
        if kept.len() == LINES {
            let dispensable = kept.iter().rposition(|old: &String| !old.contains("panicked"));
            kept.remove(dispensable.unwrap_or(0));
        }
        kept.push(line);
    }
    (!kept.is_empty()).then(|| kept.join(" "))
}
