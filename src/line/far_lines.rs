//! The lines behind `via:`, `run:` and `app:`. They carry out orders, and bring news.

use std::collections::BTreeMap;
use std::time::Duration;

use super::restarts::Restarts;
use super::switches::{RUN_CASE, TERMINAL_TYPE, VIA_BAUD, VIA_CARRIER, VIA_DELAY, VIA_ECHO};
use super::switches::{VIA_CODE_PAGE, VIA_LINE_END, VIA_PARITY, VIA_SHARED};
use super::{Address, Line, LineOptions, LineStatus, Tap};
use crate::engine::{Incoming, Pacer, parity};
use crate::host::Host;
use crate::host::application::{FarLineId, News, Order};
use crate::host::teletype::{FarEnd, Policy};
use crate::platform::{Discipline, Handle, PLAIN_END, Ready, Waits, is_bare_shell, is_momentary};
use crate::protocol::ibm3270::CodePage;
use crate::terminal::{Code, LineFormat, Parity, Settings, Station, Time, Timing, earliest};

const BREAK_LENGTH: Duration = Duration::from_millis(250);

/// Up to this rate a character has two stop bits, as a Model 33 needs.
const TELETYPE_RATE: u32 = 110;

/// What stands for a character with bad parity.
const DAMAGED: u8 = b'?';

/// Codes that are overdue by more than this are not made up for, so a stall brings no burst.
const MOST_OVERDUE: Duration = Duration::from_millis(20);

/// With this much waiting for a far end to read it, no more is sent.
const MOST_UNSENT: usize = 1024 * 1024;

/// All that a pipe holds.
const ERRORS_READ: usize = 64 * 1024;

/// A program that fails this soon after its first output was only saying why it cannot start.
const STARTING_TIME: Duration = Duration::from_millis(150);

pub(crate) struct FarLines {
    address: Address,
    options: LineOptions,
    /// How long each code is given. A socket could take them faster, but its host may not.
    character_time: Duration,
    lines: BTreeMap<FarLineId, FarLine>,
    is_shared: bool,
    restarts: Restarts,
    /// What has happened to the lines, for their owner.
    reports: Vec<String>,
    /// Whether visitors see the pages, which must then name no address, port or path.
    pub(crate) is_public: bool,
}

struct FarLine {
    line: Line,
    sending: Pacer<()>,
    /// The status that the application has been told of.
    told: Option<LineStatus>,
    first_output: FirstOutput,
    /// A program's standard error, until it closes. It outlasts the program, for its last words.
    errors: Option<Handle>,
}

/// A program's first output is kept from visitors until it is known not to be its excuse.
enum FirstOutput {
    Awaited,
    Held { until: Time, bytes: Vec<u8> },
    Passed,
}

impl Address {
    fn is_program(&self) -> bool {
        matches!(self, Self::Exec(_))
    }

    /// Whether it stays open between calls, to wait for the next.
    fn outlasts_calls(&self) -> bool {
        matches!(self, Self::Serial(_) | Self::Listen(_) | Self::TelnetListen(_))
    }
}

impl FarLines {
    /// The lines to a teletype host, and how to treat it. A port is opened at once. Any other
    /// line is opened when a display needs it.
    pub(crate) fn to_host(address: Address, settings: &Settings, now: Time) -> (Self, Policy) {
        let is_shell = matches!(&address, Address::Exec(command) if is_bare_shell(command));
        let is_single = address.outlasts_calls() || !address.is_byte_stream();
        let mut this = Self::new(address, settings);
        this.is_shared = is_single || settings.get(&VIA_SHARED);
        this.character_time = this.options.format.character_time();
        if this.address.outlasts_calls() {
            this.dial(now, FarLineId::default(), this.options);
        }
        let policy = Policy {
            far_end: FarEnd::Host,
            character_time: this.character_time,
            line_end: settings.get(&VIA_LINE_END),
            line_delay: settings.get(&VIA_DELAY),
            echo: settings.get(&VIA_ECHO),
            carries_break: !matches!(this.address, Address::Tcp(_) | Address::Listen(_)),
            is_shared: this.is_shared,
            wants_small_letters: settings.get(&RUN_CASE).folds(is_shell),
            hangs_up_terminal: false,
        };
        (this, policy)
    }

