//! Work that could go missing is kept, or the user is warned.

use super::*;
use crate::models::sycor::control_logic::Sycor;
use crate::models::sycor::keys::Key;
use crate::models::sycor::switches::{self, SWITCHES};
use crate::protocol::bisync::{Ack, Message, Selector, Text, encode};
use crate::terminal::{Effect, Io, LineEvent, Peer, ScratchCassette, Settings, Station, Terminal};

/// A terminal alone, so that the test can be its computer and see its warnings.
struct BareTerminal {
    sycor: Sycor,
    settings: Settings,
    io: Io,
}

impl BareTerminal {
    /// Starts a job with `blocks` on cassette 1.
    fn new(blocks: Vec<Block>, job: &str) -> Self {
        let settings = Settings::new(SWITCHES);
        let mut io = Io::default();
        let mut sycor = Sycor::new(&settings).unwrap();
        sycor.mount(&mut io, 0, Some(Box::new(ScratchCassette { blocks, write_protected: false })));
        sycor.handle_line(&mut io, LineEvent::Connected);
        let mut terminal = Self { sycor, settings, io };
        terminal.press(&[Key::JobSelect]);
        terminal.enter(job);
        terminal
    }

    /// Lets two seconds pass: enough for a short block, and short of a reply's time-out.
    fn pause(&mut self) {
        let until = self.io.now() + Duration::from_secs(2);
        while let Some(due) = self.sycor.deadline().filter(|&due| due <= until) {
            self.io.advance(due);
            self.sycor.handle_timeout(&mut self.io);
        }
        self.io.advance(until);
    }

    fn press(&mut self, keys: &[Key]) {
        for key in keys {
            self.sycor.press(&mut self.io, Station(0), key.id()).unwrap();
            self.pause();
        }
    }

    fn enter(&mut self, text: &str) {
        for character in text.chars() {
            self.sycor.type_character(&mut self.io, Station(0), character).unwrap();
        }
        self.press(&[Key::Enter]);
    }

    fn set(&mut self, name: &str, position: &str) {
        let moved = self.settings.set(name, position).unwrap();
        self.sycor.move_switch(&mut self.io, Station(0), moved, &self.settings);
    }

    fn receive(&mut self, messages: &[Message]) {
        for message in messages {
            for byte in encode(switches::dialect(&self.settings), message) {
                self.sycor.handle_line(&mut self.io, LineEvent::Received(byte));
            }
            self.pause();
        }
    }

    /// Checks that there has been one warning, and no more.
    #[track_caller]
    fn expect_warning(&mut self, part: &str) {
        let warnings: Vec<_> =
            self.io.drain_effects().filter(|effect| matches!(effect, Effect::Warn(_))).collect();
        assert!(
            matches!(&warnings[..], [Effect::Warn(text)] if text.contains(part)),
            "{warnings:?}"
        );
    }
}

const EVEN: Message = Message::Ack(Ack::Even);
const ODD: Message = Message::Ack(Ack::Odd);

#[test]
fn records_that_share_a_block_with_a_tab_record_are_printed() {
    let mut sim = Simulation::fast("sycor340");
    load(&mut sim, 0, &file(&["\x1B\t   X\x1E\x1B\x0BPCPA\x1EA\tB"]));
    select(&mut sim, "B1P");
    expect_lamp(&mut sim, "eof");
    assert_eq!(sim.printed(0), "A  B");
}

#[test]
fn a_write_that_erases_more_than_it_covers_is_reported() {
    let mut terminal = BareTerminal::new(file(&["ONE", "TWO", "THREE"]), "F");
    terminal.press(&[Key::AdvanceRecord, Key::Insert, Key::Write, Key::BackRecord, Key::Fs]);
    terminal.expect_warning("cassette 1 erased its blocks 2 to 4");
}

#[test]
fn a_released_record_that_never_reaches_its_output_is_reported() {
    let interruptions: [fn(&mut BareTerminal); 2] =
        [|it| it.press(&[Key::JobSelect]), |it| it.set("program-control", "off")];
    for interrupt in interruptions {
        let mut terminal = BareTerminal::new(file(&[&format!("[M]{:200}", "")]), "F1 P");
        terminal.set("program-control", "on");
        terminal.enter("PRINTS FOR SEVEN SECONDS");
        terminal.enter("WAITS");
        interrupt(&mut terminal);
        terminal.expect_warning("has not been written");
    }
}

#[test]
fn a_minus_sign_that_the_field_has_no_room_for_is_reported() {
    let mut terminal = BareTerminal::new(file(&["[+]  \\  "]), "F1");
    terminal.set("program-control", "on");
    terminal.enter("1-12-");
    terminal.expect_warning("records no minus sign");
}

#[test]
fn fmt_is_explained_once_with_its_place_and_again_for_each_key() {
    let page = format!("{:64}[NAME Q]  ", "[HEADING");
    let mut terminal = BareTerminal::new(file(&[&page]), "F1");
    terminal.set("program-control", "on");
    terminal.expect_warning("FMT at row 2, column 7 of the form: the character before ] is not");
    let refusal = terminal.sycor.type_character(&mut terminal.io, Station(0), 'A').unwrap_err();
    assert!(refusal.reason.starts_with("FMT: the character before ] is not"), "{refusal:?}");

    // The faulty page is passed over in silence when another is on its way.
    terminal.press(&[Key::JobSelect]);
    terminal.enter("F1");
    assert!(!terminal.io.drain_effects().any(|effect| matches!(effect, Effect::Warn(_))));
}

#[test]
fn a_sent_block_that_the_second_output_misses_is_reported() {
    let mut terminal = BareTerminal::new(file(&["ONE"]), "B1LP");
    terminal.receive(&[EVEN]);
    terminal.set("paper", "out");
    terminal.receive(&[ODD]);
    terminal.expect_warning("the second output has missed it");
}

#[test]
fn a_tape_that_is_left_past_an_unacknowledged_block_is_reported() {
    let mut terminal = BareTerminal::new(file(&["ONE"]), "A");
    let id = Message::Text(Text::identification(b'A', Selector::FromCassette1));
    terminal.receive(&[Message::Enq, id, Message::Eot, EVEN]);
    terminal.set("recorder-1", "release");
    terminal.receive(&[Message::Eot]);
    terminal.expect_warning("recorder 1 could not back over");
}

#[test]
fn codes_that_the_line_cannot_carry_are_reported_once_in_a_transmission() {
    for record in ["A\x16B", "CAFÉ"] {
        let mut terminal = BareTerminal::new(file(&["PLAIN", record, record]), "B1L");
        terminal.receive(&[EVEN, ODD, EVEN, ODD]);
        terminal.expect_warning("may arrive altered");
    }
}
