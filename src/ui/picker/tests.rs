//! The picker's questions, answered by keys.

use std::cell::RefCell;
use std::fs;
use std::time::Duration;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use tempfile::TempDir;

use super::machines::Offer;
use super::pages::{Outcome, Pages};
use super::preview;
use super::view::PickerView;
use crate::config::{Folders, Listed, Profile};
use crate::line::LineSpec;
use crate::models;
use crate::platform::{Holder, ListedPort};
use crate::run::Access;
use crate::terminal::Time;
use crate::ui::console::{ConsoleKind, Decoder, Glyphs};

const DOWN: &str = "\x1b[B";

thread_local! {
    static PORTS: RefCell<Vec<ListedPort>> = const { RefCell::new(Vec::new()) };
}

fn plug_in(name: &str, description: &str, holder: Option<Holder>) {
    let name = name.into();
    let description = description.into();
    let port = ListedPort { name, driver: Some("ftdi_sio".into()), description, holder };
    PORTS.with_borrow_mut(|ports| ports.insert(0, port));
}

struct Home {
    root: TempDir,
    folders: Folders,
    profiles: Vec<Listed>,
}

impl Home {
    fn new() -> Self {
        Self::with_profiles(&[])
    }

    fn with_profiles(files: &[(&str, &str)]) -> Self {
        let root = TempDir::new().unwrap();
        let folder = root.path().join("config/profiles");
        fs::create_dir_all(&folder).unwrap();
        files.iter().for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
        let folders = Folders::under(root.path());
        Self { profiles: Profile::list(&folders), folders, root }
    }

    fn offer(&self) -> Offer<'_> {
        let Self { profiles, folders, .. } = self;
        Offer {
            profiles,
            access: Access::default(),
            has_line: false,
            has_tours: true,
            attract: None,
            folders,
        }
    }
}

struct TestPicker<'a> {
    pages: Pages<'a>,
    view: PickerView,
    outcome: Option<Outcome>,
}

impl<'a> TestPicker<'a> {
    fn new(offer: Offer<'a>) -> Self {
        let kind = ConsoleKind { term: "xterm".into(), has_colour: true, glyphs: Glyphs::Unicode };
        let pages = Pages::new(offer, || Ok(PORTS.with_borrow(Vec::clone)));
        Self { pages, view: PickerView::new(kind), outcome: None }
    }

    fn send(&mut self, bytes: &str) -> &mut Self {
        let mut decoder = Decoder::default();
        let mut events = decoder.decode(Time::START, bytes.as_bytes());
        events.extend(decoder.decode(Time::NEVER, &[]));
        self.outcome = events.iter().find_map(|event| self.pages.handle(event, Time::START));
        self
    }

    fn selected(&self) -> &str {
        &self.pages.page.question.choices[self.pages.page.list.selected].label
    }

    #[track_caller]
    fn select(&mut self, label: &str) -> &mut Self {
        let is_found =
            (0..50).any(|_| self.selected() == label || self.send(DOWN).selected() == label);
        assert!(is_found, "no {label:?} in:\n{}", self.text());
        self
    }

    #[track_caller]
    fn choose(&mut self, label: &str) -> &mut Self {
        self.select(label).send("\r")
    }

    #[track_caller]
    fn started(&mut self) -> Profile {
        match self.outcome.take() {
            Some(Outcome::Start(profile)) => *profile,
            _ => panic!("nothing has started:\n{}", self.text()),
        }
    }

    fn text_at(&mut self, columns: u16, rows: u16) -> String {
        let mut frame = Buffer::empty(Rect::new(0, 0, columns, rows));
        self.view.draw(&mut self.pages, &mut frame);
        let rows = frame.content.chunks(columns.into());
        rows.map(|row| {
            String::from_iter(row.iter().map(|it| it.symbol())).trim_end().to_owned() + "\n"
        })
        .collect()
    }

    fn text(&mut self) -> String {
        self.text_at(80, 24)
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        assert!(self.text().contains(text), "no {text:?} in:\n{}", self.text());
        self
    }
}

fn position<'a>(profile: &'a Profile, switch: &str) -> &'a str {
    profile.settings.position(profile.settings.spec(switch).unwrap())
}

