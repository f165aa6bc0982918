//! The lines that the program reads.

use std::fmt;

use serde_json::json;

use crate::host::application::{DisplayLimits, Key, Keys};
use crate::terminal::Station;

/// Those of the CDC, which every other display has stand-ins for.
pub(super) const KEYS: Keys = Keys { function_keys: 8, named: &[] };

pub(super) enum Event<'a> {
    Attach(Station, &'a str, &'a DisplayLimits),
    Entry(Station, Key, &'a Answer),
    Detach(Station),
    Error(&'a str),
}

/// What an operator sent, as the program gets it.
#[derive(Debug)]
pub(super) enum Answer {
    Text(String),
    /// Each field's name and value.
    Fields(Vec<(String, String)>),
}

fn key_name(key: Key) -> String {
    match key {
        Key::Send | Key::Control(_) => "send".to_owned(),
        // The CDC's CTRL is the way out of a form, and means the same on a page.
        Key::Cancel | Key::Interrupt(_) | Key::Function(0) => "cancel".to_owned(),
        Key::Named(name) => name.to_ascii_lowercase(),
        Key::Function(number) => format!("f{number}"),
    }
}

/// The members keep the order of the manual, which is kind to a shell script and to the eye.
impl fmt::Display for Event<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut begin = |event: &str, display: Station| {
            write!(f, r#"{{"event":"{event}","display":{}"#, display.0 + 1)
        };
        match *self {
            Self::Attach(display, model, limits) => {
                begin("attach", display)?;
                let DisplayLimits { rows, columns, .. } = limits;
                let has_printer = limits.printer_columns.is_some();
                let functions = (1..=KEYS.function_keys).map(Key::Function);
                let keys = [Key::Send].into_iter().chain(functions).chain([Key::Cancel]);
                let keys = json!(Vec::from_iter(keys.map(key_name)));
                write!(f, r#","model":{},"rows":{rows},"columns":{columns}"#, json!(model))?;
                write!(f, r#","printer":{has_printer},"keys":{keys}"#)?;
            }
            Self::Entry(display, key, answer) => {
                begin("entry", display)?;
                write!(f, r#","key":"{}",{answer}"#, key_name(key))?;
            }
            Self::Detach(display) => begin("detach", display)?,
            Self::Error(message) => write!(f, r#"{{"event":"error","message":{}"#, json!(message))?,
        }
        writeln!(f, "}}")
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => write!(f, r#""text":{}"#, json!(text)),
            Self::Fields(fields) => {
                let member = |(name, value): &_| format!("{}:{}", json!(name), json!(value));
                write!(f, r#""fields":{{{}}}"#, Vec::from_iter(fields.iter().map(member)).join(","))
            }
        }
    }
}
