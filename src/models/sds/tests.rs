//! Properties of the unit. Its behaviour, case by case, is in `tests/conformance/sds`.

use proptest::prelude::*;

use super::SDS_7555;
use super::codes::{CursorMotion, Edit, Function, GARBLED};
use super::memory::{CELLS, NEW_LINE};
use super::panel::Key;
use super::unit::Unit;
use crate::seeded::seeded;
use crate::terminal::ascii::{BS, CAN, CR, DC1, DC3, DEL, EM, ETX, HT, LF, SI, SO, SUB, VT};
use crate::terminal::{
    CursorShape, Fit, Io, Keystroke, LineEvent, Peer, Screen, Settings, Station, Terminal, Timing,
};

fn power_on(is_teletype: bool) -> Unit {
    let mut settings = Settings::new(SDS_7555.switches);
    settings.set("teletype", &is_teletype.to_string()).unwrap();
    Unit::new(&settings)
}

fn receive(unit: &mut Unit, codes: &[u8]) {
    for &code in codes {
        let event =
            if code == GARBLED { LineEvent::ParityError(0) } else { LineEvent::Received(code) };
        unit.handle_line(&mut Io::default(), event);
    }
}

fn screen(unit: &Unit) -> Screen {
    let mut screen = Screen::default();
    unit.draw(Station(0), &mut screen);
    screen
}

fn cells_used(unit: &Unit) -> usize {
    unit.memory.lines().map(|line| line.len() + NEW_LINE.len()).sum::<usize>() - NEW_LINE.len()
}

#[test]
fn the_cursor_is_half_on_a_backspace_and_gone_when_rolled_off() {
    let shape = |unit: &Unit| screen(unit).cursor.map(|cursor| cursor.shape);
    let mut unit = power_on(false);
    receive(&mut unit, &[b'A', BS, b'_', CR]);
    assert_eq!(shape(&unit), Some(CursorShape::BlinkingBlock));
    receive(&mut unit, &[HT]);
    assert_eq!(shape(&unit), Some(CursorShape::BlinkingBar));
    receive(&mut unit, &[DC1]);
    assert_eq!(shape(&unit), None);
}

#[test]
fn the_stop_bits_follow_the_rate_unless_they_are_chosen() {
    for (baud, position, stop_bits) in
        [("110", "auto", 2), ("110", "1", 1), ("300", "auto", 1), ("300", "2", 2)]
    {
        let mut settings = Settings::new(SDS_7555.switches);
        settings.set("baud", baud).unwrap();
        settings.set("stop-bits", position).unwrap();
        assert_eq!((SDS_7555.line_format)(&settings).timing, Timing::Asynchronous { stop_bits });
    }
}

#[test]
fn an_answerback_is_short_and_in_ascii_with_its_codes_named_or_as_they_are() {
    let mut settings = Settings::new(SDS_7555.switches);
    for given in ["\r\nA<<B\r", "<cr><LF>A<<B<x0D>"] {
        let spec = settings.set("answerback", given).unwrap();
        assert_eq!(settings.position(spec), "<CR><LF>A<<B<CR>");
    }
    for (given, cure) in [("é", "use ASCII"), ("<RC>", "write `<<`"), (&"x".repeat(65), "up to 64")]
    {
        let error = settings.set("answerback", given).unwrap_err().to_string();
        assert!(error.contains(cure), "{error}");
    }
}

fn in_message_mode() -> Unit {
    let mut unit = power_on(false);
    unit.press(&mut Io::default(), Station(0), Key::CharMessage.id()).unwrap();
    unit
}

/// Types as a paste does, with this key for line ends, and gives what was typed.
fn paste<'a>(unit: &mut Unit, line_end: Key, text: &'a str) -> &'a str {
    let io = &mut Io::default();
    let is_stopped = |character| {
        let keystroke = match character {
            '\n' => Keystroke::Key(line_end.id()),
            '\t' => Keystroke::Key(Key::CursorRight.id()),
            _ => Keystroke::Character(character),
        };
        match keystroke {
            _ if unit.fit(Station(0), keystroke) != Fit::Fits => true,
            Keystroke::Key(key) => unit.press(io, Station(0), key).is_err(),
            Keystroke::Character(it) => unit.type_character(io, Station(0), it).is_err(),
        }
    };
    text.split(is_stopped).next().unwrap()
}

fn stored_text(unit: &Unit) -> String {
    String::from_utf8(unit.memory.lines().collect::<Vec<_>>().join(&LF)).unwrap()
}

#[test]
fn a_paste_fills_the_memory_and_pushes_nothing_out() {
    let lines: String = (0..400).map(|number| format!("{number:04}\n")).collect();
    let mut unit = in_message_mode();
    let typed = paste(&mut unit, Key::NewLine, &lines);
    assert_eq!((stored_text(&unit).as_str(), cells_used(&unit)), (typed, CELLS));
    assert_eq!(paste(&mut in_message_mode(), Key::NewLine, typed), typed);

    let mut unit = in_message_mode();
    receive(&mut unit, &[b'o', b'l', b'd', CR, SO]);
    let typed = paste(&mut unit, Key::NewLine, &lines);
    assert_eq!(stored_text(&unit), format!("{typed}old"));
    assert!(cells_used(&unit) + NEW_LINE.len() > CELLS);
}

