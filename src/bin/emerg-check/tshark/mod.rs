//! Running tshark with the plugin, and reading its records as they come.

mod batches;
mod privilege;
mod profile;
mod workspace;

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use batches::Batches;
use emergency_numbers::analysis::{GAPS_ARGUMENT, Gap};
use emergency_numbers::report::{self, Contents, Record};
use privilege::Runner;
use rustix::fs::{MemfdFlags, memfd_create};
use workspace::Workspace;

use crate::cli::Options;
use crate::inputs::Inputs;

/// As installed, and as cargo builds it. The first is also its name in the workspace.
const PLUGIN_NAMES: [&str; 2] = ["emergency_numbers.so", "libemergency_numbers.so"];

/// What the plugin prints.
pub enum Line {
    Record(Box<Record>),
    Gap(Gap),
    Contents(Contents),
}

pub struct Tshark {
    runner: Runner,
    /// What the plugin is called in a message.
    plugin: String,
    workspace: Workspace,
    environment: Vec<(&'static str, PathBuf)>,
    arguments: Vec<OsString>,
    /// The key file for a tshark that cannot read ours: in memory and without a name, so that no
    /// copy is left however this program ends. tshark inherits it.
    keys: Option<File>,
}

impl Tshark {
    /// Finds tshark and the plugin.
    pub fn prepare(options: &Options, inputs: &Inputs) -> Result<Self, String> {
        let beside = std::env::current_exe().ok().and_then(|program| {
            PLUGIN_NAMES
                .map(|name| program.with_file_name(name))
                .into_iter()
                .find(|path| path.is_file())
        });
        let (runner, plugin, name) = match beside.map(|path| (Runner::unprivileged(), path)) {
            Some((Some(runner), path)) => {
                let name = path.display().to_string();
                (runner, Some(path), name)
            }
            Some((None, _)) => (
                Runner::Ourselves,
                None,
                "an installed plugin, and in group 0 it loads no other".into(),
            ),
            None => (Runner::Ourselves, None, "an installed plugin".into()),
        };
        let set_up = || {
            let workspace = Workspace::new(runner.other_user())?;
            let (environment, arguments) = Default::default();
            let mut tshark =
                Self { runner, plugin: name, workspace, environment, arguments, keys: None };
            tshark.set_environment(plugin)?;
            tshark.set_arguments(options, inputs)?;
            Ok(tshark)
        };
        set_up().map_err(|error: io::Error| {
            format!("cannot prepare a temporary folder for tshark: {error}")
        })
    }

    fn set_environment(&mut self, plugin: Option<PathBuf>) -> io::Result<()> {
        let workspace = &self.workspace;
        // None of the user's settings, so that the result is the same for everyone.
        self.environment.push(("WIRESHARK_CONFIG_DIR", profile::write(workspace)?));
        if let Some(plugin) = plugin {
            workspace.folder("plugins/any/epan")?;
            workspace
                .file(&format!("plugins/any/epan/{}", PLUGIN_NAMES[0]), File::open(plugin)?)?;
            // tshark looks in the folder of its release series. Asking it which costs a start.
            for series in 40..100 {
                let folder = format!("plugins/{}.{}", series / 10, series % 10);
                symlink("any", workspace.path().join(folder))?;
            }
            // These two also hide an installed copy.
            self.environment.push(("WIRESHARK_PLUGIN_DIR", workspace.path().join("plugins")));
            self.environment.push(("HOME", workspace.path().into()));
            self.environment.push(("TMPDIR", workspace.private_folder("tmp")?));
        }
        Ok(())
    }

    fn set_arguments(&mut self, options: &Options, inputs: &Inputs) -> io::Result<()> {
        let mut preferences: Vec<OsString> = vec![profile::NO_COLUMNS.into()];
        preferences.extend(options.preferences.iter().map(Into::into));
        if let Some(plan) = &inputs.plan {
            preferences
                .push(joined("emerg.plan:", self.workspace.file("plan.csv", &plan.octets[..])?));
        }
        if let Some((path, keys)) = options.keys.as_ref().zip(inputs.keys.as_ref()) {
            let mut path = std::path::absolute(path)?;
            if self.runner.other_user().is_some() {
                let memory = self.keys.insert(memfd_create("keys", MemfdFlags::empty())?.into());
                memory.write_all(&keys.octets)?;
                path = format!("/proc/self/fd/{}", memory.as_raw_fd()).into();
            }
            preferences.push(joined("emerg.keys:", path));
        }
        let with_o = |preference| ["-o".into(), preference];
        self.arguments = ["-n", "-q", "-z", report::CONTENTS_ARGUMENT].map(Into::into).into();
        self.arguments.extend(preferences.into_iter().flat_map(with_o));
        self.arguments.extend(with_records(&options.tshark));
        self.arguments.extend(profile::link_types().map(Into::into).flat_map(with_o));
        Ok(())
    }

    /// An error says that it does not, and what to do.
    pub fn loads_the_plugin(&self) -> Result<(), String> {
        let listing = self.command().args(["-G", "plugins"]).output().map_err(cannot_run)?;
        let (listed, which) = (String::from_utf8_lossy(&listing.stdout), &self.plugin);
        let ours = |line: &&str| line.contains(PLUGIN_NAMES[0]);
        let cause = match listed.lines().find(ours).and_then(|line| line.split('\t').nth(1)) {
            Some(version) if version.trim() == env!("CARGO_PKG_VERSION") => return Ok(()),
            Some(version) => format!(" of this version, but {}", version.trim()),
            None => {
                complaints(&listing.stderr[..]).map_or(String::new(), |text| format!(" ({text})"))
            }
        };
        Err(format!("tshark did not load {which}{cause}; run `make install` for this tshark"))
    }

