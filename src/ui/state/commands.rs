//! Carrying out what a binding, the keypad, the menu or a prompt asks for.

use std::io::Write;

use anyhow::{Context, ensure};

use super::{MENU, Pane, Request, UiState};
use crate::config::{Action, Command, expand_home};
use crate::engine::{Input, Obstacle};
use crate::media::atomic;
use crate::media::cassette::Image;
use crate::run::Runtime;
use crate::terminal::{Keystroke, Station};
use crate::ui::console::PASTE_LIMIT;
use crate::ui::dialog::{Dialog, Question, step_switch};

impl UiState {
    pub(super) fn perform(&mut self, command: Command, runtime: &mut Runtime) -> Option<Request> {
        match command {
            Command::Key(key) => self.strike(Keystroke::Key(key), runtime),
            Command::Switch(switch) => {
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

    fn act(&mut self, action: Action, runtime: &mut Runtime) -> Option<Request> {
        let stations = runtime.engine.terminal().station_count();
        let drive = action.drive().unwrap_or(0);
        match action {
            Action::Quit => return Some(Request::Quit),
            Action::Redraw => return Some(Request::Redraw),
            Action::Menu => {
                let is_offered = |action| action != Action::Menu && applies(action, self, runtime);
                self.dialog = Some(Dialog::menu(&self.keymap, self.station, runtime, is_offered));
            }
            Action::SwitchPanel => self.dialog = Some(Dialog::switch_panel()),
            Action::LineMonitor => self.toggle(Pane::Monitor),
            Action::PaperPane => self.toggle(Pane::Paper),
            Action::Scroll => self.is_scrolling = true,
            Action::NextDisplay => self.station = Station((self.station.0 + 1) % stations),
            Action::PreviousDisplay => {
                self.station = Station((self.station.0 + stations - 1) % stations);
            }
            Action::NextPrinter => {
                self.printer =
                    (self.printer + 1) % runtime.engine.observer.printers.printouts.len().max(1);
                (self.pane, self.pane_offset) = (Some(Pane::Paper), (0, 0));
            }
            Action::ResumeTyping => _ = runtime.engine.handle(Input::ResumePaste(self.station)),
            Action::CancelTyping => {
                let left = runtime.engine.paste(self.station).map_or(0, |paste| paste.left);
                _ = runtime.engine.handle(Input::CancelPaste(self.station));
                self.tell(format_args!("Typing cancelled, with {left} characters left"));
            }
            Action::Reconnect => runtime.connect().unwrap_or_else(|error| self.tell(error)),
            Action::SendMenuKey => {
                self.keymap
                    .chord(MENU)
                    .into_iter()
                    .for_each(|chord| self.type_literally(chord, runtime));
            }
            Action::Eject1 | Action::Eject2 => {
                runtime.eject(drive).unwrap_or_else(|error| self.tell(error));
            }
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
        runtime: &mut Runtime,
    ) -> anyhow::Result<String> {
        let answer = answer.trim();
        ensure!(
            !answer.is_empty() || question == Question::PrinterFile,
            "Type an answer, or press Esc"
        );
        let path = expand_home(answer);
        // Reading a pipe or a device could hold up the line for ever.
        let is_special = path.metadata().is_ok_and(|found| !found.is_file());
        let reads =
            matches!(question, Question::TypeFile | Question::LoadCards | Question::Mount(_));
        ensure!(!(reads && is_special), "{answer} is not an ordinary file; name one");
        Ok(match question {
            Question::TypeFile => {
                let text = runtime.read_to_type(&path, PASTE_LIMIT as u64)?;
                self.start_typing(&text, runtime);
                format!("Typing {answer}")
            }
            Question::SaveScreen => {
                let text = runtime.engine.terminal().screen(self.station).text();
                let saved = atomic::write_new(&runtime.register.free_name(&path), |file| {
                    file.write_all(text.as_bytes())
                })
                .with_context(|| format!("cannot write {answer}; choose another place"))?;
                format!("Saved the screen as {}", saved.display())
            }
            Question::SavePaper => {
                let printer = runtime
                    .engine
                    .observer
                    .printers
                    .printouts
                    .get(self.printer)
                    .context("there is no printer")?;
                format!(
                    "Saved the paper as {}",
                    printer
                        .save_as(&runtime.register.free_name(&path), runtime.stationery())?
                        .display()
                )
            }
            Question::Mount(drive) => {
                runtime.mount(drive, &path, Image::open).map(|()| format!("Mounted {answer}"))?
            }
            Question::Create(drive) => {
                runtime.mount(drive, &path, Image::create).map(|()| format!("Created {answer}"))?
            }
            Question::LoadCards => format!("Loaded {} cards", runtime.load_cards(&path)?),
            Question::PrinterFile if answer.is_empty() => {
                runtime.set_printer_file(None).map(|()| "Printing is not recorded".to_owned())?
            }
            Question::PrinterFile => {
                // The prompt can show a name that is not UTF-8 only roughly.
                let same = runtime.profile().printer.filter(|it| it.to_string_lossy() == answer);
                runtime.set_printer_file(Some(same.unwrap_or(path)))?;
                format!("Printing is recorded in {answer}")
            }
            Question::Line => match runtime.set_line(answer.parse()?)? {
                true => format!("The line is {answer}; the terminal was restarted for its parity"),
                false => format!("The line is {answer}"),
            },
            Question::Switch(spec) => {
                runtime.set_switch(self.station, spec, answer)?;
                self.keep_to_a_display(runtime);
                format!("{}={}", spec.name, runtime.engine.position(self.station, spec))
            }
            Question::ProfileName => {
                format!("Saved {}", runtime.save_profile(answer)?.display())
            }
        })
    }
}

/// Whether an action means anything for this terminal as it stands.
fn applies(action: Action, state: &UiState, runtime: &Runtime) -> bool {
    let (engine, terminal) = (&runtime.engine, runtime.engine.terminal());
    let paste = engine.paste(state.station);
    match action {
        Action::NextDisplay | Action::PreviousDisplay => terminal.station_count() > 1,
        Action::PaperPane | Action::SavePaper => !engine.observer.printers.printouts.is_empty(),
        Action::NextPrinter => engine.observer.printers.printouts.len() > 1,
        Action::CancelTyping => paste.is_some(),
        Action::ResumeTyping => {
            paste.is_some_and(|it| matches!(it.obstacle, Some(Obstacle::Stopped(_))))
        }
        Action::LoadCards => terminal.has_card_reader(),
        Action::Reconnect => *runtime.line_spec() != crate::line::LineSpec::None,
        _ => action.drive().is_none_or(|drive| {
            let ejects = matches!(action, Action::Eject1 | Action::Eject2);
            terminal.drives().get(drive).is_some_and(|drive| !ejects || drive.label.is_some())
        }),
    }
}
