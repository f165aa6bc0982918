//! Programs whose every move is made by a test.

use std::cell::{RefCell, RefMut};
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use crate::terminal::{Programs, Station};

/// What has happened to one display's copy.
#[derive(Debug, Default)]
pub(crate) struct ScriptedCopy {
    pub(crate) starts: usize,
    pub(crate) interrupts: usize,
    pub(crate) input: Vec<String>,
    pub(crate) output: VecDeque<u8>,
    pub(crate) ending: Option<String>,
}

/// The host owns one clone, and the test another.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scripted(Rc<RefCell<BTreeMap<Station, ScriptedCopy>>>);

impl Scripted {
    pub(crate) fn copy(&self, display: Station) -> RefMut<'_, ScriptedCopy> {
        RefMut::map(self.0.borrow_mut(), |copies| copies.entry(display).or_default())
    }

    pub(crate) fn print(&self, display: Station, output: impl AsRef<[u8]>) {
        self.copy(display).output.extend(output.as_ref());
    }
}

impl Programs for Scripted {
    fn start(&mut self, display: Station, _rows: usize, _columns: usize) {
        let mut copy = self.copy(display);
        copy.starts += 1;
        copy.ending = None;
    }

    fn send_line(&mut self, display: Station, line: &str) {
        self.copy(display).input.push(line.to_owned());
    }

    fn interrupt(&mut self, display: Station) {
        self.copy(display).interrupts += 1;
    }

    fn take_output(&mut self, display: Station, most: usize) -> Vec<u8> {
        let output = &mut self.copy(display).output;
        output.drain(..most.min(output.len())).collect()
    }

    fn ending(&self, display: Station) -> Option<String> {
        let copy = self.copy(display);
        copy.ending.clone().filter(|_| copy.output.is_empty())
    }

    fn wants_small_letters(&self) -> bool {
        true
    }
}
