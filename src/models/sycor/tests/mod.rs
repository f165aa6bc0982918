//! The terminal with its host, and with cassettes that a script cannot give it.

mod abuse;
mod batches;
mod cassettes;
mod job_entry;
mod losses;
mod pasting;
mod reports;
mod services;

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use crate::engine::Input;
use crate::host::Service;
use crate::run::simulation::Simulation;
use crate::terminal::ascii::RS;
use crate::terminal::{Block, BlockSink, FILE_MARK, WriteError};

const MINUTE: Duration = Duration::from_secs(60);

/// A file that the host receives into, and the test looks at.
#[derive(Clone, Default)]
struct ReceivedFile {
    blocks: Rc<RefCell<Vec<Block>>>,
    capacity: Option<usize>,
}

impl BlockSink for ReceivedFile {
    fn store(&mut self, block: &[u8]) -> Result<(), WriteError> {
        if self.capacity == Some(self.blocks.borrow().len()) {
            return Err(WriteError("the disk is full".to_owned()));
        }
        self.blocks.borrow_mut().push(block.to_vec());
        Ok(())
    }
}

impl ReceivedFile {
    fn service(&self, send: Option<Vec<Block>>) -> Service {
        Service::Batch { send, receive: Some(Box::new(self.clone())) }
    }

    fn blocks(&self) -> Vec<Block> {
        self.blocks.borrow().clone()
    }
}

fn sending(blocks: &[Block]) -> Service {
    Service::Batch { send: Some(blocks.to_vec()), receive: None }
}

/// A record for each text, and a file mark.
fn file(texts: &[&str]) -> Vec<Block> {
    let records = texts.iter().map(|text| [text.as_bytes(), &[RS]].concat());
    records.chain([FILE_MARK.to_vec()]).collect()
}

fn load(sim: &mut Simulation, drive: usize, blocks: &[Block]) {
    blocks.iter().for_each(|block| sim.handle(Input::Block(drive, block)).unwrap());
}

fn tape(sim: &mut Simulation, drive: usize) -> Vec<Block> {
    sim.engine.terminal().cassette(drive).unwrap().blocks().to_vec()
}

#[track_caller]
fn select(sim: &mut Simulation, job: &str) {
    sim.press(0, "job-select");
    sim.type_text(0, job);
    sim.press(0, "enter");
}

/// Presses keys, and gives each the time that it needs.
#[track_caller]
fn press_slowly(sim: &mut Simulation, keys: &[&str]) {
    for key in keys {
        sim.press(0, key);
        sim.wait(Duration::from_secs(3));
    }
}

#[track_caller]
fn expect_lamp(sim: &mut Simulation, lamp: &str) {
    assert!(sim.wait_until(MINUTE, |sim| sim.is_lit(0, lamp)), "no {lamp}:\n{}", sim.text(0));
}

#[track_caller]
fn outcome(sim: &mut Simulation) -> Result<String, String> {
    assert!(sim.wait_until(5 * MINUTE, |sim| sim.outcome.is_some()), "{}", sim.text(0));
    sim.outcome.clone().unwrap()
}
