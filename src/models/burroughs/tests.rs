//! What scripts cannot show. The behaviour of keys and line is in `tests/conformance/burroughs`.

use std::time::Duration;

use fastrand::Rng;

use super::*;
use crate::host::Service;
use crate::run::simulation::Simulation;
use crate::terminal::{
    CursorShape, Direction, Effect, Fit, Io, KeyId, Keystroke, LineEvent, Pace, Peer, Screen,
    Settings, Station, Terminal, Time,
};

/// Switches that between them reach every option.
const VARIANTS: [&str; 7] = [
    "",
    "memory=250+250+250+250 group-1=G group-2=G aic=on wires=4 overrun=on",
    "memory=250+762 printer-buffer=1 block-check=off identification=off",
    "paging=on auto-disconnect=on",
    "procedure=point-to-point wires=4",
    "procedure=addressed memory=506+506 identification-address=A0",
    "timing=sync baud=2400 memory=506+250+250",
];

/// Pieces of traffic. A block's check is seldom right, which does not stop it from loading.
const SAMPLES: [&[u8]; 14] = [
    b"\x16\x16\x0400p\x05",
    b"\x0400q\x05",
    b"\x0404s\x02PRINT $\n\x03\x7C\x04",
    b"\x0401r02r00q\x05",
    b"\x0400t\x02\x0c\x1eA\x1f$..\x1e\n\x1f\x1d|\t\x1e\x03",
    b"\x0490G\x02%%%%\x0b]]]]\x17",
    b"\x02\x0c\x1fAB\x1e\x1b;H\x0b\x1b:p \x1b:\"!\x03",
    b"\n\n\n\n\n\n\n\n\n\n\n\n\t\t\t\t\t\t\t\t\t",
    &[b'$'; 130],
    b"\x02BANK\x03\x05",
    b"\x04\x00\x00\x07",
    b"00\x05",
    b"\x06",
    b"\x15",
];

const SIGNALS: [LineEvent; 3] =
    [LineEvent::ParityError(0), LineEvent::Break, LineEvent::BreakEnded];

fn settings(switches: &str) -> Settings {
    let mut settings = Settings::new(MODELS[0].switches);
    for (name, value) in switches.split_whitespace().map(|word| word.split_once('=').unwrap()) {
        settings.set(name, value).unwrap();
    }
    settings
}

/// A control unit with nothing around it.
struct TestUnit {
    unit: ControlUnit,
    io: Io,
}

impl TestUnit {
    fn new(switches: &str) -> Self {
        let unit = ControlUnit::new(Configuration::read(&settings(switches)).unwrap());
        Self { unit, io: Io::new(Time::START, Pace::Fast) }
    }

    fn feed(&mut self, codes: &[u8]) {
        for &code in codes {
            self.unit.handle_line(&mut self.io, LineEvent::Received(code));
        }
    }

    fn press(&mut self, station: usize, key: Key) {
        self.unit.press(&mut self.io, Station(station), key.id()).unwrap();
    }

    fn notes(&mut self) -> Vec<String> {
        let notes = self.io.drain_effects().filter_map(|effect| match effect {
            Effect::Note(note) if note.direction == Direction::Sent => {
                Some(format!("> {}", note.text))
            }
            Effect::Note(note) => Some(note.text),
            _ => None,
        });
        notes.collect()
    }

    fn screen(&self) -> Screen {
        let mut screen = Screen::default();
        self.unit.draw(Station(0), &mut screen);
        screen
    }

    fn cursor_shape(&self) -> CursorShape {
        self.screen().cursor.unwrap().shape
    }

    /// A unit whose screen 0 holds a text, with the cursor at the first place that takes it.
    fn showing(switches: &str, text: &str) -> Self {
        let mut tested = Self::new(&format!("block-check=off {switches}"));
        tested.feed(format!("\x0400t\x02\x0c{text}\x03\0\x04").as_bytes());
        tested.press(0, Key::Keyboard);
        tested.press(0, Key::Home);
        tested
    }

    /// Types as much of a text as fits, and returns that part.
    fn paste<'a>(&mut self, text: &'a str) -> &'a str {
        for (index, character) in text.char_indices() {
            let key = match character {
                '\n' => Some(Key::NewLine),
                '\t' => Some(Key::Tab),
                _ => None,
            };
            let keystroke =
                key.map_or(Keystroke::Character(character), |it| Keystroke::Key(it.id()));
            let fit = self.unit.fit(Station(0), keystroke);
            match key {
                _ if fit == Fit::Full => return &text[..index],
                Some(key) => self.press(0, key),
                None => self.unit.type_character(&mut self.io, Station(0), character).unwrap(),
            }
            if fit == Fit::Last {
                return &text[..=index];
            }
        }
        text
    }
}

