//! The keys and lamps (3.3).

use super::readout::PrintKind;
use crate::protocol::mode4::Code;
use crate::terminal::{Keystroke, declare_keys, declare_lamps};

// The control keys are those of 3.3.1.2, and the top row is in the order of 3.3.1.3.
const CONTROL: &str = "Control keys";
const TOP_ROW: &str = "Top row";
const FUNCTION: &str = "Top row: the CDC's own F keys";
const SERVICE: &str = "Test and restart";

declare_keys! {
    /// The keys other than those for characters. The caps' colours are those of Table D-1; which
    /// key had which is inferred.
    pub(super) enum Key {
        Send = "send", "SEND", Main(Gold, "to send"),
            "Send what lies before the cursor, at the next poll";
        Unlock = "unlock", "KEYBRD LOCKED", Main(White, "to unlock"), "Unlock the keyboard";
        Alert = "alert", "ALERT", Main(White, "to silence"), "Silence the alarm";
        Clear = "clear", "CLEAR", Main(Beige, "to erase"), "Erase the page, protected fields too";
        Print = "print", "PRINT", Main(White, "to print"), "Print the page as far as the cursor";
        SelectClear = "select-clear", "SELECT CLEAR", Auxiliary(Beige, CONTROL),
            "Erase all that is not protected";
        LineClear = "line-clear", "LINE CLEAR", Auxiliary(Blue, CONTROL),
            "Erase to the end of the row";
        LineSkip = "line-skip", "LINE SKIP", Auxiliary(Blue, CONTROL),
            "Go to the start of the next row";
        StartIndex = "start-index", "START INDEX", Auxiliary(Blue, CONTROL),
            "Mark where sending starts";
        InsertLine = "insert-line", "SHIFT INSERT", Auxiliary(Blue, CONTROL), "Open a blank row";
        DeleteLine = "delete-line", "SHIFT DELETE", Auxiliary(Blue, CONTROL), "Remove the row";
        EnableProtect = "enable-protect", "ENABLE PROTECT", Auxiliary(White, TOP_ROW),
            "Protect the inverse fields, or open them";
        StartInverse = "start-inverse", "START INVERSE", Auxiliary(Blue, TOP_ROW),
            "Start an inverse field";
        EndInverse = "end-inverse", "END INVERSE", Auxiliary(Blue, TOP_ROW),
            "End an inverse field, or set a tab stop";
        SelectPrint = "select-print", "SELECT PRINT", Auxiliary(White, TOP_ROW),
            "Print the unprotected, from the start index to the cursor";
        F1 = "f1", "F1", Auxiliary(White, FUNCTION), "Send, with function code 1";
        F2 = "f2", "F2", Auxiliary(White, FUNCTION), "Send, with function code 2";
        F3 = "f3", "F3", Auxiliary(White, FUNCTION), "Send, with function code 3";
        F4 = "f4", "F4", Auxiliary(White, FUNCTION), "Send, with function code 4";
        F5 = "f5", "F5", Auxiliary(White, FUNCTION), "Send, with function code 5";
        F6 = "f6", "F6", Auxiliary(White, FUNCTION), "Send, with function code 6";
        F7 = "f7", "F7", Auxiliary(White, FUNCTION), "Send, with function code 7";
        F8 = "f8", "F8", Auxiliary(White, FUNCTION), "Send, with function code 8";
        Ctrl = "ctrl", "CTRL", Auxiliary(White, FUNCTION), "Send, with the CTRL code";
        SelfTest = "self-test", "SHIFT CTRL", Auxiliary(Grey, SERVICE),
            "As the first key: repeat the self-test until pressed again";
        Restart = "restart", "SHIFT CTRL SET", Auxiliary(Grey, SERVICE),
            "Power this unit on afresh";
        Return = "return", "RETURN", Primary, "Store a new line and go to the next row";
        Tab = "tab", "TAB", Primary, "Go to the next field or tab stop";
        BackTab = "back-tab", "BACK TAB", Primary, "Go to the previous field or tab stop";
        Home = "home", "HOME", Primary, "Go to the top left";
        Left = "left", "←", Primary, "Go back one cell";
        Right = "right", "→", Primary, "Go on one cell";
        Up = "up", "↑", Primary, "Go up one row";
        Down = "down", "↓", Primary, "Go down one row";
        Insert = "insert", "INSERT", Primary, "Open a blank at the cursor";
        Delete = "delete", "DELETE", Primary, "Remove the character at the cursor";
    }
}

declare_lamps! {
    /// The lamps on the keyboard.
    pub(super) enum Lamp {
        Connect = "connect", "CONNECT", Green;
        Alert = "alert", "ALERT", Red in Key::Alert;
        KeyboardLocked = "keyboard-locked", "KEYBRD LOCKED", Amber in Key::Unlock;
        Protect = "protect", "PROTECT", Amber in Key::EnableProtect;
    }
}

/// What the operator asks for, by a named key or a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    /// What the host can also do, with this code.
    Edit(Code),
    Clear,
    FlipProtect,
    /// With a function key's code, if it was one.
    Send(Option<Code>),
    Print(PrintKind),
    Silence,
    Unlock,
    SelfTest,
    Restart,
}

impl Action {
    /// None for a key or a character that the keyboard lacks.
    pub(super) fn of(keystroke: Keystroke) -> Option<Self> {
        match keystroke {
            Keystroke::Key(key) => Key::from_id(key).map(Key::action),
            Keystroke::Character(character) => Code::from_character(character).map(Self::Edit),
        }
    }
}

impl Key {
    fn action(self) -> Action {
        let function = |number| Action::Send(Some(Code::function_key(number)));
        match self {
            Self::Send => Action::Send(None),
            Self::Ctrl => function(0),
            Self::F1 => function(1),
            Self::F2 => function(2),
            Self::F3 => function(3),
            Self::F4 => function(4),
            Self::F5 => function(5),
            Self::F6 => function(6),
            Self::F7 => function(7),
            Self::F8 => function(8),
            Self::Print => Action::Print(PrintKind::Page),
            Self::SelectPrint => Action::Print(PrintKind::Selection),
            Self::Clear => Action::Clear,
            Self::EnableProtect => Action::FlipProtect,
            Self::Alert => Action::Silence,
            Self::Unlock => Action::Unlock,
            Self::SelfTest => Action::SelfTest,
            Self::Restart => Action::Restart,
            Self::SelectClear => Action::Edit(Code::SELECT_CLEAR),
            Self::LineClear => Action::Edit(Code::LINE_CLEAR),
            Self::LineSkip => Action::Edit(Code::LINE_SKIP),
            Self::StartIndex => Action::Edit(Code::START_INDEX),
            Self::StartInverse => Action::Edit(Code::START_MARK),
            Self::EndInverse => Action::Edit(Code::END_MARK),
            Self::InsertLine => Action::Edit(Code::INSERT_LINE),
            Self::DeleteLine => Action::Edit(Code::DELETE_LINE),
            Self::Return => Action::Edit(Code::NEW_LINE),
            Self::Tab => Action::Edit(Code::TAB),
            Self::BackTab => Action::Edit(Code::BACK_TAB),
            Self::Home => Action::Edit(Code::HOME),
            Self::Left => Action::Edit(Code::BACKSPACE),
            Self::Right => Action::Edit(Code::SKIP),
            Self::Up => Action::Edit(Code::UP),
            Self::Down => Action::Edit(Code::DOWN),
            Self::Insert => Action::Edit(Code::INSERT),
            Self::Delete => Action::Edit(Code::DELETE),
        }
    }
}
