use std::fs::{self, Permissions};
#[cfg(unix)]
use std::os::unix::fs::{PermissionsExt, symlink};

use proptest::collection::vec;
use proptest::prelude::*;
use tempfile::TempDir;

use super::format::{UNFINISHED, WORD, encode, parse};
use super::*;
use crate::seeded::seeded;
use crate::terminal::{Block, Cassette, FILE_MARK, ScratchCassette};

fn blocks(texts: &[&str]) -> Vec<Block> {
    texts.iter().map(|text| text.as_bytes().to_vec()).collect()
}

/// Its objects start at offsets 0, 12, 16 and 30, and it ends at 44.
fn sample() -> Vec<Block> {
    blocks(&["ONE\x1E", "\x1C", "FOUR\x1E", "SEVEN\x1E"])
}

fn bytes_of(blocks: &[Block]) -> Vec<u8> {
    encode(blocks.iter().map(Vec::as_slice))
}

fn file_holding(bytes: &[u8]) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.tap");
    fs::write(&path, bytes).unwrap();
    (folder, path)
}

fn refusal(path: &Path) -> String {
    Image::open(path).err().expect("the image should be refused").to_string()
}

fn any_blocks(most: usize) -> impl Strategy<Value = Vec<Block>> {
    vec(prop_oneof![Just(FILE_MARK.to_vec()), vec(any::<u8>(), 1..=BLOCK_SIZE)], 0..=most)
}

#[test]
fn the_layout_is_that_of_simh() {
    let image = bytes_of(&blocks(&["AB\x1E", "\x1C"]));
    assert_eq!(image, b"\x03\0\0\0AB\x1E\0\x03\0\0\0\0\0\0\0");
}

#[test]
fn gaps_and_an_end_marker_from_another_program_are_accepted() {
    let image = [b"\xFE\xFF\xFF\xFF", &bytes_of(&sample())[..], b"\xFF\xFF\xFF\xFF"].concat();
    let (_folder, path) = file_holding(&image);
    Image::open(&path).unwrap().append(b"NEW".to_vec()).unwrap();
    assert_eq!(read(&path).unwrap(), [sample(), blocks(&["NEW"])].concat());
}

#[test]
fn a_crash_at_any_point_of_an_append_keeps_the_earlier_records() {
    for block in [FILE_MARK, b"ODD", &[b'X'; BLOCK_SIZE]] {
        let object = encode([block]);
        let marked = [&UNFINISHED, &object[WORD..]].concat();
        // Writes are torn only between sectors, and so at even offsets.
        let mut states: Vec<_> =
            (2..=marked.len()).step_by(2).map(|n| marked[..n].to_vec()).collect();
        states.push([&object[..2], &marked[2..]].concat());
        states.push([&marked[..2], &object[2..]].concat());
        for tail in states {
            let contents = parse(&[bytes_of(&sample()), tail].concat());
            assert_eq!((contents.blocks, contents.damage), (sample(), None));
        }
    }
}

#[test]
fn the_next_write_removes_what_a_crash_left() {
    let (_folder, path) =
        file_holding(&[&bytes_of(&sample())[..], &UNFINISHED, &[b'X'; 99]].concat());
    Image::open(&path).unwrap().append(b"NEW".to_vec()).unwrap();
    assert_eq!(fs::read(&path).unwrap(), bytes_of(&[sample(), blocks(&["NEW"])].concat()));
}

#[test]
fn a_truncated_image_is_refused_with_the_offset_and_left_untouched() {
    let image = bytes_of(&sample());
    for length in 31..image.len() {
        let (_folder, path) = file_holding(&image[..length]);
        let error = refusal(&path);
        assert!(error.contains("a.tap: damaged at offset 30: the file ends"), "{error}");
        assert_eq!(fs::read(&path).unwrap(), image[..length]);
    }
}

#[test]
fn no_change_to_a_byte_of_a_length_passes_for_a_crash() {
    let image = bytes_of(&sample());
    for offset in [0, 8, 12, 16, 26, 30, 40].into_iter().flat_map(|word| word..word + WORD) {
        for change in 1..=u8::MAX {
            let mut changed = image.clone();
            changed[offset] ^= change;
            let contents = parse(&changed);
            // A file mark can turn into a private marker, which is remarked on.
            let is_noticed = contents.damage.is_some() || contents.unwritable().is_some();
            assert!(is_noticed, "{offset} changed by {change}");
        }
    }
}

