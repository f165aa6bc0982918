//! One display's call: what it has to send goes a line at a time, each after the last's answer.

use std::collections::VecDeque;

use super::answer::{Answer, Question};
use super::backlog::Backlog;
use super::echo::{Habit, SentLine};
use super::policy::Policy;
use super::prompt::Prompt;
use super::unread::Unread;
use crate::host::application::{Interrupt, News, Order};
use crate::host::calls;
use crate::terminal::Time;
use crate::terminal::notation::counted;

/// With this many lines unsent, more are refused.
const MOST_WAITING: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    /// There is no call. The operator's next message makes one.
    Idle,
    /// The call is over, and the operator has yet to see that. What is typed is meant for it.
    Over,
    Calling {
        takes_lines: bool,
    },
    Up {
        is_used: bool,
    },
}

enum Typing {
    Line { text: String, is_pasted: bool },
    Keys(Vec<u8>),
}

pub(super) struct FarCall {
    policy: Policy,
    rows: usize,
    columns: usize,
    state: State,
    /// Why the last call ended, if that was not the operator's doing.
    pub(super) ending: Option<String>,
    has_just_ended: bool,
    orders: Vec<Order>,
    waiting: VecDeque<Typing>,
    /// How many lines have been dropped since the operator was last told.
    refused: usize,
    /// When the far line will have sent all that it has been given.
    sent_at: Time,
    next_line_at: Time,
    answer: Option<Answer>,
    said: Prompt,
    last_prompt: String,
    habit: Habit,
    /// Whether a line has proved to be a secret, since the session last asked.
    pub(super) has_sent_secret: bool,
    unread: Unread,
}

/// The display's side.
impl FarCall {
    pub(super) fn new(policy: Policy) -> Self {
        Self {
            policy,
            rows: 0,
            columns: 0,
            state: State::Idle,
            ending: None,
            has_just_ended: false,
            orders: Vec::new(),
            waiting: VecDeque::new(),
            refused: 0,
            sent_at: Time::START,
            next_line_at: Time::START,
            answer: None,
            said: Prompt::default(),
            last_prompt: String::new(),
            habit: Habit::Unknown,
            has_sent_secret: false,
            unread: Unread::default(),
        }
    }

    /// A display has come, with a page of this size.
    pub(super) fn start(&mut self, rows: usize, columns: usize, has_line: bool) {
        self.rows = rows;
        self.columns = columns;
        if let Some(why) = self.ending.take() {
            self.unread.tell(&format!("The last call ended: {why}"));
        }
        if !has_line {
            self.unread.tell("A message from here asks for the line");
        } else if !self.is_live() {
            self.dial(true);
        }
    }

    /// What takes its place when the terminal hangs up.
    pub(super) fn abandoned(&self) -> Self {
        let ending = self.is_live().then(|| "the terminal hung up".to_owned());
        let ending = ending.or_else(|| self.ending.clone());
        Self { ending, orders: vec![Order::HangUp], ..Self::new(self.policy) }
    }

    pub(super) fn send_line(&mut self, line: &str) {
        self.queue(Typing::Line { text: line.to_owned(), is_pasted: false });
    }

    /// Sends a line of a long text. It is in the output only if it draws more than a prompt.
    pub(super) fn paste_line(&mut self, line: &str) {
        if self.is_live() {
            self.queue(Typing::Line { text: line.to_owned(), is_pasted: true });
        } else {
            self.refused += 1;
        }
    }

    /// Sends codes with no line end.
    pub(super) fn send_keys(&mut self, codes: Vec<u8>) {
        if self.policy.takes_keys() {
            self.queue(Typing::Keys(codes));
        }
    }

    /// What was meant for one call never goes to the next, where it would be taken for a log-on.
    fn queue(&mut self, typing: Typing) {
        let is_empty = matches!(&typing, Typing::Line { text, .. } if text.is_empty());
        let is_new = self.state == State::Idle;
        if is_new {
            self.dial(!self.policy.begins_with_log_on());
        }
        match self.state {
            _ if is_new && is_empty => {}
            State::Idle | State::Over | State::Calling { takes_lines: false } => {
                self.refused += usize::from(!is_empty);
            }
            // Once a line has been dropped, those after it must not close the gap.
            _ if self.refused > 0 || self.waiting.len() >= MOST_WAITING => self.refused += 1,
            _ => self.waiting.push_back(typing),
        }
    }

    fn dial(&mut self, takes_lines: bool) {
        self.state = State::Calling { takes_lines };
        self.ending = None;
        self.orders.push(Order::Dial { rows: self.rows, columns: self.columns });
    }

