//! `--install` and `--uninstall`: the plugin and the profile, where this user's Wireshark finds them.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

use crate::files::write_whole;
use crate::plugins::{self, Plugins};
use crate::system;
use crate::tshark::{PROFILE_FILES, about};

/// As the user starts it: with their own settings and plugins.
fn tshark() -> Result<Command, String> {
    about::tshark().map(Command::new)
}

struct Places {
    plugin: PathBuf,
    profile: PathBuf,
}

fn places() -> Result<Places, String> {
    let folders = about::folders(tshark()?)?;
    let folder = |is_global, kind| {
        let wanted = format!("{} {kind}", if is_global { "Global" } else { "Personal" });
        let found = folders.iter().find(|(name, _)| *name == wanted);
        found.map(|(_, path)| path).ok_or("this tshark was built without plugins")
    };
    let plugins = folder(system::is_privileged(), "Plugins")?;
    let profiles = folder(system::is_root(), "configuration")?.join("profiles");
    Ok(Places {
        plugin: plugins.join("epan").join(plugins::file_name()),
        profile: profiles.join("emergency-numbers"),
    })
}

/// A rename, so that a Wireshark that is running keeps the plugin that it has mapped.
fn put(path: &Path, contents: &[u8]) -> Result<(), String> {
    let failure = |error: io::Error| format!("cannot write {}: {error}", path.display());
    let missing = Vec::from_iter(path.ancestors().skip(1).take_while(|folder| !folder.exists()));
    // Root installs for everyone, whatever its umask.
    let share = |path, mode| if system::is_root() { system::set_mode(path, mode) } else { Ok(()) };
    for folder in missing.into_iter().rev() {
        fs::create_dir(folder).and_then(|()| share(folder, 0o755)).map_err(failure)?;
    }
    write_whole(path, contents, true)?;
    share(path, 0o644).map_err(failure)
}

fn with_remedy(error: String) -> String {
    system::remedy_for_plugin_folder().map_or(error.clone(), |remedy| format!("{error}; {remedy}"))
}

/// Gives what was done, line by line.
pub fn install() -> Result<Vec<String>, String> {
    let Some(ours) = Plugins::ours()? else {
        // The Debian package and `make install` leave this program without one.
        let (copies, _) = about::loaded_copies(tshark()?)?;
        let current = copies.iter().find(|copy| copy.version == env!("CARGO_PKG_VERSION"));
        return current
            .map(|copy| vec![format!("tshark already loads {}.", copy.path.display())])
            .ok_or(format!("no plugin comes with this program; {}", plugins::HOW_TO_GET_ONE));
    };
    let series = about::series(tshark()?)?;
    let (build, Places { plugin, profile }) = (ours.for_series(&series)?, places()?);
    let old = fs::read(&plugin).ok();
    put(&plugin, &build.contents).map_err(with_remedy)?;

    let (copies, stderr) = about::loaded_copies(tshark()?)?;
    let refusal = match copies.iter().find(|copy| copy.path != plugin) {
        Some(other) => Some(format!(
            "tshark loads another copy of the plugin; remove {}",
            other.path.display()
        )),
        None if copies.is_empty() => Some(format!(
            "tshark {series} does not load {} ({}); {}",
            ours.name,
            about::complaints(&stderr[..]).unwrap_or("it gives no reason".into()),
            ours.remedy
        )),
        None => None,
    };
    if let Some(refusal) = refusal {
        // Ours would make Wireshark complain at every start.
        let _ =
            old.map_or_else(|| fs::remove_file(&plugin).is_ok(), |old| put(&plugin, &old).is_ok());
        return Err(refusal);
    }
    let mut done = vec![format!("Installed {}, and tshark loads it.", plugin.display())];
    // Wireshark saves a user's settings, such as the plan's path, into the profile that is in use.
    for (name, contents) in PROFILE_FILES {
        let path = profile.join(name);
        match fs::read(&path) {
            Ok(saved) if saved != contents.as_bytes() && !system::is_root() => {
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
            .filter(|path| fs::read(path).is_ok_and(|saved| saved == contents.as_bytes()))
    });
    for path in Some(plugin).filter(|path| path.exists()).into_iter().chain(unchanged) {
        fs::remove_file(&path)
            .map_err(|error| with_remedy(format!("cannot remove {}: {error}", path.display())))?;
        done.push(format!("Removed {}.", path.display()));
    }
    // Wireshark rewrites this whenever it closes, with the sizes of its panes.
    if profile
        .read_dir()
        .is_ok_and(|mut rest| rest.all(|file| file.is_ok_and(|file| file.file_name() == "recent")))
    {
        let _ = fs::remove_file(profile.join("recent"));
    }
    if profile.exists() && fs::remove_dir(&profile).is_err() {
        done.push(format!("Kept your changes in {}.", profile.display()));
    }
    let (copies, _) = about::loaded_copies(tshark()?)?;
    done.extend(
        copies.iter().map(|copy| format!("Another copy still loads: {}", copy.path.display())),
    );
    Ok(done)
}
