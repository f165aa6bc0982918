//! The keys, and the codes that they give (Key/Switch Function Chart).

use crate::terminal::{Keystroke, ascii, declare_keys};

declare_keys! {
    pub(super) enum Key {
        JobSelect = "job-select", "JOB SELECT", Auxiliary(Gold), "End the job and choose another";
        Enter = "enter", "ENTER", Auxiliary(Gold), "Start the job, or release the record";
        ErrorReset = "error-reset", "ERROR RESET", Auxiliary(Red), "Clear the message";
        TabSkip = "tab-skip", "TAB/SKIP", Auxiliary(Gold),
            "Finish the field; in a program, enter \\";
        Tape1 = "tape-1", "TAPE 1", Auxiliary(Blue), "Give the cassette keys to recorder 1";
        Tape2 = "tape-2", "TAPE 2", Auxiliary(Blue), "Give the cassette keys to recorder 2";
        Rewind = "rewind", "REW", Auxiliary(Blue), "Rewind, and clear the screen";
        Fs = "fs", "FS", Auxiliary(Blue), "Write a file mark";
        Write = "write", "WRITE", Auxiliary(Blue), "Write the screen's record";
        AdvanceRecord = "advance-record", "ADV RCD", Auxiliary(Blue), "Read the next record";
        BackRecord = "back-record", "BACK RCD", Auxiliary(Blue), "Back the tape one block";
        Recall = "recall", "RECALL", Auxiliary(Blue), "Read the last record again";
        Insert = "insert", "INSRT", Auxiliary(Blue),
            "Write the screen in the place of the last record";
        NextFormat = "next-format", "NEXT FORMAT", Auxiliary(Beige), "Read the program's next page";
        Rs = "rs", "RS", Auxiliary(Beige), "Enter the record separator";
        ClearScreen = "clear-screen", "CLEAR SCRN", Auxiliary(Beige),
            "Blank the screen, or all its fields";
        ClearField = "clear-field", "CLEAR FIELD", Auxiliary(Beige),
            "Blank the field, or the rest of the row";
        NewLine = "new-line", "NEW LINE", Auxiliary(Beige),
            "Finish the fields up to ¬; in a program, enter ¬";
        Data = "data", "DATA", Auxiliary(White), "On the modem: open a dropped line again";
        PrintTest = "print-test", "PRINT TEST", Auxiliary(White),
            "On the printer: print a line of E";
        PrinterFeed = "printer-feed", "FORM FEED", Auxiliary(White),
            "On the printer: feed to the next form";
        Esc = "esc", "ESC", Auxiliary(Grey), "Enter the printer's escape code";
        Ht = "ht", "HT", Auxiliary(Grey), "Enter the printer's horizontal tab code";
        Vt = "vt", "VT", Auxiliary(Grey), "Enter the printer's vertical tab code";
        Ff = "ff", "FF", Auxiliary(Grey), "Enter the printer's form feed code";
        Lf = "lf", "LF", Auxiliary(Grey), "Enter the printer's line feed code";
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
