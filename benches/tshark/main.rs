//! What the plugin costs in a real tshark, as the tables of docs/performance.md.

#[path = "../../tests/support/mod.rs"]
mod support;
mod traffic;

use std::process::{Command, Stdio};
use std::time::Instant;

use support::{Capture, Tshark};

const COUNTED_FRAMES: usize = 10_000;
const TIMED_FRAMES: usize = 100_000;
const ROUNDS: usize = 9;

/// A tshark and its arguments.
#[derive(Clone, Copy)]
struct Run<'a>(&'a Tshark, &'a [&'a str]);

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

    fn instructions_a_frame(self, capture: &Capture) -> f64 {
        (self.instructions(capture) - self.instructions(&Capture::default()))
            / capture.frames.len() as f64
    }
}

/// Of both runs on `capture`, without start-up: seconds, and the peak of resident octets.
///
/// The runs take turns and the least of each counts, since other work on the machine only adds.
fn usage(runs: [Run<'_>; 2], capture: &Capture) -> [(f64, f64); 2] {
    let empty = Capture::default();
    let mut commands =
        runs.map(|run| [capture, &empty].map(|each| run.command(&["time", "-f", "%M"], each)));
    let mut least = [[(f64::MAX, f64::MAX); 2]; 2];
    for _ in 0..ROUNDS {
        for (command, least) in commands.iter_mut().flatten().zip(least.iter_mut().flatten()) {
            let start = Instant::now();
            let kibibytes: f64 = stderr(command).trim().parse().unwrap();
            *least = (least.0.min(start.elapsed().as_secs_f64()), least.1.min(kibibytes * 1024.0));
        }
    }
    least.map(|[whole, start]| (whole.0 - start.0, whole.1 - start.1))
}

fn stderr(command: &mut Command) -> String {
    let output = command.output().expect("valgrind and GNU time are needed; run `make bench`");
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{stderr}");
    stderr
}

fn main() {
    if !support::is_benchmark_run() {
        return;
    }
    let (stock, loaded) = (Tshark::stock(), Tshark::new());
    let both = |arguments| [Run(&stock, arguments), Run(&loaded, arguments)];
    let numbers = [
        Run(&stock, &["-Y", "gsm_a.dtap.emergency_bcd_num"]),
        Run(&loaded, &["-Y", "emerg.number"]),
    ];
    let disabled = [Run(&stock, &[]), Run(&loaded, &["--disable-protocol", "emerg"])];
    assert_eq!(
        loaded
            .run(&traffic::web(20), &["-Y", "http.response && !tcp.analysis.flags"])
            .lines()
            .count(),
        2
    );
    assert_eq!(
        loaded.run(&traffic::ues(20), &["-Y", "emerg.ue == 20 && emerg.number"]).lines().count(),
        1
    );

    println!(
        "| Work | Stock | With the plugin | Ratio | Budget | Wall time ratio |\n|---|---|---|---|---|---|"
    );
    let [web, accepts, ues]: [fn(usize) -> Capture; 3] =
        [traffic::web, traffic::accepts, traffic::ues];
    for (work, make, runs, budget) in [
        ("TCP and HTTP, with a display filter", web, both(&["-Y", "http.request"]), 1.04),
        ("The same, summary lines", web, both(&[]), 1.29),
        ("The same, protocol disabled", web, disabled, 1.01),
        ("Attach accepts with both lists, filtered on the number", accepts, numbers, 1.25),
    ] {
        let (counted, timed) = (&make(COUNTED_FRAMES), make(TIMED_FRAMES));
        // Counts do not depend on what else runs, so these two may run at once.
        let [without, with] = std::thread::scope(|scope| {
            runs.map(|run| scope.spawn(move || run.instructions_a_frame(counted)))
                .map(|thread| thread.join().unwrap())
        });
        let [before, after] = usage(runs, &timed).map(|(seconds, _)| seconds);
        let (ratio, wall) = (with / without, after / before);
        let over = if ratio > budget { " (over)" } else { "" };
        println!("| {work} | {without:.0} | {with:.0} | {ratio:.3}{over} | {budget} | {wall:.2} |");
    }

    println!(
        "\n| Capture | Stock, s | With the plugin, s | Octets over stock, each |\n|---|---|---|---|"
    );
    for (count, noun, make) in [
        (100_000, "accepts", accepts),
        (1_000_000, "accepts", accepts),
        (10_000, "UEs over S1AP", ues),
        (100_000, "UEs over S1AP", ues),
    ] {
        let capture = make(count);
        let [without, with] = usage(numbers, &capture);
        let each = (with.1 - without.1) / count as f64;
        println!("| {count} {noun} | {:.2} | {:.2} | {each:.0} |", without.0, with.0);
    }

    let [_, (seconds, _)] = usage(both(&["-V"]), &traffic::longest_list());
    println!("\nA list of 65,535 octets under -V: {seconds:.2} s");
}