#[test]
fn enter_twice_reaches_a_demo() {
    let home = Home::new();
    let mut picker = TestPicker::new(home.offer());
    insta::assert_snapshot!("machines", picker.text());
    insta::assert_snapshot!("places", picker.send("\r").text());
    let profile = picker.send("\r").started();
    assert_eq!((profile.name.as_str(), profile.line), ("cdc65190", LineSpec::Demo));
}

#[test]
fn the_tour_of_the_machine_on_show_is_one_key_away() {
    let home = Home::new();
    for keys in ["t", "\rT"] {
        let mut picker = TestPicker::new(home.offer());
        picker.select("Sycor 340").shows("t takes a tour").send(keys);
        assert!(matches!(picker.outcome, Some(Outcome::Tour(it)) if it.name == "sycor340"));
    }
    let mut picker = TestPicker::new(Offer { has_tours: false, ..home.offer() });
    assert!(picker.send("t").outcome.is_none() && !picker.text().contains("tour"));
}

#[test]
fn each_preview_is_the_machine_at_work() {
    for model in models::all() {
        let expected = match model.introduction.profile {
            "sds7555" => "NIGHT SHIFT",
            "cdc65190" => "1003  SPRING WASHER",
            "b9353" => "▷HEX NUT M6",
            _ => "M]DOVER",
        };
        let text = preview::screen(&model.introduction).unwrap().text();
        assert!(text.contains(expected), "{text}");
        assert!(model.introduction.sentence.len() <= 52);
    }
}

#[test]
fn a_shell_suits_the_machine() {
    let home = Home::new();
    let shell = Profile::built_in("sds7555-tty").unwrap().line.to_string();
    for (machine, name, line) in [
        ("SDS 7555", "sds7555-tty", shell.clone()),
        ("Burroughs B9353", "b9353", shell.replacen("exec:", "run:", 1)),
    ] {
        let mut picker = TestPicker::new(home.offer());
        let profile = picker.choose(machine).choose("A shell").choose("Start").started();
        assert_eq!((profile.name.as_str(), profile.line.to_string()), (name, line));
    }
}

#[test]
fn a_line_that_the_switches_forbid_says_why_and_cannot_be_chosen() {
    let home = Home::new();
    let mut picker = TestPicker::new(home.offer());
    picker.choose("sycor340-jes2").shows("tcp://localhost:3780");
    picker.choose("A shell").shows("`rje=on` is not allowed").shows("Where shall");
    picker.choose("An address").send("run:cat\r").shows("`rje=on` is not allowed");
}

#[test]
fn ports_come_and_go_while_they_are_on_show_and_nothing_else_has_a_timer() {
    let home = Home::new();
    let mut picker = TestPicker::new(home.offer());
    assert_eq!(picker.pages.deadline(), None);
    picker.send("\r").choose("None found").shows("Plug in an adapter");

    plug_in("/dev/ttyUSB1", "USB \x1b[2J", None);
    picker.pages.follow_ports(picker.pages.deadline().unwrap());
    picker.shows("USB <ESC>[2J, ftdi_sio");
    let holder = Holder { process: 7, program: Some("tio".into()), lock_file: None };
    plug_in("/dev/ttyUSB0", "", Some(holder));
    picker.pages.follow_ports(Time::START + Duration::from_secs(2));
    assert_eq!(picker.shows("in use by tio (process 7)").selected(), "/dev/ttyUSB1");
    assert_eq!(picker.send("\r").pages.deadline(), None);
}

#[test]
fn a_port_gets_its_rate_and_parity_on_whichever_side_of_via_it_is() {
    let home = Home::new();
    plug_in("/dev/ttyUSB0", "", None);
    for (machine, host, name, line, prefix) in [
        ("CDC 65190", "Teletype", "cdc65190", "via:/dev/ttyUSB0", "via-"),
        ("Burroughs B9353", "Burroughs B9353", "b9353", "/dev/ttyUSB0", ""),
        ("SDS 7555", "Teletype", "sds7555-tty", "/dev/ttyUSB0", ""),
    ] {
        let mut picker = TestPicker::new(home.offer());
        picker.choose(machine).choose("/dev/ttyUSB0").choose(host);
        picker.choose("Another rate").send("7\r").shows("is not allowed").send("200\r");
        let profile = picker.choose("even").choose("Start").started();
        assert_eq!((&*profile.name, &*profile.line.to_string()), (name, line));
        let positions = ["baud", "parity"].map(|it| position(&profile, &format!("{prefix}{it}")));
        assert_eq!(positions, ["7200", "even"]);
    }
}

