//! Workbooks, as spreadsheets and their libraries write them.

use quartweave::formats::Spelling;
use quartweave::input::{InputFile, ReadOptions, ReadingRules, Study, Survey, UserFile};

use crate::harness::*;

fn fixture(folder: &str, name: &str) -> InputFile {
    fixtures(folder).into_iter().find(|file| file.name == name).unwrap()
}

fn open(name: &str) -> Study {
    read_with(&[fixture("workbooks", name)], &ReadOptions::default()).unwrap()
}

#[test]
fn hidden_sheets_are_not_data_and_the_report_names_the_sheets() {
    let data = open("hidden-sheet.xlsx");
    assert!((data.quartets.sets[0].cfs[0] - 0.87).abs() < 0.005, "{}", rows(&data));
    assert_has(notes(&data), "Read hidden-sheet.xlsx, sheet ");
    assert_has(notes(&data), "Hidden, so not read: hidden-sheet.xlsx, sheet ");
    for name in ["workbook.xls", "workbook.ods"] {
        let data = read_with(&[fixture("tables", name)], &ReadOptions::default()).unwrap();
        assert_has(
            notes(&data),
            &format!("Read {name}, sheet CFs.\nHidden, so not read: {name}, sheet Old."),
        );
    }
}

#[test]
fn what_the_first_release_stored_is_read_as_it_was() {
    let rules = ReadingRules {
        spelling: Spelling::AsWritten,
        takes_workbooks_literally: true,
        ..ReadingRules::default()
    };
    let read = |file: InputFile| {
        let files: [&dyn UserFile; 1] = [&file];
        let survey = Survey::of(&files, &ReadOptions::default(), rules, &mut |_| {}).unwrap();
        survey.count(&files, vec![], &mut |_| {}).unwrap()
    };
    let data = read(fixture("workbooks", "hidden-sheet.xlsx"));
    assert!((data.quartets.sets[0].cfs[0] - 0.602).abs() < 0.005, "{}", rows(&data));
    let two_spellings = "((A,B),(C,\u{eb}));\n((A,B),(C,e\u{308}));";
    assert_eq!(read(InputFile::new("trees", two_spellings)).quartets.taxa.len(), 5);
}

#[test]
fn a_row_with_an_error_cell_is_left_out() {
    let data = open("num-error.xlsx");
    assert_eq!(data.quartets.sets.len(), 14);
    assert_has(notes(&data), "1 row");
}

#[test]
fn parts_may_have_other_names_and_names_may_be_escaped() {
    for name in ["renamed-part.xlsx", "capitals-in-parts.xlsx"] {
        assert_eq!(open(name).quartets.sets.len(), 15, "{name}");
    }
    assert!(open("escaped-space.xlsx").quartets.taxa.find("A b").is_some());
}

#[test]
fn a_damaged_workbook_is_an_error_and_no_panic() {
    let shell = Shell::with(&[]);
    for name in ["workbook.xls", "workbook.ods", "workbook.xlsx"] {
        let whole = fixture("tables", name).bytes;
        for cut in [whole.len() / 3, whole.len() / 2, 600] {
            std::fs::write(shell.path(name), &whole[..cut]).unwrap();
            let message = shell.fail(&format!("table {name}"));
            assert!(
                message.starts_with(&format!("error: {name}")) && !message.contains("panicked"),
                "{message}"
            );
        }
    }
}
