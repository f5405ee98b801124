//! `emerg-check`: holds captures to a numbering plan, by driving tshark with the plugin.
#![forbid(unsafe_code)]

mod captures;
mod cli;
mod coverage;
mod files;
mod hex;
mod inputs;
mod install;
mod mask;
mod model;
mod output;
mod parallel;
mod plugins;
mod policy;
mod progress;
mod provenance;
mod reading;
mod recording;
mod run;
mod summary;
mod system;
mod tshark;
mod verdict;
mod words;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use cli::Options;
use emergency_numbers::report::Escaped;
use inputs::Inputs;
use model::Report;
use run::Run;
use tshark::Tshark;
use verdict::{Status, Verdict};

fn main() -> ExitCode {
    // Windows' shells leave wildcards to the program.
    let options = Options::parse_from(wild::args_os());
    if options.install || options.uninstall {
        let done = if options.install { install::install() } else { install::uninstall() };
        let told =
            done.map(|lines| lines.iter().for_each(|line| _ = writeln!(io::stdout(), "{line}")));
        return told
            .inspect_err(|error| print_error(error))
            .map_or(Status::CouldNotCheck, |()| Status::Clean)
            .into();
    }
    let mut run = Run::new(&options);
    let captures = captures::find(&options.captures, &mut run);
    let may_write = files::check_outputs(&options, &captures);
    run.problems.extend(may_write.clone().err());
    if run.problems.is_empty() {
        let checked = check(&options, &captures, &mut run);
        run.problems.extend(checked.err());
    }
    run.mask_names();
    if may_write.is_ok() {
        let failures = output::write_files(&Report::new(&run), &options.reports);
        run.problems.extend(failures);
    }
    print_problems(&run);

    let (mut stdout, style) =
        (io::BufWriter::new(io::stdout().lock()), output::style_of_stdout(options.color));
    match output::write(&mut stdout, &Report::new(&run), options.format, style)
        .and_then(|()| stdout.flush())
    {
        // A reader that has had enough, such as head, changes no verdict.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            print_error(&format!("cannot write the report: {error}"));
            Status::CouldNotCheck.into()
        }
        _ => Verdict::of(&run).status.into(),
    }
}

/// Fills `run`. An error says which input cannot be used.
fn check(options: &Options, paths: &[PathBuf], run: &mut Run) -> Result<(), String> {
    let inputs = Inputs::read(options)?;
    run.plan = inputs.plan.as_ref().map(|plan| plan.parsed.clone());
    run.plan_name = options.plan.as_ref().map(|path| path.display().to_string());
    run.plan_sha256 = inputs.plan.as_ref().map(|plan| provenance::Sha256Sum::of(&plan.octets));
    if let Some(path) = &options.write_plan {
        recording::may_write(path, options.force)?;
    }

    if options.hex.is_empty() {
        let tshark = Tshark::prepare(options, &inputs)?;
        let (captures, merged) = match options.merge {
            true => {
                let (files, whole) = reading::check_merged(&tshark, paths, &run.mask);
                (files, Some(whole))
            }
            false => (reading::check_all(&tshark, paths, options.jobs, &run.mask), None),
        };
        // Asking costs a start of tshark, and without the plugin every capture fails.
        if merged
            .as_ref()
            .map_or(&captures[..], std::slice::from_ref)
            .iter()
            .all(|each| each.problem.is_some())
        {
            tshark.loads_the_plugin()?;
        }
        run.set_captures(captures, merged);
    } else {
        let captures = hex::check_all(options, inputs, &mut run.notes)?;
        run.set_captures(captures, None);
    }
    coverage::account_for(run);

    if let Some(path) = &options.write_plan {
        let notes = match Verdict::of(run).status {
            Status::Clean => recording::write(path, options.force, run)?,
            _ => vec![format!("{} was not written, because the run did not pass.", path.display())],
        };
        run.notes.extend(notes);
    }
    Ok(())
}

/// Prints the first problems on standard error. The report has them all.
fn print_problems(run: &Run) {
    const MAX_TOLD: usize = 10;
    let mut problems = run.all_problems();
    problems.by_ref().take(MAX_TOLD).for_each(|problem| print_error(&problem));
    if let more @ 1.. = problems.count() {
        print_error(&format!("and {more} more problems"));
    }
}

/// Says something on standard error, which may be closed.
fn print_error(message: &str) {
    let _ = writeln!(io::stderr(), "emerg-check: {}", Escaped(message));
}
