//! The host and a cluster together, on the simulated clock.

mod entries;
mod exact;
mod updates;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use super::{Equipment, Mode4Host};
use crate::host::application::{Application, Content, DisplayLimits, Entry, Key, Page};
use crate::host::form::{Form, Part, Place};
use crate::host::scripted::Scripted;
use crate::host::{Host, Service};
use crate::protocol::mode4::{
    Code, Control, DeviceAddress, DeviceSet, Frame, Mode, Sequence, SiteAddress, WriteKind,
};
use crate::run::simulation::Simulation;
use crate::run::simulation::Stall;
use crate::terminal::{Station, Time};

const FULL_CLUSTER: &str =
    "cdc65190 slaves=143:144,145:146:non-impact,147:150,151:152,153:154:non-impact,155:156,157";
const WELCOME: &str = "Type one of these";
const END_OF_REPORT: &str = "End of report.\n";
const SECOND: Duration = Duration::from_secs(1);
const LONG_ENOUGH: Duration = Duration::from_secs(600);

/// What one display has sent, and what waits for it.
#[derive(Default)]
struct DisplayRecord {
    attachments: usize,
    entries: Vec<Entry>,
    keys: Vec<Key>,
    outputs: VecDeque<Content>,
}

/// An application whose every move is made by the test, which holds a clone.
#[derive(Clone, Default)]
struct ScriptedApplication(Rc<RefCell<[DisplayRecord; 8]>>);

impl ScriptedApplication {
    fn give(&self, display: usize, output: Content) {
        self.0.borrow_mut()[display].outputs.push_back(output);
    }

    fn entries(&self, display: usize) -> Vec<Entry> {
        self.0.borrow()[display].entries.clone()
    }

    /// Knows nothing of the sim's switches, so it has to find them out.
    fn host(&self, character_time: Duration) -> Host {
        let equipment = Equipment {
            site: SiteAddress(0o160),
            mode: Mode::C,
            capitals_only: DeviceSet::default(),
            character_time,
        };
        Host::new(Mode4Host::new(equipment), Box::new(self.clone()))
    }

    fn serve(&self, sim: Simulation) -> Simulation {
        sim.hosted_by(self.host(Duration::from_secs(8) / 9600))
    }
}

impl Application for ScriptedApplication {
    fn attach(&mut self, _now: Time, display: Station, _limits: DisplayLimits) {
        self.0.borrow_mut()[display.0].attachments += 1;
    }

    fn submit(&mut self, _now: Time, display: Station, key: Key, entry: Entry) {
        self.0.borrow_mut()[display.0].keys.push(key);
        self.0.borrow_mut()[display.0].entries.push(entry);
    }

    fn poll_content(&mut self, _now: Time, display: Station) -> Option<Content> {
        self.0.borrow_mut()[display.0].outputs.pop_front()
    }
}

fn page(text: &str) -> Content {
    Content::Page(Page::of(vec![text.to_owned()]))
}

/// Three fields of four characters, of which the last is empty.
fn form(heading: &str) -> Form {
    let label = |text: &str| Part::Label(text.to_owned());
    Form::of(vec![
        vec![label(heading)],
        vec![label("A"), Part::field(4, "1234"), label("B"), Part::field(4, "56")],
        vec![label("C"), Part::field(4, "")],
    ])
}

/// One display, and its operator.
struct Desk {
    sim: Simulation,
    application: ScriptedApplication,
}

impl Desk {
    fn showing(terminal: &str, content: Content) -> Self {
        let application = ScriptedApplication::default();
        let mut desk = Self { sim: application.serve(Simulation::fast(terminal)), application };
        desk.show(content);
        desk
    }

    fn show(&mut self, content: Content) {
        self.application.give(0, content);
        self.sim.wait(SECOND);
    }

    /// Presses the keys that are named, and types what follows `=`, with `_` for a blank.
    fn work(&mut self, steps: &str) {
        for step in steps.split_whitespace() {
            match step.strip_prefix('=') {
                Some(text) => self.sim.type_text(0, &text.replace('_', " ")),
                None => self.sim.press(0, step),
            }
            if step == "send" {
                self.sim.wait(SECOND);
            }
        }
    }

