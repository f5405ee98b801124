use std::io::Write;

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::*;

fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Style 1 has this format.
fn xlsx(format: &str, rows: &str) -> Vec<u8> {
    let parts = [("a", "worksheet"), ("s", "sharedStrings"), ("f", "styles")];
    let relations = parts
        .map(|(name, kind)| format!("<Relationship Id='{name}' Type='x/{kind}' Target='{name}'/>"));
    zipped(&[
        ("xl/_rels/workbook.xml.rels", &relations.concat()),
        ("xl/workbook.xml", "<sheet name='Plan' r:id='a'/>"),
        (
            "xl/s",
            "<si><t>one</t></si><si><r><t>a &amp; </t></r><r><t>\"b\"</t></r><rPh><t>x</t></rPh></si>",
        ),
        (
            "xl/f",
            &format!(
                "<numFmts><numFmt numFmtId='164' formatCode='{format}'/></numFmts><fonts><font/><font><strike/></font></fonts>\
                 <cellXfs><xf/><xf numFmtId='164'/><xf fontId='1'/></cellXfs>"
            ),
        ),
        ("xl/a", rows),
    ])
}

/// Each row as its index and its cells, with `~` before one that is struck through.
fn text_of(workbook: &[u8]) -> Result<String, String> {
    let cell = |cell: &Cell| format!("{}{}", if cell.is_struck { "~" } else { "" }, *cell.text);
    let row = |(index, cells): (&usize, &Vec<Cell>)| {
        format!("{index}:{};", Vec::from_iter(cells.iter().map(cell)).join(","))
    };
    sheets(workbook)
        .map(|sheets| sheets[0].rows.iter().map(row).collect())
        .map_err(|error| error.cause)
}

#[test]
fn cells_keep_their_rows_and_columns() {
    let rows = "<row r='2'><c r='B2' t='s'><v>1</v></c><c><f>100+12</f><v>112</v></c></row>
                <row><c t='inlineStr'><is><t>a\nb</t></is></c><c r='C3'><v>1.010000000001E12</v></c></row>";
    assert_eq!(text_of(&xlsx("0", rows)).unwrap(), "1:,a & \"b\",112;2:a b,,1010000000001;");
}

#[test]
fn a_merged_cell_holds_for_its_rows_and_a_struck_one_is_marked() {
    let rows = "<row><c><v>1</v></c><c><v>2</v></c></row><row><c r='B2' s='2'><v>3</v></c></row><mergeCell ref='A1:A9'/>";
    assert_eq!(text_of(&xlsx("0", rows)).unwrap(), "0:1,2;1:1,~3;");
    let content = "<style name='s'><text-properties text-line-through-style='solid'/></style><table>
        <table-row><table-cell number-rows-spanned='2' value='1'/><table-cell value='2'/></table-row>
        <table-row><covered-table-cell/><table-cell style-name='s' value='3'/><table-cell formula='=1'/></table-row></table>";
    assert_eq!(
        text_of(&zipped(&[("content.xml", content)])).unwrap(),
        format!("0:1,2;1:1,~3,{NO_VALUE};")
    );
}

#[test]
fn a_number_is_read_as_it_is_shown_or_not_at_all() {
    for (format, value, expected) in [
        ("000", "0", ":000;"),
        ("0##", "8", ":008;"),
        ("#,##0.00", "112", ":112;"),
        ("0_ ", "112", ":112;"),
        ("0_);[Red]\\(0\\)", "112", ":112;"),
        ("\"0\"0", "8", "not shown plainly"),
        ("0;0;000", "0", "not shown plainly"),
        ("General", "1234567890123456", "not shown plainly"),
    ] {
        let text =
            text_of(&xlsx(format, &format!("<row><c s='1'><v>{value}</v></c></row>"))).unwrap();
        assert!(text.contains(expected), "{format}: {text}");
    }
    assert!(
        text_of(&xlsx("0", "<row><c><f>1+1</f><v/></c></row>"))
            .unwrap()
            .contains("without a stored value")
    );
}

#[test]
fn an_ods_cell_is_its_paragraphs_without_its_comment() {
    let content = "<t:table t:name='Plan'><t:table-row t:number-rows-repeated='2'/><t:table-row>
        <t:table-cell t:number-columns-repeated='2' o:value='0'><o:annotation><x:p>why?</x:p></o:annotation><x:p>000</x:p></t:table-cell>
        <t:table-cell t:number-columns-repeated='16000'/></t:table-row><t:table-row t:number-rows-repeated='1048000'/></t:table>";
    assert_eq!(text_of(&zipped(&[("content.xml", content)])).unwrap(), "2:000,000;");
}

#[test]
fn what_unpacks_or_repeats_beyond_the_limit_is_refused() {
    let repeated = "<table><table-row number-rows-repeated='1000000'><table-cell number-columns-repeated='16000'><p>x</p></table-cell></table-row></table>";
    for content in [repeated, &" ".repeat(17 << 20)] {
        assert_eq!(text_of(&zipped(&[("content.xml", content)])).unwrap_err(), TOO_LARGE);
    }
}
