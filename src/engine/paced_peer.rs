//! A terminal or a host, behind the pacing and parity of its line.
//!
//! A character leaves as its turn begins, since a serial port takes the turn to send it. One that
//! arrives is handed over at once if the line was quiet, and otherwise as its turn ends.

use std::time::Duration;

use super::clock::{Clocked, catch_up};
use super::pacer::{Head, Pacer};
use super::{Incoming, LineLoad, Outgoing, parity};
use crate::terminal::{Code, Effect, Io, LineEvent, LineFormat, Pace, Peer, Time, earliest};

/// How far the far end may get ahead of the line's rate before it is made to wait.
const READ_AHEAD: usize = 4096;

/// How much a peer may have queued to send before it is given nothing more to answer.
const SEND_AHEAD: usize = 64 * 1024;

/// The most codes handed over at once, on a line with parity. Each burst is first scanned for damage, and a peer
/// may stop after any code, so a long one would be scanned many times over.
const BURST: usize = 64;

/// How long after an interrupt all that arrives is handed over at once.
const CATCH_UP: Duration = Duration::from_secs(1);

/// What takes its turn among the codes that are sent.
#[derive(Clone, Copy)]
enum Mark {
    Break(Duration),
    HangUp,
}

pub(crate) struct PacedPeer<P: ?Sized> {
    pub(crate) peer: Box<P>,
    io: Io,
    code: Code,
    receiving: Pacer<LineEvent>,
    sending: Pacer<Mark>,
    /// `Drained` is owed to the peer.
    is_draining: bool,
    pub(crate) load: LineLoad,
    /// When a real port will have sent all that it has been given.
    port_free_at: Time,
    is_connected: bool,
    catching_up_until: Option<Time>,
    /// Set whenever the peer is given anything to do.
    pub(super) has_acted: bool,
    /// For the owner to put on the line.
    pub(super) outgoing: Vec<Outgoing>,
    /// The effects that have nothing to do with the line, for the owner to carry out.
    pub(crate) effects: Vec<Effect>,
}

impl<P: Peer + ?Sized> PacedPeer<P> {
    pub(crate) fn new(peer: Box<P>, format: LineFormat, pace: Pace, now: Time) -> Self {
        let character_time = pace.of(format.character_time());
        Self {
            peer,
            io: Io::new(now, pace),
            code: format.code,
            receiving: Pacer::new(character_time),
            sending: Pacer::new(character_time),
            is_draining: false,
            load: LineLoad::default(),
            port_free_at: now,
            is_connected: false,
            catching_up_until: None,
            has_acted: false,
            outgoing: Vec::new(),
            effects: Vec::new(),
        }
    }

    /// Queues what the line has brought, to reach the peer at the line's rate.
    pub(super) fn accept(&mut self, incoming: Incoming<'_>) {
        let now = self.now();
        let code = self.code;
        // An answer shows that the port has finished, whatever was reckoned.
        self.port_free_at = self.port_free_at.min(now);
        match incoming {
            Incoming::Data(bytes) => {
                self.receiving.push_codes(self.arrival_turn(), parity::check(code, bytes));
            }
            Incoming::Break => self.receiving.push_mark(now, LineEvent::Break),
            Incoming::BreakEnded => self.receiving.push_mark(now, LineEvent::BreakEnded),
            Incoming::Connected => self.receiving.push_mark(now, LineEvent::Connected),
            Incoming::Disconnected => self.receiving.push_mark(now, LineEvent::Disconnected),
        }
    }

    /// The earliest start of the turn of a character that arrives now. A socket can bring an
    /// answer while the question's last character is still leaving, and that answer has to wait.
    fn arrival_turn(&self) -> Time {
        if self.is_draining { self.now() } else { self.now() - self.receiving.character_time() }
    }

    /// Whether a character that arrives now would follow those before it with no gap.
    pub(crate) fn is_receiving(&self) -> bool {
        !self.receiving.character_time().is_zero() && self.arrival_turn() <= self.receiving_until()
    }

    /// Gives the next character to arrive its whole turn, as if it had only begun now.
    pub(super) fn begin_receiving(&mut self) {
        if self.receiving.backlog() == 0 {
            self.receiving.idle_until(self.now());
        }
    }

    /// Stops pacing what arrives, for long enough to empty a socket of its backlog.
    pub(super) fn hurry(&mut self) {
        self.catching_up_until = Some(self.now() + CATCH_UP);
        self.receiving.set_character_time(self.now(), Duration::ZERO);
    }

    pub(crate) fn is_catching_up(&self) -> bool {
        self.catching_up_until.is_some()
    }

    pub(super) fn drain_shown(&mut self, take: impl FnOnce(&[u8])) {
        self.io.drain_shown(take);
    }

    /// When the last code queued starts to leave. A key pressed then follows it with no gap.
    pub(crate) fn next_key_at(&self) -> Time {
        self.sending
            .backlog()
            .checked_sub(1)
            .map_or(self.now(), |ahead| self.sending.free_after(ahead))
    }

