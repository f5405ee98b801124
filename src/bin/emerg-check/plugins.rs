//! The builds of the plugin that come with this program.

use std::borrow::Cow;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::Path;

use crate::system;

pub const NAME: &str = "emergency_numbers";
/// What to do when there is none.
pub const HOW_TO_GET_ONE: &str = "run `emerg-check --install` in the unpacked download of this \
    version, or `make install` in the source";
/// For `cargo install`, which installs programs only. Empty in other builds; see build.rs.
const BUILT_IN: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/built-in-plugin"));

pub struct Build {
    /// The Wireshark series that loads it, such as "4.4", if its folder says so.
    pub series: Option<String>,
    pub contents: Cow<'static, [u8]>,
}

pub struct Plugins {
    pub builds: Vec<Build>,
    /// What they are called in a message.
    pub name: String,
    /// What to do when tshark does not load them.
    pub remedy: String,
}

/// The plugin's name in a plugin folder.
pub fn file_name() -> String {
    format!("{NAME}{DLL_SUFFIX}")
}

impl Plugins {
    /// A file beside this program, as after a build; else a folder `plugins` beside it, as in the
    /// archives; else the one that is built in.
    pub fn ours() -> Result<Option<Self>, String> {
        let program = std::env::current_exe().unwrap_or_default();
        let names = [file_name(), format!("{DLL_PREFIX}{}", file_name())];
        let mut beside = names.iter().map(|name| program.with_file_name(name));
        if let Some(path) = beside.find(|path| path.is_file()) {
            let remedy = "run `make install` for this tshark";
            return Ok(Some(Self::one(read(&path)?, path.display().to_string(), remedy)));
        }
        let remedy = "run `cargo install --force` again, with the headers of this tshark installed";
        let built_in = || Self::one(BUILT_IN.into(), "the plugin that is built in".into(), remedy);
        let in_folder = Self::in_folder(&program.with_file_name("plugins"))?;
        Ok(in_folder.or_else(|| (!BUILT_IN.is_empty()).then(built_in)))
    }

    /// The builds in a folder that is laid out like Wireshark's: `4.4/epan/`, and so on.
    pub fn in_folder(folder: &Path) -> Result<Option<Self>, String> {
        let mut builds = Vec::new();
        for entry in folder.read_dir().into_iter().flatten().flatten() {
            let path = entry.path().join("epan").join(file_name());
            if path.is_file() {
                let series = Some(entry.file_name().to_string_lossy().into());
                builds.push(Build { series, contents: read(&path)? });
            }
        }
        builds.sort_by(|one, other| one.series.cmp(&other.series));
        let name = format!("the plugin in {}", folder.display());
        Ok((!builds.is_empty()).then_some(Self {
            builds,
            name,
            remedy: system::for_another_build(),
        }))
    }

    fn one(contents: Cow<'static, [u8]>, name: String, remedy: &str) -> Self {
        Self { builds: vec![Build { series: None, contents }], name, remedy: remedy.into() }
    }

    /// The build for this Wireshark series. An error says how to get one.
    pub fn for_series(&self, series: &str) -> Result<&Build, String> {
        let may_load =
            |build: &&Build| build.series.as_ref().is_none_or(|built_for| built_for == series);
        self.builds.iter().find(may_load).ok_or_else(|| {
            let ours = Vec::from_iter(self.builds.iter().filter_map(|build| build.series.clone()));
            let Self { name, remedy, .. } = self;
            format!("this is Wireshark {series}, and {name} is for {}; {remedy}", ours.join(", "))
        })
    }
}

fn read(path: &Path) -> Result<Cow<'static, [u8]>, String> {
    fs::read(path).map(Into::into).map_err(|error| format!("{}: {error}", path.display()))
}
