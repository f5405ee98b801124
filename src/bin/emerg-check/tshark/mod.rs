//! Running tshark with the plugin, and reading its records as they come.

pub mod about;
mod batches;
mod interrupt;
mod lock;
mod merge;
mod profile;
mod shortcuts;
mod stream;
mod workspace;

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use about::{cannot_run, complaints};
use batches::Batches;
use emergency_numbers::analysis::{GAPS_ARGUMENT, Gap};
use emergency_numbers::prefilter::SKIP_ARGUMENT;
use emergency_numbers::report::{self, CallRecord, Contents, Record};
pub use merge::FrameMap;
pub use profile::FILES as PROFILE_FILES;
use stream::Stream;
use workspace::Workspace;

use crate::cli::Options;
use crate::files::STDIN;
use crate::inputs::Inputs;
use crate::plugins::{self, Plugins};
use crate::progress;
use crate::provenance::Sha256Sum;
use crate::system::{self, Runner};

/// What the plugin prints.
pub enum Line {
    Record(Box<Record>),
    Call(Box<CallRecord>),
    /// Of a live capture: one that has failed, unless a further try follows.
    FailedCall(Box<CallRecord>),
    Gap(Gap),
    Contents(Contents),
}

/// What tshark said on the side, or why the capture was not read to its end.
pub type Said = Result<Option<String>, String>;

pub struct Tshark {
    program: PathBuf,
    runner: Runner,
    /// None if tshark is to load an installed plugin.
    plugins: Option<Plugins>,
    /// tshark's copy of the key file, which may be a pipe or private. It is declared before the
    /// workspace, since Windows cannot remove the folder of an open file.
    keys: Option<File>,
    workspace: Workspace,
    environment: Vec<(&'static str, PathBuf)>,
    arguments: Vec<OsString>,
}

impl Tshark {
    /// Finds tshark and the plugin.
    pub fn prepare(options: &Options, inputs: &Inputs) -> Result<Self, String> {
        let program = about::tshark()?;
        let plugins = match (Plugins::ours()?, system::hidden_plugin_folder()) {
            (None, Some(installed)) => Plugins::in_folder(&installed)?,
            (ours, _) => ours,
        };
        let (plugins, runner) =
            plugins.and_then(|plugins| Some((plugins, Runner::unprivileged()?))).unzip();
        let runner = runner.unwrap_or_default();
        let set_up = || {
            let workspace = Workspace::new(runner)?;
            interrupt::clean_up_on_interrupt(workspace.path())?;
            let (keys, environment, arguments) = Default::default();
            let mut tshark =
                Self { program, runner, plugins, keys, workspace, environment, arguments };
            tshark.set_environment()?;
            tshark.set_arguments(options, inputs)?;
            Ok(tshark)
        };
        set_up().map_err(|error: io::Error| {
            format!("cannot prepare a temporary folder for tshark: {error}")
        })
    }

    fn set_environment(&mut self) -> io::Result<()> {
        let workspace = &self.workspace;
        // None of the user's settings, so that the result is the same for everyone.
        let configuration = profile::write(workspace)?;
        if let Some(lean) = shortcuts::lean_data_folder(&self.program, workspace)? {
            self.environment.push(("WIRESHARK_DATA_DIR", lean));
        }
        if let Some(plugins) = &self.plugins {
            profile::add_plugins(workspace, plugins)?;
            self.environment.extend(system::plugin_environment(&configuration));
            self.environment.push(("TMPDIR", workspace.private_folder("tmp")?));
        }
        self.environment.push(("WIRESHARK_CONFIG_DIR", configuration));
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
            let (file, path) = system::fleeting_file(self.workspace.path())?;
            self.keys.insert(file).write_all(&keys.octets)?;
            preferences.push(joined("emerg.keys:", path));
        }
        let with_o = |preference| ["-o".into(), preference];
        self.arguments = ["-n", "-q", "-z", report::CONTENTS_ARGUMENT].map(Into::into).into();
        if shortcuts::may_skip(options) {
            self.arguments.extend(["-z", SKIP_ARGUMENT].map(Into::into));
        }
        if options.captures.iter().any(|capture| progress::is_watched_live(capture)) {
            self.arguments.extend(["-z", report::FAILURES_ARGUMENT].map(Into::into));
        }
        self.arguments.extend(preferences.into_iter().flat_map(with_o));
        self.arguments.extend(with_records(&options.tshark));
        self.arguments.extend(profile::link_types().map(Into::into).flat_map(with_o));
        Ok(())
    }

    /// An error says that it does not, and what to do.
    pub fn loads_the_plugin(&self) -> Result<(), String> {
        let (copies, stderr) = about::loaded_copies(self.command(&self.program))?;
        let cause = match copies.first() {
            Some(copy) if copy.version == env!("CARGO_PKG_VERSION") => return Ok(()),
            Some(copy) => format!(" of this version, but {}", copy.version),
            None => complaints(&stderr[..]).map_or(String::new(), |text| format!(" ({text})")),
        };
        let (which, cure) = match &self.plugins {
            Some(plugins) => {
                plugins.for_series(&about::series(self.command(&self.program))?)?;
                (&*plugins.name, &*plugins.cure)
            }
            None if system::is_privileged() && !system::is_root() => {
                ("an installed plugin, and in group 0 it loads no other", plugins::HOW_TO_GET_ONE)
            }
            None => ("an installed plugin", plugins::HOW_TO_GET_ONE),
        };
        Err(format!("tshark did not load {which}{cause}; {cure}"))
    }

