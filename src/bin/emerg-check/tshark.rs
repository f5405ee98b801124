//! Running tshark with the plugin, and reading its records as they come.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use emergency_numbers::report::{self, Record};

use crate::cli::Options;
use crate::workspace::Workspace;

/// As installed, and as cargo builds it. The first is also its name in the workspace.
const PLUGIN_NAMES: [&str; 2] = ["emergency_numbers.so", "libemergency_numbers.so"];

pub struct Tshark {
    workspace: Workspace,
    environment: Vec<(&'static str, PathBuf)>,
    arguments: Vec<OsString>,
}

impl Tshark {
    /// Finds tshark and the plugin, and makes sure that the one loads the other.
    pub fn prepare(options: &Options, plan: Option<&[u8]>) -> Result<Self, String> {
        let beside = std::env::current_exe().ok().and_then(|program| {
            PLUGIN_NAMES
                .map(|name| program.with_file_name(name))
                .into_iter()
                .find(|path| path.is_file())
        });
        let tshark = Self::set_up(options, plan, beside.as_deref(), &series()?)
            .map_err(|error| format!("cannot prepare a temporary folder for tshark: {error}"))?;

        let listing = tshark.command().args(["-G", "plugins"]).output().map_err(cannot_run)?;
        if String::from_utf8_lossy(&listing.stdout).contains(PLUGIN_NAMES[0]) {
            return Ok(tshark);
        }
        let which = beside.map_or("an installed plugin".into(), |path| path.display().to_string());
        let cause =
            complaints(&listing.stderr[..]).map_or(String::new(), |text| format!(" ({text})"));
        Err(format!("tshark did not load {which}{cause}; run `make install` for this tshark"))
    }

    fn set_up(
        options: &Options,
        plan: Option<&[u8]>,
        plugin: Option<&Path>,
        series: &str,
    ) -> io::Result<Self> {
        let workspace = Workspace::new(plugin.is_some())?;
        // An empty profile, so that the result is the same for everyone.
        let mut environment = vec![("WIRESHARK_CONFIG_DIR", workspace.folder("profile")?)];
        if let Some(plugin) = plugin {
            let folder = format!("plugins/{series}/epan");
            workspace.folder(&folder)?;
            workspace.file(&format!("{folder}/{}", PLUGIN_NAMES[0]), File::open(plugin)?)?;
            // These two also hide an installed copy.
            environment.push(("WIRESHARK_PLUGIN_DIR", workspace.path().join("plugins")));
            environment.push(("HOME", workspace.path().into()));
            environment.push(("TMPDIR", workspace.private_folder("tmp")?));
        }

        let defaults = ["nas-5gs.null_decipher:TRUE", "nas-eps.null_decipher:TRUE"];
        let mut preferences: Vec<OsString> = defaults.map(Into::into).into();
        preferences.extend(options.preferences.iter().map(Into::into));
        if let Some(plan) = plan {
            preferences.push(joined("emerg.plan:", workspace.file("plan.csv", plan)?));
        }
        let mut arguments: Vec<OsString> = vec!["-n".into(), "-q".into()];
        arguments.extend(preferences.into_iter().flat_map(|preference| ["-o".into(), preference]));
        arguments.extend(with_records(&options.tshark));
        Ok(Self { workspace, environment, arguments })
    }

    fn command(&self) -> Command {
        let mut command = Command::new("tshark");
        command.envs(self.environment.iter().cloned()).stdin(Stdio::null());
        if let Some(id) = self.workspace.user {
            command.uid(id).gid(id);
        }
        command
    }

    /// Calls `each` for every record of the capture; `id` tells it from others read at once.
    /// Gives what tshark said on the side, or why the capture was not read to its end.
    pub fn read(
        &self,
        capture: &Path,
        id: usize,
        mut each: impl FnMut(Record),
    ) -> Result<Option<String>, String> {
        let (mut command, copy) = self.reading(capture, id).map_err(|error| error.to_string())?;
        let mut child =
            command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().map_err(cannot_run)?;
        let (stdout, stderr) =
            child.stdout.take().zip(child.stderr.take()).expect("both are piped");

        let (read, said) = std::thread::scope(|scope| {
            let said = scope.spawn(|| complaints(stderr));
            let read = BufReader::new(stdout).split(b'\n').try_for_each(|line| {
                let line = line?;
                if line.starts_with(b"{\"emerg\":") {
                    each(serde_json::from_slice(&line)?);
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
        if about.is_file() && self.workspace.user.is_none() {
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
    let mut records = OsString::from(report::ARGUMENT);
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
            Some(filter) => records = joined(&format!("{},", report::ARGUMENT), filter),
            None => arguments.push(argument.clone()),
        }
    }
    [vec!["-z".into(), records], arguments].concat()
}

/// tshark's release series, such as `4.0`: the name of its plugin folder.
fn series() -> Result<String, String> {
    let output = Command::new("tshark").arg("--version").output().map_err(cannot_run)?;
    let banner = String::from_utf8_lossy(&output.stdout);
    let version =
        banner.split_whitespace().find(|word| word.starts_with(|c: char| c.is_ascii_digit()));
    let version = version.ok_or("`tshark --version` names no version")?;
    Ok(version.split('.').take(2).collect::<Vec<_>>().join("."))
}

fn cannot_run(error: io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "tshark is not on the PATH; install it".into(),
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