    /// Each entry so far, with a bar between fields.
    fn entries(&self) -> Vec<String> {
        let text = |entry| match entry {
            Entry::Text(text) => text,
            Entry::Fields { values, .. } => values.join("|"),
        };
        self.application.entries(0).into_iter().map(text).collect()
    }

    fn cursor(&self) -> Place {
        let cursor = self.sim.screen(0).cursor.unwrap();
        Place { row: cursor.row, column: cursor.column }
    }

    #[track_caller]
    fn shows(&self, text: &str) {
        assert!(self.sim.text(0).contains(text), "no {text:?} on:\n{}", self.sim.text(0));
    }
}

fn demo(terminal: &str) -> Simulation {
    let mut sim = Simulation::new(terminal).serving(Service::Demo);
    sim.expect_text(0, "GLASSHOUSE");
    sim
}

fn send(sim: &mut Simulation, station: usize, text: &str) {
    sim.type_text(station, text);
    sim.press(station, "send");
}

#[track_caller]
fn expect_printed(sim: &mut Simulation, printer: usize, ending: &str) {
    let came = sim.wait_until(LONG_ENOUGH, |sim| sim.printed(printer).ends_with(ending));
    assert!(came, "no {ending:?} after:\n{}", sim.printed(printer));
}

#[test]
fn the_demo_saves_a_form_and_prints_a_report_on_every_kind_of_cluster() {
    for terminal in [
        "cdc65190",
        "cdc65190 mode=4b lines=16 characters=64 printer-type=non-impact site-address=175",
        "cdc65190 scroll=on baud=600",
        "cdc65191",
    ] {
        let mut sim = demo(terminal);
        send(&mut sim, 0, "new");
        sim.expect_text(0, "TAB");
        for value in ["cotter pin", "e5", "250", "40"] {
            sim.type_text(0, value);
            sim.press(0, "tab");
        }
        sim.press(0, "send");
        sim.expect_text(0, "COTTER PIN\n");
        send(&mut sim, 0, "print");
        let line = "1011  COTTER PIN            E5        250       40\n";
        let printed =
            |sim: &mut Simulation| sim.printed(0).to_uppercase().ends_with("END OF REPORT.\n");
        assert!(sim.wait_until(LONG_ENOUGH, printed), "{terminal}");
        assert_eq!(sim.printed(0).matches(line).count(), 1, "{}", sim.printed(0));
    }
}

#[test]
fn an_entry_comes_with_the_key_that_sent_it() {
    let application = ScriptedApplication::default();
    let mut sim = application.serve(Simulation::fast("cdc65190"));
    for key in ["send", "f3", "ctrl"] {
        application.give(0, page(key));
        sim.expect_text(0, key);
        sim.type_text(0, "x");
        sim.press(0, key);
        sim.wait(SECOND);
    }
    assert_eq!(application.entries(0), vec![Entry::Text("x".into()); 3]);
    assert_eq!(application.0.borrow()[0].keys, [Key::Send, Key::Function(3), Key::Function(0)]);
}

#[test]
fn the_host_finds_out_the_mode_and_fills_a_short_page() {
    let programs = Scripted::default();
    let character_time = Duration::ZERO;
    let equipment = Equipment {
        site: SiteAddress(0o160),
        mode: Mode::C,
        capitals_only: DeviceSet::default(),
        character_time,
    };
    let host = Host::new(Mode4Host::new(equipment), programs.application());
    let mut sim = Simulation::fast("cdc65190 mode=4b lines=16").hosted_by(host);
    programs.print(Station(0), format!("{}\n", "#".repeat(80)).repeat(40));
    sim.expect_text(0, "More");
    assert_eq!(sim.screen(0).row_text(12), "#".repeat(80));
    assert_eq!(sim.screen(0).row_text(14), "≡");
}

