//! Which captures the arguments name.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::files::STDIN;
use crate::run::Run;
use crate::words::some_of;

/// Those of pcap in both byte orders and resolutions, and that of pcapng.
const MAGIC_NUMBERS: [u32; 5] = [0xa1b2_c3d4, 0xd4c3_b2a1, 0xa1b2_3c4d, 0x4d3c_b2a1, 0x0a0d_0d0a];
const EXTENSIONS: [&str; 6] = ["pcap", "pcapng", "cap", "ntar", "erf", "snoop"];
const COMPRESSED: [&str; 5] = ["gz", "zst", "lz4", "xz", "bz2"];

/// `given`, with each folder replaced by the captures in it. What that leaves out goes to `run`.
pub fn find(given: &[PathBuf], run: &mut Run) -> Vec<PathBuf> {
    if given.iter().filter(|path| path.as_os_str() == STDIN).count() > 1 {
        run.problems.push("standard input can be read only once".into());
    }
    let mut all = Vec::new();
    for path in given {
        if let Some(cure) = modem_log(path) {
            run.problems.push(cure);
            continue;
        } else if !path.is_dir() {
            all.push(path.clone());
            continue;
        }
        match captures_in(path, &mut run.notes) {
            Ok(found) => all.extend(found),
            Err(problem) => run.problems.push(problem),
        }
    }
    all
}

fn captures_in(folder: &Path, notes: &mut Vec<String>) -> Result<Vec<PathBuf>, String> {
    let list = || folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>();
    let mut entries = list().map_err(|error| format!("{}: {error}", folder.display()))?;
    entries.sort();
    let (found, others): (Vec<_>, Vec<_>) = entries.into_iter().partition(|own| is_capture(own));
    let is_converted =
        |log: &&PathBuf| found.iter().any(|capture| capture.file_stem() == log.file_stem());
    let cure = others.iter().filter(|log| !is_converted(log)).find_map(|log| modem_log(log));
    if found.is_empty() {
        return Err(
            cure.unwrap_or_else(|| format!("the folder {} holds no capture", folder.display()))
        );
    } else if !others.is_empty() {
        let others = Vec::from_iter(others.iter().map(|other| other.display()));
        notes.push(format!("Not taken for captures: {}.", some_of(&others)));
        notes.extend(cure.map(|cure| format!("{cure}.")));
    }
    Ok(found)
}

/// The name counts too, so that a compressed, empty or unreadable capture is not passed over.
fn is_capture(path: &Path) -> bool {
    has_capture_name(path) && !path.is_dir() || has_magic_number(path)
}

fn has_magic_number(path: &Path) -> bool {
    let mut magic = [0; 4];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut magic)).is_ok()
        && MAGIC_NUMBERS.contains(&u32::from_be_bytes(magic))
}

/// If the file is a modem's binary log, which has no magic number: says so, and how to convert it.
fn modem_log(path: &Path) -> Option<String> {
    let extension = |path: &Path| Some(path.extension()?.to_str()?.to_ascii_lowercase());
    let is_packed = extension(path).is_some_and(|own| COMPRESSED.contains(&&*own));
    let log = if is_packed { path.with_extension("") } else { path.into() };
    let (maker, kind, name) = match &*extension(&log)? {
        "qmdl" => ("Qualcomm", "qc", log.clone()),
        "mi2log" | "qmdl2" => ("Qualcomm", "qc", log.with_extension("qmdl")),
        "sdm" => ("Samsung", "sec", log.clone()),
        _ => return None,
    };
    let first = match (is_packed, name == log) {
        (false, true) => String::new(),
        (true, true) => "unpack it, and ".into(),
        (_, false) => format!(
            "{}rename it to {}, and ",
            if is_packed { "unpack it, " } else { "" },
            name.display()
        ),
    };
    (path.is_file() && !has_magic_number(path)).then(|| {
        let (path, name, capture) = (path.display(), name.display(), log.with_extension("pcap"));
        format!(
            "{path} is a {maker} modem's binary log, not a capture; {first}convert it with SCAT \
             (pipx install signalcat): scat -t {kind} -d {name} -F {}",
            capture.display()
        )
    })
}

/// Such as `a.pcap`, or a ring buffer's `a.pcap3.gz`; but not `a.pcap.sha256`.
fn has_capture_name(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let extensions = name.split('.').skip(1).filter(|part| !COMPRESSED.contains(part));
    let unnumbered = extensions.map(|part| part.trim_end_matches(|c: char| c.is_ascii_digit()));
    unnumbered.filter(|part| !part.is_empty()).last().is_some_and(|last| EXTENSIONS.contains(&last))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_is_only_named_after_a_capture_is_none() {
        for name in ["a.pcap", "A.PCAPNG", "a.pcapng.lz4", "a.pcap3.gz", "a.pcap.1.gz", "v1.2.cap"]
        {
            assert!(has_capture_name(name.as_ref()), "{name}");
        }
        for name in ["a.pcap.sha256", "a.pcap.html", "a.pcap.txt.gz", "pcap", "core.log.gz"] {
            assert!(!has_capture_name(name.as_ref()), "{name}");
        }
    }
}
