use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{DATE, sheets};

fn workbook(sheet: &str) -> Vec<u8> {
    let parts = [
        (
            "xl/workbook.xml",
            r#"<workbook><sheet name="Chart" r:id="c"/><sheet name="A &amp; B" r:id="w"/></workbook>"#,
        ),
        (
            "xl/_rels/workbook.xml.rels",
            r#"<r><Relationship Id="w" Type="x/worksheet" Target="/xl/one.xml"/><Relationship Id="c" Type="x/chartsheet" Target="c.xml"/>
            <Relationship Id="t" Type="x/sharedStrings" Target="text.xml"/><Relationship Id="s" Type="x/styles" Target="styles.xml"/></r>"#,
        ),
        (
            "xl/text.xml",
            "<sst><si><t/></si><si><r><t>Homo </t></r><r><t>&lt;&#233;</t></r><rPh><t>no</t></rPh></si></sst>",
        ),
        (
            "xl/styles.xml",
            r#"<s><numFmt numFmtId="164" formatCode="mmm\-yy"/><numFmt numFmtId="165" formatCode="[Red]0.0&quot; days&quot;"/>
            <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
            <cellXfs><xf numFmtId="0"/><xf numFmtId="16"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></s>"#,
        ),
        ("xl/one.xml", sheet),
    ];
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in parts {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn cells_of_every_kind_keep_their_places() {
    let sheet = r#"<x:sheetData><x:row r="3"><x:c r="B3" t="s"><x:v>1</x:v></x:c><x:c t="inlineStr"><x:is><x:t>007</x:t></x:is></x:c>
        <x:c r="D3"><x:f>1/4</x:f><x:v>2.5E-1</x:v></x:c><x:c r="XFD3"><x:v>1</x:v></x:c></x:row>
        <x:row><x:c s="1"><x:v>9</x:v></x:c><x:c s="2"><x:v>9</x:v></x:c><x:c s="3"><x:v>9</x:v></x:c><x:c/></x:row></x:sheetData>"#;
    let Ok(read) = sheets(&workbook(sheet)) else { panic!("refused") };
    let rows: Vec<(usize, Vec<&str>)> =
        read[0].rows.iter().map(|row| (row.line, row.cells.iter().collect())).collect();
    assert_eq!((read.len(), read[0].name.as_str()), (1, "A & B"));
    assert_eq!(rows, [(3, vec!["", "Homo <é", "007", "0.25"]), (4, vec![DATE, DATE, "9", ""])]);
}

#[test]
fn damaged_sheets_are_refused() {
    for (sheet, cause) in [
        (r#"<row><c t="s"><v>2</v></c></row>"#, "text is missing"),
        (r#"<row><c r="B1"><v>1</v></c><c r="A1"><v>1</v></c></row>"#, "out of order"),
        ("<sheetData><row><c><v>1</v></c></row>", "cut short"),
    ] {
        assert!(sheets(&workbook(sheet)).is_err_and(|fault| fault.cause.contains(cause)), "{cause}");
    }
}