#[test]
fn each_display_has_its_own_program_which_gets_only_what_was_typed() {
    let programs = Scripted::default();
    let service = programs.service();
    let mut sim = Simulation::new("cdc65190 slaves=143").serving(service);
    sim.expect_text(1, "Type a line");
    send(&mut sim, 1, "date");
    assert!(sim.wait_until(LONG_ENOUGH, |_| programs.copy(Station(1)).input == ["date"]));
    programs.print(Station(1), "Monday\n");
    sim.expect_text(1, "Monday");

    // SEND from within the page reads the page's own text, which is not for the program.
    sim.press(1, "up");
    sim.press(1, "send");
    assert!(sim.wait_until(LONG_ENOUGH, |sim| !sim.is_lit(1, "keyboard-locked")));
    sim.press(1, "clear");
    send(&mut sim, 1, "who");
    sim.wait(3 * SECOND);
    assert_eq!(programs.copy(Station(1)).input, ["date", "who"]);
    assert!(programs.copy(Station(0)).input.is_empty());
}

#[test]
fn an_entry_that_awaits_its_poll_outlives_output_that_came_first() {
    let application = ScriptedApplication::default();
    application.give(0, page("FIRST"));
    let mut sim = application.serve(Simulation::new("cdc65190"));
    sim.expect_text(0, "FIRST");
    sim.wait(5 * SECOND);
    send(&mut sim, 0, "kept");
    application.give(0, page("UNASKED"));
    sim.wake_host();
    sim.expect_text(0, "UNASKED");
    assert_eq!(application.entries(0), [Entry::Text("kept".into())]);
}

#[test]
fn the_screen_comes_back_after_a_restart_or_a_lost_line() {
    let mut sim = demo("cdc65190 slaves=143");
    for command in ["list", "1002", "print", "help"] {
        send(&mut sim, 0, command);
        sim.wait(20 * SECOND);
        let before = sim.text(0);
        sim.press(0, "restart");
        sim.expect_text(0, &before);
        sim.wait(5 * SECOND);
    }

    sim.set_connected(false);
    sim.press(0, "clear");
    send(&mut sim, 1, "1003");
    sim.wait(5 * SECOND);
    sim.set_connected(true);
    sim.expect_text(0, WELCOME);
    sim.expect_text(1, "SPRING WASHER");

    // Nothing on the line shows that a slave has restarted, until its operator sends.
    sim.press(1, "restart");
    sim.press(1, "send");
    sim.expect_text(1, "SPRING WASHER");
}

#[test]
fn a_slave_that_comes_late_is_taken_on() {
    let mut sim = Simulation::fast("cdc65190 slaves=143");
    sim.press(1, "self-test");
    let mut sim = sim.serving(Service::Demo);
    sim.expect_text(0, WELCOME);
    sim.press(1, "self-test");
    sim.press(1, "send");
    sim.expect_text(1, WELCOME);
}

#[test]
fn a_report_waits_for_paper_and_holds_up_nobody() {
    for kind in ["impact", "non-impact"] {
        let mut sim = demo(&format!("cdc65190 slaves=143 printer-type={kind} printer-ready=off"));
        let set_ready = |sim: &mut Simulation, position| {
            sim.move_switch(0, "printer-ready", position);
        };
        send(&mut sim, 0, "print");
        sim.expect_text(0, "Report sent");
        sim.expect_text(1, WELCOME);
        send(&mut sim, 1, "1003");
        sim.expect_text(1, "SPRING WASHER");
        assert_eq!(sim.printed(0), "");

        set_ready(&mut sim, "on");
        assert!(sim.wait_until(LONG_ENOUGH, |sim| sim.printed(0).contains("1002")));
        set_ready(&mut sim, "off");
        sim.wait(10 * SECOND);
        set_ready(&mut sim, "on");
        let ending =
            if kind == "impact" { END_OF_REPORT.into() } else { END_OF_REPORT.to_uppercase() };
        expect_printed(&mut sim, 0, &ending);
        // The thermal printer drops the rest of a write, so that write is made again.
        let printed = sim.printed(0);
        let headings = printed.matches("\nGLASSHOUSE").count();
        assert_eq!(headings, if kind == "impact" { 1 } else { 2 });
        assert_eq!(printed.matches("PAPER TAPE").count(), 1);

        sim.wait(5 * SECOND);
        sim.press(0, "print");
        assert!(!sim.is_lit(0, "keyboard-locked"), "the printer should have been released");
    }
}

