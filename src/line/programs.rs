//! The processes behind `run:`, one for each display.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use super::restarts::Restarts;
use super::switches::RUN_CASE;
use crate::platform::{Discipline, Process, is_bare_shell};
use crate::platform::{Ready, Waits, is_momentary};
use crate::terminal::Programs;
use crate::terminal::{Settings, Station};

/// With this much output untaken, a program has to wait.
const OUTPUT_LIMIT: usize = 64 * 1024;

/// With this much input unread, further lines are refused.
const INPUT_LIMIT: usize = 1024 * 1024;
const INPUT_REFUSED: &[u8] = b"\n(The program is not reading. That line was not sent.)\n";

/// Copies of one program. Clones share them: the host holds one clone, and the event
/// loop another, for [`Self::watch`] and [`Self::service`]. They end with the last clone.
#[derive(Clone)]
pub(crate) struct ProgramPool(Rc<Pool>);

#[derive(Default)]
struct Pool {
    command: String,
    wants_small_letters: bool,
    jobs: RefCell<BTreeMap<Station, Job>>,
    restarts: RefCell<Restarts>,
    just_ended: RefCell<Vec<Station>>,
}

/// One display's copy.
struct Job {
    /// The process, or how it ended.
    process: Result<Process, String>,
    input: Vec<u8>,
    output: VecDeque<u8>,
}

impl ProgramPool {
    pub(crate) fn new(command: &str, settings: &Settings) -> Self {
        let wants_small_letters = settings.get(&RUN_CASE).folds(is_bare_shell(command));
        Self(Rc::new(Pool { command: command.to_owned(), wants_small_letters, ..Pool::default() }))
    }

    pub(crate) fn permit_restart(&self, display: Station, is_permitted: bool) {
        self.0.restarts.borrow_mut().permit(display, is_permitted);
    }

    pub(crate) fn take_just_ended(&self) -> Vec<Station> {
        self.0.just_ended.take()
    }

    pub(crate) fn watch(&self, waits: &mut Waits) {
        self.0.jobs.borrow().values().for_each(|job| job.watch(waits));
    }

    /// Moves input and output along. Returns whether any copy wrote or ended.
    pub(crate) fn service(&self, ready: &Ready) -> bool {
        let mut has_news = false;
        for (&display, job) in self.0.jobs.borrow_mut().iter_mut() {
            job.feed(ready);
            if job.collect(ready) {
                has_news = true;
                self.0.just_ended.borrow_mut().extend(job.process.is_err().then_some(display));
            }
        }
        has_news
    }

    fn with_job<T>(&self, display: Station, action: impl FnOnce(&mut Job) -> T) -> Option<T> {
        self.0.jobs.borrow_mut().get_mut(&display).map(action)
    }
}

impl Programs for ProgramPool {
    fn start(&mut self, display: Station, rows: usize, columns: usize) {
        if !self.0.restarts.borrow_mut().admit(display) {
            return;
        }
        let mut jobs = self.0.jobs.borrow_mut();
        // The old copy goes first, in case it holds something that the new one needs.
        jobs.remove(&display);
        let process = Process::start(&self.0.command, Discipline::Raw, rows, columns);
        jobs.insert(display, Job { process, input: Vec::new(), output: VecDeque::new() });
    }

    fn send_line(&mut self, display: Station, line: &str) {
        self.with_job(display, |job| job.send_line(line));
    }

    fn interrupt(&mut self, display: Station) {
        self.with_job(display, |job| {
            job.input.clear();
            job.process.iter().for_each(Process::interrupt);
        });
    }

    fn take_output(&mut self, display: Station, most: usize) -> Vec<u8> {
        self.with_job(display, |job| job.output.drain(..most.min(job.output.len())).collect())
            .unwrap_or_default()
    }

    fn ending(&self, display: Station) -> Option<String> {
        self.with_job(display, |job| {
            job.process.as_ref().err().filter(|_| job.output.is_empty()).cloned()
        })?
    }

    fn has_just_ended(&self, display: Station) -> bool {
        self.0.just_ended.borrow().contains(&display)
    }

    fn may_start_again(&self, display: Station) -> bool {
        self.0.restarts.borrow().is_permitted(display)
    }

    fn wants_small_letters(&self) -> bool {
        self.0.wants_small_letters
    }
}

impl Job {
    fn watch(&self, waits: &mut Waits) {
        let Ok(process) = &self.process else { return };
        if self.output.len() < OUTPUT_LIMIT {
            process.watch_output(waits);
        }
        if !self.input.is_empty() {
            waits.write(process.pty());
        }
    }

    fn send_line(&mut self, line: &str) {
        if self.input.len() < INPUT_LIMIT {
            self.input.extend(line.bytes().chain([b'\n']));
            self.feed(&Ready::default());
        } else if self.output.len() < OUTPUT_LIMIT {
            self.output.extend(INPUT_REFUSED);
        }
    }

    fn feed(&mut self, ready: &Ready) {
        let is_heard = self.process.as_ref().is_ok_and(|process| {
            process.pty().write_some(&mut self.input).is_ok() && !ready.has_closed(process.pty())
        });
        if !is_heard {
            self.input.clear();
        }
    }

    /// Returns whether the program wrote or ended.
    fn collect(&mut self, ready: &Ready) -> bool {
        let Ok(process) = &mut self.process else { return false };
        if !process.has_output(ready) {
            return false;
        }
        let before = self.output.len();
        let mut buffer = [0; 4096];
        while self.output.len() < OUTPUT_LIMIT {
            match process.read(&mut buffer) {
                Ok(count @ 1..) => self.output.extend(&buffer[..count]),
                Err(error) if is_momentary(&error) => break,
                _ => {
                    self.process = Err(process.ending().to_owned());
                    return true;
                }
            }
        }
        self.output.len() > before
    }
}
