//! An owner's run with consoles attached, on the simulated clock and a real line.

use std::cell::RefCell;
use std::fs;
use std::io::{ErrorKind, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::rc::Rc;
use std::time::{Duration, Instant};

use tempfile::TempDir;

use super::test_console::{Buffers, MENU, console_over};
use crate::config::{Folders, Keymap, Profile};
use crate::engine::Clocked;
use crate::platform::Waits;
use crate::run::{Frontend, RunOptions, Runtime};
use crate::terminal::{Pace, Station};
use crate::ui::seat::SeatId;
use crate::ui::sharing::Caller;
use crate::ui::state::UiState;
use crate::ui::{Driver, Seats, TerminalUi};

const TURN: Duration = Duration::from_millis(100);
const SIZE: (u16, u16) = (60, 6);

/// How long a program may really take, on a machine that is very busy.
const PATIENCE: Duration = Duration::from_secs(60);

/// Each far end hangs up on a line that has this in it.
pub(super) const LAST_WORD: &str = "BYE";

/// A teletype host, which keeps what each of its calls has heard in a file.
const PROGRAM: &str = r#"
call="${0%/*}/calls/$$"; : > "$call"
[ -s "${0%/*}/ends-at-once" ] && exit
while printf '> '; read -r line; do
    printf '%s\n' "$line" >> "$call"
    case $line in *BYE*) exit ;; esac
done
"#;

/// The same for `app:`, which also names a path on its standard error.
const APPLICATION: &str = r#"
call="${0%/*}/calls/$$"; : > "$call"
echo "$0" >&2
[ -s "${0%/*}/ends-at-once" ] && exit
while read -r event; do
    printf '%s\n' "$event" >> "$call"
    case $event in *BYE*) exit ;; *detach* | *error*) continue ;; esac
    display=${event#*'"display":'}
    case $event in
        *F1*) answer='"form":[[">",{"field":"f","width":20}]]' ;;
        *) answer='"page":[">"]' ;;
    esac
    echo "{\"display\":${display%%,*},$answer}"
done
"#;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Demo,
    Tcp,
    ViaTcp,
    Exec,
    Run,
    ViaExec,
    App,
}

impl Kind {
    pub(super) fn is_program(self) -> bool {
        matches!(self, Self::Exec | Self::Run | Self::ViaExec | Self::App)
    }
}

/// The same host on a socket.
pub(super) struct SocketHost {
    listener: TcpListener,
    calls: Vec<(Option<TcpStream>, String)>,
    /// How many calls the terminal's end has closed.
    pub(super) dropped: usize,
}

impl SocketHost {
    fn serve(&mut self) {
        while let Ok((mut stream, _)) = self.listener.accept() {
            stream.set_nonblocking(true).unwrap();
            stream.set_nodelay(true).unwrap();
            _ = stream.write_all(b"> ");
            self.calls.push((Some(stream), String::new()));
        }
        for (call, heard) in &mut self.calls {
            let mut byte = [0];
            while let Some(stream) = call {
                match stream.read(&mut byte).map(|count| (count, byte[0] & 0x7F)) {
                    Ok((1, b'\r' | b'\n')) if heard.ends_with(LAST_WORD) => *call = None,
                    Ok((1, b'\r' | b'\n')) => _ = stream.write_all(b"\r\n> "),
                    Ok((1, code)) => heard.push(char::from(code)),
                    Err(error) if error.kind() == ErrorKind::WouldBlock => break,
                    _ => {
                        *call = None;
                        self.dropped += 1;
                    }
                }
            }
        }
    }

    pub(super) fn say(&mut self, text: &str) {
        for stream in self.calls.iter_mut().filter_map(|(call, _)| call.as_mut()) {
            stream.write_all(text.as_bytes()).unwrap();
        }
    }

    pub(super) fn hang_up(&mut self) {
        self.calls.iter_mut().for_each(|(call, _)| *call = None);
    }
}

/// Someone at an attached console.
pub(super) struct Person {
    id: SeatId,
    buffers: Rc<RefCell<Buffers>>,
}

impl Person {
    /// All that their console has been sent.
    pub(super) fn has_seen(&self, text: &str) -> bool {
        String::from_utf8_lossy(&self.buffers.borrow().painted).contains(text)
    }
}

pub(super) struct SharedRun {
    pub(super) ui: TerminalUi,
    pub(super) kind: Kind,
    pub(super) socket: SocketHost,
    pub(super) home: TempDir,
}

impl SharedRun {
    /// `more` is the rest of a profile that is based on the built-in `base`.
    pub(super) fn start(base: &str, kind: Kind, pace: Pace, more: &str) -> Self {
        let home = TempDir::new().unwrap();
        let at = |name: &str| home.path().join(name).display().to_string();
        fs::create_dir(at("calls")).unwrap();
        fs::write(at("program"), if kind == Kind::App { APPLICATION } else { PROGRAM }).unwrap();
        fs::write(at("own.toml"), format!("format = 1\nmodel = \"{base}\"\n{more}")).unwrap();
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        listener.set_nonblocking(true).unwrap();
        let address = listener.local_addr().unwrap();
        let command = format!("sh {}", at("program"));

        let folders = Folders::under(home.path());
        let mut profile = Profile::find(&at("own.toml"), &folders).unwrap();
        profile.pace = pace;
        let line = match kind {
            Kind::Demo => "demo".to_owned(),
            Kind::Tcp => format!("tcp://{address}"),
            Kind::ViaTcp => format!("via:tcp://{address}"),
            Kind::Exec => format!("exec:{command}"),
            Kind::Run => format!("run:{command}"),
            Kind::ViaExec => format!("via:exec:{command}"),
            Kind::App => format!("app:{command}"),
        };
        profile.line = line.parse().unwrap();
        let keymap = Keymap::load(&profile, &folders).unwrap();
        let runtime =
            Runtime::start(profile, folders, Default::default(), RunOptions::default()).unwrap();
        let mut ui = TerminalUi::new(runtime, Seats::default(), Driver::Attended(None));
        ui.begin(None, keymap.into());
        Self { ui, kind, socket: SocketHost { listener, calls: Vec::new(), dropped: 0 }, home }
    }

