use std::process::Command;

use ratatui::layout::Position;

use super::*;
use crate::run::PASTE_LIMIT;
use crate::ui::console::Gesture;

/// Decodes reads that follow each other at once, then lets all silences pass.
fn decode(reads: &[&[u8]]) -> Vec<ConsoleEvent> {
    decode_as(Dialect::Xterm, reads)
}

fn decode_as(dialect: Dialect, reads: &[&[u8]]) -> Vec<ConsoleEvent> {
    let mut decoder = Decoder::new(dialect, PASTE_LIMIT);
    let mut events: Vec<_> =
        reads.iter().flat_map(|read| decoder.decode(Time::START, read)).collect();
    while let Some(due) = decoder.deadline() {
        events.extend(decoder.decode(due, &[]));
    }
    events
}

fn keys(names: &str) -> Vec<ConsoleEvent> {
    names.split(' ').map(|name| ConsoleEvent::Key(name.parse().unwrap())).collect()
}

#[test]
fn keys_are_the_same_wherever_a_read_ends() {
    let bytes = "a\x1b[A\x1bOQ\x1b[15;2~é\x1d\x1b[1~\x1b[Z\x1b[[B\x7f".as_bytes();
    let expected = keys("a Up F2 Shift-F5 é Ctrl-] Home Shift-Tab F2 Backspace");
    for cut in 1..bytes.len() {
        assert_eq!(decode(&[&bytes[..cut], &bytes[cut..]]), expected, "cut at {cut}");
    }
}

#[test]
fn esc_is_a_key_when_nothing_follows_or_another_sequence_does() {
    assert_eq!(decode(&[b"\x1b"]), keys("Esc"));
    assert_eq!(decode(&[b"\x1b\x1b[B"]), keys("Esc Down"));
    assert_eq!(decode(&[b"\x1b["]), keys("Esc ["));
    assert_eq!(decode(&[b"\x1b", b"x\x1bx"]), keys("Esc x Alt-x"));
}

#[test]
fn the_wait_after_esc_can_be_nothing_or_long() {
    let mut decoder = Decoder { esc_wait: Some(Duration::ZERO), ..Decoder::default() };
    assert_eq!(decoder.decode(Time::START, b"\x1bx\x1b[A\x1b"), keys("Esc x Up"));
    assert_eq!(decoder.decode(Time::START, &[]), keys("Esc"));

    decoder.esc_wait = Some(Duration::from_secs(1));
    let soon = Time::START + Duration::from_millis(900);
    for (now, bytes) in [(Time::START, &b"\x1b"[..]), (soon, b"")] {
        assert_eq!(decoder.decode(now, bytes), []);
    }
    assert_eq!(decoder.decode(soon, b"x"), keys("Alt-x"));
}

#[test]
fn a_paste_is_whole_wherever_a_read_ends_and_its_escapes_are_not_keys() {
    let bytes = b"\x1b[200~one\r\n\x1b[Atwo\x1b[201~x";
    let expected = [vec![ConsoleEvent::Paste("one\r\n\x1b[Atwo".into())], keys("x")].concat();
    for cut in 1..bytes.len() {
        assert_eq!(decode(&[&bytes[..cut], &bytes[cut..]]), expected, "cut at {cut}");
    }
}

#[test]
fn a_paste_with_no_end_is_over_after_a_silence() {
    assert_eq!(decode(&[b"\x1b[200~text"]), [ConsoleEvent::Paste("text".into())]);
}

#[test]
fn a_burst_of_text_is_a_paste_that_a_control_key_ends() {
    let text = "line\r".repeat(100);
    let expected = [vec![ConsoleEvent::Paste(text.clone() + "\nmore")], keys("Ctrl-] q")].concat();
    assert_eq!(decode(&[text.as_bytes(), b"\nmore\x1dq"]), expected);
}