    /// The same for a copy of a program behind each display.
    pub(crate) fn to_program(command: &str, settings: &Settings) -> (Self, Policy) {
        let mut this = Self::new(Address::Exec(command.to_owned()), settings);
        this.options.format.code = Code::Ascii(Parity::None);
        this.options.discipline = Discipline::Raw;
        let wants_small_letters = settings.get(&RUN_CASE).folds(is_bare_shell(command));
        (this, Policy { wants_small_letters, ..Policy::PROGRAM })
    }

    /// The line to one copy of a program, on pipes, that serves every display.
    pub(crate) fn to_application(command: &str, settings: &Settings) -> Self {
        let mut this = Self::to_program(command, settings).0;
        this.options.discipline = Discipline::Pipes;
        this.is_shared = true;
        this
    }

    /// Takes over the program on pipes that an earlier terminal's lines had, if it is the same.
    pub(crate) fn inherit(&mut self, earlier: Self) {
        if (&earlier.address, earlier.options) != (&self.address, self.options) {
            return;
        }
        for (id, far) in earlier.lines {
            self.restarts.admit(id);
            // The clock has started again.
            let sending = Pacer::new(self.character_time);
            self.lines.insert(id, FarLine { sending, told: None, ..far });
        }
    }

    /// The lines to a 3270 host, and its code. They carry eight bits, as fast as they can.
    pub(crate) fn to_3270_host(address: Address, settings: &Settings) -> (Self, CodePage) {
        let mut this = Self::new(address, settings);
        let page = settings.get(&VIA_CODE_PAGE);
        this.options.format.code = page.line_code();
        (this, page)
    }

    fn new(address: Address, settings: &Settings) -> Self {
        let baud = settings.get(&VIA_BAUD);
        let timing = Timing::Asynchronous { stop_bits: if baud <= TELETYPE_RATE { 2 } else { 1 } };
        let format = LineFormat { baud, code: Code::Ascii(settings.get(&VIA_PARITY)), timing };
        let options = LineOptions {
            carrier: settings.get(&VIA_CARRIER),
            terminal_type: settings.get(&TERMINAL_TYPE),
            ..LineOptions::plain(format)
        };
        Self {
            address,
            options,
            character_time: Duration::ZERO,
            lines: BTreeMap::new(),
            is_shared: false,
            restarts: Restarts::default(),
            reports: Vec::new(),
            is_public: false,
        }
    }

    /// The first of the lines that are open, or trying to be. A program's own is no user's concern.
    pub(crate) fn first(&self) -> Option<&Line> {
        let first = self.lines.values().next().map(|far| &far.line);
        first.filter(|_| matches!(self.options.discipline, Discipline::Cooked { .. }))
    }

    /// Says whether a message from this display may start a program again, once it has ended.
    pub(crate) fn permit_restart(&mut self, display: Station, is_permitted: bool) {
        self.restarts.permit(self.id_for(display), is_permitted);
    }

    fn id_for(&self, display: Station) -> FarLineId {
        FarLineId(if self.is_shared { 0 } else { display.0 })
    }

    /// The line behind a display, if it has one open or is trying to.
    pub(crate) fn line_for(&self, display: Station) -> Option<&Line> {
        self.lines.get(&self.id_for(display)).map(|far| &far.line)
    }

    pub(crate) fn line_for_mut(&mut self, display: Station) -> Option<&mut Line> {
        self.lines.get_mut(&self.id_for(display)).map(|far| &mut far.line)
    }

    /// Whether a display's last entry is still being sent or answered.
    pub(crate) fn is_busy(&self, display: Station, host: &Host) -> bool {
        let id = self.id_for(display);
        host.is_busy(id) || self.lines.get(&id).is_some_and(|far| far.sending.backlog() > 0)
    }

