//! The temporary folder from which tshark takes its profile, the plan and the plugin.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::system::{Runner, set_mode};

pub struct Workspace {
    folder: TempDir,
    /// The user that tshark runs as. Another user can read nothing of ours but what is put here.
    runner: Runner,
}

impl Workspace {
    pub fn new(runner: Runner) -> io::Result<Self> {
        let folder = TempDir::with_prefix_in("emerg-check", runner.temporary_folder()?)?;
        set_mode(folder.path(), 0o711)?;
        Ok(Self { folder, runner })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Makes a folder that tshark can read but not change.
    pub fn folder(&self, name: &str) -> io::Result<PathBuf> {
        let mut path = self.path().to_path_buf();
        for part in name.split('/') {
            path.push(part);
            fs::create_dir_all(&path)?;
            set_mode(&path, 0o755)?;
        }
        Ok(path)
    }

    /// Makes a folder that only tshark's user can use.
    pub fn private_folder(&self, name: &str) -> io::Result<PathBuf> {
        let path = self.folder(name)?;
        self.hand_over(&path, 0o700)?;
        Ok(path)
    }

    /// Makes a file that only tshark's user can read.
    pub fn file(&self, name: &str, mut contents: impl Read) -> io::Result<PathBuf> {
        let path = self.path().join(name);
        let mut file = File::create_new(&path)?;
        self.hand_over(&path, 0o400)?;
        io::copy(&mut contents, &mut file)?;
        Ok(path)
    }

    fn hand_over(&self, path: &Path, mode: u32) -> io::Result<()> {
        set_mode(path, mode)?;
        self.runner.hand_over(path)
    }
}