#[test]
fn a_report_outlasts_the_printers_power_switch() {
    for kind in ["impact", "non-impact"] {
        let mut sim = demo(&format!("cdc65190 printer-type={kind}"));
        let printed = |sim: &mut Simulation| sim.printed(0).to_uppercase();
        sim.move_switch(0, "printer-power", "off");
        send(&mut sim, 0, "print");
        sim.expect_text(0, "Report sent");
        send(&mut sim, 0, "1003");
        sim.expect_text(0, "SPRING WASHER");
        sim.wait(10 * SECOND);
        assert_eq!(sim.printed(0), "");

        sim.move_switch(0, "printer-power", "on");
        assert!(sim.wait_until(LONG_ENOUGH, |sim| printed(sim).contains("1004")));
        sim.move_switch(0, "printer-power", "off");
        sim.wait(10 * SECOND);
        sim.move_switch(0, "printer-power", "on");
        assert!(sim.wait_until(LONG_ENOUGH, |sim| printed(sim).ends_with("END OF REPORT.\n")));
        assert_eq!(printed(&mut sim).matches("\nGLASSHOUSE").count(), 2, "{kind}");
        assert_eq!(printed(&mut sim).matches("PAPER TAPE").count(), 1, "{kind}");
    }
}

#[test]
fn a_printer_that_is_switched_on_late_is_found_with_the_next_entry() {
    let mut sim = demo("cdc65190 printer-power=off");
    sim.move_switch(0, "printer-power", "on");
    send(&mut sim, 0, "1003");
    sim.expect_text(0, "SPRING WASHER");
    sim.wait(5 * SECOND);
    send(&mut sim, 0, "print");
    expect_printed(&mut sim, 0, END_OF_REPORT);
}

#[test]
fn the_host_says_once_that_a_printer_does_not_answer() {
    let application = ScriptedApplication::default();
    let stall = Stall::after(usize::MAX, Duration::ZERO);
    let host = stall.around(application.host(Duration::ZERO), Duration::ZERO);
    let mut sim = Simulation::fast("cdc65190").hosted_by(host);
    sim.wait(SECOND);
    sim.move_switch(0, "printer-power", "off");
    application.give(0, Content::Print(vec!["waits for power".into()]));
    sim.wait(20 * SECOND);
    assert_eq!(stall.warnings(), ["Printer 142 does not answer; its report will wait"]);
}

#[test]
fn the_host_warns_of_an_entry_or_a_report_that_it_drops() {
    let application = ScriptedApplication::default();
    let stall = Stall::after(usize::MAX, Duration::ZERO);
    let host = stall.around(application.host(Duration::ZERO), Duration::ZERO);
    let mut sim = Simulation::fast("cdc65190 slaves=143:144 printer-ready=off").hosted_by(host);
    application.give(1, Content::Print(vec!["waits for paper".into()]));
    sim.wait(SECOND);
    send(&mut sim, 0, &"x".repeat(100));
    sim.wait(SECOND);
    sim.press(1, "restart");
    sim.press(1, "self-test");
    sim.set_connected(false);
    sim.set_connected(true);
    sim.wait(SECOND);
    let expected = [
        "Printer 144 is not ready; its report will wait",
        "The host ignored display 141: SEND was outside the place for a reply",
        "Printer 144 has gone; its reports are lost",
    ];
    assert_eq!(stall.warnings(), expected);
}

