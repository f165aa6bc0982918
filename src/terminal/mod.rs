//! The vocabulary that every other module shares.
//!
//! A terminal, like a host, is a pure state machine. It is handed keys, line
//! events and the time, and it asks for everything else through an [`Io`].

pub(crate) mod ascii;
mod cards;
mod cassette;
mod common_switches;
pub(crate) mod duration;
mod escapes;
mod io;
mod job_end;
mod keys;
mod lamps;
pub(crate) mod likeness;
mod line;
pub(crate) mod names;
pub(crate) mod notation;
mod overstrike;
mod peer;
mod printer;
mod screen;
mod settings;
mod shown;
pub(crate) mod strings;
mod switches;
mod time;
mod warning;

pub(crate) use cards::{Alphabet, CARD_COLUMNS, Cards};
pub(crate) use cassette::{
    BLOCK_OVERHEAD, BLOCK_SIZE, Block, BlockSink, CASSETTE_CAPACITY, Cassette, DriveView,
    FILE_MARK, Motion, ScratchCassette, WriteError,
};
pub(crate) use common_switches::{BAUD, PARITY};
pub(crate) use escapes::EscapeFilter;
pub(crate) use io::{Direction, Effect, Io, Note, NoteKind, Pace, Report};
pub(crate) use job_end::JobEnd;
pub(crate) use keys::{CapColour, Fit, KeyGroup, KeyId, KeySpec, Keystroke, Refusal, declare_keys};
pub(crate) use lamps::{LampId, LampSpec, Lens, Light, declare_lamps};
pub(crate) use line::{Code, CodePage, LineEvent, LineFormat, Parity, Timing};
pub(crate) use overstrike::Overstrike;
pub(crate) use peer::{Peer, Terminal};
pub(crate) use printer::{Overprint, PrintOp, PrinterSpec};
pub(crate) use screen::{
    ALL_ROWS, Cell, Cursor, CursorShape, PictureSource, Screen, Station, Style,
};
pub(crate) use settings::Settings;
pub(crate) use shown::{Announcement, Movement, PageWrite, Secret};
pub(crate) use switches::{Switch, SwitchError, SwitchSpec, Values, declare_positions};
pub(crate) use time::{Time, earliest};
pub(crate) use warning::SwitchWarning;
