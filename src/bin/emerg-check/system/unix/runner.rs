//! Getting tshark to load a plugin that comes with this program.
//!
//! Started by user 0 or group 0, it takes itself for privileged and loads plugins from the global
//! folder only. So it is started as someone else.

use std::io;
use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use rustix::process::{getgid, getuid};

/// The user and group `nobody`.
const NOBODY: u32 = 65534;

/// Whom tshark runs as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Runner {
    #[default]
    Ourselves,
    /// The user `nobody`, for when root runs this program.
    Nobody,
    /// For group 0, which cannot change its ids: in a user namespace tshark sees those of nobody,
    /// and has our access to files.
    Namespace,
}

impl Runner {
    /// The runner whose tshark loads a plugin from any folder, if there is one.
    pub fn unprivileged() -> Option<Self> {
        let works = |mut command: Command| {
            command.stderr(Stdio::null()).status().is_ok_and(|status| status.success())
        };
        match (getuid().is_root(), getgid().is_root()) {
            (true, _) => Some(Self::Nobody),
            (false, true) => {
                works(Self::Namespace.command("true".as_ref())).then_some(Self::Namespace)
            }
            (false, false) => Some(Self::Ourselves),
        }
    }

    /// Whether it cannot read our files.
    pub fn is_other_user(self) -> bool {
        self == Self::Nobody
    }

    pub fn command(self, program: &Path) -> Command {
        let mut command =
            Command::new(if self == Self::Namespace { "unshare".as_ref() } else { program });
        match self {
            Self::Ourselves => {}
            Self::Nobody => _ = command.uid(NOBODY).gid(NOBODY),
            Self::Namespace => _ = command.arg("--user").arg(program),
        }
        command
    }

    /// Makes it the owner of a file of ours.
    pub fn hand_over(self, path: &Path) -> io::Result<()> {
        if self.is_other_user() { chown(path, Some(NOBODY), Some(NOBODY)) } else { Ok(()) }
    }

    /// The user's temporary folder, or /tmp if the runner cannot reach that.
    pub fn temporary_folder(self) -> io::Result<PathBuf> {
        let usual = std::path::absolute(std::env::temp_dir())?;
        let is_open = |path: &Path| path.metadata().is_ok_and(|about| about.mode() & 1 == 1);
        let is_reachable = !self.is_other_user() || usual.canonicalize()?.ancestors().all(is_open);
        Ok(if is_reachable { usual } else { "/tmp".into() })
    }
}
