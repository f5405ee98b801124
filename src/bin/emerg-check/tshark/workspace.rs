//! The temporary folder from which tshark takes its profile, the plan and the plugin.

use std::fs::{self, File, Permissions};
use std::io::{self, Read};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

pub struct Workspace {
    folder: TempDir,
    /// The user and group that tshark runs as, if not ours. It can read nothing of ours but what
    /// is put here.
    user: Option<u32>,
}

impl Workspace {
    pub fn new(user: Option<u32>) -> io::Result<Self> {
        let make =
            |parent: &Path| tempfile::Builder::new().prefix("emerg-check").tempdir_in(parent);
        let mut folder = make(&std::path::absolute(std::env::temp_dir())?)?;
        if user.is_some() {
            let open = |path: &Path| path.metadata().is_ok_and(|about| about.mode() & 1 == 1);
            if !folder.path().canonicalize()?.ancestors().skip(1).all(open) {
                folder = make(Path::new("/tmp"))?;
            }
        }
        fs::set_permissions(&folder, Permissions::from_mode(0o711))?;
        Ok(Self { folder, user })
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
            fs::set_permissions(&path, Permissions::from_mode(0o755))?;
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
        fs::set_permissions(path, Permissions::from_mode(mode))?;
        self.user.map_or(Ok(()), |id| chown(path, Some(id), Some(id)))
    }
}