    pub(crate) fn take_reports(&mut self) -> Vec<String> {
        std::mem::take(&mut self.reports)
    }

    pub(crate) fn watch(&self, waits: &mut Waits, host: &Host) {
        for (&id, far) in &self.lines {
            far.line.watch(waits, self.wants_input(host, id));
            if let Some(errors) = &far.errors {
                waits.read(errors);
            }
        }
    }

    pub(crate) fn deadline(&self) -> Option<Time> {
        earliest(self.lines.values().map(FarLine::deadline))
    }

    /// A port has no way to make its host wait.
    fn wants_input(&self, host: &Host, id: FarLineId) -> bool {
        !self.address.is_byte_stream() || host.has_room(id)
    }

    /// Tells the host what has happened on every line.
    pub(crate) fn receive(&mut self, now: Time, ready: &Ready, host: &mut Host, tap: &mut Tap) {
        for id in Vec::from_iter(self.lines.keys().copied()) {
            self.receive_from(id, now, ready, host, tap);
        }
    }

    /// Input is not paced, so that nothing but the page stands between an interrupt and its prompt.
    fn receive_from(
        &mut self,
        id: FarLineId,
        now: Time,
        ready: &Ready,
        host: &mut Host,
        tap: &mut Tap,
    ) {
        let wants_input = self.wants_input(host, id);
        let Self { address, options, lines, reports, is_public, .. } = self;
        let Some(FarLine { line, told, first_output, errors, .. }) = lines.get_mut(&id) else {
            return;
        };
        let is_program = address.is_program();
        let mut has_ended = false;
        line.service(now, ready, wants_input, tap, &mut |incoming| match incoming {
            Incoming::Connected => host.hear(now, id, News::Connected),
            Incoming::Data(bytes) => {
                if let Some(codes) = first_output.pass(now, decode(options, is_program, bytes)) {
                    host.hear(now, id, News::Received(&codes));
                }
            }
            Incoming::Disconnected => has_ended = true,
            Incoming::Break | Incoming::BreakEnded => {}
        });
        if let Some(source) = errors.as_ref().filter(|it| has_ended || ready.can_read(it)) {
            let mut buffer = vec![0; ERRORS_READ];
            match source.read(&mut buffer) {
                Ok(count @ 1..) => host.hear(now, id, News::StandardError(&buffer[..count])),
                Err(error) if is_momentary(&error) => {}
                Ok(0) | Err(_) => *errors = None,
            }
        }
        if let Some(codes) = first_output.release(now, has_ended) {
            if has_ended && line.why_ended() != PLAIN_END {
                reports.push(format!("{address}: {}", String::from_utf8_lossy(&codes).trim()));
            } else {
                host.hear(now, id, News::Received(&codes));
            }
        }
        let status = line.status().clone();
        if has_ended && status != LineStatus::HungUp {
            let why = line.why_ended().to_owned();
            let told_why = if *is_public && !is_program { "the line closed" } else { &why };
            host.hear(now, id, News::Ended(told_why));
            reports.push(format!("{address}: {why}"));
            *told = None;
        }
        // A call that has ended is not made again unasked.
        if has_ended && !address.outlasts_calls() {
            lines.remove(&id);
        } else if told.replace(status.clone()).as_ref() != Some(&status) {
            match &status {
                LineStatus::Open => host.hear(now, id, News::Connected),
                LineStatus::Down(why) | LineStatus::Waiting(why) => {
                    let told_why = if *is_public { "the line is down" } else { why };
                    host.hear(now, id, News::Unanswered(told_why));
                    reports.push(format!("{address}: {why}"));
                }
                LineStatus::Connecting | LineStatus::HungUp => {}
            }
        }
    }

