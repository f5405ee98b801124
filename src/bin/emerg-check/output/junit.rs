//! The report for CI servers: a test case for each capture, and one for each finding that fails.

use std::io::{self, Write};

use emergency_numbers::report::{CallResult, Escaped, Phrase};
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::{MASK_HINT, evidence, overview, unchecked};
use crate::coverage;
use crate::printer::Printer;
use crate::run::Capture;
use crate::topics::{networks, rejects};
use crate::verdict::Status;

const SUITE: &str = "emerg-check";
const FAILURE: &str = "failure";
const ERROR: &str = "error";
const SKIPPED: &str = "skipped";

struct Case {
    /// The name of its capture, if it concerns only one.
    file: Option<String>,
    name: String,
    /// The element, [`FAILURE`], [`ERROR`] or [`SKIPPED`], and its message.
    fault: Option<(&'static str, String)>,
    output: Vec<String>,
}

pub fn write(out: &mut impl Write, printer: &Printer<'_>) -> io::Result<()> {
    let run = printer.run;
    let mut cases =
        Vec::from_iter(run.captures.iter().flat_map(|capture| cases_of(capture, printer)));
    let problems = Vec::from_iter(run.problems_of_the_run());
    let fault =
        (!problems.is_empty()).then(|| (ERROR, printer.phrase(&Phrase::join(problems, "; "))));
    let mut output = Vec::from_iter(
        unchecked::unseen_rows(run).iter().map(|line| format!("Not checked: {line}")),
    );
    output.extend(networks::differences_between_captures(printer));
    output.extend(run.notes.iter().map(|note| printer.phrase(&note.text)));
    if fault.is_some() || !output.is_empty() {
        cases.push(Case { file: None, name: "run".into(), fault, output });
    }
    let count = |element| {
        cases
            .iter()
            .filter(|case| case.fault.as_ref().is_some_and(|fault| fault.0 == element))
            .count()
    };
    let counts =
        [cases.len(), count(FAILURE), count(ERROR), count(SKIPPED)].map(|count| count.to_string());
    let totals =
        [("name", SUITE), ("tests", &counts[0]), ("failures", &counts[1]), ("errors", &counts[2])];

    let mut xml = Writer::new_with_indent(&mut *out, b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    xml.create_element("testsuites").with_attributes(totals).write_inner_content(|xml| {
        let suite = xml
            .create_element("testsuite")
            .with_attributes(totals)
            .with_attribute((SKIPPED, &*counts[3]));
        suite
            .write_inner_content(|xml| {
                write_properties(xml, printer)?;
                cases.iter().try_for_each(|case| write_case(xml, case))
            })
            .map(drop)
    })?;
    writeln!(out)
}

fn write_properties<W: Write>(xml: &mut Writer<W>, printer: &Printer<'_>) -> io::Result<()> {
    let more = [
        ("Advice", overview::advice(printer.run).map(Into::into)),
        ("Made by", Some(evidence::made_by(printer))),
        ("Plan SHA-256", printer.run.plan_sha256.clone()),
        ("Masked", printer.mask.has_hidden().then(|| MASK_HINT.into())),
    ];
    let more = more.into_iter().filter_map(|(name, value)| Some((name, value?)));
    let mut all = overview::topics(printer.run).into_iter().chain(more);
    xml.create_element("properties").write_inner_content(|xml| {
        all.try_for_each(|(name, value)| {
            let value = Escaped(value).to_string();
            xml.create_element("property")
                .with_attributes([("name", name), ("value", &value)])
                .write_empty()
                .map(drop)
        })
    })?;
    Ok(())
}

fn cases_of(capture: &Capture, printer: &Printer<'_>) -> Vec<Case> {
    let (run, summary) = (printer.run, &capture.summary);
    let case = |name, fault, output| Case {
        file: Some(printer.mask.path(&capture.name)),
        name,
        fault,
        output,
    };
    let stories = summary.calls.stories();
    let story_lines = |that_failed| {
        Vec::from_iter(stories.of_calls(that_failed).flat_map(|story| story.lines(printer)))
    };
    let (mut output, mut failures) = (vec![evidence::of_capture(capture)], Vec::new());

    for alike in summary
        .findings
        .rows()
        .chunk_by(|one, next| (one.kind, one.network) == (next.kind, next.network))
    {
        let (lines, first) = (alike.iter().map(|row| row.line(printer)), alike[0]);
        if run.policy.fails_on_finding(first.kind) {
            let name = first.network.map_or(first.kind.name().into(), |network| {
                format!("{} {network}", first.kind.name())
            });
            failures.push(case(name, Some((FAILURE, first.text(printer))), lines.collect()));
        } else {
            output.extend(lines);
        }
    }
    if summary.calls.count_of(CallResult::Failed) > 0 && run.policy.fails_on_failed_calls() {
        failures.push(case(
            "calls".into(),
            summary.calls.verdict().map(|message| (FAILURE, message)),
            story_lines(true),
        ));
    } else {
        output.extend(story_lines(true));
    }
    if summary.cells.failed() > 0 && run.policy.requires_cells {
        let fault = summary.cells.verdict().map(|message| (FAILURE, message));
        failures.push(case("cells".into(), fault, summary.cells.lines(printer)));
    } else {
        output.extend(summary.cells.lines(printer));
    }
    output.extend(
        story_lines(false)
            .into_iter()
            .chain(stories.remainder())
            .chain(summary.calls.lines(printer)),
    );
    output.extend(
        networks::lines(summary, printer).into_iter().chain(networks::sim_lines(summary, printer)),
    );
    output.extend(rejects::line(&summary.rejects, printer));
    output.extend(
        summary.gaps.lines(printer).chain(unchecked::unexamined_messages(summary, printer)),
    );

    output.extend(summary.calls.try_lines(printer));

    let omissions = || {
        let failing = coverage::omissions_in(summary, run)
            .into_iter()
            .filter(|omission| run.policy.fails_on_omission(omission));
        failing.map(|omission| omission.text).reduce(|some, next| some.and(". ").and(next))
    };
    let is_unchecked = Status::of_capture(run, capture) == Some(Status::CouldNotCheck);
    let problem =
        capture.why_unchecked(&run.policy).or_else(|| omissions().filter(|_| is_unchecked));
    let fault = match problem {
        Some(problem) => Some((ERROR, printer.phrase(&problem))),
        None => {
            unchecked::why_idle(run, capture).map(|lacking| (SKIPPED, format!("it has {lacking}")))
        }
    };
    std::iter::once(case("capture".into(), fault, output)).chain(failures).collect()
}

fn write_case<W: Write>(xml: &mut Writer<W>, case: &Case) -> io::Result<()> {
    let printable = |text: &str| Escaped(text).to_string();
    let (file, name) = (case.file.as_deref().map(printable), printable(&case.name));
    // Jenkins takes what precedes the last dot for a package, and the rest for a class.
    let class = file.as_ref().map_or(SUITE.into(), |file| file.replace('.', "_"));
    // GitLab shows the element's text and not its message.
    let cause = case.fault.iter().map(|(_, message)| message);
    let cause = cause.filter(|&message| !case.output.iter().any(|line| line.contains(message)));
    let lines =
        cause.chain(&case.output).map(|line| printable(line)).collect::<Vec<_>>().join("\n");
    let attributes = [("classname", &*class), ("name", &*name)]
        .into_iter()
        .chain(file.as_deref().map(|file| ("file", file)));
    xml.create_element("testcase").with_attributes(attributes).write_inner_content(|xml| {
        let element = match &case.fault {
            Some((element, message)) => {
                xml.create_element(*element).with_attribute(("message", &*printable(message)))
            }
            None => xml.create_element("system-out"),
        };
        element.write_text_content(BytesText::new(&lines)).map(drop)
    })?;
    Ok(())
}
