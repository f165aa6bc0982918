//! The keys and lamps of one monitor (§I Composition Phase; Fig. I-4).

use crate::terminal::{declare_keys, declare_lamps};

declare_keys! {
    /// Every key but the graphics.
    pub(super) enum Key {
        Send = "send", "SEND", Auxiliary(Blue), "Send the whole screen";
        Receive = "receive", "RECEIVE", Auxiliary(Blue), "Lock the keyboard and wait for the host";
        Keyboard = "keyboard", "KEYBOARD", Auxiliary(Blue), "Unlock, withdrawing any message";
        SelectiveSend = "selective-send", "SEL SEND", Auxiliary(Blue), "Send from the cursor to GS";
        Print = "print", "PRINT", Auxiliary(White), "Print the whole screen";
        SelectivePrint = "selective-print", "SEL PRINT", Auxiliary(White),
            "Print from the cursor to GS";
        Clear = "clear", "CLEAR", Auxiliary(Grey), "Empty the screen";
        Erase = "erase", "ERASE", Auxiliary(Grey), "Put a blank in place of a character";
        CharInsert = "char-insert", "INSERT", Auxiliary(Grey), "Insert a blank";
        CharDelete = "char-delete", "DELETE", Auxiliary(Grey), "Remove a character";
        LineInsert = "line-insert", "LINE INSERT", Auxiliary(Grey), "Split the row at the cursor";
        LineDelete = "line-delete", "LINE DELETE", Auxiliary(Grey), "Remove the rest of the row";
        Gs = "gs", "GS", Auxiliary(Beige), "Type the mark that ends a selective send or print";
        VarTab = "var-tab", "VAR TAB", Auxiliary(Beige), "Go to the variable tab stop";
        VarTabSet = "var-tab-set", "VTAB SET", Auxiliary(Beige),
            "Put the variable stop at the cursor";
        TabInsert = "tab-insert", "TAB INSERT", Auxiliary(Beige), "Insert a fixed tab";
        TabDelete = "tab-delete", "TAB DELETE", Auxiliary(Beige), "Remove the tab under the cursor";
        Skip = "skip", "SKIP", Auxiliary(Beige), "Go to the next item to be corrected";
        Us = "us", "US", Auxiliary(Beige), "Type the mark that opens a field";
        Rs = "rs", "RS", Auxiliary(Beige), "Type the mark that closes a field";
        Break = "break", "BREAK", Auxiliary(Red), "Ask the host to stop sending";
        Disconnect = "disconnect", "DISCONNECT", Auxiliary(Red), "Hang up";
        Space = "space", "SPACE", Primary, "Go forward, erasing nothing";
        Backspace = "backspace", "BACK SPACE", Primary, "Go back, erasing nothing";
        NewLine = "new-line", "NEW LINE", Primary, "Go to the start of the next row";
        BackLine = "back-line", "BACK LINE", Primary, "Go to the start of the row, then up";
        Home = "home", "HOME", Primary, "Go to the top left";
        Tab = "tab", "TAB", Primary, "Go to the next fixed stop, or the next field";
    }
}

declare_lamps! {
    /// The six indicators.
    pub(super) enum Lamp {
        Power = "power", "POWER", Green;
        KeyboardLock = "keyboard-lock", "KEYBOARD LOCK", Amber;
        InputError = "input-error", "INPUT ERROR", Red;
        Retransmit = "retransmit", "RETRANSMIT", Red;
        ReceiveAlarm = "receive-alarm", "RECEIVE ALARM", Red;
        PageFull = "page-full", "PAGE FULL", Red;
    }
}
