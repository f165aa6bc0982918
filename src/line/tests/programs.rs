//! The far lines of `run:`, under an application that only relays for the test.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use super::exec::{is_running, numbers};
use super::{GLANCE, eventually};
use crate::config::Profile;
use crate::host::application::{Application, Content, DisplayLimits, Entry, FarLineId, Key};
use crate::host::application::{News, Order};
use crate::host::{Host, Service};
use crate::line::{FarLines, Tap};
use crate::platform::{Ready, Waits};
use crate::terminal::{Io, Pace, Peer, Settings, Station, Time};

const DIAL: Order = Order::Dial { rows: 24, columns: 80 };
const ROOM: usize = 200_000;

#[derive(Default)]
struct Relayed {
    orders: Vec<(FarLineId, Order)>,
    /// For each line. Signals are words in brackets.
    heard: [String; 2],
}

#[derive(Clone, Default)]
struct Relay(Rc<RefCell<Relayed>>);

impl Application for Relay {
    fn attach(&mut self, _: Time, _: Station, _: DisplayLimits) {}

    fn submit(&mut self, _: Time, _: Station, _: Key, _: Entry) {}

    fn poll_content(&mut self, _: Time, _: Station) -> Option<Content> {
        None
    }

    fn hear(&mut self, _: Time, line: FarLineId, news: News<'_>) {
        self.0.borrow_mut().heard[line.0] += &match news {
            News::Connected => String::new(),
            News::Received(bytes) | News::StandardError(bytes) => {
                String::from_utf8_lossy(bytes).into_owned()
            }
            News::NotReading => "[not reading]".to_owned(),
            News::Unanswered(why) | News::Ended(why) => format!("[{why}]"),
        };
    }

    fn has_room(&self, line: FarLineId) -> bool {
        self.0.borrow().heard[line.0].len() < ROOM
    }

    fn advance(&mut self, _: &mut Io) -> Vec<(FarLineId, Order)> {
        std::mem::take(&mut self.0.borrow_mut().orders)
    }
}

struct Bench {
    lines: FarLines,
    host: Host,
    relay: Relay,
    now: Time,
}

impl Bench {
    fn new(command: &str, is_public: bool) -> Self {
        let Profile { model, settings, .. } = Profile::built_in("cdc65190").unwrap();
        let relay = Relay::default();
        let equipment = (model.equipment)(&settings).unwrap();
        let host = Host::start(equipment, Service::Application(Box::new(relay.clone()))).unwrap();
        let mut lines = FarLines::to_program(command, &settings).0;
        lines.is_public = is_public;
        let mut this = Self { lines, host, relay, now: Time::START };
        this.order(0, DIAL);
        this
    }

    fn order(&mut self, line: usize, order: Order) {
        self.relay.0.borrow_mut().orders.push((FarLineId(line), order));
        self.host.handle_timeout(&mut Io::new(self.now, Pace::Fast));
        self.lines.transmit(self.now, &mut self.host);
    }

    fn send(&mut self, line: usize, text: &str) {
        self.order(line, Order::Send(text.into()));
    }

    fn turn(&mut self) -> Ready {
        let mut waits = Waits::default();
        self.lines.watch(&mut waits, &self.host);
        let ready = waits.sleep(Some(GLANCE)).unwrap();
        self.lines.receive(self.now, &ready, &mut self.host, &mut Tap::default());
        ready
    }

    fn take(&mut self, line: usize) -> String {
        std::mem::take(&mut self.relay.0.borrow_mut().heard[line])
    }

    fn read_until(&mut self, line: usize, end: &str) -> String {
        let mut heard = String::new();
        eventually(|| {
            self.turn();
            heard += &self.take(line);
            heard.ends_with(end)
        });
        heard
    }
}

#[test]
fn each_display_has_its_own_copy_with_no_echo() {
    let mut bench = Bench::new("while read x; do n=$((n+1)); echo $n $x $TERM; done", false);
    bench.order(1, DIAL);
    bench.send(0, "BOLT\nNUT\n");
    bench.send(1, "CAM\n");
    assert_eq!(bench.read_until(0, "NUT dumb\n"), "1 BOLT dumb\n2 NUT dumb\n");
    assert_eq!(bench.read_until(1, "\n"), "1 CAM dumb\n");
    assert!(bench.turn().is_empty());
}

#[test]
fn the_operators_text_is_only_input() {
    let controls: String = ('\0'..' ').chain(['\x7f']).collect();
    let line = format!("$(exit); {controls}{}.\n", "X".repeat(100_000));
    let mut bench = Bench::new("cat", false);
    bench.send(0, &line);
    assert!(bench.read_until(0, ".\n") == line);
}

#[test]
fn the_ending_comes_after_all_eight_bits_of_the_output() {
    let heard = Bench::new(r"printf 'caf\303\251\n'; exit 4", false).read_until(0, "]");
    assert_eq!(heard, "café\n[the program ended with status 4]");
}

#[test]
fn a_program_that_prints_for_ever_waits_and_can_be_interrupted() {
    let mut bench = Bench::new("yes", false);
    eventually(|| bench.turn().is_empty() && !bench.host.has_room(FarLineId(0)));
    assert!(bench.take(0).len() < ROOM + 70_000);
    bench.order(0, Order::Break);
    bench.read_until(0, "]");
}

#[test]
fn a_program_that_reads_nothing_is_sent_only_so_much_and_can_still_be_interrupted() {
    let mut bench = Bench::new("echo READY; exec sleep 60", false);
    bench.read_until(0, "READY\n");
    (0..3).for_each(|_| bench.send(0, &"X".repeat(700_000)));
    assert_eq!(bench.take(0), "[not reading]");
    bench.order(0, Order::Discard);
    bench.order(0, Order::Break);
    assert_eq!(bench.read_until(0, "]"), "[the program ended on signal 2]");
}

#[test]
fn a_copy_ends_when_it_is_hung_up_on_or_its_lines_are_dropped() {
    let mut bench = Bench::new("echo \"<$$>\"; sleep 60", false);
    let first = numbers(&bench.read_until(0, "\n"));
    bench.order(0, Order::HangUp);
    assert!(!is_running(&first[0]));
    bench.order(0, DIAL);
    let second = numbers(&bench.read_until(0, "\n"));
    drop(bench);
    assert!(!is_running(&second[0]));
}

#[test]
fn why_a_program_cannot_start_is_for_the_owner_and_not_for_visitors() {
    let mut bench = Bench::new("/private/game", true);
    assert_eq!(bench.read_until(0, "]"), "[the program ended with status 127 (not found)]");
    assert!(bench.lines.take_reports()[0].ends_with("not found"));

    assert_eq!(Bench::new("echo ONCE", true).read_until(0, "]"), "ONCE\n[the program ended]");
    let mut bench = Bench::new("echo READY; sleep 60", true);
    eventually(|| {
        bench.turn();
        bench.now += Duration::from_millis(50);
        bench.take(0) == "READY\n"
    });
}

#[test]
fn only_a_bare_shell_gets_small_letters_unless_the_switch_says_otherwise() {
    let wants = |command, position| {
        let mut settings = Settings::new(crate::line::SWITCHES);
        settings.set("run-case", position).unwrap();
        FarLines::to_program(command, &settings).1.wants_small_letters
    };
    assert!(["sh", "/bin/bash -i", "bash --norc"].iter().all(|command| wants(command, "auto")));
    assert!(!["bc", "sh game.sh", "sh -c cat"].iter().any(|command| wants(command, "auto")));
    assert!(wants("bc", "lower") && !wants("sh", "as-sent"));
}