#[test]
fn an_overlong_paste_is_dropped_whole() {
    let megabyte = vec![b'x'; 1 << 20];
    let reads = [&[PASTE_START], [megabyte.as_slice(); 17].as_slice(), &[PASTE_END]].concat();
    assert_eq!(decode(&reads), [ConsoleEvent::OverlongPaste(PASTE_LIMIT)]);
}

#[test]
fn clicks_count_from_zero_and_impossible_ones_are_dropped() {
    let click = ConsoleEvent::Mouse(Gesture::Click, Position::new(4, 9));
    assert_eq!(decode(&[b"\x1b[<0;5;10M\x1b[<0;5;10m\x1b[<0;0;0M\x1b[M \0\0"]), [click]);
}

/// Decodes two reads with three seconds between them.
fn decode_slowly(first: &[u8], second: &[u8]) -> Vec<ConsoleEvent> {
    let mut decoder = Decoder::default();
    let later = Time::START + Duration::from_secs(3);
    [(Time::START, first), (later, b""), (later, second)]
        .into_iter()
        .flat_map(|(now, read)| decoder.decode(now, read))
        .collect()
}

#[test]
fn a_sequence_that_can_be_no_key_waits_for_its_end() {
    for whole in ["\x1b[<0;5;10M", "\x1b[M %*", "\x1b[15;2~", "\x1b[200~a\x1b[201~"] {
        let whole = whole.as_bytes();
        for cut in 3..whole.len().min(6) {
            assert_eq!(decode_slowly(&whole[..cut], &whole[cut..]), decode(&[whole]), "{cut}");
        }
    }
    assert_eq!(decode_slowly(b"\xc3", b"\xa9"), keys("é"));
    assert_eq!(decode_slowly(b"\x1b[<0;5", b"a"), keys("a"), "no report ends so");
}

#[test]
fn the_rest_of_a_click_is_not_typed_even_if_its_start_was_taken_for_keys() {
    let click = b"\x1b[<0;5;10M";
    for (cut, names) in [(1, "Esc"), (2, "Esc [")] {
        let expected = [keys(names), decode(&[click])].concat();
        assert_eq!(decode_slowly(&click[..cut], &click[cut..]), expected);
    }
    assert_eq!(decode_slowly(b"\x1b[", b"<"), keys("Esc [ <"));
}

#[test]
fn any_bytes_leave_the_decoder_ready_for_the_next_key() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..5000 {
        let mut pick = |_| *rng.choice(b"\x1b\x1b\x1b[[[O<;;0012~MmuA:\xc3\xa9\xff ").unwrap();
        let bytes: Vec<u8> = (0..24).map(&mut pick).collect();
        let mut decoder = Decoder::default();
        decoder.decode(Time::START, &bytes);
        let later = Time::START + SEQUENCE_SILENCE;
        decoder.decode(later, &[]);
        assert_eq!(decoder.decode(later, b"q"), keys("q"), "{bytes:?}");
    }
}

#[test]
fn other_consoles_spellings_are_read() {
    for (term, bytes, names) in [
        (
            "rxvt",
            "\x1b[3$a\x1b[3^\x1b[7@\x1bOd\x1b[c",
            "Shift-Delete a Ctrl-Delete Ctrl-Shift-Home Ctrl-Left Shift-Right",
        ),
        ("rxvt", "\x1b\x1b[5~\x1b[25~\x1b[12^", "Alt-PageUp Shift-F3 Ctrl-F2"),
        ("linux", "\x1b[25~\x1b\t", "Shift-F1 Alt-Tab"),
        ("xterm", "\x1bOp\x1bOy\x1bOk\x1bOn\x1bOM", "0 9 + . Enter"),
        ("xterm", "\x1b[1;2R\x1bO2Q\x1b[27;5;13~\x1bO", "Shift-F3 Shift-F2 Ctrl-Enter Alt-Shift-O"),
    ] {
        assert_eq!(decode_as(Dialect::of(term), &[bytes.as_bytes()]), keys(names));
    }
}

