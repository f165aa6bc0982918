//! The lines that the program writes, and what can be wrong with one.

use std::collections::BTreeSet;

use serde_json::{Map, Value};

use super::lines::Line;
use crate::host::application::DisplayLimits;
use crate::host::form::{Form, Part};
use crate::terminal::notation::printable;
use crate::terminal::{Station, names};

pub(super) const LONGEST_LINE: usize = 1 << 20;

/// The same on every display, so that a form which works on one works on all.
const WIDEST_FIELD: usize = 80;

/// How many characters of the program's own an error repeats.
const QUOTED: usize = 60;

const MEMBERS: &[&str] = &["display", "page", "form", "cursor", "print", "alarm"];
const FIELD_MEMBERS: &[&str] = &["field", "width", "value", "secret"];

/// Why a line cannot be used.
type Fault = String;

/// What one line asks for. Its text is as the display can show it.
#[derive(Debug)]
pub(super) struct Request {
    pub(super) display: Station,
    pub(super) screenful: Option<Screenful>,
    pub(super) print: Vec<String>,
    pub(super) alarm: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Screenful {
    Page(Vec<String>),
    /// With the name of each field.
    Form(Form, Vec<String>),
}

impl Request {
    /// Reads a line, given the limits of each display that is attached.
    pub(super) fn read<'a>(
        line: &Line,
        attached: impl Iterator<Item = (Station, &'a DisplayLimits)> + Clone,
    ) -> Result<Self, Fault> {
        // PowerShell begins its output with a byte order mark.
        let bytes = line.bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&line.bytes);
        let quoted = || quote(String::from_utf8_lossy(bytes).trim());
        if line.is_cut {
            return Err(format!("a line is longer than {} MiB: {}", LONGEST_LINE >> 20, quoted()));
        }
        let value: Value = serde_json::from_slice(bytes).map_err(|error| {
            let why = error.to_string().replace(" at line 1 column ", " at column ");
            format!("a line is not JSON ({why}): {}", quoted())
        })?;
        let object = value.as_object();
        let object = object.ok_or_else(|| format!("a line is not a JSON object: {}", quoted()))?;
        let members = Members::check(object, "member", MEMBERS)?;
        let number = members.get("display", COUNT)?;
        let number = number.ok_or_else(|| format!("a line has no `display`: {}", quoted()))?;
        let display = Station(number - 1);
        let Some((_, limits)) = attached.clone().find(|&(it, _)| it == display) else {
            let numbers = Vec::from_iter(attached.map(|(it, _)| (it.0 + 1).to_string()));
            let others = if numbers.is_empty() { "none".to_owned() } else { numbers.join(", ") };
            return Err(format!("display {number} is not attached; those attached: {others}"));
        };
        Self::for_display(display, limits, members)
            .map_err(|fault| format!("display {number}: {fault}"))
    }

    fn for_display(
        display: Station,
        limits: &DisplayLimits,
        members: Members<'_>,
    ) -> Result<Self, Fault> {
        let page = members.get("page", LIST)?;
        let form = members.get("form", LIST)?;
        let print = members.get("print", LIST)?;
        let alarm = members.get("alarm", TRUTH)?;
        let screenful = match (page, form, members.get("cursor", TEXT)?) {
            (Some(_), Some(_), _) => return Err("a line has both `page` and `form`".into()),
            (_, None, Some(_)) => return Err("`cursor` belongs beside `form`".into()),
            (Some(rows), ..) => Some(Screenful::Page(read_rows("page", rows, limits)?)),
            (_, Some(rows), cursor) => Some(read_form(rows, cursor, limits)?),
            _ if print.is_some() || alarm.is_some() => None,
            _ => return Err("a line needs `page`, `form`, `print` or `alarm`".into()),
        };
        if print.is_some() && limits.printer_columns.is_none() {
            return Err("`print` needs a printer, and this display has none".into());
        }
        let print = read_rows("print", print.unwrap_or_default(), limits)?;
        Ok(Self { display, screenful, print, alarm: alarm == Some(true) })
    }
}

fn read_rows(member: &str, rows: &[Value], limits: &DisplayLimits) -> Result<Vec<String>, Fault> {
    let read = |(row, number): (&Value, usize)| match row {
        Value::String(text) => Ok(spell(text, limits)),
        _ => Err(wrong_kind(&format!("row {number} of `{member}`"), "text", row)),
    };
    rows.iter().zip(1..).map(read).collect()
}

