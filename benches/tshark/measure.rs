//! Instructions, time and memory of a tshark.

use std::process::{Command, Stdio};
use std::time::Instant;

use crate::support::{Capture, Tshark};

/// A tshark and its arguments.
#[derive(Clone, Copy)]
pub struct Run<'a>(pub &'a Tshark, pub &'a [&'a str]);

impl Run<'_> {
    /// tshark on `capture`, under the program in `wrapper`.
    fn command(self, wrapper: &[&str], capture: &Capture) -> Command {
        let mut command = self.0.command(wrapper[0]);
        command.args(&wrapper[1..]).arg("tshark").args(self.0.reading(capture)).args(self.1);
        command.stdout(Stdio::null());
        command
    }

    fn instructions(self, capture: &Capture) -> f64 {
        let cachegrind =
            ["valgrind", "--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=/dev/null"];
        let report = stderr(&mut self.command(&cachegrind, capture));
        let total = report.lines().find_map(|line| line.split_once("refs:")).unwrap().1;
        total.trim().replace(',', "").parse().unwrap()
    }

    pub fn instructions_a_frame(self, capture: &Capture) -> f64 {
        (self.instructions(capture) - self.instructions(&Capture::default()))
            / capture.frames.len() as f64
    }
}

/// The seconds and the peak of resident octets of both runs on `capture`, without start-up.
///
/// The runs take turns and the least of each counts, since other work on the machine only adds.
pub fn usage(runs: [Run<'_>; 2], capture: &Capture, rounds: usize) -> [(f64, f64); 2] {
    let empty = Capture::default();
    let mut commands =
        runs.map(|run| [capture, &empty].map(|each| run.command(&["time", "-f", "%M"], each)));
    let mut least = [[(f64::MAX, f64::MAX); 2]; 2];
    for _ in 0..rounds {
        for (command, least) in commands.iter_mut().flatten().zip(least.iter_mut().flatten()) {
            let start = Instant::now();
            let kibibytes: f64 = stderr(command).trim().parse().unwrap();
            *least = (least.0.min(start.elapsed().as_secs_f64()), least.1.min(kibibytes * 1024.0));
        }
    }
    least.map(|[whole, start]| (whole.0 - start.0, whole.1 - start.1))
}

pub fn stderr(command: &mut Command) -> String {
    let output = command.output().expect("valgrind and GNU time are needed; run `make bench`");
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{stderr}");
    stderr
}

/// Counts do not depend on what else runs, so the two run at once.
pub fn instructions_a_frame(runs: [(Run<'_>, &Capture); 2]) -> [f64; 2] {
    std::thread::scope(|scope| {
        runs.map(|(run, capture)| scope.spawn(move || run.instructions_a_frame(capture)))
            .map(|thread| thread.join().unwrap())
    })
}
