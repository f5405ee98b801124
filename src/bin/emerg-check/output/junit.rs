//! The report for CI servers: a test case for each capture, and one for each finding that fails.

use std::io::{self, Write};

use emergency_numbers::report::Escaped;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use crate::model::{CaptureReport, FindingRow, Report};
use crate::words::counted;

const SUITE: &str = "emerg-check";

struct Case {
    class: String,
    name: String,
    /// The element, `failure` or `error`, and its message.
    fault: Option<(&'static str, String)>,
    output: Vec<String>,
}

pub fn write(out: &mut impl Write, report: &Report<'_>) -> io::Result<()> {
    let Report { captures, run_problems, notes, .. } = report;
    let mut cases = Vec::from_iter(captures.iter().flat_map(|capture| cases_of(report, capture)));
    let output = [report.unseen_row_lines(usize::MAX), notes.to_vec()].concat();
    if !run_problems.is_empty() || !output.is_empty() {
        let fault = (!run_problems.is_empty()).then(|| ("error", run_problems.join("; ")));
        cases.push(Case { class: SUITE.into(), name: "run".into(), fault, output });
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
            .write_inner_content(|xml| {
                write_properties(xml, report)?;
                cases.iter().try_for_each(|case| write_case(xml, case))
            })
            .map(drop)
    })?;
    writeln!(out)
}

fn write_properties<W: Write>(xml: &mut Writer<W>, report: &Report<'_>) -> io::Result<()> {
    let more = [
        ("Advice", report.advice.map(Into::into)),
        ("Made by", Some(report.made_by())),
        ("Plan SHA-256", report.plan_sha256.map(Into::into)),
    ];
    let more = more.into_iter().filter_map(|(name, value)| Some((name, value?)));
    let mut all = report.overview.iter().cloned().chain(more);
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

fn cases_of(report: &Report<'_>, capture: &CaptureReport<'_>) -> Vec<Case> {
    let section = &capture.section;
    let case = |name, fault, output| Case { class: capture.name.into(), name, fault, output };
    let examined = vec![format!("{} examined.", counted(section.counts.accepts, "accept"))];
    let mut output = [
        examined,
        section.records.lines(),
        section.records.story_lines(),
        section.network_lines(),
        section.phone_lines(),
        section.gap_lines(),
        capture.unseen.clone(),
        Vec::from_iter(capture.provenance()),
    ]
    .concat();

    let mut failures = Vec::new();
    for alike in
        section.findings.chunk_by(|one, next| (one.name, one.network) == (next.name, next.network))
    {
        let (lines, FindingRow { severity, name, network, text, .. }) =
            (alike.iter().map(ToString::to_string), &alike[0]);
        if !report.policy.fails_on_finding(name, *severity) {
            output.extend(lines);
        } else {
            let name = network.map_or(name.to_string(), |network| format!("{name} {network}"));
            failures.push(case(name, Some(("failure", text.to_string())), lines.collect()));
        }
    }
    if let Some(message) =
        section.records.failures().filter(|_| report.policy.fails_on_failed_calls())
    {
        let lines = section.records.failed().map(|call| call.line()).collect();
        failures.push(case("calls".into(), Some(("failure", message)), lines));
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
