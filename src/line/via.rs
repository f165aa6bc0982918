//! The lines behind `via:`, which carry the displays' calls to a teletype host.

use std::collections::BTreeMap;
use std::time::Duration;

use super::restarts::Restarts;
use super::switches::{RUN_CASE, VIA_BAUD, VIA_CARRIER, VIA_DELAY, VIA_ECHO};
use super::switches::{TERMINAL_TYPE, VIA_LINE_END, VIA_PARITY, VIA_SHARED};
use super::{Address, Line, LineOptions, LineStatus};
use crate::engine::{Incoming, parity};
use crate::host::bridge::teletype::{CallOptions, Calls, News, Order};
use crate::platform::{Ready, Waits, is_bare_shell};
use crate::terminal::{Code, LineFormat, Settings, Station, Time, Timing, earliest};

const BREAK_LENGTH: Duration = Duration::from_millis(250);

/// Up to this rate a character has two stop bits, as a Model 33 needs.
const TELETYPE_RATE: u32 = 110;

/// What stands for a character with bad parity.
const DAMAGED: u8 = b'?';

pub(crate) struct FarLines {
    address: Address,
    options: LineOptions,
    calls: Calls,
    lines: BTreeMap<Station, FarLine>,
    /// What has happened to the lines, for whoever has no status line.
    reports: Vec<String>,
    /// Whether a page may say why a line is down, which can name a port or a program.
    pub(crate) gives_reasons: bool,
    is_shared: bool,
    restarts: Restarts,
}

struct FarLine {
    line: Line,
    /// The status that its call has been told of.
    told: Option<LineStatus>,
}

impl Address {
    /// Whether it stays open between calls, to wait for the next.
    fn outlasts_calls(&self) -> bool {
        matches!(self, Self::Serial(_) | Self::Listen(_) | Self::TelnetListen(_))
    }
}

impl FarLines {
    /// A port is opened at once. Any other line is opened when a display needs it.
    pub(crate) fn new(address: Address, settings: &Settings, now: Time) -> Self {
        let baud = settings.get(&VIA_BAUD);
        let timing = Timing::Asynchronous { stop_bits: if baud <= TELETYPE_RATE { 2 } else { 1 } };
        let format = LineFormat { baud, code: Code::Ascii(settings.get(&VIA_PARITY)), timing };
        let is_shell = matches!(&address, Address::Exec(command) if is_bare_shell(command));
        let is_single = address.outlasts_calls() || !address.is_byte_stream();
        let is_shared = is_single || settings.get(&VIA_SHARED);
        let calls = Calls::new(CallOptions {
            character_time: format.character_time(),
            line_end: settings.get(&VIA_LINE_END),
            line_delay: settings.get(&VIA_DELAY),
            echo: settings.get(&VIA_ECHO),
            carries_break: !matches!(address, Address::Tcp(_) | Address::Listen(_)),
            is_shared,
            wants_small_letters: settings.get(&RUN_CASE).folds(is_shell),
        });
        let carrier = settings.get(&VIA_CARRIER);
        let terminal_type = settings.get(&TERMINAL_TYPE);
        let options = LineOptions { carrier, terminal_type, ..LineOptions::plain(format) };
        let mut this = Self {
            address,
            options,
            calls,
            lines: BTreeMap::new(),
            reports: Vec::new(),
            gives_reasons: true,
            is_shared,
            restarts: Restarts::default(),
        };
        if this.address.outlasts_calls() {
            this.dial(now, Station::default(), options);
        }
        this
    }

    pub(crate) fn calls(&self) -> Calls {
        self.calls.clone()
    }

    pub(crate) fn permit_restart(&mut self, display: Station, is_permitted: bool) {
        let name = if self.is_shared { Station::default() } else { display };
        self.restarts.permit(name, is_permitted);
    }

    /// The first of the lines that are open, or trying to be.
    pub(crate) fn first(&self) -> Option<&Line> {
        self.lines.values().next().map(|far| &far.line)
    }

    pub(crate) fn take_reports(&mut self) -> Vec<String> {
        std::mem::take(&mut self.reports)
    }

    pub(crate) fn watch(&self, waits: &mut Waits) {
        for (&name, far) in &self.lines {
            far.line.watch(waits, self.wants_input(name));
        }
    }

    pub(crate) fn deadline(&self) -> Option<Time> {
        let deadline =
            |far: &FarLine| far.told.as_ref().map_or(Some(Time::START), |_| far.line.deadline());
        let lines = self.lines.values().map(deadline);
        earliest(lines.chain([self.calls.deadline()]))
    }

