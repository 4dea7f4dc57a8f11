use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{DATE, Format, sheets, with_literal_escapes};

/// Its parts have names that are allowed, but that Excel does not use.
fn workbook(rows: &str) -> Vec<u8> {
    let kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link =
        |id, name, target| format!(r#"<Relationship Id="{id}" Type="{kind}/{name}" Target="{target}"/>"#);
    let links = |links: &[String]| format!("<Relationships>{}</Relationships>", links.concat());
    let parts = [
        ("_rels/.rels", links(&[link("b", "officeDocument", "xl/book2.xml")])),
        (
            "xl/book2.xml",
            r#"<workbook><sheets><sheet name="Chart" r:id="c"/><sheet name="A &amp; B" r:id="w"/>
            <sheet name="Old" state="hidden" r:id="w"/></sheets></workbook>"#
                .into(),
        ),
        (
            "xl/_rels/book2.xml.rels",
            links(&[link("w", "worksheet", "/xl/worksheets/one.xml"), link("c", "chartsheet", "chartsheets/c.xml")]),
        ),
        (
            "xl/SharedStrings.xml",
            "<sst><si><t/></si><si><r><t>Homo_x0020_</t></r><r><t>&lt;&#233;</t></r><rPh><t>no</t></rPh></si></sst>".into(),
        ),
        (
            "xl/styles.xml",
            r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="mmm\-yy"/>
            <numFmt numFmtId="165" formatCode="[Red]0.0&quot; days&quot;"/></numFmts>
            <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
            <cellXfs><xf numFmtId="0"/><xf numFmtId="16"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></styleSheet>"#
                .into(),
        ),
        ("xl/worksheets/one.xml", format!("<worksheet><sheetData>{rows}")),
    ];
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in parts {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

const END: &str = "</sheetData></worksheet>";

#[test]
fn cells_of_every_kind_keep_their_places() {
    let rows = r#"<x:row r="3"><x:c r="B3" t="s"><x:v>1</x:v></x:c><x:c t="inlineStr"><x:is><x:t>007</x:t></x:is></x:c>
        <x:c r="D3"><x:f>1/4</x:f><x:v>2.5E-1</x:v></x:c></x:row>
        <x:row><x:c s="1"><x:v>9</x:v></x:c><x:c s="2"><x:v>9</x:v></x:c><x:c s="3"><x:v>9</x:v></x:c>
        <x:c t="e"><x:v>#NUM!</x:v></x:c><x:c/></x:row><x:row r="1048576"><x:c r="XFD1048576"><x:v>1</x:v></x:c></x:row>"#;
    let bytes = workbook(&format!("{rows}{END}"));
    let read = sheets(&bytes, Format::Xlsx).unwrap();
    let rows: Vec<(usize, Vec<&str>)> =
        read[0].rows.iter().map(|row| (row.line, row.cells.iter().collect())).collect();
    let names: Vec<_> = read.iter().map(|sheet| (sheet.name.as_str(), sheet.is_hidden)).collect();
    assert_eq!(names, [("A & B", false), ("Old", true)]);
    assert_eq!(rows, [(3, vec!["", "Homo <é", "007", "0.25"]), (4, vec![DATE, DATE, "9", "#NUM!"])]);

    let literal = sheets(&with_literal_escapes(&bytes).unwrap(), Format::Xlsx).unwrap();
    assert_eq!(literal[0].rows[0].cell(1), "Homo_x0020_<é");
}

#[test]
fn damaged_sheets_are_refused() {
    for (rows, end, cause) in [
        (r#"<row><c t="s"><v>2</v></c></row>"#, END, "workbook"),
        (r#"<row><c r="B1"><v>1</v></c><c r="A1"><v>1</v></c></row>"#, END, "out of order"),
        ("<row><c><v>1</v></c></row>", "", "cannot be read"),
    ] {
        let read = sheets(&workbook(&format!("{rows}{end}")), Format::Xlsx);
        assert!(read.is_err_and(|fault| fault.cause.contains(cause)), "{cause}");
    }
}
