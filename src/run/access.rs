//! What the person at a console may do. Every list here says what is allowed, so that a new
//! action, switch or operation is forbidden to a visitor until someone adds it.
//! The terminal's own keys are a visitor's, but for those that its model's `Reach` names.

use super::Runtime;
use super::operation::Operation;
use super::typing::TAB_WIDTH;
use crate::config::{Action, Command, LOOK_SWITCHES};
use crate::line::LineSpec;
use crate::terminal::{Keystroke, SwitchSpec};

/// The most that a visitor can have pasted, or typed ahead of the line.
pub(crate) const VISITOR_TEXT_LIMIT: usize = 64 * 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Access {
    /// A stranger at a kiosk.
    pub(crate) is_visitor: bool,
    /// Another console has the keyboard of this display.
    pub(crate) is_watching: bool,
    /// Other people may be at the same controller.
    pub(crate) is_shared: bool,
    pub(crate) may_quit: bool,
    /// There is a picker to go back to.
    pub(crate) may_pick: bool,
}

impl Default for Access {
    /// The owner's, alone.
    fn default() -> Self {
        Self {
            is_visitor: false,
            is_watching: false,
            is_shared: false,
            may_quit: true,
            may_pick: false,
        }
    }
}

impl Access {
    /// Whether a command belongs in the menu, on the keypad and in the keymap.
    pub(crate) fn offers(self, command: Command, runtime: &Runtime) -> bool {
        match command {
            Command::Key(key) => {
                runtime.engine.terminal().has_key(key)
                    && self.may_strike(Keystroke::Key(key), runtime)
            }
            Command::Macro(_) => !self.is_watching,
            Command::Switch(switch) => self.may_move(switch, runtime),
            Command::Action(action) => self.offers_action(action, runtime),
        }
    }

    fn offers_action(self, action: Action, runtime: &Runtime) -> bool {
        use Action::*;
        match action {
            Menu | About | Redraw | Scroll | Scrollback | PaperPane | NextPrinter => true,
            Quit => self.may_quit,
            PickAgain => self.may_pick,
            StartAgain => {
                self.is_visitor && (self.may_pick || self.allows(&Operation::Reconnect, runtime))
            }
            // It switches the machine off, which must end nobody's call.
            Tour => !self.is_shared && *runtime.line_spec() == LineSpec::Demo,
            Suspend => self.allows(&Operation::Suspend, runtime),
            TakeKeyboard => self.is_watching && !self.is_visitor,
            // They would show what other people are doing.
            LineMonitor | NextDisplay | PreviousDisplay => self.may_roam(),
            _ if self.is_watching => false,
            ResumeTyping | CancelTyping | SendMenuKey => true,
            Transfer | StartCapture | StopCapture if runtime.is_kiosk() => false,
            Reconnect => self.allows(&Operation::Reconnect, runtime),
            _ => !self.is_visitor,
        }
    }

    /// Whether it may leave the display that it was given.
    pub(crate) fn may_roam(self) -> bool {
        !(self.is_visitor && self.is_shared)
    }

    pub(super) fn allows(self, operation: &Operation<'_>, runtime: &Runtime) -> bool {
        let has_room = |more| runtime.engine.typed_ahead() + more <= VISITOR_TEXT_LIMIT;
        match *operation {
            _ if self.is_watching => false,
            // It would stop the other consoles too.
            Operation::Suspend if self.is_shared => false,
            // Not even its owner's script, which starts again for each visitor.
            Operation::Transfer { .. } | Operation::SetCapture(_) if runtime.is_kiosk() => false,
            _ if !self.is_visitor => true,
            Operation::Key(_, key) => has_room(1) && self.may_strike(key, runtime),
            Operation::Paste(_, text, _) => {
                has_room(text.len() + text.matches('\t').count() * (TAB_WIDTH - 1))
            }
            Operation::ResumePaste(_) | Operation::CancelPaste(_) => true,
            Operation::Switch(_, switch, _) => self.may_move(switch, runtime),
            Operation::Reconnect => !self.is_shared && !runtime.line_spec().starts_command(),
            _ => false,
        }
    }

    pub(super) fn may_strike(self, key: Keystroke, runtime: &Runtime) -> bool {
        let reach = &runtime.engine.setup().model.reach;
        match key {
            _ if self.is_watching => false,
            _ if !self.is_visitor => true,
            _ if reach.calling_keys.contains(&key) => self.allows(&Operation::Reconnect, runtime),
            _ => !(self.is_shared && reach.shared_keys.contains(&key)),
        }
    }

    fn may_move(self, switch: &SwitchSpec, runtime: &Runtime) -> bool {
        let model = runtime.engine.setup().model;
        match switch {
            _ if self.is_watching => false,
            _ if !self.is_visitor => true,
            _ if !switch.is_operators => false,
            _ if model.reach.drive_switches.contains(switch) => self.may_change_media(runtime),
            _ if model.reach.shared_switches.contains(switch) => !self.is_shared,
            _ => {
                model.switches.contains(switch) || !self.is_shared && LOOK_SWITCHES.contains(switch)
            }
        }
    }

    /// A kiosk's cassettes and cards are copies. In any other run they are the owner's own.
    pub(super) fn may_change_media(self, runtime: &Runtime) -> bool {
        !self.is_watching && (!self.is_visitor || runtime.is_kiosk())
    }
}
