//! The calls of every display, and who has the line if there is only one.

use std::cell::{RefCell, RefMut};
use std::collections::BTreeMap;
use std::rc::Rc;

use super::call::{Call, News, Order, State};
use super::options::CallOptions;
use crate::terminal::{Interrupt, Programs, Station, TeletypeCall, Time, earliest};

/// The name of a line that the displays share. Any other has its display's.
const SHARED_LINE: Station = Station(0);

/// Clones share the calls: the terminal's host holds one, and the far lines another.
#[derive(Clone)]
pub(crate) struct Calls(Rc<RefCell<Shared>>);

struct Shared {
    options: CallOptions,
    calls: BTreeMap<Station, Call>,
    /// The display that has the shared line.
    holder: Station,
    /// No call is made for a terminal that is not there.
    is_terminal_on_line: bool,
    /// The displays whose calls the far end has just ended.
    just_ended: Vec<Station>,
}

impl Shared {
    fn call(&mut self, display: Station) -> &mut Call {
        self.calls.entry(display).or_insert_with(|| Call::new(self.options))
    }

    fn call_on(&mut self, line: Station) -> &mut Call {
        self.call(if self.options.is_shared { self.holder } else { line })
    }

    /// The line that carries out a display's order, if it may have one.
    fn route(&mut self, display: Station, order: &Order) -> Option<Station> {
        if !self.options.is_shared {
            return Some(display);
        }
        if display != self.holder && matches!(order, Order::Dial { .. }) {
            let holder = self.holder;
            if self.call(holder).state == (State::Up { is_used: true }) {
                let notice = "Another display has the line, until it sends /HANGUP";
                self.call(display).stop(State::Idle, notice);
            } else {
                self.call(holder).stop(State::Idle, "Another display has taken the line");
                self.holder = display;
            }
        }
        (display == self.holder).then_some(SHARED_LINE)
    }
}

/// The far lines' side.
impl Calls {
    pub(crate) fn new(options: CallOptions) -> Self {
        let (calls, holder) = (BTreeMap::new(), Station::default());
        let shared =
            Shared { options, calls, holder, is_terminal_on_line: false, just_ended: Vec::new() };
        Self(Rc::new(RefCell::new(shared)))
    }

    pub(crate) fn hear(&self, now: Time, line: Station, news: News<'_>) {
        let mut shared = self.0.borrow_mut();
        if let News::Ended(_) = news {
            let display = if shared.options.is_shared { shared.holder } else { line };
            shared.just_ended.push(display);
        }
        shared.call_on(line).hear(now, news);
    }

    pub(crate) fn take_just_ended(&self) -> Vec<Station> {
        std::mem::take(&mut self.0.borrow_mut().just_ended)
    }

    /// Whether the operator is near enough to the end of the output for more to be read.
    pub(crate) fn has_room(&self, line: Station) -> bool {
        self.0.borrow_mut().call_on(line).transcript.has_room()
    }

    pub(crate) fn deadline(&self) -> Option<Time> {
        earliest(self.0.borrow().calls.values().map(Call::deadline))
    }

    /// Does what is due, and says what each line is to do.
    pub(crate) fn advance(&self, now: Time) -> Vec<(Station, Order)> {
        let mut shared = self.0.borrow_mut();
        let mut orders = Vec::new();
        for (&display, call) in &mut shared.calls {
            orders.extend(call.advance(now).into_iter().map(|order| (display, order)));
        }
        let route = |(display, order)| Some((shared.route(display, &order)?, order));
        orders.into_iter().filter_map(route).collect()
    }
}

/// The side of the terminal's line.
impl Calls {
    pub(super) fn set_terminal_on_line(&self, is_on_line: bool) {
        let mut shared = self.0.borrow_mut();
        shared.is_terminal_on_line = is_on_line;
        if !is_on_line {
            shared.calls.values_mut().for_each(Call::abandon);
        }
    }

    /// Whether the host has ended the last call, and its operator has seen why.
    pub(super) fn are_over(&self) -> bool {
        let shared = self.0.borrow();
        let states = || shared.calls.values().map(|call| call.state);
        let over = State::Ended { is_shown: true };
        states().any(|state| state == over) && states().all(|it| it == over || it == State::Idle)
    }
}

impl Programs for Calls {
    fn start(&mut self, display: Station, rows: usize, columns: usize) {
        let mut shared = self.0.borrow_mut();
        let is_holder = !shared.options.is_shared || display == shared.holder;
        let is_on_line = shared.is_terminal_on_line;
        let call = shared.call(display);
        call.set_page(rows, columns);
        match (is_on_line, is_holder) {
            (true, true) => call.start(),
            (true, false) => call.stop(State::Idle, "A message from here asks for the line"),
            (false, _) => call.state = State::Abandoned,
        }
    }

    fn send_line(&mut self, display: Station, line: &str) {
        self.0.borrow_mut().call(display).send_line(line);
    }

    fn interrupt(&mut self, display: Station) {
        self.0.borrow_mut().call(display).interrupt(Interrupt::Break, 0);
    }

    fn take_output(&mut self, display: Station, most: usize) -> Vec<u8> {
        self.0.borrow_mut().call(display).transcript.take(most)
    }

    fn ending(&self, _display: Station) -> Option<String> {
        None
    }

    fn has_just_ended(&self, display: Station) -> bool {
        self.0.borrow().just_ended.contains(&display)
    }

    fn wants_small_letters(&self) -> bool {
        self.0.borrow().options.wants_small_letters
    }

    fn call(&self, display: Station) -> Option<RefMut<'_, dyn TeletypeCall>> {
        Some(RefMut::map(self.0.borrow_mut(), |it| -> &mut dyn TeletypeCall { it.call(display) }))
    }
}