    /// Interrupts the far end ahead of all that waits. The operator is told how many lines that
    /// skips, among them the `unread` ones that had been read from here already.
    pub(super) fn interrupt(&mut self, now: Time, how: Interrupt, unread: usize) {
        let mut backlog =
            Backlog::new(unread + self.unread.skip(), self.drop_input(now), self.rows);
        match self.answer.take().map(|answer| answer.question) {
            Some(Question::Line(Some(line))) => backlog.hear(&line.heard),
            Some(Question::Interrupt(earlier)) => backlog.absorb(&earlier),
            _ => {}
        }
        self.ask(now, Question::Interrupt(backlog));
        if let State::Up { .. } = self.state {
            self.state = State::Up { is_used: true };
            self.orders.extend([Order::Discard, self.policy.interrupt(how)]);
        } else {
            self.end_answer();
            self.tell_ending();
        }
    }

    pub(super) fn hang_up(&mut self, now: Time) {
        self.orders.push(Order::HangUp);
        self.stop(now, calls::HUNG_UP);
    }

    /// Leaves it with no call, and tells the operator why.
    pub(super) fn stop(&mut self, now: Time, notice: &str) {
        self.close(now);
        self.unread.tell(notice);
    }

    fn close(&mut self, now: Time) {
        self.end_answer();
        self.said = Prompt::default();
        self.refused = self.drop_input(now);
        if self.is_live() {
            self.state = State::Over;
            self.has_just_ended = true;
        }
    }

    /// Returns how many lines that leaves unsent.
    fn drop_input(&mut self, now: Time) -> usize {
        let is_line = |typing: &Typing| matches!(typing, Typing::Line { .. });
        let is_cut = now < std::mem::replace(&mut self.sent_at, now);
        let waiting = self.waiting.drain(..).filter(is_line).count();
        waiting + usize::from(is_cut) + std::mem::take(&mut self.refused)
    }

    pub(super) fn tell_ending(&mut self) {
        match &self.ending {
            Some(why) => self.policy.ending(why).iter().for_each(|it| self.unread.tell(it)),
            None => self.unread.tell("There is no call"),
        }
    }

    fn tell_refused(&mut self) {
        if let count @ 1.. = std::mem::take(&mut self.refused) {
            self.unread.tell(&format!("{} not sent", counted(count, "line")));
        }
    }

    /// Takes some output, which has each line of input once, unless that is secret.
    pub(super) fn read(&mut self, most: usize) -> Option<Vec<u8>> {
        if self.waiting.is_empty() && !matches!(self.state, State::Calling { .. }) {
            self.tell_refused();
        }
        self.unread.take(most)
    }

    /// The operator has been shown all that was read.
    pub(super) fn note_all_shown(&mut self) {
        if self.state == State::Over && !self.has_just_ended {
            self.state = State::Idle;
        }
    }

    /// Says, once, that a call has ended.
    pub(super) fn take_end(&mut self) -> bool {
        std::mem::take(&mut self.has_just_ended)
    }

    pub(super) fn is_live(&self) -> bool {
        matches!(self.state, State::Calling { .. } | State::Up { .. })
    }

    /// Whether a line that is sent now will reach the far end.
    pub(super) fn takes_lines(&self) -> bool {
        match self.state {
            State::Idle => !self.policy.begins_with_log_on(),
            State::Over => false,
            State::Calling { takes_lines } => takes_lines,
            State::Up { .. } => true,
        }
    }

    pub(super) fn is_at_rest(&self) -> bool {
        self.state == State::Idle
    }

    pub(super) fn is_in_use(&self) -> bool {
        self.state == State::Up { is_used: true }
    }

    /// Whether the far end has yet to be given something, or to finish answering it.
    pub(super) fn is_busy(&self) -> bool {
        let is_answering = self.answer.as_ref().is_some_and(|answer| !answer.is_overdue);
        matches!(self.state, State::Calling { .. }) || is_answering || !self.waiting.is_empty()
    }

    /// Whether the host seems to be asking for a password.
    pub(super) fn asks_for_secret(&self) -> bool {
        self.policy.awaits_answers() && self.said.asks_for_secret()
    }
}

/// The line's side.
impl FarCall {
    pub(super) fn has_room(&self) -> bool {
        self.unread.has_room()
    }

