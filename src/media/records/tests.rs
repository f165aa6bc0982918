use std::fs;

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::seeded::seeded;
use crate::terminal::BLOCK_SIZE;
use crate::terminal::ascii::{FS, RS};

fn import(text: &str) -> Result<Vec<Block>, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, text).unwrap();
    read(file.path(), Lacking::Refuse, |_| ()).map_err(|error| error.to_string())
}

fn export(blocks: &[Block]) -> String {
    let mut transcriber = Transcriber::default();
    let text: String = blocks.iter().map(|block| transcriber.add(block)).collect();
    text + &transcriber.end_line()
}

#[test]
fn a_line_is_its_text_and_rs_in_blocks_of_256() {
    for (length, expected) in [(0, &[1][..]), (255, &[256]), (256, &[256, 1]), (511, &[256, 256])] {
        let line = "x".repeat(length) + "\n";
        let blocks = import(&line).unwrap();
        assert_eq!(blocks.concat(), [&line.as_bytes()[..length], &[RS, FS]].concat());
        assert_eq!(blocks.iter().map(Vec::len).collect::<Vec<_>>(), [expected, &[1]].concat());
        assert_eq!(export(&blocks), line);
    }
}

#[test]
fn what_the_sycor_cannot_hold_is_refused_with_its_place() {
    let error = import(&format!("OK\n{}", "X".repeat(512))).unwrap_err();
    assert!(error.contains("line 2, column 512: a record holds at most 511"), "{error}");
    let error = import("OK\r\nA\x03").unwrap_err();
    assert!(error.contains("line 2, column 2: the Sycor 340 has no \"<ETX>\""), "{error}");
}

#[test]
fn transliteration_leaves_the_notation_alone() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "␛é\x07↩\n␜\n").unwrap();
    let mut told = String::new();
    let blocks = read(file.path(), Lacking::Transliterate, |news| told += news).unwrap();
    assert_eq!(blocks, [b"\x1Be", FILE_MARK, FILE_MARK]);
    assert!(told.contains("changed 2 characters"), "{told}");
}

#[test]
fn no_byte_but_a_tab_acts_in_exported_text() {
    let text = export(&[(0..=u8::MAX).collect()]);
    assert_eq!(text.matches(char::is_control).collect::<String>(), "\t\n");
}

#[test]
fn a_sink_adds_to_what_the_file_holds() {
    let folder = tempfile::tempdir().unwrap();
    let text = folder.path().join("in.txt");
    let image = folder.path().join("in.TAP");
    fs::write(&text, "OLD").unwrap();
    create_sink(&image, |_| ()).unwrap().store(b"OLD\x1E").unwrap();

    for path in [&text, &image] {
        let mut sink = create_sink(path, |_| ()).unwrap();
        sink.store(b"NEW\x1E").unwrap();
        assert_eq!(
            read(path, Lacking::Refuse, |_| ()).unwrap(),
            [b"OLD\x1E", b"NEW\x1E", FILE_MARK]
        );
        sink.store(FILE_MARK).unwrap();
        assert_eq!(
            read(path, Lacking::Refuse, |_| ()).unwrap(),
            [b"OLD\x1E", b"NEW\x1E", FILE_MARK]
        );
    }
    assert_eq!(fs::read_to_string(&text).unwrap(), "OLD\nNEW\n");
}

#[cfg(target_os = "linux")]
#[test]
#[cfg(target_os = "linux")]
fn a_sink_on_a_full_disk_refuses_the_block() {
    let error = create_sink(Path::new("/dev/full"), |_| ()).unwrap().store(b"A\x1E").unwrap_err();
    assert_eq!(error.0, "cannot write /dev/full: the disk is full; free some space");
}

fn any_block() -> impl Strategy<Value = Block> {
    let code = || prop_oneof![0..128_u8, Just(RS), Just(FS)];
    prop_oneof![vec(code(), 1..4), vec(code(), BLOCK_SIZE)]
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn blocks_survive_export_and_import(mut blocks in vec(any_block(), 0..8)) {
        blocks.extend([b"LAST\x1E".to_vec(), FILE_MARK.to_vec()]);
        prop_assert_eq!(import(&export(&blocks)), Ok(blocks));
    }

    #[test]
    fn plain_text_survives_import_and_export(text in "([\t -~]{0,300}\n){0,4}") {
        prop_assert_eq!(export(&import(&text).unwrap()), text);
    }
}
