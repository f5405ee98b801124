//! A folder with `emerg-check` and the plugin beside it.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{Capture, plugin_path};

/// A folder that only its owner can enter, which matters when that is root.
pub struct Folder(pub TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        fs::set_permissions(&folder, Permissions::from_mode(0o700)).unwrap();
        fs::hard_link(env!("CARGO_BIN_EXE_emerg-check"), folder.path().join("emerg-check"))
            .unwrap();
        fs::copy(plugin_path(), folder.path().join("libemergency_numbers.so")).unwrap();
        Self(folder)
    }

    pub fn file(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        fs::write(self.0.path().join(name), contents).unwrap();
        fs::set_permissions(self.0.path().join(name), Permissions::from_mode(0o600)).unwrap();
        self
    }

    pub fn capture(self, name: &str, source: &str) -> Self {
        self.file(name, Capture::parse(source).pcap())
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(self.0.path().join("emerg-check"));
        command.args(arguments.split(' ')).current_dir(&self.0).env("TMPDIR", self.0.path());
        command
    }

    /// Standard output, then standard error, of a run that must end in `status`.
    pub fn run(&self, arguments: &str, status: i32) -> (String, String) {
        let output = self.command(arguments).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        assert_eq!(output.status.code(), Some(status), "{arguments}:\n{stdout}{stderr}");
        (stdout, stderr)
    }

    pub fn json(&self, arguments: &str, status: i32) -> Value {
        serde_json::from_str(&self.run(&format!("--format json {arguments}"), status).0).unwrap()
    }
}