    pub(super) fn hear(&mut self, now: Time, news: News<'_>) {
        match (news, self.state) {
            (News::Connected, State::Up { .. }) => {}
            (News::Connected, _) => {
                self.tell_refused();
                self.state = State::Up { is_used: false };
                self.ending = None;
                self.habit = self.policy.echo.first_habit();
                self.last_prompt.clear();
                if self.policy.awaits_answers() {
                    self.ask(now, Question::Call);
                }
            }
            (News::Received(codes), _) => self.receive(now, codes),
            (News::NotReading, _) => self.unread.tell(self.policy.not_reading()),
            (News::Unanswered(why), State::Calling { .. }) => {
                self.stop(now, &calls::unanswered(why));
            }
            (News::Ended(why), State::Up { .. }) => {
                self.close(now);
                self.ending = Some(why.to_owned());
                self.tell_ending();
            }
            (News::Unanswered(_) | News::Ended(_) | News::StandardError(_), _) => {}
        }
    }

    fn receive(&mut self, now: Time, codes: &[u8]) {
        self.said.follow(codes);
        let Some(answer) = &mut self.answer else { return self.unread.add(codes) };
        answer.note_heard(now);
        match &mut answer.question {
            Question::Interrupt(backlog) => backlog.hear(codes),
            Question::Line(Some(line)) => {
                line.heard.extend(codes);
                if line.is_understood() {
                    self.show_line();
                }
            }
            _ => self.unread.add(codes),
        }
    }

    /// Lets go of the line that was sent last, and of its answer so far.
    fn show_line(&mut self) {
        if let Some(Answer { question: Question::Line(held), prompt, .. }) = &mut self.answer
            && let Some(line) = held.take()
        {
            self.has_sent_secret |= line.proves_secret();
            let (output, habit) = line.into_output(self.policy.echo, prompt);
            self.habit = habit;
            self.unread.add(&output);
        }
    }

    fn end_answer(&mut self) {
        self.show_line();
        if let Some(Answer { question: Question::Interrupt(backlog), .. }) = self.answer.take() {
            let (notice, rest) = backlog.finish(self.policy.counts_skipped_lines());
            self.unread.tell(&notice);
            self.unread.add(&rest);
        }
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        match (&self.answer, self.waiting.front()) {
            _ if !self.orders.is_empty() || self.has_just_ended => Some(Time::START),
            _ if matches!(self.state, State::Calling { .. }) => None,
            (Some(answer), next) if outwaits(answer, next) => Some(answer.given_up_at()),
            (Some(answer), next) => {
                Some(answer.ends_at(self.said.text(), self.policy.character_time, next.is_none()))
            }
            (None, next) => next.map(|_| self.next_line_at),
        }
    }

    /// Does what is due, and says what the line is to do.
    pub(super) fn advance(&mut self, now: Time) -> Vec<Order> {
        let mut orders = std::mem::take(&mut self.orders);
        while self.deadline().is_some_and(|due| due <= now) {
            if let Some(answer) = &mut self.answer {
                if answer.is_unread() && now < answer.given_up_at() && self.waiting.is_empty() {
                    answer.is_overdue = true;
                } else {
                    self.end_answer();
                    self.next_line_at = now + self.policy.line_delay;
                }
            } else if let Some(typing) = self.waiting.pop_front() {
                orders.push(Order::Send(self.begin(now, typing)));
            } else {
                break;
            }
        }
        orders
    }

    /// Returns the codes to send.
    fn begin(&mut self, now: Time, typing: Typing) -> Vec<u8> {
        self.state = State::Up { is_used: true };
        let (codes, question) = match typing {
            Typing::Keys(codes) => (codes, Question::Keys),
            Typing::Line { text, is_pasted } => {
                let codes = [text.as_bytes(), self.policy.line_end].concat();
                let is_secret = self.asks_for_secret();
                self.last_prompt = std::mem::take(&mut self.said).text().to_owned();
                let habit = self.habit;
                let heard = Vec::new();
                (codes, Question::Line(Some(SentLine { text, is_secret, is_pasted, habit, heard })))
            }
        };
        let length = u32::try_from(codes.len()).unwrap_or(u32::MAX);
        self.sent_at = now + self.policy.character_time.saturating_mul(length);
        self.ask(self.sent_at, question);
        if !self.policy.awaits_answers() {
            self.end_answer();
        }
        codes
    }

    fn ask(&mut self, at: Time, question: Question) {
        self.answer = Some(Answer::new(at, question, self.last_prompt.clone()));
    }
}

/// Whether a host that is not reading is waited for, since more lines could overrun it.
fn outwaits(answer: &Answer, next: Option<&Typing>) -> bool {
    let holds_no_one_up = answer.is_overdue || answer.is_pasted();
    answer.is_unread() && next.map_or(holds_no_one_up, |next| matches!(next, Typing::Line { .. }))
}
