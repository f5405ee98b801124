//! Setting up tshark to run with the plugin.

pub mod about;
mod arguments;
mod batches;
mod interrupt;
mod lock;
mod merge;
mod profile;
mod read;
mod shortcuts;
mod stream;
mod workspace;

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use about::complaints;
pub use merge::FrameMap;
pub use profile::FILES as PROFILE_FILES;
use workspace::Workspace;

use crate::cli::Options;
use crate::inputs::Inputs;
use crate::plugins::{self, Plugins};
use crate::system::{self, Runner};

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

    /// Checks that tshark loads the plugin. An error gives the cause and the remedy.
    pub fn loads_the_plugin(&self) -> Result<(), String> {
        let (copies, stderr) = about::loaded_copies(self.command(&self.program))?;
        let cause = match copies.first() {
            Some(copy) if copy.version == env!("CARGO_PKG_VERSION") => return Ok(()),
            Some(copy) => format!(" of this version, but {}", copy.version),
            None => complaints(&stderr[..]).map_or(String::new(), |text| format!(" ({text})")),
        };
        let (which, remedy) = match &self.plugins {
            Some(plugins) => {
                plugins.for_series(&about::series(self.command(&self.program))?)?;
                (&*plugins.name, &*plugins.remedy)
            }
            None if system::is_privileged() && !system::is_root() => {
                ("an installed plugin, and in group 0 it loads no other", plugins::HOW_TO_GET_ONE)
            }
            None => ("an installed plugin", plugins::HOW_TO_GET_ONE),
        };
        Err(format!("tshark did not load {which}{cause}; {remedy}"))
    }

    fn command(&self, program: &Path) -> Command {
        let mut command = self.runner.command(program);
        command.envs(self.environment.iter().cloned()).stdin(Stdio::null());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }
}