    fn command(&self) -> Command {
        let mut command = self.runner.command("tshark");
        command.envs(self.environment.iter().cloned()).stdin(Stdio::null());
        command
    }

    /// Calls `each` for every line on the capture; `id` tells it from others read at once.
    /// Gives what tshark said on the side, or why the capture was not read to its end.
    pub fn read(
        &self,
        capture: &Path,
        id: usize,
        mut each: impl FnMut(Line),
    ) -> Result<Option<String>, String> {
        let (mut command, copy) = self.reading(capture, id).map_err(|error| error.to_string())?;
        let mut child =
            command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().map_err(cannot_run)?;
        let (stdout, stderr) =
            child.stdout.take().zip(child.stderr.take()).expect("both are piped");

        let (read, said) = std::thread::scope(|scope| {
            let said = scope.spawn(|| complaints(stderr));
            let read = Batches::of(stdout).split(b'\n').try_for_each(|line| {
                let line = line?;
                if line.starts_with(b"{\"emerg\":") {
                    each(Line::Record(serde_json::from_slice(&line)?));
                } else if line.starts_with(b"{\"emerg_gap\":") {
                    each(Line::Gap(serde_json::from_slice(&line)?));
                } else if line.starts_with(b"{\"emerg_contents\":") {
                    each(Line::Contents(serde_json::from_slice(&line)?));
                }
                io::Result::Ok(())
            });
            (read, said.join().unwrap_or_default())
        });
        let status = child.wait().map_err(cannot_run)?;
        if let Some(copy) = copy {
            let _ = std::fs::remove_file(copy);
        }
        read.map_err(|error| {
            format!("the plugin's records cannot be read ({error}); is it of another version?")
        })?;
        match said {
            Some(text) if !status.success() || text.contains("panicked") => Err(text),
            None if !status.success() => Err(format!("tshark ended with {status}")),
            said => Ok(said),
        }
    }

    /// The command for one capture, and the copy of it that had to be made, if any.
    fn reading(&self, capture: &Path, id: usize) -> io::Result<(Command, Option<PathBuf>)> {
        let file = File::open(capture)?;
        let about = file.metadata()?;
        if about.is_dir() {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let mut command = self.command();
        let mut copy = None;
        if about.is_file() && self.runner.other_user().is_none() {
            command.arg("-r").arg(Path::new(".").join(capture));
        } else if self.arguments.iter().any(|argument| argument == "-2") {
            // tshark refuses to read standard input twice.
            command
                .arg("-r")
                .arg(copy.insert(self.workspace.file(&format!("capture-{id}"), file)?));
        } else {
            // An open file needs no permission, and unlike a pipe it serves formats that seek.
            command.args(["-r", "-"]).stdin(file);
        }
        command.args(&self.arguments);
        Ok((command, copy))
    }
}

fn joined(prefix: &str, rest: impl AsRef<OsStr>) -> OsString {
    [prefix.as_ref(), rest.as_ref()].join(OsStr::new(""))
}

/// The user's arguments and our `-z`. A statistic ignores `-Y`, so the filter moves into it.
fn with_records(given: &[OsString]) -> Vec<OsString> {
    let mut arguments = Vec::new();
    let mut tail = OsString::new();
    let mut given = given.iter();
    while let Some(argument) = given.next() {
        let filter = match argument.to_str() {
            Some("-Y" | "--display-filter") => given.next().map(OsString::as_os_str),
            Some(text) => {
                text.strip_prefix("-Y").or(text.strip_prefix("--display-filter=")).map(OsStr::new)
            }
            None => None,
        };
        match filter {
            Some(filter) => tail = joined(",", filter),
            None => arguments.push(argument.clone()),
        }
    }
    let statistics =
        [report::ARGUMENT, GAPS_ARGUMENT].map(|name| ["-z".into(), joined(name, &tail)]);
    [statistics.concat(), arguments].concat()
}

fn cannot_run(error: io::Error) -> String {
    // For `nobody`, a private folder on the PATH turns "not found" into "permission denied".
    let path = std::env::var_os("PATH").unwrap_or_default();
    let is_there = std::env::split_paths(&path).any(|folder| folder.join("tshark").exists());
    match error.kind() {
        io::ErrorKind::NotFound | io::ErrorKind::PermissionDenied if !is_there => {
            "tshark is not on the PATH; install it".into()
        }
        _ => format!("cannot run tshark: {error}"),
    }
}

/// The start and the end of tshark's standard error on one line, if it has anything to say.
fn complaints(stderr: impl Read) -> Option<String> {
    const LINES: usize = 8;
    let mut kept = Vec::new();
    for line in BufReader::new(stderr).split(b'\n').map_while(Result::ok) {
        let line = String::from_utf8_lossy(&line).trim().to_string();
        if line.is_empty() || line.starts_with("Running as user") {
            continue;
        }
        // A panic must not be pushed out by later warnings.
        if kept.len() == LINES {
            let dispensable = kept.iter().rposition(|old: &String| !old.contains("panicked"));
            kept.remove(dispensable.unwrap_or(0));
        }
        kept.push(line);
    }
    (!kept.is_empty()).then(|| kept.join(" "))
}
