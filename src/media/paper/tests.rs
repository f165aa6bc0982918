use std::fs::{self, File};
use std::io::{ErrorKind, Read, Write};
#[cfg(unix)]
use std::os::unix::fs::OpenOptionsExt;
use std::process::Command;

use proptest::collection::vec;
use proptest::prelude::*;
#[cfg(unix)]
use rustix::fs::OFlags;
use tempfile::TempDir;

use super::printout::MAX_COLUMNS;
use super::stationery::Stock;
use super::*;
use crate::seeded::seeded;
use crate::terminal::{Overprint, PrintOp, PrinterSpec};

const PLAIN: Stationery = Stationery { stock: Stock::Plain, columns: None, lines: None };
const GREEN_BAR: Stationery = Stationery { stock: Stock::GreenBar, ..PLAIN };

fn printer(overprint: Overprint) -> Printout {
    Printout::new(PrinterSpec {
        name: "1".into(),
        title: "Printer".into(),
        columns: 80,
        form_lines: 66,
        overprint,
    })
}

/// Prints as a teleprinter would; `~` makes the next glyph a small capital.
fn print(printer: &mut Printout, text: &str) {
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        printer.apply(match character {
            '\n' => PrintOp::NewLine,
            '\x0B' => PrintOp::Feed,
            '\x0C' => PrintOp::FormFeed,
            '\r' => PrintOp::MoveTo(0),
            '~' => PrintOp::SmallCapital(characters.next().unwrap_or('~')),
            glyph => PrintOp::Glyph(glyph),
        });
    }
}

fn printed(overprint: Overprint, text: &str) -> Printout {
    let mut printer = printer(overprint);
    print(&mut printer, text);
    printer
}

fn record_to(
    printer: &mut Printout,
    path: &Path,
    paper: Stationery,
) -> Result<PathBuf, PaperError> {
    let recording = Recording::start(path, printer.spec(), paper)?;
    let used = recording.path().to_owned();
    printer.record_in(recording).map(|()| used)
}

/// A printer that records to a file in a folder of its own.
struct Recorded {
    printer: Printout,
    path: PathBuf,
    folder: TempDir,
}

impl Recorded {
    fn new(name: &str) -> Self {
        Self::prepared(name, |_| ())
    }

    fn prepared(name: &str, prepare: impl FnOnce(&Path)) -> Self {
        let folder = tempfile::tempdir().unwrap();
        prepare(&folder.path().join(name));
        let mut printer = printer(Overprint::Compose);
        let path = record_to(&mut printer, &folder.path().join(name), GREEN_BAR).unwrap();
        Self { printer, path, folder }
    }

    fn print(&mut self, text: &str) {
        print(&mut self.printer, text);
        self.printer.flush().unwrap();
    }

    fn recorded(&self) -> String {
        fs::read_to_string(&self.path).unwrap()
    }

    fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.folder).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

fn make_pipe(path: &Path) {
    assert!(Command::new("mkfifo").arg(path).status().unwrap().success());
}

/// What one of Poppler's tools says, with no complaint. `None` if it is missing, which `.ci/run` forbids.
fn poppler(command: &mut Command) -> Option<String> {
    let is_required = std::env::var_os("GLASSHOUSE_TEST_POPPLER").is_some();
    let output = match command.output() {
        Err(error) if error.kind() == ErrorKind::NotFound && !is_required => return None,
        output => output.expect("poppler-utils should be installed"),
    };
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    Some(String::from_utf8(output.stdout).unwrap())
}

/// The text of each page, with single spaces.
fn pages_of(pdf: &Path) -> Option<Vec<String>> {
    let fonts = poppler(Command::new("pdffonts").arg(pdf))?;
    assert!(fonts.contains("Courier") && !fonts.contains("[none]"), "{fonts}");
    let text = poppler(Command::new("pdftotext").arg("-layout").arg(pdf).arg("-"))?;
    let words = |page: &str| page.split_whitespace().collect::<Vec<_>>().join(" ");
    Some(text.split_terminator('\x0C').map(words).collect())
}

