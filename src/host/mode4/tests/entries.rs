//! All that is typed reaches the application, wherever the cursor is left.

use super::*;

const TERMINALS: [&str; 3] =
    ["cdc65190", "cdc65190 mode=4b lines=16 characters=64", "cdc65190 scroll=on"];

fn tall_page() -> Content {
    Content::Page(Page::of(["TITLE", "", "ONE", "TWO"].map(String::from).into()))
}

#[test]
fn a_form_arrives_whole_however_it_was_filled_in() {
    for (steps, expected) in [
        ("", "1234|56|"),
        ("tab tab tab", "1234|56|"),
        ("=AB", "AB34|56|"),
        ("tab =XYZ tab =Q home", "1234|XYZ|Q"),
        ("line-clear =A", "A|56|"),
        ("=A return =Z", "A|56|Z"),
        ("tab =XY return =Z home tab =A return home", "A|XY|Z"),
        ("insert =A tab delete home", "A123|6|"),
        ("tab tab =AB left left left left", "1234|56|AB"),
        ("tab tab =Z start-index =Y", "1234|56|Z Y"),
        ("tab tab =Z print home", "1234|56|Z"),
        ("tab tab =Z enable-protect", "1234|56|Z"),
        ("tab enable-protect insert =A home", "1234|A56|"),
        ("enable-protect delete enable-protect tab =X home", "234|X6|"),
        ("tab enable-protect =X return tab =Z home", "1234|X|Z"),
        ("tab tab =Z enable-protect insert-line home", "1234|56|Z"),
        ("tab tab =Z enable-protect up up", "1234|56|Z"),
        ("select-clear", "||"),
    ] {
        for terminal in TERMINALS {
            let mut desk = Desk::showing(terminal, Content::Form(form("TOP")));
            desk.shows("TOP\nA◄1234►B◄56  ►\nC◄    ►\n");
            for step in steps.split_whitespace() {
                desk.work(step);
                desk.sim.wait(SECOND / 10);
            }
            desk.work("send");
            assert_eq!(desk.entries(), [expected], "{terminal}: {steps}\n{}", desk.sim.text(0));
        }
    }
}

#[test]
fn a_form_that_is_in_doubt_comes_back_to_be_put_right() {
    for (steps, shown, cure, expected) in [
        ("=ABC left left", "A◄A■C4►", "=B", "ABC4|56|"),
        ("tab =X line-clear", "B◄X■  ►", "=_", "1234|X|"),
        ("tab tab =WXYZ_AND_MORE", "outside the fields", "", "1234|56|WXYZ"),
        ("enable-protect insert =A home", "outside the fields", "", "A123|56|"),
        ("=A clear =HELP", "was cleared", "=B", "B234|56|"),
    ] {
        let mut desk = Desk::showing("cdc65190", Content::Form(form("TOP")));
        desk.work(&format!("{steps} send"));
        desk.shows(shown);
        assert!(desk.entries().is_empty() && desk.sim.is_lit(0, "protect"), "{steps}");
        desk.work(&format!("{cure} send"));
        assert_eq!(desk.entries(), [expected], "{steps}");
    }
}

#[test]
fn an_error_symbol_is_never_passed_on() {
    let mut desk = Desk::showing("cdc65190", Content::Form(form("TOP")));
    desk.work("=ABC left left send send home send");
    desk.shows("A◄A■C4►");
    assert!(desk.entries().is_empty());
}

#[test]
fn a_form_s_entry_has_the_key_and_the_cursor_and_ctrl_cancels() {
    let at = |row, column| Some(Place { row, column });
    let form = Form { cursor: at(2, 2), ..form("TOP") };
    let mut desk = Desk::showing("cdc65190", Content::Form(form.clone()));
    desk.shows("CTRL key cancels");
    desk.work("=Z f3");
    desk.sim.wait(SECOND);
    desk.show(Content::Form(form));
    desk.work("=ZZ left left ctrl");
    desk.sim.wait(SECOND);
    let values = ["1234", "56", "Z"].map(String::from).into();
    assert_eq!(desk.application.entries(0)[0], Entry::Fields { values, cursor: at(2, 3) });
    assert_eq!(desk.application.0.borrow()[0].keys, [Key::Function(3), Key::Cancel]);
}

