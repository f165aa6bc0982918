//! `--control`: another program sends a step at a time, and gets a line of JSON for each.

use anyhow::Context;
use serde_json::json;

use super::ending::Ending;
use super::live::LiveScript;
use super::parse::{LONGEST_LINE, parse_live_from};
use super::step::Script;
use crate::engine::{Engine, LineEnd};
use crate::platform::{self, Handle, Ready, Waits, is_momentary};
use crate::run::{LineWatch, Recorded, Runtime, say, streams};
use crate::terminal::{LampId, Light, Station, Time, earliest};

const SOURCE: &str = "standard input";

pub(crate) struct Control {
    /// Gone once it has ended.
    input: Option<Handle>,
    unread: Vec<u8>,
    /// The line that is being read is too long, and its start has been dropped.
    is_overlong: bool,
    lines_read: usize,
    script: LiveScript,
    /// A step has been read and not yet answered.
    is_busy: bool,
    was_typing: bool,
    calls_ended: usize,
    /// How many of the unread steps were waiting when the last call ended.
    stale_steps: usize,
    watch: LineWatch,
    ending: Ending,
}

impl Control {
    pub(crate) fn new(recorded: &mut Recorded) -> anyhow::Result<Self> {
        Ok(Self {
            input: Some(platform::console::standard_input().context("cannot read standard input")?),
            unread: Vec::new(),
            is_overlong: false,
            lines_read: 0,
            script: LiveScript::new(Script::default(), recorded),
            is_busy: false,
            was_typing: false,
            calls_ended: 0,
            stale_steps: 0,
            watch: LineWatch::default(),
            ending: Ending::default(),
        })
    }

    pub(crate) fn watch(&self, waits: &mut Waits) {
        if let Some(input) =
            self.input.as_ref().filter(|_| !self.is_busy && streams::output_has_room())
        {
            waits.read(input);
        }
    }

    pub(crate) fn deadline(&self, now: Time) -> Option<Time> {
        earliest([self.script.deadline().filter(|_| self.is_busy), self.ending.deadline(now)])
    }

    /// Does what is due, and says whether the run is over.
    pub(crate) fn advance(&mut self, runtime: &mut Runtime, ready: &Ready) -> anyhow::Result<bool> {
        runtime.line().map_or(Ok(true), |line| self.watch.check(line))?;
        self.read(ready)?;
        while streams::output_has_room()
            && let Some(answer) = self.next_answer(runtime)
        {
            if !streams::write_output(&(answer + "\n"))
                .context("cannot write to standard output")?
            {
                return Ok(true);
            }
        }
        if self.is_busy || self.input.is_some() || !self.unread.is_empty() {
            return Ok(false);
        }
        // Each step has had its own answer, so the status says only that the input ended.
        let has_drained = self.ending.has_drained(runtime);
        Ok(has_drained.inspect_err(|error| say(&format!("{error:#}"))).unwrap_or(true))
    }

    fn read(&mut self, ready: &Ready) -> anyhow::Result<()> {
        let Some(input) = self.input.as_ref().filter(|input| ready.can_read(input)) else {
            return Ok(());
        };
        if self.unread.len() > LONGEST_LINE {
            self.unread = Vec::new();
            self.is_overlong = true;
        }
        let mut bytes = vec![0; 64 * 1024];
        match input.read(&mut bytes) {
            Ok(0) => {
                self.input = None;
                self.unread.extend((self.is_overlong || !self.unread.is_empty()).then_some(b'\n'));
            }
            Ok(count) => self.unread.extend_from_slice(&bytes[..count]),
            Err(error) if is_momentary(&error) => {}
            Err(error) => return Err(error).context("cannot read standard input"),
        }
        Ok(())
    }

    /// Starts the next step if none is under way, and gives its answer if it is done.
    fn next_answer(&mut self, runtime: &mut Runtime) -> Option<String> {
        if !self.is_busy {
            self.note_hang_up(&runtime.engine);
            let step = self.next_step(&runtime.engine)?;
            self.was_typing = step.as_ref().is_ok_and(Script::has_keys);
            let is_stale = self.was_typing && self.stale_steps > 0;
            self.stale_steps = if is_stale { self.stale_steps - 1 } else { 0 };
            match step {
                _ if is_stale => return Some(refusal("not sent, because its call has ended")),
                Ok(step) => self.script.load(step, &runtime.engine),
                Err(error) => return Some(refusal(&format!("{error:#}"))),
            }
        }
        let outcome = self.script.run(runtime);
        // Whether the last character was lost is known only once it has left.
        let engine = &runtime.engine;
        let station = self.script.station();
        let is_leaving = engine.terminal().sends_keystrokes(station)
            && engine.paced().is_sending()
            && !engine.paced().load.is_stuck();
        self.is_busy = outcome.as_ref().is_ok_and(|&is_finished| !is_finished || is_leaving);
        match outcome {
            _ if self.is_busy => None,
            Err(failure) => Some(refusal(&failure.complaint)),
            Ok(_) if self.script.take_shown().is_empty() => Some(r#"{"ok":true}"#.to_owned()),
            Ok(_) => Some(describe_screen(engine, station)),
        }
    }

    /// Keys that were sent ahead, with no other step between, were meant for that call.
    fn note_hang_up(&mut self, engine: &Engine) {
        let calls_ended = engine.calls_ended(self.script.station());
        if std::mem::replace(&mut self.calls_ended, calls_ended) != calls_ended
            && self.was_typing
            && !engine.setup().model.is_block_mode
        {
            self.stale_steps = self.unread.iter().filter(|&&byte| byte == b'\n').count();
        }
    }

    fn next_step(&mut self, engine: &Engine) -> Option<anyhow::Result<Script>> {
        let end = self.unread.iter().position(|&byte| byte == b'\n')?;
        let line: Vec<u8> = self.unread.drain(..=end).collect();
        self.lines_read += 1;
        Some(match str::from_utf8(&line) {
            _ if std::mem::take(&mut self.is_overlong) => {
                Err(anyhow::anyhow!("a step holds {} MiB; split it", LONGEST_LINE >> 20))
            }
            Ok(text) => {
                let text = text.trim_start_matches('\u{FEFF}');
                parse_live_from(SOURCE, self.lines_read, text, engine.setup())
            }
            Err(_) => Err(anyhow::anyhow!("this line is not UTF-8; write a code as <xNN>")),
        })
    }
}

fn refusal(error: &str) -> String {
    format!(r#"{{"ok":false,"error":{}}}"#, json!(error))
}

fn describe_screen(engine: &Engine, station: Station) -> String {
    let terminal = engine.terminal();
    let lamps = engine.setup().model.lamps.iter().zip(0..);
    let screen = terminal.screen(station);
    let rows = json!(Vec::from_iter((0..screen.rows()).map(|row| screen.row_text(row))));
    let cursor = json!(screen.cursor.map(|cursor| [cursor.row + 1, cursor.column + 1]));
    let lit = lamps.filter(|&(_, id)| terminal.lamp(station, LampId(id)) != Light::Off);
    let lamps = json!(Vec::from_iter(lit.map(|(lamp, _)| lamp.name)));
    format!(r#"{{"ok":true,"rows":{rows},"cursor":{cursor},"lamps":{lamps}}}"#)
}
