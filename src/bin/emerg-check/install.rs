//! `--install` and `--uninstall`: the plugin and the profile, where this user's Wireshark finds them.

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use rustix::process::{getgid, getuid};

use crate::files::write_whole;
use crate::tshark::{PLUGIN_NAMES, PROFILE_FILES, cannot_run, plugin_beside_us};

struct Places {
    plugin: PathBuf,
    profile: PathBuf,
}

fn glossary(report: &str) -> Result<String, String> {
    let output = Command::new("tshark").args(["-G", report]).output().map_err(cannot_run)?;
    Ok(String::from_utf8_lossy(&output.stdout).into())
}

fn places() -> Result<Places, String> {
    let listing = glossary("folders")?;
    let folder = |is_global, kind| {
        let name = format!("{} {kind}:", if is_global { "Global" } else { "Personal" });
        let path = listing.lines().find_map(|line| line.strip_prefix(&name));
        path.map(|path| PathBuf::from(path.trim())).ok_or("this tshark was built without plugins")
    };
    // For user 0 and for group 0, Wireshark loads plugins from the global folder only.
    let plugins = folder(getuid().is_root() || getgid().is_root(), "Plugins")?;
    let profile = folder(getuid().is_root(), "configuration")?.join("profiles/emergency-numbers");
    Ok(Places { plugin: plugins.join("epan").join(PLUGIN_NAMES[0]), profile })
}

/// The copies of the plugin that tshark loads.
fn loaded() -> Result<Vec<PathBuf>, String> {
    let listing = glossary("plugins")?;
    let ours = listing.lines().filter(|line| line.contains(PLUGIN_NAMES[0]));
    Ok(ours.filter_map(|line| Some(line.rsplit_once('\t')?.1.into())).collect())
}

/// A rename, so that a Wireshark that is running keeps the plugin that it has mapped.
fn put(path: &Path, contents: &[u8]) -> Result<(), String> {
    let made = path.parent().map_or(Ok(()), fs::create_dir_all);
    let failure = |error: io::Error| format!("cannot write {}: {error}", path.display());
    made.map_err(failure).and_then(|()| write_whole(path, contents, true)).map_err(|error| {
        let needs_root = getgid().is_root() && !getuid().is_root();
        if needs_root {
            format!("{error}; in group 0 only the global folder counts, so use sudo")
        } else {
            error
        }
    })?;
    fs::set_permissions(path, Permissions::from_mode(0o644)).map_err(failure)
}

/// Gives what was done, line by line.
pub fn install() -> Result<Vec<String>, String> {
    let source = plugin_beside_us()
        .ok_or("there is no plugin beside this program; run `make install` in its source")?;
    let contents = fs::read(&source).map_err(|error| format!("{}: {error}", source.display()))?;
    let Places { plugin, profile } = places()?;
    let old = fs::read(&plugin).ok();
    put(&plugin, &contents)?;
    let copies = loaded()?;
    if let Some(other) = copies.iter().find(|&copy| *copy != plugin) {
        return Err(format!("tshark loads another copy of the plugin; remove {}", other.display()));
    } else if copies.is_empty() {
        // It would make Wireshark complain at every start.
        let _ =
            old.map_or_else(|| fs::remove_file(&plugin).is_ok(), |old| put(&plugin, &old).is_ok());
        return Err("tshark does not load the plugin, which must be built for its release series; run `make install` with this tshark's headers".into());
    }
    let mut done = vec![format!("Installed {}, and tshark loads it.", plugin.display())];
    // Wireshark saves a user's settings, such as the plan's path, into the profile that is in use.
    for (name, contents) in PROFILE_FILES {
        let path = profile.join(name);
        match fs::read(&path) {
            Ok(own) if own != contents.as_bytes() && !getuid().is_root() => {
                done.push(format!("Kept your own {}.", path.display()))
            }
            _ => put(&path, contents.as_bytes())?,
        }
    }
    done.push(format!("Installed the profile {}.", profile.display()));
    Ok(done)
}

pub fn uninstall() -> Result<Vec<String>, String> {
    let (Places { plugin, profile }, mut done) = (places()?, Vec::new());
    let unchanged = PROFILE_FILES.iter().filter_map(|(name, contents)| {
        Some(profile.join(name))
            .filter(|path| fs::read(path).is_ok_and(|own| own == contents.as_bytes()))
    });
    for path in Some(plugin).filter(|path| path.exists()).into_iter().chain(unchanged) {
        fs::remove_file(&path)
            .map_err(|error| format!("cannot remove {}: {error}", path.display()))?;
        done.push(format!("Removed {}.", path.display()));
    }
    if profile.exists() && fs::remove_dir(&profile).is_err() {
        done.push(format!("Kept your changes in {}.", profile.display()));
    }
    done.extend(
        loaded()?.iter().map(|copy| format!("Another copy still loads: {}", copy.display())),
    );
    Ok(done)
}
