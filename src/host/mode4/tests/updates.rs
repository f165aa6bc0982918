//! What comes while the operator types.

use super::*;

fn rows(count: usize) -> Content {
    Content::Page(Page::of(vec!["NEWS".to_owned(); count]))
}

#[test]
fn new_text_round_the_same_fields_never_locks_the_keyboard() {
    let application = ScriptedApplication::default();
    let mut desk = Desk { sim: application.serve(Simulation::new("cdc65190")), application };
    desk.show(Content::Form(form("TOP")));
    let mut new = form("TWELVE O'CLOCK");
    new.rows[1].push(Part::Label("LATE".to_owned()));
    desk.application.give(0, Content::Form(new));
    for letter in "ABCDEFGHIJ".chars() {
        desk.sim.type_text(0, &letter.to_string());
        assert!(!desk.sim.wait_until(SECOND / 20, |sim| sim.is_lit(0, "keyboard-locked")));
    }
    desk.shows("TWELVE O'CLOCK\nA◄ABCD►B◄EFGH►LATE\nC◄IJ  ►");
    desk.work("send");
    assert_eq!(desk.entries(), ["ABCD|EFGH|IJ"]);
}

#[test]
fn fields_keep_what_was_typed_and_the_cursor_when_they_move() {
    for steps in ["=WXYZ tab back-tab back-tab right", "=WXYZ return home tab right enable-protect"]
    {
        let mut desk = Desk::showing("cdc65190", Content::Form(form("TOP")));
        desk.work(steps);
        let mut new = form("TOP");
        new.rows[1][1] = Part::field(4, "NEW");
        new.rows[2][1] = Part::field(4, "NEW");
        new.rows.insert(0, vec![Part::Label("D".to_owned()), Part::field(4, "")]);
        desk.show(Content::Form(new));
        desk.shows("D◄    ►\nTOP\nA◄WXYZ►");
        assert_eq!(desk.cursor(), Place { row: 3, column: 3 }, "{steps}");
        desk.work("send");
        let second = if steps.contains("return") { "" } else { "56" };
        assert_eq!(desk.entries(), [format!("|WXYZ|{second}|NEW")]);
    }
}

#[test]
fn a_screenful_with_no_room_for_what_is_typed_waits_for_the_entry() {
    let form = || Content::Form(form("NEWS"));
    for (first, steps, second, expected) in [
        (Content::Form(super::form("TOP")), "=AB", rows(1), "AB34|56|"),
        (page("TOP"), "=AB", form(), "AB"),
        (page("TOP"), "=A return =B return =C", rows(22), "A\nB\nC"),
    ] {
        let mut desk = Desk::showing("cdc65190", first);
        desk.work(steps);
        let cursor = desk.cursor();
        desk.show(second);
        desk.shows("A new screen is waiting");
        assert_eq!(desk.cursor(), cursor);
        desk.work("send");
        assert_eq!(desk.entries(), [expected]);
        desk.shows("NEWS");
    }
}

#[test]
fn a_screenful_replaces_one_on_which_nothing_is_typed() {
    let mut desk = Desk::showing("cdc65190", page("TOP"));
    desk.show(Content::Form(form("FORM")));
    assert_eq!(desk.cursor(), Place { row: 2, column: 2 });
    desk.show(rows(22));
    desk.work("=A send");
    assert_eq!(desk.entries(), ["A"]);
}

#[test]
fn a_secret_survives_an_update_and_is_kept_nowhere() {
    let secret = || Part::Field { width: 8, value: String::new(), is_secret: true };
    let form =
        |top| Content::Form(Form::of([vec![Vec::new(); top], vec![vec![secret()]]].concat()));
    let mut desk = Desk::showing("cdc65190", form(0));
    desk.work("=SESA");
    desk.show(form(2));
    desk.work("=ME left left send =M send");
    assert!(!desk.sim.kept(0).contains("SESA"), "{}", desk.sim.kept(0));
    desk.show(page("WELCOME"));
    assert_eq!(desk.entries(), ["SESAME"]);
    let kept = desk.sim.kept(0) + &desk.sim.text(0);
    assert!(!kept.contains("SESA") && kept.contains("WELCOME"), "{kept}");
}

#[test]
fn random_edits_and_updates_on_a_noisy_line_arrive_once_as_they_stood() {
    const STEPS: [&str; 9] =
        ["=Q", "=RS", "tab", "back-tab", "return", "insert", "delete", "line-clear", "left"];
    let is_locked = |sim: &mut Simulation| sim.is_lit(0, "keyboard-locked");
    let values = |sim: &Simulation| {
        let text = sim.text(0).replace('¬', " ");
        let fields = text.split('◄').skip(1).map(|it| it.split('►').next().unwrap().trim_end());
        Vec::from_iter(fields).join("|")
    };
    for seed in 0..6 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let terminal = ["cdc65190", "cdc65190 mode=4b lines=16"][seed as usize % 2];
        let mut desk = Desk::showing(terminal, Content::Form(form("START")));
        desk.sim.set_noise(seed, 6);
        let mut expected = Vec::new();
        for round in 0..12 {
            for update in 0..3 {
                for _ in 0..4 {
                    desk.work(STEPS[rng.usize(..STEPS.len())]);
                    if desk.cursor().row == 0 {
                        desk.work("tab");
                    }
                }
                let before = values(&desk.sim);
                let heading = format!("UPDATE {round}.{update}");
                let mut new = form(&heading);
                new.rows.splice(..0, vec![Vec::new(); rng.usize(..2)]);
                desk.application.give(0, Content::Form(new));
                desk.sim.expect_text(0, &heading);
                assert!(desk.sim.wait_until(LONG_ENOUGH, |sim| !is_locked(sim)));
                assert_eq!(values(&desk.sim), before, "seed {seed}");
            }
            expected.push(values(&desk.sim));
            desk.sim.wait(20 * SECOND);
            desk.work("home send");
            // Text that overran the last field is asked about once.
            while desk.entries().len() == round {
                if !is_locked(&mut desk.sim) {
                    desk.shows("outside the fields");
                    desk.work("home send");
                }
                desk.sim.wait(SECOND);
            }
            desk.application.give(0, Content::Form(form("START")));
            desk.sim.expect_text(0, "START");
        }
        assert_eq!(desk.entries(), expected, "seed {seed}");
        assert!(desk.sim.messages_spoilt() > 50);
    }
}
