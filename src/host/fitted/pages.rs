//! A page of any size, a screenful at a time.

use std::ops::Range;
use std::rc::Rc;

use super::wrap::wrap;
use crate::host::application::{DisplayLimits, Page, Reply};

/// The most memory that the prompt for more, or a notice, is taken to need.
const FOOTER_COST: usize = 40;

/// Which of many rows are on the screen, and the way back.
#[derive(Clone, Default)]
pub(super) struct Window {
    pub(super) rows: Range<usize>,
    /// Where each earlier screenful began.
    starts: Vec<usize>,
    has_more: bool,
}

impl Window {
    /// Covers the rest of `total` rows if `fit_last`, and otherwise as many as `fit_with_more`.
    /// Says whether there are more.
    pub(super) fn cover(&mut self, total: usize, fit_last: bool, fit_with_more: usize) -> bool {
        let left = total - self.rows.start;
        self.has_more = !fit_last && left > 0;
        let count = if self.has_more { fit_with_more.min(left - 1).max(1) } else { left };
        self.rows.end = self.rows.start + count;
        self.has_more
    }

    pub(super) fn is_turned(&self) -> bool {
        !self.starts.is_empty()
    }

    /// Goes on, and says whether there was more.
    pub(super) fn turn(&mut self) -> bool {
        if self.has_more {
            self.starts.push(std::mem::replace(&mut self.rows.start, self.rows.end));
        }
        self.has_more
    }

    /// Goes back, and says whether it could.
    pub(super) fn turn_back(&mut self) -> bool {
        self.starts.pop().inspect(|&start| self.rows.start = start).is_some()
    }
}

#[derive(Clone)]
pub(super) struct Pages {
    limits: DisplayLimits,
    /// With no row too wide.
    page: Rc<Page>,
    /// A last row for wherever there is room.
    hint: Option<String>,
    window: Window,
}

impl Pages {
    pub(super) fn new(page: &Page, hint: Option<String>, limits: DisplayLimits) -> Self {
        let rows = page.rows.iter().map(|row| limits.spell(row.trim_end())).collect();
        let mut page = Page { rows, prompt: limits.spell(&page.prompt), ..page.clone() };
        if !fits(&limits, &page.all_rows()) {
            let width = limits.width_beside(FOOTER_COST);
            page.rows = page.rows.iter().flat_map(|row| wrap(row, width)).collect();
            if page.prompt.len() > width {
                let blank = if page.prompt.ends_with(' ') { " " } else { "" };
                page.rows.extend(wrap(&page.prompt, width - blank.len()));
                page.prompt = page.rows.pop().unwrap_or_default() + blank;
            }
        }
        Self { limits, page: Rc::new(page), hint, window: Window::default() }
    }

    pub(super) fn are_several(&self) -> bool {
        !fits(&self.limits, &self.page.all_rows())
    }

    pub(super) fn is_turned(&self) -> bool {
        self.window.is_turned()
    }

    pub(super) fn turn(&mut self) -> bool {
        self.window.turn()
    }

    pub(super) fn turn_back(&mut self) -> bool {
        self.window.turn_back()
    }

    pub(super) fn draw(&mut self, notice: Option<String>) -> Page {
        let Self { limits, page, .. } = self;
        let notice = notice.map(|notice| limits.spell(&notice));
        let rest = &page.rows[self.window.rows.start..];
        let back = if self.window.is_turned() { ", or /BACK" } else { "" };
        let more = limits.spell(&format!("-- More: {}{back} --", limits.send_key));
        let room_beside = |prompt: Option<&String>| {
            let footer = notice.iter().chain(prompt);
            limits.holds(footer.clone().chain(rest)).checked_sub(footer.count())
        };
        let prompt = Some(&page.prompt).filter(|prompt| !prompt.trim().is_empty());
        let fit_last = room_beside(prompt) == Some(rest.len());
        let fit_with_more = room_beside((!limits.has_place_for_more).then_some(&more));
        let has_more = self.window.cover(page.rows.len(), fit_last, fit_with_more.unwrap_or(0));

        let rows = page.rows[self.window.rows.clone()].iter().cloned().chain(notice).collect();
        let mut shown = Page { rows, is_secret: page.is_secret, ..Page::default() };
        if has_more {
            return Page { prompt: more, reply: Reply::More, ..shown };
        }
        shown.prompt.clone_from(&page.prompt);
        shown.reply = page.reply;
        if self.window.is_turned() {
            add_if_room(limits, &mut shown, "(/BACK shows earlier rows.)");
        } else {
            shown.continues = page.continues;
            shown.repeated = page.repeated.min(page.rows.len());
        }
        if let Some(hint) = &self.hint {
            add_if_room(limits, &mut shown, hint);
        }
        shown
    }
}

pub(super) fn fits(limits: &DisplayLimits, rows: &[String]) -> bool {
    limits.holds(rows) == rows.len()
}

fn add_if_room(limits: &DisplayLimits, page: &mut Page, row: &str) {
    page.rows.push(limits.spell(row));
    if !fits(limits, &page.all_rows()) {
        page.rows.pop();
    }
}
