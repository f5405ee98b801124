//! The installed tshark, with an empty profile and no plugin but ours.

use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::Value;
use tempfile::TempDir;

use super::{Capture, project};

/// The values of some fields in one frame.
pub type Fields = BTreeMap<String, Vec<String>>;

pub static SERIES: LazyLock<String> = LazyLock::new(|| {
    let output = Command::new("tshark")
        .arg("--version")
        .output()
        .expect("tshark is needed; run `make setup`");
    let banner = String::from_utf8(output.stdout).unwrap();
    let version =
        banner.split(' ').find(|word| word.starts_with(|first: char| first.is_ascii_digit()));
    version.unwrap().split('.').take(2).collect::<Vec<_>>().join(".")
});

/// The plugin that cargo built beside this test or benchmark.
pub fn plugin_path() -> PathBuf {
    std::env::current_exe().unwrap().with_file_name("libemergency_numbers.so")
}

pub struct Tshark {
    home: TempDir,
    files: AtomicUsize,
}

impl Tshark {
    /// Without the plugin.
    pub fn stock() -> Self {
        let home = tempfile::Builder::new().prefix("emerg-test").tempdir_in("/tmp").unwrap();
        // The user that tshark runs as writes profiles and valgrind's files here.
        fs::set_permissions(&home, Permissions::from_mode(0o1777)).unwrap();
        Self { home, files: AtomicUsize::new(0) }
    }

    pub fn new() -> Self {
        let tshark = Self::stock();
        tshark.install("emergency_numbers.so");
        tshark.put("keys.csv", &fs::read(project("captures/keys.csv")).unwrap());
        tshark
    }

    pub fn install(&self, name: &str) {
        self.put(&format!("plugins/{}/epan/{name}", *SERIES), &fs::read(plugin_path()).unwrap());
    }

    pub fn home(&self) -> &Path {
        self.home.path()
    }

    /// Writes a file that tshark can read, and gives its path.
    pub fn put(&self, name: &str, contents: &[u8]) -> String {
        let path = self.home().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, contents).unwrap();
        for each in path.ancestors().take_while(|&each| each != self.home()) {
            fs::set_permissions(each, Permissions::from_mode(0o755)).unwrap();
        }
        path.to_str().unwrap().into()
    }

    /// `program`, as `nobody` if we are root: root loads no plugin from a folder of ours.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.env("HOME", self.home()).env("WIRESHARK_PLUGIN_DIR", self.home().join("plugins"));
        command
            .env("WIRESHARK_CONFIG_DIR", self.home())
            .env("LC_ALL", "C.UTF-8")
            .current_dir(self.home());
        if self.home().metadata().unwrap().uid() == 0 {
            command.uid(65534).gid(65534);
        }
        command
    }

    /// The arguments that read `capture` with its preferences.
    pub fn reading(&self, capture: &Capture) -> Vec<String> {
        let path = self
            .put(&format!("{}.pcap", self.files.fetch_add(1, Ordering::Relaxed)), &capture.pcap());
        let preferences =
            capture.preferences.iter().flat_map(|preference| ["-o".into(), preference.clone()]);
        ["-n".into(), "-r".into(), path].into_iter().chain(preferences).collect()
    }

    pub fn output(&self, capture: &Capture, arguments: &[&str]) -> Output {
        self.command("tshark").args(self.reading(capture)).args(arguments).output().unwrap()
    }

    /// Standard output of a run that must succeed and have nothing to say on standard error.
    pub fn run(&self, capture: &Capture, arguments: &[&str]) -> String {
        let output = self.output(capture, arguments);
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && stderr.is_empty(), "{}: {stderr}", output.status);
        String::from_utf8(output.stdout).unwrap()
    }

    /// The values of `fields` in each frame, booleans as 1 and 0.
    pub fn fields(
        &self,
        capture: &Capture,
        fields: &[impl AsRef<str>],
        arguments: &[&str],
    ) -> Vec<Fields> {
        let names = fields.iter().map(AsRef::as_ref);
        let mut all = vec!["-T", "json", "-e", "frame.number"];
        all.extend(names.clone().flat_map(|field| ["-e", field]).chain(arguments.iter().copied()));
        let packets: Vec<Value> = serde_json::from_str(&self.run(capture, &all)).unwrap();
        let text = |value: &Value| match value.as_str().unwrap() {
            "True" => "1".into(),
            "False" => "0".into(),
            text => text.into(),
        };
        let values = |packet: &Value, field: &str| {
            packet["_source"]["layers"][field].as_array().into_iter().flatten().map(text).collect()
        };
        packets
            .iter()
            .map(|packet| {
                names.clone().map(|field| (field.into(), values(packet, field))).collect()
            })
            .collect()
    }

    /// The lines of `tshark -G report`, split at tabs.
    pub fn glossary(&self, report: &str) -> Vec<Vec<String>> {
        let output = self.command("tshark").args(["-G", report]).output().unwrap();
        let lines = String::from_utf8_lossy(&output.stdout);
        let ours = lines.lines().filter(|line| line.contains("emerg"));
        ours.map(|line| line.split('\t').map(Into::into).collect()).collect()
    }
}
