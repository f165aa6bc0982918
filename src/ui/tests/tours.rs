//! The tours, followed, strayed from and left to play; and `about`.

use std::time::Duration;

use fastrand::Rng;

use super::test_console::TestConsole;
use crate::config::{Command, Profile};
use crate::engine::Clocked;
use crate::line::LineSpec;
use crate::run::{Access, Exit, Frontend};
use crate::script::{Move, Tour};
use crate::terminal::{Keystroke, Pace, Time};
use crate::ui::Guide;
use crate::ui::state::Standing;

/// Each machine, and something that its tour prints.
const TOURS: [(&str, &str); 4] = [
    ("sds7555", "LATE NIGHT SHIFT"),
    ("cdc65190", "DRIVE BELT"),
    ("b9353", "ON HAND 40"),
    ("sycor340", "BOLTS      25"),
];

const TWO_MINUTES: Duration = Duration::from_secs(120);

/// How often the console is looked at. Drawing it is what takes a test's time.
const GLANCE: Duration = Duration::from_millis(200);

const F1: &str = "\x1bOP";
const F10: &str = "\x1b[21~";

fn visitor() -> Access {
    Access { is_visitor: true, ..Access::default() }
}

fn touring(name: &str, pace: Pace, guide: fn(Tour) -> Guide) -> TestConsole {
    let mut console = TestConsole::with_access(name, (80, 24), visitor(), |profile| {
        *profile = profile.for_tour().unwrap();
        profile.pace = pace;
    });
    let tour = Tour::new(console.ui.runtime.engine.setup()).unwrap();
    console.ui.start_tour(guide(tour));
    console.resize((80, 24));
    console
}

impl TestConsole {
    fn guide(&self) -> &Guide {
        self.state().guide.as_ref().unwrap()
    }

    fn paper(&self) -> String {
        self.ui.runtime.recorders.printers.printouts.iter().map(|it| it.text()).collect()
    }

    /// Waits until it is the visitor's turn, or the tour is over.
    fn await_turn(&mut self) -> Option<Move> {
        let limit = self.ui.runtime.engine.now() + Duration::from_secs(30);
        while self.guide().is_leading() {
            if let Some(due) = self.guide().due(self.state().station, &self.ui.runtime) {
                return Some(due);
            }
            assert!(self.ui.runtime.engine.now() < limit, "it waits on:\n{}", self.text());
            self.tick(GLANCE);
        }
        assert_ne!(
            self.guide().standing,
            Standing::Lost,
            "{}\n{}",
            self.guide().tour.caption(),
            self.tube()
        );
        None
    }

    /// Does what the caption asks for: types its letter, or clicks its key.
    fn obey(&mut self, due: Move) {
        match due {
            Move::Strike(Keystroke::Character(it)) => self.send(&it.to_lowercase().to_string()),
            _ => {
                self.tick(Duration::from_millis(20));
                self.click("A tour of");
            }
        }
    }

    fn follow_until(&mut self, caption: &str) {
        let limit = self.ui.runtime.engine.now() + TWO_MINUTES;
        while let Some(due) =
            self.await_turn().filter(|_| !self.guide().tour.caption().contains(caption))
        {
            assert!(self.ui.runtime.engine.now() < limit, "{}", self.text());
            self.obey(due);
        }
    }
}

#[test]
fn each_tour_plays_by_itself_within_two_minutes_and_ends_with_paper_in_view() {
    for (name, printed) in TOURS {
        let mut console = touring(name, Pace::Real, Guide::playing);
        while console.exits.is_empty() {
            let now = console.ui.runtime.engine.now();
            assert!(now < Time::START + TWO_MINUTES, "{}", console.text());
            console.tick((console.ui.deadline().unwrap() - now).max(GLANCE));
        }
        assert_eq!(console.exits, [Exit::StartTour]);
        console.shows("now it is yours");
        assert!(console.paper().contains(printed), "{}", console.paper());
        console.shows("typing puts it away");
    }
}

#[test]
fn any_key_ends_a_tour_that_is_playing_and_does_nothing_else() {
    let mut console = touring("sycor340", Pace::Real, Guide::playing);
    console.shows("Press any key");
    console.send("\x1d");
    assert_eq!(console.exits, [Exit::StartAfresh]);
    assert!(console.state().dialog.is_none());
}

#[test]
fn a_visitor_who_strays_and_never_pauses_gets_to_the_end() {
    let strays = ["~", "\x7f", "\x1b[H", "\x1b[19~", "\x1bn", "\x1b[200~LIST\x1b[201~", "é"];
    for ((name, printed), seed) in TOURS.into_iter().zip(1969..) {
        let mut console = touring(name, Pace::Real, Guide::for_visitor);
        let mut rng = Rng::with_seed(seed);
        console.shows("1 of ");
        while let Some(due) = console.await_turn() {
            let now = console.ui.runtime.engine.now();
            assert!(now < Time::START + TWO_MINUTES, "{}", console.text());
            match rng.u8(..4) {
                0 => console.send(rng.choice(strays).unwrap()),
                _ => console.obey(due),
            }
        }
        console.wait(5);
        assert!(console.paper().contains(printed), "{name}: {}", console.paper());
    }
}

#[test]
fn the_sycor_s_line_waits_for_a_visitor_who_dawdles() {
    let mut console = touring("sycor340", Pace::Real, Guide::for_visitor);
    for caption in ["Only now", "has priced"] {
        console.follow_until(caption);
        console.wait(600);
    }
    console.follow_until("now it is yours");
    console.wait(5);
    assert!(console.paper().contains("DOVER"), "{}", console.paper());
}

