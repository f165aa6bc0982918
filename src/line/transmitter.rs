//! Sends data and signals in order, each when the line is ready for it.

use std::collections::VecDeque;
use std::io;
use std::time::Duration;

use super::LineOptions;
use super::device::{Device, Signal, Wiring};
use crate::terminal::{LineFormat, Time, Timing};

/// The most data that is encoded ahead of being written.
const CHUNK: usize = 4096;

/// The most that may wait for a far end that asks questions and reads no answers.
const OUTBOX_LIMIT: usize = 64 * 1024;

/// Allowed beyond a character's time for a USB adapter to empty, before a signal changes.
const SETTLING: Duration = Duration::from_millis(4);

/// Allowed for a modem to turn the line round, where its CTS cannot be seen in time.
const TURNAROUND: Duration = Duration::from_millis(250);

/// Allowed beyond two characters' time for the next character to come, before the last is padded.
const PADDING_DELAY: Duration = Duration::from_millis(50);

#[derive(Debug)]
enum Step {
    Data(Vec<u8>),
    /// A signal, and how long it lasts at the least.
    Signal(Signal, Duration),
}

impl Step {
    /// The system begins a break by waiting for the port to empty, which could take for ever.
    fn needs_cts(&self) -> bool {
        matches!(self, Self::Data(_) | Self::Signal(Signal::Break(true), _))
    }
}

/// The state of RTS on a half-duplex modem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Keying {
    Unused,
    Off,
    AwaitingCts { since: Time },
    On,
}

/// What came of trying to take a step.
enum Progress {
    Made,
    NotBefore(Time),
    /// There is nothing to do, or it is for the far end to move.
    None,
}

pub(super) struct Transmitter {
    steps: VecDeque<Step>,
    /// The bytes of data in `steps`.
    queued: usize,
    /// Encoded, and next to be written.
    outbox: Vec<u8>,
    /// How many bytes of data it has been given, and how many of those it has thrown away.
    accepted: usize,
    discarded: usize,
    keying: Keying,
    /// Whether there is flow control on a local port. A server sees to its own.
    obeys_cts: bool,
    /// Since when flow control has held up the next step.
    held_since: Option<Time>,
    character_time: Duration,
    /// When a real port will have finished with all that it has been given.
    busy_until: Time,
    last_advance: Time,
    last_progress: Time,
    deadline: Option<Time>,
}

impl Transmitter {
    pub(super) fn new(now: Time, options: &LineOptions, device: &mut dyn Device) -> Self {
        let timing = Timing::Asynchronous { stop_bits: options.stop_bits() };
        let is_keyed = options.keys_modem() && device.wiring() != Wiring::None;
        let mut outbox = Vec::new();
        device.greet(&mut outbox);
        Self {
            steps: VecDeque::new(),
            queued: 0,
            outbox,
            accepted: 0,
            discarded: 0,
            keying: if is_keyed { Keying::Off } else { Keying::Unused },
            obeys_cts: options.has_flow_control() && device.wiring() == Wiring::Local,
            held_since: None,
            character_time: LineFormat { timing, ..options.format }.character_time(),
            busy_until: now,
            last_advance: now,
            last_progress: now,
            deadline: None,
        }
    }

    pub(super) fn queue_data(&mut self, data: &[u8]) {
        self.queued += data.len();
        self.accepted += data.len();
        for chunk in data.chunks(CHUNK) {
            match self.steps.back_mut() {
                Some(Step::Data(last)) if last.len() + chunk.len() <= CHUNK => last.extend(chunk),
                _ => self.steps.push_back(Step::Data(chunk.to_vec())),
            }
        }
    }

    pub(super) fn queue_signal(&mut self, signal: Signal, hold: Duration) {
        self.steps.push_back(Step::Signal(signal, hold));
    }

    /// Sends a protocol's answers ahead of queued data, unless too many wait already.
    pub(super) fn queue_answers(&mut self, answers: &[u8]) {
        if self.outbox.len() < OUTBOX_LIMIT {
            self.outbox.extend_from_slice(answers);
        }
    }

    /// Forgets the data that has not been written. Signals are still given, but for a break that
    /// flow control holds up.
    pub(super) fn discard_data(&mut self) {
        self.discarded += self.data_among(self.backlog());
        self.steps.retain(|step| matches!(step, Step::Signal(..)));
        self.queued = 0;
        self.outbox.clear();
        if self.held_since.take().is_some() {
            self.steps.retain(|step| !step.needs_cts());
        }
        if matches!(self.keying, Keying::AwaitingCts { .. }) {
            self.keying = Keying::On;
        }
    }

    /// Forgets everything, for a line that has broken.
    pub(super) fn abandon(&mut self) {
        self.discard_data();
        self.steps.clear();
        self.deadline = None;
    }

    /// How many of the last `bytes` were data, as against a protocol's own, at the most.
    pub(super) fn data_among(&self, bytes: usize) -> usize {
        bytes.min(self.accepted - self.discarded)
    }

    /// How much data has been thrown away since this was last asked.
    pub(super) fn take_discarded(&mut self) -> usize {
        self.accepted -= self.discarded;
        std::mem::take(&mut self.discarded)
    }

