//! Ctrl-C and SIGTERM: they end tshark and remove the workspace, which may hold a copy of a capture.
//! But the first Ctrl-C only ends the reading of a live capture.

use std::io;
use std::path::Path;
use std::process::{Child, ChildStderr, ChildStdout, Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::stream::Stream;
use crate::system;

static RUNNING: Mutex<Vec<Child>> = Mutex::new(Vec::new());

fn running() -> MutexGuard<'static, Vec<Child>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn clean_up_on_interrupt(workspace: &Path) -> io::Result<()> {
    let workspace = workspace.to_owned();
    system::on_interrupt(Stream::interrupt_all, move || {
        let mut children = running();
        for child in children.iter_mut() {
            let _ = child.kill().and_then(|()| child.wait());
        }
        let _ = std::fs::remove_dir_all(&workspace);
        // The lock is kept, so that no other thread starts a child or reports on a killed one.
        children
    })
}

/// Runs `command`, whose output is piped. `read` is to read that to its end.
pub fn run<T>(
    mut command: Command,
    read: impl FnOnce(ChildStdout, ChildStderr) -> T,
) -> io::Result<(T, ExitStatus)> {
    let mut children = running();
    system::shield_from_ctrl_c(&mut command);
    let mut child = command.spawn()?;
    let (stdout, stderr) = child.stdout.take().zip(child.stderr.take()).expect("both are piped");
    let id = child.id();
    children.push(child);
    // The command holds a copy of its input, which would keep a writer from seeing the child's end.
    drop((children, command));

    let result = read(stdout, stderr);
    let mut child =
        running().extract_if(.., |child| child.id() == id).next().expect("it was added");
    Ok((result, child.wait()?))
}
