//! Ctrl-C and SIGTERM: they end tshark and remove the workspace, which may hold a copy of a capture.

use std::io;
use std::path::Path;
use std::process::{Child, Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process, waitid};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

static RUNNING: Mutex<Vec<Pid>> = Mutex::new(Vec::new());

fn running() -> MutexGuard<'static, Vec<Pid>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn clean_up_on_signal(workspace: &Path) -> io::Result<()> {
    let (mut signals, workspace) = (Signals::new([SIGINT, SIGTERM, SIGHUP])?, workspace.to_owned());
    std::thread::spawn(move || {
        let Some(signal) = signals.forever().next() else { return };
        // The lock is kept, so that no other thread starts a child or reports on a killed one.
        let children = running();
        children.iter().for_each(|&child| _ = kill_process(child, Signal::KILL));
        let _ = std::fs::remove_dir_all(workspace);
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    });
    Ok(())
}

pub fn spawn(command: &mut Command) -> io::Result<Child> {
    let mut children = running();
    command.spawn().inspect(|child| children.push(Pid::from_child(child)))
}

pub fn wait(child: &mut Child) -> io::Result<ExitStatus> {
    // Until it is reaped, no other process can have its id.
    let pid = Pid::from_child(child);
    rustix::io::retry_on_intr(|| {
        waitid(WaitId::Pid(pid), WaitIdOptions::EXITED | WaitIdOptions::NOWAIT)
    })?;
    running().retain(|&other| other != pid);
    child.wait()
}
