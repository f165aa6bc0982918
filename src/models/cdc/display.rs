//! One display and its keyboard: the lock, the alert, and its requests to the controller (3.3).

use std::time::Duration;

use super::configuration::Configuration;
use super::keys::{Action, Key};
use super::page::{HOME, Page, Protection};
use super::printer::Printer;
use super::readout::PrintKind;
use super::unit::Unit;
use super::write::{Locking, Write};
use crate::protocol::mode4::status::{self, Flag};
use crate::protocol::mode4::{COLUMNS, Code, DeviceAddress};
use crate::terminal::{Io, PictureSource, Refusal, Time};

/// A console has no steady tone, so the alarm is sounded again this often.
const ALARM_PERIOD: Duration = Duration::from_secs(1);

const LOCKED: Refusal =
    Refusal::new("The keyboard is locked until the host answers").cured_by(Key::Unlock.id());
const AWAITING_PRINTER: Refusal =
    Refusal::new("The keyboard is locked until the printer is free").cured_by(Key::Unlock.id());
const PROTECTING: Refusal =
    Refusal::new("That key does nothing in protect mode").cured_by(Key::EnableProtect.id());
const NO_FREE_CELL: Refusal =
    Refusal::new("The whole page is protected").cured_by(Key::EnableProtect.id());
const TESTING: Refusal = Refusal::new("The self-test is repeating").cured_by(Key::SelfTest.id());
const TOO_LATE_TO_TEST: Refusal =
    Refusal::new("The self-test must be the first key after power-on").cured_by(Key::Restart.id());

/// What the unit is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum UnitState {
    /// Running, with no key pressed yet.
    Untouched,
    Running,
    SelfTest,
    SwitchError(&'static str),
}

#[derive(Clone, Copy, Debug)]
struct ReadRequest {
    /// Where the send symbol was keyed.
    mark: usize,
    function_key: Option<Code>,
}

#[derive(Clone, Copy, Debug)]
struct PrintRequest {
    mark: usize,
    kind: PrintKind,
}

#[derive(Debug)]
pub(super) struct Display {
    pub(super) address: DeviceAddress,
    pub(super) page: Page,
    pub(super) last_drawn: PictureSource<Page>,
    configuration_line: String,
    state: UnitState,
    is_locked: bool,
    is_alerted: bool,
    next_alarm: Option<Time>,
    /// The host has written or alerted since the last key.
    wants_attention: bool,
    read_request: Option<ReadRequest>,
    print_request: Option<PrintRequest>,
}

/// Power, and what can be seen of it.
impl Display {
    pub(super) fn power_on(configuration: &Configuration, unit: &Unit) -> Self {
        let mut page = Page::new(&configuration.options, unit.options);
        // A wrong switch shows at home, and sounds the alarm (3.1.5).
        if unit.switch_error.is_some() {
            page.show(0, "SWITCH ERROR");
        }
        let mut display = Self {
            address: unit.display,
            page,
            last_drawn: PictureSource::UNKNOWN,
            configuration_line: configuration.power_on_line(unit),
            state: unit.switch_error.map_or(UnitState::Untouched, UnitState::SwitchError),
            is_locked: false,
            is_alerted: false,
            next_alarm: unit.switch_error.map(|_| Time::START),
            wants_attention: false,
            read_request: None,
            print_request: None,
        };
        display.show_configuration();
        display
    }

    /// Follows the diagnostic, at power-on or repeated (3.1.5). The other rows stay (inferred).
    fn show_configuration(&mut self) {
        self.page.show(self.page.size() / COLUMNS - 1, &self.configuration_line);
    }

    /// Whether the unit answers at all (inferred).
    pub(super) fn is_working(&self) -> bool {
        matches!(self.state, UnitState::Untouched | UnitState::Running)
    }

    pub(super) fn requests_read(&self) -> bool {
        self.read_request.is_some()
    }

    pub(super) fn is_locked(&self) -> bool {
        self.is_locked
    }

    pub(super) fn is_alerted(&self) -> bool {
        self.is_alerted
    }

    pub(super) fn wants_attention(&self) -> bool {
        self.wants_attention
    }

    pub(super) fn next_alarm(&self) -> Option<Time> {
        self.next_alarm
    }

    pub(super) fn sound_alarm(&mut self, io: &mut Io) {
        if self.next_alarm.is_some_and(|due| due <= io.now()) {
            io.alarm();
            self.next_alarm = self.is_alerted.then(|| io.now() + ALARM_PERIOD);
        }
    }

    fn end_alert(&mut self) {
        self.is_alerted = false;
        self.next_alarm = None;
    }
}

/// The operator's side.
impl Display {
    /// Obeys a key. Restarting takes the whole unit, so that is left to the caller.
    pub(super) fn press(&mut self, action: Action) -> Result<(), Refusal> {
        self.wants_attention = false;
        let state = self.state;
        if state == UnitState::Untouched {
            self.state = UnitState::Running;
        }
        match (state, action) {
            (_, Action::Restart) => {}
            // The lamp stays lit until something is sent (3.3.1.4.2).
            (_, Action::Silence) => self.next_alarm = None,
            (UnitState::SwitchError(cure), _) => return Err(Refusal::new(cure)),
            (UnitState::SelfTest, Action::SelfTest) => {
                self.state = UnitState::Running;
                self.show_configuration();
            }
            (UnitState::SelfTest, _) => return Err(TESTING),
            (_, Action::Unlock) => self.is_locked = false,
            _ if self.is_locked && self.is_busy() => return Err(AWAITING_PRINTER),
            _ if self.is_locked => return Err(LOCKED),
            // Only as the first key (3.3.1.3.6).
            (UnitState::Untouched, Action::SelfTest) => self.state = UnitState::SelfTest,
            (UnitState::Running, Action::SelfTest) => return Err(TOO_LATE_TO_TEST),
            (_, Action::Edit(code)) => self.edit(code)?,
            (_, Action::Clear) => self.page.clear(),
            (_, Action::FlipProtect) => {
                let protection = if self.page.is_protecting() {
                    Protection::Access
                } else {
                    Protection::Protect
                };
                self.page.set_protection(protection);
            }
            (_, Action::Send(function_key)) => {
                self.read_request = Some(ReadRequest { mark: self.mark_end(), function_key });
                self.end_alert();
            }
            (_, Action::Print(kind)) => {
                self.print_request = Some(PrintRequest { mark: self.mark_end(), kind });
            }
        }
        Ok(())
    }

