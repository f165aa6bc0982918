//! An owner and two visitors on one run, doing things at random, for each model and kind of line.

use fastrand::Rng;

use super::shared_run::{Kind, Person, SharedRun, lines_across_a_hang_up};
use super::test_console::MENU;
use crate::config::{Command, Profile};
use crate::engine::LineEnd;
use crate::terminal::{Pace, Station};

const KINDS: &[Kind] = if cfg!(unix) {
    &[Kind::Demo, Kind::Tcp, Kind::ViaTcp, Kind::Exec, Kind::Run, Kind::ViaExec, Kind::App]
} else {
    &[Kind::Demo, Kind::Tcp, Kind::ViaTcp]
};

const EVENTS: usize = 40;
const OWNER: usize = 0;
const FULL_DISK: &str = "/dev/full";

/// A profile with which the model reaches as far as it can, and the keys that start its work.
struct Machine {
    base: &'static str,
    profile: &'static str,
    first_keys: &'static str,
    /// Each is a macro, whose steps no visitor could take by hand.
    macros: &'static [&'static str],
}

const SDS: Machine = Machine {
    base: "sds7555",
    profile: "",
    first_keys: "",
    macros: &["key char-message\ntype \"<EOT>\"\nkey char-message", "switch mouse=off"],
};

const CDC: Machine = Machine {
    base: "cdc65190-cluster",
    profile: "[keys]\nsend = [\"Enter\"]",
    first_keys: "",
    macros: &["key restart", "station 1\nkey clear\nstation 2\nkey clear", "switch line-spacing=2"],
};

const B9353: Machine = Machine {
    base: "b9353-four-monitors",
    profile: "[keys]\nsend = [\"Enter\"]",
    first_keys: "",
    macros: &["switch clear-allow=on\nkey break", "key disconnect", "station 2\nkey clear"],
};

const SYCOR: Machine = Machine {
    base: "sycor340",
    profile: "tape1 = \"tape1.tap\"\ntape2 = \"tape2.tap\"\n[switches]\nauto-disconnect = \"off\"",
    first_keys: "\x1bORA\r",
    macros: &[
        "switch recorder-1=operate\nkey job-select\ntype \"F\"\nkey enter\nkey fs",
        "key job-select\ntype \"F\"\nkey enter\nkey rewind\nwait 1s\nkey write",
        "load tape2 \"MINE<RS>\"",
        "key data",
    ],
};

struct Trial {
    run: SharedRun,
    machine: &'static Machine,
    rng: Rng,
    people: Vec<Person>,
    /// What the visitors have yet to try in the menu, before they start on it all again.
    untried: Vec<String>,
    /// How often the owner has let a program start.
    starts_allowed: usize,
    pastes: usize,
    /// What has happened, for a failure to show.
    history: Vec<String>,
}

impl Trial {
    fn new(machine: &'static Machine, kind: Kind, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let bind = |(steps, key)| format!("Ctrl-F{key} = '''\n# macro{key}\n{steps}'''\n");
        let macros: String = machine.macros.iter().zip(1..).map(bind).collect();
        let pace = if machine.base == SDS.base && rng.bool() { Pace::Real } else { Pace::Fast };
        let profile = format!("{}\n[macros]\n{macros}", machine.profile);
        let mut run = SharedRun::start(machine.base, kind, pace, &profile);
        let displays = run.screens().len();
        let people = [1, 0, 2].into_iter().enumerate();
        let people = people.map(|(who, at)| run.attach(who != OWNER, at % displays)).collect();
        let history = vec![format!("{} on {kind:?}, seed {seed}", machine.base)];
        let untried = Vec::new();
        Self { run, machine, rng, people, untried, starts_allowed: displays, pastes: 0, history }
    }

    fn display_of(&self, who: usize) -> Station {
        self.run.state(&self.people[who]).station
    }

    fn is_watching(&self, who: usize) -> bool {
        self.run.state(&self.people[who]).access.is_watching
    }

    /// Someone leaves, and another of their kind sits down.
    fn replace(&mut self, who: usize, display: Station) {
        self.run.leave(&self.people[who]);
        self.people[who] = self.run.attach(who != OWNER, display.0);
    }