    /// Does something to the peer, now.
    pub(crate) fn act<R>(&mut self, action: impl FnOnce(&mut P, &mut Io) -> R) -> R {
        self.has_acted = true;
        let result = action(&mut self.peer, &mut self.io);
        self.route_effects();
        result
    }

    pub(super) fn set_load(&mut self, load: LineLoad) {
        if self.load.is_stuck() && !load.is_stuck() {
            self.sending.idle_until(self.now());
        }
        self.load = load;
    }

    pub(crate) fn wants_input(&self) -> bool {
        self.receiving.backlog() < READ_AHEAD
    }

    /// Whether it is a teletype on a line where bit 8 means nothing.
    pub(crate) fn takes_plain_text(&self) -> bool {
        self.peer.is_teletype() && !parity::can_fail(self.code)
    }

    pub(crate) fn is_connected(&self) -> bool {
        self.is_connected
    }

    pub(crate) fn is_sending(&self) -> bool {
        self.is_draining
    }

    pub(crate) fn sending_backlog(&self) -> usize {
        self.sending.backlog()
    }

    /// When the character that is now leaving, and up to `more` of those queued, have gone.
    pub(crate) fn sending_until(&self, more: usize) -> Time {
        self.sending.free_after(more)
    }

    /// When all that has been accepted will have reached the peer.
    pub(crate) fn receiving_until(&self) -> Time {
        self.receiving.free_after(usize::MAX)
    }

    /// Finishes what the peer has begun before it is given anything new.
    pub(super) fn step(&mut self, now: Time) {
        self.io.advance(now);
        let now = self.now();
        let is_due = |deadline: Option<Time>| deadline.is_some_and(|due| due <= now);
        if is_due(self.send_due()) {
            self.send_next();
        } else if is_due(self.peer.deadline()) {
            self.has_acted = true;
            self.peer.handle_timeout(&mut self.io);
        } else if is_due(self.receive_due()) {
            // A slow operation must not lose what follows it too closely only for our haste.
            let pace = self.catching_up_until.map(|_| self.io.replace_pace(Pace::Fast));
            self.receive_next();
            if let Some(pace) = pace {
                _ = self.io.replace_pace(pace);
            }
        } else if self.catching_up_until.take_if(|until| *until <= now).is_some() {
            self.receiving.set_character_time(now, self.sending.character_time());
        }
        self.route_effects();
    }

    fn send_due(&self) -> Option<Time> {
        let port = if self.sending.backlog() == 0 { self.port_free_at } else { Time::START };
        (self.is_draining && !self.load.is_stuck()).then(|| self.sending.free_at().max(port))
    }

    fn receive_due(&self) -> Option<Time> {
        self.receiving.head_ends_at().filter(|_| self.sending.backlog() < SEND_AHEAD)
    }

    fn send_next(&mut self) {
        let (count, outgoing) = match self.sending.head() {
            None => {
                self.is_draining = false;
                return self.tell(LineEvent::Drained);
            }
            Some(Head::Codes(codes)) => {
                let bytes = codes.iter().map(|&code| parity::add(self.code, code));
                (codes.len(), Outgoing::Data(bytes.collect()))
            }
            Some(Head::Mark(Mark::Break(length))) => {
                self.sending.idle_until(self.sending.free_at() + length);
                (0, Outgoing::Break(length))
            }
            Some(Head::Mark(Mark::HangUp)) => {
                // What was still on its way here never arrives.
                self.receiving.clear();
                self.tell(LineEvent::Disconnected);
                (0, Outgoing::HangUp)
            }
        };
        self.sending.pop(count);
        let port_time =
            self.load.character_time.saturating_mul(count.try_into().unwrap_or(u32::MAX));
        self.port_free_at = self.port_free_at.max(self.now()) + port_time;
        outgoing.join(&mut self.outgoing);
    }

    fn receive_next(&mut self) {
        match self.receiving.head() {
            None => {}
            Some(Head::Codes(&[first, ..])) if parity::is_flagged(self.code, first) => {
                self.receiving.pop(1);
                self.tell(LineEvent::ParityError(parity::strip(self.code, first)));
            }
            Some(Head::Codes(codes)) => {
                let is_good = |&&code: &&u8| !parity::is_flagged(self.code, code);
                let good = match parity::can_fail(self.code) {
                    true => codes.iter().take(BURST).take_while(is_good).count(),
                    false => codes.len(),
                };
                self.has_acted = true;
                let taken = self.peer.handle_burst(&mut self.io, &codes[..good]);
                self.receiving.pop(taken);
            }
            Some(Head::Mark(event)) => {
                self.receiving.pop(0);
                self.tell(event);
            }
        }
    }

    /// Hands the peer an event, unless it repeats the state of the connection.
    fn tell(&mut self, event: LineEvent) {
        if let LineEvent::Connected | LineEvent::Disconnected = event {
            let is_connected = event == LineEvent::Connected;
            if std::mem::replace(&mut self.is_connected, is_connected) == is_connected {
                return;
            }
        }
        self.has_acted = true;
        self.peer.handle_line(&mut self.io, event);
    }

