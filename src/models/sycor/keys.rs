//! The keys, and the codes that they give (Key/Switch Function Chart).

use crate::terminal::{Keystroke, ascii, declare_keys};

// The first two banks are in the order of the manual's "Keyboard Layout".
const CASSETTE: &str = "Cassette keys";
const SCREEN: &str = "Screen and format";
const CODES: &str = "Printer codes";
const OUTSIDE: &str = "On the printer and the modem";

declare_keys! {
    pub(super) enum Key {
        JobSelect = "job-select", "JOB SELECT", Main(Gold, "for a job"),
            "End the job and choose another";
        Enter = "enter", "ENTER", Main(Gold, "to go on"), "Start the job, or release the record";
        ErrorReset = "error-reset", "ERROR RESET", Main(Red, "to unlock"), "Clear the message";
        TabSkip = "tab-skip", "TAB/SKIP", Main(Gold, "to skip"),
            "Finish the field; in a program, enter \\";
        Write = "write", "WRITE", Auxiliary(Blue, CASSETTE), "Write the screen's record";
        Tape1 = "tape-1", "TAPE 1", Auxiliary(Blue, CASSETTE),
            "Give the cassette keys to recorder 1";
        Tape2 = "tape-2", "TAPE 2", Auxiliary(Blue, CASSETTE),
            "Give the cassette keys to recorder 2";
        Rewind = "rewind", "REW", Auxiliary(Blue, CASSETTE), "Rewind, and clear the screen";
        Recall = "recall", "RECALL", Auxiliary(Blue, CASSETTE), "Read the last record again";
        AdvanceRecord = "advance-record", "ADV RCD", Auxiliary(Blue, CASSETTE),
            "Read the next record";
        BackRecord = "back-record", "BACK RCD", Auxiliary(Blue, CASSETTE),
            "Back the tape one block";
        Insert = "insert", "INSRT", Auxiliary(Blue, CASSETTE),
            "Write the screen in the place of the last record";
        Fs = "fs", "FS", Auxiliary(Blue, CASSETTE), "Write a file mark";
        ClearScreen = "clear-screen", "CLEAR SCRN", Auxiliary(Beige, SCREEN),
            "Blank the screen, or all its fields";
        ClearField = "clear-field", "CLEAR FIELD", Auxiliary(Beige, SCREEN),
            "Blank the field, or the rest of the row";
        NextFormat = "next-format", "NEXT FORMAT", Auxiliary(Beige, SCREEN),
            "Read the program's next page";
        NewLine = "new-line", "NEW LINE", Auxiliary(Beige, SCREEN),
            "Finish the fields up to ¬; in a program, enter ¬";
        Rs = "rs", "RS", Auxiliary(Beige, SCREEN), "Enter the record separator";
        Esc = "esc", "ESC", Auxiliary(Grey, CODES), "Enter the printer's escape code";
        Ht = "ht", "HT", Auxiliary(Grey, CODES), "Enter the printer's horizontal tab code";
        Vt = "vt", "VT", Auxiliary(Grey, CODES), "Enter the printer's vertical tab code";
        Ff = "ff", "FF", Auxiliary(Grey, CODES), "Enter the printer's form feed code";
        Lf = "lf", "LF", Auxiliary(Grey, CODES), "Enter the printer's line feed code";
        PrintTest = "print-test", "PRINT TEST", Auxiliary(White, OUTSIDE),
            "On the printer: print a line of E";
        PrinterFeed = "printer-feed", "FORM FEED", Auxiliary(White, OUTSIDE),
            "On the printer: feed to the next form";
        Data = "data", "DATA", Auxiliary(White, OUTSIDE), "On the modem: open a dropped line again";
        BackField = "back-field", "BACK FIELD", Primary, "Go back a field, or a row";
        AdvanceField = "advance-field", "ADV FIELD", Primary, "Go on a field, or a row";
        Backspace = "backspace", "BACKSPACE", Primary, "Go back one position, erasing nothing";
        Left = "left", "←", Primary, "Go left";
        Right = "right", "→", Primary, "Go right";
    }
}

/// The codes that give a format program its shape (Field Definition Characters).
pub(super) mod mark {
    pub(crate) const OPEN: u8 = b'[';
    pub(crate) const CLOSE: u8 = b']';
    pub(crate) const TAB_STOP: u8 = b'\\';
    pub(crate) const NEW_LINE: u8 = b'^';
    pub(crate) const ADVANCE: u8 = b'!';
    pub(crate) const ALL: [u8; 5] = [OPEN, CLOSE, TAB_STOP, NEW_LINE, ADVANCE];
}

impl Key {
    /// The code that the key enters with program control off.
    pub(super) fn code(self) -> Option<u8> {
        Some(match self {
            Self::TabSkip => mark::TAB_STOP,
            Self::NewLine => mark::NEW_LINE,
            Self::Rs => ascii::RS,
            Self::Esc => ascii::ESC,
            Self::Ht => ascii::HT,
            Self::Vt => ascii::VT,
            Self::Ff => ascii::FF,
            Self::Lf => ascii::LF,
            _ => return None,
        })
    }
}

/// The code that a keystroke enters with program control off.
pub(super) fn code_entered_by(keystroke: Keystroke) -> Option<u8> {
    match keystroke {
        Keystroke::Key(key) => Key::from_id(key)?.code(),
        Keystroke::Character(character) => code_of(character),
    }
}

/// The code that the keyboard gives for a character, or for the glyph that shows one.
pub(crate) fn code_of(character: char) -> Option<u8> {
    match character {
        '■' => Some(ascii::RS),
        '¬' => Some(mark::NEW_LINE),
        '|' => Some(mark::ADVANCE),
        _ => u8::try_from(character.to_ascii_uppercase()).ok().filter(
            |code| matches!(*code, b' '..=b'_' | ascii::HT..=ascii::FF | ascii::ESC | ascii::RS),
        ),
    }
}