    fn edit(&mut self, code: Code) -> Result<(), Refusal> {
        if self.page.forbids(code) {
            return Err(PROTECTING);
        }
        if self.page.is_protected(self.page.cursor()) {
            return Err(NO_FREE_CELL);
        }
        self.page.obey(self.page.in_character_set(code));
        Ok(())
    }

    /// Puts the send symbol under the cursor, locks the keyboard, and says where that is
    /// (3.3.1.2.6).
    fn mark_end(&mut self) -> usize {
        self.page.put(Code::SEND);
        self.is_locked = true;
        self.page.cursor()
    }
}

/// The controller's side.
impl Display {
    /// Whether it waits for a printer, and so takes no write (3.1.3).
    pub(super) fn is_busy(&self) -> bool {
        self.print_request.is_some()
    }

    pub(super) fn status(&self) -> u8 {
        status::device_word([
            (Flag::PRESENT, true),
            (Flag::READ_REQUEST, self.read_request.is_some()),
            (Flag::NOT_BUSY, !self.is_busy()),
            (Flag::PROTECT_MODE, self.page.is_protecting()),
            (Flag::KEYBOARD_LOCKED, self.is_locked),
            (Flag::PRINT_WAITING, self.is_busy()),
        ])
    }

    /// The answer to a poll, made afresh from the page each time (inferred).
    pub(super) fn read(&self) -> Option<Vec<Code>> {
        let ReadRequest { mark, function_key } = self.read_request?;
        let mut data = self.page.message(mark);
        data.extend(function_key.into_iter().chain([Code::SEND]));
        Some(data)
    }

    /// The same as text, with a line for each row.
    pub(super) fn entry(&self) -> String {
        let mut codes = self.read().unwrap_or_default();
        if self.page.is_protecting() {
            // Free cells above a form's first field would only push its values off the line.
            codes.drain(..codes.iter().take_while(|&&code| code == Code::BLANK).count());
        }
        let rows =
            codes.split(|&code| code == Code::NEW_LINE).flat_map(|line| line.chunks(COLUMNS));
        let text = |row: &[Code]| String::from_iter(row.iter().filter_map(|code| code.character()));
        Vec::from_iter(rows.map(text)).join("\n")
    }

    pub(super) fn alert(&mut self, now: Time) {
        self.is_alerted = true;
        self.wants_attention = true;
        self.next_alarm = Some(now);
    }

    pub(super) fn store(&mut self, write: &Write<'_>) {
        write.store(&mut self.page);
        self.wants_attention = true;
    }

    /// Stores a diagnostic write, and gives the answer to it (3.8.2.3.7).
    pub(super) fn echo(&mut self, write: &Write<'_>) -> Vec<Code> {
        // The answer is exact even if the write fills the page, and its first row scrolls off.
        let mut unscrolled = self.page.without_scrolling();
        write.store(&mut unscrolled);
        self.store(write);
        self.end_alert();
        let mut data = unscrolled.echo(write.after_new_line());
        data.push(Code::SEND);
        data
    }

    /// Does what follows from a good write, once it is stored (3.8.2.3.4).
    pub(super) fn conclude(&mut self, write: &Write<'_>) {
        self.read_request = None;
        match write.locking() {
            Locking::Leave => {}
            Locking::Lock => self.is_locked = true,
            Locking::Prompt | Locking::Release => self.release(),
        }
        if write.is_for_printer() {
            self.print_request = Some(PrintRequest { mark: HOME, kind: PrintKind::Codes });
            self.is_locked = true;
        }
    }

    /// Does the one thing that follows from a bad write (3.8.2.3.4).
    pub(super) fn conclude_damaged(&mut self, write: &Write<'_>) {
        if write.locking() == Locking::Release {
            self.release();
        }
    }

    fn release(&mut self) {
        self.is_locked = false;
        self.page.end_host_access();
    }

    /// Hands over what it was waiting to print.
    pub(super) fn take_printout(&mut self) -> Option<Vec<Code>> {
        let PrintRequest { mark, kind } = self.print_request.take()?;
        self.is_locked = false;
        Some(self.page.printout(kind, mark))
    }

    /// Shows that its page was not printed, or not all of it (3.1.1), and says why.
    pub(super) fn fail_print(&mut self, io: &mut Io, printer: Option<&Printer>) {
        let why = match printer {
            Some(it) if it.controls().has_power => format!("printer {} is not ready", it.address),
            Some(it) => format!("printer {} is switched off", it.address),
            None => "it reaches no printer with a higher address".to_owned(),
        };
        io.warn(format_args!("Display {} cannot print: {why}", self.address));
        self.print_request = None;
        self.is_locked = false;
        self.page.put(Code::ERROR);
    }
}