#[test]
fn switches_that_cannot_stand_together_are_refused_with_the_cure() {
    for (switches, complaint) in [
        ("printer-buffer=1", "no such screen"),
        ("printer-buffer=0", "no screen would have a monitor"),
        ("procedure=point-to-point memory=506+506", "procedure=addressed"),
        ("paging=on memory=506+506", "`paging=on` is not allowed"),
    ] {
        let error = Configuration::read(&settings(switches)).unwrap_err().to_string();
        assert!(error.contains(complaint), "{error}");
    }
    let unidentified = settings("procedure=addressed memory=506+506 identification=off");
    let error = configuration::equipment(&unidentified).unwrap_err().to_string();
    assert!(error.contains("which monitor is sending"), "{error}");
}

#[test]
fn malformed_addresses_groups_and_buffers_are_refused() {
    let malformed = [("address", "0"), ("address", "é"), ("group-0", "p"), ("group-1", "7F")];
    for (name, value) in
        malformed.into_iter().chain([("printer-buffer", "1+4"), ("identification-address", "A")])
    {
        assert!(settings("").set(name, value).is_err(), "{name}={value}");
    }
}

#[test]
fn monitors_are_named_by_their_addresses() {
    let TestUnit { unit, .. } = TestUnit::new("memory=506+250+250 printer-buffer=2 address=K9");
    let names: Vec<_> = (0..unit.station_count()).map(|n| unit.station_name(Station(n))).collect();
    assert_eq!(names, ["K8", "K;"]);
}

#[test]
fn every_message_is_named_with_the_reason_that_it_is_ignored() {
    let mut tested = TestUnit::new("multi-select=none");
    tested.feed(b"\x0400p\x05\x0410p\x05\x0401q\x05\x0400t\x0400q\x05\x02A\x03\x42");
    tested.press(0, Key::Receive);
    tested.feed(b"\x0400s\x02A\x03\x35\x04");
    let expected = [
        "poll 00",
        "> EOT",
        "poll 10: another unit",
        "select 01: no such screen",
        "broadcast 00: multi-select does not include it",
        "select 00: not ready to receive",
        "> NAK 00",
        "block: not selected",
        "fast select 00",
        "block: bad check: got 35, want 42",
        "> NAK 00",
        "EOT",
    ];
    assert_eq!(tested.notes(), expected);
}

#[test]
fn a_monitor_wants_attention_for_its_alarm_or_until_its_output_is_answered() {
    let mut tested = TestUnit::new("memory=506+506");
    let marks =
        |tested: &TestUnit| [0, 1].map(|station| tested.unit.wants_attention(Station(station)));
    tested.feed(b"\x0402q\x05");
    tested.press(1, Key::Home);
    assert_eq!(marks(&tested), [false, true]);
    tested.press(1, Key::Receive);
    assert_eq!(marks(&tested), [false, false]);
    tested.feed(b"\x0402s\x02BANK\x03\x05\x04");
    assert_eq!(marks(&tested), [false, true]);
    tested.press(1, Key::Home);
    assert_eq!(marks(&tested), [false, false]);
}

#[test]
fn the_cursor_blinks_only_on_an_item() {
    let mut tested = TestUnit::new("aic=on");
    tested.unit.type_character(&mut tested.io, Station(0), '?').unwrap();
    assert_eq!(tested.cursor_shape(), CursorShape::SteadyBlock);
    tested.press(0, Key::Home);
    assert_eq!(tested.cursor_shape(), CursorShape::BlinkingBlock);
}

#[test]
fn a_locked_keyboard_names_the_key_that_unlocks_it() {
    let mut tested = TestUnit::new("");
    tested.press(0, Key::Receive);
    let refusal = tested.unit.type_character(&mut tested.io, Station(0), 'A').unwrap_err();
    assert_eq!(refusal.cure, Some(Key::Keyboard.id()));
    assert_eq!(tested.unit.deadline(), None);
}

#[test]
fn a_paste_on_an_empty_screen_stops_at_the_end_of_the_memory_or_the_tube() {
    let numbers = |end: &str| (0..999).map(|n| format!("{n:03}{end}")).collect::<String>();
    let words = |text: &str| text.split_whitespace().collect::<String>();
    for (switches, text, length) in [
        ("", numbers(" "), 1018),
        ("paging=on", numbers("."), 1018),
        ("memory=250+762", numbers("\t"), 250),
        ("memory=250+762", "A".to_owned() + &"$".repeat(999), 125),
        ("", numbers("\n"), 25 * 4 - 1),
        ("", numbers("\t"), 25 * 10 * 4 - 1),
        ("", "\n".repeat(24) + &numbers("."), 24 + 79),
    ] {
        for text in [&text, &text[..length]] {
            let mut tested = TestUnit::new(switches);
            assert_eq!(tested.paste(text), &text[..length]);
            assert_eq!(words(&tested.screen().text()), words(&text[..length]));
        }
    }
}

