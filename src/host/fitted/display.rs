//! One display: what it is showing, what waits for it, and whose turn it is.

use std::time::Duration;

use super::dialogue::Dialogue;
use super::wrap::wrap;
use crate::host::application::{Application, Content, DisplayLimits, Entry, Key, Page};
use crate::terminal::notation::counted;
use crate::terminal::{Station, Time};

/// How long the keyboard stays locked for an application that does not answer.
pub(super) const PATIENCE: Duration = Duration::from_secs(10);

/// The same, once it has answered with printing or the alarm, which may be all that it means to.
const PATIENCE_AFTER_ANSWER: Duration = Duration::from_secs(1);

/// The wait for the application's next screenful.
#[derive(Clone, Copy)]
struct Wait {
    until: Time,
    has_answered: bool,
}

pub(super) struct Display {
    station: Station,
    limits: DisplayLimits,
    /// As of the last screenful that the host was given, which the next entry answers.
    shown: Option<Dialogue>,
    /// The same for the screenful before, in case the last is withdrawn.
    shown_before: Option<Dialogue>,
    /// The content that the last screenful began, if it began any.
    begun: Option<Content>,
    /// What to draw next, unless the application has something newer.
    next: Option<Dialogue>,
    /// Content that has come too soon. The application is asked for no more meanwhile.
    held: Option<Content>,
    /// For the next screenful to say.
    notice: Option<String>,
    wait: Option<Wait>,
}

impl Display {
    pub(super) fn new(station: Station) -> Self {
        let limits = DisplayLimits::PLAIN;
        Self {
            station,
            limits,
            shown: None,
            shown_before: None,
            begun: None,
            next: None,
            held: None,
            notice: None,
            wait: None,
        }
    }

    pub(super) fn attach(&mut self, now: Time, limits: DisplayLimits, inner: &mut dyn Application) {
        self.limits = limits;
        self.draw_again();
        if !self.is_part_way() {
            self.withdraw_held(inner);
            self.wait = Some(Wait { until: now + PATIENCE, has_answered: false });
            let limits = DisplayLimits { has_forms: true, has_exact_screens: true, ..limits };
            inner.attach(now, self.station, limits);
        }
    }

    pub(super) fn submit(
        &mut self,
        now: Time,
        key: Key,
        entry: Entry,
        inner: &mut dyn Application,
    ) {
        self.next = self.shown.clone();
        let whole = match &mut self.next {
            Some(dialogue) => dialogue.take(key, entry),
            None => matches!(entry, Entry::Text(_)).then_some((key, entry)),
        };
        if let Some((key, entry)) = whole {
            self.shown = self.next.take();
            self.withdraw_held(inner);
            self.wait = Some(Wait { until: now + PATIENCE, has_answered: false });
            inner.submit(now, self.station, key, entry);
        }
    }

    /// The application hears of this only if the entry that follows is for it.
    pub(super) fn withdraw(&mut self) {
        let undelivered = std::mem::replace(&mut self.shown, self.shown_before.clone());
        match self.begun.take() {
            Some(content) => self.held = Some(content),
            None => self.next = undelivered,
        }
    }

    fn withdraw_held(&mut self, inner: &mut dyn Application) {
        self.held.take_if(|held| is_screenful(held) && inner.withdraw(self.station));
    }

    fn is_part_way(&self) -> bool {
        self.next.as_ref().or(self.shown.as_ref()).is_some_and(Dialogue::is_part_way)
    }

    fn draw_again(&mut self) {
        self.next = self.next.take().or_else(|| self.shown.clone());
        if let Some(dialogue) = &mut self.next {
            dialogue.forget_screen();
        }
    }

    pub(super) fn poll(&mut self, now: Time, inner: &mut dyn Application) -> Option<Content> {
        // A turn of the page goes first, so that no flood of printing can hold it up.
        while !(self.is_part_way() && self.next.is_some())
            && let Some(content) =
                self.held.take().or_else(|| inner.poll_content(now, self.station))
        {
            let prints_on_screen =
                matches!(content, Content::Print(_)) && self.limits.prints_through_screen;
            if self.is_part_way() && (is_screenful(&content) || prints_on_screen) {
                self.held = Some(content);
                return None;
            }
            if is_screenful(&content) {
                self.wait = None;
                self.next = Dialogue::begin(&content, self.limits, inner.keys());
                let drawn = self.draw().unwrap_or_else(|| content.clone());
                self.begun = Some(content);
                return Some(drawn);
            }
            if let Some(content) = self.pass_on(now, content) {
                return Some(content);
            }
        }
        self.next.as_ref()?;
        self.draw()
    }

    /// Fits what is not a screenful.
    fn pass_on(&mut self, now: Time, content: Content) -> Option<Content> {
        if let (Some(wait), Content::Print(_) | Content::Alarm) = (&mut self.wait, &content) {
            *wait = Wait { until: now + PATIENCE_AFTER_ANSWER, has_answered: true };
        }
        let Content::Print(lines) = content else { return Some(content) };
        let needs_drawing =
            self.limits.prints_through_screen || self.limits.printer_columns.is_none();
        if needs_drawing && self.wait.is_none() {
            self.draw_again();
        }
        let Some(columns) = self.limits.printer_columns else {
            self.notice = Some(format!("No printer: {} not printed", counted(lines.len(), "line")));
            return None;
        };
        let lines = lines.iter().flat_map(|line| wrap(&self.limits.spell(line), columns));
        Some(Content::Print(lines.collect()))
    }

    fn draw(&mut self) -> Option<Content> {
        self.begun = None;
        self.shown_before = std::mem::replace(&mut self.shown, self.next.take());
        Some(self.shown.as_mut()?.draw(self.notice.take().map(|notice| format!("({notice}.)"))))
    }

    pub(super) fn deadline(&self) -> Option<Time> {
        self.wait.map(|wait| wait.until)
    }

    /// Only a screenful unlocks a keyboard, so the last is drawn again.
    pub(super) fn advance(&mut self, now: Time) {
        let Some(wait) = self.wait.take_if(|wait| wait.until <= now) else { return };
        if !wait.has_answered {
            self.notice.get_or_insert_with(|| "No answer yet".to_owned());
        }
        self.draw_again();
        if self.next.is_none() {
            self.next =
                Dialogue::begin(&Content::Page(Page::default()), self.limits, Default::default());
        }
    }
}

fn is_screenful(content: &Content) -> bool {
    matches!(content, Content::Page(_) | Content::Form(_) | Content::Screen(_) | Content::Sheet(_))
}
