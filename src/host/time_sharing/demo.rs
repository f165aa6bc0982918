//! The demonstration: a memo to list, edit and print. It shows what only an SDS can do, and so
//! writes to the screen itself.

use std::time::Duration;

use super::discipline::{Discipline, Request};
use super::memo::{self, MOST_LINES, Memo};
use super::reader::{Mode, Received};
use super::writer::Writer;
use crate::host::Protocol;
use crate::host::application::Application;
use crate::protocol::time_sharing::Equipment;
use crate::terminal::ascii::{ACK, DLE, EOT, ESC, FF, NAK, VT};
use crate::terminal::{Io, LineEvent, Time, earliest};

const PROMPT: &str = "* ";

/// Short, because it takes ten seconds at 150 baud even so.
const GREETING: &str = "\
GLASSHOUSE TIME-SHARING
Type one, then NEW LINE (Enter):
 list   show the memo
 edit   change it
 print  print it
 help   more to try";

const HELP: &str = "\
list      show the memo
add TEXT  add a line to it
edit      change it on the screen, in message mode
print     print it
signs     show overstruck characters
count     roll the screen
bye       hang up
Backspace rubs out. INTERRUPT (F9) stops output. OP 1 (F5) starts over.";

/// The underscore is struck first, so that with `teletype=true` the letter is what remains.
const SIGNS: &str = "\
_\x08< _\x08> _\x08+ /\x08= -\x08: /\x08c and _\x08u_\x08n_\x08d_\x08e_\x08r_\x08l_\x08i_\x08n_\x08e
Each is two characters with a BACKSPACE between them.";

const BACK_TO_CHARACTERS: &str = "Press CHAR/MESSAGE (F3) to type commands again.";

/// How many lines `count` gives: enough to roll the screen.
const COUNT: usize = 40;

/// What the terminal takes to print a code, and an allowance for the whole printout.
const PRINT_TIME: Duration = Duration::from_millis(67);
const PRINT_MARGIN: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Commands,
    /// The operator has the screen.
    Editing {
        is_advised: bool,
    },
    /// The whole screen has been asked for.
    ReadingBack,
    /// Only a message can show that the operator has chosen message mode.
    AwaitingMessageMode,
    /// The terminal never says that it has finished, so it is timed once the order has gone.
    Printing {
        until: Option<Time>,
    },
}

pub(super) struct DemoHost {
    line: Discipline,
    demo: Demo,
}

impl DemoHost {
    pub(super) fn new(equipment: Equipment) -> Self {
        let mut line = Discipline::new(equipment);
        line.prompt = PROMPT.to_owned();
        Self { line, demo: Demo { equipment, memo: Memo::default(), state: State::Commands } }
    }

    /// Finds an idle line something to send. What is typed ahead waits its turn.
    fn work(&mut self, io: &mut Io) {
        while self.line.send_or_rest(io) {
            self.demo.follow_printing(io, &mut self.line.writer);
            if !self.line.writer.is_idle() {
                continue;
            }
            let Some(received) = self.line.reader.next_received() else { return };
            if !self.demo.intercept(&mut self.line.writer, &received)
                && let Some(request) = self.line.take(io, received)
            {
                self.obey(request);
            }
        }
    }

    fn obey(&mut self, request: Request) {
        let (mode, out) = (self.line.reader.mode(), &mut self.line.writer);
        match request {
            Request::Line(line) => self.demo.take_line(out, &line, mode),
            Request::Control(_) => {}
            Request::Interrupt(_) => {
                self.demo.finish(out, "Interrupted. In character mode, type help.");
            }
            Request::Redraw => self.demo.greet(out),
        }
    }
}

impl Protocol for DemoHost {
    fn handle_line(&mut self, io: &mut Io, _: &mut dyn Application, event: LineEvent) {
        if let Some(request) = self.line.handle_line(io, event) {
            self.obey(request);
        }
        self.work(io);
    }

    fn handle_timeout(&mut self, io: &mut Io, _: &mut dyn Application) {
        self.line.reader.handle_timeout(io);
        self.work(io);
    }

    fn deadline(&self) -> Option<Time> {
        let printed = match self.demo.state {
            State::Printing { until } if self.line.is_idle() => until,
            _ => None,
        };
        earliest([self.line.reader.deadline(), printed])
    }
}

struct Demo {
    equipment: Equipment,
    memo: Memo,
    state: State,
}

impl Demo {
    fn obey(&mut self, out: &mut Writer, line: &str, mode: Mode) {
        let (verb, rest) = line.split_once(' ').unwrap_or((line, ""));
        match verb.to_ascii_lowercase().as_str() {
            "" => {}
            "help" | "?" => out.line(HELP),
            "list" => self.memo.write(out),
            "add" if self.memo.add(rest) => out.line("Added."),
            "add" => out.line(&format!("The memo holds only {MOST_LINES} lines.")),
            "edit" if self.equipment.has_message_mode => {
                self.memo.show_for_editing(out);
                self.state = State::Editing { is_advised: false };
            }
            "edit" => out.line("That needs the message option. Try add TEXT."),
            "print" => self.print(out, mode),
            "signs" => out.line(SIGNS),
            "count" => (1..=COUNT).for_each(|number| out.line(&format!("{number} of {COUNT}"))),
            "bye" => {
                out.line("Goodbye.");
                out.control(&[EOT]);
            }
            _ => out.line("No such command. Try help."),
        }
    }