    /// Carries what is ready both ways. Returns whether any call may have news for its display.
    pub(crate) fn service(&mut self, now: Time, ready: &Ready) -> bool {
        let mut has_news = false;
        // What has come in goes first, so that an answer is not taken to have paused.
        for name in Vec::from_iter(self.lines.keys().copied()) {
            has_news |= self.receive(now, ready, name);
        }
        has_news |= self.calls.deadline().is_some_and(|due| due <= now);
        for (name, order) in self.calls.advance(now) {
            self.obey(now, name, order);
        }
        has_news
    }

    /// A port has no way to make its host wait.
    fn wants_input(&self, name: Station) -> bool {
        !self.address.is_byte_stream() || self.calls.has_room(name)
    }

    /// Input is not paced, so that nothing but the page stands between an interrupt and its prompt.
    fn receive(&mut self, now: Time, ready: &Ready, name: Station) -> bool {
        let (wants_input, code) = (self.wants_input(name), self.options.format.code);
        let Self { lines, calls, reports, address, gives_reasons, .. } = self;
        let vague = |reason| (!*gives_reasons).then_some(reason);
        let Some(FarLine { line, told }) = lines.get_mut(&name) else { return false };
        let (mut has_news, mut has_ended) = (false, false);
        let check = |&byte: &u8| {
            if parity::is_good(code, byte) { parity::strip(code, byte) } else { DAMAGED }
        };
        line.service(now, ready, wants_input, &mut |incoming| {
            has_news = true;
            match incoming {
                Incoming::Connected => calls.hear(now, name, News::Connected),
                Incoming::Data(bytes) => {
                    calls.hear(now, name, News::Received(&Vec::from_iter(bytes.iter().map(check))));
                }
                Incoming::Disconnected => has_ended = true,
                Incoming::Break | Incoming::BreakEnded => {}
            }
        });
        let status = line.status().clone();
        if has_ended && status != LineStatus::HungUp {
            let why = why_ended(address, &status);
            calls.hear(now, name, News::Ended(vague("the line closed").unwrap_or(why)));
            reports.push(format!("{address}: {why}"));
            *told = None;
        }
        // A call that has ended is not made again unasked.
        if has_ended && !address.outlasts_calls() {
            lines.remove(&name);
        } else if told.replace(status.clone()).as_ref() != Some(&status) {
            has_news = true;
            match &status {
                LineStatus::Open => calls.hear(now, name, News::Connected),
                LineStatus::Down(why) | LineStatus::Waiting(why) => {
                    calls.hear(
                        now,
                        name,
                        News::Unanswered(vague("the line is down").unwrap_or(why)),
                    );
                    reports.push(format!("{address}: {why}"));
                }
                LineStatus::Connecting | LineStatus::HungUp => {}
            }
        }
        has_news
    }

    fn obey(&mut self, now: Time, name: Station, order: Order) {
        let code = self.options.format.code;
        match (order, self.lines.get_mut(&name)) {
            (Order::Dial { rows, columns }, _) => {
                self.dial(now, name, LineOptions { rows, columns, ..self.options });
            }
            (Order::Send(codes), Some(far)) => {
                far.line.send(now, &Vec::from_iter(codes.iter().map(|&it| parity::add(code, it))));
            }
            (Order::Break, Some(far)) => far.line.send_break(now, BREAK_LENGTH),
            (Order::HangUp, Some(far)) if self.address.outlasts_calls() => far.line.hang_up(now),
            (Order::HangUp, Some(far)) => {
                far.line.hang_up(now);
                self.lines.remove(&name);
            }
            (_, None) => {}
        }
    }

    fn dial(&mut self, now: Time, name: Station, options: LineOptions) {
        let is_open =
            self.lines.get(&name).is_some_and(|far| *far.line.status() == LineStatus::Open);
        if matches!(self.address, Address::Exec(_)) && !is_open && !self.restarts.admit(name) {
            return self.calls.hear(now, name, News::Unanswered("a visitor cannot start it again"));
        }
        let open = || FarLine { line: Line::open(self.address.clone(), options, now), told: None };
        let is_new = !self.lines.contains_key(&name);
        let far = self.lines.entry(name).or_insert_with(open);
        if !is_new && matches!(far.line.status(), LineStatus::Down(_)) {
            far.line.reconnect(now);
        }
        far.told = None;
    }
}

/// The cause that a status gives, without its cure, which is for a terminal's own line.
fn why_ended<'a>(address: &Address, status: &'a LineStatus) -> &'a str {
    match (address, status) {
        (Address::Listen(_) | Address::TelnetListen(_), _) => "the host hung up",
        (_, LineStatus::Down(why) | LineStatus::Waiting(why)) => {
            why.split("; ").next().unwrap_or(why)
        }
        _ => "the line closed",
    }
}