    fn command(&self, program: &Path) -> Command {
        let mut command = self.runner.command(program);
        command.envs(self.environment.iter().cloned()).stdin(Stdio::null());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Calls `each` for every line on the capture; `id` tells it from others read at once. Also gives the
    /// capture's SHA-256. `watch` gets a handle whose position is how far tshark has read a file.
    pub fn read(
        &self,
        capture: &Path,
        id: usize,
        watch: Option<&dyn Fn(File)>,
        each: impl FnMut(Line),
    ) -> (Said, Option<String>) {
        let read = || {
            let file = open(capture)?;
            if !file.metadata().is_ok_and(|about| about.is_file()) {
                return self.read_live(file, id, each);
            }
            // An open file needs no permission, and unlike a pipe it serves formats that seek.
            let is_by_name =
                capture.as_os_str() != STDIN && !self.runner.is_other_user() && watch.is_none();
            if let Some((watch, handle)) = watch.zip(file.try_clone().ok()) {
                watch(handle);
            }
            Ok(std::thread::scope(|scope| {
                // Standard input has one position, which is tshark's while it reads.
                let sha256 = scope.spawn(|| Sha256Sum::of_file(capture));
                let (start, mut again) = ((&file).stream_position().ok(), file.try_clone().ok());
                let said = match is_by_name {
                    true => self.run(&Path::new(".").join(capture), Stdio::null(), each),
                    false => self.read_stream(file, id, each),
                };
                let of_stdin = || {
                    again.as_mut()?.seek(SeekFrom::Start(start?)).ok()?;
                    Sha256Sum::of_stream(again?).ok()
                };
                (said, sha256.join().ok().flatten().or_else(of_stdin))
            }))
        };
        let (said, sha256) = read().unwrap_or_else(|error| (Err(error), None));
        (said.map_err(|text| by_name(&text, capture)), sha256)
    }

    fn read_live(
        &self,
        source: File,
        id: usize,
        each: impl FnMut(Line),
    ) -> Result<(Said, Option<String>), String> {
        let (stream, pipe) = Stream::open(source).map_err(|error| error.to_string())?;
        let said = match self.read_stream(pipe, id, each) {
            Err(text)
                if stream.was_interrupted()
                    && text.contains("cut short in the middle of a packet")
                    && !text.contains("panicked") =>
            {
                Ok(None)
            }
            said => said,
        };
        match stream.take_read_error() {
            Some(error) => Err(format!("it could not be read to its end: {error}")),
            None => Ok((said, Some(stream.sha256()))),
        }
    }

    /// The same for all of `captures` as one. Also gives what was wrong with each file.
    pub fn read_merged(
        &self,
        captures: &[PathBuf],
        map: &FrameMap,
        each: impl FnMut(Line),
    ) -> (Said, Vec<Option<String>>) {
        let editcap = about::program("editcap").unwrap_or("editcap".into());
        let convert = |capture: &PathBuf| {
            let mut editcap = self.command(&editcap);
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
        // With an option such as -c, tshark stops early, and editcap then ends on a broken pipe.
        let mut was_read_whole = false;
        let said = io::pipe().map_err(|error| error.to_string()).and_then(|(merged, writer)| {
            std::thread::scope(|scope| {
                let merger = scope.spawn(|| merge::merge(readers, BufWriter::new(writer), map));
                let said = self.read_stream(merged, 0, each)?;
                let merged = merger.join().unwrap_or(Err(io::ErrorKind::Other.into()));
                was_read_whole = merged.is_ok();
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
                let has_failed = was_read_whole && !output.status.success();
                let failure = has_failed.then(|| format!("editcap ended with {}", output.status));
                complaints(&output.stderr[..]).map(|text| by_name(&text, capture)).or(failure)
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

    fn run(&self, capture: &Path, stdin: Stdio, each: impl FnMut(Line)) -> Said {
        let mut tshark = self.command(&self.program);
        tshark.arg("-r").arg(capture).args(&self.arguments).stdin(stdin);
        let read_both = |stdout, stderr| {
            std::thread::scope(|scope| {
                let said = scope.spawn(|| complaints(stderr));
                (read_lines(Batches::of(stdout), each), said.join().unwrap_or_default())
            })
        };
        let ((read, said), status) = interrupt::run(tshark, read_both).map_err(cannot_run)?;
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

fn read_lines(stdout: impl BufRead, mut each: impl FnMut(Line)) -> io::Result<()> {
    for line in stdout.split(b'\n') {
        let line = line?;
        if line.starts_with(b"{\"emerg\":") {
            each(Line::Record(serde_json::from_slice(&line)?));
        } else if line.starts_with(b"{\"emerg_call\":") {
            each(Line::Call(serde_json::from_slice(&line)?));
        } else if let Some(call) = line.strip_prefix(report::FAILURE_PREFIX.as_bytes()) {
            each(Line::FailedCall(serde_json::from_slice(call)?));
        } else if line.starts_with(b"{\"emerg_gap\":") {
            each(Line::Gap(serde_json::from_slice(&line)?));
        } else if line.starts_with(b"{\"emerg_contents\":") {
            each(Line::Contents(serde_json::from_slice(&line)?));
        }
    }
    Ok(())
}

fn open(capture: &Path) -> Result<File, String> {
    let file = match capture.as_os_str() == STDIN {
        true => system::standard_input(),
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
    let statistics = [report::ARGUMENT, GAPS_ARGUMENT, report::RESULTS_ARGUMENT]
        .map(|name| ["-z".into(), joined(name, &tail)]);
    [statistics.concat(), arguments].concat()
}
