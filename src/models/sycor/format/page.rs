//! Reading a page of a format program into its fields (Field Definition Characters).

use std::ops::Range;

use super::field_control::{Class, FieldControl};
use crate::models::sycor::format_fault::{FaultKind, FormatFault};
use crate::models::sycor::keys::mark::{ADVANCE, CLOSE, NEW_LINE, OPEN, TAB_STOP};
use crate::models::sycor::switches::Options;
use crate::terminal::ascii::{CR, HT};

/// Where a record is going.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Destination {
    FirstOutput,
    SecondOutput,
    /// WRITE and INSRT take every field.
    CassetteKey,
}

/// The input/output control digit, which is a sum of three bits (Input/Output Device Control).
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Routing(u8);

impl Routing {
    const FROM_INPUT: u8 = 1;
    const NOT_TO_SECOND: u8 = 2;
    const NOT_TO_FIRST: u8 = 4;

    fn parse(code: u8) -> Option<Self> {
        match code {
            b' ' | OPEN => Some(Self::default()),
            b'1'..=b'7' => Some(Self(code - b'0')),
            _ => None,
        }
    }

    pub(super) fn is_from_input(self) -> bool {
        self.0 & Self::FROM_INPUT != 0
    }

    pub(super) fn goes_to(self, destination: Destination) -> bool {
        match destination {
            Destination::FirstOutput => self.0 & Self::NOT_TO_FIRST == 0,
            Destination::SecondOutput => self.0 & Self::NOT_TO_SECOND == 0,
            Destination::CassetteKey => true,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Field {
    /// Its positions in the display's memory.
    pub(super) span: Range<usize>,
    /// The definition that governs it, from the first `[` up to the `]`.
    pub(super) definition: Range<usize>,
    pub(super) control: FieldControl,
    pub(super) routing: Routing,
    /// The HT or CR that goes out before it, if a tab stop or a new-line code opened it.
    pub(super) separator: Option<u8>,
}

impl Field {
    /// Whether the cursor stops in it.
    pub(super) fn is_open(&self) -> bool {
        !self.control.is_constant() && !self.span.is_empty()
    }

    /// Whether it needs no key once the input device has filled it.
    pub(super) fn is_self_executing(&self) -> bool {
        self.routing.is_from_input() && !self.control.uses_accumulator()
    }
}

/// The fields of a page, which is the screen's text up to its RS; or all its faults.
pub(super) fn parse(page: &[u8]) -> Result<Vec<Field>, Vec<FormatFault>> {
    let find = |from: usize, marks: &[u8]| {
        (from..page.len()).find(|&at| marks.contains(&page[at])).unwrap_or(page.len())
    };
    let mut fields = Vec::new();
    let mut faults = Vec::new();
    if !matches!(page.first(), Some(&(OPEN | CLOSE))) {
        faults.push(FormatFault { position: 0, kind: FaultKind::NoOpeningBracket });
    }
    let mut definition = 0..0;
    let mut control = FieldControl::Plain(Class::Mixed);
    let mut routing = Routing::default();
    let mut at = 0;
    while let Some(&mark) = page.get(at) {
        let separator = match mark {
            // Nothing is keyed or output from here to the next field (inferred).
            ADVANCE => {
                at = find(at, &[OPEN, TAB_STOP, NEW_LINE]);
                continue;
            }
            OPEN => {
                let close = find(at, &[CLOSE]);
                if close == page.len() {
                    break;
                }
                definition = at..close;
                match controls(page, close) {
                    Ok(found) => (control, routing) = found,
                    Err(fault) => faults.push(fault),
                }
                at = close;
                None
            }
            TAB_STOP => Some(HT),
            NEW_LINE => Some(CR),
            _ => None,
        };
        let span = at + 1..find(at + 1, &[OPEN, TAB_STOP, NEW_LINE, ADVANCE]);
        at = span.end;
        fields.push(Field { span, definition: definition.clone(), control, routing, separator });
    }
    if faults.is_empty() { Ok(fields) } else { Err(faults) }
}

/// The same for a terminal, which may lack an option, and stops at one fault.
pub(super) fn parse_for(page: &[u8], options: &Options) -> Result<Vec<Field>, FormatFault> {
    let fields = parse(page).map_err(|faults| faults[0])?;
    let unfitted = fields.iter().find_map(|field| {
        let kind = field.control.missing_option(options)?;
        Some(FormatFault { position: field.definition.end - 1, kind })
    });
    unfitted.map_or(Ok(fields), Err)
}

/// What the two characters before the `]` at `close` say.
fn controls(page: &[u8], close: usize) -> Result<(FieldControl, Routing), FormatFault> {
    let fault = |kind| FormatFault { position: close - 1, kind };
    let Some(&[routing, control]) = page[..close].last_chunk() else {
        return Err(fault(FaultKind::UnknownControl));
    };
    let control = FieldControl::parse(control).ok_or(fault(FaultKind::UnknownControl))?;
    Ok((control, Routing::parse(routing).ok_or(fault(FaultKind::UnknownRouting))?))
}
