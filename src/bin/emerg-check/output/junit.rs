//! The report for CI servers: a test case for each capture, and one for each finding that fails.

use std::io::{self, Write};

use emergency_numbers::report::Escaped;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::{counted, text};
use crate::outcome::{Capture, Outcome};
use crate::sight;

const SUITE: &str = "emerg-check";

struct Case {
    class: String,
    name: String,
    /// The element, `failure` or `error`, and its message.
    fault: Option<(&'static str, String)>,
    output: Vec<String>,
}

pub fn write(out: &mut impl Write, outcome: &Outcome) -> io::Result<()> {
    let mut cases: Vec<_> =
        outcome.captures.iter().flat_map(|capture| cases_of(outcome, capture)).collect();
    if !outcome.problems.is_empty() || !outcome.notes.is_empty() {
        let fault = (!outcome.problems.is_empty()).then(|| ("error", outcome.problems.join("; ")));
        cases.push(Case {
            class: SUITE.into(),
            name: "run".into(),
            fault,
            output: outcome.notes.clone(),
        });
    }
    let count = |element| {
        cases.iter().filter(|case| matches!(case.fault, Some((e, _)) if e == element)).count()
    };
    let counts = [cases.len(), count("failure"), count("error")].map(|count| count.to_string());
    let totals =
        [("name", SUITE), ("tests", &counts[0]), ("failures", &counts[1]), ("errors", &counts[2])];

    let mut xml = Writer::new_with_indent(&mut *out, b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    xml.create_element("testsuites").with_attributes(totals).write_inner_content(|xml| {
        let suite = xml.create_element("testsuite").with_attributes(totals);
        suite
            .write_inner_content(|xml| cases.iter().try_for_each(|case| write_case(xml, case)))
            .map(drop)
    })?;
    writeln!(out)
}

fn cases_of(outcome: &Outcome, capture: &Capture) -> Vec<Case> {
    let summary = &capture.summary;
    let case = |name, fault, output| Case { class: capture.name.clone(), name, fault, output };
    let mut output = vec![format!("{} examined.", counted(summary.accepts, "accept"))];
    output
        .extend([text::networks(outcome, summary), text::sim_and_calls(outcome, summary)].concat());
    if capture.problem.is_none() {
        output.extend(sight::gaps_of(capture).map(|gap| format!("{}{gap}.", capture.name)));
    }
    output.extend(sight::unexamined(summary));

    let mut failures = Vec::new();
    for alike in summary.findings().collect::<Vec<_>>().chunk_by(|one, next| one.0 == next.0) {
        let lines =
            alike.iter().map(|(topic, text, tally)| text::finding(outcome, topic, text, tally));
        let (topic, message, _) = alike[0];
        if topic.severity() < outcome.fail_on {
            output.extend(lines);
        } else {
            let name = topic
                .network
                .iter()
                .fold(topic.name.clone(), |name, network| format!("{name} {network}"));
            failures.push(case(name, Some(("failure", message.into())), lines.collect()));
        }
    }
    let read =
        case("capture".into(), capture.problem.clone().map(|problem| ("error", problem)), output);
    std::iter::once(read).chain(failures).collect()
}

fn write_case<W: Write>(xml: &mut Writer<W>, case: &Case) -> io::Result<()> {
    let printable = |text: &str| Escaped(text).to_string();
    let (class, name) = (printable(&case.class), printable(&case.name));
    // GitLab shows the element's text and not its message.
    let cause = case.fault.iter().map(|(_, message)| message);
    let cause = cause.filter(|&message| !case.output.iter().any(|line| line.contains(message)));
    let lines =
        cause.chain(&case.output).map(|line| printable(line)).collect::<Vec<_>>().join("\n");
    let testcase =
        xml.create_element("testcase").with_attributes([("classname", &*class), ("name", &*name)]);
    testcase.write_inner_content(|xml| {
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