#[test]
fn no_part_of_an_unknown_sequence_is_typed_and_the_next_key_is() {
    let long = format!("\x1b[?{}c", "65;".repeat(100));
    let whole =
        ["\x1b[99~", "\x1b[99$", "\x1b[I", "\x1b[12;40R", "\x1b[?2004;1$y", "\x1bOz", &long];
    let strings = ["\x1b]11;rgb:00/00/00\x07", "\x1bP>|XTerm(379)\x1b\\", "\x1b_Gi=1;OK\x1b\\"];
    for sequence in whole.into_iter().chain(strings) {
        assert_eq!(decode(&[format!("{sequence}a").as_bytes()]), keys("a"), "{sequence:?}");
    }
    for cut_short in ["\x1b[1;", "\x1b[<0;5", "\x1b]11;rgb", "\x1bO2"] {
        assert_eq!(decode(&[cut_short.as_bytes()]), [], "{cut_short:?}");
        assert_eq!(decode(&[cut_short.as_bytes(), b"\r"]), keys("Enter"), "{cut_short:?}");
    }
}

/// The key that a terminfo capability stands for, if Glasshouse has a name for it.
fn key_of(capability: &str) -> Option<String> {
    const PLAIN: &str = "kbs Backspace kcbt Shift-Tab kcub1 Left kcuf1 Right kcuu1 Up kcud1 Down \
        kdch1 Delete kich1 Insert khome Home kend End kpp PageUp knp PageDown kent Enter kpZRO 0";
    const MODIFIED: &str = "kDC Delete kIC Insert kHOM Home kEND End kPRV PageUp kNXT PageDown \
        kLFT Left kRIT Right kUP Up kDN Down";
    const HELD: [&str; 6] = ["Shift", "Alt", "Alt-Shift", "Ctrl", "Ctrl-Shift", "Ctrl-Alt"];
    let look_up =
        |table: &'static str, name| table.split(' ').skip_while(move |&word| word != name).nth(1);
    if let Some(Ok(number @ 1..=12)) = capability.strip_prefix("kf").map(str::parse::<u8>) {
        return Some(format!("F{number}"));
    }
    let name = capability.trim_end_matches(char::is_numeric);
    let held = HELD.get(capability[name.len()..].parse().unwrap_or(2_usize).saturating_sub(2));
    let modified = look_up(MODIFIED, name).zip(held).map(|(key, held)| format!("{held}-{key}"));
    look_up(PLAIN, capability).map(str::to_owned).or(modified)
}

#[test]
#[ignore = "needs infocmp and Debian's ncurses-term"]
fn every_key_in_terminfo_is_read_as_itself_or_dropped_whole() {
    for term in ["xterm", "rxvt-unicode", "linux", "screen", "tmux", "putty", "vte", "kitty"] {
        let entry = Command::new("infocmp").args(["-1", "-x", term]).output().unwrap().stdout;
        let entry = String::from_utf8(entry).unwrap();
        let capabilities =
            entry.lines().filter_map(|line| line.trim().strip_suffix(',')?.split_once('='));
        let mut named = 0;
        for (name, spelling) in capabilities.filter(|(it, _)| it.starts_with('k') && *it != "kmous")
        {
            let escapes =
                [("\\E", "\x1b"), ("^?", "\x7f"), ("^I", "\t"), ("^Z", "\x1a"), ("\\^", "^")];
            let bytes = escapes.iter().fold(spelling.to_owned(), |text, (a, b)| text.replace(a, b));
            let mut events = decode_as(Dialect::of(term), &[(bytes + "z").as_bytes()]);
            assert_eq!(events.pop(), keys("z").pop(), "{term} {name}");
            match key_of(name) {
                // The keymap takes it for Shift-Tab.
                Some(_) if spelling == "\\E^I" => assert_eq!(events, keys("Alt-Tab")),
                Some(key) => assert_eq!(events, keys(&key), "{term} {name}"),
                None => assert!(events.len() <= 1, "{term} {name}: {events:?}"),
            }
            named += usize::from(key_of(name).is_some());
        }
        assert!(named >= 20, "{term}");
    }
}