    fn route_effects(&mut self) {
        let now = self.now();
        for effect in self.io.drain_effects() {
            self.is_draining |=
                matches!(effect, Effect::Send(_) | Effect::Break(_) | Effect::HangUp);
            match effect {
                Effect::Send(codes) => self.sending.push_codes(now, codes),
                Effect::CancelSend => self.sending.drop_codes(),
                Effect::Break(length) => self.sending.push_mark(now, Mark::Break(length)),
                Effect::HangUp => self.sending.push_mark(now, Mark::HangUp),
                Effect::Dial => self.outgoing.push(Outgoing::Dial),
                other => self.effects.push(other),
            }
        }
    }
}

impl<P: Peer + ?Sized> Clocked for PacedPeer<P> {
    fn now(&self) -> Time {
        self.io.now()
    }

    fn deadline(&self) -> Option<Time> {
        earliest([
            self.send_due(),
            self.peer.deadline(),
            self.receive_due(),
            self.catching_up_until,
        ])
    }

    fn advance(&mut self, until: Time) {
        catch_up(self, until, Self::step);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::terminal::{Parity, Timing};

    const CHARACTER: Duration = Duration::from_millis(10);

    /// Notes when each event came.
    #[derive(Default)]
    struct Recorder(Vec<(u128, LineEvent)>);

    impl Peer for Recorder {
        fn handle_line(&mut self, io: &mut Io, event: LineEvent) {
            self.0.push(((io.now() - Time::START).as_millis(), event));
        }

        fn handle_timeout(&mut self, _: &mut Io) {}

        fn deadline(&self) -> Option<Time> {
            None
        }
    }

    /// An end at 100 characters a second, one second after power-on.
    fn end(pace: Pace) -> PacedPeer<Recorder> {
        let timing = Timing::Asynchronous { stop_bits: 1 };
        let format = LineFormat { baud: 1000, code: Code::Ascii(Parity::Even), timing };
        let mut end = PacedPeer::new(Box::default(), format, pace, Time::START);
        end.advance(Time::START + Duration::from_secs(1));
        end
    }

    fn events(mut end: PacedPeer<Recorder>) -> Vec<(u128, LineEvent)> {
        end.advance(Time::START + Duration::from_secs(10));
        end.peer.0
    }

    #[test]
    fn a_burst_reaches_the_peer_at_the_line_s_rate_and_before_the_close() {
        let mut end = end(Pace::Real);
        for incoming in [Incoming::Connected, Incoming::Data(b"ACB"), Incoming::Disconnected] {
            end.accept(incoming);
            end.advance(end.now());
        }
        let good = LineEvent::Received;
        let bad = LineEvent::ParityError;
        let expected = [
            (1010, good(b'A')),
            (1020, bad(b'C')),
            (1030, good(b'B')),
            (1030, LineEvent::Disconnected),
        ];
        assert_eq!(events(end)[1..], expected);
    }

    #[test]
    fn after_an_interrupt_the_backlog_comes_at_once_and_later_text_at_its_rate() {
        let mut end = end(Pace::Real);
        end.accept(Incoming::Data(&[b'A'; 500]));
        end.hurry();
        end.advance(Time::START + Duration::from_secs(3));
        end.accept(Incoming::Data(b"BB"));
        let times: Vec<_> = events(end).into_iter().map(|(time, _)| time).collect();
        assert_eq!(times, [[1000; 500].as_slice(), &[3000, 3010]].concat());
    }

    #[test]
    fn a_character_on_a_quiet_line_is_not_delayed() {
        let mut end = end(Pace::Real);
        end.accept(Incoming::Data(b"A"));
        assert_eq!(events(end), [(1000, LineEvent::Received(b'A'))]);
    }

    #[test]
    fn an_instant_answer_waits_until_the_question_has_left() {
        let mut end = end(Pace::Real);
        end.act(|_, io| io.send(*b"?"));
        end.advance(end.now());
        end.accept(Incoming::Data(b"A"));
        assert_eq!(events(end), [(1010, LineEvent::Drained), (1010, LineEvent::Received(b'A'))]);
    }

    #[test]
    fn sending_is_not_over_until_a_real_port_has_finished() {
        let mut end = end(Pace::Fast);
        end.set_load(LineLoad { character_time: CHARACTER, ..LineLoad::default() });
        end.act(|_, io| io.send([b'A'; 50]));
        assert_eq!(events(end), [(1500, LineEvent::Drained)]);
    }

    #[test]
    fn a_stuck_line_holds_what_is_sent_and_then_takes_it_at_its_rate() {
        let mut end = end(Pace::Real);
        end.set_load(LineLoad { backlog: usize::MAX, ..LineLoad::default() });
        end.act(|_, io| io.send(*b"AB"));
        end.advance(Time::START + Duration::from_secs(5));
        assert_eq!(end.outgoing, []);
        end.set_load(LineLoad::default());
        assert_eq!(events(end), [(5020, LineEvent::Drained)]);
    }
}