#[test]
fn the_text_has_lines_forms_and_no_trailing_blanks() {
    let printer = printed(Overprint::Compose, "A  \nB\x0BC\x0C\x0C ~D ");
    assert_eq!(printer.text(), "A\nB\n C\n\x0C\x0C D");
    let lines: Vec<_> = (0..printer.line_count()).map(|index| printer.line(index)).collect();
    assert_eq!(lines, ["A", "B", " C", "", " D"]);
}

#[test]
fn overstrikes_are_read_as_the_printer_says() {
    let text = "<=AB\r_/_ \n";
    assert_eq!(printed(Overprint::Compose, text).text(), "≤≠A\u{332}B\n");
    assert_eq!(printed(Overprint::LastWins, text).text(), "_/_B\n");
}

#[test]
fn a_line_a_place_and_the_paper_have_limits() {
    let long = printed(Overprint::Compose, &"X".repeat(MAX_COLUMNS + 1));
    assert_eq!((long.line(0).len(), long.line(1).len()), (MAX_COLUMNS, 1));

    let blot =
        printed(Overprint::Compose, &('A'..='Z').flat_map(|c| ['\r', c]).collect::<String>());
    assert_eq!(blot.line.places().next().unwrap().len(), line::MAX_STRIKES);
    assert_eq!(blot.text(), "Z");

    let mut paper = Recorded::new("all.txt");
    paper.print("FIRST\n");
    for _ in 0..300 {
        paper.printer.apply(PrintOp::MoveTo(4000));
        paper.print("X\n");
    }
    assert!(
        paper.printer.text().len() <= roll::MAX_SIZE && !paper.printer.text().contains("FIRST")
    );
    assert!(paper.recorded().starts_with("FIRST\n") && paper.recorded().lines().count() == 301);
}

#[test]
fn a_text_file_is_appended_to_on_a_line_of_its_own() {
    for (old, expected) in [("", "NEW"), ("OLD\n", "OLD\nNEW"), ("OLD", "OLD\nNEW")] {
        let mut paper = Recorded::prepared("a.txt", |path| fs::write(path, old).unwrap());
        paper.print("");
        assert_eq!(paper.recorded(), old);
        paper.print("NEW");
        assert_eq!(paper.recorded(), expected);
    }
}

#[test]
fn an_overstrike_never_touches_what_another_writer_added() {
    let mut paper = Recorded::new("a.txt");
    paper.print("AB");
    File::options().append(true).open(&paper.path).unwrap().write_all(b" theirs").unwrap();
    paper.print("\rX\n");
    assert_eq!(paper.recorded(), "AB theirs\nXB\n");
}

#[test]
#[cfg(unix)]
fn a_file_that_is_taken_away_in_mid_line_is_started_again_with_that_line() {
    let ways: [fn(&Path); 4] = [
        |path| fs::remove_file(path).unwrap(),
        |path| fs::rename(path, path.with_extension("1")).unwrap(),
        |path| fs::write(path, "").unwrap(),
        |path| fs::remove_dir_all(path.parent().unwrap()).unwrap(),
    ];
    for take_away in ways {
        let mut paper = Recorded::new("a.txt");
        paper.print("ONE\nTW");
        take_away(&paper.path);
        paper.print("O\nTHREE");
        assert_eq!(paper.recorded(), "TWO\nTHREE");
        let text = paper.printer.recording().unwrap().text();
        assert!(text.take_notice().unwrap().contains("started again"));
        assert_eq!(text.take_notice(), None);
    }
}