#[test]
fn a_reply_arrives_whole_wherever_the_cursor_is() {
    for (steps, expected) in [
        ("=ONE_", "ONE "),
        ("=ONE home", "ONE"),
        ("=ONE up up", "ONE"),
        ("=ONE return =TWO return home", "ONE\nTWO\n"),
        ("=A return up right right right =B home", "A\nB"),
        ("=NOT start-index =THIS", "THIS"),
        ("=ONE enable-protect home delete-line", "ONE"),
        ("clear =UP return =DOWN", "UP\nDOWN"),
        ("home =LIST", "LIST"),
    ] {
        for terminal in TERMINALS {
            let mut desk = Desk::showing(terminal, tall_page());
            desk.work(&format!("{steps} send"));
            assert_eq!(desk.entries(), [expected], "{terminal}: {steps}\n{}", desk.sim.text(0));
            assert!(!desk.sim.text(0).contains(['►', '◄', '■']), "{}", desk.sim.text(0));
        }
    }
}

#[test]
fn a_reply_with_a_covered_character_comes_back_to_be_put_right() {
    for (steps, cure) in [("=HELLO left left left", "=L"), ("clear =HELLO home", "=H")] {
        let mut desk = Desk::showing("cdc65190", tall_page());
        desk.work(&format!("{steps} send"));
        desk.shows("■");
        desk.work(&format!("{cure} send"));
        assert_eq!(desk.entries(), ["HELLO"], "{steps}");
    }
}

#[test]
fn a_reply_may_fill_the_last_cell() {
    for terminal in ["cdc65190", "cdc65190 scroll=on"] {
        let mut desk = Desk::showing(terminal, tall_page());
        let reply = "X".repeat(20 * 80 - 3) + "YZ";
        desk.work(&format!("={reply} send"));
        assert_eq!(desk.entries(), [reply]);
        desk.shows("TITLE");
    }
}

#[test]
fn the_log_has_nothing_of_the_host_s_reading() {
    let mut desk = Desk::showing("cdc65190", tall_page());
    desk.work("=ONE return =TWO send");
    desk.show(page("NEXT"));
    let log = "--- page ---\nTITLE\n\nONE\nTWO\n--- sent ---\nONE\nTWO\n--- page ---\nNEXT\n<";
    assert!(desk.sim.kept(0).starts_with(log), "{}", desk.sim.kept(0));

    desk.show(Content::Form(form("TOP")));
    desk.work("tab tab =Z send");
    desk.show(page("LAST"));
    assert!(desk.sim.kept(0).contains("--- sent ---\n123456  Z\n--- page ---\nLAST"));
}

#[test]
fn a_stall_anywhere_neither_loses_nor_doubles_a_form() {
    let stalls = |&codes: &usize| {
        let application = ScriptedApplication::default();
        let stall = Stall::after(codes, 12 * SECOND);
        let host = stall.around(application.host(Duration::ZERO), Duration::ZERO);
        let mut desk = Desk { sim: Simulation::fast("cdc65190").hosted_by(host), application };
        desk.application.give(0, Content::Form(form("TOP")));
        desk.sim.expect_text(0, "TOP");
        desk.work("=A return =Z home");
        desk.sim.press(0, "send");
        assert!(desk.sim.wait_until(60 * SECOND, |_| !desk.application.entries(0).is_empty()));
        let has_stalled = stall.has_begun();
        desk.application.give(0, page("NEXT"));
        desk.sim.expect_text(0, "NEXT");
        assert_eq!(desk.entries(), ["A|56|Z"], "{codes}");
        has_stalled
    };
    assert!((200..).step_by(7).take_while(stalls).count() > 40);
}