fn read_form<'a>(
    rows: &'a [Value],
    cursor: Option<&str>,
    limits: &DisplayLimits,
) -> Result<Screenful, Fault> {
    let mut form = Form::default();
    let mut names = Vec::new();
    let mut taken = BTreeSet::new();
    for (row, number) in rows.iter().zip(1..) {
        let place = format!("row {number} of `form`");
        let parts = match row {
            Value::String(_) => std::slice::from_ref(row),
            Value::Array(parts) => parts,
            _ => return Err(wrong_kind(&place, "text, or a list of text and fields", row)),
        };
        let read_part = |part: &'a Value| match part {
            Value::String(text) => Ok(Part::Label(spell(text, limits))),
            Value::Object(object) => {
                let (name, field) = read_field(object, limits)?;
                if !taken.insert(name) {
                    return Err(format!("two fields are named {}", quote(name)));
                }
                names.push(name.to_owned());
                Ok(field)
            }
            _ => Err(wrong_kind("each part", "text or a field", part)),
        };
        let parts: Result<_, Fault> = parts.iter().map(read_part).collect();
        form.rows.push(parts.map_err(|fault| format!("{place}: {fault}"))?);
    }
    if let Some(cursor) = cursor {
        let found = form.fields().zip(&names).find(|(_, name)| *name == cursor);
        let missing = || format!("`cursor` names {}, which is no field of the form", quote(cursor));
        form.cursor = Some(found.map(|(field, _)| field.place).ok_or_else(missing)?);
    }
    Ok(Screenful::Form(form, names))
}

fn read_field<'a>(
    object: &'a Map<String, Value>,
    limits: &DisplayLimits,
) -> Result<(&'a str, Part), Fault> {
    let members = Members::check(object, "member of a field", FIELD_MEMBERS)?;
    let name = members.get("field", TEXT)?.ok_or("a field needs `field`, which is its name")?;
    let read = || {
        let width = members.get("width", COUNT)?.ok_or("it needs a `width`")?;
        if width > WIDEST_FIELD {
            return Err(format!("a `width` of {width} cannot fit; the most is {WIDEST_FIELD}"));
        }
        let value = spell(members.get("value", TEXT)?.unwrap_or_default(), limits);
        let value = value.trim_end().to_owned();
        if value.len() > width {
            let length = value.len();
            return Err(format!(
                "a `value` of {length} characters cannot fit a `width` of {width}"
            ));
        }
        Ok(Part::Field { width, value, is_secret: members.get("secret", TRUTH)? == Some(true) })
    };
    Ok((name, read().map_err(|fault| format!("field {}: {fault}", quote(name)))?))
}

/// A tab or a line end would otherwise vanish, and join two words.
fn spell(text: &str, limits: &DisplayLimits) -> String {
    limits.spell(&text.replace(['\t', '\n'], " "))
}

/// What a value must be: in words, and how to read it.
type Kind<Reader> = (&'static str, Reader);
type ListReader = fn(&Value) -> Option<&[Value]>;

const TEXT: Kind<fn(&Value) -> Option<&str>> = ("text", Value::as_str);
const TRUTH: Kind<fn(&Value) -> Option<bool>> = ("true or false", Value::as_bool);
const LIST: Kind<ListReader> = ("a list of rows", |value| value.as_array().map(Vec::as_slice));
const COUNT: Kind<fn(&Value) -> Option<usize>> =
    ("a whole number from 1", |value| value.as_u64()?.try_into().ok().filter(|&count| count > 0));

/// An object whose members are all known.
#[derive(Clone, Copy)]
struct Members<'a>(&'a Map<String, Value>);

impl<'a> Members<'a> {
    fn check(object: &'a Map<String, Value>, kind: &str, known: &[&str]) -> Result<Self, Fault> {
        match object.keys().find(|name| !known.contains(&name.as_str())) {
            None => Ok(Self(object)),
            Some(name) => Err(match names::spell(kind, &shorten(name), known) {
                Ok(right) => format!("unknown {kind} `{name}`; write it as `{right}`"),
                Err(unknown) => unknown.to_string(),
            }),
        }
    }

    /// Many encoders write `null` for what is left out.
    fn get<T>(
        self,
        name: &str,
        (wanted, read): Kind<impl Fn(&'a Value) -> Option<T>>,
    ) -> Result<Option<T>, Fault> {
        let read =
            |value| read(value).ok_or_else(|| wrong_kind(&format!("`{name}`"), wanted, value));
        self.0.get(name).filter(|value| !value.is_null()).map(read).transpose()
    }
}

fn wrong_kind(place: &str, wanted: &str, found: &Value) -> Fault {
    format!("{place} must be {wanted}, not {}", quote(&found.to_string()))
}

fn shorten(text: &str) -> String {
    match text.char_indices().nth(QUOTED) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

fn quote(text: &str) -> String {
    format!("`{}`", printable(&shorten(text)))
}