    fn give_keyboard(&mut self, who: usize) {
        let display = self.display_of(who);
        while self.is_watching(who) {
            let has_it =
                |&other: &usize| self.display_of(other) == display && !self.is_watching(other);
            self.replace((0..self.people.len()).find(has_it).unwrap(), display);
        }
    }

    /// Waits until no screen is changing.
    fn settle(&mut self) {
        for _ in 0..20 {
            let before = self.run.screens();
            self.run.wait(2);
            if self.run.screens() == before {
                return;
            }
        }
    }

    fn play_event(&mut self) {
        let visitor = self.rng.usize(1..3);
        let anyone = self.rng.usize(..3);
        let event = self.rng.u8(..16);
        self.history.push(format!("event {event}, visitor {visitor}, anyone {anyone}"));
        match event {
            0..7 => self.try_the_keys(visitor),
            7..10 => self.paste_across_a_hang_up(anyone),
            10 => self.paste_and_leave(visitor),
            11 => self.run.socket.hang_up(),
            12 => self.change_the_disk(),
            13 => {
                let display = self.rng.usize(..self.run.screens().len());
                self.replace(anyone, Station(display));
            }
            14 if cfg!(unix) => self.lend_the_line(visitor),
            _ => self.put_right(),
        }
        self.settle();
        if self.run.kind.is_program() {
            self.check(self.run.calls().len() <= self.starts_allowed, "the program started again");
        }
        for visitor in &self.people[1..] {
            let paths = [FULL_DISK, "/program"];
            self.check(!paths.iter().any(|path| visitor.has_seen(path)), "a visitor saw a path");
        }
    }

    #[track_caller]
    fn check(&self, holds: bool, fault: &str) {
        assert!(holds, "{fault}: {:#?}\n{}", self.history, self.run.describe());
    }

    fn next_untried(&mut self) -> String {
        if self.untried.is_empty() {
            let Profile { model, settings, .. } = self.run.ui.runtime.profile();
            self.untried.extend(Command::all(model, &settings).map(|(name, _)| name.to_owned()));
            self.untried.extend((1..=self.machine.macros.len()).map(|key| format!("macro{key}")));
            self.rng.shuffle(&mut self.untried);
        }
        self.untried.pop().unwrap()
    }

    /// The screens that are not this person's, and whether each keyboard is locked.
    fn other_displays(&self, who: usize) -> Vec<(String, bool)> {
        let engine = &self.run.ui.runtime.engine;
        let own = self.display_of(who);
        let others = engine.stations().filter(|&at| at != own || self.is_watching(who));
        let terminal = engine.terminal();
        others.map(|at| (terminal.screen(at).text(), terminal.is_keyboard_locked(at))).collect()
    }

    fn try_the_keys(&mut self, visitor: usize) {
        if self.rng.u8(..8) > 0 {
            self.give_keyboard(visitor);
        }
        for other in 0..self.people.len() {
            if self.display_of(other) != self.display_of(visitor) {
                self.run.send(&self.people[other], "MINE");
            }
        }
        let cassettes = self.run.cassettes();
        let dropped = self.run.socket.dropped;
        let was_connected = self.run.ui.runtime.engine.paced().is_connected();
        let before = self.other_displays(visitor);
        for _ in 0..12 {
            let name = self.next_untried();
            let typed = self.rng.choice(["A", "F1", "\x04", "\r"]);
            self.history.push(format!("{typed:?}, then {name}"));
            self.run.send(&self.people[visitor], typed.unwrap());
            self.run.menu(&self.people[visitor], &name);
        }
        self.check(self.other_displays(visitor) == before, "another's display changed at once");
        self.settle();
        // A program may answer another display late.
        if !self.run.kind.is_program() && !self.is_watching(visitor) {
            self.check(self.other_displays(visitor) == before, "another's display changed");
        }
        self.check(self.run.cassettes() == cassettes, "a cassette changed");
        self.check(self.run.socket.dropped == dropped, "a call was dropped");
        if !matches!(self.run.kind, Kind::Tcp | Kind::Exec) {
            let is_connected = self.run.ui.runtime.engine.paced().is_connected();
            self.check(is_connected == was_connected, "the line was dropped");
        }
    }

    fn new_tag(&mut self) -> String {
        self.pastes += 1;
        format!("P{}L", self.pastes)
    }

