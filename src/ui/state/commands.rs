//! Carrying out what a binding, the keypad, the menu or a prompt asks for.

use std::path::PathBuf;

use anyhow::ensure;

use super::{MENU, Pane, Request, Target, UiState};
use crate::config::{Action, Command, Profile, expand_home};
use crate::engine::Obstacle;
use crate::run::{Controls, Operation, Runtime};
use crate::script::Move;
use crate::terminal::{Keystroke, Station};
use crate::ui::dialog::{Dialog, Question, TransferMenu, step_switch};

impl UiState {
    pub(super) fn perform(
        &mut self,
        command: Command,
        runtime: &mut Controls<'_>,
    ) -> Option<Request> {
        match command {
            Command::Key(key) => self.strike(Keystroke::Key(key), runtime),
            Command::Macro(_) if self.strays() => {}
            Command::Macro(index) => return Some(Request::RunMacro(index)),
            Command::Switch(switch) => {
                if runtime.engine.setup().model.switches.contains(switch) {
                    self.admit(Move::Switch(switch), runtime)?;
                }
                self.is_stale = true;
                match step_switch(switch, 1, self.station, runtime) {
                    Ok(news) => self.tell(news),
                    Err(error) => self.tell(error),
                }
            }
            Command::Action(action) if !applies(action, self, runtime) => {
                self.tell(format_args!("{} does not apply here", action.spec().legend));
            }
            Command::Action(action) => {
                self.is_stale = true;
                return self.act(action, runtime);
            }
        }
        None
    }

    fn act(&mut self, action: Action, runtime: &mut Controls<'_>) -> Option<Request> {
        let stations = runtime.engine.terminal().station_count();
        let drive = action.drive().unwrap_or(0);
        match action {
            Action::Quit => return Some(Request::Quit),
            Action::PickAgain | Action::StartAgain => return Some(Request::StartAfresh),
            Action::Tour => return Some(Request::Tour),
            Action::About => {
                let offers_tour = self.offers(Command::Action(Action::Tour), runtime);
                self.dialog = Some(Dialog::about(&runtime.profile(), offers_tour));
            }
            Action::TakeKeyboard => return Some(Request::TakeKeyboard),
            Action::Redraw => return Some(Request::Redraw),
            Action::Menu => {
                let is_offered = |command| match command {
                    Command::Action(action) => {
                        action != Action::Menu && applies(action, self, runtime)
                    }
                    _ => self.offers(command, runtime),
                };
                let open = self.pane.map(|pane| match pane {
                    Pane::Paper => Action::PaperPane,
                    Pane::Monitor => Action::LineMonitor,
                });
                self.dialog =
                    Some(Dialog::menu(&self.keymap, self.station, runtime, open, is_offered));
            }
            Action::SwitchPanel => self.dialog = Some(Dialog::switch_panel()),
            Action::LineMonitor => self.toggle(Pane::Monitor),
            Action::PaperPane => self.toggle(Pane::Paper),
            Action::Scroll => self.is_scrolling = true,
            Action::Scrollback => {
                let tube = self.targets.iter().find(|(_, target)| *target == Target::Tube);
                let height = tube.map_or(0, |(area, _)| area.height.into());
                self.dialog = Some(Dialog::scrollback(self.station, runtime, height));
            }
            Action::StartLog => self.ask(Question::Log, "glasshouse.log"),
            Action::StopLog => self.operate(Operation::SetLog(None), runtime),
            Action::StartCapture => self.ask(Question::Capture, "capture.bin"),
            Action::StopCapture => self.operate(Operation::SetCapture(None), runtime),
            Action::Transfer => self.dialog = Some(Dialog::Transfer(TransferMenu::new())),
            Action::NextDisplay => self.station = Station((self.station.0 + 1) % stations),
            Action::PreviousDisplay => {
                self.station = Station((self.station.0 + stations - 1) % stations);
            }
            Action::NextPrinter => {
                self.printer =
                    (self.printer + 1) % runtime.recorders.printers.printouts.len().max(1);
                self.pane = Some(Pane::Paper);
                self.pane_offset = (0, 0);
                self.is_pane_passing = false;
            }
            Action::ResumeTyping => self.operate(Operation::ResumePaste(self.station), runtime),
            Action::CancelTyping => {
                let left = runtime.engine.paste(self.station).map_or(0, |paste| paste.left);
                self.operate(Operation::CancelPaste(self.station), runtime);
                self.tell(format_args!("Typing cancelled, with {left} characters left"));
            }
            Action::Reconnect => self.operate(Operation::Reconnect, runtime),
            Action::Suspend => self.operate(Operation::Suspend, runtime),
            Action::SendMenuKey => {
                self.keymap
                    .chord(MENU)
                    .into_iter()
                    .for_each(|chord| self.type_literally(chord, runtime));
            }
            Action::Eject1 | Action::Eject2 => self.operate(Operation::Eject(drive), runtime),
            Action::Mount1 | Action::Mount2 => self.ask(Question::Mount(drive), ""),
            Action::Create1 | Action::Create2 => self.ask(Question::Create(drive), ""),
            Action::LoadCards => self.ask(Question::LoadCards, ""),
            Action::TypeFile => self.ask(Question::TypeFile, ""),
            Action::SaveScreen => self.ask(Question::SaveScreen, "screen.txt"),
            Action::SavePaper => self.ask(Question::SavePaper, "paper.pdf"),
        }
        None
    }

