//! What a visitor can reach.

use super::test_console::{MENU, TestConsole};
use crate::config::{Action, Command, SCROLLBACK};
use crate::line::LineSpec;
use crate::run::{Access, Controls, Exit, Operation};
use crate::terminal::Station;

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
        "cancel-typing line-monitor menu next-display next-printer paper-pane previous-display \
         reconnect redraw resume-typing scroll-view scrollback send-menu-key"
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