#[test]
fn a_paste_neither_wraps_round_nor_pushes_text_out() {
    let fixed_form = "\x1eA\x1f...\x1e\nB\x1f..\x1e";
    let full_memory = ".".repeat(250);
    let growing_form = format!("\x1f\x1e{}", ".".repeat(245));
    let long_form = format!("\x1f\x1e{}END", "\n".repeat(24));
    let digits = "1234567890".repeat(99);
    for (switches, shown, text, typed, kept) in [
        ("", fixed_form, &digits[..], 5, "◁A▷123◁\nB▷45◁"),
        ("", fixed_form, "1\t2\t3\t4", 4, "◁A▷1..◁\nB▷2.◁"),
        ("", fixed_form, "1\n2\n3\n4", 4, "◁A▷1..◁\nB▷2.◁"),
        ("", fixed_form, "1234 6", 5, "◁A▷123◁\nB▷4.◁"),
        ("", "\x1e\x1f.\x1e", "12", 1, "◁▷1◁"),
        ("", "\x1eNO FIELD", "1", 0, "◁NO FIELD"),
        ("", "\x1f\x1eB\x1f\x1e", "1\t2\t3", 4, "▷1◁B▷2◁"),
        ("memory=250+762", &growing_form, &digits, 3, "▷123◁..."),
        ("memory=250+762", &full_memory, &digits, 250, "1234567890"),
        ("", &long_form, "1\n2", 1, "END"),
        ("", &long_form, &digits, 77, "END"),
        ("aic=on", "|A\x1fB|", "12345", 3, "1A▷23"),
        ("aic=on", "\x1e\x1f\x1d   \x1e", " 12345", 4, "Δ123◁"),
    ] {
        for text in [text, &text[..typed]] {
            let mut tested = TestUnit::showing(switches, shown);
            assert_eq!(tested.paste(text), &text[..typed], "{shown:?}");
            assert!(tested.screen().text().contains(kept), "{}", tested.screen().text());
        }
    }
}

#[test]
fn whatever_is_done_to_it_the_memory_stays_whole() {
    for (switches, seed) in VARIANTS.into_iter().zip(0..) {
        let mut tested = TestUnit::new(switches);
        let mut rng = Rng::with_seed(seed);
        for _ in 0..4000 {
            let TestUnit { unit, io } = &mut tested;
            io.replace_pace(if rng.bool() { Pace::Real } else { Pace::Fast });
            io.advance(io.now() + Duration::from_millis(rng.u64(..200)));
            let station = Station(rng.usize(..unit.station_count()));
            match rng.u8(..8) {
                0..3 => _ = unit.press(io, station, KeyId(rng.usize(..Key::SPECS.len()))),
                3 => _ = unit.type_character(io, station, rng.char(' '..='_')),
                4 => unit.handle_line(io, rng.choice(SIGNALS).unwrap()),
                5 => unit.handle_timeout(io),
                _ => tested.feed(rng.choice(SAMPLES).unwrap()),
            }
            tested.io.drain_effects().for_each(drop);
            for section in &tested.unit.cluster.sections {
                let memory = &section.memory;
                assert!(memory.used() <= section.allocation.capacity, "{switches}");
                if section.loader().is_none() {
                    assert_eq!(memory.end_mark().offset, memory.used(), "{switches}: {memory:?}");
                }
            }
        }
    }
}

#[test]
fn after_any_abuse_terminal_and_host_work_again() {
    for (switches, seed) in VARIANTS.into_iter().cycle().zip(0..14) {
        let mut sim = Simulation::fast(&format!("b9353 {switches}")).serving(Service::Demo);
        sim.abuse(seed, 250, &SAMPLES, |sim| {
            let cursor = sim.screen(0).cursor.unwrap();
            assert!(cursor.row < 25 && cursor.column < 80, "{switches}, seed {seed}");
        });
        // The operator takes whatever is owed, leaves any form, and asks again.
        let is_served = (0..12).any(|_| {
            sim.wait(Duration::from_secs(4));
            sim.set_connected(true);
            if sim.is_lit(0, "receive-alarm") {
                sim.press(0, "receive");
                return false;
            }
            let is_served = sim.text(0).contains("BALL BEARING");
            sim.press(0, "keyboard");
            let is_in_form = sim.text(0).starts_with('◁');
            sim.press(0, "clear");
            sim.type_text(0, if is_in_form { "" } else { "1005" });
            sim.press(0, "send");
            is_served
        });
        assert!(is_served, "{switches}, seed {seed}:\n{}", sim.text(0));
    }
}

#[test]
fn bytes_split_anywhere_give_the_same_result() {
    let mut rng = Rng::with_seed(1);
    let traffic: Vec<u8> = (0..300).flat_map(|_| rng.choice(SAMPLES).unwrap()).copied().collect();
    let outcome = |piece: usize| {
        let mut sim = Simulation::fast("b9353 memory=506+506");
        for bytes in traffic.chunks(piece) {
            sim.feed(bytes);
            sim.wait(Duration::ZERO);
        }
        (sim.screen(0), sim.screen(1), sim.take_sent(), sim.printed(0))
    };
    let whole = outcome(traffic.len());
    assert!(!whole.2.is_empty());
    assert_eq!(outcome(1), whole);
    assert_eq!(outcome(7), whole);
}
