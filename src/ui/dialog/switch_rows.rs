//! What the switch panel lists, and in which groups.

use std::path::PathBuf;

use super::prompt::{LINE_FORMS, LOG_FORMS, PRINTER_FORMS, Question};
use crate::config::{LOG_TIME, Profile, SCROLLBACK};
use crate::models::Model;
use crate::run::Runtime;
use crate::terminal::{Station, SwitchSpec};
use crate::{engine, line, media};

/// In the panel's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Group {
    Connections,
    Operator,
    Installation,
    Added,
    Line,
    Pasting,
    Paper,
    Log,
    Console,
    Profile,
}

impl Group {
    fn of(switch: &SwitchSpec, model: &Model) -> Self {
        match model.switches.contains(switch) {
            true if switch.is_added => Self::Added,
            true if switch.is_operators => Self::Operator,
            true => Self::Installation,
            _ if line::SWITCHES.contains(switch) => Self::Line,
            _ if engine::SWITCHES.contains(switch) => Self::Pasting,
            _ if media::SWITCHES.contains(switch) => Self::Paper,
            _ if [LOG_TIME.spec, SCROLLBACK.spec].contains(switch) => Self::Log,
            _ => Self::Console,
        }
    }

    pub(super) fn heading(self) -> &'static str {
        match self {
            Self::Connections => "",
            Self::Operator => "The real unit: the operator's switches",
            Self::Installation => "The real unit: options, set at installation",
            Self::Added => "Glasshouse: not on the real unit",
            Self::Line => "Glasshouse: the line",
            Self::Pasting => "Glasshouse: pasting",
            Self::Paper => "Glasshouse: paper and files",
            Self::Log => "Glasshouse: the log and scrollback",
            Self::Console => "Glasshouse: the console",
            Self::Profile => "Profile",
        }
    }
}

pub(in crate::ui) struct Row {
    pub(super) group: Group,
    pub(super) question: Question,
    pub(in crate::ui) name: &'static str,
    pub(super) value: String,
    pub(super) meaning: &'static str,
    pub(super) legal: String,
}

impl Row {
    pub(super) fn switch(&self) -> Option<&'static SwitchSpec> {
        if let Question::Switch(switch) = self.question { Some(switch) } else { None }
    }
}

pub(in crate::ui) fn rows(station: Station, runtime: &Runtime) -> Vec<Row> {
    let Profile { model, line, printer, log, settings, name, .. } = runtime.profile();
    let file = |path: Option<PathBuf>| path.unwrap_or_default().display().to_string();
    let others = [
        (
            Group::Connections,
            Question::Line,
            "line",
            line.to_string(),
            "Where the terminal is plugged in",
            LINE_FORMS.as_str(),
        ),
        (
            Group::Connections,
            Question::PrinterFile,
            "printer file",
            file(printer),
            "Where printing is recorded",
            PRINTER_FORMS,
        ),
        (
            Group::Log,
            Question::Log,
            "log file",
            file(log),
            "Where what the screen shows is recorded",
            LOG_FORMS,
        ),
        (
            Group::Profile,
            Question::ProfileName,
            "save as",
            name,
            "Keep all of this as a profile",
            "Comments in its file are kept",
        ),
    ];
    let others = others.map(|(group, question, name, value, meaning, legal)| Row {
        group,
        question,
        name,
        value,
        meaning,
        legal: legal.to_owned(),
    });
    let switches = settings.iter().map(|(spec, value)| Row {
        group: Group::of(spec, model),
        question: Question::Switch(spec),
        name: spec.name,
        value: runtime.engine.terminal().switch_position(station, spec).unwrap_or(value).to_owned(),
        meaning: spec.meaning,
        legal: format!("Values: {}", spec.values.describe()),
    });
    let mut rows: Vec<_> = others.into_iter().chain(switches).collect();
    rows.sort_by_key(|row| row.group);
    rows
}
