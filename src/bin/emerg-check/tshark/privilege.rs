//! Getting tshark to load the plugin beside this program.
//!
//! Started by user 0 or group 0, it takes itself for privileged and loads plugins from the global
//! folder only. So it is started as someone else.

use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use rustix::process::{getgid, getuid};

/// The user and group `nobody`.
const NOBODY: u32 = 65534;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Runner {
    Ourselves,
    /// For root.
    Nobody,
    /// For group 0, which cannot change its ids: in a user namespace tshark sees those of nobody,
    /// and has our access to files.
    Namespace,
}

impl Runner {
    /// The one whose tshark loads a plugin from any folder, if there is one.
    pub fn unprivileged() -> Option<Self> {
        let works = |mut command: Command| {
            command.stderr(Stdio::null()).status().is_ok_and(|status| status.success())
        };
        match (getuid().is_root(), getgid().is_root()) {
            (true, _) => Some(Self::Nobody),
            (false, true) => works(Self::Namespace.command("true")).then_some(Self::Namespace),
            (false, false) => Some(Self::Ourselves),
        }
    }

    /// Its user and group, if it cannot read our files.
    pub fn other_user(self) -> Option<u32> {
        (self == Self::Nobody).then_some(NOBODY)
    }

    pub fn command(self, program: &str) -> Command {
        let mut command = Command::new(if self == Self::Namespace { "unshare" } else { program });
        match self {
            Self::Ourselves => {}
            Self::Nobody => _ = command.uid(NOBODY).gid(NOBODY),
            Self::Namespace => _ = command.args(["--user", program]),
        }
        command
    }
}
