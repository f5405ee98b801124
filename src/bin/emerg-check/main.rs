//! `emerg-check`: holds captures to a numbering plan, by driving tshark with the plugin.
#![forbid(unsafe_code)]

mod captures;
mod cli;
mod coverage;
mod encode;
mod files;
mod hex;
mod inputs;
mod install;
mod mask;
mod output;
mod parallel;
mod plugins;
mod policy;
mod preferences;
mod printer;
mod progress;
mod provenance;
mod reading;
mod recording;
mod run;
mod system;
mod topics;
mod tshark;
mod verdict;
mod words;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use cli::{Format, Options};
use emergency_numbers::phrase;
use emergency_numbers::report::{Escaped, Phrase};
use inputs::Inputs;
use run::{Run, about_a_file};
use same_file::Handle;
use tshark::Tshark;
use verdict::Status;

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
    match options.encode.map(|encoding| encode::output(&options, encoding)) {
        Some(Ok(text)) => return finish(io::stdout().write_all(text.as_bytes()), Status::Clean),
        Some(Err(errors)) => run.problems.extend(errors),
        None => {}
    }
    let captures = captures::find(&options.captures, &mut run);
    let may_write = files::check_outputs(&options, &captures);
    run.problems.extend(may_write.clone().err().map(about_a_file));
    if run.problems.is_empty() {
        match Inputs::read(&options) {
            Ok(inputs) => {
                let checked = check(&options, inputs, &captures, &mut run);
                run.problems.extend(checked.err().map(about_a_file));
            }
            Err(errors) => run.problems.extend(errors),
        }
    }
    if may_write.is_ok() {
        let failures = output::write_files(&run, &options);
        run.problems.extend(failures.into_iter().map(about_a_file));
    }
    let shares_stdout =
        Handle::stdout().is_ok_and(|stdout| Handle::stderr().is_ok_and(|stderr| stdout == stderr));
    if !shares_stdout || options.format != Format::Text || run.captures.is_empty() {
        print_problems(&run);
        if options.write_plan.is_some() && Status::of(&run) == Status::Clean {
            recording::uneven_support(&run)
                .for_each(|warning| print_error(&format!("warning: {warning}")));
        }
    }

    finish(output::write_stdout(&run, &options), Status::of(&run))
}

fn finish(printed: io::Result<()>, status: Status) -> ExitCode {
    match printed {
        // A reader that has had enough, such as head, changes no verdict.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            print_error(&format!("cannot write the report: {error}"));
            Status::CouldNotCheck.into()
        }
        _ => status.into(),
    }
}

/// Fills `run`. An error says which input cannot be used.
fn check(
    options: &Options,
    inputs: Inputs,
    paths: &[PathBuf],
    run: &mut Run,
) -> Result<(), String> {
    run.plan = inputs.plan.as_ref().map(|plan| plan.parsed.clone());
    run.plan_name = options.plan.as_ref().map(|path| path.display().to_string());
    run.plan_sha256 = inputs.plan.as_ref().map(|plan| provenance::Sha256Sum::of(&plan.octets));
    if let Some(note) = run.plan.as_ref().and_then(|plan| encode::note_if_unsendable(plan, options))
    {
        run.add_note(note);
    }
    if let Some((path, keys)) = options
        .keys
        .as_deref()
        .zip(inputs.keys.as_ref())
        .filter(|(_, keys)| !keys.parsed.passed_over.is_empty())
    {
        run.add_note(phrase![
            "Not used in ",
            path,
            ": ",
            words::some_of(&keys.parsed.passed_over),
            "."
        ]);
    }
    if let Some(path) = &options.write_plan {
        recording::may_write(path, options.force)?;
    }

    if options.hex.is_empty() {
        let (tshark, mask) =
            (Tshark::prepare(options, &inputs)?, run.masking.mask(io::stderr().is_terminal()));
        let (captures, merged) = match options.merge {
            true => {
                let (files, whole) = reading::check_merged(&tshark, paths, &mask);
                (files, Some(whole))
            }
            false => (reading::check_all(&tshark, paths, options.jobs, &mask), None),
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
        let mut notes = Vec::new();
        run.set_captures(hex::check_all(options, inputs, &mut notes)?, None);
        notes.into_iter().for_each(|note| run.add_note(note));
    }
    coverage::account_for(run);

    if let Some(path) = &options.write_plan {
        let notes = match Status::of(run) {
            Status::Clean => recording::write(path, options.force, run)?,
            _ => vec![phrase![&**path, " was not written, because the run did not pass."]],
        };
        notes.into_iter().for_each(|note| run.add_note(note));
    }
    Ok(())
}

/// Prints the first problems on standard error. The JSON report has them all.
fn print_problems(run: &Run) {
    const MAX_TOLD: usize = 25;
    let (mask, mut problems) = (run.masking.mask(io::stderr().is_terminal()), run.all_problems());
    let print = |problem: Phrase| print_error(&mask.phrase(&problem, |_| None));
    problems.by_ref().take(MAX_TOLD).for_each(print);
    if let more @ 1.. = problems.count() {
        print_error(&format!("and {more} more problems"));
    }
}

/// Says something on standard error, which may be closed.
fn print_error(message: &str) {
    let _ = writeln!(io::stderr(), "emerg-check: {}", Escaped(message));
}
