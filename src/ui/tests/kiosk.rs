//! What a visitor can reach.

use super::shared_run::{Kind, SharedRun};
use super::test_console::{MENU, TestConsole};
use crate::config::{Action, Command, Profile, SCROLLBACK};
use crate::line::LineSpec;
use crate::run::{Access, Controls, Exit, Operation};
use crate::terminal::{Pace, Station};

fn visitor() -> Access {
    Access { is_visitor: true, may_quit: false, ..Access::default() }
}

fn kiosk(name: &str) -> TestConsole {
    TestConsole::with_access(name, (132, 50), visitor(), |profile| {
        profile.line = LineSpec::Demo;
        profile.settings.set("idle-reset", "1m").unwrap();
    })
}

#[test]
fn a_visitor_is_offered_only_these_actions() {
    let console = kiosk("sycor340");
    let is_offered =
        |&action: &Action| visitor().offers(Command::Action(action), &console.ui.runtime);
    let mut names: Vec<_> = Action::all().filter(is_offered).map(|it| it.spec().name).collect();
    names.sort_unstable();
    assert_eq!(
        names.join(" "),
        "about cancel-typing line-monitor menu next-display next-printer paper-pane previous-display \
         reconnect redraw resume-typing scroll-view scrollback send-menu-key start-again tour"
    );
}

#[test]
fn what_is_forbidden_is_not_in_the_menu_and_is_refused_below_it() {
    let mut console = kiosk("sycor340");
    for search in
        ["quit", "switch-panel", "type-file", "save-", "mount-", "start-log", "split-jobs"]
    {
        console.send(&format!("{MENU}{search}"));
        console.shows("Nothing matches");
        console.send("\x1b");
    }
    assert_eq!(console.exits, []);

    let path = std::path::PathBuf::from(console.path("file"));
    let mut controls = Controls::new(&mut console.ui.runtime, visitor());
    for operation in [
        Operation::SetLine("exec:sh".parse().unwrap()),
        Operation::SaveScreen(Station(0), &path),
        Operation::SetLog(Some(&path)),
        Operation::Create(0, &path),
        Operation::ReadText(&path),
        Operation::SaveProfile("mine"),
        Operation::Suspend,
        Operation::Switch(Station(0), &SCROLLBACK.spec, "1000000"),
    ] {
        assert_eq!(
            controls.perform(operation).unwrap_err().to_string(),
            "That cannot be done here"
        );
    }
    assert_eq!(std::fs::read_dir(console.path("")).unwrap().count(), 0);
}

#[test]
fn a_visitor_s_pastes_and_keys_together_take_bounded_memory() {
    let mut console = kiosk("sds7550");
    console.paste(&"x".repeat(70_000));
    console.shows("a paste holds at most 64 KiB");
    console.paste(&"x".repeat(40_000));
    console.paste(&"x".repeat(40_000));
    console.shows("at most 64 KiB can wait here");
    console.send(&"\x01".repeat(40_000));
    assert_eq!(console.ui.runtime.engine.typed_ahead(), 64 * 1024);
}

#[test]
fn only_a_machine_that_was_used_and_then_left_is_started_afresh() {
    let mut console = kiosk("sds7555");
    console.wait(600);
    console.send("a");
    console.wait(59);
    console.send("b");
    console.wait(59);
    assert_eq!(console.exits, []);
    console.wait(2);
    assert_eq!(console.exits, [Exit::StartAfresh]);
}

#[test]
fn a_visitor_at_a_shared_run_is_offered_all_of_the_terminal_but_this() {
    for (name, withheld) in [
        ("sds7555", ""),
        ("cdc65190", "self-test restart printer-power printer-ready line-spacing"),
        ("b9353", "print selective-print break disconnect forms-compose clear-allow"),
        ("sycor340", "data recorder-1 recorder-2 auto-disconnect"),
    ] {
        let runtime = &TestConsole::new(name, (80, 24)).ui.runtime;
        let model = runtime.engine.setup().model;
        let keys = model.keys.iter().map(|it| (it.name, Command::Key(model.key(it.name).unwrap())));
        let switches = model.switches.iter().filter(|it| it.is_operators);
        let all = keys.chain(switches.map(|it| (it.name, Command::Switch(it))));
        let shared = Access { is_shared: true, ..visitor() };
        let is_withheld = |it| Access::default().offers(it, runtime) && !shared.offers(it, runtime);
        let found = all.filter(|&(_, it)| is_withheld(it)).map(|(name, _)| name);
        assert_eq!(Vec::from_iter(found).join(" "), withheld);
    }
}

#[test]
fn the_owner_s_cassette_is_protected_from_a_visitor_s_first_key_until_the_owner_says() {
    let mut run = SharedRun::start("sycor340", Kind::Demo, Pace::Fast, "tape1 = \"tape1.tap\"");
    let visitor = run.attach(true, 0);
    let owner = run.attach(false, 0);
    let before = run.cassettes();
    run.menu(&visitor, "fs");
    run.wait(1);
    assert_eq!(run.cassettes(), before);
    assert!(run.state(&owner).message.as_ref().unwrap().text.contains("recorder-1=protect"));

    run.send(&visitor, "\x04");
    assert_eq!(run.state(&visitor).message.as_ref().unwrap().text, "That key is not for visitors");

    run.leave(&visitor);
    for command in ["error-reset", "recorder-1", "recorder-1", "fs"] {
        run.menu(&owner, command);
    }
    assert_ne!(run.cassettes(), before);
}

#[test]
#[cfg(unix)]
fn only_the_owner_starts_the_line_s_program_again() {
    for kind in [Kind::Run, Kind::ViaExec, Kind::App] {
        let mut run = SharedRun::start("sds7555", kind, Pace::Fast, "");
        let visitor = run.attach(true, 0);
        let owner = run.attach(false, 0);
        run.wait_until(|run| run.screens()[0].contains('>'));
        run.send(&visitor, "BYE\r");
        run.wait_until(|run| run.screens()[0].contains("again"));
        run.send(&visitor, "\r");
        run.wait_until(|run| run.screens()[0].contains("visitor cannot start it again"));
        run.wait(2);
        assert_eq!(run.calls().len(), 1);

        run.leave(&visitor);
        run.send(&owner, "\r");
        run.wait_until(|run| run.calls().len() == 2);
    }
}

#[test]
fn a_cluster_has_no_switch_of_which_one_display_is_the_only_concern() {
    for name in ["cdc65190-cluster", "b9353-four-monitors"] {
        let model = Profile::built_in(name).unwrap().model;
        for switch in model.switches.iter().filter(|switch| switch.is_operators) {
            assert!(model.reach.shared_switches.contains(switch), "{name}: {}", switch.name);
        }
    }
}
