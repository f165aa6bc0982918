//! All the consoles at one terminal, and which of them has each display's keyboard.

use std::mem;
use std::rc::Rc;

use super::console::{Console, ConsoleEvent};
use super::seat::{Seat, SeatId};
use super::sharing::{Caller, Share};
use super::state::Request;
use crate::config::Keymap;
use crate::platform::{Ready, Termination, Waits};
use crate::run::{Access, Controls, Exit, Operation, Runtime};
use crate::terminal::{Station, Time};

#[derive(Default)]
pub(crate) struct Seats {
    /// In the order that they came to their displays. The first at each has its keyboard.
    pub(super) seats: Vec<Seat>,
    pub(crate) share: Option<Share>,
    keymap: Option<Rc<Keymap>>,
    callers_seated: u64,
    /// The keyboards that visitors had when last looked at.
    visitors: Vec<(Station, SeatId)>,
    /// When anyone last did anything, if they have since the terminal was started.
    pub(super) last_key_at: Option<Time>,
}

impl Seats {
    /// Turns to a terminal that has just been started. Nothing stays of the last but the consoles.
    pub(super) fn begin(
        &mut self,
        own: Option<(Console, Access)>,
        keymap: Rc<Keymap>,
        runtime: &Runtime,
    ) {
        let own = own.map(|(console, access)| (console, SeatId::Own, access, Station(0)));
        let attached = mem::take(&mut self.seats).into_iter();
        let attached = attached.map(|it| (it.console, it.id, it.state.access, it.state.station));
        for (console, id, access, station) in own.into_iter().chain(attached) {
            let access = Access { is_shared: self.share.is_some(), ..access };
            self.seats.push(Seat::new(console, id, access, station, keymap.clone(), runtime));
        }
        self.keymap = Some(keymap);
        self.assign_keyboards();
        self.visitors = self.visitors_keyboards();
    }

    /// Gives up this process's own console.
    pub(crate) fn take_own(&mut self) -> Option<Console> {
        let index = self.seats.iter().position(Seat::is_own)?;
        Some(self.seats.remove(index).console)
    }

    pub(super) fn own(&mut self) -> Option<&mut Seat> {
        self.seats.iter_mut().find(|seat| seat.is_own())
    }

    /// Tells everyone but visitors, since news may name a file.
    pub(super) fn tell(&mut self, news: &str) {
        let owners = self.seats.iter_mut().filter(|seat| !seat.state.access.is_visitor);
        owners.for_each(|seat| seat.state.tell(news));
    }

    pub(super) fn watch(&self, waits: &mut Waits) {
        if let Some(share) = &self.share {
            share.watch(waits);
        }
        self.seats.iter().for_each(|seat| seat.console.watch(waits));
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        self.seats
            .iter()
            .filter_map(Seat::deadline)
            .chain(self.share.as_ref().map(Share::deadline))
            .min()
    }

    /// Takes in callers and keys. Only this process's own console can end the run.
    pub(super) fn read(&mut self, now: Time, ready: &Ready, runtime: &mut Runtime) -> Option<Exit> {
        let mut doings = Vec::new();
        for seat in &mut self.seats {
            match seat.console.read(now, ready) {
                Some(events) => doings.extend(events.into_iter().map(|it| (seat.id, Some(it)))),
                None => doings.push((seat.id, None)),
            }
            if seat.console.has_resized() {
                seat.redraw();
            }
        }
        for (id, event) in doings {
            let Some(index) = self.seats.iter().position(|seat| seat.id == id) else { continue };
            self.last_key_at = Some(now);
            if let Some(exit) = self.act(index, event, runtime) {
                return Some(exit);
            }
            self.hand_over_keyboards(runtime);
        }
        if let Some(share) = &mut self.share {
            share.keep_socket(now);
        }
        self.admit(ready, runtime);
        self.hand_over_keyboards(runtime);
        for seat in &mut self.seats {
            seat.run_macro(runtime);
            seat.state.follow_tour(runtime);
        }
        None
    }

