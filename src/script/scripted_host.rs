//! The far end of a simulated line, where the script is the host.

use std::collections::VecDeque;
use std::mem;

use super::step::{HostStep, LineExpectation, Verdict};
use crate::engine::{Incoming, Input, LineEnd, Outgoing, parity};
use crate::protocol::mode4;
use crate::run::Recorded;
use crate::terminal::{Code, ascii, notation};

/// How much of what was sent a failure shows, beyond the length that was expected.
const CONTEXT: usize = 40;

const EBCDIC_PAD: u8 = 0xFF;

/// What the terminal has sent, and no step has matched yet.
pub(super) struct ScriptedHost {
    code: Code,
    bytes: VecDeque<u8>,
    breaks: usize,
    hangups: usize,
    /// The script's last step as the host was to hang up.
    has_hung_up: bool,
    /// The last match was a frame, whose pads are still to be skipped.
    is_after_frame: bool,
    /// The first of those pads is a SYN. Any later SYN starts the next frame.
    is_syn_pad_due: bool,
    /// In a recording, the line's coming and going are steps of their own.
    is_replay: bool,
}

impl ScriptedHost {
    pub(super) fn new(code: Code, is_replay: bool) -> Self {
        let bytes = VecDeque::new();
        Self {
            code,
            bytes,
            breaks: 0,
            hangups: 0,
            has_hung_up: false,
            is_after_frame: false,
            is_syn_pad_due: false,
            is_replay,
        }
    }

    pub(super) fn play(&mut self, step: &HostStep, recorded: &mut Recorded) {
        // A host that has hung up calls again by sending.
        let had_hung_up = mem::replace(&mut self.has_hung_up, matches!(step, HostStep::HangUp));
        if had_hung_up && !self.is_replay && matches!(step, HostStep::Send(_)) {
            recorded.accept(Incoming::Connected);
        }
        let incoming = match step {
            HostStep::Connect => Incoming::Connected,
            HostStep::HangUp => Incoming::Disconnected,
            _ if !self.is_replay && !had_hung_up && !recorded.paced().is_connected() => return,
            HostStep::Send(bytes) => Incoming::Data(bytes),
            HostStep::Break => Incoming::Break,
            HostStep::BreakEnd => Incoming::BreakEnded,
        };
        if !self.is_replay {
            _ = recorded.handle(Input::StartBit);
        }
        recorded.accept(incoming);
    }

    pub(super) fn listen(&mut self, recorded: &mut Recorded) {
        for outgoing in recorded.take_outgoing() {
            match outgoing {
                Outgoing::Data(bytes) => self.bytes.extend(bytes),
                Outgoing::Break(_) => self.breaks += 1,
                Outgoing::HangUp => self.hangups += 1,
                Outgoing::Dial if self.is_replay => {}
                Outgoing::Dial => recorded.accept(Incoming::Connected),
            }
        }
        self.skip_pads();
    }

    fn pad(&self) -> u8 {
        match self.code {
            Code::Ascii(_) => parity::add(self.code, ascii::DEL),
            Code::Ebcdic(_) => EBCDIC_PAD,
        }
    }

    fn syn(&self) -> u8 {
        match self.code {
            Code::Ascii(_) => parity::add(self.code, ascii::SYN),
            Code::Ebcdic(page) => page[usize::from(ascii::SYN)],
        }
    }

    fn skip_pads(&mut self) {
        while self.is_after_frame
            && let Some(&next) = self.bytes.front()
        {
            let is_syn_pad = mem::take(&mut self.is_syn_pad_due) && next == self.syn();
            self.is_after_frame = is_syn_pad || next == self.pad();
            if self.is_after_frame {
                self.bytes.pop_front();
            }
        }
    }

    /// Judges an expectation, and uses up what it matches. Silence holds so far, or has failed.
    pub(super) fn judge(&mut self, expectation: &LineExpectation) -> Verdict {
        match expectation {
            LineExpectation::Sent(codes) => self.take(0, codes),
            LineExpectation::Frame(codes) => {
                let fill = [self.syn(), self.pad()];
                let count_fill = |bytes: &mut dyn Iterator<Item = u8>| {
                    bytes.take_while(|byte| fill.contains(byte)).count()
                };
                let own = count_fill(&mut codes.iter().map(|&code| parity::add(self.code, code)));
                let skipped = count_fill(&mut self.bytes.iter().copied()).saturating_sub(own);
                let verdict = self.take(skipped, codes);
                if verdict == Verdict::Holds {
                    self.is_after_frame = true;
                    self.is_syn_pad_due = mode4::pad_after(codes) == ascii::SYN;
                    self.skip_pads();
                }
                verdict
            }
            LineExpectation::Silence(_) if self.bytes.is_empty() => Verdict::Holds,
            LineExpectation::Silence(_) => Verdict::Never,
            LineExpectation::Break => take_one(&mut self.breaks),
            LineExpectation::HangUp => take_one(&mut self.hangups),
        }
    }

    fn take(&mut self, skipped: usize, codes: &[u8]) -> Verdict {
        let mut pairs = self.bytes.iter().skip(skipped).zip(codes);
        if pairs.any(|(&byte, &code)| byte != parity::add(self.code, code)) {
            Verdict::Never
        } else if self.bytes.len() < skipped + codes.len() {
            Verdict::NotYet
        } else {
            self.bytes.drain(..skipped + codes.len());
            Verdict::Holds
        }
    }

    /// What was expected, and what was found.
    pub(super) fn describe(&self, expectation: &LineExpectation) -> (String, String) {
        let spell = |codes: &[u8]| format!("\"{}\"", notation::line_codes(self.code, codes));
        let (expected, length) = match expectation {
            LineExpectation::Sent(codes) => (format!("sent {}", spell(codes)), codes.len()),
            LineExpectation::Frame(codes) => (format!("frame {}", spell(codes)), codes.len()),
            LineExpectation::Silence(_) => ("silence".to_owned(), 0),
            LineExpectation::Break => return ("a break".into(), "none".into()),
            LineExpectation::HangUp => return ("a hang-up".into(), "none".into()),
        };
        let sent = self.bytes.iter().take(length + CONTEXT);
        let sent: Vec<u8> = sent.map(|&byte| parity::strip(self.code, byte)).collect();
        (
            expected,
            if sent.is_empty() { "nothing sent".into() } else { format!("sent {}", spell(&sent)) },
        )
    }
}

fn take_one(count: &mut usize) -> Verdict {
    let verdict = Verdict::from(*count > 0);
    *count = count.saturating_sub(1);
    verdict
}
