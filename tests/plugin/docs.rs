//! The manual against the product.

use std::fmt::Write;

use emergency_numbers::codec::FindingKind;

use crate::FIELDS;
use crate::support::{Capture, Tshark, in_step, project};

fn read(path: &str) -> String {
    std::fs::read_to_string(project(path)).unwrap()
}

/// `page` with `table` in place of the one that has the same first line.
fn with_table(page: &str, table: &str) -> String {
    let start = page.find(table.lines().next().unwrap()).expect("the page has the table's header");
    let end = page[start..].find("\n\n").map_or(page.len(), |length| start + length + 1);
    format!("{}{table}{}", &page[..start], &page[end..])
}

#[test]
fn the_reference_lists_what_is_registered() {
    let mut fields = String::from("| Field | Type | Meaning |\n|---|---|---|\n");
    let mut findings = String::from("| Finding | Severity | When |\n|---|---|---|\n");
    for row in FIELDS.iter() {
        let (name, blurb) = (&row[2], row.last().unwrap());
        let kind = match &*row[3] {
            "FT_STRING" => "text",
            "FT_BOOLEAN" => "boolean",
            "FT_FRAMENUM" => "frame",
            "FT_BYTES" => "octets",
            "FT_NONE" => "flag",
            _ => "number",
        };
        match name.strip_prefix("emerg.finding.").map(|name| FindingKind::from_name(name).unwrap())
        {
            Some(f) => {
                writeln!(findings, "| `{}` | {} | {} |", f.name(), f.severity().name(), f.summary())
            }
            None => writeln!(
                fields,
                "| `{name}` | {kind} | {} |",
                if blurb.is_empty() { &row[1] } else { blurb }
            ),
        }
        .unwrap();
    }
    assert_eq!(findings.lines().count(), FindingKind::ALL.len() + 2);
    let page = with_table(&with_table(&read("docs/fields.md"), &fields), &findings);
    in_step("docs/fields.md", page.as_bytes());
}

#[test]
fn each_preference_is_documented() {
    let rows = Tshark::new().glossary("defaultprefs");
    let ours = rows.iter().filter_map(|row| row[0].strip_prefix("#emerg.")?.split(':').next());
    let ours: Vec<_> = ours.collect();
    assert!(ours.contains(&"plan"));
    for name in ours {
        assert!(read("docs/fields.md").contains(&format!("| `emerg.{name}` |")), "{name}");
    }
}

#[test]
fn quoted_output_is_real() {
    let tshark = Tshark::new();
    for (page, capture) in [("README.md", "demo"), ("docs/phone.md", "story")] {
        let (page, printed) = (read(page), tshark.run(&Capture::named(capture), &["-O", "emerg"]));
        let blocks: Vec<_> =
            page.split("```text\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
        assert!(!blocks.is_empty());
        for line in blocks
            .iter()
            .flat_map(|block| block.lines())
            .filter(|line| !matches!(line.trim(), "" | "..."))
        {
            assert!(
                printed.lines().any(|real| real.trim() == line.trim()),
                "{capture} does not print: {line}"
            );
        }
    }
}

#[test]
fn each_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        let kept = heading.chars().filter(|&c| c.is_alphanumeric() || "- ".contains(c));
        String::from_iter(kept).trim().to_lowercase().replace(' ', "-")
    };
    let pages = project("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    for page in pages.chain(["README.md", "CONTRIBUTING.md", "captures/README.md"].map(project)) {
        for rest in std::fs::read_to_string(&page).unwrap().split("](").skip(1) {
            let link = rest.split(')').next().unwrap();
            if link.starts_with("https:") {
                continue;
            }
            let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
            let file = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let text = String::from_utf8_lossy(&std::fs::read(file).expect(link)).into_owned();
            let mut headings = text.lines().filter(|line| line.starts_with('#'));
            assert!(
                wanted.is_empty() || headings.any(|heading| anchor(heading) == wanted),
                "{link}"
            );
        }
    }
}