    fn toggle(&mut self, pane: Pane) {
        self.pane = (self.pane != Some(pane)).then_some(pane);
        self.pane_offset = (0, 0);
        self.is_pane_passing = false;
        self.is_scrolling = self.pane == Some(Pane::Paper);
    }

    fn ask(&mut self, question: Question, suggestion: &str) {
        self.dialog = Some(Dialog::prompt(question, suggestion));
    }

    /// Acts on the answer to a prompt, and says what came of it.
    pub(super) fn carry_out(
        &mut self,
        question: Question,
        answer: &str,
        runtime: &mut Controls<'_>,
    ) -> anyhow::Result<String> {
        let answer = answer.trim();
        ensure!(
            !answer.is_empty() || matches!(question, Question::PrinterFile | Question::Log),
            "Type an answer, or press Esc"
        );
        let path = expand_home(answer);
        // The prompt can show a name that is not UTF-8 only roughly.
        let Profile { printer, log, .. } = runtime.profile();
        let file = |present: Option<PathBuf>| match present {
            Some(present) if present.to_string_lossy() == answer => Some(present),
            _ => (!answer.is_empty()).then(|| path.clone()),
        };
        let printer = file(printer);
        let log = file(log);
        let operation = match question {
            Question::TypeFile => {
                let text = runtime.perform(Operation::ReadText(&path))?;
                self.start_typing(&text, runtime);
                return Ok(format!("Typing {answer}"));
            }
            Question::SaveScreen => Operation::SaveScreen(self.station, &path),
            Question::SavePaper => Operation::SavePaper { printer: self.printer, path: &path },
            Question::Mount(drive) => Operation::Mount(drive, &path),
            Question::Create(drive) => Operation::Create(drive, &path),
            Question::LoadCards => Operation::LoadCards(&path),
            Question::PrinterFile => Operation::SetPrinterFile(printer.as_deref()),
            Question::Log => Operation::SetLog(log.as_deref()),
            Question::Capture => Operation::SetCapture(Some(&path)),
            Question::Transfer => {
                Operation::Transfer { station: self.station, command: answer, is_awaited: false }
            }
            Question::Line | Question::Address => Operation::SetLine(answer.parse()?),
            Question::Switch(spec) => Operation::Switch(self.station, spec, answer),
            Question::ProfileName => Operation::SaveProfile(answer),
        };
        let news = runtime.perform(operation);
        self.keep_to_a_display(runtime);
        news
    }
}

/// Whether an action means anything for this terminal as it stands.
fn applies(action: Action, state: &UiState, runtime: &Runtime) -> bool {
    let engine = &runtime.engine;
    let terminal = runtime.engine.terminal();
    let paste = engine.paste(state.station);
    match action {
        _ if !state.offers(Command::Action(action), runtime) => false,
        Action::NextDisplay | Action::PreviousDisplay => terminal.station_count() > 1,
        Action::PaperPane | Action::SavePaper => !runtime.recorders.printers.printouts.is_empty(),
        Action::NextPrinter => runtime.recorders.printers.printouts.len() > 1,
        Action::CancelTyping => paste.is_some(),
        Action::StopLog => runtime.recorders.log_file().is_some(),
        Action::StopCapture => runtime.is_capturing(),
        Action::Transfer => runtime.can_transfer() && !runtime.is_transferring(),
        Action::ResumeTyping => paste.is_some_and(|it| {
            matches!(
                it.obstacle,
                Some(Obstacle::Stopped(_) | Obstacle::Prompt { .. } | Obstacle::Echo { .. })
            )
        }),
        Action::LoadCards => terminal.has_card_reader(),
        Action::Reconnect => *runtime.line_spec() != crate::line::LineSpec::None,
        _ => action.drive().is_none_or(|drive| {
            let ejects = matches!(action, Action::Eject1 | Action::Eject2);
            terminal.drives().get(drive).is_some_and(|drive| !ejects || drive.label.is_some())
        }),
    }
}
