//! `--tour`, `attract`, `placard`, and the cures for a newcomer's first command lines.

#[cfg(unix)]
use crate::support::Console;
use crate::support::Sandbox;

#[cfg(unix)]
const PICKER: &str = "↓ choose";

#[test]
#[cfg(unix)]
fn a_tour_has_cassettes_of_its_own_and_leaves_the_user_s_alone() {
    let sandbox = Sandbox::new();
    let mut console = Console::start(&sandbox, &["sycor340-jes2", "--tour", "--fast"]);
    console.await_text("1 of 9");
    console.send("\x1b[20~\x1bORf1 2\r");
    console.await_text("3 of 9");
    assert!(console.quit().success());
    assert!(sandbox.contents("").is_empty());
}

#[test]
#[cfg(unix)]
fn the_menu_starts_the_tour_on_the_cluster() {
    let sandbox = Sandbox::new();
    let mut console = Console::start(&sandbox, &["cdc65190", "--fast"]);
    console.await_text("STOCK ROOM");
    console.send("\x1dtour\r");
    console.await_text("1 of ");
    console.await_text("[141]");
    assert!(console.quit().success());
}

#[test]
#[cfg(unix)]
fn an_idle_kiosk_plays_a_tour_records_none_of_it_and_gives_way_to_a_key() {
    let sandbox = Sandbox::new();
    let arguments = ["--kiosk", "--set", "attract=1s", "--log", "day.log"];
    let mut console = Console::start(&sandbox, &arguments);
    console.await_text("Press any key");
    console.send("q");
    console.await_text(PICKER);
    assert!(!console.screen().contents().contains("sycor340-"));
    assert!(sandbox.contents("").is_empty());
}

#[test]
#[cfg(unix)]
fn a_placard_is_shown_as_text_and_is_saved_with_its_profile() {
    let sandbox = Sandbox::new();
    sandbox.write("hall.toml", "model = \"b9353\"\nplacard = \"Lent by us.\\n\\u001b[2J\"");
    sandbox.run(&["hall.toml", "--save", "copy"]).success();
    let mut console = Console::start(&sandbox, &["copy", "--kiosk"]);
    console.await_text("starts again");
    console.send("\x1bOP");
    console.await_text("Lent by us.");
    console.await_text("<ESC>[2J");
}

#[test]
fn a_newcomer_s_slips_each_name_the_cure() {
    let sandbox = Sandbox::new();
    for (given, cure) in [
        ("cdc", "did you mean `cdc65190`"),
        ("burroughs", "did you mean `b9353`"),
        ("keys SDS", "did you mean `sds7555`"),
        ("cdc 65190", "glasshouse cdc65190"),
        ("cdc65190 localhost:4000", "--line tcp://localhost:4000"),
        ("--set baud 300", "--set baud=300"),
        ("sds7555 --set baud 300", "--set baud=300"),
        ("b9353 --tour --line none", "leave out --line"),
    ] {
        sandbox.run(&Vec::from_iter(given.split(' '))).exits(2).complains(cure);
    }
}
