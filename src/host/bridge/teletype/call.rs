//! One display's call: what it has to send goes a line at a time, each after the last's answer.

use std::collections::VecDeque;
use std::time::Duration;

use super::answer::{Answer, Question};
use super::backlog::lines;
use super::echo::SentLine;
use super::options::CallOptions;
use super::prompt::Prompt;
use super::transcript::Transcript;
use crate::terminal::ascii::ETX;
use crate::terminal::{Interrupt, TeletypeCall, Time};

/// With this many lines unsent, more are refused.
const MOST_WAITING: usize = 100_000;

/// Codes that are overdue by more than this are not made up for, so a stall brings no burst.
const MOST_OVERDUE: Duration = Duration::from_millis(20);

/// What a far line is to do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    /// Open, for a page of this size, and report even if nothing has changed.
    Dial {
        rows: usize,
        columns: usize,
    },
    Send(Vec<u8>),
    Break,
    HangUp,
}

/// What has happened on a far line. A reason has no full stop.
#[derive(Clone, Copy, Debug)]
pub(crate) enum News<'a> {
    Connected,
    Received(&'a [u8]),
    /// There is no call yet, for this reason. One may still come.
    Unanswered(&'a str),
    /// The call is over, for this reason.
    Ended(&'a str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    /// There is no call. The operator's next message makes one.
    Idle,
    /// The same, since the host has hung up.
    Ended {
        is_shown: bool,
    },
    /// The same, since the terminal has.
    Abandoned,
    Calling,
    Up {
        is_used: bool,
    },
}

enum Typing {
    Line { text: String, is_pasted: bool },
    Keys(Vec<u8>),
    Interrupt(Interrupt),
}

pub(super) struct Call {
    options: CallOptions,
    rows: usize,
    columns: usize,
    pub(super) state: State,
    /// Why the last call ended.
    last_ending: Option<String>,
    orders: Vec<Order>,
    waiting: VecDeque<Typing>,
    refused: usize,
    /// The rest of what is being sent.
    unsent: VecDeque<u8>,
    next_code_at: Time,
    answer: Option<Answer>,
    said: Prompt,
    last_prompt: String,
    pub(super) transcript: Transcript,
}

/// The display's side.
impl Call {
    pub(super) fn new(options: CallOptions) -> Self {
        Self {
            options,
            rows: 0,
            columns: 0,
            state: State::Idle,
            last_ending: None,
            orders: Vec::new(),
            waiting: VecDeque::new(),
            refused: 0,
            unsent: VecDeque::new(),
            next_code_at: Time::START,
            answer: None,
            said: Prompt::default(),
            last_prompt: String::new(),
            transcript: Transcript::new(options.echo),
        }
    }

    pub(super) fn set_page(&mut self, rows: usize, columns: usize) {
        (self.rows, self.columns) = (rows, columns);
    }

    pub(super) fn start(&mut self) {
        if let Some(why) = self.last_ending.take() {
            self.transcript.tell(&format!("The last call ended: {why}"));
        }
        if !self.is_live() {
            self.dial();
        }
    }

    pub(super) fn send_line(&mut self, line: &str) {
        self.queue(Typing::Line { text: line.to_owned(), is_pasted: false });
    }

    /// Ends the call, and forgets it, so that the next caller sees nothing of it.
    pub(super) fn abandon(&mut self) {
        let (was_live, why) = (self.is_live(), self.last_ending.take());
        *self = Self { state: State::Abandoned, ..Self::new(self.options) };
        self.last_ending = if was_live { Some("the terminal hung up".to_owned()) } else { why };
        self.orders.push(Order::HangUp);
    }

    fn is_live(&self) -> bool {
        matches!(self.state, State::Calling | State::Up { .. })
    }

    fn dial(&mut self) {
        self.state = State::Calling;
        self.orders.push(Order::Dial { rows: self.rows, columns: self.columns });
    }

    /// What was meant for one call never goes to the next, where it would be taken for a log-on.
    fn queue(&mut self, typing: Typing) {
        let is_empty = matches!(&typing, Typing::Line { text, .. } if text.is_empty());
        if !self.is_live() {
            self.dial();
            self.refused += usize::from(!is_empty);
        } else if self.refused > 0 || self.waiting.len() >= MOST_WAITING {
            self.refused += 1;
        } else {
            self.waiting.push_back(typing);
        }
    }

    /// Returns how many lines that leaves unsent.
    fn drop_input(&mut self) -> usize {
        let is_line = |typing: &Typing| matches!(typing, Typing::Line { .. });
        let is_cut = !std::mem::take(&mut self.unsent).is_empty();
        let waiting = self.waiting.drain(..).filter(is_line).count();
        waiting + usize::from(is_cut) + std::mem::take(&mut self.refused)
    }

    /// Leaves it with no call, and tells the operator why.
    pub(super) fn stop(&mut self, state: State, notice: &str) {
        self.end_answer();
        self.state = state;
        self.said = Prompt::default();
        self.transcript.tell(notice);
        self.refused = self.drop_input();
        self.tell_refused();
    }

    fn tell_refused(&mut self) {
        if let count @ 1.. = std::mem::take(&mut self.refused) {
            self.transcript.tell(&format!("{} not sent", lines(count)));
        }
    }
}

impl TeletypeCall for Call {
    fn paste_line(&mut self, line: &str) {
        if self.is_live() {
            self.queue(Typing::Line { text: line.to_owned(), is_pasted: true });
        } else {
            self.refused += 1;
        }
    }

    fn send_keys(&mut self, codes: &[u8]) {
        if !codes.is_empty() {
            self.queue(Typing::Keys(codes.to_vec()));
        }
    }

    fn interrupt(&mut self, how: Interrupt, unread: usize) {
        let unsent = self.drop_input();
        self.answer = None;
        self.transcript.skip(unread, unsent, self.rows);
        if let State::Up { .. } = self.state {
            self.waiting.push_back(Typing::Interrupt(how));
        } else {
            self.transcript.end_answer("");
            self.transcript.tell("There is no call");
        }
    }

    fn hang_up(&mut self) {
        self.orders.push(Order::HangUp);
        self.stop(State::Idle, "Hung up. The next message calls again");
    }

    fn is_busy(&self) -> bool {
        let is_answering = self.answer.as_ref().is_some_and(|answer| !answer.is_overdue);
        self.state == State::Calling || is_answering || !self.waiting.is_empty()
    }

    fn asks_for_secret(&self) -> bool {
        self.said.asks_for_secret()
    }

    fn note_all_shown(&mut self) {
        if let State::Ended { is_shown } = &mut self.state {
            *is_shown = self.transcript.is_empty();
        }
    }

    fn is_abandoned(&self) -> bool {
        self.state == State::Abandoned
    }
}

/// The line's side.
impl Call {
    pub(super) fn hear(&mut self, now: Time, news: News<'_>) {
        match (news, self.state) {
            (_, State::Abandoned) | (News::Connected, State::Up { .. }) => {}
            (News::Connected, _) => {
                self.tell_refused();
                (self.state, self.last_ending) = (State::Up { is_used: false }, None);
                self.transcript.begin_call();
                self.answer = Some(Answer::new(now, Question::Call, String::new()));
            }
            (News::Received(codes), _) => {
                self.answer.iter_mut().for_each(|answer| answer.note_heard(now, &self.said));
                self.said.follow(codes);
                self.transcript.hear(codes, self.answer.as_ref().map_or("", |it| &it.prompt));
            }
            (News::Unanswered(why), State::Calling) => {
                self.stop(State::Idle, &format!("No call yet: {why}"));
            }
            (News::Ended(why), State::Up { .. }) => {
                self.stop(State::Ended { is_shown: false }, &format!("The call ended: {why}"));
                self.transcript.tell("The next message calls again");
                self.last_ending = Some(why.to_owned());
            }
            (News::Unanswered(_) | News::Ended(_), _) => {}
        }
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        match (&self.answer, self.waiting.front()) {
            _ if !self.orders.is_empty() => Some(Time::START),
            _ if self.state == State::Calling => None,
            _ if !self.unsent.is_empty() => Some(self.next_code_at),
            (Some(answer), next) if self.outwaits(answer, next) => Some(answer.given_up_at()),
            (Some(answer), next) => {
                Some(answer.ends_at(&self.said, self.options.character_time, next.is_none()))
            }
            (None, Some(Typing::Interrupt(_))) => Some(Time::START),
            (None, Some(_)) => Some(self.next_code_at),
            (None, None) => (self.refused > 0).then_some(Time::START),
        }
    }

    /// Whether a host that is not reading is waited for, since more lines could overrun it.
    fn outwaits(&self, answer: &Answer, next: Option<&Typing>) -> bool {
        let holds_no_one_up = answer.is_overdue || answer.is_pasted();
        answer.is_unread(&self.said)
            && next.map_or(holds_no_one_up, |next| matches!(next, Typing::Line { .. }))
    }

    /// Does what is due, and says what the line is to do.
    pub(super) fn advance(&mut self, now: Time) -> Vec<Order> {
        let mut orders = std::mem::take(&mut self.orders);
        while self.deadline().is_some_and(|due| due <= now) {
            if !self.unsent.is_empty() {
                orders.push(Order::Send(self.take_due_codes(now)));
            } else if let Some(answer) = &mut self.answer {
                let may_yet_be_read = answer.is_unread(&self.said) && now < answer.given_up_at();
                if may_yet_be_read && self.waiting.is_empty() {
                    answer.is_overdue = true;
                } else {
                    self.end_answer();
                    self.next_code_at = now + self.options.line_delay;
                }
            } else if let Some(typing) = self.waiting.pop_front() {
                orders.extend(self.begin(now, typing));
            } else {
                self.tell_refused();
            }
        }
        orders
    }

    fn take_due_codes(&mut self, now: Time) -> Vec<u8> {
        let mut codes = Vec::new();
        self.next_code_at = self.next_code_at.max(now - MOST_OVERDUE);
        while self.next_code_at <= now
            && let Some(code) = self.unsent.pop_front()
        {
            codes.push(code);
            self.next_code_at += self.options.character_time;
        }
        self.answer.iter_mut().for_each(|answer| answer.note_sent(self.next_code_at));
        codes
    }

    fn begin(&mut self, now: Time, typing: Typing) -> Option<Order> {
        (self.state, self.next_code_at) = (State::Up { is_used: true }, now);
        let question = match typing {
            Typing::Line { text, is_pasted } => {
                self.said.text().clone_into(&mut self.last_prompt);
                let is_secret = std::mem::take(&mut self.said).asks_for_secret();
                self.unsent.extend(text.as_bytes().iter().chain(self.options.line_end));
                let line = SentLine { text: text.clone(), is_secret, is_pasted, heard: Vec::new() };
                self.transcript.begin_line(line);
                Question::Line { text, is_pasted, habit: self.transcript.habit }
            }
            Typing::Keys(codes) => {
                self.unsent.extend(codes);
                Question::Keys
            }
            Typing::Interrupt(Interrupt::Break) if self.options.carries_break => {
                Question::Interrupt
            }
            Typing::Interrupt(_) => {
                self.unsent.push_back(ETX);
                Question::Interrupt
            }
        };
        self.answer = Some(Answer::new(now, question, self.last_prompt.clone()));
        // Only a break has no codes.
        self.unsent.is_empty().then_some(Order::Break)
    }

    fn end_answer(&mut self) {
        let prompt = self.answer.take().map(|answer| answer.prompt).unwrap_or_default();
        self.transcript.end_answer(&prompt);
    }
}
