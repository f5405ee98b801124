//! `emerg-check`: holds captures to a numbering plan, by driving tshark with the plugin.
#![forbid(unsafe_code)]

mod cli;
mod hex;
mod inputs;
mod outcome;
mod output;
mod parallel;
mod recording;
mod sight;
mod summary;
mod tshark;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;
use cli::Options;
use emergency_numbers::report::Escaped;
use inputs::Inputs;
use outcome::{Outcome, Status};
use tshark::Tshark;

fn main() -> ExitCode {
    let options = Options::parse();
    let mut outcome = Outcome::new(options.fail_on.into());
    if let Err(problem) = check(&options, &mut outcome) {
        outcome.problems.push(problem);
    }
    for problem in outcome.all_problems() {
        tell(&problem);
    }

    let mut stdout = io::BufWriter::new(io::stdout().lock());
    match output::write(&mut stdout, &outcome, options.format).and_then(|()| stdout.flush()) {
        // A reader that has had enough, such as head, changes no verdict.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            tell(&format!("cannot write the report: {error}"));
            Status::CouldNotCheck.into()
        }
        _ => outcome.status().into(),
    }
}

/// Fills `outcome`. An error is a reason why the check does not count.
fn check(options: &Options, outcome: &mut Outcome) -> Result<(), String> {
    let inputs = Inputs::read(options)?;
    outcome.plan = inputs.plan.as_ref().map(|plan| plan.parsed.clone());
    if let Some(path) = &options.write_plan {
        recording::may_write(path, options.force)?;
    }

    let mut captures = if options.hex.is_empty() {
        let tshark = Tshark::prepare(options, &inputs)?;
        let captures = parallel::check_all(&tshark, &options.captures, options.jobs);
        // Asking costs a start of tshark, and without the plugin every capture fails.
        if captures.iter().all(|capture| capture.problem.is_some()) {
            tshark.loads_the_plugin()?;
        }
        captures
    } else {
        hex::check_all(options, inputs, &mut outcome.notes)?
    };
    for capture in &mut captures {
        capture.problem =
            capture.problem.take().or_else(|| sight::problem(capture, options.strict));
    }
    outcome.set_captures(captures);
    sight::judge_the_run(outcome, options.strict)?;

    if let Some(path) =
        options.write_plan.as_ref().filter(|_| outcome.status() != Status::CouldNotCheck)
    {
        outcome.notes = recording::write(path, options.force, outcome)?;
    }
    Ok(())
}

/// Says something on standard error, which may be closed.
fn tell(message: &str) {
    let _ = writeln!(io::stderr(), "emerg-check: {}", Escaped(message));
}
