//! The keys and lamps (Tables 4 and 5).

use crate::terminal::ascii::{
    BEL, BS, CAN, CR, DC1, DC3, DEL, EM, ESC, FS, GS, HT, LF, RS, SUB, US, VT,
};
use crate::terminal::{declare_keys, declare_lamps};

// All of these are on the auxiliary keyboard (Table 5).
const EDITING: &str = "Editing";
const PROGRAM: &str = "Program control";

declare_keys! {
    /// The keys that give no graphic.
    pub(super) enum Key {
        Transmit = "transmit", "TRANSMIT/PROCEED", Main(White, "to transmit"),
            "Send from the cursor on and lock the keyboard; if locked, unlock it";
        CharMessage = "char-message", "CHAR/MESSAGE", Main(White, "to change mode"),
            "Change between sending each key and editing locally";
        HardCopy = "hard-copy", "HARD COPY", Main(White, "for the printer"),
            "Turn the printer on or off";
        LocalCopy = "local-copy", "HARD COPY", Main(White, "for the printer"),
            "Turn the printer on or off, and do not tell the host";
        Interrupt = "interrupt", "INTERRUPT", Main(Red, "to interrupt"), "Send a break";
        Insert = "insert", "INSERT", Auxiliary(White, EDITING),
            "Change between inserting and replacing";
        EraseText = "erase-text", "ERASE TEXT", Auxiliary(Grey, EDITING),
            "Erase from the cursor to the end";
        RollForward = "roll-forward", "ROLL FORWARD", Auxiliary(Grey, EDITING),
            "Destroy the first line";
        RollBackward = "roll-backward", "ROLL BACKWARD", Auxiliary(Grey, EDITING),
            "Put a blank line on top";
        Reset = "reset", "RESET", Auxiliary(Red, EDITING),
            "Empty the memory and unlock the keyboard";
        Op1 = "op1", "OP 1", Auxiliary(Blue, PROGRAM), "Send FS, for the host to interpret";
        Op2 = "op2", "OP 2", Auxiliary(Blue, PROGRAM), "Send GS, for the host to interpret";
        Op3 = "op3", "OP 3", Auxiliary(Blue, PROGRAM), "Send RS, for the host to interpret";
        Op4 = "op4", "OP 4", Auxiliary(Blue, PROGRAM), "Send US, for the host to interpret";
        NewLine = "new-line", "NEW LINE", Primary, "End the line (LF)";
        CursorReturn = "cursor-return", "CURSOR RETURN", Primary,
            "Go to the start of this line (CR)";
        Backspace = "backspace", "BACKSPACE", Primary, "Step back, to overstrike (BS)";
        Delete = "delete", "DELETE", Primary, "Remove the marked character (DEL)";
        Esc = "esc", "ESC", Primary, "Send ESC";
        CursorLeft = "cursor-left", "CURSOR LEFT", Primary, "Go back one character";
        CursorRight = "cursor-right", "CURSOR RIGHT", Primary, "Go on one character";
        CursorUp = "cursor-up", "CURSOR UP", Primary, "Go to the start of the line above";
        CursorDown = "cursor-down", "CURSOR DOWN", Primary, "Go to the start of the line below";
        CursorHome = "cursor-home", "CURSOR HOME", Primary, "Go to the start of the first line";
    }
}

impl Key {
    /// Whether `teletype=full` keeps it. The others' codes mean something else to its hosts.
    pub(super) fn is_on_a_teletype(self) -> bool {
        use Key::{Backspace, CursorReturn, Delete, Esc, HardCopy, Interrupt, NewLine, Reset};
        matches!(
            self,
            HardCopy | Interrupt | Reset | NewLine | CursorReturn | Backspace | Delete | Esc
        )
    }

    /// The code of a key that always gives the same one (Table 4).
    pub(super) fn code(self) -> Option<u8> {
        Some(match self {
            Self::Op1 => FS,
            Self::Op2 => GS,
            Self::Op3 => RS,
            Self::Op4 => US,
            Self::EraseText => CAN,
            Self::RollForward => DC1,
            Self::RollBackward => DC3,
            Self::NewLine => LF,
            Self::CursorReturn => CR,
            Self::Backspace => BS,
            Self::Delete => DEL,
            Self::Esc => ESC,
            Self::CursorLeft => EM,
            Self::CursorRight => HT,
            Self::CursorUp => BEL,
            Self::CursorDown => SUB,
            Self::CursorHome => VT,
            Self::Transmit | Self::HardCopy | Self::LocalCopy | Self::Insert => return None,
            Self::CharMessage | Self::Interrupt | Self::Reset => return None,
        })
    }
}

declare_lamps! {
    /// The lamps of the auxiliary keyboard.
    pub(super) enum Lamp {
        Char = "char", "CHAR", Amber in Key::CharMessage;
        Message = "message", "MESSAGE", Amber in Key::CharMessage;
        Proceed = "proceed", "PROCEED", Green in Key::Transmit;
        Transmit = "transmit", "TRANSMIT", Amber in Key::Transmit;
        Insert = "insert", "INSERT", Amber in Key::Insert;
        HardCopy = "hard-copy", "HARD COPY", Amber in Key::HardCopy;
        BufferFull = "buffer-full", "BUFFER FULL", Red;
        OnLine = "on-line", "ON LINE", Green;
    }
}
