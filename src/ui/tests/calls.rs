//! Nothing that was typed for one call goes to the next.

use super::shared_run::{Kind, Person, SharedRun, lines_across_a_hang_up};
use crate::terminal::{Pace, Station};

const ENTER_SENDS: &str = "[keys]\nsend = [\"Enter\"]";

/// An owner whose host has given its first prompt.
fn owner_at_the_prompt(base: &str, kind: Kind, pace: Pace, more: &str) -> (SharedRun, Person) {
    let mut run = SharedRun::start(base, kind, pace, more);
    let owner = run.attach(false, 0);
    run.wait_until(|run| run.screens()[0].contains('>'));
    run.wait(2);
    (run, owner)
}

#[track_caller]
fn assert_one_call_had_it(run: &mut SharedRun) {
    run.wait_until(|run| run.calls_with("L5BYE") == 1);
    run.wait(15);
    assert_eq!(run.calls_with("L"), 1, "{:?}: {:?}", run.kind, run.calls());
}

fn lines_that_can_hang_up() -> impl Iterator<Item = Kind> {
    let kinds = [Kind::Tcp, Kind::ViaTcp, Kind::Run, Kind::ViaExec, Kind::App];
    kinds.into_iter().filter(|kind| cfg!(unix) || !kind.is_program())
}

#[test]
fn a_paste_at_the_sds_ends_with_its_call() {
    for kind in lines_that_can_hang_up() {
        for (pace, more) in [(Pace::Fast, ""), (Pace::Real, "[switches]\nline-delay = \"500ms\"")] {
            let (mut run, owner) = owner_at_the_prompt("sds7555", kind, pace, more);
            run.paste(&owner, &lines_across_a_hang_up("L"));
            assert_one_call_had_it(&mut run);
        }
    }
}

#[test]
fn a_paste_of_many_messages_stops_with_its_call_and_can_be_resumed() {
    for base in ["cdc65190", "b9353"] {
        let (mut run, owner) = owner_at_the_prompt(base, Kind::ViaTcp, Pace::Fast, ENTER_SENDS);
        run.paste(&owner, &lines_across_a_hang_up("L"));
        assert_one_call_had_it(&mut run);
        assert_eq!(run.calls().len(), 1, "{base}");
        run.menu(&owner, "resume-typing");
        run.wait_until(|run| run.calls_with("L20") == 1);
    }
}

#[test]
fn a_macro_that_is_typing_ahead_fails_with_its_call() {
    let steps = lines_across_a_hang_up("L").replace('\n', "<LF>").repeat(10);
    let more = format!("[switches]\nbaud = 300\n[macros]\nF10 = 'type \"{steps}\"'");
    for kind in [Kind::Tcp, Kind::ViaTcp] {
        let (mut run, owner) = owner_at_the_prompt("sds7555", kind, Pace::Real, &more);
        run.menu(&owner, "F10");
        assert_one_call_had_it(&mut run);
        let news = &run.state(&owner).message.as_ref().unwrap().text;
        assert!(news.contains("characters were not sent"), "{news}");
    }
}

#[test]
fn a_macro_that_has_waited_for_the_next_call_goes_on() {
    let steps =
        "type \"BYE<LF>\"\nexpect new \"calls again\"\ntype \"<LF>\"\nwait 2s\ntype \"AGAIN<LF>\"";
    let more = format!("[macros]\nF10 = '''{steps}'''");
    let (mut run, owner) = owner_at_the_prompt("sds7555", Kind::ViaTcp, Pace::Real, &more);
    run.menu(&owner, "F10");
    run.wait_until(|run| run.calls() == ["BYE", "AGAIN"]);
}

#[test]
fn keys_that_wait_for_a_slow_line_do_not_go_to_the_call_that_replaces_it() {
    for kind in [Kind::Tcp, Kind::ViaTcp] {
        let (mut run, owner) =
            owner_at_the_prompt("sds7555", kind, Pace::Real, "[switches]\nbaud = 300");
        run.send(&owner, &"L\r".repeat(100));
        run.wait_until(|run| run.calls_with("L") == 1);
        run.menu(&owner, "reconnect");
        run.wait(15);
        assert_eq!((run.calls().len(), run.calls_with("L")), (2, 1), "{kind:?}");
    }
}

#[test]
fn keys_that_the_host_held_back_do_not_go_to_its_next_call() {
    let more = "[switches]\nbaud = 300\nxon-xoff = \"on\"\nparity = \"none\"";
    let (mut run, owner) = owner_at_the_prompt("sds7555", Kind::Tcp, Pace::Real, more);
    run.socket.say("\x13");
    run.wait(1);
    run.send(&owner, &"L".repeat(200));
    run.socket.hang_up();
    run.wait(15);
    assert_eq!(run.calls(), ["", ""]);
}

#[test]
fn a_visitor_is_not_left_the_owner_s_paste() {
    let (mut run, owner) = owner_at_the_prompt("sds7555", Kind::Tcp, Pace::Real, "");
    run.attach(true, 0);
    run.paste(&owner, &"SECRET".repeat(100));
    run.leave(&owner);
    assert_eq!(run.ui.runtime.engine.paste(Station(0)), None);
}