    pub(super) fn attach(&mut self, is_visitor: bool, display: usize) -> Person {
        let buffers = Rc::<RefCell<Buffers>>::default();
        buffers.borrow_mut().size = SIZE;
        let console = console_over(&buffers);
        let station = Some(Station(display));
        let caller = Caller { console, station, is_visitor, may_quit: false };
        self.ui.seats.seat(caller, &self.ui.runtime);
        let id = self.ui.seats.seats.last().unwrap().id;
        self.tick(Duration::ZERO);
        Person { id, buffers }
    }

    pub(super) fn make_program_end_at_once(&self, ends: bool) {
        fs::write(self.home.path().join("ends-at-once"), if ends { "yes" } else { "" }).unwrap();
    }

    pub(super) fn leave(&mut self, person: &Person) {
        person.buffers.borrow_mut().is_closed = true;
        self.tick(Duration::ZERO);
    }

    pub(super) fn state(&self, person: &Person) -> &UiState {
        &self.ui.seats.seats.iter().find(|seat| seat.id == person.id).unwrap().state
    }

    fn tick(&mut self, after: Duration) {
        self.socket.serve();
        let mut waits = Waits::default();
        self.ui.watch(&mut waits);
        let gives_way = self.kind.is_program() && !after.is_zero();
        let ready = waits.sleep(Some(Duration::from_millis(gives_way.into()))).unwrap();
        let now = self.ui.runtime.engine.now() + after;
        assert_eq!(self.ui.tick(now, &ready).unwrap(), None);
    }

    /// Presses keys, in no time at all.
    pub(super) fn send(&mut self, person: &Person, bytes: &str) {
        person.buffers.borrow_mut().typed.extend(bytes.as_bytes());
        while !person.buffers.borrow().typed.is_empty() {
            let now = self.ui.runtime.engine.now();
            assert_eq!(self.ui.tick(now, &Default::default()).unwrap(), None);
        }
    }

    /// Does the best match in the menu. Ctrl-C closes whatever that leaves open.
    pub(super) fn menu(&mut self, person: &Person, search: &str) {
        self.send(person, &format!("{MENU} {search}\r"));
        while self.state(person).dialog.is_some() {
            self.send(person, "\x03");
        }
    }

    pub(super) fn paste(&mut self, person: &Person, text: &str) {
        self.send(person, &format!("\x1b[200~{text}\x1b[201~"));
    }

    pub(super) fn wait(&mut self, seconds: u32) {
        (0..seconds * 10).for_each(|_| self.tick(TURN));
    }

    #[track_caller]
    pub(super) fn wait_until(&mut self, is_so: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        while !is_so(self) {
            assert!(start.elapsed() < PATIENCE, "{}", self.describe());
            self.tick(TURN);
        }
    }

    /// How things stand, for a failure to show.
    pub(super) fn describe(&self) -> String {
        let engine = &self.ui.runtime.engine;
        let pastes = Vec::from_iter(engine.stations().map(|station| engine.paste(station)));
        let screens = Vec::from_iter(self.screens().iter().map(|it| it.trim_end().to_owned()));
        format!(
            "{:?}, calls {:?}, pastes {pastes:?}, screens {screens:#?}",
            self.kind,
            self.calls()
        )
    }

    pub(super) fn screens(&self) -> Vec<String> {
        let engine = &self.ui.runtime.engine;
        engine.stations().map(|station| engine.terminal().screen(station).text()).collect()
    }

    /// What each call to the far end has heard, or each start of the program.
    pub(super) fn calls(&self) -> Vec<String> {
        let files = fs::read_dir(self.home.path().join("calls")).unwrap();
        let heard = files.map(|file| fs::read(file.unwrap().path()).unwrap());
        let heard = heard.map(|bytes| bytes.iter().map(|byte| char::from(byte & 0x7F)).collect());
        heard.chain(self.socket.calls.iter().map(|(_, heard)| heard.clone())).collect()
    }

    pub(super) fn calls_with(&self, text: &str) -> usize {
        self.calls().iter().filter(|heard| heard.contains(text)).count()
    }

    /// The bytes of every cassette image.
    pub(super) fn cassettes(&self) -> Vec<Vec<u8>> {
        let paths = ["tape1.tap", "tape2.tap"].map(|name| self.home.path().join(name));
        paths.iter().filter_map(|path| fs::read(path).ok()).collect()
    }
}

/// Twenty lines that begin with `tag`, of which the fifth makes the far end hang up.
pub(super) fn lines_across_a_hang_up(tag: &str) -> String {
    let line = |number| format!("{tag}{number}{}\n", if number == 5 { LAST_WORD } else { "" });
    (1..=20).map(line).collect()
}