#[test]
fn the_archive_keeps_twenty_runs_and_any_that_is_still_printing() {
    let root = tempfile::tempdir().unwrap();
    fs::create_dir(root.path().join("mine")).unwrap();
    let run = |text: &str| {
        let mut printer = printed(Overprint::Compose, text);
        let recording = Archive::new(root.path().to_owned()).record(printer.spec()).unwrap();
        let path = recording.path().to_owned();
        printer.catch_up_in(recording);
        (path, printer)
    };
    let (first, _still_printing) = run("FIRST\n");
    let later: Vec<_> = (0..25).map(|number| run(&format!("\n{number}\nEND")).0).collect();

    assert!(first.exists() && root.path().join("mine").exists());
    assert_eq!(later.iter().position(|path| path.exists()), Some(5));
    assert_eq!(fs::read_to_string(&later[5]).unwrap(), "\n5\nEND");
}

#[cfg(target_os = "linux")]
#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_reported_once_and_again_at_the_end() {
    let mut printer = printed(Overprint::Compose, "ONE");
    record_to(&mut printer, Path::new("/dev/full"), PLAIN).unwrap();
    print(&mut printer, "\n");
    assert!(printer.flush().unwrap_err().to_string().contains("/dev/full: the disk is full"));
    print(&mut printer, "TWO\n");
    assert!(printer.flush().is_ok());
    assert!(printer.finish().is_err());
    assert_eq!(printer.text(), "ONE\nTWO\n");
}

