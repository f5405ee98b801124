//! Linux.

mod runner;

use std::fs::{self, File, Permissions};
use std::io;
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::fs::PermissionsExt;
pub use std::os::unix::fs::symlink as link;
use std::path::{Path, PathBuf};
use std::process::ChildStdout;

pub use runner::Runner;
use rustix::fs::{MemfdFlags, memfd_create};
use rustix::process::{getgid, getuid};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

pub const NO_TSHARK: &str = "tshark is not on the PATH; install it";
/// What to do when no plugin of a download fits the user's Wireshark.
pub const FOR_ANOTHER_BUILD: &str = "build the plugin for it with `make install` in the source. \
    Ubuntu also has a current Wireshark in ppa:wireshark-dev/stable";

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
pub fn cure_for_plugin_folder() -> Option<&'static str> {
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
pub fn fleeting_file(_folder: &Path) -> io::Result<(File, PathBuf)> {
    let file = File::from(memfd_create("keys", MemfdFlags::empty())?);
    let path = format!("/proc/self/fd/{}", file.as_raw_fd());
    Ok((file, path.into()))
}

/// False if the pipe keeps its size.
pub fn enlarge(pipe: &ChildStdout, size: usize) -> bool {
    rustix::pipe::fcntl_setpipe_size(pipe, size).is_ok()
}

/// When the user interrupts, calls `clean_up` and ends the program without dropping its result.
pub fn on_interrupt<T>(clean_up: impl Fn() -> T + Send + 'static) -> io::Result<()> {
    let mut signals = Signals::new([SIGINT, SIGTERM, SIGHUP])?;
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().next() {
            let _kept = clean_up();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    Ok(())
}