#[test]
fn a_wrong_key_is_held_back_and_the_right_one_is_named_and_lit() {
    let mut console = touring("cdc65190", Pace::Fast, Guide::for_visitor);
    console.await_turn();
    console.send("lo");
    console.shows("Next comes i");
    console.send("IST\r");
    console.shows("Press SEND (F2)");
    assert!(console.tube().trim_end().ends_with("list"), "{}", console.tube());
    let send = Command::Key(console.ui.runtime.engine.setup().model.key("send").unwrap());
    assert_eq!(console.state().lit_command(&console.ui.runtime), Some(send));
    console.send("\x1bn");
    console.shows("The tour goes on at display 141 (Alt-p)");
}

#[test]
fn a_visitor_s_own_words_reach_the_paper() {
    let mut console = touring("sycor340", Pace::Fast, Guide::for_visitor);
    console.follow_until("Say how many");
    console.send("25\t\r");
    console.shows("Type your town first");
    console.send("llanx\x7ffairpwllgwyngyll\r");
    console.follow_until("now it is yours");
    assert!(console.paper().contains("LLANFAIRPWLLGW\n"), "{}", console.paper());
}

#[test]
fn the_b9353_s_memory_fills_as_its_caption_says() {
    let mut console = touring("b9353", Pace::Fast, Guide::for_visitor);
    console.follow_until("The memory is full");
    assert!((10..30).contains(&console.tube().matches('$').count()), "{}", console.tube());
}

#[test]
fn esc_twice_ends_the_tour_and_frees_the_keys() {
    let mut console = touring("sycor340", Pace::Fast, Guide::for_visitor);
    console.follow_until("CHK");
    console.send("\x1b");
    console.send("\x1b");
    console.shows("Esc ends the tour");
    console.send("\x1b");
    console.lacks("A tour of");
    console.send("2006");
    console.shows("D]2006");
}

#[test]
fn a_tour_that_waits_for_its_visitor_needs_no_timer() {
    let mut console = touring("sds7555", Pace::Real, Guide::for_visitor);
    console.await_turn();
    console.wait(5);
    assert_eq!(console.ui.deadline(), None);
}

#[test]
fn a_tour_whose_host_has_gone_says_so_and_lets_go() {
    let mut console = touring("sds7555", Pace::Fast, Guide::for_visitor);
    console.follow_until("In message mode");
    console.menu("reconnect");
    for _ in 0..40 {
        match console.guide().due(console.state().station, &console.ui.runtime) {
            Some(due) => console.obey(due),
            None => console.wait(5),
        }
    }
    console.wait(1);
    console.shows("no longer where the tour left it");
    console.menu("tour");
    assert_eq!(console.exits, [Exit::StartTour]);
}

#[test]
fn a_tour_lets_go_of_a_cluster_that_has_lost_a_display() {
    let mut console = TestConsole::with("cdc65190-cluster", (80, 24), |it| it.pace = Pace::Fast);
    let tour = Tour::new(console.ui.runtime.engine.setup()).unwrap();
    console.ui.start_tour(Guide::for_visitor(tour));
    console.follow_until("next desk");
    console.open_panel_at("slaves");
    console.send("\rnone\r\x1b");
    console.shows("no longer where the tour left it");
}

#[test]
fn a_caption_has_two_rows_and_can_be_drawn_at_any_size() {
    for (name, _) in TOURS {
        let mut console = touring(name, Pace::Fast, Guide::for_visitor);
        for caption in console.guide().tour.captions() {
            assert!(crate::ui::wrap::wrap(caption, 80).len() <= 2, "{caption}");
        }
        for keys in ["~", F1] {
            console.send(keys);
            for size in [(1, 1), (2, 9), (5, 3), (40, 12), (200, 2)] {
                console.resize(size);
            }
        }
    }
}

#[test]
fn every_profile_has_a_tour_which_keeps_its_look_and_leaves_its_line() {
    for (name, _) in crate::models::all().flat_map(|model| model.profiles) {
        let mut profile = Profile::built_in(name).unwrap();
        let phosphor = profile.settings.set("phosphor", "amber").unwrap();
        let toured = profile.for_tour().unwrap();
        assert_eq!((&toured.line, toured.settings.position(phosphor)), (&LineSpec::Demo, "amber"));
        Tour::new(&toured.setup()).unwrap();
    }
}

#[test]
fn a_search_for_help_finds_about_with_the_placard_and_the_tour() {
    let mut console = TestConsole::with("sycor340", (80, 24), |profile| {
        profile.placard = format!("Given by the depot.{}\nThe end.", "\nMore.".repeat(30));
    });
    console.menu("help");
    console.shows("Given by the depot.");
    console.send(&"\x1b[6~".repeat(5));
    console.shows("Ann Arbor");
    console.send("t");
    assert_eq!(console.exits, [Exit::StartTour]);
}

#[test]
fn no_tour_is_offered_that_would_end_a_call() {
    let mut console = TestConsole::off_line("b9353");
    console.send(F1);
    console.shows("magnetic cores");
    console.lacks("tour");
    console.send("t");
    console.menu("tour");
    assert_eq!(console.exits, []);
}

#[test]
fn only_a_kiosk_shows_how_to_start_again() {
    for (name, _) in TOURS {
        let mut console = TestConsole::with_access(name, (80, 24), visitor(), |_| {});
        console.wait(8);
        console.shows("F10 starts again");
        console.send(F10);
        assert_eq!(console.exits, [Exit::StartAfresh]);
    }
    let mut console = TestConsole::new("sds7555", (80, 24));
    console.lacks("starts again");
    console.send(F10);
    assert_eq!(console.exits, []);
}