#[test]
fn a_teletype_on_a_port_starts_from_9600_8n1() {
    let home = Home::new();
    plug_in("/dev/ttyUSB0", "", None);
    let mut picker = TestPicker::new(home.offer());
    let profile = picker.choose("SDS 7555").choose("/dev/ttyUSB0").send("\r\r\r\r").started();
    assert_eq!(["baud", "parity"].map(|it| position(&profile, it)), ["9600", "none"]);
}

#[test]
fn an_address_needs_no_form_and_the_choice_can_be_saved() {
    let home = Home::with_profiles(&[("my-cdc65190.toml", "model = \"cdc65190\"")]);
    let mut picker = TestPicker::new(home.offer());
    picker.send("\r").choose("An address").send("tpc://x\r").shows("tcp");
    picker.send("\x154000\r").choose("Telnet").choose("Teletype").choose("Save and start");
    picker.shows("> my-cdc65190-2").send("MY-CDC65190\r").shows("There is a profile of that name");
    picker.send("\x15a/b\r").shows("cannot name a profile");
    assert_eq!(picker.send("\x15sigma\r").started().name, "sigma");
    let saved = fs::read_to_string(home.root.path().join("config/profiles/sigma.toml")).unwrap();
    assert!(saved.contains("line = \"via:telnet://localhost:4000\""), "{saved}");
}

#[test]
fn an_address_may_be_a_3270_host() {
    let home = Home::new();
    let mut picker = TestPicker::new(home.offer());
    picker.send("\r").choose("An address").send("3270\r").choose("TN3270");
    assert_eq!(picker.choose("Start").started().line.to_string(), "via:tn3270://localhost:3270");
}

#[test]
fn esc_goes_back_a_question_at_a_time_and_then_quits() {
    let home = Home::new();
    let mut picker = TestPicker::new(home.offer());
    picker.choose("Sycor 340").choose("An address").send("\x1b").shows("Where shall the Sycor");
    assert_eq!(picker.send("\x1b").selected(), "Sycor 340");
    assert!(matches!(picker.send("\x1b").outcome, Some(Outcome::Quit)));
}

#[test]
fn a_line_that_is_settled_is_not_asked_for() {
    let saved = ("lab.toml", "model = \"b9353\"\nline = \"tcp://localhost:1\"");
    let home = Home::with_profiles(&[saved, ("bad.toml", "model = 1")]);
    let mut picker = TestPicker::new(home.offer());
    picker.choose("bad").shows("Your profiles").shows("This profile has an error");
    assert_eq!(picker.choose("lab").started().line.to_string(), "tcp://localhost:1");

    let mut picker = TestPicker::new(Offer { has_line: true, ..home.offer() });
    assert_eq!(picker.send("\r").started().name, "cdc65190");
}

#[test]
fn a_visitor_gets_the_owner_s_list_in_its_order_and_sees_no_line() {
    let mut home = Home::with_profiles(&[("lab.toml", "model = \"b9353\"\nline = \"/dev/ttyX\"")]);
    home.profiles.retain(|listed| ["lab", "sds7555"].contains(&&*listed.name));
    home.profiles.reverse();
    let access = Access { is_visitor: true, may_quit: false, ..Access::default() };
    let mut picker = TestPicker::new(Offer { access, ..home.offer() });
    let text = picker.text();
    assert!(["/dev", "Your", "quits"].iter().all(|it| !text.contains(it)), "{text}");
    assert_eq!(picker.send("q\x03\r").started().name, "lab");
}

#[test]
fn every_page_can_be_drawn_at_any_size() {
    let home = Home::new();
    let mut picker = TestPicker::new(home.offer());
    for keys in ["", "\r", "\x1b[B\x1b[B\r", "/dev/x\r", "\r", "\r", "\r"] {
        let before = picker.send(keys).text();
        for columns in [1, 2, 5, 30, 200] {
            for rows in [1, 2, 4, 16, 17, 70] {
                picker.text_at(columns, rows);
            }
        }
        assert_eq!(picker.text().lines().last(), before.lines().last());
    }
}