    pub(super) fn character_time(&self) -> Duration {
        self.character_time
    }

    pub(super) fn backlog(&self) -> usize {
        self.queued + self.outbox.len()
    }

    /// How many bytes a real port should still have had to send, at the last [`Self::advance`].
    pub(super) fn reckoned_unsent(&self) -> usize {
        let ahead = (self.busy_until - self.last_advance).saturating_sub(SETTLING);
        ahead.div_duration_f64(self.character_time) as usize
    }

    pub(super) fn is_finished(&self) -> bool {
        self.steps.is_empty() && self.outbox.is_empty()
    }

    pub(super) fn awaits_room(&self) -> bool {
        !self.outbox.is_empty()
    }

    pub(super) fn awaits_cts_since(&self) -> Option<Time> {
        match self.keying {
            Keying::AwaitingCts { since } => Some(since),
            _ => self.held_since,
        }
    }

    /// Since when the far end has been holding things up, if it is.
    pub(super) fn stuck_since(&self) -> Option<Time> {
        (!self.is_finished() && self.deadline.is_none()).then_some(self.last_progress)
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        self.deadline
    }

    /// Does all that can be done now.
    pub(super) fn advance(&mut self, now: Time, device: &mut dyn Device) -> io::Result<()> {
        self.last_advance = now;
        self.deadline = None;
        loop {
            if device.handle().write_some(&mut self.outbox)? > 0 {
                self.last_progress = now;
            }
            if self.awaits_room() {
                return Ok(());
            }
            match self.step(now, device) {
                Progress::Made => self.last_progress = now,
                Progress::NotBefore(due) => {
                    self.deadline = Some(due);
                    return Ok(());
                }
                Progress::None => return Ok(()),
            }
        }
    }

    fn step(&mut self, now: Time, device: &mut dyn Device) -> Progress {
        // The driver stops at once. Holding back here too keeps what waits where it can be counted.
        let is_held = self.obeys_cts
            && self.steps.front().is_some_and(Step::needs_cts)
            && device.modem_lines().is_some_and(|lines| !lines.clear_to_send);
        self.held_since = is_held.then(|| self.held_since.unwrap_or(now));
        match self.steps.front() {
            _ if is_held => Progress::None,
            // The port is not yet at its rate, or the host not yet listening.
            Some(Step::Data(_) | Step::Signal(Signal::Break(_), _)) if device.awaits_answer() => {
                Progress::None
            }
            Some(Step::Data(_)) => self.send_data(now, device),
            Some(&Step::Signal(signal, hold)) => {
                let progress = self.signal_when_quiet(now, device, signal);
                if matches!(progress, Progress::Made) {
                    self.steps.pop_front();
                    self.busy_until = now + hold;
                }
                progress
            }
            None if self.keying == Keying::On => {
                let progress = self.signal_when_quiet(now, device, Signal::Rts(false));
                if matches!(progress, Progress::Made) {
                    self.keying = Keying::Off;
                }
                progress
            }
            None if device.owes_padding() => {
                let due = self.last_progress + self.character_time * 2 + PADDING_DELAY;
                if now < due {
                    return Progress::NotBefore(due);
                }
                device.pad(&mut self.outbox);
                Progress::Made
            }
            None => Progress::None,
        }
    }

    fn send_data(&mut self, now: Time, device: &mut dyn Device) -> Progress {
        match self.keying {
            Keying::Off => {
                device.signal(Signal::Rts(true), &mut self.outbox);
                self.keying = Keying::AwaitingCts { since: now };
                return Progress::Made;
            }
            Keying::AwaitingCts { since } => match device.modem_lines() {
                Some(lines) if !lines.clear_to_send => return Progress::None,
                None if now < since + TURNAROUND => return Progress::NotBefore(since + TURNAROUND),
                _ => self.keying = Keying::On,
            },
            Keying::Unused | Keying::On => {}
        }
        if device.is_suspended() {
            return Progress::None;
        }
        if let Some(Step::Data(data)) = self.steps.pop_front() {
            self.queued -= data.len();
            device.encode(&data, &mut self.outbox);
            self.note_sent(now, data.len());
        }
        Progress::Made
    }

    /// Reckons when a port will fall quiet, since asking it means waiting for it.
    fn note_sent(&mut self, now: Time, count: usize) {
        let tail = self.character_time + SETTLING;
        let ahead = (self.busy_until - now).saturating_sub(tail);
        let span = self.character_time.saturating_mul(u32::try_from(count).unwrap_or(u32::MAX));
        self.busy_until = now + ahead + span + tail;
    }

    fn signal_when_quiet(
        &mut self,
        now: Time,
        device: &mut dyn Device,
        signal: Signal,
    ) -> Progress {
        if device.wiring() != Wiring::None && now < self.busy_until {
            return Progress::NotBefore(self.busy_until);
        }
        // After a hold the port is behind the reckoning.
        if self.obeys_cts && signal == Signal::Break(true) && device.unsent() > 0 {
            return Progress::NotBefore(now + self.character_time + SETTLING);
        }
        device.signal(signal, &mut self.outbox);
        Progress::Made
    }
}