#[test]
fn a_paste_stops_where_the_cursor_would_turn_back_but_only_in_message_mode() {
    for (line_end, text, typed, stored) in [
        (Key::NewLine, "a\tb\t\tc\td", "a\tb\t\tc", "a2b4\nc"),
        (Key::CursorReturn, "ab\ncd", "ab", "ab34\n5"),
        (Key::NewLine, "ab\x0bcd", "ab", "ab34\n5"),
        (Key::NewLine, "ab\x11cd", "ab", "ab34\n5"),
    ] {
        let mut unit = in_message_mode();
        receive(&mut unit, b"1234\n5\x0b");
        assert_eq!(paste(&mut unit, line_end, text), typed);
        assert_eq!(stored_text(&unit), stored);
        assert_eq!(paste(&mut power_on(false), line_end, text), text);
    }
}

/// Runs of one code, long enough to fill the memory now and then.
fn runs() -> impl Strategy<Value = Vec<(u8, usize)>> {
    let common = prop::sample::select(vec![b'x', b'_', LF, BS, HT, DEL, DC3, SO, GARBLED]);
    let run = prop_oneof![(0..32_u8, 1..3_usize), (common, 1..600_usize)];
    prop::collection::vec(run, 0..40)
}

/// What has been told to the history, less the returns that a new line makes pointless.
fn shown(io: &mut Io) -> Vec<String> {
    let mut text = String::new();
    io.drain_shown(|codes| text = String::from_utf8_lossy(codes).into_owned());
    text.split('\n').map(|line| line.trim_end_matches('\r').to_owned()).collect()
}

const EDITS: &[u8] = &[b'X', LF, DEL, HT, HT, EM, SUB, VT, SO, SI, DC1, DC3, CAN];

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn the_memory_holds_exactly_its_size_and_reset_restores_it(is_teletype: bool, runs in runs()) {
        let mut unit = power_on(is_teletype);
        for (code, count) in runs {
            receive(&mut unit, &vec![code; count]);
            prop_assert!(cells_used(&unit) <= CELLS);
            prop_assert_eq!(unit.memory.is_full(), cells_used(&unit) == CELLS);
            let cursor = screen(&unit).cursor;
            prop_assert!(cursor.is_none_or(|cursor| cursor.row < unit.memory.lines().count()));
        }
        let io = &mut Io::default();
        if unit.perform(io, Function::Edit(Edit::Move(CursorMotion::LineEnd))).is_ok() {
            while unit.perform(io, Function::of(b'x')).is_ok() {}
            prop_assert_eq!(cells_used(&unit), CELLS);
        }
        unit.press_key(io, Key::Reset).unwrap();
        receive(&mut unit, b"well");
        prop_assert_eq!(screen(&unit).text(), format!("well{}", "\n".repeat(32)));
    }

    /// Whatever is done to the memory on the way, no text goes twice or out of its order.
    #[test]
    fn a_message_keeps_its_order_through_any_editing(
        edits in prop::collection::vec(prop::sample::select(EDITS), 0..200),
    ) {
        let mut unit = power_on(false);
        let io = &mut Io::default();
        receive(&mut unit, b"abcdef\nghijkl\n\nmnopqrs\ntuvwxyz\x0b");
        unit.memory.start_reading().unwrap();
        let mut sent = Vec::new();
        for some in edits.chunks(4) {
            some.iter().for_each(|&code| _ = unit.perform(io, Function::of(code)));
            sent.extend(unit.memory.fetch());
        }
        sent.extend(std::iter::from_fn(|| unit.memory.fetch()));
        prop_assert_eq!(sent.last(), Some(&ETX));
        sent.retain(u8::is_ascii_lowercase);
        prop_assert!(sent.is_sorted_by(|a, b| a < b));
        let mut kept = unit.memory.lines().flatten().filter(|code| code.is_ascii_lowercase());
        prop_assert!(kept.all(|code| sent.contains(code)), "nothing that stayed was skipped");
    }

    #[test]
    fn bursts_of_any_length_have_the_effect_of_single_codes(
        teletype in prop::sample::select(&["false", "true", "full"]),
        line_end in prop::sample::select(&["lf", "cr"]),
        runs in runs(),
        length in 1..100_usize,
    ) {
        let spell = |(code, count)| match code {
            GARBLED => [CR, LF].repeat(count % 40),
            code => vec![code; count],
        };
        let codes: Vec<u8> = runs.into_iter().flat_map(spell).collect();
        let mut settings = Settings::new(SDS_7555.switches);
        settings.set("teletype", teletype).unwrap();
        settings.set("host-line-end", line_end).unwrap();
        let mut singly = Unit::new(&settings);
        let mut in_bursts = Unit::new(&settings);
        let mut single_io = Io::default();
        let mut burst_io = Io::default();
        for &code in &codes {
            singly.handle_line(&mut single_io, LineEvent::Received(code));
        }
        for mut burst in codes.chunks(length) {
            while !burst.is_empty() {
                burst = &burst[in_bursts.handle_burst(&mut burst_io, burst)..];
            }
        }
        prop_assert_eq!(format!("{singly:?}"), format!("{in_bursts:?}"));
        prop_assert_eq!(shown(&mut single_io), shown(&mut burst_io));
        prop_assert!(single_io.drain_effects().eq(burst_io.drain_effects()));
    }
}
