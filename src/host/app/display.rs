//! One display: what it shows, what it is owed, and whether its operator waits for the program.

use std::time::Duration;

use super::event::Answer;
use super::request::{Request, Screenful};
use crate::host::application::{Content, DisplayLimits, Entry, Key, Page};
use crate::terminal::Time;

/// How long a screenful that an entry has overtaken is kept back, lest it pass for the answer.
pub(super) const ANSWER_TIME: Duration = Duration::from_secs(1);

/// The most text that may wait for a printer, counting one more for each line.
pub(super) const MOST_UNPRINTED: usize = 1 << 20;

/// What an entry would answer.
#[derive(Clone, Debug, Default)]
enum Shown {
    #[default]
    Page,
    /// With each field's name, and the value that it was shown with.
    Form(Vec<(String, String)>),
    Notice,
}

#[derive(Debug)]
pub(super) struct Display {
    pub(super) limits: DisplayLimits,
    /// Printing is kept here meanwhile, where it has a limit.
    pub(super) is_printer_behind: bool,
    /// The last that the program wrote. It takes the place of any that was not yet shown.
    latest: Option<Screenful>,
    /// The host's own rows, which stand until they are answered or the program writes.
    notice: Option<Vec<String>>,
    owes_screenful: bool,
    owes_alarm: bool,
    owes_call_ended: bool,
    /// Lines that each end in LF.
    unprinted: String,
    /// So that endless printing does not shut out the screen.
    has_just_printed: bool,
    shown: Shown,
    /// What is still on show if the last screenful is withdrawn.
    shown_before: Shown,
    /// Whether the operator has had no screenful since the program was last told of something.
    is_waiting: bool,
    /// When a screenful that has been kept back is owed again.
    kept_back_until: Option<Time>,
}

impl Display {
    pub(super) fn new(limits: DisplayLimits) -> Self {
        Self {
            limits,
            is_printer_behind: false,
            latest: None,
            notice: None,
            owes_screenful: false,
            owes_alarm: false,
            owes_call_ended: false,
            unprinted: String::new(),
            has_just_printed: false,
            shown: Shown::default(),
            shown_before: Shown::default(),
            is_waiting: true,
            kept_back_until: None,
        }
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        self.kept_back_until
    }

    pub(super) fn advance(&mut self, now: Time) {
        if self.kept_back_until.is_some_and(|until| until <= now) {
            self.owe_screenful();
        }
    }

    pub(super) fn is_waiting(&self) -> bool {
        self.is_waiting
    }

    pub(super) fn await_program(&mut self, now: Time) {
        self.is_waiting = true;
        if std::mem::take(&mut self.owes_screenful) {
            self.kept_back_until = Some(now + ANSWER_TIME);
        }
    }

    fn owe_screenful(&mut self) {
        self.is_waiting = false;
        self.kept_back_until = None;
        self.owes_screenful = true;
    }

    /// An operator who waits for the program will have a screenful in any case.
    pub(super) fn redraw(&mut self) {
        self.owes_screenful |= !self.is_waiting;
    }

    pub(super) fn tell(&mut self, notice: Vec<String>) {
        self.notice = Some(notice);
        self.owe_screenful();
    }

    /// A last page is kept beside the notice, which goes where it is seen first.
    pub(super) fn tell_end(&mut self, why: &str) {
        let again = format!("(Press {} to start it again.)", self.limits.send_key);
        let mut rows = vec![format!("({why}.)"), again];
        if let Some(Screenful::Page(page)) = self.latest.take() {
            let is_room_below = self.limits.holds(page.iter().chain(&rows)) == page.len() + 2;
            let place = if is_room_below { 0 } else { rows.len() };
            rows.splice(place..place, page);
        }
        self.owes_call_ended = true;
        self.tell(rows);
    }

    /// Takes all of a request, or none of it.
    pub(super) fn take(&mut self, request: Request) -> Result<(), String> {
        let length: usize = request.print.iter().map(|line| line.len() + 1).sum();
        if self.unprinted.len() + length > MOST_UNPRINTED {
            let number = request.display.0 + 1;
            let most = MOST_UNPRINTED >> 20;
            return Err(format!("display {number}: `print` would leave over {most} MiB waiting"));
        }
        self.unprinted.extend(request.print.iter().flat_map(|line| [line, "\n"]));
        self.owes_alarm |= request.alarm;
        if request.screenful.is_some() {
            self.latest = request.screenful;
            self.notice = None;
            self.owe_screenful();
        }
        Ok(())
    }

    /// Printing goes first, so that a page which says that it was sent is true.
    pub(super) fn poll(&mut self) -> Option<Content> {
        if std::mem::take(&mut self.owes_call_ended) {
            return Some(Content::CallEnded);
        }
        if std::mem::take(&mut self.owes_alarm) {
            return Some(Content::Alarm);
        }
        let is_screen_s_turn = std::mem::take(&mut self.has_just_printed) && self.owes_screenful;
        if !self.unprinted.is_empty() && !self.is_printer_behind && !is_screen_s_turn {
            self.has_just_printed = true;
            let text = std::mem::take(&mut self.unprinted);
            return Some(Content::Print(text.lines().map(str::to_owned).collect()));
        }
        if std::mem::take(&mut self.owes_screenful) { self.draw() } else { None }
    }

    fn draw(&mut self) -> Option<Content> {
        let page = |rows| Content::Page(Page::of(rows));
        let (content, shown) = match self.notice.clone() {
            Some(rows) => (page(rows), Shown::Notice),
            None => match self.latest.clone()? {
                Screenful::Page(rows) => (page(rows), Shown::Page),
                Screenful::Form(form, names) => {
                    let values = form.fields().map(|field| field.value.to_owned());
                    let shown = Shown::Form(names.into_iter().zip(values).collect());
                    (Content::Form(form), shown)
                }
            },
        };
        self.shown_before = std::mem::replace(&mut self.shown, shown);
        Some(content)
    }

    pub(super) fn withdraw(&mut self) {
        self.shown = self.shown_before.clone();
        self.owe_screenful();
    }

    /// What the program is to get of an entry, unless that answers a notice.
    pub(super) fn answer(&self, key: Key, entry: Entry) -> Option<Answer> {
        match (&self.shown, entry) {
            // A program that takes no notice of the key then changes nothing.
            (Shown::Form(fields), _) if key == Key::Cancel => Some(Answer::Fields(fields.clone())),
            (Shown::Form(fields), Entry::Fields { values, .. }) => {
                let names = fields.iter().map(|(name, _)| name.clone());
                let values = values.iter().map(|value| self.as_typed(value));
                Some(Answer::Fields(names.zip(values).collect()))
            }
            (Shown::Page, Entry::Text(text)) => Some(Answer::Text(self.as_typed(&text))),
            _ => None,
        }
    }

    /// Takes an entry that is not for the program, and says whether it answers a notice.
    pub(super) fn dismiss_notice(&mut self) -> bool {
        self.owe_screenful();
        matches!(self.shown, Shown::Notice) && self.notice.take().is_some()
    }

    /// A keyboard with only capitals may have one key for `|` and `!`, and people mean the second.
    fn as_typed(&self, text: &str) -> String {
        let text = text.trim_end();
        if self.limits.capitals_only { text.replace('|', "!") } else { text.to_owned() }
    }
}
