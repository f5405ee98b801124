//! Linux.

mod runner;

use std::fs::{self, File, Permissions};
use std::io;
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::fs::PermissionsExt;
pub use std::os::unix::fs::symlink as link;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{ChildStdout, Command};

pub use runner::Runner;
use rustix::fs::{MemfdFlags, memfd_create};
use rustix::process::{getgid, getuid};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

pub const NO_TSHARK: &str = "tshark is not on the PATH; install it";

/// What to do when no plugin of a download fits the user's Wireshark.
pub fn for_another_build() -> String {
    commands_on(&fs::read_to_string("/etc/os-release").unwrap_or_default())
}

fn commands_on(os_release: &str) -> String {
    const BUILD: &str = "build the plugin for it, in the source";
    const RUSTUP: &str = "rustup default stable && make install";
    let families =
        os_release.lines().filter(|line| line.starts_with("ID=") || line.starts_with("ID_LIKE="));
    let families = String::from_iter(families);
    if families.contains("ubuntu") {
        format!(
            "either get a current Wireshark: `sudo add-apt-repository ppa:wireshark-dev/stable && sudo apt-get \
             install tshark`; or from Ubuntu 24.04 on, {BUILD}: `sudo apt-get install rustup make && {RUSTUP}`"
        )
    } else if families.contains("fedora") {
        format!(
            "{BUILD}: `sudo dnf install cargo make gcc pkgconf clang-devel glib2-devel wireshark-devel && make install`"
        )
    } else if families.contains("debian") {
        format!("{BUILD}, with Rust from rustup: `sudo apt-get install make && {RUSTUP}`")
    } else {
        format!(
            "{BUILD}, with Rust 1.88 or later, libclang and Wireshark's headers: `make install`"
        )
    }
}

/// The folders that may hold Wireshark's programs, best first.
pub fn program_folders() -> Vec<PathBuf> {
    std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect()
}

/// The data folder of this tshark. Asking it would cost a start.
pub fn data_folder(tshark: &Path) -> Option<PathBuf> {
    match std::env::var_os("WIRESHARK_DATA_DIR") {
        Some(given) => Path::new(&given).canonicalize().ok(),
        None => Some(tshark.canonicalize().ok()?.ancestors().nth(2)?.join("share/wireshark")),
    }
}

/// The variables that make tshark load the plugins in its configuration folder's `plugins`, and no
/// installed ones.
pub fn plugin_environment(configuration: &Path) -> Vec<(&'static str, PathBuf)> {
    vec![("WIRESHARK_PLUGIN_DIR", configuration.join("plugins")), ("HOME", configuration.into())]
}

/// The user's plugin folder, if a configuration folder of ours hides it from tshark.
pub fn hidden_plugin_folder() -> Option<PathBuf> {
    None
}

/// Whether this user installs for everyone.
pub fn is_root() -> bool {
    getuid().is_root()
}

/// Whether this user's Wireshark loads plugins from the global folder only.
pub fn is_privileged() -> bool {
    is_root() || getgid().is_root()
}

/// What to do when the plugin cannot be written.
pub fn remedy_for_plugin_folder() -> Option<&'static str> {
    (is_privileged() && !is_root())
        .then_some("in group 0 only the global folder counts, so use sudo")
}

pub fn set_mode(path: &Path, mode: u32) -> io::Result<()> {
    fs::set_permissions(path, Permissions::from_mode(mode))
}

pub fn standard_input() -> io::Result<File> {
    io::stdin().as_fd().try_clone_to_owned().map(File::from)
}

/// The width of standard output, if that is a terminal.
pub fn terminal_columns() -> Option<usize> {
    rustix::termios::tcgetwinsize(io::stdout()).ok().map(|size| size.ws_col.into())
}

/// False if the terminal would show the escape sequences for colour as text.
pub fn enable_escapes() -> bool {
    true
}

/// A file that goes when this program ends, however it ends, and its path for a child.
/// Here it is in memory, and has no name in any folder.
pub fn self_deleting_file(_folder: &Path) -> io::Result<(File, PathBuf)> {
    let file = File::from(memfd_create("keys", MemfdFlags::empty())?);
    let path = format!("/proc/self/fd/{}", file.as_raw_fd());
    Ok((file, path.into()))
}

/// False if the pipe keeps its size.
pub fn enlarge(pipe: &ChildStdout, size: usize) -> bool {
    rustix::pipe::fcntl_setpipe_size(pipe, size).is_ok()
}

/// The terminal's Ctrl-C is then ours alone to act on.
pub fn shield_from_ctrl_c(child: &mut Command) {
    child.process_group(0);
}

/// When the user interrupts, calls `clean_up` and ends the program without dropping its result. For
/// Ctrl-C, `handles` is asked first whether it has dealt with that.
pub fn on_interrupt<T>(
    handles: fn() -> bool,
    clean_up: impl Fn() -> T + Send + 'static,
) -> io::Result<()> {
    let mut signals = Signals::new([SIGINT, SIGTERM, SIGHUP])?;
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGINT || !handles()) {
            let _kept = clean_up();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::commands_on;

    #[test]
    fn each_system_gets_its_own_commands() {
        let mint = commands_on("ID=linuxmint\nID_LIKE=\"ubuntu debian\"\n");
        assert!(mint.contains("add-apt-repository") && mint.contains("apt-get install rustup"));
        assert!(!commands_on("ID=debian\nHOME_URL=ubuntu").contains("ppa"));
        assert!(commands_on("ID=fedora").contains("sudo dnf install"));
    }
}