#[test]
fn records_on_both_sides_of_damage_are_readable() {
    for word in [[0, 0, 0xFF, 0xFF], [5, 0, 0, 0x80], [4, 0, 0, 0], *b"TEXT"] {
        let mut image = bytes_of(&sample());
        image[16..20].copy_from_slice(&word);
        let contents = parse(&image);
        assert_eq!(contents.damage.unwrap().offset, 16);
        assert_eq!(contents.blocks, blocks(&["ONE\x1E", "\x1C", "SEVEN\x1E"]));
    }
}

#[test]
fn equal_records_after_damage_are_not_taken_for_a_long_one() {
    for length in 1..=BLOCK_SIZE {
        let records = vec![[vec![b'X'; length - 1], vec![0x1E]].concat(); 600];
        let mut image = bytes_of(&records);
        image[3] = 1;
        assert!(parse(&image).blocks == records[1..], "{length}");
    }
}

/// A record of any class, with or without its pad.
fn record(class: u32, data: &[u8], pad: &[u8]) -> Vec<u8> {
    let word = (class << 28 | data.len() as u32).to_le_bytes();
    [&word, data, pad, &word].concat()
}

#[test]
fn a_half_gap_is_skipped() {
    let gap = b"\xFF\xFF\xFE\xFF\xFF\xFF";
    let image = [&record(0, b"AB", b"")[..], gap, &record(0, b"CD", b""), gap].concat();
    let (_folder, path) = file_holding(&image);
    Image::open(&path).unwrap().append(b"EF".to_vec()).unwrap();
    assert_eq!(read(&path).unwrap(), blocks(&["AB", "CD", "EF"]));
}

#[test]
fn what_writing_would_lose_makes_an_image_write_protected() {
    let odd = record(0, b"ODD", b"\0");
    for (image, reason, remark) in [
        (record(0, b"ODD", b""), "E11", "not padded"),
        ([record(0xE, b"Reel 7\x1B", b"\0"), odd.clone()].concat(), "description", "Reel 7<ESC>"),
        ([odd.clone(), record(3, b"", b""), record(0xA, b"XX", b"")].concat(), "private", "2 obj"),
        ([b"\x01\0\0\x70", &odd[..], b"\0\0\0\xF0"].concat(), "private", "2 objects"),
        ([&odd[..], &[0xFF; WORD], &odd].concat(), "end-of-medium", "Not read: 12 bytes"),
    ] {
        let (_folder, path) = file_holding(&image);
        let mut mounted = Image::open(&path).unwrap();
        assert!(mounted.is_write_protected() && mounted.blocks() == blocks(&["ODD"]));
        assert!(mounted.protection_notice().unwrap().to_string().contains(reason));
        assert!(mounted.append(b"NEW".to_vec()).unwrap_err().0.contains(reason));
        assert!(mounted.splice(0..1, &[]).is_err());
        assert_eq!(fs::read(&path).unwrap(), image);
        assert!(parse(&image).remarks().any(|it| it.contains(remark)), "{remark}");
    }
}

#[test]
fn another_machines_tape_is_read_at_any_size_but_not_mounted() {
    for count in [1, 900] {
        let records = vec![vec![b'X'; 10_241]; count];
        let (_folder, path) = file_holding(&bytes_of(&records));
        assert!(refusal(&path).contains("another machine, with records of up to 10241 bytes"));
        assert!(inspect(&path).is_ok_and(|it| it.blocks == records && it.damage.is_none()));
    }
}

#[test]
fn only_records_beyond_two_file_marks_are_remarked_on() {
    let remarks = |texts| parse(&bytes_of(&blocks(texts))).remarks().collect::<String>();
    assert_eq!(remarks(&["A", "\x1C", "B", "\x1C", "\x1C", "\x1C"]), "");
    let beyond = remarks(&["A", "\x1C", "\x1C", "B", "\x1C", "C"]);
    assert!(beyond.contains("2 records beyond two file marks in a row (blocks 2 and 3)"));
}

#[test]
#[cfg(unix)]
fn an_image_is_in_use_until_dropped_even_when_its_file_is_replaced() {
    let (folder, path) = file_holding(&bytes_of(&sample()));
    let link = folder.path().join("link.tap");
    symlink(&path, &link).unwrap();
    let is_in_use = || Image::open(&path).is_err_and(|error| matches!(error.cause, Cause::InUse));

    let mut image = Image::open(&link).unwrap();
    assert!(is_in_use());
    image.splice(0..1, &blocks(&["NEW"])).unwrap();
    assert!(is_in_use());
    drop(image);

    assert_eq!(Image::open(&path).unwrap().blocks()[0], b"NEW");
    assert!(link.is_symlink());
}

