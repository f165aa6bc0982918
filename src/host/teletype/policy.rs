//! What has to be known of a far end and its line, and all in which a program is not a host.

use std::time::Duration;

use super::command::{Command, STOP};
use super::echo::EchoRule;
use crate::host::application::{DisplayLimits, Interrupt, Order};
use crate::host::calls;
use crate::terminal::ascii::ETX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FarEnd {
    /// It may echo, and may lose what is typed before its prompt. A new call begins with a log-on.
    Host,
    /// It reads lines when it is ready, and knows nothing of terminals.
    Program,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Policy {
    pub(crate) far_end: FarEnd,
    /// How long the far line takes to send each code.
    pub(crate) character_time: Duration,
    pub(crate) line_end: &'static [u8],
    /// The least time from one answer to the next line.
    pub(crate) line_delay: Duration,
    pub(crate) echo: EchoRule,
    pub(crate) carries_break: bool,
    /// Whether the displays take turns at one line, and do not have a call each.
    pub(crate) is_shared: bool,
    pub(crate) wants_small_letters: bool,
    /// Whether the end of the last call is passed on. A terminal in the same process has no line
    /// to be rid of.
    pub(crate) hangs_up_terminal: bool,
}

impl Policy {
    pub(crate) const PROGRAM: Self = Self {
        far_end: FarEnd::Program,
        character_time: Duration::ZERO,
        line_end: b"\n",
        line_delay: Duration::ZERO,
        echo: EchoRule::Local,
        carries_break: true,
        is_shared: false,
        wants_small_letters: false,
        hangs_up_terminal: false,
    };

    fn is_host(&self) -> bool {
        self.far_end == FarEnd::Host
    }

    /// Whether each line waits for the answer to the last, which may echo it or ask for a secret.
    pub(super) fn awaits_answers(&self) -> bool {
        self.is_host()
    }

    /// Whether the line that makes a new call is held back, lest it be taken for a log-on.
    pub(super) fn begins_with_log_on(&self) -> bool {
        self.is_host()
    }

    /// Whether the next caller starts afresh. A program keeps its place through a hang-up.
    pub(super) fn ends_with_terminal(&self) -> bool {
        self.is_host()
    }

    /// Whether blank rows are likely to be mere spacing.
    pub(super) fn spaces_freely(&self) -> bool {
        self.is_host()
    }

    /// A program is sent no keys, so it is owed every line but those that stop it or print.
    pub(super) fn command<'a>(&self, message: &'a str, is_printing: bool) -> Option<Command<'a>> {
        let name = message.split_whitespace().next()?;
        Command::parse(message).filter(|command| {
            self.is_host()
                || name.eq_ignore_ascii_case(STOP)
                || name.trim_start_matches('/').eq_ignore_ascii_case("PRINT")
                || is_printing && matches!(command, Command::Interrupt(_))
        })
    }

    pub(super) fn takes_keys(&self) -> bool {
        self.is_host()
    }

    pub(super) fn interrupt(&self, how: Interrupt) -> Order {
        let is_break = !self.takes_keys() || how == Interrupt::Break && self.carries_break;
        if is_break { Order::Break } else { Order::Send(vec![ETX]) }
    }

    /// How much a program prints is no measure of anything, so only a host's lines are counted.
    pub(super) fn counts_skipped_lines(&self) -> bool {
        self.is_host()
    }

    /// Text as the far end wants it from this keyboard.
    pub(super) fn spell(&self, limits: &DisplayLimits, text: &str) -> String {
        match (limits.capitals_only, self.wants_small_letters) {
            (true, true) => text.to_ascii_lowercase(),
            // One key may serve for both, and a host that knows only capitals has no bar.
            (true, false) if self.is_host() => text.replace('|', "!"),
            _ => text.to_owned(),
        }
    }

    /// The same from cards, which can hold any character. A deck with small letters means its capitals.
    pub(super) fn spell_deck(&self, deck: &str) -> String {
        let folds = self.wants_small_letters && !deck.contains(|it: char| it.is_ascii_lowercase());
        if folds { deck.to_ascii_lowercase() } else { deck.to_owned() }
    }

    pub(super) fn greeting(&self, limits: &DisplayLimits) -> String {
        let redraw = limits.redraw_key.map(|key| format!("; {key} redraws")).unwrap_or_default();
        match (self.far_end, limits.interrupt_key) {
            (FarEnd::Host, None) => "(/HELP lists /BREAK, /CTRL and the rest.)".to_owned(),
            (FarEnd::Host, Some(key)) => format!("{key} is BREAK{redraw}; /HELP lists the rest."),
            (FarEnd::Program, None) => {
                format!("Type a line for the program, then press {}.", limits.send_key)
            }
            (FarEnd::Program, Some(key)) => {
                format!("Type a line for the program. {key} stops it{redraw}.")
            }
        }
    }

    /// The notices of a call that the far end has ended.
    pub(super) fn ending(&self, why: &str) -> Vec<String> {
        match self.far_end {
            FarEnd::Host => calls::ended(why),
            FarEnd::Program => vec![format!("{why}. The next line starts it again")],
        }
    }

    pub(super) fn not_reading(&self) -> &'static str {
        match self.far_end {
            FarEnd::Host => "The host is not reading. That line was not sent",
            FarEnd::Program => "The program is not reading. That line was not sent",
        }
    }
}