    /// A slow unit prints what it receives; otherwise the memory is printed ("Hard-Copy Unit").
    fn print(&mut self, out: &mut Writer, mode: Mode) {
        let Equipment { has_printer, has_message_mode, is_high_speed, .. } = self.equipment;
        match mode {
            _ if !has_printer => out.line("That needs the hard-copy option."),
            Mode::Message => self.print_from_memory(out),
            Mode::Character if !is_high_speed => {
                // An FF with hard copy already on would feed a form.
                out.control(&[DLE, FF]);
                self.memo.write(out);
                out.control(&[DLE]);
                out.line("Printed.");
            }
            Mode::Character if has_message_mode => {
                out.line("A fast unit prints only in message mode.");
                out.line("Press CHAR/MESSAGE (F3), then TRANSMIT (F2).");
                out.control(&[DLE]);
                self.state = State::AwaitingMessageMode;
            }
            Mode::Character => out.line("At this rate, that needs the message option."),
        }
    }

    fn print_from_memory(&mut self, out: &mut Writer) {
        out.clear();
        self.memo.write(out);
        out.control(&[VT, FF, NAK]);
        self.state = State::Printing { until: None };
    }

    fn printing_time(&self) -> Duration {
        PRINT_TIME * u32::try_from(self.memo.cells()).unwrap_or(u32::MAX)
    }

    fn save(&mut self, out: &mut Writer, screen: &str) {
        if let Some(memo) = Memo::from_screen(screen) {
            self.memo = memo;
            self.finish(out, &format!("Saved.\n{BACK_TO_CHARACTERS}"));
        } else {
            memo::advise(out, &format!("Too long: the memo holds {MOST_LINES} lines."));
            out.control(&[ACK]);
            self.state = State::Editing { is_advised: true };
        }
    }

    /// Takes the screen back from the operator or the printer.
    fn finish(&mut self, out: &mut Writer, outcome: &str) {
        self.state = State::Commands;
        out.control(&[DLE]);
        out.clear();
        out.line(outcome);
        out.text(PROMPT);
        out.control(&[ACK]);
    }

    fn greet(&mut self, out: &mut Writer) {
        self.state = State::Commands;
        out.line(GREETING);
        out.text(PROMPT);
    }

    /// Gets first look at all from the terminal, and says whether it has dealt with it.
    fn intercept(&mut self, out: &mut Writer, received: &Received) -> bool {
        match (self.state, received) {
            (State::Commands, _) | (_, Received::Transmit | Received::Doubtful) => return false,
            (State::Printing { .. }, _) => {}
            (State::AwaitingMessageMode, Received::Message(_)) => self.print_from_memory(out),
            (State::AwaitingMessageMode, Received::Key(_)) => {
                self.state = State::Commands;
                out.line("Not printed.");
                out.text(PROMPT);
                return false;
            }
            // The operator's own message starts at the cursor, wherever that is.
            (State::Editing { .. }, Received::Message(_)) => {
                out.control(&[VT, NAK]);
                self.state = State::ReadingBack;
            }
            (State::ReadingBack, Received::Message(screen)) => self.save(out, screen),
            (_, Received::Key(ESC)) => self.finish(out, "The memo is as it was."),
            (State::Editing { is_advised: false }, Received::Key(_)) => {
                memo::advise(out, "Keys go to the host until you press CHAR/MESSAGE (F3).");
                self.state = State::Editing { is_advised: true };
            }
            (State::ReadingBack, _) => {
                out.control(&[ACK]);
                self.state = State::Editing { is_advised: false };
            }
            (_, Received::Garbled) => return false,
            (State::Editing { .. }, Received::Key(_)) => {}
        }
        true
    }

    fn take_line(&mut self, out: &mut Writer, line: &str, mode: Mode) {
        out.line("");
        if out.has_rolled() {
            out.clear();
            out.text(PROMPT);
            out.line(line);
        }
        self.obey(out, line.trim(), mode);
        if self.state == State::Commands {
            out.text(PROMPT);
        }
    }

    fn follow_printing(&mut self, io: &Io, out: &mut Writer) {
        let State::Printing { until } = self.state else { return };
        let until = until.unwrap_or_else(|| io.after(self.printing_time()) + PRINT_MARGIN);
        self.state = State::Printing { until: Some(until) };
        if until <= io.now() {
            self.finish(out, &format!("Printed.\n{BACK_TO_CHARACTERS}"));
        }
    }
}