#[test]
#[cfg(unix)]
fn a_read_only_file_is_write_protected() {
    let (_folder, path) = file_holding(&bytes_of(&sample()));
    fs::set_permissions(&path, Permissions::from_mode(0o444)).unwrap();
    let mut image = Image::open(&path).unwrap();
    assert!(image.is_write_protected());
    assert!(image.append(b"NEW".to_vec()).unwrap_err().0.contains("write-protected"));
    assert!(image.splice(0..4, &[]).is_err());
    assert_eq!((image.blocks(), read(&path).unwrap()), (&sample()[..], sample()));
}

#[test]
#[cfg(unix)]
fn nothing_is_written_to_a_file_that_was_deleted_or_overwritten() {
    let disturbances: [fn(&Path) -> io::Result<()>; 2] =
        [|path| fs::remove_file(path), |path| fs::write(path, [0; WORD])];
    for disturb in disturbances {
        let (_folder, path) = file_holding(&bytes_of(&sample()));
        let mut image = Image::open(&path).unwrap();
        disturb(&path).unwrap();
        assert!(image.append(b"NEW".to_vec()).unwrap_err().0.contains("mount it again"));
    }
}

#[test]
fn creating_makes_folders_only_when_asked_and_never_overwrites() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new/er/a.tap");
    assert!(Image::create(&path).is_err());
    Image::open_or_create(&path).unwrap().append(b"KEPT".to_vec()).unwrap();
    assert!(Image::create(&path).is_err_and(|error| error.to_string().contains("exists already")));
    assert_eq!(Image::open_or_create(&path).unwrap().blocks(), blocks(&["KEPT"]));
}

#[test]
#[cfg(unix)]
fn what_cannot_be_an_image_is_refused_at_once() {
    let (folder, path) = file_holding(b"");
    fs::File::create(&path).unwrap().set_len(1 << 30).unwrap();
    assert!(refusal(&path).contains("at most 8 MiB"));
    assert!(refusal(folder.path()).contains("it is a folder"));
    assert!(refusal(Path::new("/dev/zero")).contains("not an ordinary file"));
}

#[test]
fn no_image_is_written_that_could_not_be_opened() {
    let (_folder, path) = file_holding(&vec![0; MAX_BLOCKS * WORD]);
    let error = Image::open(&path).unwrap().append(FILE_MARK.to_vec()).unwrap_err();
    assert!(error.0.contains("250000 blocks"), "{error}");
    fs::write(&path, vec![0; (MAX_BLOCKS + 1) * WORD]).unwrap();
    assert!(refusal(&path).contains("250000 blocks"));
}

#[test]
fn a_record_of_two_blocks_is_counted_once() {
    let tally = Tally::of(&blocks(&[&"X".repeat(BLOCK_SIZE), "\x1E", "A\x1E", "\x1C"]));
    assert_eq!(tally.to_string(), "2 records, 1 file mark, 1% of a cassette");
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn images_survive_a_round_trip(blocks in any_blocks(8)) {
        let image = bytes_of(&blocks);
        prop_assert_eq!(parse(&image), Contents { blocks, end: image.len(), ..Contents::default() });
    }

    #[test]
    fn any_bytes_give_legal_blocks(
        image in vec(prop_oneof![3 => Just(0), 2 => 0..4_u8, 1 => any::<u8>()], 0..300)
    ) {
        let contents = parse(&image);
        prop_assert!(contents.end <= image.len());
        prop_assert!(contents.blocks.iter().all(|block| (1..image.len()).contains(&block.len())));
    }
}

proptest! {
    #![proptest_config(seeded(10))]

    #[test]
    fn the_file_follows_any_splices(splices in vec((0..6_usize, 0..6_usize, any_blocks(2)), 1..8)) {
        let (_folder, path) = file_holding(b"");
        let mut image = Image::open(&path).unwrap();
        let mut scratch = ScratchCassette::default();
        for (start, length, blocks) in splices {
            image.splice(start..start + length, &blocks).unwrap();
            scratch.splice(start..start + length, &blocks).unwrap();
            prop_assert_eq!(image.blocks(), scratch.blocks());
            prop_assert_eq!(fs::read(&path).unwrap(), bytes_of(scratch.blocks()));
        }
    }
}
