//! What the terminal tells the rest of the program: of its switches, its line and its print jobs.

use super::*;
use crate::config::Profile;
use crate::host::scripted::Scripted;
use crate::terminal::{PrintOp, Time};

fn notices(sim: &mut Simulation) -> String {
    sim.recorders.notices.take().into_iter().map(|notice| notice.text + "\n").collect()
}

fn notes(sim: &Simulation) -> String {
    let notes = sim.recorders.monitor.rows.iter().flat_map(|row| &row.notes);
    notes.map(|note| note.text.clone() + "\n").collect()
}

/// A terminal on a bare ASCII line, with its job selected, that has been sent these messages.
fn after(switches: &str, job: &str, messages: &[&str]) -> Simulation {
    let mut sim = Simulation::new(&format!("sycor340 framing=bare parity=none {switches}"));
    sim.recorders.printed = Some(Vec::new());
    load(&mut sim, 0, &file(&["ONE", "TWO"]));
    select(&mut sim, job);
    for message in messages {
        sim.feed(message.as_bytes());
        sim.wait(Duration::from_secs(2));
    }
    sim
}

/// The glyphs printed, with a stop for the end of each job.
fn jobs(sim: &Simulation) -> String {
    let mark = |op: &PrintOp| match *op {
        PrintOp::Glyph(glyph) => Some(glyph),
        _ => (*op == PrintOp::EndOfJob).then_some('.'),
    };
    sim.recorders.printed.iter().flatten().filter_map(mark).collect()
}

#[test]
fn each_kind_of_job_marks_its_end_on_the_paper() {
    let two_listings = ["\x05", "\x02\x1B/A\x1E\x03", "\x04", "\x05", "\x02\x1B/B\x03"];
    let cases: [(_, _, &[&str], _); 7] = [
        ("", "B1P", &[], "ONETWO."),
        ("", "B12", &[], ""),
        ("", "B1LP", &["", "\x100", "\x101", "\x100", "\x101"], "ONETWO."),
        ("", "BLP", &["\x05", "\x02A\x1E\x17", "\x02B\x1E\x17", "\x02\x1C\x03", "\x04"], "AB."),
        ("", "A", &["\x05", "\x01A\x11\x17", "\x02A\x1E\x17", "\x02B\x03", "\x02C\x03"], "AB.C."),
        ("rje=on", "BLP", &two_listings, "A.B."),
        // The blank end of a form is kept out of the job that follows.
        ("rje=on", "BLP", &["\x05", "\x02\x1BA\x1E\x1BAA\x1E\x1B/B\x1E\x03"], ".AB."),
    ];
    for (switches, job, messages, expected) in cases {
        let mut sim = after(switches, job, messages);
        sim.wait(MINUTE);
        assert_eq!(jobs(&sim), expected, "{job}");
    }
    let mut sim = after("auto-operation=on", "S1P", &[]);
    sim.press(0, "enter");
    sim.wait(MINUTE);
    assert_eq!(jobs(&sim), "ONETWO.");
}

#[test]
fn what_was_acknowledged_is_printed_however_the_job_ends() {
    let text = "X".repeat(200);
    let endings: [fn(&mut Simulation); 3] = [
        |sim| sim.power_off(),
        |sim| {
            let setup = sim.engine.setup().clone();
            sim.handle(Input::Restart(setup)).unwrap();
        },
        |sim| {
            sim.press(0, "job-select");
            sim.wait(MINUTE);
        },
    ];
    for end in endings {
        let mut sim = after("", "BLP", &["\x05", &format!("\x02{text}\x1E\x17")]);
        assert!(sim.take_sent().ends_with(b"\x101") && jobs(&sim).len() < text.len());
        end(&mut sim);
        assert_eq!(jobs(&sim), text.clone() + ".");
    }
}

#[test]
fn the_monitor_explains_a_work_station_s_traffic_to_a_plain_terminal() {
    for (block, explanation) in [
        (&*format!("\x02{}", "X".repeat(497)), "block of 497 characters; this terminal takes 256"),
        ("\x02\x1B/ONE\x1E", "carriage control for an IBM 2770"),
        ("\x02\x11", "printer or punch"),
        ("\x02A\x1DEB\x1E", "blanks compressed"),
        ("\x10\x02CARD\x10", "transparent text"),
        ("\x02PLAIN\x1E", "ended without a file mark"),
    ] {
        let sim = after("", "BLP", &["\x05", &format!("{block}\x03"), "\x04"]);
        assert!(notes(&sim).contains(explanation), "{}", notes(&sim));
    }
}

#[test]
fn switches_that_cannot_work_are_warned_of() {
    for profile in ["sycor340", "sycor340-ebcdic", "sycor340-hercules", "sycor340-jes2"] {
        assert_eq!(notices(&mut Simulation::new(profile)), "");
    }
    for (switches, cure) in [
        ("network=multipoint unattended=off", "needs unattended=on"),
        ("address=B rje=on", "only job A has an address"),
        ("code=ebcdic parity=odd", "parity=auto"),
        ("baud=50", "baud=75"),
        ("tape-capacity=33", "tape-capacity=34"),
        ("tape-flaw=7000", "past the end"),
        ("second-cassette=off recorder-2=protect", "second-cassette=on"),
        ("printer=off paper=out", "printer=on"),
        ("printer=off record-lines=on", "printer=on"),
    ] {
        let notices = notices(&mut Simulation::new(&format!("sycor340 {switches}")));
        assert!(notices.contains(cure) && notices.lines().count() == 1, "{switches}: {notices}");
    }
}

#[test]
fn a_file_goes_cleanly_at_the_slowest_rate_that_draws_no_warning() {
    let errors_at = |terminal| {
        let mut sim = Simulation::new(terminal).serving(ReceivedFile::default().service(None));
        load(&mut sim, 0, &file(&["ONE"]));
        select(&mut sim, "B1L");
        sim.wait(MINUTE);
        sim.recorders.monitor.errors
    };
    assert_eq!(errors_at("sycor340 baud=75") + errors_at("sycor340-hercules baud=50"), 0);
    assert!(errors_at("sycor340 baud=50") > 0);
}

#[test]
fn a_polled_work_station_and_a_program_with_no_screen_are_refused() {
    let setup = |name, position| {
        let mut profile = Profile::built_in("sycor340").unwrap();
        profile.settings.set("network", "multipoint").unwrap();
        profile.settings.set(name, position).unwrap();
        profile.setup()
    };
    assert!(setup("rje", "on").terminal().is_err_and(|it| it.to_string().contains("not polled")));
    for name in ["unattended", "conversational"] {
        let program = Scripted::default().service();
        let error = setup(name, "off").host(program, Time::START).err().unwrap();
        assert!(error.to_string().starts_with(&format!("`{name}=off` is not allowed")));
    }
}
