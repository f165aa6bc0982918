//! The keys and lamps (3.3).

use super::readout::PrintKind;
use crate::protocol::mode4::Code;
use crate::terminal::{Keystroke, declare_keys, declare_lamps};

declare_keys! {
    /// The keys other than those for characters. The caps' colours are those of Table D-1; which
    /// key had which is inferred.
    pub(super) enum Key {
        Send = "send", "SEND", Auxiliary(Gold),
            "Send what lies before the cursor, at the next poll";
        Unlock = "unlock", "KEYBRD LOCKED", Auxiliary(White), "Unlock the keyboard";
        Alert = "alert", "ALERT", Auxiliary(White), "Silence the alarm";
        Print = "print", "PRINT", Auxiliary(White), "Print the page as far as the cursor";
        SelectPrint = "select-print", "SELECT PRINT", Auxiliary(White),
            "Print the unprotected, from the start index to the cursor";
        EnableProtect = "enable-protect", "ENABLE PROTECT", Auxiliary(White),
            "Protect the inverse fields, or open them";
        Clear = "clear", "CLEAR", Auxiliary(Beige), "Erase the page, protected fields too";
        SelectClear = "select-clear", "SELECT CLEAR", Auxiliary(Beige),
            "Erase all that is not protected";
        LineClear = "line-clear", "LINE CLEAR", Auxiliary(Blue), "Erase to the end of the row";
        LineSkip = "line-skip", "LINE SKIP", Auxiliary(Blue), "Go to the start of the next row";
        StartIndex = "start-index", "START INDEX", Auxiliary(Blue), "Mark where sending starts";
        StartInverse = "start-inverse", "START INVERSE", Auxiliary(Blue), "Start an inverse field";
        EndInverse = "end-inverse", "END INVERSE", Auxiliary(Blue),
            "End an inverse field, or set a tab stop";
        InsertLine = "insert-line", "SHIFT INSERT", Auxiliary(Blue), "Open a blank row";
        DeleteLine = "delete-line", "SHIFT DELETE", Auxiliary(Blue), "Remove the row";
        Ctrl = "ctrl", "CTRL", Auxiliary(White), "Send, with the CTRL code";
        F1 = "f1", "F1", Auxiliary(White), "Send, with function code 1";
        F2 = "f2", "F2", Auxiliary(White), "Send, with function code 2";
        F3 = "f3", "F3", Auxiliary(White), "Send, with function code 3";
        F4 = "f4", "F4", Auxiliary(White), "Send, with function code 4";
        F5 = "f5", "F5", Auxiliary(White), "Send, with function code 5";
        F6 = "f6", "F6", Auxiliary(White), "Send, with function code 6";
        F7 = "f7", "F7", Auxiliary(White), "Send, with function code 7";
        F8 = "f8", "F8", Auxiliary(White), "Send, with function code 8";
        SelfTest = "self-test", "SHIFT CTRL", Auxiliary(Grey),
            "As the first key: repeat the self-test until pressed again";
        Restart = "restart", "SHIFT CTRL SET", Auxiliary(Grey), "Power this unit on afresh";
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
