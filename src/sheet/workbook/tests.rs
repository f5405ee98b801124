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
                "<numFmts><numFmt numFmtId='164' formatCode='{format}'/></numFmts><cellXfs><xf/><xf numFmtId='164'/></cellXfs>"
            ),
        ),
        ("xl/a", rows),
    ])
}

fn text_of(workbook: &[u8]) -> Result<String, String> {
    sheets(workbook).map(|sheets| sheets[0].text.to_string()).map_err(|error| error.cause)
}

#[test]
fn cells_keep_their_rows_and_columns() {
    let rows = "<row r='2'><c r='B2' t='s'><v>1</v></c><c><f>100+12</f><v>112</v></c></row>
                <row><c t='inlineStr'><is><t>a\nb</t></is></c><c r='C3'><v>1.010000000001E12</v></c></row>";
    assert_eq!(
        text_of(&xlsx("0", rows)).unwrap(),
        "\n,\"a & \"\"b\"\"\",\"112\"\n\"a b\",,\"1010000000001\""
    );
}

#[test]
fn a_row_has_its_empty_cells_at_the_end() {
    let rows = "<row><c r='C1'><v>1</v></c></row><row><c><v>2</v></c></row><row><c r='B3'><v>3</v></c></row>";
    assert_eq!(text_of(&xlsx("0", rows)).unwrap(), ",,\"1\"\n\"2\",,\n,\"3\",");
}

#[test]
fn a_number_is_read_as_it_is_shown_or_not_at_all() {
    for (format, value, expected) in [
        ("000", "0", "\"000\""),
        ("0##", "8", "\"008\""),
        ("#,##0.00", "112", "\"112\""),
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
    assert_eq!(text_of(&zipped(&[("content.xml", content)])).unwrap(), "\n\n\"000\",\"000\"");
}

#[test]
fn what_unpacks_or_repeats_beyond_the_limit_is_refused() {
    let repeated = "<table><table-row number-rows-repeated='1000000'><table-cell number-columns-repeated='16000'><p>x</p></table-cell></table-row></table>";
    for content in [repeated, &" ".repeat(17 << 20)] {
        assert_eq!(text_of(&zipped(&[("content.xml", content)])).unwrap_err(), TOO_LARGE);
    }
}