    /// Acts on what was done at a seat. With no event, its console has hung up.
    fn act(
        &mut self,
        index: usize,
        event: Option<ConsoleEvent>,
        runtime: &mut Runtime,
    ) -> Option<Exit> {
        let seat = &mut self.seats[index];
        let station = seat.state.station;
        match event.map(|event| seat.handle(event, runtime)) {
            None if seat.is_own() => return Some(Exit::Terminated(Termination::HANG_UP)),
            None => drop(self.seats.remove(index)),
            Some(Some(Request::Quit)) if seat.is_own() => return Some(Exit::Finished),
            Some(Some(Request::Quit)) => self.seats.remove(index).console.release(),
            Some(Some(Request::StartAfresh)) => return Some(Exit::StartAfresh),
            Some(Some(Request::Tour)) => return Some(Exit::StartTour),
            Some(Some(Request::TakeKeyboard)) => self.seats[..=index].rotate_right(1),
            Some(_) if seat.state.station != station => self.seats[index..].rotate_left(1),
            Some(_) => {}
        }
        None
    }

    fn admit(&mut self, ready: &Ready, runtime: &Runtime) {
        let Some(share) = &mut self.share else { return };
        let displays = runtime.engine.terminal().station_count();
        for caller in share.answer(ready, displays, self.seats.len()) {
            self.seat(caller, runtime);
        }
    }

    pub(super) fn seat(&mut self, caller: Caller, runtime: &Runtime) {
        let Some(keymap) = self.keymap.clone() else { return };
        let Caller { console, station, is_visitor, may_quit } = caller;
        let is_free = |&at: &Station| self.seats.iter().all(|seat| seat.state.station != at);
        let station =
            station.or_else(|| runtime.engine.stations().find(is_free)).unwrap_or_default();
        let is_visitor = is_visitor || runtime.is_kiosk();
        let access = Access { is_visitor, may_quit, is_shared: true, ..Access::default() };
        self.callers_seated += 1;
        let id = SeatId::Attached(self.callers_seated);
        self.seats.push(Seat::new(console, id, access, station, keymap, runtime));
    }

    fn visitors_keyboards(&self) -> Vec<(Station, SeatId)> {
        let has_one = |seat: &&Seat| seat.state.access.is_visitor && !seat.state.access.is_watching;
        self.seats.iter().filter(has_one).map(|seat| (seat.state.station, seat.id)).collect()
    }

    /// Text that waits to be typed is dropped when its keyboard passes to or from a visitor.
    fn hand_over_keyboards(&mut self, runtime: &mut Runtime) {
        self.assign_keyboards();
        let now = self.visitors_keyboards();
        let before = mem::replace(&mut self.visitors, now.clone());
        let has_passed = |keyboard: &&_| now.contains(keyboard) != before.contains(keyboard);
        let mut controls = Controls::new(runtime, Access::default());
        for &(station, _) in before.iter().chain(&now).filter(has_passed) {
            while controls.engine.paste(station).is_some()
                && controls.perform(Operation::CancelPaste(station)).is_ok()
            {}
        }
    }

    fn assign_keyboards(&mut self) {
        for index in 0..self.seats.len() {
            let (earlier, [seat, ..]) = self.seats.split_at_mut(index) else { continue };
            let is_watching = earlier.iter().any(|it| it.state.station == seat.state.station);
            if mem::replace(&mut seat.state.access.is_watching, is_watching) != is_watching {
                // What it offers has changed.
                seat.state.dialog = None;
                seat.state.is_stale = true;
            }
        }
    }

    pub(super) fn show(&mut self, runtime: &Runtime) {
        self.seats.iter_mut().for_each(|seat| seat.state.keep_to_a_display(runtime));
        self.assign_keyboards();
        self.seats.iter_mut().for_each(|seat| seat.show(runtime));
    }
}
