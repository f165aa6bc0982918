//! Reading a script, and checking all of it before any of it runs.

mod steps;
mod words;

use std::rc::Rc;

use self::steps::{STEP_NAMES, StepParser};
use self::words::Words;
use super::step::{Case, Scene, Script, Timing};
use crate::config::{Macro, Profile};
use crate::engine::Setup;
use crate::media::Located;
use crate::run::{TRACE_CASE_NAME, TRACE_FORMAT};
use crate::terminal::Pace;
use crate::terminal::strings::SyntaxError;

/// With the limit on a file's size, these bound the memory that a script takes.
const MOST_STEPS: usize = 1_000_000;
pub(super) const LONGEST_LINE: usize = 16 << 20;

/// A line that holds a step.
struct Line<'a> {
    file: &'a str,
    number: usize,
    /// How many steps come before it.
    index: usize,
    text: &'a str,
}

impl Line<'_> {
    /// Parses the whole line, giving `read` the step's name and the words after it.
    fn parse<T>(
        &self,
        read: impl FnOnce(&'static str, &mut Words<'_>) -> Result<T, SyntaxError>,
    ) -> Result<T, Located> {
        let mut words = Words::new(self.text);
        let parsed = if self.index >= MOST_STEPS {
            Err(words.error(format_args!("a script holds {MOST_STEPS} steps; split it into files")))
        } else if self.text.len() > LONGEST_LINE {
            Err(words.error(format_args!("a step holds {} MiB; split it", LONGEST_LINE >> 20)))
        } else {
            words.one_of("step", STEP_NAMES).and_then(|name| read(name, &mut words))
        };
        parsed.and_then(|parsed| words.end().map(|()| parsed)).map_err(|error| {
            Located::new(self.file, self.number, self.text, error.offset, error.message)
        })
    }

    fn starts_case(&self) -> bool {
        Words::new(self.text).take("case")
    }

    /// Whether it sets a time by which something must or must not happen, as no recording does.
    fn tests_timing(&self) -> bool {
        let mut words = Words::new(self.text);
        words.take("timeout") || words.take("expect") && words.take("silence")
    }
}

fn lines<'a>(file: &'a str, text: &'a str) -> impl Iterator<Item = Line<'a>> {
    let holds_step =
        |(text, _): &(&str, usize)| !matches!(text.trim_start().chars().next(), None | Some('#'));
    // One more than the limit, which is the one to be refused.
    let steps = text.lines().zip(1..).filter(holds_step).zip(0..=MOST_STEPS);
    steps.map(move |((text, number), index)| Line { file, number, index, text })
}

/// Parses a script for a terminal that is running on a line.
pub(crate) fn parse_live(file: &str, text: &str, setup: &Setup) -> anyhow::Result<Script> {
    parse_live_from(file, 1, text, setup)
}

pub(crate) fn parse_macro(bound: &Macro, setup: &Setup) -> anyhow::Result<Script> {
    let (file, first_line) = &bound.place;
    parse_live_from(file, *first_line, &bound.steps, setup)
}

/// Parses steps that begin further down their file.
pub(super) fn parse_live_from(
    file: &str,
    first_line: usize,
    text: &str,
    setup: &Setup,
) -> anyhow::Result<Script> {
    let parser = StepParser::new(setup.clone(), Timing::Live)?;
    let steps = lines(file, text)
        .map(|line| Line { number: first_line + line.number - 1, ..line })
        .map(|line| Ok((line.number, line.parse(|name, words| parser.step(name, words))?)))
        .collect::<Result<Vec<_>, Located>>()?;
    Ok(Script { source: file.to_owned(), steps: steps.into() })
}

/// Parses the cases of a file. An error spoils only its own case.
pub(crate) fn parse_cases<'a>(
    file: &'a str,
    text: &'a str,
) -> impl Iterator<Item = Result<Case, Located>> + 'a {
    let mut lines = lines(file, text).peekable();
    std::iter::from_fn(move || {
        let first = lines.next()?;
        let rest = Vec::from_iter(std::iter::from_fn(|| lines.next_if(|it| !it.starts_case())));
        let is_recording =
            first.text.contains(TRACE_CASE_NAME) || !rest.iter().any(Line::tests_timing);
        let mut parser = CaseParser::new(file, if is_recording { 1 } else { TRACE_FORMAT });
        let mut parsed = std::iter::once(&first).chain(&rest).try_for_each(|it| parser.add(it));
        if parsed.is_ok() && parser.case.scenes.is_empty() {
            let problem = "this case has no steps, so it could never fail; give it a `terminal` \
                step and an `expect`, or delete it";
            parsed = Err(Located::new(file, first.number, first.text, 0, problem));
        }
        Some(parsed.map(|()| parser.case))
    })
}

struct CaseParser {
    case: Case,
    timing: Timing,
    pace: Pace,
    /// What `replay` means with no mark: a case that was written by hand never had a format.
    unmarked_format: usize,
    replays_format_1: bool,
    steps: Option<StepParser>,
}

impl CaseParser {
    /// Steps before the first `case` are a case too, named after the file.
    fn new(file: &str, unmarked_format: usize) -> Self {
        let case = Case { name: file.to_owned(), scenes: Vec::new() };
        Self {
            case,
            timing: Timing::Simulated,
            pace: Pace::Real,
            unmarked_format,
            replays_format_1: false,
            steps: None,
        }
    }

    fn add(&mut self, line: &Line<'_>) -> Result<(), Located> {
        line.parse(|name, words| {
            match (name, &self.steps, self.case.scenes.last_mut()) {
                ("case", ..) => self.case.name = words.text()?,
                ("terminal", ..) => self.power_on(line.file, words)?,
                ("replay", None, _) => {
                    self.timing = Timing::Replay;
                    self.replays_format_1 = trace_format(words, self.unmarked_format)? == 1;
                }
                ("fast", None, _) => self.pace = Pace::Fast,
                ("replay" | "fast", ..) => return Err(words.error("put this before `terminal`")),
                (_, Some(parser), Some(scene)) => {
                    Rc::make_mut(&mut scene.script.steps)
                        .push((line.number, parser.step(name, words)?));
                }
                _ => {
                    return Err(words.error(
                        "no terminal is on yet; put a step such as `terminal sds7555` first",
                    ));
                }
            }
            Ok(())
        })
    }

    fn power_on(&mut self, file: &str, words: &mut Words<'_>) -> Result<(), SyntaxError> {
        let Profile { model, mut settings, .. } = words.parse("a profile", Profile::built_in)?;
        while !words.is_at_end() {
            words.assignment(|name, value| settings.set(name, value))?;
        }
        settings.replays_format_1 = self.replays_format_1;
        let setup = Setup { model, settings, pace: self.pace };
        self.steps = Some(StepParser::new(setup.clone(), self.timing).map_err(|e| words.error(e))?);
        let script = Script { source: file.to_owned(), steps: Rc::default() };
        self.case.scenes.push(Scene { setup, timing: self.timing, script });
        Ok(())
    }
}

/// Reads the mark that may follow `replay`.
fn trace_format(words: &mut Words<'_>, unmarked: usize) -> Result<usize, SyntaxError> {
    if !words.take("format") {
        return Ok(unmarked);
    }
    words.parse("a format", |word| match word.parse() {
        Ok(format @ 1..=TRACE_FORMAT) => Ok(format),
        Ok(later @ 1..) => Err(format!(
            "this case is in trace format {later}, and this Glasshouse reads up to format \
             {TRACE_FORMAT}; replay it with a later release"
        )),
        _ => Err(format!("a trace's format is a number; the present one is {TRACE_FORMAT}")),
    })
}