#[test]
#[cfg(unix)]
fn a_file_that_cannot_be_written_is_refused_at_once() {
    let folder = tempfile::tempdir().unwrap();
    make_pipe(&folder.path().join("pipe"));
    for (name, cause) in [
        ("missing/a.txt", "no such file or folder"),
        ("missing/a.pdf", "no such file or folder"),
        (".", "it is a folder"),
        ("pipe", "start its reader first"),
    ] {
        let refused = record_to(&mut printer(Overprint::Compose), &folder.path().join(name), PLAIN);
        let error = refused.unwrap_err().to_string();
        assert!(error.contains(name) && error.contains(cause), "{error}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_slow_reader_neither_blocks_the_printer_nor_loses_anything() {
    let mut reader = None;
    let mut paper = Recorded::prepared("pipe", |path| {
        make_pipe(path);
        let flags = OFlags::NONBLOCK.bits().cast_signed();
        reader = File::options().read(true).custom_flags(flags).open(path).ok();
    });
    let mut reader = reader.unwrap();
    let mut received = Vec::new();
    let text = format!("{}\n", "X".repeat(999)).repeat(100);

    paper.print(&text);
    while paper.printer.is_behind() {
        _ = reader.read_to_end(&mut received);
        paper.printer.flush().unwrap();
    }
    _ = reader.read_to_end(&mut received);
    paper.print("A");
    paper.print("\rB");
    paper.printer.finish().unwrap();

    reader.read_to_end(&mut received).unwrap();
    assert!(received == (text + "B").as_bytes());
}

#[test]
fn a_pdf_has_searchable_pages_of_the_real_size() {
    let mut paper = Recorded::new("a.PDF");
    paper.print("\x0CTOTAL (12) \\ 'A` ↑←¬■\r_____\x0C\x0C~A~B a=b\r    /");
    paper.print(&format!("{}LAST\nNEXT {}", "\n".repeat(65), "X".repeat(80)));
    paper.printer.finish().unwrap();

    assert_eq!(paper.files(), ["a.PDF"]);
    let pdf = String::from_utf8_lossy(&fs::read(&paper.path).unwrap()).into_owned();
    assert!(pdf.contains("/MediaBox [0 0 684 864]") && pdf.contains("(_____)"));
    assert!(pdf.contains(" 54 818.75 Tm"), "the first line is half an inch below the top");
    if let Some(pages) = pages_of(&paper.path) {
        let folded = format!("NEXT {} XXXXX", "X".repeat(75));
        assert_eq!(pages, ["TOTAL (12) \\ 'A` ↑←¬■", "AB a≠b LAST", &folded]);
    }
}

#[test]
fn a_pdf_has_the_width_and_length_that_were_chosen() {
    let folder = tempfile::tempdir().unwrap();
    let paper = Stationery { columns: Some(20), lines: Some(6), ..GREEN_BAR };
    let printer = printed(Overprint::Compose, &format!("1\n2\n3\n4\n5\n{}Y", "X".repeat(20)));
    let path = printer.save_as(&folder.path().join("a.pdf"), paper).unwrap();

    assert!(String::from_utf8_lossy(&fs::read(&path).unwrap()).contains("/MediaBox [0 0 252 72]"));
    if let Some(pages) = pages_of(&path) {
        assert_eq!(pages, [&format!("1 2 3 4 5 {}", "X".repeat(20)), "Y"]);
    }
}

#[test]
fn every_code_stays_text_in_a_pdf() {
    let mut paper = Recorded::new("a.pdf");
    (0..=u8::MAX).for_each(|code| paper.printer.apply(PrintOp::Glyph(code.into())));
    paper.print("\n) Tj ET endstream");
    paper.printer.finish().unwrap();

    assert_eq!(paper.printer.text().matches(char::is_control).collect::<String>(), "\n");
    if let Some(pages) = pages_of(&paper.path) {
        assert!(pages[0].ends_with(") Tj ET endstream") && pages[0].contains("#$%&'()*+,-./0123"));
    }
}

#[test]
fn a_pdf_is_never_overwritten_or_left_empty() {
    let mut paper = Recorded::prepared("a.pdf", |path| fs::write(path, "OLD").unwrap());
    let asked = paper.folder.path().join("a.pdf");
    let mut other = printer(Overprint::Compose);
    assert!(record_to(&mut other, &asked, PLAIN).unwrap().ends_with("a-3.pdf"));
    print(&mut other, " \n\x0C");
    paper.print("NEW");

    drop(other);
    paper.printer.finish().unwrap();

    assert_eq!(paper.files(), ["a-2.pdf", "a.pdf"]);
    assert_eq!(fs::read(asked).unwrap(), b"OLD");
}

#[test]
fn the_text_copy_of_a_pdf_is_current_and_is_reported_only_once_abandoned() {
    let mut paper = Recorded::new("a.pdf");
    paper.print("ONE\nTW");
    let copy = fs::read_to_string(paper.folder.path().join("a.pdf.unfinished.txt")).unwrap();
    assert_eq!(copy, "ONE\nTW");
    assert_eq!(recovered_notice(&paper.path), None);

    let next = Recorded::prepared("a.pdf", |pdf| {
        fs::write(pdf.with_extension("pdf.unfinished.txt"), copy).unwrap();
    });
    assert!(next.path.ends_with("a-2.pdf"));
    let notice = recovered_notice(&next.folder.path().join("a.pdf")).unwrap();
    assert!(notice.ends_with("a.pdf.unfinished.txt"), "{notice}");
}

#[test]
fn the_paper_in_memory_is_saved_under_a_free_name() {
    let folder = tempfile::tempdir().unwrap();
    let save = |printer: &Printout, name| printer.save_as(&folder.path().join(name), PLAIN);
    assert!(matches!(save(&printed(Overprint::Compose, "\n"), "a.txt"), Err(PaperError::Blank)));

    let printer = printed(Overprint::Compose, "ONE\nTWO");
    save(&printer, "a.txt").unwrap();
    let second = save(&printer, "a.txt").unwrap();
    assert!(second.ends_with("a-2.txt"));
    assert_eq!(fs::read_to_string(second).unwrap(), "ONE\nTWO");
    if let Some(pages) = pages_of(&save(&printer, "a.pdf").unwrap()) {
        assert_eq!(pages, ["ONE TWO"]);
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_text_file_matches_the_paper_after_every_flush(
        batches in vec("[AB<=/_~ \r\r\n\x0B\x0C]{0,8}", 0..20)
    ) {
        let mut paper = Recorded::new("a.txt");
        for batch in batches {
            paper.print(&batch);
            prop_assert_eq!(paper.recorded(), paper.printer.text());
            prop_assert_eq!(&paper.printer.line.pack().unpack(), &paper.printer.line);
        }
        paper.printer.finish().unwrap();
        prop_assert_eq!(paper.recorded(), paper.printer.text());
    }
}