    /// Carries out the host's orders, and sends what is due.
    pub(crate) fn transmit(&mut self, now: Time, host: &mut Host) {
        let is_program = self.address.is_program();
        for (id, order) in host.take_orders() {
            match (order, self.lines.get_mut(&id)) {
                (Order::Dial { .. }, None) if is_program && !self.restarts.admit(id) => {
                    host.hear(now, id, News::Unanswered("a visitor cannot start it again"));
                }
                (Order::Dial { rows, columns }, _) => {
                    self.dial(now, id, LineOptions { rows, columns, ..self.options });
                }
                (_, None) => {}
                (Order::Send(_), Some(far)) if far.line.backlog() >= MOST_UNSENT => {
                    host.hear(now, id, News::NotReading);
                }
                (Order::Send(codes), Some(far)) => {
                    far.sending.push_codes(now, codes);
                    far.send_due_codes(now, self.options.format.code);
                }
                (Order::Discard, Some(far)) => {
                    far.sending.clear();
                    far.line.discard_unsent();
                }
                (Order::Break, Some(far)) => far.line.send_break(now, BREAK_LENGTH),
                (Order::HangUp, Some(far)) => {
                    far.sending.clear();
                    far.line.hang_up(now);
                    if !self.address.outlasts_calls() {
                        self.lines.remove(&id);
                    }
                }
            }
        }
        self.lines.values_mut().for_each(|far| far.send_due_codes(now, self.options.format.code));
    }

    fn dial(&mut self, now: Time, id: FarLineId, options: LineOptions) {
        if let Some(far) = self.lines.get_mut(&id) {
            if let LineStatus::Down(_) = far.line.status() {
                far.line.reconnect(now);
                far.errors = far.line.standard_error().cloned();
            }
            far.told = None;
            return;
        }
        let line = Line::open(self.address.clone(), options, now);
        let errors = line.standard_error().cloned();
        // With standard error apart, no excuse can be taken for output.
        let is_guarded = self.is_public && self.address.is_program() && errors.is_none();
        let far = FarLine {
            line,
            errors,
            sending: Pacer::new(self.character_time),
            told: None,
            first_output: if is_guarded { FirstOutput::Awaited } else { FirstOutput::Passed },
        };
        self.lines.insert(id, far);
    }
}

impl FarLine {
    fn deadline(&self) -> Option<Time> {
        earliest([
            self.told.is_none().then_some(Time::START),
            self.line.deadline(),
            (self.sending.backlog() > 0).then(|| self.sending.free_at()),
            if let FirstOutput::Held { until, .. } = self.first_output {
                Some(until)
            } else {
                None
            },
        ])
    }

    fn send_due_codes(&mut self, now: Time, code: Code) {
        if *self.line.status() != LineStatus::Open {
            return self.sending.clear();
        }
        self.sending.idle_until(now - MOST_OVERDUE);
        let mut bytes = self.sending.take_codes_begun_by(now);
        if !bytes.is_empty() {
            bytes.iter_mut().for_each(|byte| *byte = parity::add(code, *byte));
            self.line.send(now, &bytes);
        }
    }
}

impl FirstOutput {
    /// Gives the output back, unless it is to be held.
    fn pass(&mut self, now: Time, codes: Vec<u8>) -> Option<Vec<u8>> {
        match self {
            Self::Awaited => *self = Self::Held { until: now + STARTING_TIME, bytes: codes },
            Self::Held { bytes, .. } => bytes.extend(codes),
            Self::Passed => return Some(codes),
        }
        None
    }

    /// Gives what was held, once its time is up or the program has ended.
    fn release(&mut self, now: Time, has_ended: bool) -> Option<Vec<u8>> {
        let Self::Held { until, bytes } = self else { return None };
        let bytes = (has_ended || *until <= now).then(|| std::mem::take(bytes))?;
        *self = Self::Passed;
        Some(bytes)
    }
}

/// A program's bit 8 is part of its UTF-8, unless it has been said to be parity.
fn decode(options: &LineOptions, is_program: bool, bytes: &[u8]) -> Vec<u8> {
    let code = options.format.code;
    if is_program && code == Code::Ascii(Parity::None) {
        return bytes.to_vec();
    }
    let check =
        |&byte| if parity::is_good(code, byte) { parity::strip(code, byte) } else { DAMAGED };
    bytes.iter().map(check).collect()
}
