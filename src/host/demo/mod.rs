//! Demo

use super::application::{Application, Entry, Output, Room};
use crate::terminal::{Station, Time};

#[derive(Default)]
pub(crate) struct Demo;

impl Application for Demo {
    fn attach(&mut self, _now: Time, _display: Station, _room: Room) {}
    fn submit(&mut self, _now: Time, _display: Station, _entry: Entry) {}
    fn poll_output(&mut self, _now: Time, _display: Station) -> Option<Output> {
        None
    }
}
