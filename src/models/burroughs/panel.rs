//! The keys and lamps of one monitor (§I Composition Phase; Fig. I-4).

use crate::terminal::{declare_keys, declare_lamps};

// The control keys lay above the keyboard proper. The other banks go by what the keys do.
const CONTROL: &str = "Control keys";
const EDITING: &str = "Editing";
const TABS: &str = "Tabs";
const MARKS: &str = "Marks";

declare_keys! {
    /// Every key but the graphics.
    pub(super) enum Key {
        Send = "send", "SEND", Main(Blue, "to send"), "Send the whole screen";
        Receive = "receive", "RECEIVE", Main(Blue, "to listen"),
            "Lock the keyboard and wait for the host";
        Keyboard = "keyboard", "KEYBOARD", Main(Blue, "to unlock"),
            "Unlock, withdrawing any message";
        Print = "print", "PRINT", Main(White, "to print"), "Print the whole screen";
        Clear = "clear", "CLEAR", Main(Grey, "to erase"), "Empty the screen";
        SelectiveSend = "selective-send", "SEL SEND", Auxiliary(Blue, CONTROL),
            "Send from the cursor to GS";
        SelectivePrint = "selective-print", "SEL PRINT", Auxiliary(White, CONTROL),
            "Print from the cursor to GS";
        Break = "break", "BREAK", Auxiliary(Red, CONTROL), "Ask the host to stop sending";
        Disconnect = "disconnect", "DISCONNECT", Auxiliary(Red, CONTROL), "Hang up";
        Erase = "erase", "ERASE", Auxiliary(Grey, EDITING), "Put a blank in place of a character";
        CharInsert = "char-insert", "INSERT", Auxiliary(Grey, EDITING), "Insert a blank";
        CharDelete = "char-delete", "DELETE", Auxiliary(Grey, EDITING), "Remove a character";
        LineInsert = "line-insert", "LINE INSERT", Auxiliary(Grey, EDITING),
            "Split the row at the cursor";
        LineDelete = "line-delete", "LINE DELETE", Auxiliary(Grey, EDITING),
            "Remove the rest of the row";
        VarTab = "var-tab", "VAR TAB", Auxiliary(Beige, TABS), "Go to the variable tab stop";
        VarTabSet = "var-tab-set", "VTAB SET", Auxiliary(Beige, TABS),
            "Put the variable stop at the cursor";
        TabInsert = "tab-insert", "TAB INSERT", Auxiliary(Beige, TABS), "Insert a fixed tab";
        TabDelete = "tab-delete", "TAB DELETE", Auxiliary(Beige, TABS),
            "Remove the tab under the cursor";
        Skip = "skip", "SKIP", Auxiliary(Beige, TABS), "Go to the next item to be corrected";
        Gs = "gs", "GS", Auxiliary(Beige, MARKS),
            "Type the mark that ends a selective send or print";
        Us = "us", "US", Auxiliary(Beige, MARKS), "Type the mark that opens a field";
        Rs = "rs", "RS", Auxiliary(Beige, MARKS), "Type the mark that closes a field";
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
