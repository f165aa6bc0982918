//! One page or form of the application's, from its first screenful to its entry.

use super::exact::ExactScreen;
use super::filling::Filling;
use super::paged_form::PagedForm;
use super::pages::Pages;
use super::questions::Questions;
use super::stand_in::{StandIn, StandIns};
use crate::host::application::{Content, DisplayLimits, Entry, Key, Keys};

#[derive(Clone)]
pub(super) struct Dialogue {
    manner: Manner,
    /// Whether the operator has done something that only this remembers.
    is_part_way: bool,
}

#[derive(Clone)]
enum Manner {
    Pages(Pages, StandIns),
    Form(PagedForm),
    Questions(Questions),
    Exact(ExactScreen),
}

impl Dialogue {
    /// None, for content that needs no fitting.
    pub(super) fn begin(content: &Content, limits: DisplayLimits, keys: Keys) -> Option<Self> {
        let form = |filling| match limits.has_forms {
            true => Manner::Form(PagedForm::new(filling, limits, keys)),
            false => Manner::Questions(Questions::new(filling, limits, keys)),
        };
        let manner = match content {
            Content::Page(page) => {
                let hint = StandIns::of_page(keys, false).hint(&limits);
                let hint = (!hint.is_empty()).then(|| format!("(For keys, type {hint}.)"));
                let pages = Pages::new(page, hint, limits);
                let stand_ins = StandIns::of_page(keys, pages.are_several());
                Manner::Pages(pages, stand_ins)
            }
            Content::Form(flowing) => form(Filling::of_form(flowing)),
            Content::Screen(screen) if limits.has_exact_screens => {
                Manner::Exact(ExactScreen::new(screen, &limits, keys))
            }
            Content::Screen(screen) => form(Filling::of_screen(screen)),
            _ => return None,
        };
        Some(Self { manner, is_part_way: false })
    }

    pub(super) fn is_part_way(&self) -> bool {
        self.is_part_way
    }

    /// The screen may have lost what was drawn, so the next screenful must not go on from it.
    pub(super) fn forget_screen(&mut self) {
        if let Manner::Questions(questions) = &mut self.manner {
            questions.forget_screen();
        }
    }

    pub(super) fn draw(&mut self, notice: Option<String>) -> Content {
        match &mut self.manner {
            Manner::Pages(pages, _) => Content::Page(pages.draw(notice)),
            Manner::Form(form) => Content::Form(form.draw(notice)),
            Manner::Questions(questions) => Content::Page(questions.draw(notice)),
            Manner::Exact(screen) => Content::Screen(screen.draw()),
        }
    }

    /// Takes the answer to its last screenful, and gives the application's entry if that ends it.
    pub(super) fn take(&mut self, key: Key, entry: Entry) -> Option<(Key, Entry)> {
        let whole = match (&mut self.manner, entry) {
            (Manner::Pages(pages, stand_ins), Entry::Text(text)) => {
                let whole = answer_page(pages, stand_ins, key, &text);
                self.is_part_way = whole.is_none() && pages.is_turned();
                return whole;
            }
            (Manner::Form(form), entry) => form.take(key, entry),
            (Manner::Questions(questions), Entry::Text(text)) => questions.take(key, &text),
            (Manner::Exact(screen), entry) => return screen.take(key, entry),
            (Manner::Pages(..) | Manner::Questions(_), Entry::Fields { .. }) => return None,
        };
        self.is_part_way = whole.is_none();
        whole
    }
}

/// A page may be answered from any of its screenfuls.
fn answer_page(
    pages: &mut Pages,
    stand_ins: &StandIns,
    key: Key,
    text: &str,
) -> Option<(Key, Entry)> {
    match (key, stand_ins.read_line(text)) {
        (Key::Control(_), _) => {}
        (_, (Some(StandIn::Key(key)), text)) => return Some((key, Entry::Text(text))),
        (_, (Some(_), _)) => _ = pages.turn_back(),
        (Key::Send, (None, text)) if text.trim().is_empty() && pages.turn() => {}
        (key, (None, text)) => return Some((key, Entry::Text(text))),
    }
    None
}
