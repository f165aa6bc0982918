//! The demonstration: a memo to list, edit and print. It shows what only an SDS can do, and so
//! writes to the screen itself.

use super::discipline::{Discipline, Request};
use super::memo::{self, MOST_LINES, Memo};
use super::printout::{BACK_TO_CHARACTERS, Outcome, Printout};
use super::reader::{Mode, Received};
use super::writer::Writer;
use crate::host::Protocol;
use crate::host::application::Application;
use crate::protocol::time_sharing::Equipment;
use crate::terminal::ascii::{ACK, DLE, EOT, ESC, NAK, VT};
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

/// How many lines `count` gives: enough to roll the screen.
const COUNT: usize = 40;

#[derive(Debug, PartialEq, Eq)]
enum State {
    Commands,
    /// The operator has the screen.
    Editing {
        is_advised: bool,
    },
    /// The whole screen has been asked for.
    ReadingBack,
    Printing(Printout),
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
        let mode = self.line.reader.mode();
        let out = &mut self.line.writer;
        match request {
            Request::Line(line) => self.demo.take_line(out, &line, mode),
            Request::Control(_) | Request::Function(..) => {}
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
        let printed = match &self.demo.state {
            State::Printing(printout) if self.line.is_idle() => printout.deadline(),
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
            "print" => {
                let printout = Printout::start(out, self.equipment, mode, self.memo.lines());
                self.state = State::Printing(printout);
            }
            "signs" => out.line(SIGNS),
            "count" => (1..=COUNT).for_each(|number| out.line(&format!("{number} of {COUNT}"))),
            "bye" => {
                out.line("Goodbye.");
                out.control(&[EOT]);
            }
            _ => out.line("No such command. Try help."),
        }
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
        match (&mut self.state, received) {
            (State::Printing(printout), _) => {
                let is_dealt_with = printout.intercept(out, received);
                self.report_printing(out);
                return is_dealt_with;
            }
            (State::Commands, _) | (_, Received::Transmit | Received::Doubtful) => return false,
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
        if let State::Printing(printout) = &mut self.state {
            printout.follow(io, out);
            self.report_printing(out);
        }
    }

    fn report_printing(&mut self, out: &mut Writer) {
        let State::Printing(printout) = &self.state else { return };
        match printout.outcome() {
            None => return,
            Some(Outcome::PrintedFromMemory) => {
                return self.finish(out, &format!("Printed.\n{BACK_TO_CHARACTERS}"));
            }
            Some(Outcome::PrintedAsReceived) => out.line("Printed."),
            Some(Outcome::NotPrinted(why)) => out.line(why),
        }
        self.state = State::Commands;
        out.text(PROMPT);
    }
}
