//! Writing the user's files: whole or not at all, and never over an input.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::cli::Options;

/// The name of standard input.
pub const STDIN: &str = "-";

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