    fn paste_across_a_hang_up(&mut self, who: usize) {
        self.give_keyboard(who);
        // The owner's first line may start a program that had ended, and so may a message that
        // was waiting for its poll when the program ended.
        self.starts_allowed += if who == OWNER && self.run.kind != Kind::Exec { 2 } else { 0 };
        let tag = self.new_tag();
        self.run.paste(&self.people[who], &lines_across_a_hang_up(&tag));
        self.run.wait(8);
        let has_it = |heard: &&String| heard.contains(&tag);
        let calls = self.run.calls().iter().filter(has_it).count();
        self.check(calls <= 1, "text crossed to another call");
        self.run.menu(&self.people[who], "cancel-typing");
    }

    fn paste_and_leave(&mut self, visitor: usize) {
        self.give_keyboard(visitor);
        let tag = self.new_tag();
        let display = self.display_of(visitor);
        self.run.paste(&self.people[visitor], &format!("{tag}\n").repeat(2000));
        self.replace(visitor, display);
        let is_left = self.run.ui.runtime.engine.paste(display).is_some();
        self.check(!is_left, "text was left for the next visitor");
    }

    fn change_the_disk(&mut self) {
        self.give_keyboard(OWNER);
        let has_room = self.rng.bool() || !cfg!(target_os = "linux");
        let log = self.run.home.path().join("log.txt").display().to_string();
        let file = if has_room { &log } else { FULL_DISK };
        self.run.send(&self.people[OWNER], &format!("{MENU}start-log\r\x15{file}\r"));
        let is_logging =
            self.run.ui.runtime.profile().log.is_some_and(|log| log.as_os_str() == file);
        self.check(is_logging, "the owner could not start a log");
    }

    /// The owner captures, and starts a transfer that no visitor can see into or cancel.
    fn lend_the_line(&mut self, visitor: usize) {
        const REMARK: &str = "PRIVATE";
        self.give_keyboard(OWNER);
        let owner = &self.people[OWNER];
        let display = self.display_of(OWNER);
        let capture = self.run.home.path().join("capture.bin").display().to_string();
        self.run.send(owner, &format!("{MENU}start-capture\r\x15{capture}\r"));
        self.check(self.run.ui.runtime.is_capturing(), "there is no capture");
        let runtime = &self.run.ui.runtime;
        if !runtime.can_transfer() || !runtime.is_ready_for_transfer(display) {
            return;
        }
        self.run.send(owner, &format!("{MENU}transfer\r\x1b[A\recho {REMARK} >&2; sleep 60\r"));
        self.run.send(&self.people[visitor], "\x1b");
        self.settle();
        let is_going = self.run.ui.runtime.transfer(display).is_some_and(|it| !it.is_cancelled);
        self.check(is_going, "the transfer did not outlast a visitor's Esc");
        if self.rng.bool() {
            self.run.socket.hang_up();
        }
        self.run.send(&self.people[OWNER], "\x1b");
        self.run.wait_until(|run| !run.ui.runtime.is_transferring());
        self.check(!self.people[visitor].has_seen(REMARK), "a visitor saw the program's words");
    }

    /// The owner calls again, and makes the displays ready for work.
    fn put_right(&mut self) {
        self.give_keyboard(OWNER);
        let owner = &self.people[OWNER];
        self.starts_allowed += self.run.screens().len();
        self.run.make_program_end_at_once(self.rng.u8(..3) == 0);
        self.run.menu(owner, "reconnect");
        self.run.send(owner, self.machine.first_keys);
    }
}

fn play(machine: &'static Machine) {
    for (&kind, seed) in KINDS.iter().zip(1969..) {
        let mut trial = Trial::new(machine, kind, seed);
        trial.run.send(&trial.people[OWNER], machine.first_keys);
        trial.settle();
        (0..EVENTS).for_each(|_| trial.play_event());
    }
}

#[test]
fn visitors_at_the_sds_keep_to_their_own() {
    play(&SDS);
}

#[test]
fn visitors_at_the_cdc_keep_to_their_own() {
    play(&CDC);
}

#[test]
fn visitors_at_the_b9353_keep_to_their_own() {
    play(&B9353);
}

#[test]
fn visitors_at_the_sycor_keep_to_their_own() {
    play(&SYCOR);
}
