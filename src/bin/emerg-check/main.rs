//! `emerg-check`: holds captures to a numbering plan, by driving tshark with the plugin.
#![forbid(unsafe_code)]

mod cli;
mod outcome;
mod output;
mod parallel;
mod recording;
mod summary;
mod tshark;
mod workspace;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;
use cli::Options;
use emergency_numbers::codec::Plmn;
use emergency_numbers::plan::{self, Plan};
use emergency_numbers::report::Escaped;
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
    // Read once, so that tshark gets the very plan that was found sound here.
    let plan = options.plan.as_deref().map(|path| {
        let octets = plan::read_file(path)?;
        Ok((Plan::parse(&octets).map_err(|error| error.in_file(path))?, octets))
    });
    let plan = plan.transpose().map_err(|error: plan::PlanError| error.to_string())?;
    if let Some(path) = &options.write_plan {
        recording::may_write(path, options.force)?;
    }

    let tshark = Tshark::prepare(options, plan.as_ref().map(|(_, octets)| &octets[..]))?;
    outcome.set_captures(parallel::check_all(&tshark, &options.captures, options.jobs));
    if outcome.status() == Status::CouldNotCheck {
        return Ok(());
    }

    let total = &outcome.total;
    if total.accepts == 0 {
        return Err("no accept message was found, so nothing was checked".into());
    }
    if let Some((plan, _)) = &plan {
        let seen = total.networks.keys().flatten().map(String::as_str);
        let (covered, others): (Vec<_>, Vec<_>) =
            seen.partition(|plmn| Plmn::parse(plmn).is_some_and(|plmn| plan.covers(plmn)));
        let named = others[..others.len().min(20)].join(", ");
        if covered.is_empty() {
            let seen = if others.is_empty() { "no accept names a PLMN" } else { &named };
            return Err(format!("none of the plan's networks was seen (seen: {seen})"));
        }
        if !others.is_empty() {
            outcome.notes.push(format!("The plan has no rows for {named}."));
        }
    }
    if let Some(path) = &options.write_plan {
        outcome.notes = recording::write(path, options.force, outcome)?;
    }
    Ok(())
}

/// Says something on standard error, which may be closed.
fn tell(message: &str) {
    let _ = writeln!(io::stderr(), "emerg-check: {}", Escaped(message));
}
