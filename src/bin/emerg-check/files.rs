//! The user's files: which captures a folder holds, and writing a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::cli::Options;
use crate::run::Run;
use crate::words::some_of;

/// The name of standard input.
pub const STDIN: &str = "-";
/// Those of pcap in both byte orders and resolutions, and that of pcapng.
const MAGIC_NUMBERS: [u32; 5] = [0xa1b2_c3d4, 0xd4c3_b2a1, 0xa1b2_3c4d, 0x4d3c_b2a1, 0x0a0d_0d0a];
const EXTENSIONS: [&str; 6] = ["pcap", "pcapng", "cap", "ntar", "erf", "snoop"];
const COMPRESSED: [&str; 5] = ["gz", "zst", "lz4", "xz", "bz2"];

/// `given`, with each folder replaced by the captures in it. What that leaves out goes to `run`.
pub fn captures(given: &[PathBuf], run: &mut Run) -> Vec<PathBuf> {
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

/// Refuses an output that is an input, or another output, under any name.
pub fn check_outputs(options: &Options, captures: &[PathBuf]) -> Result<(), String> {
    let for_tshark = files_for_tshark(options);
    let inputs = captures.iter().chain(&options.plan).chain(&options.keys).chain(&for_tshark);
    let mut taken = Vec::from_iter(inputs.map(|path| (path, "an input")));
    for output in options.write_plan.iter().chain(options.reports.iter().map(|(_, path)| path)) {
        if let Some((_, role)) = taken.iter().find(|(other, _)| is_same_file(output, other)) {
            return Err(format!("{} is {role} of this run, and is not replaced", output.display()));
        }
        taken.push((output, "another output"));
    }
    Ok(())
}

/// The files that tshark is told to read, such as a log of TLS secrets.
fn files_for_tshark(options: &Options) -> Vec<PathBuf> {
    let arguments = options.tshark.iter().filter_map(|argument| argument.to_str());
    let texts = options.preferences.iter().map(String::as_str).chain(arguments);
    let values = texts.flat_map(|text| [Some(text), text.split_once(':').map(|(_, value)| value)]);
    values.flatten().map(PathBuf::from).filter(|path| path.is_file()).collect()
}

fn is_same_file(output: &Path, other: &Path) -> bool {
    if !output.exists() {
        return std::path::absolute(output).ok() == std::path::absolute(other).ok();
    }
    // Opening a pipe would wait for its other end.
    let regular = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok())?;
    let other = if other.as_os_str() == STDIN { Handle::stdin().ok() } else { regular(other) };
    other.is_some() && regular(output) == other
}

/// Writes beside `path` and renames, so that a failure leaves the old file as it was.
pub fn write_whole(path: &Path, contents: &[u8], may_replace: bool) -> Result<(), String> {
    let write = || {
        let old = path.metadata().ok();
        // A device or a pipe cannot be replaced.
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return fs::write(path, contents);
        }
        let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        // Not tempfile's own way to open it, which makes it private.
        let mut file = tempfile::Builder::new()
            .make_in(target.parent().unwrap_or(&target), |path| File::create_new(path))?;
        if let Some(old) = old {
            file.as_file().set_permissions(old.permissions())?;
        }
        file.write_all(contents)?;
        let kept = if may_replace { file.persist(target) } else { file.persist_noclobber(target) };
        kept.map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|error| format!("cannot write {}: {error}", path.display()))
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
