//! Running tshark with the plugin, and reading its records as they come.

mod batches;
mod interrupt;
mod merge;
mod privilege;
mod profile;
mod shortcuts;
mod workspace;

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use batches::Batches;
use emergency_numbers::analysis::{GAPS_ARGUMENT, Gap};
use emergency_numbers::report::{self, Contents, Record};
use emergency_numbers::sieve::SKIP_ARGUMENT;
pub use merge::FrameMap;
use privilege::Runner;
pub use profile::FILES as PROFILE_FILES;
use rustix::fs::{MemfdFlags, memfd_create};
use workspace::Workspace;

use crate::cli::Options;
use crate::files::STDIN;
use crate::inputs::Inputs;

/// As installed, and as cargo builds it. The first is also its name in the workspace.
pub const PLUGIN_NAMES: [&str; 2] = ["emergency_numbers.so", "libemergency_numbers.so"];

/// What the plugin prints.
pub enum Line {
    Record(Box<Record>),
    Gap(Gap),
    Contents(Contents),
}

/// What tshark said on the side, or why the capture was not read to its end.
pub type Said = Result<Option<String>, String>;

pub struct Tshark {
    runner: Runner,
    /// What the plugin is called in a message.
    plugin: String,
    workspace: Workspace,
    environment: Vec<(&'static str, PathBuf)>,
    arguments: Vec<OsString>,
    /// tshark's copy of the key file, which may be a pipe or private. It is in memory and has no
    /// name, so that nothing is left however this program ends.
    keys: Option<File>,
}

impl Tshark {
    /// Finds tshark and the plugin.
    pub fn prepare(options: &Options, inputs: &Inputs) -> Result<Self, String> {
        let (runner, plugin, name) =
            match plugin_beside_us().map(|path| (Runner::unprivileged(), path)) {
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
            interrupt::clean_up_on_signal(workspace.path())?;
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
        self.environment.extend(
            shortcuts::lean_data_folder(workspace)?.map(|lean| ("WIRESHARK_DATA_DIR", lean)),
        );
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
        let mut preferences: Vec<OsString> = profile::NO_DISPLAY.map(Into::into).into();
        preferences.extend(options.preferences.iter().map(Into::into));
        if let Some(plan) = &inputs.plan {
            preferences
                .push(joined("emerg.plan:", self.workspace.file("plan.csv", &plan.octets[..])?));
        }
        if let Some(keys) = &inputs.keys {
            let memory = self.keys.insert(memfd_create("keys", MemfdFlags::empty())?.into());
            memory.write_all(&keys.octets)?;
            preferences.push(format!("emerg.keys:/proc/self/fd/{}", memory.as_raw_fd()).into());
        }
        let with_o = |preference| ["-o".into(), preference];
        self.arguments = ["-n", "-q", "-z", report::CONTENTS_ARGUMENT].map(Into::into).into();
        if shortcuts::may_skip(options) {
            self.arguments.extend(["-z", SKIP_ARGUMENT].map(Into::into));
        }
        self.arguments.extend(preferences.into_iter().flat_map(with_o));
        self.arguments.extend(with_records(&options.tshark));
        self.arguments.extend(profile::link_types().map(Into::into).flat_map(with_o));
        Ok(())
    }

    /// An error says that it does not, and what to do.
    pub fn loads_the_plugin(&self) -> Result<(), String> {
        let listing =
            self.command("tshark").args(["-G", "plugins"]).output().map_err(cannot_run)?;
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

    fn command(&self, program: &str) -> Command {
        let mut command = self.runner.command(program);
        command.envs(self.environment.iter().cloned()).stdin(Stdio::null());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Calls `each` for every line on the capture; `id` tells it from others read at once.
    pub fn read(&self, capture: &Path, id: usize, each: impl FnMut(Line)) -> Said {
        let file = open(capture)?;
        let is_regular =
            capture.as_os_str() != STDIN && file.metadata().is_ok_and(|about| about.is_file());
        let said = match is_regular && self.runner.other_user().is_none() {
            true => self.run(&Path::new(".").join(capture), Stdio::null(), each),
            // An open file needs no permission, and unlike a pipe it serves formats that seek.
            false => self.read_stream(file, id, each),
        };
        said.map_err(|text| by_name(&text, capture))
    }

    /// The same for all of `captures` as one. Also gives what was wrong with each file.
    pub fn read_merged(
        &self,
        captures: &[PathBuf],
        map: &FrameMap,
        each: impl FnMut(Line),
    ) -> (Said, Vec<Option<String>>) {
        let convert = |capture: &PathBuf| {
            let mut editcap = self.command("editcap");
            editcap.args(["-F", "pcapng", "-", "-"]).stdin(open(capture)?);
            editcap
                .spawn()
                .map_err(|error| format!("cannot run editcap, which --merge needs: {error}"))
        };
        let mut converters = Vec::from_iter(captures.iter().map(convert));
        let readers = Vec::from_iter(converters.iter_mut().map(|converter| {
            let pipe = converter.as_mut().ok().and_then(|editcap| editcap.stdout.take());
            BufReader::new(
                pipe.map_or(Box::new(io::empty()) as Box<dyn Read + Send>, |pipe| Box::new(pipe)),
            )
        }));
        let said = io::pipe().map_err(|error| error.to_string()).and_then(|(merged, writer)| {
            std::thread::scope(|scope| {
                let merger = scope.spawn(|| merge::merge(readers, BufWriter::new(writer), map));
                let said = self.read_stream(merged, 0, each)?;
                let merged = merger.join().unwrap_or(Err(io::ErrorKind::Other.into()));
                match merged {
                    Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                        Err(format!("cannot merge: {error}"))
                    }
                    _ => Ok(said),
                }
            })
        });
        let problems = converters.into_iter().zip(captures).map(|(converter, capture)| {
            let output =
                converter.and_then(|editcap| editcap.wait_with_output().map_err(cannot_run));
            output.map_or_else(Some, |output| {
                Some(by_name(&complaints(&output.stderr[..])?, capture))
            })
        });
        (said, problems.collect())
    }

    fn read_stream(
        &self,
        capture: impl Read + Into<Stdio>,
        id: usize,
        each: impl FnMut(Line),
    ) -> Said {
        if self.arguments.iter().all(|argument| argument != "-2") {
            return self.run("-".as_ref(), capture.into(), each);
        }
        // tshark refuses to read standard input twice.
        let copy = self
            .workspace
            .file(&format!("capture-{id}"), capture)
            .map_err(|error| error.to_string())?;
        let said = self.run(&copy, Stdio::null(), each);
        let _ = std::fs::remove_file(copy);
        said
    }

    fn run(&self, capture: &Path, stdin: Stdio, mut each: impl FnMut(Line)) -> Said {
        let mut tshark = self.command("tshark");
        tshark.arg("-r").arg(capture).args(&self.arguments).stdin(stdin);
        let mut child = interrupt::spawn(&mut tshark).map_err(cannot_run)?;
        // It holds a copy of the pipe, which would keep a writer from seeing tshark's end.
        drop(tshark);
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
        let status = interrupt::wait(&mut child).map_err(cannot_run)?;
        read.map_err(|error| {
            format!("the plugin's records cannot be read ({error}); is it of another version?")
        })?;
        match said {
            Some(text) if !status.success() || text.contains("panicked") => Err(text),
            None if !status.success() => Err(format!("tshark ended with {status}")),
            said => Ok(said),
        }
    }
}

pub fn plugin_beside_us() -> Option<PathBuf> {
    let program = std::env::current_exe().ok()?;
    PLUGIN_NAMES.map(|name| program.with_file_name(name)).into_iter().find(|path| path.is_file())
}

fn open(capture: &Path) -> Result<File, String> {
    let file = match capture.as_os_str() == STDIN {
        true => io::stdin().as_fd().try_clone_to_owned().map(File::from),
        false => File::open(capture),
    };
    file.map_err(|error| error.to_string())
}

/// Wireshark's tools know a capture that they got as an open file only as their standard input.
fn by_name(complaint: &str, capture: &Path) -> String {
    let name = format!("file \"{}\"", capture.display());
    complaint.replace("standard input", &name).replace("file \"-\"", &name)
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

pub fn cannot_run(error: io::Error) -> String {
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
