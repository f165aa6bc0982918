//! An application that keeps every entry, to show that each arrives once.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use crate::host::Host;
use crate::host::application::{Application, Content, DisplayLimits, Entry, Key, Page};
use crate::host::form::{Form, Part};
use crate::host::poll_select::PollSelectHost;
use crate::protocol::poll_select::{Address, Area, Equipment, LineRules, Procedure};
use crate::terminal::{Station, Time};

/// What one monitor has sent, and whether it is owed an answer.
#[derive(Clone, Default)]
pub(super) struct Account {
    pub(super) entries: Vec<String>,
    is_owed: bool,
}

/// Records each entry, and answers with its number and text, on pages and forms by turns.
#[derive(Clone, Default)]
pub(super) struct Ledger(pub(super) Rc<RefCell<[Account; 4]>>);

pub(super) fn receipt(entries: &[String]) -> String {
    format!("{} GOT {}.", entries.len(), entries.last().map_or("NOTHING", String::as_str))
}

impl Application for Ledger {
    fn attach(&mut self, _now: Time, display: Station, _limits: DisplayLimits) {
        self.0.borrow_mut()[display.0].is_owed = true;
    }

    fn submit(&mut self, _now: Time, display: Station, _key: Key, entry: Entry) {
        let account = &mut self.0.borrow_mut()[display.0];
        account.is_owed = true;
        account.entries.push(match entry {
            Entry::Text(text) => text,
            Entry::Fields { values, .. } => values.concat(),
        });
    }

    fn poll_content(&mut self, _now: Time, display: Station) -> Option<Content> {
        let account = &mut self.0.borrow_mut()[display.0];
        std::mem::take(&mut account.is_owed).then(|| {
            let receipt = receipt(&account.entries);
            let value = String::new();
            match account.entries.len() % 2 {
                0 => Content::Page(Page::of(vec![receipt])),
                _ => {
                    Content::Form(Form::of(vec![vec![Part::Label(receipt), Part::field(9, value)]]))
                }
            }
        })
    }
}

pub(super) fn host(procedure: Procedure, monitors: u8, ledger: &Ledger) -> Host {
    let rules = LineRules {
        procedure,
        unit: Address(*b"00"),
        identity: Address(*b"00"),
        is_synchronous: false,
        has_identification: true,
        has_block_check: true,
        character_time: Duration::from_secs(10) / 1200,
    };
    let equipment = Equipment {
        rules,
        monitors: (0..monitors).map(|screen| Area { screen, capacity: 250 }).collect(),
        printer_buffer: None,
        has_printer: false,
        has_forms: true,
        has_paging: false,
        has_reposition: true,
        has_sequential_select: procedure == Procedure::Multipoint,
    };
    Host::new(PollSelectHost::new(&equipment), Box::new(ledger.clone()))
}