#[test]
fn an_idle_line_is_polled_five_times_a_second() {
    const POLL_LENGTH: u64 = 11;
    let mut sim = Simulation::fast(FULL_CLUSTER).serving(Service::Demo);
    sim.wait(5 * SECOND);
    let before = sim.recorders.monitor.received.count;
    sim.wait(10 * SECOND);
    assert_eq!(sim.recorders.monitor.received.count - before, 50 * POLL_LENGTH);
}

/// Each transaction is an entry, a line on the display's printer if it has one, and a page.
fn transactions_arrive_exactly_once(sim: Simulation, seed: u64, each: usize) {
    let entry = |display: usize, number: usize| format!("ORDER {number} FROM DESK {display}");
    let prompt = |display: usize, number: usize| format!("DESK {display} HAS SENT {number}.");
    let application = ScriptedApplication::default();
    (0..8).for_each(|display| application.give(display, page(&prompt(display, 0))));
    let mut sim = application.serve(sim);
    sim.set_noise(seed, 10);

    let mut sent = [0; 8];
    let mut answered = [0; 8];
    let finished = sim.wait_until(20 * LONG_ENOUGH, |sim| {
        for display in 0..8 {
            if application.0.borrow()[display].entries.len() > answered[display] {
                let text = entry(display, answered[display]);
                answered[display] += 1;
                if display < 7 {
                    application.give(display, Content::Print(vec![text]));
                }
                application.give(display, page(&prompt(display, answered[display])));
            }
            // Each operator waits for the first page, and then for the keyboard alone.
            let may_type =
                !sim.is_lit(display, "keyboard-locked") && sim.is_lit(display, "protect");
            if may_type && sent[display] < each {
                assert_eq!(sim.screen(display).row_text(0), prompt(display, sent[display]));
                send(sim, display, &entry(display, sent[display]));
                sent[display] += 1;
            }
        }
        answered == [each; 8]
    });
    assert!(finished, "{answered:?}");

    let entries = |display| (0..each).map(move |number| entry(display, number));
    for printer in 0..7 {
        expect_printed(&mut sim, printer, &(entry(printer, each - 1) + "\n"));
    }
    sim.wait(60 * SECOND);
    for display in 0..8 {
        assert_eq!(
            application.entries(display),
            entries(display).map(Entry::Text).collect::<Vec<_>>()
        );
        assert_eq!(sim.screen(display).row_text(0), prompt(display, each));
    }
    for printer in 0..7 {
        let reports: String = entries(printer).map(|entry| ["\n", &entry, "\n"].concat()).collect();
        assert_eq!(sim.printed(printer), reports);
    }
    assert!(
        sim.messages_spoilt() > 4 * each,
        "the line spoilt only {} messages",
        sim.messages_spoilt()
    );
}

#[test]
fn a_thousand_transactions_cross_a_noisy_line_exactly_once() {
    transactions_arrive_exactly_once(Simulation::fast(FULL_CLUSTER), 1, 125);
}

#[test]
fn the_host_learns_the_other_mode_on_a_noisy_line_too() {
    let cluster = format!("{FULL_CLUSTER} mode=4b lines=16");
    (2..5).for_each(|seed| transactions_arrive_exactly_once(Simulation::new(&cluster), seed, 4));
}

/// Sends two entries, of which the first is printed, and leaves a third typed for a while.
/// Says whether the line stalled on the way, as it does after so many codes.
fn work_through_a_stall(sim: Simulation, character_time: Duration, codes: usize) -> bool {
    let application = ScriptedApplication::default();
    let stall = Stall::after(codes, 12 * SECOND);
    let mut sim = sim.hosted_by(stall.around(application.host(character_time), character_time));
    let entries = ["A", "B", "C"];
    let mut has_stalled = false;
    for (count, entry) in entries.into_iter().enumerate() {
        application.give(0, page(&count.to_string()));
        sim.expect_text(0, &format!("{count}\n≡"));
        sim.type_text(0, entry);
        if entry == "C" {
            has_stalled = stall.has_begun();
            sim.wait(3 * SECOND);
        }
        sim.press(0, "send");
        assert!(sim.wait_until(60 * SECOND, |_| application.entries(0).len() > count), "{codes}");
        if entry == "A" {
            application.give(0, Content::Print(vec![entry.into()]));
        }
    }
    expect_printed(&mut sim, 0, "A\n");
    assert_eq!(application.entries(0), entries.map(|entry| Entry::Text(entry.into())), "{codes}");
    assert_eq!(sim.printed(0), "\nA\n", "{codes}");
    assert_eq!(application.0.borrow()[0].attachments, 1, "drawn again after {codes} codes");
    has_stalled
}

