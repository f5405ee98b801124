//! Windows. The Linux module says what each name is for.

use std::fs::{self, File};
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsHandle;
use std::os::windows::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{ChildStdout, Command};

pub const NO_TSHARK: &str =
    "tshark.exe was not found; install Wireshark with TShark, or put its folder on the PATH";

pub fn for_another_build() -> String {
    "install a Wireshark for x64, of a series that it is for".into()
}

/// tshark loads the user's plugins whoever starts it, so it always runs as ourselves.
#[derive(Clone, Copy, Debug, Default)]
pub struct Runner(());

impl Runner {
    pub fn unprivileged() -> Option<Self> {
        Some(Self(()))
    }

    pub fn is_other_user(self) -> bool {
        false
    }

    pub fn command(self, program: &Path) -> Command {
        Command::new(program)
    }

    pub fn hand_over(self, _path: &Path) -> io::Result<()> {
        Ok(())
    }

    pub fn temporary_folder(self) -> io::Result<PathBuf> {
        std::path::absolute(std::env::temp_dir())
    }
}

/// Wireshark's installer does not put it on the PATH, but notes its folder in the registry.
pub fn program_folders() -> Vec<PathBuf> {
    let noted = windows_registry::LOCAL_MACHINE
        .open(r"SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\Wireshark.exe")
        .and_then(|key| key.get_string("Path"));
    let usual = std::env::var_os("ProgramFiles").map(|all| Path::new(&all).join("Wireshark"));
    let path = std::env::var_os("PATH").unwrap_or_default();
    // An empty entry is common, and does not stand for the current folder.
    let on_path = std::env::split_paths(&path).filter(|folder| folder.is_absolute());
    on_path.chain(noted.ok().map(Into::into)).chain(usual).collect()
}

/// Without symbolic links, a lean copy of it would cost more than it saves.
pub fn data_folder(_tshark: &Path) -> Option<PathBuf> {
    None
}

/// Here the user's plugin folder always lies in the configuration folder.
pub fn plugin_environment(_configuration: &Path) -> Vec<(&'static str, PathBuf)> {
    Vec::new()
}

pub fn hidden_plugin_folder() -> Option<PathBuf> {
    let usual = || Some(Path::new(&std::env::var_os("APPDATA")?).join("Wireshark"));
    let configuration = std::env::var_os("WIRESHARK_CONFIG_DIR").map(PathBuf::from);
    Some(configuration.or_else(usual)?.join("plugins"))
}

pub fn is_root() -> bool {
    false
}

pub fn is_privileged() -> bool {
    false
}

pub fn remedy_for_plugin_folder() -> Option<&'static str> {
    Some("close Wireshark, which holds the plugin open")
}

/// A file has the permissions of its folder, and the user's temporary folder is private.
pub fn set_mode(_path: &Path, _mode: u32) -> io::Result<()> {
    Ok(())
}

/// A symbolic link needs a privilege, so this makes hard links to the files of a folder.
/// A relative `original` starts from the folder of `link`.
pub fn link(original: impl AsRef<Path>, link: impl AsRef<Path>) -> io::Result<()> {
    fn mirror(original: &Path, link: &Path) -> io::Result<()> {
        if !original.is_dir() {
            return fs::hard_link(original, link);
        }
        fs::create_dir(link)?;
        original.read_dir()?.try_for_each(|entry| {
            let name = entry?.file_name();
            mirror(&original.join(&name), &link.join(&name))
        })
    }
    mirror(&link.as_ref().with_file_name("").join(original), link.as_ref())
}

pub fn standard_input() -> io::Result<File> {
    io::stdin().as_handle().try_clone_to_owned().map(File::from)
}

pub fn terminal_columns() -> Option<usize> {
    terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0.into())
}

pub fn enable_escapes() -> bool {
    anstyle_query::windows::enable_ansi_colors().unwrap_or_default()
}

/// Windows deletes it when its last handle closes, and keeps it in memory if it can.
pub fn self_deleting_file(folder: &Path) -> io::Result<(File, PathBuf)> {
    const FILE_ATTRIBUTE_TEMPORARY: u32 = 0x100;
    const FILE_FLAG_DELETE_ON_CLOSE: u32 = 0x0400_0000;
    let (path, mut options) = (folder.join("keys"), File::options());
    options.attributes(FILE_ATTRIBUTE_TEMPORARY).custom_flags(FILE_FLAG_DELETE_ON_CLOSE);
    Ok((options.write(true).create_new(true).open(&path)?, path))
}

pub fn enlarge(_pipe: &ChildStdout, _size: usize) -> bool {
    false
}

pub fn shield_from_ctrl_c(child: &mut Command) {
    const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
    child.creation_flags(CREATE_NEW_PROCESS_GROUP);
}

pub fn on_interrupt<T>(
    handles: fn() -> bool,
    clean_up: impl Fn() -> T + Send + 'static,
) -> io::Result<()> {
    const STATUS_CONTROL_C_EXIT: u32 = 0xc000_013a;
    let handler = move || {
        if handles() {
            return;
        }
        let _kept = clean_up();
        std::process::exit(STATUS_CONTROL_C_EXIT.cast_signed());
    };
    ctrlc::set_handler(handler).map_err(io::Error::other)
}
