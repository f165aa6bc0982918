//! A small teletype host, which loses whatever is typed before its prompt.

use std::collections::VecDeque;
use std::time::Duration;

use crate::terminal::Time;
use crate::terminal::ascii::{CR, ETX, HT, is_graphic};

/// With fill, as a host of printing terminals sends it.
const NEW_LINE: &str = "\r\n\x7f\x7f";

/// The most that a socket gives at once.
const READ_SIZE: usize = 64 * 1024;

#[derive(Clone, Default)]
pub(super) struct FarHost {
    pub(super) is_half_duplex: bool,
    /// What it calls a password.
    pub(super) secret_prompt: Option<&'static str>,
    pub(super) lines: Vec<String>,
    pub(super) controls: Vec<u8>,
    pub(super) breaks: usize,
    pub(super) lost: usize,
    typed: String,
    /// The most that it gives at once.
    pub(super) read_size: usize,
    output: VecDeque<u8>,
    /// What it will print when it has done its work.
    reply: Option<(Time, String)>,
    is_leaving: bool,
}

impl FarHost {
    pub(super) fn answering(&self, now: Time) -> Self {
        let mut host = Self { read_size: READ_SIZE, ..self.clone() };
        host.print("HELLO\n");
        host.reply = Some((now + Duration::from_millis(900), "NAME? ".to_owned()));
        host
    }

    pub(super) fn print(&mut self, text: &str) {
        self.output.extend(text.replace('\n', NEW_LINE).bytes());
    }

    pub(super) fn take_output(&mut self, now: Time) -> Vec<u8> {
        if let Some((_, reply)) = self.reply.take_if(|(due, _)| *due <= now) {
            self.print(&reply);
        }
        self.output.drain(..self.output.len().min(self.read_size)).collect()
    }

    pub(super) fn has_hung_up(&self) -> bool {
        self.is_leaving && self.reply.is_none() && self.output.is_empty()
    }

    pub(super) fn interrupt(&mut self, now: Time) {
        self.breaks += 1;
        self.reply = Some((now, "\nSTOPPED\n> ".to_owned()));
    }

    pub(super) fn receive(&mut self, now: Time, codes: &[u8]) {
        for &code in codes {
            match code {
                ETX => self.interrupt(now),
                _ if self.reply.is_some() => self.lost += 1,
                CR => self.obey(now),
                _ if is_graphic(code) || code == HT => self.typed.push(char::from(code)),
                _ => {}
            }
            if code != CR && !is_graphic(code) {
                self.controls.push(code);
            } else if code != CR && !self.is_half_duplex && self.lines.len() != 1 {
                self.output.push_back(code);
            }
        }
    }

    fn obey(&mut self, now: Time) {
        let line = std::mem::take(&mut self.typed);
        let rows = |count| (1..=count).map(|row| format!("ROW {row} OF THE LISTING\n"));
        let reply = match (self.lines.len(), line.as_str()) {
            (0, _) => self.secret_prompt.unwrap_or("PASSWORD? ").to_owned(),
            (1, _) => "WELCOME\n> ".to_owned(),
            (_, "") => "NOTHING\n> ".to_owned(),
            (_, "LIST") => rows(40_000).collect(),
            (_, "ROWS") => rows(36).chain(["> ".to_owned()]).collect(),
            (_, "BYE") => "GOODBYE\n".to_owned(),
            (_, line) if line.contains("OOPS") => "SYNTAX\n> ".to_owned(),
            (_, line) if line.starts_with(|it: char| it.is_ascii_digit()) => "> ".to_owned(),
            (_, line) => format!("LENGTH {}\n> ", line.len()),
        };
        if !self.is_half_duplex {
            self.print("\n");
        }
        // Now and then it is slow.
        let work = Duration::from_millis(if self.lines.len() % 10 == 9 { 1200 } else { 60 });
        self.is_leaving = line == "BYE";
        self.reply = Some((now + work, reply));
        self.lines.push(line);
    }
}