#[test]
fn a_stall_anywhere_repeats_no_page_and_neither_loses_nor_doubles_an_entry() {
    let sweep = |sim: fn(&str) -> Simulation, character_time, step| {
        let stalls = |&codes: &usize| work_through_a_stall(sim("cdc65190"), character_time, codes);
        (0..).step_by(step).take_while(stalls).count() * step
    };
    assert!(sweep(Simulation::fast, Duration::ZERO, 11) > 1000);
    assert!(sweep(Simulation::new, 8 * SECOND / 9600, 53) > 1000);
}

#[test]
fn an_entry_sent_during_a_stall_outlives_output_that_came_meanwhile() {
    const IDLE_ROUND: std::ops::Range<usize> = 400..422;
    for (codes, seconds) in IDLE_ROUND.flat_map(|codes| [(codes, 10), (codes, 12)]) {
        let application = ScriptedApplication::default();
        let stall = Stall::after(codes, seconds * SECOND);
        let host = stall.around(application.host(Duration::ZERO), Duration::ZERO);
        let mut sim = Simulation::fast("cdc65190").hosted_by(host);
        application.give(0, page("FIRST"));
        assert!(sim.wait_until(LONG_ENOUGH, |_| stall.has_begun()));
        send(&mut sim, 0, "kept");
        application.give(0, page("UNASKED"));
        sim.expect_text(0, "UNASKED");
        assert_eq!(application.entries(0), [Entry::Text("kept".into())], "{codes} {seconds}");
    }
}

#[test]
fn random_abuse_leaves_host_and_cluster_able_to_go_on() {
    let frame = |device, control, codes: &[Code]| {
        let device = DeviceAddress::parse(device).unwrap();
        let data = Code::spell(codes.to_vec(), Mode::C);
        Frame { site: SiteAddress(0o160), device, sequence: Sequence::One, control, data }.encode()
    };
    let samples = [
        frame("140", Control::Poll, &[]),
        frame("142", Control::Alert, &[]),
        frame("143", Control::Alert, &[]),
        frame("141", Control::Write(WriteKind::Clear), &[Code::ACCESS, Code::START_MARK]),
        frame("143", Control::Write(WriteKind::Diagnostic), &[Code::LOCK, Code::SEND]),
        frame("144", Control::Write(WriteKind::Reset), &[Code::DOWN, Code::E2]),
    ];
    let samples = samples.each_ref().map(Vec::as_slice);
    for seed in 0..12 {
        let mut sim = Simulation::fast("cdc65190 slaves=143:144:non-impact").serving(Service::Demo);
        sim.abuse(seed, 150, &samples, |_| {});
        for station in 0..2 {
            sim.press(station, "restart");
        }
        sim.wait(20 * SECOND);
        for station in 0..2 {
            // The first SEND asks for the screen, and the second leaves a form.
            for _ in 0..2 {
                sim.press(station, "send");
                let unlocked =
                    sim.wait_until(LONG_ENOUGH, |it| !it.is_lit(station, "keyboard-locked"));
                assert!(unlocked, "seed {seed}");
            }
            let before = sim.printed(station).len();
            send(&mut sim, station, "print");
            let printed =
                |sim: &mut Simulation| sim.printed(station)[before..].contains("PAPER TAPE");
            assert!(sim.wait_until(LONG_ENOUGH, printed), "seed {seed}");
        }
    }
}
