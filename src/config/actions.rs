//! What the program itself can be told to do, declared as the models' keys are.

use crate::terminal::declare_keys;

declare_keys! {
    pub(crate) enum Action {
        Menu = "menu", "Menu", Primary, "Search every key and action";
        Quit = "quit", "Quit", Primary, "Leave Glasshouse";
        PickAgain = "pick-again", "Another terminal", Primary, "Go back to the list of terminals";
        StartAgain = "start-again", "Start again", Primary, "Clear away all that has been done here";
        TakeKeyboard = "take-keyboard", "Take the keyboard", Primary, "Work this display, and leave the other console watching";
        SwitchPanel = "switch-panel", "Switch panel", Primary, "Set switches, line and files; save a profile";
        LineMonitor = "line-monitor", "Line monitor", Primary, "Show or hide the messages on the line";
        PaperPane = "paper-pane", "Paper", Primary, "Show or hide what has been printed";
        About = "about", "About", Primary, "Help: what this machine was, who used it and how";
        Tour = "tour", "Tour", Primary, "Be shown round in two minutes, on a fresh machine";
        NextDisplay = "next-display", "Next display", Primary, "Sit at the cluster's next display";
        PreviousDisplay = "previous-display", "Previous display", Primary, "Sit at the cluster's previous display";
        Scroll = "scroll-view", "Scroll", Primary, "Look at the rest of the screen, paper or monitor with the arrows";
        Scrollback = "scrollback", "Scrollback", Primary, "Read and search the lines or pages that have left the screen";
        StartLog = "start-log", "Start log", Primary, "Record what the screen shows in a text file";
        StopLog = "stop-log", "Stop log", Primary, "End the recording of the screen";
        StartCapture = "start-capture", "Start capture", Primary, "Record every byte that the host sends, as it came";
        StopCapture = "stop-capture", "Stop capture", Primary, "End the recording of the host's bytes";
        Transfer = "transfer", "Transfer a file", Primary, "Lend the line to ZMODEM, XMODEM, Kermit or another program";
        TypeFile = "type-file", "Type a file", Primary, "Type the text of a file at the terminal's own pace";
        ResumeTyping = "resume-typing", "Resume typing", Primary, "Go on with a paste or a file that has stopped";
        CancelTyping = "cancel-typing", "Cancel typing", Primary, "Stop a paste or a file that is being typed";
        SaveScreen = "save-screen", "Save screen", Primary, "Save the screen as text";
        SavePaper = "save-paper", "Save paper", Primary, "Save what has been printed, as text or PDF";
        NextPrinter = "next-printer", "Next printer", Primary, "Show the paper of the cluster's next printer";
        Reconnect = "reconnect", "Reconnect", Primary, "Close the line and open it again";
        Mount1 = "mount-tape1", "Mount cassette 1", Primary, "Put an image in drive 1";
        Create1 = "create-tape1", "Create cassette 1", Primary, "Make a blank image and put it in drive 1";
        Eject1 = "eject-tape1", "Eject cassette 1", Primary, "Empty drive 1";
        Mount2 = "mount-tape2", "Mount cassette 2", Primary, "Put an image in drive 2";
        Create2 = "create-tape2", "Create cassette 2", Primary, "Make a blank image and put it in drive 2";
        Eject2 = "eject-tape2", "Eject cassette 2", Primary, "Empty drive 2";
        LoadCards = "load-cards", "Load cards", Primary, "Put a text file in the card reader";
        SendMenuKey = "send-menu-key", "Send the menu key", Primary, "Type the menu key itself, as pressing it twice does";
        Suspend = "suspend", "Suspend", Primary, "Go back to the shell for a while; fg returns";
        Redraw = "redraw", "Redraw", Primary, "Paint the whole console afresh";
    }
}

impl Action {
    pub(crate) fn all() -> impl Iterator<Item = Self> + Clone {
        (0..).map(crate::terminal::KeyId).map_while(Self::from_id)
    }

    pub(crate) fn spec(self) -> &'static crate::terminal::KeySpec {
        &Self::SPECS[self.id().0]
    }

    /// The cassette drive that it concerns.
    pub(crate) fn drive(self) -> Option<usize> {
        match self {
            Self::Mount1 | Self::Create1 | Self::Eject1 => Some(0),
            Self::Mount2 | Self::Create2 | Self::Eject2 => Some(1),
            _ => None,
        }
    }
}
